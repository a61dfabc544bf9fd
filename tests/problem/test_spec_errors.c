// Every bad spec gets a message with its cause and its place.
#include "base/alloc.h"
#include "tests/support/command.h"
#include "tests/support/spec_text.h"

#include <stdlib.h>

#define XY "'inputs': ['x', 'y']"
#define FORMULA(text) "{" XY ", 'outputs': ['" text "']}"
#define INPUTS(text) "{'inputs': [" text "], 'outputs': ['1']}"
#define ECHO "'inputs': ['x'], 'outputs': ['x']"
#define IN_R1 "'inputs': [{'name': 'x', 'at': 'R1'}], 'outputs': [{'at': 'R0'}]"

// The @ marks where the error must point.
static const char *const bad_specs[][2] = {
    {"@", "the file ends"},
    {"@READ R0, 0", "expected a JSON object"},
    {"@[1]", "must be an object"},
    {"{\n  'name': 'a'\n  @'isa': 'risa'}", "expected ',' or '}'"},
    {"{'inputs': ['x'@}", "expected ',' or ']'"},
    {"{'inputs' @['x']}", "expected ':'"},
    {"{'inputs': [@, 'x']}", "expected a value"},
    {"{'name': @'open\n}", "not closed"},
    {"{'name': 'a@\\d'}", "escape"},
    {"{'name': '@\\u0000'}", "escape"},
    {"{@/* open", "never closed"},
    {"{@\u201cname\u201d: 1}", "curly"},
    {"{" ECHO "} @{}", "after the end"},
    {"@{}", "does not say what to compute"},
    {"{@'ouputs': []}", "did you mean 'outputs'?"},
    {"{@'colour': 1}", "the keys are name, description"},
    {"{" ECHO ", @'INPUTS': []}", "appears twice"},
    {"{" ECHO ", 'search': {@'constant': []}}", "did you mean 'constants'?"},
    {"{'isa': @'z80'}", "choose from cosmo8"},
    {"{'rules': @'strict'}", "choose from isa, judge"},
    {"{'isa': 'risa', 'rules': @'judge'}", "only one set of rules"},
    {"{" ECHO ", 'tiers': {'gold': @9, 'silver': 8}}", "gold"},
    {"{" ECHO ", 'search': {'ops': ['ADD', @'SUBB']}}", "did you mean 'SUB'?"},
    {"{" ECHO ", 'search': {'registers': @9}}", "1 to 8"},
    {"{" ECHO ", 'search': {'straight_line': @'maybe'}}", "true or false"},

    {INPUTS("'x', @'x'"), "already an input"},
    {INPUTS("@'2x'"), "letters, digits"},
    {INPUTS("@{'min': 0}"), "needs a \"name\""},
    {INPUTS("{'name': 'x', 'max': @65536}"), "out of range"},
    {INPUTS("{'name': 'x', 'min': @5, 'max': 4}"), "min is above max"},
    {INPUTS("{'name': 'x', 'min': @-1, 'max': 40000}"), "unsigned"},
    {INPUTS("{'name': 'x', 'max': @1.5}"), "whole number"},
    {INPUTS("{'name': 'x', 'max': @'1,000'}"), "comma"},
    {INPUTS("{'name': 'x', 'max': @'1.000'}"), "point"},
    {INPUTS("'n', {'name': 'a', 'count': @'n'}"), "is a length"},
    {INPUTS("{'name': 'a', 'count': @'n'}, 'n'"), "earlier"},
    {INPUTS("{'name': 'a', 'count': @4097}"), "0 to 4096"},
    {INPUTS("{'name': 'x', 'order': @'ascending'}"), "only an array"},
    {INPUTS("{'name': 'x', 'at': @'R8'}"), "R0 to R7"},
    {INPUTS("{'name': 'x', 'at': 'R1'}, {'name': 'y', 'at': @'r1'}"), "already holds"},
    {INPUTS("{'name': 'a', 'count': 2, 'at': @'R1'}"), "array"},
    {"{'isa': 'risa', 'inputs': [{'name': 'x', 'at': @'stream'}]}", "no input stream"},
    {"{" ECHO ", 'preserve': @['R1']}", "fragments"},
    {"{" IN_R1 ", 'preserve': [@'R0']}", "already holds"},
    {"{'outputs': ['1', @{'at': 'stream'}]}", "every output"},

    {FORMULA("x + @"), "the formula ends"},
    {FORMULA("(x + y@"), "expected ')'"},
    {FORMULA("x @y"), "expected an operator"},
    {FORMULA("x @= y"), "=="},
    {FORMULA("x ? 1@"), "expected ':'"},
    {FORMULA("x\\t+\\u0020@zeta"), "unknown name 'zeta'"},
    {FORMULA("@popcnt(x)"), "did you mean 'popcount'?"},
    {FORMULA("abs(x@, y)"), "one argument"},
    {FORMULA("min(x@)"), "two or more"},
    {FORMULA("@x[0]"), "not an array"},
    {FORMULA("@017"), "octal"},
    {FORMULA("x * @1.5"), "whole number"},
    {FORMULA("@0b12"), "whole number"},
    {FORMULA("@99999999999999999999"), "64 bits"},
    {FORMULA("x @/ y"), "division by zero for x = "},
    {FORMULA("1 @% (x * 3 - y - 20011)"), "division by zero"},
    {FORMULA("x @<< y"), "outside 0 to 63"},
    {"{'inputs': [{'name': 'a', 'count': 2}], 'outputs': ['@a[2]']}", "outside its array"},
    {"{" ECHO ", 'assume': @'x > 5 && x < 3'}", "no input that meets"},

    {"{'tests': [@{'input': [1]}]}", "needs \"expected\""},
    {"{'tests': [{'input': [@65536], 'expected': []}]}", "-32768 to 65535"},
    {"{'tests': [{'input': [-1], 'expected': [2]},\n@{'input': [65535], 'expected': [3]}]}",
     "expects [3] for [-1], but test 1 (line 1) expects [2]"},
    {"{'tests': [{'input': [1], 'expected': [2]}, {'input': [1, 1], 'expected': [2]},"
     " @{'input': [1, 2], 'expected': [3]}]}",
     "where its input ends"},
    {"{" ECHO ", 'tests': [@{'input': [4], 'expected': [5]}]}",
     "expects [5] for x = 4, but the formulas give [4]"},
    {"{" ECHO ", 'tests': [@{'input': [4, 4], 'expected': [4]}]}", "the inputs take 1"},
    {"{'inputs': [{'name': 'x', 'max': 3}], 'tests': [@{'input': [4], 'expected': [4]}]}",
     "x is 4, not in -32768..3"},
    {"{" IN_R1 ", 'tests': [@{'input': [4], 'expected': [4, 5]}]}", "there are 1 outputs"},
    {"@{'reference': ['HLT'], 'tests': [{'input': [1], 'expected': []}]}", "needs \"inputs\""},

    {"{'reference': @'no-such-file.asm'}", "cannot read the reference"},
    {"{'reference': ['NOP', 'JMP @nowhere']}", "nowhere"},
    {"{'reference': ['NOP\\n\\tMOV @R8, 1']}", "R8"},
    {"{'inputs': ['x'], 'reference': @['READ R0, 0', 'MOD R0, R0, R0']}",
     "divided by zero (its line 2) for x = 0"},
    {"{'inputs': ['x'], 'outputs': ['x == 12345'], 'reference': @['WRITE 1, R0']}",
     "gives [0] but the formulas give [1] for x = 12345"},
    {"{'reference': ['WRITE 1, R0'], 'tests': [@{'input': [], 'expected': [1]}]}",
     "the reference gives [0]"},
    {"{" IN_R1 ", 'reference': @['ADD R0, R0, R1']}", "holds no input"},
    {"{" IN_R1 ", 'reference': @['MOV R0, R1', 'HLT']}", "halts"},
    {"{" IN_R1 ", 'reference': @['MOV R0, R1', 'PUSH R1']}", "stack or memory"},
    {"{" IN_R1 ", 'preserve': ['R2'], 'reference': @['MOV R0, R1', 'MOV R2, 0']}", "preserve R2"},
};

static void check_refusal(const char *marked, const char *cause) {
  char *text = alloc_string(marked);
  char *mark = strchr(text, '@');
  memmove(mark, mark + 1, strlen(mark));
  char name[] = "spec.json";
  Error place;
  Error error;
  error_at(&place, &(Source){name, text, strlen(text), NULL}, (size_t)(mark - text), "here");
  ck_assert_msg(!spec_try(text, NULL, &error), "accepted: %.900s", marked);
  ck_assert_msg(strstr(error.message, cause) && strcmp(error.file, name) == 0 &&
                    error.line == place.line && error.column == place.column,
                "%.900s\n%u:%u: %s", marked, error.line, error.column, error.message);
  free(text);
}

START_TEST(each_error_has_its_cause_and_place) {
  for (size_t i = 0; i < COUNT_OF(bad_specs); i++)
    check_refusal(bad_specs[i][0], bad_specs[i][1]);
}

// `count` copies of `piece` are the most that may stand between `head` and `tail`.
static void check_limit(const char *head, const char *piece, size_t count, const char *tail,
                        const char *cause) {
  Text text = {0};
  text_add(&text, "%s", head);
  for (size_t i = 0; i < count; i++)
    text_add_bytes(&text, piece, strlen(piece));
  Text full = {0};
  text_add(&full, "%s%s", text.bytes, tail);
  spec_free(spec_must(full.bytes));
  text_add(&text, "%s%s", piece, tail);
  Error error;
  ck_assert_ptr_null(spec_try(text.bytes, NULL, &error));
  assert_contains(error.message, cause);
  text_free(&text);
  text_free(&full);
}

START_TEST(limits_hold_exactly) {
  check_limit("{'outputs': ['", "~", 199, "1']}", "limit of 200 levels");
  check_limit("{'outputs': ['~1", "+1", 2047, "']}", "limit of 4096 terms");
  check_limit("{'outputs': [", "1,", MAX_INPUTS, "]}", "limit of 256");
  check_limit("{'tests': [", "{input:0,expected:0},", MAX_TESTS, "]}", "limit of 100000");
  check_limit("{'tests': [{'expected': [], 'input': [", "0,", MAX_VALUES, "]}]}", "limit of 65536");
  check_limit("{'reference': [", "'NOP',", MAX_CODE, "]}", "256");
}

START_TEST(deep_nesting_is_refused) {
  Text text = {0};
  for (size_t i = 0; i < 100000; i++)
    text_add_bytes(&text, "[", 1);
  Error error;
  ck_assert_ptr_null(spec_try(text.bytes, NULL, &error));
  assert_contains(error.message, "limit of 64 levels");
  text_free(&text);
}

START_TEST(a_bad_flag_is_named) {
  Error error;
  ck_assert_ptr_null(spec_try("{" ECHO "}", &(SpecOverrides){.constants = "1,two"}, &error));
  ck_assert_str_eq(error.file, "--constants");
  assert_contains(error.message, "'two'");
  ck_assert_ptr_null(spec_try("{" ECHO "}", &(SpecOverrides){.rules = "lax"}, &error));
  ck_assert_str_eq(error.file, "--rules");
}

SUITE(spec_errors) {
  tcase_add_test(tests, each_error_has_its_cause_and_place);
  tcase_add_test(tests, limits_hold_exactly);
  tcase_add_test(tests, deep_nesting_is_refused);
  tcase_add_test(tests, a_bad_flag_is_named);
}
