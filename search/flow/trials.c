// Orders the tests so that nearly every candidate dies early in the first one, and works out how
// far each forces a program to read.
#include "base/alloc.h"
#include "search/flow/kit.h"

#include <stdlib.h>
#include <string.h>

enum {
  MAX_TRIALS = 16,       // hardly anything wrong survives this many
  MAX_COMPARED = 512,    // bounds the work on very large test sets
  BOUNDED_TRIALS = 6,    // the cheapest tests count as small, whatever their values
  LARGEST_SMALL = 64,    // value in any other small test
  QUICK_STEPS = 60,      // a quick tier gives up on the first test after this many steps,
  QUICK_STEPS_EACH = 12, // and this many more for each value read or written
};

static bool same_words(const Words *left, const Words *right) {
  return left->count == right->count &&
         (!left->count || !memcmp(left->items, right->items, left->count * sizeof(Word)));
}

static bool same_answer(const Kit *kit, const Case *left, const Case *right) {
  EACH_BIT(number, kit->goal->contract.results)
    if (left->registers[number] != right->registers[number])
      return false;
  return same_words(&left->output, &right->output);
}

static bool same_but_for_stream(const Start *left, const Start *right) {
  return !memcmp(left->registers, right->registers, sizeof left->registers) &&
         left->flags == right->flags && left->memory_seed == right->memory_seed &&
         !left->cell_count && !right->cell_count;
}

// A program that stopped within the values that two tests share would give both the same answer.
static uint32_t proved_reading(const Kit *kit, const Cases *tests, const Case *test) {
  uint32_t must_read = 0;
  for (size_t i = 0; i < tests->count; i++) {
    const Start *other = &tests->items[i].start;
    uint32_t shared = 0;
    while (shared < test->start.stream_count && shared < other->stream_count &&
           test->start.stream[shared] == other->stream[shared])
      shared++;
    if (shared >= must_read && shared < test->start.stream_count &&
        same_but_for_stream(&test->start, other) && !same_answer(kit, test, &tests->items[i]))
      must_read = shared + 1;
  }
  return must_read;
}

uint32_t kit_step_limit(const Kit *kit, const Case *test) {
  for (size_t i = 0; i < test->input.count; i++)
    if (llabs(machine_value(kit->machine, test->input.items[i])) > LARGEST_SMALL)
      return kit->machine->step_limit;
  return kit->goal->space.steps;
}

static Trial make_trial(const Kit *kit, const Cases *tests, const Case *test) {
  Trial trial = {test, 0, kit->goal->space.steps};
  if (kit->tier != TIER_WHOLE && kit->traffic_varies)
    trial.must_read = test->start.stream_count;
  else if (goal_uses(kit->goal, RULE_FLOW_TRAFFIC))
    trial.must_read = proved_reading(kit, tests, test);
  return trial;
}

// Wrong programs give small numbers, or echo an input, far more often than anything else.
static bool is_plain_value(const Kit *kit, const Case *test, Word word) {
  const int64_t value = word_signed(word, kit->machine->bits);
  for (size_t i = 0; i < test->input.count; i++)
    if (test->input.items[i] == word)
      return true;
  return value >= -2 && value <= 2;
}

static uint32_t shortfall(uint32_t have, uint32_t most, uint32_t enough) {
  const uint32_t wanted = most < enough ? most : enough;
  return have < wanted ? wanted - have : 0;
}

// Roughly how long a run takes, and how many wrong programs it lets through.
static uint32_t trial_price(const Kit *kit, const Trial *trial) {
  const Case *test = trial->test;
  const uint32_t writes = (uint32_t)test->output.count;
  uint32_t price = 4 * (test->start.stream_count + writes);
  price += 40 * shortfall(writes, kit->writes.most, 4);
  price += 40 * shortfall(trial->must_read, kit->reads.most, 4);
  if (test->expected.count &&
      is_plain_value(kit, test, test->expected.items[test->expected.count - 1]))
    price += 24;
  // A loop that counts up to a large input is slow; one that only adds it up is not.
  uint32_t sizes = 0;
  for (size_t i = 0; i < test->input.count && (i == 0 || !kit->traffic_varies); i++)
    sizes |= test->input.items[i];
  return price + (sizes ? 32 - (uint32_t)__builtin_clz(sizes) : 0);
}

// Moves the cheapest trial to each place in turn. One with an answer already seen tells less.
static void sort_trials(Kit *kit, uint32_t count) {
  uint32_t *prices = alloc_zeroed(count, sizeof *prices);
  for (uint32_t i = 0; i < count; i++)
    prices[i] = trial_price(kit, &kit->trials[i]);
  for (uint32_t place = 0; place < kit->trial_count; place++) {
    uint32_t best = place;
    for (uint32_t i = place; i < count; i++)
      if (prices[i] < prices[best])
        best = i;
    const Trial chosen = kit->trials[best];
    kit->trials[best] = kit->trials[place];
    prices[best] = prices[place];
    kit->trials[place] = chosen;
    for (uint32_t i = place + 1; i < count; i++) {
      const Case *test = kit->trials[i].test;
      if (same_answer(kit, test, chosen.test))
        prices[i] += 30;
      if (kit->traffic_varies && test->input.count == chosen.test->input.count &&
          test->output.count == chosen.test->output.count)
        prices[i] += 200;
    }
  }
  free(prices);
}

void kit_add_trials(Kit *kit) {
  const Cases *all = &kit->goal->tests;
  const uint32_t count = (uint32_t)(all->count < MAX_COMPARED ? all->count : MAX_COMPARED);
  // Generated tests follow the user's, and are the ones made to be telling.
  const Cases tests = {all->items + all->count - count, count, count};
  kit->trials = alloc_zeroed(count, sizeof *kit->trials);
  for (uint32_t i = 0; i < count; i++) {
    kit->trials[i] = make_trial(kit, &tests, &tests.items[i]);
    if (kit->trials[i].must_read > kit->reads.most)
      kit->reads.most = kit->trials[i].must_read;
  }
  kit->stream_steers = !kit->goal->contract.inputs && !kit->goal->contract.fragment &&
                       (kit->writes.least < kit->writes.most || kit->reads.least < kit->reads.most);
  kit->trial_count = count < MAX_TRIALS ? count : MAX_TRIALS;
  sort_trials(kit, count);
  for (uint32_t i = BOUNDED_TRIALS; i < kit->trial_count; i++)
    kit->trials[i].steps = kit_step_limit(kit, kit->trials[i].test);
  Trial *first = &kit->trials[0];
  const size_t values = first->test->start.stream_count + first->test->output.count;
  if (kit->tier != TIER_WHOLE && QUICK_STEPS + QUICK_STEPS_EACH * values < first->steps)
    first->steps = (uint32_t)(QUICK_STEPS + QUICK_STEPS_EACH * values);
}
