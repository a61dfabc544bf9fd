// The state that a search's threads and ranks share: the agenda, the programs found, and the
// counterexamples. Hold `lock` to read it and to call what does not say that it locks.
#ifndef SEARCH_DRIVER_LEDGER_H
#define SEARCH_DRIVER_LEDGER_H

#include "search/driver/agenda.h"
#include "search/driver/worker.h"

enum { MOST_FINDS = 100000 }; // with Goal.all; the list is cut short there

// A program that nothing has refuted so far.
typedef struct {
  Answer answer;
  uint32_t length;
  int32_t task; // NO_TASK for one from a checkpoint whose stages were cut differently
  uint64_t unit;
  Assurance assurance;
  double effort; // the seconds that its longest check was given; 0 before any
  double found_at;
  uint64_t revision; // tells it from the others
} Find;

typedef struct {
  pthread_mutex_t lock;
  const Goal *goal;
  const SearchOptions *options;
  Agenda agenda;
  Casebook casebook;
  CaseList counterexamples;
  struct {
    Find *items; // the best first
    size_t count, capacity;
  } finds;
  uint32_t doubt; // the least length of a survivor that could not be judged, or NO_LENGTH
  uint64_t revision, refutations;
  uint32_t jobs_out;
  bool proving, over, failed;
  Error error;

  double began;
  double cpu_seconds, proof_seconds; // of this run alone
  uint64_t candidates, survivors;
  uint32_t lower_bound;
  double ruled_out_at[MAX_SEARCH_LENGTH + 1];
} Ledger;

// `planned_length` may be 0; see Agenda.
void ledger_init(Ledger *ledger, const Goal *goal, const SearchOptions *options,
                 uint32_t planned_length);
void ledger_free(Ledger *ledger);

// Drops the finds that the case refutes, and has their units run again.
void ledger_add_case(Ledger *ledger, const Case *test);
// Keeps the program unless a counterexample refutes it. `origin` gives all but answer and length.
void ledger_add_find(Ledger *ledger, const Code *code, const Find *origin);
// Acts on any verdict but VERDICT_CORRECT.
void ledger_turn_down(Ledger *ledger, const Code *code, const Verdict *verdict);
Assurance assurance_of(const Verdict *verdict);

// NULL where there is none within the length limit.
const Find *ledger_best(const Ledger *ledger);
// The best, unless that is only tested and another is proved.
const Find *ledger_choice(const Ledger *ledger);
Bounds ledger_bounds(const Ledger *ledger);
// Notes the time at which lengths were ruled out.
void ledger_update_bound(Ledger *ledger);
void ledger_stats(const Ledger *ledger, SearchStats *stats);

#endif
