// RULE_DEDUPLICATE: finds the steps that give the same value on the whole sample, by xxHash and
// then by comparing them. Call such steps equal, though they may be different functions.
//
// The walk merges equal steps only once it has shown that no shorter graph passes the sample. From
// then on it skips only graphs that fail the sample:
// - A graph with two equal steps fails it, or else it would pass without the later one.
// - Likewise a graph in which every user of some step has an equal that does without that step. So
//   a step counts as using only the operands that it shares with its first equal.
// - A step leads to the same values as an earlier equal does. It is skipped if that one was open to
//   all the same continuations and none of them passed. If one did, both are walked.
// So a later counterexample never has to tell merged steps apart.
#include "search/straight/walk.h"

#include <xxhash.h>

void duplicates_enter(GraphWalk *walk, uint32_t first, uint32_t end) {
  const uint32_t leaves = (1U << walk->split->leaves) - 1;
  for (uint32_t position = first; position < end; position++)
    walk->choices[position].slot =
        (uint32_t)XXH3_64bits(&walk->choices[position].sampled, sizeof(SampleValue)) &
        walk->equal_mask;
  for (uint32_t position = first; position < end; position++) {
    WalkStep *choice = &walk->choices[position];
    if (choice->faults)
      continue;
    uint32_t slot = choice->slot;
    while (walk->equal_table[slot] &&
           !value_equal(&walk->choices[walk->equal_table[slot] - 1].sampled, &choice->sampled))
      slot = (slot + 1) & walk->equal_mask;
    if (!walk->equal_table[slot])
      walk->equal_table[slot] = position + 1;
    choice->slot = slot;
    choice->first_equal = walk->equal_table[slot] - 1;
    choice->needs &= walk->choices[choice->first_equal].uses | leaves;
  }
}

void duplicates_leave(GraphWalk *walk, uint32_t first, uint32_t end) {
  for (uint32_t position = first; position < end; position++) {
    const WalkStep *choice = &walk->choices[position];
    if (walk->equal_table[choice->slot] == position + 1)
      walk->equal_table[choice->slot] = 0;
  }
}
