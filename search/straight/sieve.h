// Takes the graphs that pass an enumerator's few tests: tries the others, and offers what is left.
#ifndef SEARCH_STRAIGHT_SIEVE_H
#define SEARCH_STRAIGHT_SIEVE_H

#include "search/engine.h"
#include "search/straight/place.h"

typedef struct {
  const Case *test; // the goal's or the driver's
} Lent;

// Starts as all zero but for `split` and `worker`.
typedef struct {
  const Split *split;
  Worker *worker;
  struct {
    Lent *items; // those that refuted something lately come first
    size_t count, capacity;
  } cases;
  struct {
    Code *items;
    size_t count, capacity;
  } waiting;
  // Of the graph at hand: for each output, the set of values, SOURCE_ZERO and SOURCE_IMMEDIATE that
  // give it on every case.
  uint32_t sources[MAX_OUTPUTS];
  bool supposing, placed; // for sieve_could_work
  uint32_t target;
  bool accepted; // by the driver, since this was last cleared
} Sieve;

// The case on which the graph finally fails, or NULL.
const Case *sieve_refute(Sieve *sieve, const Graph *graph);
// As sieve_refute, but the programs of a graph that passes are queued for the driver.
const Case *sieve_submit(Sieve *sieve, const Graph *graph);
// Whether the graph would give a program if its last step gave output `target`.
bool sieve_could_work(Sieve *sieve, const Graph *graph, uint32_t target);
void sieve_flush(Sieve *sieve);
void sieve_free(Sieve *sieve);

// What might give an output before any case is looked at.
uint32_t possible_sources(const Split *split, uint32_t output, uint32_t values);

#endif
