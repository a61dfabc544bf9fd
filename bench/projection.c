// Estimates what it costs to rule out a length, by timing random units of each required stage.
#include "bench/bench.h"
#include "search/driver/agenda.h"
#include "search/driver/worker.h"

#include <math.h>

static const double longest_unit = 3; // seconds; one that is cut off counts as this long

typedef struct {
  Agenda agenda;
  Projection *projection;
  Random random;
  double seconds_per_cost; // of sampling
  size_t task;
  uint64_t samples; // of that task
} Sampler;

static void take_sample(Sampler *sampler, const Job *job) {
  Task *task = &sampler->agenda.items[sampler->task];
  Projection *projection = sampler->projection;
  task->unit_count = job->unit_count;
  if (task->counted) {
    task->seconds += job->seconds;
    sampler->samples++;
    projection->samples++;
    projection->cut_off += job->timed_out;
    projection->longest_unit = fmax(projection->longest_unit, job->seconds);
  }
  task->counted = true;
  if (sampler->samples < task->unit_count &&
      (!sampler->samples || task->seconds < task->stage.cost * sampler->seconds_per_cost))
    return;
  if (sampler->samples)
    projection->cpu_seconds += task->seconds / (double)sampler->samples * (double)task->unit_count;
  projection->units += (double)task->unit_count;
  sampler->samples = 0;
  sampler->task++;
}

static Turn next_sample(void *context, double slice, Job *job) {
  Sampler *sampler = context;
  const Agenda *agenda = &sampler->agenda;
  if (job->assigned)
    take_sample(sampler, job);
  while (sampler->task < agenda->count && !agenda->items[sampler->task].stage.required)
    sampler->task++;
  if (sampler->task == agenda->count)
    return TURN_END;
  const Task *task = &agenda->items[sampler->task];
  const uint64_t unit = task->counted ? random_next(&sampler->random) % task->unit_count : 0;
  *job = (Job){.assigned = true,
               .task = (int32_t)sampler->task,
               .stage = task->stage,
               .units = {unit, unit + task->counted},
               .reached = unit,
               .slice = slice,
               .limit = longest_unit,
               .most_candidates = UINT64_MAX};
  return TURN_WORK;
}

static bool always(void *context, const Job *job) {
  (void)context, (void)job;
  return true;
}

static void ignore(void *context, const Job *job, const Code *code, const Verdict *verdict) {
  (void)context, (void)job, (void)code, (void)verdict;
}

Projection project_length(const Goal *goal, uint32_t length, double seconds) {
  const SearchOptions options = {.min_length = length, .max_length = length};
  Projection projection = {0};
  Sampler sampler = {.projection = &projection, .random = {1}};
  agenda_plan(&sampler.agenda, goal, &options, 0);
  sampler.seconds_per_cost = seconds / sampler.agenda.required_below[NO_LENGTH];
  Casebook casebook;
  casebook_init(&casebook);
  workers_run(&(Desk){&sampler, next_sample, always, ignore, &casebook, 1}, goal, &options);
  casebook_free(&casebook);
  agenda_free(&sampler.agenda);
  return projection;
}
