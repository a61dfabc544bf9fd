// Tests that differ from another test in a single bit of one input, and in their answer. Such a
// pair shows that a right program cannot forget that bit (search/flow/rules/pairs.h).
#ifndef SEARCH_SPACE_NEIGHBOURS_H
#define SEARCH_SPACE_NEIGHBOURS_H

#include "problem/spec/spec.h"

// Appends some to `tests`. False if the spec is at fault on an input.
bool tests_add_neighbours(const Spec *spec, Cases *tests, Error *error);

#endif
