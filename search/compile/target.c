#include "search/compile/target.h"

#include "base/alloc.h"
#include "base/bits.h"

#include <string.h>

enum { INSTRUCTION_COST = 4 };

static bool form_jumps(const Machine *machine, const BranchForm *form, Word x, Word y) {
  const uint32_t bits = machine->bits;
  const Op *branch = &machine->ops[form->branch];
  Word a = form->second == SECOND_SWAPPED ? y : x;
  Word b = form->second == SECOND_SWAPPED   ? x
           : form->second == SECOND_NEGATED ? -y & word_mask(bits)
                                            : y;
  if (form->setup != NO_ROW) {
    const Op *setup = &machine->ops[form->setup];
    const uint32_t carry = carry_apply(setup->carry, a, b, bits) ? FLAG_C : 0U;
    a = prim_apply(setup->prim, a, b, bits);
    b = 0;
    if (branch->kind == OP_BRANCH)
      return branch->condition >> (carry | (a ? 0U : FLAG_Z) | (a >> (bits - 1) ? FLAG_N : 0U)) & 1;
  }
  return prim_apply(branch->prim, a, b, bits);
}

// Tries the form on words around 0 and around the sign bit, where the orders differ.
static uint8_t find_outcomes(const Machine *machine, const BranchForm *form, WordOrder order) {
  const Word mask = word_mask(machine->bits);
  const Word half = mask / 2 + 1;
  const Word words[] = {0, 1, 2, half / 2, half - 1, half, half + 1, mask - 1, mask};
  uint32_t seen[2] = {0};
  for (size_t i = 0; i < COUNT_OF(words) * COUNT_OF(words); i++) {
    const Word x = words[i / COUNT_OF(words)];
    const Word y = words[i % COUNT_OF(words)];
    if (form->second != (y ? SECOND_ZERO : SECOND_NEGATED))
      seen[form_jumps(machine, form, x, y)] |= outcome_of_words(order, x, y, machine->bits);
  }
  return seen[0] & seen[1] || !seen[0] || !seen[1] ? UNDECIDED_OUTCOMES : (uint8_t)seen[1];
}

static void add_form(Target *target, BranchForm form) {
  bool decides = false;
  for (WordOrder order = 0; order < ORDER_COUNT; order++) {
    const uint8_t taken = form.taken[order] = find_outcomes(target->machine, &form, order);
    decides |= taken != UNDECIDED_OUTCOMES;
    if (taken != UNDECIDED_OUTCOMES && taken != outcomes_mirrored(taken) &&
        (form.second == SECOND_AS_IS || form.second == SECOND_SWAPPED))
      target->orders |= (uint8_t)(1U << order);
  }
  if (decides && target->form_count < MAX_BRANCH_FORMS)
    target->forms[target->form_count++] = form;
}

static void add_forms(Target *target, const Space *space, uint8_t branch) {
  const Machine *machine = target->machine;
  const Op *op = &machine->ops[branch];
  if (op->kind == OP_BRANCH_IF)
    add_form(target, (BranchForm){NO_ROW, branch, .second = op->b ? SECOND_AS_IS : SECOND_ZERO});
  for (uint8_t row = 0; row < machine->op_count && !op->b; row++) {
    const Op *setup = &machine->ops[row];
    if (!space_allows(machine, space, row) || setup->kind != OP_COMPUTE ||
        (op->kind == OP_BRANCH ? op_flags_read(op) & ~setup->flags : !setup->dst))
      continue;
    if (setup->prim == PRIM_ADD)
      add_form(target, (BranchForm){row, branch, .second = SECOND_NEGATED});
    if (setup->prim == PRIM_SUB || prim_compares(setup->prim)) {
      add_form(target, (BranchForm){row, branch, .second = SECOND_AS_IS});
      add_form(target, (BranchForm){row, branch, .second = SECOND_SWAPPED});
    }
  }
}

void target_init(Target *target, const Contract *contract, const Space *space) {
  const Machine *machine = contract->machine;
  *target = (Target){.machine = machine, .constant_row = NO_ROW};
  insn_set_init(&target->set, contract, space);
  memset(target->prim_rows, NO_ROW, sizeof target->prim_rows);
  memset(target->kind_rows, NO_ROW, sizeof target->kind_rows);
  for (uint8_t row = (uint8_t)machine->op_count; row-- > 0;) {
    const Op *op = &machine->ops[row];
    if (!space_allows(machine, space, row))
      continue;
    target->kind_rows[op->kind] = row;
    target->has_pointers |= op->kind == OP_LOAD && op->a & OPERAND_INDIRECT;
    if (op->kind != OP_COMPUTE || !(op->dst & OPERAND_REGISTER))
      continue;
    if (op->a & OPERAND_REGISTER)
      target->prim_rows[op->prim] = row;
    if (op->prim == PRIM_MOVE && op->a & OPERAND_IMMEDIATE)
      target->constant_row = row;
  }
  for (uint8_t row = 0; row < machine->op_count; row++)
    if (space_allows(machine, space, row) &&
        op_is_among(&machine->ops[row], 1U << OP_BRANCH | 1U << OP_BRANCH_IF))
      add_forms(target, space, row);
}

bool target_takes_constant(const Target *target, Word constant) {
  const Words *pool = &target->set.space->constants;
  for (size_t i = 0; i < pool->count && !target->set.free_constants; i++)
    if (pool->items[i] == constant)
      return true;
  return target->set.free_constants;
}

static uint32_t operand_cost(IrValue value, uint32_t kinds, uint32_t undocumented) {
  if (value.variable)
    return 0;
  return !(kinds & OPERAND_IMMEDIATE) ? INSTRUCTION_COST : undocumented ? 1 : 0;
}

static uint32_t form_cost(const Target *target, const BranchForm *form, const IrInsn *insn) {
  const Op *ops = target->machine->ops;
  const Op *first = &ops[form->setup == NO_ROW ? form->branch : form->setup];
  const bool swapped = form->second == SECOND_SWAPPED;
  uint32_t cost = INSTRUCTION_COST * (1U + ops[form->branch].extra_length) +
                  operand_cost(swapped ? insn->b : insn->a, first->a, first->undocumented_a) +
                  (first->b ? operand_cost(swapped ? insn->a : insn->b, first->b, 0) : 0);
  if (form->setup == NO_ROW)
    return cost;
  // Whatever made a value has often set the flags that a comparison with 0 would.
  const bool may_vanish = ir_is(insn->b, 0) && !swapped && first->flags &&
                          !(op_flags_read(&ops[form->branch]) & FLAG_C);
  return cost + (may_vanish ? 1U : INSTRUCTION_COST) + (first->dst ? 1U : 0U) +
         (first->a_is_dst ? INSTRUCTION_COST : 0U);
}

BranchPlan target_plan_branch(const Target *target, const IrInsn *branch) {
  BranchPlan best = {.cost = UINT32_MAX};
  const uint32_t matters = ANY_OUTCOME & ~(uint32_t)branch->unseen;
  for (const BranchForm *form = target->forms; form < target->forms + target->form_count; form++) {
    if ((form->second == SECOND_ZERO && !ir_is(branch->b, 0)) ||
        (form->second == SECOND_NEGATED && (branch->b.variable || !branch->b.number)))
      continue;
    EACH_BIT(order, branch->orders) {
      const uint32_t differs = (form->taken[order] ^ branch->taken) & matters;
      if (form->taken[order] == UNDECIDED_OUTCOMES ||
          (differs && (differs != matters || !target_can(target, OP_JUMP))))
        continue;
      const uint32_t cost = form_cost(target, form, branch) + (differs ? INSTRUCTION_COST + 1 : 0);
      if (cost < best.cost)
        best = (BranchPlan){form, differs != 0, cost};
    }
  }
  return best;
}
