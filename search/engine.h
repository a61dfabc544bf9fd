// The one interface between the driver and the engines. An engine is a way to get a program: one
// folder, with one row in search/engines.c. The driver shares out time and threads, keeps the best
// program and the counterexamples, has programs verified, and writes the checkpoint. Engines know
// none of that, nor each other. They come in two kinds.
//
// An *enumerator* is complete for its part of the space. It plans *stages* for each length, and
// cuts each stage into *units*. A length is ruled out when all of its required stages, from every
// enumerator, found nothing. Stages and units depend on the Goal alone: not on time, threads, the
// vector back end or counterexamples. That makes a search repeatable, resumable and fit to share
// between machines.
//
// An *explorer* is open-ended and proves nothing: the compiler and the improver, for instance. It
// keeps a state of its own, and the driver gives it short *turns*, on several threads at once.
// Explorers feed each other through *starts*: right programs, of any length, to improve on.
#ifndef SEARCH_ENGINE_H
#define SEARCH_ENGINE_H

#include "base/clock.h"
#include "problem/spec/spec.h"
#include "search/space/space.h"

typedef struct Engine Engine;
// One thread's link to the driver.
typedef struct Worker Worker;

typedef struct {
  const Engine *engine;
  uint32_t length;    // as code_length counts
  uint32_t variant;   // the engine's own, below 2^31; with engine and length it names the stage
  double cost;        // estimated seconds on one core, from the Goal alone; orders the stages
  bool required;      // else it is only a quick try at an answer
  bool all_constants; // exhausts this engine's programs of this length for every immediate
  double time_weight; // the less likely an answer, the more its seconds count in the order; 0 is 1
  bool lists;         // set by the driver: it is run with Goal.all, once the best has its length
} Stage;

typedef LIST_OF(Stage) Stages;

typedef LIST_OF(Code) Codes;

// What an explorer works on. All of it outlives the explorer's state.
typedef struct {
  const Spec *spec;
  const Goal *goal;
  const Program *given; // the user's starting program or the spec's reference; may be NULL
  uint32_t max_length;  // a longer program is no result, though it may be a start
  uint64_t seed;        // differs between the ranks of a cluster
  bool repeatable;      // under --work: the clock must have no say, but for worker_deadline
} Exploration;

struct Engine {
  const char *name;

  // An enumerator's part.
  uint32_t version; // raised whenever stages or units are cut differently
  void (*plan)(const Goal *goal, uint32_t length, Stages *stages);
  // Quick, and the result is read-only to `run`. Aim at units of 10 ms to 1 s.
  void *(*open)(const Goal *goal, const Stage *stage, uint64_t *unit_count);
  void (*run)(const void *opened, uint64_t unit, Worker *worker);

  // Both kinds: these free what worker_scratch holds, and what `open` or `begin` returned.
  void (*free_scratch)(void *scratch);
  void (*close)(void *opened);

  // An explorer's part. `begin` is quick, and returns NULL where the explorer does not apply. The
  // state is shared by the threads of one rank, and the explorer locks it itself.
  void *(*begin)(const Exploration *exploration);
  // Aim at 10 to 300 ms. False if there was nothing to do, and will not be before the next start
  // or counterexample.
  bool (*turn)(void *state, Worker *worker);
  // Optional, and called while turns run. Lists the right programs that a checkpoint should keep;
  // they come back as starts.
  void (*keep)(void *state, Codes *programs);
};

// For every engine.

typedef enum {
  SURVIVOR_ACCEPTED,
  SURVIVOR_REFUTED, // by a test, by a case that worker_counterexample now lists, or by a limit
  SURVIVOR_SKIPPED, // not verified, since a better program is known
} OfferResult;

// Runs every test and counterexample, then the verifier. A unit's answer is the first by
// code_compare of those it had accepted, so an enumerator may either offer all of its survivors in
// any order, or stop at the first accepted if its order does not depend on counterexamples.
// An explorer's program is accepted if it is shorter than the best, or as short and faster. It
// then becomes a start too. A longer check may still refute it, and add a counterexample.
OfferResult worker_offer(Worker *worker, const Code *code);

// Counterexamples so far, from any thread or rank; NULL past the last. They stay valid and in order
// for the whole search. Space.steps does not apply to them: a long run there must be offered.
const Case *worker_counterexample(Worker *worker, size_t index);

// Cheap; poll it every few milliseconds, and return from the unit or turn when it is true.
bool worker_should_stop(Worker *worker);
void worker_count(Worker *worker, uint64_t candidates); // really evaluated, not pruned
// This thread's own state, NULL at first. An enumerator's lasts while the thread stays in a stage.
void **worker_scratch(Worker *worker);

// For explorers alone.

// worker_offer, with the name that the result's history shows in place of the engine's. The name
// must outlive the search.
OfferResult worker_offer_as(Worker *worker, const Code *code, const char *found_by);
// Copies the best program and returns its length; NO_PROGRAM without one. `code` may be NULL.
enum { NO_PROGRAM = 1 << 16 };
uint32_t worker_best(Worker *worker, Code *code);

typedef struct {
  Code code;
  const Engine *engine; // NULL for the given program, a checkpoint's, and another rank's
  bool is_record;       // it was the best when it came; else it is there for variety
} StartProgram;

// Tests and verifies the program as worker_offer does, but makes it a start however long it is.
OfferResult worker_add_start(Worker *worker, const Code *code);
// The starts so far, oldest first; NULL past the last. They stay valid and in order for the whole
// search, even those that a later counterexample refutes. The given program is the first.
const StartProgram *worker_start(Worker *worker, size_t index);

// Every turn says how much work it did: counted, not timed, in seconds on a usual core. Under
// --work the engines' shares go by this, and otherwise by the clock.
void worker_charge(Worker *worker, double seconds);
Deadline worker_deadline(const Worker *worker);
// Adds to a figure in the result's `stats`, which is a whole number unless `name` ends in
// "_seconds".
void worker_tally(Worker *worker, const char *name, double amount);
// Hands in a case of the spec, which drops every program that fails it.
void worker_add_counterexample(Worker *worker, const Case *test);
// Ends the search, since the spec is at fault.
void worker_spec_broken(Worker *worker, const Error *error);
// Tells the user, once, why the explorer cannot do its work.
void worker_note(Worker *worker, const char *sentence);

// A search of its own for a derived goal, such as a stretch of a program or a sketch. It runs the
// enumerators on the calling thread, and charges and counts their work.
typedef struct {
  uint32_t min_length, max_length;
  double budget; // stages are left out once the sum of their Stage.cost would pass this
  // Rules on a program that passed the derived goal's tests; NULL accepts it. SURVIVOR_REFUTED
  // needs a `counterexample` to that goal, which the driver frees. SURVIVOR_SKIPPED needs none.
  OfferResult (*accept)(void *context, const Code *code, Case *counterexample);
  void *context;
} Subsearch;

typedef enum { SUBSEARCH_FOUND, SUBSEARCH_EXHAUSTED, SUBSEARCH_OUT_OF_BUDGET } SubsearchStatus;

// `found` receives the shortest program that was accepted. Tests may pass no worker.
SubsearchStatus worker_search(Worker *worker, const Goal *goal, const Subsearch *subsearch,
                              Code *found);

// The table of engines (search/engines.c). It ends with an empty row.
typedef struct {
  const Engine *engine;
  // An explorer's share of the time, before there is any start and after.
  double share_before, share_after;
  bool is_straight_line; // an enumerator of the programs that straight_covers speaks of
  bool fills_sketch;     // takes part where the goal has a sketch, and then no other does
} EngineRow;
extern const EngineRow engine_table[];

extern const Engine empty_engine;    // the program without instructions
extern const Engine straight_engine; // programs that only compute, read, write and halt at the end
extern const Engine flow_engine;     // all other programs
extern const Engine sketch_engine;   // the fillings of a sketch
extern const Engine compile_engine;  // turns a model or formulas into starts
extern const Engine climb_engine;    // guesses a model from examples, and compiles that
extern const Engine frame_engine;    // fills sketches that follow from how the tests read and write
extern const Engine improve_engine;  // rewrites starts

#endif
