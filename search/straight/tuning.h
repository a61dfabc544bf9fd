// The straight-line engine's tuning numbers. They change its speed and the order of its stages,
// never the length that it finds. Unless a comment says more, one was chosen by timing specs/bits.
#ifndef SEARCH_STRAIGHT_TUNING_H
#define SEARCH_STRAIGHT_TUNING_H

// Which stages are planned. Times are estimates, in seconds on one core.
static const double least_saving = 8;           // a quick stage is this much cheaper than the whole
static const double worth_a_try = 0.2;          // a whole stage that is faster needs no quick ones
static const double most_try_seconds = 3600;    // no optional stage is planned that takes longer
static const double most_unasked_seconds = 0.5; // for a sweep beyond the default pool
static const double unlikely_weight = 1000;     // puts a stage behind the loops of the same length

enum {
  USUAL_POOL = 32, // constants that stand beside a swept one; more than a default pool has
  SMALL_POOL = 3,
  POLYNOMIAL_POOL = 4,
  SMALL_SWEEP_BITS = 10,
  QUICK_SWEEP_BITS = 16,
};

// How a stage is cut. A unit should be short enough to lose at a checkpoint.
static const double unit_seconds = 0.3;
static const double first_cut_share = 0.02; // of that, a stage is cut at all
static const double most_units = 1e12;

// The estimates. To check them, compare a length's `cpu_seconds_left` early in a run with its
// `cpu_seconds` at the end; both are in the `stats` of --json. These are for Cosmo-8 with AVX2.
static const double start_seconds = 2e-4;
static const double step_seconds = 2e-8;     // to walk one step
static const double node_seconds = 1e-6;     // to prepare for the last three steps
static const double first_seconds = 6e-8;    // to list a first of the last three steps
static const double graph_seconds = 1.2e-11; // to try one graph in bulk
static const double swept_seconds = 6e-10;   // to try one immediate in the lanes
static const double narrow_factor = 2.5;     // where answers are as plain as 0 and 1
// The share of the steps on older values that pruning leaves, far from the end and near it.
static const double older_share_early = 0.35, older_share_late = 0.15;

// How the sample's tests are chosen. Scores count the changes between neighbouring bits.
enum {
  TESTS_RANKED = 512,
  CORNERS = 4,
  VARIED = 8,
  ZERO_PENALTY = 64,
  FULL_BONUS = 8,
  REPEAT_PENALTY = 1000, // for an answer that the sample has already
  CORNER_REPEAT_PENALTY = 2,
  TELLING_BIT_CHANGES = 4,
};

enum {
  ENOUGH_BITS = 12,      // tested bits after which a vector rarely has a lane left
  DOUBT_PERIOD = 16,     // solved immediates between checks that the graph can work at all
  POLL_PERIOD = 1 << 10, // batches between looks at the clock
  COUNT_BATCH = 1 << 24, // candidates between reports to the driver
  MOST_WAITING = 64,     // survivors that are sorted before they are offered
};

#endif
