// Each Cosmo-8 instruction, described once. The core covers the whole machine.
#include "base/alloc.h"
#include "vm/machines/cosmo8/cosmo8.h"

enum {
  REG = OPERAND_REGISTER,
  SRC = OPERAND_REGISTER | OPERAND_IMMEDIATE,
  MEM = OPERAND_DIRECT | OPERAND_INDIRECT,
  ZN = FLAG_Z | FLAG_N,
};

// clang-format off
// `extra` is what the rules take as the first source besides the document's register.
#define FIRST(extra) .a = REG | (extra), .undocumented_a = (extra)
#define ARITHMETIC(name, operation, extra, rule) \
  {name, OP_COMPUTE, operation, REG, FIRST(extra), .b = SRC, .flags = ALL_FLAGS, .carry = (rule)}
#define LOGIC(name, operation, extra) \
  {name, OP_COMPUTE, operation, REG, FIRST(extra), .b = SRC, .flags = ZN}

#define TABLE(extra, multiply_carry) { \
  {"MOV", OP_COMPUTE, PRIM_MOVE, REG, SRC, .flags = ZN}, \
  {"CMP", OP_COMPUTE, PRIM_SUB, FIRST(extra), .b = SRC, .flags = ALL_FLAGS, .carry = CARRY_BORROW}, \
  ARITHMETIC("ADD", PRIM_ADD, extra, CARRY_ADD), \
  ARITHMETIC("SUB", PRIM_SUB, extra, CARRY_BORROW), \
  {"NOT", OP_COMPUTE, PRIM_NOT, REG, FIRST(extra), .flags = ZN}, \
  LOGIC("AND", PRIM_AND, extra), \
  LOGIC("OR", PRIM_OR, extra), \
  LOGIC("XOR", PRIM_XOR, extra), \
  ARITHMETIC("SHL", PRIM_SHL, extra, CARRY_SHL), \
  ARITHMETIC("SHR", PRIM_SHR, extra, CARRY_SHR), \
  ARITHMETIC("MUL", PRIM_MUL, extra, multiply_carry), \
  ARITHMETIC("MOD", PRIM_REM, extra, CARRY_CLEAR), \
  {"LOAD", OP_LOAD, .dst = REG, .a = MEM}, \
  {"STORE", OP_STORE, .dst = MEM, .a = REG}, \
  {"JMP", .kind = OP_JUMP}, \
  {"JZ", OP_BRANCH, .condition = WHEN_Z}, \
  {"JNZ", OP_BRANCH, .condition = 0xff ^ WHEN_Z}, \
  {"JN", OP_BRANCH, .condition = WHEN_N}, \
  {"JC", OP_BRANCH, .condition = WHEN_C}, \
  {"CALL", .kind = OP_CALL}, \
  {"RET", .kind = OP_RETURN}, \
  {"PUSH", OP_PUSH, .a = SRC}, \
  {"POP", OP_POP, .dst = REG}, \
  {"READ", OP_READ, .dst = REG}, \
  {"WRITE", OP_WRITE, .a = REG}, \
  {"NOP", .kind = OP_NOP}, \
  {"HLT", .kind = OP_HALT}, \
}

static const Op isa_ops[] = TABLE(0, CARRY_MUL_UNSIGNED);
static const Op judge_ops[] = TABLE(OPERAND_IMMEDIATE, CARRY_MUL_SIGNED);
static const char *const register_names[] = {"R0", "R1", "R2", "R3", "R4", "R5", "R6", "R7"};

#define EITHER_RULES \
  .name = "cosmo8", .comment = ";", .bits = 16, .is_signed = true, \
  .op_count = COUNT_OF(isa_ops), \
  .register_count = 8, .writable_registers = 8, .register_names = register_names, \
  .memory_end = 256, .stack_depth = 32, .step_limit = 100000, \
  .on_empty_return = FAULT_STACK_UNDERFLOW, .on_bad_address = FAULT_BAD_ADDRESS, \
  .on_full_stack = FAULT_STACK_OVERFLOW, .on_zero_divisor = FAULT_MOD_ZERO, \
  .assemble = cosmo8_assemble, .print = cosmo8_print, .run = core_run
// clang-format on

const Machine cosmo8_isa = {EITHER_RULES, .rules = "isa", .ops = isa_ops};
const Machine cosmo8_judge = {EITHER_RULES, .rules = "judge", .ops = judge_ops,
                              .on_off_end = FAULT_OFF_END, .on_negative_return = FAULT_BAD_JUMP};
