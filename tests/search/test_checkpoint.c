// Checkpoints: whatever happens to the file, a search ends as an unbroken one does, or is refused.
#include "base/random.h"
#include "search/checkpoint/checkpoint.h"
#include "tests/support/command.h"

#include <fcntl.h>
#include <stdlib.h>
#include <sys/file.h>
#include <unistd.h>

#define SPEC "tests/data/fixtures/needle.json"
#define QUICK "specs/examples/countdown.json --max-len 4 --json "
#define SEARCH "c8opt " SPEC " --max-len 4 --threads 1 --json "

static void assert_same_result(Outcome outcome, Outcome unbroken) {
  assert_status(outcome, 0);
  const char *const keys[] = {"program", "length", "lower_bound", "optimal", "verification"};
  for (size_t i = 0; i < sizeof keys / sizeof *keys; i++)
    ck_assert_msg(json_equal(json_object_get(outcome_json(outcome), keys[i]),
                             json_object_get(outcome_json(unbroken), keys[i])),
                  "%s differs:\n%s%s", keys[i], outcome.out, unbroken.out);
}

static json_int_t candidates(Outcome outcome) {
  return json_integer_value(
      json_object_get(json_object_get(outcome_json(outcome), "stats"), "candidates"));
}

typedef struct {
  Spec *spec;
  Goal goal;
} LoadedSpec;

static LoadedSpec load(const char *path) {
  Error error;
  LoadedSpec problem = {spec_load(path, NULL, &error), {.threads = 1}};
  ck_assert(problem.spec && goal_from_spec(problem.spec, 1, &problem.goal, &error));
  return problem;
}

static void unload(LoadedSpec *problem) {
  goal_free(&problem->goal);
  spec_free(problem->spec);
}

static void accept(void *context, const Code *code, const VerifyOptions *options,
                   Verdict *verdict) {
  (void)context, (void)code, (void)options, (void)verdict;
}

// The tests alone decide. The result owns nothing.
static SearchResult resume(const LoadedSpec *problem, const char *path, uint64_t most_candidates) {
  const SearchOptions options = {
      .max_length = 4, .spec = problem->spec, .check = accept, .most_candidates = most_candidates};
  Checkpoint checkpoint;
  Driver driver;
  Error error;
  SearchResult result;
  ck_assert_msg(
      checkpoint_open(&checkpoint, path, "search", &problem->goal, &options, &driver, &error), "%s",
      error.message);
  driver_run(&driver);
  ck_assert(checkpoint_save(&checkpoint, &driver, &error));
  driver_sum_up(&driver, &result);
  search_result_free(&result);
  journal_close(checkpoint.journal);
  driver_free(&driver);
  return result;
}

START_TEST(any_prefix_of_the_file_leads_to_the_same_result) {
  LoadedSpec problem = load("specs/examples/max0.json");
  const char *path = temp_path("whole");
  const SearchResult unbroken = resume(&problem, temp_path("unbroken"), 0);
  ck_assert(unbroken.optimal);
  uint32_t runs = 1;
  for (uint64_t most = 1; !resume(&problem, path, most).finished; most *= 4)
    runs++;
  ck_assert_uint_ge(runs, 3);
  const char *whole = file_text(path);
  const uint32_t size = (uint32_t)strlen(whole);
  Random random = {1};
  for (uint32_t i = 0; i < 10; i++) {
    const size_t kept = i < 3 ? 15 * i : i < 5 ? size - i + 3 : random_below(&random, size);
    const SearchResult result = resume(&problem, temp_bytes("torn", whole, kept), 0);
    ck_assert_int_eq(code_compare(&result.code, &unbroken.code), 0);
    ck_assert_uint_eq(result.lower_bound, unbroken.lower_bound);
    ck_assert(kept < size || result.stats.candidates == 0);
  }
  unload(&problem);
}
END_TEST

// The file ends after the counterexample, before the record that takes the unit back.
START_TEST(a_stored_counterexample_reopens_the_unit_of_the_program_it_refutes) {
  LoadedSpec problem =
      load(temp_file("spec.json", "{\"inputs\": [\"x\"], \"outputs\": "
                                  "[\"unsigned(x * 40503) == 57875 ? 0 : x\"], \"search\": "
                                  "{\"constants\": [1], \"ops\": [\"ADD\"]}}"));
  const char *path = temp_path("file");
  Case needle;
  Error error;
  ck_assert(spec_case(problem.spec, &(Word){3333}, 1, NULL, &needle, &error) == CASE_MADE);
  ck_assert_uint_eq(resume(&problem, path, 0).length, 2);
  const SearchOptions options = {.max_length = 4, .spec = problem.spec};
  Checkpoint checkpoint;
  Driver driver;
  ck_assert(checkpoint_open(&checkpoint, path, "search", &problem.goal, &options, &driver, &error));
  ranking_add_counterexample(&driver, &needle);
  ck_assert(checkpoint_save(&checkpoint, &driver, &error));
  journal_close(checkpoint.journal);
  driver_free(&driver);
  const char *whole = file_text(path);
  const char *end = strchr(strstr(whole, "\"case\""), '\n') + 1;
  ck_assert(checkpoint_open(&checkpoint, temp_bytes("torn", whole, (size_t)(end - whole)), "search",
                            &problem.goal, &options, &driver, &error));
  ck_assert_ptr_null(ranking_best(&driver));
  ck_assert_uint_eq(driver_bounds(&driver).pool, 2);
  journal_close(checkpoint.journal);
  driver_free(&driver);
  ck_assert_int_eq(resume(&problem, temp_path("torn"), 0).status, SEARCH_NONE);
  case_free(&needle);
  unload(&problem);
}
END_TEST

START_TEST(survives_being_killed) {
  const Outcome unbroken = shell(SEARCH);
  const char *path = temp_path("file");
  for (uint32_t i = 1; i <= 4; i++)
    shell("timeout --foreground -s KILL 0.0%u \"$C8OPT\" " SPEC " --max-len 4 --checkpoint %s",
          2 * i, path);
  assert_same_result(shell(SEARCH "--checkpoint %s", path), unbroken);
  const Outcome again = shell(SEARCH "--checkpoint %s", path);
  assert_same_result(again, unbroken);
  ck_assert_int_eq(candidates(again), 0);
}
END_TEST

START_TEST(goes_on_with_another_length_limit) {
  const char *path = temp_path("file");
  assert_status(shell("c8opt " QUICK "--max-len 2 --checkpoint %s", path), 1);
  const Outcome longer = shell("c8opt " QUICK "--checkpoint %s", path);
  assert_contains(longer.err, "lower bound 3");
  assert_same_result(longer, shell("c8opt " QUICK));
  assert_status(shell("c8opt " QUICK "--max-len 2 --checkpoint %s", path), 1);
  ck_assert_int_eq(candidates(shell("c8opt " QUICK "--checkpoint %s", path)), 0);
}
END_TEST

START_TEST(keeps_lengths_and_programs_of_the_first_format) {
  const char *path = temp_file("file", file_text("tests/data/fixtures/search-v1.ckpt"));
  const Outcome first = shell(SEARCH "--seed 7 --checkpoint %s", path);
  assert_status(first, 0);
  assert_contains(first.err, "lower bound 4, best 4");
  assert_contains(first.err, "counterexamples and finished lengths");
  assert_contains(first.out, "\"optimal\": true");
  ck_assert_int_eq(candidates(first), 0);
  assert_contains(file_text(path), "\"case\"");
  const Outcome again = shell(SEARCH "--seed 7 --checkpoint %s", path);
  assert_same_result(again, first);
  ck_assert(!strstr(again.err, "cut differently"));
}
END_TEST

// Each file was written by release 0.1.0, which wrongly ruled out `length` or found a wrong
// program.
static const struct {
  const char *file, *arguments;
  int64_t length; // 0: only that no length is taken over
} narrower[] = {
    {"judge", "judge_lit.json --max-len 5", 4},
    {"registers", "regs_preserve.json --registers 3 --max-len 3", 3},
    {"sphinx", "sphinx_and.json --max-len 2", 2},
    {"sphinx-ops", "sphinx_and.json --max-len 3 --ops add,sub,mod,yield", 0},
    {"fragment", "frag_ret.json --max-len 3", 0},
    {"pool", "ratio.json --max-len 3", 0},
    {"steps", "steps.json --max-len 6", 5},
};

START_TEST(a_released_file_rules_nothing_out_in_a_wider_space) {
  Text name = {0};
  text_add(&name, "tests/data/fixtures/%s-v1.ckpt", narrower[_i].file);
  const char *path = temp_file("file", file_text(name.bytes));
  text_free(&name);
  const Outcome outcome = shell("c8opt tests/data/faults/%s --threads 1 --json --checkpoint %s",
                                narrower[_i].arguments, path);
  assert_status(outcome, narrower[_i].length ? 0 : 1);
  assert_contains(outcome.err, "resuming from");
  ck_assert_int_eq(json_integer_value(json_object_get(outcome_json(outcome), "length")),
                   narrower[_i].length);
  if (_i == 0)
    assert_contains(outcome.err, "lower bound 0, best 5");
  else if (!narrower[_i].length && !strstr(narrower[_i].arguments, "--ops"))
    assert_contains(outcome.err, "lower bound 0");
  ck_assert(!strstr(file_text(path), "RET")); // the fragment that was right only at address 0
}
END_TEST

static void assert_refused(const char *command, const char *text, const char *reason) {
  const char *path = temp_file("file", text);
  const Outcome outcome = shell("%s --checkpoint %s", command, path);
  assert_status(outcome, 2);
  assert_contains(outcome.err, reason);
  ck_assert(strcmp(file_text(path), text) == 0);
}

START_TEST(refuses_other_files_and_leaves_them_untouched) {
  const char *sound = file_text("tests/data/fixtures/search-v1.ckpt");
  assert_refused("c8opt specs/examples/max0.json", sound, "another spec");
  assert_refused(SEARCH "--rules judge", sound, "another spec");
  assert_refused(SEARCH "--constants 1", sound, "another space");
  assert_refused(SEARCH "--ops CMP,JZ", sound, "another space");
  assert_refused(SEARCH "--steps 9", sound, "another space");
  assert_refused(SEARCH, file_text("tests/data/fixtures/improve-v1.ckpt"), "another command");
  assert_refused(SEARCH, "my notes\n", "not a c8opt checkpoint");
  assert_refused(SEARCH, "c8opt checkpoint 2\n", "format");
  char *damaged = strdup(sound);
  strstr(damaged, "max_length")[0] = 'n';
  assert_refused(SEARCH, damaged, "line 3 of the checkpoint is damaged");
  free(damaged);
}
END_TEST

START_TEST(two_processes_cannot_share_a_file) {
  const char *path = temp_file("file", "");
  const int descriptor = open(path, O_RDONLY | O_CLOEXEC);
  ck_assert_int_eq(flock(descriptor, LOCK_EX), 0);
  assert_refused(SEARCH, "", "another process");
  close(descriptor);
}
END_TEST

START_TEST(a_full_disk_is_reported_and_the_program_still_printed) {
  const char *path = temp_path("file");
  // The limit on a file's size does not apply to the pipe.
  const Outcome outcome = shell("(ulimit -f 1; c8opt " QUICK "--checkpoint %s 2>&1) | cat", path);
  assert_contains(outcome.out, "cannot write the checkpoint");
  assert_contains(outcome.out, "\"status\": \"found\"");
  assert_same_result(shell("c8opt " QUICK "--checkpoint %s", path), shell("c8opt " QUICK));
}
END_TEST

#define IMPROVE "c8opt improve " SPEC " %s --threads 1 --json --checkpoint %s "

static const char *long_needle(void) {
  return temp_file("start.asm", "MUL R0, R1, 40503\nADD R1, R1, 1\nCMP R0, 57875\nJNZ end\n"
                                "MOV R1, 6\nADD R1, R1, 1\nend:\n");
}

// The second run reads what the first wrote in place of the released file.
START_TEST(keeps_the_programs_of_the_improver) {
  const char *path = temp_file("old", file_text("tests/data/fixtures/improve-v1.ckpt"));
  for (uint32_t run = 0; run < 2; run++) {
    const Outcome outcome = shell(IMPROVE "--work 1", long_needle(), path);
    assert_status(outcome, 0);
    assert_contains(outcome.out, "\"length\": 4");
    assert_contains(outcome.out, "\"found_by\": \"checkpoint\"");
    assert_contains(file_text(path), "\"input\":[3333]");
    assert_contains(file_text(path), "\"record\":\"pool\",\"programs\":[{");
  }
}
END_TEST

START_TEST(the_improver_keeps_its_lower_bound_for_the_same_space_alone) {
  const char *path = temp_path("file");
  assert_contains(shell(IMPROVE "--work 9000", long_needle(), path).out, "\"optimal\": true");
  assert_contains(shell(IMPROVE "--work 1", long_needle(), path).err, "lower bound 4, best 4");
  assert_contains(shell(IMPROVE "--work 1 --registers 3", long_needle(), path).err,
                  "lower bound 0, best 4");
}
END_TEST

START_TEST(improve_resumes_after_it_has_replaced_the_reference) {
  const char *reference =
      temp_file("twice.asm", "READ R0, 0\nMOV R1, R0\nADD R0, R0, R1\nWRITE 0, R0\n");
  const char *spec = temp_file("twice.json", "{\"inputs\": [\"x\"], \"reference\": \"twice.asm\"}");
  const char *path = temp_path("file");
  for (uint32_t run = 0; run < 3; run++) {
    const Outcome outcome = shell("c8opt improve %s --threads 1 --work 500 -o %s --checkpoint %s",
                                  spec, reference, path);
    assert_status(outcome, 0);
    assert_contains(file_text(reference), "3 instructions");
    ck_assert(!run || strstr(outcome.err, "resuming from"));
  }
  temp_file("twice.asm", "READ R0, 0\nWRITE 0, R0\n");
  assert_contains(shell("c8opt improve %s --checkpoint %s", spec, path).err, "another spec");
}
END_TEST

SUITE(checkpoint) {
  tcase_add_test(tests, any_prefix_of_the_file_leads_to_the_same_result);
  tcase_add_test(tests, a_stored_counterexample_reopens_the_unit_of_the_program_it_refutes);
  tcase_add_test(tests, survives_being_killed);
  tcase_add_test(tests, goes_on_with_another_length_limit);
  tcase_add_test(tests, keeps_lengths_and_programs_of_the_first_format);
  tcase_add_loop_test(tests, a_released_file_rules_nothing_out_in_a_wider_space, 0,
                      sizeof narrower / sizeof *narrower);
  tcase_add_test(tests, improve_resumes_after_it_has_replaced_the_reference);
  tcase_add_test(tests, refuses_other_files_and_leaves_them_untouched);
  tcase_add_test(tests, two_processes_cannot_share_a_file);
  tcase_add_test(tests, a_full_disk_is_reported_and_the_program_still_printed);
  tcase_add_test(tests, keeps_the_programs_of_the_improver);
  tcase_add_test(tests, the_improver_keeps_its_lower_bound_for_the_same_space_alone);
}
