// Gives each instruction its row of the table, and operands of the kinds that the row takes.
#include "base/alloc.h"
#include "search/compile/dataflow.h"
#include "search/compile/passes.h"

#include <stdlib.h>

typedef struct {
  Compilation *compilation;
  const Target *target;
  Ir *ir;
  Ir constants; // the moves that set up shared constants before all else
} Selection;

static const Op *op_of(const Selection *self, uint8_t row) {
  return &self->target->machine->ops[row];
}

static void add_row(Selection *self, IrInsn insn, uint8_t row);

// A constant outside a listed pool may still be the sum or the difference of two that are in it.
static bool build_constant(Selection *self, uint32_t dst, Word constant) {
  const Words *pool = &self->target->set.space->constants;
  static const Prim prims[] = {PRIM_ADD, PRIM_SUB, PRIM_MUL, PRIM_SHL};
  for (size_t k = 0; k < COUNT_OF(prims); k++)
    for (size_t i = 0; target_has(self->target, prims[k]) && i < pool->count * pool->count; i++) {
      const Word a = pool->items[i / pool->count];
      const Word b = pool->items[i % pool->count];
      if (prim_apply(prims[k], a, b, self->ir->bits) == constant) {
        add_row(self, (IrInsn){IR_PRIM, dst, ir_number(a), .b = ir_number(b)},
                self->target->prim_rows[prims[k]]);
        return true;
      }
    }
  return false;
}

static void add_move(Selection *self, uint32_t dst, IrValue value) {
  const Target *target = self->target;
  // A 0 that the pool lacks may yet be the one that a register starts with.
  if (value.variable || !value.number || target_takes_constant(target, (Word)value.number))
    ir_add(self->ir,
           (IrInsn){IR_MOVE, dst, value,
                    .row = value.variable ? target->prim_rows[PRIM_MOVE] : target->constant_row});
  else if (!build_constant(self, dst, (Word)value.number))
    give_up(self->compilation, "it needs a constant that the listed pool lacks");
}

static IrValue in_register(Selection *self, IrValue constant) {
  for (size_t i = 0; i < self->constants.count; i++)
    if (ir_same(self->constants.items[i].a, constant))
      return ir_of(self->constants.items[i].dst);
  const uint32_t variable = ir_variable(self->ir);
  if (target_takes_constant(self->target, (Word)constant.number) &&
      choose(self->compilation, CHOICE_SHARE_CONSTANT, 2))
    ir_add(&self->constants,
           (IrInsn){IR_MOVE, variable, constant, .row = self->target->constant_row});
  else
    add_move(self, variable, constant);
  return ir_of(variable);
}

static IrValue fitted(Selection *self, IrValue value, uint32_t kinds) {
  const bool fits =
      value.variable || !kinds || kinds & OPERAND_DIRECT ||
      (kinds & OPERAND_IMMEDIATE && target_takes_constant(self->target, (Word)value.number));
  return fits ? value : in_register(self, value);
}

static void add_row(Selection *self, IrInsn insn, uint8_t row) {
  if (row == NO_ROW) {
    give_up(self->compilation, "it needs an instruction that the space lacks");
    return;
  }
  const Op *op = op_of(self, row);
  const uint32_t dst = insn.dst;
  const uint32_t plain = OPERAND_REGISTER | OPERAND_IMMEDIATE;
  insn.row = row;
  if (insn.kind == IR_STORE)
    insn.b = fitted(self, insn.b, op->a & plain);
  else if (insn.kind != IR_LOAD)
    insn.b = fitted(self, insn.b, op->b & plain);
  if (op->a_is_dst) {
    if (prim_commutes(op->prim) && insn.b.variable == dst)
      insn = (IrInsn){insn.kind, dst, insn.b, insn.a, .row = row};
    insn.dst = ir_variable(self->ir);
    add_move(self, insn.dst, insn.a);
    insn.a = ir_of(insn.dst);
  } else if (insn.kind != IR_STORE && insn.kind != IR_LOAD) {
    insn.a = fitted(self, insn.a, op->a & plain);
  }
  ir_add(self->ir, insn);
  if (op->a_is_dst)
    add_move(self, dst, ir_of(insn.dst));
}

static void add_branch(Selection *self, IrInsn insn) {
  if (!insn.a.variable) {
    const uint32_t reverse = (insn.orders >> BY_DIFFERENCE & 1U) << BY_REVERSE |
                             (insn.orders >> BY_REVERSE & 1U) << BY_DIFFERENCE;
    const IrInsn mirrored = {
        IR_BRANCH,
        .a = insn.b,
        .b = insn.a,
        .label = insn.label,
        .taken = outcomes_mirrored(insn.taken),
        .unseen = outcomes_mirrored(insn.unseen),
        .orders = (uint8_t)((insn.orders & (1U << BY_SIGNED | 1U << BY_UNSIGNED)) | reverse)};
    if (target_plan_branch(self->target, &mirrored).cost <
        target_plan_branch(self->target, &insn).cost)
      insn = mirrored;
  }
  const BranchPlan plan = target_plan_branch(self->target, &insn);
  if (!plan.form) {
    give_up(self->compilation, "the space has no branch for one of its conditions");
    return;
  }
  const SecondOperand second = plan.form->second;
  IrInsn branch = {IR_BRANCH, .a = second == SECOND_SWAPPED ? insn.b : insn.a,
                   .b = second == SECOND_SWAPPED ? insn.a : insn.b,
                   .label = plan.inverted ? ir_label(self->ir) : insn.label};
  if (second == SECOND_NEGATED)
    branch.b.number = word_cut(-branch.b.number, self->ir->bits);
  if (plan.form->setup != NO_ROW) {
    const uint32_t dst = op_of(self, plan.form->setup)->dst ? ir_variable(self->ir) : 0;
    add_row(self, (IrInsn){IR_PRIM, dst, branch.a, .b = branch.b}, plan.form->setup);
    branch.a = ir_of(op_of(self, plan.form->branch)->a ? dst : 0);
    branch.b = ir_number(0);
  }
  add_row(self, branch, plan.form->branch);
  if (plan.inverted) {
    add_row(self, (IrInsn){IR_JUMP, .label = insn.label}, self->target->kind_rows[OP_JUMP]);
    ir_place(self->ir, branch.label);
  }
}

static uint8_t row_for(const Target *target, const IrInsn *insn) {
  static const Prim prims[] = {
      [IR_ADD] = PRIM_ADD, [IR_SUB] = PRIM_SUB, [IR_MUL] = PRIM_MUL, [IR_AND] = PRIM_AND,
      [IR_OR] = PRIM_OR,   [IR_XOR] = PRIM_XOR, [IR_SHL] = PRIM_SHL, [IR_SHR] = PRIM_SHR};
  static const OpKind kinds[] = {
      [IR_JUMP] = OP_JUMP,  [IR_CALL] = OP_CALL,    [IR_RETURN] = OP_RETURN,
      [IR_INPUT] = OP_READ, [IR_OUTPUT] = OP_WRITE, [IR_PUSH] = OP_PUSH,
      [IR_POP] = OP_POP,    [IR_STORE] = OP_STORE,  [IR_LOAD] = OP_LOAD};
  return !ir_computes(insn)
             ? target->kind_rows[kinds[insn->kind]]
             : target->prim_rows[insn->kind == IR_PRIM ? insn->prim : prims[insn->kind]];
}

static void select_insn(Selection *self, IrInsn insn) {
  switch (insn.kind) {
  case IR_LABEL: ir_add(self->ir, insn); break;
  case IR_BRANCH: add_branch(self, insn); break;
  case IR_MOVE: add_move(self, insn.dst, insn.a); break;
  case IR_ARGUMENT: add_move(self, insn.dst, ir_of(1 + (uint32_t)insn.a.number)); break;
  case IR_RESULT: add_move(self, 1 + (uint32_t)insn.b.number, insn.a); break;
  default: add_row(self, insn, row_for(self->target, &insn));
  }
}

void select_rows(Compilation *compilation, Ir *ir) {
  Ir rows = ir_copy_empty(ir);
  Selection self = {compilation, compilation->target, &rows, {0}};
  for (size_t i = 0; i < ir->count; i++)
    select_insn(&self, ir->items[i]);
  for (size_t i = 0; i < ir->count; i++)
    if (ir->items[i].kind == IR_RESULT)
      ir_add(&rows, (IrInsn){IR_RESULT, .a = ir_of(1 + (uint32_t)ir->items[i].b.number)});
  for (size_t i = 0; i < self.constants.count; i++)
    ir_insert(&rows, 0, self.constants.items[i]);
  ir_free(&self.constants);
  ir_replace(ir, rows);
}
