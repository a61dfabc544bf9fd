// Runs on every proposal that survives its first tests, so that the walk never carries dead code.
#include "search/rewrite/tidy.h"

#include "search/rewrite/edit.h"

static uint32_t target_of(const Code *code, const Insn *insn) {
  return insn->target < code->count ? insn->target : code->count;
}

static bool is_dead(const InsnSet *set, const Insn *insn, Places after) {
  return set->traits[insn->op].pure && !operand_in_memory(insn->dst) &&
         !(places_written(set, insn) & after);
}

static Places live_after_return(const InsnSet *set, const Code *code, const Places *before) {
  Places after_calls = 0;
  Places anywhere = 0;
  bool has_call = false;
  for (uint32_t i = 0; i < code->count; i++) {
    anywhere |= before[i];
    if (set->ops[code->at[i].op].kind == OP_CALL) {
      has_call = true;
      after_calls |= before[i + 1];
    }
  }
  return before[code->count] | (has_call ? after_calls : anywhere);
}

static Places live_after(const InsnSet *set, const Code *code, const Places *before, uint32_t at) {
  const Insn *insn = &code->at[at];
  const RowTraits *traits = &set->traits[insn->op];
  const Places onward = traits->falls_through ? before[at + 1] : 0;
  if (traits->has_target)
    return onward | before[target_of(code, insn)];
  if (traits->falls_through)
    return onward;
  return set->ops[insn->op].kind == OP_RETURN ? live_after_return(set, code, before)
                                              : before[code->count];
}

void needs_find(const InsnSet *set, const Code *code, Needs *needs) {
  memset(needs->before, 0, code->count * sizeof needs->before[0]);
  needs->before[code->count] = set->contract.results;
  for (bool changed = true; changed;) {
    changed = false;
    for (uint32_t i = code->count; i--;) {
      const Insn *insn = &code->at[i];
      Places live = needs->after[i] = live_after(set, code, needs->before, i);
      if (!is_dead(set, insn, live))
        live = (live & ~places_written(set, insn)) | places_read(set, insn);
      changed |= live != needs->before[i];
      needs->before[i] = live;
    }
  }
}

static void find_reachable(const InsnSet *set, const Code *code, bool *reached) {
  uint16_t pending[MAX_CODE + 1] = {0};
  uint32_t pending_count = 1;
  bool calls = false;
  bool returns = false;
  memset(reached, 0, code->count);
  while (pending_count)
    for (uint32_t i = pending[--pending_count]; i < code->count && !reached[i]; i++) {
      const Insn *insn = &code->at[i];
      const OpKind kind = set->ops[insn->op].kind;
      reached[i] = true;
      calls |= kind == OP_CALL;
      returns |= kind == OP_RETURN;
      if (set->traits[insn->op].has_target)
        pending[pending_count++] = insn->target;
      if (!set->traits[insn->op].falls_through && kind != OP_CALL)
        break;
    }
  if (returns && !calls)
    memset(reached, true, code->count);
}

static bool is_jump(const InsnSet *set, const Code *code, uint32_t at) {
  return at < code->count && set->ops[code->at[at].op].kind == OP_JUMP;
}

static void straighten_jumps(const InsnSet *set, Code *code) {
  for (uint32_t i = 0; i < code->count; i++) {
    Insn *insn = &code->at[i];
    const RowTraits *traits = &set->traits[insn->op];
    if (!traits->has_target)
      continue;
    for (uint32_t hops = 0; hops < code->count && is_jump(set, code, insn->target); hops++)
      insn->target = code->at[insn->target].target;
    insn->target = (uint16_t)target_of(code, insn);
    if (traits->inverse != NO_ROW && insn->target == i + 2 && is_jump(set, code, i + 1) &&
        !edit_is_target(set, code, i + 1)) {
      insn->op = traits->inverse;
      insn->target = code->at[i + 1].target;
      code->at[i + 1].target = (uint16_t)(i + 2);
    }
  }
}

static bool is_idle(const InsnSet *set, const Code *code, uint32_t at) {
  const Insn *insn = &code->at[at];
  const OpKind kind = set->ops[insn->op].kind;
  if (kind == OP_HALT)
    return at + 1 == code->count && !set->contract.machine->on_off_end;
  return set->traits[insn->op].has_target && kind != OP_CALL && insn->target == at + 1;
}

// Where the order does not matter, a literal goes second, as the machine's document has it.
static void prefer_documented_forms(const InsnSet *set, Code *code) {
  for (Insn *insn = code->at; insn < code->at + code->count; insn++)
    if (!insn_is_documented(set->contract.machine, insn) &&
        prim_commutes(set->ops[insn->op].prim) && insn->b.kind == OPERAND_REGISTER)
      *insn = (Insn){insn->op, .dst = insn->dst, .a = insn->b, .b = insn->a};
}

void tidy(const InsnSet *set, Code *code) {
  prefer_documented_forms(set, code);
  for (uint32_t count = 0; count != code->count;) {
    count = code->count;
    bool reached[MAX_CODE];
    Needs needs;
    straighten_jumps(set, code);
    find_reachable(set, code, reached);
    needs_find(set, code, &needs);
    for (uint32_t i = count; i--;)
      if (!reached[i] || is_idle(set, code, i) || is_dead(set, &code->at[i], needs.after[i]))
        edit_delete(set, code, i);
  }
}
