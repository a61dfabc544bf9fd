// The counterexamples of a search: any thread may add one, and none ever moves or leaves.
#ifndef SEARCH_DRIVER_CASEBOOK_H
#define SEARCH_DRIVER_CASEBOOK_H

#include "problem/cases/case.h"

#include <pthread.h>
#include <stdatomic.h>

typedef struct {
  Case **items;
  size_t count, capacity;
} CaseList;

typedef struct {
  pthread_mutex_t lock;
  CaseList cases;
  atomic_size_t count;
} Casebook;

bool start_same(const Start *left, const Start *right);

void casebook_init(Casebook *book);
void casebook_free(Casebook *book);
// Adds a copy. Returns false if the case was there already.
bool casebook_add(Casebook *book, const Case *test);
// Brings a reader's own list up to date, without a lock when it already is. Free its `items` alone.
void casebook_read(Casebook *book, CaseList *list);

#endif
