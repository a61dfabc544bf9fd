// The pool's way out to a checkpoint or to other ranks, and back. Nothing that arrives is trusted.
#include "base/alloc.h"
#include "search/improve/job.h"

#include <stdlib.h>

void holdings_free(Holdings *holdings) {
  free(holdings->programs.items);
  cases_free(&holdings->counterexamples);
  *holdings = (Holdings){0};
}

static void gather(Job *job, Holdings *held) {
  omp_set_lock(&job->pool_lock);
  LIST_PUSH(&held->programs, job->best);
  for (uint32_t i = 0; i < POPULATION_SIZE; i++)
    LIST_PUSH(&held->programs, job->population.lineages[i].code);
  omp_unset_lock(&job->pool_lock);
  for (uint32_t i = 0; i < job->bank.counterexample_count; i++)
    LIST_PUSH(&held->counterexamples, case_copy(&job->bank.counterexamples[i]));
}

// Only the input is taken over; the spec says again what it calls for.
static void take_counterexample(Job *job, const Case *arrival) {
  Case test;
  Error error;
  if (spec_case(job->spec, arrival->input.items, arrival->input.count, &arrival->start, &test,
                &error) != CASE_MADE)
    return;
  job_lock_ladder(job);
  if (bank_add(&job->bank, &test) && ladder_stands(&job->ladder))
    ladder_confront(&job->ladder, &test);
  job_unlock_ladder(job);
  case_free(&test);
}

// After the first exchange only records are taken in, so that ranks stay on different tracks.
static void take_program(Hand *hand, const Code *arrival, bool first) {
  Job *job = hand->job;
  uint64_t ticks = 0;
  if ((!first && code_length(&job->model, arrival) >= job->length) ||
      bank_audit(&job->bank, hand->windows.runner, arrival, &ticks) ||
      !job_offer(job, arrival, first ? "checkpoint" : "cluster"))
    return;
  omp_set_lock(&job->pool_lock);
  population_adopt(&job->population, arrival);
  omp_unset_lock(&job->pool_lock);
}

void job_exchange(Hand *hand, bool first, bool last) {
  Job *job = hand->job;
  Holdings held = {0};
  Holdings arrivals = {0};
  if (!job->options->exchange)
    return;
  if (!first)
    gather(job, &held);
  job->options->exchange(job->options->exchange_context, &held, &arrivals, last);
  for (size_t i = 0; i < arrivals.counterexamples.count; i++)
    take_counterexample(job, &arrivals.counterexamples.items[i]);
  for (size_t i = 0; i < arrivals.programs.count; i++)
    take_program(hand, &arrivals.programs.items[i], first);
  holdings_free(&held);
  holdings_free(&arrivals);
}
