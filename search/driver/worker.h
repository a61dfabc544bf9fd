// The threads that run units. They get their jobs from a desk: the ledger, or rank 0 of a cluster.
#ifndef SEARCH_DRIVER_WORKER_H
#define SEARCH_DRIVER_WORKER_H

#include "search/driver/casebook.h"
#include "search/driver/ranges.h"
#include "search/driver/search.h"

// The check of a survivor during the search is bounded in work (VerifyOptions.effort), so that it
// repeats, and in seconds too, for a slow machine.
enum { QUICK_CHECK_EFFORT = 250, QUICK_CHECK_SECONDS = 2 };

typedef struct {
  bool assigned;
  int32_t task;
  Stage stage;
  Range units;  // empty where the job is to open the stage and count them
  double slice; // seconds after which the units that have not begun are handed back
  double limit; // seconds after which even a running unit is
  uint64_t most_candidates;
  uint64_t refutations; // the desk's count of them when it gave the job out

  // The worker's report.
  uint64_t unit_count; // of the stage
  uint64_t reached;    // the running unit; in the end, the first that was not finished
  bool answered;       // the last finished unit had a program accepted
  bool timed_out;      // a unit met `limit`
  uint64_t candidates, survivors;
  double seconds, proof_seconds;
} Job;

typedef enum { TURN_WORK, TURN_WAIT, TURN_END } Turn;

typedef struct {
  void *context;
  // Takes the report on `job` if that is assigned, and puts the next one in its place. A slice
  // of 0 asks for none.
  Turn (*next)(void *context, double slice, Job *job);
  bool (*wants)(void *context, const Job *job);
  // When it returns, the verdict's counterexample is in the casebook.
  void (*ruled)(void *context, const Job *job, const Code *code, const Verdict *verdict);
  Casebook *casebook;
  double slice; // seconds between a worker's calls: long enough to hide what they cost
} Desk;

// Returns when the desk has ended the turn of every thread, or the deadline has passed.
void workers_run(const Desk *desk, const Goal *goal, const SearchOptions *options);

#endif
