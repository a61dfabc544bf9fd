// Moves that change the order of instructions and the shape of loops.
#include "search/rewrite/moves.h"

static Insn jump_to(const Draft *draft, uint32_t target) {
  return (Insn){.op = draft->set->jump, .target = (uint16_t)target};
}

// Moves one instruction, also into and out of loops. Sometimes the jumps to it follow it.
bool move_shift(Draft *draft) {
  Code *code = &draft->code;
  const uint32_t from = draw_place(draft, code->count);
  const uint32_t to = draft->last_place = draw_near(draft, from, code->count + 1);
  if (draw_chance(draft, SELDOM)) {
    if (to > from)
      edit_exchange(draft->set, code, from, from + 1, to);
    else
      edit_exchange(draft->set, code, to, from, from + 1);
    return to != from && to != from + 1;
  }
  if (!edit_insert(draft->set, code, to, code->at[from], draw_jump_mask(draft)))
    return false;
  edit_delete(draft->set, code, from + (from >= to));
  return true;
}

// Puts a copy of one instruction beside or in place of another.
bool move_copy(Draft *draft) {
  Code *code = &draft->code;
  const Insn insn = code->at[draw_below(draft, code->count)];
  const uint32_t to = draw_place(draft, code->count + 1);
  if (to == code->count || draw_chance(draft, OFTEN))
    return edit_insert(draft->set, code, to, insn, draw_jump_mask(draft));
  code->at[to] = insn;
  return true;
}

bool move_retarget(Draft *draft) {
  const uint32_t at = draw_jump(draft);
  if (at == NOWHERE)
    return false;
  Insn *insn = &draft->code.at[at];
  const uint16_t old = insn->target;
  insn->target = (uint16_t)draw_near(draft, old, draft->code.count + 1);
  return insn->target != old;
}

// Mostly the start of a basic block.
static uint32_t draw_cut(Draft *draft) {
  const uint32_t jump = draw_chance(draft, MOSTLY) ? draw_jump(draft) : NOWHERE;
  draft->last_place = NOWHERE;
  if (jump == NOWHERE)
    return draw_below(draft, draft->code.count + 1);
  const uint32_t target = draft->code.at[jump].target;
  return target <= draft->code.count && draw_chance(draft, SOMETIMES) ? target : jump + 1;
}

static void order(uint32_t *low, uint32_t *high) {
  if (*low > *high) {
    const uint32_t higher = *low;
    *low = *high;
    *high = higher;
  }
}

// Exchanges two neighbouring stretches. Jumps at the three seams keep the meaning; leaving some
// out rotates a loop so that it is entered elsewhere.
bool move_exchange_blocks(Draft *draft) {
  Code *code = &draft->code;
  uint32_t cuts[3];
  for (uint32_t k = 0; k < 3; k++)
    cuts[k] = draw_cut(draft);
  order(&cuts[0], &cuts[1]);
  order(&cuts[1], &cuts[2]);
  order(&cuts[0], &cuts[1]);
  if (cuts[0] == cuts[1] || cuts[1] == cuts[2])
    return false;
  for (uint32_t k = 3; k--;) {
    const uint32_t cut = cuts[k];
    const bool flows_in = !cut || draft_traits(draft, cut - 1)->falls_through;
    if (!flows_in || draft->set->jump == NO_ROW || draw_chance(draft, SOMETIMES))
      continue;
    if (!edit_insert(draft->set, code, cut, jump_to(draft, cut), NO_JUMPS))
      return false;
    for (uint32_t later = k; later < 3; later++)
      cuts[later]++;
  }
  edit_exchange(draft->set, code, cuts[0], cuts[1], cuts[2]);
  draft->last_place = cuts[draw_below(draft, 3)];
  return true;
}

// Copies the instruction that a jump leads to in front of the jump, which then skips it.
bool move_peel(Draft *draft) {
  Code *code = &draft->code;
  uint32_t at = draw_jump(draft);
  if (at == NOWHERE)
    return false;
  for (uint32_t left = 1 + draw_below(draft, 2); left--; at++) {
    if (code->at[at].target >= code->count)
      return false;
    const Insn first = code->at[code->at[at].target++];
    // A copy in front of the instruction that sets a branch's flags leaves them alone.
    const bool early = at && draft_traits(draft, at)->reads_flags && draw_chance(draft, EVENLY);
    if (!edit_insert(draft->set, code, at - early, first, ALL_JUMPS))
      return false;
  }
  return true;
}

static uint32_t draw_duplicate(Draft *draft, uint32_t at) {
  const Code *code = &draft->code;
  const uint32_t offset = draw_below(draft, code->count);
  for (uint32_t k = 0; k < code->count; k++) {
    const uint32_t other = k + offset - (k + offset < code->count ? 0 : code->count);
    if (other != at && insn_same(&code->at[at], &code->at[other]))
      return other;
  }
  return NOWHERE;
}

// Goes to an equal instruction elsewhere instead of running it here.
bool move_merge_tails(Draft *draft) {
  Code *code = &draft->code;
  const uint32_t at = draw_place(draft, code->count);
  const uint32_t duplicate = draw_duplicate(draft, at);
  if (duplicate == NOWHERE)
    return false;
  for (uint32_t i = at + 1; i < code->count && i < at + 4; i++)
    if (draft_traits(draft, i)->has_target && code->at[i].target == duplicate + 1) {
      code->at[i].target--;
      edit_delete(draft->set, code, at);
      return true;
    }
  code->at[at] = jump_to(draft, duplicate);
  return draft->set->jump != NO_ROW;
}

// Few conditions have an exact opposite, but turning the comparison round often makes one.
static void draw_opposite(Draft *draft, uint32_t at) {
  Insn *branch = &draft->code.at[at];
  const uint8_t inverse = draft_traits(draft, at)->inverse;
  if (inverse != NO_ROW && draw_chance(draft, OFTEN)) {
    branch->op = inverse;
    return;
  }
  if (draw_chance(draft, EVENLY))
    draw_to_fit(draft, branch, draw_row(draft, &draft->set->jumping));
  while (at && !draft->code.at[at].b.kind)
    at--;
  Insn *comparison = &draft->code.at[at];
  Insn turned = *comparison;
  turned.a = comparison->b;
  turned.b = comparison->a;
  if (insn_legal(draft->set, &turned) && draw_chance(draft, MOSTLY))
    *comparison = turned;
  draft->last_place = at;
}

// Branches the other way, over a new jump.
bool move_invert_branch(Draft *draft) {
  const uint32_t at = draw_jump(draft);
  if (at == NOWHERE || !draft_traits(draft, at)->conditional || draft->set->jump == NO_ROW)
    return false;
  const Insn jump = jump_to(draft, draft->code.at[at].target);
  draft->code.at[at].target = (uint16_t)(at + 1);
  draw_opposite(draft, at);
  return edit_insert(draft->set, &draft->code, at + 1, jump, NO_JUMPS) &&
         (draw_chance(draft, SOMETIMES) || move_exchange_blocks(draft));
}

// Replaces a branch out of a loop and the jump back by one branch at the bottom.
bool move_fuse_branch(Draft *draft) {
  Code *code = &draft->code;
  const uint32_t at = draw_jump(draft);
  if (at == NOWHERE || !draft_traits(draft, at)->conditional || !draft->set->jumping.count)
    return false;
  const uint32_t bottom = code->at[at].target - 1U;
  if (bottom >= code->count || bottom <= at || draft_op(draft, bottom)->kind != OP_JUMP)
    return false;
  draw_opposite(draft, at);
  const uint16_t top = code->at[bottom].target;
  code->at[bottom] = code->at[at];
  code->at[bottom].target = top;
  edit_delete(draft->set, code, at);
  if (at && draw_chance(draft, OFTEN)) { // the comparison goes along
    if (!edit_insert(draft->set, code, bottom - 1, code->at[at - 1], ALL_JUMPS))
      return false;
    edit_delete(draft->set, code, at - 1);
  }
  return true;
}
