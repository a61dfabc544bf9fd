// Reads terms as linear forms.
//
// Sums and products need only be right but for a multiple of 2 to the power of their width. A
// comparison or division needs the value itself, which is the form less that multiple, once the
// form's range shows which one it is.
#include "verify/linear/reading.h"

#include "base/alloc.h"

static Truth compare(Facts *facts, TermKind kind, Term a, Term b) {
  return decide_term(facts, term_exactly(facts->terms, kind, 1, a, b, 0));
}

static Truth compare_with(Facts *facts, TermKind kind, Term a, Exact value) {
  return compare(facts, kind, a,
                 term_constant(facts->terms, term_width(facts->terms, a), (int64_t)value));
}

// What is left when nothing else works. It is always right.
static LinearForm opaque(Facts *facts, Term term) {
  const TermNode node = term_node(facts->terms, term);
  return facts_atom(facts, &(Atom){.kind = ATOM_TERM, .term = term},
                    (FormRange){node.low, node.high}, NULL);
}

bool move_into_range(Facts *facts, LinearForm *form, Exact first, Exact words) {
  FormRange range = facts_quick_range(facts, form);
  if (range.low >= first && range.high < first + words)
    return true;
  range = facts_range(facts, form);
  const Exact laps = floor_divide(range.low - first, words);
  return laps == floor_divide(range.high - first, words) && form_shift(form, -laps * words);
}

// Asks whether a sum or difference has overflowed, upward and downward.
static void decide_overflow(Facts *facts, Term term) {
  Terms *terms = facts->terms;
  const TermNode node = term_node(terms, term);
  if ((node.kind != TERM_ADD && node.kind != TERM_SUB) || node.width > 32)
    return;
  const Term a = term_resize(terms, node.operands[0], node.width + 1U, true);
  const Term b = term_resize(terms, node.operands[1], node.width + 1U, true);
  const Term wide = term_exactly(terms, (TermKind)node.kind, node.width + 1U, a, b, 0);
  if (compare_with(facts, TERM_SLT, wide, -words_of(facts, term) / 2) == TRUTH_NO)
    compare_with(facts, TERM_SLT, wide, words_of(facts, term) / 2);
}

bool read_exactly(Facts *facts, Term term, bool is_signed, LinearForm *result) {
  const Exact words = words_of(facts, term);
  const Exact first = is_signed ? -words / 2 : 0;
  *result = read_term(facts, term);
  if (move_into_range(facts, result, first, words))
    return true;
  LinearForm other = *result;
  if (move_into_range(facts, &other, -words / 2 - first, words)) {
    const Truth negative = compare_with(facts, TERM_SLT, term, 0);
    if (negative != TRUTH_OPEN && form_shift(&other, !negative ? 0 : is_signed ? -words : words)) {
      *result = other;
      return true;
    }
  } else if (facts->may_split) {
    const FormRange range = facts_range(facts, result);
    if (range.high - range.low < 2 * words)
      decide_overflow(facts, term);
  }
  other = *result;
  const LinearForm modulus = form_constant((int64_t)words);
  if (words < INT64_MAX && form_shift(&other, -first) &&
      linear_remainder(facts, &other, &modulus, result) && form_shift(result, first))
    return true;
  *result = opaque(facts, term);
  return is_signed;
}

// Division rounds toward 0, so it is done on magnitudes.
static bool read_division(Facts *facts, TermNode node, LinearForm *result) {
  const bool is_signed = node.kind == TERM_SDIV || node.kind == TERM_SREM;
  const Term *operands = node.operands;
  LinearForm forms[2];
  Truth negative[2] = {TRUTH_NO, TRUTH_NO};
  if (compare_with(facts, TERM_EQ, operands[1], 0) != TRUTH_NO)
    return false;
  for (uint32_t i = 0; i < 2; i++) {
    if (is_signed)
      negative[i] = compare_with(facts, TERM_SLT, operands[i], 0);
    if (negative[i] == TRUTH_OPEN || !read_exactly(facts, operands[i], is_signed, &forms[i]))
      return false;
    if (negative[i])
      forms[i] = form_negated(&forms[i]);
  }
  if (!forms[1].count && forms[1].constant <= 0)
    return false; // only on a path that no input takes
  // Two programs may start Euclid's algorithm from either operand. Knowing the smaller aligns them.
  if (forms[1].count && !negative[0] && !negative[1])
    compare(facts, is_signed ? TERM_SLT : TERM_ULT, operands[0], operands[1]);
  const bool remainder = node.kind == TERM_SREM || node.kind == TERM_UREM;
  if (!(remainder ? linear_remainder : linear_quotient)(facts, &forms[0], &forms[1], result))
    return false;
  if (remainder ? negative[0] : negative[0] != negative[1])
    *result = form_negated(result);
  return true;
}

static bool read_shift(Facts *facts, TermNode node, LinearForm *result) {
  const Term count = node.operands[1];
  const Truth inside = compare_with(facts, TERM_ULT, count, node.width);
  LinearForm form = read_term(facts, count);
  int64_t by = inside == TRUTH_NO ? node.width
               : form.count       ? 0
                                  : (int64_t)((uint64_t)form.constant & width_mask(node.width));
  Truth found = inside == TRUTH_OPEN                ? TRUTH_OPEN
                : inside == TRUTH_NO || !form.count ? TRUTH_YES
                                                    : TRUTH_NO;
  while (found == TRUTH_NO && by < node.width &&
         (found = compare_with(facts, TERM_EQ, count, by)) == TRUTH_NO)
    by++;
  if (found != TRUTH_YES || by < 0 || by > 62)
    return false;
  const LinearForm power = form_constant(INT64_C(1) << by);
  if (node.kind != TERM_SHL)
    return read_exactly(facts, node.operands[0], node.kind == TERM_ASHR, &form) &&
           linear_quotient(facts, &form, &power, result);
  form = read_term(facts, node.operands[0]);
  return linear_product(facts, &form, &power, result);
}

// Adds what the operands show of the sign of an OR or XOR, and of whether it is 0.
static void bound_bitwise(Facts *facts, bool is_or, const LinearForm *forms,
                          const FormRange *ranges, const LinearForm *result) {
  Exact size = 1;
  for (uint32_t i = 0; i < 2; i++)
    while (size <= ranges[i].high || size < -ranges[i].low)
      size *= 2;
  const uint32_t negative = (ranges[0].high < 0 ? 1U : 0) + (ranges[1].high < 0);
  const uint32_t positive = (ranges[0].low >= 0 ? 1U : 0) + (ranges[1].low >= 0);
  const bool never_negative = positive == 2 || (!is_or && negative == 2);
  const bool always_negative = is_or ? negative > 0 : negative == 1 && positive == 1;
  facts_add_range(facts, result,
                  (FormRange){never_negative ? 0 : -size, always_negative ? -1 : size - 1});
  LinearForm difference = forms[0];
  if (is_or ? facts_exclude_zero(facts, &forms[0]) || facts_exclude_zero(facts, &forms[1])
            : form_add(&difference, &forms[1], -1) && facts_exclude_zero(facts, &difference))
    facts_add_nonzero(facts, *result);
}

// a | b is a + b - (a & b), and a ^ b takes the common bits away once more.
static bool read_bitwise(Facts *facts, TermNode node, LinearForm *result) {
  LinearForm forms[2];
  FormRange ranges[2];
  for (uint32_t i = 0; i < 2; i++) {
    read_exactly(facts, node.operands[i], true, &forms[i]);
    ranges[i] = facts_range(facts, &forms[i]);
    if (ranges[i].high - ranges[i].low == 1)
      compare_with(facts, TERM_EQ, node.operands[i], ranges[i].low);
  }
  LinearForm common;
  if (!linear_and(facts, &forms[0], &forms[1], &common))
    return false;
  *result = node.kind == TERM_AND ? common : forms[0];
  if (node.kind == TERM_AND)
    return true;
  if (!form_add(result, &forms[1], 1) || !form_add(result, &common, node.kind == TERM_OR ? -1 : -2))
    return false;
  if (!facts_is_linear(facts, result))
    bound_bitwise(facts, node.kind == TERM_OR, forms, ranges, result);
  return true;
}

static LinearForm read_variable(Facts *facts, Term term) {
  const TermNode node = term_node(facts->terms, term);
  if (node.value >= MOST_ATOMS) {
    facts_set(facts, &facts->overflowed, true);
    return form_constant(0);
  }
  int64_t *known = &facts->atom_of_variable[node.value];
  if (!*known) {
    facts_atom(facts, &(Atom){.kind = ATOM_VARIABLE, .term = term},
               (FormRange){node.low, node.high}, NULL);
    facts_set(facts, known, (int64_t)facts->atoms.count);
  }
  LinearForm form = form_atom((uint32_t)*known - 1);
  facts_resolve(facts, &form);
  return form;
}

static bool read_operation(Facts *facts, TermNode node, LinearForm *result) {
  const Term *operands = node.operands;
  if (node.kind != TERM_ITE && term_width(facts->terms, operands[0]) <= 1)
    return false;
  switch ((TermKind)node.kind) {
  case TERM_NOT: {
    const LinearForm a = read_term(facts, operands[0]);
    *result = form_negated(&a);
    return form_shift(result, -1);
  }
  case TERM_ZERO_EXTEND:
  case TERM_SIGN_EXTEND:
    return read_exactly(facts, operands[0], node.kind == TERM_SIGN_EXTEND, result);
  case TERM_TRUNCATE: *result = read_term(facts, operands[0]); return true;
  case TERM_ADD:
  case TERM_SUB:
  case TERM_MUL: {
    const LinearForm a = *result = read_term(facts, operands[0]);
    const LinearForm b = read_term(facts, operands[1]);
    return node.kind == TERM_MUL ? linear_product(facts, &a, &b, result)
                                 : form_add(result, &b, node.kind == TERM_ADD ? 1 : -1);
  }
  case TERM_AND:
  case TERM_OR:
  case TERM_XOR: return read_bitwise(facts, node, result);
  case TERM_SHL:
  case TERM_LSHR:
  case TERM_ASHR: return read_shift(facts, node, result);
  case TERM_UDIV:
  case TERM_UREM:
  case TERM_SDIV:
  case TERM_SREM: return read_division(facts, node, result);
  case TERM_ITE: {
    const Truth first = decide_term(facts, operands[0]);
    if (first != TRUTH_OPEN)
      *result = read_term(facts, operands[first ? 1 : 2]);
    return first != TRUTH_OPEN;
  }
  default: return false;
  }
}

TermReading *reading_of(Facts *facts, Term term) {
  if (term >= facts->reading_capacity) {
    const size_t old = facts->reading_capacity;
    facts->reading_capacity = 2 * (size_t)term + 64;
    facts->readings = alloc_resize(facts->readings, facts->reading_capacity, sizeof(TermReading));
    for (size_t i = old; i < facts->reading_capacity; i++)
      facts->readings[i].stamp = 0;
  }
  return &facts->readings[term];
}

void remember_reading(Facts *facts, Term term, const LinearForm *form, uint64_t stamp) {
  TermReading *reading = reading_of(facts, term);
  if (reading->stamp)
    LIST_PUSH(&facts->old_readings, *reading);
  LIST_PUSH(&facts->read, 2 * term + (reading->stamp != 0));
  *reading = (TermReading){stamp, *form};
}

// What was learned of a term under its old reading must hold for the new one too.
static void link_readings(Facts *facts, Term term, LinearForm *form) {
  LinearForm difference = facts->readings[term].form;
  if (!form_add(&difference, form, -1))
    return;
  facts_resolve(facts, &difference);
  const FormRange range = facts_quick_range(facts, &difference);
  if (range.low > -words_of(facts, term) && range.high < words_of(facts, term))
    facts_add_zero(facts, difference);
  facts_resolve(facts, form);
}

LinearForm read_term(Facts *facts, Term term) {
  const TermNode node = term_node(facts->terms, term);
  facts->work++;
  if (node.kind == TERM_CONSTANT && node.low != INT64_MIN)
    return form_constant(node.low);
  if (node.kind == TERM_VARIABLE)
    return read_variable(facts, term);
  const uint64_t stamp = reading_of(facts, term)->stamp;
  const bool too_deep = facts->depth > DEEPEST_READING;
  LinearForm form;
  if (stamp == FINAL_READING || stamp == (uint64_t)facts->epoch || stamp == facts->call ||
      (stamp && too_deep)) {
    facts->wishes += stamp == facts->call;
    form = facts->readings[term].form;
    facts_resolve(facts, &form);
    return form;
  }
  const uint64_t wishes = facts->wishes;
  facts->depth++;
  if (too_deep || !read_operation(facts, node, &form))
    form = opaque(facts, term);
  facts->depth--;
  facts->work += 2;
  linear_modulo(facts, &form, words_of(facts, term));
  if (stamp)
    link_readings(facts, term, &form);
  remember_reading(facts, term, &form,
                   facts_is_linear(facts, &form) ? FINAL_READING
                   : wishes != facts->wishes     ? facts->call
                                                 : (uint64_t)facts->epoch);
  return form;
}
