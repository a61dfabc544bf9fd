// Programs with jumps that lie at the edge of the space, which a lower bound must not miss.
#include "tests/support/command.h"

static json_t *search(const char *spec, const char *flags) {
  return outcome_json(shell("c8opt %s %s --threads 1 --time 0 --json --quiet",
                            temp_file("spec.json", spec), flags));
}

static json_int_t length_of(const json_t *result) {
  return json_integer_value(json_object_get(result, "length"));
}

static const char *program_of(const json_t *result) {
  return json_string_value(json_object_get(result, "program"));
}

START_TEST(a_loop_may_have_a_literal_first) {
  const json_t *result =
      search("{\"rules\": \"judge\", \"inputs\": [{\"name\": \"n\", \"min\": 1, \"max\": 9}], "
             "\"reference\": [\"READ R0, 0\", \"L: SUB R1, 7, R1\", \"WRITE 0, R1\", "
             "\"SUB R0, R0, 1\", \"JNZ L\", \"HLT\"]}",
             "--max-len 6 --constants 1,7 --ops SUB,JNZ");
  ck_assert_int_eq(length_of(result), 6);
  assert_contains(program_of(result), ", 7, R");
}
END_TEST

START_TEST(the_form_of_the_document_is_preferred) {
  const json_t *result =
      search("{\"rules\": \"judge\", \"inputs\": [{\"name\": \"n\", \"min\": 1, \"max\": 9}], "
             "\"reference\": [\"READ R0, 0\", \"L: ADD R1, 7, R1\", \"WRITE 0, R1\", "
             "\"ADD R0, -1, R0\", \"JNZ L\", \"HLT\"]}",
             "--max-len 6 --constants -1,7 --ops ADD,JNZ");
  assert_contains(program_of(result), "ADD R1, R1, 7");
  assert_contains(program_of(result), "ADD R0, R0, -1");
}
END_TEST

// PUSH k and RET would jump to line k, but only if the fragment stood at address 0.
START_TEST(a_fragment_does_not_return_to_a_number) {
  const json_t *result =
      search("{\"inputs\": [{\"name\": \"k\", \"min\": 2, \"max\": 4, \"at\": \"R1\"}, {\"name\": "
             "\"y\", \"at\": \"R0\"}], \"outputs\": [{\"value\": "
             "\"k == 2 ? y*y*y*y : k == 3 ? y*y : y\", \"at\": \"R0\"}]}",
             "--max-len 4 --constants 1 --ops MUL,PUSH,RET");
  ck_assert(json_is_null(json_object_get(result, "length")));
}
END_TEST

START_TEST(unnamed_preserved_registers_cost_nothing) {
  const json_t *result = search(
      "{\"inputs\": [{\"name\": \"x\", \"min\": 1, \"max\": 9, \"at\": \"R0\"}], \"outputs\": "
      "[{\"value\": \"x * (x + 1) / 2\", \"at\": \"R0\"}], \"preserve\": [\"R1\", \"R2\"]}",
      "--max-len 5 --registers 2 --constants 1 --ops ADD,SUB,JNZ");
  ck_assert_int_eq(length_of(result), 5);
}
END_TEST

// The loop takes 3,002 steps at x = 1000, and the bound is 2,000.
START_TEST(a_large_input_gets_the_full_step_limit) {
  const json_t *result = search("{\"inputs\": [{\"name\": \"x\", \"min\": 1, \"max\": 1000}], "
                                "\"outputs\": [\"x * (x + 1) / 2\"]}",
                                "--max-len 5 --constants 1 --ops ADD,SUB,JNZ");
  ck_assert_int_eq(length_of(result), 5);
}
END_TEST

// A loop that counts x up to y is as short as the comparison, but too slow to be proved.
START_TEST(a_slow_loop_gives_way_to_a_quick_program_of_its_length) {
  const Outcome outcome = shell("c8opt specs/synacor/max.json --threads 1 --time 0");
  assert_status(outcome, 0);
  assert_contains(outcome.out, "max: 3 instructions (20 bytes), proved");
}
END_TEST

SUITE(flow_claims) {
  tcase_add_test(tests, a_slow_loop_gives_way_to_a_quick_program_of_its_length);
  tcase_add_test(tests, a_loop_may_have_a_literal_first);
  tcase_add_test(tests, the_form_of_the_document_is_preferred);
  tcase_add_test(tests, a_fragment_does_not_return_to_a_number);
  tcase_add_test(tests, unnamed_preserved_registers_cost_nothing);
  tcase_add_test(tests, a_large_input_gets_the_full_step_limit);
}
