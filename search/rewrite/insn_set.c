// Reads a machine's table for the rows that rewrites need.
#include "search/rewrite/insn_set.h"

static bool allowed(const InsnSet *set, uint32_t row) {
  const Op *op = &set->ops[row];
  const bool straight =
      op->kind == OP_COMPUTE || op->kind == OP_READ || op->kind == OP_WRITE || op->kind == OP_HALT;
  return set->space->ops >> row & 1 && !op->unsearched && op->kind != OP_NOP &&
         (straight || !set->space->straight_line);
}

static bool opposite_prims(Prim left, Prim right) {
  return (left == PRIM_EQ && right == PRIM_NE) || (left == PRIM_LT && right == PRIM_GE) ||
         (left == PRIM_LE && right == PRIM_GT);
}

static bool opposite_branches(const Op *left, const Op *right) {
  if (left->kind != right->kind || left->a != right->a || left->b != right->b)
    return false;
  if (left->kind == OP_BRANCH)
    return (left->condition ^ right->condition) == UINT8_MAX;
  if (left->kind != OP_BRANCH_IF)
    return false;
  // Without a second operand, a value taken as it stands is compared with 0.
  const Prim x = left->prim == PRIM_MOVE ? PRIM_NE : left->prim;
  const Prim y = right->prim == PRIM_MOVE ? PRIM_NE : right->prim;
  return opposite_prims(x, y) || opposite_prims(y, x);
}

static RowTraits traits_of(const InsnSet *set, uint32_t row) {
  const Machine *machine = set->contract.machine;
  const Op *op = &set->ops[row];
  const Effects effects = insn_effects(machine, &(Insn){.op = (uint8_t)row});
  RowTraits traits = {.has_target = effects.has_target,
                      .falls_through = effects.falls_through,
                      .conditional = effects.has_target && effects.falls_through,
                      .pure = op->kind == OP_COMPUTE || op->kind == OP_LOAD || op->kind == OP_NOP,
                      .inverse = NO_ROW,
                      .reads_flags = (Places)effects.reads_flags << MAX_REGISTERS,
                      .writes_flags = (Places)effects.writes_flags << MAX_REGISTERS};
  for (uint8_t other = 0; other < machine->op_count; other++)
    if (allowed(set, other) && opposite_branches(op, &set->ops[other]))
      traits.inverse = other;
  return traits;
}

// Roughly how often short programs use such a row.
static uint32_t draw_weight(const Op *op) {
  if (op->kind == OP_COMPUTE)
    return op->dst && (op->prim == PRIM_ADD || op->prim == PRIM_SUB) ? 10 : op->b ? 4 : 5;
  return op->kind == OP_JUMP || op->kind == OP_BRANCH || op->kind == OP_BRANCH_IF ? 3 : 1;
}

static void add_draws(WeightedRows *draws, uint8_t row, uint32_t weight) {
  while (weight--)
    draws->items[draws->count++] = row;
}

static void keep_first(uint8_t *role, uint8_t row, bool fits) {
  if (fits && *role == NO_ROW)
    *role = row;
}

void insn_set_init(InsnSet *set, const Contract *contract, const Space *space) {
  *set = (InsnSet){.contract = *contract,
                   .ops = contract->machine->ops,
                   .space = space,
                   .free_constants = space->any_constants || space->try_constants,
                   .move = NO_ROW,
                   .jump = NO_ROW,
                   .call = NO_ROW,
                   .ret = NO_ROW};
  for (uint8_t row = 0; row < contract->machine->op_count; row++) {
    const Op *op = &set->ops[row];
    set->traits[row] = traits_of(set, row);
    if (!allowed(set, row))
      continue;
    add_draws(&set->any, row, draw_weight(op));
    if (op->kind == OP_COMPUTE)
      add_draws(&set->computing, row, draw_weight(op));
    if (op_has_target(op))
      add_draws(&set->jumping, row, draw_weight(op));
    keep_first(&set->move, row,
               op->kind == OP_COMPUTE && op->prim == PRIM_MOVE &&
                   op->dst & op->a & OPERAND_REGISTER);
    keep_first(&set->jump, row, op->kind == OP_JUMP);
    keep_first(&set->call, row, op->kind == OP_CALL);
    keep_first(&set->ret, row, op->kind == OP_RETURN);
  }
}

Places insn_set_named(const InsnSet *set, const Code *code) {
  Places named = set->contract.inputs | (set->contract.results & ~(Places)set->contract.preserved);
  for (uint32_t i = 0; i < code->count; i++)
    named |= places_read(set, &code->at[i]) | places_written(set, &code->at[i]);
  return named & ~(Places)FLAG_PLACES;
}
