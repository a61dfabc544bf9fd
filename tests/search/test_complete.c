// The search must find programs exactly as short as those of an enumerator that prunes nothing.
//
// Each random space is enumerated once. The behaviours that need its longest programs, which are
// the easiest to lose, then become specs. C8OPT_TEST_DEPTH=N tries N times as many spaces, each N
// times as large.
#include "base/alloc.h"
#include "search/driver/search.h"
#include "tests/support/random_goal.h"
#include "tests/support/suite.h"
#include "tests/support/unpruned.h"

#include <stdlib.h>
#include <string.h>

enum { PROGRAMS_EACH = 160000, SPECS_EACH = 4, WIDE_REGISTERS = 8 };

typedef struct {
  uint32_t specs, loops, branches, stacks, memories, calls;
} Tally;

static uint32_t depth(void) {
  const char *text = getenv("C8OPT_TEST_DEPTH");
  return text ? (uint32_t)strtoul(text, NULL, 10) : 1;
}

static void report(const Goal *goal, const ShortestBehaviour *behaviour, const SearchResult *result,
                   uint64_t seed) {
  const Machine *machine = goal->contract.machine;
  Code code;
  behaviour_code(behaviour, &code);
  Text text = {0};
  machine->print(machine, &code, NULL, &text);
  text_add(&text, "is one of %u; found %zu (status %d):\n", behaviour->programs, result->all.count,
           result->status);
  machine->print(machine, &result->code, NULL, &text);
  ck_abort_msg("%s, seed %lu, rules off %lx, %u registers, inputs %x, results %x, fragment %d:\n%s",
               machine->name, seed, goal->rules_off, goal->space.registers, goal->contract.inputs,
               goal->contract.results, goal->contract.fragment, text_string(&text));
}

// With one register nothing can be renamed. Cells and padding are listed in one of their forms.
static bool is_listed_exactly(const Goal *goal) {
  const Machine *machine = goal->contract.machine;
  for (uint32_t row = 0; row < machine->op_count; row++)
    if ((goal->space.ops >> row & 1) &&
        (machine->ops[row].kind == OP_LOAD || machine->ops[row].kind == OP_NOP))
      return false;
  return goal->space.registers == 1 && (goal->contract.inputs | goal->contract.results) <= 1;
}

// The unpruned enumerator bounds the steps on every test, and the search only on the small ones.
static bool keeps_step_bound(const Goal *goal, const Code *code) {
  Program *program = alloc_zeroed(1, sizeof *program);
  program_wrap(program, goal->contract.machine, code);
  Run run = {0};
  for (size_t i = 0; i < goal->tests.count && !run.fault; i++)
    core_run(program, &goal->tests.items[i].start, &(RunOptions){.step_limit = goal->space.steps},
             &run);
  const bool keeps = !run.fault;
  run_free(&run);
  free(program);
  return keeps;
}

// With more registers the shortest program can only be shorter.
static void check_search(const Goal *goal, const ShortestBehaviour *behaviour, bool exact,
                         uint64_t seed) {
  SearchResult *result = alloc_zeroed(1, sizeof *result);
  search_run(goal, &(SearchOptions){.max_length = behaviour->length}, result);
  const bool shorter = result->length < behaviour->length;
  if (result->status != SEARCH_FOUND || (exact && shorter && keeps_step_bound(goal, &result->code)))
    report(goal, behaviour, result, seed);
  ck_assert_uint_eq(result->lower_bound, result->length);
  uint32_t listed = 0;
  for (size_t i = 0; i < result->all.count; i++) {
    Code code = {.count = result->all.items[i].count};
    memcpy(code.at, result->all.items[i].at, code.count * sizeof(Insn));
    listed += keeps_step_bound(goal, &code);
  }
  if (goal->all && !shorter && is_listed_exactly(goal) && listed != behaviour->programs)
    report(goal, behaviour, result, seed);
  search_result_free(result);
  free(result);
}

static void check_behaviour(Random *random, Goal *goal, const ShortestBehaviour *behaviour,
                            uint64_t seed) {
  Code code;
  behaviour_code(behaviour, &code);
  unpruned_demand(goal, &code);
  check_search(goal, behaviour, true, seed);
  Goal changed = *goal;
  changed.rules_off = UINT64_C(1) << random_below(random, RULE_COUNT);
  changed.all = is_listed_exactly(goal) || random_below(random, 4) == 0;
  if (random_below(random, 4) == 0)
    changed.rules_off |= random_next(random);
  check_search(&changed, behaviour, true, seed);
  changed = *goal;
  changed.space.registers = WIDE_REGISTERS;
  check_search(&changed, behaviour, false, seed);
}

// Higher for long, rare programs that need the theme's instructions, with some chance mixed in.
static uint32_t interest(Random *random, const ShortestBehaviour *behaviour) {
  return behaviour->length * 4 + (uint32_t)__builtin_popcount(behaviour->needs) * 6 +
         (behaviour->programs <= 2 ? 2 : 0) + random_below(random, 5);
}

static void check_space(const Machine *machine, Theme theme, uint64_t seed, Tally *tally) {
  Random random = {seed};
  Goal goal = random_goal(&random, machine, theme);
  Behaviours all =
      unpruned_behaviours(&goal, unpruned_reach(&goal, (uint64_t)PROGRAMS_EACH * depth()));
  for (uint32_t round = 0; round < SPECS_EACH * depth() && all.count; round++) {
    size_t best = 0;
    uint32_t highest = 0;
    for (size_t i = 0; i < all.count; i++) {
      const uint32_t score = interest(&random, &all.items[i]);
      best = score > highest ? i : best;
      highest = score > highest ? score : highest;
    }
    const ShortestBehaviour behaviour = all.items[best];
    all.items[best] = all.items[--all.count];
    if (behaviour.count < 2)
      break;
    check_behaviour(&random, &goal, &behaviour, seed);
    tally->specs++;
    tally->loops += (behaviour.needs & USES_LOOP) != 0;
    tally->branches += (behaviour.needs & USES_BRANCH) != 0;
    tally->stacks += (behaviour.needs & USES_STACK) != 0;
    tally->memories += (behaviour.needs & USES_MEMORY) != 0;
    tally->calls += (behaviour.needs & USES_CALL) != 0;
  }
  free(all.items);
  goal_free(&goal);
}

START_TEST(agrees_on_cosmo8) {
  Tally tally = {0};
  for (uint32_t seed = 0; seed < 96 * depth(); seed++)
    check_space(machine_find("cosmo8", seed / THEME_COUNT % 4 ? "isa" : "judge"),
                (Theme)(seed % THEME_COUNT), seed, &tally);
  ck_assert_uint_ge(tally.specs, 200);
  ck_assert_uint_ge(tally.loops, 20);
  ck_assert_uint_ge(tally.stacks, 10);
  ck_assert_uint_ge(tally.memories, 10);
  ck_assert_uint_ge(tally.calls, 8);
}
END_TEST

START_TEST(agrees_on_every_other_machine) {
  for (uint32_t i = 0; machine_at(i); i++) {
    if (machine_at(i)->rules)
      continue;
    Tally tally = {0};
    for (uint32_t seed = 0; seed < 20 * depth(); seed++)
      check_space(machine_at(i), seed % 2 ? THEME_BRANCHES : (Theme)(seed / 2 % THEME_CALLS), seed,
                  &tally);
    ck_assert_msg(tally.specs >= 20 && tally.branches >= 2, "%s: %u specs, %u with a branch",
                  machine_at(i)->name, tally.specs, tally.branches);
  }
}
END_TEST

SUITE(complete) {
  tcase_add_test(tests, agrees_on_cosmo8);
  tcase_add_test(tests, agrees_on_every_other_machine);
}
