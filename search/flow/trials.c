// Orders the tests so that nearly every candidate dies early in the first one, and works out how
// far each forces a program to read.
#include "base/alloc.h"
#include "search/flow/setup.h"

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

static bool same_answer(const FlowSetup *setup, const Case *left, const Case *right) {
  EACH_BIT(number, setup->goal->contract.results)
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
static uint32_t proved_reading(const FlowSetup *setup, const Cases *tests, const Case *test) {
  uint32_t must_read = 0;
  for (size_t i = 0; i < tests->count; i++) {
    const Start *other = &tests->items[i].start;
    uint32_t shared = 0;
    while (shared < test->start.stream_count && shared < other->stream_count &&
           test->start.stream[shared] == other->stream[shared])
      shared++;
    if (shared >= must_read && shared < test->start.stream_count &&
        same_but_for_stream(&test->start, other) && !same_answer(setup, test, &tests->items[i]))
      must_read = shared + 1;
  }
  return must_read;
}

uint32_t setup_step_limit(const FlowSetup *setup, const Case *test) {
  for (size_t i = 0; i < test->input.count; i++)
    if (llabs(machine_value(setup->machine, test->input.items[i])) > LARGEST_SMALL)
      return setup->machine->step_limit;
  return setup->goal->space.steps;
}

static FlowTrial make_trial(const FlowSetup *setup, const Cases *tests, const Case *test) {
  FlowTrial trial = {test, 0, setup->goal->space.steps};
  if (setup->tier != TIER_WHOLE && setup->traffic_varies)
    trial.must_read = test->start.stream_count;
  else if (goal_uses(setup->goal, RULE_FLOW_TRAFFIC))
    trial.must_read = proved_reading(setup, tests, test);
  return trial;
}

// Wrong programs give small numbers, or echo an input, far more often than anything else.
static bool is_plain_value(const FlowSetup *setup, const Case *test, Word word) {
  const int64_t value = word_signed(word, setup->machine->bits);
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
static uint32_t trial_price(const FlowSetup *setup, const FlowTrial *trial) {
  const Case *test = trial->test;
  const uint32_t writes = (uint32_t)test->output.count;
  uint32_t price = 4 * (test->start.stream_count + writes);
  price += 40 * shortfall(writes, setup->writes.most, 4);
  price += 40 * shortfall(trial->must_read, setup->reads.most, 4);
  if (test->expected.count &&
      is_plain_value(setup, test, test->expected.items[test->expected.count - 1]))
    price += 24;
  // A loop that counts up to a large input is slow; one that only adds it up is not.
  uint32_t sizes = 0;
  for (size_t i = 0; i < test->input.count && (i == 0 || !setup->traffic_varies); i++)
    sizes |= test->input.items[i];
  return price + (sizes ? 32 - (uint32_t)__builtin_clz(sizes) : 0);
}

// Moves the cheapest trial to each place in turn. One with an answer already seen tells less.
static void sort_trials(FlowSetup *setup, uint32_t count) {
  uint32_t *prices = alloc_zeroed(count, sizeof *prices);
  for (uint32_t i = 0; i < count; i++)
    prices[i] = trial_price(setup, &setup->trials[i]);
  for (uint32_t place = 0; place < setup->trial_count; place++) {
    uint32_t best = place;
    for (uint32_t i = place; i < count; i++)
      if (prices[i] < prices[best])
        best = i;
    const FlowTrial chosen = setup->trials[best];
    setup->trials[best] = setup->trials[place];
    prices[best] = prices[place];
    setup->trials[place] = chosen;
    for (uint32_t i = place + 1; i < count; i++) {
      const Case *test = setup->trials[i].test;
      if (same_answer(setup, test, chosen.test))
        prices[i] += 30;
      if (setup->traffic_varies && test->input.count == chosen.test->input.count &&
          test->output.count == chosen.test->output.count)
        prices[i] += 200;
    }
  }
  free(prices);
}

void setup_add_trials(FlowSetup *setup) {
  const Cases *all = &setup->goal->tests;
  const uint32_t count = (uint32_t)(all->count < MAX_COMPARED ? all->count : MAX_COMPARED);
  // Generated tests follow the user's, and are the ones made to be telling.
  const Cases tests = {all->items + all->count - count, count, count};
  setup->trials = alloc_zeroed(count, sizeof *setup->trials);
  for (uint32_t i = 0; i < count; i++) {
    setup->trials[i] = make_trial(setup, &tests, &tests.items[i]);
    if (setup->trials[i].must_read > setup->reads.most)
      setup->reads.most = setup->trials[i].must_read;
  }
  setup->stream_steers =
      !setup->goal->contract.inputs && !setup->goal->contract.fragment &&
      (setup->writes.least < setup->writes.most || setup->reads.least < setup->reads.most);
  setup->trial_count = count < MAX_TRIALS ? count : MAX_TRIALS;
  sort_trials(setup, count);
  for (uint32_t i = BOUNDED_TRIALS; i < setup->trial_count; i++)
    setup->trials[i].steps = setup_step_limit(setup, setup->trials[i].test);
  FlowTrial *first = &setup->trials[0];
  const size_t values = first->test->start.stream_count + first->test->output.count;
  if (setup->tier != TIER_WHOLE && QUICK_STEPS + QUICK_STEPS_EACH * values < first->steps)
    first->steps = (uint32_t)(QUICK_STEPS + QUICK_STEPS_EACH * values);
}
