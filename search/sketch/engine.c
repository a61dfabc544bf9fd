// The enumerator of a goal that has a sketch.
#include "base/alloc.h"
#include "search/sketch/sketch.h"
#include "search/sketch/tuning.h"

#include <math.h>
#include <stdlib.h>

enum { TIER_PLACE = 1, JUMPS_PLACE = 16, TRANSFERS_PLACE = 256, EFFORT_PLACE = 4096, DIGITS = 16 };

typedef struct {
  SketchSearch *search;
  double unit_limit;
} OpenedSketch;

typedef struct {
  const Goal *goal;
  Stages *stages;
  double wider[FEW_SPECIAL + 2][FEW_SPECIAL + 1]; // the cost of the narrowest tier so far
} SketchStageList;

// Tiers come from the widest to the narrowest, and one is kept only if it is much cheaper than the
// one before. That of the document's forms is always kept, so that those are preferred.
static void add_stage(void *context, SketchStage stage, double seconds) {
  SketchStageList *list = context;
  double *wider = &list->wider[stage.jumps][stage.transfers];
  const bool is_likely = stage.tier == SKETCH_LIKELY;
  const bool is_aside = stage.tier == SKETCH_WIDE || stage.tier == SKETCH_BRIEF || is_likely;
  if (*wider > 0 && !is_likely && stage.tier != SKETCH_DOCUMENTED && stage.tier != SKETCH_WIDE &&
      (seconds * LEAST_SAVING > *wider || *wider < WORTH_A_GUESS))
    return;
  *wider = is_aside ? *wider : seconds;
  const bool uses_all =
      stage.length >= sketch_most_length(list->goal->contract.machine, list->goal->sketch);
  const double weight = is_likely && uses_all
                            ? LIKELY_WEIGHT
                            : pow(JUMP_WEIGHT, stage.jumps) *
                                  pow(TRANSFER_WEIGHT, stage.transfers) *
                                  (sketch_tiers[stage.tier].patience == 1 ? 1 : PATIENT_WEIGHT);
  LIST_PUSH(list->stages,
            ((Stage){&sketch_engine, stage.length,
                     stage.tier * TIER_PLACE + stage.jumps * JUMPS_PLACE +
                         stage.transfers * TRANSFERS_PLACE + stage.effort * EFFORT_PLACE,
                     seconds, .required = stage.tier == SKETCH_WHOLE, .time_weight = weight}));
}

// RULE_SKETCH_GUESSES drops no program: it is the tiers that only guess, which find one sooner.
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
      [SKETCH_LIKELY] = !sketch->quick,
      [SKETCH_PLAIN] = !sketch->quick,
      [SKETCH_USUAL] = !sketch->quick || !has_other_forms,
      [SKETCH_USUAL_ANY_FORM] = has_other_forms,
      [SKETCH_BRIEF] = true,
      [SKETCH_DOCUMENTED] = !sketch->quick,
      [SKETCH_PATIENT] = !sketch->quick,
      [SKETCH_WIDE] = !sketch->quick && has_open_operand &&
                      (goal->space.try_constants || goal->space.any_constants),
      [SKETCH_WHOLE] = !sketch->quick,
  };
  SketchStageList list = {goal, stages, {{0}}};
  for (SketchTier tier = SKETCH_TIER_COUNT; tier-- > 0;)
    if (wanted[tier] &&
        (tier == SKETCH_WHOLE || sketch->quick || goal_uses(goal, RULE_SKETCH_GUESSES)))
      sketch_each_stage(goal, length, tier, add_stage, &list);
}

static void *open_stage(const Goal *goal, const Stage *stage, uint64_t *unit_count) {
  const SketchStage own = {
      stage->length, stage->variant / TIER_PLACE % DIGITS, stage->variant / JUMPS_PLACE % DIGITS,
      stage->variant / TRANSFERS_PLACE % DIGITS, stage->variant / EFFORT_PLACE};
  OpenedSketch *opened = alloc_zeroed(1, sizeof *opened);
  opened->search = sketch_search_new(goal, own, unit_count);
  if (goal->sketch->quick && *unit_count)
    opened->unit_limit = QUICK_OVERRUN * stage->cost / (double)*unit_count;
  return opened;
}

static void run_unit(const void *block, uint64_t unit, Worker *worker) {
  const OpenedSketch *opened = block;
  void **runner = worker_scratch(worker);
  *runner = *runner ? *runner : sketch_runner_new(worker_offer);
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
                              .version = 4,
                              .plan = plan,
                              .open = open_stage,
                              .run = run_unit,
                              .free_scratch = free_scratch,
                              .close = close_stage};
