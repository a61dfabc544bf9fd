// What it takes to go on from a checkpoint of release 0.1.0. Some of its spaces were narrower than
// its headers said, and its plans have no digest that would show it.
#ifndef SEARCH_CHECKPOINT_RELEASED_H
#define SEARCH_CHECKPOINT_RELEASED_H

#include "search/space/space.h"

// digest_space, as that release computed it from the same flags.
uint64_t released_digest_space(const Goal *goal);
// Whether the lengths that it ruled out with the same pool are ruled out in today's space too.
bool released_bounds_hold(const Goal *goal);

#endif
