// The numbers that share out the verifier's work. A unit of work is about a second on one core of a
// machine with AVX2. None of them can change what is true, only how soon it is found. They were set
// by timing the programs in tests/data/answers and results/.
#ifndef VERIFY_TUNING_H
#define VERIFY_TUNING_H

enum { STOCK_CASES = 128 }; // generated, beside the spec's own tests

// Work is subtracted from this, so it must be far from the limits of a double's precision.
static const double UNLIMITED_WORK = 1e6;
// For the hard tests, where they stand alone, and for holding a reference to the formulas.
static const double STRESS_WORK = 0.06, REFERENCE_WORK = 0.3, REFERENCE_WORK_IN_SEARCH = 0.05;
// For a round of a loop, or a call, in a model.
static const double WORK_PER_MODEL_ROUND = 1.2e-8;
// Of the time, where the rest goes to writing the queries.
static const double PROOF_SHARE = 0.75;

// Z3 settles most straight-line code within the first slice. Fourfold growth wastes at most a third
// on the slices that were too short.
static const double FIRST_SLICE = 0.03, SLICE_GROWTH = 4;
// The lanes are sure to finish and Z3 is not, so they may take this many slices.
static const double LANES_PER_SLICE = 4;
// Induction gets this share of the work that the other provers have had, and of the current slice.
static const double INDUCTION_SHARE = 0.55, INDUCTION_ADVANCE = 0.5;
// It gets the lesser share while the others advance, once they have proved so much of the levels.
static const double INDUCTION_LESSER_SHARE = 0.2, GOOD_WAY = 0.15;
static const double INDUCTION_TURN_GROWTH = 1.3;
static const double SHARE_BEFORE_LANES = 0.2; // of a run that would finish the proof
// Once the others have failed with shorter slices than this, induction that has had no setback is
// by far the likeliest to finish. It then gets so many slices, or after a setback the fewer, if
// the others are far from done.
static const double LONG_SLICE = 1, LIKELY_ADVANCE = 3, ONLY_HOPE_ADVANCE = 1.5;
// Of a slice: for the hard tests and for the boxes, between two rounds.
static const double STRESS_SHARE = 0.125, BOX_SHARE = 0.5;
// An estimate comes from a few samples, so a run may take this many times as much.
static const double ESTIMATE_ROOM = 4;
// The lanes start at once if they need this share of the time that is left. Z3 still gets the
// slices that are negligible beside such a run.
static const double LAST_CHANCE_SHARE = 0.7, NEGLIGIBLE_SHARE = 0.02;
// Without a deadline: the last slice, the last while many levels are left, and the longest run.
static const double LAST_SLICE = 32, LAST_SLICE_FAR_FROM_DONE = 8, LONGEST_RUN = 1200;
enum { FEW_LEVELS = 3 };

#endif
