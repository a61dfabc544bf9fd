// A run of a model's flat code on terms: its state, and what one operation does to it.
#ifndef VERIFY_SYMBOLIC_MODEL_STATE_H
#define VERIFY_SYMBOLIC_MODEL_STATE_H

#include "base/alloc.h"
#include "problem/language/flat.h"
#include "verify/symbolic/number.h"

typedef struct {
  TermNumber number;
  Term unset; // true where an array element has no value yet
} ModelValue;

// What the states of one run share. A cell holds an index into `values`, so a state is quick to
// copy, and two states differ only where their indices do.
typedef struct {
  Terms *terms;
  const FlatCode *code;
  LIST_OF(ModelValue) values;
  uint64_t work; // operations, and cells handled
} ModelValues;

typedef LIST_OF(uint32_t) ModelIndices;

// As a FlatState. No input reaches two states at once.
typedef struct {
  uint32_t at, path, reads;
  ModelIndices cells, calls;
  TermList output;
} ModelState;

ModelState model_state_start(ModelValues *values);
ModelState model_state_copy(ModelValues *values, const ModelState *state);
void model_state_free(ModelState *state);

static inline TermNumber model_number(const ModelValues *values, const ModelState *state,
                                      uint32_t cell) {
  return values->values.items[state->cells.items[cell]].number;
}

// Does any operation but a branch, a read or one that ends the run. `*flawed` gets the condition
// under which it is undefined, and the state goes on as if it were not. False if it is too large.
bool model_state_step(ModelValues *values, ModelState *state, Term *flawed);
// At a branch: when it is taken.
Term model_state_condition(ModelValues *values, const ModelState *state);
// Takes one side, and narrows the ranges of the two cells that were compared.
void model_state_follow(ModelValues *values, ModelState *state, bool taken);
// At a read: gives it a word from the range `slot`. Returns the condition that the read takes it.
Term model_state_read(ModelValues *values, ModelState *state, Term word, Interval slot,
                      Term *flawed);
// Makes `into` stand for both states, which are at the same place with as many cells and outputs.
void model_state_merge(ModelValues *values, ModelState *into, const ModelState *other,
                       Term is_first);

#endif
