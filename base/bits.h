// Sets of small numbers, kept as the bits of an integer.
#ifndef BASE_BITS_H
#define BASE_BITS_H

#include <stdbool.h>
#include <stdint.h>

// Loops over the members of a set, lowest first.
// NOLINTBEGIN(bugprone-macro-parentheses): `index` is a name to declare
#define EACH_BIT(index, set)                                                                       \
  for (uint64_t index = 0, index##_rest = (set);                                                   \
       index##_rest && ((index) = (uint64_t)__builtin_ctzll(index##_rest), true);                  \
       index##_rest &= index##_rest - 1)
// NOLINTEND(bugprone-macro-parentheses)

#endif
