// What the moves share. A move builds new subtrees as pieces and notes where each goes. Then all
// are spliced in at once.
#ifndef SEARCH_EXAMPLES_GUESS_MOVES_H
#define SEARCH_EXAMPLES_GUESS_MOVES_H

#include "search/examples/guess_draft.h"

// Each with its weight.
#define GUESS_MOVES(X)                                                                             \
  X(replace_value, 12)                                                                             \
  X(wrap_value, 18)                                                                                \
  X(add_product, 2)                                                                                \
  X(keep_rest, 2)                                                                                  \
  X(widen_condition, 4)                                                                            \
  X(unwrap_value, 2)                                                                               \
  X(change_node, 7)                                                                                \
  X(add_variable, 16)                                                                              \
  X(add_reduction, 12)                                                                             \
  X(add_statement, 18)                                                                             \
  X(replace_statement, 3)                                                                          \
  X(drop_statement, 2)                                                                             \
  X(wrap_statements, 9)                                                                            \
  X(unwrap_statement, 1)                                                                           \
  X(shift_statement, 3)                                                                            \
  X(copy_statement, 2)                                                                             \
  X(replace_heading, 4)

// False where the move does not apply.
#define X(name, weight) bool guess_##name(GuessDraft *draft);
GUESS_MOVES(X)
#undef X

// A place between statements.
typedef struct {
  uint32_t parent, at, depth;
} GuessGap;

static inline uint32_t end_of(const GuessDraft *draft, uint32_t at) {
  return at + draft->guess.at[at].size;
}

static inline GuessGap gap_before(const GuessDraft *draft, uint32_t at) {
  return (GuessGap){draft->survey->parents[at], at, draft->survey->depths[at]};
}

// The pieces since the last splice go there.
void guess_splice(GuessDraft *draft, uint32_t parent, uint32_t at, uint32_t removed);
bool guess_replace(GuessDraft *draft, uint32_t at); // a whole subtree; always true

uint32_t guess_draw_among(GuessDraft *draft, const uint8_t *places, uint32_t count);
uint32_t guess_draw_value(GuessDraft *draft);
uint32_t guess_draw_statement(GuessDraft *draft);
GuessGap guess_draw_gap(GuessDraft *draft);

// The loops and the if, each perhaps, that a new statement stands in.
typedef struct {
  uint32_t count, depth;
  uint32_t nodes[3];
  uint32_t targets[3]; // of a while that tests one, as put_loop says
} GuessWrapping;

// The body is put between these two.
GuessWrapping put_wrapping(GuessDraft *draft, uint32_t depth, bool loops, bool tests);
void end_wrapping(GuessDraft *draft, const GuessWrapping *wrapping);
void put_either(GuessDraft *draft, uint32_t target, uint32_t depth);
void put_update(GuessDraft *draft, uint32_t target, uint32_t depth, uint32_t percent);

#endif
