// The one policy for verifying the best program.
//
// Every program has had a short first check. A best program that is not proved gets another, with
// several times the effort, whenever it has stood for long enough, so that a rare fault shows while
// there is time to recover, and checks never take more than a small part of the time. At the end
// it gets a last check with all threads.
//
// A function of a few words can go wrong on one input in a billion, as when a carry is lost, and it
// has no short lists whose proof would speak for the long ones. So there `solve` wants a proof. If
// the best program resists, the quickest of the starts is proved, since running it on every input
// costs the least.
#include "search/driver/driver.h"

#include "search/driver/tuning.h"

#include <math.h>

static bool can_recheck(const SearchOptions *options) {
  return options->check ? options->recheck : options->spec && spec_has_oracle(options->spec);
}

static void verify_unlocked(Driver *driver, const Code *code, const Program *given,
                            uint32_t max_steps, const VerifyOptions *options, Verdict *verdict) {
  const double began = clock_now();
  driver->proving = true;
  pthread_mutex_unlock(&driver->lock);
  if (given)
    context_verify_program(&driver->context, given, max_steps, options, verdict);
  else
    context_verify(&driver->context, code, max_steps, options, verdict);
  pthread_mutex_lock(&driver->lock);
  driver->proving = false;
  driver->proof_seconds += clock_now() - began;
}

static void note_check(Driver *driver, uint64_t revision, double effort, const Verdict *verdict) {
  for (size_t i = 0; i < driver->ranking.count; i++) {
    RankedProgram *program = &driver->ranking.items[i];
    if (program->revision != revision)
      continue;
    const uint32_t most_steps = program->assurance.most_steps;
    if (verdict->status == VERDICT_CORRECT && verdict->level >= program->assurance.level &&
        (verdict->level > program->assurance.level || program->effort == 0 || !clock_interrupted()))
      program->assurance = assurance_of(verdict);
    if (program->assurance.most_steps < most_steps)
      program->assurance.most_steps = most_steps;
    if (program->is_given)
      driver->given_steps = program->assurance.most_steps;
    program->effort = effort;
  }
}

static void check(Driver *driver, const RankedProgram *program, double effort,
                  VerifyOptions options) {
  const RankedProgram before = *program; // the ranking may change while the lock is free
  Code code;
  Verdict verdict;
  answer_code(&program->answer, &code);
  options.shrink = before.is_given;
  verify_unlocked(driver, &code, before.is_given ? driver->options->given : NULL,
                  driver->goal->max_steps, &options, &verdict);
  const bool is_undecided = verdict.status == VERDICT_UNKNOWN &&
                            (before.is_given || deadline_passed(driver->options->deadline));
  if (verdict.status == VERDICT_CORRECT || is_undecided)
    note_check(driver, before.revision, effort, &verdict);
  else
    ranking_turn_down(driver, &code, before.entry != NO_STAGE, &verdict);
  verdict_free(&verdict);
}

void checks_take_given(Driver *driver) {
  const SearchOptions *options = driver->options;
  const Program *given = options->given;
  if (!given || driver->goal->sketch ||
      (!options->improves && (given->length > options->max_length || given->outside_core ||
                              !context_admits(&driver->context, &given->code))))
    return;
  VerifyOptions first = context_first_check(&driver->context, SURVIVOR_EFFORT);
  first.shrink = options->improves;
  first.threads = options->work > 0 ? 1 : driver->goal->threads;
  Verdict verdict;
  verify_unlocked(driver, NULL, given, 0, &first, &verdict);
  driver->given_steps = verdict.most_steps;
  // Whether it keeps to a limit on steps is a question apart from whether it is right.
  const uint32_t max_steps = driver->goal->max_steps;
  const bool is_right = verdict.status == VERDICT_CORRECT;
  if (is_right && max_steps) {
    verdict_free(&verdict);
    verify_unlocked(driver, NULL, given, max_steps, &first, &verdict);
  }
  RankedProgram program = {.entry = NO_STAGE,
                           .is_given = true,
                           .found_by = "start",
                           .assurance = assurance_of(&verdict),
                           .effort = SURVIVOR_EFFORT};
  if (verdict.status == VERDICT_SPEC_BROKEN) {
    ranking_turn_down(driver, &given->code, false, &verdict);
  } else if (!is_right && options->improves) {
    verdict_free(&driver->refusal);
    driver->refused = true;
    driver->refusal = verdict;
    return;
  } else if (verdict.status == VERDICT_CORRECT &&
             context_measure(&driver->context, given, max_steps, &program.merit)) {
    ranking_add(driver, &given->code, &program);
  }
  verdict_free(&verdict);
}

// A program that took the place of a proved one is likely to be within the provers' reach too.
static bool follows_a_proof(const Driver *driver) {
  return driver->ranking.count > 1 && driver->ranking.items[1].assurance.level == LEVEL_PROVED;
}

bool checks_need_proof(const Driver *driver) {
  const SearchOptions *options = driver->options;
  return search_is_open_ended(options) && !options->improves && !options->target && options->spec &&
         spec_is_loop_free(options->spec);
}

// Of the starts that take at most half as many steps again as the quickest, the shortest.
static const Code *quick_start(const Driver *driver, Merit *merit) {
  const StableList *starts = &driver->context.findings.starts;
  const Code *chosen = NULL;
  uint64_t least = UINT64_MAX;
  for (uint32_t pass = 0; pass < 2; pass++) {
    const StartProgram *start;
    for (size_t i = 0; (start = stable_list_at(starts, i)); i++) {
      Merit own;
      if (exceeds_step_bound(driver->goal, &start->code)) // too slow to measure under the lock
        continue;
      Program *program = context_assemble(&driver->context, &start->code);
      const bool passes = program && context_admits(&driver->context, &start->code) &&
                          context_measure(&driver->context, program, driver->goal->max_steps, &own);
      program_free(program);
      least = passes && own.steps < least ? own.steps : least;
      if (pass && passes && own.steps <= least + least / 2 &&
          (!chosen || merit_compare(own, *merit) < 0)) {
        chosen = &start->code;
        *merit = own;
      }
    }
  }
  return chosen;
}

// In the units of Driver.work.
static double whole_work(const Driver *driver) {
  const SearchOptions *options = driver->options;
  return options->work > 0 ? options->work
         : options->deadline.at != 0
             ? (options->deadline.at - driver->began) * driver->goal->threads
             : WORK_WITHOUT_LIMIT;
}

static bool prove_another(Driver *driver) {
  if (driver->has_sought_proof || driver->work < PROOF_SOUGHT_AFTER * whole_work(driver) ||
      !checks_need_proof(driver) || ranking_choice(driver)->assurance.level == LEVEL_PROVED)
    return false;
  driver->has_sought_proof = true;
  RankedProgram program = {.entry = NO_STAGE, .found_by = "start"};
  const Code *code = quick_start(driver, &program.merit);
  if (!code)
    return false;
  program.effort = fmin(PROOF_SHARE * whole_work(driver), LONGEST_CHECK);
  VerifyOptions options = context_first_check(&driver->context, program.effort);
  options.deadline = driver->options->deadline;
  Verdict verdict;
  verify_unlocked(driver, code, NULL, driver->goal->max_steps, &options, &verdict);
  program.assurance = assurance_of(&verdict);
  if (verdict.status == VERDICT_CORRECT && verdict.level == LEVEL_PROVED) {
    ranking_add(driver, code, &program);
  } else if (verdict.status == VERDICT_WRONG || verdict.status == VERDICT_SPEC_BROKEN) {
    ranking_turn_down(driver, code, false, &verdict);
    driver->has_sought_proof = false;
  }
  verdict_free(&verdict);
  return true;
}

bool checks_deepen(Driver *driver) {
  const RankedProgram *best = ranking_best(driver);
  if (!best || driver->proving || best->assurance.level == LEVEL_PROVED)
    return false;
  if (prove_another(driver))
    return true;
  const bool is_early = best->effort < SURVIVOR_EFFORT;
  const double effort = is_early ? SURVIVOR_EFFORT : EFFORT_GROWTH * best->effort;
  const bool is_due = (is_early && follows_a_proof(driver)) ||
                      driver->work - best->found_after_work > CHECK_PATIENCE * effort;
  if (best->effort > 0 && (!is_due || !can_recheck(driver->options) || effort > LONGEST_CHECK))
    return false;
  VerifyOptions options = context_first_check(&driver->context, effort);
  options.deadline = driver->options->deadline;
  check(driver, best, effort, options);
  return true;
}

static double time_kept_back(const Driver *driver) {
  const SearchOptions *options = driver->options;
  const double whole = options->work > 0           ? options->work
                       : options->deadline.at != 0 ? options->deadline.at - driver->began
                                                   : CHECK_WITHOUT_LIMIT / LAST_CHECK_SHARE;
  return fmin(LAST_CHECK_SHARE * whole, LONGEST_CHECK);
}

// The program that is due for a last check and the seconds that it gets, or NULL.
static const RankedProgram *due_for_last_check(const Driver *driver, bool has_work,
                                               double *seconds) {
  const RankedProgram *best = ranking_best(driver);
  const double left = deadline_left(driver->options->deadline);
  const double kept = time_kept_back(driver);
  if (!best || left <= 0 || driver->failed || driver->refused || (has_work && left > kept))
    return NULL;
  size_t count = 1;
  while (!has_work && driver->goal->all && count < driver->ranking.count &&
         best[count].merit.length == best->merit.length)
    count++;
  size_t unproved = 0;
  for (const RankedProgram *program = best; program < best + count; program++) {
    *seconds = FIRST_CHECK_SECONDS;
    if (program->effort == 0)
      return program;
    unproved += program->assurance.level != LEVEL_PROVED;
  }
  if (!unproved || !can_recheck(driver->options))
    return NULL;
  // A search that is through has all the time that is left, but one that met a limit does not.
  const bool is_through = !has_work && !driver_is_out(driver) && driver->options->work == 0;
  *seconds = fmin(left, is_through ? LONGEST_CHECK : kept) / (double)unproved;
  // A check starts afresh, so a little more time than the last would only repeat it.
  for (const RankedProgram *program = best; program < best + count; program++)
    if (program->assurance.level != LEVEL_PROVED && *seconds > 2 * program->effort)
      return program;
  return NULL;
}

bool checks_last_is_due(const Driver *driver) {
  double seconds = 0;
  return !driver->proving && due_for_last_check(driver, true, &seconds);
}

bool checks_run_last(Driver *driver, bool has_work) {
  const SearchOptions *search = driver->options;
  double seconds = 0;
  const RankedProgram *program = due_for_last_check(driver, has_work, &seconds);
  if (!program)
    return false;
  VerifyOptions options = context_first_check(&driver->context, search->work > 0 ? seconds : 0);
  options.threads = driver->goal->threads;
  if (search->work == 0)
    options.deadline = deadline_sooner(search->deadline, seconds);
  check(driver, program, seconds, options);
  return true;
}
