// The state that the two kernels share. follow_kernel.c runs a partly filled program on one test;
// when it comes to an open slot, choose_kernel.c tries each filling there and runs on. A slot that
// no run reaches is never filled, so one failure rejects every program that shares the part run.
//
// The computation opened last is tried 32 fillings at a time, one to a lane. All lanes of a run are
// at the same place in the code: where they part at a branch, the run forks.
#ifndef SEARCH_FLOW_LANE_STATE_H
#define SEARCH_FLOW_LANE_STATE_H

#include "search/flow/kernel.h"
#include "vm/lanes/vector.h"

enum { BLOCK_PARTS = BATCH_LANES / VEC_LANES, MAX_NODES = 4096, NO_NODE = -1, NO_SLOT = 0xff };

typedef struct {
  Vec part[BLOCK_PARTS];
} LaneBlock;

#define EACH_PART(index)                                                                           \
  _Pragma("GCC unroll 8") for (uint32_t index = 0; (index) < BLOCK_PARTS; (index)++)

// Actions below PRIM_COUNT are computations with one filling in all lanes.
enum {
  ACTION_OPEN = PRIM_COUNT,
  ACTION_LANES,
  ACTION_BRANCH_ON_ONE_FLAG,
  ACTION_END,
  ACTION_KIND // plus an OpKind
};

typedef struct {
  LaneBlock immediates[2];
  const LaneBlock *a, *b; // a store's address is `b`
  LaneBlock *dst;
  uint8_t action;
  uint8_t prim, carry;
  uint8_t flags;     // to compute
  uint8_t flag;      // the index of a branch's one flag
  uint8_t condition; // a branch's truth table
  uint8_t target;
  bool narrows[2]; // whether falling through, or jumping, limits the reads or writes still possible
  uint32_t invert; // all ones if the branch jumps when its flag is clear
  uint32_t clobbers; // registers that a run from here may change
} SlotAction;

// The stack and the stores to memory are linked lists, so that forks share what they began with.
typedef struct {
  LaneBlock value, address;
  int32_t below;
} Node;

// All of a run's state but its registers. Flags hold a bit for each lane.
typedef struct {
  uint32_t slot, steps, reads, writes, depth;
  int32_t top, stores, nodes;
  uint32_t flags[3];
} RunPoint;

// A run on one test. The first rounds of a factored plan skip the data and only count the writes.
typedef struct {
  FlowTrial trial;
  uint32_t number;
  bool control_only;
} Round;

typedef struct {
  LaneBlock registers[MAX_REGISTERS];
  LaneBlock discard;
  LaneBlock word_mask;
  SlotAction steps[MAX_SLOTS + 1];
  const FlowSetup *setup;
  const FlowPlan *plan;
  const Shape *shape;
  Worker *worker;
  FillingCache *cache;
  Node *nodes;
  int32_t first_node; // earlier ones belong to runs that are waiting
  const FillingList *lists[MAX_SLOTS];
  const Filling *chosen[MAX_SLOTS];
  uint32_t open;
  uint32_t lane_slot;
  const FillingBatch *batch;
  NeededUses unmet; // leaving out what the lanes meet
  uint32_t control_rounds;
  Share share;
  uint32_t fixed_count;
  uint64_t ticket;
  uint64_t candidates;
  uint32_t polls;
  bool stopped, finds_cycles;
  Program blank; // for start_cell
} Filler;

// Both return the lanes that passed the round with no further choice. Lanes that passed after a
// choice have gone on to the later rounds already.
uint32_t KERNEL(flow_follow)(Filler *filler, const Round *round, const RunPoint *from,
                             uint32_t alive);
// `at` is NULL for a slot that is still open after the last round.
void KERNEL(flow_choose)(Filler *filler, const Round *round, const RunPoint *at, uint32_t alive);

VEC_INLINE LaneBlock block_splat(Word word) {
  LaneBlock block;
  EACH_PART(i)
    block.part[i] = vec_splat(word);
  return block;
}

VEC_INLINE uint32_t block_bits(LaneBlock masks) {
#if VEC_BYTES == 32 && LANE_BITS == 16
  const __m256i packed = _mm256_packs_epi16((__m256i)masks.part[0], (__m256i)masks.part[1]);
  return (uint32_t)_mm256_movemask_epi8(_mm256_permute4x64_epi64(packed, 0xd8));
#else
  uint32_t bits = 0;
  EACH_PART(i)
    bits |= vec_bits(masks.part[i]) << (i * VEC_LANES);
  return bits;
#endif
}

VEC_INLINE uint32_t block_equal(LaneBlock left, LaneBlock right) {
  EACH_PART(i)
    left.part[i] = vec_equal(left.part[i], right.part[i]);
  return block_bits(left);
}

VEC_INLINE void blocks_copy(LaneBlock *to, const LaneBlock *from, uint32_t which) {
  EACH_BIT(number, which)
    EACH_PART(i)
      to[number].part[i] = from[number].part[i];
}

#endif
