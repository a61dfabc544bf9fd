// The candidates for the first of the last three steps, sorted and laid out across the lanes.
#ifndef SEARCH_STRAIGHT_FIRSTS_H
#define SEARCH_STRAIGHT_FIRSTS_H

#include "search/straight/needs.h"

enum { MOST_UNUSED = 4, GROUPS = 1 << MOST_UNUSED, FINISH_LANES = 32 / LANE_BITS };

// Firsts that leave the same older values for the other two steps to use.
typedef struct {
  uint32_t unused, first, end;
} FirstGroup;

typedef struct {
  uint32_t position, finishes, key;
} UnsortedFirst;

typedef struct {
  uint32_t count;
  uint32_t *positions;
  Lane *probes[MAX_PROBES];
  // The set of binary forms that cannot be undone, yet might be the last step with this first.
  Lane *finishes[FINISH_LANES];
  FirstGroup groups[GROUPS];
  uint32_t group_count;

  UnsortedFirst *unsorted;
  KnownOperand *known, *feasible;
} Firsts;

#define firsts_init KERNEL(straight_firsts_init)
#define firsts_list KERNEL(straight_firsts_list)
#define firsts_free KERNEL(straight_firsts_free)

void firsts_init(Firsts *firsts, size_t most);
// Returns whether any step was left out for an equal one.
bool firsts_list(Firsts *firsts, const GraphWalk *walk, uint32_t floor, uint32_t unused,
                 bool with_equals);
void firsts_free(Firsts *firsts);

#endif
