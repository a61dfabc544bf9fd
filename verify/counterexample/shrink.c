// Makes a counterexample minimal: the shortest arrays, then the least greatest value, and then each
// value in turn. Plain trials get near quickly, and the provers close the rest as far as they can.
#include "verify/check.h"

#include "base/alloc.h"
#include "verify/tuning.h"

#include <stdlib.h>

static const double TRIAL_WORK = 0.25, PROVER_WORK = 0.75, WORK_PER_QUESTION = 0.15;
static const double WORK_PER_TRIAL = 5e-7;
enum { FEW_VALUES = 8 }; // from so many down, every number of values is tried for dropping

static const Case *failure(const Check *check) {
  return &check->verdict->counterexample;
}

static int64_t value_at(const Check *check, const DomainPart *part, size_t i) {
  return slot_value(&part->items[i], failure(check)->input.items[i], check->program->machine->bits);
}

static bool still_fails(Check *check, const Words *input, Start unknowns) {
  return !budget_spent(&check->budget) &&
         check_input(check, input, check->spec->contract.fragment ? &unknowns : NULL, NULL);
}

// Drops elements `first` to `first + count - 1` of each array whose length is in slot `length`.
static bool drop_elements(Check *check, const DomainPart *part, size_t length, uint32_t first,
                          uint32_t count) {
  Words input = {0};
  for (size_t i = 0; i < part->count; i++) {
    const InputSlot *slot = &part->items[i];
    const Input *source = &check->spec->inputs[slot->input];
    const bool dropped = source->is_array && slot->element - first < count &&
                         source->count_input == (int32_t)part->items[length].input;
    if (!dropped)
      LIST_PUSH(&input, failure(check)->input.items[i] - (i == length ? count : 0));
  }
  const bool failed = still_fails(check, &input, failure(check)->start);
  free(input.items);
  return failed;
}

// Drops `count` values from `first` on, lowers the one in slot `length`, and then drops whatever
// the model no longer reads.
static bool drop_values(Check *check, size_t first, size_t count, size_t length, Word by) {
  const Words *old = &failure(check)->input;
  Words input = {0};
  for (size_t i = 0; i < old->count; i++)
    if (i - first >= count)
      LIST_PUSH(&input, old->items[i] - (i == length ? by : 0));
  ModelRun run FREED_BY(model_run_free) = {0};
  const bool is_read =
      model_run(&check->spec->model->code, input.items, input.count, &run) <= OUTCOME_FLAWED;
  check->budget.work -=
      WORK_PER_TRIAL + WORK_PER_MODEL_ROUND * (double)(run.state.rounds + input.count);
  input.count = run.values.count;
  const bool failed =
      is_read && input.count < old->count && still_fails(check, &input, failure(check)->start);
  free(input.items);
  return failed;
}

// A length may count values, pairs or rows, so it is lowered by each divisor of what is dropped.
static bool shorten_model_input(Check *check, const DomainPart *part) {
  const Words *input = &failure(check)->input;
  for (size_t count = part->count; !budget_spent(&check->budget);
       count = count > FEW_VALUES ? count / 2 : count - 1) {
    for (size_t first = 0; first + count <= part->count && !budget_spent(&check->budget); first++) {
      if (drop_values(check, first, count, 0, 0))
        return true;
      for (size_t length = 0; length < first; length++)
        for (Word by = 1; by <= input->items[length] && (by <= count || by == 1) &&
                          check->spec->model->shapes.classes[part->items[length].input].steers;
             by++)
          if (count % by == 0 && drop_values(check, first, count, length, by))
            return true;
    }
    if (count == 0)
      break;
  }
  return false;
}

static bool shorten_arrays(Check *check, const DomainPart *part) {
  if (check->spec->model)
    return shorten_model_input(check, part);
  for (size_t i = 0; i < part->count; i++) {
    if (!input_is_length(check->spec, part->items[i].input))
      continue;
    const uint32_t length = (uint32_t)part->items[i].min;
    for (uint32_t count = length - (uint32_t)check->spec->inputs[part->items[i].input].min; count;
         count /= 2)
      for (uint32_t first = 0; first + count <= length && !budget_spent(&check->budget);
           first += count)
        if (drop_elements(check, part, i, first, count))
          return true;
  }
  return false;
}

// Moves one value toward its simplest; with `alike`, the equal ones after it go along.
static bool move_value(Check *check, const DomainPart *part, size_t slot, int64_t by, bool alike) {
  const Words *old = &failure(check)->input;
  Words input = {alloc_copy(old->items, old->count, sizeof(Word)), old->count, old->count};
  const int64_t moved = value_at(check, part, slot) - by;
  bool others = false;
  for (size_t i = slot; i < (alike ? part->count : slot + 1); i++) {
    if (old->items[i] != old->items[slot] || slot_clamp(&part->items[i], moved) != moved ||
        slot_simplest(&part->items[i]) != slot_simplest(&part->items[slot]))
      continue;
    input.items[i] = word_cut(moved, check->program->machine->bits);
    others |= i > slot;
  }
  const bool failed = alike == others && still_fails(check, &input, failure(check)->start);
  free(input.items);
  return failed;
}

static int64_t offset_at(const Check *check, const DomainPart *part, size_t i) {
  return value_at(check, part, i) - slot_simplest(&part->items[i]);
}

static bool lower_values(Check *check, const DomainPart *part) {
  bool lowered = false;
  for (size_t i = 0; i < part->count && !budget_spent(&check->budget); i++)
    for (int64_t by = offset_at(check, part, i); by; by /= 2)
      if (llabs(by) <= llabs(offset_at(check, part, i)))
        lowered |= move_value(check, part, i, by, true) || move_value(check, part, i, by, false);
  return lowered;
}

static void clear_unknowns(Check *check) {
  for (uint32_t i = 0; i < MAX_REGISTERS + FLAG_COUNT + 1 + MAX_START_CELLS; i++) {
    Start start = failure(check)->start;
    const uint32_t cell = MAX_REGISTERS + FLAG_COUNT + MAX_START_CELLS - i;
    if (i < MAX_REGISTERS)
      start.registers[i] = 0;
    else if (i < MAX_REGISTERS + FLAG_COUNT)
      start.flags &= (uint8_t) ~(1U << (i - MAX_REGISTERS));
    else if (cell == MAX_START_CELLS)
      start.memory_seed = 0;
    else if (cell < start.cell_count)
      start.cells[cell] = start.cells[--start.cell_count];
    Case old = case_copy(failure(check));
    if (!still_fails(check, &old.input, start) && i < MAX_REGISTERS && old.start.registers[i] > 1) {
      start.registers[i] = 1;
      still_fails(check, &old.input, start);
    }
    case_free(&old);
  }
}

static bool shrink_by_trials(Check *check, DomainPart *part) {
  const double set_aside = check_allow(check, TRIAL_WORK);
  bool in_domain = false;
  do
    in_domain = part_around(check->spec, &failure(check)->input, part);
  while (in_domain && (shorten_arrays(check, part) || lower_values(check, part)));
  if (in_domain && check->spec->contract.fragment)
    clear_unknowns(check);
  check_resume(check, set_aside);
  return in_domain;
}

static Finding search_part(Check *check, const DomainPart *part) {
  if (budget_spent(&check->budget))
    return FINDING_OPEN;
  const Finding finding = settle_part(check, part, WORK_PER_QUESTION);
  return finding > FINDING_WRONG && stress_part(check, part, WORK_PER_QUESTION / 8) ? FINDING_WRONG
                                                                                    : finding;
}

static bool fails_at_lower_level(Check *check, uint32_t level) {
  DomainPart part = {0};
  bool failed = false;
  bool provable = true;
  for (uint32_t lower = first_level(check->spec);
       lower < level && !failed && !budget_spent(&check->budget); lower++) {
    PartCursor cursor = {lower, 0};
    while (!failed && !budget_spent(&check->budget) && part_next(check->spec, &cursor, &part)) {
      const Finding finding = provable ? search_part(check, &part)
                              : stress_part(check, &part, WORK_PER_QUESTION / 16) ? FINDING_WRONG
                                                                                  : FINDING_OPEN;
      failed = finding == FINDING_WRONG;
      provable = finding == FINDING_RIGHT;
    }
  }
  free(part.items);
  return failed;
}

static int64_t radius_used(const Check *check, const DomainPart *part, size_t first, size_t end) {
  int64_t radius = 0;
  for (size_t i = first; i < end; i++)
    radius = llabs(offset_at(check, part, i)) > radius ? llabs(offset_at(check, part, i)) : radius;
  return radius;
}

// Narrows slots `first` to `end - 1` as far as some input in the part still fails.
static void tighten(Check *check, DomainPart *part, size_t first, size_t end) {
  DomainPart smaller = {0};
  int64_t too_small = -1;
  int64_t enough = radius_used(check, part, first, end);
  // The trials have mostly found the least already, so ask about the next smaller first.
  for (int64_t radius = enough - 1; radius > too_small; radius = (too_small + enough) / 2) {
    part_copy(&smaller, part);
    for (size_t i = first; i < end; i++)
      slot_narrow(&smaller.items[i], radius);
    if (search_part(check, &smaller) == FINDING_WRONG)
      enough = radius_used(check, part, first, end);
    else
      too_small = radius;
    if (enough == 0)
      break;
  }
  for (size_t i = first; i < end; i++)
    slot_narrow(&part->items[i], enough);
  free(smaller.items);
}

static void pin(Check *check, DomainPart *part, size_t i) {
  InputSlot *slot = &part->items[i];
  const int64_t value = value_at(check, part, i);
  const bool has_mirror = value < 0 && slot->max >= -value;
  slot->min = slot->max = -value;
  if (!has_mirror || search_part(check, part) != FINDING_WRONG)
    slot->min = slot->max = value;
}

static void shrink_by_provers(Check *check, DomainPart *part) {
  double set_aside = check_allow(check, PROVER_WORK);
  const bool shorter = fails_at_lower_level(check, part_level(check->spec, part));
  check_resume(check, set_aside);
  if (shorter)
    shrink_by_trials(check, part);
  set_aside = check_allow(check, PROVER_WORK);
  tighten(check, part, 0, part->count);
  for (size_t i = 0; i < part->count && !budget_spent(&check->budget); i++) {
    tighten(check, part, i, i + 1);
    pin(check, part, i);
  }
  check_resume(check, set_aside);
}

void shrink_failure(Check *check) {
  DomainPart part = {0};
  if (spec_has_oracle(check->spec) && shrink_by_trials(check, &part)) {
    shrink_by_provers(check, &part);
    shrink_by_trials(check, &part);
  }
  free(part.items);
}
