// The enumerator for programs that jump, or use the stack or memory.
//
// A *slot* is the place of one instruction. A program is chosen from coarse to fine, and each level
// drops what no shortest right program can be:
//   census.h    a *census* says how many instructions there are of each kind
//   shape.h     a *shape* puts the kinds in order and gives each jump its target
//   plan.h      a *plan* adds the branches' conditions (flags.h) and every register (registers.h)
//   fillings.h  a *filling* gives one slot its operation and immediates
// traffic.h and the files in rules/ rule out shapes, plans and fillings without running them, or by
// running a part. The kernels in lanes/ run what is left, 256 candidates of one plan at a time.
//
// setup.h holds what all levels share in one stage, and tuning.h every number that steers the
// speed. A *trial* is a test in the order in which the kernels try them. A *tier* is a part of the
// space: the whole of it, or a likely part that is tried first and rules nothing out.
#ifndef SEARCH_FLOW_FLOW_H
#define SEARCH_FLOW_FLOW_H

#include "base/bits.h"
#include "search/engine.h"
#include "search/flow/tuning.h"

enum { MAX_SLOTS = 24, NO_SLOT = 0xff }; // sets of slots are bit masks

static inline uint32_t bit(uint64_t index) {
  return UINT32_C(1) << index;
}

static inline uint32_t first_bit(uint64_t set) {
  return (uint32_t)__builtin_ctzll(set);
}

static inline uint32_t bit_count(uint64_t set) {
#if defined(__x86_64__) && !defined(__POPCNT__) // where the builtin is a call to a library
  set -= set >> 1 & UINT64_C(0x5555555555555555);
  set = (set & UINT64_C(0x3333333333333333)) + (set >> 2 & UINT64_C(0x3333333333333333));
  set = (set + (set >> 4)) & UINT64_C(0x0f0f0f0f0f0f0f0f);
  return (uint32_t)(set * UINT64_C(0x0101010101010101) >> 56);
#else
  return (uint32_t)__builtin_popcountll(set);
#endif
}

#endif
