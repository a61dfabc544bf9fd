// Has the enumerator look for a shorter way to do what one stretch of a program does.
#ifndef SEARCH_IMPROVE_WINDOW_H
#define SEARCH_IMPROVE_WINDOW_H

#include "base/clock.h"
#include "search/rewrite/bank.h"
#include "search/rewrite/insn_set.h"

enum { REMEMBERED_WINDOWS = 4096 };

// One thread's.
typedef struct {
  const InsnSet *set;
  const TestBank *bank;
  Runner *runner;
  Random random;
  size_t memory_limit;
  uint64_t tried[REMEMBERED_WINDOWS];
  uint64_t windows, candidates, ticks;
} WindowSearch;

// Instructions `first` to `end`, not counting `end`.
typedef struct {
  uint32_t first, end;
} Window;

// Whether control enters only at its start and leaves only at its end, and it keeps to registers,
// input and output.
bool window_is_closed(const InsnSet *set, const Code *code, Window window);
// Spends about `seconds` of work. On success the shorter `code` passes the whole bank.
bool window_shorten(WindowSearch *windows, Code *code, Window window, double seconds,
                    Deadline deadline);
// The same for a window picked at random.
bool window_try(WindowSearch *windows, Code *code, double seconds, Deadline deadline);

#endif
