#include "search/driver/findings.h"

#include "base/alloc.h"

#include <stdlib.h>
#include <string.h>

static uint32_t block_of(size_t index) {
  return 63 - (uint32_t)__builtin_clzll(index + 1);
}

static void **slot_of(const StableList *list, size_t index) {
  return &list->blocks[block_of(index)][index + 1 - ((size_t)1 << block_of(index))];
}

const void *stable_list_at(const StableList *list, size_t index) {
  return index < list->count ? *slot_of(list, index) : NULL;
}

// The count rises last, so that a reader never sees an empty slot.
static void stable_list_add(StableList *list, void *item) {
  const uint32_t block = block_of(list->count);
  if (!list->blocks[block])
    list->blocks[block] = (void **)alloc_zeroed((size_t)1 << block, sizeof(void *));
  *slot_of(list, list->count) = item;
  list->count++;
}

static void stable_list_free(StableList *list) {
  for (size_t i = 0; i < list->count; i++)
    free(*slot_of(list, i));
  for (size_t i = 0; i < COUNT_OF(list->blocks); i++)
    free((void *)list->blocks[i]);
}

void findings_init(Findings *findings) {
  *findings = (Findings){.lock = PTHREAD_MUTEX_INITIALIZER, .best_merit.length = NO_PROGRAM};
}

void findings_free(Findings *findings) {
  for (size_t i = 0; i < findings->counterexamples.count; i++)
    case_free(*slot_of(&findings->counterexamples, i));
  stable_list_free(&findings->counterexamples);
  stable_list_free(&findings->starts);
}

static bool start_same(const Start *left, const Start *right) {
  return left->stream_count == right->stream_count && left->flags == right->flags &&
         left->memory_seed == right->memory_seed && left->cell_count == right->cell_count &&
         memcmp(left->registers, right->registers, sizeof left->registers) == 0 &&
         memcmp(left->cells, right->cells, left->cell_count * sizeof(Cell)) == 0 &&
         (!left->stream_count ||
          memcmp(left->stream, right->stream, left->stream_count * sizeof(Word)) == 0);
}

bool findings_add_counterexample(Findings *findings, const Case *test) {
  pthread_mutex_lock(&findings->lock);
  const Case *known = NULL;
  for (size_t i = 0; (known = stable_list_at(&findings->counterexamples, i)); i++)
    if (start_same(&known->start, &test->start))
      break;
  if (!known) {
    const Case copy = case_copy(test);
    stable_list_add(&findings->counterexamples, alloc_copy(&copy, 1, sizeof copy));
  }
  pthread_mutex_unlock(&findings->lock);
  return !known;
}

bool findings_add_start(Findings *findings, const StartProgram *start) {
  pthread_mutex_lock(&findings->lock);
  const StartProgram *known = NULL;
  for (size_t i = 0; (known = stable_list_at(&findings->starts, i)); i++)
    if (code_compare(&known->code, &start->code) == 0)
      break;
  if (!known)
    stable_list_add(&findings->starts, alloc_copy(start, 1, sizeof *start));
  pthread_mutex_unlock(&findings->lock);
  return !known;
}

void findings_set_best(Findings *findings, const Code *code, Merit merit) {
  pthread_mutex_lock(&findings->lock);
  findings->best = *code;
  findings->best_merit = merit;
  pthread_mutex_unlock(&findings->lock);
}

Merit findings_best(Findings *findings, Code *code) {
  pthread_mutex_lock(&findings->lock);
  const Merit merit = findings->best_merit;
  if (code && merit.length != NO_PROGRAM)
    *code = findings->best;
  pthread_mutex_unlock(&findings->lock);
  return merit;
}

int32_t merit_compare(Merit left, Merit right) {
  if (left.length != right.length)
    return left.length < right.length ? -1 : 1;
  if (left.undocumented != right.undocumented)
    return left.undocumented < right.undocumented ? -1 : 1;
  return (left.steps > right.steps) - (left.steps < right.steps);
}
