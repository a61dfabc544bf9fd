// Moves that change what instructions compute and which registers carry it.
#include "search/rewrite/moves.h"

static Insn *draw_insn(Draft *draft) {
  return &draft->code.at[draw_place(draft, draft->code.count)];
}

static void note_register(Draft *draft, const Insn *insn) {
  if (insn->dst.kind == OPERAND_REGISTER)
    draft->last_register = insn->dst.value;
}

static bool settle(Draft *draft, Insn *insn) {
  if (draft->set->ops[insn->op].a_is_dst)
    insn->a = insn->dst;
  note_register(draft, insn);
  return insn_legal(draft->set, insn);
}

bool move_change_operand(Draft *draft) {
  Insn *insn = draw_insn(draft);
  const Op *op = &draft->set->ops[insn->op];
  Operand *const operands[] = {&insn->dst, &insn->a, &insn->b};
  const uint8_t kinds[] = {op->dst, op->a_is_dst ? 0 : op->a, op->b};
  if (!(kinds[0] | kinds[1] | kinds[2]))
    return move_retarget(draft);
  uint32_t which = draw_below(draft, 3);
  while (!kinds[which])
    which = (which + 1) % 3;
  const Operand old = *operands[which];
  *operands[which] = draw_operand(draft, kinds[which]);
  return !operand_same(old, *operands[which]) && settle(draft, insn);
}

// Mostly a row of the same family.
static uint8_t draw_similar_row(Draft *draft, const Insn *insn) {
  const InsnSet *set = draft->set;
  const WeightedRows *family = set->traits[insn->op].has_target        ? &set->jumping
                               : set->ops[insn->op].kind == OP_COMPUTE ? &set->computing
                                                                       : &set->any;
  return draw_row(draft, family->count && draw_chance(draft, MOSTLY) ? family : &set->any);
}

bool move_change_row(Draft *draft) {
  Insn *insn = draw_insn(draft);
  const uint8_t row = draw_similar_row(draft, insn);
  if (row == insn->op)
    return false;
  draw_to_fit(draft, insn, row);
  return settle(draft, insn);
}

bool move_replace(Draft *draft) {
  Insn *insn = draw_insn(draft);
  // A program can rarely do without its input and output, so look again.
  if (!draft->set->traits[insn->op].pure)
    insn = draw_insn(draft);
  const uint8_t row = draw_similar_row(draft, insn);
  *insn = (Insn){.dst = draw_chance(draft, OFTEN) ? insn->dst : (Operand){0},
                 .a = draw_chance(draft, SELDOM) ? insn->a : (Operand){0}};
  draw_to_fit(draft, insn, row);
  return settle(draft, insn);
}

bool move_nudge(Draft *draft) {
  const uint32_t bits = draft->set->contract.machine->bits;
  for (uint32_t tries = 0; tries < 4 && draft->set->free_constants; tries++) {
    Insn *insn = draw_insn(draft);
    Operand *operand = insn->b.kind == OPERAND_IMMEDIATE ? &insn->b : &insn->a;
    if (operand->kind != OPERAND_IMMEDIATE)
      continue;
    const int64_t value = word_signed(operand->value, bits);
    const int64_t flipped = value ^ INT64_C(1) << draw_below(draft, bits);
    const int64_t choices[] = {value + 1, value - 1, value + 1, value - 1, value + 2, value - 2,
                               -value,    ~value,    value * 2, value / 2, flipped};
    operand->value = word_cut(choices[draw_below(draft, sizeof choices / sizeof choices[0])], bits);
    return true;
  }
  return false;
}

bool move_swap_operands(Draft *draft) {
  Insn *insn = draw_insn(draft);
  const Operand a = insn->a;
  if (!insn->b.kind)
    return false;
  insn->a = insn->b;
  insn->b = a;
  if (draft->set->ops[insn->op].a_is_dst)
    insn->dst = insn->a;
  return settle(draft, insn);
}

bool move_remove(Draft *draft) {
  uint32_t at = draw_place(draft, draft->code.count);
  if (!draft_traits(draft, at)->pure)
    at = draw_place(draft, draft->code.count);
  note_register(draft, &draft->code.at[at]);
  edit_delete(draft->set, &draft->code, at);
  return true;
}

bool move_insert(Draft *draft) {
  Insn insn = {0};
  draw_to_fit(draft, &insn, draw_row(draft, &draft->set->any));
  return settle(draft, &insn) &&
         edit_insert(draft->set, &draft->code, draw_place(draft, draft->code.count + 1), insn,
                     draw_jump_mask(draft));
}

// Computes a new value somewhere, and has an instruction read it in place of an operand.
bool move_feed(Draft *draft) {
  if (!draft->set->computing.count)
    return false;
  const uint32_t user = draw_place(draft, draft->code.count);
  Insn *use = &draft->code.at[user];
  Operand *operand = use->b.kind && draw_chance(draft, EVENLY) ? &use->b : &use->a;
  if (use->dst.kind == OPERAND_INDIRECT && draw_chance(draft, EVENLY))
    operand = &use->dst;
  if (!operand->kind)
    return false;
  Insn source = {.dst = operand_register(draw_temporary(draft))};
  *operand = (Operand){operand_in_memory(*operand) ? OPERAND_INDIRECT : OPERAND_REGISTER,
                       source.dst.value};
  draw_to_fit(draft, &source, draw_row(draft, &draft->set->computing));
  return insn_legal(draft->set, use) && settle(draft, &source) &&
         edit_insert(draft->set, &draft->code, draw_near(draft, user, draft->code.count), source,
                     draw_jump_mask(draft));
}

static bool all_legal(const Draft *draft) {
  for (uint32_t i = 0; i < draft->code.count; i++)
    if (!insn_legal(draft->set, &draft->code.at[i]))
      return false;
  return true;
}

// Sends a result to another register, and its readers with it, as far as the next write.
bool move_redirect(Draft *draft) {
  const uint32_t at = draw_place(draft, draft->code.count);
  Insn *source = &draft->code.at[at];
  const Word from = source->dst.value;
  const Word to = draw_register(draft);
  if (source->dst.kind != OPERAND_REGISTER || from == to)
    return false;
  source->dst.value = draft->last_register = to;
  for (uint32_t i = at + 1; i < draft->code.count; i++) {
    insn_rename_reads(&draft->code.at[i], from, to);
    if (places_written(draft->set, &draft->code.at[i]) >> from & 1)
      break;
  }
  return all_legal(draft);
}

// Renames a register, or only the reads of it, or exchanges two, from one instruction to another.
bool move_rename_stretch(Draft *draft) {
  const uint32_t count = draft->code.count;
  const bool everywhere = draw_chance(draft, SELDOM);
  const uint32_t first = everywhere ? 0 : draw_place(draft, count);
  const uint32_t end = everywhere || draw_chance(draft, SELDOM)
                           ? count
                           : first + 1 + draw_below(draft, count - first);
  const Word from = draw_register(draft);
  const Word to = draw_register(draft);
  const uint32_t style = draw_below(draft, 4);
  const Word steps[][2] = {{to, NOWHERE}, {from, to}, {NOWHERE, from}};
  if (from == to)
    return false;
  for (uint32_t i = first; i < end; i++)
    for (uint32_t k = style != 0; k < (style ? 2U : 3U); k++) {
      insn_rename_reads(&draft->code.at[i], steps[k][0], steps[k][1]);
      if (style != 1)
        insn_rename_write(&draft->code.at[i], steps[k][0], steps[k][1]);
    }
  draft->last_register = to;
  return all_legal(draft);
}

// The points where one value of a register is live: before and after each instruction.
typedef struct {
  bool before[MAX_CODE + 1], after[MAX_CODE];
} LiveRange;

static bool join(bool *left, bool *right) {
  const bool changed = *left != *right;
  *left = *right = *left || *right;
  return changed;
}

static void grow_range(const Draft *draft, const Liveness *live, Word number, LiveRange *range) {
  const Code *code = &draft->code;
  for (bool changed = true; changed;) {
    changed = false;
    for (uint32_t i = 0; i < code->count; i++) {
      const Insn *insn = &code->at[i];
      const RowTraits *traits = draft_traits(draft, i);
      const bool written = places_written(draft->set, insn) >> number & 1;
      if (!(live->after[i] >> number & 1))
        continue;
      if (!written || draft_op(draft, i)->a_is_dst)
        changed |= join(&range->before[i], &range->after[i]);
      if (traits->falls_through && live->before[i + 1] >> number & 1)
        changed |= join(&range->after[i], &range->before[i + 1]);
      if (traits->has_target && insn->target < code->count &&
          live->before[insn->target] >> number & 1)
        changed |= join(&range->after[i], &range->before[insn->target]);
    }
  }
}

// Moves the live range that passes just before or after an instruction to another register.
static void rename_live_range(Draft *draft, uint32_t at, bool after, Word from, Word to) {
  Liveness live;
  LiveRange range = {0};
  insn_set_liveness(draft->set, &draft->code, &live);
  (after ? range.after : range.before)[at] = true;
  grow_range(draft, &live, from, &range);
  for (uint32_t i = 0; i < draft->code.count; i++) {
    if (range.before[i])
      insn_rename_reads(&draft->code.at[i], from, to);
    if (range.after[i])
      insn_rename_write(&draft->code.at[i], from, to);
  }
  draft->last_register = to;
}

bool move_rename_live_range(Draft *draft) {
  const uint32_t at = draw_place(draft, draft->code.count);
  const Operand dst = draft->code.at[at].dst;
  const Word to = draw_temporary(draft);
  if (dst.kind != OPERAND_REGISTER || dst.value == to)
    return false;
  rename_live_range(draft, at, true, dst.value, to);
  return all_legal(draft);
}

// Drops an instruction by giving its result and one of its operands the same register.
bool move_coalesce(Draft *draft) {
  const uint32_t at = draw_place(draft, draft->code.count);
  const Insn insn = draft->code.at[at];
  if (insn.dst.kind != OPERAND_REGISTER || !operand_names_register(insn.a) ||
      insn.dst.value == insn.a.value)
    return false;
  if (draw_chance(draft, EVENLY))
    rename_live_range(draft, at, true, insn.dst.value, insn.a.value);
  else
    rename_live_range(draft, at, false, insn.a.value, insn.dst.value);
  edit_delete(draft->set, &draft->code, at);
  return all_legal(draft);
}

// Drops an instruction, and has its readers take another register. An amount that it added may go
// into another instruction's constant.
bool move_bypass(Draft *draft) {
  const uint32_t at = draw_place(draft, draft->code.count);
  const Insn insn = draft->code.at[at];
  const Word to = operand_names_register(insn.a) && draw_chance(draft, SOMETIMES)
                      ? insn.a.value
                      : draw_register(draft);
  if (insn.dst.kind != OPERAND_REGISTER || !draft_traits(draft, at)->pure)
    return false;
  for (uint32_t k = 1, i = at; k < draft->code.count; k++) { // round the loop, if there is one
    i = i + 1 < draft->code.count ? i + 1 : 0;
    insn_rename_reads(&draft->code.at[i], insn.dst.value, to);
    if (insn_writes(&draft->code.at[i]) >> insn.dst.value & 1)
      break;
  }
  const Operand amount = insn.b.kind ? insn.b : insn.a;
  Operand *other = &draft->code.at[draw_near(draft, at, draft->code.count)].b;
  if (amount.kind == OPERAND_IMMEDIATE && other->kind == OPERAND_IMMEDIATE &&
      draft->set->free_constants && draw_chance(draft, EVENLY))
    other->value = word_cut(draw_chance(draft, EVENLY) ? other->value + amount.value
                                                       : other->value - amount.value,
                            draft->set->contract.machine->bits);
  draft->last_register = to;
  edit_delete(draft->set, &draft->code, at);
  return all_legal(draft);
}

// Computes into another register and copies from there, so that the two can then drift apart.
bool move_split(Draft *draft) {
  const uint32_t at = draw_place(draft, draft->code.count);
  Insn *insn = &draft->code.at[at];
  const Insn copy = {draft->set->move, .dst = insn->dst,
                     .a = operand_register(draw_temporary(draft))};
  if (copy.op == NO_ROW || insn->dst.kind != OPERAND_REGISTER)
    return false;
  insn->dst = copy.a;
  return settle(draft, insn) && edit_insert(draft->set, &draft->code, at + 1, copy, NO_JUMPS);
}
