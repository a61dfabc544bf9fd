// Decides whether a program meets a spec, and how sure that is.
#ifndef VERIFY_VERIFY_H
#define VERIFY_VERIFY_H

#include "base/clock.h"
#include "problem/spec.h"

typedef enum {
  VERDICT_CORRECT,
  VERDICT_WRONG,
  VERDICT_UNKNOWN,     // stopped before even the tests were through
  VERDICT_SPEC_BROKEN, // see `error`
} VerdictStatus;

typedef enum { LEVEL_TESTED, LEVEL_BOUNDED, LEVEL_PROVED } Level;

typedef struct {
  VerdictStatus status;
  Level level;
  char method[64];
  char scope[256]; // the proved part when bounded; why there is no proof when tested
  uint32_t most_steps;
  Case counterexample; // replayed by the plain interpreter into `run`
  Run run;
  Error error;
} Verdict;

typedef struct {
  Deadline deadline;
  uint32_t threads;
  bool tests_only; // stop before the provers
  bool shrink;     // make a counterexample minimal
  Text *smt;       // if set, receives the solver's queries as SMT-LIB 2
} VerifyOptions;

// Keeps what is worth reusing between programs. It belongs to one thread at a time.
typedef struct Verifier Verifier;

Verifier *verifier_new(const Spec *spec, uint64_t seed);
void verifier_free(Verifier *verifier);
void verifier_check(Verifier *verifier, const Program *program, const VerifyOptions *options,
                    Verdict *verdict);
void verdict_free(Verdict *verdict);

const char *level_name(Level level);

#endif
