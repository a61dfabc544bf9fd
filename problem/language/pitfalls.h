// Spots what C reads in another way than a mathematician would, such as 0 < x < 10 and x^2.
#ifndef PROBLEM_LANGUAGE_PITFALLS_H
#define PROBLEM_LANGUAGE_PITFALLS_H

#include "problem/language/tree.h"

// An operand as it was typed. Parentheses, and numbers in hex or binary, show that the writer
// knows C, so they are never warned of.
typedef struct {
  ExprKind kind; // of its outermost operator
  bool parenthesized;
  // Whether the word next to the operator is a number in decimal, as the 2 is in x ^ 2 + 1.
  bool decimal;
  int64_t value;
} Written;

// The warning for a binary operator between these operands, or NULL.
const char *pitfall_find(ExprKind kind, Written left, Written right);

#endif
