// Runs on every proposal that survives its first tests, so that the walk never carries dead code.
#include "search/rewrite/tidy.h"

#include "search/rewrite/edit.h"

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
    insn->target = (uint16_t)insn_target(code, insn);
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
    Liveness live;
    straighten_jumps(set, code);
    insn_set_liveness(set, code, &live);
    for (uint32_t i = count; i--;)
      if (!live.reachable[i] || is_idle(set, code, i) ||
          insn_is_dead(set->contract.machine, &code->at[i], live.after[i]))
        edit_delete(set, code, i);
  }
}
