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
  uint32_t lane_count;
} LooseNeed;

// A last step that can be undone needs one exact value, which is known by its digest.
typedef struct {
  Vec *digests;
  Step *steps;
  LooseNeed *loose;
  uint32_t exact_count, loose_count;
} Needs;

#define feasible_forms KERNEL(straight_feasible_forms)
#define needs_add KERNEL(straight_needs_add)

// Of the forms in `asked`, those that might give the output when their operand other than
// FROM_NEWER is `known`.
uint32_t feasible_forms(const Walk *walk, const Form *forms, uint32_t asked, const Row *known);
void needs_add(const Walk *walk, Needs *needs, const Step *step, const Column *known,
               const Column *output, Vec lanes);

// Folds the probes into one word, so that a single comparison tests them all.
VEC_INLINE Vec digest_add(Vec digest, Vec probe) {
  return digest * (Lane)0x9e3779b5U + probe;
}

#endif
