// Two programs agree if one meets the spec that has the other as its reference.
#include "verify/check.h"

#include "base/alloc.h"
#include "problem/cases/oracle.h"

#include <stdlib.h>

// Makes a test expect what `first` does on it. False if that is a fault or breaks the contract.
static bool take_answer(const Spec *spec, const Program *first, Case *test, Run *run) {
  const Contract *contract = &spec->contract;
  program_run(first, &test->start, NULL, run);
  test->expected.count = test->output.count = 0;
  spec_gather_output(spec, run, &test->expected);
  return !run->fault && oracle_lay_output(spec, test) && case_passed(contract, test, run);
}

// Turns "the reference misbehaves on this input" into a counterexample to `first`.
static bool blame_first(const Spec *spec, const Program *first, Verdict *verdict) {
  Case *failure = &verdict->counterexample;
  Binding binding;
  if (!failure->start.stream || oracle_admit(spec, failure->input.items, failure->input.count,
                                             &binding, NULL, NULL) != CASE_MADE)
    return false;
  const Start unknowns = failure->start;
  oracle_lay_input(&binding, &unknowns, failure);
  free((void *)unknowns.stream);
  program_run(first, &failure->start, NULL, &verdict->run);
  verdict->status = VERDICT_WRONG;
  return true;
}

void verify_equivalent(const Spec *spec, const Program *first, const Program *second, uint64_t seed,
                       const VerifyOptions *options, Verdict *verdict) {
  Spec derived = *spec;
  const bool has_domain = spec_has_oracle(spec) || (spec->input_count && !spec->assume.count);
  derived.has_formulas = derived.model_answers = false;
  derived.reference = has_domain ? (Program *)first : NULL;
  derived.tests = (Cases){0};
  Case failure = {0};
  Run run = {0};
  bool first_fails = false;
  for (size_t i = 0; i < spec->tests.count && !first_fails; i++) {
    Case test = case_copy(&spec->tests.items[i]);
    first_fails = !take_answer(spec, first, &test, &run);
    if (first_fails)
      failure = test;
    else
      LIST_PUSH(&derived.tests, test);
  }
  if (first_fails && !has_domain) {
    *verdict = (Verdict){.status = VERDICT_WRONG,
                         .method = "tests",
                         .counterexample = failure,
                         .run = run,
                         .nothing_expected = true};
  } else {
    Verifier *verifier = verifier_new(&derived, seed);
    verifier_compare(verifier, second, first_fails ? &failure : NULL, options, verdict);
    verifier_free(verifier);
    verdict->nothing_expected =
        verdict->status == VERDICT_SPEC_BROKEN && blame_first(&derived, first, verdict);
    case_free(&failure);
    run_free(&run);
  }
  cases_free(&derived.tests);
}
