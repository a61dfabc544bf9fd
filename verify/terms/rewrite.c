// Local simplification of terms. Above all it turns tests of flags back into the comparisons that
// they stand for, which the solver finds far easier than the arithmetic.
#include "verify/terms/term.h"

static const Term NO_RULE = UINT32_MAX;
enum { SIGN_DEPTH = 4 };

static bool is_value(const Terms *terms, Term term, int64_t value) {
  const TermNode node = term_node(terms, term);
  return node.kind == TERM_CONSTANT && node.value == ((uint64_t)value & width_mask(node.width));
}

static bool is_sign_bit(const Terms *terms, Term term) {
  const uint32_t width = term_width(terms, term);
  return width > 1 && is_value(terms, term, (int64_t)(UINT64_C(1) << (width - 1)));
}

static bool has_constant(const Terms *terms, TermNode node, TermKind kind) {
  return node.kind == kind && term_is_constant(terms, node.operands[1]);
}

static bool same_offset(const Terms *terms, TermNode x, TermNode y) {
  return has_constant(terms, x, TERM_ADD) && y.kind == TERM_ADD && x.operands[1] == y.operands[1];
}

static bool chooses_constants(const Terms *terms, TermNode node) {
  return has_constant(terms, node, TERM_ITE) && term_is_constant(terms, node.operands[2]);
}

static bool complementary(const Terms *terms, Term a, Term b) {
  const TermNode later = term_node(terms, a > b ? a : b);
  return later.kind == TERM_NOT && later.operands[0] == (a > b ? b : a);
}

// If `whole` is `part` combined with another term by `kind`, that other term.
static Term without(const Terms *terms, TermKind kind, Term whole, Term part) {
  const TermNode node = term_node(terms, whole);
  if (node.kind != kind)
    return NO_RULE;
  return node.operands[0] == part   ? node.operands[1]
         : node.operands[1] == part ? node.operands[0]
                                    : NO_RULE;
}

static Term rewrite_add(Terms *terms, Term a, Term b) {
  const TermNode x = term_node(terms, a);
  const TermNode y = term_node(terms, b);
  if (is_value(terms, b, 0))
    return a;
  if (y.kind == TERM_CONSTANT && has_constant(terms, x, TERM_ADD))
    return term_binary(terms, TERM_ADD, x.operands[0],
                       term_binary(terms, TERM_ADD, x.operands[1], b));
  // As arithmetic, a complement can cancel in the solver's sums.
  if (x.kind == TERM_NOT)
    return term_with(terms, TERM_ADD, term_binary(terms, TERM_SUB, b, x.operands[0]), -1);
  if (y.kind == TERM_NOT)
    return rewrite_add(terms, b, a);
  if (x.kind == TERM_SUB && x.operands[1] == b)
    return x.operands[0];
  return y.kind == TERM_SUB && y.operands[1] == a ? y.operands[0] : NO_RULE;
}

static Term rewrite_sub(Terms *terms, Term a, Term b) {
  const TermNode x = term_node(terms, a);
  const TermNode y = term_node(terms, b);
  if (a == b)
    return term_constant(terms, x.width, 0);
  if (y.kind == TERM_CONSTANT)
    return term_with(terms, TERM_ADD, a, (int64_t)-y.value);
  if (y.kind == TERM_NOT)
    return term_with(terms, TERM_ADD, term_binary(terms, TERM_ADD, a, y.operands[0]), 1);
  if (x.kind == TERM_NOT)
    return term_not(terms, term_binary(terms, TERM_ADD, x.operands[0], b));
  if (same_offset(terms, x, y))
    return term_binary(terms, TERM_SUB, x.operands[0], y.operands[0]);
  if (y.kind == TERM_SUB && y.operands[0] == a)
    return y.operands[1];
  return without(terms, TERM_ADD, a, b);
}

static Term rewrite_and_or(Terms *terms, Term a, Term b, int64_t absorbing) {
  if (a == b || is_value(terms, b, ~absorbing))
    return a;
  if (is_value(terms, b, absorbing) || complementary(terms, a, b))
    return term_constant(terms, term_width(terms, a), absorbing);
  return NO_RULE;
}

static Term rewrite_xor(Terms *terms, Term a, Term b) {
  if (a == b)
    return term_constant(terms, term_width(terms, a), 0);
  if (is_value(terms, b, 0))
    return a;
  if (is_value(terms, b, -1))
    return term_not(terms, a);
  if (is_sign_bit(terms, b))
    return term_binary(terms, TERM_ADD, a, b);
  const Term rest = without(terms, TERM_XOR, a, b);
  return rest != NO_RULE ? rest : without(terms, TERM_XOR, b, a);
}

static uint32_t rank_of(const Terms *terms, TermNode node) {
  return node.kind == TERM_VARIABLE && node.value < terms->ranked ? terms->ranks[node.value] : 0;
}

static Term rewrite_equal(Terms *terms, Term a, Term b) {
  const TermNode x = term_node(terms, a);
  const TermNode y = term_node(terms, b);
  if (a == b)
    return TERM_TRUE;
  if (rank_of(terms, x) && rank_of(terms, y))
    return rank_of(terms, x) == rank_of(terms, y) ? TERM_TRUE : TERM_FALSE;
  if (x.width == 1)
    return term_not(terms, term_binary(terms, TERM_XOR, a, b));
  if (x.high < y.low || y.high < x.low)
    return TERM_FALSE;
  if (is_value(terms, b, 0) && (x.kind == TERM_SUB || x.kind == TERM_XOR))
    return term_binary(terms, TERM_EQ, x.operands[0], x.operands[1]);
  if (y.kind == TERM_CONSTANT && has_constant(terms, x, TERM_ADD))
    return term_binary(terms, TERM_EQ, x.operands[0],
                       term_binary(terms, TERM_SUB, b, x.operands[1]));
  return same_offset(terms, x, y) ? term_binary(terms, TERM_EQ, x.operands[0], y.operands[0])
                                  : NO_RULE;
}

// The sign of bitwise logic is the same logic on signs, which is how programs compare safely.
static Term sign_of(Terms *terms, Term a, uint32_t depth) {
  const TermNode x = term_node(terms, a);
  if (x.low >= 0 || x.high < 0)
    return x.high < 0 ? TERM_TRUE : TERM_FALSE;
  if (x.kind == TERM_SUB && !x.wraps && !is_value(terms, x.operands[1], 0))
    return term_binary(terms, TERM_SLT, x.operands[0], x.operands[1]);
  if (depth > 0 && x.kind == TERM_NOT)
    return term_not(terms, sign_of(terms, x.operands[0], depth - 1));
  if (depth > 0 && x.kind >= TERM_AND && x.kind <= TERM_XOR) {
    const Term first = sign_of(terms, x.operands[0], depth - 1);
    return term_binary(terms, x.kind, first, sign_of(terms, x.operands[1], depth - 1));
  }
  return term_exactly(terms, TERM_SLT, 1, a, term_constant(terms, x.width, 0), 0);
}

static Term by_sign(Terms *terms, Term a, Term when_negative) {
  const Term sign = term_with(terms, TERM_SLT, a, 0);
  return term_ite(terms, sign, when_negative, term_constant(terms, term_width(terms, a), 0));
}

static Term rewrite_less(Terms *terms, Term a, Term b) {
  const TermNode x = term_node(terms, a);
  const TermNode y = term_node(terms, b);
  if (rank_of(terms, x) && rank_of(terms, y))
    return rank_of(terms, x) < rank_of(terms, y) ? TERM_TRUE : TERM_FALSE;
  if (a == b || x.low >= y.high)
    return TERM_FALSE;
  if (x.high < y.low)
    return TERM_TRUE;
  return is_value(terms, b, 0) ? sign_of(terms, a, SIGN_DEPTH) : NO_RULE;
}

static Term rewrite_below(Terms *terms, Term a, Term b) {
  const TermNode x = term_node(terms, a);
  const TermNode y = term_node(terms, b);
  if (a == b || is_value(terms, b, 0) || is_value(terms, a, -1) || (x.high < 0 && y.low >= 0))
    return TERM_FALSE;
  if (x.low >= 0 && y.high < 0)
    return TERM_TRUE;
  if (same_offset(terms, x, y) && is_sign_bit(terms, x.operands[1]))
    return term_binary(terms, TERM_SLT, x.operands[0], y.operands[0]);
  if ((x.low >= 0 && y.low >= 0) || (x.high < 0 && y.high < 0))
    return term_binary(terms, TERM_SLT, a, b);
  return NO_RULE;
}

static Term rewrite(Terms *terms, TermKind kind, Term a, Term b) {
  switch (kind) {
  case TERM_ADD: return rewrite_add(terms, a, b);
  case TERM_SUB: return rewrite_sub(terms, a, b);
  case TERM_MUL: return is_value(terms, b, 1) ? a : NO_RULE;
  case TERM_AND:
    return is_sign_bit(terms, b) ? by_sign(terms, a, b) : rewrite_and_or(terms, a, b, 0);
  case TERM_OR: return rewrite_and_or(terms, a, b, -1);
  case TERM_XOR: return rewrite_xor(terms, a, b);
  case TERM_EQ: return rewrite_equal(terms, a, b);
  case TERM_SLT: return rewrite_less(terms, a, b);
  case TERM_ULT: return rewrite_below(terms, a, b);
  case TERM_LSHR:
    if (is_value(terms, b, term_width(terms, a) - 1))
      return by_sign(terms, a, term_constant(terms, term_width(terms, a), 1));
    return is_value(terms, b, 0) ? a : NO_RULE;
  case TERM_SHL:
  case TERM_ASHR: return is_value(terms, b, 0) ? a : NO_RULE;
  default: return NO_RULE;
  }
}

Term term_binary(Terms *terms, TermKind kind, Term a, Term b) {
  const TermNode x = term_node(terms, a);
  const TermNode y = term_node(terms, b);
  const uint32_t width = kind == TERM_EQ || kind == TERM_ULT || kind == TERM_SLT ? 1 : x.width;
  if (x.kind == TERM_CONSTANT && y.kind == TERM_CONSTANT)
    return term_constant(terms, width,
                         (int64_t)term_apply(kind, width, x.width, x.value, y.value, 0));
  // A constant goes second, and otherwise the earlier term first.
  if (kind <= TERM_EQ && y.kind != TERM_CONSTANT && (x.kind == TERM_CONSTANT || a > b))
    return term_binary(terms, kind, b, a);
  if (chooses_constants(terms, x) &&
      (y.kind == TERM_CONSTANT ||
       (kind >= TERM_AND && kind <= TERM_XOR && chooses_constants(terms, y)))) {
    const Term yes = term_binary(terms, kind, x.operands[1], b);
    return term_ite(terms, x.operands[0], yes, term_binary(terms, kind, x.operands[2], b));
  }
  const Term simpler = rewrite(terms, kind, a, b);
  return simpler != NO_RULE ? simpler : term_exactly(terms, kind, width, a, b, 0);
}

Term term_not(Terms *terms, Term a) {
  const TermNode x = term_node(terms, a);
  if (x.kind == TERM_CONSTANT)
    return term_constant(terms, x.width, (int64_t)~x.value);
  if (x.kind == TERM_ADD || x.kind == TERM_SUB)
    return term_binary(terms, TERM_SUB, term_constant(terms, x.width, -1), a);
  return x.kind == TERM_NOT ? x.operands[0] : term_exactly(terms, TERM_NOT, x.width, a, 0, 0);
}

static Term branch_of(const Terms *terms, Term term, Term condition, uint32_t side) {
  const TermNode node = term_node(terms, term);
  return node.kind == TERM_ITE && node.operands[0] == condition ? node.operands[side] : term;
}

Term term_ite(Terms *terms, Term condition, Term yes, Term no) {
  const TermNode test = term_node(terms, condition);
  if (test.kind == TERM_NOT)
    return term_ite(terms, test.operands[0], no, yes);
  yes = branch_of(terms, yes, condition, 1);
  no = branch_of(terms, no, condition, 2);
  if (condition == TERM_TRUE || yes == no)
    return yes;
  if (condition == TERM_FALSE)
    return no;
  if (yes == TERM_TRUE)
    return term_or(terms, condition, no);
  if (yes == TERM_FALSE)
    return term_and(terms, term_not(terms, condition), no);
  if (no == TERM_TRUE)
    return term_or(terms, term_not(terms, condition), yes);
  if (no == TERM_FALSE)
    return term_and(terms, condition, yes);
  return term_exactly(terms, TERM_ITE, term_width(terms, yes), condition, yes, no);
}

Term term_resize(Terms *terms, Term a, uint32_t width, bool is_signed) {
  const TermNode x = term_node(terms, a);
  if (width == x.width)
    return a;
  if (x.kind == TERM_CONSTANT)
    return term_constant(terms, width, is_signed ? x.low : (int64_t)x.value);
  if (chooses_constants(terms, x)) {
    const Term yes = term_resize(terms, x.operands[1], width, is_signed);
    return term_ite(terms, x.operands[0], yes, term_resize(terms, x.operands[2], width, is_signed));
  }
  if (width < x.width && x.kind >= TERM_ZERO_EXTEND && x.kind <= TERM_TRUNCATE)
    return term_resize(terms, x.operands[0], width, x.kind == TERM_SIGN_EXTEND);
  const TermKind extend = is_signed && x.low < 0 ? TERM_SIGN_EXTEND : TERM_ZERO_EXTEND;
  return term_exactly(terms, width < x.width ? TERM_TRUNCATE : extend, width, a, 0, 0);
}
