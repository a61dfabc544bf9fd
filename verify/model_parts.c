#include "verify/model_parts.h"

#include "base/alloc.h"

#include <inttypes.h>
#include <string.h>

static size_t level_start(const InputShapes *shapes, uint32_t level) {
  return level ? shapes->level_ends.items[level - 1] : 0;
}

uint32_t model_last_level(const SpecModel *model) {
  return (uint32_t)model->shapes.level_ends.count - model->shapes.is_complete;
}

static bool same_name(const SpecModel *model, uint64_t read, uint64_t other) {
  const char *a = model_read_name(model, read);
  const char *b = model_read_name(model, other);
  return a == b || (a && b && strcmp(a, b) == 0);
}

static void add_slot(const SpecModel *model, ShapeSlot slot, DomainPart *part) {
  size_t before = part->count;
  while (before > 0 && !same_name(model, part->items[before - 1].input, slot.read))
    before--;
  const uint32_t element = before ? part->items[before - 1].element + 1 : 0;
  LIST_PUSH(part, ((InputSlot){slot.min, slot.max, (uint32_t)slot.read, element}));
}

static void part_of_shape(const SpecModel *model, const InputShape *shape, DomainPart *part) {
  part->count = 0;
  part->is_unlisted = !shape;
  for (size_t i = 0; shape && i < shape->length; i++)
    add_slot(model, model->shapes.slots.items[shape->first + i], part);
}

bool model_part_next(const SpecModel *model, PartCursor *cursor, DomainPart *part) {
  const InputShapes *shapes = &model->shapes;
  if (cursor->level >= shapes->level_ends.count) {
    part_of_shape(model, NULL, part);
    return cursor->index++ == 0 && cursor->level <= model_last_level(model);
  }
  const size_t index = level_start(shapes, cursor->level) + cursor->index++;
  if (index < shapes->level_ends.items[cursor->level])
    part_of_shape(model, &shapes->items[index], part);
  return index < shapes->level_ends.items[cursor->level];
}

void model_part_at_level(const SpecModel *model, uint32_t level, Random *random, DomainPart *part) {
  const InputShapes *shapes = &model->shapes;
  const InputShape *chosen = NULL;
  uint32_t seen = 0;
  for (size_t i = level < shapes->level_ends.count ? level_start(shapes, level) : 0;
       level < shapes->level_ends.count && i < shapes->level_ends.items[level]; i++)
    if (!shapes->items[i].is_rejected && (!random || random_below(random, ++seen) == 0))
      chosen = &shapes->items[i];
  part_of_shape(model, chosen, part);
}

static bool shape_holds(const SpecModel *model, const InputShape *shape, const Words *input) {
  bool holds = shape->length == input->count;
  for (size_t i = 0; holds && i < input->count; i++) {
    const ShapeSlot *range = &model->shapes.slots.items[shape->first + i];
    const InputSlot slot = {range->min, range->max, 0, 0};
    const int64_t value = slot_value(&slot, input->items[i], model->code.word_bits);
    holds = slot_clamp(&slot, value) == value;
  }
  return holds;
}

// An input that no listed shape holds gets the ranges of its own run. Words that the run does not
// come to, because of a flaw, stay as they are.
void model_part_around(const SpecModel *model, const Words *input, DomainPart *part) {
  const InputShapes *shapes = &model->shapes;
  for (size_t i = 0; i < shapes->count; i++)
    if (shape_holds(model, &shapes->items[i], input)) {
      part_of_shape(model, &shapes->items[i], part);
      return;
    }
  ModelRun run FREED_BY(model_run_free) = {0};
  model_run(&model->code, input->items, input->count, &run);
  *part = (DomainPart){part->items, 0, part->capacity, false};
  for (size_t i = 0; i < input->count; i++) {
    const ReadValue *read = i < run.values.count ? &run.values.items[i] : NULL;
    const bool is_free = read && !shapes->classes[read->read].is_length;
    const int64_t value = read ? read->value : input->items[i];
    add_slot(model,
             (ShapeSlot){is_free ? read->low : value, is_free ? read->high : value,
                         read ? read->read : 0},
             part);
  }
}

static uint32_t level_length(const InputShapes *shapes, uint32_t level) {
  size_t last = shapes->level_ends.items[level] - 1;
  while (last > level_start(shapes, level) && shapes->items[last].is_rejected)
    last--;
  return shapes->items[last].length;
}

uint32_t model_level_of_length(const SpecModel *model, size_t length) {
  uint32_t level = 0;
  while (level < model->shapes.level_ends.count && level_length(&model->shapes, level) < length)
    level++;
  return level;
}

// The first value, if it alone tells the shapes up to `end` from the later ones.
static const ShapeSlot *telling_first_value(const InputShapes *shapes, size_t end) {
  const ShapeSlot *greatest = NULL;
  for (size_t i = 0; i < shapes->count; i++) {
    if (shapes->items[i].is_rejected)
      continue;
    const ShapeSlot *first =
        shapes->items[i].length ? &shapes->slots.items[shapes->items[i].first] : NULL;
    if (!first || (greatest && first->read != greatest->read) ||
        (i >= end && (!greatest || first->min <= greatest->max)))
      return NULL;
    if (i < end && (!greatest || first->max > greatest->max))
      greatest = first;
  }
  return shapes->is_complete ? greatest : NULL;
}

void model_describe_level(const SpecModel *model, uint32_t level, Text *text) {
  const InputShapes *shapes = &model->shapes;
  if (model_last_level(model) == 0)
    return;
  const ShapeSlot *first = telling_first_value(shapes, shapes->level_ends.items[level]);
  const uint32_t length = level_length(shapes, level);
  if (first && shapes->classes[first->read].is_length && model_read_name(model, first->read))
    text_add(text, "%s \xe2\x89\xa4 %" PRId64, model_read_name(model, first->read), first->max);
  else
    text_add(text, "inputs of up to %u value%s", length, length == 1 ? "" : "s");
}

// Each slot is narrowed around its own simplest value, which takes in all that narrowing the hull
// of the slots of one name does.
void model_describe_box(const SpecModel *model, uint32_t level, int64_t radius,
                        const char *separator, Text *text) {
  const InputShapes *shapes = &model->shapes;
  const InputShape *last = &shapes->items[shapes->level_ends.items[level] - 1];
  for (uint32_t read = 0; read < model->code.reads.count; read++) {
    InputSlot hull = {INT64_MAX, INT64_MIN, read, 0};
    bool is_new = true;
    for (uint32_t earlier = 0; earlier < read; earlier++)
      is_new &= !same_name(model, read, earlier);
    for (size_t i = 0; is_new && i < last->first + last->length; i++) {
      const ShapeSlot *slot = &shapes->slots.items[i];
      if (slot->min < slot->max && same_name(model, slot->read, read)) {
        hull.min = slot->min < hull.min ? slot->min : hull.min;
        hull.max = slot->max > hull.max ? slot->max : hull.max;
      }
    }
    InputSlot box = hull;
    if (hull.min < hull.max)
      slot_narrow(&box, radius);
    if (box.min == hull.min && box.max == hull.max)
      continue;
    const char *name = model_read_name(model, read);
    text_add(text, "%s%s in %" PRId64 "..%" PRId64, separator, name ? name : "values", box.min,
             box.max);
    separator = ", ";
  }
}
