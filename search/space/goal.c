#include "search/space/goal.h"

#include "base/alloc.h"
#include "base/bits.h"
#include "search/space/neighbours.h"

#include <stdlib.h>
#include <unistd.h>

enum {
  GENERATED_TESTS = 96,
  SMALL_SIZES = 6,    // small tests have arrays of 0 to 5 values
  SMALL_VARIANTS = 3, // of each size
  LONGEST_SMALL = 64, // values in all
  LONGEST_VARIED = 8, // values on the stream
  MOST_VARIED = 64,
  VARY_TRIES = 8,
};

typedef struct {
  const Spec *spec;
  Cases *tests;
  Random random;
  Error *error;
  bool broken;
} TestMaker;

// A value in least..most where the input's range allows, else the nearest that it does.
static int64_t pick_within(TestMaker *maker, const Input *input, int64_t least, int64_t most) {
  least = least < input->min ? input->min : least > input->max ? input->max : least;
  most = most > input->max ? input->max : most < least ? least : most;
  return random_between(&maker->random, least, most);
}

static bool make_case(TestMaker *maker, const Words *input, const Start *unknowns, Case *test) {
  if (maker->broken || spec_out_of_time(maker->spec))
    return false;
  const CaseStatus status =
      spec_case(maker->spec, input->items, input->count, unknowns, test, maker->error);
  maker->broken = status == CASE_BROKEN;
  return status == CASE_MADE;
}

static void add_small_tests(TestMaker *maker) {
  Cases *tests = maker->tests;
  for (uint32_t i = 0; i < SMALL_SIZES * SMALL_VARIANTS && !spec_out_of_time(maker->spec); i++) {
    // A fragment's unknowns are borrowed from another test.
    const Start unknowns = tests->items[random_below(&maker->random, (uint32_t)tests->count)].start;
    Words input = {0};
    Case test;
    spec_small_input(maker->spec, i % SMALL_SIZES, i / SMALL_SIZES, &maker->random, &input);
    if (input.count <= LONGEST_SMALL &&
        make_case(maker, &input, maker->spec->contract.fragment ? &unknowns : NULL, &test))
      LIST_PUSH(tests, test);
    free(input.items);
  }
}

// Two tests that differ in their last value alone, and in their answers, prove that a right program
// reads that far.
static bool add_varied_test(TestMaker *maker, size_t index) {
  const Spec *spec = maker->spec;
  const Input modest = {.max = 100};
  const Input *last = spec->model ? &modest : &spec->inputs[spec->input_count - 1];
  Case varied = case_copy(&maker->tests->items[index]);
  Words *input = &varied.input;
  const Word original = input->items[input->count - 1];
  bool made = false;
  for (uint32_t i = 0; i < VARY_TRIES && !made; i++) {
    const int64_t value = i < 2    ? (int64_t)original + (i ? -1 : 1)
                          : i == 2 ? input->items[input->count > 1 ? input->count - 2 : 0]
                                   : pick_within(maker, last, last->min, last->max);
    input->items[input->count - 1] = word_cut(value, spec->contract.machine->bits);
    Case test;
    if (!make_case(maker, input, spec->contract.fragment ? &varied.start : NULL, &test))
      continue;
    made = words_compare(&test.expected, &varied.expected) != 0;
    if (made)
      LIST_PUSH(maker->tests, test);
    else
      case_free(&test);
  }
  case_free(&varied);
  return made;
}

bool goal_from_spec(const Spec *spec, uint64_t seed, Goal *goal, Error *error) {
  *goal = (Goal){.contract = spec->contract,
                 .tests_are_all = !spec_has_oracle(spec),
                 .memory_limit = goal_memory_share((size_t)DEFAULT_MEMORY_MIB << 20),
                 .threads = 1};
  TestMaker maker = {spec, &goal->tests, {seed}, error, false};
  maker.broken = !spec_test_vectors(spec, seed, GENERATED_TESTS, &goal->tests, error);
  if (!maker.broken && !goal->tests.count)
    maker.broken = !error_in(error, spec->source.name,
                             "found no input that meets 'assume'; give one in 'tests'");
  if (!maker.broken && spec_has_oracle(spec) && (spec->input_count || spec->model)) {
    add_small_tests(&maker);
    maker.broken = maker.broken || !tests_add_neighbours(spec, &goal->tests, error);
    for (size_t i = goal->tests.count, added = 0; i-- > 0 && added < MOST_VARIED;) {
      const uint32_t values = goal->tests.items[i].start.stream_count;
      added += values && values <= LONGEST_VARIED && add_varied_test(&maker, i);
    }
  }
  if (maker.broken)
    goal_free(goal);
  else
    space_from_spec(spec, &goal->space);
  return !maker.broken;
}

uint32_t space_registers(const Contract *contract, const Space *space) {
  const uint32_t writable = (UINT32_C(1) << contract->machine->writable_registers) - 1;
  const uint32_t choices[] = {writable & ~(uint32_t)contract->preserved, contract->preserved};
  uint32_t named = contract->inputs | (contract->results & ~(uint32_t)contract->preserved);
  for (size_t i = 0; i < COUNT_OF(choices); i++)
    EACH_BIT(number, choices[i])
      if ((uint32_t)__builtin_popcount(named & writable) < space->registers)
        named |= UINT32_C(1) << number;
  return named;
}

void goal_free(Goal *goal) {
  cases_free(&goal->tests);
  free(goal->space.constants.items);
  goal->space.constants = (Words){0};
}

// Two stages may be open at once, and the provers need room too.
size_t goal_memory_share(size_t cap_bytes) {
  const long pages = sysconf(_SC_PHYS_PAGES);
  const size_t installed = pages > 0 ? (size_t)pages * (size_t)sysconf(_SC_PAGESIZE) : SIZE_MAX;
  return (cap_bytes < installed ? cap_bytes : installed) / 2;
}

const Case *first_failure(const Goal *goal, const Program *program) {
  const Case *failure = NULL;
  Run run FREED_BY(run_free) = {0};
  for (size_t i = 0; i < goal->tests.count && !failure; i++) {
    const Case *test = &goal->tests.items[i];
    program_run(program, &test->start, NULL, &run);
    failure = case_passed(&goal->contract, test, &run) ? NULL : test;
  }
  return failure;
}

const char *rule_key(Rule rule) {
#define X(name, key) key,
  static const char *const keys[] = {PRUNING_RULES(X)};
#undef X
  return keys[rule];
}
