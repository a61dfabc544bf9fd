// Testing beyond the stock cases. It tries patterned inputs at every length, and breeds the slowest
// of them, because a program that overruns the step limit does so only on its very worst inputs.
#include "verify/exhaustive/batch.h"

#include "base/alloc.h"

#include <stdlib.h>
#include <string.h>

enum { PATIENCE = 3 }; // blocks without a slower input, before breeding stops
static const double WORK_PER_VALUE = 1.5e-8;

typedef enum {
  STYLE_TELLING,
  STYLE_UNIFORM,
  STYLE_FEW,
  STYLE_RUNS,
  STYLE_RAMP,
  STYLE_ODD_ONE_OUT,
  STYLE_ALTERNATING,
  STYLE_MULTIPLES,
  STYLE_CLOSE,
  STYLE_EXTREMES,
  STYLE_COUNT
} Style;

typedef struct {
  Check *check;
  Batch *batch;
  Random *random;
  const Slot *slots;
  size_t count;
  int64_t *values, *slowest;
  uint32_t most_steps;
} Breeder;

static int64_t uniform(Random *random, const Slot *slot) {
  return slot->min + (int64_t)(random_next(random) % (uint64_t)(slot->max - slot->min + 1));
}

static int64_t literal(const Breeder *breeder, const Slot *slot) {
  const Words *literals = &breeder->check->spec->literals;
  const Program *program = breeder->check->program;
  Word word = 0;
  if (literals->count && random_below(breeder->random, 2)) {
    word = literals->items[random_below(breeder->random, (uint32_t)literals->count)];
  } else if (program->code.count) {
    const Insn *insn = &program->code.at[random_below(breeder->random, program->code.count)];
    word = insn->b.kind == OPERAND_IMMEDIATE ? insn->b.value : insn->a.value;
  }
  return slot_value(slot, word, program->machine->bits);
}

// A value at or next to an edge of some kind.
static int64_t telling(const Breeder *breeder, const Slot *slot) {
  Random *random = breeder->random;
  const int64_t nudge = random_below(random, 2) ? 0 : (int64_t)random_below(random, 3) - 1;
  const int64_t sign = slot->min < 0 && random_below(random, 2) ? -1 : 1;
  const int64_t power = INT64_C(1) << random_below(random, breeder->check->program->machine->bits);
  switch (random_below(random, 8)) {
  case 0: return slot->min + nudge;
  case 1: return slot->max + nudge;
  case 2: return slot_simplest(slot) + sign * random_below(random, 4);
  case 3: return sign * power + nudge;
  case 4: return literal(breeder, slot) + nudge;
  case 5: return sign * (int64_t)(random_next(random) % (uint64_t)(2 * power));
  default: return uniform(random, slot);
  }
}

static const Slot *random_free_slot(const Breeder *breeder) {
  const Slot *slot = NULL;
  for (uint32_t tries = 0; tries < 8 && (!slot || slot->min == slot->max); tries++)
    slot = &breeder->slots[random_below(breeder->random, (uint32_t)breeder->count)];
  return slot;
}

static int64_t styled(const Breeder *breeder, Style style, size_t i, const int64_t *few,
                      size_t odd_one) {
  Random *random = breeder->random;
  const Slot *slot = &breeder->slots[i];
  const int64_t factor = llabs(few[0]) % 200 + 1;
  switch (style) {
  case STYLE_UNIFORM: return uniform(random, slot);
  case STYLE_FEW: return few[random_below(random, 3)];
  case STYLE_RUNS:
    return i && random_below(random, 4) ? breeder->values[i - 1] : telling(breeder, slot);
  case STYLE_RAMP: return few[0] + (few[1] - few[0]) * (int64_t)i / (int64_t)breeder->count;
  case STYLE_ODD_ONE_OUT: return few[i == odd_one];
  case STYLE_ALTERNATING: return few[i % 2];
  case STYLE_MULTIPLES: return telling(breeder, slot) / factor * factor;
  case STYLE_CLOSE:
    return few[0] +
           (few[0] > 0 ? -1 : 1) * (int64_t)random_below(random, 2 * (uint32_t)breeder->count);
  case STYLE_EXTREMES: return random_below(random, 2) ? slot->max : slot->min;
  default: return telling(breeder, slot);
  }
}

static int compare_values(const void *left, const void *right) {
  const int64_t x = *(const int64_t *)left;
  const int64_t y = *(const int64_t *)right;
  return (x > y) - (x < y);
}

// Sorts the arrays that must be, and if `direction` is 1 or -1 the others as well.
static void order_arrays(const Breeder *breeder, int32_t direction) {
  const size_t words = breeder->batch->word_count;
  for (size_t first = 0, end = 0; first < words; first = end) {
    while (end < words && breeder->slots[end].input == breeder->slots[first].input)
      end++;
    const bool ascending = breeder->check->spec->inputs[breeder->slots[first].input].ascending;
    int64_t *values = breeder->values;
    if (ascending || direction)
      qsort(values + first, end - first, sizeof *values, compare_values);
    for (size_t i = first, k = end - 1; !ascending && direction < 0 && i < k; i++, k--) {
      const int64_t moved = values[i];
      values[i] = values[k];
      values[k] = moved;
    }
  }
}

static void invent(const Breeder *breeder) {
  Random *random = breeder->random;
  const Style style = (Style)random_below(random, STYLE_COUNT);
  int64_t few[3];
  for (size_t i = 0; i < COUNT_OF(few); i++)
    few[i] = telling(breeder, random_free_slot(breeder));
  const size_t places[] = {0, 1, breeder->count - 1,
                           random_below(random, (uint32_t)breeder->count)};
  const size_t odd_one = places[random_below(random, COUNT_OF(places))];
  for (size_t i = 0; i < breeder->count; i++)
    breeder->values[i] = slot_clamp(&breeder->slots[i], styled(breeder, style, i, few, odd_one));
  const uint32_t order = random_below(random, 6);
  order_arrays(breeder, order == 0 ? 1 : order == 1 ? -1 : 0);
}

static void mutate(const Breeder *breeder) {
  Random *random = breeder->random;
  int64_t *values = breeder->values;
  for (uint32_t changes = 1 + random_below(random, 3); changes > 0; changes--) {
    const Slot *slot = random_free_slot(breeder);
    const size_t i = (size_t)(slot - breeder->slots);
    const size_t other = (size_t)(random_free_slot(breeder) - breeder->slots);
    const int64_t old = values[i];
    const int64_t nudge = (int64_t)random_below(random, 3) - 1;
    const uint32_t move = random_below(random, 5);
    const int64_t choices[] = {values[other], values[other] + nudge, telling(breeder, slot),
                               old + nudge * (INT64_C(1) << random_below(random, 12)),
                               nudge < 0 ? slot->min : slot->max};
    values[i] = slot_clamp(slot, choices[move]);
    if (move == 0)
      values[other] = slot_clamp(&breeder->slots[other], old);
  }
  order_arrays(breeder, 0);
}

static void fill_block(const Breeder *breeder, bool bred) {
  const uint32_t bits = breeder->check->program->machine->bits;
  for (uint32_t lane = 0; lane < LANE_COUNT && breeder->count; lane++) {
    if (bred)
      memcpy(breeder->values, breeder->slowest, breeder->count * sizeof *breeder->values);
    else
      invent(breeder);
    if (bred || lane % 4 == 0)
      mutate(breeder);
    for (size_t i = 0; i < breeder->count; i++)
      column_set(&breeder->batch->columns[i], bits, lane, (Word)breeder->values[i]);
  }
  breeder->check->budget.work -= WORK_PER_VALUE * LANE_COUNT * (double)(breeder->count + 8);
}

static bool keep_slowest(Breeder *breeder) {
  const uint32_t bits = breeder->check->program->machine->bits;
  const uint32_t before = breeder->most_steps;
  for (uint32_t lane = 0; lane < LANE_COUNT; lane++) {
    if (batch_steps(breeder->batch, lane) <= breeder->most_steps)
      continue;
    breeder->most_steps = batch_steps(breeder->batch, lane);
    for (size_t i = 0; i < breeder->count; i++)
      breeder->slowest[i] =
          slot_value(&breeder->slots[i], column_get(&breeder->batch->columns[i], bits, lane), bits);
  }
  return breeder->most_steps > before;
}

// Two blocks of patterns, and then offspring of the slowest input for as long as they gain.
static bool try_part(Check *check, const Part *part, bool breeds) {
  Batch *batch = batch_new(check, part);
  Breeder breeder = {check, batch, &check->random, batch->slots.items, batch->slots.count, NULL,
                     NULL,  0};
  breeder.values = alloc_zeroed(breeder.count + 1, sizeof *breeder.values);
  breeder.slowest = alloc_zeroed(breeder.count + 1, sizeof *breeder.slowest);
  bool failed = false;
  for (uint32_t block = 0, idle = 0; !failed && idle < PATIENCE && (breeds || block == 0);
       block++) {
    fill_block(&breeder, block >= 2 && breeder.most_steps > 0);
    failed = batch_run(batch);
    if (budget_spent(&check->budget))
      break;
    idle = keep_slowest(&breeder) ? 0 : idle + 1;
  }
  free(breeder.values);
  free(breeder.slowest);
  batch_free(batch);
  return failed;
}

bool stress_part(Check *check, const Part *part, double work) {
  const double set_aside = check_allow(check, work);
  bool failed = false;
  while (!failed && !budget_spent(&check->budget))
    failed = try_part(check, part, true);
  check_resume(check, set_aside);
  return failed;
}

static void try_every_level(Check *check, double work, Part *part) {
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
  Part part = {0};
  part_at_level(check->spec, last_level(check->spec), NULL, &part);
  if (!stress_part(check, &part, work / 2)) {
    const bool near_limit = check->verdict->most_steps > check->program->machine->step_limit / 4;
    if (!near_limit || !stress_part(check, &part, work * 4))
      try_every_level(check, work / 2, &part);
  }
  free(part.items);
}
