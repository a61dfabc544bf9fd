#include "search/flow/setup.h"

#include <stdlib.h>

static bool row_allowed(const FlowSetup *setup, uint32_t row) {
  const Op *op = &setup->machine->ops[row];
  if (!space_allows(setup->machine, &setup->goal->space, row))
    return false;
  if (op->kind == OP_HALT && setup->goal->contract.fragment)
    return false;
  if (setup->tier == TIER_WHOLE)
    return true;
  return op->kind != OP_CALL && op->kind != OP_RETURN && op->kind != OP_NOP &&
         (prim_facts(op->prim).family == FAMILY_ARITHMETIC || op->prim == PRIM_NOT ||
          prim_compares(op->prim));
}

static void collect_rows(FlowSetup *setup) {
  const Op *ops = setup->machine->ops;
  const uint32_t named = OPERAND_REGISTER | OPERAND_INDIRECT;
  for (uint32_t row = 0; row < setup->machine->op_count; row++) {
    if (!row_allowed(setup, row))
      continue;
    setup->rows[ops[row].kind] |= UINT64_C(1) << row;
    setup->length[ops[row].kind] = 1U + ops[row].extra_length;
    setup->without_dst |= (uint64_t)!ops[row].dst << row;
    setup->with_immediate |= (uint64_t) !!(ops[row].a & OPERAND_IMMEDIATE) << row;
    setup->reading[op_flags_read(&ops[row])] |= UINT64_C(1) << row;
    setup->writing[ops[row].flags] |= UINT64_C(1) << row;
    if (ops[row].kind == OP_LOAD || ops[row].kind == OP_STORE)
      setup->has_pointers |= (ops[row].a | ops[row].dst) & OPERAND_INDIRECT;
    setup->ways_to_write[ops[row].kind] |= (uint8_t)bit(ops[row].flags);
    const uint8_t reads =
        (uint8_t)(!!(ops[row].a & named) + !!(ops[row].b & named) +
                  (ops[row].kind == OP_STORE && (ops[row].dst & OPERAND_INDIRECT)));
    if (reads > setup->most_reads[ops[row].kind])
      setup->most_reads[ops[row].kind] = reads;
    setup->two_address |= ops[row].a_is_dst;
  }
  EACH_BIT(row, setup->rows[OP_BRANCH] | setup->rows[OP_BRANCH_IF])
    EACH_BIT(other, setup->rows[ops[row].kind])
      if (ops_are_opposite(&ops[row], &ops[other]))
        setup->invertible |= UINT64_C(1) << row;
}

static void collect_registers(FlowSetup *setup) {
  const Contract *contract = &setup->goal->contract;
  const uint32_t writable = bit(setup->machine->writable_registers) - 1;
  const uint32_t usable = space_registers(contract, &setup->goal->space);
  setup->pinned = (contract->inputs | contract->results) & usable;
  setup->borrowed = setup->pinned & contract->preserved & ~(uint32_t)contract->inputs;
  EACH_BIT(number, usable & writable & ~setup->pinned)
    setup->free_registers[setup->free_count++] = (uint8_t)number;
}

static void measure_tests(FlowSetup *setup) {
  const Cases *tests = &setup->goal->tests;
  setup->writes = (CountRange){UINT32_MAX, 0};
  setup->reads = (CountRange){UINT32_MAX, 0};
  for (size_t i = 0; i < tests->count; i++) {
    const Case *test = &tests->items[i];
    const uint32_t writes = (uint32_t)test->output.count;
    setup->traffic_varies |= writes != tests->items[0].output.count ||
                             test->start.stream_count != tests->items[0].start.stream_count;
    if (writes < setup->writes.least)
      setup->writes.least = writes;
    if (writes > setup->writes.most)
      setup->writes.most = writes;
    if (test->start.stream_count < setup->reads.least)
      setup->reads.least = test->start.stream_count;
    EACH_BIT(number, setup->goal->contract.results)
      if (test->registers[number] != test->start.registers[number])
        setup->changed |= bit(number);
  }
}

void setup_init(FlowSetup *setup, const Goal *goal, Tier tier) {
  static const size_t most_constants[TIER_COUNT] = {QUICK_CONSTANTS, SIZE_MAX};
  const Words *pool = &goal->space.constants;
  *setup = (FlowSetup){
      .goal = goal,
      .machine = goal->contract.machine,
      .tier = tier,
      .off_end_halts = goal->contract.fragment || goal->contract.machine->on_off_end == FAULT_NONE,
      .canonical = !goal->all,
      .constants = pool->items,
      .constant_count =
          (uint32_t)(pool->count < most_constants[tier] ? pool->count : most_constants[tier]),
  };
  collect_rows(setup);
  collect_registers(setup);
  measure_tests(setup);
  setup->can_jump = setup->canonical && goal_uses(goal, RULE_FLOW_JUMPS) && setup->rows[OP_JUMP];
  for (OpKind kind = OP_BRANCH; kind <= OP_CALL; kind++)
    if (setup->rows[kind] && setup->length[kind] < setup->length[OP_JUMP])
      setup->can_jump = false;
  if (setup->canonical && goal_uses(goal, RULE_FLOW_FORMS) &&
      setup->length[OP_COMPUTE] == setup->length[OP_LOAD])
    EACH_BIT(row, setup->rows[OP_COMPUTE] & ~setup->without_dst) {
      const Op *op = &setup->machine->ops[row];
      setup->can_clear |= op->prim == PRIM_SUB && (op->a & op->b & OPERAND_REGISTER);
    }
}

void setup_free(FlowSetup *setup) {
  free(setup->trials);
  free(setup->demands.items);
  free(setup->answers.items);
  for (uint32_t origins = 0; origins < ORIGIN_SETS; origins++)
    free(setup->computed_answers[origins].items);
}
