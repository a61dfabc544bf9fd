// Tries a graph with a whole batch of numbers in the place of one immediate. Only for kernels.
#ifndef SEARCH_STRAIGHT_BATCH_H
#define SEARCH_STRAIGHT_BATCH_H

#include "search/straight/forms.h"
#include "search/straight/sample.h"
#include "vm/lanes/vector.h"

enum { BATCH_VECS = 16, BATCH_LANES = BATCH_VECS * VEC_LANES };

typedef struct {
  Vec vec[BATCH_VECS];
} ImmediateBatch;

// A graph whose immediates are being searched for.
typedef struct {
  const Split *split;
  TestSample sample;
  Graph graph;
  uint64_t unwritten; // outputs that may be a write's own immediate
  // If `solving`, the last step gives output `target`, and its immediate is left to immediates.c.
  bool solving;
  uint32_t solved_side, target;
} OpenGraph;

#define batch_try KERNEL(straight_batch_try)

// Gives `swept` the numbers from `first` on, and marks those that no test of the sample rules out.
// Returns whether there are any. Faults are not looked for.
bool batch_try(const OpenGraph *open, const Word *swept, Word first, ImmediateBatch *alive);

#endif
