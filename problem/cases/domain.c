#include "problem/cases/domain.h"

#include <inttypes.h>

enum { MOST_SHOWN = 36, LONGEST_DESCRIPTION = 400 };

static bool check_values(const Spec *spec, const Input *input, const Word *words, size_t count,
                         Text *why) {
  int64_t previous = INT64_MIN;
  for (size_t i = 0; i < count; i++) {
    const int64_t value = input_value(spec, input, words[i]);
    const bool in_range = value >= input->min && value <= input->max;
    if (why && !in_range)
      text_add(why, "%s%s is %" PRId64 ", not in %" PRId64 "..%" PRId64,
               input->is_array ? "a value of " : "", input->name, value, input->min, input->max);
    else if (why && input->ascending && value < previous)
      text_add(why, "%s is not ascending", input->name);
    if (!in_range || (input->ascending && value < previous))
      return false;
    previous = value;
  }
  return true;
}

bool binding_make(const Spec *spec, const Word *words, size_t count, Binding *binding, Text *why) {
  binding->spec = spec;
  binding->words = words;
  uint32_t at = 0;
  for (uint32_t i = 0; i < spec->input_count; i++) {
    const Input *input = &spec->inputs[i];
    uint32_t length = input->is_array ? input->count : 1;
    if (input->count_input != NO_INPUT)
      length = words[binding->first[input->count_input]];
    binding->first[i] = at;
    if (length > count - at) {
      if (why)
        text_add(why, "there are too few values for %s", input->name);
      return false;
    }
    if (length && !check_values(spec, input, words + at, length, why))
      return false;
    at += length;
  }
  binding->first[spec->input_count] = at;
  if (why && at != count)
    text_add(why, "there are %zu values, but the inputs take %" PRIu32, count, at);
  return at == count;
}

static void describe_list(const Word *words, size_t count, bool is_signed, uint32_t bits,
                          Text *text) {
  for (size_t i = 0; i < count && i < MOST_SHOWN; i++)
    text_add(text, "%s%" PRId64, i ? ", " : "", is_signed ? word_signed(words[i], bits) : words[i]);
  if (count > MOST_SHOWN)
    text_add(text, ", and %zu more", count - MOST_SHOWN);
}

void describe_words(const Machine *machine, const Words *words, Text *text) {
  text_add(text, "[");
  describe_list(words->items, words->count, machine->is_signed, machine->bits, text);
  text_add(text, "]");
}

void spec_describe_input(const Spec *spec, const Word *input, size_t count, Text *text) {
  const Machine *machine = spec->contract.machine;
  Binding binding;
  if (!spec->input_count || !binding_make(spec, input, count, &binding, NULL)) {
    describe_words(machine, &(Words){(Word *)input, count, count}, text);
    return;
  }
  const size_t start = text->length;
  for (uint32_t i = 0; i < spec->input_count; i++) {
    const Input *named = &spec->inputs[i];
    const uint32_t length = binding.first[i + 1] - binding.first[i];
    if (text->length - start > LONGEST_DESCRIPTION) {
      text_add(text, ", ...");
      return;
    }
    text_add(text, "%s%s = %s", i ? ", " : "", named->name, named->is_array ? "[" : "");
    if (length)
      describe_list(input + binding.first[i], length, !named->is_unsigned, machine->bits, text);
    text_add(text, "%s", named->is_array ? "]" : "");
  }
}
