// The tuning numbers of sketches and frames. They change how soon a program is found, never what a
// finished search claims. They were set by timing holes punched in results/, and examples drawn
// from specs/tasks. Times are in seconds on one core.
#ifndef SEARCH_SKETCH_TUNING_H
#define SEARCH_SKETCH_TUNING_H

// The quick tiers.
enum {
  PLAIN_CONSTANTS = 3,     // the first of the pool, and -1
  PLAIN_FARTHEST_SKIP = 3, // lines that a jump may pass over
  IMPATIENT_TRIALS = 8,    // on so many tests, they give up on a run that goes long without traffic
  MOST_COUNTED = 64,
};

// Such a run may take so many steps for each line, and half a step more for each that the input may
// count. That grows with each further test, and is multiplied by the tier's patience.
static const double BASE_ROUNDS = 1.5, PATIENCE_GROWTH = 0.5;

// The likely tier. Its surprises are in likely/traits.h.
enum {
  LEAST_GUESSED = -4, // the constants beyond a default pool
  MOST_GUESSED = 16,
  FIRST_FAR_PAGES = 8,    // of the constants beyond those, at the least effort
  MOST_FAR_PAGES = 2048,  // every 16-bit number
  SHARED_FAR_PAGES = 256, // the most in a plan with several choices
  SHORT_FAR_EFFORT = 2,   // the most at which they are tried with a hole left out
  FAR_WORK_DIVISOR = 3,   // they get this fraction of a routing's work on top
  FAR_PAGE_WORK = 2048,   // a routing orders one such page for so much of its work

  MOST_LIKELY_OPERANDS = 128, // of a choice; a multiple of STRIP_LANES
  MOST_ROUTING_STEPS = 1024,  // in listing the routings of a plan
  // A family of outlines is left out of the stages that have too little work for these surprises.
  TRANSFER_SURPRISE = 2,
  JUMP_SURPRISE = 6,

  FIRST_SURPRISE = 4, // of the first pass over a routing
  LONGEST_SURPRISE_STEP = 4,
  LEAST_ROUTING_WORK = 1 << 12, // a routing whose share of a stage is less is left out
  REWARD_FACTOR = 3,   // of a routing's work, for each trial that it passes beyond the easy ones,
  REWARDED_TRIALS = 4, // up to so many
  SHORT_TRIALS = 4,    // each later one that it passes earns it the work of a long run
  MOST_EFFORT = 6,
  SAMPLED_OUTLINES = 32, // of a family,
  SAMPLED_PLANS = 2000,  // to add up their weights
  MOST_LIKELY_HOLES = 4,
  MOST_LIKELY_SPECIAL = 2,    // holes that do not compute, of which one may jump
  MOST_LIKELY_PLANS = 100000, // of an outline, since each unit steps through them all
};
static const double LEAST_EFFORT_SECONDS = 0.02, EFFORT_GROWTH_FACTOR = 4; // of a stage
static const double WORTH_REWARDING = 0.2; // in a stage with less work, no routing earns more
static const double SURPRISE_GROWTH = 2;   // of a pass's work, for each bit
static const double LIKELY_WEIGHT =
    0.03; // of its seconds in the driver's order, with every hole used

// The order of tests. The one with the lowest price comes next.
enum {
  MOST_TRIALS = 24,
  TRAFFIC_PRICE = 16, // of each value read or written
  BIT_PRICE = 3,      // of each bit of the average input
  REPEAT_PRICE = 24, // for each test so far of the same size, as long an answer, or the same answer
  MONOTONY_PRICE = 32, // for a list of equal values
  PLAIN_PRICE = 12,    // for an answer that is close to 0 or is an input
  NEGATIVE_SIZE = 64,
  FIRST_TRIALS = 3,
  SMALL_TRAFFIC = 8, // Space.steps holds on the first tests and on those within these bounds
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
enum {
  STRIP_WORK = 1,
  EVALUATION_WORK = 4,
  CLASS_WORK = 8,
  PLAN_WORK = 100,
  OUTLINE_WORK = 60,
  ROUTING_WORK = 40,
  WEIGHING_WORK = 2
};
static const double WORK_SECONDS = 8e-9;

// The estimate of a stage, and its units.
static const double STAGE_SECONDS = 2e-4;
static const double OUTLINE_SECONDS = 3e-7;
static const double PLAN_SECONDS = 2e-6;
static const double FRESH_DESTINATIONS = 2;
static const double DESTINATION_SHARE = 0.8; // of the registers in use, a hole may write so many
static const double KEPT_JUMPS = 2;          // conditions worth a run, for each target
static const double TRANSFER_KINDS = 1.5; // likewise of stream, stack and memory, for each register
// How a plan's time grows with each choice that is no computation (for those, see sketch_tiers).
static const double TRANSFER_GROWTH = 2, WIDE_GROWTH = 1e4, FAR_GROWTH = 1e3;
static const double RUN_SHARE = 0.3;      // of the plans get beyond their first steps
static const double CAPPED_SHARE = 0.7;   // of the time that a plan is allowed, it takes
static const double WORTH_A_GUESS = 0.01; // a stage that is faster needs no narrower one before it
static const double LEAST_SAVING = 1.5;
// The seconds of a stage count so many times in the driver's order, since an answer is less likely.
static const double JUMP_WEIGHT = 3, TRANSFER_WEIGHT = 1.5, PATIENT_WEIGHT = 6;
static const double SKETCH_UNIT_SECONDS = 0.05;
static const double QUICK_OVERRUN = 4; // times its estimate, a quick sketch's unit gives up
enum { MOST_SKETCH_SLICES = 1 << 16, PLANS_A_SLICE = 8, BRANCHES_A_SLICE = 8 };

// The slices of a plan are merged so many at a time, while a sample of the units stays quick. A
// sample may miss the few slow plans, so no more than MOST_MERGED_SLICES become one.
enum { MERGED_SLICES = 4, MOST_MERGED_SLICES = 1024, SAMPLED_UNITS = 12 };
static const double LONGEST_SAMPLED_UNIT = 0.01;
static const double WORTH_SAMPLING = 20;         // a family's estimate
static const double MOST_SAMPLING_SECONDS = 0.3; // of a stage

// Frames. Their stages choose how many of these holes are used.
enum {
  FRAME_START_HOLES = 1,
  FRAME_TEST_HOLES = 2, // before the branch that leaves a loop at its top
  FRAME_BODY_HOLES = 6,
  FRAME_TAIL_HOLES = 2, // after a write in the loop
  FRAME_END_HOLES = 1,
  FRAME_MOST_WRITES = 3,
  FRAME_MOST_ROUNDS = 1000, // a larger number is not counted down
  FRAME_MOST_JUMPS = 2,
  FRAME_SLACK = 1, // a program may be so much longer than the best, and still be a useful start
};
static const double FRAME_JUMP_WEIGHT = 1, FRAME_LONGEST_STAGE = 1e4;
static const double FRAME_TURN_SECONDS = 0.03, FRAME_LONGEST_UNIT = 0.3;

#endif
