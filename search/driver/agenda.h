// Every stage of a search in one fixed order, with how far each has got and what that rules out.
#ifndef SEARCH_DRIVER_AGENDA_H
#define SEARCH_DRIVER_AGENDA_H

#include "search/driver/ranges.h"
#include "search/driver/search.h"

enum { NO_TASK = -1, NO_LENGTH = MAX_SEARCH_LENGTH + 1 };

typedef struct {
  Stage stage;
  double place;     // in the fixed order
  double priority;  // lowest runs first; starts as `place`, and then follows the time really spent
  double expected;  // CPU seconds: the stage's cost, until it overruns
  double allowance; // CPU seconds after which it has overrun
  bool postponed;   // it has overrun by so much that nothing waits for it
  bool left_out, begun;

  bool counted, opening; // `unit_count` is known; a worker is finding it out
  uint64_t unit_count;
  Ranges done, taken; // `taken` is what is done or being worked on
  double seconds;     // of CPU
  uint64_t candidates;
  uint64_t revision; // of the ledger, at the last change
} Task;

typedef struct {
  Task *items;
  size_t count, capacity;
  const Goal *goal;
  const Engine *const *engines;
  Bounds known;  // ruled out before this agenda was made
  bool is_fixed; // under a limit in work nothing may depend on the clock
  uint32_t max_length;
  uint32_t planned_length; // tasks beyond `max_length` only keep the progress of another run
  double required_below[NO_LENGTH + 1]; // the cost of ruling out all shorter lengths
} Agenda;

void agenda_plan(Agenda *agenda, const Goal *goal, const SearchOptions *options,
                 uint32_t planned_length);
void agenda_free(Agenda *agenda);
int32_t agenda_find(const Agenda *agenda, const char *engine, uint32_t length, uint32_t key);

// By their place in this list, ranks name engines to each other. It ends with NULL.
extern const Engine *const real_engines[];
// Tries the program without instructions.
extern const Engine empty_engine;

bool task_finished(const Task *task);
// Lets others go first, as far as the time spent on this task and its like calls for.
void agenda_review(Agenda *agenda, Task *task);
// CPU seconds, by the units so far; negative while they are too few to tell.
double task_measured_left(const Task *task);

// Whether the task is worth its cost while the best program has this length, or NO_LENGTH.
bool agenda_admits(const Agenda *agenda, const Task *task, uint32_t best_length);
// `limit` is the least length that is known not to be ruled out.
Bounds agenda_bounds(const Agenda *agenda, uint32_t limit);
// Fills all but `ruled_out_at`.
void agenda_measure(const Agenda *agenda, uint32_t best_length, SearchStats *stats);

// Listing must do without the rules that keep one of several equal programs, and is many times
// slower. So the length is settled as usual, and only the stages that list see Goal.all.
static inline Goal goal_of_stage(const Goal *goal, bool lists) {
  Goal own = *goal;
  own.all = lists;
  return own;
}

// Tells a stage from the others of its engine and length.
static inline uint32_t stage_key(const Stage *stage) {
  return stage->variant | (uint32_t)stage->lists << 31;
}

#endif
