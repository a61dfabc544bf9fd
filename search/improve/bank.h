// The cases that every program in the pool has passed. Threads share one bank.
#ifndef SEARCH_IMPROVE_BANK_H
#define SEARCH_IMPROVE_BANK_H

#include "problem/spec/spec.h"
#include "search/improve/runner.h"

#include <stdatomic.h>

enum { MAX_COUNTEREXAMPLES = 4096 };

typedef struct {
  Cases generated; // quickest first
  Case *counterexamples;
  _Atomic uint32_t counterexample_count;
} Bank;

// Times the cases with `code`, and keeps all the quick ones and a spread of the slow ones.
bool bank_fill(Bank *bank, const Spec *spec, const Contract *contract, const Code *code,
               uint64_t seed, Error *error);
void bank_free(Bank *bank);
// Copies the case, unless the bank has it or is full. One thread at a time.
bool bank_add(Bank *bank, const Case *counterexample);

// A case that the code fails, or NULL. Adds what that took to `ticks`.
const Case *bank_audit(const Bank *bank, Runner *runner, const Code *code, uint64_t *ticks);

#endif
