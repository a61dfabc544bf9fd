#include "search/flow/kit.h"

#include <stdlib.h>

static bool is_arithmetic(Prim prim) {
  return prim <= PRIM_DEC || prim == PRIM_ADD || prim == PRIM_SUB || prim == PRIM_MUL ||
         prim >= PRIM_EQ;
}

static bool row_allowed(const Kit *kit, uint32_t row) {
  const Op *op = &kit->machine->ops[row];
  const bool plain =
      op->kind == OP_COMPUTE || op->kind == OP_READ || op->kind == OP_WRITE || op->kind == OP_HALT;
  if (op->unsearched || !(kit->goal->space.ops >> row & 1))
    return false;
  if (op->kind == OP_HALT && kit->goal->contract.fragment)
    return false;
  if (kit->tier != TIER_WHOLE &&
      (op->kind == OP_CALL || op->kind == OP_RETURN || op->kind == OP_NOP))
    return false;
  if (kit->tier == TIER_ARITHMETIC && !is_arithmetic(op->prim))
    return false;
  if (kit->tier == TIER_BITWISE && (op->prim == PRIM_MUL || prim_divides(op->prim)))
    return false;
  return plain || !kit->goal->space.straight_line;
}

static bool are_opposite(const Op *op, const Op *other) {
  static const Prim pairs[][2] = {{PRIM_EQ, PRIM_NE}, {PRIM_LT, PRIM_GE}, {PRIM_GT, PRIM_LE}};
  if (op->kind == OP_BRANCH)
    return (op->condition ^ other->condition) == 0xff;
  if (op->a != other->a || op->b != other->b)
    return false;
  for (size_t i = 0; i < sizeof pairs / sizeof pairs[0]; i++)
    if ((op->prim == pairs[i][0] && other->prim == pairs[i][1]) ||
        (op->prim == pairs[i][1] && other->prim == pairs[i][0]))
      return true;
  return false;
}

static void collect_rows(Kit *kit) {
  const Op *ops = kit->machine->ops;
  for (uint32_t row = 0; row < kit->machine->op_count; row++) {
    if (!row_allowed(kit, row))
      continue;
    kit->rows[ops[row].kind] |= UINT64_C(1) << row;
    kit->length[ops[row].kind] = 1U + ops[row].extra_length;
    kit->without_dst |= (uint64_t)!ops[row].dst << row;
    kit->reading[op_flags_read(&ops[row])] |= UINT64_C(1) << row;
    kit->writing[ops[row].flags] |= UINT64_C(1) << row;
    if (ops[row].kind == OP_LOAD || ops[row].kind == OP_STORE)
      kit->has_pointers |= (ops[row].a | ops[row].dst) & OPERAND_INDIRECT;
    kit->two_address |= ops[row].a_is_dst;
  }
  EACH_BIT(row, kit->rows[OP_BRANCH] | kit->rows[OP_BRANCH_IF])
    EACH_BIT(other, kit->rows[ops[row].kind])
      if (are_opposite(&ops[row], &ops[other]))
        kit->invertible |= UINT64_C(1) << row;
}

static void collect_registers(Kit *kit) {
  const Contract *contract = &kit->goal->contract;
  const uint32_t writable = bit(kit->machine->writable_registers) - 1;
  const uint32_t usable = space_registers(contract, &kit->goal->space);
  kit->pinned = (contract->inputs | contract->results) & usable;
  EACH_BIT(number, usable & writable & ~kit->pinned)
    kit->free_registers[kit->free_count++] = (uint8_t)number;
}

static void measure_tests(Kit *kit) {
  const Cases *tests = &kit->goal->tests;
  kit->writes = (Span){UINT32_MAX, 0};
  kit->reads = (Span){UINT32_MAX, 0};
  for (size_t i = 0; i < tests->count; i++) {
    const Case *test = &tests->items[i];
    const uint32_t writes = (uint32_t)test->output.count;
    kit->traffic_varies |= writes != tests->items[0].output.count ||
                           test->start.stream_count != tests->items[0].start.stream_count;
    if (writes < kit->writes.least)
      kit->writes.least = writes;
    if (writes > kit->writes.most)
      kit->writes.most = writes;
    if (test->start.stream_count < kit->reads.least)
      kit->reads.least = test->start.stream_count;
    EACH_BIT(number, kit->goal->contract.results)
      if (test->registers[number] != test->start.registers[number])
        kit->changed |= bit(number);
  }
}

void kit_init(Kit *kit, const Goal *goal, Tier tier) {
  static const size_t most_constants[TIER_COUNT] = {2, 1, 4, SIZE_MAX};
  const Words *pool = &goal->space.constants;
  *kit = (Kit){
      .goal = goal,
      .machine = goal->contract.machine,
      .tier = tier,
      .off_end_halts = goal->contract.fragment || goal->contract.machine->on_off_end == FAULT_NONE,
      .canonical = !goal->all,
      .constants = pool->items,
      .constant_count =
          (uint32_t)(pool->count < most_constants[tier] ? pool->count : most_constants[tier]),
  };
  collect_rows(kit);
  collect_registers(kit);
  measure_tests(kit);
  kit->can_jump = kit->canonical && goal_uses(goal, RULE_FLOW_JUMPS) && kit->rows[OP_JUMP];
  for (OpKind kind = OP_BRANCH; kind <= OP_CALL; kind++)
    if (kit->rows[kind] && kit->length[kind] < kit->length[OP_JUMP])
      kit->can_jump = false;
  if (kit->canonical && goal_uses(goal, RULE_FLOW_FORMS) &&
      kit->length[OP_COMPUTE] == kit->length[OP_LOAD])
    EACH_BIT(row, kit->rows[OP_COMPUTE] & ~kit->without_dst) {
      const Op *op = &kit->machine->ops[row];
      kit->can_clear |= op->prim == PRIM_SUB && (op->a & op->b & OPERAND_REGISTER);
    }
}

void kit_free(Kit *kit) {
  free(kit->trials);
}
