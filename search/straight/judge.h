// Takes the graphs that pass an enumerator's few tests: tries the others, and offers what is left.
#ifndef SEARCH_STRAIGHT_JUDGE_H
#define SEARCH_STRAIGHT_JUDGE_H

#include "search/straight/place.h"

// Starts as all zero but for `task` and `worker`.
typedef struct {
  const Task *task;
  Worker *worker;
  struct {
    const Case **items; // those that refuted something lately come first
    size_t count, capacity;
  } cases;
  struct {
    Code *items;
    size_t count, capacity;
  } waiting;
  bool accepted; // by the driver, since this was last cleared
} Judge;

// The case on which the graph finally fails, or NULL. `sources` receives, for each output, the set
// of values, SOURCE_ZERO and SOURCE_IMMEDIATE that give it on every case.
const Case *judge_refute(Judge *judge, const Graph *graph, uint32_t *sources);
// As judge_refute, but the programs of a graph that passes are queued for the driver.
const Case *judge_submit(Judge *judge, const Graph *graph);
void judge_flush(Judge *judge);
void judge_free(Judge *judge);

// What might give an output before any case is looked at.
uint32_t possible_sources(const Task *task, uint32_t output, uint32_t values);

#endif
