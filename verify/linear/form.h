// A sum of whole multiples of unknowns, and a constant. The arithmetic is that of the integers.
#ifndef VERIFY_LINEAR_FORM_H
#define VERIFY_LINEAR_FORM_H

#include "verify/terms/term.h"

enum { MOST_ADDENDS = 20 };

// Addends are sorted by their unknowns, and no factor is 0.
typedef struct {
  int64_t constant;
  uint32_t count;
  uint16_t atoms[MOST_ADDENDS];
  int64_t factors[MOST_ADDENDS];
} LinearForm;

static inline LinearForm form_constant(int64_t value) {
  LinearForm form;
  form.constant = value;
  form.count = 0;
  return form;
}

static inline LinearForm form_atom(uint32_t atom) {
  LinearForm form = form_constant(0);
  form.count = 1;
  form.atoms[0] = (uint16_t)atom;
  form.factors[0] = 1;
  return form;
}

// Adds `times` x `other`. Fails, and changes nothing, if the sum would be too long or its numbers
// so large that a bound of it could overflow an Exact.
__attribute__((warn_unused_result)) bool form_add(LinearForm *sum, const LinearForm *other,
                                                  Exact times);
__attribute__((warn_unused_result)) bool form_shift(LinearForm *form, Exact by);
LinearForm form_negated(const LinearForm *form);
int64_t form_factor(const LinearForm *form, uint32_t atom);
// Whether they differ at most in their constants.
bool form_parallel(const LinearForm *a, const LinearForm *b);
// The greatest common divisor of the factors; 0 if there are none.
int64_t form_divisor(const LinearForm *form);
// Divides a form that is compared with 0 by its factors' divisor, and makes the first factor
// positive. False if it cannot be 0.
bool form_normalize_equation(LinearForm *form);
// Replaces each number by the one nearest to 0 that leaves the same remainder.
void form_reduce(LinearForm *form, Exact modulus);

static inline bool form_same(const LinearForm *a, const LinearForm *b) {
  return a->constant == b->constant && form_parallel(a, b);
}

// For a divisor above 0.
static inline Exact floor_divide(Exact value, Exact divisor) {
  if (value >= 0 && value < divisor)
    return 0;
  return divisor == 1 ? value : (value < 0 ? value - divisor + 1 : value) / divisor;
}

#endif
