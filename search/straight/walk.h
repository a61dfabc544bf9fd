// The depth-first walk over graphs, shared by the kernels that make it up.
#ifndef SEARCH_STRAIGHT_WALK_H
#define SEARCH_STRAIGHT_WALK_H

#include "search/straight/part.h"
#include "search/straight/sample.h"
#include "search/straight/sieve.h"
#include "vm/lanes/vector.h"

enum { ROW_VECS = SAMPLE_SIZE / VEC_LANES };

// One value on every test of the sample.
typedef union {
  Vec vec[ROW_VECS];
  Lane lane[SAMPLE_SIZE];
} Row;

// The step at one position of the list (forms.h), on the values of the walk so far.
typedef struct {
  Row row;
  const Row *operand[2];
  Step step;
  uint32_t uses;
  uint32_t needs; // the part of `uses` that it is known not to do without
  uint32_t twin;  // the first position with the same row
  uint32_t slot;  // in the table of twins, if it is that first one
  uint32_t held;  // how many values of the graph have this row
  bool faults;
} Candidate;

typedef struct Finish Finish;

typedef struct {
  Row values[MOST_VALUES], outputs[MAX_OUTPUTS];
  Vec word_mask;
  const Part *part;
  const Split *split;
  const Forms *forms;
  Sample sample;
  Sieve sieve;

  // After the `positions` real ones come stand-ins for the leaves and for zero.
  Candidate *candidates;
  uint32_t positions;
  Row *constants;
  uint32_t *twins, twin_mask;
  Finish *finish;  // NULL where the last three steps are walked like the others
  uint32_t listed; // 1 + the values for which `finish` still has its lists; 0 if it has none

  const Unit *unit; // NULL while looking for a shorter graph
  uint32_t steps, depth, path[MAX_STEPS];
  uint32_t cleared; // no graph of fewer steps than this passes the sample
  bool stuck;       // one of that many does, and no test that refutes it can be added
  bool merging, stopped;
  uint64_t survivors; // graphs that passed the sample
  uint64_t evaluated;
  const Case *lesson; // refutes a survivor, and is not yet in the sample
} Walk;

#define row_apply KERNEL(straight_row_apply)
#define walk_survivor KERNEL(straight_walk_survivor)
#define twins_enter KERNEL(straight_twins_enter)
#define twins_leave KERNEL(straight_twins_leave)
#define finish_new KERNEL(straight_finish_new)
#define finish_run KERNEL(straight_finish_run)
#define finish_free KERNEL(straight_finish_free)

// False if any test faults.
bool row_apply(const Walk *walk, Prim prim, const Row *a, const Row *b, Row *result);
// The path, followed by `more` steps, passes the sample.
void walk_survivor(Walk *walk, const Step *more, uint32_t count);

// Ranges of positions leave in the reverse of the order in which they entered.
void twins_enter(Walk *walk, uint32_t first, uint32_t end);
void twins_leave(Walk *walk, uint32_t first, uint32_t end);

Finish *finish_new(Walk *walk);
// Tries every way to end the path in three steps, the first of them at `floor` or later.
void finish_run(Finish *finish, uint32_t floor, uint32_t unused);
void finish_free(Finish *finish);

VEC_INLINE bool row_equal(const Row *left, const Row *right) {
  Vec difference = left->vec[0] ^ right->vec[0];
  for (uint32_t i = 1; i < ROW_VECS; i++)
    difference |= left->vec[i] ^ right->vec[i];
  return !vec_any(~vec_equal(difference, vec_splat(0)));
}

VEC_INLINE void row_splat(Row *row, Word word) {
  for (uint32_t i = 0; i < ROW_VECS; i++)
    row->vec[i] = vec_splat(word);
}

// See twins_kernel.c for why these two may be left out.
static inline bool repeats_a_value(const Walk *walk, const Candidate *candidate) {
  return walk->merging & (walk->candidates[candidate->twin].held != 0);
}

static inline bool follows_its_twin(const Walk *walk, uint32_t position, uint32_t floor,
                                    uint32_t unused) {
  const Candidate *candidate = &walk->candidates[position];
  return (candidate->twin < position) & (candidate->twin >= floor) &
         !(candidate->needs & unused & ~walk->candidates[candidate->twin].needs);
}

#endif
