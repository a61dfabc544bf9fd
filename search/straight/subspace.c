// Each small subspace is a family of operations that programs tend to keep to. None looks at the
// goal's tests, and none is needed to rule a length out.
#include "search/straight/subspace.h"

#include "base/alloc.h"
#include "search/straight/tuning.h"

_Static_assert(PRIM_COUNT < 31, "a set of primitives is an int");
#define ONLY(name) (1U << PRIM_##name)

enum {
  EVERY = (1U << PRIM_COUNT) - 1,
  SHIFTS = ONLY(SHL) | ONLY(SHR),
  SUMS = ONLY(MOVE) | ONLY(ADD) | ONLY(SUB) | ONLY(NEG),
  PRODUCTS =
      ONLY(MUL) | ONLY(REM) | ONLY(REM_UNSIGNED) | ONLY(DIV) | ONLY(DIV_FLOOR) | ONLY(MOD_FLOOR),
  CHEAP = EVERY & ~PRODUCTS,
};

typedef struct {
  uint32_t plain, with_immediate;
  uint32_t leading; // constants from the front of the pool
  bool edges;       // also 1 and the distance from the sign to the lowest bit, if in the pool
  bool any;
  uint32_t most_free;
} SubspaceLimits;

static const SubspaceLimits limits_of[VARIANT_COUNT] = {
    [VARIANT_POOL] = {EVERY, EVERY, .leading = MAX_POOL},
    [VARIANT_ANY] = {EVERY, EVERY, .any = true},
    [VARIANT_ONE_SMALL] = {EVERY, EVERY, USUAL_POOL, .any = true, .most_free = 1},
    [VARIANT_ONE_FREE] = {EVERY, EVERY, USUAL_POOL, .any = true, .most_free = 1},
    [VARIANT_TWO_FREE] = {EVERY, EVERY, USUAL_POOL, .any = true, .most_free = 2},
    [VARIANT_BARE] = {.plain = CHEAP},
    [VARIANT_LINEAR] = {CHEAP & ~SHIFTS, CHEAP, .edges = true},
    [VARIANT_SHIFTS] = {CHEAP, CHEAP, .edges = true},
    [VARIANT_SMALL_POOL] = {EVERY, EVERY, .leading = SMALL_POOL, .edges = true},
    [VARIANT_POLYNOMIAL] = {SUMS | ONLY(MUL), SUMS | ONLY(MUL), .leading = POLYNOMIAL_POOL},
};

// Only a user who asks for every constant is made to wait for 32 bits of them.
static uint32_t sweep_bits(const Goal *goal, StraightVariant variant) {
  const uint32_t bits = goal->contract.machine->bits;
  if (variant == VARIANT_ONE_SMALL)
    return SMALL_SWEEP_BITS;
  return bits <= QUICK_SWEEP_BITS || (variant == VARIANT_ANY && goal->space.any_constants)
             ? bits
             : QUICK_SWEEP_BITS;
}

Subspace subspace_make(const Goal *goal, StraightVariant variant) {
  const bool documented = variant & VARIANT_DOCUMENTED;
  variant &= ~(uint32_t)VARIANT_DOCUMENTED;
  const SubspaceLimits *limits = &limits_of[variant];
  const Words *pool = &goal->space.constants;
  Subspace subspace = {limits->plain,     limits->with_immediate,    {0},       limits->any,
                       limits->most_free, sweep_bits(goal, variant), documented};
  for (size_t i = 0; i < pool->count; i++) {
    const Word word = pool->items[i];
    const bool is_edge = word == 1 || word == goal->contract.machine->bits - 1;
    if (i < limits->leading || (limits->edges && is_edge))
      LIST_PUSH(&subspace.constants, word);
  }
  return subspace;
}
