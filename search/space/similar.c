#include "search/space/similar.h"

#include "base/alloc.h"
#include "problem/cases/oracle.h"
#include "search/space/layout.h"

#include <stdlib.h>

enum { PLACES = MAX_FIELDS * MAX_LAYOUT_ARRAYS, FIXED = PLACES };

// What the examples hold in one *place*: a scalar field, or one value of a list's items.
typedef struct {
  Words values;
  int64_t least, most;
  bool falls; // some list is not ascending
} PlaceValues;

typedef struct {
  uint32_t bits;
  InputLayout layout;
  Random random;
  PlaceValues places[PLACES];
} InputMaker;

static int64_t number_of(const InputMaker *maker, Word word) {
  return maker->bits < 16 ? word : word_signed(word, maker->bits);
}

// The place of each value. Lengths and sentinels are FIXED. The caller frees the result.
static uint8_t *find_places(const InputLayout *layout, const Words *input) {
  uint8_t *places = alloc_zeroed(input->count + 1, 1);
  InputSpan spans[MAX_FIELDS];
  for (size_t k = 0; k < input->count; k++)
    places[k] = FIXED;
  for (uint32_t pass = 0; layout_locate(layout, input, pass, spans); pass++)
    for (uint32_t i = 0; i < layout->count; i++) {
      const InputField *field = &layout->at[i];
      for (uint32_t k = 0; k < spans[i].length * field->width; k++)
        places[spans[i].first + k] = (uint8_t)(i * MAX_LAYOUT_ARRAYS + k % field->width);
      for (uint32_t k = 0; k < 2 && field->factors[k] != NO_FIELD; k++)
        places[spans[field->factors[k]].first] = FIXED;
    }
  return places;
}

// A bound that the examples reach several times is taken to be the domain's. Any other moves out by
// a few of the usual gaps between values, but a range without negative values gets none.
static void find_range(const InputMaker *maker, PlaceValues *place) {
  enum { BOUND_REPEATS = 3, GAPS = 4 };
  uint32_t at_least = 0;
  uint32_t at_most = 0;
  for (size_t k = 0; k < place->values.count; k++) {
    const int64_t value = number_of(maker, place->values.items[k]);
    at_least = !k || value < place->least ? 1 : at_least + (value == place->least);
    at_most = !k || value > place->most ? 1 : at_most + (value == place->most);
    place->least = !k || value < place->least ? value : place->least;
    place->most = !k || value > place->most ? value : place->most;
  }
  const int64_t margin = GAPS * (place->most - place->least) / (int64_t)(place->values.count + 1);
  const int64_t highest = maker->bits < 16 ? word_mask(maker->bits) : word_mask(maker->bits - 1);
  const int64_t lowest = place->least >= 0 ? 0 : -highest - 1;
  if (at_least < BOUND_REPEATS)
    place->least = place->least - margin < lowest ? lowest : place->least - margin;
  if (at_most < BOUND_REPEATS)
    place->most = place->most + margin > highest ? highest : place->most + margin;
}

static void study(InputMaker *maker, const Cases *examples) {
  for (size_t i = 0; i < examples->count; i++) {
    const Words *input = &examples->items[i].input;
    uint8_t *places = find_places(&maker->layout, input);
    for (size_t k = 0; k < input->count; k++) {
      if (places[k] == FIXED)
        continue;
      PlaceValues *place = &maker->places[places[k]];
      place->falls |= k && places[k - 1] == places[k] &&
                      number_of(maker, input->items[k - 1]) > number_of(maker, input->items[k]);
      LIST_PUSH(&place->values, input->items[k]);
    }
    free(places);
  }
  for (uint32_t i = 0; i < PLACES; i++)
    find_range(maker, &maker->places[i]);
}

// Corners, and values that equal or touch another of the input, find most of the differences.
static Word draw_word(InputMaker *maker, const PlaceValues *place, const Words *input) {
  Random *random = &maker->random;
  const uint32_t choice = random_below(random, 10);
  const int64_t step = (int64_t)random_below(random, 3) - 1;
  int64_t value = random_between(random, place->least, place->most);
  if (choice == 0)
    value = random_below(random, 2) ? place->least : place->most;
  else if (choice == 1)
    value = step;
  else if (choice < 4)
    value = number_of(maker, input->items[random_below(random, (uint32_t)input->count)]) +
            (choice == 2 ? step : 0);
  else if (choice == 4)
    value =
        number_of(maker, place->values.items[random_below(random, (uint32_t)place->values.count)]);
  return word_cut(value < place->least  ? place->least
                  : value > place->most ? place->most
                                        : value,
                  maker->bits);
}

static bool may_hold(const InputMaker *maker, uint32_t place, Word word) {
  if (place == FIXED)
    return false;
  const InputField *field = &maker->layout.at[place / MAX_LAYOUT_ARRAYS];
  const int64_t value = number_of(maker, word);
  return value >= maker->places[place].least && value <= maker->places[place].most &&
         (field->kind != FIELD_ENDED || word != field->sentinel);
}

// Changes one value, some or all. Half of the time equal values stay equal.
static void vary(InputMaker *maker, Words *input) {
  uint8_t *places = find_places(&maker->layout, input);
  const uint32_t count = (uint32_t)input->count;
  const bool keeps_equals = random_below(&maker->random, 2);
  for (uint32_t left = 1 + (2 * count >> 2 * random_below(&maker->random, 4)); count && left--;) {
    const uint32_t at = random_below(&maker->random, count);
    if (places[at] == FIXED)
      continue;
    const Word old = input->items[at];
    const Word word = draw_word(maker, &maker->places[places[at]], input);
    for (uint32_t k = 0; k < count; k++)
      if ((k == at || (keeps_equals && input->items[k] == old)) && may_hold(maker, places[k], word))
        input->items[k] = word;
  }
  for (uint32_t i = 1; i < count; i++) // an insertion sort of the lists that are always ascending
    for (uint32_t k = i;
         k && places[k] != FIXED && places[k] == places[k - 1] && !maker->places[places[k]].falls &&
         number_of(maker, input->items[k - 1]) > number_of(maker, input->items[k]);
         k--) {
      const Word word = input->items[k];
      input->items[k] = input->items[k - 1];
      input->items[k - 1] = word;
    }
  free(places);
}

void similar_inputs(const Spec *spec, const Cases *examples, uint32_t count, uint64_t seed,
                    Cases *inputs) {
  InputLayouts layouts;
  layouts_find(examples, spec->contract.machine->bits, &layouts);
  if (!layouts.count)
    return;
  InputMaker maker = {spec->contract.machine->bits, layouts.at[0], .random = {seed}};
  study(&maker, examples);
  while (count--) {
    const Case *one = &examples->items[random_below(&maker.random, (uint32_t)examples->count)];
    const Case *other = &examples->items[random_below(&maker.random, (uint32_t)examples->count)];
    const Case *example = one->input.count < other->input.count ? one : other;
    Case test = {.input = words_copy(example->input.items, example->input.count)};
    Binding binding;
    Error error;
    vary(&maker, &test.input);
    if (oracle_admit(spec, test.input.items, test.input.count, &binding, NULL, &error) ==
        CASE_MADE) {
      oracle_lay_input(&binding, spec->contract.fragment ? &example->start : NULL, &test);
      LIST_PUSH(inputs, test);
    } else {
      case_free(&test);
    }
  }
  for (uint32_t i = 0; i < PLACES; i++)
    free(maker.places[i].values.items);
}

void similar_add_answer(const Spec *spec, const Case *input, const Words *expected,
                        Cases *answered) {
  Case test = case_copy(input);
  free(test.expected.items);
  test.expected = words_copy(expected->items, expected->count);
  if (oracle_lay_output(spec, &test))
    LIST_PUSH(answered, test);
  else
    case_free(&test);
}
