// Firsts that ask for the same work are put side by side, so that they share a vector.
#include "search/straight/firsts.h"

#include "base/alloc.h"

#include <stdlib.h>

static bool gather(Firsts *firsts, const GraphWalk *walk, uint32_t floor, uint32_t unused,
                   const uint32_t *members, bool with_equals) {
  const uint32_t end = forms_block(walk->forms, walk->split->leaves + walk->depth);
  uint32_t count = 0;
  bool left_out = false;
  for (uint32_t position = floor; position < end; position++) {
    const WalkStep *choice = &walk->choices[position];
    const uint32_t left = unused & ~choice->needs;
    uint32_t group = 0;
#pragma GCC unroll 4
    for (uint32_t i = 0; i < MOST_UNUSED; i++)
      group |= (uint32_t)((left & members[i]) != 0) << i;
    // No branches: which candidates stay is too irregular to predict.
    const uint32_t repeats = repeats_a_value(walk, choice);
    const uint32_t follows = follows_its_equal(walk, position, floor, unused);
    const uint32_t wanted = (count_bits(left) <= 2) & ~(choice->faults | repeats);
    const uint32_t first_equal = with_equals ? 0 : follows;
    firsts->unsorted[count] = (UnsortedFirst){position, 0, 2 * group};
    firsts->known[count] = (KnownOperand){&choice->sampled, count};
    count += wanted & ~first_equal;
    left_out |= (wanted & first_equal) != 0;
  }
  firsts->count = count;
  return left_out;
}

static void find_finishes(Firsts *firsts, const GraphWalk *walk) {
  const StepFormList *binary = &walk->forms->binary;
  for (uint32_t form = 0; form < binary->count; form++) {
    if (prim_inverts(binary->items[form].prim))
      continue;
    const uint32_t count =
        keep_feasible(walk, &binary->items[form], firsts->known, firsts->count, firsts->feasible);
    for (uint32_t i = 0; i < count; i++) {
      UnsortedFirst *first = &firsts->unsorted[firsts->feasible[i].tag];
      first->finishes |= 1U << form;
      first->key |= 1;
    }
  }
}

static void list_groups(Firsts *firsts, const uint32_t *members, const uint32_t *starts) {
  firsts->group_count = 0;
  for (size_t key = 0; key < GROUPS; key++) {
    FirstGroup group = {0, starts[2 * key], starts[2 * key + 2]};
    if (group.first == group.end)
      continue;
    for (uint32_t i = 0; i < MOST_UNUSED; i++)
      group.unused |= key >> i & 1 ? members[i] : 0;
    firsts->groups[firsts->group_count++] = group;
  }
}

static void sort(Firsts *firsts, const GraphWalk *walk, const uint32_t *members) {
  const uint32_t count = firsts->count;
  const uint32_t probes = walk->sample.probes;
  uint32_t starts[2 * GROUPS + 1] = {0};
  for (uint32_t i = 0; i < count; i++)
    starts[firsts->unsorted[i].key + 1]++;
  for (uint32_t key = 0; key < 2 * GROUPS; key++)
    starts[key + 1] += starts[key];
  list_groups(firsts, members, starts);
  for (uint32_t piece = 0; piece < FINISH_LANES; piece++)
    vec_store(&firsts->finishes[piece][count], vec_splat(0));
  for (uint32_t i = 0; i < count; i++) {
    const UnsortedFirst first = firsts->unsorted[i];
    const uint32_t index = starts[first.key]++;
    firsts->positions[index] = first.position;
    for (uint32_t piece = 0; piece < FINISH_LANES; piece++)
      firsts->finishes[piece][index] = (Lane)(first.finishes >> piece * LANE_BITS);
    for (uint32_t d = 0; d < probes; d++)
      firsts->probes[d][index] = walk->choices[first.position].sampled.lane[d];
  }
}

bool firsts_list(Firsts *firsts, const GraphWalk *walk, uint32_t floor, uint32_t unused,
                 bool with_equals) {
  DEBUG_INVARIANT(count_bits(unused) <= MOST_UNUSED);
  uint32_t members[MOST_UNUSED];
  for (uint32_t i = 0, left = unused; i < MOST_UNUSED; i++, left &= left - 1)
    members[i] = left & -left;
  const bool left_out = gather(firsts, walk, floor, unused, members, with_equals);
  find_finishes(firsts, walk);
  sort(firsts, walk, members);
  return left_out;
}

void firsts_init(Firsts *firsts, size_t most) {
  most += VEC_LANES;
  firsts->positions = alloc_zeroed(most, sizeof(uint32_t));
  for (uint32_t d = 0; d < MAX_PROBES; d++)
    firsts->probes[d] = alloc_aligned(most, sizeof(Lane));
  for (uint32_t piece = 0; piece < FINISH_LANES; piece++)
    firsts->finishes[piece] = alloc_aligned(most, sizeof(Lane));
  firsts->unsorted = alloc_zeroed(most, sizeof(UnsortedFirst));
  firsts->known = alloc_zeroed(most, sizeof(KnownOperand));
  firsts->feasible = alloc_zeroed(most, sizeof(KnownOperand));
}

void firsts_free(Firsts *firsts) {
  free(firsts->positions);
  for (uint32_t d = 0; d < MAX_PROBES; d++)
    free(firsts->probes[d]);
  for (uint32_t piece = 0; piece < FINISH_LANES; piece++)
    free(firsts->finishes[piece]);
  free(firsts->unsorted);
  free(firsts->known);
  free(firsts->feasible);
}
