// A *window* is a stretch of a program with one way in and one way out. It becomes a small problem
// of its own for the enumerators: a fragment whose tests are the states that really reach it, and
// whose results are the registers that are read after it. One passage of a run through the window
// is a *visit*.
#ifndef SEARCH_IMPROVE_WINDOW_H
#define SEARCH_IMPROVE_WINDOW_H

#include "search/engine.h"
#include "search/rewrite/bank.h"
#include "search/rewrite/insn_set.h"

enum { REMEMBERED_WINDOWS = 4096 };

// One thread's.
typedef struct {
  const InsnSet *set;
  const TestBank *bank;
  Runner *runner;
  Worker *worker;
  Random random;
  size_t memory_limit;
  uint64_t tried[REMEMBERED_WINDOWS]; // hashes
  uint64_t searches;
  uint64_t ticks; // spent outside the enumerators
} WindowSearch;

// Instructions `first` to `end`, not counting `end`.
typedef struct {
  uint32_t first, end;
} Window;

// Whether control enters only at its start and leaves only at its end, and it keeps to registers,
// input and output.
bool window_is_closed(const InsnSet *set, const Code *code, Window window);
// The space, with the window's own constants first. Free `constants.items`.
Space window_space(const InsnSet *set, const Code *code, Window window);
// Spends about `seconds` of work. On success the shorter `code` passes the whole bank.
bool window_shorten(WindowSearch *windows, Code *code, Window window, double seconds);
// The same for a window picked at random.
bool window_try(WindowSearch *windows, Code *code, double seconds);

#endif
