#include "search/flow/cost.h"

#include <math.h>

static double excess(uint32_t count, uint32_t needed) {
  return count > needed ? count - needed : 0;
}

static double count_fillings(const FlowSetup *setup, OpKind kind) {
  double count = 1;
  EACH_BIT(row, setup->rows[kind]) {
    const Op *op = &setup->machine->ops[row];
    const uint32_t a = op->a & ~(setup->tier == TIER_WHOLE ? 0U : op->undocumented_a);
    const bool literal_first = (a & OPERAND_IMMEDIATE) && !prim_commutes(op->prim);
    count += 2 + setup->constant_count * (literal_first + !!(op->b & OPERAND_IMMEDIATE) + 0.0);
  }
  return count;
}

void cost_terms(const FlowSetup *setup, const Census *census, double terms[COST_TERM_COUNT]) {
  const uint8_t *of = census->of;
  const uint32_t computes = of[OP_COMPUTE];
  const uint32_t branches = (uint32_t)(of[OP_BRANCH] + of[OP_BRANCH_IF]);
  const bool computed_returns =
      census_sees_addresses(setup, census) && of[OP_RETURN] && of[OP_PUSH];
  const bool reads_in_loop = of[OP_READ] < setup->reads.most;
  const bool writes_in_loop = of[OP_WRITE] < setup->writes.most;
  terms[TERM_OF_BASE] = 1;
  terms[TERM_OF_ORDERS] = log((double)census_order_count(census));
  terms[TERM_OF_TARGETS] = census_jumps(census) * log(fmax(census->slots, 1) / 7);
  terms[TERM_OF_COMPUTES] = computes;
  terms[TERM_OF_COMPUTES_SQUARED] = computes * fmin(computes, 5);
  terms[TERM_OF_FILLINGS] = fmax(computes - 0.5, 0) * log(count_fillings(setup, OP_COMPUTE) / 100);
  terms[TERM_OF_NAMED_REGISTERS] = computes * log(1 + bit_count(setup->pinned & ~setup->borrowed));
  terms[TERM_OF_BRANCHES] = branches;
  terms[TERM_OF_SPARE_BRANCHES] = excess(of[OP_BRANCH], computes);
  terms[TERM_OF_COMPARING_BRANCHES] =
      of[OP_BRANCH_IF] * log(count_fillings(setup, OP_BRANCH_IF) / 4);
  terms[TERM_OF_JUMPS] = of[OP_JUMP];
  terms[TERM_OF_CALLS] = of[OP_CALL];
  terms[TERM_OF_COMPUTED_RETURNS] = computed_returns;
  terms[TERM_OF_STACK] = of[OP_PUSH] + of[OP_POP];
  terms[TERM_OF_LOADS] = of[OP_LOAD];
  terms[TERM_OF_STORES] = of[OP_STORE];
  terms[TERM_OF_SPARE_READS] = excess(of[OP_READ], setup->reads.most < 4 ? setup->reads.most : 1);
  terms[TERM_OF_SPARE_WRITES] =
      excess(of[OP_WRITE], setup->writes.most < 4 ? setup->writes.most : 1);
  terms[TERM_OF_SPARE_HALTS] = excess(of[OP_HALT], !setup->off_end_halts);
  terms[TERM_OF_NEEDS_HALT] = !setup->off_end_halts;
  terms[TERM_OF_READS_IN_LOOP] = reads_in_loop;
  terms[TERM_OF_WRITES_IN_LOOP] = writes_in_loop;
  terms[TERM_OF_ONE_LOOP_FOR_ALL] =
      (reads_in_loop || writes_in_loop) && branches + computed_returns == 1;
  terms[TERM_OF_LACKS_A_BRANCH] =
      !branches && !computed_returns &&
      (reads_in_loop || writes_in_loop || of[OP_JUMP] || terms[TERM_OF_SPARE_HALTS] > 0);
  terms[TERM_OF_TWO_ADDRESS] = setup->two_address ? computes : 0;
}

double cost_of_targets(const Census *census) {
  return (double)census_order_count(census) * pow(census->slots / 2.0, census_jumps(census)) *
         seconds_for_targets;
}

double cost_of(const FlowSetup *setup, const Census *census) {
#define X(name, weight) weight,
  static const double weights[] = {COST_TERMS(X)};
#undef X
  double terms[COST_TERM_COUNT];
  double sum = 0;
  cost_terms(setup, census, terms);
  for (size_t i = 0; i < COST_TERM_COUNT; i++)
    sum += weights[i] * terms[i];
  return exp(sum) + cost_of_targets(census);
}
