// What a search is asked, and what it answers. driver.h tells how it works.
//
// A search by enumerators alone that ends by itself gives the same program for any number of
// threads: among the shortest, that of the first stage, of its lowest unit, and first by
// code_compare. With one thread it starts no others and keeps no global state, so any number of
// searches may run side by side.
#ifndef SEARCH_DRIVER_SEARCH_H
#define SEARCH_DRIVER_SEARCH_H

#include "search/engine.h"
#include "search/space/goal.h"
#include "verify/verify.h"

enum { MAX_SEARCH_LENGTH = MAX_CODE, MAX_ENUMERATED_LENGTH = 24 };

// Stands in for the verifier where a goal has no spec; called from all of the search's threads. The
// verdict arrives zeroed, which accepts the program as `tested`. VERDICT_WRONG needs a
// `counterexample`, which joins the tests. VERDICT_UNKNOWN turns the program down without one, and
// so keeps its length from being ruled out. VERDICT_SPEC_BROKEN ends the search.
typedef void SurvivorCheck(void *context, const Code *code, const VerifyOptions *options,
                           Verdict *verdict);

// Zero is the default of every field but `max_length`.
typedef struct {
  uint32_t min_length; // shorter programs are known not to exist
  uint32_t max_length;
  uint32_t target; // stop at this length or less
  Deadline deadline;
  uint64_t seed;

  // Limits in work, under which a search on one thread repeats exactly.
  double budget; // stages are left out once the sum of their Stage.cost would pass this
  double work;   // of all engines together, in counted seconds
  uint64_t most_candidates;

  // Programs are verified against `spec`, or else by `check`. Without both, the tests alone decide.
  const Spec *spec;
  SurvivorCheck *check;
  void *context;
  bool recheck; // `check` may prove or refute more with more time, as the verifier does

  // These need `spec`.
  bool explores;         // the explorers take part
  bool enumerates_first; // but only once the enumerators are seen not to finish in time
  const Program *given;  // a start, and the result until it is beaten if it keeps to the space
  // `given` is a result whatever the space, and so are programs made from it. If it is wrong, the
  // search is refused.
  bool improves;
  Cases held_back; // see search/space/held_back.h

  const Engine *const *engines; // ends with NULL; replaces the real ones, for tests
} SearchOptions;

// Whether the explorers take part from the beginning.
static inline bool search_is_open_ended(const SearchOptions *options) {
  return options->explores && !options->enumerates_first;
}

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

typedef LIST_OF(Answer) Answers;

Answer answer_make(const Insn *at, uint32_t count, Level level);
void answer_code(const Answer *answer, Code *code);

typedef struct {
  uint64_t candidates;
  uint64_t units;      // finished
  double cpu_seconds;  // of all threads, with those before a checkpoint
  double cpu_left;     // estimated, to rule the length out
  double ruled_out_at; // seconds into this run; negative if it was not
} LengthStats;

// The explorers' own figures; see worker_tally.
enum { MAX_TALLIES = 32 };
typedef struct {
  const char *names[MAX_TALLIES]; // NULL after the last
  double amounts[MAX_TALLIES];
} Tallies;

// Of this run alone, but for `lengths`.
typedef struct {
  uint64_t candidates, survivors, counterexamples;
  double cost; // the sum of Stage.cost over the stages that were begun
  double work; // as SearchOptions.work counts it
  double seconds;
  double cpu_seconds;              // spent in units
  double proof_seconds;            // adds over threads
  double first_answer_at, best_at; // seconds into this run; negative without an answer
  LengthStats lengths[MAX_SEARCH_LENGTH + 1];
  Tallies tallies;
} SearchStats;

typedef enum {
  SEARCH_FOUND,
  SEARCH_NONE,      // every length up to the limit is ruled out
  SEARCH_UNDECIDED, // time or budget ran out, or a survivor could not be verified
  SEARCH_FAILED,    // see `error`
  SEARCH_REFUSED,   // with SearchOptions.improves: see `refusal`
} SearchStatus;

// Every length below each of these is ruled out.
typedef struct {
  uint32_t pool;               // in the whole space, with the constants of the pool
  uint32_t any_constants;      // in the whole space, with every constant
  uint32_t straight_constants; // for straight-line programs, with every constant
} Bounds;

// A program that was the shortest when it came.
typedef struct {
  uint32_t length;
  Level level;
  const char *found_by;
  double seconds, work; // into this run
} SearchRecord;

typedef struct {
  SearchStatus status;
  Code code;
  uint32_t length;
  Assurance assurance;
  bool is_given;           // the program is SearchOptions.given, which `code` may not stand for
  uint32_t given_steps;    // the most that SearchOptions.given took; 0 if it was not verified
  uint32_t too_long;       // the length of the best program if that is over the limit, else 0
  bool has_starts;         // right programs are known, though perhaps none within the limits
  size_t held_back_fitted; // how many of SearchOptions.held_back became counterexamples
  uint32_t lower_bound;    // bounds.pool
  Bounds bounds;
  bool optimal;
  bool finished;   // no work was left, so that with Goal.all the list is whole
  bool has_doubt;  // a survivor of length `lower_bound` could not be verified
  Answers all;     // with Goal.all: the shortest up to register renaming, in code_compare order
  Answer unproved; // if `at` is set: a survivor that was passed over, since it is only tested
  struct {
    SearchRecord items[MAX_SEARCH_LENGTH + 1]; // the longest first, and the result last
    size_t count;
  } records;
  Text notes; // a line for each explorer that could not do its work
  SearchStats stats;
  Verdict refusal; // of SearchOptions.given
  Error error;
} SearchResult;

void search_run(const Goal *goal, const SearchOptions *options, SearchResult *result);
void search_result_free(SearchResult *result);

#endif
