// `c8opt solve` as a user meets it. Runs have a budget in work, so none depends on the clock.
#include "tests/support/command.h"

#include <stdbool.h>

#define SOLVE "c8opt solve --threads 1 "

static json_int_t number(const json_t *object, const char *key) {
  ck_assert_msg(json_is_integer(json_object_get(object, key)), "%s is no integer", key);
  return json_integer_value(json_object_get(object, key));
}

START_TEST(ends_when_the_lower_bound_meets_the_program) {
  const json_t *result = outcome_json(shell(SOLVE "specs/examples/max0.json --time 0 --json"));
  ck_assert_int_eq(number(result, "length"), 4);
  ck_assert_int_eq(number(result, "lower_bound"), 4);
  ck_assert(json_is_true(json_object_get(result, "finished")));
  ck_assert_int_gt(number(result, "most_steps"), 0);
  ck_assert(json_array_size(json_object_get(result, "records")));
}
END_TEST

START_TEST(stops_at_the_target_and_goes_on_from_a_checkpoint) {
  const char *path = temp_path("file");
  const char *line = SOLVE "specs/puzzles/gcd.json --json --checkpoint";
  const json_t *first = outcome_json(shell("%s %s --work 20000 --target 12", line, path));
  ck_assert_int_le(number(first, "length"), 12);
  ck_assert_int_lt(number(json_object_get(first, "stats"), "work"), 20000);
  const json_t *second = outcome_json(shell("%s %s --work 1", line, path));
  ck_assert_int_eq(number(second, "length"), number(first, "length"));
  ck_assert_int_ge(number(second, "lower_bound"), number(first, "lower_bound"));
}
END_TEST

START_TEST(never_prints_a_program_over_the_length_limit) {
  const Outcome outcome = shell(SOLVE "specs/puzzles/matmul.json --max-len 14 --work 400 --json");
  assert_status(outcome, 3);
  ck_assert(json_is_null(json_object_get(outcome_json(outcome), "program")));
  assert_contains(outcome.err, "over the limit of 14");
}
END_TEST

// The reference multiplies, and the space does not.
START_TEST(keeps_to_the_space) {
  const char *spec = temp_file("five.json", "{\"inputs\": [\"x\"], \"reference\": [\"READ R0, 0\", "
                                            "\"MUL R0, R0, 5\", \"WRITE 0, R0\"]}");
  const Outcome outcome = shell(SOLVE "%s --ops ADD --constants 1 --work 5000", spec);
  assert_contains(outcome.out, "5 instructions, proved");
  ck_assert(!strstr(outcome.out, "MUL"));
}
END_TEST

// Examples of `x + 1`. With `exceptions`, the answer in the middle is the input itself.
static const char *examples_file(uint32_t count, bool exceptions) {
  Text text = {0};
  text_add(&text, "{\"tests\": [");
  for (uint32_t i = 0; i < count; i++)
    text_add(&text, "%s{\"input\": [%u], \"expected\": [%u]}", i ? ", " : "", 7 * i,
             7 * i + (exceptions && i == count / 2 ? 0 : 1));
  text_add(&text, "]}");
  const char *path = temp_file("examples.json", text.bytes);
  text_free(&text);
  return path;
}

START_TEST(holds_examples_back_and_says_so) {
  const char *spec = examples_file(100, false);
  const Outcome outcome = shell(SOLVE "%s --work 5000", spec);
  assert_contains(outcome.out,
                  "Of the 100 examples, 20 were held back. The program passed them all");
  ck_assert(!strstr(outcome.out, "too few"));
  const json_t *examples =
      json_object_get(outcome_json(shell("c8opt %s --json", spec)), "examples");
  ck_assert_int_eq(number(examples, "passed_unfitted"), 20);
  assert_contains(shell(SOLVE "%s --work 5000", examples_file(20, false)).out, "too few to trust");
  assert_contains(shell(SOLVE "%s --work 5000", examples_file(4, false)).out,
                  "too few examples to hold any back");
}
END_TEST

// Whether the one exception is held back depends on its input, so several are tried.
START_TEST(a_held_back_example_that_was_needed_no_longer_counts) {
  json_int_t fitted = 0;
  for (uint32_t count = 60; count < 100 && !fitted; count += 2) {
    const Outcome outcome =
        shell("c8opt %s --max-len 3 --threads 1 --json", examples_file(count, true));
    assert_status(outcome, 1);
    fitted = number(json_object_get(outcome_json(outcome), "examples"), "fitted");
  }
  ck_assert_int_eq(fitted, 1);
}
END_TEST

START_TEST(says_how_a_table_was_read_and_ties_the_checkpoint_to_it) {
  const char *spec = temp_file("spec.json", "{\"tests\": \"table.txt\"}");
  const char *path = temp_path("file");
  temp_file("table.txt", "1 -> 2\n5 -> 6\n");
  assert_contains(shell(SOLVE "%s --work 900 --checkpoint %s", spec, path).out, "; Read as ");
  assert_contains(shell(SOLVE "%s --work 900 --json", spec).out, "\"layout\": \"");
  temp_file("table.txt", "1 -> 2\n5 -> 10\n");
  assert_contains(shell(SOLVE "%s --work 900 --checkpoint %s", spec, path).err, "another spec");
}
END_TEST

START_TEST(says_when_only_the_limit_on_steps_is_in_the_way) {
  const Outcome outcome = shell(SOLVE "specs/puzzles/sum.c --max-steps 20 --work 200");
  assert_status(outcome, 3);
  assert_contains(outcome.err, "break --max-steps");
}
END_TEST

START_TEST(solves_a_model_and_repeats_exactly) {
  const char *line = SOLVE "specs/puzzles/rle.c --rules judge --work 400 -q";
  const Outcome outcome = shell("%s", line);
  assert_status(outcome, 0);
  ck_assert_str_eq(outcome.out, shell("%s", line).out);
  ck_assert_str_eq(shell("c8opt run %s --input 3,7,7,2", temp_file("rle.asm", outcome.out)).out,
                   "7\n2\n2\n1\n");
}
END_TEST

SUITE(solve) {
  tcase_add_test(tests, solves_a_model_and_repeats_exactly);
  tcase_add_test(tests, says_when_only_the_limit_on_steps_is_in_the_way);
  tcase_add_test(tests, says_how_a_table_was_read_and_ties_the_checkpoint_to_it);
  tcase_add_test(tests, ends_when_the_lower_bound_meets_the_program);
  tcase_add_test(tests, stops_at_the_target_and_goes_on_from_a_checkpoint);
  tcase_add_test(tests, never_prints_a_program_over_the_length_limit);
  tcase_add_test(tests, keeps_to_the_space);
  tcase_add_test(tests, holds_examples_back_and_says_so);
  tcase_add_test(tests, a_held_back_example_that_was_needed_no_longer_counts);
}
