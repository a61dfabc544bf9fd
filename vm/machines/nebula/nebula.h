// Nebula: 32-bit integers and floats, four kinds of operand, and a stack in the one memory.
#ifndef VM_MACHINES_NEBULA_NEBULA_H
#define VM_MACHINES_NEBULA_NEBULA_H

#include "vm/image/image.h"

#include <string.h>

// The stack starts at 0 and the program follows it.
enum { NEBULA_STACK_CELLS = 50, NEBULA_MEMORY_CELLS = 10000 };

// clang-format off
typedef enum {
  NEBULA_NOP, NEBULA_MOV, NEBULA_PUSH, NEBULA_POP, NEBULA_BINARY, NEBULA_UNARY, NEBULA_JMP,
  NEBULA_JMPC, NEBULA_CMP, NEBULA_OUT, NEBULA_IN, NEBULA_CALL, NEBULA_RET, NEBULA_ENTER,
  NEBULA_LEAVE, NEBULA_HALT,
} NebulaOpcode;

enum { NEBULA_FENCE = 0xfe };

// The subtypes of BINARY and UNARY, to which floats add NEBULA_FLOAT, and those of JMPC and CMP.
enum { NEBULA_FLOAT = 0x80 };
enum { BINARY_ADD, BINARY_SUB, BINARY_MUL, BINARY_DIV, BINARY_MOD, BINARY_OR, BINARY_AND,
       BINARY_XOR, BINARY_POW };
enum { UNARY_NEG, UNARY_ABS, UNARY_NOT, UNARY_SQRT, UNARY_SIN, UNARY_COS, UNARY_TAN, UNARY_ASIN,
       UNARY_ACOS, UNARY_ATAN, UNARY_INC, UNARY_DEC, UNARY_FLOOR, UNARY_CEIL, UNARY_ROUND,
       UNARY_TRUNC, UNARY_LOG };
enum { JMPC_E, JMPC_NE, JMPC_L, JMPC_LE, JMPC_G, JMPC_GE };
enum { COMPARE_SIGNED, COMPARE_FLOAT, COMPARE_UNSIGNED };

enum { NEBULA_NULL, NEBULA_RAX, NEBULA_RBX, NEBULA_RCX, NEBULA_RDX, NEBULA_RIP, NEBULA_RSP,
       NEBULA_RBP, NEBULA_RSS, NEBULA_RSZ, NEBULA_RDST, NEBULA_RSRC, NEBULA_RFLAGS,
       NEBULA_REGISTERS };
// clang-format on

// The bits of RFLAGS are the core's Z and C.
enum { NEBULA_EQUAL = FLAG_Z, NEBULA_GREATER = FLAG_C };

extern const Machine nebula;
extern const Encoding nebula_encoding;

void nebula_run(const Program *program, const Start *start, const RunOptions *options, Run *run);

// The console and the four device links. All of them read the one input and write the one output.
bool nebula_port_is_stream(Word port);

// Operations by subtype. They set `fault` only when they fail.
Word nebula_binary(uint32_t subtype, Word a, Word b, Fault *fault);
Word nebula_unary(uint32_t subtype, Word a, Fault *fault);
Word nebula_compare(uint32_t subtype, Word a, Word b);

// The parts of the syntax that are Nebula's own.
DirectiveStatus nebula_directive(ImageAssembler *assembler);
DirectiveStatus nebula_literal(ImageAssembler *assembler, const NativeForm *form, char role,
                               Word *value);
bool nebula_print_literal(const NativeForm *form, char role, Word value, Text *text);

static inline float float_from_word(Word word) {
  float value = 0;
  memcpy(&value, &word, sizeof value);
  return value;
}

static inline Word word_from_float(float value) {
  Word word = 0;
  memcpy(&word, &value, sizeof word);
  return word;
}

#endif
