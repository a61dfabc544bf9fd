// The integer operations that are not linear. Each becomes linear where the facts allow, and
// otherwise an atom, so that equal operands give equal results.
#include "verify/linear/facts.h"

#include "base/alloc.h"

#include <stdlib.h>

enum { MOST_MONOMIALS = 12, HIGHEST_POWER = 16, QUOTIENTS_TRIED = 4 };

static bool fits(FormRange range) {
  return range.low >= -INT64_MAX && range.high <= INT64_MAX;
}

static bool same_operand(const Facts *facts, const LinearForm *old, const LinearForm *form) {
  LinearForm resolved = *old;
  facts_resolve(facts, &resolved);
  return form_same(&resolved, form);
}

static bool same_atom(const Facts *facts, const Atom *old, const Atom *atom) {
  if (old->kind != atom->kind || old->term != atom->term)
    return false;
  if (atom->kind == ATOM_MONOMIAL)
    return form_same(&old->a, &atom->a);
  return (same_operand(facts, &old->a, &atom->a) && same_operand(facts, &old->b, &atom->b)) ||
         (atom->kind == ATOM_AND && same_operand(facts, &old->a, &atom->b) &&
          same_operand(facts, &old->b, &atom->a));
}

LinearForm facts_atom(Facts *facts, const Atom *atom, FormRange range, bool *is_new) {
  size_t index = atom->kind == ATOM_VARIABLE ? facts->atoms.count : 0;
  while (index < facts->atoms.count && !same_atom(facts, &facts->atoms.items[index], atom))
    index++;
  facts->work += 2 + (atom->kind == ATOM_VARIABLE ? 0 : index / 4);
  if (is_new)
    *is_new = index == facts->atoms.count;
  if (index == MOST_ATOMS) {
    facts_set(facts, &facts->overflowed, true);
    return form_constant(0);
  }
  LinearForm form = form_atom((uint32_t)index);
  if (index < facts->atoms.count) {
    facts_add_range(facts, &form, range);
  } else {
    LIST_PUSH(&facts->atoms, *atom);
    facts->low[index] = (int64_t)range.low;
    facts->high[index] = (int64_t)exact_max(range.low, range.high);
  }
  facts_resolve(facts, &form);
  return form;
}

static LinearForm operation(Facts *facts, AtomKind kind, const LinearForm *a, const LinearForm *b,
                            FormRange range, bool *is_new) {
  return facts_atom(facts, &(Atom){.kind = kind, .a = *a, .b = *b}, range, is_new);
}

// Both must fit an int64_t.
static FormRange range_product(FormRange a, FormRange b) {
  const Exact corners[] = {a.low * b.low, a.low * b.high, a.high * b.low, a.high * b.high};
  return (FormRange){
      exact_min(exact_min(corners[0], corners[1]), exact_min(corners[2], corners[3])),
      exact_max(exact_max(corners[0], corners[1]), exact_max(corners[2], corners[3]))};
}

static FormRange range_square(FormRange a) {
  const FormRange square = range_product(a, a);
  return (FormRange){exact_max(square.low, 0), square.high};
}

static LinearForm powers_of(const Facts *facts, uint32_t atom) {
  return facts->atoms.items[atom].kind == ATOM_MONOMIAL ? facts->atoms.items[atom].a
                                                        : form_atom(atom);
}

static bool monomial(Facts *facts, uint32_t first, uint32_t second, LinearForm *result) {
  LinearForm powers = powers_of(facts, first);
  const LinearForm more = powers_of(facts, second);
  if (!form_add(&powers, &more, 1))
    return false;
  FormRange range = {1, 1};
  for (uint32_t i = 0; i < powers.count; i++) {
    const FormRange base = {facts->low[powers.atoms[i]], facts->high[powers.atoms[i]]};
    for (int64_t left = powers.factors[i]; left > 0; left -= 2) {
      const FormRange next = left > 1 ? range_square(base) : base;
      if (!fits(next) || left > HIGHEST_POWER)
        return false;
      range = range_product(range, next);
      if (!fits(range))
        return false;
    }
  }
  *result = facts_atom(facts, &(Atom){.kind = ATOM_MONOMIAL, .a = powers}, range, NULL);
  return true;
}

// Products are multiplied out, so that the order of their factors does not matter.
bool linear_product(Facts *facts, const LinearForm *a, const LinearForm *b, LinearForm *result) {
  LinearForm addends = *a;
  addends.constant = 0;
  *result = form_constant(0);
  if (a->count * b->count > MOST_MONOMIALS || !form_add(result, b, a->constant) ||
      !form_add(result, &addends, b->constant))
    return false;
  for (uint32_t i = 0; i < a->count * b->count; i++) {
    LinearForm one;
    if (!monomial(facts, a->atoms[i / b->count], b->atoms[i % b->count], &one) ||
        !form_add(result, &one, (Exact)a->factors[i / b->count] * b->factors[i % b->count]))
      return false;
  }
  if (!a->count || !b->count)
    return true;
  const FormRange left = facts_range(facts, a);
  const FormRange right = facts_range(facts, b);
  if (fits(left) && fits(right))
    facts_add_range(facts, result,
                    form_same(a, b) ? range_square(left) : range_product(left, right));
  return true;
}

void linear_modulo(const Facts *facts, LinearForm *form, Exact modulus) {
  // A remainder by a multiple of the modulus may as well not have been taken.
  for (uint32_t i = form->count; i-- > 0;) {
    const Atom *atom = &facts->atoms.items[form->atoms[i]];
    if (atom->kind != ATOM_REMAINDER || atom->b.count || atom->b.constant % modulus)
      continue;
    const LinearForm own = form_atom(form->atoms[i]);
    LinearForm whole = *form;
    if (form_add(&whole, &own, -form->factors[i]) && form_add(&whole, &atom->a, form->factors[i])) {
      *form = whole;
      i = form->count;
    }
  }
  facts_resolve(facts, form);
  form_reduce(form, modulus);
}

// The constant that a / b is, if the facts show one.
static bool known_quotient(Facts *facts, const LinearForm *a, const LinearForm *b,
                           Exact *quotient) {
  if (!b->count) {
    const FormRange range = facts_range(facts, a);
    *quotient = floor_divide(range.low, b->constant);
    return *quotient == floor_divide(range.high, b->constant);
  }
  // A loop that divides by subtracting leaves its count in the latest constraints.
  Exact tries[2 + QUOTIENTS_TRIED] = {0, 1};
  size_t count = 2;
  for (size_t i = facts->constraints.count; i-- > 0 && count < COUNT_OF(tries);) {
    const int64_t factor = form_factor(&facts->constraints.items[i].form, b->atoms[0]);
    if (factor)
      tries[count++] = llabs(factor / b->factors[0]);
  }
  for (size_t i = 0; i < count; i++) {
    LinearForm below = form_negated(a);
    LinearForm above = *a;
    *quotient = tries[i];
    if (form_add(&below, b, tries[i]) && form_add(&above, b, -tries[i] - 1) &&
        form_shift(&above, 1) && facts_at_most_zero(facts, &below) == TRUTH_YES &&
        facts_at_most_zero(facts, &above) == TRUTH_YES)
      return true;
  }
  return false;
}

bool linear_remainder(Facts *facts, const LinearForm *a, const LinearForm *b, LinearForm *result) {
  Exact quotient = 0;
  *result = *a;
  if (known_quotient(facts, a, b, &quotient))
    return form_add(result, b, -quotient);
  if (!b->count) {
    linear_modulo(facts, result, b->constant);
    if (known_quotient(facts, result, b, &quotient))
      return form_add(result, b, -quotient);
  }
  const LinearForm dividend = *result;
  const FormRange whole = facts_range(facts, &dividend);
  FormRange range = {0, facts_range(facts, b).high - 1};
  LinearForm excess = *b;
  // Taking away a divisor that fits leaves less than half, which is why Euclid's algorithm is
  // quick.
  if (whole.low >= 0 && form_add(&excess, &dividend, -1))
    range.high = exact_min(range.high, facts_at_most_zero(facts, &excess) == TRUTH_YES
                                           ? floor_divide(whole.high - 1, 2)
                                           : whole.high);
  if (!fits(range))
    return false;
  bool is_new = false;
  *result = operation(facts, ATOM_REMAINDER, &dividend, b, range, &is_new);
  excess = *result;
  if (is_new && b->count && form_add(&excess, b, -1) && form_shift(&excess, 1))
    facts_add_at_most_zero(facts, excess);
  return true;
}

bool linear_quotient(Facts *facts, const LinearForm *a, const LinearForm *b, LinearForm *result) {
  Exact quotient = 0;
  *result = form_constant(0);
  if (known_quotient(facts, a, b, &quotient))
    return form_shift(result, quotient);
  // The addends that the divisor goes into come out whole.
  LinearForm rest = *a;
  for (uint32_t i = 0; !b->count && i < a->count; i++) {
    const LinearForm own = form_atom(a->atoms[i]);
    if (a->factors[i] % b->constant == 0 && (!form_add(result, &own, a->factors[i] / b->constant) ||
                                             !form_add(&rest, &own, -a->factors[i])))
      return false;
  }
  if (result->count && known_quotient(facts, &rest, b, &quotient))
    return form_shift(result, quotient);
  const FormRange top = facts_range(facts, &rest);
  FormRange bottom = facts_range(facts, b);
  bottom = (FormRange){exact_max(bottom.low, 1), exact_max(bottom.high, 1)};
  const FormRange range = {floor_divide(top.low, top.low < 0 ? bottom.low : bottom.high),
                           floor_divide(top.high, top.high < 0 ? bottom.high : bottom.low)};
  if (!fits(range))
    return false;
  bool is_new = false;
  const LinearForm atom = operation(facts, ATOM_QUOTIENT, &rest, b, range, &is_new);
  LinearForm left;
  if (is_new && !b->count && linear_remainder(facts, &rest, b, &left) &&
      form_add(&left, &rest, -1) && form_add(&left, &atom, b->constant))
    facts_add_zero(facts, left);
  return form_add(result, &atom, 1);
}

static bool low_bits(Facts *facts, const LinearForm *a, uint64_t power, LinearForm *result) {
  const LinearForm modulus = form_constant((int64_t)power);
  return power <= INT64_MAX && linear_remainder(facts, a, &modulus, result);
}

// A mask that is one run of ones picks the difference of two remainders.
static bool and_with_run(Facts *facts, const LinearForm *a, uint64_t mask, LinearForm *result) {
  const uint64_t first = mask & -mask;
  const uint64_t end = mask + first;
  LinearForm below;
  *result = mask ? *a : form_constant(0);
  return !mask || (!(end & mask) && (!end || low_bits(facts, a, end, result)) &&
                   low_bits(facts, a, first, &below) && form_add(result, &below, -1));
}

bool linear_and(Facts *facts, const LinearForm *a, const LinearForm *b, LinearForm *result) {
  if (!a->count && b->count)
    return linear_and(facts, b, a, result);
  *result = a->count ? *a : form_constant(a->constant & b->constant);
  if (!a->count || form_same(a, b) ||
      (!b->count && and_with_run(facts, a, (uint64_t)b->constant, result)))
    return true;
  const FormRange x = facts_range(facts, a);
  const FormRange y = facts_range(facts, b);
  Exact size = 1;
  while (size < -exact_min(x.low, y.low))
    size *= 2;
  const FormRange range = {x.low >= 0 || y.low >= 0 ? 0 : -size,
                           x.low >= 0 && y.low >= 0 ? exact_min(x.high, y.high)
                           : x.low >= 0             ? x.high
                           : y.low >= 0             ? y.high
                                                    : exact_max(x.high, y.high)};
  if (fits(range))
    *result = operation(facts, ATOM_AND, a, b, range, NULL);
  return fits(range);
}

static int32_t find_in_term(const Facts *facts, Term term, const uint64_t *among) {
  TermList cone = terms_cone(facts->terms, &term, 1);
  int32_t found = -1;
  for (size_t i = 0; i < cone.count && found < 0; i++) {
    const TermNode node = term_node(facts->terms, cone.items[i]);
    if (node.kind == TERM_VARIABLE && among[node.value / 64] >> node.value % 64 & 1)
      found = (int32_t)node.value;
  }
  free(cone.items);
  return found;
}

int32_t facts_find_variable(const Facts *facts, const LinearForm *form, const uint64_t *among) {
  // An atom's operands are earlier atoms, so one pass downward finds them all.
  uint64_t needed[MOST_ATOMS / 64] = {0};
  for (uint32_t i = 0; i < form->count; i++)
    needed[form->atoms[i] / 64] |= UINT64_C(1) << form->atoms[i] % 64;
  int32_t found = -1;
  for (size_t word = (facts->atoms.count + 63) / 64; word-- > 0;) {
    while (needed[word]) {
      const uint32_t bit = 63U - (uint32_t)__builtin_clzll(needed[word]);
      const Atom *atom = &facts->atoms.items[word * 64 + bit];
      const uint64_t number = term_node(facts->terms, atom->term).value;
      needed[word] ^= UINT64_C(1) << bit;
      if (atom->kind == ATOM_VARIABLE && among[number / 64] >> number % 64 & 1)
        found = (int32_t)number;
      if (atom->kind == ATOM_TERM && found < 0)
        found = find_in_term(facts, atom->term, among);
      for (uint32_t i = 0; i < atom->a.count + atom->b.count; i++) {
        const uint32_t operand =
            i < atom->a.count ? atom->a.atoms[i] : atom->b.atoms[i - atom->a.count];
        needed[operand / 64] |= UINT64_C(1) << operand % 64;
      }
    }
  }
  return found;
}

bool facts_is_linear(const Facts *facts, const LinearForm *form) {
  for (uint32_t i = 0; i < form->count; i++)
    if (facts->atoms.items[form->atoms[i]].kind != ATOM_VARIABLE)
      return false;
  return true;
}
