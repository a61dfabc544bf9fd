// The seam between the driver, which schedules work and judges survivors, and the enumerators.
//
// A search is a list of stages, cheapest first, each cut into units. Stages and units depend on the
// Goal alone: not on time, threads, the vector back end or counterexamples. That is what makes a
// search repeatable, resumable and fit to share between machines.
#ifndef SEARCH_ENGINE_H
#define SEARCH_ENGINE_H

#include "problem/cases/case.h"
#include "search/flow/rules.h"
#include "search/straight/rules.h"

// Every pruning rule, so that tests and the benchmark can switch each off. An engine keeps a
// rule's soundness argument beside its code.
#define PRUNING_RULES(X) STRAIGHT_RULES(X) FLOW_RULES(X)

typedef enum {
#define X(name, key) RULE_##name,
  PRUNING_RULES(X)
#undef X
      RULE_COUNT
} Rule;

// The programs that a search ranges over.
typedef struct {
  uint64_t ops;       // a bit for each allowed row of the machine's table
  uint32_t registers; // a program may name this many, or all that the contract names if more
  Words constants;    // the pool, most promising first
  bool any_constants; // exhaust every immediate, not the pool alone
  bool try_constants; // the pool is the default one, so passes beyond it are welcome
  uint32_t steps;
  bool straight_line; // computing, input and output only: no jump, stack or memory
} Space;

typedef struct {
  Contract contract;
  Space space;
  Cases tests;         // never empty; fixed for the whole search
  bool tests_are_all;  // nothing but `tests` says what is right
  bool all;            // every shortest program is wanted, up to register renaming
  uint64_t rules_off;  // a bit for each Rule
  size_t memory_limit; // bytes, for all threads together
  uint32_t threads;
} Goal;

typedef struct Engine Engine;

// A length is ruled out when all of its required stages, from every engine, found nothing.
typedef struct {
  const Engine *engine;
  uint32_t length;    // as code_length counts
  uint32_t variant;   // the engine's own, below 2^31; with engine and length it names the stage
  double cost;        // estimated seconds on one core, from the Goal alone; orders the stages
  bool required;      // else it is only a quick try at an answer
  bool all_constants; // exhausts this engine's programs of this length for every immediate
  double reluctance;  // for the order alone, its seconds count this many times; 0 is 1
  bool lists;         // set by the driver: it is run with Goal.all, once the best has its length
} Stage;

typedef struct {
  Stage *items;
  size_t count, capacity;
} Stages;

// One thread's link to the driver.
typedef struct Worker Worker;

typedef enum {
  SURVIVOR_ACCEPTED,
  SURVIVOR_REFUTED, // by a test, or by a case that worker_counterexample now lists
  SURVIVOR_SKIPPED, // not judged: this unit already has one that code_compare puts first
} Ruling;

// Runs every test and counterexample, then the verifier. A unit's answer is the first by
// code_compare of those it had accepted, so an engine may either offer all of its survivors in any
// order, or stop at the first accepted if its order does not depend on counterexamples.
Ruling worker_offer(Worker *worker, const Code *code);

// Counterexamples so far, from any thread; NULL past the last. They stay valid and in order for
// the whole search. Space.steps does not apply to them: a long run there must be offered.
const Case *worker_counterexample(Worker *worker, size_t index);

// Cheap; poll it every few milliseconds, and return from the unit when it is true.
bool worker_should_stop(Worker *worker);
void worker_count(Worker *worker, uint64_t candidates); // really evaluated, not pruned
// The engine's per-thread state for the open stage, NULL at first; freed by Engine.free_scratch.
void **worker_scratch(Worker *worker);

struct Engine {
  const char *name;
  uint32_t version; // raised whenever stages or units are cut differently
  void (*plan)(const Goal *goal, uint32_t length, Stages *stages);
  // Quick, and the result is read-only to `run`. Aim at units of 10 ms to 1 s.
  void *(*open)(const Goal *goal, const Stage *stage, uint64_t *unit_count);
  void (*run)(const void *opened, uint64_t unit, Worker *worker);
  void (*free_scratch)(void *scratch);
  void (*close)(void *opened);
};

// Programs that only compute, read, write and halt at the end, where straight_covers says so.
extern const Engine straight_engine;
bool straight_covers(const Goal *goal, uint32_t length);
// All other programs.
extern const Engine flow_engine;

static inline bool goal_uses(const Goal *goal, Rule rule) {
  return !(goal->rules_off >> rule & 1);
}

#endif
