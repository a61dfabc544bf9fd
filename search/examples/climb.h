// Climbing looks for a guess (guess.h) that explains every example, by way of guesses that are
// partly right.
//
// A guess's *cost* is its error on two batches of examples plus the price of its own length, so
// that a change has to explain more than it adds. The first batch has the smallest examples. They
// are quick, they reject nearly every proposal, and a simple guess often gets them right: they are
// the stepping stones. The second has larger ones, and those that fooled earlier guesses.
//
// The search is a series of short *climbs*. Each starts from a frame or from a *peak*, which is
// where an earlier climb ended, and draws its own examples, scoring and temperature, so that what
// is a dead end for one climb is a slope for another. Within a climb a gain is not taken at once,
// but only the greatest of a *period* (delayed acceptance, after Rosin's MAKESPEARE). Large gains
// are the ones that hold for other examples too.
#ifndef SEARCH_EXAMPLES_CLIMB_H
#define SEARCH_EXAMPLES_CLIMB_H

#include "base/clock.h"
#include "search/examples/guess_draft.h"
#include "search/examples/guess_run.h"

// The examples under one layout. Read-only once it is made, so threads may share it.
typedef struct {
  InputLayout layout;
  GuessVocabulary vocabulary;
  uint32_t bits;
  uint32_t count;
  const Case **examples; // the smallest first; not owned
  uint8_t *weights;      // an example weighs less the more of them have its outputs
  int32_t outputs;       // of each run, or -1 if that varies
  bool may_be_unsigned;
  Word near[NEAR_LEVELS];
  uint32_t batch_count;
  ExampleBatch *batches; // of all the examples, in order
} ClimbTask;

// False if no example fits the lanes, or none has an output. It must be freed either way.
bool climb_task_init(ClimbTask *task, const InputLayout *layout, const Case *const *examples,
                     size_t count, uint32_t bits);
void climb_task_free(ClimbTask *task);

typedef struct {
  Guess guess;
  uint32_t task;     // which of the caller's
  uint32_t patience; // how many turns its loops may take, for each value of an example
  uint32_t error;    // by one scoring for all climbs, on all the examples
  uint32_t price;
  uint32_t wrong;     // examples
  uint64_t behaviour; // a hash of its errors; two peaks with the same are taken for one
  uint32_t climbs;    // that started here
  uint32_t fooled[BATCH_LANES / 2]; // the smallest examples that it gets wrong
} Peak;

typedef struct {
  uint64_t proposals, runs, ticks;
} ClimbCounts;

// One thread's.
typedef struct Climber Climber;

Climber *climber_new(uint64_t seed);
void climber_free(Climber *climber);

// Climbs from the peak, or from a frame if `from_frame`, and leaves the new peak there.
void climb(Climber *climber, const ClimbTask *task, Peak *peak, bool from_frame, Deadline deadline,
           ClimbCounts *counts);
// Whether the guess gets all the examples right; if `is_strict`, without the 0 before or after a
// list.
bool climber_passes(Climber *climber, const ClimbTask *task, const Guess *guess, bool is_strict);

// The peaks so far, from which the next climb's start is chosen. Starts as {0}.
enum { MAX_PEAKS = 48 };
typedef struct {
  uint32_t count, climbs;
  uint32_t idle_climbs; // since the least error last fell by much
  uint32_t restarts;
  Peak at[MAX_PEAKS];
} Peaks;

// Returns whether to start from a frame, in which case only `peak->task` is set.
bool peaks_choose(Peaks *peaks, uint32_t task_count, Random *random, Peak *peak);
void peaks_add(Peaks *peaks, const Peak *peak);

#endif
