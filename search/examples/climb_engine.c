// The climber as an engine. Each turn is one climb. Once a guess is right it is polished for a
// while, since the simplest one is the most likely to hold for other inputs, and then compiled.
// That one is the *favourite*. Other right guesses are compiled too, for the sake of other
// algorithms, but only as far as they agree with the favourite on similar inputs.
#include "base/alloc.h"
#include "search/examples/examples.h"
#include "search/examples/tuning.h"
#include "search/rewrite/bank.h"
#include "search/space/similar.h"

#include <pthread.h>
#include <stdlib.h>

// Shared by the threads.
typedef struct {
  Exploration exploration;
  Cases drawn; // more examples, where the spec can give them; else similar inputs without answers
  InputLayouts layouts;

  pthread_mutex_t lock; // guards what follows
  uint32_t threads;
  Peaks peaks;
  uint64_t ticks;
  bool has_candidate; // a right guess that is simpler than the favourite, and is being polished
  Peak candidate;
  uint64_t polished_at;
  bool has_favourite;
  Peak favourite;
  Cases answers;      // the favourite's, on the similar inputs
  uint64_t retire_at; // if there is a program by then
  uint32_t compiled_count;
  uint64_t
      compiled[MOST_COMPILED]; // the shapes of those guesses, of which the oldest are forgotten
} ClimbEngine;

typedef struct {
  Climber *climber;
  Random random;
  TestBank examples;
  size_t counterexamples_seen;
  uint32_t task_count;
  ClimbTask tasks[MAX_LAYOUTS];
} ClimbThread;

static void *begin(const Exploration *exploration) {
  ClimbEngine *engine = alloc_zeroed(1, sizeof *engine);
  engine->exploration = *exploration;
  engine->retire_at = MOST_SEARCH_TICKS;
  pthread_mutex_init(&engine->lock, NULL);
  return engine;
}

static void close_engine(void *state) {
  ClimbEngine *engine = state;
  pthread_mutex_destroy(&engine->lock);
  cases_free(&engine->drawn);
  cases_free(&engine->answers);
  free(engine);
}

// A fault of the spec is left for the other engines to report.
static void study_examples(ClimbEngine *engine) {
  const Exploration *exploration = &engine->exploration;
  const Goal *goal = exploration->goal;
  Random random = {exploration->seed};
  Case test;
  Error error;
  layouts_find(&goal->tests, goal->contract.machine->bits, &engine->layouts);
  if (goal->tests_are_all)
    similar_inputs(exploration->spec, &goal->tests, SIMILAR_CASES, exploration->seed,
                   &engine->drawn);
  while (!goal->tests_are_all && engine->drawn.count < DRAWN_EXAMPLES &&
         spec_random_case(exploration->spec, &random, &test, &error) == CASE_MADE)
    LIST_PUSH(&engine->drawn, test);
}

// Under the lock.
static ClimbThread *thread_new(ClimbEngine *engine) {
  const Goal *goal = engine->exploration.goal;
  ClimbThread *thread = alloc_zeroed(1, sizeof *thread);
  if (!engine->threads)
    study_examples(engine);
  thread->random.state = engine->exploration.seed;
  thread->random.state = random_next(&thread->random) + engine->threads++;
  thread->climber = climber_new(random_next(&thread->random));
  for (size_t i = 0; i < goal->tests.count; i += 1 + goal->tests.count / MOST_EXAMPLES)
    bank_add(&thread->examples, &goal->tests.items[i]);
  for (size_t i = 0; i < engine->drawn.count && !goal->tests_are_all; i++)
    bank_add(&thread->examples, &engine->drawn.items[i]);
  return thread;
}

static void free_tasks(ClimbThread *thread) {
  while (thread->task_count)
    climb_task_free(&thread->tasks[--thread->task_count]);
}

static void thread_free(void *scratch) {
  ClimbThread *thread = scratch;
  free_tasks(thread);
  climber_free(thread->climber);
  free(thread->examples.items);
  free(thread);
}

static bool still_passes(ClimbThread *thread, const Peak *peak) {
  return climber_passes(thread->climber, &thread->tasks[peak->task], &peak->guess, false);
}

// Takes in the counterexamples, and gives up the guesses that they refute. False if no example is
// of use.
static bool update_tasks(ClimbEngine *engine, ClimbThread *thread, Worker *worker) {
  const size_t count = thread->examples.count;
  bool is_usable = engine->layouts.count;
  for (const Case *test; (test = worker_counterexample(worker, thread->counterexamples_seen));
       thread->counterexamples_seen++)
    bank_add(&thread->examples, test);
  if (thread->task_count && thread->examples.count == count)
    return true;
  free_tasks(thread);
  for (; thread->task_count < engine->layouts.count; thread->task_count++)
    is_usable &=
        climb_task_init(&thread->tasks[thread->task_count], &engine->layouts.at[thread->task_count],
                        thread->examples.items, thread->examples.count,
                        engine->exploration.goal->contract.machine->bits);
  if (!is_usable) {
    free_tasks(thread);
    return false;
  }
  pthread_mutex_lock(&engine->lock);
  engine->has_candidate = engine->has_candidate && still_passes(thread, &engine->candidate);
  if (engine->has_favourite && !still_passes(thread, &engine->favourite)) {
    engine->has_favourite = false;
    engine->retire_at = engine->ticks + MOST_SEARCH_TICKS;
  }
  pthread_mutex_unlock(&engine->lock);
  return true;
}

// Guesses with the same statements and operators mostly give the same programs.
static uint64_t shape_of(const Peak *peak) {
  uint64_t shape = peak->task;
  for (const GuessNode *node = peak->guess.at; node < guess_next(peak->guess.at); node++)
    if (node->kind != GUESS_VARIABLE)
      shape += random_next(
          &(Random){node->kind + (node->kind == GUESS_CONSTANT ? (uint64_t)node->value << 8 : 0)});
  return shape;
}

static bool was_compiled(const ClimbEngine *engine, const Peak *peak) {
  const uint64_t shape = shape_of(peak);
  for (uint32_t i = 0; i < MOST_COMPILED; i++)
    if (engine->compiled[i] == shape)
      return true;
  return false;
}

static void compile(ClimbEngine *engine, ClimbThread *thread, const Peak *peak, bool is_candidate,
                    Worker *worker) {
  const Exploration *exploration = &engine->exploration;
  const GuessSetting setting = guess_setting(thread->climber, &thread->tasks[peak->task],
                                             &peak->guess, exploration->goal->contract.machine);
  Model model;
  Cases answers = {0};
  Cases tests = {0}; // owns none of its cases
  guess_to_model(&peak->guess, &setting, &model);
  if (is_candidate && exploration->goal->tests_are_all)
    guess_answers(&model, exploration->spec, &engine->drawn, &answers);
  pthread_mutex_lock(&engine->lock);
  for (size_t i = 0; i < engine->answers.count && !is_candidate; i++)
    LIST_PUSH(&answers, case_copy(&engine->answers.items[i]));
  pthread_mutex_unlock(&engine->lock);
  for (size_t i = 0; i < thread->examples.count; i++)
    LIST_PUSH(&tests, *thread->examples.items[i]);
  for (size_t i = 0; i < answers.count; i++)
    LIST_PUSH(&tests, answers.items[i]);
  bool taken =
      guess_compile(&model, exploration, &tests, is_candidate ? FAVOURITE_STARTS : OTHER_STARTS,
                    exploration->goal->tests_are_all && !answers.count, worker);
  // Some similar input may take more steps or memory than the machine has.
  tests.count = thread->examples.count;
  if (!taken && is_candidate && answers.count)
    taken = guess_compile(&model, exploration, &tests, FAVOURITE_STARTS, true, worker);
  pthread_mutex_lock(&engine->lock);
  if (taken && is_candidate) {
    const Cases old = engine->answers;
    engine->answers = answers;
    answers = old;
    engine->favourite = *peak;
    engine->has_favourite = true;
    engine->retire_at = engine->ticks + VARIETY_TICKS;
  }
  pthread_mutex_unlock(&engine->lock);
  free(tests.items);
  cases_free(&answers);
  model_free(&model);
}

// Under the lock. Notes where a climb ended, and returns whether that guess is one to compile now.
static bool note_peak(ClimbEngine *engine, const Peak *peak) {
  peaks_add(&engine->peaks, peak);
  if (peak->wrong || was_compiled(engine, peak))
    return false;
  if (engine->has_candidate ? peak->price < engine->candidate.price
                            : !engine->has_favourite || peak->price < engine->favourite.price) {
    const uint64_t taken = engine->ticks < MOST_POLISH_TICKS ? engine->ticks : MOST_POLISH_TICKS;
    if (!engine->has_candidate)
      engine->polished_at = engine->ticks + taken;
    if (engine->polished_at < engine->ticks + LEAST_POLISH_TICKS)
      engine->polished_at = engine->ticks + LEAST_POLISH_TICKS;
    engine->candidate = *peak;
    engine->has_candidate = true;
  }
  return !engine->has_candidate && engine->compiled_count < MOST_OTHER_GUESSES &&
         100 * peak->price <= OTHER_PRICE_PERCENT * engine->favourite.price;
}

static bool turn(void *state, Worker *worker) {
  ClimbEngine *engine = state;
  void **scratch = worker_scratch(worker);
  pthread_mutex_lock(&engine->lock);
  ClimbThread *thread = *scratch = *scratch ? *scratch : thread_new(engine);
  pthread_mutex_unlock(&engine->lock);
  if (!engine->layouts.count && engine->exploration.goal->tests_are_all)
    worker_note(worker, "the examples' inputs vary in length, and no count or end mark in them "
                        "tells how; so only short programs can be found");
  if (!update_tasks(engine, thread, worker))
    return false;

  Peak peak;
  ClimbCounts counts = {0};
  const bool has_program = worker_best(worker, NULL) != NO_PROGRAM;
  pthread_mutex_lock(&engine->lock);
  const bool retires = has_program && !engine->has_candidate && engine->ticks >= engine->retire_at;
  bool from_frame = peaks_choose(&engine->peaks, thread->task_count, &thread->random, &peak);
  if (engine->has_candidate && random_below(&thread->random, 2)) {
    peak = engine->candidate;
    from_frame = false;
  }
  pthread_mutex_unlock(&engine->lock);
  if (retires)
    return false;
  climb(thread->climber, &thread->tasks[peak.task], &peak, from_frame, worker_deadline(worker),
        &counts);
  worker_charge(worker, (double)counts.ticks / (double)CLIMB_TICKS_PER_SECOND);
  worker_tally(worker, "guesses", (double)counts.proposals);

  const bool is_late = !engine->exploration.repeatable &&
                       deadline_left(worker_deadline(worker)) < (double)LAST_SECONDS;
  pthread_mutex_lock(&engine->lock);
  engine->ticks += counts.ticks;
  const bool is_other = note_peak(engine, &peak);
  const bool is_polished =
      engine->has_candidate && (engine->ticks >= engine->polished_at || is_late);
  if (is_polished) {
    peak = engine->candidate;
    engine->has_candidate = false;
  }
  if (is_other || is_polished)
    engine->compiled[engine->compiled_count++ % MOST_COMPILED] = shape_of(&peak);
  pthread_mutex_unlock(&engine->lock);
  if (is_other || is_polished)
    compile(engine, thread, &peak, is_polished, worker);
  return true;
}

const Engine climb_engine = {.name = "climb",
                             .begin = begin,
                             .turn = turn,
                             .free_scratch = thread_free,
                             .close = close_engine};
