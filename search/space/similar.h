// Inputs that are like the examples' but new. Where a spec has only examples, the shortest program
// that fits them tends to exploit what they happen to lack. So a program that is made from another
// must also agree with it on these. They only hold explorers back, and never count as tests: no
// claim rests on them, since nobody knows their answers or whether they are in the domain.
#ifndef SEARCH_SPACE_SIMILAR_H
#define SEARCH_SPACE_SIMILAR_H

#include "problem/spec/spec.h"

// Appends up to `count` cases that have an input and a start, but no answer. Each has the lengths
// of some example, and values from the range that the examples have in that place.
void similar_inputs(const Spec *spec, const Cases *examples, uint32_t count, uint64_t seed,
                    Cases *inputs);
// Appends a copy of the case with this answer, unless the spec's outputs cannot hold it.
void similar_add_answer(const Spec *spec, const Case *input, const Words *expected,
                        Cases *answered);

#endif
