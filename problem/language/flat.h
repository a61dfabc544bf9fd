// Flat code: a model as a list of three-address operations on numbered cells. The evaluator runs it
// on numbers, and verify/ runs it on terms.
//
// Every constant, single variable and temporary has one fixed cell below `scalar_count`, so there
// are no frames to address: a recursive call saves its caller's cells and restores them. Arrays lie
// above those, first the ones of fixed place and then a stack. An array is named by two cells,
// which hold its first cell's number and its length. A variable without an initialiser has a second
// cell that says whether it has been given a value.
//
// Code is in the order of the source. The only jump backward is the FLAT_LOOP at a loop's end.
#ifndef PROBLEM_LANGUAGE_FLAT_H
#define PROBLEM_LANGUAGE_FLAT_H

#include "base/alloc.h"
#include "problem/language/operators.h"

// `dst`, `a`, `b` and `c` are cells. Cell 0 holds the constant 0, and stands where there is none.
typedef enum {
  FLAT_MOVE,     // dst = a
  FLAT_COMPUTE,  // dst = operator_apply(`operation`, `type`, a, b)
  FLAT_LOAD,     // dst = element c of the array (a, b), which must exist and have a value
  FLAT_STORE,    // element c of the array (a, b) = dst
  FLAT_CLEAR,    // the array (a, b) has no values; with `zeroed`, zeros
  FLAT_ALLOCATE, // dst = the top of the stack, which then grows by b cells
  FLAT_RELEASE,  // the top of the stack = a
  FLAT_REQUIRE,  // `flaw`, if a is 0
  FLAT_JUMP,     // forward, to `target`
  FLAT_BRANCH,   // forward, to `target`, if the comparison `operation` of a and b in `type` holds
  FLAT_LOOP,     // back to `target`, the loop's head
  FLAT_SAVE,     // pushes the `target` cells from number a on
  FLAT_RESTORE,  // pops them
  FLAT_CALL,     // to `target`; arguments and the result go by FLAT_MOVE
  FLAT_RETURN,   // a function's last operation, and its only return; `target` is its first
  FLAT_INPUT,    // dst = input(a, b); `target` is its number in FlatCode.reads
  FLAT_OUTPUT,   // output(a)
  FLAT_REJECT,   // an `assume` has failed: a branch jumps over this where it holds
  FLAT_END,
} FlatKind;

typedef struct {
  uint8_t kind;      // a FlatKind
  uint8_t operation; // an ExprKind
  uint8_t type;      // an IntType
  uint8_t flaw;
  bool zeroed;
  uint8_t quick; // for the evaluator alone
  uint32_t dst, a, b, c, target;
  uint32_t expr;   // that it computes, or 0
  uint32_t offset; // in the source
} FlatOp;

typedef struct {
  int64_t start;     // its value when a run starts
  uint32_t variable; // that it holds, or 0; for an array, this is the cell of its place
  uint8_t type;
  bool is_constant;
} FlatCell;

// One call of `input` in the source.
typedef struct {
  uint32_t at;       // its operation
  uint32_t variable; // that it fills, or 0
  bool repeats;      // it stands in a loop or in a function other than main
} FlatRead;

typedef struct {
  FlatOp *items;
  size_t count, capacity;
  FlatCell *cells;
  uint32_t literal_count; // the first cells hold the numbers of the source
  uint32_t scalar_count;
  uint32_t fixed_count; // where the stack begins
  uint32_t word_bits;   // of the machine
  bool word_is_signed;
  LIST_OF(FlatRead) reads;
  uint64_t *live; // for flat_is_live and flat_may_read
  size_t live_words;
} FlatCode;

FlatCode flat_build(const Model *model, uint32_t word_bits, bool word_is_signed);
void flat_free(FlatCode *code);

// Whether the operation sets `dst`.
static inline bool flat_writes(const FlatOp *op) {
  return op->kind == FLAT_MOVE || op->kind == FLAT_COMPUTE || op->kind == FLAT_LOAD ||
         op->kind == FLAT_ALLOCATE || op->kind == FLAT_INPUT;
}

// Whether it is a branch of an `assume`, with the rejection straight on one side.
static inline bool flat_is_assumption(const FlatCode *code, const FlatOp *op) {
  return op->kind == FLAT_BRANCH &&
         (op[1].kind == FLAT_REJECT || code->items[op->target].kind == FLAT_REJECT);
}

// The last two steps of flat_build.
void flat_find_liveness(FlatCode *code);
void flat_prepare_to_run(FlatCode *code);

// Whether a run at operation `at` may yet use what a cell below `scalar_count` holds.
bool flat_is_live(const FlatCode *code, uint32_t at, uint32_t cell);
// Whether a run at operation `at` may yet read input.
bool flat_may_read(const FlatCode *code, uint32_t at);

// All that there is to a run. It starts as {0}, and may be started again and again.
typedef struct {
  uint32_t at;  // the next operation
  uint32_t top; // cells in use
  int64_t *cells;
  bool *unset; // of each array element: it has no value yet, and its cell holds 0
  size_t capacity;
  LIST_OF(uint32_t) calls; // the FLAT_CALLs that have not returned
  uint64_t rounds;         // of loops, and calls: more than MAX_MODEL_ROUNDS are FLAW_ENDLESS
  Flaw flaw;
} FlatState;

// Why flat_run came back. `at` is the operation that it stopped at, not yet done.
typedef enum {
  STOP_INPUT,  // answer with flat_give
  STOP_OUTPUT, // answer with flat_take
  STOP_END,
  STOP_REJECT,
  STOP_FLAW,
  STOP_STEP, // only from flat_step: the operation was done
} FlatStop;

void flat_start(const FlatCode *code, FlatState *state);
FlatStop flat_run(const FlatCode *code, FlatState *state);
FlatStop flat_step(const FlatCode *code, FlatState *state);
// At STOP_INPUT, the range of the read. It has been checked to fit a word, and may be empty.
void flat_range(const FlatCode *code, const FlatState *state, int64_t *low, int64_t *high);
// False if the word, read as that range calls for, is not in it.
bool flat_give(const FlatCode *code, FlatState *state, uint32_t word);
uint32_t flat_take(const FlatCode *code, FlatState *state); // cut to a word

// Whether input(low, high) asks for values that a word can hold. An empty range does.
bool flat_range_fits(const FlatCode *code, int64_t low, int64_t high);

void flat_state_free(FlatState *state);

#endif
