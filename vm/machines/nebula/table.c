// Nebula's integer instructions as the core sees them.
#include "base/alloc.h"
#include "vm/machines/nebula/nebula.h"

enum {
  REG = OPERAND_REGISTER,
  SRC = OPERAND_REGISTER | OPERAND_IMMEDIATE,
  MEM = OPERAND_DIRECT | OPERAND_INDIRECT,
  DST = REG | MEM,
  ANY = SRC | MEM,
};

// clang-format off
#define BINARY(name, operation) {name, OP_COMPUTE, operation, DST, ANY, .b = ANY}
#define UNARY(name, operation) {name, OP_COMPUTE, operation, DST, .a = ANY}
#define COMPARE(name, rule) \
  {name, OP_COMPUTE, PRIM_SUB, 0, ANY, ANY, .flags = NEBULA_EQUAL | NEBULA_GREATER, .carry = (rule)}

static const Op ops[] = {
  {"MOV", OP_COMPUTE, PRIM_MOVE, REG, .a = SRC},
  COMPARE("CMP", CARRY_GREATER),
  COMPARE("UCMP", CARRY_GREATER_UNSIGNED),
  BINARY("ADD", PRIM_ADD),
  BINARY("SUB", PRIM_SUB),
  UNARY("NOT", PRIM_NOT),
  UNARY("NEG", PRIM_NEG),
  UNARY("INC", PRIM_INC),
  UNARY("DEC", PRIM_DEC),
  UNARY("ABS", PRIM_ABS),
  BINARY("AND", PRIM_AND),
  BINARY("OR", PRIM_OR),
  BINARY("XOR", PRIM_XOR),
  BINARY("MUL", PRIM_MUL),
  BINARY("DIV", PRIM_DIV),
  BINARY("MOD", PRIM_REM),
  {"MOV", OP_LOAD, .dst = REG, .a = MEM},
  {"MOV", OP_STORE, .dst = MEM, .a = ANY},
  {"JMP", .kind = OP_JUMP},
  {"JMPE", OP_BRANCH, .condition = WHEN_Z},
  {"JMPNE", OP_BRANCH, .condition = 0xff ^ WHEN_Z},
  {"JMPL", OP_BRANCH, .condition = 0xff ^ (WHEN_Z | WHEN_C)},
  {"JMPLE", OP_BRANCH, .condition = 0xff ^ WHEN_C},
  {"JMPG", OP_BRANCH, .condition = WHEN_C},
  {"JMPGE", OP_BRANCH, .condition = WHEN_Z | WHEN_C},
  {"CALL", OP_CALL, .unsearched = true},
  {"RET", OP_RETURN, .unsearched = true},
  {"PUSH", OP_PUSH, .a = ANY},
  {"POP", OP_POP, .dst = DST},
  {"IN", OP_READ, .dst = DST},
  {"OUT", OP_WRITE, .a = ANY},
  {"NOP", .kind = OP_NOP},
  {"HALT", .kind = OP_HALT},
};
// clang-format on

// Those that only hold a value. RBP is one of them as long as there is no ENTER or LEAVE.
static const char *const register_names[] = {"rax",  "rbx",  "rcx", "rdx",
                                             "rdst", "rsrc", "rbp", "null"};

static const char *error_code(Fault fault) {
  switch (fault) {
  case FAULT_ILLEGAL_INSTRUCTION: return "0x01 IllegalInstruction";
  case FAULT_BAD_ADDRESS: return "0x02 SegmentationFault";
  case FAULT_STACK_OVERFLOW: return "0x03 StackOverflow";
  case FAULT_STACK_UNDERFLOW: return "0x04 StackUnderflow";
  case FAULT_MOD_ZERO: return "0x05 DivisionByZero";
  case FAULT_INVALID_TYPE: return "0x06 InvalidType";
  case FAULT_INVALID_PORT: return "0x07 InvalidPort";
  case FAULT_SECTION_BOUNDARY: return "0x08 SectionBoundary";
  default: return NULL;
  }
}

const Machine nebula = {
    .name = "nebula",
    .comment = "//",
    .bits = 32,
    .is_signed = true,
    .ops = ops,
    .op_count = COUNT_OF(ops),
    .register_count = COUNT_OF(register_names),
    .writable_registers = COUNT_OF(register_names),
    .register_names = register_names,
    .inputs_in_registers = true,
    .outputs_in_registers = true,
    .memory_first = IMAGE_FREE_MEMORY,
    .memory_end = NEBULA_MEMORY_CELLS,
    .stack_depth = NEBULA_STACK_CELLS,
    .step_limit = 1000000,
    .search_limits =
        "no floats, CALL, RET, ENTER or LEAVE, no computed jump, no data tables, jumps only to the "
        "start of an instruction, no literal as a destination, no ports but the stream, no "
        "operand with an offset, none of rip, rsp, "
        "rss, rsz and rflags, memory only through MOV and from address 2048 on",
    // Past its end a program slides over zeros, or into whatever it has stored there.
    .on_off_end = FAULT_OUTSIDE_CORE,
    .on_empty_return = FAULT_STACK_UNDERFLOW,
    .on_bad_address = FAULT_OUTSIDE_CORE,
    .on_full_stack = FAULT_OUTSIDE_CORE,
    .on_zero_divisor = FAULT_MOD_ZERO,
    .assemble = image_assemble,
    .print = image_print,
    .run = nebula_run,
    .free_image = image_free,
    .encoding = &nebula_encoding,
    .fault_name = error_code,
};
