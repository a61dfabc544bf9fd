// The program and the spec, run side by side on terms.
//
// A joint state has a control, which is plain numbers, and a term for each place. A place is
// anything that holds a value: a register, a flag, an entry of the stack, a cell, a variable of a
// model, an input that one side has yet to read, or an output that the other side has yet to write.
//
// An input is fresh until some side has computed with it. A side may move a fresh input around, but
// stops before it computes with one, until the input is released. That keeps the sides in step by
// what they use and not by what they read, so one may read a whole array while the other streams.
#ifndef VERIFY_INDUCTION_JOINT_H
#define VERIFY_INDUCTION_JOINT_H

#include "problem/spec/spec.h"
#include "verify/induction/path.h"
#include "vm/core/liveness.h"

enum { MOST_PLACES = 1024, MOST_STEP_VARIABLES = 512, MOST_TRACKED = 3 };

typedef enum { SIDE_SPEC, SIDE_PROGRAM, SIDES } Side;

typedef enum {
  PLACE_LENGTH,   // a declared input that gives an array's length
  PLACE_PREVIOUS, // the last value of a declared ascending array
  PLACE_SCALAR,   // of a model
  PLACE_CALL,     // where a model's call returns to
  PLACE_REGISTER,
  PLACE_FLAG,
  PLACE_OUTPUT,  // written by the side that is ahead
  PLACE_ELEMENT, // of a model's arrays
  PLACE_INPUT,   // not yet read by this side
  PLACE_STACK,
  PLACE_MEMORY,
} PlaceKind;

typedef struct {
  uint8_t side, kind;
  uint8_t width; // of `start`; 0 if it starts with no value
  uint32_t index;
  int64_t start;
} StatePlace;

// What stays the same through a proof.
typedef struct {
  const Spec *spec;
  const Program *code[SIDES]; // the spec's is NULL if it is a model
  const FlatCode *model;
  uint32_t bits;
  uint32_t number_bits;     // of a model's values and of declared inputs, which are held as signed
  uint32_t register_inputs; // so many inputs are made before code starts
  Liveness liveness[SIDES];
  bool *copies[SIDES]; // for each operation: it is in a loop that only reads input and stores it
  bool *starts_unset;  // for each cell of a model
  StatePlace places[MOST_PLACES];
  uint32_t place_count;
  uint16_t place_table[2 * MOST_PLACES]; // by hash: one more than the place's number
} Pairing;

typedef struct {
  uint32_t at, ended;
  uint32_t depth;  // of the stack, or of a model's calls
  uint32_t top;    // of a model's cells
  uint32_t unread; // inputs
} SideControl;

typedef struct {
  SideControl sides[SIDES];
  uint32_t inputs;                   // made so far
  uint32_t next_input, next_element; // of the declared inputs
  uint32_t placed_outputs;           // of a model, as far as the spec says where they go
  uint32_t unmatched, ahead;         // outputs that only one side has written, and that side
  uint32_t doomed; // the program has failed, and the spec runs on to see whether the input matters
} JointControl;

// What the machine or the language sets a limit on. A model's steps are its rounds.
typedef struct {
  uint32_t steps[SIDES], outputs;
} JointCounts;

static const Term NO_VALUE = UINT32_MAX; // a side that reads such a place fails

typedef struct {
  JointControl control;
  JointCounts counts;
  // These only guide a step, and mean nothing at a cut.
  uint64_t fresh[MOST_STEP_VARIABLES / 64]; // by the variables' numbers
  int32_t pinning[SIDES];                   // released variables to try value by value, or -1
  bool released, moved[SIDES];
  uint32_t rounds[SIDES]; // jumps back
  uint32_t input_count;   // made in this step

  uint32_t count; // the places from here on still have their first values
  Term values[MOST_PLACES];
} JointState;

// Why a side could not make its next move. The move is then wholly undone.
typedef enum {
  HALT_SPLIT, // see SymbolicPath.split
  HALT_FRESH, // see JointRun.wanted
  HALT_WAITS, // for the other side to read or to write
  HALT_ENDED,
  HALT_FAILED,   // this side faults
  HALT_MISMATCH, // the outputs differ
  HALT_EXCLUDED, // no input of the domain comes here
  HALT_TOO_HARD,
} HaltReason;

typedef struct {
  Pairing *pairing;
  SymbolicPath path;
  JointState state;
  TermList variables; // of the cut that the step began at
  TermList inputs;    // made in this step; valid up to state.input_count
  Term zero;          // the word, which an absent operand stands for
  bool heeds_freshness;
  HaltReason halt;
  int32_t tie_credit;                // see merge_tie
  uint32_t changed_in[MOST_TRACKED]; // of a state that arrives: see Cut
  int32_t wanted;                    // the number of the fresh variable
  int32_t pointer;                   // that of a variable which an address was split on, or -1
} JointRun;

// False if the spec or the program is of a kind that induction does not cover.
bool pairing_open(Pairing *pairing, const Spec *spec, const Program *program);
void pairing_close(Pairing *pairing);

static inline bool place_is_scalar(const StatePlace *place) {
  return place->kind <= PLACE_OUTPUT;
}

static inline bool joint_halt(JointRun *run, HaltReason reason) {
  run->halt = reason;
  return false;
}

void joint_raise_counts(JointCounts *most, const JointCounts *counts);
void joint_start(JointRun *run);
Term joint_first_value(JointRun *run, uint32_t place);
Term joint_value(JointRun *run, uint32_t place);
void joint_set(JointRun *run, uint32_t place, Term value);
// Clears the places that no side will read again.
void joint_forget_dead(JointRun *run);
// One instruction of a side. All functions below return false once they have set `halt`.
bool joint_move(JointRun *run, Side side);
// Compares what is left once both sides have ended.
bool joint_compare_ends(JointRun *run);
// Makes the next declared input. Fails if there is none.
bool joint_make_input(JointRun *run);

// For the steppers.
bool joint_place(JointRun *run, Side side, PlaceKind kind, uint32_t index, uint32_t *place);
bool joint_get(JointRun *run, Side side, PlaceKind kind, uint32_t index, Term *value);
bool joint_put(JointRun *run, Side side, PlaceKind kind, uint32_t index, Term value);
bool joint_decide(JointRun *run, Term condition, bool *holds);
bool joint_forbid(JointRun *run, Term fault); // fails where the condition holds
bool joint_simplify(JointRun *run, Term *value);
bool joint_use(JointRun *run, Term value); // halts if it depends on a fresh input
// The same for the result of an operation, unless that only moves, scales or shifts one input.
bool joint_use_result(JointRun *run, Term result);
bool joint_pin_address(JointRun *run, Term address, int64_t *number);
// A new input in low..high, which goes to the register `at` or to the stream of each side with
// code.
bool joint_add_input(JointRun *run, int64_t low, int64_t high, int32_t at, Term *value);
bool joint_read(JointRun *run, Side side, Term *word);
bool joint_write(JointRun *run, Side side, Term word);
bool code_move(JointRun *run, Side side);
void code_find_copying_loops(const Program *program, bool *copies);

bool model_pair(Pairing *pairing);
void model_begin(JointRun *run);
StatePlace model_place(const Pairing *pairing, PlaceKind kind, uint32_t index);
bool model_cell_is_live(const JointRun *run, const StatePlace *place);
const char *model_cell_name(const Pairing *pairing, uint32_t cell); // NULL for a temporary
bool model_move(JointRun *run);
bool model_operate(JointRun *run, ExprKind kind, IntType type, Term a, Term b, Term *result);

#endif
