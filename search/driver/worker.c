#include "search/driver/worker.h"

#include "base/alloc.h"
#include "search/driver/agenda.h"

#include <math.h>
#include <stdlib.h>
#include <time.h>

static const double shortest_nap = 1e-4; // seconds

// A stage that is open for the threads that are working on it.
typedef struct Shelved {
  struct Shelved *next;
  int32_t task;
  Stage stage;
  Goal goal;
  uint32_t users;
  pthread_mutex_t opening;
  bool is_open;
  void *opened;
  uint64_t unit_count;
} Shelved;

typedef struct {
  const Desk *desk;
  const Goal *goal;
  const SearchOptions *options;
  pthread_mutex_t lock;
  Shelved *shelf;
} Crew;

struct Worker {
  Crew *crew;
  Job job;
  Shelved *stage;
  void *scratch;
  double began, asked; // when the job was taken, and when the desk last wanted it
  bool stopped;        // the running unit was told to stop, so it does not count as finished
  Code answer;         // of the running unit, if job.answered
  CaseList counterexamples;
  size_t killer; // the test that failed last, which is likely to fail the next one too
  Program program;
  Run run;
};

static double cpu_now(void) {
  struct timespec now;
  clock_gettime(CLOCK_THREAD_CPUTIME_ID, &now);
  return (double)now.tv_sec + (double)now.tv_nsec * 1e-9;
}

static void leave_stage(Worker *worker) {
  Shelved *stage = worker->stage;
  if (!stage)
    return;
  if (worker->scratch)
    stage->stage.engine->free_scratch(worker->scratch);
  worker->scratch = worker->stage = NULL;
  pthread_mutex_lock(&worker->crew->lock);
  const bool is_last = --stage->users == 0;
  Shelved **place = &worker->crew->shelf;
  while (*place != stage)
    place = &(*place)->next;
  if (is_last)
    *place = stage->next;
  pthread_mutex_unlock(&worker->crew->lock);
  if (is_last) {
    stage->stage.engine->close(stage->opened);
    free(stage);
  }
}

static void enter_stage(Worker *worker) {
  const Job *job = &worker->job;
  Crew *crew = worker->crew;
  if (worker->stage && worker->stage->task == job->task)
    return;
  leave_stage(worker);
  pthread_mutex_lock(&crew->lock);
  Shelved *stage = crew->shelf;
  while (stage && stage->task != job->task)
    stage = stage->next;
  if (!stage) {
    const Shelved fresh = {.next = crew->shelf,
                           .task = job->task,
                           .stage = job->stage,
                           .goal = goal_of_stage(crew->goal, job->stage.lists),
                           .opening = PTHREAD_MUTEX_INITIALIZER};
    stage = crew->shelf = alloc_copy(&fresh, 1, sizeof fresh);
  }
  stage->users++;
  pthread_mutex_unlock(&crew->lock);
  pthread_mutex_lock(&stage->opening);
  if (!stage->is_open)
    stage->opened = stage->stage.engine->open(&stage->goal, &stage->stage, &stage->unit_count);
  stage->is_open = true;
  pthread_mutex_unlock(&stage->opening);
  worker->stage = stage;
}

bool worker_should_stop(Worker *worker) {
  const Desk *desk = worker->crew->desk;
  const double deadline = worker->crew->options->deadline.at;
  const double now = clock_now();
  worker->stopped |= clock_interrupted() || (deadline != 0 && now >= deadline) ||
                     worker->job.candidates >= worker->job.most_candidates ||
                     now - worker->began > worker->job.limit;
  if (!worker->stopped && now - worker->asked > desk->slice) {
    worker->asked = now;
    worker->stopped = !desk->wants(desk->context, &worker->job);
  }
  return worker->stopped;
}

void worker_count(Worker *worker, uint64_t candidates) {
  worker->job.candidates += candidates;
}

void **worker_scratch(Worker *worker) {
  return &worker->scratch;
}

const Case *worker_counterexample(Worker *worker, size_t index) {
  CaseList *list = &worker->counterexamples;
  if (index >= list->count)
    casebook_read(worker->crew->desk->casebook, list);
  return index < list->count ? list->items[index] : NULL;
}

// Tests are numbered first, then counterexamples.
static bool passes(Worker *worker, size_t number) {
  const Goal *goal = worker->crew->goal;
  const bool is_test = number < goal->tests.count;
  const Case *test = is_test ? &goal->tests.items[number]
                             : worker->counterexamples.items[number - goal->tests.count];
  const RunOptions options = {.step_limit = is_test ? goal->space.steps : 0};
  core_run(&worker->program, &test->start, &options, &worker->run);
  return case_passed(&goal->contract, test, &worker->run);
}

static bool passes_all(Worker *worker, const Code *code) {
  const Goal *goal = worker->crew->goal;
  program_wrap(&worker->program, goal->contract.machine, code);
  if (!passes(worker, worker->killer))
    return false;
  casebook_read(worker->crew->desk->casebook, &worker->counterexamples);
  // Counterexamples are the likelier to fail, and the newest most of all.
  for (size_t number = goal->tests.count + worker->counterexamples.count; number-- > 0;)
    if (!passes(worker, number)) {
      worker->killer = number;
      return false;
    }
  return true;
}

static Ruling judge(Worker *worker, const Code *code) {
  const SearchOptions *options = worker->crew->options;
  const Desk *desk = worker->crew->desk;
  Verdict verdict = {.method = "tests"};
  if (options->judge) {
    const double began = clock_now();
    const VerifyOptions quick = {.deadline =
                                     deadline_sooner(options->deadline, QUICK_CHECK_SECONDS),
                                 .effort = QUICK_CHECK_EFFORT,
                                 .memory_limit = worker->crew->goal->memory_limit,
                                 .threads = 1};
    options->judge(options->context, code, &quick, &verdict);
    const double seconds = clock_now() - began;
    worker->job.proof_seconds += seconds;
    worker->job.limit += seconds;
  }
  const bool too_late = verdict.status == VERDICT_UNKNOWN && deadline_passed(options->deadline);
  if (!too_late)
    desk->ruled(desk->context, &worker->job, code, &verdict);
  worker->job.survivors++;
  worker->stopped |= too_late || verdict.status == VERDICT_SPEC_BROKEN;
  const bool accepted = verdict.status == VERDICT_CORRECT;
  verdict_free(&verdict);
  return accepted ? SURVIVOR_ACCEPTED : worker->stopped ? SURVIVOR_SKIPPED : SURVIVOR_REFUTED;
}

Ruling worker_offer(Worker *worker, const Code *code) {
  const bool is_beaten =
      worker->job.answered && !worker->job.stage.lists && code_compare(&worker->answer, code) <= 0;
  if (is_beaten || worker_should_stop(worker))
    return SURVIVOR_SKIPPED;
  if (!passes_all(worker, code))
    return SURVIVOR_REFUTED;
  code = &worker->program.code; // the engine's own may end with its last instruction
  const Ruling ruling = judge(worker, code);
  if (ruling == SURVIVOR_ACCEPTED) {
    worker->answer = *code;
    worker->job.answered = true;
  }
  return ruling;
}

static void run_job(Worker *worker) {
  Job *job = &worker->job;
  const double cpu_began = cpu_now();
  enter_stage(worker);
  job->unit_count = worker->stage->unit_count;
  worker->began = worker->asked = clock_now();
  worker->stopped = false;
  while (job->reached < job->units.end && !worker_should_stop(worker)) {
    job->stage.engine->run(worker->stage->opened, job->reached, worker);
    job->answered &= !worker->stopped;
    job->reached += !worker->stopped;
    if (job->answered || clock_now() - worker->began > 2 * job->slice)
      break;
  }
  job->timed_out = worker->stopped && clock_now() - worker->began > job->limit;
  job->seconds = cpu_now() - cpu_began;
}

static void work(Crew *crew) {
  const Desk *desk = crew->desk;
  Worker *worker = alloc_zeroed(1, sizeof *worker);
  worker->crew = crew;
  double nap = shortest_nap;
  for (Turn turn; (turn = desk->next(desk->context, desk->slice, &worker->job)) != TURN_END;) {
    if (turn == TURN_WORK) {
      run_job(worker);
      nap = shortest_nap;
    } else {
      nanosleep(&(struct timespec){.tv_nsec = (long)(nap * 1e9)}, NULL);
      nap = fmin(2 * nap, desk->slice / 8);
    }
  }
  leave_stage(worker);
  run_free(&worker->run);
  free((void *)worker->counterexamples.items);
  free(worker);
}

void workers_run(const Desk *desk, const Goal *goal, const SearchOptions *options) {
  Crew crew = {desk, goal, options, PTHREAD_MUTEX_INITIALIZER, NULL};
  if (goal->threads <= 1) {
    work(&crew);
    return;
  }
#pragma omp parallel num_threads(goal->threads)
  work(&crew);
}
