// The stack and the memory of a batch's lanes. Only for run_kernel.c.
#ifndef SEARCH_FLOW_LANES_STORAGE_H
#define SEARCH_FLOW_LANES_STORAGE_H

#include "search/flow/lanes/runner.h"

// Runs a push, pop, call, load or store, and takes the lanes that fault out of the group. False if
// there is no room for it here.
bool KERNEL(flow_use_storage)(BatchRunner *runner, uint32_t slot, RunGroup *group, bool known);

VEC_INLINE LaneSet lanes_between(const LaneValues *values, Word least, Word most, uint32_t words) {
  LaneSet set = {{0}};
  for (size_t w = 0; w < words; w++) {
    Vec masks[WORD_VECS];
    EACH_VEC(k)
    masks[k] = vec_below(vec_splat(most - least), values->part[w][k] - (Lane)least);
    set.word[w] = ~word_bits(masks);
  }
  return set;
}

#endif
