// Changes one instruction of each puzzle's reference, and holds the verdict against plain testing.
// C8OPT_MUTANTS sets how many mutants each puzzle gets.
#include "base/alloc.h"
#include "tests/support/random_code.h"
#include "tests/support/suite.h"
#include "verify/verify.h"

#include <stdio.h>
#include <stdlib.h>

static const char *const puzzles[] = {"sum",    "reverse", "fibonacci", "sort", "primes",
                                      "matmul", "gcd",     "bsearch",   "rle",  "isqrt"};

static Program *random_mutant(Random *random, const Spec *spec) {
  const Machine *machine = spec->contract.machine;
  Code code = spec->reference->code;
  while (code_compare(&code, &spec->reference->code) == 0) {
    const uint32_t index = random_below(random, code.count);
    code.at[index] = mutate_insn(random, machine, &code, index);
  }
  Error error;
  Program *mutant = program_from_code(machine, &code, &spec->linkage, &error);
  ck_assert_msg(mutant, "%s", error.message);
  return mutant;
}

static bool passes(const Spec *spec, const Program *program, const Case *test) {
  Run run = {0};
  program_run(program, &test->start, NULL, &run);
  const bool passed = case_passed(&spec->contract, test, &run);
  run_free(&run);
  return passed;
}

static void assert_replays(const Spec *spec, const Program *program, const Verdict *verdict) {
  const Words *input = &verdict->counterexample.input;
  Case again;
  Error error;
  ck_assert_int_eq(spec_case(spec, input->items, input->count, NULL, &again, &error), CASE_MADE);
  ck_assert(!passes(spec, program, &again));
  case_free(&again);
}

START_TEST(no_wrong_mutant_is_called_correct) {
  const char *wanted = getenv("C8OPT_MUTANTS");
  const uint32_t count = wanted ? (uint32_t)strtoul(wanted, NULL, 10) : 6;
  char path[64];
  Error error;
  snprintf(path, sizeof path, "specs/puzzles/%s.json", puzzles[_i]);
  Spec *spec = spec_load(path, NULL, &error);
  ck_assert_msg(spec, "%s", error.message);
  Cases plain = {0};
  ck_assert(spec_test_vectors(spec, 99, wanted ? 3000 : 200, &plain, &error));
  Random random = {(uint64_t)_i};
  uint32_t wrong = 0;
  for (uint32_t i = 0; i < count; i++) {
    Program *mutant = random_mutant(&random, spec);
    Verifier *verifier = verifier_new(spec, 1);
    Verdict verdict;
    verifier_check(verifier, mutant, &(VerifyOptions){.effort = wanted ? 200 : 30, .shrink = true},
                   &verdict);
    wrong += verdict.status == VERDICT_WRONG;
    if (verdict.status == VERDICT_WRONG)
      assert_replays(spec, mutant, &verdict);
    else
      ck_assert_int_eq(verdict.status, VERDICT_CORRECT);
    for (size_t k = 0; verdict.status == VERDICT_CORRECT && k < plain.count; k++)
      if (!passes(spec, mutant, &plain.items[k]))
        ck_abort_msg("mutant %u of %s is wrong", i, puzzles[_i]);
    verdict_free(&verdict);
    verifier_free(verifier);
    program_free(mutant);
  }
  if (wanted)
    printf("%s: %u of %u mutants are wrong\n", puzzles[_i], wrong, count);
  ck_assert_uint_gt(wrong, count / 3);
  cases_free(&plain);
  spec_free(spec);
}

SUITE(mutants) {
  tcase_add_loop_test(tests, no_wrong_mutant_is_called_correct, 0, COUNT_OF(puzzles));
}
