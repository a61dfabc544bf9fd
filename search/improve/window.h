// Has the enumerator look for a shorter way to do what one stretch of a program does.
#ifndef SEARCH_IMPROVE_WINDOW_H
#define SEARCH_IMPROVE_WINDOW_H

#include "base/clock.h"
#include "search/improve/bank.h"
#include "search/improve/palette.h"

enum { REMEMBERED_WINDOWS = 4096 };

// One thread's.
typedef struct {
  const Palette *palette;
  const Bank *bank;
  Runner *runner;
  Random random;
  size_t memory_limit;
  uint64_t tried[REMEMBERED_WINDOWS];
  uint64_t windows, candidates, ticks;
} WindowShop;

// Instructions `first` to `end`, not counting `end`.
typedef struct {
  uint32_t first, end;
} Window;

// Whether control enters only at its start and leaves only at its end, and it keeps to registers,
// input and output.
bool window_is_closed(const Palette *palette, const Code *code, Window window);
// Spends about `seconds` of work. On success the shorter `code` passes the whole bank.
bool window_shorten(WindowShop *shop, Code *code, Window window, double seconds, Deadline deadline);
// The same for a window picked at random.
bool window_try(WindowShop *shop, Code *code, double seconds, Deadline deadline);

#endif
