// The limits and costs of induction. None of them can change what is true. The costs were fitted to
// CPU time on the puzzles and on specs/tasks.
#ifndef VERIFY_INDUCTION_TUNING_H
#define VERIFY_INDUCTION_TUNING_H

static const double WORK_PER_MOVE = 6e-8, WORK_PER_INFERENCE = 3e-8, WORK_PER_PLACE = 4e-8;
static const double WORK_PER_TERM_ASKED = 4e-8, WORK_PER_VALUE_TRIED = 6e-9, WORK_PER_PAIR = 6e-9;

// Up to here, trying every assignment of a question is quicker than starting Z3 on it.
static const double MOST_VALUES_TRIED = 3e5;
enum { RANDOM_TRIALS = 100 };
// The questions of a proof that will succeed are easy, so a hard one ends the attempt.
static const double MOST_WORK_PER_QUESTION = 0.4;
// For tracing one failed step back to an input. Most failures only show that a relation is missing.
// So those after the first get less.
static const double TRACING_WORK = 2, LATER_TRACING_WORK = 0.15;
enum {
  TRACES_PER_STEP = 2,
  PARENTS_KEPT = 4,
  BREAKS_KEPT = 3,
  BREAKS_TRACED = 8,
  COMPLETIONS = 128
};

// Attempts take turns, each of this much work or as much as the attempt has had. Its weight grows
// with its row in the table, and with the number of values that it would try.
static const double FIRST_TURN = 0.04, WEIGHT_PER_ROW = 0.35, VALUES_PER_WEIGHT = 400;
static const double STALL_PENALTY = 2; // on the weight, for each turn that finished no step
// Addends in the value of a place, unless the strategy keeps sums.
enum { SHORT_SUM = 4 };
// The longest of so many random inputs stands for the longest of a model's domain.
enum { INPUTS_SAMPLED = 24 };

// An attempt ends at these. A step of the puzzles' sorts has up to 600 paths.
enum { MOST_PATHS = 6000, MOST_PATHS_BY_VALUE = 300000, MOST_CUTS = 100000 };
enum {
  TIES_TRIED = 4
}; // a step stops trying to merge ties once so many more have failed than worked
enum { MOST_PATH_TERMS = 100000, MOST_UNMATCHED_OUTPUTS = 64 };
// Where a step may end within a loop. A loop that takes one input a round is then cut as usual.
enum { ROUNDS_PER_STEP = 2 };
// A step that has read more inputs than this releases none, since each length is a path of its own.
enum { MOST_READ_AHEAD = 2 };
// An input with more values than this stays symbolic even where the others are tried one by one.
enum { MOST_VALUES_PINNED = 1 << 16 };

#endif
