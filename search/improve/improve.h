// The improver shortens right programs that are too long to enumerate. It is an explorer
// (search/engine.h), and each of its turns does one of three things to one program:
//
//   a *walk* (walk.h) changes it at random, and moves on to any variant that is still right;
//   a *window* (window.h) is one stretch of it, which the enumerators try to do in less;
//   *holes* (holes.h) are a few instructions anywhere in it, which they try to do in less.
//
// The programs that it works on are its *population* (population.h). Each is the latest of a
// *lineage* that began with a start. Editing, the random moves and the tests are in search/rewrite.
// Nothing here is trusted: whatever beats the best program is offered to the driver, which has it
// verified.
//
// This header has what the parts share: how programs are ranked, and the tuning numbers.
#ifndef SEARCH_IMPROVE_IMPROVE_H
#define SEARCH_IMPROVE_IMPROVE_H

#include "search/rewrite/runner.h"

// The fields are in the order of their importance, and less is better.
typedef struct {
  uint32_t excess_steps; // by which `most_steps` is over Goal.max_steps
  uint32_t length;
  uint32_t undocumented; // instructions that the machine's document does not have
  uint32_t most_steps;   // on any case of the bank
} ProgramRank;

static inline bool rank_is_better(ProgramRank left, ProgramRank right) {
  return left.excess_steps != right.excess_steps   ? left.excess_steps < right.excess_steps
         : left.length != right.length             ? left.length < right.length
         : left.undocumented != right.undocumented ? left.undocumented < right.undocumented
                                                   : left.most_steps < right.most_steps;
}

// What a lineage tries to lower: its length, once it is within the step limit.
static inline uint32_t rank_cost(ProgramRank rank) {
  return rank.excess_steps ? UINT16_MAX + rank.excess_steps : rank.length;
}

// Tuning numbers. They were chosen by the time that the puzzles' references take to reach their
// kept lengths (the `improve` section of `make bench`), and checked on results/further. Amounts of
// work are in ticks (runner.h).
enum {
  // The population.
  FIRST_LINEAGES = 8, // of the first start; each further one adds one
  MOST_LINEAGES = 48,
  NICHE_SLOTS = 8192,
  NICHE_SHARE = 2,     // one part in so many of a niche's work counts against each lineage in it
  LEADER_PERCENT = 40, // of the work, at least, goes to the shortest lineages
  MOST_HALVINGS = 4,   // a lineage gets half as much for each instruction that it is behind
  BASE_PATIENCE = 1000 * TICKS_PER_WORK, // times the Luby sequence, before an idle one restarts
  START_TRIAL = 40 * TICKS_PER_WORK,     // idle so long, it gives way to a start not yet tried

  // A walk lasts the least, plus a quarter of the time that its lineage has been idle.
  LEAST_WALK = 8 * TICKS_PER_WORK,
  MOST_WALK = 300 * TICKS_PER_WORK,
  WALK_AFTER_GAIN = 20 * TICKS_PER_WORK,  // one gain often makes another possible
  LEAST_CYCLE = 12 * TICKS_PER_WORK,      // see WalkSettings
  WARM_PERCENT = 25,                      // of the walks may pass through wrong programs
  LOST_AMONG_WRONG = 15 * TICKS_PER_WORK, // after which such a walk goes back to a right one
  MISS_PER_INSTRUCTION = 24,              // what it pays in misses for an instruction less

  // Inside a walk.
  SWEEP_PERCENT = 20,    // of its work
  AUDIT_SHARE = 12,      // one part in so many goes to running the whole bank
  ROUTINE_SHARE = 5,     // and to confirming proposals that only reorder or rename
  SEQUENCE_REPEATS = 12, // proposals in a row that use the same moves
  FIRST_TESTS = 6,       // quick tests to begin with
  SCREEN_PASSES = 2,     // a proposal that passes so many of them is worth tidying
  TICKS_PER_MOVE = 35,   // these three are measured against the runner's steps
  TICKS_PER_SWEEP = 200,
  TICKS_PER_TIDIED = 16, // for each instruction

  // Windows.
  WINDOW_SHARE = 2,        // walks get so many times their work
  WINDOW_SHARE_JUMPS = 20, // or so many, where the program jumps
  LONGEST_WINDOW = 10,
  WINDOW_TESTS = 24,
  VISITS_PER_RUN = 3,                // of one run become tests of a window
  LEAST_WINDOW = 5 * TICKS_PER_WORK, // the budget, which grows fourfold now and then
  MOST_WINDOW = 1280 * TICKS_PER_WORK,
  WINDOW_IDLE_RATIO = 80, // but only for a lineage that has been idle so many times as long
  NO_WINDOW_PAUSE = 20 * TICKS_PER_WORK, // charged when no new window is found

  // Holes. A walk finds what two of them would, and nearly all that three would, so they are kept
  // for lineages that are stuck. Their budgets grow as those of windows do.
  HOLE_SHARE = 12,
  HOLES_AFTER = 400 * TICKS_PER_WORK,
  LEAST_HOLES = 3, // and one more with a budget that has grown twice
  LEAST_HOLE_BUDGET = 20 * TICKS_PER_WORK,
  HOLE_OVERRUN = 3, // measured: a search takes so many times its budget
  HOLE_TESTS = 24,
  HOLE_PATIENCE = 2, // how many times slower a filling may make the program

  // With examples alone, descendants must agree with their origin on so many similar inputs.
  SIMILAR_INPUTS = 1000,
  SIMILAR_STEPS = 200000, // at most, for all of them together
};

#endif
