// Runs a plan on one test after another, and follows each split into all of its classes.
#include "search/sketch/run/run.h"

static void undo_to(SketchRunner *runner, size_t count) {
  while (runner->undo.count > count) {
    const LazyUndo *undo = &runner->undo.items[--runner->undo.count];
    if (undo->in_memory)
      runner->memory[undo->index] = undo->cell;
    else
      runner->values[undo->index].known = undo->known;
  }
}

void sketch_poll(SketchRunner *runner) {
  if (runner->work < runner->next_poll)
    return;
  runner->next_poll = runner->work + POLL_WORK;
  runner->stopped |=
      runner->work > runner->work_limit || (runner->offer && worker_should_stop(runner->worker));
}

static void explore(SketchRunner *runner, LazyRun *run);

// What one choice spends, the others cannot.
static void explore_for_surprise(SketchRunner *runner, LazyRun *run, uint32_t surprise) {
  const uint32_t choices = runner->plan.choice_count;
  uint32_t counts[MAX_CHOICES];
  for (uint32_t i = 0; i < choices; i++)
    counts[i] = runner->sets[i].count;
  runner->surprise_left -= surprise;
  sketch_trim_sets(runner);
  explore(runner, run);
  runner->surprise_left += surprise;
  for (uint32_t i = 0; i < choices; i++)
    runner->sets[i].count = counts[i];
}

// The likeliest class costs no surprise. What a split has refuted makes the rest more likely.
static uint32_t least_surprise(const ChoiceSplit *split, uint32_t floor) {
  uint32_t least = UINT32_MAX;
  for (uint32_t i = 0; i < split->count && least != floor; i++)
    if (split->classes[i].set.strips->surprise < least)
      least = split->classes[i].set.strips->surprise;
  return least;
}

// The slices of an outline all take the same way until it has branched enough, and then deal the
// branches out in turn.
static void try_classes(SketchRunner *runner, const LazyRun *run) {
  const ChoiceSplit split = runner->split;
  const FillingSet whole = runner->sets[split.choice];
  const size_t undo_count = runner->undo.count;
  const SplitMark mark = runner->mark;
  const float branches = run->branches * (float)split.count;
  const bool deals = branches >= (float)(BRANCHES_A_SLICE * runner->run_slicer.count);
  const uint32_t least = least_surprise(&split, whole.strips->surprise);
  for (uint32_t i = 0; i < split.count && !runner->stopped && runner->work < runner->plan_limit;
       i++) {
    if (deals && !slicer_takes(&runner->run_slicer))
      continue;
    const FillingClass *class = &split.classes[i];
    LazyRun next = *run;
    next.branches = deals ? 0 : branches;
    runner->sets[split.choice] = class->set;
    if (class->known)
      value_learn(runner, split.value, class->word, class->known, class->flags);
    if (class->set.strips->surprise == least)
      explore(runner, &next);
    else
      explore_for_surprise(runner, &next, class->set.strips->surprise - least);
    undo_to(runner, undo_count);
    runner->mark = mark;
    runner->work += CLASS_WORK;
    runner->candidates++;
    sketch_poll(runner);
  }
  runner->sets[split.choice] = whole;
}

static void explore(SketchRunner *runner, LazyRun *run) {
  const SketchSearch *search = runner->search;
  for (;;) {
    const RunProgress progress = lazy_run_advance(runner, run);
    if (progress == RUN_SPLITS)
      try_classes(runner, run);
    if (progress != RUN_PASSES)
      return;
    if (!lazy_run_has_room(runner, run) || run->trial->is_last) {
      if (runner->offer)
        sketch_finish(runner, run);
      return;
    }
    if (runner->routing_work && run->trial == search->trials + runner->most_passed)
      sketch_reward_routing(runner);
    DEBUG_INVARIANT(run->trial + 1 < search->trials + search->trial_count);
    lazy_run_begin(runner, run, run->trial + 1);
  }
}

void sketch_run_trial(SketchRunner *runner, const LazyRun *after, const SketchTrial *trial) {
  const size_t undo_count = runner->undo.count;
  const SplitMark mark = runner->mark;
  LazyRun run = *after;
  lazy_run_begin(runner, &run, trial);
  explore(runner, &run);
  undo_to(runner, undo_count);
  runner->mark = mark;
}

void sketch_run_sets(SketchRunner *runner) {
  const LazyRun start = {.value_count = CELL_COUNT + runner->plan.constant_count,
                         .branches = runner->run_slicer.count > 1 ? 1.0F : 0.0F};
  runner->candidates++;
  sketch_run_trial(runner, &start, runner->search->trials);
}

void sketch_run_plan(SketchRunner *runner) {
  const SketchPlan *plan = &runner->plan;
  for (uint32_t i = 0; i < plan->choice_count; i++)
    runner->sets[i] = plan->choices[i].table->all;
  const double seconds = sketch_tiers[runner->search->stage.tier].plan_seconds;
  runner->plan_limit = seconds > 0 ? runner->work + (uint64_t)(seconds / WORK_SECONDS) : UINT64_MAX;
  sketch_run_sets(runner);
}
