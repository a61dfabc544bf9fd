// The primitive operations that every machine's table is written in, and their meaning on one word.
// vm/lanes/vector.h says the same for lanes and verify/ for Z3; property tests hold the three
// together.
#ifndef VM_CORE_PRIM_H
#define VM_CORE_PRIM_H

#include <stdbool.h>
#include <stdint.h>

typedef uint32_t Word; // unsigned, and always cut to the machine's width

// Signed primitives need a width of 16 or 32 bits.
#define UNARY_PRIMS(X) X(MOVE) X(NOT) X(NEG) X(INC) X(DEC) X(ABS)
// clang-format off
#define BINARY_PRIMS(X) X(ADD) X(SUB) X(MUL) X(AND) X(OR) X(XOR) X(SHL) X(SHR) X(REM) X(REM_UNSIGNED) \
  X(DIV) X(DIV_FLOOR) X(MOD_FLOOR) X(EQ) X(NE) X(LT) X(LE) X(GT) X(GE) X(GT_UNSIGNED)
// clang-format on
#define PRIMS(X) UNARY_PRIMS(X) BINARY_PRIMS(X)

typedef enum {
#define X(name) PRIM_##name,
  PRIMS(X)
#undef X
      PRIM_COUNT
} Prim;

typedef enum {
  CARRY_CLEAR,
  CARRY_ADD,
  CARRY_BORROW,
  CARRY_MUL_UNSIGNED,
  CARRY_MUL_SIGNED,
  CARRY_SHL, // the last bit shifted out
  CARRY_SHR,
  CARRY_GREATER,
  CARRY_GREATER_UNSIGNED,
  CARRY_COUNT
} Carry;

static inline Word word_mask(uint32_t bits) {
  return UINT32_MAX >> (32 - bits);
}

static inline Word word_cut(int64_t value, uint32_t bits) {
  return (Word)value & word_mask(bits);
}

static inline int64_t word_signed(Word word, uint32_t bits) {
  const int64_t sign = INT64_C(1) << (bits - 1);
  return ((int64_t)word ^ sign) - sign;
}

typedef enum {
  FAMILY_ARITHMETIC, // sums and products, and MOVE
  FAMILY_BITWISE,    // each bit of the result comes from the same bit of the operands
  FAMILY_SHIFT,
  FAMILY_DIVISION,
  FAMILY_EQUALITY, // gives 0 or 1, like the next
  FAMILY_ORDER,
  FAMILY_OTHER,
} PrimFamily;

// PRIM_COUNT stands for "none".
typedef struct {
  PrimFamily family;
  bool unary, can_fault;
  Prim mirrored; // gives the same result with the operands exchanged
  Prim opposite; // gives 0 exactly where this comparison gives 1
} PrimFacts;

// Ask this, never the order of the enum. The compiler demands a row for a new primitive.
static inline PrimFacts prim_facts(Prim prim) {
  const Prim none = PRIM_COUNT;
  switch (prim) {
  case PRIM_MOVE:
  case PRIM_NEG:
  case PRIM_INC:
  case PRIM_DEC: return (PrimFacts){FAMILY_ARITHMETIC, true, false, none, none};
  case PRIM_NOT: return (PrimFacts){FAMILY_BITWISE, true, false, none, none};
  case PRIM_ABS: return (PrimFacts){FAMILY_OTHER, true, true, none, none};
  case PRIM_ADD:
  case PRIM_MUL: return (PrimFacts){FAMILY_ARITHMETIC, false, false, prim, none};
  case PRIM_SUB: return (PrimFacts){FAMILY_ARITHMETIC, false, false, none, none};
  case PRIM_AND:
  case PRIM_OR:
  case PRIM_XOR: return (PrimFacts){FAMILY_BITWISE, false, false, prim, none};
  case PRIM_SHL:
  case PRIM_SHR: return (PrimFacts){FAMILY_SHIFT, false, false, none, none};
  case PRIM_REM:
  case PRIM_REM_UNSIGNED:
  case PRIM_DIV:
  case PRIM_DIV_FLOOR:
  case PRIM_MOD_FLOOR: return (PrimFacts){FAMILY_DIVISION, false, true, none, none};
  case PRIM_EQ: return (PrimFacts){FAMILY_EQUALITY, false, false, prim, PRIM_NE};
  case PRIM_NE: return (PrimFacts){FAMILY_EQUALITY, false, false, prim, PRIM_EQ};
  case PRIM_LT: return (PrimFacts){FAMILY_ORDER, false, false, PRIM_GT, PRIM_GE};
  case PRIM_LE: return (PrimFacts){FAMILY_ORDER, false, false, PRIM_GE, PRIM_GT};
  case PRIM_GT: return (PrimFacts){FAMILY_ORDER, false, false, PRIM_LT, PRIM_LE};
  case PRIM_GE: return (PrimFacts){FAMILY_ORDER, false, false, PRIM_LE, PRIM_LT};
  case PRIM_GT_UNSIGNED: return (PrimFacts){FAMILY_ORDER, false, false, none, none};
  case PRIM_COUNT: break;
  }
  return (PrimFacts){FAMILY_OTHER, false, false, none, none};
}

static inline bool prim_is_unary(Prim prim) {
  return prim_facts(prim).unary;
}

static inline bool prim_commutes(Prim prim) {
  return prim_facts(prim).mirrored == prim;
}

static inline bool prim_divides(Prim prim) {
  return prim_facts(prim).family == FAMILY_DIVISION;
}

static inline bool prim_compares(Prim prim) {
  return prim_facts(prim).family == FAMILY_EQUALITY || prim_facts(prim).family == FAMILY_ORDER;
}

static inline bool prim_can_fault(Prim prim) {
  return prim_facts(prim).can_fault;
}

// A zero divisor; also the lowest word under ABS, or divided by -1 under DIV.
static inline bool prim_faults(Prim prim, Word a, Word b, uint32_t bits) {
  const bool lowest = a == UINT32_C(1) << (bits - 1);
  return (prim_divides(prim) && b == 0) || (prim == PRIM_ABS && lowest) ||
         (prim == PRIM_DIV && lowest && b == word_mask(bits));
}

// Only for operands that do not fault. A shift count is signed: 0 or less shifts nothing.
static inline Word prim_apply(Prim prim, Word a, Word b, uint32_t bits) {
  const int64_t x = word_signed(a, bits);
  const int64_t y = word_signed(b, bits);
  switch (prim) {
  case PRIM_MOVE: return a;
  case PRIM_NOT: return word_cut(~a, bits);
  case PRIM_NEG: return word_cut(-x, bits);
  case PRIM_INC: return word_cut(x + 1, bits);
  case PRIM_DEC: return word_cut(x - 1, bits);
  case PRIM_ABS: return word_cut(x < 0 ? -x : x, bits);
  case PRIM_ADD: return word_cut(x + y, bits);
  case PRIM_SUB: return word_cut(x - y, bits);
  case PRIM_MUL: return word_cut(x * y, bits);
  case PRIM_AND: return a & b;
  case PRIM_OR: return a | b;
  case PRIM_XOR: return a ^ b;
  case PRIM_SHL: return y <= 0 ? a : y >= bits ? 0 : word_cut(a << y, bits);
  case PRIM_SHR: return y <= 0 ? a : y >= bits ? 0 : a >> y;
  case PRIM_REM: return word_cut(x % y, bits);
  case PRIM_REM_UNSIGNED: return a % b;
  case PRIM_DIV: return word_cut(x / y, bits);
  case PRIM_DIV_FLOOR: return word_cut(x / y - (x % y != 0 && (x < 0) != (y < 0)), bits);
  case PRIM_MOD_FLOOR: return word_cut((x % y + y) % y, bits);
  case PRIM_EQ: return a == b;
  case PRIM_NE: return a != b;
  case PRIM_LT: return x < y;
  case PRIM_LE: return x <= y;
  case PRIM_GT: return x > y;
  case PRIM_GE: return x >= y;
  case PRIM_GT_UNSIGNED: return a > b;
  case PRIM_COUNT: break;
  }
  return 0;
}

static inline bool carry_apply(Carry carry, Word a, Word b, uint32_t bits) {
  const int64_t x = word_signed(a, bits);
  const int64_t y = word_signed(b, bits);
  switch (carry) {
  case CARRY_ADD: return (uint64_t)a + b > word_mask(bits);
  case CARRY_BORROW: return a < b;
  case CARRY_MUL_UNSIGNED: return (uint64_t)a * b > word_mask(bits);
  case CARRY_MUL_SIGNED: return x * y != word_signed(word_cut(x * y, bits), bits);
  case CARRY_SHL: return y > 0 && y <= bits && (a >> (bits - y) & 1);
  case CARRY_SHR: return y > 0 && y <= bits && (a >> (y - 1) & 1);
  case CARRY_GREATER: return x > y;
  case CARRY_GREATER_UNSIGNED: return a > b;
  case CARRY_CLEAR:
  case CARRY_COUNT: break;
  }
  return false;
}

#endif
