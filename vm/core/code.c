#include "vm/core/code.h"

Effects insn_effects(const Machine *machine, const Insn *insn) {
  const Op *op = &machine->ops[insn->op];
  const OpKind kind = op->kind;
  Effects effects = {
      .reads = insn_reads(insn),
      .writes = insn_writes(insn),
      .reads_flags = op_flags_read(op),
      .writes_flags = op->flags,
      .reads_memory = operand_in_memory(insn->a) || operand_in_memory(insn->b),
      .writes_memory = operand_in_memory(insn->dst),
      .uses_stack = kind == OP_PUSH || kind == OP_POP || kind == OP_CALL || kind == OP_RETURN,
      .does_io = kind == OP_READ || kind == OP_WRITE,
      .has_target = op_has_target(op),
      .falls_through = op_falls_through(op),
  };
  effects.can_fault = effects.reads_memory || effects.writes_memory || effects.uses_stack ||
                      kind == OP_READ || prim_can_fault(op->prim);
  return effects;
}

bool code_jumps(const Machine *machine, const Code *code) {
  for (uint32_t i = 0; i < code->count; i++)
    if (op_has_target(&machine->ops[code->at[i].op]))
      return true;
  return false;
}

uint32_t code_undocumented_count(const Machine *machine, const Code *code) {
  uint32_t count = 0;
  for (uint32_t i = 0; i < code->count; i++)
    count += !insn_is_documented(machine, &code->at[i]);
  return count;
}

uint32_t code_length(const Machine *machine, const Code *code) {
  uint32_t length = 0;
  bool jumps = false;
  bool halts = false;
  for (uint32_t i = 0; i < code->count; i++) {
    const Op *op = &machine->ops[code->at[i].op];
    length += 1U + op->extra_length;
    jumps |= op_has_target(op);
    halts |= op->kind == OP_HALT;
  }
  return length + machine_ending_length(machine, jumps, halts);
}

int32_t code_compare(const Code *left, const Code *right) {
  if (left->count != right->count)
    return left->count < right->count ? -1 : 1;
  for (uint32_t i = 0; i < left->count; i++) {
    const Insn *x = &left->at[i];
    const Insn *y = &right->at[i];
    const Word fields[][2] = {{x->op, y->op},
                              {x->target, y->target},
                              {x->dst.kind, y->dst.kind},
                              {x->dst.value, y->dst.value},
                              {x->a.kind, y->a.kind},
                              {x->a.value, y->a.value},
                              {x->b.kind, y->b.kind},
                              {x->b.value, y->b.value}};
    for (size_t k = 0; k < sizeof fields / sizeof fields[0]; k++)
      if (fields[k][0] != fields[k][1])
        return fields[k][0] < fields[k][1] ? -1 : 1;
  }
  return 0;
}
