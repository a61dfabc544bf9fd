#include "problem/language/pitfalls.h"

// x ^ 1 and x ^ 7 are common as exclusive or, and rare as powers.
enum { LEAST_EXPONENT = 2, GREATEST_EXPONENT = 5 };

static bool shifts(ExprKind kind) {
  return kind == EXPR_SHL || kind == EXPR_SHR;
}

static bool is_truth(Written operand) {
  return expr_compares(operand.kind) || operand.kind == EXPR_NOT || operand.kind == EXPR_AND ||
         operand.kind == EXPR_OR;
}

static bool is_bare_comparison(Written operand) {
  return expr_compares(operand.kind) && !operand.parenthesized;
}

static bool is_decimal(Written operand, int64_t least, int64_t most) {
  return operand.decimal && operand.value >= least && operand.value <= most;
}

static bool looks_like_power(Written left, Written right) {
  return !shifts(left.kind) && !shifts(right.kind) &&
         (is_decimal(right, LEAST_EXPONENT, GREATEST_EXPONENT) || is_decimal(left, 2, 2) ||
          is_decimal(left, 10, 10));
}

static const char *comparison_pitfall(Written left, Written right) {
  if ((is_bare_comparison(left) && (!is_truth(right) || left.kind == EXPR_EQ)) ||
      (is_bare_comparison(right) && !is_truth(left)))
    return "comparisons do not chain: this one sees only the 0 or 1 that its neighbour gives; "
           "for a range, write 0 < x && x < 10";
  if (left.kind == EXPR_NOT && !left.parenthesized && !is_truth(right))
    return "! applies to the left side alone; to deny the comparison, write !(a == b)";
  return NULL;
}

const char *pitfall_find(ExprKind kind, Written left, Written right) {
  if (expr_compares(kind))
    return comparison_pitfall(left, right);
  if (kind == EXPR_BIT_XOR && looks_like_power(left, right))
    return "^ is exclusive or, not a power: write x * x for a square, 1 << n for a power of two, "
           "or the number in hex if exclusive or is meant";
  if ((kind == EXPR_BIT_AND || kind == EXPR_BIT_XOR || kind == EXPR_BIT_OR) &&
      (is_bare_comparison(left) || is_bare_comparison(right)) && is_truth(left) != is_truth(right))
    return "the comparison is done before this operator; write (x & 1) == 0 to compare its result";
  if (shifts(kind) && !right.parenthesized && (right.kind == EXPR_ADD || right.kind == EXPR_SUB))
    return "+ and - are done before a shift; write (1 << n) - 1 or 1 << (n - 1) to say which is "
           "meant";
  if ((kind == EXPR_OR || kind == EXPR_AND) && is_truth(left) && right.kind == EXPR_NUMBER &&
      is_decimal(right, 2, INT64_MAX))
    return "a number other than 0 is always true; write x == 1 || x == 2 to compare with both";
  if (kind == EXPR_DIV && left.kind == EXPR_NUMBER && right.kind == EXPR_NUMBER &&
      is_decimal(right, 2, INT64_MAX) && is_decimal(left, 1, right.value - 1))
    return "division drops the fraction, so this is 0; multiply first, as in x * 2 / 3";
  return NULL;
}
