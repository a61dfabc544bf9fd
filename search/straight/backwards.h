// What an operation's result says about an operand, lane by lane. Only for kernels.
#ifndef SEARCH_STRAIGHT_BACKWARDS_H
#define SEARCH_STRAIGHT_BACKWARDS_H

#include "vm/lanes/vector.h"

static inline bool prim_inverts(Prim prim) {
  return prim == PRIM_ADD || prim == PRIM_SUB || prim == PRIM_XOR || prim == PRIM_MOVE ||
         prim == PRIM_NOT || prim == PRIM_NEG || prim == PRIM_INC || prim == PRIM_DEC;
}

VEC_INLINE Vec is_zero(Vec a) {
  return vec_equal(a, vec_splat(0));
}

VEC_INLINE Vec magnitude(Vec a) {
  return vec_prim(PRIM_ABS, a, a);
}

// Of an operation that does not always invert, the lanes in which it does.
VEC_INLINE Vec undoes(Prim prim, bool unknown_first, Vec known, Vec out) {
  const Vec lowest = vec_splat(UINT32_C(1) << (LANE_BITS - 1));
  if (prim == PRIM_MUL)
    return -(known & 1);
  if (unknown_first && (prim == PRIM_SHL || prim == PRIM_SHR))
    return vec_less(known, vec_splat(1));
  // The next dividend with this remainder would not be a word.
  if (unknown_first && prim == PRIM_REM)
    return vec_below(lowest - magnitude(out), magnitude(known));
  return vec_splat(0);
}

// Each of Newton's steps doubles the number of right bits.
VEC_INLINE Vec odd_inverse(Vec odd) {
  Vec inverse = (odd * 3) ^ 2;
  for (uint32_t bits = 5; bits < LANE_BITS; bits *= 2)
    inverse *= 2 - odd * inverse;
  return inverse;
}

// The unknown operand of an operation, where it inverts.
VEC_INLINE Vec undo(Prim prim, bool unknown_first, Vec known, Vec out) {
  switch (prim) {
  case PRIM_NOT: return ~out;
  case PRIM_NEG: return -out;
  case PRIM_INC: return out - 1;
  case PRIM_DEC: return out + 1;
  case PRIM_ADD: return out - known;
  case PRIM_SUB: return unknown_first ? out + known : known - out;
  case PRIM_XOR: return out ^ known;
  case PRIM_MUL: return out * odd_inverse(known);
  default: return out;
  }
}

// RULE_FEASIBLE_LAST. The three functions below give the lanes in which `prim` can give `out` for
// some value of the operand that is not known. They may err only towards yes.

// Of `unknown prim unknown`.
VEC_INLINE Vec feasible_alone(Prim prim, Vec out) {
  switch (prim) {
  case PRIM_ADD: return is_zero(out & 1);
  case PRIM_MUL: return is_zero(out & 2); // a square is 0 or 1 modulo 4
  case PRIM_SHL: return is_zero(out & 1) | vec_negative(out);
  case PRIM_SHR: return is_zero(out) | vec_negative(out);
  default: return ~vec_splat(0);
  }
}

// Of `unknown prim known`.
VEC_INLINE Vec feasible_before(Prim prim, Vec known, Vec out) {
  const Vec all = ~vec_splat(0);
  switch (prim) {
  case PRIM_AND: return is_zero(out & ~known);
  case PRIM_OR: return is_zero(known & ~out);
  case PRIM_MUL: return is_zero(out & (known - 1) & ~known); // the factor's low zeros stay
  case PRIM_SHL: return is_zero(out & ~vec_prim(PRIM_SHL, all, known));
  case PRIM_SHR: return is_zero(out & ~vec_prim(PRIM_SHR, all, known));
  case PRIM_REM:
  case PRIM_MOD_FLOOR: return vec_below(magnitude(out), magnitude(known));
  case PRIM_REM_UNSIGNED: return vec_below(out, known);
  case PRIM_DIV:
  case PRIM_DIV_FLOOR: return ~is_zero(known);
  default: return prim_compares(prim) ? is_zero(out >> 1) : all;
  }
}

// Of `known prim unknown`.
VEC_INLINE Vec feasible_after(Prim prim, Vec known, Vec out, Vec mask) {
  const Vec same = vec_equal(known, out);
  switch (prim) {
  // Both sides are `known` times its lowest bit times the power of two that it was shifted by.
  case PRIM_SHL:
    return is_zero((known * (out & -out) ^ out * (known & -known)) & mask) &
           is_zero(out & (known - 1) & ~known);
  case PRIM_SHR: return same | ~vec_below(known >> 1, out);
  // A remainder is the dividend, or less than half of it.
  case PRIM_REM:
    return same | (~vec_below(magnitude(known) >> 1, magnitude(out)) &
                   (is_zero(out) | ~vec_negative(known ^ out)));
  case PRIM_REM_UNSIGNED: return same | ~vec_below(known >> 1, out);
  case PRIM_MOD_FLOOR: return ~vec_splat(0);
  case PRIM_DIV:
  case PRIM_DIV_FLOOR: return ~vec_below(magnitude(known), magnitude(out));
  default:
    return prim_commutes(prim) || prim_compares(prim) ? feasible_before(prim, known, out)
                                                      : ~vec_splat(0);
  }
}

#endif
