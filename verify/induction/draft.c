#include "verify/induction/draft.h"

#include "base/alloc.h"

#include <inttypes.h>
#include <stdlib.h>
#include <string.h>

static const int64_t NO_BOUND = INT64_C(1) << 61;
enum { MOST_DISEQUALITIES = 96 };

typedef struct {
  int64_t origin; // the constant of its signed form in the first state
  uint16_t group;
  uint8_t width; // 0 once some state has given it no value
  bool fresh;
} DraftPlace;

// Places that have differed from their origins by the same amount in every state form a group, and
// share their bounds. Group 0 has not differed at all.
struct CutDraft {
  bool has_state;
  DraftPlace *places;
  uint32_t count;
  AffineHull hull;
  uint32_t groups;
  int64_t *most; // by which one group's amount has exceeded another's; NULL before the first state
  LIST_OF(CutRelation) disequalities;
};

CutDraft *draft_new(void) {
  return alloc_zeroed(1, sizeof(CutDraft));
}

void draft_free(CutDraft *draft) {
  if (!draft)
    return;
  hull_free(&draft->hull);
  free(draft->places);
  free(draft->most);
  free(draft->disequalities.items);
  free(draft);
}

size_t draft_bytes(const CutDraft *draft) {
  return draft->count * (sizeof(DraftPlace) + sizeof(uint32_t) * (draft->hull.row_count + 2)) +
         sizeof(int64_t) * draft->groups * draft->groups;
}

// The spec's values make the best variables: they do not wrap, and they have names.
uint64_t place_rank(const StatePlace *place, uint32_t width) {
  return (uint64_t)(64 - width) << 48 | (uint64_t)place->side << 44 | (uint64_t)place->kind << 36 |
         place->index;
}

static void list_columns(const CutDraft *draft, const Pairing *pairing, HullColumns *columns) {
  columns->count = draft->count;
  for (uint32_t i = 0; i < draft->count; i++) {
    columns->widths[i] = draft->places[i].width;
    columns->ranks[i] = place_rank(&pairing->places[i], draft->places[i].width);
  }
}

static void read_places(CutDraft *draft, JointRun *run, DraftScratch *scratch) {
  Facts *facts = run->path.facts;
  const uint32_t count = run->state.count > draft->count ? run->state.count : draft->count;
  int64_t first[MOST_PLACES];
  if (count > draft->count)
    draft->places = alloc_resize(draft->places, count, sizeof *draft->places);
  for (uint32_t i = 0; i < count; i++) {
    DraftPlace *place = &draft->places[i];
    const StatePlace *info = &run->pairing->places[i];
    const Term value = joint_value(run, i);
    const TermNode node = value == NO_VALUE ? (TermNode){0} : term_node(&run->path.terms, value);
    LinearForm *form = &scratch->forms[i];
    LinearForm *exact = &scratch->signed_forms[i];
    if (node.kind == TERM_CONSTANT) {
      form->count = exact->count = 0;
      form->constant = exact->constant = node.width == 1 ? (int64_t)node.value : node.low;
    } else {
      *form = facts_read(facts, value, NULL);
      *exact = facts_read_signed(facts, value, NULL);
    }
    first[i] = draft->has_state ? info->start : form->constant;
    if (i >= draft->count)
      *place = draft->has_state
                   ? (DraftPlace){.origin = info->start, .width = info->width}
                   : (DraftPlace){.origin = exact->constant, .width = node.width, .fresh = true};
    place->width = place->width == node.width ? place->width : 0;
    place->fresh =
        place->fresh && form->count && facts_find_variable(facts, form, run->state.fresh) >= 0;
  }
  draft->count = count;
  hull_widen(&draft->hull, count, first);
  list_columns(draft, run->pairing, &scratch->columns);
}

// If the two values differ by a constant on this path, gives it.
static bool find_offset(SymbolicPath *path, Term difference, int64_t *offset) {
  Terms *terms = &path->terms;
  const Term mentions = term_exactly(terms, TERM_EQ, 1, difference, difference, 0);
  uint64_t *assignment = alloc_zeroed(terms->variables.count, sizeof *assignment);
  bool found = path_ask(path, mentions, true, assignment) == ANSWER_YES;
  uint64_t *values = alloc_zeroed(terms->count, sizeof *values);
  terms_evaluate(terms, assignment, values);
  *offset = width_signed(values[difference], term_width(terms, difference));
  found = found && path_ask(path, term_not(terms, term_with(terms, TERM_EQ, difference, *offset)),
                            true, NULL) == ANSWER_NO;
  free(values);
  free(assignment);
  return found;
}

// The sides may compute one value in two ways that read as different forms: as words and as wider
// numbers that wrap too, or as x & 1 and x % 2.
static bool find_equal(JointRun *run, bool is_careful, DraftScratch *scratch, uint32_t own,
                       uint32_t other) {
  Terms *terms = &run->path.terms;
  Facts *facts = run->path.facts;
  LinearForm same = scratch->forms[own];
  if (form_add(&same, &scratch->forms[other], -1) && facts_is_linear(facts, &same) &&
      (same.count || (uint64_t)same.constant & width_mask(scratch->columns.widths[own])))
    return false;
  const Term word = term_resize(terms, joint_value(run, other), scratch->columns.widths[own], true);
  const Term difference = term_binary(terms, TERM_SUB, joint_value(run, own), word);
  const LinearForm read = facts_read(facts, difference, NULL);
  int64_t offset = read.constant;
  same = scratch->forms[other];
  if ((read.count && !(is_careful && find_offset(&run->path, difference, &offset))) ||
      !form_shift(&same, offset))
    return false;
  scratch->forms[own] = same;
  return true;
}

static void find_hidden_equalities(JointRun *run, bool is_careful, DraftScratch *scratch) {
  const HullColumns *columns = &scratch->columns;
  const StatePlace *places = run->pairing->places;
  bool is_linear = true;
  for (uint32_t i = 0; i < columns->count; i++)
    is_linear &= facts_is_linear(run->path.facts, &scratch->forms[i]) &&
                 imaxabs(scratch->forms[i].constant) < INT64_C(1) << (run->pairing->bits - 1);
  for (uint32_t own = 0; !is_linear && own < columns->count; own++) {
    if (columns->widths[own] <= 1 || places[own].side != SIDE_PROGRAM ||
        !place_is_scalar(&places[own]))
      continue;
    for (uint32_t other = 0; other < columns->count; other++)
      if (columns->widths[other] > 1 && places[other].side == SIDE_SPEC &&
          place_is_scalar(&places[other]) && find_equal(run, is_careful, scratch, own, other))
        break;
  }
}

static int64_t clamp_bound(Exact bound) {
  return bound >= NO_BOUND ? NO_BOUND : bound <= -NO_BOUND ? -NO_BOUND : (int64_t)bound;
}

static Exact amount_constant(const CutDraft *draft, const LinearForm *forms, uint32_t place) {
  return place == NO_PLACE ? 0 : (Exact)forms[place].constant - draft->places[place].origin;
}

// Splits the groups whose places now differ. `members` gets one place of each group.
static void split_groups(CutDraft *draft, const LinearForm *forms, uint16_t *members) {
  uint16_t before[MOST_PLACES + 1] = {0};
  uint32_t groups = 1;
  members[0] = NO_PLACE;
  for (uint32_t i = 0; i < draft->count; i++) {
    DraftPlace *place = &draft->places[i];
    const Exact constant = amount_constant(draft, forms, i);
    uint32_t group = place->width <= 1 || (!place->group && !forms[i].count && !constant) ? 0 : 1;
    while (group && group < groups &&
           (before[group] != place->group || !form_parallel(&forms[members[group]], &forms[i]) ||
            amount_constant(draft, forms, members[group]) != constant))
      group++;
    if (group == groups) {
      before[groups] = place->group;
      members[groups++] = (uint16_t)i;
    }
    place->group = (uint16_t)group;
  }
  int64_t *most = alloc_resize(NULL, (size_t)groups * groups, sizeof *most);
  for (uint32_t i = 0; i < groups; i++)
    for (uint32_t k = 0; k < groups; k++)
      most[i * groups + k] =
          draft->most ? draft->most[before[i] * draft->groups + before[k]] : -NO_BOUND;
  free(draft->most);
  draft->most = most;
  draft->groups = groups;
}

static void widen_bounds(CutDraft *draft, JointRun *run, const LinearForm *forms) {
  uint16_t members[MOST_PLACES + 1];
  split_groups(draft, forms, members);
  const LinearForm zero = form_constant(0);
  for (uint32_t i = 0; i < draft->groups; i++) {
    const LinearForm *a = i ? &forms[members[i]] : &zero;
    for (uint32_t k = 0; k < draft->groups; k++) {
      int64_t *most = &draft->most[i * draft->groups + k];
      const Exact now =
          i == k ? 0
                 : facts_most_difference(run->path.facts, a, k ? &forms[members[k]] : &zero) +
                       amount_constant(draft, forms, members[i]) -
                       amount_constant(draft, forms, members[k]);
      *most = now > *most ? clamp_bound(now) : *most;
    }
  }
  run->path.budget->work -= WORK_PER_PAIR * draft->groups * (draft->groups + draft->count / 4.0);
}

static uint32_t place_of_atom(const CutDraft *draft, const LinearForm *forms, uint32_t atom) {
  for (uint32_t i = 0; i < draft->count; i++)
    if (draft->places[i].width > 1 && forms[i].count == 1 && forms[i].atoms[0] == atom &&
        forms[i].factors[0] == 1)
      return i;
  return NO_PLACE;
}

static void suggest_disequality(CutDraft *draft, uint32_t first, uint32_t second, Exact bound) {
  if (first != NO_PLACE && draft->disequalities.count < MOST_DISEQUALITIES &&
      clamp_bound(bound) == bound)
    LIST_PUSH(&draft->disequalities,
              ((CutRelation){(int64_t)bound, (uint16_t)first, (uint16_t)second, true}));
}

// Any value may be one that is never 0. The others are those that the first state knows of.
static void suggest_disequalities(CutDraft *draft, const Facts *facts, const LinearForm *forms) {
  bool seen[MOST_PLACES + 1] = {true};
  for (uint32_t i = 0; i < draft->count; i++) {
    if (!seen[draft->places[i].group])
      suggest_disequality(draft, i, NO_PLACE, 0);
    seen[draft->places[i].group] = true;
  }
  size_t cursor = 0;
  for (const LinearForm *form; (form = facts_next_nonzero(facts, &cursor));) {
    const uint32_t first =
        form->factors[0] == 1 ? place_of_atom(draft, forms, form->atoms[0]) : NO_PLACE;
    const uint32_t second = form->count == 2 && form->factors[1] == -1
                                ? place_of_atom(draft, forms, form->atoms[1])
                                : NO_PLACE;
    if (first == NO_PLACE || form->count != 1U + (second != NO_PLACE))
      continue;
    const Exact bound = (Exact)forms[first].constant -
                        (second == NO_PLACE ? 0 : forms[second].constant) - form->constant;
    if (bound || second != NO_PLACE)
      suggest_disequality(draft, first, second, bound);
  }
}

static void test_disequalities(CutDraft *draft, Facts *facts, const LinearForm *forms) {
  size_t kept = 0;
  for (size_t i = 0; i < draft->disequalities.count; i++) {
    const CutRelation relation = draft->disequalities.items[i];
    LinearForm form = forms[relation.first];
    if (draft->places[relation.first].width &&
        (relation.second == NO_PLACE ||
         (draft->places[relation.second].width && form_add(&form, &forms[relation.second], -1))) &&
        form_shift(&form, -relation.bound) && facts_exclude_zero(facts, &form))
      draft->disequalities.items[kept++] = relation;
  }
  draft->disequalities.count = kept;
}

bool draft_add(CutDraft *draft, JointRun *run, bool is_careful, DraftScratch *scratch) {
  read_places(draft, run, scratch);
  find_hidden_equalities(run, is_careful, scratch);
  for (uint32_t i = 0; !draft->has_state && i < draft->count; i++)
    draft->hull.origin[i] = scratch->forms[i].constant;
  const uint32_t known = draft->hull.row_count;
  hull_add(&draft->hull, &scratch->columns, scratch->forms);
  run->path.budget->work -=
      WORK_PER_PAIR * draft->count * draft->hull.row_count * (draft->has_state ? 0.2 : 1.5);
  widen_bounds(draft, run, scratch->signed_forms);
  if (!draft->has_state)
    suggest_disequalities(draft, run->path.facts, scratch->signed_forms);
  test_disequalities(draft, run->path.facts, scratch->signed_forms);
  draft->has_state = true;
  bool strays = false;
  for (uint32_t row = known; row < draft->hull.row_count; row++)
    strays |= run->pairing->places[draft->hull.pivots[row]].side == SIDE_PROGRAM;
  return strays;
}

// The most that one place has exceeded another by. NO_PLACE stands for 0.
static Exact most_above(const CutDraft *draft, uint32_t one, uint32_t other) {
  const DraftPlace a = one == NO_PLACE ? (DraftPlace){0} : draft->places[one];
  const DraftPlace b = other == NO_PLACE ? (DraftPlace){0} : draft->places[other];
  const int64_t most = draft->most[a.group * draft->groups + b.group];
  return most == NO_BOUND ? (Exact)NO_BOUND * 16 : (Exact)most + a.origin - b.origin;
}

// Between cells of arrays only order matters. Other bounds on them are by chance, and slow each
// step.
static bool is_telling(const CutDraft *draft, const Pairing *pairing, uint32_t first,
                       uint32_t second) {
  const Exact most = most_above(draft, first, second);
  return first != second && most < NO_BOUND &&
         most < most_above(draft, first, NO_PLACE) + most_above(draft, NO_PLACE, second) &&
         (most <= 1 ||
          (place_is_scalar(&pairing->places[first]) && place_is_scalar(&pairing->places[second])));
}

static void add_relation(Cut *cut, uint32_t first, uint32_t second, Exact bound) {
  LIST_PUSH(&cut->relations,
            ((CutRelation){(int64_t)bound, (uint16_t)first, (uint16_t)second, false}));
}

// Leaves out the bounds that follow from two others.
static void add_differences(const CutDraft *draft, const Pairing *pairing, const uint16_t *members,
                            uint32_t count, Cut *cut) {
  for (uint32_t pair = 0; pair < count * count; pair++) {
    const uint32_t first = members[pair / count];
    const uint32_t second = members[pair % count];
    const Exact most = most_above(draft, first, second);
    bool is_needed = is_telling(draft, pairing, first, second);
    for (uint32_t i = 0; is_needed && i < count; i++) {
      const uint32_t between = members[i];
      is_needed = most_above(draft, first, between) + most_above(draft, between, second) > most ||
                  most_above(draft, first, between) + most_above(draft, between, first) == 0 ||
                  most_above(draft, second, between) + most_above(draft, between, second) == 0 ||
                  !is_telling(draft, pairing, first, between) ||
                  !is_telling(draft, pairing, between, second);
    }
    if (is_needed)
      add_relation(cut, first, second, most);
  }
}

static void add_ranges(const CutDraft *draft, uint32_t place, Cut *cut) {
  const CutValue *value = &cut->values[place];
  const Exact top = (Exact)(width_mask(value->width) >> 1);
  const Exact high = most_above(draft, place, NO_PLACE);
  const Exact below = most_above(draft, NO_PLACE, place);
  if (cut_place_is_variable(cut, place)) {
    CutVariable *variable = &cut->variables.items[cut->addends.items[value->first].variable];
    variable->high = (int64_t)(high < top ? high : top);
    variable->low = (int64_t)(below <= top ? -below : -top - 1);
    variable->fresh = draft->places[place].fresh;
    return;
  }
  if (value->count && high < top)
    add_relation(cut, place, NO_PLACE, high);
  if (value->count && below <= top)
    add_relation(cut, NO_PLACE, place, below);
}

bool draft_finish(CutDraft *draft, const Pairing *pairing, uint32_t most_addends,
                  DraftScratch *scratch, Cut *cut) {
  list_columns(draft, pairing, &scratch->columns);
  if (!hull_solve(&draft->hull, &scratch->columns, most_addends, cut))
    return false;
  uint16_t order[MOST_PLACES];
  const uint32_t count = hull_order(&scratch->columns, order);
  uint16_t members[MOST_PLACES];
  uint32_t member_count = 0;
  bool seen[MOST_PLACES + 1] = {true};
  for (size_t i = 0; i < cut->variables.count; i++)
    add_ranges(draft, cut->variables.items[i].place, cut);
  for (uint32_t i = 0; i < count; i++) {
    if (!seen[draft->places[order[i]].group])
      members[member_count++] = order[i];
    seen[draft->places[order[i]].group] = true;
  }
  add_differences(draft, pairing, members, member_count, cut);
  for (uint32_t i = 0; i < member_count; i++)
    add_ranges(draft, members[i], cut);
  for (size_t i = 0; i < draft->disequalities.count; i++) {
    const CutRelation relation = draft->disequalities.items[i];
    if (most_above(draft, relation.first, relation.second) >= relation.bound &&
        most_above(draft, relation.second, relation.first) >= -relation.bound)
      LIST_PUSH(&cut->relations, relation);
  }
  return true;
}
