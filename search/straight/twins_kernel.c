// RULE_DEDUPLICATE: finds the steps that give the same row, by xxHash and then by comparing them.
//
// Equal rows may hide different functions, so nothing here assumes that twins are the same. The
// walk merges only once it has shown that no shorter graph passes the sample, and from then on it
// skips only graphs that fail the sample:
// - A graph with two equal values fails it, or else it would pass without the later one.
// - Likewise a graph in which every user of some step has a twin that does without that step. So a
//   step counts as using only the operands that it shares with its first twin.
// - A step leads to the same rows as its earlier twin does. It is skipped if that twin was open to
//   all the same continuations and none of them passed. If one did, both are walked.
// A counterexample therefore never finds anything merged that it would have to fixed_steps.
#include "search/straight/walk.h"

#include <xxhash.h>

void twins_enter(Walk *walk, uint32_t first, uint32_t end) {
  const uint32_t leaves = (1U << walk->split->leaves) - 1;
  for (uint32_t position = first; position < end; position++)
    walk->candidates[position].slot =
        (uint32_t)XXH3_64bits(&walk->candidates[position].row, sizeof(Row)) & walk->twin_mask;
  for (uint32_t position = first; position < end; position++) {
    Candidate *candidate = &walk->candidates[position];
    if (candidate->faults)
      continue;
    uint32_t slot = candidate->slot;
    while (walk->twins[slot] &&
           !row_equal(&walk->candidates[walk->twins[slot] - 1].row, &candidate->row))
      slot = (slot + 1) & walk->twin_mask;
    if (!walk->twins[slot])
      walk->twins[slot] = position + 1;
    candidate->slot = slot;
    candidate->twin = walk->twins[slot] - 1;
    candidate->needs &= walk->candidates[candidate->twin].uses | leaves;
  }
}

void twins_leave(Walk *walk, uint32_t first, uint32_t end) {
  for (uint32_t position = first; position < end; position++) {
    const Candidate *candidate = &walk->candidates[position];
    if (walk->twins[candidate->slot] == position + 1)
      walk->twins[candidate->slot] = 0;
  }
}
