// The clean-up that needs no tests.
#ifndef SEARCH_REWRITE_TIDY_H
#define SEARCH_REWRITE_TIDY_H

#include "search/rewrite/insn_set.h"

// The places whose values matter on entry to each instruction, and at the end. Bolder than
// vm/core/liveness.h, as tests follow: a value that only dead instructions read is dead too.
typedef struct {
  Places before[MAX_CODE + 1];
  Places after[MAX_CODE];
} Needs;

void needs_find(const InsnSet *set, const Code *code, Needs *needs);

// Removes unreachable and dead code and idle jumps, threads jumps, and turns a branch over a jump
// into the opposite branch. It takes returns to go where calls came from, so a program that
// computes its return addresses must be tested again.
void tidy(const InsnSet *set, Code *code);

#endif
