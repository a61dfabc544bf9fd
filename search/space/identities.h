// The algebraic identities that the enumerators' soundness rests on.
//
// They bring what one instruction computes to a normal form: `x * 2`, `x << 1` and `x + x` all get
// the same one. An enumerator then tries only one instruction of each form. Every identity holds
// for every word, which the tests check by running both sides. A primitive that is not named here
// is simply left as it is.
#ifndef SEARCH_SPACE_IDENTITIES_H
#define SEARCH_SPACE_IDENTITIES_H

#include "vm/core/machine.h"

// A variable's number, or NORMAL_CONSTANT plus a word.
typedef uint64_t NormalTerm;
#define NORMAL_CONSTANT (UINT64_C(1) << 32)

// A constant, or a plain copy of a register, is PRIM_MOVE of `a`.
typedef struct {
  uint64_t operation;
  NormalTerm a, b;
} NormalForm;

// Equal signatures mean equal effects on every state. The parts that do not matter are zero.
typedef struct {
  NormalForm value, zero, negative, carry, fault;
} Signature;

// `b` is the constant 0 for a row without one. False if the instruction always faults.
bool signature_of(const Op *op, NormalTerm a, NormalTerm b, uint32_t bits, bool value_matters,
                  uint32_t flags, Signature *signature);

static inline bool normal_is_constant(NormalForm form) {
  return form.operation == PRIM_MOVE && form.a >= NORMAL_CONSTANT;
}

#endif
