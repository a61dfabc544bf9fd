// The few cases that one thread scores proposals on, kept in the order that rejects soonest.
#ifndef SEARCH_IMPROVE_QUIZ_H
#define SEARCH_IMPROVE_QUIZ_H

#include "search/improve/runner.h"

enum { MAX_QUESTIONS = 48 };

typedef struct {
  const Case *test;
  uint32_t step_limit;
  uint64_t failures, ticks; // of late
} Question;

typedef struct {
  Runner *runner;
  uint64_t ticks;
  uint32_t count;
  Question at[MAX_QUESTIONS];
} Quiz;

// How far a program has got.
typedef struct {
  uint32_t asked, passed, miss;
  uint64_t steps;
} Marks;

// In a full quiz, the case takes the place of the least useful one.
void quiz_add(Quiz *quiz, const Case *test);
// Reorders the cases, and lets each take `patience` times as many steps as `code` does.
void quiz_prepare(Quiz *quiz, const Code *code, uint32_t patience);

// The rest are about the code that the runner has loaded.

// False if it misses by more than `allowed` before any case has come to the instruction, which is
// left as a trap.
bool quiz_reaches(Quiz *quiz, uint32_t at, uint32_t allowed);

// Goes on until `passes` cases are passed or none is left. False once the miss is over `allowed`.
static inline bool quiz_ask(Quiz *quiz, uint32_t allowed, uint32_t passes, Marks *marks) {
  while (marks->asked < quiz->count && marks->passed < passes) {
    Question *question = &quiz->at[marks->asked++];
    const Outcome outcome = runner_try(quiz->runner, question->test, question->step_limit);
    question->failures += outcome.miss != 0;
    question->ticks += outcome.steps + TICKS_PER_RUN;
    quiz->ticks += outcome.steps + TICKS_PER_RUN;
    marks->steps += outcome.steps;
    marks->passed += !outcome.miss;
    marks->miss += outcome.miss;
    if (marks->miss > allowed)
      return false;
  }
  return true;
}

#endif
