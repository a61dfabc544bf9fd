// What libFuzzer calls, and what the fuzzers share.
#ifndef FUZZ_FUZZ_H
#define FUZZ_FUZZ_H

#include "base/source.h"
#include "base/utf8.h"
#include "problem/spec/spec.h"

#include <assert.h>

int LLVMFuzzerTestOneInput(const uint8_t *data, size_t size);

// Whatever the input held, a refusal must name a cause, in text that is safe to print.
static inline void check_error(const Error *error) {
  Text text FREED_BY(text_free) = {0};
  error_describe(error, &text);
  assert(error->message[0]);
  assert(utf8_valid(text.bytes, text.length));
  for (size_t i = 0; i < text.length; i++)
    assert((uint8_t)text.bytes[i] >= ' ' || text.bytes[i] == '\n');
}

// Hands the spec to `check`, if the text is one.
static inline void try_spec(const char *name, const Text *text, void (*check)(const Spec *spec)) {
  Source source;
  Error error;
  Spec *spec = NULL;
  if (source_decode(name, text->bytes, text->length, &source, &error))
    spec = spec_parse(&source, NULL, &error);
  if (spec)
    check(spec);
  else
    check_error(&error);
  spec_free(spec);
  source_free(&source);
}

#endif
