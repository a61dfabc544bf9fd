// What the last step of a graph asks of the value before it, in a shape that is quick to test.
//
// Here a vector holds one test of many candidates, and ProbeValues holds a vector for each probe.
#ifndef SEARCH_STRAIGHT_NEEDS_H
#define SEARCH_STRAIGHT_NEEDS_H

#include "search/straight/backwards.h"
#include "search/straight/walk.h"

typedef struct {
  Vec at[MAX_PROBES];
} ProbeValues;

// A last step that cannot be undone. It is run forwards, as `prim`, and must give `goal`.
typedef struct {
  ProbeValues known, goal;
  Vec lanes; // a mask of the candidates that it is for
  GraphStep step;
  uint8_t prim;
  bool known_at[2]; // else that operand is the candidate
  uint32_t lead;    // probes that are worth running before any look at the result
  uint32_t idle_lanes;
} LooseNeed;

// A last step that can be undone needs one exact value, which is known by its digest.
typedef struct {
  Vec *digests;
  GraphStep *steps;
  uint32_t *idle_before; // a running sum of idle lanes
  LooseNeed *loose;
  uint32_t exact_count, loose_count;
} LastStepNeeds;

#define keep_feasible KERNEL(straight_keep_feasible)
#define needs_add KERNEL(straight_needs_add)

typedef struct {
  const SampleValue *sampled;
  uint32_t tag; // the caller's
} KnownOperand;

// Keeps the values with which `form` might give the output, as its operand other than FROM_NEWER.
uint32_t keep_feasible(const GraphWalk *walk, const StepForm *form, const KnownOperand *items,
                       uint32_t count, KnownOperand *kept);
// Idle lanes hold a candidate, but one that the step is not for. They are not counted as tried.
void needs_add(const GraphWalk *walk, LastStepNeeds *needs, const GraphStep *step,
               const ProbeValues *known, const ProbeValues *output, Vec lanes, uint32_t idle_lanes);

// Folds the probes into one word, so that a single comparison tests them all.
VEC_INLINE Vec digest_add(Vec digest, Vec probe) {
  return digest * (Lane)0x9e3779b5U + probe;
}

#endif
