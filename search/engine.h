// The seam between the driver, which schedules work and judges survivors, and the enumerators.
//
// A search is a list of stages, cheapest first, each cut into units. Stages and units depend on the
// Goal alone: not on time, threads, the vector back end or counterexamples. That is what makes a
// search repeatable, resumable and fit to share between machines.
#ifndef SEARCH_ENGINE_H
#define SEARCH_ENGINE_H

#include "search/space/space.h"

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
// All other programs.
extern const Engine flow_engine;

#endif
