// Chooses the tests that a plan is run on. Small ones come first: there many fillings give the same
// values, so that the first failures reject them in large classes.
#include "base/alloc.h"
#include "search/sketch/search.h"

#include <stdlib.h>

static uint32_t traffic_of(const Case *test) {
  return test->start.stream_count + (uint32_t)test->output.count;
}

// An input may be unsigned, so a negative number counts as larger than it looks.
static uint32_t magnitude_of(const Machine *machine, Word word) {
  const int64_t value = machine_value(machine, word);
  return (uint32_t)(value >= 0 ? value : NEGATIVE_SIZE - value);
}

static uint32_t largest_input(const Machine *machine, const Case *test) {
  uint32_t largest = 0;
  for (size_t i = 0; i < test->input.count; i++)
    if (magnitude_of(machine, test->input.items[i]) > largest)
      largest = magnitude_of(machine, test->input.items[i]);
  return largest;
}

static uint32_t price_of(const Machine *machine, const Case *test) {
  uint32_t bits = 0;
  for (size_t i = 0; i < test->input.count; i++)
    bits += 32 - (uint32_t)__builtin_clz(magnitude_of(machine, test->input.items[i]) | 1);
  bool is_plain = true;
  for (size_t i = 0; i < test->expected.count && is_plain; i++) {
    is_plain = magnitude_of(machine, test->expected.items[i]) <= 2;
    for (size_t k = 0; k < test->input.count && !is_plain; k++)
      is_plain = test->input.items[k] == test->expected.items[i];
  }
  bool is_monotonous = test->input.count > 2; // but for the first value, which may be a count
  for (size_t i = 2; i < test->input.count; i++)
    is_monotonous &= test->input.items[i] == test->input.items[1];
  return TRAFFIC_PRICE * traffic_of(test) + MONOTONY_PRICE * is_monotonous +
         (bits ? BIT_PRICE * bits / (uint32_t)test->input.count : 0) + PLAIN_PRICE * is_plain;
}

static SketchTrial make_trial(const SketchSearch *search, const Case *test, bool lengths_vary) {
  const Goal *goal = search->goal;
  const uint32_t largest = largest_input(search->machine, test);
  const uint32_t index = search->trial_count;
  const bool is_small =
      index < FIRST_TRIALS || (traffic_of(test) <= SMALL_TRAFFIC && largest <= SMALL_VALUE);
  SketchTrial trial = {test,
                       is_small || goal->space.steps > LONG_STEPS ? goal->space.steps : LONG_STEPS,
                       .patience = UINT32_MAX, .is_exact = !goal_uses(goal, RULE_SKETCH_LAZY)};
  const SketchTier tier = search->stage.tier;
  if (tier == SKETCH_WHOLE)
    return trial;
  // A loop may go through a list, or count up to a lone number.
  const bool is_list = lengths_vary || test->input.count > 2;
  const double size = !is_list ? largest : lengths_vary ? (double)test->input.count : 2;
  const double rounds =
      (BASE_ROUNDS + size / 2) * (1 + index * PATIENCE_GROWTH) * sketch_tiers[tier].patience;
  if (index < IMPATIENT_TRIALS && (is_list || largest <= MOST_COUNTED))
    trial.patience = (uint32_t)(search->stage.length * rounds);
  trial.must_read = lengths_vary && tier != SKETCH_LIKELY ? test->start.stream_count : 0;
  return trial;
}

void sketch_choose_trials(SketchSearch *search) {
  const Cases *tests = &search->goal->tests;
  uint32_t *prices = alloc_zeroed(tests->count, sizeof *prices);
  bool lengths_vary = false;
  for (size_t i = 0; i < tests->count; i++) {
    prices[i] = price_of(search->machine, &tests->items[i]);
    lengths_vary |= tests->items[i].start.stream_count != tests->items[0].start.stream_count;
  }
  while (search->trial_count < MOST_TRIALS && search->trial_count < tests->count) {
    size_t best = 0;
    for (size_t i = 1; i < tests->count; i++)
      best = prices[i] < prices[best] ? i : best;
    const Case *chosen = &tests->items[best];
    search->trials[search->trial_count] = make_trial(search, chosen, lengths_vary);
    search->trial_count++;
    prices[best] = UINT32_MAX;
    for (size_t i = 0; i < tests->count; i++)
      if (prices[i] < UINT32_MAX / 2 && !words_compare(&tests->items[i].input, &chosen->input))
        prices[i] += UINT32_MAX / 2;
      else if (prices[i] != UINT32_MAX)
        prices[i] +=
            REPEAT_PRICE * (uint32_t)((traffic_of(&tests->items[i]) == traffic_of(chosen)) +
                                      (tests->items[i].expected.count == chosen->expected.count) +
                                      !words_compare(&tests->items[i].expected, &chosen->expected));
  }
  search->trials[search->trial_count - 1].is_last = true;
  free(prices);
}
