// The stochastic search: a random walk among right programs that takes every step down in length.
#ifndef SEARCH_IMPROVE_WALK_H
#define SEARCH_IMPROVE_WALK_H

#include "base/clock.h"
#include "search/rewrite/bank.h"
#include "search/rewrite/insn_set.h"

// How one walk behaves.
typedef struct {
  uint32_t slack;       // how much longer than its shortest the program may get
  uint32_t growth;      // the percentage of longer programs that are taken
  uint32_t temperature; // 0 keeps to programs that pass every case
  uint32_t patience;    // how many times slower the program may get
  uint64_t cycle_ticks; // it may grow only in the first half of each such period
  uint64_t ticks;       // how long it lasts, unless it gains
} WalkSettings;

typedef struct {
  uint64_t ticks, proposals, accepted;
} WalkCounts;

typedef struct ImproveWalker ImproveWalker;

ImproveWalker *walker_new(const InsnSet *set, const TestBank *bank, uint64_t seed);
void walker_free(ImproveWalker *walker);

// Replaces `code` with a shortest program met on the way that passes the whole bank. False, with
// no walk, if `code` itself does not pass it.
bool walk(ImproveWalker *walker, Code *code, const WalkSettings *settings, Deadline deadline,
          WalkCounts *counts);

#endif
