// RULE_FLOW_INFLUENCE: the one value in which two tests differ must be able to reach the place
// where their answers do.
//
// A program takes the same path on both tests until a branch reads something that the value has
// influenced. So every path that both tests allow is followed, with the set of variables that may
// differ. If on none of them such a variable reaches a write of different values, or a branch at
// which the runs may part, then no filling of the plan is right on both.
#ifndef SEARCH_FLOW_RULES_INFLUENCE_H
#define SEARCH_FLOW_RULES_INFLUENCE_H

#include "search/flow/plan.h"

enum { MAX_STRETCHES = 20, NO_STRETCH = 0xff };

// The part of the common paths that has read and written so many values.
typedef struct {
  uint8_t reads, writes;
  uint8_t after_read, after_write; // stretches, or NO_STRETCH where the runs cannot both go on
  uint32_t reached;                // slots
  uint32_t observers;              // those of them at which a difference may be all that is needed
  uint32_t ways[MAX_SLOTS];
} PathStretch;

typedef struct {
  const TestPair *pair;
  LiveSet end_results; // result registers that must differ at the end
  uint32_t count;
  PathStretch items[MAX_STRETCHES]; // each after those that lead to it
} CommonPaths;

// For one shape, and each of FlowSetup.far_pairs. They are found at first use.
typedef struct {
  CommonPaths items[MAX_FAR_PAIRS];
  uint32_t count;
} ShapePaths;

// The first holds for any flags; the second adds what the plan's conditions tell.
bool influence_allows_registers(const FlowPlan *plan, ShapePaths *paths);
bool influence_allows_flags(const FlowPlan *plan, ShapePaths *paths);

#endif
