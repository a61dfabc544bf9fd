#include "search/driver/ranges.h"

#include "base/alloc.h"

#include <string.h>

// Puts `count` ranges in the place of those from `from` up to `to`.
static void splice(Ranges *ranges, size_t from, size_t to, const Range *parts, size_t count) {
  ranges->items = alloc_grow(ranges->items, ranges->count, &ranges->capacity, sizeof(Range));
  memmove(ranges->items + from + count, ranges->items + to, (ranges->count - to) * sizeof(Range));
  memcpy(ranges->items + from, parts, count * sizeof(Range));
  ranges->count = ranges->count - (to - from) + count;
}

// Finds the ranges that overlap or touch `range`, and returns the extent of them all with it.
static Range neighbours(const Ranges *ranges, Range range, size_t *from, size_t *to) {
  for (*from = 0; *from < ranges->count && ranges->items[*from].end < range.first;)
    ++*from;
  for (*to = *from; *to < ranges->count && ranges->items[*to].first <= range.end;)
    ++*to;
  if (*from < *to && ranges->items[*from].first < range.first)
    range.first = ranges->items[*from].first;
  if (*from < *to && ranges->items[*to - 1].end > range.end)
    range.end = ranges->items[*to - 1].end;
  return range;
}

void ranges_add(Ranges *ranges, Range range) {
  if (range.first >= range.end)
    return;
  size_t from = 0;
  size_t to = 0;
  const Range whole = neighbours(ranges, range, &from, &to);
  splice(ranges, from, to, &whole, 1);
}

void ranges_remove(Ranges *ranges, Range range) {
  if (range.first >= range.end)
    return;
  size_t from = 0;
  size_t to = 0;
  const Range whole = neighbours(ranges, range, &from, &to);
  Range rest[2] = {{0}};
  size_t count = 0;
  if (whole.first < range.first)
    rest[count++] = (Range){whole.first, range.first};
  if (range.end < whole.end)
    rest[count++] = (Range){range.end, whole.end};
  splice(ranges, from, to, rest, count);
}

uint64_t ranges_size(const Ranges *ranges) {
  uint64_t size = 0;
  for (size_t i = 0; i < ranges->count; i++)
    size += ranges->items[i].end - ranges->items[i].first;
  return size;
}

Range ranges_gap(const Ranges *ranges, uint64_t end) {
  Range gap = {0, end};
  size_t next = 0;
  if (ranges->count && ranges->items[0].first == 0)
    gap.first = ranges->items[next++].end;
  if (next < ranges->count && ranges->items[next].first < end)
    gap.end = ranges->items[next].first;
  return gap.first < gap.end ? gap : (Range){end, end};
}
