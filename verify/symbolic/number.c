#include "verify/symbolic/number.h"

static uint32_t width_for(Interval range, uint32_t bits) {
  const uint32_t width = interval_width(range);
  return width > bits ? width : bits;
}

static uint32_t word_bits(const Terms *terms, TermNumber a) {
  return term_width(terms, a.word);
}

static Term at_width(Terms *terms, TermNumber a, uint32_t width) {
  return width == word_bits(terms, a) ? a.word : term_resize(terms, a.term, width, a.range.low < 0);
}

TermNumber number_of_value(Terms *terms, uint32_t bits, Exact value) {
  const Interval range = {value, value};
  const Term term = term_constant(terms, width_for(range, bits), (int64_t)value);
  return (TermNumber){range, term, term_constant(terms, bits, (int64_t)value)};
}

static TermNumber constant_like(Terms *terms, TermNumber like, Exact value) {
  return number_of_value(terms, word_bits(terms, like), value);
}

// A term may turn out to be constant where its range does not show it.
static TermNumber make(Terms *terms, Interval range, Term term, Term word) {
  const TermNode node = term_node(terms, term);
  const Exact value = range.low == range.high ? range.low
                      : range.low < 0         ? (Exact)node.low
                                              : (Exact)node.value;
  if (range.low == range.high || node.kind == TERM_CONSTANT)
    return number_of_value(terms, term_width(terms, word),
                           exact_max(range.low, exact_min(value, range.high)));
  return (TermNumber){range, term, word};
}

TermNumber number_of_term(Terms *terms, uint32_t bits, Term term, Interval range) {
  const Term word = term_resize(terms, term, bits, range.low < 0);
  return make(terms, range, term_resize(terms, term, width_for(range, bits), range.low < 0), word);
}

// A value of TYPE_U64 may come as its bits, so two of them can span more than 64.
TermNumber number_choose(Terms *terms, Term condition, TermNumber yes, TermNumber no) {
  if (term_is_constant(terms, condition))
    return condition == TERM_TRUE ? yes : no;
  Interval range = interval_hull(yes.range, no.range);
  range = interval_width(range) > 64 ? interval_of_type(TYPE_I64) : range;
  const uint32_t width = width_for(range, word_bits(terms, yes));
  const Term word = term_ite(terms, condition, yes.word, no.word);
  const Term first = at_width(terms, yes, width);
  return make(terms, range, term_ite(terms, condition, first, at_width(terms, no, width)), word);
}

TermNumber number_as(Terms *terms, IntType type, TermNumber a) {
  if (type != TYPE_U64 || a.range.low >= 0)
    return a;
  return (TermNumber){interval_as(type, a.range), at_width(terms, a, 64), a.word};
}

Term number_compare(Terms *terms, ExprKind kind, TermNumber a, TermNumber b) {
  const Interval truth = interval_exact(kind, TYPE_I64, a.range, b.range);
  if (truth.low == truth.high)
    return truth.low ? TERM_TRUE : TERM_FALSE;
  const Interval both = interval_hull(a.range, b.range);
  const uint32_t width = width_for(both, word_bits(terms, a));
  const Term x = at_width(terms, a, width);
  const Term y = at_width(terms, b, width);
  // Where both fit, signed order is what programs and the other terms use.
  const TermKind less = both.low < 0 || interval_width(both) < width ? TERM_SLT : TERM_ULT;
  const Term holds = kind == EXPR_EQ || kind == EXPR_NE   ? term_binary(terms, TERM_EQ, x, y)
                     : kind == EXPR_LT || kind == EXPR_GE ? term_binary(terms, less, x, y)
                                                          : term_binary(terms, less, y, x);
  return kind == EXPR_EQ || kind == EXPR_LT || kind == EXPR_GT ? holds : term_not(terms, holds);
}

Term number_nonzero(Terms *terms, TermNumber a) {
  return number_compare(terms, EXPR_NE, a, constant_like(terms, a, 0));
}

Term number_outside(Terms *terms, TermNumber a, Interval range) {
  const Term below = number_compare(terms, EXPR_LT, a, constant_like(terms, a, range.low));
  return term_or(terms, below,
                 number_compare(terms, EXPR_GT, a, constant_like(terms, a, range.high)));
}

static TermNumber of_truth(Terms *terms, TermNumber like, Term truth) {
  const Term word = term_from_truth(terms, truth, word_bits(terms, like));
  return make(terms, (Interval){0, 1}, word, word);
}

// The operators whose low bits follow from the low bits of their operands.
static Term modular(Terms *terms, ExprKind kind, TermNumber a, TermNumber b, uint32_t width) {
  static const TermKind kinds[] = {
      [EXPR_MUL] = TERM_MUL,  [EXPR_ADD] = TERM_ADD,     [EXPR_SUB] = TERM_SUB,
      [EXPR_SHL] = TERM_SHL,  [EXPR_BIT_AND] = TERM_AND, [EXPR_BIT_XOR] = TERM_XOR,
      [EXPR_BIT_OR] = TERM_OR};
  const Term x = at_width(terms, a, width);
  if (kind == EXPR_COMPLEMENT)
    return term_not(terms, x);
  if (kind == EXPR_NEGATE)
    return term_binary(terms, TERM_SUB, term_constant(terms, width, 0), x);
  return term_binary(terms, kinds[kind], x, at_width(terms, b, width));
}

// No wider term can hold the exact result here, so the operation is undone instead.
static Term overflows_64_bits(Terms *terms, ExprKind kind, TermNumber a, TermNumber b) {
  const Term result = modular(terms, kind, a, b, 64);
  const Term x = at_width(terms, a, 64);
  const Term y = at_width(terms, b, 64);
  const Term lowest = term_constant(terms, 64, INT64_MIN);
  const Term negative = term_with(terms, TERM_SLT, y, 0);
  switch (kind) {
  case EXPR_ADD: return term_differ(terms, negative, term_binary(terms, TERM_SLT, result, x));
  case EXPR_SUB: return term_differ(terms, negative, term_binary(terms, TERM_SLT, x, result));
  case EXPR_SHL:
    return term_or(terms, term_with(terms, TERM_SLT, result, 0),
                   term_differ(terms, term_binary(terms, TERM_LSHR, result, y), x));
  case EXPR_MUL: {
    const Term lost = term_differ(terms, term_binary(terms, TERM_SDIV, result, x), y);
    const Term both_ends =
        term_and(terms, term_with(terms, TERM_EQ, x, -1), term_binary(terms, TERM_EQ, y, lowest));
    return term_or(terms, term_and(terms, term_nonzero(terms, x), lost), both_ends);
  }
  default: return term_binary(terms, TERM_EQ, x, lowest);
  }
}

static Term overflows(Terms *terms, ExprKind kind, IntType type, TermNumber a, TermNumber b) {
  const Interval exact = interval_exact(kind, type, a.range, b.range);
  const Interval all = interval_of_type(type);
  if (!type_is_signed(type) || type == TYPE_FORMULA || interval_within(exact, all))
    return TERM_FALSE;
  if (interval_width(interval_hull(exact, all)) > 64)
    return overflows_64_bits(terms, kind, a, b);
  const Term wide = modular(terms, kind, a, b, width_for(exact, word_bits(terms, a)));
  return number_outside(terms, number_of_term(terms, word_bits(terms, a), wide, exact), all);
}

// Done at a width that holds both operands and the result.
static TermNumber divide_or_shift(Terms *terms, ExprKind kind, TermNumber a, TermNumber b,
                                  Interval range) {
  const Interval operands = kind == EXPR_SHR ? a.range : interval_hull(a.range, b.range);
  const uint32_t width = width_for(interval_hull(operands, range), word_bits(terms, a));
  const bool is_signed = operands.low < 0;
  const TermKind operation = kind == EXPR_SHR   ? (is_signed ? TERM_ASHR : TERM_LSHR)
                             : kind == EXPR_DIV ? (is_signed ? TERM_SDIV : TERM_UDIV)
                                                : (is_signed ? TERM_SREM : TERM_UREM);
  const Term x = at_width(terms, a, width);
  return number_of_term(terms, word_bits(terms, a),
                        term_binary(terms, operation, x, at_width(terms, b, width)), range);
}

static Term count_ones(Terms *terms, Term word) {
  static const int64_t fields[] = {0x55555555, 0x33333333, 0x0f0f0f0f, 0x00ff00ff, 0x0000ffff};
  for (uint32_t i = 0; 1U << i < term_width(terms, word); i++) {
    const Term low = term_with(terms, TERM_AND, word, fields[i]);
    const Term high = term_with(terms, TERM_LSHR, word, INT64_C(1) << i);
    word = term_binary(terms, TERM_ADD, low, term_with(terms, TERM_AND, high, fields[i]));
  }
  return word;
}

static Term on_bits(Terms *terms, ExprKind kind, Term word) {
  if (kind == EXPR_CLZ) {
    for (uint32_t by = 1; by < term_width(terms, word); by *= 2)
      word = term_or(terms, word, term_with(terms, TERM_LSHR, word, by));
    word = term_not(terms, word);
  } else if (kind == EXPR_CTZ) {
    const Term below = term_with(terms, TERM_ADD, word, -1);
    word = term_and(terms, term_not(terms, word), below);
  }
  return kind <= EXPR_CTZ ? count_ones(terms, word) : word;
}

static TermNumber cast(Terms *terms, IntType type, TermNumber a) {
  const uint32_t bits = word_bits(terms, a);
  const Interval all = interval_of_type(type);
  if (interval_within(a.range, all))
    return a;
  if (type == TYPE_BOOL)
    return of_truth(terms, a, number_nonzero(terms, a));
  if (type_bits(type) >= bits)
    return make(terms, all, at_width(terms, a, type_bits(type)), a.word);
  return number_of_term(terms, bits, term_resize(terms, a.word, type_bits(type), false), all);
}

static Term find_flaw(Terms *terms, ExprKind kind, IntType type, TermNumber a, TermNumber b) {
  const TermNumber zero = constant_like(terms, a, 0);
  const bool must_fit = type_is_signed(type) && type != TYPE_FORMULA;
  Term flawed = TERM_FALSE;
  if (kind == EXPR_WITHIN) {
    flawed = number_compare(terms, EXPR_LT, a, zero);
    return term_or(terms, flawed, number_compare(terms, EXPR_GE, a, b));
  }
  if (kind == EXPR_DIV || kind == EXPR_REM) {
    const Term by_minus_one = number_compare(terms, EXPR_EQ, b, constant_like(terms, a, -1));
    if (must_fit)
      flawed = term_and(terms, by_minus_one, overflows(terms, EXPR_NEGATE, type, a, zero));
    return term_or(terms, flawed, number_compare(terms, EXPR_EQ, b, zero));
  }
  if (kind == EXPR_SHL || kind == EXPR_SHR)
    flawed = number_outside(terms, b, (Interval){0, type_bits(type) - 1});
  if (kind == EXPR_SHL && must_fit)
    flawed = term_or(terms, flawed, number_compare(terms, EXPR_LT, a, zero));
  if (kind == EXPR_NEGATE || kind == EXPR_ABS || kind == EXPR_ADD || kind == EXPR_SUB ||
      kind == EXPR_MUL || kind == EXPR_SHL)
    flawed =
        term_or(terms, flawed, overflows(terms, kind == EXPR_ABS ? EXPR_NEGATE : kind, type, a, b));
  return flawed;
}

TermNumber number_apply(Terms *terms, ExprKind kind, IntType type, TermNumber a, TermNumber b,
                        Term *flawed) {
  const uint32_t bits = word_bits(terms, a);
  a = operand_has_type(kind, 0) ? number_as(terms, type, a) : a;
  b = operand_has_type(kind, 1) ? number_as(terms, type, b) : b;
  if (number_is_constant(a) && number_is_constant(b)) {
    int64_t value = 0;
    *flawed = operator_apply(kind, type, (int64_t)a.range.low, (int64_t)b.range.low, &value)
                  ? TERM_TRUE
                  : TERM_FALSE;
    return number_of_value(terms, bits, type == TYPE_U64 ? (Exact)(uint64_t)value : value);
  }
  const Interval range = interval_apply(kind, type, a.range, b.range);
  *flawed = find_flaw(terms, kind, type, a, b);
  if (expr_compares(kind))
    return of_truth(terms, a, number_compare(terms, kind, a, b));
  if (expr_cuts_operand(kind))
    return number_of_term(terms, bits,
                          on_bits(terms, kind, at_width(terms, a, (uint32_t)b.range.low)), range);
  switch (kind) {
  case EXPR_NOT: return of_truth(terms, a, term_not(terms, number_nonzero(terms, a)));
  case EXPR_AND:
  case EXPR_OR: {
    const Term first = number_nonzero(terms, a);
    return of_truth(
        terms, a,
        term_binary(terms, kind == EXPR_AND ? TERM_AND : TERM_OR, first, number_nonzero(terms, b)));
  }
  case EXPR_DIV:
  case EXPR_REM:
  case EXPR_SHR: return divide_or_shift(terms, kind, a, b, range);
  case EXPR_CAST: return cast(terms, type, a);
  case EXPR_WITHIN: return make(terms, range, at_width(terms, a, width_for(range, bits)), a.word);
  case EXPR_ABS:
  case EXPR_MIN:
  case EXPR_MAX: {
    Term ignored = TERM_FALSE;
    const Term less =
        number_compare(terms, EXPR_LT, a, kind == EXPR_ABS ? constant_like(terms, a, 0) : b);
    const TermNumber other = kind == EXPR_ABS ? number_apply(terms, EXPR_NEGATE, type, a,
                                                             constant_like(terms, a, 0), &ignored)
                                              : b;
    const TermNumber chosen = kind == EXPR_MIN ? number_choose(terms, less, a, other)
                                               : number_choose(terms, less, other, a);
    return make(terms, range, at_width(terms, chosen, width_for(range, bits)), chosen.word);
  }
  default: {
    const Term word = modular(terms, kind, a, b, bits);
    return make(terms, range, modular(terms, kind, a, b, width_for(range, bits)), word);
  }
  }
}
