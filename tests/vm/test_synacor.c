// Synacor's assembler, interpreter and lift.
#include "tests/support/command.h"
#include "tests/support/example.h"
#include "vm/machines/synacor/synacor.h"

START_TEST(runs_every_operation) {
  static const Example examples[] = {
      {"add r0, 32758, 15\nmult r1, 20000, 20000\nmod r2, 17, 5", "r0=5 r1=1024 r2=2"},
      {"and r0 12 10\nor r1 12 10\nnot r2 1\nset r3 'A'", "r0=8 r1=14 r2=32766 r3=65"},
      {"eq r0, 4, 4\neq r1, 4, 5\ngt r2, 32767, 0\ngt r3, 4, 4", "r0=1 r2=1"},
      {"SET R0, 3 # count\ntop: OUT R0\nADD R0, R0, -1\nJT R0, top", "3 2 1"},
      {"jf r0, over\nout 1\nover: jf 1, 0\nnoop\nhalt\nout 2", ""},
      {"push 7\npush 8\npop r0\npop r1\npop r2", "r0=8 r1=7 stack_underflow"},
      {"call f\nout 2\nret\nout 3\nf: out 1\nret", "1 2"},
      {"in r0\nin r1\nin r2\nin r3", "r0=10 r1=20 r2=30 no_input"},
      {"wmem 3000, 9\nset r1, 3000\nrmem r0, r1", "r0=9 r1=3000"},
      {"rmem r0, text\nhalt\ntext: .ascii \"hi\"\n.zero 2\n.word 1, 2", "r0=104"},
      {"mod r0, 1, r1", "mod_zero"},
      {"call 3\nhalt\npop r0", "r0=2"},
      {"set r0, done\njmp r0\nout 1\ndone: out 2", "2 r0=7"},
  };
  check_examples(&synacor, examples, COUNT_OF(examples));
}
END_TEST

START_TEST(keeps_code_and_data_in_one_memory) {
  static const Example examples[] = {
      {"wmem 4, 9\nout 1", "9"},
      {"wmem 3, 19", "0"},
      {"rmem r0, 1\nnot r1, r0\ngt r2, r0, 32767", "r0=32768 r1=32767 r2=1"},
      {".word 22", "illegal_instruction"},
      {".word 19, 32776", "illegal_instruction"},
      {".word 1, 5, 5", "illegal_instruction"},
      {"set r0, 19\n.word 32768, 7", "7 r0=19"},
      {"wmem 32767, 19\njmp 32767", "bad_address"},
      {"wmem 32767, 21\njmp 32767", ""},
  };
  check_examples(&synacor, examples, COUNT_OF(examples));
}
END_TEST

START_TEST(refuses_bad_source) {
  static const Example examples[] = {
      {"set 5, 1", "1:5: expected a register, found '5'"},
      {"set r8, 1", "1:5: there is no register r8"},
      {"out r8", "1:5: there is no register r8"},
      {"set r0, 32768", "1:9: 32768 is out of range"},
      {"add r0, 1", "1:10: an operand is missing: add takes 3"},
      {"noop\njmp away", "2:5: undefined label 'away'"},
      {"sub r0, r0, 1", "1:1: Synacor has no instruction 'sub'"},
      {"r1: noop", "1:1: 'r1' cannot be a label"},
      {"out 'ab'", "1:5: expected a number, or one ASCII character"},
      {".ascii \"open", "1:8: this quote is never closed"},
      {".zero 32768\nnoop", "2:5: the program outgrows"},
  };
  check_examples(&synacor, examples, COUNT_OF(examples));
}
END_TEST

START_TEST(lifts_only_what_is_exact) {
  static const Example examples[] = {
      {"call f\nhalt\nf: ret", NULL},
      {"jmp go\nx: .word 5\ngo: rmem r0, x", NULL},
      {"wmem 4, 9\nout 1", "wmem on line 1 reads or changes the program's own code"},
      {"wmem 3, 19", "own code"},
      {"noop\njmp r0", "jmp on line 2 jumps to a computed address"},
      {"jmp 1", "where no instruction starts"},
      {"noop\n.word 21", "may run on into data"},
      {"halt\n.word 40000", "wider"},
  };
  check_lifts(&synacor, examples, COUNT_OF(examples));
}
END_TEST

START_TEST(runs_the_documented_example) {
  static const uint8_t bytes[] = {9, 0, 0, 128, 1, 128, 4, 0, 19, 0, 0, 128};
  const char *path = temp_bytes("example.bin", bytes, sizeof bytes);
  ck_assert_str_eq(shell("c8opt run %s --isa synacor --input 0,61 --text", path).out, "A");
  ck_assert_str_eq(shell("c8opt run %s --isa synacor", path).out, "4\n");
  ck_assert_str_eq(shell("c8opt disasm %s --isa synacor", path).out,
                   "    add r0, r1, 4\n    out r0\n");
}
END_TEST

SUITE(synacor) {
  tcase_add_test(tests, runs_every_operation);
  tcase_add_test(tests, keeps_code_and_data_in_one_memory);
  tcase_add_test(tests, refuses_bad_source);
  tcase_add_test(tests, lifts_only_what_is_exact);
  tcase_add_test(tests, runs_the_documented_example);
}
