// A program as the core sees it: rows of a machine's table with their operands.
#ifndef VM_CORE_CODE_H
#define VM_CORE_CODE_H

#include "vm/core/machine.h"

enum { MAX_CODE = 256 };

typedef struct {
  uint8_t kind; // an OperandKind
  Word value;   // a register's number, an immediate or an address
} Operand;

// Executors take any kind of operand in any place; unused operands are all zero.
typedef struct {
  uint8_t op;      // row of the machine's table
  uint16_t target; // an index into the code; `count` or more is off the end
  Operand dst, a, b;
} Insn;

struct Code {
  uint32_t count;
  Insn at[MAX_CODE];
};

// Sets of registers are bit masks.
typedef struct {
  uint16_t reads, writes;
  uint8_t reads_flags, writes_flags;
  bool reads_memory, writes_memory, uses_stack, does_io, can_fault;
  bool has_target, falls_through;
} Effects;

static inline Operand operand_register(uint32_t number) {
  return (Operand){OPERAND_REGISTER, number};
}

static inline Operand operand_immediate(Word value) {
  return (Operand){OPERAND_IMMEDIATE, value};
}

static inline bool operand_same(Operand left, Operand right) {
  return left.kind == right.kind && left.value == right.value;
}

static inline bool operand_in_memory(Operand operand) {
  return operand.kind & (OPERAND_DIRECT | OPERAND_INDIRECT);
}

// The registers that an operand names, if it is of one of `kinds`.
static inline uint16_t operand_registers(Operand operand, uint32_t kinds) {
  return (uint16_t)(operand.kind & kinds ? 1U << operand.value : 0);
}

static inline uint16_t insn_reads(const Insn *insn) {
  const uint32_t named = OPERAND_REGISTER | OPERAND_INDIRECT;
  return operand_registers(insn->a, named) | operand_registers(insn->b, named) |
         operand_registers(insn->dst, OPERAND_INDIRECT);
}

static inline uint16_t insn_writes(const Insn *insn) {
  return operand_registers(insn->dst, OPERAND_REGISTER);
}

// Every target that is off the end counts as the end.
static inline uint32_t insn_target(const Code *code, const Insn *insn) {
  return insn->target < code->count ? insn->target : code->count;
}

Effects insn_effects(const Machine *machine, const Insn *insn);

bool code_jumps(const Machine *machine, const Code *code); // whether any row has a target
// Whether the machine's document has this form. Among equally short programs, the one with the
// fewest other forms is preferred.
static inline bool insn_is_documented(const Machine *machine, const Insn *insn) {
  return !(insn->a.kind & machine->ops[insn->op].undocumented_a);
}
uint32_t code_undocumented_count(const Machine *machine, const Code *code);
// The score: instructions of the machine, which need not be one a row.
uint32_t code_length(const Machine *machine, const Code *code);
// A total order, so that a choice among equals does not depend on who found them first.
int32_t code_compare(const Code *left, const Code *right);

#endif
