// A program's control-flow graph: the kind of each instruction and where each jump goes.
#ifndef SEARCH_FLOW_SHAPE_H
#define SEARCH_FLOW_SHAPE_H

#include "search/flow/census.h"

enum { UNBOUNDED = 1 << 30 };

// Slot number `count` stands for the end of a run, whether by halting or by running off.
typedef struct {
  const FlowSetup *setup;
  uint32_t count;
  uint8_t kind[MAX_SLOTS];
  uint8_t target[MAX_SLOTS];
  uint32_t of[OP_KIND_COUNT]; // the slots of each kind
  uint32_t next[MAX_SLOTS];   // where control may go from each slot without a fault
  uint32_t later[MAX_SLOTS];  // the same, in one step or more
  uint32_t targets;
  bool tidy;           // census_is_tidy
  bool sees_addresses; // census_sees_addresses
  bool returns_anywhere, loops;
  // How many values a run may still read and write when it comes to each slot.
  CountRange reads[MAX_SLOTS + 1], writes[MAX_SLOTS + 1];
} Shape;

typedef bool ShapeVisitor(void *context, const Shape *shape); // false stops

// Every shape worth searching whose kinds are order number `rank` of the census.
bool shape_each(const FlowSetup *setup, const Census *census, uint64_t rank, ShapeVisitor *visit,
                void *context);

// The slots that control can come to from `first`, which is included, if it stops at `barriers`.
static inline uint32_t shape_spread(const Shape *shape, uint32_t first, uint32_t barriers) {
  uint32_t reached = first;
  uint32_t done = barriers | bit(shape->count);
  for (uint32_t open = first & ~done; open; open = reached & ~done) {
    const uint32_t slot = (uint32_t)__builtin_ctz(open);
    done |= bit(slot);
    reached |= shape->next[slot];
  }
  return reached;
}

#endif
