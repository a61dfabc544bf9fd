// Flat code for expressions, with the cells and jumps that they need.
#include "base/alloc.h"
#include "base/numbers.h"
#include "problem/language/flat_builder.h"

#include <stdlib.h>

uint32_t builder_constant_cell(const FlatBuilder *self, int64_t value) {
  const int64_t *found =
      bsearch(&value, self->constants, self->constant_count, sizeof value, compare_int64);
  return value ? 1 + (uint32_t)(found - self->constants) : 0;
}

uint32_t builder_add_cell(FlatBuilder *self, FlatCell cell) {
  FlatCode *code = &self->code;
  code->cells = alloc_grow(code->cells, code->scalar_count, &self->cell_capacity, sizeof cell);
  code->cells[code->scalar_count] = cell;
  return code->scalar_count++;
}

uint32_t builder_temporary(FlatBuilder *self) {
  if (self->free_cell == self->code.scalar_count)
    builder_add_cell(self, (FlatCell){0});
  return self->free_cell++;
}

void builder_add_constants(FlatBuilder *self) {
  const Exprs *exprs = &self->model->exprs;
  int64_t *all = self->constants = alloc_zeroed(exprs->count + 1, sizeof *all);
  size_t count = 0;
  all[count++] = 1;
  for (size_t i = 0; i < exprs->count; i++)
    if (exprs->items[i].kind == EXPR_NUMBER || expr_cuts_operand(exprs->items[i].kind))
      all[count++] = exprs->items[i].value;
  qsort(all, count, sizeof *all, compare_int64);
  builder_add_cell(self, (FlatCell){.is_constant = true});
  for (size_t i = 0; i < count; i++)
    if (all[i] && (!self->constant_count || all[i] != all[self->constant_count - 1]))
      builder_add_cell(self, (FlatCell){all[self->constant_count++] = all[i], .is_constant = true});
}

uint32_t builder_emit(FlatBuilder *self, FlatOp op, size_t offset) {
  op.offset = (uint32_t)offset;
  LIST_PUSH(&self->code, op);
  return (uint32_t)self->code.count - 1;
}

void builder_move(FlatBuilder *self, uint32_t to, uint32_t from, size_t offset) {
  if (to != from)
    builder_emit(self, (FlatOp){FLAT_MOVE, .dst = to, .a = from}, offset);
}

void builder_jump(FlatBuilder *self, FlatOp op, JumpChain *chain, size_t offset) {
  op.target = *chain;
  *chain = builder_emit(self, op, offset) + 1;
}

void builder_land(FlatBuilder *self, JumpChain *chain) {
  while (*chain) {
    FlatOp *op = &self->code.items[*chain - 1];
    *chain = op->target;
    op->target = (uint32_t)self->code.count;
  }
}

void builder_branch(FlatBuilder *self, uint32_t index, bool when, JumpChain *chain) {
  static const ExprKind opposites[] = {
      [EXPR_LT] = EXPR_GE, [EXPR_LE] = EXPR_GT, [EXPR_GT] = EXPR_LE,
      [EXPR_GE] = EXPR_LT, [EXPR_EQ] = EXPR_NE, [EXPR_NE] = EXPR_EQ};
  const Expr *expr = &self->model->exprs.items[index];
  const uint32_t free_cell = self->free_cell;
  if (expr->kind == EXPR_NOT) {
    builder_branch(self, expr->operands[0], !when, chain);
  } else if (expr->kind == EXPR_AND || expr->kind == EXPR_OR) {
    JumpChain past = 0;
    const bool settles = expr->kind == EXPR_OR;
    builder_branch(self, expr->operands[0], settles, settles == when ? chain : &past);
    builder_branch(self, expr->operands[1], when, chain);
    builder_land(self, &past);
  } else {
    const bool compares = expr_compares(expr->kind);
    const ExprKind kind = compares ? expr->kind : EXPR_NE;
    FlatOp op = {FLAT_BRANCH, (uint8_t)(when ? kind : opposites[kind]), (uint8_t)expr->type,
                 .expr = index};
    op.a = builder_compute(self, compares ? expr->operands[0] : index, 0);
    op.b = compares ? builder_compute(self, expr->operands[1], 0) : 0;
    builder_jump(self, op, chain, expr->offset);
  }
  self->free_cell = free_cell;
}

void builder_compute_into(FlatBuilder *self, uint32_t index, uint32_t cell) {
  builder_move(self, cell, builder_compute(self, index, cell),
               self->model->exprs.items[index].offset);
}

static void choose(FlatBuilder *self, uint32_t index, uint32_t cell) {
  const Expr *expr = &self->model->exprs.items[index];
  const bool is_truth = expr->kind != EXPR_CHOOSE;
  JumpChain otherwise = 0;
  JumpChain past = 0;
  builder_branch(self, is_truth ? index : expr->operands[0], false, &otherwise);
  for (uint32_t side = 1; side <= 2; side++) {
    if (is_truth)
      builder_move(self, cell, builder_constant_cell(self, side == 1), expr->offset);
    else
      builder_compute_into(self, expr->operands[side], cell);
    if (side == 1)
      builder_jump(self, (FlatOp){.kind = FLAT_JUMP}, &past, expr->offset);
    builder_land(self, side == 1 ? &otherwise : &past);
  }
}

uint32_t builder_compute(FlatBuilder *self, uint32_t index, uint32_t wished) {
  const Expr *expr = &self->model->exprs.items[index];
  if (expr->kind == EXPR_NUMBER)
    return builder_constant_cell(self, expr->value);
  if (expr->kind == EXPR_VARIABLE) {
    const uint32_t cell = self->cell_of[expr->value];
    if (self->may_be_unset[expr->value])
      builder_emit(self, (FlatOp){FLAT_REQUIRE, .flaw = FLAW_UNSET, .a = cell + 1}, expr->offset);
    return cell;
  }
  FlatOp op = {FLAT_COMPUTE, (uint8_t)expr->kind, (uint8_t)expr->type,
               .dst = wished ? wished : builder_temporary(self), .expr = index};
  const uint32_t free_cell = self->free_cell;
  if (expr->kind == EXPR_AND || expr->kind == EXPR_OR || expr->kind == EXPR_CHOOSE) {
    choose(self, index, op.dst);
  } else if (expr->kind == EXPR_ELEMENT) {
    op.kind = FLAT_LOAD;
    op.c = builder_compute(self, expr->operands[0], 0);
    op.a = self->cell_of[expr->value];
    op.b = op.a + 1;
    builder_emit(self, op, expr->offset);
  } else {
    op.a = builder_compute(self, expr->operands[0], 0);
    op.b = expr_cuts_operand(expr->kind) ? builder_constant_cell(self, expr->value)
           : expr->operand_count > 1     ? builder_compute(self, expr->operands[1], 0)
                                         : 0;
    builder_emit(self, op, expr->offset);
  }
  self->free_cell = free_cell;
  return op.dst;
}
