// Every bad model gets a message with its cause, its place and, for a flaw, its input.
#include "base/alloc.h"
#include "tests/support/command.h"
#include "tests/support/model_text.h"

#define MAIN(body) "int main(void) {\n" body "\n}\n"
#define WITH_X(body) MAIN("int x = input(0, 1000);\n" body)

// The @ marks where the error must point.
static const char *const bad_models[][2] = {
    {MAIN("int x, @*p = &x;"), "no pointers"},
    {WITH_X("output(@*x);"), "no pointers"},
    {WITH_X("output(@&x);"), "no pointers"},
    {WITH_X("output((int @*)x);"), "no pointers"},
    {"void swap(int @*a) {}", "no pointers"},
    {MAIN("int a[2]; output(@a + 1);"), "no pointers"},
    {MAIN("output(@\"text\");"), "no pointers"},
    {"@struct point { int x; };", "no structs"},
    {"typedef @union { int x; } u;", "no structs"},
    {MAIN("@double half;"), "floating point"},
    {WITH_X("output((@float)x);"), "floating point"},
    {MAIN("output(@1.5);"), "floating point"},
    {MAIN("output(@1e3);"), "floating point"},
    {MAIN("output(@sqrt(4));"), "floating point"},
    {MAIN("@goto end;"), "no goto"},
    {MAIN("@printf(\"%d\", 1);"), "output(value)"},
    {"#@include \"mine.h\"", "one file"},
    {"#define GLUE(a, b) a##b\n" MAIN("@GLUE(a, b);"), "##"},
    {"#define TWO(a, b) a\n" MAIN("@TWO(1);"), "takes 2 arguments"},
    {"#@if 1\n", "no #endif"},

    {"int helper(void) { return 1; }@", "no function main"},
    {MAIN("int x = @1\noutput(x);"), "expected ';'"},
    {"int main(void) {@", "expected '}'"},
    {MAIN("@/* open"), "never closed"},
    {MAIN("int count = 0; output(@cuont);"), "did you mean 'count'?"},
    {MAIN("@ouptut(1);"), "did you mean 'output'?"},
    {MAIN("output(@input(5));"), "the least and the greatest"},
    {"int f(void);" MAIN("@f();"), "never defined"},
    {"void f(void) {}" MAIN("output(@f());"), "no value"},
    {"void f(int a[]) {}" MAIN("short a[1]; f(@a);"), "parameter's type"},
    {"int f(int a[]) { return @sizeof a; }", "size of a pointer"},
    {MAIN("int x; int @x;"), "already declared"},
    {MAIN("const int x = 1; x @= 2;"), "const"},
    {MAIN("@break;"), "not inside a loop"},
    {WITH_X("switch (x) { case 1: @case 1:; }"), "already"},
    {MAIN("int a[2] = {1, 2, @3};"), "too many"},
    {WITH_X("static int @y = x;"), "constant"},
    {WITH_X("output(x++ + @x);"), "no fixed order"},
    {WITH_X("int a[9]; a[x] = x@++;"), "no fixed order"},

    {WITH_X("int a[1000] = {0}; output(@a[x]);"),
     "outside its array (it is 1000, and the length is 1000) for x = 1000"},
    {WITH_X("int a[2][3] = {0}; output(@a[0][x == 777 ? 3 : 0]);"), "for x = 777"},
    {WITH_X("output(5 @/ (x - 613));"), "division by zero for x = 613"},
    {WITH_X("output(x * x @* 2148);"), "overflow of int for x = 1000"},
    {WITH_X("output((x - 2147483647 - 1) @% -1);"), "overflow of int for x = 0"},
    {WITH_X("output(1 @<< (x & 31));"), "overflow of int"},
    {WITH_X("output(1u @>> x);"), "outside 0 to 31"},
    {WITH_X("output((x - 1) @<< 1);"), "negative value"},
    {WITH_X("int y; if (x != 345) y = 1; output(@y);"), "uninitialised value for x = 345"},
    {WITH_X("int a[2]; a[0] = 1; output(@a[x == 9]);"), "uninitialised value for x = 9"},
    {MAIN("for (int i = 0; i < 2; i++) { int y; if (i) output(@y); y = 1; }"), "uninitialised"},
    {MAIN("int y = @y + 1;"), "uninitialised"},
    {WITH_X("switch (x) { case 0:; int y = 1; default: output(@y); }"), "uninitialised"},
    {"int f(int x) { if (x) return 1; }" WITH_X("output(@f(x));"),
     "without returning a value for x = 0"},
    {WITH_X("@assert(x * 3 != 999);"), "assertion fails for x = 333"},
    {WITH_X("x @/ 0;"), "division by zero"},
    {WITH_X("int @a[x - 1];"), "negative for x = 0"},
    {MAIN("@input(-1, 40000);"), "does not fit"},
    {WITH_X("@while (x == 500) {}"), "does not end"},
    {MAIN("for (;;) output(@input(0, 1));"), "does not end"},
    {"int f(int x) { return @f(x) + 1; }" MAIN("f(1);"), "limit of 10000 calls"},
    {WITH_X("@assume(x > 1000);"), "domain seems empty"},
    {MAIN("@input(1, 0);"), "domain seems empty"},
};

START_TEST(each_error_has_its_cause_and_place) {
  for (size_t i = 0; i < COUNT_OF(bad_models); i++) {
    const char *marked = bad_models[i][0];
    char *text = alloc_string(marked);
    char *mark = strchr(text, '@');
    memmove(mark, mark + 1, strlen(mark));
    char name[] = "model.c";
    Error place;
    Error error;
    error_at(&place, &(Source){name, text, strlen(text), NULL}, (size_t)(mark - text), "here");
    ck_assert_msg(!model_try(text, NULL, &error), "accepted: %s", marked);
    ck_assert_msg(strstr(error.message, bad_models[i][1]) && error.line == place.line &&
                      error.column == place.column,
                  "%s\n%u:%u: %s", marked, error.line, error.column, error.message);
    free(text);
  }
}

static void check_limit(const char *head, const char *piece, size_t count, const char *tail,
                        const char *cause) {
  Text text = {0};
  text_add(&text, "%s", head);
  for (size_t i = 0; i < count; i++)
    for (const char *at = piece; *at; at++)
      if (*at == '$')
        text_add(&text, "%zu", i);
      else
        text_add_bytes(&text, at, 1);
  text_add(&text, "%s", tail);
  Error error;
  ck_assert_ptr_null(model_try(text.bytes, NULL, &error));
  assert_contains(error.message, cause);
  text_free(&text);
}

START_TEST(limits_are_refused) {
  check_limit("", " ", MAX_MODEL_BYTES + 1, "", "limit of 256 KiB");
  check_limit("int main() ", "{", 50000, "", "limit of 200 levels");
  check_limit("int main() { output(", "(", 50000, "", "limit of 200 levels");
  check_limit("int main() { int x; ", "x = ", 20000, "", "limit of 200 levels");
  check_limit("int a[1] = ", "{", 50000, "", "limit of 200 levels");
  check_limit("#define F(x) x\nint a = ", "F(", 300, "", "never closed");
  check_limit("int main() { int x = 0; output(x", " + x", 1001, "); }", "limit of 1000 operators");
  check_limit("", "int x$;", 2001, "", "limit of 2000 names");
  check_limit("int main() { switch (0) {", "case $:;", 1001, "", "limit of 1000 cases");
  check_limit("#define F(x) x x x x x x x x\n", "", 0, "F(F(F(F(F(F(F(F(;))))))))",
              "limit of 100000 words");
  check_limit("int a[1024][1025];", "", 0, "", "limit of 1048576 values");
  check_limit("int main() { int n = input(2, 2); int a[n][1000000]; }", "", 0, "",
              "limit of 1048576");
}

START_TEST(unclear_code_is_warned_of) {
  Spec *spec =
      model_must(MAIN("output(input(0, 9) - input(0, 9));\nint x = 1; output(0 < x < 9);"), NULL);
  assert_contains(text_string(&spec->warnings), "model.c:2:22: warning: C does not say which");
  assert_contains(text_string(&spec->warnings), "model.c:3:25: warning: comparisons do not chain");
  spec_free(spec);
}

START_TEST(a_json_spec_leaves_domain_and_answers_to_its_model) {
  static const char *const rows[][2] = {
      {"assume: '1'", "call assume() in the model"},
      {"inputs: [{name: 'x', max: 5}]", "the model gives the domain"},
      {"outputs: ['1']", "the model gives the answers"},
      {"outputs: [{at: 'R0'}, {at: 'R1'}]", "places for 2 outputs, but the model writes 1"},
      {"tests: [{input: [3], expected: [4]}]", "but the model gives [3]"},
      {"tests: [{input: [3, 3], expected: [3]}]", "reads only 1"},
      {"tests: [{input: [1001], expected: [3]}]",
       "outside the range of the input on the model's line 2"},
      {"reference: ['WRITE 0, R0']", "but the model gives"},
  };
  temp_file("echo.c", WITH_X("output(x);"));
  for (size_t i = 0; i < COUNT_OF(rows); i++) {
    Text text = {0};
    Error error;
    text_add(&text, "{model: 'echo.c', %s}", rows[i][0]);
    ck_assert_ptr_null(spec_load(temp_file("echo.json", text.bytes), NULL, &error));
    assert_contains(error.message, rows[i][1]);
    text_free(&text);
  }
}

SUITE(model_errors) {
  tcase_add_test(tests, each_error_has_its_cause_and_place);
  tcase_add_test(tests, limits_are_refused);
  tcase_add_test(tests, unclear_code_is_warned_of);
  tcase_add_test(tests, a_json_spec_leaves_domain_and_answers_to_its_model);
}
