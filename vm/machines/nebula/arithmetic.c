// Nebula's integer and float operations, on the bits of their operands.
#include "vm/machines/nebula/nebula.h"

#include <math.h>

static Word divide(uint32_t subtype, int64_t a, int64_t b, Fault *fault) {
  if (b == 0)
    *fault = FAULT_MOD_ZERO;
  else if (subtype == BINARY_DIV && a / b > INT32_MAX)
    *fault = FAULT_OVERFLOW;
  else
    return (Word)(subtype == BINARY_DIV ? a / b : a % b);
  return 0;
}

Word nebula_binary(uint32_t subtype, Word a, Word b, Fault *fault) {
  const float x = float_from_word(a);
  const float y = float_from_word(b);
  switch (subtype) {
  case BINARY_ADD: return a + b;
  case BINARY_SUB: return a - b;
  case BINARY_MUL: return a * b;
  case BINARY_OR: return a | b;
  case BINARY_AND: return a & b;
  case BINARY_XOR: return a ^ b;
  case NEBULA_FLOAT | BINARY_ADD: return word_from_float(x + y);
  case NEBULA_FLOAT | BINARY_SUB: return word_from_float(x - y);
  case NEBULA_FLOAT | BINARY_MUL: return word_from_float(x * y);
  case NEBULA_FLOAT | BINARY_DIV: return word_from_float(x / y);
  case NEBULA_FLOAT | BINARY_POW: return word_from_float(powf(x, y));
  case NEBULA_FLOAT | BINARY_MOD:
    if (y == 0)
      *fault = FAULT_MOD_ZERO;
    return word_from_float(fmodf(x, y));
  default: return divide(subtype, word_signed(a, 32), word_signed(b, 32), fault);
  }
}

static Word to_integer(double value, Fault *fault) {
  if (value >= INT32_MIN && value <= INT32_MAX)
    return (Word)(int64_t)value;
  *fault = FAULT_OVERFLOW;
  return 0;
}

Word nebula_unary(uint32_t subtype, Word a, Fault *fault) {
  const float x = float_from_word(a);
  switch (subtype) {
  case UNARY_NEG: return 0 - a;
  case UNARY_ABS: return to_integer(fabs((double)word_signed(a, 32)), fault);
  case UNARY_NOT: return ~a;
  case UNARY_INC: return a + 1;
  case UNARY_DEC: return a - 1;
  case NEBULA_FLOAT | UNARY_NEG: return word_from_float(-x);
  case NEBULA_FLOAT | UNARY_ABS: return word_from_float(fabsf(x));
  case NEBULA_FLOAT | UNARY_SQRT: return word_from_float(sqrtf(x));
  case NEBULA_FLOAT | UNARY_SIN: return word_from_float(sinf(x));
  case NEBULA_FLOAT | UNARY_COS: return word_from_float(cosf(x));
  case NEBULA_FLOAT | UNARY_TAN: return word_from_float(tanf(x));
  case NEBULA_FLOAT | UNARY_ASIN: return word_from_float(asinf(x));
  case NEBULA_FLOAT | UNARY_ACOS: return word_from_float(acosf(x));
  case NEBULA_FLOAT | UNARY_ATAN: return word_from_float(atanf(x));
  case NEBULA_FLOAT | UNARY_INC: return word_from_float(x + 1);
  case NEBULA_FLOAT | UNARY_DEC: return word_from_float(x - 1);
  case NEBULA_FLOAT | UNARY_FLOOR: return to_integer(floorf(x), fault);
  case NEBULA_FLOAT | UNARY_CEIL: return to_integer(ceilf(x), fault);
  case NEBULA_FLOAT | UNARY_ROUND: return to_integer(nearbyintf(x), fault); // ties to even
  case NEBULA_FLOAT | UNARY_TRUNC: return to_integer(truncf(x), fault);
  default: return word_from_float(logf(x));
  }
}

// Every 32-bit integer and every float is a double. A NaN is neither equal nor greater.
static double compared_value(uint32_t subtype, Word word) {
  if (subtype == COMPARE_FLOAT)
    return float_from_word(word);
  return subtype == COMPARE_SIGNED ? (double)word_signed(word, 32) : word;
}

Word nebula_compare(uint32_t subtype, Word a, Word b) {
  const double x = compared_value(subtype, a);
  const double y = compared_value(subtype, b);
  return (x == y ? NEBULA_EQUAL : 0U) | (x > y ? NEBULA_GREATER : 0U);
}
