// Sphinx as the core sees it. A `j` and the halt after it are one row: an ordinary jump, as long
// as the program can always go on for ever, which the printed closing loop sees to.
#include "base/alloc.h"
#include "vm/machines/sphinx/sphinx.h"

enum { REG = OPERAND_REGISTER, SRC = OPERAND_REGISTER | OPERAND_IMMEDIATE };

// clang-format off
#define BINARY(name, operation) {name, OP_COMPUTE, operation, REG, SRC, .b = SRC}
#define JUMP_IF(name, operation) {name, OP_BRANCH_IF, operation, 0, SRC, SRC, .extra_length = 1}

static const Op ops[] = {
  {"mov", OP_COMPUTE, PRIM_MOVE, REG, .a = SRC},
  BINARY("add", PRIM_ADD),
  BINARY("sub", PRIM_SUB),
  BINARY("mul", PRIM_MUL),
  BINARY("div", PRIM_DIV_FLOOR),
  BINARY("mod", PRIM_MOD_FLOOR),
  BINARY("and", PRIM_AND),
  BINARY("or", PRIM_OR),
  BINARY("xor", PRIM_XOR),
  {"j", OP_JUMP, .extra_length = 1},
  JUMP_IF("heq", PRIM_EQ),
  JUMP_IF("hne", PRIM_NE),
  JUMP_IF("hlt", PRIM_LT),
  JUMP_IF("hle", PRIM_LE),
  JUMP_IF("hgt", PRIM_GT),
  JUMP_IF("hge", PRIM_GE),
  {"yield", OP_WRITE, .a = SRC},
  {"flag", .kind = OP_HALT},
  {"flag", OP_NOP, .unsearched = true},
};

static const char *const register_names[SPHINX_REGISTERS] = {
  "r0", "r1", "r2", "r3", "r4", "r5", "r6", "r7",
  "in0", "in1", "in2", "in3", "in4", "in5", "in6", "in7",
};

#define WHOLE_OR_FRAGMENT \
  .name = "sphinx", .comment = ";", .bits = 16, .is_signed = true, \
  .ops = ops, .op_count = COUNT_OF(ops), \
  .register_count = SPHINX_REGISTERS, .writable_registers = SPHINX_STATE_REGISTERS, \
  .register_names = register_names, .register_label = sphinx_register_label, \
  .inputs_in_registers = true, .first_input_register = SPHINX_STATE_REGISTERS, \
  .memory_end = 256, /* for the state words that find no register */ \
  .step_limit = 1000000, .on_bad_address = FAULT_OUTSIDE_CORE, .on_zero_divisor = FAULT_OUTSIDE_CORE, \
  .assemble = sphinx_assemble, .print = sphinx_print, .run = sphinx_run, .free_image = sphinx_free
#define LIMITS \
  "two-byte state words that start at 0; no data tables, loads, stores, shifts, unsigned " \
  "comparisons, computed jumps or division by 0; immediates from -32768 to 32767 only; " \
  "each halt directly follows a j"
// clang-format on

const Machine sphinx = {WHOLE_OR_FRAGMENT, .jump_length = 2, .in_fragment = &sphinx_in_fragment,
                        .search_limits = LIMITS ", and a program with jumps ends in a j of its own "
                                                "that keeps it from halting after `flag done`"};
// A fragment has no closing loop, which would end its host.
const Machine sphinx_in_fragment = {WHOLE_OR_FRAGMENT,
                                    .search_limits = LIMITS ", and the host never halts"};
