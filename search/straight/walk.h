// The depth-first walk over graphs, shared by the kernels that make it up.
#ifndef SEARCH_STRAIGHT_WALK_H
#define SEARCH_STRAIGHT_WALK_H

#include "search/straight/filter.h"
#include "search/straight/sample.h"
#include "search/straight/straight.h"
#include "vm/lanes/vector.h"

enum { SAMPLE_VECS = SAMPLE_SIZE / VEC_LANES };

// One value on every test of the sample.
typedef union {
  Vec vec[SAMPLE_VECS];
  Lane lane[SAMPLE_SIZE];
} SampleValue;

// The step at one position of the list (forms.h), on the values of the walk so far.
typedef struct {
  SampleValue sampled;
  const SampleValue *operand[2];
  GraphStep step;
  uint32_t uses;
  uint32_t needs;       // the part of `uses` that it is known not to do without
  uint32_t first_equal; // the first position with the same value on the sample
  uint32_t slot;        // in the equal_table, if it is that first one
  uint32_t held;        // how many values of the graph have this value
  bool faults;
} WalkStep;

typedef struct Finish Finish;

typedef struct {
  SampleValue values[MOST_VALUES], outputs[MAX_OUTPUTS];
  Vec word_mask;
  const SplitWork *work;
  const Split *split;
  const StepForms *forms;
  TestSample sample;
  GraphFilter filter;

  // After the `positions` real ones come stand-ins for the leaves and for zero.
  WalkStep *choices;
  uint32_t positions;
  SampleValue *constants;
  uint32_t *equal_table, equal_mask;
  Finish *finish;  // NULL where the last three steps are walked like the others
  uint32_t listed; // 1 + the values for which `finish` still has its lists; 0 if it has none

  const GraphUnit *unit; // NULL while looking for a shorter graph
  uint32_t steps, depth, path[MAX_STEPS];
  uint32_t cleared; // no graph of fewer steps than this passes the sample
  bool stuck;       // one of that many does, and no test that refutes it can be added
  bool merging, stopped;
  uint64_t survivors; // graphs that passed the sample
  uint64_t evaluated;
  const Case *refuting; // refutes a survivor, and is not yet in the sample
} GraphWalk;

#define value_apply KERNEL(straight_value_apply)
#define walk_survivor KERNEL(straight_walk_survivor)
#define duplicates_enter KERNEL(straight_duplicates_enter)
#define duplicates_leave KERNEL(straight_duplicates_leave)
#define finish_new KERNEL(straight_finish_new)
#define finish_run KERNEL(straight_finish_run)
#define finish_free KERNEL(straight_finish_free)

// False if any test faults.
bool value_apply(const GraphWalk *walk, Prim prim, const SampleValue *a, const SampleValue *b,
                 SampleValue *result);
// The path, followed by `more` steps, passes the sample.
void walk_survivor(GraphWalk *walk, const GraphStep *more, uint32_t count);

// Ranges of positions leave in the reverse of the order in which they entered.
void duplicates_enter(GraphWalk *walk, uint32_t first, uint32_t end);
void duplicates_leave(GraphWalk *walk, uint32_t first, uint32_t end);

Finish *finish_new(GraphWalk *walk);
// Tries every way to end the path in three steps, the first of them at `floor` or later.
void finish_run(Finish *finish, uint32_t floor, uint32_t unused);
void finish_free(Finish *finish);

VEC_INLINE bool value_equal(const SampleValue *left, const SampleValue *right) {
  Vec difference = left->vec[0] ^ right->vec[0];
  for (uint32_t i = 1; i < SAMPLE_VECS; i++)
    difference |= left->vec[i] ^ right->vec[i];
  return !vec_any(~vec_equal(difference, vec_splat(0)));
}

VEC_INLINE void value_splat(SampleValue *sampled, Word word) {
  for (uint32_t i = 0; i < SAMPLE_VECS; i++)
    sampled->vec[i] = vec_splat(word);
}

// See duplicates_kernel.c for why these two may be left out.
static inline bool repeats_a_value(const GraphWalk *walk, const WalkStep *choice) {
  return walk->merging & (walk->choices[choice->first_equal].held != 0);
}

static inline bool follows_its_equal(const GraphWalk *walk, uint32_t position, uint32_t floor,
                                     uint32_t unused) {
  const WalkStep *choice = &walk->choices[position];
  return (choice->first_equal < position) & (choice->first_equal >= floor) &
         !(choice->needs & unused & ~walk->choices[choice->first_equal].needs);
}

#endif
