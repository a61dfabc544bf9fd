// The improver's building blocks against the plain interpreter, on random programs of every
// machine.
#include "search/rewrite/moves.h"
#include "search/rewrite/runner.h"
#include "search/rewrite/sweep.h"
#include "search/rewrite/tidy.h"
#include "tests/support/random_code.h"
#include "tests/support/suite.h"

enum { STEP_LIMIT = 200, STREAM = 4 };

typedef struct {
  Random random;
  Contract contract;
  Space space;
  InsnSet set;
  Runner *runner;
  Program program;
  Word stream[STREAM], written[STEP_LIMIT];
  Case test;
  Run run;
} RunnerFixture;

static RunnerFixture bench;

static void open_bench(const Machine *machine, bool fragment) {
  bench.random.state = 5;
  bench.contract = (Contract){machine, fragment, .inputs = 3, .results = 5};
  bench.space = (Space){.ops = UINT64_MAX, .registers = 4, .try_constants = true};
  insn_set_init(&bench.set, &bench.contract, &bench.space);
  bench.runner = runner_new(&bench.contract);
}

static void close_bench(void) {
  runner_free(bench.runner);
  run_free(&bench.run);
}

static bool core_passes(const Code *code) {
  program_wrap(&bench.program, bench.contract.machine, code);
  core_run(&bench.program, &bench.test.start, &(RunOptions){.step_limit = STEP_LIMIT}, &bench.run);
  return case_passed(&bench.contract, &bench.test, &bench.run);
}

// A random program, and a case that calls for whatever it does.
static bool draw_example(Code *code, CodeShape shape) {
  const Machine *machine = bench.contract.machine;
  random_code(&bench.random, machine, shape, 1 + random_below(&bench.random, 8), code);
  bench.test = (Case){
      .start = random_start(&bench.random, machine, bench.contract.fragment, bench.stream, STREAM),
      .output.items = bench.written};
  core_passes(code);
  for (size_t i = 0; i < bench.run.output.count; i++)
    bench.written[bench.test.output.count++] = word_cut(bench.run.output.items[i], machine->bits);
  memcpy(bench.test.registers, bench.run.registers, sizeof bench.test.registers);
  return core_passes(code);
}

START_TEST(runner_agrees_with_the_core) {
  for (uint32_t m = 0; machine_at(m / 2); m++) {
    uint32_t outcomes[2] = {0};
    open_bench(machine_at(m / 2), m % 2);
    runner_grade(bench.runner, true);
    for (uint32_t round = 0; round < 1500; round++) {
      Code code;
      draw_example(&code, (CodeShape){0});
      runner_load(bench.runner, &code);
      if (round % 2) {
        const uint32_t at = random_below(&bench.random, code.count);
        code.at[at] =
            random_insn(&bench.random, bench.contract.machine, (CodeShape){0}, at, code.count);
        runner_patch(bench.runner, at, &code.at[at]);
      }
      const bool passes = core_passes(&code);
      const RunOutcome outcome = runner_try(bench.runner, &bench.test, STEP_LIMIT);
      if (passes ? outcome.miss || outcome.steps != bench.run.steps
                 : outcome.miss <= FULL_MISS / 2 || outcome.miss > FULL_MISS)
        ck_abort_msg("%s, round %u: miss %u", bench.contract.machine->name, round, outcome.miss);
      outcomes[passes]++;
    }
    ck_assert(outcomes[0] > 20 && outcomes[1] > 20);
    close_bench();
  }
}

START_TEST(tidying_keeps_what_a_program_does) {
  for (uint32_t m = 0; machine_at(m / 2); m++) {
    uint32_t removed = 0;
    open_bench(machine_at(m / 2), m % 2);
    for (uint32_t round = 0; round < 1500; round++) {
      Code code;
      if (!draw_example(&code, (CodeShape){.without_kinds = 1U << OP_CALL | 1U << OP_RETURN}))
        continue;
      const uint32_t count = code.count;
      tidy(&bench.set, &code);
      removed += count - code.count;
      if (!core_passes(&code))
        ck_abort_msg("%s, round %u", bench.contract.machine->name, round);
    }
    ck_assert_uint_gt(removed, 20);
    close_bench();
  }
}

static void check_legal(const Code *code, const char *move) {
  for (uint32_t i = 0; i < code->count; i++) {
    const Insn *insn = &code->at[i];
    if (!insn_legal(&bench.set, insn) || (insn->target && !bench.set.traits[insn->op].has_target) ||
        insn_set_named(&bench.set, code) >> bench.contract.machine->register_count)
      ck_abort_msg("%s: %s made a bad instruction %u", bench.contract.machine->name, move, i);
  }
}

START_TEST(moves_write_only_what_the_machine_has) {
  static Draft draft;
  for (uint32_t m = 0; machine_at(m); m++) {
    open_bench(machine_at(m), false);
    draft = (Draft){&bench.set, .random = {m}};
    for (uint32_t round = 0; round < 300; round++) {
      Code code;
      OperandSweep sweep;
      draw_example(&code, (CodeShape){0});
      if (round % 2) { // repeats, for the moves that fold
        memcpy(&code.at[code.count], code.at, code.count * sizeof code.at[0]);
        code.count *= 2;
      }
      draft_survey(&draft, &code);
#define X(name, first, later)                                                                      \
  draft_begin(&draft, &code);                                                                      \
  if (move_##name(&draft))                                                                         \
    check_legal(&draft.code, #name);
      MOVES(X)
#undef X
      draft_begin(&draft, &code);
      for (const bool open = sweep_open(&sweep, &draft, true); open && sweep_next(&sweep);)
        check_legal(&draft.code, "a sweep");
    }
    close_bench();
  }
}

SUITE(runner) {
  tcase_add_test(tests, runner_agrees_with_the_core);
  tcase_add_test(tests, tidying_keeps_what_a_program_does);
  tcase_add_test(tests, moves_write_only_what_the_machine_has);
}
