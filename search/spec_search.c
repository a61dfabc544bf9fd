#include "search/spec_search.h"

#include "base/alloc.h"
#include "search/cluster/cluster.h"
#include "search/cluster/remote.h"
#include "search/driver/rounds.h"
#include "vm/core/liveness.h"

#include <stdlib.h>
#include <string.h>
#include <time.h>

enum { TICK_NANOSECONDS = 100000000, TICKS_PER_SAVE = 10, OTHER_RULES_EFFORT = 50 };

// A verifier is dear to make and belongs to one thread at a time, so idle ones are kept.
typedef struct {
  const Spec *spec;
  const Goal *goal;
  uint64_t seed;
  Deadline deadline;
  pthread_mutex_t lock;
  struct {
    void **items;
    size_t count, capacity;
  } idle;
} Court;

static void verify(Court *court, const Program *program, const VerifyOptions *options,
                   Verdict *verdict) {
  pthread_mutex_lock(&court->lock);
  Verifier *verifier = court->idle.count ? court->idle.items[--court->idle.count] : NULL;
  pthread_mutex_unlock(&court->lock);
  if (!verifier)
    verifier = verifier_new(court->spec, court->seed);
  verifier_check(verifier, program, options, verdict);
  // A short check may lower the level, but must not keep a program from its tests.
  if (verdict->status == VERDICT_UNKNOWN) {
    verdict_free(verdict);
    const VerifyOptions tests = {.deadline = court->deadline, .threads = 1, .tests_only = true};
    verifier_check(verifier, program, &tests, verdict);
  }
  pthread_mutex_lock(&court->lock);
  LIST_PUSH(&court->idle, verifier);
  pthread_mutex_unlock(&court->lock);
}

// What is judged is the printed text, assembled again and run by the machine's own interpreter.
static void judge(void *context, const Code *code, const VerifyOptions *options, Verdict *verdict) {
  Court *court = context;
  const Spec *spec = court->spec;
  const Machine *machine = spec->contract.machine;
  Program *program = program_from_code(machine, code, &spec->linkage, &verdict->error);
  if (!program || program->length != code_length(machine, code) ||
      first_failure(court->goal, program))
    verdict->status = VERDICT_UNKNOWN;
  else
    verify(court, program, options, verdict);
  program_free(program);
}

// Reports and saves while the workers work, however long a unit or a proof takes.
typedef struct {
  const SolveOptions *options;
  Ledger ledger;
  Checkpoint checkpoint;
  bool is_saved;
  bool is_done; // under the ledger's lock
  pthread_cond_t wake;
} Watch;

static void save(Watch *watch) {
  const SolveOptions *options = watch->options;
  Error error;
  const bool saved =
      !options->checkpoint || checkpoint_save(&watch->checkpoint, &watch->ledger, &error);
  if (!saved && watch->is_saved && options->on_trouble)
    options->on_trouble(options->context, &error);
  watch->is_saved = saved;
}

static void *keep_watch(void *context) {
  Watch *watch = context;
  Ledger *ledger = &watch->ledger;
  const SolveOptions *options = watch->options;
  double saved_best = -1;
  for (uint32_t tick = 1;; tick++) {
    struct timespec until;
    clock_gettime(CLOCK_REALTIME, &until);
    until.tv_sec += (until.tv_nsec + TICK_NANOSECONDS) / 1000000000;
    until.tv_nsec = (until.tv_nsec + TICK_NANOSECONDS) % 1000000000;
    pthread_mutex_lock(&ledger->lock);
    if (!watch->is_done)
      pthread_cond_timedwait(&watch->wake, &ledger->lock, &until);
    if (watch->is_done) {
      pthread_mutex_unlock(&ledger->lock);
      return NULL;
    }
    SearchResult so_far;
    rounds_sum_up(ledger, &so_far);
    const bool proving = ledger->proving;
    pthread_mutex_unlock(&ledger->lock);
    // A scheduler's SIGKILL may follow its SIGTERM closely.
    if (tick < TICKS_PER_SAVE || tick % TICKS_PER_SAVE == 0 || so_far.stats.best_at != saved_best ||
        clock_interrupted())
      save(watch);
    saved_best = so_far.stats.best_at;
    if (options->on_progress)
      options->on_progress(options->context, &so_far, proving);
    search_result_free(&so_far);
  }
}

static void report_resumption(const Watch *watch) {
  const SolveOptions *options = watch->options;
  const Checkpoint *checkpoint = &watch->checkpoint;
  if (checkpoint->resumed == RESUMED_NOTHING || !options->on_resume)
    return;
  SearchResult so_far;
  rounds_sum_up(&watch->ledger, &so_far);
  options->on_resume(options->context, checkpoint->resumed, journal_was_torn(checkpoint->journal),
                     &so_far);
  search_result_free(&so_far);
}

static void run_watched(const Spec *spec, Watch *watch) {
  const SolveOptions *options = watch->options;
  Host host;
  pthread_t thread;
  const bool is_watched = pthread_create(&thread, NULL, keep_watch, watch) == 0;
  remote_host(&host, spec, &watch->ledger);
  rounds_run(&watch->ledger);
  cluster_wait();
  pthread_mutex_lock(&watch->ledger.lock);
  watch->is_done = true;
  pthread_cond_signal(&watch->wake);
  pthread_mutex_unlock(&watch->ledger.lock);
  if (is_watched)
    pthread_join(thread, NULL);
  if (atomic_load(&host.stranger) && options->on_trouble) {
    Error error;
    error_in(&error, "c8opt", "rank %u had another spec, space or release, and got no work",
             atomic_load(&host.stranger));
    options->on_trouble(options->context, &error);
  }
}

static bool lead(const Spec *spec, const Goal *goal, const SolveOptions *options,
                 const SearchOptions *search, SearchResult *result) {
  Watch watch = {.options = options, .is_saved = true, .wake = PTHREAD_COND_INITIALIZER};
  if (!options->checkpoint)
    ledger_init(&watch.ledger, goal, search, 0);
  else if (!checkpoint_open(&watch.checkpoint, options->checkpoint, spec, goal, search,
                            &watch.ledger, &result->error))
    return false;
  report_resumption(&watch);
  save(&watch);
  run_watched(spec, &watch);
  save(&watch);
  rounds_sum_up(&watch.ledger, result);
  rounds_list_all(&watch.ledger, result);
  if (options->checkpoint)
    journal_close(watch.checkpoint.journal);
  ledger_free(&watch.ledger);
  return watch.is_saved;
}

bool solve(const Spec *spec, const Goal *goal, const SolveOptions *options, SearchResult *result) {
  Court court = {spec, goal, options->seed, options->deadline, PTHREAD_MUTEX_INITIALIZER, {0}};
  const SearchOptions search = {.max_length = options->max_length,
                                .deadline = options->deadline,
                                .judge = judge,
                                .context = &court,
                                .recheck = spec_has_oracle(spec)};
  *result = (SearchResult){.status = SEARCH_FAILED};
  bool is_saved = true;
  if (cluster_rank())
    remote_work(spec, goal, &search);
  else
    is_saved = lead(spec, goal, options, &search, result);
  for (size_t i = 0; i < court.idle.count; i++)
    verifier_free(court.idle.items[i]);
  free((void *)court.idle.items);
  return is_saved;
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

const char *solve_failing_rules(const Spec *spec, const Goal *goal, const Code *code) {
  const Machine *own = spec->contract.machine;
  const Machine *machine = NULL;
  for (uint32_t i = 0; (machine = machine_at(i)); i++)
    if (machine != own && strcmp(machine->name, own->name) == 0 &&
        fails_under(machine, spec, goal, code))
      return machine->rules;
  return NULL;
}
