// Verifies every Cosmo-8 program in results/ again, and checks that the table tells the truth.
#include "tests/support/command.h"
#include "tests/support/example.h"
#include "verify/verify.h"

#include <glob.h>
#include <stdio.h>

// Enough for every test and for the easy proofs; `c8opt verify` makes the hard ones.
enum { EFFORT = 30 };

static const struct {
  const char *pattern, *specs;
  size_t least;
  bool has_header;
} folders[] = {
    {"results/puzzles/*.asm", "specs/puzzles", 10, true},
    {"results/puzzles/alone/*.asm", "specs/puzzles", 1, true},
    {"results/puzzles/start/*.asm", "specs/puzzles", 1, false},
    {"results/bits/*.asm", "specs/bits", 25, true},
    {"results/bits/start/*.asm", "specs/bits", 1, false},
    {"results/further/*.asm", "results/further", 10, true},
};

static void check_file(const char *path, const char *specs, bool has_header) {
  const char *name = strrchr(path, '/') + 1;
  const int name_length = (int)strcspn(name, ".");
  char line[256];
  Error error;
  (void)snprintf(line, sizeof line, "%s/%.*s.json", specs, name_length, name);
  Spec *spec = spec_load(line, NULL, &error);
  ck_assert_msg(spec, "%s: %s", line, error.message);
  Program *program = assembled(spec->contract.machine, file_text(path), &spec->linkage);
  ck_assert_msg(!program->warnings.length, "%s: %s", path, text_string(&program->warnings));
  (void)snprintf(line, sizeof line, "; %.*s: %u instructions, ", name_length, name,
                 program->length);
  assert_contains(file_text(path), has_header ? line : "Model-written");

  Verifier *verifier = verifier_new(spec, 77);
  Verdict verdict = {0};
  verifier_check(verifier, program, &(VerifyOptions){.effort = EFFORT, .threads = 1}, &verdict);
  ck_assert_msg(verdict.status == VERDICT_CORRECT, "%s is not correct", path);
  verdict_free(&verdict);
  verifier_free(verifier);
  program_free(program);
  spec_free(spec);
}

START_TEST(every_result_is_right_and_as_long_as_it_says) {
  glob_t found;
  ck_assert_int_eq(glob(folders[_i].pattern, 0, NULL, &found), 0);
  ck_assert_uint_ge(found.gl_pathc, folders[_i].least);
  for (size_t i = 0; i < found.gl_pathc; i++)
    check_file(found.gl_pathv[i], folders[_i].specs, folders[_i].has_header);
  globfree(&found);
}

START_TEST(the_table_is_up_to_date) {
  const Outcome outcome = shell("results/table.sh | diff results/README.md -");
  ck_assert_str_eq(outcome.out, "");
  assert_status(outcome, 0);
}

START_TEST(the_readme_shows_the_table) {
  const char *table = "sed -E -n 's/\\[([0-9]+)\\]\\([^)]*\\)/\\1/; /^\\| puzzle /,/^\\| total /p'";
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
  tcase_add_test(tests, the_table_is_up_to_date);
  tcase_add_test(tests, the_readme_shows_the_table);
  tcase_add_test(tests, the_manual_has_the_further_lengths);
}
