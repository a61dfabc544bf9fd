// A stage's work for one split: its forms, its estimated time and its units.
#ifndef SEARCH_STRAIGHT_WORK_H
#define SEARCH_STRAIGHT_WORK_H

#include "base/invariant.h"
#include "search/engine.h"
#include "search/straight/forms.h"
#include "vm/lanes/simd.h"

typedef struct {
  Split split;
  StepForms forms;
  uint32_t most_free;  // FROM_ANY operands in a graph, which must then have one; 0 is no limit
  uint32_t sweep_bits; // a swept immediate is a signed number of this width
  double cost;

  // A unit is the positions of the first few steps, and one slice of a swept immediate.
  uint32_t fixed_steps, slices;
  uint64_t units;
} SplitWork;

typedef struct {
  uint32_t position[MAX_STEPS], slice;
} GraphUnit;

// Builds the forms, and estimates and cuts the work. The caller has set the fields before `cost`.
void work_prepare(SplitWork *work, const Subspace *subspace);
GraphUnit work_unit(const SplitWork *work, uint64_t index);

// Cuts a range of positions down to the unit's own. False if that leaves none.
static inline bool unit_narrow(const SplitWork *work, const GraphUnit *unit, uint32_t depth,
                               uint32_t *floor, uint32_t *end) {
  if (depth >= work->fixed_steps)
    return true;
  if (unit->position[depth] < *floor)
    return false;
  *floor = unit->position[depth];
  *end = *floor + 1;
  return true;
}

// A shift count below 0 acts as 0 does, and one above the word's width as the width does.
static inline bool is_shift_count(const Split *split, const StepForm *form, uint32_t side) {
  return side == 1 && (form->prim == PRIM_SHL || form->prim == PRIM_SHR) &&
         goal_uses(split->goal, RULE_EQUAL_FORMS);
}

// Whether the last step's immediate is worked out from the output, and not swept.
static inline bool is_solved(const Split *split, const StepForm *form, uint32_t side) {
  return form->from[!side] != FROM_ANY && !is_shift_count(split, form, side) &&
         goal_uses(split->goal, RULE_SOLVE_IMMEDIATES) &&
         goal_uses(split->goal, RULE_UNUSED_VALUES);
}

// Whether finish_kernel.c takes the last three steps. It keeps sets of binary forms in 32 bits.
static inline bool work_finishes_fast(const SplitWork *work) {
  const Split *split = &work->split;
  return split->outputs == 1 && split->steps >= 3 && work->forms.binary.count <= 32 &&
         goal_uses(split->goal, RULE_INVERT_LAST) && goal_uses(split->goal, RULE_UNUSED_VALUES);
}

// RULE_VALUE_ORDER. Always run next, of the steps whose operands exist, the one at the lowest
// position. The steps that this opens lie in a new block, so positions never fall. They repeat only
// where a step does, which a roomy split never needs; with FROM_ANY, one position is many steps.
static inline uint32_t next_floor(const Split *split, uint32_t position) {
  if (!goal_uses(split->goal, RULE_VALUE_ORDER))
    return 0;
  return position + (split->roomy && !split->any_immediate);
}

// RULE_UNUSED_VALUES. A step whose value is neither used nor an output can be deleted, which gives
// a shorter program. Each of the `left` steps uses at most two values and adds one.
static inline bool can_use_up(const Split *split, uint32_t unused, uint32_t left) {
  return count_bits(unused) <= left + split->outputs || !goal_uses(split->goal, RULE_UNUSED_VALUES);
}

#endif
