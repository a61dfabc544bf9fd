#include "search/compile/profile.h"

#include "base/alloc.h"

#include <stdlib.h>
#include <string.h>

// A guess may take an index a little past either end of its array.
enum { INDEX_SLACK = 2, MAX_ELEMENTS = 1 << 16, MAX_STACK = 1 << 16 };

enum { ADDED_LOOP_STEPS = 64 }; // for each step of the model

typedef LIST_OF(int64_t) Numbers;

typedef struct {
  Compilation *compilation;
  const Ir *ir;
  uint32_t *places;
  int64_t *variables;
  Numbers *arrays; // each as long as the run has needed so far
  Numbers stack;
  const Case *test;
  size_t reads, writes, next;
  SiteProfile *sites;  // may be NULL
  BitSets *equalities; // may be NULL; needs `sites`
} IrRun;

int64_t saturated_difference(int64_t a, int64_t b) {
  int64_t difference = 0;
  return !__builtin_sub_overflow(a, b, &difference) ? difference : a < b ? INT64_MIN : INT64_MAX;
}

static IrRun open_run(Compilation *compilation, const Ir *ir) {
  return (IrRun){.compilation = compilation,
                 .ir = ir,
                 .places = ir_label_places(ir),
                 .variables = alloc_zeroed(ir->variable_count, sizeof(int64_t)),
                 .arrays = alloc_zeroed(ir->arrays.count + 1, sizeof(Numbers))};
}

static void close_run(IrRun *run) {
  for (size_t i = 0; i < run->ir->arrays.count; i++)
    free(run->arrays[i].items);
  free(run->arrays);
  free(run->stack.items);
  free(run->variables);
  free(run->places);
}

static int64_t *element(IrRun *run, uint32_t array, int64_t index) {
  Numbers *elements = &run->arrays[array];
  if (index < -INDEX_SLACK || index >= MAX_ELEMENTS)
    return NULL;
  while (elements->count <= (size_t)(index + INDEX_SLACK))
    LIST_PUSH(elements, 0);
  return &elements->items[index + INDEX_SLACK];
}

// False if the run has gone wrong.
static bool execute(IrRun *run, const IrInsn *insn, int64_t a, int64_t b, int64_t *result) {
  const uint32_t bits = run->compilation->target->machine->bits;
  const Case *test = run->test;
  int64_t *cell = NULL;
  switch (insn->kind) {
  case IR_DELETED:
  case IR_LABEL: return true;
  case IR_BRANCH:
    *result = (outcome_of(a, b, insn->is_unsigned) & insn->taken) != 0;
    run->next = *result ? run->places[insn->label] : run->next;
    return true;
  case IR_CALL:
  case IR_PUSH:
    LIST_PUSH(&run->stack, insn->kind == IR_PUSH ? a : (int64_t)run->next);
    run->next = insn->kind == IR_CALL ? run->places[insn->label] : run->next;
    return run->stack.count < MAX_STACK;
  case IR_JUMP: run->next = run->places[insn->label]; return true;
  case IR_RETURN:
  case IR_POP:
    if (!run->stack.count)
      return false;
    *result = run->stack.items[--run->stack.count];
    run->next = insn->kind == IR_RETURN ? (size_t)*result : run->next;
    return true;
  case IR_INPUT:
    if (run->reads == test->input.count)
      return false;
    *result = test->input.items[run->reads++];
    *result = insn->is_unsigned ? *result : word_signed((Word)*result, bits);
    return true;
  case IR_OUTPUT:
    return run->writes < test->expected.count &&
           test->expected.items[run->writes++] == word_cut(a, bits);
  case IR_LOAD:
  case IR_STORE:
    cell = element(run, insn->array, a);
    if (cell)
      *result = *cell = insn->kind == IR_STORE ? b : *cell;
    return cell != NULL;
  default: return ir_apply(insn, a, b, result);
  }
}

static void widen(NumberRange *range, int64_t value, bool first) {
  range->low = first || value < range->low ? value : range->low;
  range->high = first || value > range->high ? value : range->high;
}

static void watch(IrRun *run, size_t at, const int64_t *values) {
  const IrKind kind = run->ir->items[at].kind;
  SiteProfile *site = &run->sites[at];
  const bool first = site->runs++ == 0;
  site->jumps += kind == IR_BRANCH && values[EQUAL_TO_RESULT];
  widen(&site->a, values[EQUAL_TO_A], first);
  widen(&site->b, values[EQUAL_TO_B], first);
  widen(&site->result, values[EQUAL_TO_RESULT], first);
  widen(&site->difference,
        kind == IR_INPUT    ? (int64_t)run->reads - 1
        : kind == IR_OUTPUT ? (int64_t)run->writes - 1
                            : saturated_difference(values[EQUAL_TO_A], values[EQUAL_TO_B]),
        first);
  const IrInsn *insn = &run->ir->items[at];
  const bool wanted[] = {insn->a.variable, insn->b.variable, kind == IR_LOAD};
  for (size_t k = 0; run->equalities && k < EQUALITY_KINDS; k++) {
    uint64_t *set = bit_set(run->equalities, at * EQUALITY_KINDS + k);
    for (uint32_t i = FIRST_VARIABLE; first && wanted[k] && i < run->ir->variable_count; i++)
      set_add(set, i);
    EACH_MEMBER(variable, set, run->equalities->words) {
      if (run->variables[variable] != values[k])
        set_remove(set, variable);
    }
  }
}

static uint64_t run_test(IrRun *run, const ProfiledTest *test) {
  const Ir *ir = run->ir;
  int64_t *variables = run->variables;
  memset(variables, 0, ir->variable_count * sizeof *variables);
  for (size_t i = 0; i < ir->arrays.count; i++)
    run->arrays[i].count = 0;
  run->test = test->test;
  run->stack.count = run->reads = run->writes = run->next = 0;
  const uint64_t limit =
      test->step_limit * (run->compilation->has_added_loops ? ADDED_LOOP_STEPS : 1);
  uint64_t steps = 1;
  bool right = true;
  for (; right && run->next < ir->count; steps++) {
    const size_t at = run->next++;
    const IrInsn *insn = &ir->items[at];
    // A variable's number is 0, and so is the value of variable 0.
    int64_t values[] = {variables[insn->a.variable] | insn->a.number,
                        variables[insn->b.variable] | insn->b.number, 0};
    right = execute(run, insn, values[0], values[1], &values[2]) && steps < limit;
    if (run->sites)
      watch(run, at, values);
    if (insn->dst)
      variables[insn->dst] = values[2];
  }
  run->compilation->ticks += TICKS_PER_IR_STEP * (steps + 8) *
                             (run->equalities ? 4
                              : run->sites    ? 2
                                              : 1);
  return right && run->writes == test->test->expected.count ? steps : 0;
}

// A test that fails moves to the front, since it is likely to refute the next guess too.
static bool run_tests(IrRun *run) {
  ProfiledTests *tests = run->compilation->tests;
  size_t passed = 0;
  while (passed < tests->count && run_test(run, &tests->items[passed]))
    passed++;
  close_run(run);
  if (passed == tests->count)
    return true;
  const ProfiledTest failed = tests->items[passed];
  memmove(tests->items + 1, tests->items, passed * sizeof failed);
  tests->items[0] = failed;
  return false;
}

uint64_t ir_steps_on(Compilation *compilation, const Ir *ir, const ProfiledTest *test) {
  IrRun run = open_run(compilation, ir);
  const uint64_t steps = run_test(&run, test);
  close_run(&run);
  return steps;
}

bool ir_passes(Compilation *compilation, const Ir *ir) {
  IrRun run = open_run(compilation, ir);
  compilation->ticks += 4 * ir->count;
  return run_tests(&run);
}

bool ir_adopt(Compilation *compilation, Ir *ir, Ir trial) {
  if (!ir_passes(compilation, &trial)) {
    ir_free(&trial);
    return false;
  }
  ir_replace(ir, trial);
  return true;
}

SiteProfile *ir_profile(Compilation *compilation, const Ir *ir) {
  IrRun run = open_run(compilation, ir);
  run.sites = alloc_zeroed(ir->count + 1, sizeof *run.sites);
  if (run_tests(&run))
    return run.sites;
  free(run.sites);
  give_up(compilation, "its translation fails a test");
  return NULL;
}

BitSets ir_find_equalities(Compilation *compilation, const Ir *ir) {
  BitSets equalities = bit_sets_new(ir->count * EQUALITY_KINDS, ir->variable_count);
  IrRun run = open_run(compilation, ir);
  run.sites = alloc_zeroed(ir->count + 1, sizeof *run.sites);
  run.equalities = &equalities;
  run_tests(&run);
  free(run.sites);
  return equalities;
}
