// One path of a symbolic run: the conditions that lead along it, and what follows from them.
//
// A question goes first to the linear reasoning, and only then to sampling and to Z3. Whatever is
// concluded is a claim, which can be recorded for another solver to check.
#ifndef VERIFY_INDUCTION_PATH_H
#define VERIFY_INDUCTION_PATH_H

#include "base/random.h"
#include "verify/linear/linear.h"
#include "verify/terms/z3_solver.h"

typedef struct KnownAnswer KnownAnswer;

// The ways in which the claims since it was last cleared could be false.
typedef struct {
  Terms terms;
  Term doubt;
} ClaimRecord;

typedef struct {
  Terms terms;
  Facts *facts;
  TermList conditions;
  Term split; // what must be decided first, after a function here has returned false
  Solver *solver;
  Budget *budget;
  uint64_t work_paid;
  KnownAnswer *answers; // to earlier questions, by hash
  size_t answer_count, answer_room;
  ClaimRecord *record; // or NULL
  TermList guards;     // while recording: each condition with all before it
  Term doubt;          // not yet in the record
} SymbolicPath;

typedef struct {
  FactsMark facts;
  size_t terms, conditions;
} PathMark;

void path_open(SymbolicPath *path);
void path_close(SymbolicPath *path);
PathMark path_mark(const SymbolicPath *path);
void path_undo(SymbolicPath *path, PathMark mark);
// Charges the budget for the reasoning so far, and for `work` besides. False if it is spent.
bool path_pay(SymbolicPath *path, double work);

// False if no input is left on the path.
bool path_assume(SymbolicPath *path, Term condition, bool holds);

// These three return false, and set `split`, if the path must first be split in two.
bool path_decide(SymbolicPath *path, Term condition, bool *holds);
// Makes the value a constant if it is one on this path.
bool path_simplify(SymbolicPath *path, Term *value);
// Splits until the value is a constant, and gives it as signed.
bool path_pin(SymbolicPath *path, Term value, int64_t *number);

// Whether the linear reasoning alone shows that they are equal.
bool path_sees_equal(SymbolicPath *path, Term a, Term b);
// Whether the claim holds for every input on the path. False also if that could not be found out.
bool path_proves(SymbolicPath *path, Term claim);
// Whether it can be shown that no input takes the path. With `quickly`, only the conditions that
// share variables with the last one are looked at.
bool path_is_empty(SymbolicPath *path, bool quickly);
// Looks for values of the variables that meet the path's conditions and one more. With `related`,
// they need only meet those that share variables with that one. `assignment` may be NULL.
SolverAnswer path_ask(SymbolicPath *path, Term condition, bool related, uint64_t *assignment);

#endif
