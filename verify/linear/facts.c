// Keeps the facts, and bounds forms by them.
#include "verify/linear/facts.h"

#include "base/alloc.h"

#include <stdlib.h>

// Sums of three edges must not overflow, so longer edges are not put into the zone.
static const int64_t NO_EDGE = INT64_C(1) << 61, LONGEST_EDGE = INT64_C(1) << 50;
// A loop leaves one constraint for each round, of which the latest say the most.
enum { CONSTRAINTS_TRIED = 12, DEEPEST_BOUND = 2 };

Facts *facts_new(Terms *terms) {
  Facts *facts = alloc_zeroed(1, sizeof *facts);
  facts->terms = terms;
  facts->epoch = (int64_t)++facts->stamps;
  return facts;
}

void facts_free(Facts *facts) {
  free(facts->atoms.items);
  free(facts->constraints.items);
  free(facts->changes.items);
  free(facts->readings);
  free(facts->read.items);
  free(facts->old_readings.items);
  free(facts);
}

void facts_set(Facts *facts, int64_t *place, int64_t value) {
  LIST_PUSH(&facts->changes, ((FactChange){place, *place}));
  *place = value;
}

FactsMark facts_mark(const Facts *facts) {
  return (FactsMark){facts->changes.count, facts->atoms.count, facts->constraints.count,
                     facts->read.count};
}

void facts_undo(Facts *facts, FactsMark mark) {
  while (facts->changes.count > mark.changes) {
    const FactChange change = facts->changes.items[--facts->changes.count];
    *change.place = change.old;
  }
  while (facts->read.count > mark.readings) {
    const Term entry = facts->read.items[--facts->read.count];
    facts->readings[entry / 2].stamp = 0;
    if (entry % 2)
      facts->readings[entry / 2] = facts->old_readings.items[--facts->old_readings.count];
  }
  facts->atoms.count = mark.atoms;
  facts->constraints.count = mark.constraints;
}

bool facts_contradict(const Facts *facts) {
  return facts->contradiction;
}

bool facts_overflowed(const Facts *facts) {
  return facts->overflowed;
}

uint64_t facts_work(const Facts *facts) {
  return facts->work;
}

void facts_refresh(Facts *facts) {
  facts_set(facts, &facts->epoch, (int64_t)++facts->stamps);
}

static bool is_resolved(const Facts *facts, const LinearForm *form) {
  for (uint32_t i = 0; i < form->count; i++)
    if (facts->replaced[form->atoms[i]] ||
        facts->low[form->atoms[i]] == facts->high[form->atoms[i]])
      return false;
  return true;
}

// A replacement never holds its own atom or one that was replaced before it, so this ends.
void facts_resolve(const Facts *facts, LinearForm *form) {
  while (!is_resolved(facts, form)) {
    LinearForm result = form_constant(form->constant);
    for (uint32_t i = 0; i < form->count; i++) {
      const uint32_t atom = form->atoms[i];
      const LinearForm value = facts->low[atom] == facts->high[atom]
                                   ? form_constant(facts->low[atom])
                               : facts->replaced[atom] ? facts->atoms.items[atom].replacement
                                                       : form_atom(atom);
      if (!form_add(&result, &value, form->factors[i]))
        return;
    }
    *form = result;
  }
}

static int64_t edge(const Facts *facts, uint32_t from, uint32_t to) {
  const int64_t i = facts->zone_index[from];
  const int64_t k = facts->zone_index[to];
  return i && k ? facts->zone[i - 1][k - 1] : NO_EDGE;
}

// Of `sign` x the form. Each addend is bounded by its range, or by the zone with an opposite one.
static Exact quick_bound(const Facts *facts, const LinearForm *form, int64_t sign) {
  Exact bound = (Exact)sign * form->constant;
  uint32_t paired = 0;
  for (uint32_t i = 0; i < form->count; i++) {
    const uint32_t atom = form->atoms[i];
    const int64_t factor = sign * form->factors[i];
    bound += (Exact)factor * (factor > 0 ? facts->high[atom] : facts->low[atom]);
    Exact best = 0;
    uint32_t partner = 0;
    for (uint32_t k = 0; factor > 0 && facts->zone_index[atom] && k < form->count; k++) {
      const int64_t most = edge(facts, atom, form->atoms[k]);
      const Exact gain = (Exact)facts->high[atom] - facts->low[form->atoms[k]] - most;
      if (form->factors[k] == -form->factors[i] && !(paired >> k & 1) && most != NO_EDGE &&
          gain > best) {
        best = gain;
        partner = 1U << k;
      }
    }
    bound -= best * factor;
    paired |= partner;
  }
  return bound;
}

FormRange facts_quick_range(const Facts *facts, const LinearForm *form) {
  return (FormRange){-quick_bound(facts, form, -1), quick_bound(facts, form, 1)};
}

// Finds scale > 0 and rest with scale x form <= rest, by cancelling an atom against a constraint.
static bool cancel(const LinearForm *form, const LinearForm *constraint, int64_t *scale,
                   LinearForm *rest) {
  for (uint32_t i = form->count; i-- > 0;) {
    const int64_t factor = form_factor(constraint, form->atoms[i]);
    if (!factor || (factor > 0) != (form->factors[i] > 0))
      continue;
    const bool divides = form->factors[i] % factor == 0;
    *scale = divides ? 1 : llabs(factor);
    *rest = form_constant(0);
    return form_add(rest, form, *scale) &&
           form_add(rest, constraint,
                    divides ? -form->factors[i] / factor : -llabs(form->factors[i])) &&
           rest->count <= form->count;
  }
  return false;
}

// Stops looking once the bound is `enough`.
static Exact upper_bound(Facts *facts, const LinearForm *form, uint32_t depth, Exact enough) {
  Exact best = quick_bound(facts, form, 1);
  uint32_t tried = 0;
  facts->work++;
  for (size_t i = facts->constraints.count; depth && form->count > 1 && best > enough && i-- > 0;) {
    const Constraint *constraint = &facts->constraints.items[i];
    LinearForm rest;
    int64_t scale = 1;
    if (facts->retired[i] || constraint->nonzero)
      continue;
    if (tried >= CONSTRAINTS_TRIED && !form_parallel(form, &constraint->form))
      continue;
    facts->work++;
    if (!cancel(form, &constraint->form, &scale, &rest))
      continue;
    tried++;
    const Exact bound =
        floor_divide(upper_bound(facts, &rest, depth - 1, scale == 1 ? enough : INT64_MIN), scale);
    best = bound < best ? bound : best;
  }
  return best;
}

static FormRange range_at_depth(Facts *facts, const LinearForm *form, uint32_t depth) {
  const LinearForm negated = form_negated(form);
  return (FormRange){-upper_bound(facts, &negated, depth, INT64_MIN),
                     upper_bound(facts, form, depth, INT64_MIN)};
}

FormRange facts_range(Facts *facts, const LinearForm *form) {
  LinearForm resolved = *form;
  facts_resolve(facts, &resolved);
  return range_at_depth(facts, &resolved, DEEPEST_BOUND);
}

Exact facts_most_difference(Facts *facts, const LinearForm *a, const LinearForm *b) {
  if (a->count == 1 && b->count == 1 && a->factors[0] == 1 && b->factors[0] == 1) {
    const Exact by_ranges = (Exact)facts->high[a->atoms[0]] - facts->low[b->atoms[0]];
    const int64_t most = a->atoms[0] == b->atoms[0] ? 0 : edge(facts, a->atoms[0], b->atoms[0]);
    return most != NO_EDGE && most < by_ranges ? most : by_ranges;
  }
  LinearForm difference = *a;
  difference.constant = b->constant;
  if (!form_add(&difference, b, -1))
    return quick_bound(facts, a, 1) - a->constant + quick_bound(facts, b, -1) + b->constant;
  return upper_bound(facts, &difference, a->count && b->count ? 1 : DEEPEST_BOUND, INT64_MIN);
}

Truth facts_at_most_zero(Facts *facts, const LinearForm *form) {
  const LinearForm negated = form_negated(form);
  if (quick_bound(facts, form, -1) < 0)
    return TRUTH_NO;
  if (upper_bound(facts, form, DEEPEST_BOUND, 0) <= 0)
    return TRUTH_YES;
  return upper_bound(facts, &negated, DEEPEST_BOUND, -1) < 0 ? TRUTH_NO : TRUTH_OPEN;
}

// Divides a form that is compared with 0 by its factors' divisor, and makes the first factor
// positive. False if it cannot be 0.
static bool normalize_equation(LinearForm *form) {
  const int64_t divisor =
      form->count && form->factors[0] < 0 ? -form_divisor(form) : form_divisor(form);
  if (!divisor || form->constant % divisor)
    return !divisor && !form->constant;
  form->constant /= divisor;
  for (uint32_t i = 0; i < form->count; i++)
    form->factors[i] /= divisor;
  return true;
}

bool facts_exclude_zero(Facts *facts, const LinearForm *form) {
  LinearForm plain = *form;
  facts_resolve(facts, &plain);
  if (!normalize_equation(&plain))
    return true;
  for (size_t i = 0; i < facts->constraints.count; i++)
    if (facts->constraints.items[i].nonzero && form_same(&facts->constraints.items[i].form, &plain))
      return true;
  const FormRange range = range_at_depth(facts, &plain, DEEPEST_BOUND);
  return range.low > 0 || range.high < 0;
}

const LinearForm *facts_next_nonzero(const Facts *facts, size_t *cursor) {
  while (*cursor < facts->constraints.count) {
    const size_t i = (*cursor)++;
    if (facts->constraints.items[i].nonzero && !facts->retired[i])
      return &facts->constraints.items[i].form;
  }
  return NULL;
}

bool facts_are_plain(const Facts *facts) {
  for (size_t i = 0; i < facts->atoms.count; i++)
    if (facts->atoms.items[i].kind != ATOM_VARIABLE)
      return false;
  for (size_t i = 0; i < facts->constraints.count; i++)
    if (!facts->retired[i] && !facts->constraints.items[i].nonzero)
      return false;
  return true;
}

static void contradict(Facts *facts) {
  facts_set(facts, &facts->contradiction, true);
}

// Notes that `sign` x the atom is at most `bound`.
static void narrow_one(Facts *facts, uint32_t atom, int64_t sign, Exact bound) {
  int64_t *end = sign > 0 ? &facts->high[atom] : &facts->low[atom];
  if (bound >= (Exact)sign * *end)
    return;
  if (bound < (Exact)sign * (sign > 0 ? facts->low[atom] : facts->high[atom])) {
    contradict(facts);
    return;
  }
  facts_set(facts, end, (int64_t)(sign * bound));
  if (facts->low[atom] == facts->high[atom])
    facts_refresh(facts);
}

static void narrow_neighbours(Facts *facts, uint32_t atom, int64_t sign) {
  const Exact bound = sign > 0 ? facts->high[atom] : -(Exact)facts->low[atom];
  for (int64_t i = 0; facts->zone_index[atom] && i < facts->zone_count; i++) {
    const uint32_t other = (uint32_t)facts->zone_atoms[i];
    const int64_t most = sign > 0 ? edge(facts, other, atom) : edge(facts, atom, other);
    if (most != NO_EDGE)
      narrow_one(facts, other, sign, bound + most);
  }
}

// Narrows each atom of a form that is at most 0 by the ranges of the others.
static void narrow_atoms(Facts *facts, const LinearForm *form) {
  Exact least = form->constant;
  for (uint32_t i = 0; i < form->count; i++)
    least +=
        (Exact)form->factors[i] * (form->factors[i] > 0 ? facts->low : facts->high)[form->atoms[i]];
  // Narrowing a neighbour may move the ends that `least` was made of, so they are noted first.
  Exact bounds[MOST_ADDENDS];
  for (uint32_t i = 0; i < form->count; i++) {
    const int64_t factor = form->factors[i];
    const Exact own = factor > 0 ? facts->low[form->atoms[i]] : -(Exact)facts->high[form->atoms[i]];
    bounds[i] = own + floor_divide(-least, llabs(factor));
  }
  for (uint32_t i = 0; i < form->count; i++) {
    const size_t before = facts->changes.count;
    narrow_one(facts, form->atoms[i], form->factors[i] > 0 ? 1 : -1, bounds[i]);
    if (facts->changes.count > before)
      narrow_neighbours(facts, form->atoms[i], form->factors[i] > 0 ? 1 : -1);
  }
  facts->work += form->count;
}

static void replace(Facts *facts, uint32_t atom, const LinearForm *by) {
  facts->atoms.items[atom].replacement = *by;
  facts_set(facts, &facts->replaced[atom], true);
  facts_refresh(facts);
}

static bool enter_zone(Facts *facts, uint32_t atom) {
  const int64_t count = facts->zone_count;
  if (facts->zone_index[atom] || count == MOST_ZONED)
    return facts->zone_index[atom];
  // What lies beyond the count is never read, and so need not be restored.
  for (int64_t i = 0; i < count; i++)
    facts->zone[i][count] = facts->zone[count][i] = NO_EDGE;
  facts->zone[count][count] = 0;
  facts->zone_atoms[count] = atom;
  facts_set(facts, &facts->zone_index[atom], count + 1);
  facts_set(facts, &facts->zone_count, count + 1);
  return true;
}

// The atoms whose distance from this one is now fixed are all replaced by the earliest of them.
static void merge_cycle(Facts *facts, uint32_t atom) {
  uint32_t members[MOST_ZONED];
  uint32_t count = 0;
  uint32_t first = UINT32_MAX;
  for (int64_t i = 0; i < facts->zone_count; i++) {
    const uint32_t other = (uint32_t)facts->zone_atoms[i];
    if (edge(facts, other, atom) + edge(facts, atom, other) == 0 && !facts->replaced[other]) {
      members[count++] = other;
      first = other < first ? other : first;
    }
  }
  for (uint32_t i = 0; i < count; i++) {
    LinearForm by = form_atom(first);
    by.constant = edge(facts, members[i], first);
    if (members[i] != first)
      replace(facts, members[i], &by);
  }
}

// Notes that from - to is at most `most`.
static void add_edge(Facts *facts, uint32_t from, uint32_t to, int64_t most) {
  const int64_t u = facts->zone_index[from] - 1;
  const int64_t v = facts->zone_index[to] - 1;
  if (facts->zone[v][u] + most < 0) {
    contradict(facts);
    return;
  }
  for (int64_t i = 0; i < facts->zone_count; i++) {
    const int64_t first = facts->zone[i][u] + most;
    if (facts->zone[i][u] == NO_EDGE || first >= facts->zone[i][v])
      continue;
    for (int64_t k = 0; k < facts->zone_count; k++)
      if (facts->zone[v][k] != NO_EDGE && first + facts->zone[v][k] < facts->zone[i][k])
        facts_set(facts, &facts->zone[i][k], first + facts->zone[v][k]);
    facts->work += 1 + (uint64_t)facts->zone_count / 16;
  }
  narrow_neighbours(facts, to, 1);
  narrow_neighbours(facts, from, -1);
  if (facts->zone[v][u] + most == 0)
    merge_cycle(facts, from);
}

static void add_constraint(Facts *facts, const LinearForm *form, bool nonzero) {
  for (size_t i = 0; !nonzero && i < facts->constraints.count; i++) {
    const Constraint *old = &facts->constraints.items[i];
    if (!facts->retired[i] && !old->nonzero && old->form.constant <= form->constant && form_parallel(&old->form, form))
      facts_set(facts, &facts->retired[i], true);
  }
  if (facts->constraints.count < MOST_CONSTRAINTS)
    LIST_PUSH(&facts->constraints, ((Constraint){*form, nonzero}));
}

// For a form whose factors have no common divisor.
static void store_at_most_zero(Facts *facts, const LinearForm *form) {
  if (form->count == 2 && form->factors[0] == -form->factors[1] && llabs(form->factors[0]) == 1 &&
      llabs(form->constant) < LONGEST_EDGE && enter_zone(facts, form->atoms[0]) &&
      enter_zone(facts, form->atoms[1])) {
    const uint32_t positive = form->factors[1] > 0;
    add_edge(facts, form->atoms[positive], form->atoms[!positive], -form->constant);
    return;
  }
  if (form->count > 1)
    add_constraint(facts, form, false);
  narrow_atoms(facts, form);
}

void facts_add_at_most_zero(Facts *facts, LinearForm form) {
  facts_resolve(facts, &form);
  if (facts->contradiction || quick_bound(facts, &form, 1) <= 0)
    return;
  const int64_t divisor = form_divisor(&form);
  for (uint32_t i = 0; divisor > 1 && i < form.count; i++)
    form.factors[i] /= divisor;
  if (divisor > 1)
    form.constant = (int64_t)-floor_divide(-form.constant, divisor);
  const LinearForm negated = form_negated(&form);
  const Exact least = -upper_bound(facts, &negated, 1, -1);
  if (least > 0)
    contradict(facts);
  else if (least == 0)
    facts_add_zero(facts, form);
  else
    store_at_most_zero(facts, &form);
}

void facts_add_range(Facts *facts, const LinearForm *form, FormRange range) {
  LinearForm above = *form;
  LinearForm below = form_negated(form);
  if (form_shift(&above, -range.high))
    facts_add_at_most_zero(facts, above);
  if (form_shift(&below, range.low))
    facts_add_at_most_zero(facts, below);
}

void facts_add_zero(Facts *facts, LinearForm form) {
  facts_resolve(facts, &form);
  if (!normalize_equation(&form))
    contradict(facts);
  if (facts->contradiction || !form.count)
    return;
  uint32_t unit = form.count;
  for (uint32_t i = 0; i < form.count; i++)
    unit = llabs(form.factors[i]) == 1 ? i : unit;
  const LinearForm negated = form_negated(&form);
  const bool is_difference = form.count == 2 && form.factors[0] == 1 && form.factors[1] == -1;
  if (form.count == 1 || unit == form.count || is_difference || !is_resolved(facts, &form)) {
    store_at_most_zero(facts, &form);
    store_at_most_zero(facts, &negated);
    return;
  }
  const uint32_t atom = form.atoms[unit];
  LinearForm by = form_atom(atom);
  if (!form_add(&by, &form, -form.factors[unit]))
    return;
  replace(facts, atom, &by);
  facts_add_range(facts, &by, (FormRange){facts->low[atom], facts->high[atom]});
}

// A form that is not 0 and cannot be below it is at least 1. False if its range decides nothing.
static bool leave_zero(Facts *facts, const LinearForm *form) {
  const FormRange range = range_at_depth(facts, form, 1);
  if (range.low < 0 && range.high > 0)
    return false;
  LinearForm rest = range.low >= 0 ? form_negated(form) : *form;
  if (form_shift(&rest, 1))
    facts_add_at_most_zero(facts, rest);
  return true;
}

void facts_add_nonzero(Facts *facts, LinearForm form) {
  facts_resolve(facts, &form);
  if (!facts->contradiction && normalize_equation(&form) && !leave_zero(facts, &form))
    add_constraint(facts, &form, true);
}

void facts_propagate(Facts *facts) {
  enum { MOST_PASSES = 3 };
  size_t changes = 0;
  for (uint32_t pass = 0; pass < MOST_PASSES && changes != facts->changes.count; pass++) {
    changes = facts->changes.count;
    uint32_t tried = 0;
    for (size_t i = facts->constraints.count; i-- > 0 && !facts->contradiction;) {
      if (facts->retired[i])
        continue;
      const Constraint *old = &facts->constraints.items[i];
      const bool nonzero = old->nonzero;
      if (!nonzero && tried++ >= CONSTRAINTS_TRIED && is_resolved(facts, &old->form))
        continue;
      const LinearForm form = old->form;
      if (!is_resolved(facts, &form)) {
        facts_set(facts, &facts->retired[i], true);
        (nonzero ? facts_add_nonzero : facts_add_at_most_zero)(facts, form);
      } else if (!nonzero) {
        narrow_atoms(facts, &form);
      } else if (leave_zero(facts, &form)) {
        facts_set(facts, &facts->retired[i], true);
      }
    }
    facts->work += facts->constraints.count / 8;
  }
}
