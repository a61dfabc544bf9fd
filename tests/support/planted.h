// Seeded straight-line problems with a known answer: a random program, and cases made by running
// it.
#ifndef TESTS_SUPPORT_PLANTED_H
#define TESTS_SUPPORT_PLANTED_H

#include "search/driver/search.h"

typedef struct {
  uint32_t steps;     // computing instructions
  uint32_t constants; // in the pool; with 0 the immediates are any words, and so is the space
  uint32_t rows;      // how many computing rows the space has
  uint32_t shown;     // cases that the goal has from the start; the rest come as counterexamples
} PlantShape;

typedef struct {
  Goal goal;
  Code code;
  Cases cases;
  Word pool[8];
} PlantedProblem;

// Inputs and outputs, fragments, preserved registers and the number of registers all vary.
void planted_make(Random *random, const Machine *machine, PlantShape shape,
                  PlantedProblem *planted);
// With the straight-line engine alone, up to the planted length.
void planted_search(PlantedProblem *planted, SearchResult *result);
bool planted_is_covered(const PlantedProblem *planted);
void planted_free(PlantedProblem *planted);

#endif
