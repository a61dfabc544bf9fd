// One input with the behaviour that it calls for.
#ifndef PROBLEM_CASES_CASE_H
#define PROBLEM_CASES_CASE_H

#include "vm/core/run.h"

// Where a problem's values live. Sets of registers are bit masks.
typedef struct {
  const Machine *machine;
  bool fragment;      // registers that hold no input start unknown, not zero
  uint16_t inputs;    // start with an input
  uint16_t results;   // must end as Case.registers says; includes `preserved`
  uint16_t preserved; // must end as they began
} Contract;

typedef LIST_OF(Word) Words;

// Owns its arrays.
typedef struct {
  // As the user writes them: every input in reading order, every output in writing order.
  Words input, expected;
  // The same, laid out for the machine.
  Start start;
  Words output;
  Word registers[MAX_REGISTERS];
} Case;

typedef LIST_OF(Case) Cases;

Words words_copy(const Word *items, size_t count);
void words_add_new(Words *words, Word word); // unless it is there already
// Dictionary order: a list comes straight before the lists that it begins.
int32_t words_compare(const Words *left, const Words *right);

Case case_copy(const Case *original);
void case_free(Case *test);
void cases_free(Cases *cases);

// Whether a run from test->start ended without a fault, as the contract and the case demand.
bool case_passed(const Contract *contract, const Case *test, const Run *run);

#endif
