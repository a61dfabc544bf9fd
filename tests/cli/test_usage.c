// The command line as a whole: usage, help, bad input, and what is made from the help.
#include "base/alloc.h"
#include "tests/support/command.h"

#define MAX0 "specs/examples/max0.json"

START_TEST(bad_usage_names_its_cause) {
  static const char *const rows[][2] = {
      {"c8opt", "give a spec"},
      {"c8opt verfy a b", "did you mean 'verify'?"},
      {"c8opt verify " MAX0, "verify needs SPEC PROGRAM"},
      {"c8opt " MAX0 " extra", "unexpected 'extra'"},
      {"c8opt " MAX0 " --maxlen 4", "did you mean '--max-len'?"},
      {"c8opt " MAX0 " -z", "unknown option '-z'"},
      {"c8opt " MAX0 " --max-len", "needs a value"},
      {"c8opt " MAX0 " --max-len -1", "whole number"},
      {"c8opt " MAX0 " --json=yes", "takes no value"},
      {"c8opt " MAX0 " --time soon", "takes a time"},
      {"c8opt " MAX0 " --time nan", "takes a time"},
      {"c8opt " MAX0 " --threads 0", "from 1"},
      {"c8opt " MAX0 " --memory 512", "takes a size"},
      {"c8opt " MAX0 " --trace", "--trace does not apply to search"},
      {"c8opt " MAX0 " --isa z80", "unknown machine 'z80'"},
      {"c8opt " MAX0 " -o no/such/folder/x.asm", "cannot write"},
      {"c8opt verify - -", "only one file"},
      {"c8opt countdown", "no one bundled spec"},
      {"c8opt max0.json", "max0.json: cannot read"},
      {"C8OPT_SIMD=mmx \"$C8OPT\" " MAX0, "not one of"},
      {"c8opt --version >/dev/full", "cannot write to standard output"},
  };
  for (size_t i = 0; i < COUNT_OF(rows); i++) {
    const Outcome outcome = shell("%s", rows[i][0]);
    assert_status(outcome, 2);
    assert_contains(outcome.err, rows[i][1]);
    ck_assert_str_eq(outcome.out, "");
  }
}

START_TEST(bad_files_exit_2_with_their_place) {
  static const char *const rows[][3] = {
      {"", "{\"inputs\": [\"x\"]\n \"outputs\": []}", "in:2:2: expected ','"},
      {"", "{\"input\": []}", "in:1:2: unknown key 'input'"},
      {"", "{\"outputs\": [\"1 +* 2\"]}", "in:1:18: expected a number"},
      {"", "{\"tests\": [{\"input\": [], \"expected\": [1]},\n{\"input\": [], \"expected\": []}]}",
       "in:2:1: contradictory tests"},
      {"run", "NOP\nJMP away", "in:2:5: "},
      {"verify " MAX0, "MOV R8, 1", "in:1:5: "},
      {"verify " MAX0, "MOV R0, 70000", "in:1:9: "},
  };
  for (size_t i = 0; i < COUNT_OF(rows); i++) {
    const Outcome outcome = shell("c8opt %s %s", rows[i][0], temp_file("in", rows[i][1]));
    assert_status(outcome, 2);
    assert_contains(outcome.err, rows[i][2]);
    assert_contains(outcome.err, "^\n");
  }
  const Outcome outcome = shell("seq 257 | sed s/.*/NOP/ | c8opt verify " MAX0 " -");
  assert_status(outcome, 2);
  assert_contains(outcome.err, "<stdin>:257:1: ");
}

START_TEST(every_command_has_help_with_examples) {
  static const char *const names[] = {"search", "verify", "improve", "run",   "equiv", "score",
                                      "asm",    "disasm", "specs",   "solve", "show"};
  const char *overview = shell("c8opt --help").out;
  const char *manual = shell("sh packaging/manual.sh \"$C8OPT\"").out;
  for (size_t i = 0; i < COUNT_OF(names); i++) {
    const Outcome outcome = shell("c8opt %s --help", names[i]);
    Text usage = {0};
    text_add(&usage, "Usage: c8opt %s ", names[i]);
    assert_status(outcome, 0);
    assert_contains(outcome.out, usage.bytes);
    assert_contains(outcome.out, "Examples:\n  ");
    assert_contains(manual, usage.bytes + strlen("Usage: "));
    assert_contains(overview, usage.bytes + strlen("Usage: c8opt"));
    text_free(&usage);
  }
  assert_contains(manual, ".TP\n\\fB\\-\\-max\\-len N\\fR\n");
  ck_assert_str_eq(shell("c8opt --version").out, "c8opt " C8OPT_VERSION "\n");
}

static const char *completions(const char *words, const char *previous, const char *word) {
  return shell("bash -c '. packaging/c8opt.bash; COMP_WORDS=(c8opt %s \"%s\");"
               " COMP_CWORD=$((${#COMP_WORDS[@]} - 1));"
               " _c8opt \"$C8OPT\" \"%s\" \"%s\"; echo \"${COMPREPLY[*]}\"'",
               words, word, word, previous)
      .out;
}

START_TEST(bash_completes_commands_flags_and_values) {
  ck_assert_str_eq(completions("", "c8opt", "disa"), "disasm\n");
  ck_assert_str_eq(completions("run", "run", "--tr"), "--trace\n");
  ck_assert_str_eq(completions("verify", "verify", "--tr"), "\n");
  ck_assert_str_eq(completions("--rules", "--rules", "j"), "judge\n");
  ck_assert_str_eq(completions("--isa", "--isa", "s"), "synacor sphinx\n");
  ck_assert_str_eq(completions("--time", "--time", "Make"), "\n");
  ck_assert_str_eq(completions("-o", "-o", "Make"), "Makefile\n");
}

START_TEST(bundled_specs_are_found_from_any_folder) {
  const char *program = temp_file("right.asm", "READ R0, 0\nWRITE 1, R0\n");
  static const char *const names[] = {"max0", "examples/max0", MAX0};
  for (size_t i = 0; i < COUNT_OF(names); i++) {
    const Outcome outcome = shell("cd %s && c8opt verify %s %s", temp_path(""), names[i], program);
    assert_status(outcome, 1);
    assert_contains(outcome.err, "using the bundled spec");
  }
  const Outcome run =
      shell("cd %s && c8opt run results/puzzles/sum.asm --input 2,3,4", temp_path(""));
  ck_assert_str_eq(run.out, "7\n");
}

// A key that the schema lists must be one that the reader knows, and the other way round.
static void check_keys(const json_t *schema, const char *before, const char *after) {
  const char *spec = temp_path("s.json");
  const Outcome outcome =
      shell("echo '%s{\"?????\": 1}%s' >%s; c8opt %s", before, after, spec, spec);
  const char *listed = strstr(outcome.err, "the keys are ");
  ck_assert_ptr_nonnull(listed);
  Text keys = {0};
  text_add(&keys, "%.*s", (int)strcspn(listed, "\n"), listed);
  const json_t *properties = json_object_get(schema, "properties");
  size_t count = 0;
  char *rest = NULL;
  for (char *key = strtok_r(keys.bytes + strlen("the keys are "), ", ", &rest); key;
       key = strtok_r(NULL, ", ", &rest), count++)
    ck_assert_msg(json_object_get(properties, key), "the schema lacks '%s'", key);
  ck_assert_uint_eq(count, json_object_size(properties));
  text_free(&keys);
}

START_TEST(the_schema_has_the_readers_keys) {
  json_t *schema = json_load_file("packaging/spec.schema.json", 0, NULL);
  const json_t *top = json_object_get(schema, "properties");
  const json_t *parts = json_object_get(schema, "definitions");
  check_keys(schema, "", "");
  check_keys(json_object_get(top, "tiers"), "{tiers:", "}");
  check_keys(json_object_get(top, "search"), "{search:", "}");
  check_keys(json_object_get(parts, "input"), "{inputs:[", "]}");
  check_keys(json_object_get(parts, "output"), "{outputs:[", "]}");
  check_keys(json_object_get(parts, "test"), "{tests:[", "]}");
  json_decref(schema);
}

SUITE(usage) {
  tcase_add_test(tests, bad_usage_names_its_cause);
  tcase_add_test(tests, bad_files_exit_2_with_their_place);
  tcase_add_test(tests, every_command_has_help_with_examples);
  tcase_add_test(tests, bash_completes_commands_flags_and_values);
  tcase_add_test(tests, bundled_specs_are_found_from_any_folder);
  tcase_add_test(tests, the_schema_has_the_readers_keys);
}
