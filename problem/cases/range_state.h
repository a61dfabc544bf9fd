// A run of flat code on ranges of numbers, for shapes.c. A cell that holds a value read, plus a
// constant, remembers that, so that a test of the cell narrows the range of the read.
#ifndef PROBLEM_CASES_RANGE_STATE_H
#define PROBLEM_CASES_RANGE_STATE_H

#include "base/alloc.h"
#include "problem/cases/shapes.h"
#include "problem/language/intervals.h"

typedef struct {
  Interval range;
  int64_t offset;  // the value is that of slot `origin - 1` plus this
  uint32_t origin; // 0 if that is not so
  uint32_t inputs; // a bit for each of the first slots that it was computed from
} RangeValue;

typedef struct {
  int64_t address;
  RangeValue value;
} RangeElement;

typedef struct {
  uint32_t at;
  int64_t top;
  RangeValue *cells;              // those below scalar_count
  LIST_OF(RangeElement) elements; // the others, as far as anything is known of them
  LIST_OF(uint32_t) calls;
  LIST_OF(ShapeSlot) slots;
} RangeState;

RangeState range_state_start(const FlatCode *code);
RangeState range_state_copy(const FlatCode *code, const RangeState *state);
void range_state_free(RangeState *state);

// Makes `into` stand for `other` too, unless they are at different places or a counter tells them
// apart. Both have read equally many values.
bool range_state_join(const FlatCode *code, RangeState *into, const RangeState *other);

// Does any operation but a branch, a read or one that ends the run. False at a certain flaw.
bool range_state_step(const FlatCode *code, RangeState *state);
// Forgets what the operation might change, as if it had been done any number of times.
void range_state_forget(const FlatCode *code, RangeState *state, const FlatOp *op);
// The range of a cell that is known to hold a value of the type.
Interval range_state_value(const RangeState *state, uint32_t cell, IntType type);
// Says whether the range of a slot became narrower too.
bool range_state_narrow(const FlatCode *code, RangeState *state, uint32_t cell, Interval range);
// At a read: adds its slot and goes past it. False if there is no value to read.
bool range_state_read(const FlatCode *code, RangeState *state);

#endif
