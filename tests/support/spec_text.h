// Specs written in a test. JSON's strings may be in single quotes, which keeps them readable in C.
#ifndef TESTS_SUPPORT_SPEC_TEXT_H
#define TESTS_SUPPORT_SPEC_TEXT_H

#include "problem/spec/spec.h"
#include "tests/support/suite.h"

#include <string.h>

// NULL on an error.
static inline Spec *spec_try(const char *text, const SpecOverrides *overrides, Error *error) {
  Source source;
  if (!source_decode("spec.json", text, strlen(text), &source, error))
    return NULL;
  Spec *spec = spec_parse(&source, overrides, error);
  source_free(&source);
  return spec;
}

static inline Spec *spec_must(const char *text) {
  Error error;
  Spec *spec = spec_try(text, NULL, &error);
  ck_assert_msg(spec, "%u:%u: %s\n%.900s", error.line, error.column, error.message, text);
  return spec;
}

#endif
