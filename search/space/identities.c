#include "search/space/identities.h"

static bool is_constant(NormalTerm term) {
  return term >= NORMAL_CONSTANT;
}

static bool is_value(NormalTerm term, Word word) {
  return term == NORMAL_CONSTANT + word;
}

static NormalForm copy_of(NormalTerm term) {
  return (NormalForm){PRIM_MOVE, term, 0};
}

static NormalForm constant(Word word) {
  return copy_of(NORMAL_CONSTANT + word);
}

static NormalForm with_constant(Prim prim, NormalTerm x, Word c, uint32_t bits);

static NormalForm shift_form(Prim prim, NormalTerm x, Word c, uint32_t bits) {
  const int64_t count = word_signed(c, bits);
  if (count <= 0 || count >= bits)
    return count <= 0 ? copy_of(x) : constant(0);
  return prim == PRIM_SHL ? with_constant(PRIM_MUL, x, UINT32_C(1) << count, bits)
                          : (NormalForm){prim, x, NORMAL_CONSTANT + c};
}

// A register with a constant as its second operand.
static NormalForm with_constant(Prim prim, NormalTerm x, Word c, uint32_t bits) {
  const Word ones = word_mask(bits);
  const NormalForm plain = {prim, x, NORMAL_CONSTANT + c};
  switch (prim) {
  case PRIM_SUB: return with_constant(PRIM_ADD, x, -c & ones, bits);
  case PRIM_ADD: return c == 0 ? copy_of(x) : plain;
  case PRIM_XOR: return (c << 1 & ones) == 0 ? with_constant(PRIM_ADD, x, c, bits) : plain;
  case PRIM_MUL: return c == 0 ? constant(0) : c == 1 ? copy_of(x) : plain;
  case PRIM_AND: return c == 0 ? constant(0) : c == ones ? copy_of(x) : plain;
  case PRIM_OR: return c == 0 ? copy_of(x) : c == ones ? constant(ones) : plain;
  case PRIM_SHL:
  case PRIM_SHR: return shift_form(prim, x, c, bits);
  case PRIM_REM:
    if (c == 1 || c == ones)
      return constant(0);
    return word_signed(c, bits) < 0 ? (NormalForm){prim, x, NORMAL_CONSTANT + (-c & ones)} : plain;
  case PRIM_REM_UNSIGNED: return c == 1 ? constant(0) : plain;
  case PRIM_MOD_FLOOR: return c == 1 || c == ones ? constant(0) : plain;
  case PRIM_DIV:
  case PRIM_DIV_FLOOR: return c == 1 ? copy_of(x) : plain;
  default: return plain;
  }
}

// A register with itself.
static NormalForm with_itself(Prim prim, NormalTerm x, uint32_t bits) {
  switch (prim) {
  case PRIM_ADD: return with_constant(PRIM_MUL, x, 2, bits);
  case PRIM_AND:
  case PRIM_OR: return copy_of(x);
  case PRIM_SUB:
  case PRIM_XOR:
  case PRIM_NE:
  case PRIM_LT:
  case PRIM_GT_UNSIGNED: return constant(0);
  case PRIM_EQ:
  case PRIM_LE: return constant(1);
  default:
    return prim_divides(prim) ? constant(prim_apply(prim, 1, 1, bits)) : (NormalForm){prim, x, x};
  }
}

static NormalForm value_form(Prim prim, NormalTerm a, NormalTerm b, uint32_t bits) {
  const Word ones = word_mask(bits);
  if (is_constant(a) && is_constant(b))
    return constant(prim_apply(prim, (Word)a, (Word)b, bits));
  switch (prim) {
  case PRIM_MOVE: return copy_of(a);
  case PRIM_NOT: return with_constant(PRIM_XOR, a, ones, bits);
  case PRIM_NEG: return with_constant(PRIM_MUL, a, ones, bits);
  case PRIM_INC: return with_constant(PRIM_ADD, a, 1, bits);
  case PRIM_DEC: return with_constant(PRIM_ADD, a, ones, bits);
  case PRIM_ABS: return (NormalForm){prim, a, 0};
  case PRIM_GT: return value_form(PRIM_LT, b, a, bits);
  case PRIM_GE: return value_form(PRIM_LE, b, a, bits);
  default: break;
  }
  if (prim_commutes(prim) && a > b)
    return value_form(prim, b, a, bits);
  if (is_constant(b))
    return with_constant(prim, a, (Word)b, bits);
  if (is_value(a, 0) && prim == PRIM_SUB)
    return with_constant(PRIM_MUL, b, ones, bits);
  // Subtracting from all ones borrows nothing, and the top bit has nothing to borrow from.
  if ((is_value(a, ones) || is_value(a, ones >> 1)) && prim == PRIM_SUB)
    return with_constant(PRIM_XOR, b, (Word)a, bits);
  if (is_value(a, 0) && (prim == PRIM_SHL || prim == PRIM_SHR || prim_divides(prim)))
    return constant(0);
  return a == b ? with_itself(prim, a, bits) : (NormalForm){prim, a, b};
}

// Any form that is zero exactly when `value` is.
static NormalForm zero_form(NormalForm value, uint32_t bits) {
  const Word c = (Word)value.b;
  if (normal_is_constant(value))
    return constant(!is_value(value.a, 0));
  if (value.operation == PRIM_SUB)
    return zero_form(value_form(PRIM_XOR, value.a, value.b, bits), bits);
  if (!is_constant(value.b))
    return value;
  switch (value.operation) {
  case PRIM_XOR: return with_constant(PRIM_SUB, value.a, c, bits);
  case PRIM_OR: return constant(1);
  case PRIM_MUL: return with_constant(PRIM_AND, value.a, word_mask(bits) >> __builtin_ctz(c), bits);
  case PRIM_SHR: return with_constant(PRIM_AND, value.a, word_mask(bits) >> c << c, bits);
  default: return value;
  }
}

// Any form with the sign of `value`.
static NormalForm negative_form(NormalForm value, uint32_t bits) {
  const Word ones = word_mask(bits);
  if (normal_is_constant(value))
    return constant(word_signed((Word)value.a, bits) < 0 ? ones : 0);
  if (!is_constant(value.b))
    return value;
  const Word c = (Word)value.b;
  const Word sign = word_signed(c, bits) < 0 ? ones : 0;
  switch (value.operation) {
  case PRIM_AND:
  case PRIM_OR:
  case PRIM_XOR: return with_constant((Prim)value.operation, value.a, sign, bits);
  case PRIM_ADD: return (c << 1 & ones) == 0 ? with_constant(PRIM_XOR, value.a, ones, bits) : value;
  case PRIM_SHR: return constant(0);
  default: return value;
  }
}

// Operations from PRIM_COUNT on are carries.
static NormalForm carry_form(Carry carry, NormalTerm a, NormalTerm b, uint32_t bits) {
  const bool multiplies = carry == CARRY_MUL_UNSIGNED || carry == CARRY_MUL_SIGNED;
  const bool shifts = carry == CARRY_SHL || carry == CARRY_SHR;
  const Word c = (Word)b;
  if (carry == CARRY_CLEAR || (is_constant(a) && is_constant(b)))
    return constant(carry_apply(carry, (Word)a, c, bits));
  if ((multiplies || carry == CARRY_ADD) && a > b)
    return carry_form(carry, b, a, bits);
  if (carry == CARRY_GREATER_UNSIGNED)
    return carry_form(CARRY_BORROW, b, a, bits);
  if ((a == b && (carry == CARRY_BORROW || carry == CARRY_GREATER)) || (shifts && is_value(a, 0)))
    return constant(0);
  if (is_constant(b) && carry != CARRY_GREATER) {
    if (c == 0 || (multiplies && c == 1) || (shifts && c > bits))
      return constant(0);
    if (carry == CARRY_ADD)
      return carry_form(CARRY_BORROW, NORMAL_CONSTANT + (~c & word_mask(bits)), a, bits);
    if (carry == CARRY_SHL)
      return carry_form(CARRY_SHR, a, NORMAL_CONSTANT + bits + 1 - c, bits);
  }
  return (NormalForm){(uint64_t)PRIM_COUNT + carry, a, b};
}

bool signature_of(const Op *op, NormalTerm a, NormalTerm b, uint32_t bits, bool value_matters,
                  uint32_t flags, Signature *signature) {
  *signature = (Signature){0};
  if (prim_divides(op->prim) && is_value(b, 0))
    return false;
  if (is_constant(a) && is_constant(b) && prim_faults(op->prim, (Word)a, (Word)b, bits))
    return false;
  const NormalForm value = value_form(op->prim, a, b, bits);
  if (value_matters)
    signature->value = value;
  if (flags & FLAG_Z)
    signature->zero = zero_form(value, bits);
  if (flags & FLAG_N)
    signature->negative = negative_form(value, bits);
  if (flags & FLAG_C)
    signature->carry = carry_form(op->carry, a, b, bits);
  const Word lowest = UINT32_C(1) << (bits - 1);
  if (prim_can_fault(op->prim) &&
      (!is_constant(b) || (!is_constant(a) && prim_faults(op->prim, lowest, (Word)b, bits))))
    signature->fault = (NormalForm){op->prim, a, b};
  return true;
}
