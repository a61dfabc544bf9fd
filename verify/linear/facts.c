// Keeps the facts, and bounds forms by them.
#include "verify/linear/facts.h"

#include "base/alloc.h"

#include <stdlib.h>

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

bool facts_is_resolved(const Facts *facts, const LinearForm *form) {
  for (uint32_t i = 0; i < form->count; i++)
    if (facts->replaced[form->atoms[i]] ||
        facts->low[form->atoms[i]] == facts->high[form->atoms[i]])
      return false;
  return true;
}

// A replacement never holds its own atom or one that was replaced before it, so this ends.
void facts_resolve(const Facts *facts, LinearForm *form) {
  while (!facts_is_resolved(facts, form)) {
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

// Each addend is bounded by its range, or by the zone with an opposite one.
Exact facts_quick_bound(const Facts *facts, const LinearForm *form, int64_t sign) {
  Exact bound = (Exact)sign * form->constant;
  uint32_t paired = 0;
  for (uint32_t i = 0; i < form->count; i++) {
    const uint32_t atom = form->atoms[i];
    const int64_t factor = sign * form->factors[i];
    bound += (Exact)factor * (factor > 0 ? facts->high[atom] : facts->low[atom]);
    Exact best = 0;
    uint32_t partner = 0;
    for (uint32_t k = 0; factor > 0 && facts->zone_index[atom] && k < form->count; k++) {
      const int64_t most = facts_edge(facts, atom, form->atoms[k]);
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
  return (FormRange){-facts_quick_bound(facts, form, -1), facts_quick_bound(facts, form, 1)};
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

Exact facts_upper_bound(Facts *facts, const LinearForm *form, uint32_t depth, Exact enough) {
  Exact best = facts_quick_bound(facts, form, 1);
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
    const Exact bound = floor_divide(
        facts_upper_bound(facts, &rest, depth - 1, scale == 1 ? enough : INT64_MIN), scale);
    best = bound < best ? bound : best;
  }
  return best;
}

FormRange facts_range_at_depth(Facts *facts, const LinearForm *form, uint32_t depth) {
  const LinearForm negated = form_negated(form);
  return (FormRange){-facts_upper_bound(facts, &negated, depth, INT64_MIN),
                     facts_upper_bound(facts, form, depth, INT64_MIN)};
}

FormRange facts_range(Facts *facts, const LinearForm *form) {
  LinearForm resolved = *form;
  facts_resolve(facts, &resolved);
  return facts_range_at_depth(facts, &resolved, DEEPEST_BOUND);
}

Exact facts_most_difference(Facts *facts, const LinearForm *a, const LinearForm *b) {
  if (a->count == 1 && b->count == 1 && a->factors[0] == 1 && b->factors[0] == 1) {
    const Exact by_ranges = (Exact)facts->high[a->atoms[0]] - facts->low[b->atoms[0]];
    const int64_t most =
        a->atoms[0] == b->atoms[0] ? 0 : facts_edge(facts, a->atoms[0], b->atoms[0]);
    return most != NO_EDGE && most < by_ranges ? most : by_ranges;
  }
  LinearForm difference = *a;
  difference.constant = b->constant;
  if (!form_add(&difference, b, -1))
    return facts_quick_bound(facts, a, 1) - a->constant + facts_quick_bound(facts, b, -1) +
           b->constant;
  return facts_upper_bound(facts, &difference, a->count && b->count ? 1 : DEEPEST_BOUND, INT64_MIN);
}

Truth facts_at_most_zero(Facts *facts, const LinearForm *form) {
  const LinearForm negated = form_negated(form);
  if (facts_quick_bound(facts, form, -1) < 0)
    return TRUTH_NO;
  if (facts_upper_bound(facts, form, DEEPEST_BOUND, 0) <= 0)
    return TRUTH_YES;
  return facts_upper_bound(facts, &negated, DEEPEST_BOUND, -1) < 0 ? TRUTH_NO : TRUTH_OPEN;
}

bool facts_exclude_zero(Facts *facts, const LinearForm *form) {
  LinearForm plain = *form;
  facts_resolve(facts, &plain);
  if (!form_normalize_equation(&plain))
    return true;
  for (size_t i = 0; i < facts->constraints.count; i++)
    if (facts->constraints.items[i].nonzero && form_same(&facts->constraints.items[i].form, &plain))
      return true;
  const FormRange range = facts_range_at_depth(facts, &plain, DEEPEST_BOUND);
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
