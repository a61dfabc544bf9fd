// The one record of the programs found. Longer ones are kept too, so that a counterexample that
// comes late takes the search back by a step, not to its beginning.
#include "search/driver/driver.h"

#include "base/alloc.h"
#include "search/driver/tuning.h"

#include <stdlib.h>
#include <string.h>

Assurance assurance_of(const Verdict *verdict) {
  Assurance assurance = {.level = verdict->level, .most_steps = verdict->most_steps};
  memcpy(assurance.method, verdict->method, sizeof assurance.method);
  memcpy(assurance.scope, verdict->scope, sizeof assurance.scope);
  return assurance;
}

static void wake_explorers(Driver *driver) {
  for (uint32_t i = 0; i < driver->context.engine_count; i++) {
    driver->explorers[i].news++;
    driver->explorers[i].idle = false;
  }
}

static void publish_best(Driver *driver) {
  Code code = {0};
  Merit merit = {.length = NO_PROGRAM};
  if (driver->ranking.count) {
    answer_code(&driver->ranking.items[0].answer, &code);
    merit = driver->ranking.items[0].merit;
  }
  findings_set_best(&driver->context.findings, &code, merit);
}

// Whether it passes the counterexamples from number `first` on. An enumerator's program is run by
// the core, as the enumerator will run it.
static bool passes_from(const Driver *driver, const Code *code, bool enumerated, size_t first) {
  const SearchContext *context = &driver->context;
  const uint32_t max_steps = driver->goal->max_steps;
  const bool by_core = enumerated || !driver->options->spec;
  Program *assembled = by_core ? NULL : context_assemble(context, code);
  Program wrapped;
  program_wrap(&wrapped, driver->goal->contract.machine, code);
  Run run FREED_BY(run_free) = {0};
  bool passed = by_core || assembled;
  for (const Case *test;
       passed && (test = stable_list_at(&context->findings.counterexamples, first)); first++) {
    (by_core ? core_run : program_run)(by_core ? &wrapped : assembled, &test->start, NULL, &run);
    passed =
        case_passed(&driver->goal->contract, test, &run) && (!max_steps || run.steps <= max_steps);
  }
  program_free(assembled);
  return passed;
}

static void remove_program(Driver *driver, size_t index) {
  RankedProgram *program = &driver->ranking.items[index];
  free(program->answer.at);
  memmove(program, program + 1, (--driver->ranking.count - index) * sizeof *program);
  driver->revision++;
  publish_best(driver);
}

// The unit passed over other survivors for this one's sake, so it no longer counts as finished.
static void refute_program(Driver *driver, size_t index) {
  const RankedProgram *program = &driver->ranking.items[index];
  driver->refutations++;
  if (program->entry != NO_STAGE) {
    entry_reopen(&driver->agenda.items[program->entry], program->unit);
    driver->agenda.items[program->entry].revision = ++driver->revision;
  }
  remove_program(driver, index);
}

// Says whether the given program may still be the result. Being too slow does not make it wrong.
static bool confront_given(Driver *driver, const Case *test) {
  const SearchOptions *options = driver->options;
  Run run = {0};
  const bool passed =
      context_passes(&driver->context, options->given, driver->goal->max_steps, test, &run);
  if (options->improves && !driver->refused && !case_passed(&driver->goal->contract, test, &run)) {
    driver->refused = true;
    driver->refusal = (Verdict){VERDICT_WRONG, .counterexample = case_copy(test), .run = run};
  } else {
    run_free(&run);
  }
  return passed;
}

void ranking_add_counterexample(Driver *driver, const Case *test) {
  Findings *findings = &driver->context.findings;
  if (!findings_add_counterexample(findings, test))
    return;
  driver->revision++;
  wake_explorers(driver);
  const bool given_passes = driver->options->given && confront_given(driver, test);
  Code code;
  for (size_t i = driver->ranking.count; i-- > 0;) {
    const RankedProgram *program = &driver->ranking.items[i];
    answer_code(&program->answer, &code);
    if (program->is_given ? !given_passes
                          : !passes_from(driver, &code, program->entry != NO_STAGE,
                                         findings->counterexamples.count - 1))
      refute_program(driver, i);
  }
}

static int32_t compare_programs(const RankedProgram *left, const RankedProgram *right,
                                const Code *right_code) {
  if (left->merit.length != right->merit.length)
    return left->merit.length < right->merit.length ? -1 : 1;
  if (ranked_place(left) != ranked_place(right))
    return ranked_place(left) < ranked_place(right) ? -1 : 1;
  if (left->entry != right->entry)
    return left->entry < right->entry ? -1 : 1;
  if (left->unit != right->unit)
    return left->unit < right->unit ? -1 : 1;
  if (left->entry == NO_STAGE && merit_compare(left->merit, right->merit))
    return merit_compare(left->merit, right->merit);
  if (left->is_given != right->is_given)
    return left->is_given ? -1 : 1;
  Code left_code;
  answer_code(&left->answer, &left_code);
  return code_compare(&left_code, right_code);
}

void ranking_add(Driver *driver, const Code *code, const RankedProgram *origin) {
  if (!origin->is_given && !passes_from(driver, code, origin->entry != NO_STAGE, 0)) {
    driver->refutations++;
    return;
  }
  RankedProgram program = *origin;
  program.is_last_resort = origin->entry != NO_STAGE && origin->assurance.level != LEVEL_PROVED &&
                           exceeds_step_bound(driver->goal, code);
  size_t place = driver->ranking.count;
  int32_t order = 1;
  while (place && (order = compare_programs(&driver->ranking.items[place - 1], &program, code)) > 0)
    place--;
  if (order == 0) {
    RankedProgram *same = &driver->ranking.items[place - 1];
    if (origin->assurance.level > same->assurance.level)
      same->assurance = origin->assurance;
    return;
  }
  program.answer = answer_make(code->at, code->count, LEVEL_TESTED);
  program.found_at = origin->found_at != 0 ? origin->found_at : clock_now();
  program.found_after_work = driver->work;
  program.revision = ++driver->revision;
  LIST_PUSH(&driver->ranking, program);
  RankedProgram *items = driver->ranking.items;
  memmove(items + place + 1, items + place, (driver->ranking.count - 1 - place) * sizeof program);
  items[place] = program;
  if (place == 0)
    publish_best(driver);
}

void ranking_add_start(Driver *driver, const Code *code, const Engine *engine, bool is_record) {
  if (driver->options->explores &&
      findings_add_start(&driver->context.findings, &(StartProgram){*code, engine, is_record}))
    wake_explorers(driver);
}

void ranking_take_offer(Driver *driver, const WorkOrder *order, const Offer *offer) {
  const bool enumerated = order->entry != NO_STAGE;
  if (offer->merit.length == NO_PROGRAM && offer->verdict.status == VERDICT_WRONG) {
    ranking_add_counterexample(driver, &offer->verdict.counterexample);
    return;
  }
  if (offer->verdict.status != VERDICT_CORRECT) {
    ranking_turn_down(driver, &offer->code, enumerated, &offer->verdict);
    return;
  }
  const bool is_record =
      !offer->is_too_slow &&
      (!driver->ranking.count || merit_compare(offer->merit, driver->ranking.items[0].merit) < 0) &&
      (enumerated || context_admits(&driver->context, &offer->code));
  const Engine *engine = driver->context.engines[order->engine].engine;
  if (enumerated || is_record)
    ranking_add(driver, &offer->code,
                &(RankedProgram){.merit = offer->merit,
                                 .entry = order->entry,
                                 .unit = order->reached,
                                 .found_by = enumerated        ? "search"
                                             : offer->found_by ? offer->found_by
                                                               : "cluster",
                                 .assurance = assurance_of(&offer->verdict),
                                 .effort = enumerated ? SURVIVOR_EFFORT : EXPLORER_EFFORT});
  if (is_record || offer->is_start)
    ranking_add_start(driver, &offer->code, enumerated || offer->found_by ? engine : NULL,
                      is_record);
}

void ranking_turn_down(Driver *driver, const Code *code, bool enumerated, const Verdict *verdict) {
  if (verdict->status == VERDICT_SPEC_BROKEN) {
    driver->error = verdict->error;
    driver->failed = true;
    return;
  }
  if (verdict->status == VERDICT_WRONG)
    ranking_add_counterexample(driver, &verdict->counterexample);
  // Pruning trusts the core. Where that passes a program which the verifier does not, a right one
  // may have been pruned as its equal.
  const uint32_t length = code_length(driver->goal->contract.machine, code);
  if (enumerated && length < driver->doubt &&
      (verdict->status != VERDICT_WRONG || passes_from(driver, code, true, 0)))
    driver->doubt = length;
  driver->revision++;
  Code ranked;
  for (size_t i = driver->ranking.count; i-- > 0;) {
    answer_code(&driver->ranking.items[i].answer, &ranked);
    if (code_compare(&ranked, code) == 0)
      remove_program(driver, i);
  }
}

const RankedProgram *ranking_best(const Driver *driver) {
  const RankedProgram *first = driver->ranking.items;
  return driver->ranking.count && first->merit.length <= driver->agenda.max_length ? first : NULL;
}

// Which stages found an equally short program beside the best depends on how the threads raced, so
// those do not count.
const RankedProgram *ranking_choice(const Driver *driver) {
  const RankedProgram *choice = ranking_best(driver);
  const bool needs_proof = checks_need_proof(driver);
  for (size_t i = 1; choice && i < driver->ranking.count; i++) {
    const RankedProgram *other = &driver->ranking.items[i];
    const bool is_equal = other->merit.length == choice->merit.length && choice->entry == NO_STAGE;
    const bool is_doubtful = choice->assurance.level == LEVEL_TESTED && !choice->is_given;
    if (other->merit.length > driver->agenda.max_length)
      break;
    if (other->assurance.level > choice->assurance.level &&
        (is_equal || is_doubtful || (needs_proof && other->assurance.level == LEVEL_PROVED)))
      choice = other;
  }
  return choice;
}
