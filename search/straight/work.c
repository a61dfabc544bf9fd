// Estimates the time for a split from the number of its graphs, and cuts it into units.
#include "search/straight/work.h"

#include "search/straight/sample.h"
#include "search/straight/tuning.h"

#include <math.h>

enum { MOST_SLICES = 256 }; // of each 16 bits, so that a slice is whole vectors

// How many steps there are at `depth` that use the newest value, where an immediate counts as the
// numbers that are tried for it.
static double weigh(const SplitWork *work, const StepFormList *list, bool last,
                    uint32_t free_operands) {
  double total = 0;
  for (size_t i = 0; i < list->count; i++) {
    const StepForm *form = &list->items[i];
    double weight = 1;
    uint32_t count = 0;
    for (uint32_t side = 0; side < 2; side++) {
      count += form->from[side] == FROM_ANY;
      if (form->from[side] == FROM_ANY)
        weight *= is_shift_count(&work->split, form, side) ? work->split.machine->bits + 1
                  : last && is_solved(&work->split, form, side)
                      ? 2 * work->split.outputs
                      : ldexp(1, (int32_t)work->sweep_bits);
    }
    total += (count > 0) == (free_operands > 0) ? weight : 0;
  }
  return total;
}

// The steps that follow a typical graph of `depth` steps: the newest value's block, and a part of
// the older ones that shrinks as fewer steps are left to use them.
static double branching(const SplitWork *work, uint32_t depth, uint32_t free_operands) {
  const Split *split = &work->split;
  const StepForms *forms = &work->forms;
  const double values = split->leaves + depth;
  const uint32_t left = split->steps - depth + split->outputs - 1;
  const bool last = depth + 1 == split->steps;
  const double unary = weigh(work, &forms->unary, last, free_operands);
  const double binary = weigh(work, &forms->binary, last, free_operands);
  const double all = weigh(work, &forms->nullary, last, free_operands) + values * unary +
                     values * (values - 1) / 2 * binary;
  const double newest = unary + (values - 1) * binary;
  if (depth == 0)
    return all;
  return newest + (all - newest) * (left > 3 ? older_share_early : left > 1 ? older_share_late : 0);
}

static double walk_seconds(const SplitWork *work) {
  const Split *split = &work->split;
  const bool fast = work_finishes_fast(work);
  // All outputs but one are met by few graphs, and so cut the walk short.
  const uint32_t spare = split->outputs > 1 ? split->outputs - 1 : 0;
  const uint32_t depths = fast ? split->steps - 2 : split->steps > spare ? split->steps - spare : 0;
  double graphs = 1;
  for (uint32_t depth = 0; depth < depths; depth++)
    graphs *= branching(work, depth, 0);
  if (!fast)
    return graphs * step_seconds;
  const double block = forms_block(&work->forms, split->leaves + depths) -
                       forms_block(&work->forms, split->leaves + depths - 1);
  const double rejecting = sample_probes(split) == FEW_PROBES ? 1 : narrow_factor;
  return graphs *
         (node_seconds / branching(work, depths - 1, 0) + first_seconds +
          block * block * graph_seconds) *
         rejecting;
}

static double sweep_seconds(const SplitWork *work) {
  // graphs[n] counts those with n steps that have a free immediate.
  double graphs[MAX_STEPS + 1] = {1};
  for (uint32_t depth = 0; depth < work->split.steps; depth++) {
    const double plain = branching(work, depth, 0);
    const double with_free = branching(work, depth, 1);
    for (uint32_t n = depth + 2; n--;)
      graphs[n] = graphs[n] * plain + (n ? graphs[n - 1] * with_free : 0);
  }
  double seconds = graphs[0] * step_seconds;
  for (uint32_t n = 1; n <= (work->most_free ? work->most_free : work->split.steps); n++)
    seconds += graphs[n] * swept_seconds;
  return seconds;
}

static uint32_t radix(const SplitWork *work, uint32_t depth) {
  return forms_block(&work->forms, work->split.leaves + depth);
}

void work_prepare(SplitWork *work, const Subspace *subspace) {
  const Split *split = &work->split;
  work->split.any_immediate = subspace->any;
  forms_build(split, subspace, &work->forms);
  work->cost = start_seconds + (subspace->any ? sweep_seconds(work) : walk_seconds(work));
  work->fixed_steps = 0;
  work->slices = 1;
  work->units = 1;
  const uint32_t kept = subspace->any ? 1 : work_finishes_fast(work) ? 3 : 2;
  // The first cut is made early, so that even a short stage keeps several threads busy.
  while (work->fixed_steps + kept < split->steps && radix(work, work->fixed_steps) &&
         work->cost > unit_seconds * (work->fixed_steps ? (double)work->units : first_cut_share) &&
         (double)work->units * radix(work, work->fixed_steps) < most_units)
    work->units *= radix(work, work->fixed_steps++);
  const uint32_t most_slices = work->sweep_bits > 16 ? MOST_SLICES * MOST_SLICES : MOST_SLICES;
  while (subspace->any && work->slices < most_slices &&
         work->cost > unit_seconds * (double)work->units) {
    work->slices *= 2;
    work->units *= 2;
  }
}

GraphUnit work_unit(const SplitWork *work, uint64_t index) {
  INVARIANT(index < work->units);
  GraphUnit unit = {.slice = (uint32_t)(index % work->slices)};
  index /= work->slices;
  for (uint32_t depth = work->fixed_steps; depth--;) {
    unit.position[depth] = (uint32_t)(index % radix(work, depth));
    index /= radix(work, depth);
  }
  INVARIANT(index == 0);
  return unit;
}
