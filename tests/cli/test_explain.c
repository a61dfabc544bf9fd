// What helps a player to see a mistake: the trace, hints in errors, and the data of `show`'s page.
// tests/show/test_page.mjs drives the page itself.
#include "base/alloc.h"
#include "tests/support/command.h"

#include <stdlib.h>

START_TEST(the_trace_shows_every_effect_on_every_machine) {
  static const char sphinx[] =
      "%section state\ni: .word 7\nrow: .zero 4\n%section code\nadd [i], [i], 32767\n"
      "sws row, 5\nlws [i], row\nj on\nheq [i], 5\non: j off\nhne [i], 5\noff: flag done\nl: j l";
  static const char *const rows[][8] = {
      {"cosmo8", "READ R0, 0\nCMP R0, -1\nJZ f\nSTORE 3, R0\nCALL f\nHLT\nf:\nLOAD R1, 3\nRET",
       "read 32767, R0=32767\n", "32767 - -1 = -32768, C=1 N=1, overflow (32768 does not fit)\n",
       "jump not taken\n", "store @3=32767\n", "push 5, call line 8\n",
       "pop 5, return to line 6\n"},
      {"synacor", "gt r1, r0, 4\njt r1, on\non: wmem 900, r0\nrmem r2, 900\ncall f\nhalt\nf: ret",
       "32767 > 4, r1=1\n", "jump taken to line 3\n", "store @900=32767\n",
       "load @900=32767, r2=32767\n", ", call line 7\n", ", return to line 6\n"},
      {"risa", "store 900 r0\nload r1 900\ncmp r0 r1\njmpnz on\nadd r0 r1\njmp on\non: halt",
       "store @900=32767\n", "load @900=32767, r1=32767\n", "32767 - 32767 = 0, Z=1\n",
       "jump not taken\n", "overflow (65534 does not fit)\n", "jump taken to line 7\n"},
      {"nebula", "CMP rax, 5\nJMPG on\non: MOV [900], rax\nPUSH 4\nENTER 2\nLEAVE\nPOP rbx\nHALT",
       "32767 > 5, C=1\n", "jump taken to line 3\n", "store @900=32767\n", "push 4\n",
       "stack depth 4\n", "pop 4, rbx=4\n"},
      {"sphinx", sphinx, "i=-32762, overflow (32774 does not fit)\n", "store @2=5\n",
       "load @2=5, i=5\n", "jump taken to line 10\n", "jump not taken\n", "5 = 5\n"},
  };
  for (size_t i = 0; i < COUNT_OF(rows); i++) {
    const Outcome outcome = shell("c8opt run %s --isa %s --input 32767 --trace",
                                  temp_file("p.asm", rows[i][1]), rows[i][0]);
    assert_status(outcome, 0);
    for (size_t k = 2; k < COUNT_OF(rows[i]); k++)
      assert_contains(outcome.err, rows[i][k]);
  }
}

START_TEST(assembly_errors_suggest_a_cure) {
  static const char *const rows[][3] = {
      {"", "HALT", "did you mean 'HLT'?"},
      {"", "a: JEZ a", "did you mean 'JZ'?"},
      {"", "WRTIE 0, R0", "did you mean 'WRITE'?"},
      {"", "again\nNOP", "a label ends with a colon"},
      {"", "loop: JMP lop", "did you mean 'loop'?"},
      {"", "SUB R0, 1 ; one less", "an operand is missing; did you mean 'SUB R0, R0, 1'?"},
      {"--rules judge", "SUB R0, 1", "an operand is missing; did you mean 'SUB R0, R0, 1'?"},
      {"", "add r1 r2", "did you mean 'add r1, r1, r2'?"},
      {"", "SUB R0, 1, R1", "only --rules judge takes a number\n"},
      {"--rules judge", "NOP", "HLT"},
      {"--isa synacor", "nop", "did you mean 'noop'?"},
      {"--isa synacor", "add r0, 1", "did you mean 'add r0, r0, 1'?"},
      {"--isa risa", "a: jz a", "did you mean 'jmpz'?"},
      {"--isa nebula", "HLT", "did you mean 'HALT'?"},
      {"--isa sphinx", "a: jmp a", "did you mean 'j'?"},
      {"--isa sphinx", "add [0], 1", "did you mean 'add [0], [0], 1'?"},
  };
  for (size_t i = 0; i < COUNT_OF(rows); i++)
    assert_contains(shell("c8opt run %s %s", rows[i][0], temp_file("p.asm", rows[i][1])).err,
                    rows[i][2]);
  const char *program = "specs/puzzles/sum.asm";
  const char *spec = "specs/puzzles/sum.json";
  assert_contains(shell("c8opt verify %s %s", program, spec).err, "seem to be swapped");
  assert_contains(shell("c8opt %s", program).err, "this is a program, not a spec");
  assert_contains(shell("c8opt run %s", spec).err, "this is a spec, not a program");
}

static const json_t *page_data(const char *operands) {
  const Outcome outcome = shell("c8opt show %s --threads 1", operands);
  assert_status(outcome, 0);
  const char *data = strstr(outcome.out, "application/json\">");
  ck_assert_ptr_nonnull(data);
  static json_t *parsed;
  json_decref(parsed);
  parsed = json_loads(strchr(data, '{'), JSON_DISABLE_EOF_CHECK, NULL);
  ck_assert_ptr_nonnull(parsed);
  return parsed;
}

static const json_t *run_field(const json_t *data, size_t run, const char *key) {
  return json_object_get(json_array_get(json_object_get(data, "runs"), run), key);
}

START_TEST(a_page_opens_on_a_small_input_and_adds_the_given_ones) {
  const json_t *data = page_data("specs/examples/countdown.json specs/examples/average-wrong.asm");
  ck_assert_str_eq(json_string_value(run_field(data, 0, "title")), "Counterexample");
  data = page_data("puzzles/reverse specs/puzzles/reverse.asm --input 2,7,8 --input 99");
  const json_t *stream = run_field(data, 0, "stream");
  ck_assert(json_array_size(stream) >= 4 && json_array_size(stream) <= 8);
  for (size_t i = 0; i < json_array_size(stream); i++)
    ck_assert_int_lt(llabs(json_integer_value(json_array_get(stream, i))), 100);
  ck_assert_int_eq(json_integer_value(json_array_get(run_field(data, 1, "expected"), 0)), 8);
  assert_contains(json_string_value(run_field(data, 2, "noAnswer")), "outside");
  assert_status(shell("c8opt show puzzles/sum specs/puzzles/sum.asm --input 1,x"), 2);
}

SUITE(explain) {
  tcase_add_test(tests, the_trace_shows_every_effect_on_every_machine);
  tcase_add_test(tests, assembly_errors_suggest_a_cure);
  tcase_add_test(tests, a_page_opens_on_a_small_input_and_adds_the_given_ones);
}
