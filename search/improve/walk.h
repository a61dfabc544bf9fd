// The stochastic search: a random walk among right programs that takes every step down in length.
#ifndef SEARCH_IMPROVE_WALK_H
#define SEARCH_IMPROVE_WALK_H

#include "base/clock.h"
#include "search/improve/bank.h"
#include "search/improve/palette.h"

// How one walk behaves.
typedef struct {
  uint32_t slack;       // how much longer than its shortest the program may get
  uint32_t growth;      // the percentage of longer programs that are taken
  uint32_t temperature; // 0 keeps to programs that pass every case
  uint32_t patience;    // how many times slower the program may get
  uint64_t cycle_ticks; // it may grow only in the first half of each such period
  uint64_t ticks;       // how long it lasts, unless it gains
} Mood;

typedef struct {
  uint64_t ticks, proposals, accepted;
} WalkCounts;

typedef struct Walker Walker;

Walker *walker_new(const Palette *palette, const Bank *bank, uint64_t seed);
void walker_free(Walker *walker);

// Replaces `code` with a shortest program met on the way that passes the whole bank. False, with
// no walk, if `code` itself does not pass it.
bool walk(Walker *walker, Code *code, const Mood *mood, Deadline deadline, WalkCounts *counts);

#endif
