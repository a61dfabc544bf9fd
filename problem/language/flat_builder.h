// What the two halves of flat_build share: flatten.c does statements, and flatten_expression.c
// cells, jumps and expressions.
#ifndef PROBLEM_LANGUAGE_FLAT_BUILDER_H
#define PROBLEM_LANGUAGE_FLAT_BUILDER_H

#include "problem/language/flat.h"

// Jumps that wait for their target. They are chained through their `target` fields, each as its
// index plus one, and 0 ends the chain.
typedef uint32_t JumpChain;

typedef struct {
  JumpChain breaks, continues;
  size_t open_arrays; // where the statement began
} FlatEnclosure;

typedef struct {
  uint32_t entry, result;          // the cell after `result` says whether it has been set
  uint32_t first_cell, cell_count; // of its variables
  bool is_called;
} FlatFunction;

typedef LIST_OF(uint32_t) IndexList;

typedef struct {
  const Model *model;
  FlatCode code;
  size_t cell_capacity;
  int64_t *constants; // sorted; constant i is in cell 1 + i
  size_t constant_count;
  uint32_t *cell_of;         // each variable; an array's length, or the mark of a value, comes next
  bool *may_be_unset;        // each variable
  FlatEnclosure *enclosures; // each statement
  FlatFunction *functions;
  IndexList waiting;      // functions that are called
  IndexList fixed_arrays; // variables
  IndexList open_arrays;  // the cells that place the arrays now on the stack
  uint32_t function, free_cell, loops;
  JumpChain returns;
} FlatBuilder;

uint32_t builder_constant_cell(const FlatBuilder *self, int64_t value);
uint32_t builder_add_cell(FlatBuilder *self, FlatCell cell);
uint32_t builder_temporary(FlatBuilder *self);
void builder_add_constants(FlatBuilder *self);
uint32_t builder_emit(FlatBuilder *self, FlatOp op, size_t offset);
void builder_move(FlatBuilder *self, uint32_t to, uint32_t from, size_t offset);
void builder_jump(FlatBuilder *self, FlatOp op, JumpChain *chain, size_t offset);
void builder_land(FlatBuilder *self, JumpChain *chain);
// Jumps if the expression's truth is `when`.
void builder_branch(FlatBuilder *self, uint32_t index, bool when, JumpChain *chain);
void builder_compute_into(FlatBuilder *self, uint32_t index, uint32_t cell);
// Returns the cell that holds the value. That is `wished`, unless it is 0 or there is one already.
uint32_t builder_compute(FlatBuilder *self, uint32_t index, uint32_t wished);

#endif
