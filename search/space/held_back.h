// Where a spec has only examples, some are *held back*: the engines never see them, and only the
// verifier runs them. One that breaks a candidate joins the tests, and from then on programs are
// fitted to it. The others had no part in the choice of the result, so that it passes them is
// evidence that it is right beyond its examples.
#ifndef SEARCH_SPACE_HELD_BACK_H
#define SEARCH_SPACE_HELD_BACK_H

#include "problem/spec/spec.h"
#include "search/space/space.h"

// With fewer unfitted examples passed, a program may well be wrong on one input in four.
enum { FEWEST_TO_TRUST = 10, HELD_BACK_ONE_IN = 5 };

// Takes them out of the goal's tests, and returns copies. The choice depends on the inputs alone,
// so that it holds for another seed and another order of the examples.
Cases goal_hold_back(const Spec *spec, Goal *goal);

#endif
