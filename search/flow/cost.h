// Estimates of work, which order the stages and size the units. They never decide what is searched.
#ifndef SEARCH_FLOW_COST_H
#define SEARCH_FLOW_COST_H

#include "search/flow/census.h"

typedef struct {
  double seconds;       // on one core, for the whole census
  double shapes, plans; // how many are expected to be worth searching
} Cost;

Cost cost_of(const FlowSetup *setup, const Census *census);

#endif
