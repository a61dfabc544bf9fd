// Checks Cosmo-8 against outside material, which the project does not hold: the end states that
// the challenge's simulator gave, the document's examples and the challenge's public tests.
// `make conformance` says where that material is; without it the suite is empty.
#include "base/file.h"
#include "tests/support/command.h"
#include "tests/support/example.h"
#include "vm/machines/cosmo8/cosmo8.h"

#include <stdio.h>
#include <stdlib.h>

enum { MOST_VALUES = 1024 };

static Text read_outside(const char *name) {
  Text path = {0};
  Text bytes = {0};
  Error error;
  text_add(&path, "%s/%s", getenv("C8OPT_OUTSIDE"), name);
  ck_assert_msg(file_read(path.bytes, &bytes, &error), "%s: %s", error.file, error.message);
  text_free(&path);
  return bytes;
}

// The end state, under the keys that the simulator's records use.
static json_t *run_on(const Machine *machine, const char *source, const json_t *input) {
  Word stream[MOST_VALUES];
  const Start start = {.stream = stream, .stream_count = (uint32_t)json_array_size(input)};
  ck_assert_uint_le(start.stream_count, MOST_VALUES);
  for (uint32_t i = 0; i < start.stream_count; i++)
    stream[i] = word_cut(json_integer_value(json_array_get(input, i)), machine->bits);
  Program *program = assembled(machine, source, NULL);
  ck_assert_str_eq(text_string(&program->warnings), "");
  Run run = {0};
  program_run(program, &start, NULL, &run);
  json_t *output = json_array();
  json_t *registers = json_array();
  for (size_t i = 0; i < run.output.count; i++)
    json_array_append_new(output, json_integer(run.output.items[i]));
  for (uint32_t i = 0; i < machine->register_count; i++)
    json_array_append_new(registers, json_integer(machine_value(machine, run.registers[i])));
  json_t *state = json_pack("{so ss? si so si si si si}", "output", output, "fault",
                            fault_key(run.fault), "steps", run.steps, "registers", registers, "z",
                            (run.flags & FLAG_Z) != 0, "c", (run.flags & FLAG_C) != 0, "n",
                            (run.flags & FLAG_N) != 0, "length", program->length);
  run_free(&run);
  program_free(program);
  return state;
}

// `expected` has an input, and the part of the end state that it calls for.
static void check_end_state(const Machine *machine, const char *source, json_t *expected) {
  json_t *state = run_on(machine, source, json_object_get(expected, "input"));
  const char *key = NULL;
  json_t *value = NULL;
  json_object_foreach(expected, key, value) {
    if (strcmp(key, "input") != 0 && strcmp(key, "program") != 0)
      ck_assert_msg(json_equal(value, json_object_get(state, key)),
                    "%s differs: %.900s, not %.2000s", key, json_dumps(state, 0),
                    json_dumps(expected, 0));
  }
  json_decref(state);
  json_decref(expected);
}

START_TEST(matches_the_simulator) {
  Text rows = read_outside("conformance/cosmo8-judge.jsonl");
  uint32_t count = 0;
  char *rest = NULL;
  for (char *line = strtok_r(rows.bytes, "\n", &rest); line; line = strtok_r(NULL, "\n", &rest)) {
    json_t *row = json_loads(line, 0, NULL);
    ck_assert_ptr_nonnull(row);
    check_end_state(&cosmo8_judge, json_string_value(json_object_get(row, "program")), row);
    count++;
  }
  ck_assert_uint_gt(count, 0);
  (void)printf("%u of the simulator's end states match\n", count);
  text_free(&rows);
}
END_TEST

START_TEST(runs_the_documents_examples) {
  static const struct {
    const char *input, *output;
    uint32_t length;
  } examples[] = {
      {"1,2,3,4,5,6,7,8,9,-10,11", "1,2,3,4,5,6,7,8,9,-10", 6},
      {"1,20,300,4000,-5", "4316", 8},
      {"-12,11", "-132", 5},
      {"30,-10,20", "-10,20,30", 25}, // the document miscounts this one as 23
  };
  Text document = read_outside("isa/cosmo8.md");
  char *rest = strstr(document.bytes, "Example Programs");
  for (size_t i = 0; i < COUNT_OF(examples); i++) {
    char *source = rest ? strstr(rest, "```") : NULL;
    rest = source ? strstr(source + 3, "```") : NULL;
    ck_assert_ptr_nonnull(rest);
    *rest++ = '\0';
    Text expected = {0};
    text_add(&expected, "{\"input\": [%s], \"output\": [%s], \"length\": %u, \"fault\": null}",
             examples[i].input, examples[i].output, examples[i].length);
    check_end_state(&cosmo8_isa, source + 3, json_loads(expected.bytes, 0, NULL));
    check_end_state(&cosmo8_judge, source + 3, json_loads(expected.bytes, 0, NULL));
    text_free(&expected);
  }
  text_free(&document);
}
END_TEST

// A file's name says which puzzle it solves.
static void check_solution(const json_t *puzzles, const char *path) {
  const json_t *tests = NULL;
  for (size_t i = 0; i < json_array_size(puzzles); i++) {
    const json_t *puzzle = json_array_get(puzzles, i);
    if (strstr(basename(path), json_string_value(json_object_get(puzzle, "name"))))
      tests = json_object_get(puzzle, "tests");
  }
  ck_assert_msg(json_array_size(tests) > 0, "%s is named after no puzzle", path);
  for (size_t i = 0; i < json_array_size(tests); i++) {
    const json_t *test = json_array_get(tests, i);
    check_end_state(&cosmo8_judge, file_text(path),
                    json_pack("{ss sO sO sn}", "program", path, "input",
                              json_object_get(test, "input"), "output",
                              json_object_get(test, "expected"), "fault"));
  }
  (void)printf("%s passes %zu public tests\n", path, json_array_size(tests));
}

START_TEST(solutions_pass_the_public_tests) {
  Text bytes = read_outside("conformance/puzzle-tests.json");
  Text paths = {0};
  json_t *puzzles = json_loads(bytes.bytes, 0, NULL);
  text_add(&paths, "%s ", getenv("C8OPT_SOLUTIONS"));
  char *rest = NULL;
  const char *path = strtok_r(paths.bytes, " ", &rest);
  ck_assert_msg(path, "no solution to check");
  for (; path; path = strtok_r(NULL, " ", &rest))
    check_solution(puzzles, path);
  json_decref(puzzles);
  text_free(&paths);
  text_free(&bytes);
}
END_TEST

START_TEST(needs_outside_material) {
  test_skip("`make conformance` runs it with the challenge's own material");
}
END_TEST

SUITE(conformance) {
  if (!getenv("C8OPT_OUTSIDE")) {
    tcase_add_test(tests, needs_outside_material);
    return;
  }
  tcase_add_test(tests, matches_the_simulator);
  tcase_add_test(tests, runs_the_documents_examples);
  if (getenv("C8OPT_SOLUTIONS"))
    tcase_add_test(tests, solutions_pass_the_public_tests);
}
