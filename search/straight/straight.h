// The straight-line engine enumerates the programs that only compute, read, write and halt.
//
// For each split of a length (search/space/split.h) it enumerates *graphs*: computing *steps* over
// numbered values, with no registers and no order. A step is a *form*, which is a row of the table
// and the kind of each operand, together with the values that it uses. All possible steps stand in
// one list, and a step's *position* there orders the graphs (forms.h). A stage ranges over a
// *subspace*, which is the whole space or a part of it (subspace.h), and is cut into units by the
// positions of its first steps (work.h).
//
// Two kernels do the work, and both try a graph first on the *sample*, a few tests that fill a
// vector (sample.h):
//   - The *walk* takes immediates from the pool. It goes depth first (walk.h), and tries the last
//     three steps in bulk, on the sample's most telling tests, the *probes* (finish.h). Undoing the
//     last step gives the *need* that the step before it must meet (needs.h).
//   - The *sweep* tries every immediate. It solves for the last one (immediates.h) and runs another
//     across the lanes (batch.h).
//
// A graph that passes the sample is run on all other cases (filter.h). Only then does it get an
// order and registers (place.h), and go to the driver.
#ifndef SEARCH_STRAIGHT_STRAIGHT_H
#define SEARCH_STRAIGHT_STRAIGHT_H

#include "search/straight/work.h"

typedef struct {
  void *(*create)(const SplitWork *work);
  void (*run)(void *state, const GraphUnit *unit, Worker *worker);
  void (*destroy)(void *state);
} GraphKernel;

DECLARE_KERNELS(const GraphKernel, straight_walk);  // constants from a pool
DECLARE_KERNELS(const GraphKernel, straight_sweep); // forms with FROM_ANY

#endif
