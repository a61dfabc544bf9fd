// The decisions that make one variant. The n-th decision of a kind reads the n-th byte of that
// kind's row, so changing one leaves the others as they were. 0 always means the plain way.
#ifndef SEARCH_COMPILE_CHOICES_H
#define SEARCH_COMPILE_CHOICES_H

#include <stdint.h>

typedef enum {
  // Guesses that usually pay. The second variant makes them all.
  CHOICE_TRUST_PROFILE, // ranges are as seen, and not rounded up to whole words
  CHOICE_DROP_BRANCHES, // that always went one way
  CHOICE_LOOK_BACK,     // an element is paired with the earlier ones, and not the later
  CHOICE_FUSE,
  CHOICE_FLATTEN, // a table is one list
  CHOICE_SCALE,   // a comparison with a quotient becomes one with a product
  CHOICE_FORWARD, // a load becomes a variable that always held the same
  CHOICE_MERGE,   // variables that were always equal
  CHOICE_BREAK,   // a loop is left once a flag is set
  CHOICE_COUNT_DOWN,
  CHOICE_ROTATE,
  CHOICE_SHORT_LOOP, // for a product or quotient: few instructions, many steps
  CHOICE_ZERO_START, // registers start at 0
  EAGER_CHOICE_COUNT,

  CHOICE_STACK = EAGER_CHOICE_COUNT, // an array becomes the stack
  CHOICE_REVERSE,                    // a loop's index runs the other way
  CHOICE_STEP,                       // what is computed from an index gets a counter of its own
  CHOICE_TABLE,                      // a search for a value becomes a table that values index
  CHOICE_SORT,                       // a sort is done by another method
  CHOICE_TOTALS,                     // the sum of a stretch comes from running totals
  CHOICE_SUM_LOOP,                   // a sum of like terms becomes a loop
  CHOICE_READ_LAZILY,
  CHOICE_UNROLL_INPUT, // only loops that read and do not write
  CHOICE_UNROLL,
  CHOICE_LOG,   // for a large array of truth values, in place of packed bits
  CHOICE_SHARE, // a function is called and not inlined
  CHOICE_MEMORY_STACK,
  // The next variants each add one of the above to the second.
  SEEDED_CHOICE_COUNT,

  CHOICE_ROLL_UP = SEEDED_CHOICE_COUNT, // reads into neighbouring cells become a loop

  CHOICE_KEEP_TAIL_CALL,
  CHOICE_DEEP_STACK,

  CHOICE_INPUT_SIGN,
  CHOICE_SWAP_ARMS,
  CHOICE_SELECT, // arithmetic in place of a branch
  CHOICE_BIT_COUNT,
  CHOICE_TRUTH_VALUE,
  CHOICE_FIRST_ARRAY,
  CHOICE_WIDE_PRODUCT,
  CHOICE_SHARE_CONSTANT,
  CHOICE_SPREAD_REGISTERS,
  CHOICE_KIND_COUNT
} CompilerChoice;

enum { CHOICES_PER_KIND = 16 };

typedef struct {
  uint8_t at[CHOICE_KIND_COUNT][CHOICES_PER_KIND];
  uint32_t made[CHOICE_KIND_COUNT];
} Choices;

#endif
