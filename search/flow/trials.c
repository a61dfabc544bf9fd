// Orders the tests so that nearly every candidate dies early in the first one, and works out how
// far each forces a program to read.
#include "base/alloc.h"
#include "search/flow/setup.h"

#include <stdlib.h>
#include <string.h>

// The first values of a test's stream, kept side by side since all tests are compared with all.
typedef struct {
  Word words[2];
  uint32_t count;
} StreamHead;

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

static bool same_surroundings(const Start *left, const Start *right) {
  return left->flags == right->flags && left->memory_seed == right->memory_seed &&
         !left->cell_count && !right->cell_count;
}

static uint32_t shared_length(const Word *left, size_t left_count, const Word *right,
                              size_t right_count) {
  uint32_t shared = 0;
  while (shared < left_count && shared < right_count && left[shared] == right[shared])
    shared++;
  return shared;
}

// RULE_FLOW_TRAFFIC. Until a program reads past the values that two tests share, it does the same
// on both. So it must do that before it stops, and before the first write in which they differ.
// Returns how many values it must read.
static uint32_t prove_reading(const FlowSetup *setup, const Cases *tests, const StreamHead *heads,
                              const Case *test, Traffic *on_the_way) {
  const Start *start = &test->start;
  uint32_t must_read = 0;
  *on_the_way = TRAFFIC_ANY;
  for (size_t i = start->stream_count ? tests->count : 0; i-- > 0;) {
    // Tests that differ from the start show no more than one of them has shown.
    if (heads[i].words[0] != start->stream[0] && !(*on_the_way & traffic_too_early(1, 1)))
      continue;
    const Case *other = &tests->items[i];
    const uint32_t shared = shared_length(start->stream, start->stream_count, other->start.stream,
                                          other->start.stream_count);
    if (shared == start->stream_count)
      continue;
    const uint32_t alike = shared_length(test->output.items, test->output.count,
                                         other->output.items, other->output.count);
    const Traffic early = alike < test->output.count ? traffic_too_early(shared + 1, alike + 1) : 0;
    if ((shared < must_read && !(early & *on_the_way)) ||
        !same_surroundings(start, &other->start) ||
        memcmp(start->registers, other->start.registers, sizeof start->registers) != 0 ||
        same_answer(setup, test, other))
      continue;
    must_read = shared < must_read ? must_read : shared + 1;
    *on_the_way &= ~early;
    if (shared + 1 == start->stream_count && !alike)
      break; // no test can show more
  }
  return must_read;
}

uint32_t setup_step_limit(const FlowSetup *setup, const Case *test) {
  for (size_t i = 0; i < test->input.count; i++)
    if (llabs(machine_value(setup->machine, test->input.items[i])) > LARGEST_SMALL)
      return setup->machine->step_limit;
  return setup->goal->space.steps;
}

// A demand that another implies is left out.
static void add_demand(FlowSetup *setup, TrafficDemand demand) {
  size_t kept = 0;
  for (size_t i = 0; i < setup->demands.count; i++) {
    const TrafficDemand other = setup->demands.items[i];
    if (!(other.at_end & ~demand.at_end) && !(other.on_the_way & ~demand.on_the_way))
      demand = other;
    if ((demand.at_end & ~other.at_end) || (demand.on_the_way & ~other.on_the_way))
      setup->demands.items[kept++] = other;
  }
  setup->demands.count = kept;
  LIST_PUSH(&setup->demands, demand);
}

// A quick tier expects an input of varying length to be read to its end.
static FlowTrial make_trial(FlowSetup *setup, const Cases *tests, const StreamHead *heads,
                            const Case *test) {
  FlowTrial trial = {test, 0, setup_step_limit(setup, test)};
  Traffic on_the_way = TRAFFIC_ANY;
  if (goal_uses(setup->goal, RULE_FLOW_TRAFFIC))
    trial.must_read = prove_reading(setup, tests, heads, test, &on_the_way);
  if (setup->tier != TIER_WHOLE && setup->traffic_varies)
    trial.must_read = test->start.stream_count;
  add_demand(setup, (TrafficDemand){trial_traffic(&trial, 0, 0), on_the_way});
  return trial;
}

// False unless the two differ in just one value, and in their answers.
static bool make_pair(const FlowSetup *setup, FlowTrial left, FlowTrial right, TestPair *pair) {
  const Start *one = &left.test->start;
  const Start *other = &right.test->start;
  *pair = (TestPair){{left, right}, 0, 0, 0};
  uint32_t differences = 0;
  for (uint32_t i = 0; i < one->stream_count && i < other->stream_count && differences < 2; i++)
    if (one->stream[i] != other->stream[i]) {
      differences++;
      pair->position = i;
      pair->difference = one->stream[i] ^ other->stream[i];
    }
  const bool same_registers =
      differences > 1 || !memcmp(one->registers, other->registers, sizeof one->registers);
  for (uint32_t number = 0; !same_registers && number < MAX_REGISTERS; number++)
    if (one->registers[number] != other->registers[number]) {
      differences++;
      pair->in_register = bit(number);
      pair->difference = one->registers[number] ^ other->registers[number];
    }
  return differences == 1 && !(pair->in_register & ~(uint32_t)setup->goal->contract.inputs) &&
         pair->position <= LATEST_DIFFERENCE && same_surroundings(one, other) &&
         !same_answer(setup, left.test, right.test);
}

// An operation loses the low bits of a value, or the high ones, or both. So pairs are told apart
// by the lowest bit in which they differ, and the neighbours and the top bit go first.
static uint32_t pair_price(const FlowSetup *setup, const TestPair *pair) {
  const Word difference = pair->difference;
  const uint32_t lowest = first_bit(difference);
  uint32_t price = lowest == 0 || lowest + 1 == setup->machine->bits ? 0 : 8;
  price += bit_count(difference) > 1 ? 16 : 0;
  for (uint32_t side = 0; side < 2; side++)
    price += pair->sides[side].test->start.stream_count +
             (pair->sides[side].must_read < pair->sides[side].test->start.stream_count ? 4 : 0);
  return price;
}

typedef LIST_OF(TestPair) TestPairs;

// How many values both tests read after their difference, and how many they write alike.
static uint32_t reach_of(const TestPair *pair, bool *is_last) {
  const Case *one = pair->sides[0].test;
  const Case *other = pair->sides[1].test;
  const uint32_t reads = one->start.stream_count < other->start.stream_count
                             ? one->start.stream_count
                             : other->start.stream_count;
  const uint32_t writes =
      shared_length(one->output.items, one->output.count, other->output.items, other->output.count);
  *is_last = !pair->in_register && pair->position + 1 == reads &&
             one->start.stream_count == other->start.stream_count;
  if (reads > LONGEST_FAR || writes > LONGEST_FAR)
    return 0;
  return 1 + pair->sides[0].must_read + pair->sides[1].must_read + reads + 2 * writes;
}

// One for the last value of a stream, and one for each early place or register.
static void choose_far_pairs(FlowSetup *setup, const TestPairs *all) {
  enum { PLACES = 1 + FAR_POSITIONS + MAX_REGISTERS };
  const TestPair *best[PLACES] = {NULL};
  uint32_t farthest[PLACES] = {0};
  for (const TestPair *pair = all->items; pair < all->items + all->count; pair++) {
    bool is_last = false;
    const uint32_t reach = reach_of(pair, &is_last);
    const uint32_t place = is_last             ? 0
                           : pair->in_register ? 1 + FAR_POSITIONS + first_bit(pair->in_register)
                                               : 1 + pair->position;
    if ((is_last || pair->in_register || pair->position < FAR_POSITIONS) &&
        reach > farthest[place]) {
      farthest[place] = reach;
      best[place] = pair;
    }
  }
  for (size_t place = 0; place < PLACES && setup->far_pair_count < MAX_FAR_PAIRS; place++)
    if (best[place])
      setup->far_pairs[setup->far_pair_count++] = *best[place];
}

static bool differ_twice(const StreamHead *one, const StreamHead *other) {
  return one->count == 2 && other->count == 2 && one->words[0] != other->words[0] &&
         one->words[1] != other->words[1];
}

// Each pair that is taken makes those like it dearer.
static void choose_near_pairs(FlowSetup *setup, const TestPairs *all) {
  uint32_t *prices = alloc_zeroed(all->count, sizeof *prices);
  for (size_t i = 0; i < all->count; i++)
    prices[i] = pair_price(setup, &all->items[i]);
  while (setup->pair_count < all->count && setup->pair_count < MAX_PAIRS) {
    size_t best = 0;
    for (size_t i = 1; i < all->count; i++)
      best = prices[i] < prices[best] ? i : best;
    const TestPair taken = setup->pairs[setup->pair_count++] = all->items[best];
    prices[best] = UINT32_MAX / 2;
    for (size_t i = 0; i < all->count; i++)
      if (all->items[i].position == taken.position &&
          all->items[i].in_register == taken.in_register)
        prices[i] += first_bit(all->items[i].difference) == first_bit(taken.difference) ? 64 : 4;
  }
  free(prices);
}

static void choose_pairs(FlowSetup *setup, const StreamHead *heads, uint32_t trial_count) {
  TestPairs all = {0};
  TestPair pair;
  for (uint32_t i = trial_count; i-- > 0 && all.count < MAX_COMPARED;)
    for (uint32_t k = trial_count; --k > i;)
      if (!differ_twice(&heads[i], &heads[k]) &&
          make_pair(setup, setup->trials[i], setup->trials[k], &pair))
        LIST_PUSH(&all, pair);
  if (goal_uses(setup->goal, RULE_FLOW_INFLUENCE))
    choose_far_pairs(setup, &all);
  if (goal_uses(setup->goal, RULE_FLOW_PAIRS))
    choose_near_pairs(setup, &all);
  free(all.items);
}

// Wrong programs give small numbers, or echo an input, far more often than anything else.
static bool is_plain_value(const FlowSetup *setup, const Case *test, Word word) {
  const int64_t value = word_signed(word, setup->machine->bits);
  for (size_t i = 0; i < test->input.count; i++)
    if (test->input.items[i] == word)
      return true;
  return value >= -2 && value <= 2;
}

static uint32_t shortfall(uint32_t have, uint32_t most) {
  const uint32_t wanted = most < ENOUGH_VALUES ? most : ENOUGH_VALUES;
  return have < wanted ? wanted - have : 0;
}

static uint32_t trial_price(const FlowSetup *setup, const FlowTrial *trial) {
  const Case *test = trial->test;
  const uint32_t writes = (uint32_t)test->output.count;
  uint32_t price = PRICE_EACH_VALUE * (test->start.stream_count + writes);
  price += PRICE_EACH_MISSING * shortfall(writes, setup->writes.most);
  price += PRICE_EACH_MISSING * shortfall(trial->must_read, setup->reads.most);
  if (test->expected.count &&
      is_plain_value(setup, test, test->expected.items[test->expected.count - 1]))
    price += PRICE_PLAIN_ANSWER;
  // A loop that counts up to a large input is slow; one that only adds it up is not.
  uint32_t sizes = 0;
  for (size_t i = 0; i < test->input.count && (i == 0 || !setup->traffic_varies); i++)
    sizes |= test->input.items[i];
  return price + (sizes ? 32 - (uint32_t)__builtin_clz(sizes) : 0);
}

// Tells apart the first inputs by their sign and by whether they are zero, small, middling or huge.
// A loop that does not end on one kind of input often ends at once on another.
static uint32_t sizes_of(const FlowSetup *setup, const Case *test) {
  const uint32_t bits = setup->machine->bits;
  uint32_t sizes = 0;
  for (size_t i = 0; i < test->input.count && i < SIZED_INPUTS; i++) {
    const int64_t value = word_signed(test->input.items[i], bits);
    const int64_t huge = (INT64_C(1) << (bits - 1)) - 2;
    sizes = sizes << 3 | (value < 0 ? 4U : 0) |
            (llabs(value) > huge            ? 3U
             : llabs(value) > LARGEST_SMALL ? 2U
                                            : value != 0);
  }
  return sizes;
}

// Moves the cheapest trial to each place in turn. One with an answer already seen tells less.
static void sort_trials(FlowSetup *setup, uint32_t count) {
  uint32_t *prices = alloc_zeroed(count, sizeof *prices);
  uint32_t *sizes = alloc_zeroed(count, sizeof *sizes);
  for (uint32_t i = 0; i < count; i++) {
    prices[i] = trial_price(setup, &setup->trials[i]);
    sizes[i] = sizes_of(setup, setup->trials[i].test);
  }
  for (uint32_t place = 0; place < setup->trial_count; place++) {
    uint32_t best = place;
    for (uint32_t i = place; i < count; i++)
      if (prices[i] < prices[best])
        best = i;
    const FlowTrial chosen = setup->trials[best];
    setup->trials[best] = setup->trials[place];
    const uint32_t chosen_sizes = sizes[best];
    prices[best] = prices[place];
    sizes[best] = sizes[place];
    setup->trials[place] = chosen;
    for (uint32_t i = place + 1; i < count; i++) {
      const Case *test = setup->trials[i].test;
      if (place + 1 >= SMALL_TRIALS && sizes[i] == chosen_sizes)
        prices[i] += PRICE_SAME_SIZES;
      if (same_answer(setup, test, chosen.test))
        prices[i] += PRICE_SAME_ANSWER;
      if (setup->traffic_varies && test->input.count == chosen.test->input.count &&
          test->output.count == chosen.test->output.count)
        prices[i] += PRICE_SAME_TRAFFIC;
    }
  }
  free(prices);
  free(sizes);
}

void setup_add_trials(FlowSetup *setup) {
  const Cases *all = &setup->goal->tests;
  const uint32_t count = (uint32_t)(all->count < MAX_COMPARED ? all->count : MAX_COMPARED);
  // Generated tests follow the user's, and are the ones made to be telling.
  const Cases tests = {all->items + all->count - count, count, count};
  setup->trials = alloc_zeroed(count, sizeof *setup->trials);
  StreamHead heads[MAX_COMPARED] = {0};
  for (uint32_t i = 0; i < count; i++)
    for (const Start *start = &tests.items[i].start;
         heads[i].count < 2 && heads[i].count < start->stream_count; heads[i].count++)
      heads[i].words[heads[i].count] = start->stream[heads[i].count];
  for (uint32_t i = 0; i < count; i++) {
    setup->trials[i] = make_trial(setup, &tests, heads, &tests.items[i]);
    if (setup->trials[i].must_read > setup->reads.most)
      setup->reads.most = setup->trials[i].must_read;
  }
  setup_add_answers(setup, &tests);
  choose_pairs(setup, heads, count);
  setup->trial_count = count < MAX_TRIALS ? count : MAX_TRIALS;
  sort_trials(setup, count);
  for (uint32_t i = 0; i < SMALL_TRIALS && i < setup->trial_count; i++)
    setup->trials[i].steps = setup->goal->space.steps;
  FlowTrial *first = &setup->trials[0];
  const size_t values = first->test->start.stream_count + first->test->output.count;
  if (setup->tier != TIER_WHOLE && QUICK_STEPS + QUICK_STEPS_EACH * values < first->steps)
    first->steps = (uint32_t)(QUICK_STEPS + QUICK_STEPS_EACH * values);
}
