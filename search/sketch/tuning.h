// The tuning numbers of sketches and frames. They change how soon a program is found, never what a
// finished search claims. They were set by timing holes punched in results/puzzles, and examples
// drawn from specs/tasks. Times are in seconds on one core.
#ifndef SEARCH_SKETCH_TUNING_H
#define SEARCH_SKETCH_TUNING_H

// The quick tiers.
enum {
  PLAIN_CONSTANTS = 4,
  PLAIN_FARTHEST_SKIP = 3, // lines that a jump may pass over
  QUICK_TRIALS = 3,        // the first tests, on which a quick tier gives up early:
  QUICK_BASE_ROUNDS = 4,   // after this many steps for each line,
  QUICK_MOST_COUNTED = 64, // and more for each value moved and for a number that may be counted to
};

// The order of tests. The one with the lowest price comes next.
enum {
  MOST_TRIALS = 24,
  TRAFFIC_PRICE = 16, // of each value read or written; an input costs its average bits
  REPEAT_PRICE = 24,  // for each test so far of the same size, and again for the same answer
  PLAIN_PRICE = 12,   // for an answer that is close to 0 or is an input
  SMALL_TRAFFIC = 8,  // Space.steps holds on the first tests and on those within these bounds
  SMALL_VALUE = 64,
  LONG_STEPS = 100000, // on the others, a run may take so many
};

enum {
  FIRST_SNAPSHOT_STEPS =
      16,                 // when the search for a cycle begins; later ones are twice as far apart
  MOST_LAZY_STEPS = 2048, // bounds the depth of the recursion that finds a value
  POLL_WORK = 1 << 16,
};

// Work is counted in steps of the interpreter.
enum { STRIP_WORK = 1, CLASS_WORK = 8, PLAN_WORK = 100, OUTLINE_WORK = 60 };
static const double WORK_SECONDS = 4e-9;

// The estimate of a stage, and its units.
static const double STAGE_SECONDS = 2e-4;
static const double OUTLINE_SECONDS = 3e-7;
static const double PLAN_SECONDS = 2e-6;
static const double DESTINATION_SHARE = 0.6; // of the registers in use, a hole may write so many
static const double KEPT_JUMPS = 2;          // conditions worth a run, for each target
static const double TRANSFER_KINDS = 4;      // likewise for the stream, the stack and memory
// How a plan's time grows with each choice. That of a computation is for each operand there is.
static const double CHOICE_GROWTH = 0.6, ANY_FORM_GROWTH = 1.3, TRANSFER_GROWTH = 2,
                    WIDE_GROWTH = 1e4;
static const double QUICK_TIER_WEIGHT = 0.3; // of the whole tier's time, for giving up early
static const double WORTH_A_PLAIN_TRY = 0.01;
static const double SKETCH_UNIT_SECONDS = 0.05;
static const double QUICK_OVERRUN = 4; // times its estimate, a quick sketch's unit gives up
enum { MOST_SKETCH_SLICES = 1 << 16, PLANS_A_SLICE = 8, BRANCHES_A_SLICE = 8 };

#endif
