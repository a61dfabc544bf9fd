#include "problem/language/intervals.h"

Interval interval_of_type(IntType type) {
  const Exact size = (Exact)1 << type_bits(type);
  return type_is_signed(type) ? (Interval){-size / 2, size / 2 - 1} : (Interval){0, size - 1};
}

Interval interval_as(IntType type, Interval range) {
  const Interval all = interval_of_type(type);
  const Interval common = interval_common(range, all);
  if (type == TYPE_U64 && range.high < 0)
    return (Interval){range.low + all.high + 1, range.high + all.high + 1};
  return common.low > common.high || (type == TYPE_U64 && range.low < 0) ? all : common;
}

bool operand_has_type(ExprKind kind, uint32_t operand) {
  return kind != EXPR_CAST && kind != EXPR_WITHIN && !expr_cuts_operand(kind) &&
         (operand == 0 || (kind != EXPR_SHL && kind != EXPR_SHR));
}

uint32_t interval_width(Interval range) {
  const Exact top = exact_max(exact_max(range.high, ~range.low), 1);
  const uint64_t upper = (uint64_t)(top >> 64);
  const int32_t bits = upper ? 128 - __builtin_clzll(upper) : 64 - __builtin_clzll((uint64_t)top);
  return (uint32_t)bits + (range.low < 0);
}

// A product that is too large to hold is outside every type all the same.
static Exact times(Exact a, Exact b) {
  const Exact huge = (Exact)1 << 100;
  Exact product = 0;
  if (__builtin_mul_overflow(a, b, &product))
    return (a < 0) == (b < 0) ? huge : -huge;
  return exact_max(-huge, exact_min(product, huge));
}

static Interval product(Interval a, Interval b) {
  const Exact corners[] = {times(a.low, b.low), times(a.low, b.high), times(a.high, b.low),
                           times(a.high, b.high)};
  Interval range = {corners[0], corners[0]};
  for (size_t i = 1; i < 4; i++)
    range = interval_hull(range, (Interval){corners[i], corners[i]});
  return range;
}

static Interval bitwise(ExprKind kind, Interval a, Interval b) {
  if (kind == EXPR_BIT_AND && (a.low >= 0 || b.low >= 0))
    return (Interval){0, a.low < 0 ? b.high : b.low < 0 ? a.high : exact_min(a.high, b.high)};
  const Interval both = interval_hull(a, b);
  const Exact size = (Exact)1 << interval_width(both);
  return both.low < 0 ? (Interval){-size / 2, size / 2 - 1} : (Interval){0, size - 1};
}

static Interval quotient(Interval a, Interval b) {
  const Exact size = exact_max(a.high, -a.low);
  if (b.low < 0 || b.high == 0)
    return (Interval){-size, size};
  const Exact least = exact_max(b.low, 1);
  return (Interval){a.low / (a.low < 0 ? least : b.high), a.high / (a.high < 0 ? b.high : least)};
}

static Interval remainder_of(Interval a, Interval b) {
  const Exact bound = exact_max(exact_max(b.high, -b.low) - 1, 0);
  return (Interval){exact_max(exact_min(a.low, 0), -bound), exact_min(exact_max(a.high, 0), bound)};
}

static Interval truth_of(ExprKind kind, Interval a, Interval b) {
  Interval copies[] = {a, b};
  return (Interval){!interval_compare(kind, false, &a, &b),
                    interval_compare(kind, true, &copies[0], &copies[1])};
}

Interval interval_exact(ExprKind kind, IntType type, Interval a, Interval b) {
  const Interval zero = {0, 0};
  const uint32_t last_bit = type_bits(type) - 1;
  const uint32_t fewest = (uint32_t)exact_min(exact_max(b.low, 0), last_bit);
  const uint32_t most = (uint32_t)exact_min(exact_max(b.high, 0), last_bit);
  const Exact words = (Exact)1 << (expr_cuts_operand(kind) ? b.low : 0);
  switch (kind) {
  case EXPR_NEGATE: return (Interval){-a.high, -a.low};
  case EXPR_COMPLEMENT:
    return type_is_signed(type) ? (Interval){~a.high, ~a.low}
                                : (Interval){interval_of_type(type).high - a.high,
                                             interval_of_type(type).high - a.low};
  case EXPR_NOT: return truth_of(EXPR_EQ, a, zero);
  case EXPR_MUL: return product(a, b);
  case EXPR_DIV: return quotient(a, b);
  case EXPR_REM: return remainder_of(a, b);
  case EXPR_ADD: return (Interval){a.low + b.low, a.high + b.high};
  case EXPR_SUB: return (Interval){a.low - b.high, a.high - b.low};
  case EXPR_SHL: return product(a, (Interval){(Exact)1 << fewest, (Exact)1 << most});
  case EXPR_SHR:
    return (Interval){a.low >> (a.low < 0 ? fewest : most), a.high >> (a.high < 0 ? most : fewest)};
  case EXPR_BIT_AND:
  case EXPR_BIT_XOR:
  case EXPR_BIT_OR: return bitwise(kind, a, b);
  case EXPR_ABS:
    return (Interval){exact_max(0, exact_max(a.low, -a.high)), exact_max(a.high, -a.low)};
  case EXPR_MIN: return (Interval){exact_min(a.low, b.low), exact_min(a.high, b.high)};
  case EXPR_MAX: return (Interval){exact_max(a.low, b.low), exact_max(a.high, b.high)};
  case EXPR_POPCOUNT:
  case EXPR_CLZ:
  case EXPR_CTZ: return (Interval){0, b.low};
  case EXPR_SIGNED: return (Interval){-words / 2, words / 2 - 1};
  case EXPR_UNSIGNED: return (Interval){0, words - 1};
  case EXPR_CAST: return type == TYPE_BOOL ? truth_of(EXPR_NE, a, zero) : a;
  case EXPR_WITHIN: {
    const Exact last = exact_max(exact_min(a.high, b.high - 1), 0);
    return (Interval){exact_min(exact_max(a.low, 0), last), last};
  }
  default: return expr_compares(kind) ? truth_of(kind, a, b) : (Interval){0, 1};
  }
}

Interval interval_apply(ExprKind kind, IntType type, Interval a, Interval b) {
  const Interval all = interval_of_type(type);
  int64_t value = 0;
  if (a.low == a.high && b.low == b.high &&
      !operator_apply(kind, type, (int64_t)a.low, (int64_t)b.low, &value)) {
    const Exact exact = type == TYPE_U64 ? (Exact)(uint64_t)value : value;
    return (Interval){exact, exact};
  }
  const Interval range = interval_exact(kind, type, a, b);
  const Interval common = interval_common(range, all);
  const bool wraps = !type_is_signed(type) || type == TYPE_FORMULA || kind == EXPR_CAST;
  return interval_within(range, all) || (!wraps && common.low <= common.high) ? common : all;
}

static void exclude(Interval *range, Interval single) {
  if (single.low != single.high)
    return;
  range->low += range->low == single.low;
  range->high -= range->high == single.low;
}

bool interval_compare(ExprKind kind, bool holds, Interval *a, Interval *b) {
  if (kind == EXPR_EQ || kind == EXPR_NE) {
    if ((kind == EXPR_EQ) == holds) {
      *a = *b = interval_common(*a, *b);
    } else {
      exclude(a, *b);
      exclude(b, *a);
    }
  } else {
    const bool a_is_lower = (kind == EXPR_LT || kind == EXPR_LE) == holds;
    const Exact gap = (kind == EXPR_LT || kind == EXPR_GT) == holds;
    Interval *lower = a_is_lower ? a : b;
    Interval *upper = a_is_lower ? b : a;
    lower->high = exact_min(lower->high, upper->high - gap);
    upper->low = exact_max(upper->low, lower->low + gap);
  }
  return a->low <= a->high && b->low <= b->high;
}
