// The improver as an engine: takes in starts, chooses between a walk, a window and holes, and
// offers what they find to the driver.
#include "base/alloc.h"
#include "search/improve/holes.h"
#include "search/improve/population.h"
#include "search/improve/walk.h"

#include "search/rewrite/edit.h"
#include "search/rewrite/tidy.h"
#include "search/space/similar.h"

#include <pthread.h>
#include <stdlib.h>

typedef enum { TURN_WALK, TURN_WINDOW, TURN_HOLES, TURN_KINDS } ImproverTurn;

// Shared by the threads.
typedef struct {
  Exploration exploration;
  Machine machine; // the spec's, with the memory that the given program has
  Goal goal;       // a copy that owns nothing, for that machine
  InsnSet set;

  pthread_mutex_t lock;        // guards what follows
  Cases cases;                 // of the bank; made once, when there is a start to time them with
  Cases similar;               // inputs, made with `cases` where the spec has only examples
  LIST_OF(Cases *) behaviours; // what the origins do on those inputs; no two are the same
  uint32_t threads;
  size_t starts_seen;
  Population population;
  uint32_t loopless;   // the length of the last program without a loop that became a start
  ProgramRank offered; // the best that the driver has accepted
  uint64_t ticks[TURN_KINDS];
} Improver;

typedef struct {
  Improver *improver;
  Worker *worker;
  Random random;
  TestBank bank;
  size_t counterexamples_seen;
  const Cases *behaviour; // those cases are in the bank too
  ImproveWalker *walker;
  WindowSearch windows;
  Descendant descendant;
  WalkResult result;
  Sketch sketch;
} ImproverThread;

static void *begin(const Exploration *exploration) {
  const Program *given = exploration->given;
  Improver *improver = alloc_zeroed(1, sizeof *improver);
  improver->exploration = *exploration;
  improver->goal = *exploration->goal;
  improver->machine = *improver->goal.contract.machine;
  improver->goal.contract.machine = &improver->machine;
  if (given && !given->outside_core && given->memory_first < improver->machine.memory_first)
    improver->machine.memory_first = given->memory_first;
  insn_set_init(&improver->set, &improver->goal.contract, &improver->goal.space);
  improver->population.machine = &improver->machine;
  improver->offered.excess_steps = improver->loopless = UINT32_MAX;
  pthread_mutex_init(&improver->lock, NULL);
  return improver;
}

static void close_improver(void *state) {
  Improver *improver = state;
  pthread_mutex_destroy(&improver->lock);
  cases_free(&improver->cases);
  cases_free(&improver->similar);
  for (size_t i = 0; i < improver->behaviours.count; i++) {
    cases_free(improver->behaviours.items[i]);
    free(improver->behaviours.items[i]);
  }
  free(improver->behaviours.items);
  free(improver->population.origins.items);
  free(improver);
}

static void keep(void *state, Codes *programs) {
  Improver *improver = state;
  pthread_mutex_lock(&improver->lock);
  for (uint32_t i = 0; i < improver->population.count && improver->population.has_work; i++)
    LIST_PUSH(programs, improver->population.lineages[i].code);
  pthread_mutex_unlock(&improver->lock);
}

// Under the lock. NULL until there is a start, or if the bank cannot be made.
static ImproverThread *thread_new(Improver *improver, Worker *worker) {
  const Exploration *exploration = &improver->exploration;
  const StartProgram *first = worker_start(worker, 0);
  Error error;
  if (exploration->given && exploration->given->outside_core)
    worker_note(worker, exploration->given->outside_core);
  if (!improver->set.any.count)
    worker_note(worker, "the space allows no instruction");
  if (!first || !improver->set.any.count)
    return NULL;
  if (!improver->cases.count && !bank_cases(exploration->spec, &improver->goal, &first->code,
                                            exploration->seed, &improver->cases, &error)) {
    worker_spec_broken(worker, &error);
    return NULL;
  }
  if (improver->goal.tests_are_all && !improver->threads)
    similar_inputs(exploration->spec, &improver->goal.tests, SIMILAR_INPUTS, exploration->seed,
                   &improver->similar);
  ImproverThread *thread = alloc_zeroed(1, sizeof *thread);
  Random seeds = {exploration->seed};
  seeds.state = random_next(&seeds) + improver->threads++;
  thread->improver = improver;
  thread->random.state = random_next(&seeds);
  thread->bank = bank_of(&improver->cases);
  thread->walker =
      walker_new(&improver->set, &thread->bank, improver->goal.max_steps, random_next(&seeds));
  thread->windows.set = &improver->set;
  thread->windows.bank = &thread->bank;
  thread->windows.runner = runner_new(&improver->set.contract);
  thread->windows.random.state = random_next(&seeds);
  thread->windows.memory_limit = improver->goal.memory_limit / improver->goal.threads;
  if (improver->goal.max_steps)
    runner_limit_steps(thread->windows.runner, improver->goal.max_steps);
  return thread;
}

static void thread_free(void *scratch) {
  ImproverThread *thread = scratch;
  walker_free(thread->walker);
  runner_free(thread->windows.runner);
  free(thread->bank.items);
  free(thread);
}

static void take_counterexamples(ImproverThread *thread) {
  for (const Case *test;
       (test = worker_counterexample(thread->worker, thread->counterexamples_seen));
       thread->counterexamples_seen++)
    bank_add(&thread->bank, test);
}

static void adopt_behaviour(ImproverThread *thread, const Cases *behaviour) {
  if (behaviour == thread->behaviour)
    return;
  thread->behaviour = behaviour;
  thread->bank.count = thread->improver->cases.count;
  thread->counterexamples_seen = 0;
  walker_forget_tests(thread->walker);
  take_counterexamples(thread);
  for (size_t i = 0; behaviour && i < behaviour->count; i++)
    bank_add(&thread->bank, &behaviour->items[i]);
}

static bool same_answers(const Cases *left, const Cases *right) {
  bool same = left->count == right->count;
  for (size_t i = 0; i < left->count && same; i++)
    same = !words_compare(&left->items[i].input, &right->items[i].input) &&
           !words_compare(&left->items[i].expected, &right->items[i].expected);
  return same;
}

// What the code does on the similar inputs, where it ends well and about as soon as on the
// examples.
static const Cases *behaviour_of(Improver *improver, const Code *code, uint32_t most_steps) {
  const Spec *spec = improver->exploration.spec;
  Cases *behaviour = alloc_zeroed(1, sizeof *behaviour);
  Program *program = alloc_zeroed(1, sizeof *program);
  Run run FREED_BY(run_free) = {0};
  Words answer = {0};
  program_wrap(program, &improver->machine, code);
  for (size_t i = 0, steps = 0; i < improver->similar.count && steps < SIMILAR_STEPS;
       i++, steps += run.steps) {
    const Case *input = &improver->similar.items[i];
    const size_t count = behaviour->count;
    core_run(program, &input->start, &(RunOptions){.step_limit = 2 * most_steps + 1}, &run);
    answer.count = 0;
    spec_gather_output(spec, &run, &answer);
    similar_add_answer(spec, input, &answer, behaviour);
    if (behaviour->count > count && !case_passed(&spec->contract, &behaviour->items[count], &run))
      case_free(&behaviour->items[--behaviour->count]);
  }
  free(answer.items);
  free(program);
  pthread_mutex_lock(&improver->lock);
  size_t known = 0;
  while (known < improver->behaviours.count &&
         !same_answers(behaviour, improver->behaviours.items[known]))
    known++;
  if (known == improver->behaviours.count) {
    LIST_PUSH(&improver->behaviours, behaviour); // NOLINT(bugprone-sizeof-expression): pointers
  } else {
    cases_free(behaviour);
    free(behaviour);
  }
  behaviour = improver->behaviours.items[known];
  pthread_mutex_unlock(&improver->lock);
  return behaviour;
}

// False if the program turned out to be wrong.
static bool offer(ImproverThread *thread, const Code *code, ProgramRank rank,
                  const char *found_by) {
  Improver *improver = thread->improver;
  const uint32_t best = worker_best(thread->worker, NULL);
  pthread_mutex_lock(&improver->lock);
  const bool is_news = rank.length < best || rank_is_better(rank, improver->offered);
  pthread_mutex_unlock(&improver->lock);
  if (rank.excess_steps || rank.length > best || !is_news)
    return true;
  if (worker_offer_as(thread->worker, code, found_by) == SURVIVOR_REFUTED)
    return false;
  pthread_mutex_lock(&improver->lock);
  if (rank_is_better(rank, improver->offered))
    improver->offered = rank;
  pthread_mutex_unlock(&improver->lock);
  return true;
}

// The bank may know a case that the verifier missed. If the machine's own interpreter passes that
// case, the core of the program is not the whole program.
static void take_start(ImproverThread *thread, const Code *start, bool is_given) {
  Improver *improver = thread->improver;
  ProgramRank rank;
  ProgramRank tidied_rank;
  Code tidied = *start;
  adopt_behaviour(thread, NULL);
  const Case *failed = walker_rank(thread->walker, start, &rank);
  if (failed) {
    worker_add_counterexample(thread->worker, failed);
    if (is_given)
      worker_note(thread->worker, "it depends on its data or on where its code lies in memory");
    return;
  }
  if (improver->similar.count)
    adopt_behaviour(thread, behaviour_of(improver, start, rank.most_steps));
  tidy(&improver->set, &tidied);
  const bool is_tidied = !walker_rank(thread->walker, &tidied, &tidied_rank) &&
                         rank_is_better(tidied_rank, rank) &&
                         offer(thread, &tidied, tidied_rank, "clean-up");
  pthread_mutex_lock(&improver->lock);
  population_add_origin(&improver->population, is_tidied ? &tidied : start,
                        rank_cost(is_tidied ? tidied_rank : rank), thread->behaviour);
  pthread_mutex_unlock(&improver->lock);
}

static void take_starts(ImproverThread *thread) {
  Improver *improver = thread->improver;
  const Program *given = improver->exploration.given;
  for (const StartProgram *start;;) {
    pthread_mutex_lock(&improver->lock);
    const bool is_given = given && !improver->starts_seen;
    start = worker_start(thread->worker, improver->starts_seen);
    improver->starts_seen += start != NULL;
    pthread_mutex_unlock(&improver->lock);
    if (!start)
      return;
    if (start->engine != &improve_engine && !(is_given && given->outside_core))
      take_start(thread, &start->code, is_given);
  }
}

static bool has_loop(const Machine *machine, const Code *code) {
  for (uint32_t i = 0; i < code->count; i++)
    if (op_has_target(&machine->ops[code->at[i].op]) && code->at[i].target <= i)
      return true;
  return false;
}

// Where the best program is a loop that cannot be proved, the driver falls back on a quick start.
static void offer_loopless(ImproverThread *thread) {
  Improver *improver = thread->improver;
  const WalkResult *result = &thread->result;
  Code best;
  if (has_loop(&improver->machine, &result->best) ||
      worker_best(thread->worker, &best) == NO_PROGRAM || !has_loop(&improver->machine, &best))
    return;
  pthread_mutex_lock(&improver->lock);
  const bool is_news = result->rank.length < improver->loopless;
  improver->loopless = is_news ? result->rank.length : improver->loopless;
  pthread_mutex_unlock(&improver->lock);
  if (is_news)
    worker_add_start(thread->worker, &result->best);
}

// Offers the thread's result and hands its descendant back. A lineage that has gone wrong goes on
// from the best program.
static void hand_back(ImproverThread *thread, bool right, const char *found_by, uint64_t ticks) {
  Improver *improver = thread->improver;
  WalkResult *result = &thread->result;
  right = right && offer(thread, &result->best, result->rank, found_by);
  if (right)
    offer_loopless(thread);
  take_counterexamples(thread);
  const bool has_best = !right && worker_best(thread->worker, &result->best) != NO_PROGRAM &&
                        !walker_rank(thread->walker, &result->best, &result->rank);
  const uint32_t cost = thread->descendant.lineage.cost = rank_cost(result->rank);
  pthread_mutex_lock(&improver->lock);
  if (right)
    population_update(&improver->population, &thread->descendant, ticks);
  else
    population_reject(&improver->population, &thread->descendant, has_best ? &result->best : NULL,
                      cost);
  pthread_mutex_unlock(&improver->lock);
}

// No one setting suits every program, so each walk draws its own. They start short and strict, to
// pick up what is easy, and grow longer and bolder while a lineage stands still.
static WalkSettings draw_walk_settings(Random *random, uint64_t idle_ticks) {
  static const uint8_t slacks[] = {0, 1, 1, 2, 2, 3, 4, 6};
  static const uint8_t growths[] = {10, 30, 100, 100};
  static const uint8_t temperatures[] = {3, 6, 12};
  const uint64_t ticks = LEAST_WALK + idle_ticks / 4;
  WalkSettings settings = {.slack = slacks[random_below(random, idle_ticks ? COUNT_OF(slacks) : 3)],
                           .growth = growths[random_below(random, COUNT_OF(growths))],
                           .patience = random_below(random, 16) ? 2 : 12,
                           .cycle_ticks = (uint64_t)LEAST_CYCLE << random_below(random, 5),
                           .ticks = ticks < MOST_WALK ? ticks : MOST_WALK};
  if (settings.cycle_ticks > settings.ticks)
    settings.cycle_ticks = settings.ticks;
  if (idle_ticks && random_below(random, 100) < WARM_PERCENT)
    settings.temperature = temperatures[random_below(random, COUNT_OF(temperatures))];
  return settings;
}

static uint64_t take_walk(ImproverThread *thread) {
  Lineage *lineage = &thread->descendant.lineage;
  WalkResult *result = &thread->result;
  const double began = clock_now();
  WalkSettings settings = draw_walk_settings(&thread->random, lineage->idle_ticks);
  settings.best_length = worker_best(thread->worker, NULL);
  const bool right =
      walk(thread->walker, &lineage->code, &settings, worker_deadline(thread->worker), result);
  worker_tally(thread->worker, "proposals", (double)result->proposals);
  worker_tally(thread->worker, "accepted", (double)result->accepted);
  worker_tally(thread->worker, "walk_seconds", clock_now() - began);
  worker_charge(thread->worker, seconds_of(result->ticks));
  hand_back(thread, right, "walk", result->ticks);
  return result->ticks;
}

// The enumerators' costs are estimates. Unless the run must repeat, the clock corrects them.
static uint64_t enumerate(ImproverThread *thread, bool is_window) {
  Lineage *lineage = &thread->descendant.lineage;
  WindowSearch *windows = &thread->windows;
  const double began = clock_now();
  uint64_t budget = is_window ? LEAST_WINDOW : LEAST_HOLE_BUDGET;
  while (budget * WINDOW_IDLE_RATIO < lineage->idle_ticks && budget < MOST_WINDOW &&
         random_below(&thread->random, 2))
    budget *= 4;
  windows->worker = thread->worker;
  windows->searches = windows->ticks = 0;
  const uint32_t holes = LEAST_HOLES + (budget > (uint64_t)4 * LEAST_HOLE_BUDGET);
  const bool shorter =
      is_window
          ? window_try(windows, &lineage->code, seconds_of(budget))
          : holes_punch(windows->set, &lineage->code, holes, &thread->random, &thread->sketch) &&
                holes_shorten(windows, &lineage->code, &thread->sketch, seconds_of(budget));
  const double seconds = clock_now() - began;
  worker_tally(thread->worker, is_window ? "windows" : "hole_searches", (double)windows->searches);
  worker_tally(thread->worker, is_window ? "window_seconds" : "hole_seconds", seconds);
  worker_charge(thread->worker, seconds_of(windows->ticks));
  if (shorter) {
    edit_copy(&thread->result.best, &lineage->code);
    hand_back(thread, !walker_rank(thread->walker, &lineage->code, &thread->result.rank),
              is_window ? "window" : "holes", 0);
  }
  if (!windows->searches)
    return NO_WINDOW_PAUSE;
  return windows->ticks + (thread->improver->exploration.repeatable
                               ? (is_window ? budget : HOLE_OVERRUN * budget)
                               : (uint64_t)(seconds / seconds_of(1)));
}

// Windows and holes each have a share of the work that walks have had.
static ImproverTurn choose_turn(const Improver *improver, const Lineage *lineage) {
  const uint64_t *ticks = improver->ticks;
  const uint64_t share =
      code_jumps(&improver->machine, &lineage->code) ? WINDOW_SHARE_JUMPS : WINDOW_SHARE;
  return ticks[TURN_WINDOW] * share < ticks[TURN_WALK] ? TURN_WINDOW
         : ticks[TURN_HOLES] * HOLE_SHARE < ticks[TURN_WALK] && lineage->idle_ticks > HOLES_AFTER
             ? TURN_HOLES
             : TURN_WALK;
}

static bool turn(void *state, Worker *worker) {
  Improver *improver = state;
  void **scratch = worker_scratch(worker);
  pthread_mutex_lock(&improver->lock);
  ImproverThread *thread = *scratch = *scratch ? *scratch : thread_new(improver, worker);
  pthread_mutex_unlock(&improver->lock);
  if (!thread)
    return false;
  thread->worker = worker;
  take_counterexamples(thread);
  take_starts(thread);

  pthread_mutex_lock(&improver->lock);
  const bool has_work = improver->population.has_work;
  if (has_work)
    population_pick(&improver->population, &thread->random, &thread->descendant);
  const ImproverTurn kind = choose_turn(improver, &thread->descendant.lineage);
  pthread_mutex_unlock(&improver->lock);
  if (!has_work)
    return false;
  adopt_behaviour(thread, thread->descendant.behaviour);

  const uint64_t ticks =
      kind == TURN_WALK ? take_walk(thread) : enumerate(thread, kind == TURN_WINDOW);
  pthread_mutex_lock(&improver->lock);
  improver->ticks[kind] += ticks;
  pthread_mutex_unlock(&improver->lock);
  return true;
}

const Engine improve_engine = {.name = "improve",
                               .begin = begin,
                               .turn = turn,
                               .keep = keep,
                               .free_scratch = thread_free,
                               .close = close_improver};
