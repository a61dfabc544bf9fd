#include "search/spec_search.h"

#include "base/alloc.h"
#include "search/cluster/cluster.h"
#include "search/cluster/remote.h"
#include "vm/core/liveness.h"

#include <stdlib.h>
#include <string.h>
#include <time.h>

enum { TICK_NANOSECONDS = 100000000, TICKS_PER_SAVE = 10, OTHER_RULES_EFFORT = 50 };

// A thread that reports and saves while the workers work, however long a unit or a proof takes.
typedef struct {
  const SearchWatch *watch;
  Driver driver;
  Checkpoint checkpoint;
  bool is_saved;
  bool is_done; // under the driver's lock
  pthread_cond_t wake;
} Watcher;

static void save(Watcher *watcher) {
  const SearchWatch *watch = watcher->watch;
  Error error;
  const bool saved =
      !watch->checkpoint || checkpoint_save(&watcher->checkpoint, &watcher->driver, &error);
  if (!saved && watcher->is_saved)
    watch->on_trouble(watch->context, &error);
  watcher->is_saved = saved;
}

static void *keep_watch(void *context) {
  Watcher *watcher = context;
  Driver *driver = &watcher->driver;
  Code saved_best = {0};
  for (uint32_t tick = 1;; tick++) {
    struct timespec until;
    clock_gettime(CLOCK_REALTIME, &until);
    until.tv_sec += (until.tv_nsec + TICK_NANOSECONDS) / 1000000000;
    until.tv_nsec = (until.tv_nsec + TICK_NANOSECONDS) % 1000000000;
    pthread_mutex_lock(&driver->lock);
    if (!watcher->is_done)
      pthread_cond_timedwait(&watcher->wake, &driver->lock, &until);
    if (watcher->is_done || driver->over) {
      pthread_mutex_unlock(&driver->lock);
      return NULL;
    }
    SearchResult so_far;
    driver_sum_up(driver, &so_far);
    const bool proving = driver->proving;
    pthread_mutex_unlock(&driver->lock);
    // A scheduler's SIGKILL may follow its SIGTERM closely.
    if (tick < TICKS_PER_SAVE || tick % TICKS_PER_SAVE == 0 ||
        code_compare(&so_far.code, &saved_best) != 0 || clock_interrupted())
      save(watcher);
    saved_best = so_far.code;
    watcher->watch->on_progress(watcher->watch->context, &so_far, proving);
    search_result_free(&so_far);
  }
}

static void report_resumption(Watcher *watcher) {
  const Checkpoint *checkpoint = &watcher->checkpoint;
  if (checkpoint->resumed == RESUMED_NOTHING)
    return;
  SearchResult so_far;
  driver_sum_up(&watcher->driver, &so_far);
  watcher->watch->on_resume(watcher->watch->context, checkpoint->resumed,
                            journal_was_torn(checkpoint->journal), &so_far);
  search_result_free(&so_far);
}

static void run_watched(Watcher *watcher) {
  RemoteHost host;
  pthread_t thread;
  const bool is_watched = pthread_create(&thread, NULL, keep_watch, watcher) == 0;
  remote_host(&host, &watcher->driver);
  driver_run(&watcher->driver);
  cluster_wait();
  pthread_mutex_lock(&watcher->driver.lock);
  watcher->is_done = true;
  pthread_cond_signal(&watcher->wake);
  pthread_mutex_unlock(&watcher->driver.lock);
  if (is_watched)
    pthread_join(thread, NULL);
  const uint32_t absent = remote_host_close(&host);
  if (absent) {
    Error error;
    error_in(&error, "c8opt", "rank %u could not read the spec, or had another, and got no work",
             absent);
    watcher->watch->on_trouble(watcher->watch->context, &error);
  }
}

bool spec_search(const Goal *goal, const SearchOptions *options, const SearchWatch *watch,
                 SearchResult *result) {
  *result = (SearchResult){.status = SEARCH_FAILED};
  if (cluster_rank()) {
    remote_work(goal, options);
    return true;
  }
  Watcher watcher = {.watch = watch, .is_saved = true, .wake = PTHREAD_COND_INITIALIZER};
  if (!watch->checkpoint)
    driver_init(&watcher.driver, goal, options, 0);
  else if (!checkpoint_open(&watcher.checkpoint, watch->checkpoint, watch->command, goal, options,
                            &watcher.driver, &result->error))
    return false;
  report_resumption(&watcher);
  save(&watcher);
  run_watched(&watcher);
  save(&watcher);
  driver_sum_up(&watcher.driver, result);
  if (watch->checkpoint)
    journal_close(watcher.checkpoint.journal);
  driver_free(&watcher.driver);
  return watcher.is_saved;
}

static bool may_behave_otherwise(const Machine *machine, const Program *program) {
  Liveness liveness;
  liveness_find(program, 0, &liveness);
  bool differs = liveness.reachable[program->code.count];
  for (uint32_t i = 0; i < program->code.count; i++) {
    const uint8_t row = program->code.at[i].op;
    const bool carry_matters = liveness.after[i] & live_flags(FLAG_C);
    differs |= machine->ops[row].kind == OP_RETURN ||
               (carry_matters && machine->ops[row].carry != program->machine->ops[row].carry);
  }
  return differs;
}

static bool fails_under(const Machine *machine, const Spec *spec, const Goal *goal,
                        const Code *code) {
  Error error;
  Program *program = program_from_code(machine, code, &spec->linkage, &error);
  bool fails = !program || first_failure(goal, program);
  if (!fails && may_behave_otherwise(spec->contract.machine, program)) {
    Spec other = *spec;
    other.contract.machine = machine;
    Verifier *verifier = verifier_new(&other, 0);
    const VerifyOptions options = {.effort = OTHER_RULES_EFFORT, .threads = 1};
    Verdict verdict;
    verifier_check(verifier, program, &options, &verdict);
    fails = verdict.status == VERDICT_WRONG;
    verdict_free(&verdict);
    verifier_free(verifier);
  }
  program_free(program);
  return fails;
}

const char *spec_failing_rules(const Spec *spec, const Goal *goal, const Code *code) {
  const Machine *own = spec->contract.machine;
  const Machine *machine = NULL;
  for (uint32_t i = 0; (machine = machine_at(i)); i++)
    if (machine != own && strcmp(machine->name, own->name) == 0 &&
        fails_under(machine, spec, goal, code))
      return machine->rules;
  return NULL;
}
