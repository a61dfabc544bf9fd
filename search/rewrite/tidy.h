// The clean-up that needs no tests.
#ifndef SEARCH_REWRITE_TIDY_H
#define SEARCH_REWRITE_TIDY_H

#include "search/rewrite/insn_set.h"

// Removes unreachable and dead code and idle jumps, threads jumps, and turns a branch over a jump
// into the opposite branch. It takes returns to go where calls came from, so a program that
// computes its return addresses must be tested again.
void tidy(const InsnSet *set, Code *code);

#endif
