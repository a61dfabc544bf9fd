// Measures a stage on samples of it, when it is opened. The samples and their counted work depend
// on the goal alone, so every run cuts the stage into the same units.
#include "base/random.h"
#include "search/sketch/search.h"

#include <math.h>

static const double least_weight = 0x1p-40; // where a sample has found next to none

typedef struct {
  double weight;
  double passed; // the trials that each routing has passed, times its weight
} RoutingSums;

// Jumps weigh little and are many, so they are left out.
static RoutingSums sample_routings(const SketchSearch *search, SketchRunner *runner) {
  RoutingSums sums = {0};
  for (size_t i = 0; i < search->families.count; i++) {
    OutlineFamily family = search->families.items[i];
    const uint64_t stride = family.count / SAMPLED_OUTLINES | 1;
    family.outlines_a_unit = 1;
    family.plan_slices =
        (uint32_t)(family.plans * (double)family.count / (double)stride / SAMPLED_PLANS) | 1;
    runner->weight = runner->weight_passed = 0;
    for (uint64_t number = 0; number < family.count && !family.jumps && family.transfers < 2;
         number += stride)
      sketch_run_unit(search, &family, number * family.plan_slices * family.run_slices, 0, runner);
    sums.weight += runner->weight * family.plan_slices * (double)stride;
    sums.passed += runner->weight_passed * family.plan_slices * (double)stride;
  }
  return sums;
}

// The routings are first weighed, and then run briefly to see how many trials a wrong one passes.
void sketch_share_work(SketchSearch *search, double seconds) {
  SketchRunner *runner = sketch_runner_new(NULL);
  search->easy_trials = MOST_TRIALS;
  search->weight = 1; // any will do while there is no work to share
  search->weight = fmax(sample_routings(search, runner).weight, least_weight);
  if (seconds > WORTH_REWARDING) {
    search->work = LEAST_EFFORT_SECONDS / WORK_SECONDS;
    search->easy_trials = (uint32_t)(sample_routings(search, runner).passed / search->weight + 0.5);
  }
  search->work = seconds / WORK_SECONDS;
  sketch_runner_free(runner);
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
