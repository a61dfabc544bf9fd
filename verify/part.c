#include "verify/part.h"

#include "base/alloc.h"
#include "verify/model_parts.h"

#include <math.h>

static uint32_t greatest_length(const Spec *spec, bool by_min) {
  int64_t level = 0;
  for (uint32_t i = 0; i < spec->input_count; i++) {
    const int64_t bound = by_min ? spec->inputs[i].min : spec->inputs[i].max;
    if (bound > level && input_is_length(spec, i))
      level = bound;
  }
  return (uint32_t)level;
}

uint32_t first_level(const Spec *spec) {
  return greatest_length(spec, true);
}

uint32_t last_level(const Spec *spec) {
  return spec->model ? model_last_level(spec->model) : greatest_length(spec, false);
}

// Appends an input's slots. `length` is its value if it serves as a length.
static void add_input(const Spec *spec, uint32_t number, int64_t length, DomainPart *part) {
  const Input *input = &spec->inputs[number];
  if (input_is_length(spec, number)) {
    LIST_PUSH(part, ((InputSlot){length, length, number, 0}));
    return;
  }
  uint32_t count = input->is_array ? input->count : 1;
  if (input->is_array && input->count_input != NO_INPUT)
    for (size_t i = 0; i < part->count; i++)
      if (part->items[i].input == (uint32_t)input->count_input)
        count = (uint32_t)part->items[i].min;
  for (uint32_t i = 0; i < count; i++)
    LIST_PUSH(part, ((InputSlot){input->min, input->max, number, i}));
}

static int64_t longest(const Input *input, uint32_t level) {
  return input->max < level ? input->max : level;
}

bool part_next(const Spec *spec, PartCursor *cursor, DomainPart *part) {
  if (spec->model)
    return model_part_next(spec->model, cursor, part);
  for (;;) {
    // The index has a digit for each length, and counts down from the longest.
    uint64_t digits = cursor->index++;
    bool at_level = cursor->level == 0;
    part->count = 0;
    for (uint32_t i = 0; i < spec->input_count; i++) {
      int64_t length = longest(&spec->inputs[i], cursor->level);
      if (input_is_length(spec, i)) {
        const uint64_t choices = (uint64_t)(length - spec->inputs[i].min + 1);
        length -= (int64_t)(digits % choices);
        digits /= choices;
        at_level |= length == cursor->level;
      }
      add_input(spec, i, length, part);
    }
    if (digits || at_level)
      return digits == 0;
  }
}

void part_at_level(const Spec *spec, uint32_t level, Random *random, DomainPart *part) {
  if (spec->model) {
    model_part_at_level(spec->model, level, random, part);
    return;
  }
  part->count = 0;
  for (uint32_t i = 0; i < spec->input_count; i++) {
    const Input *input = &spec->inputs[i];
    int64_t length = longest(input, level);
    if (random && input_is_length(spec, i) && random_below(random, 2))
      length -= random_below(random, (uint32_t)(length - input->min + 1));
    add_input(spec, i, length, part);
  }
}

bool part_around(const Spec *spec, const Words *input, DomainPart *part) {
  if (spec->model) {
    model_part_around(spec->model, input, part);
    return true;
  }
  part->count = 0;
  for (uint32_t i = 0; i < spec->input_count; i++) {
    const int64_t next = part->count < input->count ? (int64_t)input->items[part->count] : -1;
    if (input_is_length(spec, i) && (next < spec->inputs[i].min || next > spec->inputs[i].max))
      return false;
    add_input(spec, i, next, part);
  }
  return part->count == input->count;
}

uint32_t part_level(const Spec *spec, const DomainPart *part) {
  if (spec->model)
    return model_level_of_length(spec->model, part->count);
  int64_t level = 0;
  for (size_t i = 0; i < part->count; i++)
    if (part->items[i].min > level && input_is_length(spec, part->items[i].input))
      level = part->items[i].min;
  return (uint32_t)level;
}

Input slot_input(const Spec *spec, const InputSlot *slot) {
  if (!spec->model)
    return spec->inputs[slot->input];
  static char unnamed[] = "input";
  const FlatRead *read = &spec->model->code.reads.items[slot->input];
  const ModelVariable *variable = &spec->model->tree.variables.items[read->variable];
  return (Input){variable->name ? variable->name : unnamed, slot->min, slot->max,
                 .is_array = read->repeats || variable->is_array || slot->element,
                 .count_input = NO_INPUT};
}

int32_t part_place(const Spec *spec, const DomainPart *part, size_t slot) {
  return spec_input_place(spec, spec->model ? slot : part->items[slot].input);
}

void part_copy(DomainPart *copy, const DomainPart *part) {
  copy->count = 0;
  copy->is_unlisted = part->is_unlisted;
  for (size_t i = 0; i < part->count; i++)
    LIST_PUSH(copy, part->items[i]);
}

double part_size(const DomainPart *part) {
  double size = part->is_unlisted ? (double)INFINITY : 1;
  for (size_t i = 0; i < part->count; i++)
    size *= (double)(part->items[i].max - part->items[i].min + 1);
  return size;
}

void slot_narrow(InputSlot *slot, int64_t radius) {
  const int64_t simplest = slot_simplest(slot);
  slot->min = slot_clamp(slot, simplest - radius);
  slot->max = slot_clamp(slot, simplest + radius);
}

void part_narrow(DomainPart *part, int64_t radius) {
  for (size_t i = 0; i < part->count; i++)
    slot_narrow(&part->items[i], radius);
}

int64_t part_radius(const DomainPart *part) {
  int64_t radius = 0;
  for (size_t i = 0; i < part->count; i++) {
    const InputSlot *slot = &part->items[i];
    const int64_t below = slot_simplest(slot) - slot->min;
    const int64_t above = slot->max - slot_simplest(slot);
    radius = below > radius ? below : radius;
    radius = above > radius ? above : radius;
  }
  return radius;
}
