// The commands verify, equiv and score, and the verifier's budgets.
#include "base/alloc.h"
#include "tests/support/command.h"
#include "verify/verify.h"

#include <stdio.h>
#include <stdlib.h>

static const char *field(const json_t *object, const char *key) {
  const char *value = json_string_value(json_object_get(object, key));
  return value ? value : "null";
}

static void assert_json(const json_t *object, const char *key, const char *expected) {
  char *actual = json_dumps(json_object_get(object, key), JSON_COMPACT | JSON_ENCODE_ANY);
  ck_assert_pstr_eq(actual, expected);
  free(actual);
}

// `status` is the exit code that it must give.
static json_t *verify_files(const char *spec, const char *program, int32_t status) {
  const Outcome outcome = shell("c8opt verify %s %s --json --time 0 --threads 1", spec, program);
  assert_status(outcome, status);
  return outcome_json(outcome);
}

static json_t *verify_puzzle(const char *folder, const char *name, int32_t status) {
  char spec[64];
  char program[64];
  snprintf(spec, sizeof spec, "specs/puzzles/%.*s.json", (int)strcspn(name, "."), name);
  snprintf(program, sizeof program, "tests/data/%s/%s.asm", folder, name);
  return verify_files(spec, program, status);
}

static json_t *verify_texts(const char *spec, const char *program, int32_t status) {
  return verify_files(temp_file("spec.json", spec), temp_file("program.asm", program), status);
}

static Verdict check_puzzle(const char *puzzle, const char *path, VerifyOptions options) {
  Error error;
  Source source;
  Spec *spec = spec_load(puzzle, NULL, &error);
  ck_assert_msg(spec && source_read(path, &source, &error), "%s", error.message);
  Program *program = program_assemble(spec->contract.machine, &source, &spec->linkage, &error);
  Verifier *verifier = verifier_new(spec, 1);
  Verdict verdict;
  verifier_check(verifier, program, &options, &verdict);
  verdict_free(&verdict);
  verifier_free(verifier);
  program_free(program);
  source_free(&source);
  spec_free(spec);
  return verdict;
}

static const char *const right_answers[] = {
    "sum.rotated",   "sum.stack",          "sum.complement", "reverse.memory",
    "reverse.calls", "fibonacci.subtract", "primes.sieve",   "isqrt.bits",
    "isqrt.down",    "matmul.loops",       "matmul.strassen"};

START_TEST(proves_other_algorithms) {
  const json_t *result = verify_puzzle("answers", right_answers[_i], 0);
  ck_assert_str_eq(field(result, "status"), "correct");
  ck_assert_str_eq(field(result, "verification"), "proved");
  assert_json(result, "counterexample", "null");
}

static const struct {
  const char *name, *input, *fault;
} flawed_answers[] = {
    {"sum.empty", "[0]", "no_input"},
    {"sum.needle", "[3,0,0,12345]", "null"},
    {"isqrt.signed", "[32769]", "null"},
    {"reverse.overflow", "[32,0,0,0,0,0,0,0,0,0,0,0,0,0,0,0,0,0,0,0,0,0,0,0,0,0,0,0,0,0,0,0,0]",
     "stack_overflow"},
};

START_TEST(finds_the_minimal_input) {
  const json_t *result = verify_puzzle("flawed", flawed_answers[_i].name, 1);
  const json_t *failure = json_object_get(result, "counterexample");
  ck_assert_str_eq(field(result, "status"), "wrong");
  assert_json(failure, "input", flawed_answers[_i].input);
  ck_assert_str_eq(field(failure, "fault"), flawed_answers[_i].fault);
  const json_t *replayed = outcome_json(shell("%s --json", field(failure, "replay")));
  ck_assert(json_equal(json_object_get(replayed, "output"), json_object_get(failure, "actual")));
  ck_assert_str_eq(field(replayed, "fault"), flawed_answers[_i].fault);
}

#define TIMES_3                                                                                    \
  "{\"inputs\": [{\"name\": \"x\", \"at\": \"R1\"}], \"preserve\": [\"R1\", \"R2\"], "             \
  "\"outputs\": [{\"value\": \"x * 3\", \"at\": \"R0\"}]}"

static const struct {
  const char *spec, *program, *input, *shown; // `input` is NULL if it is to be proved
} small_problems[] = {
    {"{\"inputs\": [\"x\", \"y\"], \"outputs\": [\"x + y\"]}",
     "READ R0, 0\nREAD R1, 0\nADD R2, R0, R1\nMUL R0, R0, 77\nXOR R0, R0, 4321\nMUL R1, R1, 1001\n"
     "SUB R1, R1, 999\nOR R0, R0, R1\nJNZ ok\nNOT R2, R2\nok: WRITE 1, R2",
     "[-795,-2225]", "--input -795,-2225"},
    {"{\"inputs\": [{\"name\": \"a\", \"count\": 2}], \"outputs\": [\"min(a[0], a[1])\"]}",
     "READ R0, 0\nREAD R1, 0\nCMP R0, R1\nJN done\nMOV R0, R1\ndone: WRITE 1, R0", "[16384,-16384]",
     ""},
    {"{\"inputs\": [{\"name\": \"a\", \"count\": 3, \"order\": \"ascending\"}], \"outputs\": "
     "[\"min(a[2], a[0])\"]}",
     "READ R0, 0\nWRITE 1, R0", NULL, ""},
    {"{\"inputs\": [\"x\", \"y\"], \"assume\": \"(x & y) == 0\", \"outputs\": [\"x + y\"]}",
     "READ R0, 0\nREAD R1, 0\nOR R0, R0, R1\nWRITE 1, R0", NULL, ""},
    {"{\"inputs\": [\"x\", \"y\"], \"outputs\": [\"y\"]}",
     "READ R0, 0\nREAD R1, 0\nMUL R0, R0, 77\nCMP R0, 4321\nspin: JZ spin\nWRITE 1, R1", "[-795,0]",
     "step_limit"},
    {"{\"inputs\": [\"x\", \"y\"], \"outputs\": [\"popcount(x) + y\"]}",
     "READ R0, 0\nREAD R1, 0\nOR R0, R0, R0\nJZ done\nbit: ADD R1, R1, 1\nSUB R2, R0, 1\nAND R0, "
     "R0, R2\nJNZ bit\ndone: WRITE 1, R1",
     NULL, ""},
    {TIMES_3, "PUSH R2\nADD R2, R1, R1\nADD R0, R2, R1\nPOP R2", NULL, ""},
    {TIMES_3, "LOAD R3, 7\nSTORE 7, R1\nLOAD R0, 7\nSTORE 7, R3\nMUL R0, R0, 3", NULL, ""},
    {TIMES_3, "ADD R2, R1, R1\nADD R0, R2, R1", "[0]", "does not preserve R2"},
    {TIMES_3, "CALL f\nJMP done\nf: MUL R0, R1, 3\nRET\ndone:", NULL, ""},
    {TIMES_3, "MUL R0, R1, 3\nCMP R0, 4321\nJNZ done\nPUSH 5\nRET\ndone:", "[-20405]",
     "position_dependent"},
    {TIMES_3, "MUL R0, R1, 3\nHLT", "[0]", "must run off its end"},
    {TIMES_3, "MUL R0, R1, 3\nPUSH R0", "[0]", "stack or memory"},
    {TIMES_3, "JC done\nMUL R0, R1, 3\ndone:", "[0]", "C=1"},
    {TIMES_3, "MUL R0, R1, 3\nLOAD R3, 9\nCMP R3, 777\nJNZ done\nNOT R0, R0\ndone:", "[0]",
     "@9=777"},
};

START_TEST(settles_small_problems) {
  const char *input = small_problems[_i].input;
  const json_t *result =
      verify_texts(small_problems[_i].spec, small_problems[_i].program, input != NULL);
  ck_assert_str_eq(field(result, "verification"), input ? "null" : "proved");
  if (!input)
    return;
  assert_json(json_object_get(result, "counterexample"), "input", input);
  assert_contains(
      shell("c8opt verify %s %s --time 0", temp_path("spec.json"), temp_path("program.asm")).out,
      small_problems[_i].shown);
}

static const struct {
  const char *spec, *message;
} broken_specs[] = {
    {"{\"inputs\": [\"x\", \"y\"], \"outputs\": [\"x + 0 / ((x * 77 ^ 4321 | y * 1001 - 999) & "
     "65535)\"]}",
     "division by zero for x = -795, y = -2225"},
    {"{\"inputs\": [\"x\", \"y\"], \"reference\": [\"READ R0, 0\", \"MUL R1, R0, 77\", \"SUB R1, "
     "R1, 4321\", "
     "\"MOD R1, R0, R1\", \"WRITE 1, R0\"]}",
     "the reference divided by zero (its line"},
    {"{\"inputs\": [\"x\"], \"outputs\": [\"x\"], \"reference\": [\"READ R0, 0\", "
     "\"MUL R1, R0, 77\", \"CMP R1, 4321\", \"JZ end\", \"WRITE 1, R0\", \"end: HLT\"]}",
     "but the formulas give [-795]"},
    {"{\"inputs\": [\"x\"], \"assume\": \"x * x == 2\", \"outputs\": [\"x\"]}", "assume"},
};

START_TEST(a_broken_spec_is_no_proof) {
  const Outcome outcome =
      shell("c8opt verify %s %s --time 0", temp_file("spec.json", broken_specs[_i].spec),
            temp_file("echo.asm", "READ R0, 0\nWRITE 1, R0"));
  assert_status(outcome, 2);
  assert_contains(outcome.err, broken_specs[_i].message);
}

START_TEST(tests_alone_prove_nothing) {
  const json_t *result = verify_texts("{\"tests\": [{\"input\": [1], \"expected\": [1]}]}",
                                      "READ R0, 0\nWRITE 1, R0", 0);
  ck_assert_str_eq(field(result, "verification"), "tested");
  assert_contains(field(result, "scope"), "may fit just those");
}

#define DEEP_STACK "set r2, r0\nup: push r2\nadd r2, r2, 32767\njt r2, up"
#define UP_TO_65 "{\"name\": \"x\", \"min\": 1, \"max\": 65}"

static const struct {
  const char *inputs, *program, *level, *scope;
} beyond_the_core[] = {
    {"\"x\"", "wmem 0 21\nhalt", "proved", "null"},
    {"\"x\", \"y\", \"z\"", "wmem 0 21\nhalt", "tested", "line 1"},
    {UP_TO_65, DEEP_STACK, "proved", "null"},
    {UP_TO_65 ", \"y\", \"z\", \"w\"", DEEP_STACK, "tested", "line 2 uses more of the stack"},
};

START_TEST(beyond_the_core_only_running_every_input_proves) {
  char spec[256];
  snprintf(spec, sizeof spec, "{\"isa\": \"synacor\", \"inputs\": [%s], \"outputs\": [\"x\"]}",
           beyond_the_core[_i].inputs);
  const json_t *result = verify_texts(spec, beyond_the_core[_i].program, 0);
  ck_assert_str_eq(field(result, "verification"), beyond_the_core[_i].level);
  assert_contains(field(result, "scope"), beyond_the_core[_i].scope);
}

#define FAULTS_AT "tests/data/faults/"

START_TEST(equiv_shows_a_difference_that_is_smaller_than_a_fault) {
  const Outcome outcome = shell("c8opt equiv " FAULTS_AT "equiv.json " FAULTS_AT
                                "equiv_a.asm " FAULTS_AT "equiv_b.asm --time 0");
  assert_status(outcome, 1);
  assert_contains(outcome.out, "x = 1\n  expected  [1]\n  actual    [0]");
}

START_TEST(a_query_too_large_for_z3_leaves_the_work_to_the_lanes) {
  const Verdict verdict = check_puzzle(FAULTS_AT "hard_query.json", FAULTS_AT "hard_query.asm",
                                       (VerifyOptions){.effort = 300, .memory_limit = 64 << 20});
  ck_assert_int_eq(verdict.level, LEVEL_BOUNDED);
  ck_assert_str_eq(verdict.method, "exhaustive");
}

START_TEST(missing_queries_are_reported) {
  const Outcome outcome = shell("c8opt verify specs/puzzles/isqrt.json results/puzzles/isqrt.asm "
                                "--time 0.3 --threads 1 --emit-smt %s",
                                temp_path("queries.smt2"));
  if (outcome.status == 3) {
    test_skip("the machine was too slow to get through the tests");
    return;
  }
  assert_contains(outcome.err, "lacks the queries for");
  assert_contains(file_text(temp_path("queries.smt2")), "; No query, because the time ran out");
}

START_TEST(too_little_memory_for_z3_is_no_crash) {
  if (shell("ulimit -v 50000; c8opt --version").status != 0) {
    test_skip("this build does not start in 50 MB");
    return;
  }
  const Outcome outcome = shell("ulimit -v 50000; c8opt verify specs/examples/average.json "
                                "specs/examples/average-right.asm --time 0.3 --threads 1");
  ck_assert(outcome.status == 0 || outcome.status == 3);
}

START_TEST(notes_name_needless_lines) {
  const json_t *result = verify_texts(
      "{\"inputs\": [{\"name\": \"x\", \"min\": 0}], \"outputs\": [\"x\"], \"tiers\": {\"gold\": "
      "2, \"silver\": 8}}",
      "READ R0, 0\nMOV R5, 3\nCMP R0, 0\nJN odd\nWRITE 1, R0\nHLT\nNOP\nodd: WRITE 1, R1", 0);
  assert_json(result, "notes",
              "[{\"line\":2,\"kind\":\"dead\"},{\"line\":7,\"kind\":\"unreachable\"},{\"line\":8,"
              "\"kind\":\"never_ran\"}]");
  ck_assert_str_eq(field(result, "tier"), "silver");
  assert_json(result, "most_steps", "6");
}

START_TEST(equiv_ignores_the_specs_answers) {
  const char *spec = temp_file("spec.json", "{\"inputs\": [\"x\"], \"outputs\": [\"x\"], "
                                            "\"tests\": [{\"input\": [1], \"expected\": [1]}]}");
  const char *twice = temp_file("twice.asm", "READ R0, 0\nADD R0, R0, R0\nWRITE 1, R0");
  const char *shift = temp_file("shift.asm", "READ R0, 0\nSHL R0, R0, 1\nWRITE 1, R0");
  const char *square = temp_file("square.asm", "READ R0, 0\nMUL R0, R0, R0\nWRITE 1, R0");
  const char *faulty = temp_file(
      "faulty.asm", "READ R0, 0\nSUB R1, R0, 2\nMOD R1, R0, R1\nSHL R0, R0, 1\nWRITE 1, R0");
  ck_assert_str_eq(
      field(outcome_json(shell("c8opt equiv %s %s %s --json --time 0", spec, twice, shift)),
            "verification"),
      "proved");
  Outcome outcome = shell("c8opt equiv %s %s %s --time 0", spec, twice, square);
  assert_status(outcome, 1);
  assert_contains(outcome.out, "x = 1\n  expected  [2]\n  actual    [1]");
  outcome = shell("c8opt equiv %s %s %s --json --time 0", spec, faulty, twice);
  assert_status(outcome, 1);
  const json_t *failure = json_object_get(outcome_json(outcome), "counterexample");
  assert_json(failure, "input", "[2]");
  ck_assert_str_eq(field(failure, "fault"), "mod_zero");
  ck_assert_str_eq(field(failure, "program"), faulty);
}

START_TEST(score_lists_every_puzzle) {
  temp_file("01_sum.asm", file_text("tests/data/answers/sum.rotated.asm"));
  temp_file("Fibonacci.ASM", file_text("specs/puzzles/fibonacci.asm"));
  temp_file("isqrt.asm", file_text("tests/data/flawed/isqrt.signed.asm"));
  temp_file("04_sort.asm", "");
  temp_file("07_gcd.asm", "; nothing yet\n");
  Outcome outcome = shell("c8opt score specs/puzzles %s --time 0", temp_path(""));
  assert_status(outcome, 1);
  assert_contains(outcome.out, "sum             8  gold    proved\n");
  assert_contains(outcome.out, "isqrt           9  -       wrong for x = 32769\n");
  assert_contains(outcome.out, "sort            -  -       unsolved\n");
  assert_contains(outcome.out, "gcd             -  -       unsolved\n");
  assert_contains(outcome.out, "total          18  2 of 10 solved: 1 gold, 1 silver, 0 bronze\n");
  temp_file("sum.asm", "HLT");
  outcome = shell("c8opt score specs/puzzles %s --time 0 --json", temp_path(""));
  assert_status(outcome, 2);
  assert_contains(outcome.err, "both 01_sum.asm and sum.asm");
  assert_json(json_object_get(outcome_json(outcome), "totals"), "solved", "1");
}

START_TEST(emits_queries_when_lanes_did_the_proof) {
  const char *path = temp_path("queries.smt2");
  const Outcome outcome = shell("c8opt verify specs/puzzles/fibonacci.json "
                                "tests/data/answers/fibonacci.subtract.asm --time 0 --emit-smt %s",
                                path);
  assert_contains(outcome.out, "exhaustive");
  assert_contains(file_text(path), "n in 1..23\n; c8opt's answer: unsat\n(set-logic QF_BV)");
  assert_contains(file_text(path), "(check-sat)");
}

START_TEST(limited_effort_gives_the_same_bounded_part) {
  const VerifyOptions options = {.effort = 200};
  const Verdict first =
      check_puzzle("specs/puzzles/sort.json", "tests/data/answers/sort.bubble.asm", options);
  const Verdict again =
      check_puzzle("specs/puzzles/sort.json", "tests/data/answers/sort.bubble.asm", options);
  ck_assert_int_eq(first.status, VERDICT_CORRECT);
  ck_assert_int_eq(first.level, LEVEL_BOUNDED);
  assert_contains(first.scope, "n \xe2\x89\xa4 ");
  ck_assert_str_eq(first.scope, again.scope);
}

START_TEST(testing_alone_finds_the_rare_long_run) {
  const VerifyOptions options = {.tests_only = true};
  ck_assert_int_eq(
      check_puzzle("specs/puzzles/sort.json", "tests/data/flawed/sort.slow.asm", options).status,
      VERDICT_WRONG);
  ck_assert_int_eq(
      check_puzzle("specs/puzzles/gcd.json", "tests/data/flawed/gcd.subtract.asm", options).status,
      VERDICT_WRONG);
  const Verdict right =
      check_puzzle("specs/puzzles/sort.json", "tests/data/answers/sort.restart.asm", options);
  ck_assert_int_eq(right.status, VERDICT_CORRECT);
  ck_assert_int_eq(right.level, LEVEL_TESTED);
}

START_TEST(a_passed_deadline_gives_no_verdict) {
  const VerifyOptions options = {.deadline = {clock_now() - 1}};
  ck_assert_int_eq(
      check_puzzle("specs/puzzles/sum.json", "tests/data/answers/sum.stack.asm", options).status,
      VERDICT_UNKNOWN);
}

// Z3 is at work nearly all the time here, and must neither take the signal nor ignore it.
START_TEST(an_interrupt_ends_a_proof_with_what_is_known) {
  const Outcome outcome =
      shell("timeout --preserve-status -s INT -k 120 1 \"$C8OPT\" verify specs/puzzles/sort.json "
            "tests/data/answers/sort.restart.asm --time 1h --threads 1 --json");
  ck_assert(outcome.status == 0 || outcome.status == 3);
  ck_assert_str_ne(field(outcome_json(outcome), "verification"), "proved");
}

SUITE(verify) {
  tcase_add_test(tests, an_interrupt_ends_a_proof_with_what_is_known);
  tcase_add_loop_test(tests, proves_other_algorithms, 0, COUNT_OF(right_answers));
  tcase_add_loop_test(tests, finds_the_minimal_input, 0, COUNT_OF(flawed_answers));
  tcase_add_loop_test(tests, settles_small_problems, 0, COUNT_OF(small_problems));
  tcase_add_loop_test(tests, a_broken_spec_is_no_proof, 0, COUNT_OF(broken_specs));
  tcase_add_test(tests, tests_alone_prove_nothing);
  tcase_add_loop_test(tests, beyond_the_core_only_running_every_input_proves, 0,
                      COUNT_OF(beyond_the_core));
  tcase_add_test(tests, equiv_shows_a_difference_that_is_smaller_than_a_fault);
  tcase_add_test(tests, a_query_too_large_for_z3_leaves_the_work_to_the_lanes);
  tcase_add_test(tests, missing_queries_are_reported);
  tcase_add_test(tests, too_little_memory_for_z3_is_no_crash);
  tcase_add_test(tests, notes_name_needless_lines);
  tcase_add_test(tests, equiv_ignores_the_specs_answers);
  tcase_add_test(tests, score_lists_every_puzzle);
  tcase_add_test(tests, emits_queries_when_lanes_did_the_proof);
  tcase_add_test(tests, limited_effort_gives_the_same_bounded_part);
  tcase_add_test(tests, testing_alone_finds_the_rare_long_run);
  tcase_add_test(tests, a_passed_deadline_gives_no_verdict);
}
