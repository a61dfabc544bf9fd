#include "search/driver/context.h"

#include "base/alloc.h"
#include "base/invariant.h"
#include "search/driver/tuning.h"

#include <math.h>
#include <stdlib.h>

static void add_engine(SearchContext *context, EngineRow row) {
  INVARIANT(context->engine_count < MAX_ENGINES);
  // An explorer that can work without a start looks for another way to do the task, which is not
  // what `improve` is asked for.
  if (row.engine->begin && context->options->explores &&
      !(context->options->improves && row.share_before > 0))
    context->explorers[context->engine_count] = row.engine->begin(&context->exploration);
  context->engines[context->engine_count++] = row;
}

void context_init(SearchContext *context, const Goal *goal, const SearchOptions *options,
                  uint32_t rank) {
  *context = (SearchContext){.goal = goal,
                             .options = options,
                             .exploration = {.spec = options->spec,
                                             .goal = goal,
                                             .given = options->given,
                                             .max_length = options->max_length,
                                             .seed = options->seed + ((uint64_t)rank << 32),
                                             .repeatable = search_must_repeat(options)},
                             .verifiers_lock = PTHREAD_MUTEX_INITIALIZER};
  findings_init(&context->findings);
  for (size_t i = 0; options->engines && options->engines[i]; i++)
    add_engine(context, (EngineRow){options->engines[i], .share_before = 1, .share_after = 1});
  for (size_t i = 0; !options->engines && engine_table[i].engine; i++)
    if (engine_table[i].fills_sketch == (goal->sketch != NULL))
      add_engine(context, engine_table[i]);
}

void context_free(SearchContext *context) {
  for (uint32_t i = 0; i < context->engine_count; i++)
    if (context->explorers[i])
      context->engines[i].engine->close(context->explorers[i]);
  for (size_t i = 0; i < context->idle_verifiers.count; i++)
    verifier_free(context->idle_verifiers.items[i]);
  free((void *)context->idle_verifiers.items);
  findings_free(&context->findings);
}

static bool space_has_operand(const Space *space, Operand operand) {
  bool has = operand.kind != OPERAND_IMMEDIATE || space->any_constants || space->try_constants;
  for (size_t i = 0; !has && i < space->constants.count; i++)
    has = space->constants.items[i] == operand.value;
  return has;
}

// What counts is what the user asked for. The default pool, the bound on steps and the rows that a
// machine's search leaves out only limit the enumerators.
bool context_admits(const SearchContext *context, const Code *code) {
  const Contract *contract = &context->goal->contract;
  const Machine *machine = contract->machine;
  const Space *space = &context->goal->space;
  const uint32_t writable = (UINT32_C(1) << machine->writable_registers) - 1;
  bool has_every_row = true;
  for (uint32_t row = 0; row < machine->op_count; row++)
    has_every_row &= machine->ops[row].unsearched || space_allows(machine, space, row);
  uint32_t named = contract->inputs | (contract->results & ~(uint32_t)contract->preserved);
  bool admits = true;
  for (const Insn *insn = code->at; insn < code->at + code->count; insn++) {
    const Effects effects = insn_effects(machine, insn);
    named |= effects.reads | effects.writes;
    admits &= (has_every_row || space_allows(machine, space, insn->op)) &&
              space_has_operand(space, insn->a) && space_has_operand(space, insn->b);
  }
  return context->options->improves ||
         (admits && __builtin_popcount(named & writable) <=
                        __builtin_popcount(space_registers(contract, space) & writable));
}

Program *context_assemble(const SearchContext *context, const Code *code) {
  const Machine *machine = context->goal->contract.machine;
  Error error;
  Program *program = program_from_code(machine, code, &context->options->spec->linkage, &error);
  if (!program || program->length == code_length(machine, code))
    return program;
  program_free(program);
  return NULL;
}

bool context_passes(const SearchContext *context, const Program *program, uint32_t max_steps,
                    const Case *test, Run *run) {
  program_run(program, &test->start, NULL, run);
  return case_passed(&context->goal->contract, test, run) &&
         (!max_steps || run->steps <= max_steps);
}

bool context_measure(const SearchContext *context, const Program *program, uint32_t max_steps,
                     Merit *merit) {
  const Cases *tests = &context->goal->tests;
  const StableList *counterexamples = &context->findings.counterexamples;
  *merit = (Merit){program->length, code_undocumented_count(program->machine, &program->code), 0};
  Run run FREED_BY(run_free) = {0};
  bool passed = true;
  for (size_t i = counterexamples->count; passed && i-- > 0;)
    passed = context_passes(context, program, max_steps, stable_list_at(counterexamples, i), &run);
  for (size_t i = 0; passed && i < tests->count; i++) {
    passed = context_passes(context, program, max_steps, &tests->items[i], &run);
    merit->steps += run.steps;
  }
  return passed;
}

void context_verify_program(SearchContext *context, const Program *program, uint32_t max_steps,
                            const VerifyOptions *options, Verdict *verdict) {
  Machine machine = *program->machine;
  Program limited = *program;
  if (max_steps && max_steps < machine.step_limit) {
    machine.step_limit = max_steps;
    limited.machine = &machine;
    program = &limited;
  }
  pthread_mutex_lock(&context->verifiers_lock);
  Verifier *verifier = context->idle_verifiers.count
                           ? context->idle_verifiers.items[--context->idle_verifiers.count]
                           : verifier_new(context->options->spec, context->options->seed);
  pthread_mutex_unlock(&context->verifiers_lock);
  verifier_check(verifier, program, options, verdict);
  // A short check may lower the level, but must not keep a program from its tests.
  if (verdict->status == VERDICT_UNKNOWN) {
    const VerifyOptions tests = {.deadline = context->options->deadline,
                                 .threads = 1,
                                 .tests_only = true,
                                 .shrink = options->shrink};
    verdict_free(verdict);
    verifier_check(verifier, program, &tests, verdict);
  }
  pthread_mutex_lock(&context->verifiers_lock);
  LIST_PUSH(&context->idle_verifiers, verifier);
  pthread_mutex_unlock(&context->verifiers_lock);
}

void context_verify(SearchContext *context, const Code *code, uint32_t max_steps,
                    const VerifyOptions *options, Verdict *verdict) {
  const SearchOptions *search = context->options;
  *verdict = (Verdict){.method = "tests"};
  if (search->check)
    search->check(search->context, code, options, verdict);
  if (search->check || !search->spec)
    return;
  Program *program = context_assemble(context, code);
  if (!program || first_failure(context->goal, program))
    verdict->status = VERDICT_UNKNOWN;
  else
    context_verify_program(context, program, max_steps, options, verdict);
  program_free(program);
}

VerifyOptions context_first_check(const SearchContext *context, double effort) {
  const SearchOptions *options = context->options;
  return (VerifyOptions){.deadline = options->work > 0
                                         ? options->deadline
                                         : deadline_sooner(options->deadline, FIRST_CHECK_SECONDS),
                         .effort = (uint32_t)lround(effort * 1000),
                         .memory_limit = context->goal->memory_limit,
                         .threads = 1};
}

bool exceeds_step_bound(const Goal *goal, const Code *code) {
  Program program;
  program_wrap(&program, goal->contract.machine, code);
  const RunOptions options = {.step_limit = goal->space.steps};
  Run run FREED_BY(run_free) = {0};
  for (size_t i = 0; i < goal->tests.count && run.fault != FAULT_STEP_LIMIT; i++)
    core_run(&program, &goal->tests.items[i].start, &options, &run);
  return run.fault == FAULT_STEP_LIMIT;
}
