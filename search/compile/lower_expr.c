// Expressions become instructions on 64-bit numbers. A type matters only where it makes a value
// wrap, since signed overflow cannot happen in the domain.
#include "search/compile/lower.h"

static const Expr *expr_at(const ExprLowering *lowering, uint32_t expr) {
  return &lowering->model->exprs.items[expr];
}

static uint8_t outcomes_of(ExprKind kind) {
  switch (kind) {
  case EXPR_LT: return IS_LESS;
  case EXPR_LE: return IS_LESS | IS_EQUAL;
  case EXPR_GT: return IS_GREATER;
  case EXPR_GE: return IS_GREATER | IS_EQUAL;
  case EXPR_EQ: return IS_EQUAL;
  case EXPR_NE: return IS_UNEQUAL;
  default: return 0;
  }
}

static IrValue truth(ExprLowering *lowering, IrValue a, uint8_t taken, IrValue b, IntType type) {
  return ir_value(lowering->ir, (IrInsn){IR_SET, .a = a, .b = b, .taken = taken,
                                         .is_unsigned = type == TYPE_U64});
}

static IrValue truth_of(ExprLowering *lowering, uint32_t expr) {
  return truth(lowering, lower_value(lowering, expr), IS_UNEQUAL, ir_number(0), TYPE_I64);
}

static IrValue wrap(ExprLowering *lowering, IrValue value, int64_t bits, bool is_unsigned) {
  if (bits >= WIDE_BITS)
    return value;
  return ir_value(lowering->ir,
                  (IrInsn){IR_WRAP, .a = value, .b = ir_number(bits), .is_unsigned = is_unsigned});
}

static bool selects(ExprLowering *lowering) {
  return !lowering->compilation->target->form_count ||
         choose(lowering->compilation, CHOICE_SELECT, 4) == 3;
}

void lower_condition(ExprLowering *lowering, uint32_t expr, bool wanted, uint32_t label) {
  const Expr *node = expr_at(lowering, expr);
  Ir *ir = lowering->ir;
  if (ir->count > MAX_IR)
    return;
  if (node->kind == EXPR_NOT || (node->kind == EXPR_CAST && node->type == TYPE_BOOL)) {
    lower_condition(lowering, node->operands[0], wanted != (node->kind == EXPR_NOT), label);
  } else if (node->kind == EXPR_AND || node->kind == EXPR_OR) {
    const bool decisive = node->kind == EXPR_OR;
    const uint32_t after = ir_label(ir);
    lower_condition(lowering, node->operands[0], decisive, decisive == wanted ? label : after);
    lower_condition(lowering, node->operands[1], wanted, label);
    ir_place(ir, after);
  } else {
    const uint8_t taken = outcomes_of(node->kind);
    const IrValue a = lower_value(lowering, taken ? node->operands[0] : expr);
    const IrValue b = taken ? lower_value(lowering, node->operands[1]) : ir_number(0);
    ir_branch(ir, a, (taken ? taken : IS_UNEQUAL) ^ (wanted ? 0U : ANY_OUTCOME), b, label);
    ir->items[ir->count - 1].is_unsigned = taken && node->type == TYPE_U64;
  }
}

static IrValue lower_logic(ExprLowering *lowering, uint32_t expr) {
  const Expr *node = expr_at(lowering, expr);
  Ir *ir = lowering->ir;
  if (selects(lowering)) {
    const IrValue first = truth_of(lowering, node->operands[0]);
    return ir_compute(ir, node->kind == EXPR_AND ? IR_AND : IR_OR, first,
                      truth_of(lowering, node->operands[1]));
  }
  const bool first = choose(lowering->compilation, CHOICE_SWAP_ARMS, 2);
  const uint32_t result = ir_copy_of(ir, ir_number(first));
  const uint32_t done = ir_label(ir);
  lower_condition(lowering, expr, first, done);
  ir_move(ir, result, ir_number(!first));
  ir_place(ir, done);
  return ir_of(result);
}

static bool is_leaf(const ExprLowering *lowering, uint32_t expr) {
  const ExprKind kind = expr_at(lowering, expr)->kind;
  return kind == EXPR_NUMBER || kind == EXPR_VARIABLE;
}

static IrValue lower_choose(ExprLowering *lowering, const Expr *node) {
  Ir *ir = lowering->ir;
  if (selects(lowering)) {
    const IrValue condition = truth_of(lowering, node->operands[0]);
    const IrValue first = lower_value(lowering, node->operands[1]);
    return ir_select(ir, condition, first, lower_value(lowering, node->operands[2]));
  }
  const bool swapped = choose(lowering->compilation, CHOICE_SWAP_ARMS, 2);
  const uint32_t near = node->operands[swapped ? 2 : 1];
  const uint32_t far = node->operands[swapped ? 1 : 2];
  const uint32_t result = ir_variable(ir);
  const uint32_t other = ir_label(ir);
  const uint32_t done = ir_label(ir);
  // An arm that costs nothing to evaluate is assigned first, which saves the jump.
  const bool presets = is_leaf(lowering, far);
  if (presets)
    ir_move(ir, result, lower_value(lowering, far));
  lower_condition(lowering, node->operands[0], swapped, presets ? done : other);
  ir_move(ir, result, lower_value(lowering, near));
  if (!presets) {
    ir_jump(ir, done);
    ir_place(ir, other);
    ir_move(ir, result, lower_value(lowering, far));
  }
  ir_place(ir, done);
  return ir_of(result);
}

// a, if comparing it with b has an outcome among `keeps`; else b, or for EXPR_ABS the negative of
// a.
static IrValue lower_extreme(ExprLowering *lowering, const Expr *node, IrValue a, IrValue b) {
  Ir *ir = lowering->ir;
  const uint8_t strictly = node->kind == EXPR_MIN ? IS_LESS : IS_GREATER;
  const bool negates = node->kind == EXPR_ABS;
  if (selects(lowering)) {
    const IrValue keeps = truth(lowering, a, strictly, b, node->type);
    return ir_select(ir, keeps, a, negates ? ir_compute(ir, IR_SUB, b, a) : b);
  }
  const uint32_t way = choose(lowering->compilation, CHOICE_SWAP_ARMS, 4);
  const uint32_t done = ir_label(ir);
  const IrValue first = way & 2 && !negates ? b : a;
  const IrValue second = way & 2 && !negates ? a : b;
  const uint32_t result = ir_copy_of(ir, first);
  ir_branch(ir, first, strictly | (way & 1 ? IS_EQUAL : 0U), second, done);
  ir->items[ir->count - 1].is_unsigned = node->type == TYPE_U64;
  ir_move(ir, result, negates ? ir_compute(ir, IR_SUB, b, a) : second);
  ir_place(ir, done);
  return ir_of(result);
}

static IrValue lower_operator(ExprLowering *lowering, const Expr *node, IrValue a, IrValue b) {
  static const IrKind kinds[EXPR_KIND_COUNT] = {
      [EXPR_MUL] = IR_MUL,          [EXPR_DIV] = IR_DIV,     [EXPR_REM] = IR_REM,
      [EXPR_ADD] = IR_ADD,          [EXPR_SUB] = IR_SUB,     [EXPR_SHL] = IR_SHL,
      [EXPR_SHR] = IR_SHR,          [EXPR_BIT_AND] = IR_AND, [EXPR_BIT_XOR] = IR_XOR,
      [EXPR_BIT_OR] = IR_OR,        [EXPR_CLZ] = IR_CLZ,     [EXPR_CTZ] = IR_CTZ,
      [EXPR_POPCOUNT] = IR_POPCOUNT};
  IrInsn insn = {kinds[node->kind], .a = a, .b = b};
  switch (node->kind) {
  case EXPR_NOT: return truth(lowering, a, IS_EQUAL, b, TYPE_I64);
  case EXPR_ABS:
  case EXPR_MIN:
  case EXPR_MAX: return lower_extreme(lowering, node, a, b);
  case EXPR_SIGNED:
  case EXPR_UNSIGNED: return wrap(lowering, a, node->value, node->kind == EXPR_UNSIGNED);
  case EXPR_CAST:
    return node->type == TYPE_BOOL
               ? truth(lowering, a, IS_UNEQUAL, b, TYPE_I64)
               : wrap(lowering, a, type_bits(node->type), !type_is_signed(node->type));
  case EXPR_NEGATE: insn = (IrInsn){IR_SUB, .b = a}; break;
  case EXPR_COMPLEMENT: insn = (IrInsn){IR_XOR, .a = a, .b = ir_number(-1)}; break;
  case EXPR_POPCOUNT:
  case EXPR_CLZ:
  case EXPR_CTZ: insn.b = ir_number(node->value); return ir_value(lowering->ir, insn);
  case EXPR_DIV:
  case EXPR_REM:
  case EXPR_SHR: insn.is_unsigned = node->type == TYPE_U64; return ir_value(lowering->ir, insn);
  default:
    if (outcomes_of(node->kind))
      return truth(lowering, a, outcomes_of(node->kind), b, node->type);
  }
  const IrValue value = ir_value(lowering->ir, insn);
  return type_is_signed(node->type) ? value : wrap(lowering, value, type_bits(node->type), true);
}

IrValue lower_index(ExprLowering *lowering, const Expr *expr) {
  const IrValue index =
      expr->operand_count ? lower_value(lowering, expr->operands[0]) : ir_number(0);
  if (!lowering->model->variables.items[expr->value].is_parameter)
    return index;
  return ir_compute(lowering->ir, IR_ADD, index, ir_of(lowering->homes[expr->value].variable));
}

IrValue lower_value(ExprLowering *lowering, uint32_t expr) {
  const Expr *node = expr_at(lowering, expr);
  if (lowering->ir->count > MAX_IR)
    return ir_number(0);
  switch (node->kind) {
  case EXPR_NUMBER: return ir_number(node->value);
  case EXPR_VARIABLE: return ir_of(lowering->homes[node->value].variable);
  case EXPR_ELEMENT:
    return ir_value(lowering->ir, (IrInsn){IR_LOAD, .a = lower_index(lowering, node),
                                           .array = lowering->homes[node->value].array});
  case EXPR_AND:
  case EXPR_OR: return lower_logic(lowering, expr);
  case EXPR_CHOOSE: return lower_choose(lowering, node);
  case EXPR_WITHIN: return lower_value(lowering, node->operands[0]);
  default: break;
  }
  IrValue sum;
  if (node->kind == EXPR_ADD && lower_sum_as_loop(lowering, node, &sum))
    return sum;
  const IrValue a = lower_value(lowering, node->operands[0]);
  const IrValue b =
      node->operand_count > 1 ? lower_value(lowering, node->operands[1]) : ir_number(0);
  return lower_operator(lowering, node, a, b);
}

void lower_store(ExprLowering *lowering, uint32_t target, IrValue value) {
  const Expr *node = expr_at(lowering, target);
  const VariableHome home = lowering->homes[node->value];
  if (node->kind == EXPR_VARIABLE)
    ir_move(lowering->ir, home.variable, value);
  else
    ir_add(lowering->ir,
           (IrInsn){IR_STORE, .a = lower_index(lowering, node), .b = value, .array = home.array});
}

static bool is_variable(const ExprLowering *lowering, uint32_t expr, const Expr *variable) {
  return expr_at(lowering, expr)->kind == EXPR_VARIABLE &&
         expr_at(lowering, expr)->value == variable->value;
}

// `x = c ? y : x`, `x = c ? y : z` and `x += c` may be done by a branch around an assignment to x.
void lower_assignment(ExprLowering *lowering, uint32_t target, uint32_t value) {
  const Expr *place = expr_at(lowering, target);
  const Expr *node = expr_at(lowering, value);
  Ir *ir = lowering->ir;
  const bool may_branch = place->kind == EXPR_VARIABLE && lowering->compilation->target->form_count;
  const ExprKind added = node->kind == EXPR_ADD && is_variable(lowering, node->operands[0], place)
                             ? expr_at(lowering, node->operands[1])->kind
                             : EXPR_NUMBER;
  const bool counts =
      outcomes_of(added) || added == EXPR_AND || added == EXPR_OR || added == EXPR_NOT;
  if (!may_branch || !(counts || node->kind == EXPR_CHOOSE) || selects(lowering)) {
    lower_store(lowering, target, lower_value(lowering, value));
    return;
  }
  const uint32_t other = ir_label(ir);
  const uint32_t done = ir_label(ir);
  const bool swapped = !counts && choose(lowering->compilation, CHOICE_SWAP_ARMS, 2);
  lower_condition(lowering, node->operands[counts], swapped, other);
  if (counts)
    lower_store(lowering, target,
                ir_compute(ir, IR_ADD, lower_value(lowering, target), ir_number(1)));
  else
    lower_assignment(lowering, target, node->operands[swapped ? 2 : 1]);
  ir_jump(ir, done);
  ir_place(ir, other);
  if (!counts)
    lower_assignment(lowering, target, node->operands[swapped ? 1 : 2]);
  ir_place(ir, done);
}
