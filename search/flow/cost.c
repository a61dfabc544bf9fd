// The factors are rough guesses: an estimate can be wrong by a factor of ten.
#include "search/flow/cost.h"

#include <math.h>

static double excess(uint32_t count, uint32_t needed) {
  return count > needed ? count - needed : 0;
}

static double count_shapes(const FlowSetup *setup, const Census *census) {
  const uint8_t *of = census->of;
  const uint32_t branches = (uint32_t)(of[OP_BRANCH] + of[OP_BRANCH_IF]);
  const bool computes_jumps = of[OP_PUSH] && of[OP_RETURN];
  const bool must_loop = of[OP_WRITE] < setup->writes.most || of[OP_READ] < setup->reads.most;
  const double spare_writes = excess(of[OP_WRITE], setup->writes.most);
  const double spare_reads = excess(of[OP_READ], setup->reads.most < 4 ? setup->reads.most : 1);
  const double spare_halts = excess(of[OP_HALT], !setup->off_end_halts);
  const double shapes = (double)census_order_count(census) * (setup->off_end_halts ? 0.28 : 0.047) *
                        pow(census->slots / 7.0, census_jumps(census)) * pow(7.8, branches) *
                        pow(1.7, of[OP_JUMP]) * pow(3.1, of[OP_CALL]) * (computes_jumps ? 6 : 1) *
                        (must_loop ? 0.5 : 1) * pow(0.53, spare_writes + spare_reads) *
                        pow(0.29, spare_halts) * pow(0.77, of[OP_PUSH] + of[OP_POP] + of[OP_STORE]);
  const bool needs_a_choice = must_loop || of[OP_JUMP] || spare_writes + spare_halts > 0;
  return needs_a_choice && !branches && !computes_jumps ? shapes / 100 : shapes;
}

static double count_fillings(const FlowSetup *setup, OpKind kind) {
  const double registers =
      fmax(3, bit_count(setup->pinned) + (setup->goal->contract.fragment ? 2 : 1));
  double count = 0;
  EACH_BIT(row, setup->rows[kind]) {
    const Op *op = &setup->machine->ops[row];
    const uint32_t a = op->a & ~(setup->tier == TIER_WHOLE ? 0U : op->undocumented_a);
    const double firsts = registers + (a & OPERAND_IMMEDIATE ? setup->constant_count : 0);
    const double seconds = registers + (op->b & OPERAND_IMMEDIATE ? setup->constant_count : 0);
    // Most pairs of literals, and most literals that come first, repeat another form.
    const double added = op->undocumented_a & a ? 0.3 : 1;
    count += (op->a_is_dst ? 1 : registers + added * (firsts - registers)) * (op->b ? seconds : 1);
  }
  return count;
}

static double seconds_per_plan(const FlowSetup *setup, const Census *census) {
  const uint8_t *of = census->of;
  const double per_computation = fmax(7, 14 * pow(count_fillings(setup, OP_COMPUTE) / 100, 0.85)) *
                                 (setup->traffic_varies ? 0.5 : 1);
  // The last computation is in lanes, so it costs less than the others.
  double seconds = of[OP_COMPUTE] ? 3e-6 * pow(per_computation, of[OP_COMPUTE] - 1) : 1e-6;
  seconds *= pow(1.5, of[OP_BRANCH]) * pow(2.2, of[OP_PUSH]) *
             pow(3, of[OP_STORE] ? of[OP_STORE] + of[OP_LOAD] : 0) *
             pow(1 + count_fillings(setup, OP_BRANCH_IF) / 6, of[OP_BRANCH_IF]);
  if (census_jumps(census) || of[OP_RETURN])
    seconds *= pow(setup->trials[0].steps / 2000.0, 0.4);
  if (setup->tier < TIER_FEW_CONSTANTS) // nothing divides, and many more forms are equal
    seconds /= 2;
  return seconds * (setup->machine->bits > 16 ? 2 : 1) + 1e-6;
}

Cost cost_of(const FlowSetup *setup, const Census *census) {
  const uint8_t *of = census->of;
  Cost cost = {.shapes = count_shapes(setup, census)};
  cost.plans = cost.shapes * 0.55 * pow(setup->traffic_varies ? 3 : 2, of[OP_COMPUTE]) *
               pow(2, of[OP_BRANCH]) * pow(1.45, of[OP_READ] + of[OP_POP] + of[OP_LOAD]) *
               pow(0.5, of[OP_STORE] ? 0 : of[OP_LOAD]);
  cost.plans *= pow(1 + 0.3 * bit_count(setup->pinned), of[OP_COMPUTE] + of[OP_LOAD] + of[OP_POP]);
  const double drafts =
      (double)census_order_count(census) * pow(census->slots / 2.0, census_jumps(census));
  cost.seconds = cost.plans * seconds_per_plan(setup, census) + drafts * 1e-7;
  return cost;
}
