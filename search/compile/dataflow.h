// Control flow, liveness and loops of the intermediate form.
#ifndef SEARCH_COMPILE_DATAFLOW_H
#define SEARCH_COMPILE_DATAFLOW_H

#include "search/compile/ir.h"

// `count` sets of numbers, each `words` long.
typedef struct {
  uint64_t *bits;
  size_t words;
} BitSets;

BitSets bit_sets_new(size_t count, size_t members);

static inline uint64_t *bit_set(const BitSets *sets, size_t index) {
  return sets->bits + index * sets->words;
}

static inline bool set_has(const uint64_t *set, size_t member) {
  return set[member / 64] >> member % 64 & 1;
}

static inline void set_add(uint64_t *set, size_t member) {
  set[member / 64] |= UINT64_C(1) << member % 64;
}

static inline void set_remove(uint64_t *set, size_t member) {
  set[member / 64] &= ~(UINT64_C(1) << member % 64);
}

// The least member from `from` on, or SIZE_MAX.
static inline size_t set_next(const uint64_t *set, size_t words, size_t from) {
  for (; from / 64 < words; from = (from | 63) + 1)
    if (set[from / 64] >> from % 64)
      return from + (size_t)__builtin_ctzll(set[from / 64] >> from % 64);
  return SIZE_MAX;
}

// NOLINTBEGIN(bugprone-macro-parentheses): `member` is a name to declare
#define EACH_MEMBER(member, set, words)                                                            \
  for (size_t member = set_next(set, words, 0); member != SIZE_MAX;                                \
       member = set_next(set, words, member + 1))
// NOLINTEND(bugprone-macro-parentheses)

// The index of each label's instruction. The caller frees it.
uint32_t *ir_label_places(const Ir *ir);
// Steps through the labels that instruction `at` may jump to, and gives their indices. `cursor`
// starts as 0. False past the last.
bool ir_next_target(const Ir *ir, const uint32_t *places, size_t at, size_t *cursor,
                    size_t *target);

// The variables live before each instruction, and at the end. What only dead instructions read is
// dead too, if `strong`.
BitSets ir_liveness(const Ir *ir, bool strong);

// Renames variables so that values which never meet have different ones, and numbers them densely.
void ir_split_variables(Ir *ir);

// A loop runs from its label at `head` to the last jump back to it, at `end`.
typedef struct {
  size_t head, end;
} IrLoop;

// The loop whose label is instruction `head`, if there is one.
bool ir_loop_at(const Ir *ir, size_t head, IrLoop *loop);
// Whether instruction `at` is a jump or branch out of the loop.
bool ir_leaves_loop(const Ir *ir, IrLoop loop, size_t at);
// How many instructions from `first` up to `end` write the variable. `last` may be NULL.
uint32_t ir_count_writes(const Ir *ir, size_t first, size_t end, uint32_t variable, size_t *last);

#endif
