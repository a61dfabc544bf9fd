// Runs single provers on specs and programs that a test gives as text or as files.
#ifndef TESTS_SUPPORT_INDUCTION_PROBE_H
#define TESTS_SUPPORT_INDUCTION_PROBE_H

#include "tests/support/suite.h"
#include "verify/induction/induction_parts.h"

#include <string.h>

// Must not be moved once it is open.
typedef struct {
  Verdict verdict;
  Solver solver;
  Check check;
  Induction *induction;
} InductionProbe;

static inline Program *program_from_text(const Spec *spec, const char *text) {
  Source source;
  Error error;
  ck_assert(source_decode("program.asm", text, strlen(text), &source, &error));
  Program *program = program_assemble(spec->contract.machine, &source, &spec->linkage, &error);
  ck_assert_msg(program, "line %u: %s", error.line, error.message);
  source_free(&source);
  return program;
}

static inline Spec *spec_from_file(const char *path) {
  Error error;
  Spec *spec = spec_load(path, &(SpecOverrides){.rules = "judge"}, &error);
  ck_assert_msg(spec, "%s: %s", path, error.message);
  return spec;
}

// Induction alone, with no tests before it. Work is counted, so the finding is the same anywhere.
static inline Finding probe_open(InductionProbe *probe, const Spec *spec, const Program *program,
                                 double work) {
  *probe = (InductionProbe){.induction = induction_new(spec, program)};
  probe->check = (Check){.spec = spec,
                         .program = program,
                         .verdict = &probe->verdict,
                         .solver = &probe->solver,
                         .budget = {work, {0}},
                         .threads = 1};
  return probe->induction ? induction_run(probe->induction, &probe->check, work) : FINDING_HOPELESS;
}

static inline void probe_close(InductionProbe *probe) {
  induction_free(probe->induction);
  solver_close(&probe->solver);
  verdict_free(&probe->verdict);
}

#endif
