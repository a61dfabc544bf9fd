// The enumerator for programs that jump, or use the stack or memory.
//
// A *slot* is the place of one instruction. A program is chosen from coarse to fine, and each level
// drops what no shortest right program can be:
//   census.h    a *census* says how many instructions there are of each kind
//   shape.h     a *shape* puts the kinds in order and gives each jump its target
//   plan.h      a *plan* adds the flags that branches read and the register of each result
//   fillings.h  a *filling* gives one slot its row and source operands
// setup.h holds what all levels share in one stage, and kernel.h runs the fillings of a plan on the
// tests. A test in the order in which the kernel tries them is a *trial*. A *tier* is a part of the
// space: the whole of it, or a likely part that is tried first and rules nothing out.
#ifndef SEARCH_FLOW_FLOW_H
#define SEARCH_FLOW_FLOW_H

#include "base/bits.h"
#include "search/engine.h"

enum { MAX_SLOTS = 24 }; // sets of slots are bit masks

static inline uint32_t bit(uint64_t index) {
  return UINT32_C(1) << index;
}

static inline uint32_t bit_count(uint64_t set) {
  return (uint32_t)__builtin_popcountll(set);
}

#endif
