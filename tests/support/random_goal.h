// Seeded random search spaces, small enough to be enumerated without pruning.
#ifndef TESTS_SUPPORT_RANDOM_GOAL_H
#define TESTS_SUPPORT_RANDOM_GOAL_H

#include "base/random.h"
#include "search/space/goal.h"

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
