// Each small menu is a family of operations that programs tend to keep to. None looks at the goal's
// tests, and none is needed to rule a length out.
#include "search/straight/menus.h"

#include "base/alloc.h"

#define ONLY(name) (1U << PRIM_##name)

enum {
  EVERY = (1U << PRIM_COUNT) - 1,
  SHIFTS = ONLY(SHL) | ONLY(SHR),
  SUMS = ONLY(MOVE) | ONLY(ADD) | ONLY(SUB) | ONLY(NEG),
  PRODUCTS =
      ONLY(MUL) | ONLY(REM) | ONLY(REM_UNSIGNED) | ONLY(DIV) | ONLY(DIV_FLOOR) | ONLY(MOD_FLOOR),
  CHEAP = EVERY & ~PRODUCTS,
  USUAL_POOL = 32,
  SMALL_BITS = 10,
  QUICK_BITS = 16,
};

typedef struct {
  uint32_t plain, with_immediate;
  uint32_t leading; // constants from the front of the pool
  bool edges;       // also 1 and the distance from the sign to the lowest bit, if in the pool
  bool any;
  uint32_t most_free;
} Recipe;

static const Recipe recipes[VARIANT_COUNT] = {
    [VARIANT_POOL] = {EVERY, EVERY, .leading = MAX_POOL},
    [VARIANT_ANY] = {EVERY, EVERY, .any = true},
    [VARIANT_ONE_SMALL] = {EVERY, EVERY, USUAL_POOL, .any = true, .most_free = 1},
    [VARIANT_ONE_FREE] = {EVERY, EVERY, USUAL_POOL, .any = true, .most_free = 1},
    [VARIANT_TWO_FREE] = {EVERY, EVERY, USUAL_POOL, .any = true, .most_free = 2},
    [VARIANT_BARE] = {.plain = CHEAP},
    [VARIANT_LINEAR] = {CHEAP & ~SHIFTS, CHEAP, .edges = true},
    [VARIANT_SHIFTS] = {CHEAP, CHEAP, .edges = true},
    [VARIANT_SMALL_POOL] = {EVERY, EVERY, .leading = 3, .edges = true},
    [VARIANT_BITWISE] = {.plain = ONLY(MOVE) | ONLY(AND) | ONLY(XOR) | SHIFTS},
    [VARIANT_FIELDS] = {ONLY(MOVE) | ONLY(XOR), ONLY(AND) | SHIFTS, .leading = USUAL_POOL},
    [VARIANT_POLYNOMIAL] = {SUMS | ONLY(MUL), SUMS | ONLY(MUL), .leading = 4},
};

// Only a user who asks for every constant is made to wait for 32 bits of them.
static uint32_t sweep_bits(const Goal *goal, Variant variant) {
  const uint32_t bits = goal->contract.machine->bits;
  if (variant == VARIANT_ONE_SMALL)
    return SMALL_BITS;
  return bits <= QUICK_BITS || (variant == VARIANT_ANY && goal->space.any_constants) ? bits
                                                                                     : QUICK_BITS;
}

Menu menu_make(const Goal *goal, Variant variant) {
  const bool documented = variant & VARIANT_DOCUMENTED;
  variant &= ~(uint32_t)VARIANT_DOCUMENTED;
  const Recipe *recipe = &recipes[variant];
  const Words *pool = &goal->space.constants;
  Menu menu = {recipe->plain,     recipe->with_immediate,    {0},       recipe->any,
               recipe->most_free, sweep_bits(goal, variant), documented};
  for (size_t i = 0; i < pool->count; i++) {
    const Word word = pool->items[i];
    const bool is_edge = word == 1 || word == goal->contract.machine->bits - 1;
    if (i < recipe->leading || (recipe->edges && is_edge))
      LIST_PUSH(&menu.constants, word);
  }
  return menu;
}
