// Testing beyond the stock cases. It tries patterned inputs at every length, and breeds the slowest
// of them, because a program that overruns the step limit does so only on its very worst inputs.
#include "verify/exhaustive/batch.h"

#include "base/alloc.h"
#include "base/numbers.h"
#include "problem/cases/oracle.h"

#include <stdlib.h>
#include <string.h>

enum { PATIENCE = 3 }; // blocks without a slower input, before breeding stops
static const double WORK_PER_VALUE = 1.5e-8, WORK_PER_DRAW = 5e-6;

typedef enum {
  PATTERN_TELLING,
  PATTERN_UNIFORM,
  PATTERN_FEW,
  PATTERN_RUNS,
  PATTERN_RAMP,
  PATTERN_ODD_ONE_OUT,
  PATTERN_ALTERNATING,
  PATTERN_MULTIPLES,
  PATTERN_CLOSE,
  PATTERN_EXTREMES,
  PATTERN_COUNT
} InputPattern;

typedef struct {
  Check *check;
  InputBatch *batch;
  Random *random;
  const InputSlot *slots;
  size_t count;
  int64_t *values, *slowest;
  uint32_t most_steps;
} StressTester;

static int64_t literal(const StressTester *tester, const InputSlot *slot) {
  const Words *literals = &tester->check->spec->literals;
  const Program *program = tester->check->program;
  Word word = 0;
  if (literals->count && random_below(tester->random, 2)) {
    word = literals->items[random_below(tester->random, (uint32_t)literals->count)];
  } else if (program->code.count) {
    const Insn *insn = &program->code.at[random_below(tester->random, program->code.count)];
    word = insn->b.kind == OPERAND_IMMEDIATE ? insn->b.value : insn->a.value;
  }
  return slot_value(slot, word, program->machine->bits);
}

// A value at or next to an edge of some kind.
static int64_t telling(const StressTester *tester, const InputSlot *slot) {
  Random *random = tester->random;
  const int64_t nudge = random_below(random, 2) ? 0 : (int64_t)random_below(random, 3) - 1;
  const int64_t sign = slot->min < 0 && random_below(random, 2) ? -1 : 1;
  const int64_t power = INT64_C(1) << random_below(random, tester->check->program->machine->bits);
  switch (random_below(random, 8)) {
  case 0: return slot->min + nudge;
  case 1: return slot->max + nudge;
  case 2: return slot_simplest(slot) + sign * random_below(random, 4);
  case 3: return sign * power + nudge;
  case 4: return literal(tester, slot) + nudge;
  case 5: return sign * (int64_t)(random_next(random) % (uint64_t)(2 * power));
  default: return random_between(random, slot->min, slot->max);
  }
}

static const InputSlot *random_free_slot(const StressTester *tester) {
  const InputSlot *slot = NULL;
  for (uint32_t tries = 0; tries < 8 && (!slot || slot->min == slot->max); tries++)
    slot = &tester->slots[random_below(tester->random, (uint32_t)tester->count)];
  return slot;
}

static int64_t patterned(const StressTester *tester, InputPattern pattern, size_t i,
                         const int64_t *few, size_t odd_one) {
  Random *random = tester->random;
  const InputSlot *slot = &tester->slots[i];
  const int64_t factor = llabs(few[0]) % 200 + 1;
  switch (pattern) {
  case PATTERN_UNIFORM: return random_between(random, slot->min, slot->max);
  case PATTERN_FEW: return few[random_below(random, 3)];
  case PATTERN_RUNS:
    return i && random_below(random, 4) ? tester->values[i - 1] : telling(tester, slot);
  case PATTERN_RAMP: return few[0] + (few[1] - few[0]) * (int64_t)i / (int64_t)tester->count;
  case PATTERN_ODD_ONE_OUT: return few[i == odd_one];
  case PATTERN_ALTERNATING: return few[i % 2];
  case PATTERN_MULTIPLES: return telling(tester, slot) / factor * factor;
  case PATTERN_CLOSE:
    return few[0] +
           (few[0] > 0 ? -1 : 1) * (int64_t)random_below(random, 2 * (uint32_t)tester->count);
  case PATTERN_EXTREMES: return random_below(random, 2) ? slot->max : slot->min;
  default: return telling(tester, slot);
  }
}

// Sorts the arrays that must be, and if `direction` is 1 or -1 the others as well.
static void order_arrays(const StressTester *tester, int32_t direction) {
  const size_t words = tester->batch->word_count;
  for (size_t first = 0, end = 0; first < words; first = end) {
    while (end < words && tester->slots[end].input == tester->slots[first].input)
      end++;
    const bool ascending = slot_input(tester->check->spec, &tester->slots[first]).ascending;
    int64_t *values = tester->values;
    if (ascending || direction)
      qsort(values + first, end - first, sizeof *values, compare_int64);
    for (size_t i = first, k = end - 1; !ascending && direction < 0 && i < k; i++, k--) {
      const int64_t moved = values[i];
      values[i] = values[k];
      values[k] = moved;
    }
  }
}

static void invent(const StressTester *tester) {
  Random *random = tester->random;
  const InputPattern pattern = (InputPattern)random_below(random, PATTERN_COUNT);
  int64_t few[3];
  for (size_t i = 0; i < COUNT_OF(few); i++)
    few[i] = telling(tester, random_free_slot(tester));
  const size_t places[] = {0, 1, tester->count - 1, random_below(random, (uint32_t)tester->count)};
  const size_t odd_one = places[random_below(random, COUNT_OF(places))];
  for (size_t i = 0; i < tester->count; i++)
    tester->values[i] = slot_clamp(&tester->slots[i], patterned(tester, pattern, i, few, odd_one));
  const uint32_t order = random_below(random, 6);
  order_arrays(tester, order == 0 ? 1 : order == 1 ? -1 : 0);
}

static void mutate(const StressTester *tester) {
  Random *random = tester->random;
  int64_t *values = tester->values;
  for (uint32_t changes = 1 + random_below(random, 3); changes > 0; changes--) {
    const InputSlot *slot = random_free_slot(tester);
    const size_t i = (size_t)(slot - tester->slots);
    const size_t other = (size_t)(random_free_slot(tester) - tester->slots);
    const int64_t old = values[i];
    const int64_t nudge = (int64_t)random_below(random, 3) - 1;
    const uint32_t move = random_below(random, 5);
    const int64_t choices[] = {values[other], values[other] + nudge, telling(tester, slot),
                               old + nudge * (INT64_C(1) << random_below(random, 12)),
                               nudge < 0 ? slot->min : slot->max};
    values[i] = slot_clamp(slot, choices[move]);
    if (move == 0)
      values[other] = slot_clamp(&tester->slots[other], old);
  }
  order_arrays(tester, 0);
}

static void fill_block(const StressTester *tester, bool bred) {
  const uint32_t bits = tester->check->program->machine->bits;
  for (uint32_t lane = 0; lane < LANE_COUNT && tester->count; lane++) {
    if (bred)
      memcpy(tester->values, tester->slowest, tester->count * sizeof *tester->values);
    else
      invent(tester);
    if (bred || lane % 4 == 0)
      mutate(tester);
    for (size_t i = 0; i < tester->count; i++)
      column_set(&tester->batch->columns[i], bits, lane, (Word)tester->values[i]);
  }
  tester->check->budget.work -= WORK_PER_VALUE * (double)LANE_COUNT * (double)(tester->count + 8);
}

static bool keep_slowest(StressTester *tester) {
  const uint32_t bits = tester->check->program->machine->bits;
  const uint32_t before = tester->most_steps;
  for (uint32_t lane = 0; lane < LANE_COUNT; lane++) {
    if (batch_steps(tester->batch, lane) <= tester->most_steps)
      continue;
    tester->most_steps = batch_steps(tester->batch, lane);
    for (size_t i = 0; i < tester->count; i++)
      tester->slowest[i] =
          slot_value(&tester->slots[i], column_get(&tester->batch->columns[i], bits, lane), bits);
  }
  return tester->most_steps > before;
}

// Patterns within a part's ranges seldom meet a model's assumptions, but its own draws do.
static bool try_drawn_input(Check *check) {
  const Spec *spec = check->spec;
  Words input = {0};
  draw_input(spec, &check->random, &input);
  check->budget.work -=
      WORK_PER_DRAW + WORK_PER_VALUE * (double)(8 * (input.count + spec->model->usual_rounds));
  const Start unknowns = oracle_unknowns(spec, &check->random);
  const bool failed = check_input(check, &input, &unknowns, NULL);
  free(input.items);
  return failed;
}

// Two blocks of patterns, and then offspring of the slowest input for as long as they gain.
static bool try_part(Check *check, const DomainPart *part, bool breeds) {
  if (part->is_unlisted)
    return try_drawn_input(check);
  if (!batch_fits(check, part)) {
    check->budget.work -= WORK_PER_VALUE * (double)LANE_COUNT * (double)part->count;
    return false;
  }
  InputBatch *batch = batch_new(check, part, false);
  StressTester tester = {check, batch, &check->random, batch->slots.items, batch->slots.count, NULL,
                         NULL,  0};
  tester.values = alloc_zeroed(tester.count + 1, sizeof *tester.values);
  tester.slowest = alloc_zeroed(tester.count + 1, sizeof *tester.slowest);
  bool failed = false;
  for (uint32_t block = 0, idle = 0; !failed && idle < PATIENCE && (breeds || block == 0);
       block++) {
    fill_block(&tester, block >= 2 && tester.most_steps > 0);
    failed = batch_run(batch);
    if (budget_spent(&check->budget))
      break;
    idle = keep_slowest(&tester) ? 0 : idle + 1;
  }
  free(tester.values);
  free(tester.slowest);
  batch_free(batch);
  return failed;
}

bool stress_part(Check *check, const DomainPart *part, double work) {
  const double set_aside = check_allow(check, work);
  bool failed = false;
  while (!failed && !budget_spent(&check->budget))
    failed = try_part(check, part, true);
  check_resume(check, set_aside);
  return failed;
}

static void try_every_level(Check *check, double work, DomainPart *part) {
  const uint32_t first = first_level(check->spec);
  const uint32_t levels = last_level(check->spec) - first + 1;
  const double set_aside = check_allow(check, work);
  // Short arrays cost little and reach the rare cases of their values soonest, so they come often.
  while (!check_failed(check) && !budget_spent(&check->budget)) {
    const uint32_t among = random_below(&check->random, 2) && levels > 4 ? 4 : levels;
    part_at_level(check->spec, first + random_below(&check->random, among), &check->random, part);
    try_part(check, part, false);
  }
  check_resume(check, set_aside);
}

void stress_domain(Check *check, double work) {
  DomainPart part = {.is_unlisted = true};
  if (check->spec->model && stress_part(check, &part, work / 2))
    return;
  part.is_unlisted = false;
  part_at_level(check->spec, last_level(check->spec), NULL, &part);
  if (!stress_part(check, &part, work / 2)) {
    const bool near_limit = check->verdict->most_steps > check->program->machine->step_limit / 4;
    if (!near_limit || !stress_part(check, &part, work * 4))
      try_every_level(check, work / 2, &part);
  }
  free(part.items);
}
