// Narrows down the immediate of a last step from its other operand and its result on some tests.
#ifndef SEARCH_STRAIGHT_IMMEDIATES_H
#define SEARCH_STRAIGHT_IMMEDIATES_H

#include "vm/core/prim.h"

typedef struct {
  int64_t first, last, stride;
} NumberSpan;

// Either the words that have `fixed` under `mask`, or the words of two ascending spans.
typedef struct {
  bool by_bits;
  Word mask, fixed, ones;
  NumberSpan spans[2];
  int64_t multiple; // unless 0, only the words of the spans that divide it
} Solutions;

typedef struct {
  Prim prim;
  bool immediate_first;
  uint32_t bits, count;
  const Word *known, *out;
} Equations;

// Holds every immediate that meets the equations, and perhaps some that do not.
Solutions solve_immediate(const Equations *equations);
// The least member that is at least `from`, or -1.
int64_t solutions_next(const Solutions *solutions, int64_t from);

#endif
