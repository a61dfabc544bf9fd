// A program's way from an engine to the driver: the tests, the counterexamples and a first check,
// all on the worker's own thread.
#include "search/driver/tuning.h"
#include "search/driver/worker.h"

// Tests are numbered first, then counterexamples.
static bool core_passes(Worker *worker, size_t number) {
  const Goal *goal = worker->context->goal;
  const Case *test = number < goal->tests.count
                         ? &goal->tests.items[number]
                         : worker_counterexample(worker, number - goal->tests.count);
  core_run(&worker->program, &test->start, NULL, &worker->run);
  return case_passed(&goal->contract, test, &worker->run) &&
         (!goal->max_steps || worker->run.steps <= goal->max_steps);
}

static bool core_passes_all(Worker *worker, const Code *code) {
  const SearchContext *context = worker->context;
  program_wrap(&worker->program, context->goal->contract.machine, code);
  if (!core_passes(worker, worker->last_failed))
    return false;
  // Counterexamples are the likelier to fail, and the newest most of all.
  for (size_t number = context->goal->tests.count + context->findings.counterexamples.count;
       number-- > 0;)
    if (!core_passes(worker, number)) {
      worker->last_failed = number;
      return false;
    }
  return true;
}

static OfferResult verify_and_submit(Worker *worker, Offer *offer, double effort) {
  const Dispatcher *dispatcher = worker->dispatcher;
  const Verdict *verdict = &offer->verdict;
  const VerifyOptions options = context_first_check(worker->context, effort);
  const double began = clock_now();
  context_verify(worker->context, &offer->code,
                 offer->is_too_slow ? 0 : worker->context->goal->max_steps, &options,
                 &offer->verdict);
  const double seconds = clock_now() - began;
  worker->order.proof_seconds += seconds;
  worker->order.limit += seconds;
  worker->order.survivors++;
  const bool too_late =
      verdict->status == VERDICT_UNKNOWN && deadline_passed(worker_deadline(worker));
  if (!too_late)
    dispatcher->submit(dispatcher->context, &worker->order, offer);
  worker->stopped |= too_late || verdict->status == VERDICT_SPEC_BROKEN;
  const bool accepted = verdict->status == VERDICT_CORRECT;
  verdict_free(&offer->verdict);
  return accepted ? SURVIVOR_ACCEPTED : worker->stopped ? SURVIVOR_SKIPPED : SURVIVOR_REFUTED;
}

static OfferResult offer_survivor(Worker *worker, const Code *code) {
  WorkOrder *order = &worker->order;
  const bool is_beaten =
      order->answered && !order->stage.lists && code_compare(&worker->answer, code) <= 0;
  if ((is_beaten && !worker->answer_is_slow) || worker_should_stop(worker))
    return SURVIVOR_SKIPPED;
  if (!core_passes_all(worker, code))
    return SURVIVOR_REFUTED;
  const bool is_slow = exceeds_step_bound(worker->context->goal, code);
  if (is_beaten && is_slow)
    return SURVIVOR_SKIPPED;
  // The engine's own code may end with its last instruction, so the copy is used from here on.
  Offer offer = {.code = worker->program.code,
                 .merit.length = code_length(worker->program.machine, code)};
  // The explorers may yet find a faster program of this length.
  Program *program =
      worker->context->options->explores ? context_assemble(worker->context, &offer.code) : NULL;
  if (program)
    context_measure(worker->context, program, 0, &offer.merit);
  program_free(program);
  const OfferResult result = verify_and_submit(worker, &offer, SURVIVOR_EFFORT);
  if (result == SURVIVOR_ACCEPTED) {
    worker->answer = offer.code;
    worker->answer_is_slow = is_slow;
    order->answered = true;
  }
  return result;
}

// An explorer may lean on more of the machine than the core covers, such as a data section, so its
// programs are run by the machine's own interpreter.
static OfferResult offer_explored(Worker *worker, const Code *code, Offer offer) {
  SearchContext *context = worker->context;
  const Merit best = findings_best(&context->findings, NULL);
  if (!offer.is_start && (code_length(context->goal->contract.machine, code) > best.length ||
                          !context_admits(context, code)))
    return SURVIVOR_SKIPPED;
  const uint32_t max_steps = offer.is_too_slow ? 0 : context->goal->max_steps;
  Program *program = context_assemble(context, code);
  const bool passed = program && context_measure(context, program, max_steps, &offer.merit);
  program_free(program);
  if (!passed)
    return SURVIVOR_REFUTED;
  if (!offer.is_start && merit_compare(offer.merit, best) >= 0)
    return SURVIVOR_SKIPPED;
  program_wrap(&worker->program, context->goal->contract.machine, code);
  offer.code = worker->program.code;
  return verify_and_submit(worker, &offer, EXPLORER_EFFORT);
}

static const char *engine_name(const Worker *worker) {
  return worker->context->engines[worker->order.engine].engine->name;
}

OfferResult worker_offer(Worker *worker, const Code *code) {
  return worker->order.entry == NO_STAGE ? worker_offer_as(worker, code, engine_name(worker))
                                         : offer_survivor(worker, code);
}

OfferResult worker_offer_as(Worker *worker, const Code *code, const char *found_by) {
  return offer_explored(worker, code, (Offer){.found_by = found_by});
}

// A start may be too slow to be a result, since the improver can make it faster.
OfferResult worker_add_start(Worker *worker, const Code *code) {
  Offer offer = {.found_by = engine_name(worker), .is_start = true};
  const OfferResult result = offer_explored(worker, code, offer);
  offer.is_too_slow = result == SURVIVOR_REFUTED && worker->context->goal->max_steps;
  return offer.is_too_slow ? offer_explored(worker, code, offer) : result;
}

static void submit_verdict(Worker *worker, const Verdict *verdict) {
  const Offer offer = {.merit.length = NO_PROGRAM, .verdict = *verdict};
  worker->dispatcher->submit(worker->dispatcher->context, &worker->order, &offer);
}

void worker_add_counterexample(Worker *worker, const Case *test) {
  submit_verdict(worker, &(Verdict){VERDICT_WRONG, .counterexample = *test});
}

void worker_spec_broken(Worker *worker, const Error *error) {
  submit_verdict(worker, &(Verdict){VERDICT_SPEC_BROKEN, .error = *error});
}

static void check_by_explorer(void *context, const Code *code, const VerifyOptions *options,
                              Verdict *verdict) {
  (void)options;
  const Subsearch *subsearch = context;
  const OfferResult result = subsearch->accept(subsearch->context, code, &verdict->counterexample);
  verdict->status = result == SURVIVOR_ACCEPTED  ? VERDICT_CORRECT
                    : result == SURVIVOR_REFUTED ? VERDICT_WRONG
                                                 : VERDICT_UNKNOWN;
}

SubsearchStatus worker_search(Worker *worker, const Goal *goal, const Subsearch *subsearch,
                              Code *found) {
  Goal own = *goal;
  own.threads = 1;
  Subsearch hook = *subsearch;
  Deadline deadline = worker ? worker_deadline(worker) : (Deadline){0};
  const bool repeats = worker && worker->context->exploration.repeatable;
  if (worker && !repeats)
    deadline = deadline_sooner(deadline, SUBSEARCH_OVERRUN * subsearch->budget);
  const SearchOptions options = {
      .min_length = subsearch->min_length,
      .max_length = subsearch->max_length,
      .deadline = deadline,
      .budget = subsearch->budget,
      .most_candidates = repeats ? (uint64_t)(SUBSEARCH_CANDIDATES * subsearch->budget) : 0,
      .check = subsearch->accept ? check_by_explorer : NULL,
      .context = &hook};
  SearchResult result;
  search_run(&own, &options, &result);
  if (worker) {
    worker_count(worker, result.stats.candidates);
    worker_charge(worker, result.stats.cost);
  }
  if (result.status == SEARCH_FOUND)
    *found = result.code;
  search_result_free(&result);
  return result.status == SEARCH_FOUND  ? SUBSEARCH_FOUND
         : result.status == SEARCH_NONE ? SUBSEARCH_EXHAUSTED
                                        : SUBSEARCH_OUT_OF_BUDGET;
}
