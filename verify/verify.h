// Decides whether a program meets a spec, and how sure that is.
//
// The verifier first runs the stock cases: the spec's tests, corners and random inputs. Then the
// provers take turns (prove.c), with harder tests between their rounds. A prover shows that no
// input of some part of the domain fails, or else suspects an input. Only the machine's own
// interpreter turns a suspect into a counterexample (check.c), which is then made as small as can
// be.
//
// The answer is a verdict. That of a right program has a level: proved on the whole domain, bounded
// (proved on a part that `scope` states), or only tested.
//
//   terms/           expressions over unknown inputs, and Z3
//   symbolic/        the prover that unrolls a program into one term and asks Z3
//   exhaustive/      the prover that runs every input, on vector lanes
//   linear/          quick reasoning about sums and comparisons of terms
//   induction/       the prover for loops over long inputs
//   counterexample/  hard tests, and making a failing input small
#ifndef VERIFY_VERIFY_H
#define VERIFY_VERIFY_H

#include "base/clock.h"
#include "problem/spec/spec.h"

typedef enum {
  VERDICT_CORRECT,
  VERDICT_WRONG,
  VERDICT_UNKNOWN,     // stopped before even the tests were through
  VERDICT_SPEC_BROKEN, // see `error`
} VerdictStatus;

typedef enum { LEVEL_TESTED, LEVEL_BOUNDED, LEVEL_PROVED } Level;

// Something that a proof by induction found to hold each time that the program comes to a line with
// a new input to use.
typedef struct {
  uint32_t line; // of the program
  char *text;    // as in "R1 = sum - 1"
} LineRelation;

typedef LIST_OF(LineRelation) LineRelations;

typedef struct {
  VerdictStatus status;
  Level level;
  char method[64];
  char scope[256]; // the proved part when bounded; why there is no proof when tested
  uint32_t most_steps;
  uint32_t work;            // what the check took, in the units of VerifyOptions.effort
  uint32_t missing_queries; // parts of the claim that VerifyOptions.smt got no query for
  Case counterexample;      // replayed by the plain interpreter into `run`
  Run run;
  bool nothing_expected;   // only from verify_equivalent
  LineRelations relations; // in the order of their lines; only with VerifyOptions.relations
  Error error;
} Verdict;

typedef struct {
  Deadline deadline;
  // A limit on work, in thousandths of about a second on one core; 0 is none. With one thread and
  // no deadline, the same series of checks gives the same verdicts on any machine.
  uint32_t effort;
  uint32_t threads;
  size_t memory_limit; // lowers the 1 GiB that all of a process's Z3 queries may hold; 0 does not
  bool tests_only;     // stop before the provers, but after the hunt for hard inputs
  bool shrink;         // make a counterexample minimal
  bool relations;      // list those of a proof by induction
  Text *smt;           // if set, receives the solver's queries as SMT-LIB 2
} VerifyOptions;

// Keeps what is worth reusing between programs. It belongs to one thread at a time.
typedef struct Verifier Verifier;

Verifier *verifier_new(const Spec *spec, uint64_t seed);
void verifier_free(Verifier *verifier);
// A proof that is out of reach takes all the time and effort that it is given.
void verifier_check(Verifier *verifier, const Program *program, const VerifyOptions *options,
                    Verdict *verdict);
void verdict_free(Verdict *verdict);

// Checks `second` against `first` on the spec's domain. If `first` faults, the verdict is
// VERDICT_WRONG with `nothing_expected` set, and `run` is the run of `first`.
void verify_equivalent(const Spec *spec, const Program *first, const Program *second, uint64_t seed,
                       const VerifyOptions *options, Verdict *verdict);

typedef enum {
  NOTE_UNREACHABLE, // no path leads to it
  NOTE_NEVER_RAN,   // on any of the test inputs
  NOTE_DEAD,        // nothing uses what it computes
} NoteKind;

typedef struct {
  NoteKind kind;
  uint32_t line;
} Note;

typedef LIST_OF(Note) Notes;

// Instructions that a right program may not need, in order. Free `items`.
Notes verifier_notes(const Verifier *verifier, const Program *program);

const char *level_name(Level level);

#endif
