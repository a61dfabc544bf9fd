// Asks Z3 whether a term can be true, within a budget of work, time and memory.
#ifndef VERIFY_TERMS_SOLVER_H
#define VERIFY_TERMS_SOLVER_H

#include "base/clock.h"
#include "verify/symbolic/symbolic.h"
#include "verify/terms/smt.h"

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

// On ANSWER_YES, `model` holds a value for each variable, by its number.
Answer solver_ask(Solver *solver, const Terms *terms, Term condition, Budget *budget,
                  uint64_t *model);
// The same in one given form, which must be able to express the cone.
Answer solver_ask_in(Solver *solver, const Terms *terms, const TermList *cone, SmtForm form,
                     Budget *budget, uint64_t *model);
void solver_close(Solver *solver);

#endif
