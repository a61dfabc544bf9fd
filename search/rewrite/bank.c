// A second line of tests, between the few that score proposals and the verifier.
#include "search/rewrite/bank.h"

#include "base/alloc.h"

#include <stdlib.h>
#include <string.h>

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

bool bank_fill(TestBank *bank, const Spec *spec, const Contract *contract, const Code *code,
               uint64_t seed, Error *error) {
  Cases all = {0};
  bank->counterexamples = alloc_zeroed(MAX_COUNTEREXAMPLES, sizeof *bank->counterexamples);
  if (!spec_test_vectors(spec, seed, GENERATED, &all, error)) {
    cases_free(&all);
    return false;
  }
  Runner *runner = runner_new(contract);
  TimedCase *timings = alloc_zeroed(all.count + 1, sizeof *timings);
  runner_load(runner, code);
  for (uint32_t i = 0; i < all.count; i++)
    timings[i] = (TimedCase){runner_try(runner, &all.items[i], NO_STEP_LIMIT).steps, i};
  qsort(timings, all.count, sizeof *timings, by_steps);
  size_t next = 0;
  for (uint64_t steps = 0; next < all.count && steps < QUICK_STEPS; steps += timings[next++].steps)
    LIST_PUSH(&bank->generated, case_copy(&all.items[timings[next].index]));
  const size_t slow = all.count - next;
  const size_t kept = slow < SLOW_CASES ? slow : SLOW_CASES;
  for (size_t k = 1; k <= kept; k++)
    LIST_PUSH(&bank->generated, case_copy(&all.items[timings[next + slow * k / kept - 1].index]));
  free(timings);
  runner_free(runner);
  cases_free(&all);
  return true;
}

void bank_free(TestBank *bank) {
  cases_free(&bank->generated);
  cases_free(&(Cases){bank->counterexamples, bank->counterexample_count, MAX_COUNTEREXAMPLES});
}

static bool same_start(const Start *left, const Start *right) {
  return left->stream_count == right->stream_count && left->flags == right->flags &&
         left->memory_seed == right->memory_seed && left->cell_count == right->cell_count &&
         !memcmp(left->registers, right->registers, sizeof left->registers) &&
         !memcmp(left->cells, right->cells, left->cell_count * sizeof left->cells[0]) &&
         (!left->stream_count ||
          !memcmp(left->stream, right->stream, left->stream_count * sizeof left->stream[0]));
}

bool bank_add(TestBank *bank, const Case *counterexample) {
  const uint32_t count = bank->counterexample_count;
  for (uint32_t i = 0; i < count; i++)
    if (same_start(&bank->counterexamples[i].start, &counterexample->start))
      return false;
  if (count == MAX_COUNTEREXAMPLES)
    return false;
  bank->counterexamples[count] = case_copy(counterexample);
  bank->counterexample_count = count + 1;
  return true;
}

static const Case *first_failure(const Case *cases, size_t count, Runner *runner, uint64_t *ticks) {
  for (size_t i = 0; i < count; i++) {
    const RunOutcome outcome = runner_try(runner, &cases[i], NO_STEP_LIMIT);
    *ticks += outcome.steps + TICKS_PER_RUN;
    if (outcome.miss)
      return &cases[i];
  }
  return NULL;
}

const Case *bank_audit(const TestBank *bank, Runner *runner, const Code *code, uint64_t *ticks) {
  runner_load(runner, code);
  const Case *failed = first_failure(bank->generated.items, bank->generated.count, runner, ticks);
  return failed ? failed
                : first_failure(bank->counterexamples, bank->counterexample_count, runner, ticks);
}
