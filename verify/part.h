// The pieces that a domain is proved in. A part fixes every array's length, and gives each word of
// the input a range. Its level is the greatest input that serves as a length.
#ifndef VERIFY_PART_H
#define VERIFY_PART_H

#include "problem/cases/draw.h"

typedef struct {
  int64_t min, max;
  uint32_t input, element;
} Slot;

// One slot for each word, in reading order.
typedef struct {
  Slot *items;
  size_t count, capacity;
} Part;

// Walks the parts in order of level. A spec without lengths to choose has one, at level 0.
typedef struct {
  uint32_t level;
  uint64_t index;
} PartCursor;

uint32_t first_level(const Spec *spec);
uint32_t last_level(const Spec *spec);

// Sets `part` to the next one of the cursor's level, or returns false if there are no more.
bool part_next(const Spec *spec, PartCursor *cursor, Part *part);
// Each length as near to `level` as it can be; with `random`, some of them shorter.
void part_at_level(const Spec *spec, uint32_t level, Random *random, Part *part);
// The part that an input lies in. False if its lengths do not fit the spec.
bool part_around(const Spec *spec, const Words *input, Part *part);
uint32_t part_level(const Spec *spec, const Part *part);

void part_copy(Part *copy, const Part *part);
double part_size(const Part *part);
// Keeps the values within `radius` of their slot's simplest.
void part_narrow(Part *part, int64_t radius);
int64_t part_radius(const Part *part);

static inline int64_t slot_clamp(const Slot *slot, int64_t value) {
  return value < slot->min ? slot->min : value > slot->max ? slot->max : value;
}

static inline int64_t slot_simplest(const Slot *slot) {
  return slot_clamp(slot, 0);
}

static inline int64_t slot_value(const Slot *slot, Word word, uint32_t bits) {
  return slot->min < 0 ? word_signed(word, bits) : word;
}

void slot_narrow(Slot *slot, int64_t radius);

#endif
