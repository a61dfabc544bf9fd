// The *quick tests* are the few cases that one thread scores proposals on, kept in the order that
// rejects soonest.
#ifndef SEARCH_REWRITE_QUICK_TESTS_H
#define SEARCH_REWRITE_QUICK_TESTS_H

#include "search/rewrite/runner.h"

enum { MAX_QUICK_TESTS = 48 };

typedef struct {
  const Case *test;
  uint32_t step_limit;
  uint64_t failures, ticks; // of late
} QuickTest;

typedef struct {
  Runner *runner;
  uint64_t ticks;
  uint32_t count;
  QuickTest at[MAX_QUICK_TESTS];
} QuickTests;

// How far a program has got.
typedef struct {
  uint32_t tried, passed, miss;
  uint64_t steps;
} TestProgress;

// Where there is no room, the case takes the place of the least useful one.
void quick_tests_add(QuickTests *tests, const Case *test);
// Reorders the cases, and lets each take `patience` times as many steps as `code` does.
void quick_tests_prepare(QuickTests *tests, const Code *code, uint32_t patience);

// The rest are about the code that the runner has loaded.

// False if it misses by more than `allowed` before any case has come to the instruction, which is
// left as a trap.
bool quick_tests_reach(QuickTests *tests, uint32_t at, uint32_t allowed);

// Goes on until `passes` cases are passed or none is left. False once the miss is over `allowed`.
static inline bool quick_tests_run(QuickTests *tests, uint32_t allowed, uint32_t passes,
                                   TestProgress *progress) {
  while (progress->tried < tests->count && progress->passed < passes) {
    QuickTest *entry = &tests->at[progress->tried++];
    const RunOutcome outcome = runner_try(tests->runner, entry->test, entry->step_limit);
    entry->failures += outcome.miss != 0;
    entry->ticks += outcome.steps + TICKS_PER_RUN;
    tests->ticks += outcome.steps + TICKS_PER_RUN;
    progress->steps += outcome.steps;
    progress->passed += !outcome.miss;
    progress->miss += outcome.miss;
    if (progress->miss > allowed)
      return false;
  }
  return true;
}

#endif
