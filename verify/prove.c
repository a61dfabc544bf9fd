// Shares the work between the provers. Nobody knows beforehand how long the solver needs, so it
// gets slices that grow fourfold, and the lanes take over once they would cost little more.
#include "verify/check.h"

#include "vm/lanes/simd.h"

#include <inttypes.h>
#include <math.h>
#include <stdio.h>
#include <stdlib.h>

static const double FIRST_SLICE = 0.03, GROWTH = 4;
static const double LANES_PER_SLICE = 4; // the lanes are sure to finish, and the solver is not
// Without a deadline: the last slice, the last while many levels are left, and the longest run.
static const double LAST_SLICE = 32, LAST_SLICE_FAR_FROM_DONE = 8, LONGEST_RUN = 1200;

typedef struct {
  Check *check;
  Proof *proof;
  PartCursor cursor;
  Part part;       // the first that is not proved
  bool done;       // there is none
  double estimate; // for running all of it; negative until known
  bool solver_hopeless, orders_hopeless;
} Prover;

// The most work that the lanes could finish.
static double lanes_can_afford(const Check *check) {
  static const double speeds[SIMD_COUNT] = {0.4, 1, 1.3};
  return fmin(check->budget.work,
              deadline_left(check->budget.deadline) * check->threads * speeds[simd_current()]);
}

static Finding solve_within(Check *check, const Part *part, double work) {
  const double set_aside = check_allow(check, work);
  const Finding finding = solve_part(check, part);
  check_resume(check, set_aside);
  return finding;
}

// An estimate comes from a few samples, so it gets room to be wrong.
static Finding exhaust_within(Check *check, const Part *part, double estimate) {
  const double set_aside = check_allow(check, 4 * estimate + 0.01);
  const Finding finding = exhaust_part(check, part);
  check_resume(check, set_aside);
  return finding;
}

Finding settle_part(Check *check, const Part *part, double work) {
  bool failed = false;
  const double estimate = exhaust_estimate(check, part, &failed);
  if (failed)
    return FINDING_WRONG;
  const Finding finding =
      estimate < FIRST_SLICE / 4 || check->outside_core ? FINDING_OPEN : solve_within(check, part, work);
  if (finding <= FINDING_WRONG || estimate > work)
    return finding;
  return exhaust_within(check, part, estimate);
}

static void next_part(Prover *prover) {
  const Spec *spec = prover->check->spec;
  Proof *proof = prover->proof;
  prover->estimate = -1;
  prover->solver_hopeless = prover->orders_hopeless = false;
  while (!part_next(spec, &prover->cursor, &prover->part) && !prover->done) {
    prover->done = prover->cursor.level == last_level(spec);
    prover->cursor = (PartCursor){prover->cursor.level + 1, 0};
    proof->open_level++;
    proof->box_count -= proof->box_count > 0;
    for (uint32_t i = 0; i < proof->box_count; i++)
      proof->radii[i] = proof->radii[i + 1];
    if (prover->done)
      return;
  }
}

static bool lanes_fit(const Prover *prover, double work) {
  return prover->estimate <= fmin(work, lanes_can_afford(prover->check));
}

// The lanes also take over when they could finish the whole proof now, but not a slice later.
static bool lanes_are_due(const Prover *prover, double slice) {
  const Check *check = prover->check;
  const bool last_chance =
      prover->proof->open_level == last_level(check->spec) &&
      prover->estimate > 0.7 * lanes_can_afford(check) - 2 * slice * check->threads;
  return lanes_fit(prover, last_chance ? (double)INFINITY : LANES_PER_SLICE * slice);
}

static void credit(const Check *check, Finding finding, const char *method) {
  if (finding == FINDING_WRONG)
    snprintf(check->verdict->method, sizeof check->verdict->method, "%s", method);
}

static Finding try_part(Prover *prover, double slice) {
  Check *check = prover->check;
  bool failed = false;
  if (prover->estimate < 0)
    prover->estimate = exhaust_estimate(check, &prover->part, &failed);
  if (failed)
    return FINDING_WRONG;
  Finding finding = FINDING_OPEN;
  prover->solver_hopeless |= check->outside_core != NULL;
  prover->orders_hopeless |= check->outside_core != NULL;
  // The solver always gets a first try unless the lanes are quicker than starting it.
  const bool lanes_first =
      slice > FIRST_SLICE ? lanes_are_due(prover, slice) : lanes_fit(prover, slice / 4);
  if (!lanes_first && slice > FIRST_SLICE && !prover->orders_hopeless) {
    finding =
        order_part(check, &prover->part, fmin(2 * slice, lanes_can_afford(check) / check->threads));
    prover->orders_hopeless = finding == FINDING_HOPELESS;
  }
  if (!lanes_first && finding != FINDING_RIGHT && !prover->solver_hopeless) {
    finding = solve_within(check, &prover->part, slice);
    prover->solver_hopeless = finding == FINDING_HOPELESS;
    credit(check, finding, "z3");
  }
  if (finding > FINDING_WRONG && !check->undecided &&
      (lanes_first || lanes_fit(prover, LANES_PER_SLICE * slice))) {
    finding = exhaust_within(check, &prover->part, prover->estimate);
    credit(check, finding, "exhaustive");
    prover->estimate *= finding == FINDING_OPEN ? 8 : 1;
  }
  return finding;
}

static bool settled(const Prover *prover) {
  const Check *check = prover->check;
  // Outside the core nothing is left to try once a part is too large to run.
  const bool stuck = check->outside_core && prover->estimate >= 0 && !lanes_fit(prover, LONGEST_RUN);
  return prover->done || stuck || check_failed(check) || check->undecided ||
         budget_spent(&check->budget);
}

static void advance(Prover *prover, double slice, double in_all) {
  Check *check = prover->check;
  const double before = check->budget.work;
  while (!settled(prover) && before - check->budget.work < in_all) {
    check->inhabited = prover->proof->inhabited;
    if (try_part(prover, slice) != FINDING_RIGHT)
      return;
    prover->proof->inhabited = check->inhabited;
    next_part(prover);
  }
}

// Runs the values within `radius` of every part of a level, if that fits in `*work`.
static bool exhaust_box(Check *check, uint32_t level, int64_t radius, double *work) {
  PartCursor cursor = {level, 0};
  Part part = {0};
  bool right = true;
  const bool used_lanes = check->used_lanes;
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
  check->used_lanes = used_lanes; // a box counts only if it is still needed at the end
  free(part.items);
  return right;
}

static double box_estimate(Check *check, uint32_t level, int64_t radius) {
  Part part = {0};
  bool failed = false;
  part_at_level(check->spec, level, NULL, &part);
  part_narrow(&part, radius);
  const double estimate = exhaust_estimate(check, &part, &failed);
  free(part.items);
  return estimate;
}

static int64_t level_radius(const Spec *spec, uint32_t level) {
  Part part = {0};
  part_at_level(spec, level, NULL, &part);
  const int64_t radius = part_radius(&part);
  free(part.items);
  return radius;
}

// Proves small values at the levels that are still open. The nearest levels get most of the work.
static void grow_boxes(Prover *prover, double work) {
  Check *check = prover->check;
  Proof *proof = prover->proof;
  int64_t widest = level_radius(check->spec, proof->open_level) - 1;
  for (uint32_t i = 0; i < MOST_BOXES && proof->open_level + i <= last_level(check->spec); i++) {
    const uint32_t level = proof->open_level + i;
    double share = work / (i + 1) / (i + 2);
    const int64_t known = i < proof->box_count ? proof->radii[i] : 0;
    int64_t radius = known;
    while (2 * radius + 1 <= widest && !settled(prover) &&
           box_estimate(check, level, 2 * radius + 1) <= share)
      radius = 2 * radius + 1;
    if (radius > known && !settled(prover) && exhaust_box(check, level, radius, &share)) {
      proof->radii[i] = radius;
      proof->box_count += i == proof->box_count;
    }
    if (i == proof->box_count || settled(prover))
      return;
    widest = proof->radii[i];
  }
}

static bool is_last_round(const Prover *prover, double slice) {
  const Check *check = prover->check;
  if (check->budget.deadline.at != 0)
    return slice > 2 * lanes_can_afford(check);
  const bool far = last_level(check->spec) - prover->proof->open_level > 3;
  return GROWTH * slice > (far ? LAST_SLICE_FAR_FROM_DONE : LAST_SLICE);
}

static void run_rounds(Prover *prover) {
  Check *check = prover->check;
  // Easy proofs end here, before any time goes into harder tests.
  advance(prover, FIRST_SLICE, FIRST_SLICE);
  if (!prover->done && !check_failed(check))
    stress_domain(check, 2 * FIRST_SLICE);
  for (double slice = FIRST_SLICE * GROWTH; !settled(prover);) {
    const bool last = is_last_round(prover, slice);
    const bool lanes_soon = prover->estimate >= 0 && lanes_are_due(prover, slice);
    if (!lanes_soon && slice > FIRST_SLICE * GROWTH)
      stress_domain(check, slice / 8);
    if (!lanes_soon && !settled(prover) && !check->outside_core)
      grow_boxes(prover, slice / 2);
    advance(prover, slice, INFINITY);
    if (last)
      break;
    slice *= GROWTH;
  }
  if (!settled(prover) && prover->proof->open_level == last_level(check->spec) &&
      prover->estimate >= 0 && lanes_fit(prover, LONGEST_RUN))
    advance(prover, fmax(prover->estimate, LAST_SLICE), INFINITY);
}

void prove_domain(Check *check, Proof *proof) {
  *proof = (Proof){.open_level = first_level(check->spec), .inhabited = !check->spec->assume.count};
  Prover prover = {.check = check, .proof = proof, .cursor = {proof->open_level, 0}};
  next_part(&prover);
  run_rounds(&prover);
  check->used_lanes |= proof->box_count > 0;
  free(prover.part.items);
}

static void describe_lengths(const Spec *spec, uint32_t level, Text *text) {
  const size_t start = text->length;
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
  for (uint32_t i = 0; i < spec->input_count; i++) {
    const Input *input = &spec->inputs[i];
    Slot slot = {input->min, input->max, i, 0};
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
