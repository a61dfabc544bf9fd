// Spends a routing's work on passes that allow its fillings more and more surprise together. Their
// sum is kept during the run (run/classes.c), so a choice that a failure did not need is never paid
// for.
#include "search/sketch/likely/likely.h"

#include <math.h>
#include <string.h>

// Each pass repeats the one before, so the steps are as long as the work that is left allows.
static void run_passes(SketchRunner *runner, const FillingSet *whole) {
  const uint32_t count = runner->plan.choice_count;
  uint32_t span = 0;
  for (uint32_t i = 0; i < count; i++)
    span += (uint32_t)(whole[i].strips[whole[i].count - 1].surprise - whole[i].strips->surprise);
  for (uint32_t surprise = FIRST_SURPRISE;;) {
    const uint64_t before = runner->work++;
    memcpy(runner->sets, whole, count * sizeof *whole);
    runner->surprise_left = surprise;
    sketch_trim_sets(runner);
    sketch_run_sets(runner);
    if (surprise >= span || runner->stopped || runner->work >= runner->plan_limit)
      return;
    const double room =
        (double)(runner->plan_limit - runner->work) / (double)(runner->work - before);
    if (room < LEAST_SAVING)
      return;
    surprise += (uint32_t)fmax(1, fmin(LONGEST_SURPRISE_STEP, log(room) / log(SURPRISE_GROWTH)));
  }
}

static void spend(SketchRunner *runner, const Routing *routing, uint64_t work, uint64_t far_pages) {
  const SketchPlan *plan = &runner->plan;
  const SplitMark mark = runner->mark;
  FillingSet whole[MAX_CHOICES];
  bool has_fillings = true;
  for (uint32_t i = 0; i < plan->choice_count && has_fillings; i++) {
    whole[i] = routing_order_fillings(runner, routing, &plan->choices[i], far_pages);
    has_fillings = whole[i].count;
  }
  runner->routing_work = work;
  runner->plan_limit = runner->work + work;
  if (has_fillings)
    run_passes(runner, whole);
  runner->mark = mark;
}

// Far constants are so many that they would crowd out the rest, so they get a part of their own.
void routing_run(SketchRunner *runner, const Routing *routing, uint64_t work) {
  const SketchPlan *plan = &runner->plan;
  bool has_far = false;
  for (uint32_t i = 0; i < plan->choice_count; i++) {
    if (plan->choices[i].table->operand_count > MOST_LIKELY_OPERANDS)
      return; // so many constants or addresses are left to the other tiers
    has_far |= plan->choices[i].table->far.count != 0;
  }
  spend(runner, routing, work, 0);
  const uint64_t far_work = runner->routing_work / FAR_WORK_DIVISOR;
  // The splits of several such sets lie in memory at once.
  const uint64_t pages = far_work / FAR_PAGE_WORK;
  if (has_far && far_work >= LEAST_ROUTING_WORK && !runner->stopped)
    spend(runner, routing, far_work,
          plan->choice_count > 1 && pages > SHARED_FAR_PAGES ? SHARED_FAR_PAGES : pages);
  runner->routing_work = 0;
}

// Programs that are nearly right are far more common in the right routing than in the others. The
// later trials are long, so each brings the work for its own run too.
void sketch_reward_routing(SketchRunner *runner) {
  const uint32_t easy = runner->search->easy_trials;
  if (++runner->most_passed > easy && runner->most_passed <= easy + REWARDED_TRIALS) {
    runner->plan_limit += (REWARD_FACTOR - 1) * runner->routing_work;
    runner->routing_work *= REWARD_FACTOR;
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
