// Numbers the outlines of a stage, estimates their cost, and cuts them into units.
//
// An outline's number has three digits: the holes that are used, the role of each, and the target
// of each that jumps.
#include "base/alloc.h"
#include "base/bits.h"
#include "search/sketch/search.h"

#include <math.h>
#include <stdlib.h>

// No search comes to the end of so many, so a family that has more need not number them.
static const double most_outlines = 0x1p56;

// The numbers come from the same trials as those of tuning.h.
const SketchTierLimits sketch_tiers[SKETCH_TIER_COUNT] = {
    [SKETCH_LIKELY] = {.any_form = true,
                       .most_unusual = MAX_OPEN_LINES,
                       .patience = 1,
                       .growth = 7},
    [SKETCH_PLAIN] = {true, .most_unusual = 1, .patience = 1, .growth = 2.3},
    [SKETCH_USUAL] = {.most_unusual = 1, .patience = 1, .growth = 2},
    [SKETCH_USUAL_ANY_FORM] = {.any_form = true, .most_unusual = 1, .patience = 1, .growth = 2.6},
    [SKETCH_BRIEF] = {.any_form = true,
                      .most_unusual = MAX_OPEN_LINES,
                      .patience = 1,
                      .plan_seconds = 8e-3,
                      .growth = 5},
    [SKETCH_DOCUMENTED] = {.most_unusual = MAX_OPEN_LINES, .patience = 1, .growth = 3.3},
    [SKETCH_PATIENT] = {.any_form = true,
                        .most_unusual = MAX_OPEN_LINES,
                        .patience = 5,
                        .growth = 7},
    [SKETCH_WIDE] = {.any_form = true,
                     .is_wide = true,
                     .most_unusual = MAX_OPEN_LINES,
                     .patience = 5,
                     .growth = 7},
    [SKETCH_WHOLE] = {.any_form = true, .most_unusual = MAX_OPEN_LINES, .growth = 12},
};

static HoleRole role_of(const Op *op) {
  return op->kind == OP_COMPUTE                       ? ROLE_COMPUTES
         : op_has_target(op) || !op_falls_through(op) ? ROLE_JUMPS
                                                      : ROLE_TRANSFERS;
}

static void collect_rows(SketchSearch *search) {
  const SketchTier tier = search->stage.tier;
  const uint32_t unlikely =
      tier == SKETCH_WHOLE ? 0 : 1U << OP_CALL | 1U << OP_RETURN | 1U << OP_NOP;
  const uint32_t barred =
      unlikely | (uint32_t)(search->goal->contract.fragment || sketch_tiers[tier].is_plain)
                     << OP_HALT;
  for (uint32_t row = 0; row < search->machine->op_count; row++) {
    const Op *op = &search->machine->ops[row];
    if (space_allows(search->machine, &search->goal->space, row) && !op_is_among(op, barred))
      search->role_rows[role_of(op)] |= UINT64_C(1) << row;
    if (op->kind == OP_COMPUTE && prim_facts(op->prim).family == FAMILY_ARITHMETIC &&
        op->prim != PRIM_MUL)
      search->usual_rows |= UINT64_C(1) << row;
  }
}

static void collect_runs(SketchSearch *search) {
  const Sketch *sketch = search->goal->sketch;
  bool is_target[MAX_CODE + 1] = {0};
  uint32_t open = 0;
  for (const SketchLine *line = sketch->at; line < sketch->at + sketch->count; line++) {
    INVARIANT(line->insn.target <= sketch->count);
    is_target[line->insn.target] |= !(line->open & OPEN_TARGET);
    open += sketch_line_is_open(line);
  }
  INVARIANT(open <= MAX_OPEN_LINES);
  for (uint32_t i = 0; i < sketch->count; i++) {
    const SketchLine *line = &sketch->at[i];
    if (!sketch_is_hole(line)) {
      search->fixed_count++;
      continue;
    }
    if (!i || is_target[i] || line->open != OPEN_ALL || line[-1].open != OPEN_ALL ||
        line->rows != line[-1].rows || line->optional != line[-1].optional)
      search->runs[search->run_count++] = (HoleRun){.first = i};
    search->runs[search->run_count - 1].least += !line->optional;
    search->runs[search->run_count - 1].most++;
  }
  search->ways[search->run_count][0] = 1;
  for (uint32_t i = search->run_count; i-- > 0;)
    for (uint32_t holes = 0; holes <= MAX_OPEN_LINES; holes++)
      for (uint32_t own = search->runs[i].least; own <= search->runs[i].most && own <= holes; own++)
        search->ways[i][holes] += search->ways[i + 1][holes - own];
}

static void begin_search(const Goal *goal, SketchStage stage, SketchSearch *search) {
  const uint32_t own = sketch_registers(goal->sketch);
  *search =
      (SketchSearch){goal, goal->contract.machine, stage, .named = sketch_named_registers(goal)};
  search->free_registers = search->named & ~(own | goal->contract.inputs | goal->contract.results);
  collect_rows(search);
  collect_runs(search);
}

static double binomial(uint32_t n, uint32_t k) {
  double ways = 1;
  for (uint32_t i = 1; i <= k; i++)
    ways = round(ways * (n - k + i) / i);
  return ways;
}

static double role_orders(const uint32_t counts[HOLE_ROLE_COUNT]) {
  const uint32_t special = counts[ROLE_JUMPS] + counts[ROLE_TRANSFERS];
  return binomial(special + counts[ROLE_COMPUTES], special) * binomial(special, counts[ROLE_JUMPS]);
}

static uint32_t target_count(const SketchSearch *search, const OutlineFamily *family) {
  return sketch_tiers[search->stage.tier].is_plain ? PLAIN_FARTHEST_SKIP
                                                   : search->fixed_count + family->holes + 1;
}

// Rows differ in length on some machines. Plans of another length are dropped later.
static bool may_have_length(const SketchSearch *search, const OutlineFamily *family) {
  const Machine *machine = search->machine;
  const Sketch *sketch = search->goal->sketch;
  uint32_t extra[HOLE_ROLE_COUNT] = {0};
  for (uint32_t row = 0; row < machine->op_count; row++)
    if (machine->ops[row].extra_length > extra[role_of(&machine->ops[row])])
      extra[role_of(&machine->ops[row])] = machine->ops[row].extra_length;
  const uint32_t least = search->fixed_count + family->holes;
  uint32_t most = least + machine->jump_length + family->jumps * extra[ROLE_JUMPS] +
                  family->transfers * extra[ROLE_TRANSFERS] +
                  (family->holes - family->jumps - family->transfers) * extra[ROLE_COMPUTES];
  for (const SketchLine *line = sketch->at; line < sketch->at + sketch->count; line++)
    EACH_BIT(row, sketch_is_hole(line) ? 0 : line->rows)
      most += machine->ops[row].extra_length;
  return least <= search->stage.length && search->stage.length <= most;
}

// The least that a family's kinds add to a program's surprise.
static uint32_t special_surprise(const OutlineFamily *family) {
  return family->jumps * JUMP_SURPRISE + family->transfers * TRANSFER_SURPRISE;
}

static double effort_seconds(SketchStage stage) {
  return LEAST_EFFORT_SECONDS * pow(EFFORT_GROWTH_FACTOR, stage.effort);
}

static void estimate(const SketchSearch *search, OutlineFamily *family) {
  const Sketch *sketch = search->goal->sketch;
  const SketchTierLimits *tier = &sketch_tiers[search->stage.tier];
  const double computes = family->holes - family->jumps - family->transfers;
  const double taken = __builtin_popcount(search->named & ~search->free_registers);
  const double destinations = FRESH_DESTINATIONS + DESTINATION_SHARE * taken;
  const double constants =
      tier->is_plain ? (double)PLAIN_CONSTANTS : (double)search->goal->space.constants.count;
  const double growth = tier->growth * (taken + constants);
  double plans = pow(destinations, computes) *
                 pow(TRANSFER_KINDS * destinations, family->transfers) *
                 pow(KEPT_JUMPS, family->jumps);
  double runs = pow(growth, computes) * pow(TRANSFER_GROWTH, family->transfers);
  for (const SketchLine *line = sketch->at; line < sketch->at + sketch->count; line++) {
    const uint32_t open = sketch_is_hole(line) ? 0 : line->open;
    plans *= (open & OPEN_DST ? destinations : 1) * (open & OPEN_TARGET ? sketch->count : 1);
    runs *= !(open & (OPEN_A | OPEN_B)) ? 1 : tier->is_wide ? WIDE_GROWTH : sqrt(growth);
  }
  const double running = PLAN_SECONDS * runs * RUN_SHARE;
  const bool is_likely = search->stage.tier == SKETCH_LIKELY;
  const double share = exp2(-(double)special_surprise(family)) / (double)family->count / plans;
  const double longest = is_likely                ? share * effort_seconds(search->stage)
                         : tier->plan_seconds > 0 ? CAPPED_SHARE * tier->plan_seconds
                                                  : INFINITY;
  const double far = search->guesses_far
                         ? fmin(running * pow(FAR_GROWTH, computes), longest / FAR_WORK_DIVISOR)
                         : 0;
  const double each = OUTLINE_SECONDS + plans * (PLAN_SECONDS + fmin(running, longest) + far);
  family->plans = plans;
  family->seconds = (double)family->count * each;
  family->plan_slices = family->run_slices = 1;
  for (uint32_t slices = 1; each > slices * SKETCH_UNIT_SECONDS && slices < MOST_SKETCH_SLICES &&
                            (!is_likely || slices < plans);
       slices *= 2)
    *(slices * PLANS_A_SLICE < plans || longest < INFINITY ? &family->plan_slices
                                                           : &family->run_slices) *= 2;
  family->outlines_a_unit = (uint64_t)fmax(1, SKETCH_UNIT_SECONDS / each);
}

static uint64_t count_units(const OutlineFamily *family) {
  const uint64_t ranges = (family->count + family->outlines_a_unit - 1) / family->outlines_a_unit;
  const uint64_t slices = (uint64_t)family->plan_slices * family->run_slices;
  return (double)ranges * (double)slices < most_outlines / 1024 ? ranges * slices
                                                                : (uint64_t)(most_outlines / 1024);
}

static void add_family(SketchSearch *search, OutlineFamily family) {
  const uint32_t counts[] = {family.holes - family.jumps - family.transfers, family.transfers,
                             family.jumps};
  for (HoleRole role = 0; role < HOLE_ROLE_COUNT; role++)
    if (counts[role] && !search->role_rows[role])
      return;
  if (!search->ways[0][family.holes] || !may_have_length(search, &family))
    return;
  family.count =
      (uint64_t)fmin(most_outlines, (double)search->ways[0][family.holes] * role_orders(counts) *
                                        pow(target_count(search, &family), family.jumps));
  // Beyond the exact numbers of a double, the count may only err upward.
  family.count += family.count >> 52 << 8;
  estimate(search, &family);
  if (search->stage.tier != SKETCH_LIKELY || family.plans <= MOST_LIKELY_PLANS)
    LIST_PUSH(&search->families, family);
}

static void add_likely_families(SketchSearch *search, uint32_t holes) {
  for (uint32_t jumps = 0; jumps <= 1 && holes <= MOST_LIKELY_HOLES; jumps++)
    for (uint32_t special = jumps; special <= MOST_LIKELY_SPECIAL && special <= holes; special++) {
      const OutlineFamily family = {holes, jumps, .transfers = special - jumps};
      if (special_surprise(&family) <= 2 * search->stage.effort + TRANSFER_SURPRISE)
        add_family(search, family);
    }
}

static double list_families(SketchSearch *search) {
  const SketchStage stage = search->stage;
  const Goal *goal = search->goal;
  search->families.count = 0;
  search->guesses_constants =
      stage.tier == SKETCH_LIKELY && (goal->space.try_constants || goal->space.any_constants);
  // Far constants are never exhausted, so they would hold up the ruling out of shorter lengths.
  search->guesses_far = search->guesses_constants &&
                        (stage.effort <= SHORT_FAR_EFFORT ||
                         stage.length >= sketch_most_length(search->machine, goal->sketch));
  for (uint32_t holes = 0; holes <= MAX_OPEN_LINES; holes++) {
    if (!search->ways[0][holes] || search->fixed_count + holes > stage.length)
      continue;
    if (stage.tier == SKETCH_LIKELY)
      add_likely_families(search, holes);
    else if (stage.jumps <= FEW_SPECIAL && stage.jumps + stage.transfers <= holes)
      add_family(search, (OutlineFamily){holes, stage.jumps, .transfers = stage.transfers});
    for (uint32_t special = FEW_SPECIAL + 1; stage.jumps > FEW_SPECIAL && special <= holes;
         special++)
      for (uint32_t jumps = 0; jumps <= special; jumps++)
        add_family(search, (OutlineFamily){holes, jumps, .transfers = special - jumps});
  }
  double seconds = 0;
  for (size_t i = 0; i < search->families.count; i++)
    seconds += search->families.items[i].seconds;
  return seconds;
}

// From the greatest effort down, each stage that is much cheaper than the one before.
static void visit_likely_stages(SketchSearch *search, SketchStageVisitor *visit, void *context) {
  double wider = INFINITY;
  for (uint32_t effort = MOST_EFFORT + 1; effort-- > 0 && wider > WORTH_A_GUESS;) {
    search->stage.effort = effort;
    const double seconds = STAGE_SECONDS + list_families(search);
    if (search->families.count && seconds * LEAST_SAVING < wider)
      visit(context, search->stage, wider = seconds);
  }
}

void sketch_each_stage(const Goal *goal, uint32_t length, SketchTier tier,
                       SketchStageVisitor *visit, void *context) {
  SketchSearch search;
  begin_search(goal, (SketchStage){.length = length, .tier = tier}, &search);
  if (tier == SKETCH_LIKELY)
    visit_likely_stages(&search, visit, context);
  for (uint32_t jumps = 0; jumps <= FEW_SPECIAL + 1 && tier != SKETCH_LIKELY; jumps++)
    for (uint32_t transfers = 0; !transfers || jumps + transfers <= FEW_SPECIAL; transfers++) {
      search.stage.jumps = jumps;
      search.stage.transfers = transfers;
      const double seconds = list_families(&search);
      if (search.families.count)
        visit(context, search.stage, STAGE_SECONDS + seconds);
    }
  free(search.families.items);
}

SketchSearch *sketch_search_new(const Goal *goal, SketchStage stage, uint64_t *unit_count) {
  SketchSearch *search = alloc_zeroed(1, sizeof *search);
  begin_search(goal, stage, search);
  list_families(search);
  sketch_choose_trials(search);
  if (stage.tier == SKETCH_LIKELY)
    sketch_share_work(search, effort_seconds(stage));
  sketch_merge_slices(search);
  *unit_count = 0;
  for (size_t i = 0; i < search->families.count; i++) {
    OutlineFamily *family = &search->families.items[i];
    *unit_count += family->units = count_units(family);
  }
  return search;
}

void sketch_search_free(SketchSearch *search) {
  if (search)
    free(search->families.items);
  free(search);
}

// Copies the lines that are used. `rank` says which holes those are.
static void place_lines(const SketchSearch *search, uint32_t holes, uint64_t rank,
                        SketchPlan *plan) {
  const Sketch *sketch = search->goal->sketch;
  bool left_out[MAX_CODE] = {0};
  for (uint32_t i = 0; i < search->run_count; i++) {
    const HoleRun *run = &search->runs[i];
    uint32_t own = run->most < holes ? run->most : holes;
    for (; rank >= search->ways[i + 1][holes - own]; own--)
      rank -= search->ways[i + 1][holes - own];
    INVARIANT(own >= run->least && own <= run->most);
    holes -= own;
    for (; own < run->most; own++)
      left_out[run->first + own] = true;
  }
  uint16_t places[MAX_CODE + 1];
  plan->count = plan->open_count = 0;
  for (uint32_t i = 0; i < sketch->count; i++) {
    places[i] = (uint16_t)plan->count;
    if (!left_out[i] && sketch_line_is_open(&sketch->at[i]))
      plan->open[plan->open_count++] = (uint8_t)plan->count;
    if (!left_out[i])
      plan->lines[plan->count++] = sketch->at[i];
  }
  places[sketch->count] = (uint16_t)plan->count;
  for (uint32_t i = 0; i < plan->count; i++)
    plan->lines[i].insn.target = places[plan->lines[i].insn.target];
}

// A row without a target belongs to the outline with the first one.
static void aim(const SketchSearch *search, uint32_t digit, uint32_t index, SketchPlan *plan) {
  SketchLine *line = &plan->lines[index];
  const uint32_t target = sketch_tiers[search->stage.tier].is_plain ? index + 2 + digit : digit;
  EACH_BIT(row, digit ? line->rows : 0)
    if (!op_has_target(&search->machine->ops[row]) || !(line->open & OPEN_TARGET))
      line->rows &= ~(UINT64_C(1) << row);
  if (!(line->open & OPEN_TARGET))
    return;
  line->rows = target > plan->count ? 0 : line->rows;
  line->insn.target = (uint16_t)target;
  line->open |= TARGET_IS_SET;
}

bool sketch_make_outline(const SketchSearch *search, const OutlineFamily *family, uint64_t number,
                         SketchPlan *plan) {
  uint32_t counts[] = {family->holes - family->jumps - family->transfers, family->transfers,
                       family->jumps};
  const uint64_t layouts = search->ways[0][family->holes];
  const uint64_t orders = (uint64_t)role_orders(counts);
  place_lines(search, family->holes, number % layouts, plan);
  uint64_t order = number / layouts % orders;
  uint64_t targets = number / layouts / orders;
  for (uint32_t i = 0; i < plan->open_count; i++) {
    SketchLine *line = &plan->lines[plan->open[i]];
    if (!sketch_is_hole(line))
      continue;
    HoleRole role = ROLE_COMPUTES;
    for (;; role++) {
      INVARIANT(role < HOLE_ROLE_COUNT);
      if (!counts[role])
        continue;
      counts[role]--;
      const uint64_t starting_so = (uint64_t)role_orders(counts);
      if (order < starting_so)
        break;
      order -= starting_so;
      counts[role]++;
    }
    line->rows &= search->role_rows[role];
    if (role == ROLE_JUMPS) {
      aim(search, (uint32_t)(targets % target_count(search, family)), plan->open[i], plan);
      targets /= target_count(search, family);
    }
    if (!line->rows)
      return false;
  }
  return true;
}
