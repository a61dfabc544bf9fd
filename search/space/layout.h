// How the examples' inputs are laid out: which values stand alone, which form lists, and what tells
// the length of each list. A program has to know this to read its input, and the examples show it.
// Often more than one layout fits: after n, 2n values may be two lists, or one list of pairs.
#ifndef SEARCH_SPACE_LAYOUT_H
#define SEARCH_SPACE_LAYOUT_H

#include "problem/cases/case.h"

enum { MAX_FIELDS = 12, MAX_LAYOUT_ARRAYS = 3, MAX_LAYOUTS = 8, NO_FIELD = UINT8_MAX };

typedef enum {
  FIELD_SCALAR,
  FIELD_COUNTED,  // a list whose length follows from earlier scalars
  FIELD_ENDED,    // a list that `sentinel` ends
  FIELD_PREFIXED, // a list after its own length; only for a field that repeats
} FieldKind;

typedef enum {
  REPEAT_ONCE,
  REPEAT_COUNTED,     // as many lists as the scalar `factors[0]` says
  REPEAT_UNTIL_EMPTY, // lists up to the first empty one, which only ends them
} FieldRepeat;

typedef struct {
  FieldKind kind;
  // A counted list's length is `offset` plus the product of these fields, of which either may be
  // NO_FIELD. Without any, it is `offset` alone.
  uint8_t factors[2];
  int32_t offset;
  uint32_t width; // each item of a list is so many values, which go to as many arrays
  Word sentinel;
  FieldRepeat repeat; // only the last field may repeat
  bool is_flat;       // its lists are taken as one, with the sentinels or lengths between them
} InputField;

typedef struct {
  uint32_t count;
  InputField at[MAX_FIELDS];
} InputLayout;

typedef struct {
  uint32_t count;
  InputLayout at[MAX_LAYOUTS];
} InputLayouts;

// Where one list lies in an input. Its item k starts at `first + k * width`.
typedef struct {
  uint32_t first, length;
} InputSpan;

// The layouts that fit Case.input of every example to its last value, the simplest first.
void layouts_find(const Cases *examples, uint32_t bits, InputLayouts *layouts);

// Whether the last field is a series of lists that are taken one at a time.
static inline bool layout_has_passes(const InputLayout *layout) {
  return layout->count && layout->at[layout->count - 1].repeat &&
         !layout->at[layout->count - 1].is_flat;
}

// Finds each field of an input. Where the layout has passes, the last span is that of list number
// `pass`. False if there is no such list, or if the input does not fit.
bool layout_locate(const InputLayout *layout, const Words *input, uint32_t pass,
                   InputSpan spans[MAX_FIELDS]);

#endif
