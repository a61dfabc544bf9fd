// Reads a machine's table for the rows that rewrites need.
#include "search/rewrite/insn_set.h"

static bool allowed(const InsnSet *set, uint32_t row) {
  return space_allows(set->contract.machine, set->space, row) && set->ops[row].kind != OP_NOP;
}

static RowTraits traits_of(const InsnSet *set, uint32_t row) {
  const Machine *machine = set->contract.machine;
  const Op *op = &set->ops[row];
  RowTraits traits = {.has_target = op_has_target(op),
                      .falls_through = op_falls_through(op),
                      .conditional = op_has_target(op) && op_falls_through(op),
                      .pure = op->kind == OP_COMPUTE || op->kind == OP_LOAD || op->kind == OP_NOP,
                      .inverse = NO_ROW,
                      .reads_flags = live_flags(op_flags_read(op)),
                      .writes_flags = live_flags(op->flags)};
  for (uint8_t other = 0; other < machine->op_count; other++)
    if (allowed(set, other) && ops_are_opposite(op, &set->ops[other]))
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

LiveSet insn_set_named(const InsnSet *set, const Code *code) {
  LiveSet named =
      set->contract.inputs | (set->contract.results & ~(LiveSet)set->contract.preserved);
  for (uint32_t i = 0; i < code->count; i++)
    named |= places_read(set, &code->at[i]) | places_written(set, &code->at[i]);
  return named & ~(LiveSet)FLAG_PLACES;
}
