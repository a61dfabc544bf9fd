// Adds facts, and draws their consequences for the ranges and the zone.
#include "verify/linear/facts.h"

#include "base/alloc.h"

#include <stdlib.h>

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
    const int64_t most = sign > 0 ? facts_edge(facts, other, atom) : facts_edge(facts, atom, other);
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
    if (facts_edge(facts, other, atom) + facts_edge(facts, atom, other) == 0 &&
        !facts->replaced[other]) {
      members[count++] = other;
      first = other < first ? other : first;
    }
  }
  for (uint32_t i = 0; i < count; i++) {
    LinearForm by = form_atom(first);
    by.constant = facts_edge(facts, members[i], first);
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
    if (!facts->retired[i] && !old->nonzero && old->form.constant <= form->constant &&
        form_parallel(&old->form, form))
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
  if (facts->contradiction || facts_quick_bound(facts, &form, 1) <= 0)
    return;
  const int64_t divisor = form_divisor(&form);
  for (uint32_t i = 0; divisor > 1 && i < form.count; i++)
    form.factors[i] /= divisor;
  if (divisor > 1)
    form.constant = (int64_t)-floor_divide(-form.constant, divisor);
  const LinearForm negated = form_negated(&form);
  const Exact least = -facts_upper_bound(facts, &negated, 1, -1);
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
  if (!form_normalize_equation(&form))
    contradict(facts);
  if (facts->contradiction || !form.count)
    return;
  uint32_t unit = form.count;
  for (uint32_t i = 0; i < form.count; i++)
    unit = llabs(form.factors[i]) == 1 ? i : unit;
  const LinearForm negated = form_negated(&form);
  const bool is_difference = form.count == 2 && form.factors[0] == 1 && form.factors[1] == -1;
  if (form.count == 1 || unit == form.count || is_difference || !facts_is_resolved(facts, &form)) {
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
  const FormRange range = facts_range_at_depth(facts, form, 1);
  if (range.low < 0 && range.high > 0)
    return false;
  LinearForm rest = range.low >= 0 ? form_negated(form) : *form;
  if (form_shift(&rest, 1))
    facts_add_at_most_zero(facts, rest);
  return true;
}

void facts_add_nonzero(Facts *facts, LinearForm form) {
  facts_resolve(facts, &form);
  if (!facts->contradiction && form_normalize_equation(&form) && !leave_zero(facts, &form))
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
      if (!nonzero && tried++ >= CONSTRAINTS_TRIED && facts_is_resolved(facts, &old->form))
        continue;
      const LinearForm form = old->form;
      if (!facts_is_resolved(facts, &form)) {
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
