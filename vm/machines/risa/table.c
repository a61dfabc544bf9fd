// RISA's instructions: what they compute, and how they lie in memory.
#include "base/alloc.h"
#include "vm/machines/risa/risa.h"

enum { REG = OPERAND_REGISTER, ZC = FLAG_Z | FLAG_C, MEMORY_BYTES = 65536, WORD_BYTES = 2 };

// clang-format off
static const Op ops[] = {
  {"mov", OP_COMPUTE, PRIM_MOVE, REG, REG, .flags = FLAG_Z},
  {"movimm", OP_COMPUTE, PRIM_MOVE, REG, OPERAND_IMMEDIATE, .flags = FLAG_Z},
  {"cmp", OP_COMPUTE, PRIM_SUB, 0, REG, REG, .flags = ZC, .carry = CARRY_BORROW},
  {"add", OP_COMPUTE, PRIM_ADD, REG, REG, REG, .a_is_dst = true, .flags = ZC, .carry = CARRY_ADD},
  {"sub", OP_COMPUTE, PRIM_SUB, REG, REG, REG, .a_is_dst = true, .flags = ZC, .carry = CARRY_BORROW},
  {"load", OP_LOAD, .dst = REG, .a = OPERAND_DIRECT, .flags = FLAG_Z},
  {"store", OP_STORE, .dst = OPERAND_DIRECT, .a = REG},
  {"jmp", .kind = OP_JUMP},
  {"jmpz", OP_BRANCH, .condition = WHEN_Z},
  {"jmpnz", OP_BRANCH, .condition = 0xff ^ WHEN_Z},
  {"halt", .kind = OP_HALT},
};

static const NativeForm forms[] = {
  {"movimm", "di", RISA_MOVIMM, 0}, {"mov", "da", RISA_MOV, 0}, {"load", "dl", RISA_LOAD, 0},
  {"store", "sa", RISA_STORE, 0},   {"add", "xb", RISA_ADD, 0}, {"sub", "xb", RISA_SUB, 0},
  {"cmp", "ab", RISA_CMP, 0},       {"jmp", "t", RISA_JMP, 0},  {"jmpz", "t", RISA_JMPZ, 0},
  {"jmpnz", "t", RISA_JMPNZ, 0},    {"halt", "", RISA_HALT, 0},
};

static const char *const register_names[] = {
  "r0", "r1", "r2", "r3", "r4", "r5", "r6", "r7",
  "r8", "r9", "r10", "r11", "r12", "r13", "r14", "r15",
};
// clang-format on

static Fault decode(const Word *cells, Native *native) {
  *native = (Native){.size = 1};
  for (uint32_t i = 0; i < COUNT_OF(forms); i++)
    if (forms[i].opcode == cells[0])
      native->form = &forms[i];
  if (!native->form)
    return FAULT_ILLEGAL_INSTRUCTION;
  for (uint32_t i = 0; native->form->roles[i]; i++) {
    const Word byte = cells[native->size++];
    if (encoding_kinds(risa.encoding, native->form->roles[i]) != REG)
      native->operands[i] = operand_immediate(byte << 8 | cells[native->size++]);
    else if (byte < COUNT_OF(register_names))
      native->operands[i] = operand_register(byte);
    else
      return FAULT_ILLEGAL_INSTRUCTION;
  }
  return FAULT_NONE;
}

static uint32_t encode(const Native *native, Word *cells) {
  uint32_t size = 0;
  cells[size++] = native->form->opcode;
  for (uint32_t i = 0; native->form->roles[i]; i++) {
    if (native->operands[i].kind == OPERAND_IMMEDIATE)
      cells[size++] = native->operands[i].value >> 8;
    cells[size++] = native->operands[i].value & UINT8_MAX;
  }
  return size;
}

static const Encoding encoding = {
    .title = "RISA",
    .syntax = {.comments = {"//", ";", "#"}, .punctuation = ",:"},
    .separator = " ",
    .forms = forms,
    .form_count = COUNT_OF(forms),
    .register_names = register_names,
    .register_count = COUNT_OF(register_names),
    .dst_kinds = REG,
    .source_kinds = REG,
    .address_kinds = OPERAND_IMMEDIATE,
    .lowest_literal = INT16_MIN,
    .highest_literal = UINT16_MAX,
    .memory_size = MEMORY_BYTES,
    .cell_bytes = 1,
    .word_cells = WORD_BYTES,
    .data_directive = ".byte",
    .decode = decode,
    .encode = encode,
};

const Machine risa = {
    .name = "risa",
    .comment = "//",
    .bits = 16,
    .is_signed = true,
    .ops = ops,
    .op_count = COUNT_OF(ops),
    .register_count = COUNT_OF(register_names),
    .writable_registers = COUNT_OF(register_names),
    .register_names = register_names,
    .inputs_in_registers = true,
    .outputs_in_registers = true,
    .memory_first = IMAGE_FREE_MEMORY / WORD_BYTES,
    .memory_end = MEMORY_BYTES / WORD_BYTES,
    .step_limit = 1000000,
    .search_limits = "no data tables, jumps only to the start of an instruction, only even "
                     "addresses, from 2048 on (past the code), so no "
                     "byte is moved alone "
                     "and no code is changed",
    .on_off_end = FAULT_OFF_END,
    .on_bad_address = FAULT_OUTSIDE_CORE,
    .assemble = image_assemble,
    .print = image_print,
    .run = risa_run,
    .free_image = image_free,
    .encoding = &encoding,
};
