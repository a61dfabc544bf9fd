// Programs from examples alone, by climbing. The parts, in the order in which they are used:
//
//   search/space/layout.h  finds how the examples' inputs divide into scalars and lists
//   guess.h                a *guess* is a small structured program over those
//   guess_draft.h          draws a first guess, called a *frame*, and random changes to a guess
//   guess_run.h            scores a guess on 32 examples at once
//   climb.h                the search, through guesses that are partly right
//   guess_model.h          prints a right guess as a model, and has it compiled
//   climb_engine.c         the engine, which hands the compiled programs to the driver as starts
//
// The improver then makes them short. The tuning numbers are in tuning.h.
#ifndef SEARCH_EXAMPLES_EXAMPLES_H
#define SEARCH_EXAMPLES_EXAMPLES_H

#include "search/examples/guess_model.h"

#endif
