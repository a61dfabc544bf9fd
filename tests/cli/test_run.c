// `c8opt run`, `asm` and `disasm`, as a user types them.
#include "base/alloc.h"
#include "tests/support/command.h"

static const char *adder(void) {
  return temp_file("add.asm", "READ R0, 0\nREAD R1, 0\n  ADD R0, R0, R1 ; the sum\nWRITE 0, R0\n");
}

START_TEST(takes_input_from_a_flag_or_a_pipe) {
  const char *path = adder();
  ck_assert_str_eq(shell("c8opt run %s --input -3,0x10", path).out, "13\n");
  ck_assert_str_eq(shell("c8opt run %s --input '[65535, 3]'", path).out, "2\n");
  ck_assert_str_eq(shell("printf '4\\r\\n 5\\n' | c8opt run %s", path).out, "9\n");
  ck_assert_str_eq(shell("c8opt run - --input 1,2 < %s", path).out, "3\n");
}
END_TEST

START_TEST(refuses_bad_values_with_their_place) {
  static const char *const cases[][2] = {
      {"--input 1,x", "--input:1:3: expected a whole number, found 'x'"},
      {"--input 1,65536", "--input:1:3: 65536 is out of range"},
      {"--set R8=1", "--set:1:1: 'R8' is none of R0 to R7"},
      {"--set R1", "--set:1:3: expected '='"},
      {"--set Z=2", "--set:1:3: 2 is out of range"},
      {"--set @256=1", "--set:1:2: 256 is out of range"},
      {"--binary", "cosmo8 has no binary form"},
  };
  for (size_t i = 0; i < COUNT_OF(cases); i++) {
    const Outcome outcome = shell("c8opt run %s %s", adder(), cases[i][0]);
    assert_status(outcome, 2);
    assert_contains(outcome.err, cases[i][1]);
    ck_assert_str_eq(outcome.out, "");
  }
}
END_TEST

START_TEST(a_fault_names_its_line) {
  const Outcome outcome = shell("c8opt run %s --input 1", adder());
  assert_status(outcome, 1);
  assert_contains(outcome.err, "add.asm:2: the program read past the end of the input (no_input)");
  assert_contains(shell("c8opt run %s --input 1,2 --steps 3", adder()).err, "step_limit");
}
END_TEST

START_TEST(json_holds_the_end_state) {
  const Outcome outcome = shell("c8opt run %s --input -1,1 --rules judge --json", adder());
  assert_status(outcome, 1);
  ck_assert_str_eq(outcome.out, "{\"output\": [0], \"fault\": \"off_end\", \"steps\": 4, "
                                "\"length\": 4, \"registers\": [0, 1, 0, 0, 0, 0, 0, 0], "
                                "\"z\": 1, \"c\": 1, \"n\": 0, \"line\": 4}\n");
}
END_TEST

START_TEST(a_trace_shows_each_change) {
  const Outcome outcome = shell("c8opt run %s --input 2,-5 --trace", adder());
  ck_assert_str_eq(outcome.out, "-3\n");
  assert_contains(outcome.err, "     3     3  ADD R0, R0, R1               R0=-3 N=1\n");
  assert_contains(outcome.err, "output -3\n");
}
END_TEST

START_TEST(a_fragment_starts_as_it_is_told) {
  const char *path = temp_file("part.asm", "JC skip\nHLT\nskip:\nLOAD R0, [R1]\n");
  const Outcome outcome =
      shell("c8opt run %s --rules judge --fragment --set r1=12,C=1,@12=7", path);
  assert_status(outcome, 0);
  ck_assert_str_eq(outcome.out, "R0=7\nR1=12\n");
  assert_contains(shell("c8opt run %s --fragment", path).err, "halted instead");
  ck_assert_str_ne(shell("c8opt run %s --fragment --set C=1 --memory-seed 1", path).out, "R0=0\n");
  path = temp_file("risa.asm", "load r0 3000\n");
  ck_assert_str_eq(shell("c8opt run %s --isa risa --fragment --set @3000=9", path).out, "r0=9\n");
}
END_TEST

START_TEST(inputs_go_to_registers_unless_the_program_reads) {
  const char *plain = temp_file("plain.asm", "add r0 r0 r1\n");
  const char *reads = temp_file("reads.asm", "in r1\nadd r0 r0 r1\nout r0\n");
  ck_assert_str_eq(shell("c8opt run %s --isa synacor --input 3,4", plain).out, "r0=7\nr1=4\n");
  ck_assert_str_eq(shell("c8opt run %s --isa synacor --input 3,4", reads).out, "3\n");
  ck_assert_str_eq(shell("c8opt run %s --isa synacor --input 3 --stream 4", reads).out, "7\n");
  assert_status(shell("c8opt run %s --isa synacor --input 1,2,3,4,5,6,7,8,9", plain), 2);
}
END_TEST

START_TEST(text_goes_in_and_out) {
  const char *path = temp_file("next.asm", "top: in r0\neq r1 r0 '\\n'\njt r1 end\n"
                                           "add r0 r0 1\nout r0\njmp top\nend:\n");
  const Outcome outcome = shell("echo HAL | c8opt run %s --isa synacor --text", path);
  assert_status(outcome, 0);
  ck_assert_str_eq(outcome.out, "IBM");
  ck_assert_str_eq(shell("c8opt run %s --isa synacor --text --input ab", path).out, "bc");
}
END_TEST

START_TEST(binaries_are_written_read_and_run) {
  const char *source = temp_file("loop.asm", "movimm r1 1\nagain: sub r0 r1\njmpnz again\nhalt\n");
  const char *binary = temp_path("loop");
  const Outcome made = shell("c8opt asm %s --isa risa -o %s", source, binary);
  assert_status(made, 0);
  assert_contains(made.err, "4 instructions, 11 bytes");
  ck_assert_str_eq(shell("c8opt disasm %s --isa risa", binary).out,
                   "    movimm r1 1\nL4:\n    sub r0 r1\n    jmpnz L4\n    halt\n");
  assert_contains(shell("c8opt run %s --isa risa --input 5 --json", binary).out, "\"steps\": 12");
  assert_status(shell("c8opt asm %s --isa risa -o %s", source, source), 2);
  assert_status(shell("c8opt asm %s --isa sphinx", source), 2);
}
END_TEST

START_TEST(bad_binaries_are_refused_with_their_place) {
  static const char *const cases[][3] = {
      {"synacor", "\\025\\0\\025", "byte 2: the binary ends inside a word"},
      {"synacor", "\\025\\0\\026\\0", "byte 2: no valid Synacor instruction: 0x16"},
      {"synacor", "\\023\\0\\010\\200", "byte 0: no valid Synacor instruction: 0x13 0x8008"},
      {"synacor", "\\023\\0", "byte 0: the binary ends inside a Synacor instruction"},
      {"risa", "\\002\\001\\001\\002\\020\\0", "byte 3: no valid RISA instruction"},
      {"risa", "", "byte 0: the binary is empty"},
      {"nebula", "\\0\\0\\0\\0\\020\\0\\0\\0", "byte 4: no valid Nebula instruction"},
  };
  for (size_t i = 0; i < COUNT_OF(cases); i++) {
    const Outcome outcome =
        shell("printf '%s' | c8opt disasm - --isa %s", cases[i][1], cases[i][0]);
    assert_status(outcome, 2);
    assert_contains(outcome.err, cases[i][2]);
  }
  assert_contains(shell("head -c 65538 /dev/zero | c8opt run - --isa synacor").err, "byte 65536");
}
END_TEST

SUITE(run) {
  tcase_add_test(tests, takes_input_from_a_flag_or_a_pipe);
  tcase_add_test(tests, refuses_bad_values_with_their_place);
  tcase_add_test(tests, a_fault_names_its_line);
  tcase_add_test(tests, json_holds_the_end_state);
  tcase_add_test(tests, a_trace_shows_each_change);
  tcase_add_test(tests, a_fragment_starts_as_it_is_told);
  tcase_add_test(tests, inputs_go_to_registers_unless_the_program_reads);
  tcase_add_test(tests, text_goes_in_and_out);
  tcase_add_test(tests, binaries_are_written_read_and_run);
  tcase_add_test(tests, bad_binaries_are_refused_with_their_place);
}
