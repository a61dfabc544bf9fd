// Insertion, deletion and reordering, with jump targets kept in step.
#include "search/rewrite/edit.h"

bool edit_insert(const InsnSet *set, Code *code, uint32_t at, Insn insn, JumpMask redirected) {
  if (code->count == MAX_CODE)
    return false;
  memmove(&code->at[at + 1], &code->at[at], (code->count++ - at) * sizeof insn);
  code->at[at] = insn;
  for (uint32_t i = 0; i < code->count; i++) {
    Insn *jump = &code->at[i];
    const bool moved = jump->target >= at + (redirected >> (i % 32) & 1);
    jump->target = (uint16_t)(jump->target + (set->traits[jump->op].has_target & moved));
  }
  return true;
}

void edit_delete(const InsnSet *set, Code *code, uint32_t at) {
  memmove(&code->at[at], &code->at[at + 1], (--code->count - at) * sizeof code->at[0]);
  for (uint32_t i = 0; i < code->count; i++) {
    Insn *jump = &code->at[i];
    const bool moved = jump->target > at;
    jump->target = (uint16_t)(jump->target - (set->traits[jump->op].has_target & moved));
  }
}

void edit_exchange(const InsnSet *set, Code *code, uint32_t first, uint32_t middle, uint32_t end) {
  Insn front[MAX_CODE];
  memcpy(front, &code->at[first], (middle - first) * sizeof front[0]);
  memmove(&code->at[first], &code->at[middle], (end - middle) * sizeof front[0]);
  memcpy(&code->at[first + end - middle], front, (middle - first) * sizeof front[0]);
  for (uint32_t i = 0; i < code->count; i++) {
    const uint32_t target = code->at[i].target;
    if (set->traits[code->at[i].op].has_target && target >= first && target < end)
      code->at[i].target =
          (uint16_t)(target < middle ? target + end - middle : target - (middle - first));
  }
}

bool edit_is_target(const InsnSet *set, const Code *code, uint32_t at) {
  for (uint32_t i = 0; i < code->count; i++)
    if (code->at[i].target == at && set->traits[code->at[i].op].has_target)
      return true;
  return false;
}

static void rename_operand(Operand *operand, uint32_t kinds, Word from, Word to) {
  if (operand->kind & kinds && operand->value == from)
    operand->value = to;
}

void insn_rename_reads(Insn *insn, Word from, Word to) {
  rename_operand(&insn->a, OPERAND_REGISTER | OPERAND_INDIRECT, from, to);
  rename_operand(&insn->b, OPERAND_REGISTER | OPERAND_INDIRECT, from, to);
  rename_operand(&insn->dst, OPERAND_INDIRECT, from, to);
}

void insn_rename_write(Insn *insn, Word from, Word to) {
  rename_operand(&insn->dst, OPERAND_REGISTER, from, to);
}

static bool fits(Operand operand, uint8_t kinds) {
  return kinds ? operand.kind & kinds : !operand.kind;
}

bool insn_legal(const InsnSet *set, const Insn *insn) {
  const Op *op = &set->ops[insn->op];
  return fits(insn->dst, op->dst) && fits(insn->b, op->b) &&
         (op->a_is_dst ? operand_same(insn->a, insn->dst) : fits(insn->a, op->a)) &&
         (insn->dst.kind != OPERAND_REGISTER ||
          insn->dst.value < set->contract.machine->writable_registers);
}
