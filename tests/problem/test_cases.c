// Generated cases must reach the inputs that tell programs apart.
#include "base/alloc.h"
#include "tests/support/spec_text.h"

static Cases generate(const char *text, uint64_t seed, uint32_t count) {
  Spec *spec = spec_must(text);
  Cases cases = {0};
  Error error;
  ck_assert(spec_test_vectors(spec, seed, count, &cases, &error));
  spec_free(spec);
  return cases;
}

static size_t count_answers(const Cases *cases, size_t output, Word answer) {
  size_t count = 0;
  for (size_t i = 0; i < cases->count; i++)
    count += cases->items[i].expected.items[output] == answer;
  return count;
}

START_TEST(corners_literals_and_their_neighbours_come_early) {
  static const Word wanted[] = {0, 1, 0xffff, 0x7fff, 0x8000, 12344, 12345, 12346};
  Cases cases = generate("{'inputs': ['x'], 'outputs': ['x', 'x ^ 12345']}", 1, 32);
  for (size_t i = 0; i < COUNT_OF(wanted); i++)
    ck_assert_uint_eq(count_answers(&cases, 0, wanted[i]), 1);
  cases_free(&cases);
}

START_TEST(rare_comparisons_are_hit) {
  Cases cases =
      generate("{'inputs': ['x', 'y'], 'outputs': ['x * 3 + y == 31007', 'x == y']}", 1, 32);
  ck_assert_uint_ge(count_answers(&cases, 0, 1), 1);
  ck_assert_uint_ge(count_answers(&cases, 1, 1), 1);
  cases_free(&cases);
}

START_TEST(arrays_are_mostly_short_and_hold_repeats_and_the_target) {
  Cases cases = generate("{'inputs': [{'name': 'n', 'max': 32}, {'name': 'a', 'count': 'n'}, 't'],"
                         " 'outputs': ['n', 'n / 7', 'n > 2 ? !(a[0] ^ a[1]) && a[1] ^ a[2] : 0',"
                         " 'n > 1 ? !(a[1] ^ t) && t ^ a[0] : 0']}",
                         1, 200);
  ck_assert_uint_ge(count_answers(&cases, 0, 0), 1);
  ck_assert_uint_ge(count_answers(&cases, 0, 32), 1);
  ck_assert_uint_ge(count_answers(&cases, 1, 0), 130);
  ck_assert_uint_ge(count_answers(&cases, 2, 1), 3);
  ck_assert_uint_ge(count_answers(&cases, 3, 1), 3);
  cases_free(&cases);
}

START_TEST(a_small_domain_is_given_whole_and_once) {
  Cases cases = generate("{'inputs': [{'name': 'x', 'min': 3, 'max': 22}], 'outputs': ['x'],"
                         " 'tests': [{'input': [9], 'expected': [9]}]}",
                         1, 64);
  ck_assert_uint_eq(cases.count, 20);
  ck_assert_uint_eq(cases.items[0].input.items[0], 9);
  for (Word x = 3; x <= 22; x++)
    ck_assert_uint_eq(count_answers(&cases, 0, x), 1);
  cases_free(&cases);
}

START_TEST(selective_assumptions_are_met) {
  static const struct {
    const char *assume;
    size_t least;
  } rows[] = {{"x + y == 1000 && x > 2000", 32},
              {"x == 12345 && y == -777", 1},
              {"x * y == 391", 4},
              {"x * 7919 % 65521 == 11", 32},
              {"popcount(x) == 13 && y == x - 5", 8}};
  for (size_t i = 0; i < COUNT_OF(rows); i++) {
    Text text = {0};
    text_add(&text, "{'inputs': ['x', 'y'], 'assume': '%s', 'outputs': ['%s']}", rows[i].assume,
             rows[i].assume);
    Cases cases = generate(text.bytes, 1, 32);
    ck_assert_msg(cases.count >= rows[i].least, "%s: %zu", rows[i].assume, cases.count);
    ck_assert_uint_eq(count_answers(&cases, 0, 1), cases.count);
    cases_free(&cases);
    text_free(&text);
  }
}

START_TEST(the_seed_decides_the_cases) {
  const char *text = "{'inputs': ['x', 'y'], 'outputs': ['x']}";
  Cases cases[] = {generate(text, 5, 64), generate(text, 5, 64), generate(text, 6, 64)};
  size_t same[2] = {0, 0};
  for (size_t i = 0; i < 64; i++)
    for (size_t k = 0; k < 2; k++)
      same[k] += words_compare(&cases[0].items[i].input, &cases[k + 1].items[i].input) == 0;
  ck_assert(same[0] == 64 && same[1] < 32);
  for (size_t i = 0; i < COUNT_OF(cases); i++)
    cases_free(&cases[i]);
}

START_TEST(a_fragments_tests_are_repeated_with_other_unknowns) {
  Cases cases = generate("{'inputs': [{'name': 'x', 'at': 'R1'}], 'outputs': [{'at': 'R0'}],"
                         " 'tests': [{'input': [2], 'expected': [6]}]}",
                         1, 4);
  ck_assert_uint_eq(count_answers(&cases, 0, 6), 5);
  ck_assert_uint_ne(cases.items[0].start.registers[0], cases.items[1].start.registers[0]);
  ck_assert_uint_ne(cases.items[0].start.memory_seed, 0);
  cases_free(&cases);
}

SUITE(cases) {
  tcase_add_test(tests, corners_literals_and_their_neighbours_come_early);
  tcase_add_test(tests, rare_comparisons_are_hit);
  tcase_add_test(tests, arrays_are_mostly_short_and_hold_repeats_and_the_target);
  tcase_add_test(tests, a_small_domain_is_given_whole_and_once);
  tcase_add_test(tests, selective_assumptions_are_met);
  tcase_add_test(tests, the_seed_decides_the_cases);
  tcase_add_test(tests, a_fragments_tests_are_repeated_with_other_unknowns);
}
