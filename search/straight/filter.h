// Takes the graphs that pass an enumerator's few tests: tries the others, and offers what is left.
#ifndef SEARCH_STRAIGHT_FILTER_H
#define SEARCH_STRAIGHT_FILTER_H

#include "search/engine.h"
#include "search/straight/place.h"

typedef struct {
  const Case *test; // the goal's or the driver's
} CaseRef;

// Starts as all zero but for `split` and `worker`.
typedef struct {
  const Split *split;
  Worker *worker;
  LIST_OF(CaseRef) cases; // those that refuted something lately come first
  LIST_OF(Code) waiting;
  // Of the graph at hand: for each output, the set of values, SOURCE_ZERO and SOURCE_IMMEDIATE that
  // give it on every case.
  uint32_t sources[MAX_OUTPUTS];
  bool supposing, placed; // for sieve_could_work
  uint32_t target;
  bool accepted; // by the driver, since this was last cleared
} GraphFilter;

// The case on which the graph finally fails, or NULL.
const Case *filter_refute(GraphFilter *filter, const Graph *graph);
// As sieve_refute, but the programs of a graph that passes are queued for the driver.
const Case *filter_submit(GraphFilter *filter, const Graph *graph);
// Whether the graph would give a program if its last step gave output `target`.
bool filter_could_work(GraphFilter *filter, const Graph *graph, uint32_t target);
void filter_flush(GraphFilter *filter);
void filter_free(GraphFilter *filter);

// What might give an output before any case is looked at.
uint32_t possible_sources(const Split *split, uint32_t output, uint32_t values);

#endif
