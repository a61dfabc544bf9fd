// The engine's stages. A variant names a subspace, which is tried on every split of a length.
#include "base/alloc.h"
#include "search/straight/straight.h"
#include "search/straight/tuning.h"

#include <stdlib.h>

typedef struct {
  SplitWork works[MAX_STEPS + 1];
  uint32_t count;
  bool any, whole_words;
  double cost;
  uint64_t units;
} StraightStage;

typedef struct {
  const GraphKernel *kernel;
  const SplitWork *work;
  void *state;
  size_t harmless; // counterexamples that leave the split possible
} StraightScratch;

static void open_variant(const Goal *goal, const Splits *splits, StraightVariant variant,
                         StraightStage *opened) {
  const uint32_t bits = goal->contract.machine->bits;
  const Subspace subspace = subspace_make(goal, variant);
  *opened = (StraightStage){.count = splits->count, .any = subspace.any, .whole_words = true};
  for (uint32_t i = 0; i < splits->count; i++) {
    SplitWork *work = &opened->works[i];
    work->split = splits->items[i];
    work->most_free = subspace.most_free;
    work->sweep_bits =
        (variant & ~(uint32_t)VARIANT_DOCUMENTED) == VARIANT_ANY && work->split.steps < 2
            ? bits
            : subspace.sweep_bits;
    work_prepare(work, &subspace);
    opened->whole_words &= work->sweep_bits == bits;
    opened->cost += work->cost;
    opened->units += work->units;
  }
  free(subspace.constants.items);
}

static void free_works(StraightStage *opened) {
  for (uint32_t i = 0; i < opened->count; i++)
    forms_free(&opened->works[i].forms);
}

// Where inputs differ in length, code without a loop must ignore some of them. If it fits a few
// tests all the same, that is mostly by chance, so a loop of the same length should come first.
static double time_weight(const Goal *goal) {
  const Cases *tests = &goal->tests;
  for (size_t i = 1; goal->tests_are_all && i < tests->count; i++)
    if (tests->items[i].start.stream_count != tests->items[0].start.stream_count)
      return unlikely_weight;
  return 1;
}

static Stage make_stage(const Goal *goal, const Splits *splits, uint32_t length,
                        StraightVariant variant) {
  StraightStage opened;
  open_variant(goal, splits, variant, &opened);
  free_works(&opened);
  const StraightVariant whole = goal->space.any_constants ? VARIANT_ANY : VARIANT_POOL;
  return (Stage){.engine = &straight_engine,
                 .length = length,
                 .variant = variant,
                 .cost = opened.cost,
                 .required = variant == whole && splits->complete,
                 .all_constants = variant == VARIANT_ANY && splits->complete && opened.whole_words,
                 .time_weight = time_weight(goal)};
}

// Where the rules accept forms that the document lacks, the same stage without them is cheaper. So
// it runs first, and its program is the one that is kept.
static void add_stage(const Goal *goal, const Splits *splits, Stage stage, Stages *stages) {
  const Machine *machine = goal->contract.machine;
  bool has_others = false;
  for (uint32_t row = 0; row < machine->op_count; row++)
    has_others |= machine->ops[row].undocumented_a != 0;
  const Stage documented =
      has_others ? make_stage(goal, splits, stage.length, stage.variant | VARIANT_DOCUMENTED)
                 : stage;
  if (documented.cost < stage.cost && documented.cost < most_try_seconds)
    LIST_PUSH(stages, documented);
  LIST_PUSH(stages, stage);
}

static void plan_tries(const Goal *goal, const Splits *splits, const Stage *whole,
                       StraightVariant first, StraightVariant last, double limit, Stages *stages) {
  for (StraightVariant variant = first; variant <= last && whole->cost > worth_a_try; variant++) {
    const Stage stage = make_stage(goal, splits, whole->length, variant);
    if (stage.cost * least_saving < whole->cost && stage.cost < limit)
      add_stage(goal, splits, stage, stages);
  }
}

static void plan(const Goal *goal, uint32_t length, Stages *stages) {
  Splits splits;
  splits_for_length(goal, length, &splits);
  if (!splits.count)
    return;
  const Stage pool = make_stage(goal, &splits, length, VARIANT_POOL);
  plan_tries(goal, &splits, &pool, VARIANT_BARE, VARIANT_COUNT - 1, most_try_seconds, stages);
  if (pool.required || pool.cost < most_try_seconds)
    add_stage(goal, &splits, pool, stages);
  if (!goal->space.any_constants && !goal->space.try_constants)
    return;
  const Stage any = make_stage(goal, &splits, length, VARIANT_ANY);
  const double limit = goal->space.any_constants ? most_try_seconds : most_unasked_seconds;
  plan_tries(goal, &splits, &any, VARIANT_ONE_SMALL, VARIANT_TWO_FREE, limit, stages);
  if (any.required || any.cost < limit)
    add_stage(goal, &splits, any, stages);
}

static void *open_stage(const Goal *goal, const Stage *stage, uint64_t *unit_count) {
  StraightStage *opened = alloc_zeroed(1, sizeof *opened);
  Splits splits;
  splits_for_length(goal, stage->length, &splits);
  open_variant(goal, &splits, stage->variant, opened);
  INVARIANT(!stage->required || splits.complete);
  *unit_count = opened->units;
  return opened;
}

static void free_scratch(void *block) {
  StraightScratch *scratch = block;
  if (scratch)
    scratch->kernel->destroy(scratch->state);
  free(scratch);
}

static bool is_refuted(StraightScratch *scratch, Worker *worker) {
  const Split *split = &scratch->work->split;
  if (!goal_uses(split->goal, RULE_NEEDED_INPUTS))
    return false;
  for (const Case *test; (test = worker_counterexample(worker, scratch->harmless));
       scratch->harmless++)
    if (split_is_refuted(split, test))
      return true;
  return false;
}

static void run_unit(const void *block, uint64_t index, Worker *worker) {
  const StraightStage *opened = block;
  const SplitWork *work = opened->works;
  for (; index >= work->units; work++)
    index -= work->units;
  StraightScratch *scratch = *worker_scratch(worker);
  if (!scratch || scratch->work != work) {
    const uint32_t bits = work->split.machine->bits;
    free_scratch(scratch);
    *worker_scratch(worker) = scratch = alloc_zeroed(1, sizeof *scratch);
    scratch->kernel =
        opened->any ? PICK_KERNEL(straight_sweep, bits) : PICK_KERNEL(straight_walk, bits);
    scratch->work = work;
    scratch->state = scratch->kernel->create(work);
  }
  const GraphUnit unit = work_unit(work, index);
  if (!is_refuted(scratch, worker))
    scratch->kernel->run(scratch->state, &unit, worker);
}

static void close_stage(void *opened) {
  free_works(opened);
  free(opened);
}

const Engine straight_engine = {.name = "straight",
                                .version = 4,
                                .plan = plan,
                                .open = open_stage,
                                .run = run_unit,
                                .free_scratch = free_scratch,
                                .close = close_stage};
