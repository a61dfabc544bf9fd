// What the threads of one run share, and the tasks that each of them takes in turn.
#ifndef SEARCH_IMPROVE_JOB_H
#define SEARCH_IMPROVE_JOB_H

#include "search/improve/ladder.h"
#include "search/improve/population.h"
#include "search/improve/walk.h"
#include "search/improve/window.h"

#include <omp.h>

typedef enum { TASK_WALK, TASK_WINDOW, TASK_SCRATCH, TASK_COUNT } Task;

typedef struct {
  const Spec *spec;
  const ImproveOptions *options;
  double began;
  Machine model; // the spec's machine, with the memory that the starting program has
  Goal goal;     // of the search from nothing
  InsnSet set;
  TestBank bank;

  omp_lock_t ladder_lock; // taken before the other
  Ladder ladder;
  _Atomic uint32_t length; // of the ladder's top; 0 once the starting program is refuted
  _Atomic bool proved;
  _Atomic uint32_t lower_bound;

  omp_lock_t pool_lock; // also guards what follows
  Population population;
  Code best; // of the ladder's top, so that nobody need wait for a proof to see it
  uint64_t ticks[TASK_COUNT];
  double scratch_seconds; // the next search from nothing may take so long; 0 while one is running
  ImproveStats stats;
} Job;

// One thread's tools.
typedef struct {
  Job *job;
  Random random;
  ImproveWalker *walker;
  WindowSearch windows;
  Descendant descendant;
} Hand;

static inline uint64_t ticks_in(double seconds) {
  return (uint64_t)(seconds * 1000 * TICKS_PER_WORK);
}

ImproveStats job_stats(Job *job);
void job_lock_ladder(Job *job);
void job_unlock_ladder(Job *job); // and publish its top
// Offers a program that passes the bank, if it could be a record. False if it was turned down.
bool job_offer(Job *job, const Code *code, const char *found_by);

void task_walk(Hand *hand, Deadline deadline);
void task_window(Hand *hand, Deadline deadline);
void task_scratch(Hand *hand, double seconds, Deadline deadline);

// Passes the pool to ImproveOptions.exchange and takes in what comes back.
void job_exchange(Hand *hand, bool first, bool last);

#endif
