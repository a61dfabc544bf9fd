#include "search/driver/worker.h"

#include "base/alloc.h"
#include "base/invariant.h"
#include "search/driver/tuning.h"

#include <math.h>
#include <stdio.h>
#include <stdlib.h>
#include <string.h>
#include <time.h>

// A stage is opened once for all the threads that are working on it, and closed by the last.
struct OpenStage {
  OpenStage *next;
  int32_t entry;
  uint32_t engine;
  Stage stage;
  Goal goal;
  uint32_t users;
  pthread_mutex_t opening;
  bool is_open;
  void *opened;
  uint64_t unit_count;
};

typedef struct {
  pthread_mutex_t lock;
  OpenStage *first;
} OpenStages;

static double cpu_now(void) {
  struct timespec now;
  clock_gettime(CLOCK_THREAD_CPUTIME_ID, &now);
  return (double)now.tv_sec + (double)now.tv_nsec * 1e-9;
}

static void free_scratch(Worker *worker, uint32_t engine) {
  if (worker->scratch[engine])
    worker->context->engines[engine].engine->free_scratch(worker->scratch[engine]);
  worker->scratch[engine] = NULL;
}

static void leave_stage(Worker *worker, OpenStages *stages) {
  OpenStage *stage = worker->stage;
  if (!stage)
    return;
  free_scratch(worker, stage->engine);
  worker->stage = NULL;
  pthread_mutex_lock(&stages->lock);
  const bool is_last = --stage->users == 0;
  OpenStage **place = &stages->first;
  while (*place != stage)
    place = &(*place)->next;
  if (is_last)
    *place = stage->next;
  pthread_mutex_unlock(&stages->lock);
  if (is_last) {
    stage->stage.engine->close(stage->opened);
    free(stage);
  }
}

static void enter_stage(Worker *worker, OpenStages *stages) {
  const WorkOrder *order = &worker->order;
  if (worker->stage && worker->stage->entry == order->entry)
    return;
  leave_stage(worker, stages);
  pthread_mutex_lock(&stages->lock);
  OpenStage *stage = stages->first;
  while (stage && stage->entry != order->entry)
    stage = stage->next;
  if (!stage) {
    const OpenStage fresh = {.next = stages->first,
                             .entry = order->entry,
                             .engine = order->engine,
                             .stage = order->stage,
                             .goal = goal_of_stage(worker->context->goal, order->stage.lists),
                             .opening = PTHREAD_MUTEX_INITIALIZER};
    stage = stages->first = alloc_copy(&fresh, 1, sizeof fresh);
  }
  stage->users++;
  pthread_mutex_unlock(&stages->lock);
  pthread_mutex_lock(&stage->opening);
  if (!stage->is_open)
    stage->opened = stage->stage.engine->open(&stage->goal, &stage->stage, &stage->unit_count);
  stage->is_open = true;
  pthread_mutex_unlock(&stage->opening);
  worker->stage = stage;
}

bool worker_should_stop(Worker *worker) {
  const Dispatcher *dispatcher = worker->dispatcher;
  const double deadline = worker->context->options->deadline.at;
  const double now = clock_now();
  worker->stopped |= clock_interrupted() || (deadline != 0 && now >= deadline) ||
                     worker->order.candidates >= worker->order.most_candidates ||
                     now - worker->began > worker->order.limit;
  if (!worker->stopped && now - worker->asked > worker->order.slice) {
    worker->asked = now;
    worker->stopped = !dispatcher->wants(dispatcher->context, &worker->order);
  }
  return worker->stopped;
}

void worker_count(Worker *worker, uint64_t candidates) {
  worker->order.candidates += candidates;
}

void **worker_scratch(Worker *worker) {
  return &worker->scratch[worker->order.engine];
}

const Case *worker_counterexample(Worker *worker, size_t index) {
  return stable_list_at(&worker->context->findings.counterexamples, index);
}

const StartProgram *worker_start(Worker *worker, size_t index) {
  return stable_list_at(&worker->context->findings.starts, index);
}

uint32_t worker_best(Worker *worker, Code *code) {
  return findings_best(&worker->context->findings, code).length;
}

void worker_charge(Worker *worker, double seconds) {
  worker->order.charged += seconds;
}

Deadline worker_deadline(const Worker *worker) {
  return worker->context->options->deadline;
}

void worker_tally(Worker *worker, const char *name, double amount) {
  Findings *findings = &worker->context->findings;
  Tallies *tallies = &findings->tallies;
  pthread_mutex_lock(&findings->lock);
  size_t at = 0;
  while (tallies->names[at] && strcmp(tallies->names[at], name) != 0)
    at++;
  INVARIANT(at + 1 < MAX_TALLIES);
  tallies->names[at] = name;
  tallies->amounts[at] += amount;
  pthread_mutex_unlock(&findings->lock);
}

void worker_note(Worker *worker, const char *sentence) {
  (void)snprintf(worker->order.note, sizeof worker->order.note, "%s", sentence);
}

static void run_units(Worker *worker, OpenStages *stages) {
  WorkOrder *order = &worker->order;
  enter_stage(worker, stages);
  order->unit_count = worker->stage->unit_count;
  INVARIANT(order->units.end <= order->unit_count);
  worker->began = worker->asked = clock_now();
  while (order->reached < order->units.end && !worker_should_stop(worker)) {
    order->stage.engine->run(worker->stage->opened, order->reached, worker);
    order->answered &= !worker->stopped;
    order->reached += !worker->stopped;
    if (order->answered || clock_now() - worker->began > 2 * order->slice)
      break;
  }
  order->timed_out = worker->stopped && clock_now() - worker->began > order->limit;
}

// A search that must repeat has an endless slice, and takes its turns one at a time.
static void run_turns(Worker *worker) {
  WorkOrder *order = &worker->order;
  const Engine *engine = worker->context->engines[order->engine].engine;
  void *state = worker->context->explorers[order->engine];
  worker->began = worker->asked = clock_now();
  do
    order->idle = !state || !engine->turn(state, worker);
  while (!order->idle && !worker->stopped && isfinite(order->slice) &&
         clock_now() - worker->began < order->slice / 2);
}

static void work(const Dispatcher *dispatcher, SearchContext *context, OpenStages *stages) {
  Worker *worker = alloc_zeroed(1, sizeof *worker);
  WorkOrder *order = &worker->order;
  worker->dispatcher = dispatcher;
  worker->context = context;
  double nap = SHORTEST_NAP;
  for (DispatchStatus status; (status = dispatcher->next(dispatcher->context, dispatcher->slice,
                                                         order)) != DISPATCH_END;) {
    if (status == DISPATCH_WAIT) {
      nanosleep(&(struct timespec){.tv_nsec = (long)(nap * 1e9)}, NULL);
      nap = fmin(2 * nap, dispatcher->slice / 8);
      continue;
    }
    const double cpu_began = cpu_now();
    worker->stopped = false;
    if (order->entry == NO_STAGE)
      run_turns(worker);
    else
      run_units(worker, stages);
    order->seconds = cpu_now() - cpu_began;
    nap = SHORTEST_NAP;
  }
  leave_stage(worker, stages);
  for (uint32_t engine = 0; engine < context->engine_count; engine++)
    free_scratch(worker, engine);
  run_free(&worker->run);
  free(worker);
}

void workers_run(const Dispatcher *dispatcher, SearchContext *context) {
  OpenStages stages = {PTHREAD_MUTEX_INITIALIZER, NULL};
  if (context->goal->threads <= 1) {
    work(dispatcher, context, &stages);
    return;
  }
#pragma omp parallel num_threads(context->goal->threads)
  work(dispatcher, context, &stages);
}
