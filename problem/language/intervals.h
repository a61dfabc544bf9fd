// What the operators give for ranges of numbers. Unlike a cell, a range holds a value of TYPE_U64
// as the number that it is.
#ifndef PROBLEM_LANGUAGE_INTERVALS_H
#define PROBLEM_LANGUAGE_INTERVALS_H

#include "problem/language/operators.h"

__extension__ typedef __int128 Exact; // holds any product of two signed values

typedef struct {
  Exact low, high;
} Interval;

static inline Exact exact_min(Exact a, Exact b) {
  return a < b ? a : b;
}

static inline Exact exact_max(Exact a, Exact b) {
  return a > b ? a : b;
}

static inline Interval interval_hull(Interval a, Interval b) {
  return (Interval){exact_min(a.low, b.low), exact_max(a.high, b.high)};
}

// Empty, with low above high, if they have nothing in common.
static inline Interval interval_common(Interval a, Interval b) {
  return (Interval){exact_max(a.low, b.low), exact_min(a.high, b.high)};
}

static inline bool interval_within(Interval inner, Interval outer) {
  return inner.low >= outer.low && inner.high <= outer.high;
}

Interval interval_of_type(IntType type);
// The values of the type that a range stands for, given that it stands for some. A constant of
// TYPE_U64 may come as the negative number that its cell holds.
Interval interval_as(IntType type, Interval range);
// Whether an operator's first or second operand is of the type that it is done in.
bool operand_has_type(ExprKind kind, uint32_t operand);
// The bits that its values need: signed if it has negative ones, and otherwise unsigned.
uint32_t interval_width(Interval range);

// Holds every defined result, before that is wrapped or found to overflow. The operands are as for
// operator_apply, and lie in the type.
Interval interval_exact(ExprKind kind, IntType type, Interval a, Interval b);
// Holds every defined result.
Interval interval_apply(ExprKind kind, IntType type, Interval a, Interval b);
// Narrows both to where the comparison's truth is `holds`. False if that is plainly nowhere.
bool interval_compare(ExprKind kind, bool holds, Interval *a, Interval *b);

#endif
