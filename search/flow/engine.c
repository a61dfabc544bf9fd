// Cuts the programs with jumps, stack or memory into stages and units.
//
// A program is chosen from coarse to fine: census, order of kinds, shape, plan, fillings. A stage
// holds the censuses with the same numbers of computations, jumps and storage instructions.
#include "base/alloc.h"
#include "search/flow/cost.h"
#include "search/flow/plan.h"

#include <math.h>
#include <stdlib.h>

static const uint64_t most_units = UINT64_C(1) << 40; // in one census: centuries of work

// The less likely a stage is to hold the answer, the more its time counts. Shortest programs seldom
// use the stack or memory, or jump more often than they compute, and most loops are arithmetic.
// Where instructions overwrite an operand, each does less, and a second jump is as likely as one.
static double time_weight_of(const FlowSetup *setup, uint32_t class) {
  const uint32_t mask = bit(CLASS_BITS) - 1;
  const uint32_t computes = class >> 2 * CLASS_BITS;
  const uint32_t jumps = class >> CLASS_BITS & mask;
  const uint32_t storage = class & mask;
  const uint32_t usual_jumps = setup->two_address ? 2 : 1;
  const double by_storage = storage == 0   ? 1
                            : storage == 2 ? weight_of_storage
                                           : pow(weight_of_storage, 2);
  return (setup->tier == TIER_ARITHMETIC ? weight_of_arithmetic : 1) * by_storage *
         (jumps > computes ? pow(weight_of_spare_jump, jumps - computes) : 1) *
         (jumps > usual_jumps ? pow(weight_of_further_jump, jumps - usual_jumps) : 1);
}

typedef struct {
  FlowSetup setup;
  double seconds[CLASS_COUNT];
  bool has_immediates[CLASS_COUNT];
} Survey;

static void survey_census(void *context, const Census *census) {
  Survey *survey = context;
  const FlowSetup *setup = &survey->setup;
  const uint32_t class = census_class(census);
  survey->seconds[class] += cost_of(setup, census) + 1e-6;
  for (OpKind kind = OP_COMPUTE; kind < OP_KIND_COUNT; kind++)
    EACH_BIT(row, census->of[kind] ? setup->rows[kind] : 0) {
      const Op *op = &setup->machine->ops[row];
      survey->has_immediates[class] |= (op->a | op->b) & OPERAND_IMMEDIATE;
      survey->has_immediates[class] |= kind == OP_STORE;
    }
}

static bool can_sort(const FlowSetup *setup, uint32_t length) {
  double censuses = 1;
  uint32_t kinds = 0;
  for (OpKind kind = OP_COMPUTE; kind < OP_KIND_COUNT; kind++)
    if (setup->rows[kind] && kinds++)
      censuses = censuses * (length + kinds - 1) / (kinds - 1);
  return censuses <= most_censuses && length < bit(CLASS_BITS) - 1;
}

static void add_class(const Survey *surveys, uint32_t length, uint32_t class, double next,
                      Stages *stages) {
  for (uint32_t tier = TIER_COUNT; tier-- > 0;) {
    const double seconds = surveys[tier].seconds[class];
    const bool whole = tier == TIER_WHOLE;
    if (seconds == 0 || (!whole && (next < worth_a_quick_tier || seconds * quick_tier_gain > next)))
      continue;
    LIST_PUSH(stages, ((Stage){&flow_engine, length, tier * CLASS_COUNT + class, seconds, whole,
                               whole && !surveys[tier].has_immediates[class],
                               .time_weight = time_weight_of(&surveys[tier].setup, class)}));
    next = seconds;
  }
}

// Where a length has too many censuses to sort, all that is required of it is one vast stage.
static void plan(const Goal *goal, uint32_t length, Stages *stages) {
  if (goal->space.straight_line && straight_covers(goal, length))
    return;
  Survey *surveys = alloc_zeroed(TIER_COUNT, sizeof *surveys);
  double unsorted = 0;
  for (Tier tier = TIER_ARITHMETIC; tier < TIER_COUNT; tier++) {
    FlowSetup *setup = &surveys[tier].setup;
    setup_init(setup, goal, tier);
    if (can_sort(setup, length)) {
      setup_add_trials(setup);
      census_each(setup, length, EVERY_CLASS, survey_census, &surveys[tier]);
    } else if (tier == TIER_WHOLE) {
      unsorted = pow(100, length - 6);
      LIST_PUSH(stages, ((Stage){&flow_engine, length, TIER_WHOLE * CLASS_COUNT + EVERY_CLASS,
                                 unsorted, .required = true}));
    }
    setup_free(setup);
  }
  for (uint32_t class = 0; class < CLASS_COUNT; class ++)
    add_class(surveys, length, class, unsorted, stages);
  free(surveys);
}

// A unit takes every `order_parts`-th order, of those every `plan_parts`-th plan, and one share of
// each of these.
typedef struct {
  Census census;
  uint64_t first_unit;
  uint64_t orders, order_parts, plan_parts;
  uint32_t share_depth;
} CensusUnits;

typedef struct {
  FlowSetup setup;
  uint64_t unit_count;
  LIST_OF(CensusUnits) parts;
} FlowStage;

static uint64_t clamped(double count, uint64_t most) {
  return count < 1 ? 1 : count > (double)most ? most : (uint64_t)count;
}

static void add_part(void *context, const Census *census) {
  FlowStage *opened = context;
  const double units = cost_of(&opened->setup, census) / unit_seconds;
  const uint32_t computes = census->of[OP_COMPUTE];
  CensusUnits part = {*census, opened->unit_count, census_order_count(census), 1, 1, 0};
  part.order_parts = clamped(units, part.orders < most_units ? part.orders : most_units);
  // Most orders have no shape at all, so the others carry many times the mean.
  const double each = units / fmax((double)part.orders / (double)ORDERS_FOR_EACH_USED, 1);
  part.plan_parts =
      clamped(fmin(each, pow(PLAN_PARTS_EACH, computes)), most_units / part.order_parts);
  uint64_t count = part.order_parts * part.plan_parts;
  while (each >= (double)count / (double)part.order_parts * (double)SHARE_WAYS &&
         part.share_depth + 2 < computes && count < most_units) {
    part.share_depth++;
    count *= SHARE_WAYS;
  }
  if (opened->unit_count > UINT64_MAX / 2)
    return; // no search gets this far, so the stage is never finished
  opened->unit_count += count;
  LIST_PUSH(&opened->parts, part);
}

static void *open_stage(const Goal *goal, const Stage *stage, uint64_t *unit_count) {
  FlowStage *opened = alloc_zeroed(1, sizeof *opened);
  setup_init(&opened->setup, goal, (Tier)(stage->variant / CLASS_COUNT));
  setup_add_trials(&opened->setup);
  census_each(&opened->setup, stage->length, stage->variant % CLASS_COUNT, add_part, opened);
  *unit_count = opened->unit_count;
  return opened;
}

static void close_stage(void *opaque) {
  FlowStage *opened = opaque;
  setup_free(&opened->setup);
  free(opened->parts.items);
  free(opened);
}

static void run_unit(const void *opaque, uint64_t number, Worker *worker) {
  const FlowStage *opened = opaque;
  const CensusUnits *part = &opened->parts.items[opened->parts.count - 1];
  while (part->first_unit > number)
    part--;
  number -= part->first_unit;
  // Orders vary fastest, so that a stage's early units sample all of it and time left can be told.
  const uint64_t rest = number / part->order_parts;
  void **scratch = worker_scratch(worker);
  if (!*scratch)
    *scratch = plan_walk_new(&opened->setup, worker);
  PlanWalk *walk = *scratch;
  walk->stride = part->plan_parts;
  walk->to_skip = rest % part->plan_parts;
  walk->share = (Share){rest / part->plan_parts, part->share_depth};
  const uint64_t first = number % part->order_parts;
  uint8_t kinds[MAX_SLOTS] = {0};
  for (uint64_t rank = first, done = 0; rank < part->orders; rank += part->order_parts) {
    if (rank == first || part->order_parts > LONGEST_ORDER_STEP)
      census_order(&part->census, rank, kinds);
    else
      for (uint64_t i = 0; i < part->order_parts; i++)
        census_next_order(&part->census, kinds);
    if (!shape_each(&opened->setup, &part->census, kinds, plan_walk_shape, walk) ||
        (++done % POLL_INTERVAL == 0 && worker_should_stop(worker)))
      return;
  }
}

const Engine flow_engine = {.name = "flow",
                            .version = 8,
                            .plan = plan,
                            .open = open_stage,
                            .run = run_unit,
                            .free_scratch = plan_walk_free,
                            .close = close_stage};
