// The sieves of fill_kernel.c, in order. They were chosen as the numbers of tuning.h were.
#ifndef SEARCH_FLOW_LANES_SIEVES_H
#define SEARCH_FLOW_LANES_SIEVES_H

#include "base/alloc.h"
#include "search/flow/flow.h"

enum { NO_BUDGET = INT32_MAX };

typedef struct {
  uint32_t first, end; // trials
  uint32_t budget;
  uint32_t least_lanes; // fewer are packed first
} TrialSieve;

// A sieve without trials only recalls endless runs on the first. The last is the way out.
static const TrialSieve sieves[] = {
    {SMALL_TRIALS, SMALL_TRIALS + 1, BRIEF_STEPS, SPARSE_LANES},
    {0, 0, 0, 2 * SPARSE_LANES},
    {SMALL_TRIALS + 1, SMALL_TRIALS + 4, BRIEF_STEPS, 2 * SPARSE_LANES},
    {SMALL_TRIALS + 4, SMALL_TRIALS + 7, BRIEF_STEPS, 3 * SPARSE_LANES},
    {0, 1, NO_BUDGET, DENSE_LANES},
    {1, MAX_TRIALS, BRIEF_STEPS, DENSE_LANES},
    {1, 2, NO_BUDGET, DENSE_LANES},
    {2, SMALL_TRIALS, NO_BUDGET, DENSE_LANES},
    {0, 0, 0, DENSE_LANES},
};

enum { FIRST_SLOW_SIEVE = 4, WAY_OUT = COUNT_OF(sieves) - 1 };

#endif
