// What each operator means, and when C leaves it undefined. The provers must agree with this file.
#ifndef PROBLEM_LANGUAGE_OPERATORS_H
#define PROBLEM_LANGUAGE_OPERATORS_H

#include "problem/language/tree.h"

// What a run can do wrong.
typedef enum {
  FLAW_NONE,
  FLAW_INDEX,
  FLAW_ZERO_DIVISOR,
  FLAW_OVERFLOW,
  FLAW_SHIFT_COUNT,
  FLAW_NEGATIVE_SHIFTED,
  FLAW_UNSET,
  FLAW_NO_RESULT,
  FLAW_ASSERTION,
  FLAW_ARRAY_LENGTH,
  FLAW_INPUT_RANGE,
  FLAW_ENDLESS,
  FLAW_RECURSION,
  FLAW_MEMORY,
  FLAW_TRAFFIC,
} Flaw;

// Says what went wrong in an operation of that type.
void flaw_describe(Flaw flaw, IntType type, Text *text);

#define OPERATOR_INLINE static inline __attribute__((always_inline))

// `wrapped` is the result's low 64 bits, and `lost` says whether there were more.
OPERATOR_INLINE Flaw operator_fit(IntType type, int64_t wrapped, bool lost, int64_t *result) {
  const int64_t converted = type_convert(type, wrapped);
  if (type_is_signed(type) && type != TYPE_FORMULA && (lost || converted != wrapped))
    return FLAW_OVERFLOW;
  *result = converted;
  return FLAW_NONE;
}

OPERATOR_INLINE Flaw operator_divide(bool remainder, IntType type, int64_t a, int64_t b,
                                     int64_t *result) {
  if (b == 0)
    return FLAW_ZERO_DIVISOR;
  if (type == TYPE_U64) {
    *result = (int64_t)(remainder ? (uint64_t)a % (uint64_t)b : (uint64_t)a / (uint64_t)b);
  } else if (b == -1) { // the remainder is undefined wherever the quotient is
    const Flaw flaw = operator_fit(type, (int64_t)(0 - (uint64_t)a), a == INT64_MIN, result);
    if (remainder && !flaw)
      *result = 0;
    return flaw;
  } else if (type == TYPE_I32) {
    *result = remainder ? (int32_t)a % (int32_t)b : (int32_t)a / (int32_t)b;
  } else {
    *result = remainder ? a % b : a / b;
  }
  return FLAW_NONE;
}

OPERATOR_INLINE Flaw operator_shift(bool left, IntType type, int64_t a, int64_t b,
                                    int64_t *result) {
  if (b < 0 || b >= type_bits(type))
    return FLAW_SHIFT_COUNT;
  if (!left) {
    *result = type == TYPE_U64 ? (int64_t)((uint64_t)a >> b) : a >> b;
    return FLAW_NONE;
  }
  if (a < 0 && type != TYPE_FORMULA && type != TYPE_U64)
    return FLAW_NEGATIVE_SHIFTED;
  return operator_fit(type, (int64_t)((uint64_t)a << b), a > INT64_MAX >> b, result);
}

OPERATOR_INLINE bool operator_less(IntType type, int64_t a, int64_t b) {
  return type == TYPE_U64 ? (uint64_t)a < (uint64_t)b : a < b;
}

OPERATOR_INLINE int64_t operator_on_bits(ExprKind kind, int64_t a, int64_t bits) {
  const uint64_t high = (uint64_t)a << (64 - bits);
  switch (kind) {
  case EXPR_POPCOUNT: return __builtin_popcountll(high);
  case EXPR_CLZ: return high ? __builtin_clzll(high) : bits;
  case EXPR_CTZ: return high ? __builtin_ctzll((uint64_t)a) : bits;
  case EXPR_SIGNED: return (int64_t)high >> (64 - bits);
  default: return (int64_t)(high >> (64 - bits));
  }
}

// Every operator from EXPR_NEGATE to EXPR_WITHIN, but for EXPR_CHOOSE. `b` is the second operand;
// for the five that cut their operand it is the node's `value`. A flaw leaves `result` as it was.
OPERATOR_INLINE Flaw operator_apply(ExprKind kind, IntType type, int64_t a, int64_t b,
                                    int64_t *result) {
  int64_t value = a;
  bool lost = false;
  switch (kind) {
  case EXPR_DIV:
  case EXPR_REM: return operator_divide(kind == EXPR_REM, type, a, b, result);
  case EXPR_SHL:
  case EXPR_SHR: return operator_shift(kind == EXPR_SHL, type, a, b, result);
  case EXPR_ABS: lost = a < 0 && __builtin_sub_overflow(INT64_C(0), a, &value); break;
  case EXPR_NEGATE: lost = __builtin_sub_overflow(INT64_C(0), a, &value); break;
  case EXPR_MUL: lost = __builtin_mul_overflow(a, b, &value); break;
  case EXPR_ADD: lost = __builtin_add_overflow(a, b, &value); break;
  case EXPR_SUB: lost = __builtin_sub_overflow(a, b, &value); break;
  case EXPR_COMPLEMENT: value = ~a; break;
  case EXPR_NOT: value = !a; break;
  case EXPR_LT: value = operator_less(type, a, b); break;
  case EXPR_LE: value = !operator_less(type, b, a); break;
  case EXPR_GT: value = operator_less(type, b, a); break;
  case EXPR_GE: value = !operator_less(type, a, b); break;
  case EXPR_EQ: value = a == b; break;
  case EXPR_NE: value = a != b; break;
  case EXPR_BIT_AND: value = a & b; break;
  case EXPR_BIT_XOR: value = a ^ b; break;
  case EXPR_BIT_OR: value = a | b; break;
  case EXPR_AND: value = a && b; break;
  case EXPR_OR: value = a || b; break;
  case EXPR_MIN: value = operator_less(type, a, b) ? a : b; break;
  case EXPR_MAX: value = operator_less(type, a, b) ? b : a; break;
  case EXPR_CAST: value = type_convert(type, a); break;
  case EXPR_WITHIN:
    if (a < 0 || a >= b)
      return FLAW_INDEX;
    break;
  default: value = operator_on_bits(kind, a, b); break;
  }
  return operator_fit(type, value, lost, result);
}

#endif
