// What a user of the commands sees of a spec: its warnings, its limits and its places.
#include "base/alloc.h"
#include "tests/support/command.h"
#include "tests/support/spec_text.h"

// The @ marks where the warning must point. A formula without one must give none.
static const char *const formulas[][2] = {
    {"0 < x @< 10", "do not chain"},
    {"x == y @== 3", "do not chain"},
    {"0 <= x @== y", "do not chain"},
    {"x@^2", "exclusive or"},
    {"3 * x @^ 2 + 1", "exclusive or"},
    {"(x + y)@^3", "exclusive or"},
    {"1 + 2@^x", "exclusive or"},
    {"x @& 1 == 0", "done before"},
    {"1 @<< (x & 7) + 1", "before a shift"},
    {"!x @== y", "left side alone"},
    {"x == 1 @|| 2", "always true"},
    {"2 @/ 3 * x", "drops the fraction"},
    {"(0 < x) < 10", NULL},
    {"x < 0 == y < 0", NULL},
    {"x < 0 ^ y < 0", NULL},
    {"x ^ 0x2 ^ 1 ^ y ^ 255", NULL},
    {"(x + 2) ^ (y >> 2)", NULL},
    {"x >> 2 ^ x", NULL},
    {"x ^ 2 << (y & 7)", NULL},
    {"(x & 1) == 0", NULL},
    {"x + y >> 1", NULL},
    {"x * 2 / 3", NULL},
};

START_TEST(pitfalls_are_warned_of_in_their_place) {
  for (size_t i = 0; i < COUNT_OF(formulas); i++) {
    const char *formula = formulas[i][0];
    const size_t before = strcspn(formula, "@");
    Text text = {0};
    text_add(&text, "{'inputs': ['x', 'y'], 'outputs': [\n'%.*s%s']}", (int)before, formula,
             formula + before + (formula[before] == '@'));
    Spec *spec = spec_must(text.bytes);
    const char *warnings = text_string(&spec->warnings);
    text.length = 0;
    text_add(&text, "spec.json:2:%zu: warning: ", before + 2);
    ck_assert_msg(formulas[i][1] ? strstr(warnings, text.bytes) && strstr(warnings, formulas[i][1])
                                 : !*warnings,
                  "%s: %s", formula, warnings);
    text_free(&text);
    spec_free(spec);
  }
}

START_TEST(every_command_prints_the_warning_and_keeps_the_meaning) {
  const char *spec = temp_file("one.json", "{'inputs': ['x'], 'outputs': ['0 < x < 10']}");
  const char *program = temp_file("one.asm", "MOV R0, 1\nWRITE 0, R0\n");
  const Outcome outcomes[] = {
      shell("c8opt %s --max-len 2 --threads 1 --json", spec),
      shell("c8opt verify %s %s", spec, program),
      shell("c8opt equiv %s %s %s", spec, program, program),
      shell("c8opt improve %s %s --threads 1 --work 1", spec, program),
      shell("c8opt score $(dirname %s) $(dirname %s)", spec, spec),
  };
  for (size_t i = 0; i < COUNT_OF(outcomes); i++) {
    assert_status(outcomes[i], 0);
    assert_contains(outcomes[i].err, "one.json:1:38: warning: comparisons do not chain");
  }
}

// Running the reference on all of these tests takes two thousand million steps.
START_TEST(the_time_limit_holds_while_tests_are_checked) {
  Text text = {0};
  text_add(&text, "{'inputs': ['x'], 'reference': ['READ R0, 0', 'MOV R1, 32000',"
                  " 'wait: SUB R1, R1, 1', 'JNZ wait', 'WRITE 0, R0'], 'tests': [");
  for (uint32_t i = 0; i < 30000; i++)
    text_add(&text, "{input:%u,expected:%u},", i, i);
  text_add(&text, "]}");
  const Outcome outcome =
      shell("c8opt verify %s %s --time 0.01", temp_file("slow.json", text.bytes),
            temp_file("echo.asm", "READ R0, 0\nWRITE 0, R0\n"));
  assert_status(outcome, 3);
  assert_contains(outcome.err, "of 30000 tests were checked");
  text_free(&text);
}

START_TEST(huge_cases_are_few) {
  Text text = {0};
  text_add(&text, "{'outputs': ['a0[0]'], 'inputs': [");
  for (uint32_t i = 0; i < 16; i++)
    text_add(&text, "{'name': 'a%u', 'count': 4096},", i);
  text_add(&text, "]}");
  Spec *spec = spec_must(text.bytes);
  Cases cases = {0};
  Error error;
  ck_assert(spec_test_vectors(spec, 1, 1200, &cases, &error));
  ck_assert_uint_eq(cases.count, 16);
  cases_free(&cases);
  spec_free(spec);
  text_free(&text);
}

START_TEST(a_whole_program_may_answer_in_any_register) {
  const char *spec = temp_file(
      "r2.json", "{'isa': 'risa', 'fragment': false, 'inputs': [{'name': 'x', 'at': 'r5'}],"
                 " 'outputs': [{'value': 'x', 'at': 'r2'}]}");
  assert_status(shell("c8opt verify %s %s", spec, temp_file("a.asm", "add r2 r5\nhalt\n")), 0);
  assert_status(shell("c8opt verify %s %s", spec, temp_file("b.asm", "mov r2 r5\n")), 1);
  assert_status(shell("c8opt verify %s %s", spec, temp_file("c.asm", "mov r0 r5\nhalt\n")), 1);
  const Outcome found = shell("c8opt %s --max-len 2 --threads 1", spec);
  assert_status(found, 0);
  assert_contains(found.out, "r2 r5");
  assert_contains(found.out, "halt");
}

SUITE(spec_commands) {
  tcase_add_test(tests, pitfalls_are_warned_of_in_their_place);
  tcase_add_test(tests, every_command_prints_the_warning_and_keeps_the_meaning);
  tcase_add_test(tests, the_time_limit_holds_while_tests_are_checked);
  tcase_add_test(tests, huge_cases_are_few);
  tcase_add_test(tests, a_whole_program_may_answer_in_any_register);
}
