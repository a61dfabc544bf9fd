// Sphinx: no registers, no input, and one jump, which is taken if not taking it would halt.
#ifndef VM_MACHINES_SPHINX_SPHINX_H
#define VM_MACHINES_SPHINX_SPHINX_H

#include "vm/core/run.h"
#include "vm/syntax/labels.h"

// The core's registers: state words first, then the const words that hold inputs.
enum { SPHINX_STATE_REGISTERS = 8, SPHINX_REGISTERS = 16, SPHINX_CORE_WORD = 2 };

// Each with its operands: d is a state word to write, a is any argument and n a name.
// clang-format off
#define SPHINX_OPERATIONS(X) \
  X(halt, "") X(heq, "aa") X(hne, "aa") X(hlt, "aa") X(hgt, "aa") X(hle, "aa") X(hge, "aa") \
  X(hltu, "aa") X(hgtu, "aa") X(hleu, "aa") X(hgeu, "aa") \
  X(j, "a") X(yield, "a") X(flag, "n") X(sleep, "a") X(mov, "da") \
  X(add, "daa") X(sub, "daa") X(mul, "daa") X(div, "daa") X(mod, "daa") \
  X(and, "daa") X(or, "daa") X(xor, "daa") X(asl, "daa") X(asr, "daa") \
  X(lws, "da") X(lwc, "da") X(lbs, "da") X(lbc, "da") \
  X(lwso, "daa") X(lwco, "daa") X(lbso, "daa") X(lbco, "daa") \
  X(sws, "aa") X(sbs, "aa") X(swso, "aaa") X(sbso, "aaa")

typedef enum {
#define X(mnemonic, operands) SPHINX_##mnemonic,
  SPHINX_OPERATIONS(X)
#undef X
  SPHINX_OPERATION_COUNT
} SphinxOperation;
// clang-format on

extern const char *const sphinx_mnemonics[SPHINX_OPERATION_COUNT];

typedef enum {
  SECTION_NONE,
  SECTION_CODE,
  SECTION_STATE,
  SECTION_CONST,
  SECTION_COUNT
} SphinxSection;

// The word at `value` in a section; without one, `value` itself, which is not cut to a word.
typedef struct {
  SphinxSection section;
  int64_t value;
  bool has_label;
} SphinxArgument;

typedef struct {
  SphinxOperation operation;
  SphinxArgument arguments[3];
  uint32_t line;
  bool is_done;  // a flag that ends the run: done, win or lose
  bool is_error; // `flag error`
  // From here, whatever the state: some way never halts; every way halts.
  bool survives, doomed;
} SphinxInsn;

typedef struct {
  SphinxInsn *items;
  size_t count, capacity;
  Text data[SECTION_COUNT];
  uint32_t word_size;
  bool yields_unsigned;
  size_t end; // from here the program only flags `done` and loops; `count` without such a place
  int64_t homes[SPHINX_REGISTERS];   // each register's address in its section; -1 without one
  char labels[SPHINX_REGISTERS][24]; // of those addresses; empty without one
  char reason[160];                  // what Program.outside_core points to
} Sphinx;

extern const Machine sphinx, sphinx_in_fragment;

bool sphinx_assemble(const Source *source, const Linkage *linkage, Program *program, Error *error);
void sphinx_print(const Machine *machine, const Code *code, const Linkage *linkage, Text *text);
void sphinx_run(const Program *program, const Start *start, const RunOptions *options, Run *run);
void sphinx_free(void *image);
const char *sphinx_register_label(const Program *program, uint32_t number);

size_t sphinx_find_end(const Sphinx *image);
// Sets `survives` and `doomed`.
void sphinx_foresee(Sphinx *image);
void sphinx_lift(Program *program, bool fragment);

// How an expression is read. Until the labels are complete, what cannot be computed is 0.
typedef struct {
  Scanner *scanner;
  const Labels *labels;
  uint32_t word_size, argument_count, depth;
  bool has_label;
} SphinxExpression;

bool sphinx_expression(SphinxExpression *expression, int64_t *value);

static inline bool sphinx_is_conditional(SphinxOperation operation) {
  return operation >= SPHINX_heq && operation <= SPHINX_hgeu;
}

static inline SphinxSection sphinx_home_section(uint32_t number) {
  return number < SPHINX_STATE_REGISTERS ? SECTION_STATE : SECTION_CONST;
}

static inline bool sphinx_holds(const Sphinx *image, SphinxSection section, int64_t address,
                                uint32_t size) {
  return address >= 0 && (uint64_t)address + size <= image->data[section].length;
}

// Words are little-endian and signed.
int64_t sphinx_read(const char *bytes, uint32_t size);
void sphinx_write(char *bytes, uint32_t size, int64_t value);
// Rounds down. The divisor is not 0.
int64_t sphinx_divide(int64_t a, int64_t b);

#endif
