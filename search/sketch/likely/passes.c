// Spends a wiring's work on passes that allow its fillings more and more surprise together. Their
// sum is kept during the run (run/classes.c), so a choice that a failure did not need is never paid
// for.
#include "search/sketch/likely/likely.h"

#include <math.h>
#include <string.h>

// Each pass repeats the one before, so the steps are as long as the work that is left allows.
void wiring_run(SketchRunner *runner, const Wiring *wiring, uint64_t work) {
  const SketchPlan *plan = &runner->plan;
  const SplitMark mark = runner->mark;
  FillingSet whole[MAX_CHOICES];
  uint32_t span = 0;
  for (uint32_t i = 0; i < plan->choice_count; i++)
    if (plan->choices[i].table->operand_count > MOST_LIKELY_OPERANDS)
      return; // so many constants or addresses are left to the other tiers
  for (uint32_t i = 0; i < plan->choice_count; i++) {
    whole[i] = wiring_order_fillings(runner, wiring, &plan->choices[i]);
    if (!whole[i].count) {
      runner->mark = mark;
      return;
    }
    span += (uint32_t)(whole[i].strips[whole[i].count - 1].surprise - whole[i].strips->surprise);
  }
  runner->wiring_work = work;
  runner->plan_limit = runner->work + work;
  for (uint32_t surprise = FIRST_SURPRISE;;) {
    const uint64_t before = runner->work++;
    memcpy(runner->sets, whole, plan->choice_count * sizeof *whole);
    runner->surprise_left = surprise;
    sketch_trim_sets(runner);
    sketch_run_sets(runner);
    if (surprise >= span || runner->stopped || runner->work >= runner->plan_limit)
      break;
    const double room =
        (double)(runner->plan_limit - runner->work) / (double)(runner->work - before);
    if (room < LEAST_SAVING)
      break;
    surprise += (uint32_t)fmax(1, fmin(LONGEST_SURPRISE_STEP, log(room) / log(SURPRISE_GROWTH)));
  }
  runner->mark = mark;
  runner->wiring_work = 0;
}

// Programs that are nearly right are far more common in the right wiring than in the others. The
// later trials are long, so each brings the work for its own run too.
void sketch_reward_wiring(SketchRunner *runner) {
  const uint32_t easy = runner->search->easy_trials;
  if (++runner->most_passed > easy && runner->most_passed <= easy + REWARDED_TRIALS) {
    runner->plan_limit += (REWARD_FACTOR - 1) * runner->wiring_work;
    runner->wiring_work *= REWARD_FACTOR;
  }
  if (runner->most_passed > SHORT_TRIALS && runner->offer)
    runner->plan_limit += (uint64_t)LONG_STEPS * (runner->most_passed - SHORT_TRIALS);
}

void sketch_trim_sets(SketchRunner *runner) {
  for (FillingSet *set = runner->sets; set < runner->sets + runner->plan.choice_count; set++) {
    const uint32_t most = set->strips->surprise + runner->surprise_left;
    if (set->strips[set->count - 1].surprise <= most)
      continue;
    for (uint32_t kept = 1; kept < set->count;) {
      const uint32_t middle = (kept + set->count) / 2;
      if (set->strips[middle].surprise <= most)
        kept = middle + 1;
      else
        set->count = middle;
    }
  }
}
