// Every kept result of the four other machines is proved again, as a user would do it.
#include "base/alloc.h"
#include "tests/support/command.h"

#include <glob.h>

static const char *const machines[] = {"synacor", "risa", "sphinx", "nebula"};

START_TEST(every_spec_has_a_proved_result) {
  Text pattern = {0};
  glob_t specs;
  text_add(&pattern, "specs/%s/*.json", machines[_i]);
  ck_assert_int_eq(glob(pattern.bytes, 0, NULL, &specs), 0);
  ck_assert_uint_ge(specs.gl_pathc, 5);
  for (size_t i = 0; i < specs.gl_pathc; i++) {
    const char *spec = specs.gl_pathv[i];
    const char *stem = spec + strlen("specs/");
    const int length = (int)(strlen(stem) - strlen(".json"));
    const Outcome outcome =
        shell("c8opt verify %s results/%.*s.asm --json --threads 1 --time 0", spec, length, stem);
    assert_status(outcome, 0);
    assert_contains(outcome.out, "\"verification\": \"proved\"");
  }
  globfree(&specs);
  text_free(&pattern);
}
END_TEST

// The whole path from a counterexample to its replay, with each way of starting a run.
START_TEST(a_counterexample_replays) {
  static const char *const cases[][3] = {
      {"\"isa\": \"synacor\", \"inputs\": [\"x\", \"y\"], \"outputs\": [\"x\"]",
       "eq r1 r1 777\njf r1 end\npop r0\nend:", "stack_underflow"},
      {"\"isa\": \"synacor\", \"inputs\": [{\"name\": \"x\", \"at\": \"stream\"}], "
       "\"outputs\": [{\"value\": \"0\", \"at\": \"stream\"}]",
       "in r1\neq r1 r1 9\nout r1", "output 1"},
      {"\"isa\": \"risa\", \"inputs\": [{\"name\": \"x\", \"at\": \"r1\"}], "
       "\"outputs\": [{\"value\": \"x\", \"at\": \"r1\"}]",
       "load r2 3000\nmovimm r3 4321\ncmp r2 r3\njmpnz end\nadd r1 r2\nend:", "r2=4321"},
      {"\"isa\": \"sphinx\", \"inputs\": [\"n\", \"c\"], \"outputs\": [\"n\"]",
       "%section const\nc: .word 5\nn: .word 5\n%section code\nheq {c}, 777\nyield {n}",
       "777 = 777, halt"},
      {"\"isa\": \"nebula\", \"inputs\": [\"x\"], \"outputs\": [\"x\"]", "ABS rbx, rax\nHALT",
       "overflow"},
  };
  Text text = {0};
  text_add(&text, "{%s}", cases[_i][0]);
  const Outcome verdict =
      shell("c8opt verify %s %s --threads 1", temp_file("spec.json", text.bytes),
            temp_file("wrong.asm", cases[_i][1]));
  assert_status(verdict, 1);
  const char *command = strstr(verdict.out, "c8opt run ");
  ck_assert_ptr_nonnull(command);
  const Outcome replay = shell("%.*s", (int)strcspn(command, "\n"), command);
  assert_contains(replay.err, cases[_i][2]);
  ck_assert_ptr_null(strstr(replay.err, "yield"));
  text_free(&text);
}
END_TEST

SUITE(machine_results) {
  tcase_add_loop_test(tests, every_spec_has_a_proved_result, 0, COUNT_OF(machines));
  tcase_add_loop_test(tests, a_counterexample_replays, 0, 5);
}
