// The choice of each branch's row, and of the flags that each instruction writes for the branches.
// That makes the flow of flags exact before any other row is chosen.
#ifndef SEARCH_FLOW_FLAGS_H
#define SEARCH_FLOW_FLAGS_H

#include "search/flow/shape.h"

typedef struct {
  uint64_t rows[MAX_SLOTS];    // that may fill the slot; just one for a branch on flags
  uint32_t sources[MAX_SLOTS]; // the slots whose flags a branch may read
  uint8_t read[MAX_SLOTS];
  uint8_t written[MAX_SLOTS];  // only those that a branch may read
  uint8_t varying[MAX_SLOTS];  // those of them that must not always come out the same
  uint8_t live[MAX_SLOTS + 1]; // before the slot
} FlagPlan;

typedef LIST_OF(FlagPlan) FlagPlans;

// Replaces the list by every choice that is worth searching, in a fixed order.
void flag_plans_list(const Shape *shape, FlagPlans *plans);

#endif
