// The driver, with an explorer whose turns and a check whose verdicts are scripted.
#include "base/alloc.h"
#include "search/driver/search.h"
#include "search/driver/tuning.h"
#include "tests/support/command.h"

// Programs for `x + 1`. The last is wrong only on large inputs, such as NEEDLE, which no test has.
#define SLOW_5 "READ R0, 0\nADD R0, R0, 1\nMOV R1, R0\nMOV R2, R1\nWRITE 0, R2\n"
#define SLOW_4 "READ R0, 0\nADD R0, R0, 1\nMOV R1, R0\nWRITE 0, R1\n"
#define FAST_5 "READ R0, 0\nADD R0, R0, 1\nWRITE 0, R0\nHLT\nHLT\n"
#define WRONG_4 "READ R0, 0\nADD R0, R0, 1\nAND R0, R0, 16383\nWRITE 0, R0\n"
#define QUICK_6 "READ R0, 0\nADD R0, R0, 1\nMOV R1, R0\nMOV R2, R1\nMOV R3, R2\nWRITE 0, R3\n"
#define LOOP_5 "READ R0, 0\nL: ADD R1, R1, 1\nADD R0, R0, -1\nJC L\nWRITE 0, R1\n"
enum { NEEDLE = 20000, MOST_OFFERS = 4, MEMORY_LIMIT = 1 << 25 };

static struct {
  Spec *spec;
  const char *offers[MOST_OFFERS + 1]; // one a turn
  OfferResult results[MOST_OFFERS];
  uint32_t next, idle_turns, checks;
  uint32_t provable_length;
  bool keeps_busy;
} script;

static void *begin(const Exploration *exploration) {
  (void)exploration;
  return &script;
}

static void close_nothing(void *state) {
  (void)state;
}

static bool turn(void *state, Worker *worker) {
  (void)state;
  worker_charge(worker, 0.1);
  const char *text = script.offers[script.next];
  script.idle_turns += !text;
  if (!text)
    return script.keeps_busy;
  Source source;
  Error error;
  ck_assert(source_decode("offer", text, strlen(text), &source, &error));
  Program *program =
      program_assemble(script.spec->contract.machine, &source, &script.spec->linkage, &error);
  ck_assert_msg(program, "%s", error.message);
  script.results[script.next++] = worker_offer(worker, &program->code);
  program_free(program);
  source_free(&source);
  return true;
}

// Only a check after the first tries the needle. Only one length is ever proved.
static void check(void *context, const Code *code, const VerifyOptions *options, Verdict *verdict) {
  (void)context;
  script.checks++;
  ck_assert_uint_eq(options->memory_limit, MEMORY_LIMIT);
  verdict->level = LEVEL_BOUNDED;
  if (options->effort == (uint32_t)(EXPLORER_EFFORT * 1000))
    return;
  verdict->level = code->count == script.provable_length ? LEVEL_PROVED : LEVEL_BOUNDED;
  const Contract *contract = &script.spec->contract;
  Program program;
  program_wrap(&program, contract->machine, code);
  const Case *needle = &verdict->counterexample;
  verdict->counterexample = case_copy(&(Case){.start = {&(Word){NEEDLE}, .stream_count = 1},
                                              .output = {&(Word){NEEDLE + 1}, 1, 1}});
  core_run(&program, &needle->start, NULL, &verdict->run);
  verdict->status = case_passed(contract, needle, &verdict->run) ? VERDICT_CORRECT : VERDICT_WRONG;
}

// Its one stage has no end, so that no length is ruled out.
static void plan(const Goal *goal, uint32_t length, Stages *stages);

static void *open_stage(const Goal *goal, const Stage *stage, uint64_t *unit_count) {
  (void)goal, (void)stage;
  *unit_count = UINT64_C(1) << 40;
  return NULL;
}

static void run_unit(const void *opened, uint64_t unit, Worker *worker) {
  (void)opened, (void)unit, (void)worker;
}

static const Engine endless = {"endless", 1, plan, open_stage, run_unit, .close = close_nothing};
static const Engine explorer = {"scripted", .begin = begin, .turn = turn, .close = close_nothing};

static void plan(const Goal *goal, uint32_t length, Stages *stages) {
  (void)goal;
  if (length == 1)
    LIST_PUSH(stages, ((Stage){&endless, length, .cost = 1e10, .required = true}));
}

static SearchResult explore(double work) {
  static const Engine *const engines[] = {&endless, &explorer, NULL};
  Error error;
  Goal goal;
  script.spec = spec_load(temp_file("spec.json", "{\"inputs\": [{\"name\": \"x\", \"min\": 0, "
                                                 "\"max\": 100}], \"outputs\": [\"x + 1\"]}"),
                          NULL, &error);
  ck_assert(script.spec && goal_from_spec(script.spec, 1, &goal, &error));
  goal.memory_limit = MEMORY_LIMIT;
  const SearchOptions options = {.max_length = MAX_SEARCH_LENGTH,
                                 .work = work,
                                 .spec = script.spec,
                                 .check = check,
                                 .recheck = true,
                                 .explores = true,
                                 .engines = engines};
  SearchResult result;
  search_run(&goal, &options, &result);
  search_result_free(&result);
  goal_free(&goal);
  spec_free(script.spec);
  return result;
}

#define OFFERS(...)                                                                                \
  memset(&script, 0, sizeof script);                                                               \
  memcpy((void *)script.offers, (const char * [MOST_OFFERS + 1]){__VA_ARGS__}, sizeof script.offers)

START_TEST(takes_a_program_that_is_shorter_or_as_short_and_faster) {
  OFFERS(SLOW_5, FAST_5, SLOW_5, SLOW_4);
  ck_assert_uint_eq(explore(2).length, 4);
  const OfferResult expected[] = {SURVIVOR_ACCEPTED, SURVIVOR_ACCEPTED, SURVIVOR_SKIPPED,
                                  SURVIVOR_ACCEPTED};
  ck_assert_mem_eq(script.results, expected, sizeof expected);
}
END_TEST

// The refutation comes from a deeper check during the search, or from the last one.
START_TEST(a_late_counterexample_goes_back_one_step) {
  OFFERS(SLOW_5, WRONG_4);
  const SearchResult result = explore(_i ? 10 : 1);
  ck_assert_int_eq(script.results[1], SURVIVOR_ACCEPTED);
  ck_assert_uint_eq(result.length, 5);
  ck_assert_uint_eq(result.stats.counterexamples, 1);
  ck_assert_uint_eq(result.lower_bound, 1);
  // An idle explorer sleeps until the counterexample wakes it.
  ck_assert_uint_eq(script.idle_turns, _i ? 2 : 1);
}
END_TEST

START_TEST(checks_grow_rarer_while_the_best_stands) {
  OFFERS(SLOW_5);
  script.keeps_busy = true;
  explore(100);
  // The first, then efforts of 0.25, 1 and 4, the one that seeks a proof, and the last.
  ck_assert_uint_eq(script.checks, 6);
  // Enumeration that cannot finish a length leaves nearly all the work to the explorer.
  ck_assert_uint_gt(script.idle_turns, 950);
}
END_TEST

START_TEST(a_formula_gets_a_longer_program_only_for_a_proof) {
  OFFERS(QUICK_6, LOOP_5);
  script.keeps_busy = true;
  script.provable_length = _i ? 6 : 0;
  const SearchResult result = explore(10);
  ck_assert_uint_eq(result.length, _i ? 6 : 5);
  ck_assert_int_eq(result.assurance.level, _i ? LEVEL_PROVED : LEVEL_BOUNDED);
  ck_assert_uint_eq(result.unproved.count, _i ? 5 : 0);
}
END_TEST

SUITE(explorers) {
  tcase_add_loop_test(tests, a_formula_gets_a_longer_program_only_for_a_proof, 0, 2);
  tcase_add_test(tests, takes_a_program_that_is_shorter_or_as_short_and_faster);
  tcase_add_loop_test(tests, a_late_counterexample_goes_back_one_step, 0, 2);
  tcase_add_test(tests, checks_grow_rarer_while_the_best_stands);
}
