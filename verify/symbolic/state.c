#include "verify/symbolic/state.h"

#include "base/alloc.h"
#include "base/random.h"

#include <stdlib.h>

enum { MOST_STATES_APART = 1024, RECENT_CONDITIONS = 8 };

static uint32_t extend(PathTree *paths, uint32_t parent, Term condition) {
  if (condition == TERM_TRUE)
    return parent;
  const PathCondition above = paths->items[parent];
  const Term guard = term_and(paths->terms, above.guard, condition);
  LIST_PUSH(paths, ((PathCondition){parent, above.depth + 1, condition, guard}));
  return (uint32_t)paths->count - 1;
}

bool paths_narrow(PathTree *paths, uint32_t *narrowed, Term condition) {
  if (term_is_constant(paths->terms, condition))
    return condition == TERM_TRUE;
  const Term opposite = term_not(paths->terms, condition);
  uint32_t path = *narrowed;
  for (uint32_t i = 0; path && i < RECENT_CONDITIONS; i++, path = paths->items[path].parent)
    if (paths->items[path].condition == condition || paths->items[path].condition == opposite)
      return paths->items[path].condition == condition;
  *narrowed = extend(paths, *narrowed, condition);
  return true;
}

Term paths_join(PathTree *paths, uint32_t *first, uint32_t second) {
  uint32_t at[2] = {*first, second};
  Term rest[2] = {TERM_TRUE, TERM_TRUE};
  while (at[0] != at[1]) {
    const size_t side = paths->items[at[0]].depth < paths->items[at[1]].depth;
    rest[side] = term_and(paths->terms, paths->items[at[side]].condition, rest[side]);
    at[side] = paths->items[at[side]].parent;
  }
  *first = extend(paths, at[0], term_or(paths->terms, rest[0], rest[1]));
  return rest[0];
}

static Term merge_stacks(Terms *terms, Term is_first, Term first, Term second) {
  TermList entries = {0};
  while (first != second) {
    const TermNode x = term_node(terms, first);
    const TermNode y = term_node(terms, second);
    const Term entry = term_ite(terms, is_first, x.operands[2], y.operands[2]);
    LIST_PUSH(&entries, entry);
    first = x.operands[0];
    second = y.operands[0];
  }
  while (entries.count)
    first = memory_store(terms, first, 0, entries.items[--entries.count]);
  free(entries.items);
  return first;
}

static void merge(PathTree *paths, SymbolicState *into, const SymbolicState *other, LiveSet live) {
  Terms *terms = paths->terms;
  const Term is_first = paths_join(paths, &into->path, other->path);
  for (uint32_t i = 0; i < COUNT_OF(into->values); i++)
    if (live >> i & 1)
      into->values[i] = term_ite(terms, is_first, into->values[i], other->values[i]);
  into->memory = term_ite(terms, is_first, into->memory, other->memory);
  into->output = term_ite(terms, is_first, into->output, other->output);
  into->stack = merge_stacks(terms, is_first, into->stack, other->stack);
  into->steps = into->steps > other->steps ? into->steps : other->steps;
}

static uint64_t mix(uint64_t key, uint64_t value) {
  Random random = {key ^ value};
  return random_next(&random);
}

static uint64_t key_of(const Terms *terms, const SymbolicState *state, LiveSet constants,
                       bool stack) {
  uint64_t key = mix(mix(mix(state->from_call, state->depth), state->reads), state->writes);
  for (uint32_t i = 0; i < COUNT_OF(state->values); i++)
    if (constants >> i & 1 && term_is_constant(terms, state->values[i]))
      key = mix(key, (uint64_t)(i + 1) << 32 | state->values[i]);
  for (Term top = state->stack; stack && top != TERM_FIRST_MEMORY;) {
    const TermNode entry = term_node(terms, top);
    key = mix(key, term_is_constant(terms, entry.operands[2]) ? entry.operands[2] : 0);
    top = entry.operands[0];
  }
  return key;
}

// Later paths come first: merging from the leaves lets opposite conditions cancel.
static int compare_states(const void *left, const void *right) {
  const SymbolicState *x = left;
  const SymbolicState *y = right;
  if (x->key != y->key)
    return x->key < y->key ? -1 : 1;
  return (x->path < y->path) - (x->path > y->path);
}

static void merge_by_key(PathTree *paths, SymbolicStates *states, LiveSet live, LiveSet constants,
                         bool stack) {
  for (size_t i = 0; i < states->count; i++)
    states->items[i].key = key_of(paths->terms, &states->items[i], constants, stack);
  if (states->count < 2)
    return;
  qsort(states->items, states->count, sizeof *states->items, compare_states);
  SymbolicState *last = states->items;
  for (size_t i = 1; i < states->count; i++) {
    const SymbolicState *next = &states->items[i];
    if (next->key == last->key && next->depth == last->depth && next->reads == last->reads &&
        next->writes == last->writes && next->from_call == last->from_call)
      merge(paths, last, next, live);
    else
      *++last = *next;
  }
  states->count = (size_t)(last - states->items) + 1;
}

void states_merge(PathTree *paths, SymbolicStates *states, LiveSet live) {
  merge_by_key(paths, states, live, live, true);
  if (states->count > MOST_STATES_APART)
    merge_by_key(paths, states, live, 0, true);
  if (states->count > MOST_STATES_APART)
    merge_by_key(paths, states, live, 0, false);
}

void states_merge_ended(PathTree *paths, SymbolicStates *states, LiveSet live) {
  for (size_t i = 0; i < states->count; i++) {
    states->items[i].stack = TERM_FIRST_MEMORY;
    states->items[i].from_call = 0;
    states->items[i].depth = states->items[i].reads = 0;
  }
  merge_by_key(paths, states, live, 0, false);
}
