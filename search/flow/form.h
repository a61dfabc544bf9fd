// A normal form for what one instruction computes, so that each effect is tried only once.
#ifndef SEARCH_FLOW_FORM_H
#define SEARCH_FLOW_FORM_H

#include "vm/core/machine.h"

// A register's number, or TERM_CONSTANT plus a word.
typedef uint64_t Term;
#define TERM_CONSTANT (UINT64_C(1) << 32)

// A constant, or a plain copy of a register, is PRIM_MOVE of `a`.
typedef struct {
  uint64_t operation;
  Term a, b;
} Form;

// Equal signatures mean equal effects on every state. The parts that do not matter are zero.
typedef struct {
  Form value, zero, negative, carry, fault;
} Signature;

// `b` is the constant 0 for a row without one. False if the instruction always faults.
bool signature_of(const Op *op, Term a, Term b, uint32_t bits, bool value_matters, uint32_t flags,
                  Signature *signature);

static inline bool form_is_constant(Form form) {
  return form.operation == PRIM_MOVE && form.a >= TERM_CONSTANT;
}

#endif
