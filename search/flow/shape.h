// A program's control-flow graph: the kind of each instruction and where each jump goes.
#ifndef SEARCH_FLOW_SHAPE_H
#define SEARCH_FLOW_SHAPE_H

#include "search/flow/census.h"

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
  bool returns_anywhere;
  uint32_t in_loop;
  uint32_t idle_loops;            // slots that a run can come back to without reading or writing,
  uint32_t busy_loops;            // and those of them that it can also come back to after that
  Traffic traffic[MAX_SLOTS + 1]; // what a run that comes to the slot may still read and write
} Shape;

typedef bool ShapeVisitor(void *context, const Shape *shape); // false stops

// Every shape worth searching that has this order of the census's kinds.
bool shape_each(const FlowSetup *setup, const Census *census, const uint8_t kinds[MAX_SLOTS],
                ShapeVisitor *visit, void *context);

static inline uint32_t shape_branches(const Shape *shape) {
  return shape->of[OP_BRANCH] | shape->of[OP_BRANCH_IF];
}

// The slots that write a register, and those that may read one.
static inline uint32_t shape_definers(const Shape *shape) {
  const uint32_t *of = shape->of;
  return of[OP_COMPUTE] | of[OP_LOAD] | of[OP_READ] | of[OP_POP];
}

static inline uint32_t shape_readers(const Shape *shape) {
  const uint32_t *of = shape->of;
  return of[OP_COMPUTE] | of[OP_LOAD] | of[OP_STORE] | of[OP_WRITE] | of[OP_PUSH] |
         of[OP_BRANCH_IF];
}

static inline uint32_t shape_flag_writers(const Shape *shape) {
  const uint8_t *ways = shape->setup->ways_to_write;
  return (ways[OP_COMPUTE] > 1 ? shape->of[OP_COMPUTE] : 0) |
         (ways[OP_LOAD] > 1 ? shape->of[OP_LOAD] : 0);
}

// Where control may go from the slot in a run that has this traffic still to do.
static inline uint32_t shape_ways(const Shape *shape, uint32_t slot, Traffic wanted) {
  uint32_t ways = 0;
  EACH_BIT(next, shape->next[slot])
    ways |= shape->traffic[next] & wanted ? bit(next) : 0;
  return ways;
}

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
