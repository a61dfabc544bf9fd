// The order of checks: cheap tests first.
#include "verify/verify.h"

#include "base/alloc.h"

#include <stdio.h>
#include <stdlib.h>

enum { GENERATED_CASES = 512 };

struct Verifier {
  const Spec *spec;
  Cases cases;
  bool broken;
  Error error;
};

Verifier *verifier_new(const Spec *spec, uint64_t seed) {
  Verifier *verifier = alloc_zeroed(1, sizeof *verifier);
  verifier->spec = spec;
  verifier->broken =
      !spec_test_vectors(spec, seed, GENERATED_CASES, &verifier->cases, &verifier->error);
  return verifier;
}

void verifier_free(Verifier *verifier) {
  if (!verifier)
    return;
  cases_free(&verifier->cases);
  free(verifier);
}

void verifier_check(Verifier *verifier, const Program *program, const VerifyOptions *options,
                    Verdict *verdict) {
  *verdict = (Verdict){.method = "tests", .scope = "no prover ran"};
  if (verifier->broken) {
    verdict->status = VERDICT_SPEC_BROKEN;
    verdict->error = verifier->error;
    return;
  }
  for (size_t i = 0; i < verifier->cases.count; i++) {
    const Case *test = &verifier->cases.items[i];
    if (deadline_passed(options->deadline)) {
      verdict->status = VERDICT_UNKNOWN;
      return;
    }
    program_run(program, &test->start, NULL, &verdict->run);
    if (!case_passed(&verifier->spec->contract, test, &verdict->run)) {
      verdict->status = VERDICT_WRONG;
      verdict->counterexample = case_copy(test);
      return;
    }
    if (verdict->run.steps > verdict->most_steps)
      verdict->most_steps = verdict->run.steps;
  }
}

void verdict_free(Verdict *verdict) {
  case_free(&verdict->counterexample);
  run_free(&verdict->run);
}

const char *level_name(Level level) {
  static const char *const names[] = {"tested", "bounded", "proved"};
  return names[level];
}
