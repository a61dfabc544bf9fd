// Nebula's assembler, interpreter and lift.
#include "tests/support/command.h"
#include "tests/support/example.h"
#include "vm/machines/nebula/nebula.h"

START_TEST(computes_with_integers) {
  static const Example examples[] = {
      {"ADD rax, 2147483647, 1; SUB rbx, 3, 5; MUL rcx, 65536, 65537; HALT",
       "rax=-2147483648 rbx=-2 rcx=65536"},
      {"DIV rax, -7, 2; MOD rbx, -7, 2; MOD rcx, -2147483648, -1; HALT", "rax=-3 rbx=-1"},
      {"or rax, 12, 10; and rbx, 12, 10; xor rcx, 12, 10; not rdx, 0; halt",
       "rax=14 rbx=8 rcx=6 rdx=-1"},
      {"NEG rax, 5; ABS rbx, rax; INC rcx, rbx; DEC rdx, rax; HALT", "rax=-5 rbx=5 rcx=6 rdx=-6"},
      {"DIV rax, 1, 0", "mod_zero"},
      {"DIV rax, -2147483648, -1", "overflow"},
      {"ABS rax, -2147483648", "overflow"},
      {"MOV 5, 6; PUSH 1; POP 0; IN 0, 0; IN 0, null; HALT", "null=20"},
      {"CMP -1, 1; JMPGE a; OUT 0, 1; a: UCMP -1, 1; JMPLE b; OUT 0, 2; b: HALT", "1 2 C"},
      {"JMPL a; OUT 0, 1; a: CMP 1, 1; JMPNE b; JMPG b; JMPE c; b: OUT 0, 2; c: HALT", "Z"},
  };
  check_examples(&nebula, examples, COUNT_OF(examples));
}
END_TEST

START_TEST(takes_what_upstream_has) {
  static const Example examples[] = {
      {"CMP 2, 1; MOV rax, RFLAG; HALT", "rax=2 C"},
      {"CALL f; HALT; f: RET 5", "stack_underflow"},
      {"PUSH 1; CALL f; HALT; f: RET 1", ""},
      {"ENTER 5000; HALT", "rbp=1 stack_overflow"},
      {"PUSH 7; MOV rax, [rsp-1]; MOV rbx, [rsp - 1]; MOV rcx, rax<<2+1; HALT",
       "rax=7 rbx=7 rcx=29"},
      {"MOV rax, 1500; MOV [rax<<1+4], 9; MOV rbx, [3004]; ADD rcx rbx -1; HALT",
       "rax=1500 rbx=9 rcx=8"},
      {"MOV rbx, 1; MOV rax, [rbx+first]; HALT; int first 3; int 4", "rax=4 rbx=1"},
      {"MOV rax+1, 2", "1:5: a register that is written takes no offset"},
      {"MOV rax, [rbx+32768]", "1:15: 32768 is out of range for an offset"},
  };
  check_examples(&nebula, examples, COUNT_OF(examples));
  check_lifts(&nebula, &(Example){"MOV rax, rbx+1; HALT", "has an offset"}, 1);
}
END_TEST

START_TEST(computes_with_floats) {
  static const Example examples[] = {
      {"FADD rax, 1.5, 2; FMUL rax, rax, 4; FSUB rax, rax, 2; FDIV rax, rax, 4; TRUNC rax, rax; "
       "HALT",
       "rax=3"},
      {"FLOOR rax, -1.5; CEIL rbx, -1.5; ROUND rcx, 2.5; ROUND rdx, 3.5; HALT",
       "rax=-2 rbx=-1 rcx=2 rdx=4"},
      {"FPOW rax, 2, 10; FSQRT rax, rax; FINC rax, rax; FMOD rax, rax, 7; FNEG rax, rax\n"
       "FDEC rax, rax; ROUND rbx, rax; FABS rax, rax; ROUND rax, rax; HALT",
       "rax=6 rbx=-6"},
      {"MOV rcx, t\n"
       "FSIN [rcx], 1; CALL show; FCOS [t], 1; CALL show; FTAN [t], 1; CALL show\n"
       "FASIN [t], .5; CALL show; FACOS [t], .5; CALL show; FATAN [t], 1; CALL show\n"
       "LOG [t], 10; CALL show; MOV rcx, 0; HALT\n"
       "show: FMUL [t], [t], 1e3; ROUND [t], [t]; OUT 0, [t]; RET 0\n"
       "float t 0",
       "841 540 1557 524 1047 785 2303"},
      {"FDIV rax, 1, 0; MOV rbx, 1.0; HALT", "rax=2139095040 rbx=1065353216"},
      {"FCMP -1, -2; HALT", "C"},
      {"FCMP 0x7fc00000, 0x7fc00000; JMPL less; OUT 0, 1; less: HALT", ""},
      {"FMOD rax, 1, 0", "mod_zero"},
      {"FLOOR rax, 3e9", "overflow"},
  };
  check_examples(&nebula, examples, COUNT_OF(examples));
}
END_TEST

START_TEST(has_frames_ports_and_data) {
  static const Example examples[] = {
      {".start main;\n"
       ".section twice { ENTER 1; SUB rbx, rbp, 3; ADD rax, [rbx], [rbx]; LEAVE; RET 1; }\n"
       "/* the caller\n */ .section main {\n PUSH 21; CALL twice; MOV rbx, rsp; HALT }",
       "rax=42"},
      {"int xs 5, -6\nchar s \"a\u00e9\", 0\nMOV rax, s; OUT 0, [xs]; OUT 11, [rax]\n"
       "INC rax, rax; OUT 0, [rax]; MOV rax, 0; HALT",
       "5 97 233"},
      {"IN 11, rax; IN 21, rbx; IN 0, rax; IN 14, rax; IN 24, rcx; IN 0, rdx",
       "rax=30 rbx=1 no_input"},
      {"MOV rip, over; OUT 0, 1; over: MOV rflags, 2; MOV rax, rsz; HALT", "rax=50 C"},
      {"MOV rss, 100; MOV rsp, 100; a: PUSH 0; INC rax, rax; JMP a", "rax=51 stack_overflow"},
      {"POP rax", "stack_underflow"},
      {"RET 0", "stack_underflow"},
      {"MOV [9999], 1; MOV rax, [10000]", "bad_address"},
      {"NOP", "bad_address"},
      {"MOV [53], 15", ""},
      {".section main { NOP }", "section_boundary"},
      {"NOP; int x 16", "illegal_instruction"},
      {"NOP; int x 0x09000004", "invalid_type"},
      {"OUT 2, 1", "invalid_port"},
      {"IN 1, rax", "blocked"},
  };
  check_examples(&nebula, examples, COUNT_OF(examples));
}
END_TEST

START_TEST(refuses_bad_source) {
  static const Example examples[] = {
      {"ADD rax, rax", "1:13: an operand is missing: ADD takes 3"},
      {"MOV rex, 1", "1:5: undefined label 'rex'"},
      {"MOV [rax, 1", "1:9: expected ']'"},
      {"MOV rax, 4294967296", "1:10: 4294967296 is out of range"},
      {"ADD rax, rax, 1.5", "1:15: ADD needs a whole number"},
      {"FADD rax, rax, 1e39", "1:16: 1e39 is too large for a float"},
      {"int x 1.5", "1:7: '1.5' is not a whole number"},
      {"NOP /* open", "1:5: this comment has no closing"},
      {".section a {\nNOP", "1:10: section 'a' has no closing"},
      {"}", "1:1: this '}' closes no section"},
      {".start gone; HALT", "1:8: undefined label 'gone'"},
  };
  check_examples(&nebula, examples, COUNT_OF(examples));
}
END_TEST

START_TEST(lifts_only_what_is_exact) {
  static const Example examples[] = {
      {".start main; .section data { int x 5 } .section main { ADD [x], [x], rax; HALT }", NULL},
      {"CALL f; HALT; f: RET 0", NULL},
      {"NOP\nFSQRT rax, rax", "FSQRT on line 2 is an instruction that the prover does not model"},
      {"MOV rax, rsp", "rsp on line 1 is a register"},
      {"MOV rax, [3]", "in the stack"},
      {"RET 1", "drops arguments"},
      {"IN 21, rax", "a port"},
      {".section a { NOP } .section b { HALT }", "may run on into data"},
  };
  check_lifts(&nebula, examples, COUNT_OF(examples));
}
END_TEST

START_TEST(reports_its_error_codes) {
  const Outcome outcome = shell("echo 'DIV rax, 1, 0' | c8opt run - --isa nebula");
  assert_status(outcome, 1);
  assert_contains(outcome.err, "error 0x05 DivisionByZero");
}
END_TEST

START_TEST(encodes_with_the_documents_numbers) {
  const Outcome outcome =
      shell("echo 'OR [rax], [60], rbx; JMPLE 50; LOG null, 1' | c8opt asm - --isa nebula --json");
  assert_contains(outcome.out, "\"04 1b 00 05 01 00 00 00 3c 00 00 00 02 00 00 00 "
                               "07 00 00 03 32 00 00 00 05 01 00 90 00 00 00 00 00 00 80 3f\"");
}
END_TEST

SUITE(nebula) {
  tcase_add_test(tests, computes_with_integers);
  tcase_add_test(tests, takes_what_upstream_has);
  tcase_add_test(tests, computes_with_floats);
  tcase_add_test(tests, has_frames_ports_and_data);
  tcase_add_test(tests, refuses_bad_source);
  tcase_add_test(tests, lifts_only_what_is_exact);
  tcase_add_test(tests, reports_its_error_codes);
  tcase_add_test(tests, encodes_with_the_documents_numbers);
}
