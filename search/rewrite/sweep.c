// Chooses a sweep that could matter: one whose result something reads.
#include "search/rewrite/sweep.h"

static void add_choice(OperandChoices *choices, Operand operand) {
  for (uint32_t i = 0; i < choices->count; i++)
    if (operand_same(choices->at[i], operand))
      return;
  choices->at[choices->count++] = operand;
}

static void list_choices(Draft *draft, uint8_t kinds, OperandChoices *choices) {
  choices->count = 0;
  if (kinds & OPERAND_REGISTER)
    for (uint32_t i = 0; i < draft->register_count; i++)
      choices->at[choices->count++] = operand_register(draft->registers[i]);
  if (kinds & OPERAND_IMMEDIATE && insn_set_has_constants(draft->set))
    for (uint32_t i = 0; i < SWEEP_CONSTANTS; i++)
      add_choice(choices, operand_immediate(draw_constant(draft)));
  if (!choices->count)
    choices->at[choices->count++] = draw_operand(draft, kinds);
}

// False if nothing would read what the row writes.
static bool draw_destination(Draft *draft, Insn *hole, Operand old, LiveSet needed) {
  const Op *op = &draft->set->ops[hole->op];
  const bool flags_needed = draft->set->traits[hole->op].writes_flags & needed;
  if (!op->dst)
    return flags_needed;
  for (uint32_t tries = 0; tries < 6; tries++) {
    hole->dst = !tries && old.kind == OPERAND_REGISTER && draw_chance(draft, OFTEN)
                    ? old
                    : operand_register(draw_register(draft));
    if (hole->dst.value < draft->set->contract.machine->writable_registers &&
        (flags_needed || needed >> hole->dst.value & 1))
      return op->dst & OPERAND_REGISTER;
  }
  return false;
}

bool sweep_open(OperandSweep *sweep, Draft *draft, bool may_insert) {
  const InsnSet *set = draft->set;
  Code *code = &draft->code;
  if (!set->computing.count)
    return false;
  const Insn blank = {.op = draw_row(draft, &set->computing)};
  const bool insert = may_insert && draw_chance(draft, SOMETIMES);
  uint32_t at = draw_place(draft, code->count);
  for (uint32_t tries = 0; tries < 3 && !insert && !draft_traits(draft, at)->pure; tries++)
    at = draw_place(draft, code->count);
  if (insert && !edit_insert(set, code, at, blank, draw_jump_mask(draft)))
    return false;
  Liveness needs;
  const Op *op = &set->ops[blank.op];
  const Operand old = code->at[at].dst;
  sweep->hole = &code->at[at];
  *sweep->hole = blank;
  insn_set_liveness(set, code, &needs);
  if (!draw_destination(draft, sweep->hole, old, needs.after[at]))
    return false;
  list_choices(draft, op->a, &sweep->a);
  list_choices(draft, op->b, &sweep->b);
  if (op->a_is_dst)
    sweep->a = (OperandChoices){{sweep->hole->dst}, 1};
  sweep->commutes = prim_commutes(op->prim) && !op->a_is_dst && op->a & op->b & OPERAND_REGISTER;
  if (sweep->commutes) // registers come first in both lists
    sweep->a.count = draft->register_count;
  sweep->after_literal = op->b & OPERAND_REGISTER ? draft->register_count : sweep->b.count;
  sweep->next_a = sweep->next_b = 0;
  return true;
}
