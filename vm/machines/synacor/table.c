// Synacor's instructions: what they compute, and how they lie in memory.
#include "base/alloc.h"
#include "vm/machines/synacor/synacor.h"

enum {
  REG = OPERAND_REGISTER,
  SRC = OPERAND_REGISTER | OPERAND_IMMEDIATE,
  MEM = OPERAND_DIRECT | OPERAND_INDIRECT,
};

// clang-format off
#define BINARY(name, operation) {name, OP_COMPUTE, operation, REG, SRC, .b = SRC}

static const Op ops[] = {
  {"set", OP_COMPUTE, PRIM_MOVE, REG, .a = SRC},
  BINARY("add", PRIM_ADD),
  {"not", OP_COMPUTE, PRIM_NOT, REG, .a = SRC},
  BINARY("and", PRIM_AND),
  BINARY("or", PRIM_OR),
  BINARY("eq", PRIM_EQ),
  BINARY("gt", PRIM_GT_UNSIGNED),
  BINARY("mult", PRIM_MUL),
  BINARY("mod", PRIM_REM_UNSIGNED),
  {"rmem", OP_LOAD, .dst = REG, .a = MEM},
  {"wmem", OP_STORE, .dst = MEM, .a = SRC},
  {"jmp", .kind = OP_JUMP},
  {"jt", OP_BRANCH_IF, PRIM_NE, .a = SRC},
  {"jf", OP_BRANCH_IF, PRIM_EQ, .a = SRC},
  {"call", OP_CALL, .unsearched = true},
  {"ret", OP_RETURN, .unsearched = true},
  {"push", OP_PUSH, .a = SRC},
  {"pop", OP_POP, .dst = REG},
  {"in", OP_READ, .dst = REG},
  {"out", OP_WRITE, .a = SRC},
  {"noop", .kind = OP_NOP},
  {"halt", .kind = OP_HALT},
};
// clang-format on

static const NativeForm forms[] = {
#define X(mnemonic, roles) {#mnemonic, roles, SYNACOR_##mnemonic, 0},
    SYNACOR_FORMS(X)
#undef X
};

static const char *const register_names[] = {"r0", "r1", "r2", "r3", "r4", "r5", "r6", "r7"};

static Fault decode(const Word *cells, Native *native) {
  if (cells[0] >= COUNT_OF(forms))
    return FAULT_ILLEGAL_INSTRUCTION;
  *native = (Native){.form = &forms[cells[0]], .size = 1};
  for (uint32_t i = 0; native->form->roles[i]; i++) {
    const Word cell = cells[native->size++];
    const bool literal = cell < SYNACOR_MODULUS;
    if (cell >= SYNACOR_MODULUS + SYNACOR_REGISTERS ||
        (literal && native->form->roles[i] == ROLE_DST))
      return FAULT_ILLEGAL_INSTRUCTION;
    native->operands[i] =
        literal ? operand_immediate(cell) : operand_register(cell - SYNACOR_MODULUS);
  }
  return FAULT_NONE;
}

static uint32_t encode(const Native *native, Word *cells) {
  uint32_t size = 0;
  cells[size++] = native->form->opcode;
  for (uint32_t i = 0; native->form->roles[i]; i++) {
    const Operand operand = native->operands[i];
    cells[size++] = operand.value + (operand.kind == OPERAND_REGISTER ? SYNACOR_MODULUS : 0U);
  }
  return size;
}

static const Encoding encoding = {
    .title = "Synacor",
    .syntax = {.comments = {"#", ";", "//"}, .punctuation = ",:"},
    .separator = ", ",
    .forms = forms,
    .form_count = COUNT_OF(forms),
    .register_names = register_names,
    .register_count = SYNACOR_REGISTERS,
    .dst_kinds = REG,
    .source_kinds = SRC,
    .address_kinds = SRC,
    .lowest_literal = 1 - SYNACOR_MODULUS,
    .highest_literal = SYNACOR_MODULUS - 1,
    .memory_size = SYNACOR_MODULUS,
    .cell_bytes = 2,
    .word_cells = 1,
    .data_directive = ".word",
    .decode = decode,
    .encode = encode,
};

const Machine synacor = {
    .name = "synacor",
    .comment = "#",
    .bits = 15,
    .ops = ops,
    .op_count = COUNT_OF(ops),
    .register_count = SYNACOR_REGISTERS,
    .writable_registers = SYNACOR_REGISTERS,
    .register_names = register_names,
    .inputs_in_registers = true,
    .outputs_in_registers = true,
    .memory_first = IMAGE_FREE_MEMORY,
    .memory_end = SYNACOR_MODULUS,
    .stack_depth = 64,
    .step_limit = 1000000,
    .search_limits = "no call or ret, no computed jump, no data tables, jumps only to the start of "
                     "an instruction, no address below 2048 (where the code "
                     "lies), at most 64 values on the stack",
    .on_bad_address = FAULT_OUTSIDE_CORE,
    .on_full_stack = FAULT_OUTSIDE_CORE,
    .on_zero_divisor = FAULT_MOD_ZERO,
    .assemble = image_assemble,
    .print = image_print,
    .run = synacor_run,
    .free_image = image_free,
    .encoding = &encoding,
};
