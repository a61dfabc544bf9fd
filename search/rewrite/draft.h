// A *draft* is a copy of a program that is being changed at random. The functions named draw_ make
// the random choices that moves are built from: a place, a register, a constant, an operand.
#ifndef SEARCH_REWRITE_DRAFT_H
#define SEARCH_REWRITE_DRAFT_H

#include "base/random.h"
#include "search/rewrite/edit.h"

enum { NOWHERE = 2 * MAX_CODE, CACHED_CONSTANTS = 256 };

// The odds of a choice within a move, in percent. They are guesses at what keeps a program right,
// so a coarse scale serves. The weights of the moves themselves are in moves.h.
enum { RARELY = 6, SELDOM = 20, SOMETIMES = 35, EVENLY = 50, OFTEN = 65, MOSTLY = 80 };

// The moves of one proposal lean toward the place and the register that the move before touched,
// since changes that only work together are mostly related.
typedef struct {
  const InsnSet *set;
  Random random;
  uint32_t last_place, last_register; // NOWHERE before the first move
  uint32_t register_count;
  Word registers[MAX_REGISTERS]; // those in use, then a spare one if the space has it
  Word spare;                    // or NOWHERE
  Word constants[CACHED_CONSTANTS];
  bool is_cached[CACHED_CONSTANTS];
  Code code;
} Draft;

// Lists the registers to draw from. Call it whenever the program that drafts copy has changed.
void draft_survey(Draft *draft, const Code *current);

static inline void draft_begin(Draft *draft, const Code *current) {
  edit_copy(&draft->code, current);
  draft->last_place = draft->last_register = NOWHERE;
}

static inline uint32_t draw_below(Draft *draft, uint32_t bound) {
  return random_below(&draft->random, bound);
}

static inline bool draw_chance(Draft *draft, uint32_t percent) {
  return draw_below(draft, 100) < percent;
}

static inline uint8_t draw_row(Draft *draft, const WeightedRows *draws) {
  return draws->items[draw_below(draft, draws->count)];
}

static inline const Op *draft_op(const Draft *draft, uint32_t at) {
  return &draft->set->ops[draft->code.at[at].op];
}

static inline const RowTraits *draft_traits(const Draft *draft, uint32_t at) {
  return &draft->set->traits[draft->code.at[at].op];
}

// The next few draws are most of a move's time, so they are written without branches.
static inline uint32_t either(bool first, uint32_t one, uint32_t other) {
  return other ^ ((one ^ other) & (0U - first));
}

// An index below `bound`, more often than not within three of `place`.
static inline uint32_t draw_near(Draft *draft, uint32_t place, uint32_t bound) {
  const uint64_t bits = random_next(&draft->random);
  const uint32_t near = place + (uint32_t)((bits & 0xffff) * 7 >> 16) - 3;
  return either((near < bound) & ((bits >> 16 & 0xff) < OFTEN * 256 / 100), near,
                (uint32_t)((bits >> 32) * bound >> 32));
}

static inline uint32_t draw_place(Draft *draft, uint32_t bound) {
  return draft->last_place = draw_near(draft, draft->last_place, bound);
}

static inline Word draw_register(Draft *draft) {
  const uint64_t bits = random_next(&draft->random);
  return either((draft->last_register != NOWHERE) & ((bits & 0xff) < SOMETIMES * 256 / 100),
                draft->last_register, draft->registers[(bits >> 32) * draft->register_count >> 32]);
}

uint32_t draw_jump(Draft *draft); // or NOWHERE

JumpMask draw_jump_mask(Draft *draft);
Word draw_temporary(Draft *draft); // mostly the spare register
Word draw_constant(Draft *draft);
Operand draw_operand(Draft *draft, uint8_t kinds);
uint16_t draw_target(Draft *draft);
// Fills whatever `row` needs and the instruction does not already have in a form that fits.
void draw_to_fit(Draft *draft, Insn *insn, uint8_t row);

#endif
