// Turns sets of fillings that have passed the trials into programs for the driver.
//
// The first program of the sets speaks for them all. If a case refutes it, the sets are run on that
// case too, which splits them further. Only if that changes nothing are their programs tried one by
// one.
#include "base/bits.h"
#include "search/sketch/run/run.h"

#include <string.h>

static Operand operand_of(const SketchPlan *plan, const SketchChoice *choice, uint32_t operand) {
  const FillingKey *key = &choice->table->key;
  const bool direct = key->kind == CHOOSES_OPERATION;
  if (operand == key->rank_count + 1U)
    return (Operand){0};
  if (operand > key->rank_count)
    return (Operand){direct ? OPERAND_IMMEDIATE : OPERAND_DIRECT, choice->table->words[operand]};
  const uint32_t cell = operand == key->rank_count ? choice->zero_register : choice->cells[operand];
  if (cell >= MAX_REGISTERS)
    return cell == CELL_A ? plan->code.at[choice->line].a : plan->code.at[choice->line].b;
  return (Operand){direct ? OPERAND_REGISTER : OPERAND_INDIRECT, cell};
}

static Insn filled(const SketchPlan *plan, const SketchChoice *choice, const FillingStrip *strip,
                   uint32_t lane, Insn insn) {
  const Operand pivot = operand_of(plan, choice, strip->pivot);
  const Operand other = operand_of(plan, choice, strip_other(strip, lane));
  if (choice->table->key.kind == CHOOSES_DST_ADDRESS) {
    insn.dst = other;
  } else {
    insn.op = strip->row;
    insn.a = strip->pivot_is_b ? other : pivot;
    insn.b = strip->pivot_is_b ? pivot : other;
  }
  return insn;
}

static bool comes_first(const Insn *left, const Insn *right) {
  Code codes[2];
  codes[0].count = codes[1].count = 1;
  codes[0].at[0] = *left;
  codes[1].at[0] = *right;
  return code_compare(&codes[0], &codes[1]) < 0;
}

// Returns whether the sets hold any other program.
static bool first_program(const SketchRunner *runner, Code *code) {
  const SketchPlan *plan = &runner->plan;
  bool has_others = false;
  code->count = plan->count;
  memcpy(code->at, plan->code.at, plan->count * sizeof *code->at);
  for (uint32_t i = 0; i < plan->choice_count; i++) {
    const FillingSet *set = &runner->sets[i];
    Insn *first = &code->at[plan->choices[i].line];
    bool has_first = false;
    for (const FillingStrip *strip = set->strips; strip < set->strips + set->count; strip++)
      EACH_BIT(lane, strip->lanes) {
        const Insn insn = filled(plan, &plan->choices[i], strip, (uint32_t)lane, *first);
        has_others |= has_first;
        if (!has_first || comes_first(&insn, first))
          *first = insn;
        has_first = true;
      }
  }
  return has_others;
}

// The goal's tests come before the counterexamples. NULL if the program passes them all.
static const Case *first_failed(SketchRunner *runner, const Code *code, bool *is_counterexample) {
  const Goal *goal = runner->search->goal;
  program_wrap(&runner->program, goal->contract.machine, code);
  for (size_t i = 0;; i++) {
    *is_counterexample = i >= goal->tests.count;
    const Case *test = *is_counterexample
                           ? worker_counterexample(runner->worker, i - goal->tests.count)
                           : &goal->tests.items[i];
    if (!test)
      return NULL;
    core_run(&runner->program, &test->start, NULL, &runner->run);
    runner->work += 2 * (uint64_t)runner->run.steps;
    if (!case_passed(&goal->contract, test, &runner->run))
      return test;
  }
}

static bool is_taken(SketchRunner *runner, const Code *code) {
  const bool taken = runner->offer(runner->worker, code) != SURVIVOR_REFUTED;
  runner->accepted |= taken && !runner->search->goal->all;
  return taken && !runner->search->goal->all;
}

// True once there is no need to go on.
static bool try_each(SketchRunner *runner, uint32_t choice, Code *code) {
  const SketchPlan *plan = &runner->plan;
  if (choice == plan->choice_count) {
    bool is_counterexample = false;
    const bool taken = !first_failed(runner, code, &is_counterexample) && is_taken(runner, code);
    sketch_poll(runner);
    return taken || runner->stopped;
  }
  const FillingSet *set = &runner->sets[choice];
  Insn *insn = &code->at[plan->choices[choice].line];
  for (const FillingStrip *strip = set->strips; strip < set->strips + set->count; strip++)
    EACH_BIT(lane, strip->lanes) {
      *insn = filled(plan, &plan->choices[choice], strip, (uint32_t)lane, *insn);
      if (try_each(runner, choice + 1, code))
        return true;
    }
  return false;
}

// How sets split on counterexamples depends on what other threads have found. So the unit stops
// only once it is through with the sets that the goal's own tests left.
void sketch_finish(SketchRunner *runner, const LazyRun *run) {
  Code code;
  const bool has_others = first_program(runner, &code);
  bool is_counterexample = false;
  const Case *failed = first_failed(runner, &code, &is_counterexample);
  bool done = false;
  if (!failed && !runner->search->goal->all) {
    done = is_taken(runner, &code);
    failed = done ? NULL : first_failed(runner, &code, &is_counterexample);
  }
  const bool has_room = lazy_run_size(run) <= MOST_LAZY_VALUES;
  if (failed && has_others && has_room && !(run->trial->is_exact && run->trial->test == failed)) {
    LazyRun after = *run;
    after.branches = 0;
    runner->counterexample_depth += is_counterexample;
    sketch_run_trial(runner, &after,
                     &(SketchTrial){failed, runner->search->machine->step_limit,
                                    .patience = UINT32_MAX, .is_exact = true, .is_last = true});
    runner->counterexample_depth -= is_counterexample;
  } else if (!done && (has_others || (!failed && runner->search->goal->all))) {
    try_each(runner, 0, &code);
  }
  runner->stopped |= runner->accepted && !runner->counterexample_depth;
}
