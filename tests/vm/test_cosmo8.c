// Cosmo-8's assembler, and the corners of its two rule sets.
#include "tests/support/command.h"
#include "tests/support/example.h"
#include "vm/machines/cosmo8/cosmo8.h"

START_TEST(reads_source_as_people_type_it) {
  static const Example examples[] = {
      {"read r0 0\nRead R1,0\nadd r2 ,r0,\tr1 # sum\nwrite 1 r2 ; out", "30 R0=10 R1=20 R2=30"},
      {"MOV R0, 3\r\nloop: SUB R0, R0, 1\r\n  WRITE 0, R0\r\nJNZ Loop\r\n", "2 1 0 Z"},
      {"MOV\u00a0R0,\u00a00x10\nMOV R1, 0xFFFF\nMOV R2, \"7\"\nMOV R3, '8'\nMOV R4, 0b11",
       "R0=16 R1=-1 R2=7 R3=8 R4=3"},
      {"MOV R0, \u22125\nMOV R1, +010", "R0=-5 R1=10"},
      {"MOV R1, 9\nSTORE [ r1 ], R1\nLOAD R0, 9", "R0=9 R1=9"},
      {"JMP a\nA: MOV R0, 1\na:\nb : MOV R1, 2", "R1=2"},
      {"JMP next-step.2\nHLT\nnext-step.2:\nMOV R0, 1", "R0=1"},
      {"JMP 2\nHLT\nMOV R0, 1\nJMP 200\nMOV R0, 2", "R0=1"},
      {"JMP 1\nHLT\n1:\nMOV R0, 1", "R0=1"},
      {"; nothing\n\n", ""},
  };
  check_examples(&cosmo8_isa, examples, COUNT_OF(examples));
}
END_TEST

START_TEST(names_the_place_and_the_cause) {
  static const Example examples[] = {
      {"NOP\nJMP nowhere", "2:5: undefined label 'nowhere'"},
      {"MOV R8, 1", "1:5: there is no register R8"},
      {"MOV R0, R99999999999999999999", "1:9: there is no register"},
      {"MOV R0, 65536", "1:9: 65536 is out of range"},
      {"MOV R0, -32769", "1:9: -32769 is out of range"},
      {"MOV R0, 18446744073709551617", "1:9: 18446744073709551617 is out of range"},
      {"MOV R0, 1.5", "1:9: expected a register or a number, found '1.5'"},
      {"MOV R0, #5", "1:9: '#' starts a comment"},
      {"ADD R0, R1", "1:11: an operand is missing"},
      {"HLT R0", "1:5: expected nothing more"},
      {"READ R0", "1:8: a port number"},
      {"WRITE R0", "1:7: expected a port number"},
      {"READ R0, 256", "1:10: 256 is out of range"},
      {"DIV R0, R0, 2", "1:1: Cosmo-8 has no instruction 'DIV'"},
      {"a:\nNOP\na:", "3:1: label 'a' is already defined on line 1"},
      {"ab:\nAB:\nJMP Ab", "3:5: label 'Ab' is ambiguous"},
      {"LOAD R0, R1", "1:10: write [R1]"},
      {"LOAD R0, [15]", "1:11: expected a register"},
      {"JMP R1", "1:5: a jump needs a label"},
      {"JMP -1", "1:5: -1 is out of range"},
      {"SUB R0, 0, R1", "1:9: SUB needs a register here; only --rules judge"},
  };
  check_examples(&cosmo8_isa, examples, COUNT_OF(examples));
}
END_TEST

START_TEST(holds_256_instructions) {
  Text text = {0};
  for (uint32_t i = 0; i < 256; i++)
    text_add(&text, "ADD R0, R0, 1\n");
  check_examples(&cosmo8_isa, &(Example){text.bytes, "R0=256"}, 1);
  text_add(&text, "NOP\n");
  check_examples(&cosmo8_isa, &(Example){text.bytes, "257:1: instruction 257"}, 1);
  text_free(&text);
}
END_TEST

START_TEST(the_rule_sets_differ) {
  static const Example document[] = {
      {"NOP", ""},
      {"MOV R0, 200\nMUL R0, R0, R0", "R0=-25536 N"},
      {"MOV R0, -1\nMUL R0, R0, R0", "R0=1 C"},
      {"PUSH -1\nRET", ""},
  };
  static const Example judge[] = {
      {"NOP", "off_end"},
      {"MOV R0, 200\nMUL R0, R0, R0\nHLT", "R0=-25536 C N"},
      {"MUL R0, -1, -1\nHLT", "R0=1"},
      {"PUSH -1\nRET", "bad_jump"},
      {"NOT R0, 0\nCMP 1, 2\nHLT", "R0=-1 C N"},
  };
  check_examples(&cosmo8_isa, document, COUNT_OF(document));
  check_examples(&cosmo8_judge, judge, COUNT_OF(judge));
}
END_TEST

START_TEST(faults_at_each_limit) {
  static const Example examples[] = {
      {"a: READ R0, 0\nJMP a", "R0=30 no_input"},
      {"a: PUSH 0\nADD R0, R0, 1\nJMP a", "R0=32 stack_overflow"},
      {"RET", "stack_underflow"},
      {"STORE 255, R0\nLOAD R0, 256", "bad_address"},
      {"MOD R0, R0, 0", "mod_zero"},
      {"a: ADD R0, R0, 1\nJMP a", "R0=-15536 N step_limit"},
  };
  check_examples(&cosmo8_isa, examples, COUNT_OF(examples));
}
END_TEST

START_TEST(warns_of_what_the_simulator_would_refuse) {
  static const Example examples[] = {
      {"a: HLT", "example:1:1: the challenge's simulator would refuse a label that is not alone"},
      {"a :\nHLT", "1:2: the challenge's simulator would refuse a space"},
      {"a:\nJMP A", "2:5: the challenge's simulator would refuse a label spelt in another"},
      {"a:\nLOAD R0, a", "a label as a memory address"},
      {"MOV R0, 0x10", "not plain decimal"},
      {"MOV R0, \"1\"", "not plain decimal"},
      {"JMP +1", "not plain decimal"},
      {"LOAD R0, [ R1]", "brackets"},
      {"STORE [R1]R0", "brackets"},
      {"\ufeffHLT", "byte order mark"},
      {"HLT ; caf\xe9", "Windows-1252"},
  };
  for (size_t i = 0; i < COUNT_OF(examples); i++) {
    Program *judged = assembled(&cosmo8_judge, examples[i].source, NULL);
    Program *plain = assembled(&cosmo8_isa, examples[i].source, NULL);
    assert_contains(text_string(&judged->warnings), examples[i].expected);
    ck_assert_uint_eq(plain->warnings.length, 0);
    program_free(judged);
    program_free(plain);
  }
  Program *fine = assembled(&cosmo8_judge, "a: ; note\nmov\u00a0r0 +5,\nload r0,[r1]\nJZ a", NULL);
  ck_assert_str_eq(text_string(&fine->warnings), "");
  program_free(fine);
}
END_TEST

SUITE(cosmo8) {
  tcase_add_test(tests, reads_source_as_people_type_it);
  tcase_add_test(tests, names_the_place_and_the_cause);
  tcase_add_test(tests, holds_256_instructions);
  tcase_add_test(tests, the_rule_sets_differ);
  tcase_add_test(tests, faults_at_each_limit);
  tcase_add_test(tests, warns_of_what_the_simulator_would_refuse);
}
