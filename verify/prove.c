// Shares the work between the provers. Nobody knows beforehand how long a proof needs, so it goes
// in rounds whose slices of work grow. In each round every row of `provers` may try the first part
// of the domain that is still open.
#include "verify/check.h"

#include "base/alloc.h"
#include "base/invariant.h"
#include "verify/induction/induction.h"
#include "verify/model_parts.h"
#include "verify/tuning.h"
#include "vm/lanes/simd.h"

#include <inttypes.h>
#include <math.h>
#include <stdio.h>
#include <stdlib.h>

typedef struct {
  Check *check;
  Proof *proof;
  PartCursor cursor;
  DomainPart part;      // the first that is not proved
  bool done;            // there is none
  bool has_resisted;    // a round has ended on it
  double estimate;      // for running all of it; negative until known
  uint32_t hopeless;    // a bit for each row of `provers` that has given up on it
  Induction *induction; // made at its first turn
  double work_at_start, induction_work, induction_turn;
} ProofSchedule;

// The most work that the lanes could finish.
static double lanes_can_afford(const Check *check) {
  static const double speeds[SIMD_COUNT] = {0.4, 1, 1.3};
  return fmin(check->budget.work,
              deadline_left(check->budget.deadline) * check->threads * speeds[simd_current()]);
}

static Finding smt_within(Check *check, const DomainPart *part, double work) {
  const double set_aside = check_allow(check, work);
  const Finding finding = smt_prove_part(check, part);
  check_resume(check, set_aside);
  return finding;
}

static Finding exhaust_within(Check *check, const DomainPart *part, double estimate) {
  const double set_aside = check_allow(check, ESTIMATE_ROOM * estimate + FIRST_SLICE / 3);
  const Finding finding = exhaust_part(check, part);
  check_resume(check, set_aside);
  return finding;
}

Finding settle_part(Check *check, const DomainPart *part, double work) {
  bool failed = false;
  const double estimate = exhaust_estimate(check, part, &failed);
  if (failed)
    return FINDING_WRONG;
  const Finding finding = estimate < FIRST_SLICE / 4 || check->outside_core
                              ? FINDING_OPEN
                              : smt_within(check, part, work);
  if (finding <= FINDING_WRONG || estimate > work)
    return finding;
  return exhaust_within(check, part, estimate);
}

static void next_part(ProofSchedule *schedule) {
  const Spec *spec = schedule->check->spec;
  Proof *proof = schedule->proof;
  schedule->estimate = -1;
  schedule->hopeless = 0;
  schedule->has_resisted = false;
  while (!part_next(spec, &schedule->cursor, &schedule->part) && !schedule->done) {
    schedule->done = schedule->cursor.level == last_level(spec);
    schedule->cursor = (PartCursor){schedule->cursor.level + 1, 0};
    proof->open_level++;
    proof->box_count -= proof->box_count > 0;
    for (uint32_t i = 0; i < proof->box_count; i++)
      proof->radii[i] = proof->radii[i + 1];
    if (schedule->done)
      return;
  }
}

static bool lanes_fit(const ProofSchedule *schedule, double work) {
  return schedule->estimate <= fmin(work, lanes_can_afford(schedule->check));
}

// The lanes also take over when they could finish the whole proof now, but not a slice later.
static bool lanes_are_due(const ProofSchedule *schedule, double slice) {
  const Check *check = schedule->check;
  const bool last_chance =
      schedule->proof->open_level == last_level(check->spec) &&
      slice > NEGLIGIBLE_SHARE * schedule->estimate &&
      schedule->estimate > LAST_CHANCE_SHARE * lanes_can_afford(check) - 2 * slice * check->threads;
  return lanes_fit(schedule, last_chance ? (double)INFINITY : LANES_PER_SLICE * slice);
}

// Z3 always gets a first try, unless the lanes are quicker than starting it.
static bool lanes_go_first(const ProofSchedule *schedule, double slice) {
  return slice > FIRST_SLICE ? lanes_are_due(schedule, slice) : lanes_fit(schedule, slice / 4);
}

static bool has_loop(const Program *program) {
  for (uint32_t i = 0; i < program->code.count; i++)
    if (op_has_target(&program->machine->ops[program->code.at[i].op]) &&
        program->code.at[i].target <= i)
      return true;
  return false;
}

static bool is_far_from_done(const ProofSchedule *schedule) {
  return last_level(schedule->check->spec) - schedule->proof->open_level > FEW_LEVELS;
}

// The other provers have come a good way, and have just finished a part.
static bool others_go_well(const ProofSchedule *schedule) {
  const Spec *spec = schedule->check->spec;
  const double proved = schedule->proof->open_level - first_level(spec);
  return !schedule->has_resisted && proved > GOOD_WAY * (last_level(spec) + 1 - first_level(spec));
}

// What induction may have used by the end of this turn. While the others may yet finish, that is
// about as much as they have had, or less. After long slices without success it is much more.
static double induction_allowance(const ProofSchedule *schedule, double slice) {
  const double others =
      schedule->work_at_start - schedule->check->budget.work - schedule->induction_work;
  if (others_go_well(schedule))
    return INDUCTION_LESSER_SHARE * others;
  double advance = INDUCTION_ADVANCE;
  if (slice > LONG_SLICE && schedule->induction && induction_goes_well(schedule->induction))
    advance = LIKELY_ADVANCE;
  else if (slice > LONG_SLICE && is_far_from_done(schedule))
    advance = ONLY_HOPE_ADVANCE;
  return INDUCTION_SHARE * others + advance * slice;
}

// Unlike the other provers, induction works on the whole domain.
static Finding try_induction(ProofSchedule *schedule, double slice) {
  Check *check = schedule->check;
  const bool is_last = schedule->proof->open_level == last_level(check->spec);
  double work = induction_allowance(schedule, slice) - schedule->induction_work;
  // The lanes are about to finish the proof, unless their estimate is too low. They must still fit.
  if (is_last && lanes_go_first(schedule, slice))
    work = fmin(work, fmin(SHARE_BEFORE_LANES * schedule->estimate,
                           (lanes_can_afford(check) - schedule->estimate) / check->threads / 2));
  // A step that is cut short starts anew, so each turn is longer than the one before.
  if (work < fmax(INDUCTION_ADVANCE * slice / 2, INDUCTION_TURN_GROWTH * schedule->induction_turn))
    return FINDING_OPEN;
  if (!schedule->induction && has_loop(check->program))
    schedule->induction = induction_new(check->spec, check->program);
  if (!schedule->induction)
    return FINDING_HOPELESS;
  const double before = check->budget.work;
  const Finding finding = induction_run(schedule->induction, check, work);
  schedule->induction_turn = work;
  schedule->induction_work += before - check->budget.work;
  if (finding == FINDING_RIGHT) {
    schedule->proof->induction = schedule->induction;
    schedule->induction = NULL;
  }
  return finding;
}

static Finding try_orders(ProofSchedule *schedule, double slice) {
  Check *check = schedule->check;
  if (slice <= FIRST_SLICE || lanes_go_first(schedule, slice))
    return FINDING_OPEN;
  const double work = fmin(2 * slice, lanes_can_afford(check) / check->threads);
  return order_part(check, &schedule->part, work);
}

static Finding try_smt(ProofSchedule *schedule, double slice) {
  return lanes_go_first(schedule, slice) ? FINDING_OPEN
                                         : smt_within(schedule->check, &schedule->part, slice);
}

static Finding try_exhaustive(ProofSchedule *schedule, double slice) {
  if (!lanes_go_first(schedule, slice) && !lanes_fit(schedule, LANES_PER_SLICE * slice))
    return FINDING_OPEN;
  const Finding finding = exhaust_within(schedule->check, &schedule->part, schedule->estimate);
  schedule->estimate *= finding == FINDING_OPEN ? 2 * ESTIMATE_ROOM : 1;
  return finding;
}

// A new prover is a row here. It returns FINDING_OPEN when the slice is too short for it, and adds
// its method to Check.methods when it has proved something.
static const struct {
  Finding (*attempt)(ProofSchedule *schedule, double slice);
  Method method;
  bool needs_core;
} provers[] = {
    {try_induction, METHOD_INDUCTION, true},
    {try_orders, METHOD_Z3, true},
    {try_smt, METHOD_Z3, true},
    {try_exhaustive, METHOD_EXHAUSTIVE, false},
};

static Finding try_part(ProofSchedule *schedule, double slice) {
  Check *check = schedule->check;
  bool failed = false;
  if (schedule->estimate < 0)
    schedule->estimate = exhaust_estimate(check, &schedule->part, &failed);
  Finding finding = failed ? FINDING_WRONG : FINDING_OPEN;
  for (uint32_t i = 0; i < COUNT_OF(provers) && finding > FINDING_WRONG && !check->undecided; i++) {
    if (schedule->hopeless >> i & 1 || (provers[i].needs_core && check->outside_core))
      continue;
    finding = provers[i].attempt(schedule, slice);
    schedule->hopeless |= (uint32_t)(finding == FINDING_HOPELESS) << i;
    if (finding == FINDING_WRONG)
      verdict_set_method(check->verdict, provers[i].method);
  }
  return check->undecided && finding == FINDING_RIGHT ? FINDING_OPEN : finding;
}

static bool settled(const ProofSchedule *schedule) {
  const Check *check = schedule->check;
  // Outside the core nothing is left to try once a part is too large to run.
  const bool stuck =
      check->outside_core && schedule->estimate >= 0 && !lanes_fit(schedule, LONGEST_RUN);
  return schedule->done || stuck || check_failed(check) || check->undecided ||
         budget_spent(&check->budget);
}

// The proof no longer rests on anything else. The stock cases have shown that the domain has
// inputs.
static void take_induction(ProofSchedule *schedule) {
  *schedule->proof = (Proof){.open_level = last_level(schedule->check->spec) + 1,
                             .inhabited = true,
                             .induction = schedule->proof->induction};
  schedule->check->methods = METHOD_INDUCTION;
  schedule->done = true;
}

static void advance(ProofSchedule *schedule, double slice, double in_all) {
  Check *check = schedule->check;
  const double before = check->budget.work;
  while (!settled(schedule) && before - check->budget.work < in_all) {
    check->inhabited = schedule->proof->inhabited;
    schedule->has_resisted = try_part(schedule, slice) != FINDING_RIGHT;
    if (schedule->has_resisted)
      return;
    INVARIANT(!check_failed(check) && !check->undecided);
    if (schedule->proof->induction) {
      take_induction(schedule);
      return;
    }
    schedule->proof->inhabited = check->inhabited;
    next_part(schedule);
  }
}

// Runs the values within `radius` of every part of a level, if that fits in `*work`.
static bool exhaust_box(Check *check, uint32_t level, int64_t radius, double *work) {
  PartCursor cursor = {level, 0};
  DomainPart part = {0};
  bool right = true;
  const uint32_t methods = check->methods;
  check->inhabited = false;
  while (right && part_next(check->spec, &cursor, &part)) {
    const double before = check->budget.work;
    bool failed = false;
    part_narrow(&part, radius);
    const double estimate = exhaust_estimate(check, &part, &failed);
    right = !failed && estimate <= fmin(*work, lanes_can_afford(check) / 2) &&
            exhaust_within(check, &part, estimate) == FINDING_RIGHT;
    *work -= before - check->budget.work;
  }
  // A box with nothing of the domain in it would be an empty claim.
  right &= check->inhabited;
  check->methods = methods; // a box counts only if it is still needed at the end
  free(part.items);
  return right;
}

static double box_estimate(Check *check, uint32_t level, int64_t radius) {
  DomainPart part = {0};
  bool failed = false;
  part_at_level(check->spec, level, NULL, &part);
  part_narrow(&part, radius);
  const double estimate = exhaust_estimate(check, &part, &failed);
  free(part.items);
  return estimate;
}

static int64_t level_radius(const Spec *spec, uint32_t level) {
  DomainPart part = {0};
  part_at_level(spec, level, NULL, &part);
  const int64_t radius = part_radius(&part);
  free(part.items);
  return radius;
}

// Proves small values at the levels that are still open. The nearest levels get most of the work.
static void grow_boxes(ProofSchedule *schedule, double work) {
  Check *check = schedule->check;
  Proof *proof = schedule->proof;
  int64_t widest = level_radius(check->spec, proof->open_level) - 1;
  for (uint32_t i = 0; i < MOST_BOXES && proof->open_level + i <= last_level(check->spec); i++) {
    const uint32_t level = proof->open_level + i;
    double share = work / (i + 1) / (i + 2);
    const int64_t known = i < proof->box_count ? proof->radii[i] : 0;
    int64_t radius = known;
    while (2 * radius + 1 <= widest && !settled(schedule) &&
           box_estimate(check, level, 2 * radius + 1) <= share)
      radius = 2 * radius + 1;
    if (radius > known && !settled(schedule) && exhaust_box(check, level, radius, &share)) {
      INVARIANT(i == 0 || radius <= proof->radii[i - 1]);
      proof->radii[i] = radius;
      proof->box_count += i == proof->box_count;
    }
    if (i == proof->box_count || settled(schedule))
      return;
    widest = proof->radii[i];
  }
}

static bool is_last_round(const ProofSchedule *schedule, double slice) {
  const Check *check = schedule->check;
  if (check->budget.deadline.at != 0)
    return slice > 2 * lanes_can_afford(check);
  return SLICE_GROWTH * slice >
         (is_far_from_done(schedule) ? LAST_SLICE_FAR_FROM_DONE : LAST_SLICE);
}

static void run_rounds(ProofSchedule *schedule) {
  Check *check = schedule->check;
  // Easy proofs end here, before any time goes into harder tests.
  advance(schedule, FIRST_SLICE, FIRST_SLICE);
  if (!schedule->done && !check_failed(check))
    stress_domain(check, 2 * FIRST_SLICE);
  for (double slice = FIRST_SLICE * SLICE_GROWTH; !settled(schedule);) {
    const bool last = is_last_round(schedule, slice);
    const bool lanes_soon = schedule->estimate >= 0 && lanes_are_due(schedule, slice);
    if (!lanes_soon && slice > FIRST_SLICE * SLICE_GROWTH)
      stress_domain(check, STRESS_SHARE * slice);
    if (!lanes_soon && !settled(schedule) && !check->outside_core)
      grow_boxes(schedule, BOX_SHARE * slice);
    advance(schedule, slice, INFINITY);
    if (last)
      break;
    slice *= SLICE_GROWTH;
  }
  if (!settled(schedule) && schedule->proof->open_level == last_level(check->spec) &&
      schedule->estimate >= 0 && lanes_fit(schedule, LONGEST_RUN))
    advance(schedule, fmax(schedule->estimate, LAST_SLICE), INFINITY);
}

void prove_domain(Check *check, Proof *proof) {
  *proof = (Proof){.open_level = first_level(check->spec),
                   .inhabited = !check->spec->assume.count && !check->spec->model};
  ProofSchedule schedule = {.check = check, .proof = proof, .cursor = {proof->open_level, 0}};
  schedule.work_at_start = check->budget.work;
  next_part(&schedule);
  run_rounds(&schedule);
  check->methods |= proof->box_count ? METHOD_EXHAUSTIVE : 0;
  induction_free(schedule.induction);
  free(schedule.part.items);
}

static void describe_lengths(const Spec *spec, uint32_t level, Text *text) {
  const size_t start = text->length;
  if (spec->model) {
    model_describe_level(spec->model, level, text);
    return;
  }
  for (uint32_t i = 0; i < spec->input_count; i++)
    if (input_is_length(spec, i))
      text_add(text, "%s%s", text->length > start ? ", " : "", spec->inputs[i].name);
  if (text->length > start)
    text_add(text, " \xe2\x89\xa4 %u", level);
}

static void describe_box(const Spec *spec, uint32_t level, int64_t radius, Text *text) {
  const size_t start = text->length;
  describe_lengths(spec, level, text);
  const char *separator = text->length > start ? " with " : "";
  if (spec->model)
    model_describe_box(spec->model, level, radius, separator, text);
  for (uint32_t i = 0; !spec->model && i < spec->input_count; i++) {
    const Input *input = &spec->inputs[i];
    InputSlot slot = {input->min, input->max, i, 0};
    slot_narrow(&slot, radius);
    if (input_is_length(spec, i) || (slot.min == input->min && slot.max == input->max))
      continue;
    text_add(text, "%s%s in %" PRId64 "..%" PRId64, separator, input->name, slot.min, slot.max);
    separator = ", ";
  }
}

void proof_describe(const Spec *spec, const Proof *proof, size_t room, Text *text) {
  if (proof->open_level > first_level(spec) && proof->inhabited)
    describe_lengths(spec, proof->open_level - 1, text);
  // Whole claims only: one that was cut short would say too much.
  if (text->length >= room)
    text->length = 0;
  for (uint32_t i = 0; i < proof->box_count; i++) {
    const size_t before = text->length;
    if (i + 1 < proof->box_count && proof->radii[i + 1] == proof->radii[i])
      continue;
    text_add(text, "%s", before ? "; " : "");
    describe_box(spec, proof->open_level + i, proof->radii[i], text);
    if (text->length >= room)
      text->length = before;
  }
  if (text->bytes)
    text->bytes[text->length] = '\0';
}
