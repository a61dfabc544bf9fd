#include "verify/check.h"

#include "base/alloc.h"
#include "base/bits.h"
#include "verify/tuning.h"

#include <math.h>
#include <stdio.h>

// For the program and its reference together.
static const double WORK_PER_RUN = 1e-6, WORK_PER_STEP = 2e-8, WORK_PER_VALUE = 1e-8;

static void record(Verdict *verdict, VerdictStatus status, Case failure) {
  case_free(&verdict->counterexample);
  verdict->counterexample = failure;
  verdict->status = status;
}

static const char *how_it_leaves_core(const Program *program, uint32_t line) {
  for (uint32_t i = 0; i < program->code.count; i++) {
    if (program->line[i] != line)
      continue;
    const Insn *insn = &program->code.at[i];
    const Effects effects = insn_effects(program->machine, insn);
    if (program->machine->ops[insn->op].kind == OP_RETURN)
      return "returns to an address that the provers do not model";
    if (effects.uses_stack)
      return "uses more of the stack than the provers model";
    if (effects.reads_memory || effects.writes_memory)
      return "uses memory that the provers do not model";
  }
  return "leaves the part of the machine that the provers model";
}

static void compare_with_core(Check *check, const Case *test, Run *run) {
  if (check->outside_core || check->program->machine->run == core_run)
    return;
  core_run(check->program, &test->start, NULL, run);
  if (case_passed(&check->spec->contract, test, run))
    return;
  check->outside_core = how_it_leaves_core(check->program, run->line);
  check->outside_line = run->line;
}

bool check_case(Check *check, const Case *test, uint32_t *steps) {
  Verdict *verdict = check->verdict;
  Run run = {0};
  program_run(check->program, &test->start, NULL, &run);
  check->budget.work -= WORK_PER_RUN + WORK_PER_STEP * run.steps;
  if (steps)
    *steps = run.steps;
  if (run.fault == FAULT_UNDECIDED) {
    check->undecided = true;
    check->outside_core = fault_sentence(run.fault);
    check->outside_line = run.line;
    check->budget.deadline = deadline_sooner(check->budget.deadline, 0);
  } else if (case_passed(&check->spec->contract, test, &run)) {
    verdict->most_steps = run.steps > verdict->most_steps ? run.steps : verdict->most_steps;
    compare_with_core(check, test, &run);
  } else if (verdict->status != VERDICT_SPEC_BROKEN || check->any_failure_counts) {
    record(verdict, VERDICT_WRONG, case_copy(test));
    run_free(&verdict->run);
    verdict->run = run;
    return true;
  }
  run_free(&run);
  return false;
}

// A flaw may be an endless loop, which takes far longer than the usual run.
static void pay_for_model(Check *check, const Words *input, CaseStatus status) {
  const SpecModel *model = check->spec->model;
  ModelRun run FREED_BY(model_run_free) = {0};
  if (status == CASE_BROKEN)
    model_run(&model->code, input->items, input->count, &run);
  check->budget.work -= WORK_PER_MODEL_ROUND * (double)(model->usual_rounds + 2 * run.state.rounds);
}

bool check_input(Check *check, const Words *input, const Start *unknowns, uint32_t *steps) {
  Case test FREED_BY(case_free) = {0};
  Error error;
  check->budget.work -= WORK_PER_RUN + WORK_PER_VALUE * (double)input->count;
  const CaseStatus status =
      spec_case(check->spec, input->items, input->count, unknowns, &test, &error);
  check->inhabited |= status != CASE_OUTSIDE;
  if (check->spec->model)
    pay_for_model(check, input, status);
  if (status == CASE_BROKEN) {
    Case broken = {.input = *input, .start = unknowns ? *unknowns : (Start){0}};
    broken.start.stream_count = 0;
    record(check->verdict, VERDICT_SPEC_BROKEN, case_copy(&broken));
    check->verdict->error = error;
    check->broken_by_input = true;
  }
  if (status != CASE_MADE)
    return status == CASE_BROKEN;
  return check_case(check, &test, steps);
}

void verdict_set_method(Verdict *verdict, uint32_t methods) {
  static const char *const names[] = {"z3", "exhaustive", "induction"};
  size_t length = 0;
  EACH_BIT(i, methods)
    length += (size_t)snprintf(verdict->method + length, sizeof verdict->method - length, "%s%s",
                               length ? " and " : "", names[i]);
}

double check_allow(Check *check, double work) {
  const double set_aside = isinf(work) ? 0 : fmax(0, check->budget.work - work);
  check->budget.work = fmin(check->budget.work, work);
  return set_aside;
}

void check_resume(Check *check, double set_aside) {
  check->budget.work += set_aside;
}

LiveSet results_to_compare(const Contract *contract, const Program *program) {
  LiveSet untouched = contract->preserved;
  for (uint32_t i = 0; i < program->code.count; i++)
    untouched &= ~(LiveSet)insn_effects(program->machine, &program->code.at[i]).writes;
  return contract->results & ~untouched;
}
