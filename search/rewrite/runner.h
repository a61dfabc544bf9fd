// The improver's interpreter: runs a Code on one case and leaves at the first sign of a wrong
// answer. It only filters; the verifier judges whatever is kept.
#ifndef SEARCH_REWRITE_RUNNER_H
#define SEARCH_REWRITE_RUNNER_H

#include "problem/cases/case.h"

// A failed run misses by more than half of this, less where it came closer.
enum { FULL_MISS = 32 };

// Work is counted in ticks, so that it does not depend on the clock. A step is one tick, and a
// unit of work is about a millisecond.
enum { TICKS_PER_RUN = 8, TICKS_PER_WORK = 200000 };

static inline double seconds_of(uint64_t ticks) {
  return (double)ticks / (double)TICKS_PER_WORK / 1000;
}

#define NO_STEP_LIMIT UINT32_MAX // but the runner's own

enum { TRAPPED = 1 << 20 }; // the miss of a run that came to a trap

typedef struct Runner Runner;

typedef struct {
  uint32_t miss; // 0 if the case passed
  uint32_t steps;
} RunOutcome;

Runner *runner_new(const Contract *contract);
void runner_free(Runner *runner);
// Whether to work out how close a failed run came; at first it does not.
void runner_grade(Runner *runner, bool graded);
// Sets the runner's own limit on the steps of a run, which is never above the machine's.
void runner_limit_steps(Runner *runner, uint32_t limit);

void runner_load(Runner *runner, const Code *code);
// Replaces one instruction of the loaded code; NULL sets a trap.
void runner_patch(Runner *runner, uint32_t at, const Insn *insn);
RunOutcome runner_try(Runner *runner, const Case *test, uint32_t step_limit);

#endif
