// Seeded random models, as C source. They always end, and nothing in them depends on an order of
// evaluation that C leaves open.
#ifndef TESTS_SUPPORT_RANDOM_MODEL_H
#define TESTS_SUPPORT_RANDOM_MODEL_H

#include "base/random.h"
#include "base/text.h"

#include <stdbool.h>

typedef struct {
  uint32_t statements; // about so many in main
  int32_t low, high;   // the range of the values read; 0 must be in it
  bool fixed_traffic;  // two reads and one write, as a machine without streams needs
  bool narrow_types;   // every variable fits 16 bits, and nothing is long or unsigned int
  bool has_flaws; // indices, divisors, shifts, sums and first values are left unguarded at times
  const char *prefix; // of the names outside main, so that models can share a file; may be NULL
} RandomModelStyle;

void random_model(Random *random, const RandomModelStyle *style, Text *text);

#endif
