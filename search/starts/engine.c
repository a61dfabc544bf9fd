// The compiler as an engine: it makes variants for as long as they bring something new, and hands
// the best of each outline to the driver as starts.
#include "search/engine.h"
#include "base/alloc.h"
#include "search/compile/compile.h"
#include "search/rewrite/runner.h"

#include <pthread.h>
#include <stdlib.h>

// Set by trial on specs/tasks, where most gains come within the first hundred variants.
enum {
  VARIANTS_A_TURN = 150,
  TICKS_A_TURN = 80 * TICKS_PER_WORK,
  LEAST_IDLE_VARIANTS = 8, // however slow they are
  MOST_IDLE_VARIANTS = 400,
  MOST_FAILED_VARIANTS = 64, // before the user is told why there is no program
  MOST_IDLE_TICKS = 1500 * TICKS_PER_WORK,
  STARTS_A_TURN = 3,
};

typedef struct {
  Exploration exploration;
  Model model;
  pthread_mutex_t lock; // held for a whole turn; guards what follows
  Compiler *compiler;   // made in the first turn
  size_t counterexamples_seen;
  uint64_t idle_ticks;
} CompileEngine;

static void *begin(const Exploration *exploration) {
  Model model;
  if (!spec_tree(exploration->spec, &model)) {
    model_free(&model);
    return NULL;
  }
  CompileEngine *engine = alloc_zeroed(1, sizeof *engine);
  engine->exploration = *exploration;
  engine->model = model;
  pthread_mutex_init(&engine->lock, NULL);
  return engine;
}

static void close_engine(void *state) {
  CompileEngine *engine = state;
  compiler_free(engine->compiler);
  model_free(&engine->model);
  pthread_mutex_destroy(&engine->lock);
  free(engine);
}

static void take_counterexamples(CompileEngine *engine, Worker *worker) {
  for (const Case *test; (test = worker_counterexample(worker, engine->counterexamples_seen));
       engine->counterexamples_seen++)
    compiler_add_test(engine->compiler, test);
}

static bool has_work(const CompileEngine *engine) {
  const uint32_t idle = compiler_idle_steps(engine->compiler);
  const uint32_t most =
      compiler_failure(engine->compiler) ? MOST_FAILED_VARIANTS : MOST_IDLE_VARIANTS;
  return idle < LEAST_IDLE_VARIANTS || (idle < most && engine->idle_ticks < MOST_IDLE_TICKS);
}

static uint32_t make_variants(CompileEngine *engine, Worker *worker) {
  uint64_t ticks = 0;
  uint32_t made = 0;
  for (; made < VARIANTS_A_TURN && ticks < TICKS_A_TURN && has_work(engine) &&
         !worker_should_stop(worker);
       made++) {
    const uint64_t work = compiler_step(engine->compiler);
    ticks += work;
    engine->idle_ticks = compiler_idle_steps(engine->compiler) > 1 ? engine->idle_ticks + work : 0;
  }
  worker_charge(worker, seconds_of(ticks));
  worker_tally(worker, "compiled_variants", made);
  return made;
}

static bool take_turn(CompileEngine *engine, Worker *worker) {
  const Exploration *exploration = &engine->exploration;
  const Goal *goal = exploration->goal;
  if (!engine->compiler)
    engine->compiler =
        compiler_new(&(CompileTask){&engine->model, exploration->spec, &goal->contract,
                                    &goal->space, &goal->tests, exploration->seed});
  compiler_limit_steps(engine->compiler, goal->max_steps);
  take_counterexamples(engine, worker);
  bool worked = make_variants(engine, worker) > 0;
  Code code;
  for (uint32_t i = 0; i < STARTS_A_TURN && compiler_take(engine->compiler, &code); i++) {
    worker_add_start(worker, &code);
    take_counterexamples(engine, worker);
    worked = true;
  }
  if (!has_work(engine) && compiler_failure(engine->compiler)) {
    Text note FREED_BY(text_free) = {0};
    text_add(&note, "the spec could not be compiled for %s: %s", goal->contract.machine->name,
             compiler_failure(engine->compiler));
    worker_note(worker, note.bytes);
  }
  return worked;
}

static bool turn(void *state, Worker *worker) {
  CompileEngine *engine = state;
  if (pthread_mutex_trylock(&engine->lock) != 0)
    return false;
  const bool worked = take_turn(engine, worker);
  pthread_mutex_unlock(&engine->lock);
  return worked;
}

const Engine compile_engine = {
    .name = "compile", .begin = begin, .turn = turn, .close = close_engine};
