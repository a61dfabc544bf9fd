// The cases that every program in the pool has passed. Threads share one bank.
#ifndef SEARCH_REWRITE_BANK_H
#define SEARCH_REWRITE_BANK_H

#include "problem/spec/spec.h"
#include "search/rewrite/runner.h"

#include <stdatomic.h>

enum { MAX_COUNTEREXAMPLES = 4096 };

typedef struct {
  Cases generated; // quickest first
  Case *counterexamples;
  _Atomic uint32_t counterexample_count;
} TestBank;

// Times the cases with `code`, and keeps all the quick ones and a spread of the slow ones.
bool bank_fill(TestBank *bank, const Spec *spec, const Contract *contract, const Code *code,
               uint64_t seed, Error *error);
void bank_free(TestBank *bank);
// Copies the case, unless the bank has it or is full. One thread at a time.
bool bank_add(TestBank *bank, const Case *counterexample);

// A case that the code fails, or NULL. Adds what that took to `ticks`.
const Case *bank_audit(const TestBank *bank, Runner *runner, const Code *code, uint64_t *ticks);

#endif
