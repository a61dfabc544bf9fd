// Sphinx's assembler, its true `j`, and the lift that treats some of them as ordinary jumps.
#include "base/random.h"
#include "tests/support/command.h"
#include "tests/support/example.h"
#include "vm/machines/sphinx/execute.h"

#define STATE "%section state\nx: .word 0\ny: .word 0\n%section code\n"
#define DONE "\nflag done\nspin: j spin"

START_TEST(computes_and_moves_data) {
  static const Example examples[] = {
      {STATE "div [x], -7, 2\nmod [y], -7, 2", "r0=-4 r1=1"},
      {STATE "mod [x], 7, -2\ndiv [y], -32768, -1", "r0=-1 r1=-32768"},
      {STATE "mov [x], 5\ndiv [x], 1, 0\nmod [x], 1, [y]", "r0=5"},
      {STATE "mul [x], 300, 300\nsub [y], 1, [x]\nyield 65535", "-1 r0=24464 r1=-24463"},
      {STATE "mov [x], -1\nheq [x], 65535\nyield 1\nhltu 1, [x]\nyield 2", "1 r0=-1"},
      {STATE "asr [x], -8, 1\nasl [y], 1, 18\nxor [y], [y], 7", "r0=-4 r1=5"},
      {STATE "sws y, -2\nlbs [x], y\nsbso y, 1, 1\nlwso [y], 4, -2", "r0=254 r1=510"},
      {STATE "swso 0, 2, 9\nsbs x, 257\nlws [x], y\nlbso [y], x, 0", "r0=9 r1=9"},
      {"%section const\ns: .asciiz \"a\\n\"\n.byte 200\n.fill 1, 2\nw: .word 7, 8\n" STATE
       "lbco [x], s, 3\nyield [x]\nlwco [x], w, 1w\nlwc [y], 4\nyield {w}\nyield w\nlbc [y], s + 1",
       "200 7 6 r0=8 r1=10"},
      {"yield 1 + 2 * 3 << 1\nyield -7 / 2\nyield ('B' + 3) * 2\nyield ~0 & 0xf | 16",
       "13 -4 138 31"},
      {"yield end\nyield 1w\n%section state\n.zero size\nend:\n%section const\n.zero 3w\nsize:\n"
       "%format word 4",
       "12 4"},
      {"%format word 1\n" STATE "add [x], 127, 1\nyield [x]", "-128 r0=-128"},
      {"%format word 8\n" STATE "mul [x], 1 << 40, 1 << 23\nyield [x]", "-9223372036854775808"},
      {"%format output unsigned\nyield -1", "65535"},
      {"yield {in0}\n%section const\nin0: .word 5", "5"},
      {"yield 1\n%section code\nyield 2", "1"},
      {STATE "yield [3]", "bad_address"},
  };
  check_examples(&sphinx, examples, COUNT_OF(examples));
}
END_TEST

START_TEST(jumps_if_not_jumping_would_halt) {
  static const Example examples[] = {
      {"j a\nyield 1\na: yield 2", "2"},
      {"j a\nyield 1\na: yield 2" DONE, "1 2"},
      {"j a\nyield 1\nhalt\na: yield 2" DONE, "2"},
      {"j a\nyield 1\nflag done\na: yield 2", "2"},
      {STATE "top: add [x], [x], 1\nyield [x]\nj top\nhlt [x], 3" DONE, "1 2 3 r0=3"},
      // The first j sees that 91 has a factor without running the loop that finds it.
      {STATE "mov [x], 1\nj composite\ntry: add [x], [x], 1\nmod [y], 91, [x]\nheq [y], 0\n"
             "j try\nhlt [x], 90\nyield 1\ncomposite: yield 0" DONE,
       "0 r0=1"},
      {STATE "mov [x], 4\nj [x]\nhalt\nyield 1\nyield 2", "2 r0=4"},
      {"j -1\nhalt", ""},
      {STATE "j a\nlws [x], 9\na:" DONE, "bad_address"},
      {"a: j a", "step_limit"},
  };
  check_examples(&sphinx, examples, COUNT_OF(examples));
}
END_TEST

START_TEST(gives_up_at_the_memory_limit) {
  const Example counts = {"%format word 4\n%section state\nx: .word 0\n.zero 1 << 20\n"
                          "%section code\nj out\ntop: add [x], [x], 1\nheq [x], 0\nj top\nout:",
                          "undecided"};
  check_examples(&sphinx, &counts, 1);
}
END_TEST

START_TEST(refuses_bad_source) {
  static const Example examples[] = {
      {"%format word inf", "1:14: %format word inf is not supported"},
      {"%format word 9", "1:14: a word has 1 to 8 bytes"},
      {"%format word 2\n%format word 3", "2:14: the word size is already 2"},
      {"%section data", "1:10: expected code, state or const"},
      {".word 1", "1:1: data belongs under"},
      {"%section state\nhalt", "2:1: instructions belong under"},
      {"%section state\n.byte 256", "2:7: 256 is out of range for a byte"},
      {"%section state\n.zero 1 << 30", "2:7: 1073741824 is out of range"},
      {"%section state\n.zero a + 1\na:", "3:1: this label has no address"},
      {"mov {x}, 1", "1:5: expected a state word"},
      {"heq 1 2", "1:7: expected ','"},
      {"yield 1 / 0", "1:9: this divides by zero"},
      {"yield 1 << 63", "1:9: the result does not fit"},
      {"yield (1", "1:9: expected ')'"},
      {"j away", "1:3: undefined label 'away'"},
  };
  check_examples(&sphinx, examples, COUNT_OF(examples));
}
END_TEST

START_TEST(lifts_only_what_is_exact) {
  static const Example examples[] = {
      {STATE "j a\nheq [x], 0\nyield 1\na: yield 2", NULL},
      {STATE "j else\nhne [x], [y]\nyield 1\nj end\nhalt\nelse: heq [y], [x]\n"
             "j end\nhlt [x], 0\nyield 2\nend:" DONE,
       NULL},
      {STATE "j a\nadd [x], [x], 1\nyield [x]\nheq [x], 0\na:" DONE, NULL},
      {STATE "j a\nb: add [x], [x], 1\nheq [x], 0\nj b\nhalt\na:" DONE,
       "j on line 5 depends on later jumps"},
      {STATE "j [x]", "computed address"},
      {STATE "lws [x], [y]", "computes an address"},
      {STATE "mov [x], [1]", "overlaps"},
      {STATE "heq [x], 65535", "outside the signed range"},
      {"%format word 3", "two bytes"},
  };
  check_lifts(&sphinx, examples, COUNT_OF(examples));
}
END_TEST

static void add_random_argument(Random *random, const char *before, Text *text) {
  static const char *const arguments[] = {"[x]", "[x]", "[y]", "{in0}", "{c}", "0", "1", "2"};
  text_add(text, "%s%s", before, arguments[random_below(random, COUNT_OF(arguments))]);
}

// Values stay within 0..3, so that every search for a repeated state is short.
static void add_random_program(Random *random, Text *text) {
  const uint32_t count = 2 + random_below(random, 9);
  text_add(text,
           "%%section const\nin0: .word 0\nc: .word 3\n%%section state\n"
           "x: .word %u\ny: .word 0\n%%section code\n",
           random_below(random, 3));
  for (uint32_t i = 0; i < count; i++) {
    const uint32_t kind = random_below(random, 14);
    if (kind < 5) {
      text_add(text, "j %u", random_below(random, count + 2));
    } else if (kind < 9) {
      text_add(text, "%s", sphinx_mnemonics[SPHINX_heq + random_below(random, 6)]);
      add_random_argument(random, " ", text);
      add_random_argument(random, ", ", text);
    } else if (kind < 11) {
      text_add(text, "%s [%c]", kind == 9 ? "xor" : "mod", random_below(random, 2) ? 'x' : 'y');
      add_random_argument(random, ", ", text);
      add_random_argument(random, ", ", text);
    } else if (kind < 13) {
      add_random_argument(random, "yield ", text);
    } else {
      text_add(text, "%s", random_below(random, 2) ? "halt" : "flag done");
    }
    text_add(text, "\n");
  }
  text_add(text, "%s", random_below(random, 4) ? DONE : "");
}

static void forget_foresight(Program *program) {
  Sphinx *image = program->image;
  for (size_t i = 0; i < image->count; i++)
    image->items[i].survives = image->items[i].doomed = false;
}

START_TEST(the_lift_agrees_with_exploring_every_jump) {
  Random random = {6};
  uint32_t compared = 0;
  for (uint32_t round = 0; round < 6000; round++) {
    Text text = {0};
    add_random_program(&random, &text);
    Program *program = assembled(&sphinx, text.bytes, NULL);
    forget_foresight(program);
    Start start = {0};
    start.registers[SPHINX_STATE_REGISTERS] = random_below(&random, 4);
    compared += !program->outside_core && check_core_agrees(program, program, &start, text.bytes);
    program_free(program);
    text_free(&text);
  }
  ck_assert_uint_gt(compared, 2000);
}
END_TEST

enum { VALUES = 4, PLACES = 12, STATES = PLACES * VALUES * VALUES };

static size_t state_number(const Timeline *timeline) {
  const char *state = timeline->data[SECTION_STATE];
  return (size_t)((timeline->pc * VALUES + state[0]) * VALUES + state[2]);
}

static void set_state(Timeline *timeline, size_t number) {
  timeline->pc = (int64_t)(number / VALUES / VALUES);
  timeline->data[SECTION_STATE][0] = (char)(number / VALUES % VALUES);
  timeline->data[SECTION_STATE][2] = (char)(number % VALUES);
}

// The definition itself: strike out states whose every way on halts, until none is left to strike.
static void find_endless_states(Timeline *timeline, bool *endless) {
  for (size_t i = 0; i < STATES; i++)
    endless[i] = i / VALUES / VALUES < timeline->image->count;
  for (bool changed = true; changed;) {
    changed = false;
    for (size_t i = STATES; i-- > 0;) {
      set_state(timeline, i);
      const SphinxInsn *insn = timeline_insn(timeline);
      if (!endless[i])
        continue;
      const bool skipping =
          timeline_step(timeline) && timeline_insn(timeline) && endless[state_number(timeline)];
      timeline->pc = insn->operation == SPHINX_j ? insn->arguments[0].value : -1;
      endless[i] = skipping || (timeline_insn(timeline) && endless[state_number(timeline)]);
      changed |= !endless[i];
    }
  }
}

START_TEST(the_oracle_agrees_with_the_definition) {
  Random random = {7};
  uint32_t answers[2] = {0};
  for (uint32_t round = 0; round < 1000; round++) {
    Text text = {0};
    add_random_program(&random, &text);
    Program *program = assembled(&sphinx, text.bytes, NULL);
    const Sphinx *image = program->image;
    char state[4] = {0};
    Timeline timeline = {.image = image,
                         .data = {NULL, NULL, state, image->data[SECTION_CONST].bytes}};
    bool endless[STATES + VALUES * VALUES] = {0};
    JumpOracle oracle = {0};
    find_endless_states(&timeline, endless);
    for (uint32_t ask = 0; ask < 100; ask++) {
      const size_t number = random_below(&random, (uint32_t)image->count * VALUES * VALUES);
      set_state(&timeline, number);
      if (timeline_insn(&timeline)->operation != SPHINX_j)
        continue;
      const bool jumps = oracle_jumps(&oracle, &timeline);
      if (jumps == endless[number + (size_t)VALUES * VALUES])
        ck_abort_msg("state %zu of\n%s", number, text.bytes);
      answers[jumps]++;
    }
    oracle_free(&oracle);
    program_free(program);
    text_free(&text);
  }
  ck_assert(answers[0] > 5000 && answers[1] > 5000);
}
END_TEST

START_TEST(finds_inputs_by_name_or_in_order) {
  const char *path = temp_file("inputs.s", "%section const\nn: .word 1\nc: .word 2\n"
                                           "%section code\nyield {n}\nyield {c}\n");
  ck_assert_str_eq(shell("c8opt run %s --isa sphinx", path).out, "1\n2\n");
  ck_assert_str_eq(shell("c8opt run %s --isa sphinx --input 7,-8", path).out, "7\n-8\n");
  ck_assert_str_eq(shell("c8opt run %s --isa sphinx --set c=0", path).out, "1\n0\n");
  assert_contains(shell("c8opt run %s --isa sphinx --set k=0", path).err,
                  "no const word for input k");
}
END_TEST

START_TEST(takes_what_upstream_has) {
  static const Example examples[] = {
      {"yield 1\nflag win\nidle: j idle\nhalt", "1"},
      {"yield 1\nflag lose\nidle: j idle\nhalt", "1"},
      {"yield 1\nflag error\nidle: j idle\nhalt", "1 flagged_error"},
      {"%section const\nt: .word 4, 5,\n.byte -1, 0,\n%section code\nyield {t + 2w}", "255"},
      {"%section const\n.arg v word", "2:6: no %argv above has <v>"},
  };
  check_examples(&sphinx, examples, COUNT_OF(examples));
}
END_TEST

static const struct {
  const char *source, *arguments[4], *data;
  size_t size;
} layouts[] = {
    {"%argv <a> [<b>...] <c>\n%section const\n.arg c byte\n.arg b word\n.byte $argc",
     {"1", "2", "-2", "4"},
     "\4\2\0\xfe\xff\4",
     6},
    {"%argv [<s>...]\n%section const\n.arg s ascii", {"ab", "c"}, "ab c", 4},
    {"%argv [<s>...]\n%section const\n.arg s ascii array", {NULL}, "\4\0\4\0", 4},
    {"%argv <s>...\n%section const\n.arg s asciiz array", {"x", "y"}, "\4\0\6\0x\0y\0", 8},
    {"%argv <s>\n%section const\n.arg s asciip", {"xy"}, "\2\0xy", 4},
};

START_TEST(lays_out_arguments) {
  Linkage linkage = {.arguments = layouts[_i].arguments};
  while (linkage.argument_count < 4 && linkage.arguments[linkage.argument_count])
    linkage.argument_count++;
  Program *program = assembled(&sphinx, layouts[_i].source, &linkage);
  const Text *data = &((const Sphinx *)program->image)->data[SECTION_CONST];
  ck_assert_uint_eq(data->length, layouts[_i].size);
  ck_assert_mem_eq(data->bytes, layouts[_i].data, data->length);
  program_free(program);
}
END_TEST

START_TEST(a_specs_inputs_are_the_arguments) {
  Program *program = assembled(
      &sphinx, "%argv <a> <b>\n%section const\n.arg b word\n.arg a word\n%section code\nyield {0}",
      &(Linkage){.input_count = 2});
  Run run = {0};
  program_run(program, &(Start){.registers = {[SPHINX_STATE_REGISTERS] = 5, 6}}, NULL, &run);
  ck_assert(!program->outside_core && run.output.count == 1 && run.output.items[0] == 6);
  run_free(&run);
  program_free(program);
}
END_TEST

SUITE(sphinx) {
  tcase_add_test(tests, takes_what_upstream_has);
  tcase_add_loop_test(tests, lays_out_arguments, 0, (int32_t)COUNT_OF(layouts));
  tcase_add_test(tests, a_specs_inputs_are_the_arguments);
  tcase_add_test(tests, computes_and_moves_data);
  tcase_add_test(tests, jumps_if_not_jumping_would_halt);
  tcase_add_test(tests, gives_up_at_the_memory_limit);
  tcase_add_test(tests, refuses_bad_source);
  tcase_add_test(tests, lifts_only_what_is_exact);
  tcase_add_test(tests, the_lift_agrees_with_exploring_every_jump);
  tcase_add_test(tests, the_oracle_agrees_with_the_definition);
  tcase_add_test(tests, finds_inputs_by_name_or_in_order);
}
