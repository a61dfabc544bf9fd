// The fillings of one choice, laid out so that a vector evaluates many at once.
//
// A choice's operands are numbered. First come its registers, by *rank*: the likelier one is to be
// unknown, the lower its rank. Then a register that is still zero, the operand that a row lacks,
// and the constants. A *strip* is one operation on one operand, the *pivot*, and any of a page of
// 32 others. The pivot is the lower of the two, so that the fillings that use the newest value fill
// few strips.
#ifndef SEARCH_SKETCH_FILLINGS_H
#define SEARCH_SKETCH_FILLINGS_H

#include "search/sketch/sketch.h"
#include "vm/lanes/simd.h"

enum { STRIP_LANES = 32, MAX_RANKS = MAX_REGISTERS + 2 };

typedef struct {
  uint32_t lanes;
  uint16_t page, pivot;
  uint8_t row, prim, carry;
  bool pivot_is_b;
  uint8_t surprise; // in the likely tier, where a set has the likeliest strips first; else 0
} FillingStrip;

typedef struct {
  const FillingStrip *strips;
  uint32_t count;
  uint32_t some, every; // the ranks that some filling uses, and that all do
} FillingSet;

typedef enum { FIELD_IS_OPEN, FIELD_IS_RANK, FIELD_IS_CONSTANT } FieldState;
typedef enum { CHOOSES_OPERATION, CHOOSES_SOURCE_ADDRESS, CHOOSES_DST_ADDRESS } FillingKind;

// All that a choice's fillings depend on. It has no padding, so that keys compare as bytes.
typedef struct {
  uint64_t rows;
  Word fixed[2];    // for a and b, the rank or constant
  uint8_t state[2]; // a FieldState
  uint8_t kind;     // a FillingKind
  uint8_t rank_count, live_flags, tier;
  bool has_zero, value_is_live;
  uint32_t guesses_constants, far_pages;
} FillingKey;

typedef struct {
  FillingKey key;
  FillingSet all;
  uint32_t pool_end, operand_count; // between these are the constants from beyond the pool
  Word *words;                      // of every operand, in whole pages; 0 for a rank
  // In the likely tier, whole pages of *far* constants follow, by their size. `far` has a strip
  // without a page for each filling that takes one.
  FillingSet far;
  void *lanes; // the same at the width of the vector lanes
} FillingTable;

typedef LIST_OF(FillingTable *) FillingTables;

// Builds the table at its first use.
const FillingTable *filling_table(FillingTables *tables, const Goal *goal, const FillingKey *key);
void filling_tables_free(FillingTables *tables);

static inline uint32_t strip_other(const FillingStrip *strip, uint32_t lane) {
  return strip->page * (uint32_t)STRIP_LANES + lane;
}

// Adds a strip that already lies at the set's end. `ranks` is the mask of all ranks.
static inline void filling_set_grow(FillingSet *set, uint32_t ranks) {
  const FillingStrip *strip = &set->strips[set->count++];
  const uint32_t pivot = strip->pivot < STRIP_LANES ? UINT32_C(1) << strip->pivot & ranks : 0;
  const uint32_t others = strip->page ? 0 : strip->lanes & ranks;
  const uint32_t every = pivot | (strip->lanes & (strip->lanes - 1) ? 0 : others);
  set->some |= pivot | others;
  set->every = set->count == 1 ? every : set->every & every;
}

static inline bool filling_set_is_single(const FillingSet *set) {
  return set->count == 1 && !(set->strips->lanes & (set->strips->lanes - 1));
}

// What to find out about the results of a set's fillings.
typedef struct {
  const FillingTable *table;
  const Word *ranks; // the values of those that the set uses
  uint32_t bits;
  uint32_t flag; // the flag that is asked for; without one, whether the result is `word`
  Word word;
} StripQuestion;

typedef struct {
  // For each strip, the lanes that answer yes and no. Those that fault are in neither. Returns
  // whether any says yes; `no` may be NULL. Adds the number of fillings to `tried`.
  bool (*ask)(const StripQuestion *question, const FillingSet *set, uint32_t *yes, uint32_t *no,
              uint64_t *tried);
  // For each strip, STRIP_LANES results and the lanes that do not fault. Returns their number.
  uint32_t (*evaluate)(const StripQuestion *question, const FillingSet *set, Word *results,
                       uint32_t *valid);
} StripKernel;

DECLARE_KERNELS(const StripKernel, sketch_strips);

#endif
