// Sets a run up, and shares its time between walks, windows, the search from nothing and proofs.
#include "search/improve/improve.h"

#include "base/alloc.h"
#include "search/improve/job.h"
#include "search/rewrite/edit.h"
#include "search/rewrite/tidy.h"
#include "search/space/goal.h"

#include <math.h>
#include <stdlib.h>

enum {
  LONGEST_PROOF = 120, // seconds
  SEARCHES_ALONE = 8,  // with growing budgets, for a program that cannot be rewritten
  SHORT_ENOUGH = 10,   // for the search from nothing to stand a fair chance
};

static double budget_seconds(const Job *job) {
  const Deadline deadline = job->options->deadline;
  const double timed = deadline.at != 0 ? deadline.at - job->began : INFINITY;
  return job->options->work ? (double)job->options->work / 1000 : timed;
}

// What the last verification of an unproved program gets.
static double final_effort(const Job *job) {
  const double budget = budget_seconds(job);
  return isinf(budget) ? LONGEST_PROOF / 4.0 : fmin(budget / 10, LONGEST_PROOF);
}

static Deadline earlier(Deadline deadline, double seconds) {
  return (Deadline){deadline.at != 0 ? deadline.at - seconds : 0};
}

static Deadline search_deadline(const Job *job) {
  const double left = job->ladder.deadline.at - job->began;
  return earlier(job->ladder.deadline,
                 job->proved ? fmin(left / 20, 1) : fmin(left / 10, LONGEST_PROOF));
}

static bool finished(Job *job) {
  const uint64_t work = job->options->work;
  return job->length <= job->options->target || job->length <= job->lower_bound ||
         deadline_passed(search_deadline(job)) || (work && job_stats(job).work >= work);
}

// Each task has a share of the work that walks have had.
static Task choose_task(Hand *hand, bool may_be_long, double *seconds) {
  Job *job = hand->job;
  Task task = TASK_WALK;
  omp_set_lock(&job->pool_lock);
  const uint64_t walked = job->ticks[TASK_WALK];
  const uint64_t scratch = job->ticks[TASK_SCRATCH] + ticks_in(job->scratch_seconds);
  *seconds = job->scratch_seconds;
  if (may_be_long && *seconds > 0 && scratch * (job->length <= SHORT_ENOUGH ? 2 : 20) < walked) {
    job->scratch_seconds = 0;
    task = TASK_SCRATCH;
  } else if (job->ticks[TASK_WINDOW] * (code_jumps(&job->model, &hand->descendant.code) ? 10 : 2) <
             walked) {
    task = TASK_WINDOW;
  }
  omp_unset_lock(&job->pool_lock);
  return task;
}

// A record that stands for long without a proof is verified again and again with more effort, so
// that a rare fault in it shows while there is time to recover. A sibling may be easier to prove.
static void deepen_if_due(Hand *hand) {
  Job *job = hand->job;
  const uint64_t work = job_stats(job).work;
  if (job->proved || !omp_test_lock(&job->ladder_lock))
    return;
  const Rung *top = ladder_top(&job->ladder);
  const double effort = 4 * top->effort;
  if (ladder_stands(&job->ladder) && effort < final_effort(job) &&
      (double)(work - top->record.work) > 12000 * effort) {
    ladder_deepen(&job->ladder, effort, 1);
    if (code_length(&job->model, &hand->descendant.code) == ladder_top(&job->ladder)->record.length)
      ladder_offer(&job->ladder, &hand->descendant.code, ladder_top(&job->ladder)->record);
  }
  job_unlock_ladder(job);
}

static void report(Hand *hand, double *next_exchange) {
  Job *job = hand->job;
  const ImproveStats stats = job_stats(job);
  if (job->options->on_progress && omp_test_lock(&job->ladder_lock)) {
    job->options->on_progress(job->options->context, &stats, job->length);
    omp_unset_lock(&job->ladder_lock);
  }
  if (stats.seconds >= *next_exchange) {
    *next_exchange = stats.seconds + 1;
    job_exchange(hand, false, false);
  }
}

static void work(Hand *hand, bool leads) {
  Job *job = hand->job;
  double next_exchange = 1;
  while (!finished(job)) {
    double seconds = 0;
    switch (choose_task(hand, !leads || omp_get_num_threads() == 1, &seconds)) {
    case TASK_SCRATCH: task_scratch(hand, seconds, search_deadline(job)); break;
    case TASK_WINDOW: task_window(hand, search_deadline(job)); break;
    default: task_walk(hand, search_deadline(job)); break;
    }
    deepen_if_due(hand);
    if (leads)
      report(hand, &next_exchange);
  }
}

static Hand *hand_new(Job *job, uint32_t thread) {
  Hand *hand = alloc_zeroed(1, sizeof *hand);
  Random seeds = {job->options->seed};
  seeds.state = random_next(&seeds) + thread;
  hand->job = job;
  hand->random.state = random_next(&seeds);
  hand->walker = walker_new(&job->set, &job->bank, random_next(&seeds));
  hand->windows.set = &job->set;
  hand->windows.bank = &job->bank;
  hand->windows.runner = runner_new(&job->set.contract);
  hand->windows.random.state = random_next(&seeds);
  hand->windows.memory_limit = job->goal.memory_limit;
  return hand;
}

static void hand_free(Hand *hand) {
  walker_free(hand->walker);
  runner_free(hand->windows.runner);
  free(hand);
}

static void clean_up(Hand *hand) {
  Job *job = hand->job;
  Code *code = &hand->descendant.code;
  uint64_t ticks = 0;
  edit_copy(code, &job->population.origin);
  tidy(&job->set, code);
  if (!bank_audit(&job->bank, hand->windows.runner, code, &ticks) &&
      job_offer(job, code, "clean-up"))
    population_init(&job->population, &job->model, code);
}

// The bank may know a case that the verifier missed. Otherwise a failure means that the core of
// the program is not the program.
static const char *find_obstacle(Hand *hand, const Program *start) {
  Job *job = hand->job;
  uint64_t ticks = 0;
  if (start->outside_core)
    return start->outside_core;
  const Case *failed = bank_audit(&job->bank, hand->windows.runner, &start->code, &ticks);
  if (!failed)
    return job->set.any.count ? NULL : "the space allows no instruction";
  job_lock_ladder(job);
  ladder_confront(&job->ladder, failed);
  job_unlock_ladder(job);
  return "it depends on its data or on where its code lies in memory";
}

static void only_search(Hand *hand, uint32_t rounds) {
  Job *job = hand->job;
  for (uint32_t round = 0; round < rounds && !finished(job) && job->scratch_seconds > 0; round++)
    task_scratch(hand, job->scratch_seconds, search_deadline(job));
}

static void run(Job *job, const Program *start, ImproveResult *result) {
  Hand *first = hand_new(job, 0);
  result->obstacle = find_obstacle(first, start);
  if (!result->obstacle)
    clean_up(first);
  job_exchange(first, true, false);
  // The shortest lengths cost next to nothing, and a run that meets its target early should still
  // have a lower bound.
  only_search(first, result->obstacle ? SEARCHES_ALONE : 1);
  if (!result->obstacle) {
#pragma omp parallel num_threads(job->options->threads)
    {
      const uint32_t thread = (uint32_t)omp_get_thread_num();
      Hand *hand = thread ? hand_new(job, thread) : first;
      work(hand, !thread);
      if (thread)
        hand_free(hand);
    }
  }
  job_exchange(first, false, true);
  hand_free(first);
}

// Goes on down the ladder if the top is refuted at the last.
static void verify_at_last(Job *job) {
  Ladder *ladder = &job->ladder;
  const double effort = final_effort(job);
  while (ladder_stands(ladder) && ladder_top(ladder)->verdict.level != LEVEL_PROVED &&
         ladder_top(ladder)->effort < effort && !deadline_passed(ladder->deadline))
    ladder_deepen(ladder, effort, job->options->threads);
}

static bool prepare(Job *job, const Program *start, Error *error) {
  const ImproveOptions *options = job->options;
  Contract contract = job->spec->contract;
  contract.machine = &job->model;
  job->model = *job->spec->contract.machine;
  if (!start->outside_core && start->memory_first < job->model.memory_first)
    job->model.memory_first = start->memory_first;
  if (!goal_from_spec(job->spec, options->seed, &job->goal, error))
    return false;
  if (options->memory_limit)
    job->goal.memory_limit = options->memory_limit;
  job->goal.memory_limit /= options->threads;
  job->scratch_seconds = options->skip_search ? 0 : 0.05;
  insn_set_init(&job->set, &contract, &job->goal.space);
  population_init(&job->population, &job->model, &start->code);
  return bank_fill(&job->bank, job->spec, &contract, &start->code, options->seed, error);
}

void improve(const Spec *spec, const Program *start, const ImproveOptions *options,
             ImproveResult *result) {
  Job *job = alloc_zeroed(1, sizeof *job);
  job->spec = spec;
  job->options = options;
  job->began = clock_now();
  omp_init_lock(&job->ladder_lock);
  omp_init_lock(&job->pool_lock);
  // The provers overshoot a deadline a little, and the result has yet to be printed.
  const double margin = fmin(deadline_left(options->deadline) / 15, 0.5);
  job->ladder = (Ladder){spec,
                         start,
                         options,
                         &job->bank,
                         .deadline = earlier(options->deadline, margin),
                         .effort = fmax(fmin(budget_seconds(job) / 12, 0.2), 0.1),
                         .most_effort = final_effort(job)};
  *result = (ImproveResult){0};
  job_lock_ladder(job);
  ladder_open(&job->ladder);
  job_unlock_ladder(job);
  Error error;
  const bool broken = ladder_stands(&job->ladder) && !prepare(job, start, &error);
  if (ladder_stands(&job->ladder) && !broken) {
    run(job, start, result);
    verify_at_last(job);
  }
  result->stats = job_stats(job);
  result->stats.proof_seconds = job->ladder.seconds;
  const uint32_t length = ladder_top(&job->ladder)->record.length;
  result->lower_bound = job->lower_bound < length ? job->lower_bound : length;
  ladder_close(&job->ladder, result);
  if (broken) {
    result->verdict.status = VERDICT_SPEC_BROKEN;
    result->verdict.error = error;
  }
  bank_free(&job->bank);
  goal_free(&job->goal);
  omp_destroy_lock(&job->ladder_lock);
  omp_destroy_lock(&job->pool_lock);
  free(job);
}

void improve_result_free(ImproveResult *result) {
  verdict_free(&result->verdict);
  program_free(result->best);
  free(result->records.items);
}
