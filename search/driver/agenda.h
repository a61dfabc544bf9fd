// Every stage of a search in one fixed order, with how far each has got and what that rules out.
#ifndef SEARCH_DRIVER_AGENDA_H
#define SEARCH_DRIVER_AGENDA_H

#include "search/driver/context.h"
#include "search/driver/ranges.h"

enum { NO_STAGE = -1, NO_LENGTH = MAX_SEARCH_LENGTH + 1 };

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
  uint64_t revision; // of the driver, at the last change
} AgendaEntry;

typedef struct {
  AgendaEntry *items; // an entry keeps its index for good
  size_t count, capacity;
  const SearchContext *context;
  Bounds known;                         // ruled out before this agenda was made
  uint32_t max_length;                  // entries beyond it only keep the progress of another run
  uint32_t planned_end;                 // the first length that has not been planned
  double required_below[NO_LENGTH + 1]; // the cost of ruling out all shorter lengths
} Agenda;

void agenda_init(Agenda *agenda, const SearchContext *context);
// Adds the stages of the lengths up to this one, after those that it has.
void agenda_plan(Agenda *agenda, uint32_t last_length);
void agenda_free(Agenda *agenda);
int32_t agenda_find(const Agenda *agenda, const char *engine, uint32_t length, uint32_t key);

bool entry_finished(const AgendaEntry *entry);
// CPU seconds, by the units so far; negative while they are too few to tell.
double entry_measured_left(const AgendaEntry *entry);
// Makes a finished unit open again.
void entry_reopen(AgendaEntry *entry, uint64_t unit);
// Lets others go first, as far as the time spent on this entry and its like calls for.
void agenda_review(Agenda *agenda, AgendaEntry *entry);

// Whether the entry is worth its cost while the best program has this length, or NO_LENGTH.
bool agenda_admits(const Agenda *agenda, const AgendaEntry *entry, uint32_t best_length);
// `limit` is the least length that is known not to be ruled out.
Bounds agenda_bounds(const Agenda *agenda, uint32_t limit);
// The CPU seconds that it will take to rule out the lengths from `first` up to `end`.
double agenda_cost_left(const Agenda *agenda, uint32_t first, uint32_t end);
// Fills all but `ruled_out_at`.
void agenda_measure(const Agenda *agenda, uint32_t best_length, SearchStats *stats);

// Listing must do without the pruning rules that keep one of several equal programs, and is many
// times slower. So the length is settled as usual, and only the stages that list see Goal.all.
static inline Goal goal_of_stage(const Goal *goal, bool lists) {
  Goal own = *goal;
  own.all = lists;
  return own;
}

// Tells a stage from the others of its engine and length.
static inline uint32_t stage_key(const Stage *stage) {
  return stage->variant | (uint32_t)stage->lists << 31;
}

// NOLINTBEGIN(bugprone-macro-parentheses): `entry` is being declared
#define EACH_ENTRY(entry, agenda)                                                                  \
  for (AgendaEntry *entry = (agenda)->items,                                                       \
                   *entry##_end = (agenda)->count ? (entry) + (agenda)->count : (entry);           \
       (entry) != entry##_end; (entry)++)
// NOLINTEND(bugprone-macro-parentheses)

#endif
