// Random places, operands and instructions, weighted toward what short programs use.
#include "search/rewrite/draft.h"

void draft_survey(Draft *draft, const Code *current) {
  const Machine *machine = draft->set->contract.machine;
  const LiveSet named = insn_set_named(draft->set, current);
  draft->register_count = 0;
  draft->spare = NOWHERE;
  for (Word i = machine->register_count; i--;)
    if (named >> i & 1)
      draft->registers[draft->register_count++] = i;
    else if (i < machine->writable_registers &&
             (draft->spare == NOWHERE || !(draft->set->contract.preserved >> i & 1)))
      draft->spare = i; // a preserved register only if no other is left
  if (draft->register_count && draft->register_count >= draft->set->space->registers)
    draft->spare = NOWHERE;
  if (draft->spare != NOWHERE)
    draft->registers[draft->register_count++] = draft->spare;
}

uint32_t draw_jump(Draft *draft) {
  uint16_t jumps[MAX_CODE];
  uint32_t count = 0;
  uint32_t nearest = NOWHERE; // the one at the last place
  for (uint32_t i = 0; i < draft->code.count; i++) {
    jumps[count] = (uint16_t)i;
    nearest = i == draft->last_place ? count : nearest;
    count += draft_traits(draft, i)->has_target;
  }
  if (!count)
    return NOWHERE;
  const uint32_t any = draw_below(draft, count);
  return draft->last_place =
             jumps[nearest < count && draw_chance(draft, SOMETIMES) ? nearest : any];
}

JumpMask draw_jump_mask(Draft *draft) {
  const uint64_t bits = random_next(&draft->random);
  return bits >> 62 == 0 ? (JumpMask)bits : bits & 1 ? ALL_JUMPS : NO_JUMPS;
}

Word draw_temporary(Draft *draft) {
  return draft->spare != NOWHERE && draw_chance(draft, OFTEN) ? draft->spare : draw_register(draft);
}

static Word draw_from_pool(Draft *draft) {
  const Words *pool = &draft->set->space->constants;
  // The pool's most promising constants come first, so lean that way.
  return pool->items[draw_below(draft, 1 + draw_below(draft, (uint32_t)pool->count))];
}

// From the pool, or 1, -1, a small number, or a power of two and its neighbours, in that order of
// likelihood.
static Word invent_constant(Draft *draft) {
  const uint32_t bits = draft->set->contract.machine->bits;
  const bool has_pool = draft->set->space->constants.count;
  const uint32_t choice = draw_below(draft, 100);
  if (has_pool && (choice < 35 || !draft->set->free_constants))
    return draw_from_pool(draft);
  if (choice < 60)
    return 1;
  if (choice < 70)
    return word_mask(bits);
  if (choice < 88)
    return word_cut((int64_t)draw_below(draft, 24) - 6, bits);
  const int64_t power = (INT64_C(1) << draw_below(draft, bits)) - draw_chance(draft, SOMETIMES);
  return word_cut(choice < 96 ? power : -power, bits);
}

// From a cache that is slowly renewed, which is much quicker than deciding afresh each time.
Word draw_constant(Draft *draft) {
  const uint32_t choice = draw_below(draft, CACHED_CONSTANTS * 8);
  if (choice < CACHED_CONSTANTS || !draft->is_cached[choice % CACHED_CONSTANTS]) {
    draft->constants[choice % CACHED_CONSTANTS] = invent_constant(draft);
    draft->is_cached[choice % CACHED_CONSTANTS] = true;
  }
  return draft->constants[choice % CACHED_CONSTANTS];
}

static Word draw_address(Draft *draft) {
  const Insn *other = &draft->code.at[draw_below(draft, draft->code.count)];
  if (other->dst.kind == OPERAND_DIRECT)
    return other->dst.value;
  return draft->set->contract.machine->memory_first + draw_below(draft, 3);
}

Operand draw_operand(Draft *draft, uint8_t kinds) {
  const InsnSet *set = draft->set;
  const bool only_memory = !(kinds & (OPERAND_REGISTER | OPERAND_IMMEDIATE));
  if (!kinds)
    return (Operand){0};
  if (kinds > (OPERAND_REGISTER | OPERAND_IMMEDIATE) &&
      (only_memory || (!set->space->straight_line && draw_chance(draft, RARELY)))) {
    if (kinds & OPERAND_INDIRECT && (!(kinds & OPERAND_DIRECT) || draw_chance(draft, MOSTLY)))
      return (Operand){OPERAND_INDIRECT, draw_register(draft)};
    return (Operand){OPERAND_DIRECT, draw_address(draft)};
  }
  if (kinds & OPERAND_IMMEDIATE && insn_set_has_constants(set) &&
      (!(kinds & OPERAND_REGISTER) || draw_chance(draft, SOMETIMES)))
    return operand_immediate(draw_constant(draft));
  return operand_register(draw_register(draft));
}

uint16_t draw_target(Draft *draft) {
  return (uint16_t)draw_below(draft, draft->code.count + 1);
}

static void fit(Draft *draft, Operand *operand, uint8_t kinds) {
  if (!(operand->kind & kinds))
    *operand = draw_operand(draft, kinds);
}

// A literal as the first of two operands is of use only where their order matters.
static uint8_t draw_first_kinds(Draft *draft, const Op *op) {
  const uint8_t others = op->a & (uint8_t)~OPERAND_IMMEDIATE;
  return others && (prim_commutes(op->prim) || draw_chance(draft, OFTEN)) ? others : op->a;
}

// An operation on two literals gives a constant, which a move gives too.
static uint8_t second_kinds(const Op *op, Operand first) {
  const uint8_t others = op->b & (uint8_t)~OPERAND_IMMEDIATE;
  return others && first.kind == OPERAND_IMMEDIATE ? others : op->b;
}

void draw_to_fit(Draft *draft, Insn *insn, uint8_t row) {
  const Op *op = &draft->set->ops[row];
  const RowTraits *traits = draft->set->traits;
  if (!traits[row].has_target)
    insn->target = 0;
  else if (!traits[insn->op].has_target)
    insn->target = draw_target(draft);
  insn->op = row;
  fit(draft, &insn->dst, op->dst);
  // Instructions often update a register in place.
  if (op->a_is_dst ||
      (!insn->a.kind && op->b && insn->dst.kind & op->a && draw_chance(draft, SOMETIMES)))
    insn->a = insn->dst;
  else
    fit(draft, &insn->a, op->b && !insn->a.kind ? draw_first_kinds(draft, op) : op->a);
  fit(draft, &insn->b, insn->b.kind ? op->b : second_kinds(op, insn->a));
}
