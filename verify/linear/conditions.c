// Decides and assumes conditions, by reading each comparison as a fact about one form.
#include "verify/linear/reading.h"

static bool is_comparison(const Facts *facts, TermNode node) {
  return (node.kind == TERM_EQ || node.kind == TERM_SLT || node.kind == TERM_ULT) &&
         term_width(facts->terms, node.operands[0]) > 1;
}

static bool read_equation(Facts *facts, TermNode node, LinearForm *form) {
  const Exact words = words_of(facts, node.operands[0]);
  *form = read_term(facts, node.operands[0]);
  const LinearForm b = read_term(facts, node.operands[1]);
  if (!form_add(form, &b, -1))
    return false;
  linear_modulo(facts, form, words);
  FormRange range = facts_quick_range(facts, form);
  if (range.low > -words && range.high < words)
    return true;
  range = facts_range(facts, form);
  const Exact laps = floor_divide(range.high, words);
  if ((laps - 1) * words < range.low)
    return form_shift(form, -laps * words);
  const LinearForm difference = form->count && form->factors[0] < 0 ? form_negated(form) : *form;
  const LinearForm modulus = form_constant((int64_t)words);
  return words < INT64_MAX && linear_remainder(facts, &difference, &modulus, form);
}

// Gives the form that is 0 where an equation holds, or at most 0 where an inequality does.
static bool read_comparison(Facts *facts, TermNode node, LinearForm *form) {
  if (node.kind == TERM_EQ)
    return read_equation(facts, node, form);
  const TermNode right = term_node(facts->terms, node.operands[1]);
  // Reading a value exactly may ask for its sign, so that must not need the exact value.
  if (node.kind == TERM_SLT && right.kind == TERM_CONSTANT && right.value == 0) {
    const Exact words = words_of(facts, node.operands[0]);
    LinearForm value = *form = read_term(facts, node.operands[0]);
    if (move_into_range(facts, form, -words / 2, words))
      return form_shift(form, 1);
    if (move_into_range(facts, &value, 0, words)) {
      *form = form_negated(&value);
      return form_shift(form, words / 2);
    }
  }
  LinearForm b;
  return read_exactly(facts, node.operands[0], node.kind == TERM_SLT, form) &&
         read_exactly(facts, node.operands[1], node.kind == TERM_SLT, &b) &&
         form_add(form, &b, -1) && form_shift(form, 1);
}

static Truth decide_comparison(Facts *facts, TermNode node) {
  LinearForm form;
  if (!read_comparison(facts, node, &form))
    return TRUTH_OPEN;
  facts_resolve(facts, &form);
  if (node.kind != TERM_EQ)
    return facts_at_most_zero(facts, &form);
  if (!form.count)
    return form.constant ? TRUTH_NO : TRUTH_YES;
  if (facts_exclude_zero(facts, &form))
    return TRUTH_NO;
  const FormRange range = facts_range(facts, &form);
  return range.low >= 0 && range.high <= 0 ? TRUTH_YES : TRUTH_OPEN;
}

static Truth decide_logic(Facts *facts, TermNode node) {
  const Truth a = decide_term(facts, node.operands[0]);
  if (node.kind == TERM_NOT)
    return a == TRUTH_OPEN ? a : (Truth)!a;
  if (node.kind == TERM_ITE)
    return a == TRUTH_OPEN ? a : decide_term(facts, node.operands[a ? 1 : 2]);
  const Truth absorbing = node.kind == TERM_AND ? TRUTH_NO : TRUTH_YES;
  const bool absorbs = node.kind == TERM_AND || node.kind == TERM_OR;
  if (absorbs && a == absorbing)
    return a;
  const Truth b = decide_term(facts, node.operands[1]);
  if (absorbs && b == absorbing)
    return b;
  if (a == TRUTH_OPEN || b == TRUTH_OPEN)
    return TRUTH_OPEN;
  return term_apply((TermKind)node.kind, 1, 1, a, b, 0) ? TRUTH_YES : TRUTH_NO;
}

Truth decide_term(Facts *facts, Term term) {
  if (term <= TERM_TRUE)
    return (Truth)term;
  const TermNode node = term_node(facts->terms, term);
  const TermReading *known = reading_of(facts, term);
  facts->work++;
  if (known->stamp == FINAL_READING || known->stamp == facts->call) {
    facts->wishes += known->stamp != FINAL_READING;
    return (Truth)known->form.constant;
  }
  const bool is_logic =
      node.kind != TERM_VARIABLE && term_width(facts->terms, node.operands[0]) == 1;
  Truth truth = TRUTH_OPEN;
  // Until it is decided it counts as open, in case reading its operands comes back to it.
  const LinearForm open = form_constant(TRUTH_OPEN);
  remember_reading(facts, term, &open, facts->call);
  if (facts->depth++ <= DEEPEST_READING)
    truth = is_logic                     ? decide_logic(facts, node)
            : is_comparison(facts, node) ? decide_comparison(facts, node)
                                         : truth;
  facts->depth--;
  facts->wishes += truth == TRUTH_OPEN;
  if (truth == TRUTH_OPEN && !is_logic && !facts->split)
    facts->split = term;
  if (truth != TRUTH_OPEN) {
    facts->readings[term].stamp = FINAL_READING;
    facts->readings[term].form.constant = truth;
  }
  return truth;
}

static void begin_call(Facts *facts, const Term *split) {
  facts->call = ++facts->stamps;
  facts->may_split = split != NULL;
  facts->split = TERM_FALSE;
}

static void end_call(const Facts *facts, Term *split) {
  if (split)
    *split = facts->split;
}

Truth facts_decide(Facts *facts, Term condition, Term *split) {
  begin_call(facts, split);
  const Truth truth = decide_term(facts, condition);
  end_call(facts, split);
  return truth;
}

Truth facts_find_tie(Facts *facts, Term comparison) {
  const TermNode node = term_node(facts->terms, comparison);
  LinearForm form;
  begin_call(facts, NULL);
  if (!is_comparison(facts, node) || node.kind == TERM_EQ || !read_comparison(facts, node, &form) ||
      form.count < 2)
    return TRUTH_OPEN;
  const FormRange range = facts_quick_range(facts, &form);
  return range.low == 0 ? TRUTH_YES : range.high == 1 ? TRUTH_NO : TRUTH_OPEN;
}

LinearForm facts_read(Facts *facts, Term term, Term *split) {
  begin_call(facts, split);
  const LinearForm form = read_term(facts, term);
  end_call(facts, split);
  return form;
}

LinearForm facts_read_signed(Facts *facts, Term term, Term *split) {
  LinearForm form;
  begin_call(facts, split);
  read_exactly(facts, term, true, &form);
  end_call(facts, split);
  facts_resolve(facts, &form);
  return form;
}

static void assume(Facts *facts, Term term, bool holds) {
  const TermNode node = term_node(facts->terms, term);
  const TermReading *known = reading_of(facts, term);
  if (term <= TERM_TRUE || known->stamp == FINAL_READING) {
    if (holds != (term <= TERM_TRUE ? term : known->form.constant))
      facts_set(facts, &facts->contradiction, true);
    return;
  }
  LinearForm form;
  if (node.kind == TERM_NOT) {
    assume(facts, node.operands[0], !holds);
  } else if (node.kind == (holds ? TERM_AND : TERM_OR)) {
    assume(facts, node.operands[0], holds);
    assume(facts, node.operands[1], holds);
  } else if (is_comparison(facts, node) && read_comparison(facts, node, &form)) {
    LinearForm opposite = form_negated(&form);
    if (node.kind == TERM_EQ)
      (holds ? facts_add_zero : facts_add_nonzero)(facts, form);
    else if (holds || form_shift(&opposite, 1))
      facts_add_at_most_zero(facts, holds ? form : opposite);
  }
  form = form_constant(holds);
  remember_reading(facts, term, &form, FINAL_READING);
}

bool facts_assume(Facts *facts, Term condition, bool holds) {
  begin_call(facts, NULL);
  assume(facts, condition, holds);
  facts_propagate(facts);
  return !facts->contradiction;
}
