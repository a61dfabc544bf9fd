// The rules that rest on the tests, and the shortcuts of long runs, only come into play in loops
// that are too long for the unpruned enumerator. So random loops are planted, and the search must
// match each, and give the same result with those rules off. C8OPT_TEST_DEPTH=N plants N times as
// many.
#include "base/alloc.h"
#include "search/driver/search.h"
#include "search/flow/rules/values.h"
#include "tests/support/random_code.h"
#include "tests/support/suite.h"
#include "tests/support/unpruned.h"

#include <stdlib.h>

enum { LOOPS = 12, LOOP_LENGTH = 6, LOOP_REGISTERS = 3, LOOP_STEPS = 700, MOST_DRAWS = 1500 };

#define RULE_BIT(name) (UINT64_C(1) << RULE_FLOW_##name)
static const uint64_t rules_on_tests = RULE_BIT(PAIRS) | RULE_BIT(ANSWERS) | RULE_BIT(ENDLESS) |
                                       RULE_BIT(CYCLES) | RULE_BIT(FACTOR) | RULE_BIT(INFLUENCE) |
                                       RULE_BIT(DATA);
static const uint64_t rules_on_code =
    RULE_BIT(FLAGS) | RULE_BIT(SLICES) | RULE_BIT(ORBITS) | RULE_BIT(ORDER) | RULE_BIT(MOTION);

static uint8_t random_row(Random *random, const Machine *machine, uint64_t rows, OpKind kind) {
  for (;;) {
    const uint32_t row = random_below(random, machine->op_count);
    if (machine->ops[row].kind == kind && (rows >> row & 1))
      return (uint8_t)row;
  }
}

static Operand random_source(Random *random, const Goal *goal, uint32_t kinds) {
  const Words *pool = &goal->space.constants;
  if ((kinds & OPERAND_IMMEDIATE) && random_below(random, 2))
    return operand_immediate(pool->items[random_below(random, (uint32_t)pool->count)]);
  return kinds ? operand_register(random_below(random, LOOP_REGISTERS)) : (Operand){0};
}

static void draw_loop(Random *random, const Goal *goal, const OpKind *kinds, Code *code) {
  const Machine *machine = goal->contract.machine;
  code->count = LOOP_LENGTH;
  for (uint32_t i = 0; i < LOOP_LENGTH; i++) {
    const uint8_t row = random_row(random, machine, goal->space.ops, kinds[i]);
    const Op *op = &machine->ops[row];
    const uint32_t place = random_below(random, i + 1);
    Insn insn = {row, (uint16_t)(op_has_target(op) ? random_below(random, LOOP_LENGTH + 1) : 0),
                 .a = {0}};
    insn.dst = random_source(random, goal, op->dst);
    insn.a = random_source(random, goal, op->a);
    insn.b = random_source(random, goal, op->b);
    code->at[i] = code->at[place];
    code->at[place] = insn;
  }
}

// 0 if a run fails. Adds to `variety` for each different answer and each different number of steps.
static uint64_t behaviour_of(const Goal *goal, const Code *code, Program *program,
                             uint32_t *variety) {
  Run run = {0};
  uint64_t hash = 0;
  uint64_t answers = 0;
  uint64_t steps = 0;
  program_wrap(program, goal->contract.machine, code);
  for (size_t i = 0; i < goal->tests.count && !run.fault; i++) {
    core_run(program, &goal->tests.items[i].start, &(RunOptions){.step_limit = LOOP_STEPS}, &run);
    uint64_t here = run.output.count;
    for (size_t k = 0; k < run.output.count; k++)
      here = here * 65599 + (uint64_t)run.output.items[k];
    answers |= UINT64_C(1) << here % 61;
    steps |= UINT64_C(1) << run.steps % 61;
    hash = hash * 1000003 + here;
  }
  *variety += bit_count(answers) + 2 * bit_count(steps);
  hash = run.fault ? 0 : hash | 1;
  run_free(&run);
  return hash;
}

// High where every instruction is needed and the runs vary, since then a shorter program is
// unlikely.
static uint32_t interest_of(const Goal *goal, const Code *code, Program *program) {
  uint32_t interest = 0;
  uint32_t unused = 0;
  const uint64_t behaviour = behaviour_of(goal, code, program, &interest);
  Random random = {0};
  for (uint32_t i = 0; behaviour && i < code->count; i++) {
    Code without = *code;
    without.at[i] = (Insn){.op = random_row(&random, goal->contract.machine, UINT64_MAX, OP_NOP)};
    interest += behaviour_of(goal, &without, program, &unused) != behaviour ? 4 : 0;
  }
  return behaviour ? interest : 0;
}

// Takes one instruction at a time from fresh draws, or exchanges two, while that is no less
// interesting.
static bool plant_loop(Random *random, const Goal *goal, const OpKind *kinds, Program *program,
                       Code *code) {
  const Op *ops = goal->contract.machine->ops;
  uint32_t best = 0;
  for (uint32_t i = 0; i < MOST_DRAWS; i++) {
    Code drawn;
    draw_loop(random, goal, kinds, &drawn);
    if (best) {
      const Insn fresh = drawn.at[0];
      const uint32_t place = random_below(random, LOOP_LENGTH);
      const uint32_t other = random_below(random, LOOP_LENGTH);
      drawn = *code;
      drawn.at[other] = code->at[place];
      drawn.at[place] = code->at[other];
      if (i % 4 && ops[fresh.op].kind == ops[code->at[place].op].kind) {
        drawn = *code;
        drawn.at[place] = fresh;
      }
    }
    const uint32_t now = interest_of(goal, &drawn, program);
    if (now >= best)
      *code = drawn;
    best = now > best ? now : best;
  }
  return best > 0;
}

// The tests differ from each other in single bits, and counted streams share their values.
static void add_starts(Goal *goal, uint32_t form) {
  const Word firsts[] = {3, 2, 1, 5, 4, 7, 6, 19, 35, 131};
  for (uint32_t i = 0; i < 2 * COUNT_OF(firsts); i++) {
    Word values[] = {firsts[i / 2], 9, 22, 7, 40, 13, 6, 31};
    const uint32_t count = form == 0 ? 1 : form == 1 ? 2 : values[0] + 1;
    if (count > COUNT_OF(values) || (i % 2 && count == 1))
      continue;
    values[count - 1] ^= i % 2 << i / 2 % 4 * 5;
    Case test = {.input = words_copy(values, count)};
    test.start.stream = alloc_copy(values, count, sizeof(Word));
    test.start.stream_count = count;
    LIST_PUSH(&goal->tests, test);
  }
}

static SearchResult *search(const Goal *goal, uint64_t rules_off, bool all) {
  Goal changed = *goal;
  changed.rules_off = rules_off;
  changed.all = all;
  SearchResult *result = alloc_zeroed(1, sizeof *result);
  search_run(&changed, &(SearchOptions){.max_length = LOOP_LENGTH}, result);
  return result;
}

// Returns the shortest length.
static uint32_t compare_searches(const Goal *goal, uint64_t rules_off, bool all, uint32_t seed) {
  SearchResult *results[] = {search(goal, 0, all), search(goal, rules_off, all)};
  const uint32_t length = results[0]->length;
  ck_assert_msg(results[0]->status == SEARCH_FOUND && length == results[1]->length &&
                    results[0]->all.count == results[1]->all.count,
                "seed %u: %zu of length %u, but %zu of length %u without the rules %lx", seed,
                results[0]->all.count, length, results[1]->all.count, results[1]->length,
                rules_off);
  for (size_t i = 0; i < COUNT_OF(results); i++) {
    search_result_free(results[i]);
    free(results[i]);
  }
  return length;
}

// Returns the shortest length, or 0 if no loop was drawn.
static uint32_t check_loop(uint32_t seed, Program *program) {
  static const OpKind kinds[][LOOP_LENGTH] = {
      {OP_READ, OP_WRITE, OP_BRANCH, OP_COMPUTE, OP_COMPUTE, OP_COMPUTE},
      {OP_READ, OP_WRITE, OP_BRANCH, OP_COMPUTE, OP_COMPUTE, OP_BRANCH},
      {OP_READ, OP_WRITE, OP_BRANCH, OP_COMPUTE, OP_COMPUTE, OP_READ},
      {OP_READ, OP_WRITE, OP_BRANCH, OP_COMPUTE, OP_COMPUTE, OP_JUMP},
      {OP_READ, OP_WRITE, OP_BRANCH, OP_COMPUTE, OP_PUSH, OP_POP}};
  const int64_t constants[] = {1, -1, 2, 3, 8, 15, -32768, 32767};
  // With the judge's table but no need to halt, a literal can come first at this length.
  Machine machine = *machine_find("cosmo8", seed % 2 ? "isa" : "judge");
  machine.on_off_end = FAULT_NONE;
  Random random = {seed};
  Goal goal = {.contract.machine = &machine,
               .space = {.registers = seed % 4 ? 8 : LOOP_REGISTERS, .steps = LOOP_STEPS},
               .tests_are_all = true,
               .memory_limit = 64 << 20,
               .threads = 1};
  const OpKind *chosen = kinds[seed % COUNT_OF(kinds)];
  for (uint32_t i = 0; i < LOOP_LENGTH + 2; i++)
    goal.space.ops |= UINT64_C(1) << random_row(&random, &machine, UINT64_MAX,
                                                i < LOOP_LENGTH ? chosen[i] : OP_BRANCH);
  for (uint32_t row = 0; row < machine.op_count; row++)
    if (machine.ops[row].dst && machine.ops[row].prim == (seed / 2 % 2 ? PRIM_ADD : PRIM_SUB))
      goal.space.ops |= UINT64_C(1) << row;
  for (uint32_t i = 0; i < 2; i++)
    words_add_new(&goal.space.constants, word_cut(constants[random_below(&random, i ? 8 : 2)], 16));
  add_starts(&goal, seed % 3);
  Code code;
  uint32_t length = 0;
  if (plant_loop(&random, &goal, chosen, program, &code)) {
    unpruned_demand(&goal, &code);
    length = compare_searches(&goal, rules_on_code, false, seed);
    compare_searches(&goal, rules_on_tests, true, seed);
  }
  goal_free(&goal);
  return length;
}

START_TEST(planted_loops_are_matched_with_and_without_the_rules) {
  const char *depth = getenv("C8OPT_TEST_DEPTH");
  const uint32_t count = LOOPS * (depth ? (uint32_t)strtoul(depth, NULL, 10) : 1);
  Program *program = alloc_zeroed(1, sizeof *program);
  uint32_t full_length = 0;
  for (uint32_t seed = 0; seed < count; seed++)
    full_length += check_loop(seed, program) == LOOP_LENGTH;
  ck_assert_uint_ge(full_length, count / 6);
  free(program);
}
END_TEST

static void check_range(const Machine *machine, const Insn *insn, Random *random) {
  const Prim prim = machine->ops[insn->op].prim;
  const ResultRange range = range_of(machine, insn);
  Words results = {0};
  for (uint32_t i = 0; i < 200; i++) {
    const Word x = i < 40 ? word_cut((int64_t)i - 4, machine->bits) : random_word(random, machine);
    const Word a = insn->a.kind == OPERAND_REGISTER ? x : insn->a.value;
    const Word b = insn->b.kind == OPERAND_REGISTER ? x : insn->b.value;
    if (prim_faults(prim, a, b, machine->bits))
      continue;
    words_add_new(&results, prim_apply(prim, a, b, machine->bits));
    if (!range_holds(&range, prim_apply(prim, a, b, machine->bits), machine->bits) ||
        results.count > range.count)
      ck_abort_msg("%s %s %x, %x is out of range", machine->name, machine->ops[insn->op].mnemonic,
                   a, b);
  }
  free(results.items);
}

START_TEST(every_result_lies_in_its_range) {
  Random random = {1};
  for (uint32_t i = 0; machine_at(i); i++) {
    const Machine *machine = machine_at(i);
    for (uint32_t k = 0; k < 60 * machine->op_count; k++) {
      const Op *op = &machine->ops[k / 60];
      Insn insn = {.op = (uint8_t)(k / 60)};
      insn.a = k % 3 ? operand_register(ROLE_X) : operand_immediate(random_word(&random, machine));
      if (op->b)
        insn.b =
            k % 4 ? operand_immediate(random_word(&random, machine)) : operand_register(ROLE_X);
      if (op->kind == OP_COMPUTE)
        check_range(machine, &insn, &random);
    }
  }
}
END_TEST

SUITE(flow_rules) {
  tcase_add_test(tests, planted_loops_are_matched_with_and_without_the_rules);
  tcase_add_test(tests, every_result_lies_in_its_range);
}
