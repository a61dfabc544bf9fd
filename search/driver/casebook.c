#include "search/driver/casebook.h"

#include "base/alloc.h"

#include <stdlib.h>
#include <string.h>

void casebook_init(Casebook *book) {
  *book = (Casebook){.lock = PTHREAD_MUTEX_INITIALIZER};
}

void casebook_free(Casebook *book) {
  for (size_t i = 0; i < book->cases.count; i++) {
    case_free(book->cases.items[i]);
    free(book->cases.items[i]);
  }
  free((void *)book->cases.items);
}

bool start_same(const Start *left, const Start *right) {
  return left->stream_count == right->stream_count && left->flags == right->flags &&
         left->memory_seed == right->memory_seed && left->cell_count == right->cell_count &&
         memcmp(left->registers, right->registers, sizeof left->registers) == 0 &&
         memcmp(left->cells, right->cells, left->cell_count * sizeof(Cell)) == 0 &&
         (!left->stream_count ||
          memcmp(left->stream, right->stream, left->stream_count * sizeof(Word)) == 0);
}

bool casebook_add(Casebook *book, const Case *test) {
  CaseList *cases = &book->cases;
  pthread_mutex_lock(&book->lock);
  bool is_new = true;
  for (size_t i = 0; i < cases->count && is_new; i++)
    is_new = !start_same(&cases->items[i]->start, &test->start);
  if (is_new) {
    const Case copy = case_copy(test);
    LIST_PUSH(cases, alloc_copy(&copy, 1, sizeof copy)); // NOLINT(bugprone-sizeof-expression)
    atomic_store(&book->count, cases->count);
  }
  pthread_mutex_unlock(&book->lock);
  return is_new;
}

void casebook_read(Casebook *book, CaseList *list) {
  if (list->count == atomic_load(&book->count))
    return;
  pthread_mutex_lock(&book->lock);
  for (size_t i = list->count; i < book->cases.count; i++)
    LIST_PUSH(list, book->cases.items[i]); // NOLINT(bugprone-sizeof-expression)
  pthread_mutex_unlock(&book->lock);
}
