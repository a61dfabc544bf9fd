// What every command does about its output files, its standard streams and the limits it is under.
#include "base/alloc.h"
#include "tests/support/command.h"

#include <unistd.h>

#define REFERENCE "READ R0, 0\nMOV R1, R0\nWRITE 1, R1\n"
#define SPEC "{\"inputs\": [\"x\"], \"reference\": \"ref.asm\"}"
#define SEARCH "c8opt s.json --threads 1 --max-len 2"
#define IMPROVE "c8opt improve s.json --threads 1 --target 2"

// Runs the line in a folder with a spec, its reference and a copy of that.
static Outcome in_folder(const char *line) {
  temp_file("s.json", SPEC);
  temp_file("ref.asm", REFERENCE);
  temp_file("mine.asm", REFERENCE);
  return shell("cd %s && { %s; }", temp_path(""), line);
}

START_TEST(no_input_is_overwritten) {
  static const char *const lines[] = {
      SEARCH " -o s.json",
      SEARCH " --checkpoint ./s.json",
      SEARCH " -o ref.asm",
      SEARCH " --checkpoint ref.asm",
      "ln -s ref.asm soft; " SEARCH " -o soft",
      "ln ref.asm hard; " SEARCH " -o hard",
      SEARCH " -o /dev/stdout >>ref.asm",
      "c8opt - -o s.json <s.json",
      "c8opt verify s.json mine.asm --emit-smt ref.asm",
      "c8opt equiv s.json ref.asm mine.asm --emit-smt mine.asm",
      IMPROVE " -o s.json",
      IMPROVE " mine.asm -o ref.asm",
      IMPROVE " mine.asm --checkpoint mine.asm",
      "c8opt asm mine.asm --isa risa -o mine.asm",
  };
  for (size_t i = 0; i < COUNT_OF(lines); i++) {
    const Outcome outcome = in_folder(lines[i]);
    assert_status(outcome, 2);
    assert_contains(outcome.err, "would overwrite it");
    ck_assert_str_eq(file_text(temp_path("s.json")), SPEC);
    ck_assert_str_eq(file_text(temp_path("ref.asm")), REFERENCE);
    ck_assert_str_eq(file_text(temp_path("mine.asm")), REFERENCE);
  }
  assert_contains(in_folder(SEARCH " -o new --checkpoint ./new").err, "two options");
}

START_TEST(improve_may_replace_its_own_start) {
  assert_status(in_folder(IMPROVE " mine.asm -o ./mine.asm && ! grep MOV mine.asm"), 0);
  assert_status(in_folder(IMPROVE " -o ref.asm && ! grep MOV ref.asm"), 0);
}

START_TEST(a_stream_gets_the_result_once_and_keeps_what_it_had) {
  static const char *const lines[] = {
      SEARCH " -o /dev/stdout >>log",
      SEARCH " -o log >>log",
      SEARCH " -o /dev/stdout --json -q | grep -v '^{' >>log",
      SEARCH " -q -o /dev/stderr 2>>log",
      IMPROVE " -o /dev/fd/7 7>>log",
      "mkfifo pipe; cat pipe >>log & " IMPROVE " -o pipe; wait",
  };
  for (size_t i = 0; i < COUNT_OF(lines); i++) {
    temp_file("log", "earlier\n");
    assert_status(in_folder(lines[i]), 0);
    ck_assert_str_eq(in_folder("grep -c -e earlier -e '^ *WRITE' log").out, "2\n");
  }
  assert_contains(in_folder(SEARCH " --checkpoint pipe").err, "cannot be a stream");
  const Outcome unread = in_folder(SEARCH " -o pipe");
  assert_status(unread, 2);
  assert_contains(unread.err, "nothing reads from this FIFO");
  assert_contains(unread.out, "WRITE");
}

START_TEST(a_dangling_link_is_followed) {
  assert_status(in_folder("mkdir a; ln -s ../made a/link; " SEARCH " -o a/link; test -L a/link"),
                0);
  assert_contains(file_text(temp_path("made")), "WRITE");
}

START_TEST(a_place_that_cannot_be_written_is_noticed_first) {
  // Nobody, root included, can make a file in /proc.
  static const char *const lines[] = {
      SEARCH " -o /proc/self/comm",
      "ln -s absent/file far; " SEARCH " -o far",
      "ln -s circle circle; " SEARCH " -o circle",
      SEARCH " -o .",
      SEARCH " -o absent/",
      SEARCH " -o ''",
      SEARCH " -o /dev/fd/7 7<mine.asm",
  };
  for (size_t i = 0; i < COUNT_OF(lines); i++) {
    const Outcome outcome = in_folder(lines[i]);
    assert_status(outcome, 2);
    assert_contains(outcome.err, "cannot write");
    ck_assert_str_eq(outcome.out, "");
  }
}

START_TEST(a_closed_standard_error_loses_nothing) {
  int ends[2];
  ck_assert(pipe(ends) == 0 && dup2(ends[1], 9) == 9 && close(ends[0]) == 0);
  assert_status(in_folder(SEARCH " -o broken.asm 2>&9"), 0);
  assert_contains(file_text(temp_path("broken.asm")), "WRITE");
  assert_status(in_folder(SEARCH " -o both.asm >&9 2>&9"), 128 + 13);
  assert_contains(file_text(temp_path("both.asm")), "WRITE");
  assert_status(in_folder(SEARCH " --checkpoint c 2>&- && ! grep after c"), 0);
  assert_contains(in_folder(SEARCH " --checkpoint c").err, "resuming");
  assert_status(in_folder(SEARCH " >&-"), 2);
}

START_TEST(names_are_printed_without_terminal_escapes) {
  temp_file("\033[2J.json", SPEC);
  temp_file("\033[2J.asm", "READ R0, 0\nPOP R1\n");
  const Outcome outcome = in_folder(
      "e=$(printf '\\033[2J'); exec 2>&1; c8opt run $e.asm --input 1; c8opt run $e.no; c8opt $e;"
      "c8opt verify $e.json $e.asm; c8opt equiv $e.json $e.asm ref.asm; c8opt score . .;"
      "c8opt improve $e.json $e.asm; c8opt --$e; c8opt $e.json -o $e/x;"
      "for i in 1 2; do c8opt $e.json --max-len 1 --checkpoint $e.ckpt; done");
  assert_contains(outcome.out, "resuming from \\x1b[2J.ckpt");
  ck_assert_msg(!strchr(outcome.out, '\033'), "%.3000s", outcome.out);
}

START_TEST(a_lack_of_threads_is_never_a_definite_no) {
  // The sanitizers reserve terabytes of address space, and cannot start under a limit.
  if (shell("ulimit -v 200000; c8opt --version").status != 0) {
    test_skip("this build does not start under ulimit -v");
    return;
  }
  const Outcome fewer = in_folder("ulimit -v 200000; c8opt s.json --max-len 2 --threads 64");
  assert_status(fewer, 0);
  assert_contains(fewer.err, "of the 64 threads");
  // With such stacks, OpenMP fails to start a thread although the trial succeeded.
  const Outcome none =
      in_folder("ulimit -v 900000; GOMP_STACKSIZE=2G \"$C8OPT\" max0 --max-len 5 --threads 2");
  ck_assert_msg(none.status != 1, "%s", none.err);
}

SUITE(process) {
  tcase_add_test(tests, no_input_is_overwritten);
  tcase_add_test(tests, improve_may_replace_its_own_start);
  tcase_add_test(tests, a_stream_gets_the_result_once_and_keeps_what_it_had);
  tcase_add_test(tests, a_dangling_link_is_followed);
  tcase_add_test(tests, a_place_that_cannot_be_written_is_noticed_first);
  tcase_add_test(tests, a_closed_standard_error_loses_nothing);
  tcase_add_test(tests, names_are_printed_without_terminal_escapes);
  tcase_add_test(tests, a_lack_of_threads_is_never_a_definite_no);
}
