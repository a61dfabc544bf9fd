// The parts of the space that the engine's stages range over. A stage's variant names one.
#ifndef SEARCH_STRAIGHT_SUBSPACE_H
#define SEARCH_STRAIGHT_SUBSPACE_H

#include "search/space/split.h"

typedef enum {
  VARIANT_POOL,
  VARIANT_ANY,
  // The pool, with any word in the place of one or two immediates.
  VARIANT_ONE_SMALL, // but only a small word, unless it is solved for
  VARIANT_ONE_FREE,
  VARIANT_TWO_FREE,
  // Small parts of the pool's space, in which longer programs are within reach.
  VARIANT_BARE,
  VARIANT_LINEAR,
  VARIANT_SHIFTS,
  VARIANT_SMALL_POOL,
  VARIANT_POLYNOMIAL,
  VARIANT_COUNT,
  // Added to a variant, this keeps to the forms of the machine's document.
  VARIANT_DOCUMENTED = 1 << 8,
} StraightVariant;

typedef struct {
  // A bit for each primitive that may be used with no immediate, and with one.
  uint32_t plain, with_immediate;
  Words constants;     // owned
  bool any;            // also forms with FROM_ANY
  uint32_t most_free;  // such operands in a graph, which must then have one; 0 is no limit
  uint32_t sweep_bits; // a swept immediate is a signed number of this width
  bool documented;
} Subspace;

Subspace subspace_make(const Goal *goal, StraightVariant variant);

#endif
