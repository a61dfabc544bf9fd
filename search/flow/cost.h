// Estimates of work, which order the stages and size the units. They never decide what is searched.
//
// The logarithm of a census's time is a weighted sum of terms that describe it and the goal.
#ifndef SEARCH_FLOW_COST_H
#define SEARCH_FLOW_COST_H

#include "search/flow/census.h"

// The weights are the output of `make fit-costs`, on one core with AVX-512.
// clang-format off
#define COST_TERMS(X) \
  X(BASE, -19.70) \
  X(ORDERS, 0.83) \
  X(TARGETS, 0.38) \
  X(COMPUTES, 2.33) \
  X(COMPUTES_SQUARED, 0.33) \
  X(FILLINGS, 0.33) \
  X(NAMED_REGISTERS, 1.10) \
  X(BRANCHES, 4.27) \
  X(SPARE_BRANCHES, -1.69) \
  X(COMPARING_BRANCHES, 0.05) \
  X(JUMPS, 1.22) \
  X(CALLS, 2.07) \
  X(COMPUTED_RETURNS, 6.13) \
  X(STACK, -1.09) \
  X(LOADS, 0.30) \
  X(STORES, 3.17) \
  X(SPARE_READS, -2.36) \
  X(SPARE_WRITES, -2.39) \
  X(SPARE_HALTS, -1.79) \
  X(NEEDS_HALT, -1.69) \
  X(READS_IN_LOOP, -1.24) \
  X(WRITES_IN_LOOP, -0.86) \
  X(ONE_LOOP_FOR_ALL, 0.83) \
  X(LACKS_A_BRANCH, -3.85) \
  X(TWO_ADDRESS, -1.29)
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
