// The threads that run units and turns. They get their work orders from a dispatcher: the driver
// itself, or on the other ranks of a cluster a stand-in that asks rank 0.
#ifndef SEARCH_DRIVER_WORKER_H
#define SEARCH_DRIVER_WORKER_H

#include "search/driver/agenda.h"

// Some units of one stage, or some turns of one explorer.
typedef struct {
  bool assigned;
  uint32_t engine; // its place in SearchContext.engines
  int32_t entry;   // of the agenda; NO_STAGE for an explorer
  Stage stage;
  Range units;  // empty where the order is to open the stage and count them
  double slice; // seconds after which no further unit or turn begins
  double limit; // seconds after which even a running unit is handed back
  uint64_t most_candidates;
  uint64_t epoch; // when it was given out: the count of refutations, or of the explorer's news

  // The worker's report.
  uint64_t unit_count; // of the stage
  uint64_t reached;    // the running unit; in the end, the first that was not finished
  bool answered;       // the last finished unit had a program accepted
  bool timed_out;      // a unit met `limit`
  bool idle;           // the explorer had nothing to do
  uint64_t candidates, survivors;
  double seconds, proof_seconds; // of CPU; of the clock
  double charged;                // see worker_charge
  char note[256];                // see worker_note
} WorkOrder;

// A program that passed the tests, and what its first check said. With a length of NO_PROGRAM it
// is a counterexample or an error alone.
typedef struct {
  Code code;
  Merit merit;          // beyond the length, only where explorers take part
  const char *found_by; // only for an explorer's
  bool is_start;        // it is to be a start even if it is not the best
  bool is_too_slow;     // for Goal.max_steps, so that it can only be a start
  Verdict verdict;
} Offer;

typedef enum { DISPATCH_WORK, DISPATCH_WAIT, DISPATCH_END } DispatchStatus;

typedef struct {
  void *context;
  // Takes the report on `order` if that is assigned, and puts the next one in its place. A slice
  // of 0 asks for none.
  DispatchStatus (*next)(void *context, double slice, WorkOrder *order);
  bool (*wants)(void *context, const WorkOrder *order);
  // When it returns, the findings have the verdict's counterexample.
  void (*submit)(void *context, const WorkOrder *order, const Offer *offer);
  double slice; // seconds between a worker's calls: long enough to hide what they cost
} Dispatcher;

// Returns when the dispatcher has ended the work of every thread.
void workers_run(const Dispatcher *dispatcher, SearchContext *context);

// The rest is for worker.c and offer.c alone.

typedef struct OpenStage OpenStage;

struct Worker {
  const Dispatcher *dispatcher;
  SearchContext *context;
  WorkOrder order;
  OpenStage *stage;
  void *scratch[MAX_ENGINES];
  double began, asked; // when the order was taken, and when the dispatcher last wanted it
  bool stopped;        // the running unit was told to stop, so it does not count as finished
  Code answer;         // of the running unit, if order.answered
  bool answer_is_slow; // it exceeds the step bound, so a later survivor may yet rank before it
  size_t last_failed;  // the case that failed last, which is likely to fail the next one too
  Program program;
  Run run;
};

#endif
