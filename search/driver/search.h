// Finds a shortest program for a Goal and rules out the shorter lengths.
//
// A search that ends by itself gives the same program for any number of threads: among the
// shortest, that of the first stage, of its lowest unit, and first by code_compare. With one thread
// it starts no others and keeps no global state, so any number of searches may run side by side.
#ifndef SEARCH_DRIVER_SEARCH_H
#define SEARCH_DRIVER_SEARCH_H

#include "search/space/goal.h"
#include "verify/verify.h"

enum { MAX_SEARCH_LENGTH = 24 };

// Rules on a program that passed every test; called from all of the search's threads. The verdict
// arrives zeroed, which accepts the program as `tested`. VERDICT_WRONG needs a `counterexample`,
// which joins the tests. VERDICT_UNKNOWN turns the program down without one, and so keeps its
// length from being ruled out. VERDICT_SPEC_BROKEN ends the search.
typedef void Judge(void *context, const Code *code, const VerifyOptions *options, Verdict *verdict);

// Zero is the default of every field but `max_length`.
typedef struct {
  uint32_t min_length; // shorter programs are known not to exist
  uint32_t max_length;
  Deadline deadline;

  // Limits in work, under which a search on one thread repeats exactly.
  double budget; // stages are left out once the sum of their Stage.cost would pass this
  uint64_t most_candidates;

  Judge *judge; // without one, the tests alone decide
  void *context;
  bool recheck; // the judge may prove or refute more with more time, so keep some back for it

  const Engine *const *engines; // ends with NULL; replaces the real ones, for tests
} SearchOptions;

// What is known of a program that no check has refuted.
typedef struct {
  Level level;
  uint32_t most_steps;
  char method[sizeof((Verdict *)0)->method];
  char scope[sizeof((Verdict *)0)->scope];
} Assurance;

// A Code in the room that it needs.
typedef struct {
  Insn *at;
  uint32_t count;
  Level level;
} Answer;

typedef struct {
  Answer *items;
  size_t count, capacity;
} Answers;

void answer_code(const Answer *answer, Code *code);

typedef struct {
  uint64_t candidates;
  uint64_t units;      // finished
  double cpu_seconds;  // of all threads, with those before a checkpoint
  double cpu_left;     // estimated, to rule the length out
  double ruled_out_at; // seconds into this run; negative if it was not
} LengthStats;

// Of this run alone, but for `lengths`.
typedef struct {
  uint64_t candidates, survivors, counterexamples;
  double cost; // the sum of Stage.cost over the stages that were begun
  double seconds;
  double cpu_seconds;              // spent in units
  double proof_seconds;            // adds over threads
  double first_answer_at, best_at; // seconds into this run; negative without an answer
  LengthStats lengths[MAX_SEARCH_LENGTH + 1];
} SearchStats;

typedef enum {
  SEARCH_FOUND,
  SEARCH_NONE,      // every length up to the limit is ruled out
  SEARCH_UNDECIDED, // time or budget ran out, or a survivor could not be judged
  SEARCH_FAILED,    // see `error`
} SearchStatus;

// Every length below each of these is ruled out.
typedef struct {
  uint32_t pool;               // in the whole space, with the constants of the pool
  uint32_t any_constants;      // in the whole space, with every constant
  uint32_t straight_constants; // for straight-line programs, with every constant
} Bounds;

typedef struct {
  SearchStatus status;
  Code code;
  uint32_t length;
  Assurance assurance;
  uint32_t lower_bound; // bounds.pool
  Bounds bounds;
  bool optimal;
  bool finished;   // no work was left, so that with Goal.all the list is whole
  bool has_doubt;  // a survivor of length `lower_bound` could not be judged
  Answers all;     // with Goal.all: the shortest up to register renaming, in code_compare order
  Answer unproved; // if `at` is set: a survivor that was passed over, since it is only tested
  SearchStats stats;
  Error error;
} SearchResult;

void search_run(const Goal *goal, const SearchOptions *options, SearchResult *result);
void search_result_free(SearchResult *result);

#endif
