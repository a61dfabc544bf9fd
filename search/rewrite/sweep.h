// A *sweep* tries one row with every choice of operands at one place of a draft.
//
// Few of the thousands of possible instructions are right. Trying a few dozen in place costs far
// less than as many separate proposals: nothing is copied, and the processor foresees most of
// each run from the one before.
#ifndef SEARCH_REWRITE_SWEEP_H
#define SEARCH_REWRITE_SWEEP_H

#include "search/rewrite/draft.h"

enum { SWEEP_CONSTANTS = 5, MAX_CHOICES = MAX_REGISTERS + SWEEP_CONSTANTS };

typedef struct {
  Operand at[MAX_CHOICES];
  uint32_t count;
} OperandChoices;

typedef struct {
  Insn *hole;
  OperandChoices a, b;
  uint32_t next_a, next_b;
  uint32_t after_literal; // how many of `b` are tried after a literal `a`: the registers
  bool commutes;
} OperandSweep;

// Picks the place, which may be a new one if `may_insert`, the row and the destination.
bool sweep_open(OperandSweep *sweep, Draft *draft, bool may_insert);

// Puts the next instruction in the hole; false after the last.
static inline bool sweep_next(OperandSweep *sweep) {
  const bool literal_first = sweep->a.at[sweep->next_a].kind == OPERAND_IMMEDIATE;
  if (sweep->next_b >= (literal_first ? sweep->after_literal : sweep->b.count)) {
    sweep->next_a++;
    sweep->next_b = sweep->commutes ? sweep->next_a : 0;
  }
  if (sweep->next_a == sweep->a.count || sweep->next_b >= sweep->b.count)
    return false;
  sweep->hole->a = sweep->a.at[sweep->next_a];
  sweep->hole->b = sweep->b.at[sweep->next_b++];
  return true;
}

#endif
