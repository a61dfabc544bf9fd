// Measures a stage on samples of it, when it is opened. The samples and their counted work depend
// on the goal alone, so every run cuts the stage into the same units.
#include "base/alloc.h"
#include "base/random.h"
#include "search/sketch/search.h"

#include <math.h>
#include <stdlib.h>

// Jumps weigh little and are many, so they are left out. No plan is run, which needs no memory.
double sketch_sum_weights(const SketchSearch *search) {
  SketchRunner *runner = alloc_zeroed(1, sizeof *runner);
  double sum = 0;
  runner->search = search;
  runner->next_poll = UINT64_MAX;
  for (size_t i = 0; i < search->families.count; i++) {
    const OutlineFamily *family = &search->families.items[i];
    const uint64_t stride = family->count / SAMPLED_OUTLINES | 1;
    const uint32_t slices =
        (uint32_t)(family->plans * (double)family->count / (double)stride / SAMPLED_PLANS) | 1;
    runner->plan_slicer = (Slicer){0, slices, 0};
    runner->weight = 0;
    for (uint64_t number = 0; number < family->count && !family->jumps && family->transfers < 2;
         number += stride)
      sketch_try_numbered(runner, family, number);
    sum += runner->weight * slices * (double)stride;
  }
  free(runner);
  return sum;
}

// The counted seconds of a few of the family's units. It stops once they pass `most`.
static double sample_units(const SketchSearch *search, const OutlineFamily *family, double most,
                           SketchRunner *runner) {
  const double units = (double)family->count * family->plan_slices * family->run_slices;
  Random random = {family->run_slices};
  double seconds = 0;
  for (uint32_t i = 0; i < SAMPLED_UNITS && seconds < most; i++) {
    const uint64_t unit = random_next(&random) % (uint64_t)fmin(units, 0x1p62);
    seconds += sketch_run_unit(search, family, unit, most - seconds, runner).seconds;
  }
  return seconds;
}

// The estimate of a plan is for the worst case, where the written lines refute little. Where they
// refute much, it is too high by thousands. Each slice of a plan repeats the plan's first splits,
// and that would then be nearly all of the work.
void sketch_merge_slices(SketchSearch *search) {
  const double most = SAMPLED_UNITS * LONGEST_SAMPLED_UNIT;
  SketchRunner *runner = NULL;
  double spent = 0;
  for (size_t i = 0; i < search->families.count; i++) {
    OutlineFamily *family = &search->families.items[i];
    const uint32_t fewest = family->run_slices / MOST_MERGED_SLICES;
    OutlineFamily merged = *family;
    while (family->seconds > WORTH_SAMPLING && family->run_slices > 1 &&
           family->run_slices > fewest && spent < MOST_SAMPLING_SECONDS) {
      merged.run_slices = (family->run_slices + MERGED_SLICES - 1) / MERGED_SLICES;
      runner = runner ? runner : sketch_runner_new(NULL);
      const double seconds = sample_units(search, &merged, most, runner);
      spent += seconds;
      if (seconds >= most)
        break;
      *family = merged;
    }
  }
  sketch_runner_free(runner);
}
