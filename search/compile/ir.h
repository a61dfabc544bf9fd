// The compiler's intermediate form: one list of three-address instructions with labels, on any
// number of variables. Variables and array elements start as 0.
//
// It has two stages. In the *wide* stage a value is a 64-bit number, as in the model. In the *word*
// stage it is a word of the machine, and every operation is one that the machine has.
#ifndef SEARCH_COMPILE_IR_H
#define SEARCH_COMPILE_IR_H

#include "base/alloc.h"
#include "vm/core/machine.h"

// Variable 0 is "none". The next MAX_REGISTERS stand for the machine's registers.
enum { FIRST_VARIABLE = 1 + MAX_REGISTERS };
enum { WIDE_BITS = 64, MAX_IR = 4000 };

// A variable, or else the constant `number`.
typedef struct {
  uint32_t variable;
  int64_t number;
} IrValue;

// The outcomes of comparing a with b.
enum { IS_LESS = 1, IS_EQUAL = 2, IS_GREATER = 4, IS_UNEQUAL = 5, ANY_OUTCOME = 7 };

// The ways to compare two words. The last two go by the sign of a - b and of b - a.
typedef enum { BY_SIGNED, BY_UNSIGNED, BY_DIFFERENCE, BY_REVERSE, ORDER_COUNT } WordOrder;

typedef enum {
  IR_DELETED,
  IR_LABEL,
  IR_JUMP,
  IR_BRANCH, // to `label` if the outcome of comparing a with b is among `taken`
  IR_CALL,   // a label follows it; `array` numbers the routine, here and in its returns
  IR_RETURN,
  IR_INPUT,
  IR_OUTPUT,   // a
  IR_ARGUMENT, // dst = what register number a starts with
  IR_RESULT,   // register number b must end as a
  IR_PUSH,     // a; `array` ties pushes to their pops
  IR_POP,
  IR_STORE, // element a of `array` = b; in the word stage a is the address
  IR_LOAD,
  // The rest compute dst from a and b alone.
  IR_MOVE,
  IR_ADD,
  IR_SUB,
  IR_MUL,
  IR_AND,
  IR_OR,
  IR_XOR,
  IR_SHL,
  IR_SHR,
  IR_PRIM, // any other primitive of the machine; word stage only
  // The rest are in the wide stage only.
  IR_DIV,
  IR_REM,
  IR_WRAP,     // a, cut to b bits
  IR_POPCOUNT, // these three count in the low b bits of a
  IR_CLZ,
  IR_CTZ,
  IR_SET, // 1 if a branch would be taken, else 0
} IrKind;

typedef struct {
  IrKind kind;
  uint32_t dst;
  IrValue a, b;
  uint32_t label, array;
  bool is_unsigned; // for input, comparisons, division, right shifts and IR_WRAP
  uint8_t taken;
  uint8_t unseen; // word stage: outcomes that never occur, so that either way will do
  uint8_t orders; // word stage: a bit for each WordOrder that gives the right outcome
  uint8_t prim, row;
} IrInsn;

typedef struct {
  uint32_t length; // 0 if the model does not say
  bool is_saved;   // it stands for one push and one pop that keep a variable over a call
} IrArray;

typedef struct {
  IrInsn *items;
  size_t count, capacity;
  LIST_OF(IrArray) arrays;
  uint32_t variable_count, label_count;
  uint32_t bits;
  bool keeps_loops; // each loop has a label of its own and one jump back, which is its last
} Ir;

Ir ir_new(uint32_t bits);
Ir ir_copy(const Ir *ir);
// With the same variables, labels and arrays, but no instructions.
Ir ir_copy_empty(const Ir *ir);
void ir_free(Ir *ir);
// Frees `ir` and puts `other` in its place.
void ir_replace(Ir *ir, Ir other);

static inline IrValue ir_number(int64_t number) {
  return (IrValue){0, number};
}

static inline IrValue ir_of(uint32_t variable) {
  return (IrValue){variable, 0};
}

static inline bool ir_same(IrValue left, IrValue right) {
  return left.variable == right.variable && left.number == right.number;
}

static inline bool ir_is(IrValue value, int64_t number) {
  return ir_same(value, ir_number(number));
}

// The constant whose bits are all 1.
static inline int64_t ir_ones(const Ir *ir) {
  return ir->bits == WIDE_BITS ? -1 : (int64_t)word_mask(ir->bits);
}

static inline uint32_t ir_variable(Ir *ir) {
  return ir->variable_count++;
}

static inline uint32_t ir_label(Ir *ir) {
  return ir->label_count++;
}

static inline bool ir_computes(const IrInsn *insn) {
  return insn->kind >= IR_MOVE;
}

// Whether it may be left out when nothing reads its result.
static inline bool ir_is_pure(const IrInsn *insn) {
  return ir_computes(insn) || insn->kind == IR_LOAD || insn->kind == IR_ARGUMENT;
}

static inline bool ir_jumps(const IrInsn *insn) {
  return insn->kind == IR_JUMP || insn->kind == IR_BRANCH;
}

static inline bool ir_falls_through(const IrInsn *insn) {
  return insn->kind != IR_JUMP && insn->kind != IR_CALL && insn->kind != IR_RETURN;
}

static inline bool ir_uses_array(const IrInsn *insn, uint32_t array) {
  return insn->array == array && (insn->kind == IR_LOAD || insn->kind == IR_STORE ||
                                  insn->kind == IR_PUSH || insn->kind == IR_POP);
}

static inline bool ir_commutes(IrKind kind) {
  return kind == IR_ADD || kind == IR_MUL || kind == IR_AND || kind == IR_OR || kind == IR_XOR;
}

// The same comparison with its operands exchanged.
static inline uint8_t outcomes_mirrored(uint32_t outcomes) {
  return (uint8_t)((outcomes & IS_EQUAL) | (outcomes & IS_LESS) << 2 |
                   (outcomes & IS_GREATER) >> 2);
}

static inline uint8_t outcome_of(int64_t a, int64_t b, bool is_unsigned) {
  const bool less = is_unsigned ? (uint64_t)a < (uint64_t)b : a < b;
  return a == b ? IS_EQUAL : less ? IS_LESS : IS_GREATER;
}

uint8_t outcome_of_words(WordOrder order, Word a, Word b, uint32_t bits);

// Adding instructions at the end.
uint32_t ir_array(Ir *ir, IrArray array);
void ir_add(Ir *ir, IrInsn insn);
void ir_add_range(Ir *ir, const Ir *from, size_t first, size_t end);
// The same, with new names for the labels inside the range.
void ir_add_clone(Ir *ir, const Ir *from, size_t first, size_t end);
void ir_place(Ir *ir, uint32_t label);
void ir_jump(Ir *ir, uint32_t label);
void ir_branch(Ir *ir, IrValue a, uint32_t taken, IrValue b, uint32_t label);
void ir_move(Ir *ir, uint32_t dst, IrValue value);
uint32_t ir_copy_of(Ir *ir, IrValue value); // a new variable that starts as `value`
// Gives the instruction a new variable as its dst, unless it folds to a value that exists.
IrValue ir_value(Ir *ir, IrInsn insn);
IrValue ir_compute(Ir *ir, IrKind kind, IrValue a, IrValue b);
IrValue ir_load(Ir *ir, uint32_t array, IrValue index);
void ir_store(Ir *ir, uint32_t array, IrValue index, IrValue value);
// By arithmetic: `first` if `condition` is 1, and `second` if it is 0.
IrValue ir_select(Ir *ir, IrValue condition, IrValue first, IrValue second);

// A loop under construction, whose index goes by `by` from `first` up to but not onto `end`.
typedef struct {
  IrValue index;
  int64_t by;
  uint32_t head, done;
} OpenLoop;

OpenLoop ir_open_loop(Ir *ir, IrValue first, IrValue end, int64_t by);
void ir_close_loop(Ir *ir, OpenLoop loop);

void ir_insert(Ir *ir, size_t at, IrInsn insn);
void ir_compact(Ir *ir); // drops what is IR_DELETED

// The result of a computing instruction of the wide stage; false where it has none.
bool ir_apply(const IrInsn *insn, int64_t a, int64_t b, int64_t *result);
// Turns the instruction into a move or a jump, or deletes it, where its operands allow that.
void ir_fold(const Ir *ir, IrInsn *insn);

#endif
