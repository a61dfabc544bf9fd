// The driver, on an engine whose stages and survivors are scripted.
#include "base/alloc.h"
#include "base/random.h"
#include "search/driver/ranges.h"
#include "search/driver/search.h"
#include "search/driver/tuning.h"
#include "tests/support/suite.h"

#include <stdatomic.h>
#include <stdlib.h>
#include <string.h>

enum { UNITS = 200, MOST_LINES = 8, LONGEST = 7 };

typedef struct {
  uint32_t length;
  double cost;
  bool optional, all_constants;
  double time_weight;
} ScriptedStage;

// Stands for a program that is to add 1 to R1, after moves that show `tag`.
typedef struct {
  uint32_t line;
  uint64_t unit;
  Word tag;
  bool is_right;
  uint32_t scratch; // a register, less 2
} ScriptedSurvivor;

static struct {
  ScriptedStage lines[MOST_LINES];
  ScriptedSurvivor survivors[MOST_LINES]; // ended by a tag of 0
  atomic_uint runs[MOST_LINES][UNITS];
  // Tags that the check treats specially.
  Word slow_to_refute, unverified, unprovable;
} script;

static const Machine *machine;

static uint8_t row_of(const char *mnemonic) {
  uint8_t row = 0;
  while (strcmp(machine->ops[row].mnemonic, mnemonic) != 0)
    row++;
  return row;
}

static void plan(const Goal *goal, uint32_t length, Stages *stages);

static void *open_stage(const Goal *goal, const Stage *stage, uint64_t *unit_count) {
  (void)goal;
  *unit_count = UNITS;
  return alloc_copy(stage, 1, sizeof *stage);
}

static void run_unit(const void *opened, uint64_t unit, Worker *worker) {
  const Stage *stage = opened;
  script.runs[stage->variant][unit]++;
  worker_count(worker, 1);
  for (const ScriptedSurvivor *survivor = script.survivors; survivor->tag; survivor++) {
    if (survivor->line != stage->variant || survivor->unit != unit)
      continue;
    Code code = {stage->length, {{0}}};
    for (uint32_t i = 0; i + 1 < code.count; i++)
      code.at[i] = (Insn){row_of("MOV"), .dst = operand_register(2 + survivor->scratch),
                          .a = operand_immediate(survivor->tag)};
    code.at[code.count - 1] =
        (Insn){row_of(survivor->is_right ? "ADD" : "OR"), 0, operand_register(1),
               operand_register(1), operand_immediate(1)};
    worker_offer(worker, &code);
  }
}

static const Engine scripted = {"scripted", 1, plan, open_stage, run_unit, .close = free};
static const Engine *const engines[] = {&scripted, NULL};

static void plan(const Goal *goal, uint32_t length, Stages *stages) {
  (void)goal;
  for (uint32_t i = 0; i < MOST_LINES; i++) {
    const ScriptedStage *line = &script.lines[i];
    if (line->length == length)
      LIST_PUSH(stages,
                ((Stage){&scripted, length, i, line->cost, !line->optional,
                         .all_constants = line->all_constants, .time_weight = line->time_weight}));
  }
}

static Case increment_case(Word x) {
  return (Case){.start = {.fragment = true, .registers[1] = x}, .registers[1] = x + 1};
}

static Word tag_of(const Code *code) {
  return code->at[0].a.value;
}

// x | 1 is x + 1 on the one test, and only a long check finds the odd x.
static void check(void *context, const Code *code, const VerifyOptions *options, Verdict *verdict) {
  (void)context;
  const bool is_long = options->effort != (uint32_t)(SURVIVOR_EFFORT * 1000);
  const bool is_wrong = code->at[code->count - 1].op == row_of("OR");
  if (tag_of(code) == script.unverified) {
    verdict->status = VERDICT_UNKNOWN;
  } else if (is_wrong && (is_long || tag_of(code) != script.slow_to_refute)) {
    verdict->status = VERDICT_WRONG;
    verdict->counterexample = increment_case(5);
  } else if (!is_wrong && tag_of(code) != script.unprovable) {
    verdict->level = LEVEL_PROVED;
  }
}

static SearchResult search(uint32_t threads, bool all, SearchOptions options) {
  machine = machine_find("cosmo8", NULL);
  Case test = increment_case(4);
  const Goal goal = {.contract = {machine, true, 1 << 1, 1 << 1, 0},
                     .space.steps = 100,
                     .tests = {&test, 1, 1},
                     .all = all,
                     .threads = threads};
  options.max_length = LONGEST;
  options.check = check;
  options.recheck = true;
  options.engines = engines;
  SearchResult result;
  search_run(&goal, &options, &result);
  return result;
}

static SearchResult plain_search(uint32_t threads) {
  return search(threads, false, (SearchOptions){0});
}

// The clock decides how stages take turns, unless work is counted. A test of what was run, or of
// which longer program was met on the way, needs the same order every time.
static SearchResult repeatable_search(void) {
  return search(1, false, (SearchOptions){.work = 1000});
}

static uint32_t units_run(uint32_t line) {
  uint32_t count = 0;
  for (uint32_t unit = 0; unit < UNITS; unit++)
    count += script.runs[line][unit];
  return count;
}

#define LINES(...)                                                                                 \
  memcpy(script.lines, (ScriptedStage[MOST_LINES]){__VA_ARGS__}, sizeof script.lines)
#define SURVIVORS(...)                                                                             \
  memcpy(script.survivors, (ScriptedSurvivor[MOST_LINES]){__VA_ARGS__}, sizeof script.survivors)
#define LINE(length, cost)                                                                         \
  { length, cost, false, false, 0 }
#define RIGHT(line, unit, tag)                                                                     \
  { line, unit, tag, true, 0 }
#define WRONG(line, unit, tag)                                                                     \
  { line, unit, tag, false, 0 }

static void forget_script(void) {
  memset(&script, 0, sizeof script);
}

START_TEST(picks_the_first_stage_unit_and_code_with_any_threads) {
  LINES(LINE(5, 0.001), LINE(4, 0.02), LINE(4, 0.01), LINE(3, 0.5), LINE(6, 100));
  SURVIVORS(RIGHT(0, 7, 10), RIGHT(1, 0, 20), RIGHT(2, 151, 30), RIGHT(2, 150, 42),
            RIGHT(2, 150, 41), WRONG(2, 3, 50));
  const SearchResult result = plain_search((uint32_t)_i);
  ck_assert_int_eq(result.status, SEARCH_FOUND);
  ck_assert_uint_eq(tag_of(&result.code), 41);
  ck_assert(result.optimal && result.finished);
  ck_assert_uint_eq(result.lower_bound, 4);
  ck_assert_uint_eq(result.stats.counterexamples, 1);
  ck_assert_uint_ge(units_run(3), UNITS);
}
END_TEST

START_TEST(drops_stages_that_cannot_beat_the_best) {
  LINES(LINE(4, 0.01), LINE(4, 50), LINE(6, 100));
  SURVIVORS(RIGHT(0, 9, 10));
  ck_assert(repeatable_search().optimal);
  ck_assert_uint_eq(units_run(0), 10);
  ck_assert_uint_eq(units_run(1) + units_run(2), 0);
}
END_TEST

START_TEST(redoes_what_a_refuted_best_cut_short) {
  LINES(LINE(4, 0.01), LINE(5, 0.02));
  // The right one shares a unit with the wrong one, or comes later, or is longer.
  const ScriptedSurvivor right[] = {RIGHT(0, 9, 11), RIGHT(0, 120, 11), RIGHT(1, 0, 11)};
  SURVIVORS(WRONG(0, 9, 10), right[_i]);
  script.slow_to_refute = 10;
  const SearchResult result = plain_search(2);
  ck_assert_uint_eq(tag_of(&result.code), 11);
  ck_assert_uint_eq(result.length, _i == 2 ? 5 : 4);
  ck_assert(result.optimal);
  ck_assert_int_eq(result.assurance.level, LEVEL_PROVED);
  ck_assert_uint_ge(script.runs[0][9], 2);
}
END_TEST

START_TEST(a_survivor_that_cannot_be_verified_blocks_the_claim) {
  LINES(LINE(3, 0.01), LINE(5, 0.02));
  SURVIVORS(RIGHT(0, 9, 10), RIGHT(1, 0, _i ? 11 : 0));
  script.unverified = 10;
  const SearchResult result = repeatable_search();
  ck_assert_int_eq(result.status, _i ? SEARCH_FOUND : SEARCH_UNDECIDED);
  ck_assert(!result.optimal && result.has_doubt);
  ck_assert_uint_eq(result.lower_bound, 3);
}
END_TEST

START_TEST(a_proved_program_beats_a_shorter_one_that_is_only_tested) {
  LINES(LINE(5, 0.001), LINE(3, 1));
  SURVIVORS(RIGHT(0, 0, 11), RIGHT(1, 9, 10));
  script.unprovable = 10;
  SearchResult result = repeatable_search();
  ck_assert_uint_eq(result.length, 5);
  ck_assert_uint_eq(result.unproved.count, 3);
  ck_assert_uint_eq(result.lower_bound, 3);
  ck_assert(!result.optimal);
  search_result_free(&result);
}
END_TEST

START_TEST(none_needs_every_required_stage) {
  LINES(LINE(3, 1), LINE(4, 2), LINE(5, 4));
  SearchResult result = repeatable_search();
  ck_assert_int_eq(result.status, SEARCH_NONE);
  ck_assert_uint_eq(result.lower_bound, LONGEST + 1);
  result = search(1, false, (SearchOptions){.budget = 3.5});
  ck_assert_int_eq(result.status, SEARCH_UNDECIDED);
  ck_assert_uint_eq(result.lower_bound, 5);
  result = search(1, false, (SearchOptions){.most_candidates = UNITS + 10});
  ck_assert_int_eq(result.status, SEARCH_UNDECIDED);
  ck_assert_uint_eq(result.lower_bound, 4);
  ck_assert_uint_eq(result.stats.candidates, UNITS + 10);
}
END_TEST

// An answer of length 4 is so unlikely that its stage comes last in the order.
START_TEST(the_next_length_is_ruled_out_if_the_limit_allows) {
  LINES({4, 6, false, false, 1e6}, LINE(5, 40), LINE(6, 40));
  ck_assert_uint_eq(search(1, false, (SearchOptions){.work = 20}).lower_bound, 5);
  forget_script();
  LINES({4, 60, false, false, 1e6}, LINE(5, 40), LINE(6, 40));
  search(1, false, (SearchOptions){.work = 20});
  ck_assert_uint_eq(units_run(0), 0);
}
END_TEST

START_TEST(dear_optional_stages_neither_run_nor_count) {
  LINES(LINE(2, 0.01), {2, 0.02, true, true, 0}, LINE(3, 0.01), {3, 500, true, true, 0},
        LINE(4, 0.1));
  SURVIVORS(RIGHT(4, 0, 10));
  const SearchResult result = plain_search(2);
  ck_assert(result.optimal && result.finished);
  ck_assert_uint_eq(units_run(3), 0);
  ck_assert_uint_eq(result.bounds.pool, 4);
  ck_assert_uint_eq(result.bounds.any_constants, 3);
}
END_TEST

START_TEST(lists_all_up_to_register_renaming) {
  LINES(LINE(4, 0.01), LINE(4, 0.02), LINE(5, 0.001));
  SURVIVORS(RIGHT(0, 5, 12), RIGHT(0, 5, 13), {1, 80, 12, true, 3}, RIGHT(1, 199, 11),
            WRONG(1, 3, 10), RIGHT(2, 0, 14));
  script.slow_to_refute = 10;
  SearchResult result = search(2, true, (SearchOptions){0});
  ck_assert_uint_eq(result.all.count, 3);
  for (uint32_t i = 0; i < 3; i++)
    ck_assert_uint_eq(result.all.items[i].at[0].a.value, 11 + i);
  search_result_free(&result);
}
END_TEST

START_TEST(ranges_agree_with_a_bit_set) {
  Random random = {1};
  Ranges ranges = {0};
  uint64_t bits = 0;
  for (uint32_t i = 0; i < 5000; i++) {
    const uint64_t first = random_below(&random, 56);
    const Range range = {first, first + random_below(&random, 7)};
    const uint64_t mask = (UINT64_C(1) << range.end) - (UINT64_C(1) << range.first);
    const bool adds = random_below(&random, 3);
    (adds ? ranges_add : ranges_remove)(&ranges, range);
    bits = adds ? bits | mask : bits & ~mask;
    const uint64_t gap = (uint64_t)__builtin_ctzll(~bits);
    const uint64_t end = bits >> gap ? gap + (uint64_t)__builtin_ctzll(bits >> gap) : 64;
    const Range found = ranges_gap(&ranges, 64);
    if (ranges_size(&ranges) != (uint64_t)__builtin_popcountll(bits) || found.first != gap ||
        found.end != end)
      ck_abort_msg("step %u", i);
  }
  free(ranges.items);
}
END_TEST

SUITE(driver) {
  tcase_add_checked_fixture(tests, forget_script, NULL);
  tcase_add_loop_test(tests, picks_the_first_stage_unit_and_code_with_any_threads, 1, 6);
  tcase_add_test(tests, drops_stages_that_cannot_beat_the_best);
  tcase_add_loop_test(tests, redoes_what_a_refuted_best_cut_short, 0, 3);
  tcase_add_loop_test(tests, a_survivor_that_cannot_be_verified_blocks_the_claim, 0, 2);
  tcase_add_test(tests, a_proved_program_beats_a_shorter_one_that_is_only_tested);
  tcase_add_test(tests, none_needs_every_required_stage);
  tcase_add_test(tests, the_next_length_is_ruled_out_if_the_limit_allows);
  tcase_add_test(tests, dear_optional_stages_neither_run_nor_count);
  tcase_add_test(tests, lists_all_up_to_register_renaming);
  tcase_add_test(tests, ranges_agree_with_a_bit_set);
}
