// The pieces that a domain is proved in. A part fixes every array's length, and gives each word of
// the input a range. Its level is the greatest input that serves as a length. For a model,
// model_parts.h says what parts and levels are.
#ifndef VERIFY_PART_H
#define VERIFY_PART_H

#include "problem/cases/draw.h"

typedef struct {
  int64_t min, max;
  uint32_t input, element; // with a model, `input` numbers its call of `input`
} InputSlot;

// One slot for each word, in reading order.
typedef struct {
  InputSlot *items;
  size_t count, capacity;
  bool is_unlisted; // it has no slots, and stands for inputs that no prover of parts can take
} DomainPart;

// Walks the parts in order of level. A spec without lengths to choose has one, at level 0.
typedef struct {
  uint32_t level;
  uint64_t index;
} PartCursor;

uint32_t first_level(const Spec *spec);
uint32_t last_level(const Spec *spec);

// Sets `part` to the next one of the cursor's level, or returns false if there are no more.
bool part_next(const Spec *spec, PartCursor *cursor, DomainPart *part);
// Each length as near to `level` as it can be; with `random`, some of them shorter.
void part_at_level(const Spec *spec, uint32_t level, Random *random, DomainPart *part);
// The part that an input lies in. False if its lengths do not fit the spec.
bool part_around(const Spec *spec, const Words *input, DomainPart *part);
uint32_t part_level(const Spec *spec, const DomainPart *part);

// The input that a slot belongs to. A model has none, so this makes one up that has a name.
Input slot_input(const Spec *spec, const InputSlot *slot);
// The register of the word in that slot, or AT_STREAM.
int32_t part_place(const Spec *spec, const DomainPart *part, size_t slot);

void part_copy(DomainPart *copy, const DomainPart *part);
double part_size(const DomainPart *part);
// Keeps the values within `radius` of their slot's simplest.
void part_narrow(DomainPart *part, int64_t radius);
int64_t part_radius(const DomainPart *part);

static inline int64_t slot_clamp(const InputSlot *slot, int64_t value) {
  return value < slot->min ? slot->min : value > slot->max ? slot->max : value;
}

static inline int64_t slot_simplest(const InputSlot *slot) {
  return slot_clamp(slot, 0);
}

static inline int64_t slot_value(const InputSlot *slot, Word word, uint32_t bits) {
  return slot->min < 0 ? word_signed(word, bits) : word;
}

void slot_narrow(InputSlot *slot, int64_t radius);

#endif
