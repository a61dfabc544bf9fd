#include "search/space/neighbours.h"

#include "base/alloc.h"

#include <stdlib.h>

enum {
  VARIED_INPUTS = 3, // the first ones
  LONGEST_INPUT = 9, // in values
  LONG_INPUT = 5,    // shows that an early value must be remembered over several reads
  MOST_CASES = 12,   // to work out for one bit, since a reference may be slow
};

// An input that is a count may call for fewer of the values after it, so shorter lists are tried.
static CaseStatus flip_bit(const Spec *spec, const Case *original, size_t index, uint32_t bit,
                           Case *test, Error *error) {
  Words input = words_copy(original->input.items, original->input.count);
  const Start *unknowns = spec->contract.fragment ? &original->start : NULL;
  input.items[index] ^= UINT32_C(1) << bit;
  CaseStatus status = CASE_OUTSIDE;
  for (size_t count = input.count; count > index && status == CASE_OUTSIDE; count--)
    status = spec_case(spec, input.items, count, unknowns, test, error);
  free(input.items);
  return status;
}

// The short tests come first. Corners lead the list and small tests end it, so both ends are tried.
static bool add_neighbour(const Spec *spec, Cases *tests, size_t originals, size_t index,
                          size_t shortest, uint32_t bit, Error *error) {
  uint32_t made = 0;
  for (size_t length = shortest; length <= LONGEST_INPUT; length++)
    for (size_t i = 0; i < originals && made < MOST_CASES && !spec_out_of_time(spec); i++) {
      const Case *original = &tests->items[i % 2 ? i / 2 : originals - 1 - i / 2];
      Case test;
      const CaseStatus status = original->input.count == length
                                    ? flip_bit(spec, original, index, bit, &test, error)
                                    : CASE_OUTSIDE;
      if (status == CASE_BROKEN)
        return false;
      if (status == CASE_OUTSIDE)
        continue;
      if (words_compare(&test.expected, &original->expected) != 0) {
        LIST_PUSH(tests, test);
        return true;
      }
      made++;
      case_free(&test);
    }
  return true;
}

bool tests_add_neighbours(const Spec *spec, Cases *tests, Error *error) {
  const uint32_t top = spec->contract.machine->bits - 1;
  const uint32_t bits[] = {0, top, 1, 2, top - 1, 4, top / 2 + 1};
  const size_t originals = tests->count;
  for (size_t index = VARIED_INPUTS; index-- > 0;)
    for (size_t i = COUNT_OF(bits); i-- > 0;)
      if (!add_neighbour(spec, tests, originals, index, index + 1, bits[i], error))
        return false;
  for (size_t index = VARIED_INPUTS; index-- > 0;)
    for (size_t i = 0, before = tests->count; i < COUNT_OF(bits) && tests->count == before; i++)
      if (!add_neighbour(spec, tests, originals, index, LONG_INPUT, bits[i], error))
        return false;
  return true;
}
