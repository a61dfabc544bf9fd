// One program being checked against one spec: what the testers and the provers share.
//
// They only ever suspect an input. check_input has the last word, with the machine's own
// interpreter, so every counterexample has been replayed.
#ifndef VERIFY_CHECK_H
#define VERIFY_CHECK_H

#include "verify/part.h"
#include "verify/symbolic/symbolic.h"
#include "verify/verify.h"

// What a verdict's `method` can name.
typedef enum { METHOD_Z3 = 1, METHOD_EXHAUSTIVE = 2, METHOD_INDUCTION = 4 } Method;

typedef struct {
  const Spec *spec;
  const Program *program;
  Verdict *verdict; // holds the latest failure, and the most steps
  Solver *solver;
  Budget budget;
  Random random;
  uint32_t threads;
  const char *outside_core; // why only running every input can prove it, once that is known
  uint32_t outside_line;    // where a run left the core; 0 if `outside_core` says it all
  bool any_failure_counts;  // a reference that fails is as good a finding as a program that does
  bool undecided;           // the machine's own interpreter gave up on some input
  bool broken_by_input;     // the verdict has an input that breaks the spec
  bool inhabited;           // an input of the domain has come up since this was last cleared
  uint32_t methods;         // those that the proof rests on
} Check;

typedef enum {
  FINDING_RIGHT,
  FINDING_WRONG,    // the verdict has the input
  FINDING_OPEN,     // the budget ran out
  FINDING_HOPELESS, // and more would not help
} Finding;

static inline bool check_failed(const Check *check) {
  return check->verdict->status != VERDICT_CORRECT;
}

void verdict_set_method(Verdict *verdict, uint32_t methods);

// Both say whether the input fails, and if so make it the verdict's counterexample. Once the spec
// is known to be broken, only inputs that break it count. `steps` may be NULL.
bool check_case(Check *check, const Case *test, uint32_t *steps);
bool check_input(Check *check, const Words *input, const Start *unknowns, uint32_t *steps);

// Limits the budget to `work` until the result is given back to check_resume.
double check_allow(Check *check, double work);
void check_resume(Check *check, double set_aside);

// The registers to compare at the end. One that is preserved and never written needs no check.
LiveSet results_to_compare(const Contract *contract, const Program *program);

// The reference that the provers compare with. Formulas or a model come before it.
static inline const Program *core_reference(const Spec *spec) {
  return !spec_states_answers(spec) && spec->reference && !spec->reference->outside_core
             ? spec->reference
             : NULL;
}

// The provers of one part. prove.c lists them.
Finding smt_prove_part(Check *check, const DomainPart *part);
// Tries every order of the part's values, if that takes no more than `work`. Never finds a failure.
Finding order_part(Check *check, const DomainPart *part, double work);
// Whether the program is plainly right where the slots that vary compare, as signed, like `ranks`.
bool right_in_order(Check *check, const DomainPart *part, const uint32_t *ranks);
Finding exhaust_part(Check *check, const DomainPart *part);
// The work that exhaust_part would take; infinite where it cannot be done. May find a failure.
double exhaust_estimate(Check *check, const DomainPart *part, bool *failed);

// Hunts for failures among long arrays, patterns, and inputs bred to take many steps.
void stress_domain(Check *check, double work);
bool stress_part(Check *check, const DomainPart *part, double work);

// What has been proved: every level below `open_level`, and a box at each of the `box_count` levels
// from there. A box holds the inputs whose values all lie within a radius of the simplest value of
// their range. Radii never grow from one level to the next.
enum { MOST_BOXES = 64 };
typedef struct Induction Induction;
typedef struct {
  uint32_t open_level, box_count;
  int64_t radii[MOST_BOXES];
  bool inhabited;       // some input below `open_level` is in the domain
  Induction *induction; // if that proved it all. Free it.
} Proof;

// Tries whichever prover suits, with about `work` for the solver.
Finding settle_part(Check *check, const DomainPart *part, double work);
void prove_domain(Check *check, Proof *proof);
void proof_describe(const Spec *spec, const Proof *proof, size_t room, Text *text);

void shrink_failure(Check *check);
Notes notes_find(const Contract *contract, const Program *program, const Cases *cases);

// For two programs, of which the spec's reference is one. `failure` is an input on which that one
// is known to fail, or NULL.
void verifier_compare(Verifier *verifier, const Program *program, const Case *failure,
                      const VerifyOptions *options, Verdict *verdict);

// Appends one query, true where the program fails in the part. False if it could not be built.
bool write_query(Check *check, const DomainPart *part, size_t most_terms, Text *text);
void emit_queries(Check *check, const Proof *proof, Deadline deadline, Text *text);

#endif
