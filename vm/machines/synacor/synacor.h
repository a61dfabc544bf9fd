// The Synacor challenge's machine: 15-bit numbers, eight registers, code and data in one memory.
#ifndef VM_MACHINES_SYNACOR_SYNACOR_H
#define VM_MACHINES_SYNACOR_SYNACOR_H

#include "vm/image/image.h"

// Operands from SYNACOR_MODULUS on name registers.
enum { SYNACOR_MODULUS = 32768, SYNACOR_REGISTERS = 8 };

// In the order of their opcodes, each with the roles of its operands.
// clang-format off
#define SYNACOR_FORMS(X) \
  X(halt, "") X(set, "da") X(push, "a") X(pop, "d") X(eq, "dab") X(gt, "dab") X(jmp, "t") \
  X(jt, "at") X(jf, "at") X(add, "dab") X(mult, "dab") X(mod, "dab") X(and, "dab") X(or, "dab") \
  X(not, "da") X(rmem, "dl") X(wmem, "sa") X(call, "t") X(ret, "") X(out, "a") X(in, "d") \
  X(noop, "")
// clang-format on

typedef enum {
#define X(mnemonic, roles) SYNACOR_##mnemonic,
  SYNACOR_FORMS(X)
#undef X
} SynacorOpcode;

extern const Machine synacor;

void synacor_run(const Program *program, const Start *start, const RunOptions *options, Run *run);

#endif
