// A *frame* is a sketch that follows from how the tests read and write.
//
// The layout of the inputs (search/space/layout.h) gives the reads and the loop that makes them.
// The number of outputs, against the length of a list or the value of a number, says whether the
// writes come after the loop, once in each round, or only in some rounds. All computation is left
// to holes.
#ifndef SEARCH_SKETCH_FRAMES_FRAMES_H
#define SEARCH_SKETCH_FRAMES_FRAMES_H

#include "search/space/sketch.h"

typedef LIST_OF(Sketch) Frames;

// Only frames that the goal's machine and space can express. Free `items`.
Frames frames_find(const Goal *goal);

#endif
