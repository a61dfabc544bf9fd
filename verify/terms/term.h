// Bit-vector expressions, shared and simplified as they are built.
//
// Whatever does not depend on the input folds to a constant here, so that counters and addresses
// never reach the solver. Operations mean what they do in SMT-LIB, division by zero included.
#ifndef VERIFY_TERMS_TERM_H
#define VERIFY_TERMS_TERM_H

#include "base/alloc.h"
#include "problem/language/intervals.h"

#include <stdbool.h>
#include <stddef.h>
#include <stdint.h>

typedef uint32_t Term; // an index; operands always come earlier

// A truth value has width 1, and a memory width 0.
enum { TERM_FALSE, TERM_TRUE, TERM_FIRST_MEMORY };

// clang-format off
typedef enum {
  TERM_CONSTANT, TERM_VARIABLE,
  TERM_NOT, TERM_ZERO_EXTEND, TERM_SIGN_EXTEND, TERM_TRUNCATE,
  TERM_ADD, TERM_MUL, TERM_AND, TERM_OR, TERM_XOR, TERM_EQ, // these commute
  TERM_SUB, TERM_SHL, TERM_LSHR, TERM_ASHR, TERM_UDIV, TERM_UREM, TERM_SDIV, TERM_SREM,
  TERM_ULT, TERM_SLT,
  TERM_ITE,
  TERM_STORE, // memory, address, value
} TermKind;
// clang-format on

typedef struct {
  uint8_t kind, width;
  bool wraps; // the exact result may not fit the width
  Term operands[3];
  uint64_t value;    // of a constant, cut to its width; the number of a variable
  int64_t low, high; // bounds of the value read as signed
} TermNode;

typedef LIST_OF(Term) TermList;

typedef struct {
  char name[48];
  Term term;
} TermVariable;

typedef struct {
  TermNode *items;
  size_t count, capacity;
  Term *table; // open addressing; 0 is empty
  size_t table_size;
  LIST_OF(TermVariable) variables;
  // Terms may assume that the first `ranked` variables compare, as signed, like their ranks from 1
  // up.
  const uint32_t *ranks;
  size_t ranked;
} Terms;

void terms_init(Terms *terms);
void terms_free(Terms *terms);

static inline TermNode term_node(const Terms *terms, Term term) {
  return terms->items[term];
}

static inline uint32_t term_width(const Terms *terms, Term term) {
  return terms->items[term].width;
}

static inline bool term_is_constant(const Terms *terms, Term term) {
  return terms->items[term].kind == TERM_CONSTANT;
}

static inline uint64_t width_mask(uint32_t width) {
  return UINT64_MAX >> (64 - width);
}

static inline int64_t width_signed(uint64_t value, uint32_t width) {
  return (int64_t)(value << (64 - width)) >> (64 - width);
}

static inline uint32_t term_operand_count(TermKind kind) {
  return kind <= TERM_VARIABLE ? 0 : kind <= TERM_TRUNCATE ? 1 : kind < TERM_ITE ? 2 : 3;
}

// The meaning of every kind from TERM_NOT to TERM_ITE. `from` is the first operand's width.
uint64_t term_apply(TermKind kind, uint32_t width, uint32_t from, uint64_t a, uint64_t b,
                    uint64_t c);
// Fills `values`, one for each term, given those of the variables by their numbers.
void terms_evaluate(const Terms *terms, const uint64_t *variables, uint64_t *values);
// The terms that the roots depend on, operands first.
TermList terms_cone(const Terms *terms, const Term *roots, size_t count);

// Drops the terms from number `count` on, and their variables.
void terms_truncate(Terms *terms, size_t count);
// Builds a term of `from` in `to`. `variables` gives what stands for each variable, by its number.
Term term_import(Terms *to, const Terms *from, Term root, const Term *variables);

Term term_constant(Terms *terms, uint32_t width, int64_t value);
// `low` and `high` bound the signed value, and every query assumes them.
Term term_variable(Terms *terms, uint32_t width, int64_t low, int64_t high, const char *name);
// Builds exactly this term, unless its bounds show that it is a constant.
Term term_exactly(Terms *terms, TermKind kind, uint32_t width, Term a, Term b, Term c);

// These simplify.
Term term_not(Terms *terms, Term a);
Term term_binary(Terms *terms, TermKind kind, Term a, Term b);
Term term_ite(Terms *terms, Term condition, Term yes, Term no);
Term term_resize(Terms *terms, Term a, uint32_t width, bool is_signed);

static inline Term term_with(Terms *terms, TermKind kind, Term a, int64_t constant) {
  return term_binary(terms, kind, a, term_constant(terms, term_width(terms, a), constant));
}

static inline Term term_and(Terms *terms, Term a, Term b) {
  return term_binary(terms, TERM_AND, a, b);
}

static inline Term term_or(Terms *terms, Term a, Term b) {
  return term_binary(terms, TERM_OR, a, b);
}

static inline Term term_differ(Terms *terms, Term a, Term b) {
  return term_not(terms, term_binary(terms, TERM_EQ, a, b));
}

static inline Term term_nonzero(Terms *terms, Term a) {
  return term_not(terms, term_with(terms, TERM_EQ, a, 0));
}

static inline Term term_from_truth(Terms *terms, Term truth, uint32_t width) {
  const Term one = term_constant(terms, width, 1);
  return term_ite(terms, truth, one, term_constant(terms, width, 0));
}

#endif
