// The straight-line engine must find a program no longer than a planted one, however it is run.
#include "base/alloc.h"
#include "search/straight/forms.h"
#include "search/straight/immediates.h"
#include "tests/support/planted.h"
#include "tests/support/random_code.h"
#include "tests/support/suite.h"
#include "vm/lanes/simd.h"

#include <stdlib.h>

static const Rule rules[] = {
#define X(name, key) RULE_##name,
    STRAIGHT_RULES(X)
#undef X
};

typedef void PlantedCheck(PlantedProblem *planted, const SearchResult *first);

// STRAIGHT_TRIALS multiplies the number of problems, for a longer hunt than CI can afford.
static void for_each_problem(uint64_t seed, uint32_t count, PlantShape shape, PlantedCheck *trial) {
  const char *factor = getenv("STRAIGHT_TRIALS");
  count *= factor ? (uint32_t)strtoul(factor, NULL, 10) : 1;
  for (uint32_t m = 0; machine_at(m); m++) {
    const Machine *machine = machine_at(m);
    // Sweeping a 32-bit immediate takes seconds.
    if (!shape.constants && shape.steps > 1 && machine->bits > 16)
      continue;
    uint32_t covered = 0;
    for (uint32_t i = 0; i < count; i++) {
      Random random = {seed << 32 | m << 24 | i};
      PlantedProblem planted;
      planted_make(&random, machine, shape, &planted);
      if (planted_is_covered(&planted)) {
        SearchResult result;
        planted_search(&planted, &result);
        ck_assert_msg(result.status == SEARCH_FOUND, "%s: problem %u", machine->name, i);
        if (trial)
          trial(&planted, &result);
        search_result_free(&result);
        covered++;
      }
      planted_free(&planted);
    }
    ck_assert_uint_ge(covered, count / 2);
  }
}

static void assert_same(PlantedProblem *planted, const SearchResult *first, bool same_code) {
  SearchResult result;
  planted_search(planted, &result);
  ck_assert_int_eq(result.status, SEARCH_FOUND);
  ck_assert_uint_eq(result.length, first->length);
  ck_assert(!same_code || code_compare(&result.code, &first->code) == 0);
  ck_assert(!same_code || result.all.count == first->all.count);
  search_result_free(&result);
}

START_TEST(finds_planted_programs) {
  for (uint32_t steps = 0; steps <= 3; steps++)
    for_each_problem(steps, 40, (PlantShape){steps, 3, 12, 48}, NULL);
  for_each_problem(4, 25, (PlantShape){4, 2, 6, 48}, NULL);
  for_each_problem(5, 10, (PlantShape){5, 1, 3, 48}, NULL);
}
END_TEST

static void with_each_rule_off(PlantedProblem *planted, const SearchResult *first) {
  for (size_t i = 0; i < COUNT_OF(rules); i++) {
    planted->goal.rules_off = UINT64_C(1) << rules[i];
    assert_same(planted, first, false);
  }
}

START_TEST(no_rule_changes_the_length) {
  for_each_problem(6, 12, (PlantShape){3, 2, 5, 48}, with_each_rule_off);
  for_each_problem(7, 3, (PlantShape){4, 1, 3, 48}, with_each_rule_off);
}
END_TEST

static void on_each_back_end(PlantedProblem *planted, const SearchResult *first) {
  const Simd widest = simd_current();
  for (Simd simd = 0; simd < SIMD_COUNT; simd++)
    if (simd_available(simd) && simd != widest) {
      simd_force(simd);
      assert_same(planted, first, true);
    }
  simd_force(widest);
}

START_TEST(back_ends_agree) {
  for_each_problem(8, 20, (PlantShape){4, 2, 5, 48}, on_each_back_end);
  for_each_problem(9, 4, (PlantShape){2, 0, 3, 48}, on_each_back_end);
}
END_TEST

// With two tests most values look alike, and counterexamples must tell them apart.
START_TEST(counterexamples_lose_nothing) {
  for_each_problem(10, 25, (PlantShape){3, 2, 8, 2}, NULL);
  for_each_problem(11, 12, (PlantShape){4, 2, 4, 2}, NULL);
}
END_TEST

static void listing_all(PlantedProblem *planted, const SearchResult *first) {
  planted->goal.all = true;
  SearchResult listed;
  planted_search(planted, &listed);
  ck_assert_uint_eq(listed.length, first->length);
  ck_assert_uint_ge(listed.all.count, 1);
  planted->goal.rules_off = UINT64_C(1) << RULE_DEDUPLICATE | UINT64_C(1) << RULE_MISSING_OUTPUTS |
                            UINT64_C(1) << RULE_FEASIBLE_LAST;
  // Few tests may not show that the reads are needed, and without them there are too many steps.
  if (planted->goal.tests.count == planted->cases.count)
    planted->goal.rules_off |= UINT64_C(1) << RULE_INVERT_LAST;
  if (planted_is_covered(planted))
    assert_same(planted, &listed, true);
  search_result_free(&listed);
}

START_TEST(bulk_steps_and_merging_miss_no_program) {
  for_each_problem(12, 15, (PlantShape){3, 2, 6, 48}, listing_all);
  for_each_problem(18, 10, (PlantShape){3, 1, 4, 3}, listing_all);
}
END_TEST

START_TEST(finds_any_immediates) {
  for_each_problem(13, 120, (PlantShape){1, 0, 6, 4}, NULL);
  for_each_problem(14, 8, (PlantShape){2, 0, 3, 8}, NULL);
}
END_TEST

START_TEST(the_solver_keeps_every_solution) {
  Random random = {15};
  for (uint32_t trial = 0; trial < 60000; trial++) {
    const Machine machine = {.bits = trial % 2 ? 16 : 32};
    const Word immediate = random_word(&random, &machine);
    Word known[4];
    Word out[4];
    Equations equations = {
        random_below(&random, PRIM_COUNT), random_below(&random, 2), machine.bits, 0, known, out};
    equations.immediate_first |= prim_is_unary(equations.prim);
    for (uint32_t left = 1 + random_below(&random, 4); left; left--) {
      const Word other = known[equations.count] = random_word(&random, &machine);
      const Word a = equations.immediate_first ? immediate : other;
      const Word b = equations.immediate_first ? other : immediate;
      if (!prim_faults(equations.prim, a, b, machine.bits))
        out[equations.count++] = prim_apply(equations.prim, a, b, machine.bits);
    }
    if (!equations.count)
      continue;
    const Solutions solutions = solve_immediate(&equations);
    const int64_t from = random_below(&random, immediate);
    const int64_t next = solutions_next(&solutions, from);
    if (solutions_next(&solutions, immediate) != immediate || next < from || next > immediate)
      ck_abort_msg("trial %u: primitive %u loses %u", trial, equations.prim, immediate);
  }
}
END_TEST

static bool can_stand_in(const Machine *machine, const StepForm *keeper, const StepForm *form) {
  Random random = {16};
  for (uint32_t i = 0; i < 200; i++) {
    const Word values[] = {random_word(&random, machine), random_word(&random, machine)};
    const GraphStep steps[] = {{*form, 1, 0}, {*keeper, 1, 0}};
    Word results[2];
    uint32_t run = 0;
    for (; run < 2; run++) {
      const Word a = step_operand(&steps[run], 0, values);
      const Word b = step_operand(&steps[run], 1, values);
      if (prim_faults(steps[run].form.prim, a, b, machine->bits))
        break;
      results[run] = prim_apply(steps[run].form.prim, a, b, machine->bits);
    }
    if (run == 1 || (run == 2 && results[0] != results[1]))
      return false;
  }
  return true;
}

static size_t check_dropped_forms(const Split *split, const StepFormList *all) {
  StepFormList kept = {alloc_copy(all->items, all->count, sizeof(StepForm)), all->count,
                       all->count};
  drop_equal_forms(split, &kept);
  for (size_t i = 0; i < all->count; i++) {
    size_t k = 0;
    while (k < kept.count && !can_stand_in(split->machine, &kept.items[k], &all->items[i]))
      k++;
    if (k == kept.count)
      ck_abort_msg("%s: form %zu is lost", split->machine->name, i);
  }
  free(kept.items);
  return all->count - kept.count;
}

START_TEST(a_dropped_form_equals_a_kept_one) {
  for (uint32_t m = 0; machine_at(m); m++) {
    const Machine *machine = machine_at(m);
    const Word ones = word_mask(machine->bits);
    Word pool[] = {0, 1, 2, 3, 15, 16, 17, 255, ones / 2, ones / 2 + 1, ones - 1, ones};
    const Goal goal = {.contract = {.machine = machine},
                       .space = {UINT64_MAX, .constants = {pool, COUNT_OF(pool), 0}},
                       .rules_off = UINT64_C(1) << RULE_EQUAL_FORMS};
    const Split split = {&goal, machine, .has_zero = true};
    const Subspace subspace = subspace_make(&goal, VARIANT_POOL);
    StepForms forms;
    forms_build(&split, &subspace, &forms);
    const size_t dropped = check_dropped_forms(&split, &forms.unary);
    ck_assert_uint_gt(dropped, 0);
    forms_free(&forms);
    free(subspace.constants.items);
  }
}
END_TEST

// Tests that no immediate can meet must not leave billions of them to be tried.
START_TEST(the_solver_leaves_few_false_solutions) {
  Random random = {17};
  const Machine machine = {.bits = 32};
  for (uint32_t trial = 0; trial < 20000; trial++) {
    Word known[4];
    Word out[4];
    const Prim prim = PRIM_ADD + random_below(&random, PRIM_COUNT - PRIM_ADD);
    const bool first = prim == PRIM_SHL || prim == PRIM_SHR || random_below(&random, 2);
    for (uint32_t i = 0; i < 4; i++) {
      known[i] = random_word(&random, &machine);
      out[i] = random_below(&random, 3) - 1;
    }
    const Solutions solutions = solve_immediate(&(Equations){prim, first, 32, 4, known, out});
    uint32_t met = 0;
    for (int64_t word = solutions_next(&solutions, 0), tried = 0; word >= 0 && met < 4;
         word = solutions_next(&solutions, word + 1), tried++) {
      if (tried > 1 << 14)
        ck_abort_msg("trial %u: primitive %u", trial, prim);
      for (met = 0; met < 4; met++) {
        const Word a = first ? (Word)word : known[met];
        const Word b = first ? known[met] : (Word)word;
        if (prim_faults(prim, a, b, 32) || prim_apply(prim, a, b, 32) != out[met])
          break;
      }
    }
  }
}
END_TEST

// ADD R0, R0, 1; WRITE R0; ADD R0, R0, -1 writes x + 1 with no register to spare.
START_TEST(leaves_borrowed_registers_to_the_other_engine) {
  Word output = 6;
  Case test = {
      .start = {.registers = {5}, .fragment = true}, .output = {&output, 1, 0}, .registers = {5}};
  Goal goal = {.contract = {machine_at(0), true, 1, 1, 1},
               .space = {UINT64_MAX, .registers = 1, .steps = MAX_CODE},
               .tests = {&test, 1, 0}};
  ck_assert(straight_covers(&goal, 2));
  ck_assert(!straight_covers(&goal, 3));
  goal.space.registers = 4;
  ck_assert(straight_covers(&goal, 3));
}
END_TEST

SUITE(straight) {
  tcase_add_test(tests, leaves_borrowed_registers_to_the_other_engine);
  tcase_add_test(tests, the_solver_leaves_few_false_solutions);
  tcase_add_test(tests, a_dropped_form_equals_a_kept_one);
  tcase_add_test(tests, finds_planted_programs);
  tcase_add_test(tests, no_rule_changes_the_length);
  tcase_add_test(tests, back_ends_agree);
  tcase_add_test(tests, counterexamples_lose_nothing);
  tcase_add_test(tests, bulk_steps_and_merging_miss_no_program);
  tcase_add_test(tests, finds_any_immediates);
  tcase_add_test(tests, the_solver_keeps_every_solution);
}
