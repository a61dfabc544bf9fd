#include "search/space/held_back.h"

#include "base/alloc.h"

#include <stdlib.h>
#include <xxhash.h>

// With fewer examples than this, every one is needed to say what the task is.
enum { FEWEST_TO_SPLIT = 10, MOST_HELD_BACK = 1000 };

typedef struct {
  uint64_t hash;
  const Case *example;
} HashedExample;

static uint64_t hash_of(const Case *test) {
  return XXH3_64bits(test->input.items, test->input.count * sizeof(Word));
}

static int compare_hashes(const void *left, const void *right) {
  const uint64_t x = ((const HashedExample *)left)->hash;
  const uint64_t y = ((const HashedExample *)right)->hash;
  return (x > y) - (x < y);
}

Cases goal_hold_back(const Spec *spec, Goal *goal) {
  Cases held = {0};
  if (!goal->tests_are_all)
    return held;
  HashedExample *examples = alloc_zeroed(spec->tests.count + 1, sizeof *examples);
  for (size_t i = 0; i < spec->tests.count; i++)
    examples[i] = (HashedExample){hash_of(&spec->tests.items[i]), &spec->tests.items[i]};
  qsort(examples, spec->tests.count, sizeof *examples, compare_hashes);
  size_t distinct = 0;
  for (size_t i = 0; i < spec->tests.count; i++)
    if (!distinct || examples[i].hash != examples[distinct - 1].hash)
      examples[distinct++] = examples[i];
  while (distinct >= FEWEST_TO_SPLIT && held.count < distinct / HELD_BACK_ONE_IN &&
         held.count < MOST_HELD_BACK) {
    const Case copy = case_copy(examples[held.count].example);
    LIST_PUSH(&held, copy);
  }
  size_t kept = 0;
  for (size_t i = 0; i < goal->tests.count; i++)
    if (hash_of(&goal->tests.items[i]) < examples[held.count].hash)
      case_free(&goal->tests.items[i]);
    else
      goal->tests.items[kept++] = goal->tests.items[i];
  goal->tests.count = kept;
  free(examples);
  return held;
}
