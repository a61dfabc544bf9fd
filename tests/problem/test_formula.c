// What formulas mean.
#include "base/alloc.h"
#include "problem/cases/domain.h"
#include "tests/support/spec_text.h"

// With x = -7, u = 65535 and a = [10, 20, 30], before the cut to a word.
static int64_t value_of(const char *formula) {
  static const Word input[] = {0xfff9, 0xffff, 10, 20, 30};
  Text text = {0};
  text_add(&text,
           "{'inputs': ['x', {'name': 'u', 'max': 65535}, {'name': 'a', 'count': 3}],"
           " 'outputs': ['%s']}",
           formula);
  Spec *spec = spec_must(text.bytes);
  const Formula *parsed = &spec->outputs[0].value;
  Binding binding;
  int64_t value = 0;
  ck_assert(binding_make(spec, input, COUNT_OF(input), &binding, NULL));
  ck_assert_ptr_null(formula_evaluate(parsed, parsed->count - 1, &binding, &value));
  spec_free(spec);
  text_free(&text);
  return value;
}

// The C compiler is the witness for precedence and signs.
#pragma GCC diagnostic ignored "-Wparentheses"
#define AS_IN_C(expression) ck_assert_int_eq(value_of(#expression), expression)

START_TEST(operators_are_those_of_c) {
  const int64_t x = -7;
  const int64_t u = 65535;
  const int64_t a[] = {10, 20, 30};
  AS_IN_C(x + u * 3 - 4 / 3 % 5);
  AS_IN_C(u - 5 - x);
  AS_IN_C(x / 2 * 100 + x % 2 * 10 + 7 % -2);
  AS_IN_C(x >> 1);
  AS_IN_C(u << 1 + 2 >> 1);
  AS_IN_C(u * u * u);
  AS_IN_C(x<1 << 2 == u> 0);
  AS_IN_C(u & 12 ^ 10 | 64 & 96);
  AS_IN_C(u & 2 == x + 9);
  AS_IN_C(u || x && 0);
  AS_IN_C(x <= -7 != u >= 65536);
  AS_IN_C(-~x + !u + !!x - -u + +x);
  AS_IN_C(x > 0 ? 1 : x < 0 ? u ? 2 : 3 : 4);
  AS_IN_C((x + 1) * (u - 0x1F));
  AS_IN_C(a[0] + a[2] * a[u & 1]);
}

START_TEST(functions_and_edges) {
  static const struct {
    const char *formula;
    int64_t value;
  } rows[] = {
      {"0b101 + 0X10", 21},
      {"abs(x)", 7},
      {"MIN(u, 3, X, 9)", -7},
      {"max(x, -9)", -7},
      {"popcount(x)", 14},
      {"clz(0) * 100 + ctz(65536)", 1616},
      {"clz(1) * 100 + ctz(40)", 1503},
      {"signed(u)", -1},
      {"unsigned(x)", 65529},
      {"5 \u2212 \u22122", 7},
      {"0x7fffffffffffffff + 1", INT64_MIN},
      {"(1 << 63) / -1", INT64_MIN},
      {"(1 << 63) % -1", 0},
      {"0 && 1 / 0", 0},
      {"2 || 1 << 64", 1},
      {"x ? 70 / x : 0", -10},
  };
  for (size_t i = 0; i < COUNT_OF(rows); i++)
    ck_assert_msg(value_of(rows[i].formula) == rows[i].value, "%s", rows[i].formula);
}

START_TEST(word_functions_follow_the_machine) {
  static const struct {
    const char *isa;
    Word clz, minus_one;
  } rows[] = {{"synacor", 14, 0x7fff}, {"nebula", 31, 0xffffffff}};
  for (size_t i = 0; i < COUNT_OF(rows); i++) {
    Error error;
    Case test;
    Spec *spec = spec_try("{'inputs': ['x'], 'outputs': ['clz(x)', '-x']}",
                          &(SpecOverrides){.isa = rows[i].isa}, &error);
    ck_assert_int_eq(spec_case(spec, &(Word){1}, 1, NULL, &test, &error), CASE_MADE);
    ck_assert_uint_eq(test.expected.items[0], rows[i].clz);
    ck_assert_uint_eq(test.expected.items[1], rows[i].minus_one);
    case_free(&test);
    spec_free(spec);
  }
}

SUITE(formula) {
  tcase_add_test(tests, operators_are_those_of_c);
  tcase_add_test(tests, functions_and_edges);
  tcase_add_test(tests, word_functions_follow_the_machine);
}
