// A *formula* is an expression with C's operators over 64-bit signed integers. read_formula.c
// parses one into a list of nodes, pitfalls.c warns of what its writer may have misread, and
// evaluate.c gives it its meaning, with which the provers must agree.
#ifndef PROBLEM_LANGUAGE_FORMULA_H
#define PROBLEM_LANGUAGE_FORMULA_H

#include "base/source.h"

// &&, || and ?: evaluate only the side that they need, so the other side cannot be an error.
// Arithmetic wraps at 64 bits, and an index outside its array is an error.
// The functions from POPCOUNT on first cut their argument to a word.
// clang-format off
typedef enum {
  FORMULA_NUMBER,  // `value`
  FORMULA_INPUT,   // the single input number `value`
  FORMULA_ELEMENT, // element operands[0] of the array input number `value`
  FORMULA_NEGATE, FORMULA_COMPLEMENT, FORMULA_NOT,
  FORMULA_MUL, FORMULA_DIV, FORMULA_REM, FORMULA_ADD, FORMULA_SUB, FORMULA_SHL, FORMULA_SHR,
  FORMULA_LT, FORMULA_LE, FORMULA_GT, FORMULA_GE, FORMULA_EQ, FORMULA_NE,
  FORMULA_BIT_AND, FORMULA_BIT_XOR, FORMULA_BIT_OR, FORMULA_AND, FORMULA_OR, FORMULA_CHOOSE,
  FORMULA_ABS, FORMULA_MIN, FORMULA_MAX,
  FORMULA_POPCOUNT, FORMULA_CLZ, FORMULA_CTZ, FORMULA_SIGNED, FORMULA_UNSIGNED,
} FormulaKind;
// clang-format on

static inline bool formula_compares(FormulaKind kind) {
  return kind >= FORMULA_LT && kind <= FORMULA_NE;
}

typedef struct {
  FormulaKind kind;
  uint32_t operand_count;
  uint32_t operands[3]; // earlier nodes
  int64_t value;
  size_t offset; // in the spec's source, for errors
} FormulaNode;

// The root is the last node. An absent formula has none.
typedef struct {
  FormulaNode *items;
  size_t count, capacity;
} Formula;

#endif
