// A thread's memory for sketches, and the running of one unit.
#include "base/alloc.h"
#include "search/sketch/search.h"

#include <stdlib.h>

// A run checks for room only when it begins or jumps back, so there is more for the actions
// between.
void sketch_make_room(SketchRunner *runner, uint32_t room) {
  enum {
    VALUES_AN_ACTION = 3,
    BETWEEN = VALUES_AN_ACTION * ACTIONS_A_LINE * MAX_CODE + MAX_CHOICES * MAX_RANKS
  };
  runner->room = room;
  runner->values = alloc_resize(runner->values, (size_t)room + BETWEEN, sizeof(LazyValue));
  runner->rank_values = alloc_resize(runner->rank_values, (size_t)room + BETWEEN, sizeof(uint32_t));
}

SketchRunner *sketch_runner_new(SketchOffer *offer) {
  SketchRunner *runner = alloc_zeroed(1, sizeof *runner);
  runner->offer = offer;
  sketch_make_room(runner, FIRST_LAZY_VALUES);
  runner->snapshots = alloc_resize(NULL, MOST_SNAPSHOTS, sizeof(LazyRun));
  return runner;
}

void sketch_runner_free(SketchRunner *runner) {
  if (!runner)
    return;
  filling_tables_free(&runner->tables);
  split_chunks_free(runner->first_chunk);
  run_free(&runner->run);
  void *blocks[] = {runner->values,        runner->rank_values,
                    runner->snapshots,     runner->memory,
                    runner->outputs.items, runner->undo.items,
                    runner->masks.items,   runner->results.items,
                    runner->slots.items,   runner};
  for (size_t i = 0; i < COUNT_OF(blocks); i++)
    free(blocks[i]);
}

static void try_outline(SketchRunner *runner, const OutlineFamily *family, uint64_t number) {
  runner->work += OUTLINE_WORK;
  if (sketch_make_outline(runner->search, family, number, &runner->plan))
    sketch_try_outline(runner);
}

SketchOutcome sketch_run_unit(const SketchSearch *search, const OutlineFamily *family,
                              uint64_t unit, double limit, SketchRunner *runner) {
  if (!runner->memory) {
    static const Code nothing;
    runner->memory = alloc_zeroed(search->machine->memory_end + 1, sizeof *runner->memory);
    runner->kernel = PICK_KERNEL(sketch_strips, search->machine->bits);
    program_wrap(&runner->program, search->machine, &nothing);
  }
  const uint64_t slices = (uint64_t)family->plan_slices * family->run_slices;
  runner->search = search;
  runner->bits = search->machine->bits;
  runner->plan_slicer = (Slicer){(uint32_t)(unit % family->plan_slices), family->plan_slices, 0};
  runner->run_slicer =
      (Slicer){(uint32_t)(unit % slices / family->plan_slices), family->run_slices, 0};
  runner->work = runner->next_poll = runner->candidates = 0;
  runner->work_limit = limit > 0 ? (uint64_t)(limit / WORK_SECONDS) : UINT64_MAX;
  runner->surprise_left = 0;
  runner->accepted = runner->stopped = false;
  const uint64_t first = unit / slices * family->outlines_a_unit;
  for (uint64_t number = first;
       number < first + family->outlines_a_unit && number < family->count && !runner->stopped;
       number++)
    try_outline(runner, family, number);
  INVARIANT(!runner->undo.count && !runner->counterexample_depth);
  return (SketchOutcome){runner->accepted, (double)runner->work * WORK_SECONDS};
}

SketchOutcome sketch_search_run(const SketchSearch *search, uint64_t unit, double limit,
                                SketchRunner *runner, Worker *worker) {
  const OutlineFamily *family = search->families.items;
  for (; unit >= family->units; family++)
    unit -= family->units;
  runner->worker = worker;
  const SketchOutcome outcome = sketch_run_unit(search, family, unit, limit, runner);
  worker_count(worker, runner->candidates);
  return outcome;
}
