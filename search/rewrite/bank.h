// The bank is a second line of tests, between the few that score proposals and the verifier:
// hundreds of generated cases, and every counterexample so far. Running a program on all of them is
// an *audit*.
#ifndef SEARCH_REWRITE_BANK_H
#define SEARCH_REWRITE_BANK_H

#include "problem/spec/spec.h"
#include "search/rewrite/runner.h"
#include "search/space/space.h"

// One thread's list of cases that others own. Free `items`.
typedef LIST_OF(const Case *) TestBank;

typedef struct {
  const Case *failed; // NULL if the program passed
  uint32_t most_steps;
  uint64_t ticks;
} Audit;

// Makes the cases for a bank, quickest first as `code` runs them: all the quick ones, and a spread
// of the slow ones. False only where the spec is at fault.
bool bank_cases(const Spec *spec, const Goal *goal, const Code *code, uint64_t seed, Cases *cases,
                Error *error);
TestBank bank_of(const Cases *cases);
void bank_add(TestBank *bank, const Case *test);
Audit bank_audit(const TestBank *bank, Runner *runner, const Code *code);

#endif
