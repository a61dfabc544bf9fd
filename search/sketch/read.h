// Reads a sketch: a program of the spec's machine in which `?` stands for what is to be found.
#ifndef SEARCH_SKETCH_READ_H
#define SEARCH_SKETCH_READ_H

#include "search/space/sketch.h"

bool sketch_read(const Machine *machine, const Source *source, const Linkage *linkage,
                 Sketch *sketch, Error *error);

#endif
