// `c8opt improve` as a user meets it. Every run has a budget in work, so none depends on the clock.
#include "tests/support/command.h"

#include "base/alloc.h"

#define IMPROVE "c8opt improve --threads 1 "

static int64_t number_of(const json_t *object, const char *key) {
  ck_assert_msg(json_is_integer(json_object_get(object, key)), "no number '%s'", key);
  return json_integer_value(json_object_get(object, key));
}

static const char *string_of(const json_t *object, const char *key) {
  ck_assert_msg(json_is_string(json_object_get(object, key)), "no string '%s'", key);
  return json_string_value(json_object_get(object, key));
}

START_TEST(shortens_the_reference_and_saves_it) {
  const char *saved = temp_path("best.asm");
  const Outcome outcome =
      shell(IMPROVE "specs/puzzles/fibonacci.json --work 5000 --target 9 -o %s", saved);
  assert_status(outcome, 0);
  assert_contains(outcome.err, "before: 10 instructions");
  assert_contains(outcome.err, "    after: ");
  assert_contains(outcome.out, " instructions, proved");
  ck_assert_str_eq(file_text(saved), outcome.out);
  const json_t *verdict =
      outcome_json(shell("c8opt verify specs/puzzles/fibonacci.json %s --json", saved));
  ck_assert_str_eq(string_of(verdict, "status"), "correct");
  ck_assert_int_le(number_of(verdict, "length"), 9);
}

START_TEST(the_same_seed_and_work_repeat_a_run) {
  const json_t *runs[3];
  for (uint32_t i = 0; i < COUNT_OF(runs); i++)
    runs[i] =
        outcome_json(shell(IMPROVE "specs/puzzles/sum.json --work 60 --seed %u --json", i / 2));
  const json_t *stats[] = {json_object_get(runs[0], "stats"), json_object_get(runs[1], "stats"),
                           json_object_get(runs[2], "stats")};
  ck_assert_str_eq(string_of(runs[0], "program"), string_of(runs[1], "program"));
  ck_assert_int_eq(number_of(stats[0], "candidates"), number_of(stats[1], "candidates"));
  ck_assert_int_ne(number_of(stats[0], "proposals"), number_of(stats[2], "proposals"));
}

START_TEST(refuses_a_wrong_start_with_its_counterexample) {
  const char *saved = temp_file("kept.asm", "kept");
  const char *line = IMPROVE "specs/examples/average.json specs/examples/average-wrong.asm";
  const Outcome outcome = shell("%s -o %s", line, saved);
  assert_status(outcome, 1);
  assert_contains(outcome.err, "the starting program is wrong");
  assert_contains(outcome.err, "c8opt run specs/examples/average-wrong.asm");
  ck_assert_str_eq(outcome.out, "");
  ck_assert_str_eq(file_text(saved), "kept");
  const json_t *result = outcome_json(shell("%s --json", line));
  ck_assert_str_eq(string_of(result, "status"), "wrong");
  ck_assert(json_is_object(json_object_get(result, "counterexample")));
}

START_TEST(needs_something_to_start_from) {
  const Outcome outcome = shell(IMPROVE "specs/examples/sort3.json");
  assert_status(outcome, 2);
  assert_contains(outcome.err, "no reference");
}

// Dropping the special case is wrong on one input alone, which no literal of the spec gives away.
START_TEST(is_not_fooled_by_a_rare_input) {
  const char *spec = temp_file(
      "rare.json", "{\"inputs\": [\"x\"], \"outputs\": [\"(x * 251 & 65535) == 77 ? 3 : x\"]}");
  const char *start = temp_file("rare.asm", "READ R0, 0\nMOV R4, R0\nMUL R1, R4, 251\nCMP R1, 77\n"
                                            "JNZ out\nMOV R0, 3\nout: WRITE 0, R0\n");
  const char *saved = temp_path("best.asm");
  const json_t *result =
      outcome_json(shell(IMPROVE "%s %s --work 150 --json -o %s", spec, start, saved));
  ck_assert_int_gt(number_of(json_object_get(result, "stats"), "counterexamples"), 0);
  ck_assert_int_lt(number_of(result, "length"), 7);
  assert_status(shell("c8opt verify %s %s", spec, saved), 0);
}

START_TEST(leaves_a_program_that_it_cannot_beat_as_it_is) {
  const char *source = "; mine\nREAD R0, 0\nWRITE 0, R0\n";
  const char *spec = temp_file("echo.json", "{\"inputs\": [\"x\"], \"outputs\": [\"x\"]}");
  const char *start = temp_file("echo.asm", source);
  const Outcome outcome = shell(IMPROVE "%s %s --work 100000 -o %s", spec, start, start);
  assert_status(outcome, 0);
  assert_contains(outcome.out, "2 instructions, proved");
  assert_contains(outcome.out, "optimal");
  ck_assert_str_eq(file_text(start), source);
}

START_TEST(keeps_to_the_space) {
  const char *spec = temp_file("times.json", "{\"inputs\": [\"x\"], \"outputs\": [\"x * 4\"]}");
  const char *start = temp_file("times.asm", "READ R0, 0\nADD R1, R0, R0\nADD R1, R1, R0\n"
                                             "ADD R1, R1, R0\nWRITE 0, R1\n");
  const char *const limits[] = {"--ops ADD,SUB", "--constants 1"};
  ck_assert_int_eq(
      number_of(outcome_json(shell(IMPROVE "%s %s --work 900 --target 3 --json", spec, start)),
                "length"),
      3);
  for (size_t i = 0; i < COUNT_OF(limits); i++)
    ck_assert_int_eq(
        number_of(outcome_json(shell(IMPROVE "%s %s --work 150 --json %s", spec, start, limits[i])),
                  "length"),
        4);
}

START_TEST(resumes_from_a_checkpoint) {
  const char *line = "specs/puzzles/sum.json --json --checkpoint";
  const char *checkpoint = temp_path("sum.ckpt");
  const json_t *first = outcome_json(
      shell("c8opt improve %s %s --threads 2 --work 5000 --target 8", line, checkpoint));
  const json_t *second = outcome_json(shell(IMPROVE "%s %s --work 1", line, checkpoint));
  const json_t *records = json_object_get(second, "records");
  ck_assert_int_eq(number_of(first, "length"), 8);
  ck_assert_int_eq(number_of(second, "length"), 8);
  ck_assert_str_eq(string_of(json_array_get(records, json_array_size(records) - 1), "found_by"),
                   "checkpoint");
}

// Each triples its input the long way round.
static const struct {
  const char *spec, *start;
  int64_t length;
} others[] = {
    {"\"inputs\": [{\"name\": \"x\", \"at\": \"R1\"}], \"preserve\": [\"R1\", \"R2\"], "
     "\"outputs\": [{\"value\": \"x * 3\", \"at\": \"R0\"}]",
     "PUSH R2\nMOV R2, R1\nADD R2, R2, R2\nADD R0, R2, R1\nPOP R2\n", 1},
    {"\"isa\": \"synacor\", \"inputs\": [\"x\"], \"outputs\": [\"x * 3\"]",
     "set r1 r0\nadd r1 r1 r0\nadd r0 r1 r0\nhalt\n", 2},
    {"\"isa\": \"risa\", \"inputs\": [\"x\"], \"outputs\": [\"x * 3\"]",
     "movimm r1 0\nadd r1 r0\nadd r1 r0\nadd r1 r0\nmov r0 r1\nhalt\n", 4},
    {"\"isa\": \"sphinx\", \"inputs\": [\"x\"], \"outputs\": [\"x * 3\"]",
     "%section const\nx: .word 0\n%section state\nt: .word 0\n%section code\n"
     "add [t], {x}, {x}\nadd [t], [t], {x}\nadd [t], [t], 0\nyield [t]\nflag done\nspin: j spin\n",
     2},
    {"\"isa\": \"nebula\", \"inputs\": [\"x\"], \"outputs\": [\"x * 3\"]",
     "ADD rbx, rax, rax\nADD rbx, rbx, rax\nMOV rax, rbx\nHALT\n", 2},
};

START_TEST(serves_fragments_and_every_machine) {
  Text text = {0};
  text_add(&text, "{%s}", others[_i].spec);
  const json_t *result = outcome_json(
      shell(IMPROVE "%s %s --work 3000 --target %d --json", temp_file("spec.json", text.bytes),
            temp_file("start", others[_i].start), (int)others[_i].length));
  text_free(&text);
  ck_assert_int_le(number_of(result, "length"), others[_i].length);
  ck_assert_int_gt(number_of(result, "start_length"), others[_i].length);
  ck_assert_str_eq(string_of(result, "verification"), "proved");
}

SUITE(improve) {
  tcase_add_test(tests, shortens_the_reference_and_saves_it);
  tcase_add_test(tests, the_same_seed_and_work_repeat_a_run);
  tcase_add_test(tests, refuses_a_wrong_start_with_its_counterexample);
  tcase_add_test(tests, needs_something_to_start_from);
  tcase_add_test(tests, is_not_fooled_by_a_rare_input);
  tcase_add_test(tests, leaves_a_program_that_it_cannot_beat_as_it_is);
  tcase_add_test(tests, keeps_to_the_space);
  tcase_add_test(tests, resumes_from_a_checkpoint);
  tcase_add_loop_test(tests, serves_fragments_and_every_machine, 0, (int)COUNT_OF(others));
}
