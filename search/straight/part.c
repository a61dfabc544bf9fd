// Estimates a part's time from the number of its graphs, and cuts it into units.
#include "search/straight/part.h"

#include "search/straight/sample.h"

#include <math.h>

enum { MOST_SLICES = 256 }; // of each 16 bits, so that a slice is whole vectors
static const double unit_seconds = 0.3;
static const double most_units = 1e12;

// Seconds on one core, fitted to Cosmo-8 with AVX2.
static const double start_seconds = 2e-4;
static const double step_seconds = 2e-8;     // to walk one step
static const double node_seconds = 1e-6;     // to prepare for the last three steps
static const double first_seconds = 6e-8;    // to list a first of the last three steps
static const double graph_seconds = 1.2e-11; // to try one graph in bulk
static const double swept_seconds = 6e-10;   // to try one immediate in the lanes

static const double narrow_factor = 2.5; // where answers are as plain as 0 and 1

// How many steps there are at `depth` that use the newest value, where an immediate counts as the
// numbers that are tried for it.
static double weigh(const Part *part, const FormList *list, bool last, uint32_t free_operands) {
  double total = 0;
  for (size_t i = 0; i < list->count; i++) {
    const Form *form = &list->items[i];
    double weight = 1;
    uint32_t count = 0;
    for (uint32_t side = 0; side < 2; side++) {
      count += form->from[side] == FROM_ANY;
      if (form->from[side] == FROM_ANY)
        weight *= is_shift_count(&part->split, form, side) ? part->split.machine->bits + 1
                  : last && is_solved(&part->split, form, side)
                      ? 2 * part->split.outputs
                      : ldexp(1, (int32_t)part->sweep_bits);
    }
    total += (count > 0) == (free_operands > 0) ? weight : 0;
  }
  return total;
}

// The steps that follow a typical graph of `depth` steps: the newest value's block, and a part of
// the older ones that shrinks as fewer steps are left to use them.
static double branching(const Part *part, uint32_t depth, uint32_t free_operands) {
  const Split *split = &part->split;
  const Forms *forms = &part->forms;
  const double values = split->leaves + depth;
  const uint32_t left = split->steps - depth + split->outputs - 1;
  const bool last = depth + 1 == split->steps;
  const double unary = weigh(part, &forms->unary, last, free_operands);
  const double binary = weigh(part, &forms->binary, last, free_operands);
  const double all = weigh(part, &forms->nullary, last, free_operands) + values * unary +
                     values * (values - 1) / 2 * binary;
  const double newest = unary + (values - 1) * binary;
  if (depth == 0)
    return all;
  return newest + (all - newest) * (left > 3 ? 0.35 : left > 1 ? 0.15 : 0);
}

static double walk_seconds(const Part *part) {
  const Split *split = &part->split;
  const bool fast = part_finishes_fast(part);
  // All outputs but one are met by few graphs, and so cut the walk short.
  const uint32_t spare = split->outputs > 1 ? split->outputs - 1 : 0;
  const uint32_t depths = fast ? split->steps - 2 : split->steps > spare ? split->steps - spare : 0;
  double graphs = 1;
  for (uint32_t depth = 0; depth < depths; depth++)
    graphs *= branching(part, depth, 0);
  if (!fast)
    return graphs * step_seconds;
  const double block = forms_block(&part->forms, split->leaves + depths) -
                       forms_block(&part->forms, split->leaves + depths - 1);
  const double rejecting = sample_probes(split) == FEW_PROBES ? 1 : narrow_factor;
  return graphs *
         (node_seconds / branching(part, depths - 1, 0) + first_seconds +
          block * block * graph_seconds) *
         rejecting;
}

static double sweep_seconds(const Part *part) {
  // graphs[n] counts those with n steps that have a free immediate.
  double graphs[MAX_STEPS + 1] = {1};
  for (uint32_t depth = 0; depth < part->split.steps; depth++) {
    const double plain = branching(part, depth, 0);
    const double with_free = branching(part, depth, 1);
    for (uint32_t n = depth + 2; n--;)
      graphs[n] = graphs[n] * plain + (n ? graphs[n - 1] * with_free : 0);
  }
  double seconds = graphs[0] * step_seconds;
  for (uint32_t n = 1; n <= (part->most_free ? part->most_free : part->split.steps); n++)
    seconds += graphs[n] * swept_seconds;
  return seconds;
}

static uint32_t radix(const Part *part, uint32_t depth) {
  return forms_block(&part->forms, part->split.leaves + depth);
}

void part_prepare(Part *part, const Menu *menu) {
  const Split *split = &part->split;
  part->split.any_immediate = menu->any;
  forms_build(split, menu, &part->forms);
  part->cost = start_seconds + (menu->any ? sweep_seconds(part) : walk_seconds(part));
  part->fixed_steps = 0;
  part->slices = 1;
  part->units = 1;
  const uint32_t kept = menu->any ? 1 : part_finishes_fast(part) ? 3 : 2;
  // The first cut is made early, so that even a short stage keeps several threads busy.
  while (part->fixed_steps + kept < split->steps && radix(part, part->fixed_steps) &&
         part->cost > unit_seconds * (part->fixed_steps ? (double)part->units : 0.02) &&
         (double)part->units * radix(part, part->fixed_steps) < most_units)
    part->units *= radix(part, part->fixed_steps++);
  const uint32_t most_slices = part->sweep_bits > 16 ? MOST_SLICES * MOST_SLICES : MOST_SLICES;
  while (menu->any && part->slices < most_slices &&
         part->cost > unit_seconds * (double)part->units) {
    part->slices *= 2;
    part->units *= 2;
  }
}

Unit part_unit(const Part *part, uint64_t index) {
  Unit unit = {.slice = (uint32_t)(index % part->slices)};
  index /= part->slices;
  for (uint32_t depth = part->fixed_steps; depth--;) {
    unit.position[depth] = (uint32_t)(index % radix(part, depth));
    index /= radix(part, depth);
  }
  return unit;
}
