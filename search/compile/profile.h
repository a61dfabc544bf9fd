// Runs the wide stage of the intermediate form on the tests, and watches what its values do.
#ifndef SEARCH_COMPILE_PROFILE_H
#define SEARCH_COMPILE_PROFILE_H

#include "search/compile/dataflow.h"
#include "search/compile/passes.h"

typedef struct {
  int64_t low, high;
} NumberRange;

static inline NumberRange range_union(NumberRange one, NumberRange other) {
  return (NumberRange){one.low < other.low ? one.low : other.low,
                       one.high > other.high ? one.high : other.high};
}

// What one instruction saw. The ranges mean nothing if it never ran.
typedef struct {
  uint64_t runs, jumps;
  NumberRange a, b, result;
  NumberRange difference; // a - b; for input and output, the value's place in its list
} SiteProfile;

int64_t saturated_difference(int64_t a, int64_t b);

// The steps of a run that writes what the test expects; 0 for any other run.
uint64_t ir_steps_on(Compilation *compilation, const Ir *ir, const ProfiledTest *test);
bool ir_passes(Compilation *compilation, const Ir *ir);
// If `trial` passes the tests, it takes the place of `ir`. It is freed otherwise.
bool ir_adopt(Compilation *compilation, Ir *ir, Ir trial);
// One entry for each instruction, to be freed. NULL, with the compilation's failure set, if a test
// fails.
SiteProfile *ir_profile(Compilation *compilation, const Ir *ir);

// For each instruction, three sets: the variables that, just before it, always equalled its a, its
// b and its result. An instruction that never ran has empty sets. The tests must pass.
enum { EQUAL_TO_A, EQUAL_TO_B, EQUAL_TO_RESULT, EQUALITY_KINDS };
BitSets ir_find_equalities(Compilation *compilation, const Ir *ir);

#endif
