// Random inputs that tell programs apart. Uniform values expose wrong arithmetic, but hardly ever
// hit a boundary, a repeat or a match, so each input is drawn in one of several styles.
#include "problem/cases/draw.h"

#include "base/alloc.h"

#include <stdlib.h>

// The shares of the styles, and the odds within each, were set by judgement and are not fitted.
// They are fixed, because a checkpoint knows its spec partly by the cases that a seed gives.
enum { SMALL_BELOW = 4, SMALL_ABOVE = 11, MEDIUM_LENGTH = 12, MOST_MULTIPLE = 30 };
enum { LEAST_MODEST = 3, MOST_MODEST = 40 };

static bool one_in(Random *random, uint32_t times) {
  return random_below(random, times) == 0;
}

// Keeps the bit pattern if the range has it, and else wraps into the range.
static int64_t fit(const Spec *spec, const Input *input, int64_t value) {
  const Word word = word_cut(value, spec->contract.machine->bits);
  const int64_t same = input_value(spec, input, word);
  if (same >= input->min && same <= input->max)
    return same;
  const int64_t size = input->max - input->min + 1;
  return input->min + ((value - input->min) % size + size) % size;
}

static int64_t small_value(const Input *input, Random *random) {
  const int64_t centre = input_clamp(input, 0);
  return random_between(random, input_clamp(input, centre - SMALL_BELOW),
                        input_clamp(input, centre + SMALL_ABOVE));
}

static int64_t any_magnitude(const Spec *spec, const Input *input, Random *random) {
  const int64_t size = INT64_C(2) << random_below(random, spec->contract.machine->bits);
  const int64_t value = random_between(random, size / 2, size - 1);
  return fit(spec, input, input->min < 0 && one_in(random, 3) ? -value : value);
}

int64_t draw_value(const Spec *spec, const Input *input, Random *random) {
  const uint32_t bits = spec->contract.machine->bits;
  const Words *literals = &spec->literals;
  const int64_t nudge = one_in(random, 2) ? 0 : random_between(random, -1, 1);
  const int64_t power = INT64_C(1) << random_below(random, bits);
  const int64_t other = INT64_C(1) << random_below(random, bits + 1);
  const int64_t root = random_between(random, 0, (INT64_C(1) << bits / 2) - 1);
  switch (random_below(random, 12)) {
  case 0: return input_clamp(input, input->min + nudge);
  case 1: return input_clamp(input, input->max + nudge);
  case 2: return fit(spec, input, (one_in(random, 2) ? 0 : INT64_C(1) << (bits - 1)) + nudge);
  case 3: return fit(spec, input, (one_in(random, 4) ? -power : power) + nudge);
  case 4: return fit(spec, input, one_in(random, 2) ? other - power : other | power);
  case 5: return fit(spec, input, root * root + nudge);
  case 6:
  case 7:
    if (literals->count)
      return fit(spec, input,
                 literals->items[random_below(random, (uint32_t)literals->count)] + nudge);
    break;
  case 8: return small_value(input, random);
  case 9: return any_magnitude(spec, input, random);
  default: break;
  }
  return random_between(random, input->min, input->max);
}

bool input_is_length(const Spec *spec, uint32_t index) {
  for (uint32_t i = index + 1; i < spec->input_count; i++)
    if (spec->inputs[i].count_input == (int32_t)index)
      return true;
  return false;
}

// Short arrays run quickly and already expose most wrong programs.
int64_t draw_length(const Drawing *drawing, const Input *input) {
  static const int64_t short_lengths[] = {1, 2, 2, 3, 3, 3, 4, 4, 5, 6};
  Random *random = drawing->random;
  if (drawing->style == DRAW_SIZED)
    return input_clamp(input, drawing->value);
  if (drawing->style == DRAW_CORNER && drawing->length != LENGTH_SHORT)
    return drawing->length == LENGTH_LEAST ? input->min : input->max;
  switch (drawing->style == DRAW_CORNER ? UINT32_MAX : random_below(random, 20)) {
  case 0: return input_clamp(input, input->max - one_in(random, 3));
  case 1: return random_between(random, input->min, input->max);
  case 2:
  case 3: return random_between(random, input->min, input_clamp(input, input->min + MEDIUM_LENGTH));
  default: return input_clamp(input, short_lengths[random_below(random, COUNT_OF(short_lengths))]);
  }
}

static int64_t earlier_value(const Drawing *drawing, const Input *input, size_t among_last) {
  const Words *words = drawing->words;
  const size_t back = random_below(drawing->random, (uint32_t)among_last);
  return fit(drawing->spec, input, words->items[words->count - 1 - back]);
}

int64_t draw_styled(const Drawing *drawing, const Input *input, int32_t number, size_t in_array) {
  const Spec *spec = drawing->spec;
  Random *random = drawing->random;
  const size_t drawn = drawing->words->count;
  if (!input->is_array && in_array && !drawing_is_exact(drawing) && !one_in(random, 3))
    return input_clamp(input, earlier_value(drawing, input, in_array) +
                                  (one_in(random, 3) ? random_between(random, -1, 1) : 0));
  switch (drawing->style) {
  case DRAW_MIXED:
    if (drawn && one_in(random, 5))
      return input_clamp(input,
                         earlier_value(drawing, input, drawn) + random_between(random, -1, 1));
    return draw_value(spec, input, random);
  case DRAW_SMALL: return small_value(input, random);
  case DRAW_MAGNITUDES: return any_magnitude(spec, input, random);
  case DRAW_RUNS:
    if ((input->is_array ? in_array : drawn) && !one_in(random, 3))
      return earlier_value(drawing, input, in_array && one_in(random, 4) ? in_array : 1);
    break;
  case DRAW_MULTIPLES:
    return fit(spec, input, drawing->factor * random_between(random, 1, MOST_MULTIPLE));
  case DRAW_CORNER:
    if (drawing->chosen == EVERY_INPUT || drawing->chosen == number)
      return input_clamp(input, drawing->value);
    break;
  case DRAW_SIZED:
    if (!input->is_array && !drawn && !drawing->factor)
      return input_clamp(input, drawing->value + LEAST_MODEST);
    if (!input->is_array || !drawing->factor)
      return random_between(random, input_clamp(input, LEAST_MODEST),
                            input_clamp(input, MOST_MODEST));
    break;
  case DRAW_GENERIC: break;
  }
  return random_between(random, input->min, input->max);
}

static int compare_flipped(const void *left, const void *right, void *flip) {
  const Word a = *(const Word *)left ^ *(const Word *)flip;
  const Word b = *(const Word *)right ^ *(const Word *)flip;
  return (a > b) - (a < b);
}

static void draw_named_inputs(const Drawing *drawing) {
  const Spec *spec = drawing->spec;
  const uint32_t bits = spec->contract.machine->bits;
  Words *words = drawing->words;
  size_t first[MAX_INPUTS];
  size_t in_array = 0;
  words->count = 0;
  for (uint32_t i = 0; i < spec->input_count; i++) {
    const Input *input = &spec->inputs[i];
    first[i] = words->count;
    if (!input->is_array) {
      const bool is_length = input_is_length(spec, i) && drawing->chosen != (int32_t)i;
      const int64_t value = is_length ? draw_length(drawing, input)
                                      : draw_styled(drawing, input, (int32_t)i, in_array);
      LIST_PUSH(words, word_cut(value, bits));
      in_array = 0;
      continue;
    }
    const size_t length =
        input->count_input == NO_INPUT ? input->count : words->items[first[input->count_input]];
    for (in_array = 0; in_array < length; in_array++) {
      const Word word = word_cut(draw_styled(drawing, input, (int32_t)i, in_array), bits);
      LIST_PUSH(words, word);
    }
    Word sign = input->is_unsigned ? 0 : UINT32_C(1) << (bits - 1);
    if (input->ascending && length)
      qsort_r(words->items + first[i], length, sizeof(Word), compare_flipped, &sign);
  }
}

static void draw(Drawing drawing) {
  if (drawing.spec->model)
    draw_for_model(&drawing);
  else
    draw_named_inputs(&drawing);
}

Drawing drawing_random(const Spec *spec, Random *random, Words *words) {
  static const DrawStyle styles[] = {DRAW_GENERIC,    DRAW_GENERIC, DRAW_GENERIC, DRAW_GENERIC,
                                     DRAW_MIXED,      DRAW_MIXED,   DRAW_MIXED,   DRAW_MIXED,
                                     DRAW_MIXED,      DRAW_SMALL,   DRAW_SMALL,   DRAW_MAGNITUDES,
                                     DRAW_MAGNITUDES, DRAW_RUNS,    DRAW_RUNS,    DRAW_MULTIPLES};
  Drawing drawing = {spec, random, words, .chosen = NO_CHOICE};
  drawing.style = styles[random_below(random, COUNT_OF(styles))];
  drawing.factor = random_between(random, 2, one_in(random, 2) ? 12 : 1000);
  return drawing;
}

void draw_input(const Spec *spec, Random *random, Words *words) {
  draw(drawing_random(spec, random, words));
}

void draw_corner(const Spec *spec, LengthChoice length, int32_t chosen, int64_t value,
                 Random *random, Words *words) {
  draw((Drawing){spec, random, words, DRAW_CORNER, 0, length, chosen, value});
}

void spec_small_input(const Spec *spec, uint32_t size, uint32_t variant, Random *random,
                      Words *words) {
  draw((Drawing){spec, random, words, DRAW_SIZED, variant, LENGTH_SHORT, NO_CHOICE, size});
}
