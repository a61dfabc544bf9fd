// `c8opt search` as a user meets it, and the goal that it makes of a spec.
#include "search/space/goal.h"
#include "tests/support/command.h"

#include <stdlib.h>

#define MAX0 "c8opt specs/examples/max0.json --max-len 4 "

static json_int_t number(const json_t *object, const char *key) {
  ck_assert_msg(json_is_integer(json_object_get(object, key)), "%s is no integer", key);
  return json_integer_value(json_object_get(object, key));
}

static const char *string(const json_t *object, const char *key) {
  ck_assert_msg(json_is_string(json_object_get(object, key)), "%s is no string", key);
  return json_string_value(json_object_get(object, key));
}

START_TEST(prints_a_program_that_runs_as_it_stands) {
  const char *saved = temp_path("max0.asm");
  const Outcome outcome = shell(MAX0 "-o %s", saved);
  assert_status(outcome, 0);
  assert_contains(outcome.out, "; max0: 4 instructions, proved");
  assert_contains(outcome.out, ", optimal\n");
  assert_contains(outcome.out, "; Right under isa rules only");
  ck_assert_str_eq(file_text(saved), outcome.out);
  ck_assert_str_eq(shell("c8opt run %s --input=-9", saved).out, "0\n");
  ck_assert_str_eq(shell("c8opt run %s --input 9", saved).out, "9\n");
  ck_assert_str_eq(shell(MAX0 "--threads 1").out, shell(MAX0 "--threads 5").out);
}
END_TEST

START_TEST(a_program_that_is_right_under_both_rule_sets_has_no_note) {
  const Outcome outcome = shell("c8opt specs/bits/p01.json --rules judge --straight-line");
  assert_contains(outcome.out, "5 instructions");
  ck_assert(!strstr(outcome.out, "rules only"));
}
END_TEST

START_TEST(json_has_the_result_and_its_space) {
  const json_t *result = outcome_json(shell(MAX0 "--json --constants 1,-1 --registers 3"));
  ck_assert_str_eq(string(result, "status"), "found");
  ck_assert_str_eq(string(result, "verification"), "proved");
  ck_assert_int_eq(number(result, "length"), 4);
  ck_assert_int_eq(number(result, "lower_bound"), 4);
  ck_assert(json_is_true(json_object_get(result, "optimal")));
  const json_t *space = json_object_get(result, "space");
  ck_assert_int_eq(number(space, "registers"), 3);
  ck_assert_int_eq(number(space, "steps"), 2000);
  ck_assert_int_eq(json_integer_value(json_array_get(json_object_get(space, "constants"), 1)), -1);
  const json_t *stats = json_object_get(result, "stats");
  ck_assert_int_gt(number(stats, "candidates"), 0);
  ck_assert(json_is_real(json_object_get(stats, "search_seconds")));
  ck_assert(json_is_real(json_object_get(stats, "proof_seconds")));
}
END_TEST

START_TEST(lists_every_shortest_program) {
  const char *spec = temp_file("double.json", "{\"inputs\": [\"x\"], \"outputs\": [\"x + x\"]}");
  const char *flags = "--all --constants 1,2 --ops ADD,MUL,SHL --registers 1";
  const json_t *programs =
      json_object_get(outcome_json(shell("c8opt %s %s --json", spec, flags)), "programs");
  ck_assert_uint_eq(json_array_size(programs), 3);
  const char *listing = temp_file("all.asm", shell("c8opt %s %s", spec, flags).out);
  assert_contains(file_text(listing), "Program 3 of 3");
  ck_assert_str_eq(shell("c8opt run %s --input 21", listing).out, "42\n");
}
END_TEST

// The candidates of the shorter lengths show that they were ruled out with all the usual rules.
START_TEST(listing_leaves_the_search_itself_as_it_is) {
  const json_t *results[2];
  json_int_t shorter[2];
  for (size_t i = 0; i < 2; i++) {
    results[i] = outcome_json(shell(MAX0 "--json --constants 1,-1 %s", i ? "--all" : ""));
    const json_t *lengths = json_object_get(json_object_get(results[i], "stats"), "lengths");
    ck_assert_int_eq(number(json_array_get(lengths, 2), "length"), 3);
    shorter[i] = number(json_array_get(lengths, 2), "candidates");
  }
  ck_assert_str_eq(string(results[0], "program"), string(results[1], "program"));
  ck_assert_int_eq(shorter[0], shorter[1]);
}
END_TEST

// The last value of each list happens to be n * n * (n + 1), which is as short.
START_TEST(a_loop_goes_before_code_that_ignores_most_of_its_input) {
  const char *spec = temp_file("last.json", "{tests: [{input: [1, 2], expected: [2]},"
                                            " {input: [2, 5, 12], expected: [12]},"
                                            " {input: [3, 1, 2, 36], expected: [36]}]}");
  const char *flags = "--constants 1 --ops ADD,SUB,MUL,JNZ";
  assert_contains(shell("c8opt %s %s --straight-line", spec, flags).out, "5 instructions");
  const char *program = temp_file("last.asm", shell("c8opt %s %s", spec, flags).out);
  assert_contains(file_text(program), "5 instructions");
  ck_assert_str_eq(shell("c8opt run %s --input 2,8,-3", program).out, "-3\n");
}
END_TEST

START_TEST(finds_the_case_that_random_inputs_miss) {
  const char *spec = temp_file("needle.json", "{\"inputs\": [\"x\"], \"outputs\": "
                                              "[\"unsigned(x * 40503) == 57875 ? 0 : x\"]}");
  const json_t *result =
      outcome_json(shell("c8opt %s --constants 3333 --ops CMP,JZ,JNZ --json", spec));
  ck_assert_str_eq(string(result, "verification"), "proved");
  const char *program = temp_file("needle.asm", string(result, "program"));
  ck_assert_str_eq(shell("c8opt run %s --input 3333", program).out, "0\n");
}
END_TEST

START_TEST(warns_where_there_are_only_tests) {
  const Outcome outcome = shell("c8opt specs/examples/affine.json --max-len 4");
  assert_contains(outcome.out, "4 instructions, tested");
  assert_contains(outcome.out, "may fit just those");
}
END_TEST

START_TEST(says_none_only_when_the_space_is_exhausted) {
  const char *saved = temp_file("kept.asm", "HLT\n");
  Outcome outcome = shell("c8opt specs/puzzles/sum.json --max-len 4 --json -o %s", saved);
  assert_status(outcome, 1);
  ck_assert_str_eq(string(outcome_json(outcome), "status"), "none");
  ck_assert_int_eq(number(outcome_json(outcome), "lower_bound"), 5);
  assert_contains(outcome.err, "c8opt solve specs/puzzles/sum.json");
  assert_contains(outcome.err, "c8opt improve specs/puzzles/sum.json");
  ck_assert_str_eq(file_text(saved), "HLT\n");
  outcome = shell("c8opt specs/puzzles/matmul.json --max-len 20 --time 0.05 --json");
  assert_status(outcome, 3);
  ck_assert_str_eq(string(outcome_json(outcome), "status"), "timeout");
  assert_contains(outcome.err, "to go on");
}
END_TEST

START_TEST(an_interrupt_prints_what_is_known) {
  const char *path = temp_path("file");
  const Outcome outcome =
      shell("\"$C8OPT\" specs/puzzles/sort.json --max-len 12 --time 0 --threads 1 --checkpoint %s &"
            "while [ ! -s %s ] && kill -0 $!; do sleep 0.02; done; kill -TERM $!; wait $!",
            path, path);
  assert_status(outcome, 3);
  assert_contains(outcome.out, "no program found yet");
  assert_contains(outcome.err, "interrupted");
  assert_contains(outcome.err, "repeat the command");
}
END_TEST

#define STEPS "c8opt tests/data/faults/steps.json --threads 1 --json "

// With these steps the enumerators cannot find the reference, which has 5 instructions.
START_TEST(is_never_longer_than_the_reference_where_that_keeps_to_the_space) {
  const Outcome outcome = shell(STEPS "--steps 4");
  ck_assert_int_eq(number(outcome_json(outcome), "length"), 5);
  ck_assert_int_eq(number(outcome_json(outcome), "lower_bound"), 5);
  ck_assert_int_eq(number(outcome_json(outcome), "most_steps"), 3002);
  assert_status(shell(STEPS "--max-len 4"), 1);
  const char *const narrower[] = {"--straight-line", "--ops ADD,MUL", "--constants 2 --steps 4",
                                  "--registers 1"};
  for (size_t i = 0; i < sizeof narrower / sizeof *narrower; i++)
    assert_status(shell(STEPS "--max-len 5 %s", narrower[i]), 1);
}
END_TEST

#define SLOW "c8opt improve tests/data/faults/slow.json --threads 1 "

START_TEST(improve_shows_and_limits_the_steps) {
  const Outcome free = shell(SLOW "--steps 100 --work 4000 --target 9");
  assert_contains(free.out, "steps on the inputs tried, and the start took 58");
  assert_contains(free.err, "before: 10 instructions, 58 steps");
  const json_t *limited = outcome_json(shell(SLOW "--max-steps 70 --work 600 --json"));
  ck_assert_int_le(number(limited, "most_steps"), 70);
  ck_assert_int_eq(number(limited, "start_most_steps"), 58);
  const Outcome hopeless = shell(SLOW "--max-steps 3 --work 20");
  assert_status(hopeless, 3);
  assert_contains(hopeless.err, "takes 58 steps, and nothing within 3");
}
END_TEST

// The start takes 3,002 steps, and the formula for the sum one instruction more.
START_TEST(a_start_that_is_too_slow_gives_way_to_a_longer_program) {
  const json_t *result = outcome_json(
      shell("c8opt improve tests/data/faults/steps.json --threads 1 --json --max-steps 50 "
            "--ops ADD,MUL,SHR,OR,SUB --constants 1 --straight-line --work 9000"));
  ck_assert_int_gt(number(result, "length"), 5);
  ck_assert_int_le(number(result, "most_steps"), 50);
}
END_TEST

START_TEST(refuses_bad_flags) {
  assert_status(shell(MAX0 "--max-len 257"), 2);
  const Outcome outcome = shell(MAX0 "--without nothing");
  assert_status(outcome, 2);
  assert_contains(outcome.err, rule_key(0));
}
END_TEST

static bool pool_has(const char *text, Word word) {
  Error error;
  Spec *spec = spec_load(temp_file("spec.json", text), NULL, &error);
  ck_assert_msg(spec, "%s", error.message);
  Space space;
  space_from_spec(spec, &space);
  bool has = false;
  for (size_t i = 0; i < space.constants.count; i++)
    has |= space.constants.items[i] == word;
  free(space.constants.items);
  spec_free(spec);
  return has;
}

#define FORMULA(text) "{\"inputs\": [\"x\"], \"outputs\": [\"" text "\"]}"

START_TEST(the_default_pool_is_frugal) {
  const Word standard[] = {0, 1, 0xffff, 2, 8, 15, 0x8000, 0x7fff};
  for (size_t i = 0; i < sizeof standard / sizeof *standard; i++)
    ck_assert(pool_has(FORMULA("x"), standard[i]));
  ck_assert(pool_has(FORMULA("x > 100"), 100) && pool_has(FORMULA("x > 100"), 101));
  ck_assert(!pool_has(FORMULA("x > 100"), 99) && !pool_has(FORMULA("x ^ 100"), 101));
  ck_assert(pool_has(FORMULA("x / 64"), 6) && pool_has(FORMULA("x % 64"), 63));
  ck_assert(pool_has(FORMULA("unsigned(x) >> 8"), 255));
  ck_assert(pool_has("{\"tests\": [{\"input\": [1], \"expected\": [41]}, "
                     "{\"input\": [7], \"expected\": [47]}]}",
                     40));
}
END_TEST

SUITE(search_command) {
  tcase_add_test(tests, prints_a_program_that_runs_as_it_stands);
  tcase_add_test(tests, a_program_that_is_right_under_both_rule_sets_has_no_note);
  tcase_add_test(tests, json_has_the_result_and_its_space);
  tcase_add_test(tests, lists_every_shortest_program);
  tcase_add_test(tests, listing_leaves_the_search_itself_as_it_is);
  tcase_add_test(tests, a_loop_goes_before_code_that_ignores_most_of_its_input);
  tcase_add_test(tests, finds_the_case_that_random_inputs_miss);
  tcase_add_test(tests, warns_where_there_are_only_tests);
  tcase_add_test(tests, says_none_only_when_the_space_is_exhausted);
  tcase_add_test(tests, an_interrupt_prints_what_is_known);
  tcase_add_test(tests, is_never_longer_than_the_reference_where_that_keeps_to_the_space);
  tcase_add_test(tests, improve_shows_and_limits_the_steps);
  tcase_add_test(tests, a_start_that_is_too_slow_gives_way_to_a_longer_program);
  tcase_add_test(tests, refuses_bad_flags);
  tcase_add_test(tests, the_default_pool_is_frugal);
}
