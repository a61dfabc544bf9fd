// A machine, as the rest of c8opt knows it: a table of instructions, a few limits, and its own
// tools.
//
// The table describes the *core*: the integer part of the machine that lanes, provers and engines
// work on. Each *row* of it is one instruction, written in the primitives of prim.h. *Code*
// (code.h) is a list of rows with their operands. A *program* (program.h) is assembled source: its
// code, and whatever else its machine needs to run it. A *run* (run.h) takes a program from a
// *start* to its end. liveness.h says which registers and flags code may still read.
//
// A machine that has more than its core (floats, code in memory) brings its own interpreter, which
// has the last word. Its assembler *lifts* a program into the core wherever that is exact.
#ifndef VM_CORE_MACHINE_H
#define VM_CORE_MACHINE_H

#include "base/source.h"
#include "vm/core/prim.h"

enum { MAX_REGISTERS = 16 };

enum { FLAG_Z = 1, FLAG_C = 2, FLAG_N = 4, ALL_FLAGS = 7 };

// Conditions are truth tables: bit `flags` says whether to jump. Combine them with & | ~.
enum { WHEN_Z = 0xaa, WHEN_C = 0xcc, WHEN_N = 0xf0 };

#define FAULTS(X)                                                                                  \
  X(NO_INPUT, "no_input", "read past the end of the input")                                        \
  X(STACK_OVERFLOW, "stack_overflow", "pushed onto a full stack")                                  \
  X(STACK_UNDERFLOW, "stack_underflow", "popped an empty stack")                                   \
  X(BAD_ADDRESS, "bad_address", "used an address outside memory")                                  \
  X(MOD_ZERO, "mod_zero", "divided by zero")                                                       \
  X(OFF_END, "off_end", "ran off the end of the program, with no HLT to stop it")                  \
  X(STEP_LIMIT, "step_limit", "did not halt within the step limit")                                \
  X(BAD_JUMP, "bad_jump", "jumped outside the program")                                            \
  X(OVERFLOW, "overflow", "computed a result that has no word")                                    \
  X(ILLEGAL_INSTRUCTION, "illegal_instruction", "met something that is no instruction")            \
  X(INVALID_TYPE, "invalid_type", "met an operation type that does not exist")                     \
  X(INVALID_PORT, "invalid_port", "used a port that does not exist")                               \
  X(SECTION_BOUNDARY, "section_boundary", "ran into the boundary of a section")                    \
  X(BLOCKED, "blocked", "waits for ever on a port")                                                \
  X(FLAGGED_ERROR, "flagged_error", "ended with `flag error`")                                     \
  X(POSITION_DEPENDENT, "position_dependent", "depends on where the fragment is pasted")           \
  /* The machine's own interpreter cannot say what happens: the run is neither right nor wrong. */ \
  X(UNDECIDED, "undecided", "could not decide a jump within the memory limit")                     \
  /* The core cannot say what happens: only the machine's own interpreter can. */                  \
  X(OUTSIDE_CORE, "unmodelled", "left the part of the machine that the prover models")

typedef enum {
  FAULT_NONE,
#define X(name, key, sentence) FAULT_##name,
  FAULTS(X)
#undef X
} Fault;

typedef enum {
  OPERAND_NONE = 0,
  OPERAND_REGISTER = 1,
  OPERAND_IMMEDIATE = 2,
  OPERAND_DIRECT = 4,   // the memory cell at `value`
  OPERAND_INDIRECT = 8, // the memory cell that register `value` points to
} OperandKind;

typedef enum {
  OP_COMPUTE,   // dst = prim(a, b); a comparison has no dst
  OP_LOAD,      // dst = a, which is in memory
  OP_STORE,     // dst, which is in memory, = a
  OP_READ,      // dst = the next input
  OP_WRITE,     // output a
  OP_PUSH,      // push a
  OP_POP,       // dst = pop
  OP_JUMP,      // to target
  OP_BRANCH,    // to target if the flags meet `condition`
  OP_BRANCH_IF, // to target if prim(a, b) is not 0; an absent b is 0
  OP_CALL,      // push the next instruction's address and jump to target
  OP_RETURN,    // jump to a popped address
  OP_HALT,
  OP_NOP,
  OP_KIND_COUNT
} OpKind;

// One row of a machine's table. Rows may share a mnemonic.
typedef struct {
  const char *mnemonic;
  OpKind kind;
  Prim prim;
  uint8_t dst, a, b;      // the OperandKinds that the assembler takes; 0 where absent
  uint8_t undocumented_a; // those of `a` that the rules take although the document does not
  bool a_is_dst;          // two-address form: Insn.a always equals Insn.dst
  uint8_t flags;          // written by a compute or load: Z and N from the result, C by `carry`
  Carry carry;
  uint8_t condition;
  uint8_t extra_length; // the row stands for 1 + this many instructions of the machine
  bool unsearched;      // executed and proved, but never emitted
} Op;

static inline bool op_is_among(const Op *op, uint32_t kind_set) {
  return kind_set >> op->kind & 1;
}

static inline bool op_has_target(const Op *op) {
  return op_is_among(op, 1U << OP_JUMP | 1U << OP_BRANCH | 1U << OP_BRANCH_IF | 1U << OP_CALL);
}

// A call does not: only a return leads to the instruction after it.
static inline bool op_falls_through(const Op *op) {
  return !op_is_among(op, 1U << OP_JUMP | 1U << OP_CALL | 1U << OP_RETURN | 1U << OP_HALT);
}

// Whether straight-line code may hold it: no jump, stack or memory.
static inline bool op_is_straight(const Op *op) {
  return op_is_among(op, 1U << OP_COMPUTE | 1U << OP_READ | 1U << OP_WRITE | 1U << OP_HALT |
                             1U << OP_NOP);
}

// A flag is read if flipping it can change the condition.
static inline uint8_t op_flags_read(const Op *op) {
  const uint32_t when = op->condition;
  return (uint8_t)(((when ^ when << 1) & WHEN_Z ? FLAG_Z : 0) |
                   ((when ^ when << 2) & WHEN_C ? FLAG_C : 0) |
                   ((when ^ when << 4) & WHEN_N ? FLAG_N : 0));
}

// Whether both are branches, and one jumps exactly when the other, on the same operands, does not.
bool ops_are_opposite(const Op *left, const Op *right);

typedef struct Machine Machine;
typedef struct Program Program;
typedef struct Code Code;
typedef struct Start Start;
typedef struct Run Run;
typedef struct RunOptions RunOptions;
typedef struct StepEvent StepEvent;
typedef struct Encoding Encoding;

// What a program's text may need from its spec. NULL where there is no spec.
typedef struct {
  const char *const *input_names; // of the inputs that start in registers, in order
  uint32_t input_count;
  bool fragment;
  const char *const *arguments; // for a program that takes them; NULL makes them the inputs
  uint32_t argument_count;
} Linkage;

struct Machine {
  const char *name;
  const char *rules; // NULL on a machine with one rule set
  const char *comment;
  uint32_t bits;  // 15, 16 or 32
  bool is_signed; // how words are shown, and the default range of an input
  const Op *ops;
  uint32_t op_count;

  // Registers from `writable_registers` up only ever hold inputs.
  uint32_t register_count, writable_registers;
  const char *const *register_names;
  bool inputs_in_registers;  // by default, from `first_input_register` on; else on the stream
  bool outputs_in_registers; // by default, from register 0 on; else on the stream
  uint32_t first_input_register;

  // Cells that searched code may use, all zero at the start: memory_first <= address < memory_end.
  Word memory_first, memory_end;
  uint32_t stack_depth;
  uint32_t step_limit;
  uint32_t jump_length;      // and the most that it adds to Code that jumps: machine_ending_length
  const char *search_limits; // what the table leaves out of the machine, for a result's `space`

  const Machine *in_fragment; // the machine as a fragment sees it, if that differs
  // What the core reports on each event. FAULT_NONE means that the program halts.
  Fault on_off_end, on_negative_return, on_empty_return;
  Fault on_bad_address, on_full_stack, on_zero_divisor;

  // Fills a zeroed program whose `machine` is set.
  bool (*assemble)(const Source *source, const Linkage *linkage, Program *program, Error *error);
  // Source that assembles as it stands, with labels, and lifts back to the same Code.
  void (*print)(const Machine *machine, const Code *code, const Linkage *linkage, Text *text);
  void (*run)(const Program *program, const Start *start, const RunOptions *options, Run *run);
  void (*free_image)(void *image);
  const Encoding *encoding; // NULL without a binary form
  // How the machine itself reports a fault, such as an error code. Both it and its result may be
  // NULL.
  const char *(*fault_name)(Fault fault);
  // What a program calls a register, where registers are words that it names. Both may be NULL.
  const char *(*register_label)(const Program *program, uint32_t number);
};

// `rules` may be NULL for the machine's default. NULL if there is no such machine.
const Machine *machine_find(const char *name, const char *rules);
// Every machine under every rule set; NULL past the last.
const Machine *machine_at(uint32_t index);

const char *fault_key(Fault fault); // NULL for FAULT_NONE
const char *fault_sentence(Fault fault);

// What printing adds to Code that has a row with a target, and one of OP_HALT. The ending holds a
// halt, which such Code shares.
static inline uint32_t machine_ending_length(const Machine *machine, bool jumps, bool halts) {
  return jumps && machine->jump_length ? machine->jump_length - halts : 0;
}

// What a return does where no instruction has the address. FAULT_NONE runs off the end.
static inline Fault machine_stray_return(const Machine *machine, bool negative) {
  // Where code lies in memory, any other address may still hold something to execute.
  if (machine->on_bad_address == FAULT_OUTSIDE_CORE)
    return FAULT_OUTSIDE_CORE;
  return negative && machine->is_signed ? machine->on_negative_return : FAULT_NONE;
}

static inline const Machine *machine_as(const Machine *machine, bool fragment) {
  return fragment && machine->in_fragment ? machine->in_fragment : machine;
}

static inline bool machine_has_address(const Machine *machine, Word address) {
  return address >= machine->memory_first && address < machine->memory_end;
}

static inline int64_t machine_value(const Machine *machine, Word word) {
  return machine->is_signed ? word_signed(word, machine->bits) : word;
}

#endif
