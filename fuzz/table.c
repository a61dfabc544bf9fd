// Fuzzes tables of examples. What is read must read the same when written out in the plainest form.
#include "fuzz/fuzz.h"
#include "problem/spec/spec.h"

#include <string.h>

static Spec *read_table(const void *bytes, size_t count) {
  Source source;
  Error error;
  Spec *spec = NULL;
  if (source_decode("fuzz/seeds/none/fuzzed.csv", bytes, count, &source, &error))
    spec = spec_parse(&source, NULL, &error);
  if (!spec)
    check_error(&error);
  source_free(&source);
  return spec;
}

static void add_words(const Words *words, Text *text) {
  for (size_t i = 0; i < words->count; i++)
    text_add(text, " %u", words->items[i]);
}

static void check_round_trip(const Spec *spec) {
  Text plain FREED_BY(text_free) = {0};
  for (size_t i = 0; i < spec->tests.count; i++) {
    text_add(&plain, "[");
    add_words(&spec->tests.items[i].input, &plain);
    text_add(&plain, "] ->");
    add_words(&spec->tests.items[i].expected, &plain);
    text_add(&plain, "\n");
  }
  Spec *again = read_table(plain.bytes, plain.length);
  assert(again && again->tests.count == spec->tests.count);
  for (size_t i = 0; i < spec->tests.count; i++) {
    assert(words_compare(&again->tests.items[i].input, &spec->tests.items[i].input) == 0);
    assert(words_compare(&again->tests.items[i].expected, &spec->tests.items[i].expected) == 0);
  }
  spec_free(again);
}

int LLVMFuzzerTestOneInput(const uint8_t *data, size_t size) {
  // A JSON spec that names a file would make a finding depend on this machine's files.
  if (memmem(data, size, "\"/", 2) || memmem(data, size, "'/", 2))
    return 0;
  Spec *spec = read_table(data, size);
  if (spec && spec->layout.length) {
    assert(utf8_valid(spec->layout.bytes, spec->layout.length));
    assert(!strchr(spec->layout.bytes, '\n'));
    check_round_trip(spec);
  }
  spec_free(spec);
  return 0;
}
