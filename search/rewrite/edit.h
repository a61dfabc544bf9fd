// Changes to a Code that keep its jumps pointing at the right instructions.
#ifndef SEARCH_REWRITE_EDIT_H
#define SEARCH_REWRITE_EDIT_H

#include "search/rewrite/insn_set.h"

#include <string.h>

// Which of the jumps to a place lead to an instruction inserted there: a bit for each jump's
// index, modulo 32.
typedef uint32_t JumpMask;
#define NO_JUMPS ((JumpMask)0)
#define ALL_JUMPS (~(JumpMask)0)

static inline void edit_copy(Code *to, const Code *from) {
  to->count = from->count;
  memcpy(to->at, from->at, from->count * sizeof from->at[0]);
}

static inline bool insn_same(const Insn *left, const Insn *right) {
  return left->op == right->op && left->target == right->target &&
         operand_same(left->dst, right->dst) && operand_same(left->a, right->a) &&
         operand_same(left->b, right->b);
}

// The new instruction's own target counts as in the code before. False if the code is full.
bool edit_insert(const InsnSet *set, Code *code, uint32_t at, Insn insn, JumpMask redirected);
// Jumps to it go to the next instruction.
void edit_delete(const InsnSet *set, Code *code, uint32_t at);
// Exchanges [first, middle) and [middle, end). Jumps follow the instructions they lead to.
void edit_exchange(const InsnSet *set, Code *code, uint32_t first, uint32_t middle, uint32_t end);
bool edit_is_target(const InsnSet *set, const Code *code, uint32_t at);

void insn_rename_reads(Insn *insn, Word from, Word to);
void insn_rename_write(Insn *insn, Word from, Word to);
// Whether the machine's table allows these operands.
bool insn_legal(const InsnSet *set, const Insn *insn);

#endif
