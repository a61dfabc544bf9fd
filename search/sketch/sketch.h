// Fills the holes of a sketch (search/space/sketch.h). The work goes from coarse to fine:
//
//   - An *outline* says which holes are used, whether each computes, moves data or jumps, and where
//     the jumps go (outlines.c). Outlines are numbered, and a unit is a range of them.
//   - A *plan* adds each open line's kind and destination (plans.c). What is left are its
//     *choices*: an operation with its operands, or an address. One way to make a choice is a
//     *filling*.
//   - A plan is run with all of its choices still open (run/). A choice holds a set of fillings,
//     and the value that it computes stays unknown until a branch, an address or an output needs
//     it. Then the set is evaluated across the vector lanes and *split* into classes that give the
//     same answer, and the run goes on once for each class (run/splits.c).
//
// So one run stands for every program in the product of its sets. Fillings that agree on a test are
// never told apart by it, a choice that a failure did not need is never split, and the choice that
// gives an output is filtered by that output instead of being tried. Sets that pass all the tests
// yield their first program to the driver (run/survivors.c).
#ifndef SEARCH_SKETCH_SKETCH_H
#define SEARCH_SKETCH_SKETCH_H

#include "search/engine.h"
#include "search/space/sketch.h"

// Every tier but the last is a guess at what a likely answer looks like, and rules nothing out.
typedef enum {
  SKETCH_LIKELY, // the likeliest programs first (likely/)
  SKETCH_PLAIN,
  SKETCH_USUAL,
  SKETCH_USUAL_ANY_FORM,
  SKETCH_BRIEF,
  SKETCH_DOCUMENTED,
  SKETCH_PATIENT,
  SKETCH_WIDE,
  SKETCH_WHOLE,
  SKETCH_TIER_COUNT
} SketchTier;

typedef struct {
  bool is_plain;         // only a few constants, and short jumps forward
  bool any_form;         // also the forms that the machine's document lacks
  bool is_wide;          // an open operand of a written line is any 16-bit number
  uint32_t most_unusual; // holes that compute by other means than moving, adding and subtracting
  double patience;       // with a run that goes long on a small test; 0 is endless
  double plan_seconds;   // after which a plan is given up; 0 is never
  double growth;         // for the estimate: how much dearer each hole makes a plan
} SketchTierLimits;

extern const SketchTierLimits sketch_tiers[SKETCH_TIER_COUNT];

// A stage holds the fillings of one length in which so many holes jump or halt, and so many use the
// stream, the stack or memory. All with more than FEW_SPECIAL of these together share one stage,
// whose `jumps` is FEW_SPECIAL + 1. The stages of the likely tier differ only in their effort.
enum { FEW_SPECIAL = 3 };

typedef struct {
  uint32_t length;
  SketchTier tier;
  uint32_t jumps, transfers;
  uint32_t effort; // in the likely tier; each stage has several times the work of the one before
} SketchStage;

typedef void SketchStageVisitor(void *context, SketchStage stage, double seconds);

// Lists the stages of a length and tier that hold anything, with their estimated cost. The goal has
// a sketch.
void sketch_each_stage(const Goal *goal, uint32_t length, SketchTier tier,
                       SketchStageVisitor *visit, void *context);

// One stage, ready to run on any number of threads. The goal must outlive it.
typedef struct SketchSearch SketchSearch;
SketchSearch *sketch_search_new(const Goal *goal, SketchStage stage, uint64_t *unit_count);
void sketch_search_free(SketchSearch *search);

// One thread's memory. It may serve any searches whose goals have the same machine and pool.
typedef struct SketchRunner SketchRunner;
typedef OfferResult SketchOffer(Worker *worker, const Code *code);
SketchRunner *sketch_runner_new(SketchOffer *offer);
void sketch_runner_free(SketchRunner *runner);

typedef struct {
  bool found;
  double seconds; // of counted work
} SketchOutcome;

// Offers the unit's survivors until one is accepted. With a `limit` above 0, it gives up after so
// many counted seconds.
SketchOutcome sketch_search_run(const SketchSearch *search, uint64_t unit, double limit,
                                SketchRunner *runner, Worker *worker);

#endif
