// RISA's assembler, interpreter and lift.
#include "tests/support/example.h"
#include "vm/image/binary.h"
#include "vm/machines/risa/risa.h"

START_TEST(runs_every_instruction) {
  static const Example examples[] = {
      {"movimm r3 0x1234\nmov r15 r3\nhalt", "r3=4660 r15=4660"},
      {"MOVIMM R0, 0 // zero\nHALT", "Z"},
      {"movimm r0 1\nmov r0 r1\nhalt", "Z"},
      {"movimm r0 1\nload r0 0x900\nhalt", "Z"},
      {"movimm r0 65535\nmovimm r1 1\nadd r0 r1\nhalt", "r1=1 Z C"},
      {"movimm r0 32767\nmovimm r1 1\nadd r0 r1\nhalt", "r0=-32768 r1=1"},
      {"movimm r1 1\nsub r0 r1\nmovimm r1 0\nhalt", "r0=-1 Z C"},
      {"movimm r1 1\ncmp r0 r1\njmpz 0\njmpnz out\nmov r0 r1\nout: halt", "r1=1 C"},
      {"movimm r0 0x1234\nstore 0x900 r0\nload r1 0x901\nload r2 0x8ff\nhalt",
       "r0=4660 r1=13312 r2=18"},
      {"load r0 x\nhalt\nx: .word 0x0102", "r0=258"},
      {"store 0xfffe r0\nload r0 0xffff", "bad_address"},
      {"movimm r0 0xff00\nstore 8 r0", "r0=-256"},
      {"cmp r0 r0", "Z off_end"},
      {"here: jmp here", "step_limit"},
      {".byte 2, 16, 0", "illegal_instruction"},
  };
  check_examples(&risa, examples, COUNT_OF(examples));
}
END_TEST

START_TEST(encodes_as_documented) {
  static const struct {
    const char *source;
    uint32_t size;
    uint8_t bytes[4];
  } examples[] = {
      {"movimm r3 0x1234", 4, {0x01, 0x03, 0x12, 0x34}},
      {"mov r4 r7", 3, {0x02, 0x04, 0x07}},
      {"load r4 0x1234", 4, {0x03, 0x04, 0x12, 0x34}},
      {"store 0x1234 r7", 4, {0x04, 0x12, 0x34, 0x07}},
      {"add r2 r3", 3, {0x05, 0x02, 0x03}},
      {"sub r1 r4", 3, {0x06, 0x01, 0x04}},
      {"cmp r2 r5", 3, {0x07, 0x02, 0x05}},
      {"jmp 0x0100", 3, {0x08, 0x01, 0x00}},
      {"jmpz 0x20", 3, {0x09, 0x00, 0x20}},
      {"jmpnz 0x10", 3, {0x0a, 0x00, 0x10}},
      {"halt", 1, {0xff}},
  };
  for (size_t i = 0; i < COUNT_OF(examples); i++) {
    Program *program = assembled(&risa, examples[i].source, NULL);
    Text bytes = {0};
    binary_write(program, &bytes);
    ck_assert_uint_eq(program->size, examples[i].size);
    ck_assert_uint_eq(bytes.length, examples[i].size);
    ck_assert_mem_eq(bytes.bytes, examples[i].bytes, bytes.length);
    text_free(&bytes);
    program_free(program);
  }
}
END_TEST

START_TEST(refuses_bad_source) {
  static const Example examples[] = {
      {"mov r16 r0", "1:5: there is no register r16"},
      {"add r0 1", "1:8: expected a register, found '1'"},
      {"movimm r0 r1", "1:11: expected a number or a label"},
      {"movimm r0 65536", "1:11: 65536 is out of range"},
      {"a: halt\na: halt", "2:1: label 'a' is already defined"},
      {".byte 256", "1:7: 256 is out of range for a byte"},
  };
  check_examples(&risa, examples, COUNT_OF(examples));
}
END_TEST

START_TEST(lifts_only_what_is_exact) {
  static const Example examples[] = {
      {"store 0x1234 r0\nhalt", NULL},
      {"store 0x901 r0\nhalt", "odd address"},
      {"store 4 r0\nhalt", "own code"},
      {"jmp 0x100", "where no instruction starts"},
  };
  check_lifts(&risa, examples, COUNT_OF(examples));
}
END_TEST

SUITE(risa) {
  tcase_add_test(tests, runs_every_instruction);
  tcase_add_test(tests, encodes_as_documented);
  tcase_add_test(tests, refuses_bad_source);
  tcase_add_test(tests, lifts_only_what_is_exact);
}
