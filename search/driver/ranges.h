// Sets of unit numbers. Units finish nearly in order, so a few ranges hold billions of them.
#ifndef SEARCH_DRIVER_RANGES_H
#define SEARCH_DRIVER_RANGES_H

#include "base/alloc.h"

#include <stddef.h>
#include <stdint.h>

typedef struct {
  uint64_t first, end; // `end` is not in it
} Range;

// Ascending, and no two touch. Starts as {0}.
typedef LIST_OF(Range) Ranges;

void ranges_add(Ranges *ranges, Range range);
void ranges_remove(Ranges *ranges, Range range);
uint64_t ranges_size(const Ranges *ranges);
// The first run of numbers below `end` that are not in the set; empty if there is none.
Range ranges_gap(const Ranges *ranges, uint64_t end);

#endif
