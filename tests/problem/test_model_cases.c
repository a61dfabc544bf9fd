// Cases drawn from a model must reach the inputs that tell programs apart. Each model here writes
// 1 for the kind of input that is wanted.
#include "base/alloc.h"
#include "search/space/goal.h"
#include "tests/support/model_text.h"

#include <float.h>
#include <stdio.h>
#include <string.h>

#define LIST(low, high)                                                                            \
  "int n = input(1, 20), a[20]; for (int i = 0; i < n; i++) a[i] = input(" #low ", " #high ");"
#define ZERO_ENDED "int n = 0, x; while ((x = input(-100, 100))) { assume(n < 40); n++; }"
#define PAIRS "for (int i = 0; i < n; i++) for (int k = 0; k < i; k++)"

static const struct {
  const char *body;
  size_t least; // of 128 cases
} rows[] = {
    {LIST(-99, 99) "output(n == 20);", 2},
    {LIST(-99, 99) "output(n <= 6);", 64},
    {LIST(-9999, 9999) "output(n > 2 && a[0] == a[1] && a[1] != a[2]);", 2},
    {ZERO_ENDED "output(n == 40);", 2},
    {ZERO_ENDED "output(n == 0);", 1},
    {ZERO_ENDED "output(n >= 2 && n <= 6);", 40},
    {"int n = 0; while (input(-1, 9999) >= 0) n++; output(n > 100);", 1},
    {"int t = 0; for (int k = input(1, 6); k--;) for (int n = input(0, 9); n--; t++) input(0, 9);"
     "output(t == 54);",
     1},
    {"int x = input(-32768, 32767), y = input(-32768, 32767); output(x * 3 + y == 31007);", 1},
    {LIST(0, 999) "int s = 0; for (int i = 0; i < n; i++) s += a[i]; output(s == 1234);", 1},
    {LIST(-9999, 9999) "for (int i = 1; i < n; i++) assume(a[i - 1] < a[i]); output(n == 20);", 2},
    {LIST(-9999, 9999) "for (int i = 1; i < n; i++) assume(a[i - 1] >= a[i]); output(n > 9);", 4},
    {LIST(0, 24) PAIRS "assume(a[i] != a[k]); output(n == 20);", 2},
    {LIST(0, 99) PAIRS "assume(a[i] != a[k] && a[k] >= 1 && a[i] >= 1 && a[k] <= n && a[i] <= n);"
                       "output(n > 9 && a[0] != 1);",
     2},
    {LIST(-9999, 9999) "int t = input(-30000, 30000), found = 0;" PAIRS "found += a[i] + a[k] == t;"
                       "assume(found == 1); output(n > 3);",
     24},
    {"int n = input(12, 12), x = 0; while (n--) x = input(x, 32767); output(x < 32700);", 32},
    {"int x = input(0, 32767); assume(x * 7919 % 32749 == 11); output(1);", 1},
    {LIST(-9999,
          9999) "bool same = n > 4; for (int i = 0; i < n; i++) same &= a[i] == a[n - 1 - i];"
                "output(same && a[0] != a[1]);",
     1},
    {LIST(-9999, 9999) "int odd = 0; for (int i = 0; i < n; i++) odd += a[i] != a[n - 1 - i];"
                       "output(n > 4 && odd == 2 && a[0] != a[1]);",
     1},
    {"int n = input(1, 9), a[9], odd = 0; for (int i = 0; i < n; i++) a[i] = input(-999, 999);"
     "for (int i = n; i--;) odd += a[i] != input(-999, 999); output(n > 2 && !odd && a[0] != "
     "a[1]);",
     1},
};

START_TEST(wanted_inputs_are_reached) {
  Text text = {0};
  text_add(&text, "int main(void) { %s }", rows[_i].body);
  Spec *spec = model_must(text.bytes, NULL);
  Cases cases = {0};
  Error error;
  ck_assert(spec_test_vectors(spec, 1, 128, &cases, &error));
  size_t reached = 0;
  for (size_t i = 0; i < cases.count; i++)
    reached += cases.items[i].expected.items[0];
  ck_assert_msg(reached >= rows[_i].least, "%zu of %zu: %s", reached, cases.count, text.bytes);
  cases_free(&cases);
  spec_free(spec);
  text_free(&text);
}

// Only a slow model gives up cases for the deadline, so that others always get the same ones.
START_TEST(a_slow_model_keeps_to_the_deadline) {
  char text[200];
  (void)snprintf(
      text, sizeof text,
      "int main(void) { int h = input(0, 999); for (int i = 0; i < %d; i++) h = h * 7 %% "
      "1009; output(h); }",
      _i ? 20000 : 20);
  Source source;
  Error error;
  Goal goal;
  ck_assert(source_decode("model.c", text, strlen(text), &source, &error));
  Spec *spec = spec_parse(&source, &(SpecOverrides){.deadline = {DBL_MIN}}, &error);
  ck_assert_msg(spec && goal_from_spec(spec, 1, &goal, &error), "%s", error.message);
  ck_assert_int_eq(spec_out_of_time(spec), _i);
  ck_assert(_i ? goal.tests.count == 1 : goal.tests.count > 90);
  goal_free(&goal);
  spec_free(spec);
  source_free(&source);
}
END_TEST

SUITE(model_cases) {
  tcase_add_loop_test(tests, a_slow_model_keeps_to_the_deadline, 0, 2);
  tcase_add_loop_test(tests, wanted_inputs_are_reached, 0, COUNT_OF(rows));
}
