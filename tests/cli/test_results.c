// Verifies every Cosmo-8 program in results/ again, to the level that its header states, and checks
// that the tables tell the truth.
#include "tests/support/command.h"
#include "tests/support/example.h"
#include "verify/verify.h"

#include <glob.h>
#include <stdio.h>

// The verifier stops at a proof, so the greatest effort is only a limit.
static const uint32_t efforts[] = {
    [LEVEL_TESTED] = 30, [LEVEL_BOUNDED] = 300, [LEVEL_PROVED] = 60000};

typedef struct {
  const char *pattern, *specs, *extension;
  size_t least;
  bool has_header;
} ResultFolder;

static const ResultFolder folders[] = {
    {"results/puzzles/*.asm", "specs/puzzles", "json", 10, true},
    {"results/puzzles/model/*.asm", "specs/puzzles", "c", 10, true},
    {"results/puzzles/start/*.asm", "specs/puzzles", "json", 3, false},
    {"results/bits/*.asm", "specs/bits", "json", 25, true},
    {"results/bits/start/*.asm", "specs/bits", "json", 1, false},
    {"results/tasks/*.asm", "specs/tasks", "json", 40, true},
    {"results/tasks/best/*.asm", "specs/tasks", "json", 3, true},
    {"results/tasks/best/start/*.asm", "specs/tasks", "json", 3, false},
    {"results/further/*.asm", "results/further", "json", 10, true},
};

// `heading` is the header's first line up to the level.
static Level stated_level(const char *path, const char *heading) {
  assert_contains(file_text(path), heading);
  const char *word = strstr(file_text(path), heading) + strlen(heading);
  for (Level level = LEVEL_TESTED; level <= LEVEL_PROVED; level++)
    if (strncmp(word, level_name(level), strlen(level_name(level))) == 0)
      return level;
  ck_abort_msg("%s states no level", path);
  return LEVEL_TESTED;
}

static void check_file(const char *path, const ResultFolder *folder, Level most) {
  const char *name = strrchr(path, '/') + 1;
  const int name_length = (int)strcspn(name, ".");
  char line[256];
  Error error;
  (void)snprintf(line, sizeof line, "%s/%.*s.%s", folder->specs, name_length, name,
                 folder->extension);
  const bool is_model = strcmp(folder->extension, "c") == 0;
  Spec *spec = spec_load(line, &(SpecOverrides){.rules = is_model ? "judge" : NULL}, &error);
  ck_assert_msg(spec, "%s: %s", line, error.message);
  Program *program = assembled(spec->contract.machine, file_text(path), &spec->linkage);
  ck_assert_msg(!program->warnings.length, "%s: %s", path, text_string(&program->warnings));
  (void)snprintf(line, sizeof line, "; %.*s: %u instructions, ", name_length, name,
                 program->length);
  if (!folder->has_header)
    assert_contains(file_text(path), "Model-written");
  const Level stated = folder->has_header ? stated_level(path, line) : LEVEL_TESTED;
  const Level level = stated < most ? stated : most;

  Verifier *verifier = verifier_new(spec, 1);
  Verdict verdict = {0};
  verifier_check(verifier, program, &(VerifyOptions){.effort = efforts[level], .threads = 1},
                 &verdict);
  ck_assert_msg(verdict.status == VERDICT_CORRECT, "%s is not correct", path);
  ck_assert_msg(verdict.level >= level, "%s is only %s", path, level_name(verdict.level));
  verdict_free(&verdict);
  verifier_free(verifier);
  program_free(program);
  spec_free(spec);
}

static void check_folder(const ResultFolder *folder, Level most) {
  glob_t found;
  ck_assert_int_eq(glob(folder->pattern, 0, NULL, &found), 0);
  ck_assert_uint_ge(found.gl_pathc, folder->least);
  for (size_t i = 0; i < found.gl_pathc; i++) {
    // Its proof runs all 2^32 inputs, which is left to `make verify-test`.
    const bool is_slow = strcmp(found.gl_pathv[i], "results/bits/p25.asm") == 0;
    check_file(found.gl_pathv[i], folder, is_slow ? LEVEL_TESTED : most);
  }
  globfree(&found);
}

START_TEST(every_result_is_right_and_as_long_as_it_says) {
  check_folder(&folders[_i], LEVEL_TESTED);
}

START_TEST(every_result_reaches_the_level_that_it_states) {
#ifdef __SANITIZE_ADDRESS__
  test_skip("these proofs take too long under the sanitizers");
#else
  check_folder(&folders[_i], LEVEL_PROVED);
#endif
}

START_TEST(the_table_is_up_to_date) {
  const Outcome outcome = shell("results/table.sh | diff results/README.md -");
  ck_assert_str_eq(outcome.out, "");
  assert_status(outcome, 0);
}

START_TEST(the_readme_shows_the_table) {
  const char *table =
      "sed -E -n 's/\\[([0-9]+)\\]\\([^)]*\\)/\\1/g; /^\\| puzzle /,/^\\| total /p'";
  const Outcome expected = shell("%s results/README.md", table);
  assert_contains(expected.out, "| total |");
  ck_assert_str_eq(shell("%s README.md", table).out, expected.out);
}

START_TEST(the_manual_has_the_further_lengths) {
  const Outcome outcome =
      shell("cd results/further && for file in *.asm; do"
            " grep -F \"| ${file%%.asm} | $(grep -c '^ ' plain/$file) | $(grep -c '^ ' $file) |\""
            " ../../docs/performance.md || exit 1; done");
  assert_status(outcome, 0);
}

SUITE(results) {
  tcase_add_loop_test(tests, every_result_is_right_and_as_long_as_it_says, 0,
                      (int)COUNT_OF(folders));
  tcase_add_loop_test(tests, every_result_reaches_the_level_that_it_states, 0,
                      (int)COUNT_OF(folders));
  tcase_add_test(tests, the_table_is_up_to_date);
  tcase_add_test(tests, the_readme_shows_the_table);
  tcase_add_test(tests, the_manual_has_the_further_lengths);
}
