// Turns any spec into one that has nothing but examples.
#include "bench/bench.h"

#include <inttypes.h>

static void add_words(const Machine *machine, const Words *words, Text *text) {
  for (size_t i = 0; i < words->count; i++)
    text_add(text, "%s%" PRId64, i ? ", " : "", machine_value(machine, words->items[i]));
}

bool examples_write(const Spec *spec, uint32_t count, uint64_t seed, Text *text, Error *error) {
  const Machine *machine = spec->contract.machine;
  Random random = {seed};
  text_add(text, "{\"isa\": \"%s\", ", machine->name);
  if (machine->rules)
    text_add(text, "\"rules\": \"%s\", ", machine->rules);
  text_add(text, "\"tests\": [");
  for (uint32_t i = 0; i < count; i++) {
    Case test;
    const CaseStatus status = spec_random_case(spec, &random, &test, error);
    if (status != CASE_MADE)
      return status == CASE_OUTSIDE &&
             error_in(error, spec->source.name, "found no input in the domain");
    text_add(text, "%s\n  {\"input\": [", i ? "," : "");
    add_words(machine, &test.input, text);
    text_add(text, "], \"expected\": [");
    add_words(machine, &test.expected, text);
    text_add(text, "]}");
    case_free(&test);
  }
  text_add(text, "]}\n");
  return true;
}
