// What every worker reads all the time: the counterexamples, the starts, and a copy of the best
// program. Each rank has one Findings. Rank 0's driver writes it, and the other ranks mirror that.
#ifndef SEARCH_DRIVER_FINDINGS_H
#define SEARCH_DRIVER_FINDINGS_H

#include "search/driver/search.h"

#include <pthread.h>
#include <stdatomic.h>

// A list that only grows, and that is read without a lock. Block k holds 2^k items.
typedef struct {
  void **blocks[32];
  atomic_size_t count;
} StableList;

// Lower is better, field by field.
typedef struct {
  uint32_t length;
  uint32_t undocumented; // instructions in a form that the machine's document lacks
  uint64_t steps;        // on all the tests together
} Merit;

typedef struct {
  pthread_mutex_t lock;
  StableList counterexamples, starts;
  Code best;
  Merit best_merit; // its length is NO_PROGRAM without one
  Tallies tallies;  // of this rank alone
} Findings;

void findings_init(Findings *findings);
void findings_free(Findings *findings);

// Both add a copy, and return false if it was there already.
bool findings_add_counterexample(Findings *findings, const Case *test);
bool findings_add_start(Findings *findings, const StartProgram *start);
// NULL past the last.
const void *stable_list_at(const StableList *list, size_t index);

void findings_set_best(Findings *findings, const Code *code, Merit merit);
// `code` may be NULL.
Merit findings_best(Findings *findings, Code *code);
int32_t merit_compare(Merit left, Merit right);

#endif
