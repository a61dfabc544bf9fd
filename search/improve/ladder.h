// The verified programs of a run, each shorter than the one before. The first is the starting
// program. A counterexample that comes late takes the run back down the ladder, not to its start.
#ifndef SEARCH_IMPROVE_LADDER_H
#define SEARCH_IMPROVE_LADDER_H

#include "search/improve/improve.h"
#include "search/rewrite/bank.h"

typedef struct {
  Program *program; // NULL on the first rung
  Verdict verdict;
  Record record;
  double effort; // the most seconds that the verifier has been allowed for it
} Rung;

// Belongs to one thread at a time.
typedef struct {
  const Spec *spec;
  const Program *start;
  const ImproveOptions *options;
  TestBank *bank;
  Verifier *verifier;
  Deadline deadline;
  double effort, most_effort; // allowed for a new record, at first and at most
  uint32_t unsettled;         // records turned down in a row for a weak verification
  double seconds;
  Rung *items;
  size_t count, capacity;
} Ladder;

// Verifies the starting program.
void ladder_open(Ladder *ladder);
// Hands the top rung and the records over.
void ladder_close(Ladder *ladder, ImproveResult *result);

static inline Rung *ladder_top(const Ladder *ladder) {
  return &ladder->items[ladder->count - 1];
}

// Whether the starting program, at least, still counts as right.
static inline bool ladder_stands(const Ladder *ladder) {
  return ladder_top(ladder)->verdict.status == VERDICT_CORRECT;
}

// Takes the code if it is shorter than the top and verified well enough, or as short and verified
// better. A counterexample goes to the bank. False if the code should not be built on.
bool ladder_offer(Ladder *ladder, const Code *code, Record record);
// Gives the verifier another, longer try at the top.
void ladder_deepen(Ladder *ladder, double effort, uint32_t threads);
// Drops the rungs that fail the case; says whether there were any.
bool ladder_confront(Ladder *ladder, const Case *test);

#endif
