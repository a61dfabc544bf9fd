// How Nebula's instructions lie in memory: one cell for the operation and one for each operand.
#include "base/alloc.h"
#include "vm/machines/nebula/nebula.h"

enum {
  KINDS_SHIFT = 8,
  SUBTYPE_SHIFT = 24,
  OFFSET_SHIFT = 8, // in the cell of a register
  SCALE_SHIFT = 24,
  ANY = OPERAND_REGISTER | OPERAND_IMMEDIATE | OPERAND_DIRECT | OPERAND_INDIRECT,
};

// clang-format off
#define BINARY(name) {#name, "dab", NEBULA_BINARY, BINARY_##name}
#define FLOAT_BINARY(name) {"F" #name, "dab", NEBULA_BINARY, NEBULA_FLOAT | BINARY_##name}
#define UNARY(name) {#name, "da", NEBULA_UNARY, UNARY_##name}
#define FLOAT_UNARY(mnemonic, name) {#mnemonic, "da", NEBULA_UNARY, NEBULA_FLOAT | UNARY_##name}
#define JMPC(name) {"JMP" #name, "t", NEBULA_JMPC, JMPC_##name}

static const NativeForm forms[] = {
  {"JMP", "t", NEBULA_JMP, 0}, {"NOP", "", NEBULA_NOP, 0}, {"MOV", "da", NEBULA_MOV, 0},
  {"CMP", "ab", NEBULA_CMP, COMPARE_SIGNED}, {"UCMP", "ab", NEBULA_CMP, COMPARE_UNSIGNED},
  JMPC(E), JMPC(NE), JMPC(L), JMPC(LE), JMPC(G), JMPC(GE),
  BINARY(ADD), BINARY(SUB), BINARY(MUL), BINARY(DIV), BINARY(MOD),
  BINARY(OR), BINARY(AND), BINARY(XOR),
  UNARY(NEG), UNARY(ABS), UNARY(NOT), UNARY(INC), UNARY(DEC),
  {"PUSH", "a", NEBULA_PUSH, 0}, {"POP", "d", NEBULA_POP, 0},
  {"OUT", "pa", NEBULA_OUT, 0}, {"IN", "pd", NEBULA_IN, 0},
  {"CALL", "t", NEBULA_CALL, 0}, {"RET", "n", NEBULA_RET, 0},
  {"ENTER", "n", NEBULA_ENTER, 0}, {"LEAVE", "", NEBULA_LEAVE, 0}, {"HALT", "", NEBULA_HALT, 0},
  {"FCMP", "ab", NEBULA_CMP, COMPARE_FLOAT},
  FLOAT_BINARY(ADD), FLOAT_BINARY(SUB), FLOAT_BINARY(MUL), FLOAT_BINARY(DIV), FLOAT_BINARY(MOD),
  FLOAT_BINARY(POW),
  FLOAT_UNARY(FNEG, NEG), FLOAT_UNARY(FABS, ABS), FLOAT_UNARY(FSQRT, SQRT),
  FLOAT_UNARY(FSIN, SIN), FLOAT_UNARY(FCOS, COS), FLOAT_UNARY(FTAN, TAN),
  FLOAT_UNARY(FASIN, ASIN), FLOAT_UNARY(FACOS, ACOS), FLOAT_UNARY(FATAN, ATAN),
  FLOAT_UNARY(FINC, INC), FLOAT_UNARY(FDEC, DEC),
  FLOAT_UNARY(FLOOR, FLOOR), FLOAT_UNARY(CEIL, CEIL), FLOAT_UNARY(ROUND, ROUND),
  FLOAT_UNARY(TRUNC, TRUNC), FLOAT_UNARY(LOG, LOG),
};

static const char *const register_names[NEBULA_REGISTERS] = {
  "null", "rax", "rbx", "rcx", "rdx", "rip", "rsp", "rbp", "rss", "rsz", "rdst", "rsrc", "rflags",
};
// clang-format on

// By their two-bit codes.
static const uint8_t kinds[] = {OPERAND_IMMEDIATE, OPERAND_REGISTER, OPERAND_DIRECT,
                                OPERAND_INDIRECT};

static uint32_t encode(const Native *native, Word *cells) {
  uint32_t size = 1;
  cells[0] = native->form->opcode | (Word)native->form->subtype << SUBTYPE_SHIFT;
  for (uint32_t i = 0; native->form->roles[i]; i++) {
    for (Word code = 0; code < COUNT_OF(kinds); code++)
      if (kinds[code] == native->operands[i].kind)
        cells[0] |= code << (KINDS_SHIFT + 2 * i);
    cells[size++] = native->operands[i].value |
                    (Word)(uint16_t)native->scalings[i].offset << OFFSET_SHIFT |
                    (Word)native->scalings[i].shift << SCALE_SHIFT;
  }
  return size;
}

static Fault decode(const Word *cells, Native *native) {
  const Word opcode = cells[0] & UINT8_MAX;
  *native = (Native){.size = 1};
  for (uint32_t i = 0; i < COUNT_OF(forms) && !native->form; i++)
    if (forms[i].opcode == opcode && forms[i].subtype == cells[0] >> SUBTYPE_SHIFT)
      native->form = &forms[i];
  if (opcode == NEBULA_FENCE)
    return FAULT_SECTION_BOUNDARY;
  if (!native->form)
    return opcode == NEBULA_BINARY || opcode == NEBULA_UNARY || opcode == NEBULA_JMPC ||
                   opcode == NEBULA_CMP
               ? FAULT_INVALID_TYPE
               : FAULT_ILLEGAL_INSTRUCTION;
  Word unused = cells[0] >> KINDS_SHIFT & UINT16_MAX;
  for (uint32_t i = 0; native->form->roles[i]; i++, unused >>= 2) {
    const Word cell = cells[native->size++];
    Operand operand = {kinds[unused % COUNT_OF(kinds)], cell};
    if (operand.kind & (OPERAND_REGISTER | OPERAND_INDIRECT)) {
      const bool written = operand.kind == OPERAND_REGISTER && native->form->roles[i] == ROLE_DST;
      operand.value = written ? cell : cell & UINT8_MAX;
      native->scalings[i] =
          (Scaling){(int16_t)(cell >> OFFSET_SHIFT), (uint8_t)(cell >> SCALE_SHIFT)};
      if (operand.value >= NEBULA_REGISTERS || native->scalings[i].shift > 31)
        return FAULT_ILLEGAL_INSTRUCTION;
    }
    native->operands[i] = operand;
  }
  return unused ? FAULT_ILLEGAL_INSTRUCTION : FAULT_NONE;
}

const Encoding nebula_encoding = {
    .title = "Nebula",
    .syntax = {.comments = {"//", "#"},
               .block_comments = true,
               .punctuation = ",:[]{}",
               .terminators = ";"},
    .separator = ", ",
    .forms = forms,
    .form_count = COUNT_OF(forms),
    .register_names = register_names,
    .register_count = NEBULA_REGISTERS,
    .last_register_alias = "rflag",
    .scales_registers = true,
    .dst_kinds = ANY,
    .source_kinds = ANY,
    .address_kinds = ANY,
    .lowest_literal = INT32_MIN,
    .highest_literal = UINT32_MAX,
    .prints_signed = true,
    .origin = NEBULA_STACK_CELLS,
    .memory_size = NEBULA_MEMORY_CELLS,
    .cell_bytes = 4,
    .word_cells = 1,
    .data_is_named = true,
    .data_directive = "int",
    .entry_jump = &forms[0],
    .decode = decode,
    .encode = encode,
    .directive = nebula_directive,
    .literal = nebula_literal,
    .print_literal = nebula_print_literal,
    .port_is_stream = nebula_port_is_stream,
};
