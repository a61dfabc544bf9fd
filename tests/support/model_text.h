// Models written in a test.
#ifndef TESTS_SUPPORT_MODEL_TEXT_H
#define TESTS_SUPPORT_MODEL_TEXT_H

#include "problem/spec/spec.h"
#include "tests/support/suite.h"

#include <stdlib.h>
#include <string.h>

// NULL on an error. `isa` may be NULL.
static inline Spec *model_try(const char *text, const char *isa, Error *error) {
  Source source;
  if (!source_decode("model.c", text, strlen(text), &source, error))
    return NULL;
  Spec *spec = spec_parse(&source, &(SpecOverrides){.isa = isa}, error);
  source_free(&source);
  return spec;
}

static inline Spec *model_must(const char *text, const char *isa) {
  Error error;
  Spec *spec = model_try(text, isa, &error);
  ck_assert_msg(spec, "%u:%u: %s\n%.3000s", error.line, error.column, error.message, text);
  return spec;
}

// How many random models a test tries. C8OPT_MODELS asks for more.
static inline uint32_t models_to_try(uint32_t usual) {
  const char *wanted = getenv("C8OPT_MODELS");
  return wanted ? (uint32_t)strtoul(wanted, NULL, 10) : usual;
}

#endif
