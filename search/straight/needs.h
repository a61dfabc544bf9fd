// What the last step of a graph asks of the value before it, in a shape that is quick to test.
//
// Here a vector holds one test of many candidates, and a Column holds a vector for each probe.
#ifndef SEARCH_STRAIGHT_NEEDS_H
#define SEARCH_STRAIGHT_NEEDS_H

#include "search/straight/backwards.h"
#include "search/straight/walk.h"

typedef struct {
  Vec at[MAX_PROBES];
} Column;

// A last step that cannot be undone. It is run forwards, as `prim`, and must give `goal`.
typedef struct {
  Column known, goal;
  Vec lanes; // a mask of the candidates that it is for
  Step step;
  uint8_t prim;
  bool known_at[2]; // else that operand is the candidate
  uint32_t lead;    // probes that are worth running before any look at the result
  uint32_t idle_lanes;
} LooseNeed;

// A last step that can be undone needs one exact value, which is known by its digest.
typedef struct {
  Vec *digests;
  Step *steps;
  uint32_t *idle_before; // a running sum of idle lanes
  LooseNeed *loose;
  uint32_t exact_count, loose_count;
} Needs;

#define keep_feasible KERNEL(straight_keep_feasible)
#define needs_add KERNEL(straight_needs_add)

typedef struct {
  const Row *row;
  uint32_t tag; // the caller's
} Known;

// Keeps the rows with which `form` might give the output, as its operand other than FROM_NEWER.
uint32_t keep_feasible(const Walk *walk, const Form *form, const Known *items, uint32_t count,
                       Known *kept);
// Idle lanes hold a candidate, but one that the step is not for. They are not counted as tried.
void needs_add(const Walk *walk, Needs *needs, const Step *step, const Column *known,
               const Column *output, Vec lanes, uint32_t idle_lanes);

// Folds the probes into one word, so that a single comparison tests them all.
VEC_INLINE Vec digest_add(Vec digest, Vec probe) {
  return digest * (Lane)0x9e3779b5U + probe;
}

#endif
