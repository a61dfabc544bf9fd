// Seeded random search spaces, small enough to be enumerated without pruning.
#ifndef TESTS_RANDOM_GOAL_H
#define TESTS_RANDOM_GOAL_H

#include "base/random.h"
#include "search/goal.h"

typedef enum {
  THEME_STRAIGHT,
  THEME_BRANCHES,
  THEME_STREAM, // inputs of several lengths
  THEME_STACK,
  THEME_MEMORY,
  THEME_CALLS,
  THEME_COUNT
} Theme;

// The tests have starts but ask for nothing yet. Free it with goal_free.
Goal random_goal(Random *random, const Machine *machine, Theme theme);

#endif
