// What models mean. The C compiler, with c8opt.h, is the witness.
#include "base/alloc.h"
#include "tests/support/command.h"
#include "tests/support/model_text.h"
#include "tests/support/random_model.h"
#include "tests/support/spec_text.h"

#include <glob.h>
#include <inttypes.h>
#include <stdio.h>

enum { INPUTS_PER_MODEL = 6 };

// Models share one file, and each input gets a process of its own, since models have globals.
static const char driver[] = "\n#undef main\n#include <stdio.h>\nint fork(void), wait(int *);\n"
                             "int main(int count, char **words) {\n"
                             "  for (int i = 1; i < count; i++) {\n"
                             "    if (fork() == 0) {\n"
                             "      char *rest;\n"
                             "      int (*model)(void) = models[strtol(words[i], &rest, 10)];\n"
                             "      stdin = fmemopen(rest, __builtin_strlen(rest), \"r\");\n"
                             "      __builtin_printf(\"%s:\\n\", words[i]);\n"
                             "      exit(model());\n"
                             "    }\n"
                             "    wait(0);\n"
                             "  }\n"
                             "}\n";

typedef struct {
  Text source, table, arguments, expected;
  uint32_t count;
} CompiledModels;

static void add_model(CompiledModels *all, const char *text, uint32_t inputs) {
  Spec *spec = model_must(text, NULL);
  text_add(&all->source, "#undef main\n#define main main%u\n%s\n", all->count, text);
  text_add(&all->table, "main%u, ", all->count);
  Random random = {all->count};
  for (uint32_t i = 0; i < inputs; i++) {
    Case test;
    Error error;
    const CaseStatus status = spec_random_case(spec, &random, &test, &error);
    ck_assert_msg(status == CASE_MADE, "%s\n%.3000s", status == CASE_BROKEN ? error.message : "",
                  text);
    Text line = {0};
    text_add(&line, "%u ", all->count);
    for (size_t k = 0; k < test.input.count; k++)
      text_add(&line, "%" PRId64 " ", word_signed(test.input.items[k], 16));
    text_add(&all->arguments, "%s\n", line.bytes);
    text_add(&all->expected, "%s:\n", line.bytes);
    for (size_t k = 0; k < test.expected.count; k++)
      text_add(&all->expected, "%" PRId64 "\n", word_signed(test.expected.items[k], 16));
    text_free(&line);
    case_free(&test);
  }
  all->count++;
  spec_free(spec);
}

static void compare_with_cc(CompiledModels *all) {
  text_add(&all->source, "int (*models[])(void) = {%s};%s", all->table.bytes, driver);
  const char *program = temp_path("models");
  const Outcome outcome = shell(
      "cc -w -fsigned-char -I include -o %s %s && xargs -d '\\n' %s < %s | diff -U 8 %s -", program,
      temp_file("models.c", all->source.bytes), program,
      temp_file("arguments", all->arguments.bytes), temp_file("expected", all->expected.bytes));
  ck_assert_msg(outcome.status == 0, "%.1500s%.1500s", outcome.err, outcome.out);
  text_free(&all->source);
  text_free(&all->table);
  text_free(&all->arguments);
  text_free(&all->expected);
}

static bool has_cc(void) {
  if (shell("command -v cc").status != 0)
    test_skip("there is no cc");
  return shell("command -v cc").status == 0;
}

START_TEST(random_models_agree_with_cc) {
  CompiledModels all = {0};
  if (!has_cc())
    return;
  for (uint32_t seed = 0; seed < models_to_try(60); seed++) {
    char prefix[16];
    (void)snprintf(prefix, sizeof prefix, "m%u_", seed);
    const RandomModelStyle style = {4 + seed % 8, -32768, 32767, .narrow_types = seed % 4 == 0,
                                    .prefix = prefix};
    Text text = {0};
    random_model(&(Random){seed}, &style, &text);
    add_model(&all, text.bytes, INPUTS_PER_MODEL);
    text_free(&text);
  }
  compare_with_cc(&all);
}

// These use what the random models do not.
START_TEST(written_models_agree_with_cc) {
  CompiledModels all = {0};
  glob_t found;
  if (!has_cc())
    return;
  ck_assert_int_eq(glob("tests/data/models/*.c", 0, NULL, &found), 0);
  for (size_t i = 0; i < found.gl_pathc; i++)
    add_model(&all, file_text(found.gl_pathv[i]), 5 * INPUTS_PER_MODEL);
  globfree(&found);
  compare_with_cc(&all);
}

START_TEST(the_header_refuses_inputs_outside_the_domain) {
  if (!has_cc())
    return;
  const char *program = temp_path("pair");
  assert_status(
      shell("cc -Wall -Wextra -Wshadow -Werror -I include specs/tasks/find-pair.c -o %s", program),
      0);
  ck_assert_str_eq(shell("echo '3, [1, -2, 65535], 0' | %s", program).out, "1\n-1\n");
  assert_contains(shell("echo 2 1 2 4 | %s", program).err, "fails the assume on line");
  assert_contains(shell("echo 9 | %s", program).err, "outside the range");
  assert_status(shell("echo 2 1 | %s", program), 2);
}

START_TEST(the_puzzles_models_agree_with_their_references) {
  static const char *const puzzles[] = {"sum",    "reverse", "fibonacci", "sort", "primes",
                                        "matmul", "gcd",     "bsearch",   "rle",  "isqrt"};
  for (size_t i = 0; i < 2 * COUNT_OF(puzzles); i++) {
    Spec *specs[2];
    Error error;
    for (size_t k = 0; k < 2; k++) {
      char path[64];
      (void)snprintf(path, sizeof path, "specs/puzzles/%s.%s", puzzles[i / 2],
                     (i + k) % 2 ? "c" : "json");
      specs[k] = spec_load(path, NULL, &error);
      ck_assert_msg(specs[k], "%s", error.message);
    }
    Cases cases = {0};
    ck_assert(spec_test_vectors(specs[0], 1, 40, &cases, &error));
    for (size_t k = 0; k < cases.count; k++) {
      const Case *test = &cases.items[k];
      Case other;
      ck_assert_int_eq(
          spec_case(specs[1], test->input.items, test->input.count, NULL, &other, &error),
          CASE_MADE);
      ck_assert_int_eq(words_compare(&test->expected, &other.expected), 0);
      case_free(&other);
    }
    cases_free(&cases);
    spec_free(specs[0]);
    spec_free(specs[1]);
  }
}

START_TEST(formulas_mean_the_same_as_their_tree) {
  Spec *spec = spec_must(
      "{inputs: [{name: 'n', min: 1, max: 4}, {name: 'a', count: 'n', order: 'ascending'},"
      " {name: 'u', max: 65535}], assume: 'u != 5', outputs: ['a[n - 1] * u * u * u * u >> 40',"
      " 'n > 1 && a[1] ? u / a[1] : clz(u) - signed(u)', 'min(popcount(a[0]), -u, 3) << 13']}");
  Model tree;
  Cases cases = {0};
  Error error;
  ModelRun run = {0};
  ck_assert(spec_tree(spec, &tree) && spec_test_vectors(spec, 1, 200, &cases, &error));
  FlatCode code = flat_build(&tree, 16, true);
  for (const Case *test = cases.items; test < cases.items + cases.count; test++) {
    ck_assert_int_eq(model_run(&code, test->input.items, test->input.count, &run), OUTCOME_ENDED);
    ck_assert_int_eq(words_compare(&run.output, &test->expected), 0);
  }
  ck_assert_int_eq(model_run(&code, (Word[]){1, 0, 5}, 3, &run), OUTCOME_REJECTED);
  ck_assert_int_eq(model_run(&code, (Word[]){2, 1, 0, 4}, 4, &run), OUTCOME_OUT_OF_RANGE);
  model_run_free(&run);
  flat_free(&code);
  model_free(&tree);
  cases_free(&cases);
  spec_free(spec);
}

START_TEST(values_are_placed_as_the_machine_needs) {
  static const char pair[] = "// The sum,\n// and more.\nint main() { int x = input(0, 9), a[1];"
                             " a[0] = input(0, 9); output(x + a[0]); output(x); }";
  static const char list[] = "int main() { for (int n = input(0, 3); n--;) output(input(0, 9)); }";
  Spec *spec = model_must(pair, "risa");
  ck_assert(spec->contract.inputs == 3 && spec->contract.results == 3 && !spec->contract.fragment);
  ck_assert_str_eq(spec->description, "The sum, and more.");
  spec_free(spec);
  spec = model_must(pair, "sphinx");
  ck_assert_str_eq(spec->linkage.input_names[0], "x");
  ck_assert_str_eq(spec->linkage.input_names[1], "a0");
  spec_free(spec);
  spec = model_must(list, "synacor");
  ck_assert(spec->contract.inputs == 0 && spec->contract.results == 0);
  spec_free(spec);
  Error error;
  ck_assert_ptr_null(model_try(list, "risa", &error));
  assert_contains(error.message, "risa has no input stream");

  temp_file("pair.c", pair);
  const char *path =
      temp_file("pair.json", "{model: 'pair.c', inputs: [{name: 'x', at: 'R3'}],"
                             " outputs: [{at: 'R0'}, {at: 'stream'}], preserve: ['R3'],"
                             " tests: [{input: [2, 5], expected: [7, 2]}]}");
  const char *right = temp_file("right.asm", "READ R0, 0\nADD R0, R0, R3\nWRITE 0, R3\n");
  assert_contains(shell("c8opt verify %s %s", path, right).out, "proved");
  assert_status(shell("c8opt verify %s %s", path,
                      temp_file("wrong.asm", "READ R1, 0\nADD R0, R0, R1\nWRITE 0, R3\n")),
                1);
  assert_contains(shell("c8opt verify - %s < %s", right, temp_path("pair.c")).out, "wrong");
}

SUITE(model) {
  tcase_add_test(tests, random_models_agree_with_cc);
  tcase_add_test(tests, written_models_agree_with_cc);
  tcase_add_test(tests, the_header_refuses_inputs_outside_the_domain);
  tcase_add_test(tests, the_puzzles_models_agree_with_their_references);
  tcase_add_test(tests, formulas_mean_the_same_as_their_tree);
  tcase_add_test(tests, values_are_placed_as_the_machine_needs);
}
