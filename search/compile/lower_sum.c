// A sum of like terms, such as a[0] * b[0] + a[1] * b[2], becomes the loop that it spells out. The
// terms differ only in the constants of their indices, and those are taken to rise evenly.
#include "search/compile/lower.h"

static const Expr *expr_at(const ExprLowering *lowering, uint32_t expr) {
  return &lowering->model->exprs.items[expr];
}

// The value of an index with its variables at 0, as far as it only adds and multiplies.
static uint64_t constant_part(const ExprLowering *lowering, uint32_t expr) {
  const Expr *node = expr_at(lowering, expr);
  if (node->kind == EXPR_CAST || node->kind == EXPR_WITHIN)
    return constant_part(lowering, node->operands[0]);
  if (node->kind != EXPR_ADD && node->kind != EXPR_SUB && node->kind != EXPR_MUL)
    return node->kind == EXPR_NUMBER ? (uint64_t)node->value : 0;
  const uint64_t a = constant_part(lowering, node->operands[0]);
  const uint64_t b = constant_part(lowering, node->operands[1]);
  return node->kind == EXPR_ADD ? a + b : node->kind == EXPR_SUB ? a - b : a * b;
}

// Only an element, or a product or a conversion of such, is a term.
static bool are_alike(const ExprLowering *lowering, uint32_t first, uint32_t second) {
  const Expr *one = expr_at(lowering, first);
  const Expr *other = expr_at(lowering, second);
  if (one->kind != other->kind || one->value != other->value)
    return false;
  if (one->kind != EXPR_MUL && one->kind != EXPR_CAST)
    return one->kind == EXPR_ELEMENT;
  for (uint32_t i = 0; i < one->operand_count; i++)
    if (!are_alike(lowering, one->operands[i], other->operands[i]))
      return false;
  return true;
}

// Term number `round`, going by the first two.
static IrValue lower_term(ExprLowering *lowering, uint32_t first, uint32_t second, IrValue round) {
  const Expr *one = expr_at(lowering, first);
  const Expr *other = expr_at(lowering, second);
  Ir *ir = lowering->ir;
  if (one->kind == EXPR_ELEMENT) {
    const uint64_t stride =
        constant_part(lowering, other->operands[0]) - constant_part(lowering, one->operands[0]);
    const IrValue start = lower_index(lowering, one);
    const IrValue offset = ir_compute(ir, IR_MUL, round, ir_number((int64_t)stride));
    return ir_value(ir, (IrInsn){IR_LOAD, .a = ir_compute(ir, IR_ADD, offset, start),
                                 .array = lowering->homes[one->value].array});
  }
  const IrValue a = lower_term(lowering, one->operands[0], other->operands[0], round);
  return one->kind == EXPR_CAST
             ? a
             : ir_compute(ir, IR_MUL, a,
                          lower_term(lowering, one->operands[1], other->operands[1], round));
}

bool lower_sum_as_loop(ExprLowering *lowering, const Expr *sum, IrValue *result) {
  int64_t terms = 2;
  for (; expr_at(lowering, sum->operands[0])->kind == EXPR_ADD; terms++) {
    const Expr *before = expr_at(lowering, sum->operands[0]);
    if (!are_alike(lowering, before->operands[1], sum->operands[1]))
      return false;
    sum = before;
  }
  if (!lowering->compilation->trusts_profile ||
      !are_alike(lowering, sum->operands[0], sum->operands[1]) ||
      !choose(lowering->compilation, CHOICE_SUM_LOOP, 2))
    return false;
  Ir *ir = lowering->ir;
  *result = ir_of(ir_copy_of(ir, ir_number(0)));
  const OpenLoop loop = ir_open_loop(ir, ir_number(0), ir_number(terms), 1);
  const IrValue term = lower_term(lowering, sum->operands[0], sum->operands[1], loop.index);
  ir_add(ir, (IrInsn){IR_ADD, result->variable, *result, .b = term});
  ir_close_loop(ir, loop);
  return true;
}
