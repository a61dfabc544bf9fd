// Asks Z3 whether a term can be true, within a budget of work, time and memory.
#ifndef VERIFY_TERMS_Z3_SOLVER_H
#define VERIFY_TERMS_Z3_SOLVER_H

#include "base/clock.h"
#include "verify/terms/smt.h"

typedef enum { ANSWER_NO, ANSWER_YES, ANSWER_UNKNOWN } SolverAnswer;

// Starts as {0}, and belongs to one thread at a time. Z3 is not started until it is needed.
typedef struct {
  void *context;       // Z3's
  size_t memory_limit; // as in VerifyOptions
  size_t bytes_given;  // to this context, which frees nothing before it is closed
} Solver;

// Work is counted by the prover itself, and so is the same on any machine under any load. One unit
// takes about a second on one core.
typedef struct {
  double work; // what is left
  Deadline deadline;
} Budget;

static inline bool budget_spent(const Budget *budget) {
  return budget->work <= 0 || deadline_passed(budget->deadline);
}

// On ANSWER_YES, `assignment` holds a value for each variable, by its number.
SolverAnswer solver_ask(Solver *solver, const Terms *terms, Term condition, Budget *budget,
                        uint64_t *assignment);
// The same in one given form, which must be able to express the cone.
SolverAnswer solver_ask_in(Solver *solver, const Terms *terms, const TermList *cone, SmtForm form,
                           Budget *budget, uint64_t *assignment);
// The bytes that a proof may take. `solver` may be NULL.
size_t solver_memory(const Solver *solver);
void solver_close(Solver *solver);

#endif
