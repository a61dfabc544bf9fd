// Each of the improver's parts on its own, on a program that calls for it.
#include "search/improve/holes.h"
#include "search/rewrite/moves.h"
#include "search/rewrite/sweep.h"
#include "search/rewrite/tidy.h"
#include "search/space/goal.h"
#include "tests/support/example.h"
#include "tests/support/spec_text.h"

#include <stdlib.h>

static Spec *spec;
static Goal goal;
static Cases cases;
static InsnSet set;
static TestBank bank;
static WindowSearch windows;
static Code code;

static void begin(const char *spec_text, const char *source) {
  Error error;
  spec = spec_must(spec_text);
  Program *program = assembled(spec->contract.machine, source, &spec->linkage);
  code = program->code;
  program_free(program);
  ck_assert(goal_from_spec(spec, 1, &goal, &error));
  insn_set_init(&set, &spec->contract, &goal.space);
  ck_assert(bank_cases(spec, &goal, &code, 1, &cases, &error));
  bank = bank_of(&cases);
  windows = (WindowSearch){&set, &bank, runner_new(&spec->contract), .memory_limit = 16 << 20};
}

static bool is_right(const Code *candidate) {
  return !bank_audit(&bank, windows.runner, candidate).failed;
}

// The length of the shortest right program that one use of the move gives.
static uint32_t shortest_by(bool (*move)(Draft *), OpKind needed) {
  static Draft draft;
  uint32_t shortest = UINT32_MAX;
  draft = (Draft){&set, .random = {1}};
  draft_survey(&draft, &code);
  for (uint32_t tries = 0; tries < 2000; tries++) {
    draft_begin(&draft, &code);
    if (!move(&draft))
      continue;
    tidy(&set, &draft.code);
    for (uint32_t i = 0; i < draft.code.count; i++)
      if (draft_op(&draft, i)->kind == needed && draft.code.count < shortest &&
          is_right(&draft.code))
        shortest = draft.code.count;
  }
  return shortest;
}

START_TEST(tidying_threads_jumps_and_drops_dead_code) {
  begin("{'inputs': ['x'], 'outputs': ['x ? 7 : 0']}",
        "READ R0, 0\nMOV R5, 3\nADD R5, R5, R5\nCMP R0, 0\nJNZ hop\nJMP out\nhop: MOV R0, 7\n"
        "JMP far\nout: WRITE 0, R0\nJMP end\nNOP\nfar: JMP out\nend: HLT\n");
  tidy(&set, &code);
  ck_assert_uint_le(code.count, 7);
  ck_assert(is_right(&code));
}

START_TEST(tidying_puts_a_literal_second_where_it_can) {
  begin("{'rules': 'judge', 'inputs': ['x'], 'outputs': ['5 - 3 * x']}",
        "READ R0, 0\nMUL R0, 3, R0\nSUB R0, 5, R0\nWRITE 0, R0\nHLT\n");
  tidy(&set, &code);
  ck_assert_uint_eq(code_undocumented_count(spec->contract.machine, &code), 1);
  ck_assert(is_right(&code));
}

// One use of a sweep finds `SUB R0, 5, R0`, which only the judge's rules take.
START_TEST(a_sweep_tries_a_literal_as_the_first_operand) {
  static Draft draft;
  bool found = false;
  begin("{'rules': 'judge', 'inputs': ['x'], 'outputs': ['5 - x']}",
        "READ R0, 0\nMOV R1, 5\nSUB R0, R1, R0\nWRITE 0, R0\nHLT\n");
  edit_delete(&set, &code, 1);
  draft = (Draft){&set, .random = {1}};
  draft_survey(&draft, &code);
  for (uint32_t tries = 0; tries < 2000 && !found; tries++) {
    OperandSweep sweep;
    draft_begin(&draft, &code);
    for (const bool open = sweep_open(&sweep, &draft, false); open && sweep_next(&sweep);)
      found |= is_right(&draft.code);
  }
  ck_assert(found);
}

START_TEST(preserved_registers_count_only_where_they_are_named) {
  static Draft draft;
  begin("{'inputs': [{'name': 'x', 'at': 'R1'}], 'outputs': [{'value': 'x', 'at': 'R0'}],"
        " 'preserve': ['R1', 'R2', 'R3'], 'search': {'registers': 3}}",
        "MOV R0, R1\n");
  draft = (Draft){&set, .random = {1}};
  draft_survey(&draft, &code);
  ck_assert_uint_eq(insn_set_named(&set, &code), 3);
  ck_assert_uint_eq(draft.spare, 4);
}

#define CUBE "READ R0, 0\nMUL R1, R0, R0\nMUL R1, R1, R0\nADD R1, R1, 9\nWRITE 0, R1\n"
#define CUBES                                                                                      \
  "{'rules': 'judge', 'inputs': ['x', 'y', 'z'],"                                                  \
  " 'outputs': ['x * x * x + 9', 'y * y * y + 9', 'z * z * z + 9']}"

START_TEST(repeated_code_becomes_a_loop_or_a_subroutine) {
  begin(CUBES, CUBE CUBE CUBE "HLT\n");
  ck_assert_uint_eq(shortest_by(move_reroll, OP_BRANCH), 9);
  ck_assert_uint_eq(shortest_by(move_outline, OP_CALL), 10);
}

START_TEST(a_loop_is_rotated_to_save_its_jump) {
  begin("{'rules': 'judge', 'inputs': [{'name': 'n', 'min': 1, 'max': 50}],"
        " 'outputs': ['n * (n + 1) / 2']}",
        "READ R0, 0\ntop: CMP R0, 0\nJZ out\nADD R1, R1, R0\nSUB R0, R0, 1\nJMP top\n"
        "out: WRITE 0, R1\nHLT\n");
  ck_assert_uint_le(shortest_by(move_exchange_blocks, OP_BRANCH), 7);
}

START_TEST(tails_are_merged) {
  begin("{'rules': 'judge', 'inputs': ['x'], 'outputs': ['x ? x + 5 : 14']}",
        "READ R0, 0\nCMP R0, 0\nJZ zero\nADD R0, R0, 5\nJMP out\nzero: MOV R0, 9\n"
        "ADD R0, R0, 5\nout: WRITE 0, R0\nHLT\n");
  ck_assert_uint_eq(shortest_by(move_merge_tails, OP_BRANCH), 7);
}

START_TEST(a_window_replaces_a_whole_loop) {
  begin("{'inputs': [{'name': 'x', 'min': 1, 'max': 40}, 'y'], 'outputs': ['x * y']}",
        "READ R0, 0\nREAD R1, 0\ntop: ADD R2, R2, R1\nSUB R0, R0, 1\nJNZ top\nWRITE 0, R2\n");
  ck_assert(!window_is_closed(&set, &code, (Window){3, 5}));
  ck_assert(!window_is_closed(&set, &code, (Window){1, 4}));
  ck_assert(window_is_closed(&set, &code, (Window){2, 5}));
  ck_assert(window_shorten(&windows, &code, (Window){2, 5}, 1));
  ck_assert_uint_eq(code.count, 4);
  ck_assert(is_right(&code));
}

// Right only because R0 is even whenever it gets there, and R3 is never read again.
START_TEST(a_window_uses_the_states_that_reach_it) {
  begin("{'inputs': ['x'], 'outputs': ['x * 2 + 1']}",
        "READ R0, 0\nADD R0, R0, R0\nSHR R3, R0, 1\nSHL R3, R3, 1\nOR R1, R3, 1\nWRITE 0, R1\n");
  ck_assert(window_shorten(&windows, &code, (Window){2, 4}, 1));
  ck_assert_uint_eq(code.count, 5);
  ck_assert(is_right(&code));
}

// The counter's step and its test must change at once, and they are not neighbours.
START_TEST(holes_are_filled_with_one_instruction_less) {
  static Sketch sketch;
  begin("{'inputs': [{'name': 'n', 'min': 1, 'max': 40}, 'x'], 'outputs': ['n * x']}",
        "READ R0, 0\nREAD R1, 0\ntop: ADD R3, R3, 1\nADD R2, R2, R1\nCMP R3, R0\nJNZ top\nWRITE 0, "
        "R2\n");
  ck_assert(holes_punch(&set, &code, 3, &windows.random, &sketch));
  uint32_t holes = 0;
  for (uint32_t i = 0; i < sketch.count; i++)
    holes += sketch.at[i].optional;
  ck_assert_uint_eq(holes, 3);
  sketch_from_code(&code, &sketch);
  sketch.at[2] = sketch.at[4] = sketch_hole();
  ck_assert(holes_shorten(&windows, &code, &sketch, 1));
  ck_assert_uint_eq(code.count, 6);
  ck_assert(is_right(&code));
}

static void end(void) {
  runner_free(windows.runner);
  free(bank.items);
  cases_free(&cases);
  goal_free(&goal);
  spec_free(spec);
}

SUITE(rewrites) {
  tcase_add_checked_fixture(tests, NULL, end);
  tcase_add_test(tests, tidying_threads_jumps_and_drops_dead_code);
  tcase_add_test(tests, repeated_code_becomes_a_loop_or_a_subroutine);
  tcase_add_test(tests, a_loop_is_rotated_to_save_its_jump);
  tcase_add_test(tests, tails_are_merged);
  tcase_add_test(tests, holes_are_filled_with_one_instruction_less);
  tcase_add_test(tests, tidying_puts_a_literal_second_where_it_can);
  tcase_add_test(tests, a_sweep_tries_a_literal_as_the_first_operand);
  tcase_add_test(tests, preserved_registers_count_only_where_they_are_named);
  tcase_add_test(tests, a_window_replaces_a_whole_loop);
  tcase_add_test(tests, a_window_uses_the_states_that_reach_it);
}
