// What good specs mean, and where they put their values.
#include "base/alloc.h"
#include "tests/support/command.h"
#include "tests/support/spec_text.h"

#include <glob.h>

#define WORDS(...) (const Word[]){__VA_ARGS__}, COUNT_OF(((const Word[]){__VA_ARGS__}))

static void assert_words(const Word *actual, size_t count, const Word *wanted,
                         size_t wanted_count) {
  ck_assert_uint_eq(count, wanted_count);
  ck_assert_mem_eq(actual, wanted, count * sizeof *wanted);
}

static Case case_for(const Spec *spec, const Word *input, size_t count, const Start *unknowns) {
  Case test;
  Error error;
  ck_assert_int_eq(spec_case(spec, input, count, unknowns, &test, &error), CASE_MADE);
  return test;
}

static bool is_outside(const Spec *spec, const Word *input, size_t count) {
  Case test;
  Error error;
  return spec_case(spec, input, count, NULL, &test, &error) == CASE_OUTSIDE;
}

START_TEST(reads_json_as_people_type_it) {
  Spec *spec = spec_must("// a comment\n{ \"Name\": \"a\\u00e9\\ud83d\\ude00\", # another\n"
                         "  /* and\n another */ INPUTS: [{\" name \": \" x\", \"MIN\": \"-0x10\",\n"
                         "  \"max\": 1e3, \"at\": null,},],\u00a0\"outputs\": \"X + 1\",\n"
                         "  \"Rules\": \"JUDGE\", \"$schema\": \"s\",\n"
                         "  \"tests\": [{\"input\": [\"5\"], \"expected\": 6.0}],\n"
                         "  \"search\": {\"Straight-Line\": \"TRUE\", \"ops\": [\"add\"]},}");
  ck_assert_str_eq(spec->name, "a\u00e9\U0001f600");
  ck_assert_str_eq(spec->contract.machine->rules, "judge");
  ck_assert(spec->inputs[0].min == -16 && spec->inputs[0].max == 1000);
  ck_assert_uint_eq(spec->tests.items[0].output.items[0], 6);
  ck_assert(spec->search.straight_line);
  ck_assert_int_eq(__builtin_popcountll(spec->search.ops), 4); // with READ, WRITE and HLT
  spec_free(spec);
}

START_TEST(defaults) {
  Spec *spec = spec_must("{'inputs': ['x', {'name': 'u', 'max': 40000}, {'name': 'n', 'max': 3},"
                         " {'name': 'a', 'count': 'n'}], 'outputs': ['x * -3 + u % 1000']}");
  ck_assert_str_eq(spec->name, "spec");
  ck_assert_str_eq(spec->contract.machine->rules, "isa");
  ck_assert(spec->inputs[0].min == -32768 && spec->inputs[0].max == 32767);
  ck_assert(spec->inputs[1].is_unsigned && spec->inputs[1].min == 0 && spec->inputs[2].min == 0);
  ck_assert(spec->search.steps == 2000 && spec->search.registers == 8 && !spec->contract.fragment);
  assert_words(spec->literals.items, spec->literals.count, WORDS(0xfffd, 1000));
  spec_free(spec);
}

START_TEST(flags_override_the_file) {
  const char *text = "{'rules': 'judge', 'inputs': ['x'], 'outputs': ['x'],"
                     " 'reference': ['READ R0, 0', 'WRITE 1, R0', 'HLT'],"
                     " 'search': {'constants': 'any', 'steps': 5, 'straight_line': true}}";
  Error error;
  Spec *spec = spec_try(
      text,
      &(SpecOverrides){
          .rules = "isa", .constants = "0, -1,0x10,65535", .steps = "77", .straight_line = "false"},
      &error);
  ck_assert_str_eq(spec->contract.machine->rules, "isa");
  ck_assert(!spec->search.any_constants && !spec->search.straight_line && spec->search.steps == 77);
  assert_words(spec->search.constants.items, spec->search.constants.count, WORDS(0, 0xffff, 16));
  spec_free(spec);
  spec = spec_try(text, &(SpecOverrides){.isa = "risa"}, &error);
  ck_assert(spec && !spec->reference && spec->search.any_constants);
  spec_free(spec);
}

START_TEST(the_domain_has_lengths_ranges_order_and_assume) {
  Spec *spec = spec_must("{'inputs': [{'name': 'n', 'min': 1, 'max': 3},"
                         " {'name': 'a', 'count': 'n', 'max': 9, 'order': 'ascending'}],"
                         " 'assume': 'a[0] != 4', 'outputs': ['a[n - 1]']}");
  Case test = case_for(spec, WORDS(3, 0xffff, 7, 7), NULL);
  assert_words(test.output.items, test.output.count, WORDS(7));
  ck_assert(is_outside(spec, WORDS(0)) && is_outside(spec, WORDS(2, 1)));
  ck_assert(is_outside(spec, WORDS(1, 1, 1)) && is_outside(spec, WORDS(1, 10)));
  ck_assert(is_outside(spec, WORDS(2, 1, 0xffff)) && is_outside(spec, WORDS(1, 4)));
  case_free(&test);
  spec_free(spec);
}

START_TEST(a_fragment_starts_unknown_and_must_leave_no_trace) {
  Spec *spec = spec_must("{'inputs': [{'name': 'x', 'at': 'R1'}, 'y'], 'preserve': ['R1', 'R2'],"
                         " 'outputs': [{'value': 'x * 3', 'at': 'R0'}, 'y']}");
  ck_assert(spec->contract.fragment && spec->contract.inputs == 2);
  ck_assert(spec->contract.results == 7 && spec->contract.preserved == 6);
  Case test = case_for(spec, WORDS(5, 9), &(Start){.registers = {11, 12, 13}, .flags = FLAG_C});
  assert_words(test.start.registers, 3, WORDS(11, 5, 13));
  assert_words(test.start.stream, test.start.stream_count, WORDS(9));
  assert_words(test.registers, 3, WORDS(15, 5, 13));
  int64_t written = 9;
  const Run right = {.registers = {15, 5, 13, 99}, .output = {&written, 1, 1}};
  Run wrong[] = {right, right, right, right, right};
  wrong[0].registers[2] = 0;
  wrong[1].halted = true;
  wrong[2].left_traces = true;
  wrong[3].output.count = 0;
  wrong[4].fault = FAULT_MOD_ZERO;
  ck_assert(case_passed(&spec->contract, &test, &right));
  for (size_t i = 0; i < COUNT_OF(wrong); i++)
    ck_assert(!case_passed(&spec->contract, &test, &wrong[i]));
  case_free(&test);
  spec_free(spec);
}

START_TEST(default_registers_do_not_make_a_fragment) {
  Spec *spec = spec_must("{'isa': 'synacor', 'inputs': ['x', {'name': 'a', 'count': 2}, 'y'],"
                         " 'outputs': ['x - y', {'value': 'a[1]', 'at': 'stream'}]}");
  ck_assert(!spec->contract.fragment && spec->contract.inputs == 3 && spec->contract.results == 1);
  Case test = case_for(spec, WORDS(1, 20, 30, 2), &(Start){.registers = {7, 7, 7}});
  assert_words(test.start.registers, 3, WORDS(1, 2, 0));
  assert_words(test.start.stream, test.start.stream_count, WORDS(20, 30));
  ck_assert(test.registers[0] == 32767 && test.output.items[0] == 30);
  case_free(&test);
  spec_free(spec);
  spec = spec_must("{'isa': 'sphinx', 'inputs': ['p', 'q'], 'outputs': ['p']}");
  ck_assert(spec->linkage.input_count == 2 && spec->contract.results == 0);
  ck_assert_str_eq(spec->linkage.input_names[1], "q");
  spec_free(spec);
}

START_TEST(tests_alone_answer_only_their_own_inputs) {
  Spec *spec = spec_must("{'isa': 'risa', 'tests': [{'input': [9, 2], 'expected': [7, -1]},"
                         " {'input': [1, 2], 'expected': [3, 4]}]}");
  ck_assert(!spec_has_oracle(spec) && spec->contract.inputs == 3 && spec->contract.results == 3);
  Case test = case_for(spec, WORDS(9, 2), NULL);
  assert_words(test.start.registers, 2, WORDS(9, 2));
  assert_words(test.registers, 2, WORDS(7, 0xffff));
  ck_assert(is_outside(spec, WORDS(2, 2)));
  case_free(&test);
  spec_free(spec);
}

START_TEST(a_reference_is_found_beside_its_spec) {
  temp_file("twice.asm", "READ R0, 0\nWRITE 1, R0\nADD R0, R0, 77\nWRITE 1, R0\n");
  Error error;
  Spec *spec = spec_load(temp_file("s.json", "{'inputs': ['x'], 'reference': '.\\\\twice.asm'}"),
                         NULL, &error);
  ck_assert_msg(spec, "%s", error.message);
  Case test = case_for(spec, WORDS(3), NULL);
  assert_words(test.expected.items, test.expected.count, WORDS(3, 80));
  assert_words(spec->literals.items, spec->literals.count, WORDS(77));
  case_free(&test);
  spec_free(spec);
}

// Making a case holds a spec's formulas and its reference against each other.
START_TEST(the_bundled_specs_are_sound) {
  glob_t found;
  ck_assert_int_eq(glob("specs/*/*.json", 0, NULL, &found), 0);
  ck_assert_uint_ge(found.gl_pathc, 35);
  for (size_t i = 0; i < found.gl_pathc; i++) {
    Error error;
    Cases cases = {0};
    Spec *spec = spec_load(found.gl_pathv[i], NULL, &error);
    ck_assert_msg(spec && spec_test_vectors(spec, 1, 300, &cases, &error), "%s: %s", error.file,
                  error.message);
    ck_assert_uint_gt(cases.count, 1);
    cases_free(&cases);
    spec_free(spec);
  }
  globfree(&found);
}

// The specs give definitions; these are the tricks as the literature states them.
START_TEST(the_bit_specs_define_the_known_tricks) {
  static const char *const tricks[][2] = {
      {"p01", "x & (x - 1)"},  {"p02", "x & (x + 1)"},  {"p03", "x & -x"},
      {"p04", "x ^ (x - 1)"},  {"p05", "x | (x - 1)"},  {"p06", "x | (x + 1)"},
      {"p07", "~x & (x + 1)"}, {"p08", "~x & (x - 1)"}, {"p17", "((x | (x - 1)) + 1) & x"}};
  for (size_t i = 0; i < COUNT_OF(tricks); i++) {
    Text text = {0};
    Error error;
    text_add(&text, "specs/bits/%s.json", tricks[i][0]);
    Spec *spec = spec_load(text.bytes, NULL, &error);
    text.length = 0;
    text_add(&text, "{'inputs': [{'name': 'x', 'max': 65535}], 'outputs': ['%s']}", tricks[i][1]);
    Spec *trick = spec_must(text.bytes);
    Cases cases = {0};
    ck_assert(spec_test_vectors(spec, 1, 500, &cases, &error));
    for (size_t k = 0; k < cases.count; k++) {
      Case test = case_for(trick, cases.items[k].input.items, 1, NULL);
      ck_assert_int_eq(words_compare(&test.expected, &cases.items[k].expected), 0);
      case_free(&test);
    }
    cases_free(&cases);
    spec_free(spec);
    spec_free(trick);
    text_free(&text);
  }
}

SUITE(spec) {
  tcase_add_test(tests, reads_json_as_people_type_it);
  tcase_add_test(tests, defaults);
  tcase_add_test(tests, flags_override_the_file);
  tcase_add_test(tests, the_domain_has_lengths_ranges_order_and_assume);
  tcase_add_test(tests, a_fragment_starts_unknown_and_must_leave_no_trace);
  tcase_add_test(tests, default_registers_do_not_make_a_fragment);
  tcase_add_test(tests, tests_alone_answer_only_their_own_inputs);
  tcase_add_test(tests, a_reference_is_found_beside_its_spec);
  tcase_add_test(tests, the_bundled_specs_are_sound);
  tcase_add_test(tests, the_bit_specs_define_the_known_tricks);
}
