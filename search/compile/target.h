// What the compiler can use of a machine. It is read from the table by what the rows compute, so
// it holds for any machine and for any part of one that a space allows.
#ifndef SEARCH_COMPILE_TARGET_H
#define SEARCH_COMPILE_TARGET_H

#include "search/compile/ir.h"
#include "search/rewrite/insn_set.h"

enum { MAX_BRANCH_FORMS = 128, UNDECIDED_OUTCOMES = UINT8_MAX };

typedef enum {
  SECOND_AS_IS,
  SECOND_SWAPPED, // the operands change places
  SECOND_ZERO,    // it must be 0, and is left out
  SECOND_NEGATED, // it must be a constant other than 0, and its negative is added
} SecondOperand;

// A way to jump on a comparison: a branch, after a row that sets its flags or its operand.
typedef struct {
  uint8_t setup; // or NO_ROW
  uint8_t branch;
  SecondOperand second;
  uint8_t taken[ORDER_COUNT]; // the outcomes that it jumps on, or UNDECIDED_OUTCOMES
} BranchForm;

typedef struct {
  const Machine *machine;
  InsnSet set;
  // Each is NO_ROW where the space has none.
  uint8_t prim_rows[PRIM_COUNT], kind_rows[OP_KIND_COUNT], constant_row;
  bool has_pointers;
  uint8_t orders; // a bit for each WordOrder in which a branch can tell less from greater
  uint32_t form_count;
  BranchForm forms[MAX_BRANCH_FORMS];
} Target;

void target_init(Target *target, const Contract *contract, const Space *space);

static inline bool target_has(const Target *target, Prim prim) {
  return target->prim_rows[prim] != NO_ROW;
}

static inline bool target_can(const Target *target, OpKind kind) {
  return target->kind_rows[kind] != NO_ROW;
}

bool target_takes_constant(const Target *target, Word constant);

typedef struct {
  const BranchForm *form; // NULL if there is none
  bool inverted;          // it jumps in the other cases, over a jump to the label
  uint32_t cost;          // in quarters of an instruction
} BranchPlan;

// The cheapest way to do an IR_BRANCH of the word stage.
BranchPlan target_plan_branch(const Target *target, const IrInsn *branch);

#endif
