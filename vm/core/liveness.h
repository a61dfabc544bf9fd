// Which registers and flags a program may still read, and which instructions it can reach.
#ifndef VM_CORE_LIVENESS_H
#define VM_CORE_LIVENESS_H

#include "vm/core/program.h"

// A bit for each register, and the flags above them.
typedef uint32_t LiveSet;

static inline LiveSet live_flags(uint32_t flags) {
  return flags << MAX_REGISTERS;
}

// Entry `count` of an array is the end of the code.
typedef struct {
  LiveSet before[MAX_CODE + 1], after[MAX_CODE];
  bool reachable[MAX_CODE + 1];
} Liveness;

typedef enum {
  // Errs only toward live and reachable. Provers and pruning rules need this one.
  LIVENESS_SOUND,
  // For a clean-up whose result is tested again. What only dead instructions read is dead too,
  // even if they could fault, and in code with calls every return goes back to one of them.
  LIVENESS_STRONG,
} LivenessKind;

// `at_exit` is what matters once the code has ended.
void code_liveness(const Machine *machine, const Code *code, LiveSet at_exit, LivenessKind kind,
                   Liveness *liveness);

static inline void liveness_find(const Program *program, LiveSet at_exit, Liveness *liveness) {
  code_liveness(program->machine, &program->code, at_exit, LIVENESS_SOUND, liveness);
}

// Whether all that the instruction does is to write places outside `after`. It may still fault.
static inline bool insn_is_dead(const Machine *machine, const Insn *insn, LiveSet after) {
  const Op *op = &machine->ops[insn->op];
  return op_is_among(op, 1U << OP_COMPUTE | 1U << OP_LOAD | 1U << OP_NOP) &&
         !operand_in_memory(insn->dst) && !((insn_writes(insn) | live_flags(op->flags)) & after);
}

#endif
