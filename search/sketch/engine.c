// The enumerator of a goal that has a sketch.
#include "base/alloc.h"
#include "search/sketch/sketch.h"
#include "search/sketch/tuning.h"

#include <stdlib.h>

enum { TIER_PLACE = 1, JUMPS_PLACE = 16, TRANSFERS_PLACE = 256, DIGITS = 16 };

typedef struct {
  SketchSearch *search;
  double unit_limit;
} OpenedSketch;

typedef struct {
  const Goal *goal;
  Stages *stages;
} SketchStageList;

static void add_stage(void *context, SketchStage stage, double seconds) {
  const SketchStageList *list = context;
  if (stage.tier == SKETCH_PLAIN && seconds < WORTH_A_PLAIN_TRY)
    return;
  LIST_PUSH(list->stages, ((Stage){&sketch_engine, stage.length,
                                   stage.tier * TIER_PLACE + stage.jumps * JUMPS_PLACE +
                                       stage.transfers * TRANSFERS_PLACE,
                                   seconds, .required = stage.tier == SKETCH_WHOLE}));
}

static void plan(const Goal *goal, uint32_t length, Stages *stages) {
  const Machine *machine = goal->contract.machine;
  const Sketch *sketch = goal->sketch;
  bool has_other_forms = false;
  for (uint32_t row = 0; row < machine->op_count; row++)
    has_other_forms |= machine->ops[row].undocumented_a != 0;
  bool has_open_operand = false;
  for (const SketchLine *line = sketch->at; line < sketch->at + sketch->count; line++)
    has_open_operand |= line->open != OPEN_ALL && line->open & (OPEN_A | OPEN_B);
  const bool wanted[SKETCH_TIER_COUNT] = {
      [SKETCH_PLAIN] = !sketch->quick,
      [SKETCH_DOCUMENTED] = !sketch->quick || !has_other_forms,
      [SKETCH_ANY_FORM] = has_other_forms,
      [SKETCH_WIDE] = !sketch->quick && has_open_operand &&
                      (goal->space.try_constants || goal->space.any_constants),
      [SKETCH_WHOLE] = !sketch->quick,
  };
  for (SketchTier tier = 0; tier < SKETCH_TIER_COUNT; tier++)
    if (wanted[tier])
      sketch_each_stage(goal, length, tier, add_stage, &(SketchStageList){goal, stages});
}

static void *open_stage(const Goal *goal, const Stage *stage, uint64_t *unit_count) {
  const SketchStage own = {stage->length, stage->variant / TIER_PLACE % DIGITS,
                           stage->variant / JUMPS_PLACE % DIGITS,
                           stage->variant / TRANSFERS_PLACE % DIGITS};
  OpenedSketch *opened = alloc_zeroed(1, sizeof *opened);
  opened->search = sketch_search_new(goal, own, unit_count);
  if (goal->sketch->quick && *unit_count)
    opened->unit_limit = QUICK_OVERRUN * stage->cost / (double)*unit_count;
  return opened;
}

static void run_unit(const void *block, uint64_t unit, Worker *worker) {
  const OpenedSketch *opened = block;
  void **runner = worker_scratch(worker);
  *runner = *runner ? *runner : sketch_runner_new();
  sketch_search_run(opened->search, unit, opened->unit_limit, *runner, worker);
}

static void free_scratch(void *runner) {
  sketch_runner_free(runner);
}

static void close_stage(void *block) {
  OpenedSketch *opened = block;
  sketch_search_free(opened->search);
  free(opened);
}

const Engine sketch_engine = {.name = "sketch",
                              .version = 1,
                              .plan = plan,
                              .open = open_stage,
                              .run = run_unit,
                              .free_scratch = free_scratch,
                              .close = close_stage};
