// The control-flow engine beyond the reach of the unpruned enumerator: it must match programs that
// are planted for it, and cutting a stage into units must lose nothing.
#include "base/alloc.h"
#include "search/driver/search.h"
#include "search/flow/plan.h"
#include "tests/support/example.h"
#include "tests/support/random_goal.h"
#include "tests/support/suite.h"
#include "tests/support/unpruned.h"
#include "vm/lanes/simd.h"

#include <stdlib.h>

typedef struct {
  const char *rules;
  bool counted; // the input is a count and that many values, else two values
  const char *source;
} PlantedLoop;

// Each needs a different part of the engine. Only its own rows and constants are searched.
static const PlantedLoop planted[] = {
    // A loop entered in the middle, with data apart from control.
    {"judge", true,
     "READ R0,0\nJMP b\na: READ R1,0\nXOR R2,R2,R1\nb: SUB R0,R0,1\nJC c\nJMP a\nc: WRITE "
     "0,R2\nHLT"},
    // A write in the loop.
    {"isa", true, "READ R0,0\na: SUB R0,R0,1\nJN b\nREAD R1,0\nWRITE 0,R1\nJMP a\nb:"},
    // The carry lives on through an instruction that sets the other flags.
    {"isa", false,
     "READ R0,0\nREAD R1,0\nSUB R2,R0,R1\nXOR R0,R0,R1\nJC a\nWRITE 0,R2\na: WRITE 0,R0"},
    // A counter that only it reads.
    {"isa", false, "READ R0,0\nREAD R1,0\na: MUL R1,R1,R1\nSHR R0,R0,1\nJNZ a\nWRITE 0,R1"},
    // Memory as a test for equality.
    {"isa", false, "READ R0,0\nREAD R1,0\nSTORE [R0],R1\nLOAD R0,[R1]\nWRITE 0,R0"},
    // A subroutine that runs twice.
    {"judge", false, "CALL a\nCALL a\nHLT\na: READ R0,0\nNOT R0,R0\nWRITE 0,R0\nRET"},
    // A return address as a constant, with padding to make it the right one.
    {"isa", false, "READ R0,0\nNOP\nCALL a\na: POP R1\nMUL R0,R0,R1\nWRITE 0,R0"},
    // A computed jump.
    {"isa", false, "READ R0,0\nOR R1,R0,4\nPUSH R1\nRET\nWRITE 0,R0\nWRITE 0,R1"},
};

static void add_start(Goal *goal, const Word *values, uint32_t count) {
  Case test = {.input = {alloc_copy(values, count, sizeof(Word)), count, count}};
  test.start.stream = alloc_copy(values, count, sizeof(Word));
  test.start.stream_count = count;
  LIST_PUSH(&goal->tests, test);
}

static Goal goal_of(const PlantedLoop *example, const Program *program) {
  Goal goal = {.contract.machine = program->machine,
               .space = {.registers = 8, .steps = 100},
               .tests_are_all = true,
               .memory_limit = 64 << 20,
               .threads = 1};
  for (uint32_t i = 0; i < program->code.count; i++) {
    const Insn *insn = &program->code.at[i];
    goal.space.ops |= UINT64_C(1) << insn->op;
    if (insn->b.kind == OPERAND_IMMEDIATE)
      words_add_new(&goal.space.constants, insn->b.value);
  }
  Random random = {7};
  for (uint32_t i = 0; i < 40; i++) {
    Word values[6];
    for (uint32_t k = 0; k < COUNT_OF(values); k++)
      values[k] = random_below(&random, i % 2 ? 6 : 200);
    if (example->counted)
      values[0] = i % 5;
    add_start(&goal, values, example->counted ? values[0] + 1 : 2);
  }
  unpruned_demand(&goal, &program->code);
  return goal;
}

static SearchResult *search(const Goal *goal, uint32_t max_length) {
  SearchResult *result = alloc_zeroed(1, sizeof *result);
  search_run(goal, &(SearchOptions){.max_length = max_length}, result);
  return result;
}

static void discard(SearchResult *result) {
  search_result_free(result);
  free(result);
}

START_TEST(matches_planted_programs_alike_on_every_back_end) {
  Program *program = assembled(machine_find("cosmo8", planted[_i].rules), planted[_i].source, NULL);
  Goal goal = goal_of(&planted[_i], program);
  SearchResult *first = search(&goal, program->length);
  ck_assert_int_eq(first->status, SEARCH_FOUND);
  ck_assert_uint_ge(first->length + 2, program->length);
  for (Simd simd = SIMD_PORTABLE; simd < SIMD_COUNT; simd++) {
    if (!simd_available(simd))
      continue;
    simd_force(simd);
    goal.threads = 2 + simd;
    SearchResult *again = search(&goal, program->length);
    ck_assert_int_eq(code_compare(&again->code, &first->code), 0);
    discard(again);
  }
  discard(first);
  goal_free(&goal);
  program_free(program);
}
END_TEST

// No short or telling test takes the second way out, so only running all of them finds it.
START_TEST(fills_a_slot_that_one_test_of_many_reaches) {
  const PlantedLoop example = {"isa", false, "READ R0,0\nCMP R0,30000\nJNZ a\nWRITE 0,R0\na:"};
  Program *program = assembled(machine_find("cosmo8", "isa"), example.source, NULL);
  Goal goal = goal_of(&example, program);
  add_start(&goal, (Word[]){30000}, 1);
  for (Word value = 0; value < 600; value++)
    add_start(&goal, &value, 1);
  unpruned_demand(&goal, &program->code);
  SearchResult *result = search(&goal, program->length);
  ck_assert_int_eq(result->status, SEARCH_FOUND);
  ck_assert_uint_eq(result->length, 4);
  discard(result);
  goal_free(&goal);
  program_free(program);
}
END_TEST

// An engine with one unit for each share of every plan.
static uint32_t share_depth;

typedef struct {
  FlowSetup setup;
  PlanWalk *walk;
} Sharer;

static void shape_share(void *context, const Census *census) {
  const Sharer *sharer = context;
  uint8_t kinds[MAX_SLOTS] = {0};
  for (uint64_t rank = 0; rank < census_order_count(census); rank++) {
    census_order(census, rank, kinds);
    shape_each(&sharer->setup, census, kinds, plan_walk_shape, sharer->walk);
  }
}

static const Engine sharing_engine;

static void plan_sharing(const Goal *goal, uint32_t length, Stages *stages) {
  (void)goal;
  LIST_PUSH(stages, ((Stage){.engine = &sharing_engine, .length = length, .required = true}));
}

typedef struct {
  const Goal *goal;
  uint32_t length;
} Sharing;

static void *open_sharing(const Goal *goal, const Stage *stage, uint64_t *unit_count) {
  *unit_count = 1;
  for (uint32_t i = 0; i < share_depth; i++)
    *unit_count *= SHARE_WAYS;
  return alloc_copy(&(Sharing){goal, stage->length}, 1, sizeof(Sharing));
}

static void run_sharing(const void *opened, uint64_t unit, Worker *worker) {
  const Sharing *sharing = opened;
  Sharer sharer;
  setup_init(&sharer.setup, sharing->goal, TIER_WHOLE);
  setup_add_trials(&sharer.setup);
  sharer.walk = plan_walk_new(&sharer.setup, worker);
  sharer.walk->share = (Share){unit, share_depth};
  census_each(&sharer.setup, sharing->length, EVERY_CLASS, shape_share, &sharer);
  plan_walk_free(sharer.walk);
  setup_free(&sharer.setup);
}

static const Engine sharing_engine = {"sharing",   1,    plan_sharing, open_sharing,
                                      run_sharing, free, .close = free};

static size_t count_programs(const Goal *goal, uint32_t length, uint32_t depth) {
  share_depth = depth;
  const Engine *const engines[] = {&sharing_engine, NULL};
  SearchResult *result = alloc_zeroed(1, sizeof *result);
  search_run(goal, &(SearchOptions){.max_length = length, .engines = engines}, result);
  const size_t count = result->all.count;
  discard(result);
  return count;
}

// The first is cut more finely than its plans have open slots.
START_TEST(shares_of_a_plan_add_up_to_all_of_it) {
  static const PlantedLoop examples[] = {
      {"isa", false, "READ R0,0\na: ADD R1,R1,R0\nADD R0,R0,-3\nJC a\nWRITE 0,R1"},
      {"isa", false, "READ R0,0\na: ADD R1,R1,R0\nADD R2,R2,R1\nADD R0,R0,-3\nJC a\nWRITE 0,R2"}};
  Program *program = assembled(machine_find("cosmo8", "isa"), examples[_i].source, NULL);
  Goal goal = goal_of(&examples[_i], program);
  goal.space.steps = 400;
  goal.all = true;
  const size_t whole = count_programs(&goal, program->length, 0);
  ck_assert_uint_ge(whole, 2);
  ck_assert_uint_eq(count_programs(&goal, program->length, _i ? 1 : 3), whole);
  goal_free(&goal);
  program_free(program);
}
END_TEST

SUITE(flow) {
  tcase_add_test(tests, fills_a_slot_that_one_test_of_many_reaches);
  tcase_add_loop_test(tests, shares_of_a_plan_add_up_to_all_of_it, 0, 2);
  tcase_add_loop_test(tests, matches_planted_programs_alike_on_every_back_end, 0,
                      COUNT_OF(planted));
}
