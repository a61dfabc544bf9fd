// The prover by induction on its own: what it proves, what it catches, and what its checker
// refuses.
#include "base/alloc.h"
#include "tests/support/command.h"
#include "tests/support/induction_probe.h"

#include <stdio.h>
#include <stdlib.h>

static const double PLENTY = 3;

#define LOOP(name)                                                                                 \
  { "tests/data/loops/" name ".c", "tests/data/loops/" name ".asm" }
#define TASK(name)                                                                                 \
  { "specs/tasks/" name ".json", "tests/data/loops/" name ".asm" }

static const struct {
  const char *spec, *program;
} right[] = {
    {"specs/puzzles/gcd.json", "results/puzzles/gcd.asm"},
    {"specs/puzzles/gcd.c", "tests/data/answers/gcd.alternate.asm"},
    {"specs/puzzles/rle.json", "results/puzzles/rle.asm"},
    {"specs/puzzles/rle.json", "tests/data/answers/rle.eager.asm"},
    {"specs/puzzles/reverse.json", "tests/data/answers/reverse.calls.asm"},
    LOOP("best-stretch"),
    LOOP("rises"),
    LOOP("brackets"),
    LOOP("expand"),
    LOOP("quotients"),
    LOOP("mean"),
    LOOP("horner"),
    LOOP("spans"),
    LOOP("ascending"),
    TASK("count-odds"),
    TASK("list-sums"),
    TASK("remove-duplicates"),
    TASK("last-zero"),
    TASK("squares-multiplied"),
};

START_TEST(proves_the_whole_domain) {
  Spec *spec = spec_from_file(right[_i].spec);
  Program *program = program_from_text(spec, file_text(right[_i].program));
  InductionProbe probe;
  ck_assert_int_eq(probe_open(&probe, spec, program, PLENTY), FINDING_RIGHT);
  probe_close(&probe);
  program_free(program);
  spec_free(spec);
}

static const struct {
  const char *spec, *program;
  size_t fewest_values;
} deep[] = {
    {"specs/puzzles/rle.json", "tests/data/flawed/rle.deep.asm", 27},
    {"specs/puzzles/rle.c", "tests/data/flawed/rle.deep.asm", 27},
    {"specs/puzzles/gcd.json", "tests/data/flawed/gcd.deep.asm", 15},
    {"specs/puzzles/reverse.json", "tests/data/flawed/reverse.overflow.asm", 33},
};

START_TEST(traces_a_deep_fault_back_to_an_input) {
  Spec *spec = spec_from_file(deep[_i].spec);
  Program *program = program_from_text(spec, file_text(deep[_i].program));
  InductionProbe probe;
  ck_assert_int_eq(probe_open(&probe, spec, program, PLENTY), FINDING_WRONG);
  ck_assert_int_eq(probe.verdict.status, VERDICT_WRONG);
  ck_assert_uint_ge(probe.verdict.counterexample.input.count, deep[_i].fewest_values);
  probe_close(&probe);
  program_free(program);
  spec_free(spec);
}

// The first is right on every input but for the step limit, which it passes only at the last value.
// The second's model overflows only once eleven rare values have come.
static const struct {
  const char *model, *program;
  VerdictStatus status;
} beyond_limits[] = {
    {"int main(void) { for (int n = input(1, 20); n > 0; n--) output(input(0, 9) > 9); }",
     "READ R0, 0\nnext: READ R1, 0\nMUL R1, R1, 279\nwait: SUB R1, R1, 1\nJC done\nJMP wait\n"
     "done: WRITE 1, R7\nSUB R0, R0, 1\nJNZ next\nHLT",
     VERDICT_WRONG},
    {"int main(void) { int sum = 0; for (int n = input(1, 12); n > 0; n--)\n"
     "sum += input(0, 9999) * 77 % 10000 == 4321 ? 200000000 : 0; output(0); }",
     "WRITE 1, R0\nHLT", VERDICT_SPEC_BROKEN},
};

START_TEST(limits_add_up_over_the_steps) {
  Spec *spec = spec_from_file(temp_file("task.c", beyond_limits[_i].model));
  Program *program = program_from_text(spec, beyond_limits[_i].program);
  InductionProbe probe;
  ck_assert_int_ne(probe_open(&probe, spec, program, 0.5), FINDING_RIGHT);
  ck_assert(probe.verdict.status == VERDICT_CORRECT ||
            probe.verdict.status == beyond_limits[_i].status);
  probe_close(&probe);
  program_free(program);
  spec_free(spec);
}

static uint32_t find_place(const Induction *induction, PlaceKind kind, uint32_t index) {
  uint32_t i = 0;
  for (const StatePlace *place = induction->pairing.places;
       place->side != SIDE_PROGRAM || place->kind != kind || place->index != index; place++)
    ck_assert_uint_lt(++i, induction->pairing.place_count);
  return i;
}

typedef enum {
  FORGE_BASE_CASE,
  FORGE_STEP_COUNT,
  FORGE_SPEC_STEP_COUNT,
  FORGE_CELL_LEFT_OUT,
  FORGE_CELL_UNCHANGED,
  FORGE_CELL_WITHOUT_VALUE,
  FORGE_LOWER_RANGE,
  FORGE_UPPER_RANGE,
  FORGE_RELATION,
  FORGE_RELATIONS_LEFT_OUT,
  FORGE_CONTROL,
  FORGE_CUT_LEFT_OUT,
  FORGE_CYCLE,
  FORGERY_COUNT
} Forgery;

// Returns the step that must now fail: the one that arrives at the forged cut, or its own.
static uint32_t forge(Induction *induction, Forgery forgery) {
  Certificate *certificate = induction->proof;
  const uint32_t last = (uint32_t)certificate->count - 1;
  Cut *cut = &certificate->items[last];
  const uint32_t cell = find_place(induction, PLACE_MEMORY, 2);
  CutVariable *variable =
      &cut->variables.items[cut->addends.items[cut->values[cell].first].variable];
  switch (forgery) {
  case FORGE_BASE_CASE:
    certificate->items[0].values[find_place(induction, PLACE_REGISTER, 1)].constant++;
    return NO_CUT;
  case FORGE_STEP_COUNT: cut->counts.steps[SIDE_PROGRAM]--; break;
  case FORGE_SPEC_STEP_COUNT: cut->counts.steps[SIDE_SPEC]--; break;
  case FORGE_CELL_LEFT_OUT: {
    // Only the program's last cell: no variable or relation may refer to a place that is gone.
    const uint32_t newest = find_place(induction, PLACE_MEMORY, 3);
    ck_assert_uint_eq(newest + 1, cut->value_count);
    cut->value_count = newest;
    break;
  }
  case FORGE_CELL_UNCHANGED:
    cut->values[cell] = (CutValue){.width = cut->values[cell].width};
    break;
  case FORGE_CELL_WITHOUT_VALUE: cut->values[cell].width = 0; return last;
  case FORGE_LOWER_RANGE: variable->low++; break;
  case FORGE_UPPER_RANGE: variable->high--; break;
  case FORGE_RELATION: cut->relations.items[0].bound--; break;
  case FORGE_RELATIONS_LEFT_OUT: cut->relations.count = 0; return last;
  case FORGE_CONTROL: cut->control.sides[SIDE_PROGRAM].at++; break;
  case FORGE_CUT_LEFT_OUT: cut->key++; break;
  case FORGE_CYCLE: {
    // The last two cuts change places, so that a step leads to an earlier one.
    const Cut later = *cut;
    *cut = cut[-1];
    cut[-1] = later;
    for (size_t i = 0; i < certificate->table_size; i++)
      if (certificate->table[i] >= last)
        certificate->table[i] = 2 * last + 1 - certificate->table[i];
    return last;
  }
  case FORGERY_COUNT: break;
  }
  return cut->parents[0];
}

// Each of the checker's tests is needed for one of these, so this fails if one is taken out.
START_TEST(the_checker_refuses_a_forged_certificate) {
  temp_file("reference.asm", file_text("specs/puzzles/sort.asm"));
  Spec *spec = spec_from_file(temp_file(
      "sort.json",
      "{\"inputs\": [{\"name\": \"n\", \"min\": 5, \"max\": 5}, {\"name\": \"a\", "
      "\"count\": \"n\", \"min\": -99, \"max\": 99}], \"reference\": \"reference.asm\"}"));
  Program *program = program_from_text(spec, file_text("tests/data/answers/sort.carry.asm"));
  InductionProbe probe;
  ck_assert_int_eq(probe_open(&probe, spec, program, PLENTY), FINDING_RIGHT);
  Induction *induction = probe.induction;
  for (uint32_t source = NO_CUT; source != induction->proof->count; source++)
    ck_assert_int_eq(check_step(&induction->explorer, induction->proof, source), STEP_DONE);
  const uint32_t source = forge(induction, (Forgery)_i);
  const StepResult result = check_step(&induction->explorer, induction->proof, source);
  ck_assert_msg(result == STEP_STOPPED || result == STEP_FAILED, "the step ends with %d", result);
  probe_close(&probe);
  program_free(program);
  spec_free(spec);
}

START_TEST(the_verdict_names_the_prover_and_its_relations) {
  const char *path = temp_path("steps.smt2");
  const Outcome outcome = shell("c8opt verify tests/data/loops/best-stretch.c "
                                "tests/data/loops/best-stretch.asm --time 0 --threads 1");
  assert_status(outcome, 0);
  assert_contains(outcome.out, "proved for every input (induction)");
  assert_contains(outcome.out, "for each new input: R0 = n - i; ");
  assert_contains(outcome.out, "R3 = best");
  const json_t *result =
      outcome_json(shell("c8opt verify specs/puzzles/rle.json results/puzzles/rle.asm --time 0 "
                         "--threads 1 --json --emit-smt %s",
                         path));
  ck_assert_str_eq(json_string_value(json_object_get(result, "method")), "induction");
  ck_assert(json_is_integer(
      json_object_get(json_array_get(json_object_get(result, "relations"), 0), "line")));
  assert_contains(file_text(path),
                  "; Does the base case fail?\n; c8opt's answer: unsat\n(set-logic");
  assert_contains(file_text(path), "; Does the step from cut 1 fail");
}

SUITE(induction) {
  tcase_add_loop_test(tests, proves_the_whole_domain, 0, COUNT_OF(right));
  tcase_add_loop_test(tests, traces_a_deep_fault_back_to_an_input, 0, COUNT_OF(deep));
  tcase_add_loop_test(tests, limits_add_up_over_the_steps, 0, COUNT_OF(beyond_limits));
  tcase_add_loop_test(tests, the_checker_refuses_a_forged_certificate, 0, FORGERY_COUNT);
  tcase_add_test(tests, the_verdict_names_the_prover_and_its_relations);
}
