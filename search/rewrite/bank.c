#include "search/rewrite/bank.h"

#include "base/alloc.h"

#include <stdlib.h>

// With these an audit takes under a millisecond, and few programs that pass it are wrong.
enum {
  GENERATED = 1200,
  QUICK_STEPS = 120000, // for all the quick cases together
  SLOW_CASES = 10,
};

typedef struct {
  uint32_t steps, index;
} TimedCase;

static int by_steps(const void *left, const void *right) {
  const TimedCase *x = left;
  const TimedCase *y = right;
  if (x->steps != y->steps)
    return x->steps < y->steps ? -1 : 1;
  return x->index < y->index ? -1 : 1;
}

bool bank_cases(const Spec *spec, const Goal *goal, const Code *code, uint64_t seed, Cases *cases,
                Error *error) {
  Cases generated FREED_BY(cases_free) = {0};
  if (!goal->tests_are_all && !spec_test_vectors(spec, seed, GENERATED, &generated, error)) {
    return false;
  }
  const Cases *all = goal->tests_are_all ? &goal->tests : &generated;
  Runner *runner = runner_new(&goal->contract);
  TimedCase *timed = alloc_zeroed(all->count + 1, sizeof *timed);
  runner_load(runner, code);
  for (uint32_t i = 0; i < all->count; i++)
    timed[i] = (TimedCase){runner_try(runner, &all->items[i], NO_STEP_LIMIT).steps, i};
  qsort(timed, all->count, sizeof *timed, by_steps);
  size_t next = 0;
  for (uint64_t steps = 0; next < all->count && (steps < QUICK_STEPS || goal->tests_are_all);
       steps += timed[next++].steps)
    LIST_PUSH(cases, case_copy(&all->items[timed[next].index]));
  const size_t slow = all->count - next;
  const size_t kept = slow < SLOW_CASES ? slow : SLOW_CASES;
  for (size_t k = 1; k <= kept; k++)
    LIST_PUSH(cases, case_copy(&all->items[timed[next + slow * k / kept - 1].index]));
  free(timed);
  runner_free(runner);
  return true;
}

void bank_add(TestBank *bank, const Case *test) {
  LIST_PUSH(bank, test); // NOLINT(bugprone-sizeof-expression): the items are pointers
}

TestBank bank_of(const Cases *cases) {
  TestBank bank = {0};
  for (size_t i = 0; i < cases->count; i++)
    bank_add(&bank, &cases->items[i]);
  return bank;
}

Audit bank_audit(const TestBank *bank, Runner *runner, const Code *code) {
  Audit audit = {0};
  runner_load(runner, code);
  for (size_t i = 0; i < bank->count && !audit.failed; i++) {
    const RunOutcome outcome = runner_try(runner, bank->items[i], NO_STEP_LIMIT);
    audit.ticks += outcome.steps + TICKS_PER_RUN;
    audit.most_steps = outcome.steps > audit.most_steps ? outcome.steps : audit.most_steps;
    audit.failed = outcome.miss ? bank->items[i] : NULL;
  }
  return audit;
}
