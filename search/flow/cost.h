// Estimates of work, which order the stages and size the units. They never decide what is searched.
//
// The logarithm of a census's time is a weighted sum of terms that describe it and the goal.
#ifndef SEARCH_FLOW_COST_H
#define SEARCH_FLOW_COST_H

#include "search/flow/census.h"

// The weights are the output of `make fit-costs`, on one core with AVX-512.
// clang-format off
#define COST_TERMS(X) \
  X(BASE, -17.82) \
  X(ORDERS, 0.95) \
  X(TARGETS, 0.33) \
  X(COMPUTES, 2.27) \
  X(COMPUTES_SQUARED, 0.20) \
  X(FILLINGS, 0.49) \
  X(NAMED_REGISTERS, 1.34) \
  X(BRANCHES, 3.46) \
  X(SPARE_BRANCHES, -1.31) \
  X(COMPARING_BRANCHES, 0.31) \
  X(JUMPS, 0.38) \
  X(CALLS, 1.33) \
  X(COMPUTED_RETURNS, 4.76) \
  X(STACK, -0.64) \
  X(LOADS, -0.19) \
  X(STORES, 2.14) \
  X(SPARE_READS, -1.92) \
  X(SPARE_WRITES, -1.97) \
  X(SPARE_HALTS, -2.56) \
  X(NEEDS_HALT, -2.07) \
  X(READS_IN_LOOP, -0.80) \
  X(WRITES_IN_LOOP, -1.20) \
  X(ONE_LOOP_FOR_ALL, 0.33) \
  X(LACKS_A_BRANCH, -3.31) \
  X(TWO_ADDRESS, -0.78)
// clang-format on

typedef enum {
#define X(name, weight) TERM_OF_##name,
  COST_TERMS(X)
#undef X
      COST_TERM_COUNT
} CostTerm;

void cost_terms(const FlowSetup *setup, const Census *census, double terms[COST_TERM_COUNT]);
// The seconds that it takes to go through the jumps' targets, which the terms leave out.
double cost_of_targets(const Census *census);
double cost_of(const FlowSetup *setup, const Census *census); // seconds on one core

#endif
