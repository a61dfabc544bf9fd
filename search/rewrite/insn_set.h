// What a rewrite may write: the rows, registers and constants of a search space, with the facts
// about each row that moves ask for most often.
#ifndef SEARCH_REWRITE_INSN_SET_H
#define SEARCH_REWRITE_INSN_SET_H

#include "search/space/space.h"
#include "vm/core/liveness.h"

enum { MAX_OPS = 64, NO_ROW = UINT8_MAX, MAX_DRAWS = 1024 };

// A *place* is a register or a flag, and a LiveSet holds any set of them.
enum { FLAG_PLACES = ALL_FLAGS << MAX_REGISTERS };

typedef struct {
  bool has_target, falls_through, conditional;
  bool pure;       // does nothing but write its destination and flags
  uint8_t inverse; // the allowed branch that jumps exactly when this one does not, or NO_ROW
  LiveSet reads_flags, writes_flags;
} RowTraits;

// Rows, each repeated as often as it should be drawn.
typedef struct {
  uint8_t items[MAX_DRAWS];
  uint32_t count;
} WeightedRows;

typedef struct {
  Contract contract;
  const Op *ops;
  const Space *space;
  bool free_constants; // immediates need not come from the pool
  RowTraits traits[MAX_OPS];
  WeightedRows any, computing, jumping;
  uint8_t move, jump, call, ret; // NO_ROW where the space has none
} InsnSet;

void insn_set_init(InsnSet *set, const Contract *contract, const Space *space);

static inline uint32_t insn_set_length(const InsnSet *set, const Code *code) {
  return code_length(set->contract.machine, code);
}

static inline bool insn_set_has_constants(const InsnSet *set) {
  return set->free_constants || set->space->constants.count;
}

static inline bool operand_names_register(Operand operand) {
  return operand.kind & (OPERAND_REGISTER | OPERAND_INDIRECT);
}

static inline LiveSet places_read(const InsnSet *set, const Insn *insn) {
  return insn_reads(insn) | set->traits[insn->op].reads_flags;
}

static inline LiveSet places_written(const InsnSet *set, const Insn *insn) {
  return insn_writes(insn) | set->traits[insn->op].writes_flags;
}

static inline void insn_set_liveness(const InsnSet *set, const Code *code, Liveness *live) {
  code_liveness(set->contract.machine, code, set->contract.results, LIVENESS_STRONG, live);
}

// The registers that count against Space.registers: those of the code, the inputs and the outputs.
LiveSet insn_set_named(const InsnSet *set, const Code *code);

#endif
