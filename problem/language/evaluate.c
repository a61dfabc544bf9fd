// The meaning of formulas. The provers must agree with this file.
#include "problem/cases/domain.h"

static bool has_value(const FormulaNode *node, const Binding *binding, int64_t a, int64_t b) {
  switch (node->kind) {
  case FORMULA_DIV:
  case FORMULA_REM: return b != 0;
  case FORMULA_SHL:
  case FORMULA_SHR: return b >= 0 && b < 64;
  case FORMULA_ELEMENT:
    return a >= 0 && a < binding->first[node->value + 1] - binding->first[node->value];
  default: return true;
  }
}

static int64_t apply(const FormulaNode *node, const Binding *binding, int64_t a, int64_t b) {
  const Spec *spec = binding->spec;
  const uint32_t bits = spec->contract.machine->bits;
  const Word word = word_cut(a, bits);
  const uint64_t x = (uint64_t)a; // unsigned arithmetic wraps
  const uint64_t y = (uint64_t)b;
  switch (node->kind) {
  case FORMULA_NUMBER: return node->value;
  case FORMULA_INPUT:
  case FORMULA_ELEMENT:
    return input_value(spec, &spec->inputs[node->value],
                       binding->words[binding->first[node->value] + x]);
  case FORMULA_NEGATE: return (int64_t)(0 - x);
  case FORMULA_COMPLEMENT: return ~a;
  case FORMULA_NOT: return !a;
  case FORMULA_MUL: return (int64_t)(x * y);
  case FORMULA_DIV: return b == -1 ? (int64_t)(0 - x) : a / b;
  case FORMULA_REM: return b == -1 ? 0 : a % b;
  case FORMULA_ADD: return (int64_t)(x + y);
  case FORMULA_SUB: return (int64_t)(x - y);
  case FORMULA_SHL: return (int64_t)(x << y);
  case FORMULA_SHR: return a >> b;
  case FORMULA_LT: return a < b;
  case FORMULA_LE: return a <= b;
  case FORMULA_GT: return a > b;
  case FORMULA_GE: return a >= b;
  case FORMULA_EQ: return a == b;
  case FORMULA_NE: return a != b;
  case FORMULA_BIT_AND: return a & b;
  case FORMULA_BIT_XOR: return a ^ b;
  case FORMULA_BIT_OR: return a | b;
  case FORMULA_AND: return a && b;
  case FORMULA_OR: return a || b;
  case FORMULA_CHOOSE: return b;
  case FORMULA_ABS: return a < 0 ? (int64_t)(0 - x) : a;
  case FORMULA_MIN: return a < b ? a : b;
  case FORMULA_MAX: return a > b ? a : b;
  case FORMULA_POPCOUNT: return __builtin_popcount(word);
  case FORMULA_CLZ: return word ? __builtin_clz(word) - (32 - (int64_t)bits) : bits;
  case FORMULA_CTZ: return word ? __builtin_ctz(word) : (int64_t)bits;
  case FORMULA_SIGNED: return word_signed(word, bits);
  case FORMULA_UNSIGNED: return word;
  }
  return 0;
}

const FormulaNode *formula_evaluate(const Formula *formula, size_t node, const Binding *binding,
                                    int64_t *value) {
  const FormulaNode *at = &formula->items[node];
  const FormulaNode *failed = NULL;
  int64_t a = 0;
  int64_t b = 0;
  if (at->operand_count > 0)
    failed = formula_evaluate(formula, at->operands[0], binding, &a);
  const bool settled = (at->kind == FORMULA_AND && !a) || (at->kind == FORMULA_OR && a);
  if (at->operand_count > 1 && !failed && !settled)
    failed = formula_evaluate(formula, at->operands[at->kind == FORMULA_CHOOSE && !a ? 2 : 1],
                              binding, &b);
  if (failed)
    return failed;
  if (!has_value(at, binding, a, b))
    return at;
  *value = apply(at, binding, a, b);
  return NULL;
}
