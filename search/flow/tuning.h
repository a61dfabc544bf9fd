// Every number that steers the speed of this engine. None of them decides which programs are found.
// Unless a comment says otherwise, they were chosen by timing the specs of bench/specs/loops and
// the longer puzzles.
#ifndef SEARCH_FLOW_TUNING_H
#define SEARCH_FLOW_TUNING_H

// Stages and units (engine.c).
static const double unit_seconds = 0.04;
static const double most_censuses = 3e5;        // to sort into stages, which delays the start
static const double quick_tier_gain = 3;        // the quick tier must be this much cheaper
static const double worth_a_quick_tier = 1;     // seconds
static const double seconds_for_targets = 1e-7; // to try one choice of all the jumps' targets
enum {
  ORDERS_FOR_EACH_USED = 30,
  QUICK_CONSTANTS = 2,    // of the pool, in the quick tier
  LONGEST_ORDER_STEP = 8, // beyond this, an order is quicker found from its rank
  READERS_AFTER_CUT = 2,  // plans that differ only in so many last slots share their endless runs
  PLAN_PARTS_EACH = 4,    // for each computation; finer cuts would repeat too much of the planning
};

// How many times a stage's seconds count in the order. These are judgements of where shortest
// programs lie, made on the bundled puzzles.
static const double weight_of_arithmetic = 0.6;
static const double weight_of_storage = 10;       // for one push and pop, or store and load
static const double weight_of_spare_jump = 6;     // beyond one for each computation
static const double weight_of_further_jump = 2.5; // beyond what a simple loop needs

// The trials (trials.c).
enum {
  MAX_TRIALS = 16,       // hardly anything wrong survives this many
  MAX_COMPARED = 512,    // tests; bounds the work on very large sets
  MOST_ANSWERS = 128,    // different ones that a slot's range is held against
  ANSWERS_EACH = 4,      // of them from one test
  SMALL_TRIALS = 3,      // the cheapest tests count as small, whatever their values
  LARGEST_SMALL = 64,    // value in any other small test
  QUICK_STEPS = 60,      // a quick tier gives up on the first test after this many steps,
  QUICK_STEPS_EACH = 12, // and this many more for each value read or written
};

// A test's price is roughly how long a run takes, and how many wrong programs it lets through.
enum {
  PRICE_EACH_VALUE = 4,    // read or written
  ENOUGH_VALUES = 4,       // to show that a loop counts right
  PRICE_EACH_MISSING = 40, // value short of that
  PRICE_PLAIN_ANSWER = 24, // a small number, or one of the inputs
  PRICE_SAME_ANSWER = 30,  // as an earlier trial
  PRICE_SAME_SIZES = 100,
  SIZED_INPUTS = 3,
  PRICE_SAME_TRAFFIC = 200,
};

// Pairs of tests (pairs.c).
enum {
  MAX_PAIRS = 12,
  MAX_FAR_PAIRS = 8,
  FAR_POSITIONS = 3,       // the first places on the stream get one each
  LONGEST_FAR = 6,         // values that both tests of such a pair read, or write alike
  LATEST_DIFFERENCE = 4,   // place on the stream; a trace seldom gets further
  PAIRS_LEAST_WORK = 2000, // candidates in a plan; below this, preparing the pairs costs more
};

// Projections (projection.c and probe_kernel.c).
enum {
  PROJECTION_BYTES = 32 << 20, // that each thread remembers
  MOST_SURVIVORS = 4096,       // of one projection, and at most
  PROBE_GAIN = 8,              // one in so many tuples; else the probe is given up
  LONGEST_PROBED_LIST = 1024,
  PROBE_TRIALS = 10,
  DEEPEST_FORK = 16,
  BRIEF_PROBE_WORK = 400, // steps on all paths together,
  LONG_PROBE_WORK = 2,    // and in a long run, more for each step of the bound
  WORK_OF_A_PLAN = 20,    // steps of a batch that take as long as preparing it
  WORK_OF_A_RUN = 4,
};
static const double most_probed_tuples = 2e8;
// A projection is probed when its plans have run batches for so many steps.
static const double least_probe_price = 60;
static const double price_of_tuple = 0.008, price_of_looping_tuple = 6;
static const double price_of_read = 0.02; // for each tuple, where a run must read before it writes

// The sieves that a batch goes through (fill_kernel.c).
enum {
  BRIEF_STEPS = 20,     // the budget of a brief run,
  BRIEF_STEPS_EACH = 8, // which grows with each value read or written
  MEDIUM_STEPS = 160,
  PARTIAL_TRIALS = 6,        // brief runs of programs that still have open slots
  WORTH_A_PARTIAL_RUN = 200, // candidates that it may save; each further run needs as many again
  MOST_IN_VAIN = 2,          // of those runs may observe nothing that the last filling changes
  SPARSE_LANES = 40,         // fewer survivors are packed before their next run
  DENSE_LANES = 200,         // as many go on without packing
  SHARED_LANES = 96,         // as many all get the same next filling at once
  POLL_INTERVAL = 64,        // runs between two questions whether to stop
  CYCLE_COMPARISONS = 6      // with each snapshot of the state
};

// Loops that a long run repeats without bookkeeping (spin_kernel.c), in steps.
enum {
  LONGEST_LAP = 12,
  FIRST_SPIN = 150, // before that, most runs that only go round in circles are found out
  SPIN_PAUSE = 60,  // after a try that gained nothing
};

// The entries in each thread's memory of endless runs (endless_kernel.c); powers of two.
enum { ENDLESS_CODES = 1 << 10, ENDLESS_RUNS = 1 << 16 };

// The typical length of a list of fillings, by the number of registers read (slices.c).
static const double typical_fillings[] = {20, 60, 14};

enum { CACHE_BYTES = 64 << 20 }; // of fillings, for each thread; only a huge pool fills it

#endif
