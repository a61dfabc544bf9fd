// Takes a few instructions out of a program, at places that need not be neighbours, and has the
// enumerators fill the holes with one instruction less. Unlike a window, this sees the whole
// program, so it can change how a loop is set up together with how it is counted.
#ifndef SEARCH_IMPROVE_HOLES_H
#define SEARCH_IMPROVE_HOLES_H

#include "search/improve/window.h"
#include "search/space/sketch.h"

// Makes a sketch of the code with some holes. False if the code has too little to take out.
bool holes_punch(const InsnSet *set, const Code *code, uint32_t count, Random *random,
                 Sketch *sketch);
// Spends about `seconds` of work. On success the shorter `code` passes the whole bank.
bool holes_shorten(WindowSearch *search, Code *code, const Sketch *sketch, double seconds);

#endif
