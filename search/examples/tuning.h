// The climber's tuning numbers. They were chosen by the time to a right guess on specs/tasks and
// the puzzles (the `examples` section of `make bench`). Halving or doubling any one of them changed
// that time by less than its noise, so each climb draws its settings from a wide range.
#ifndef SEARCH_EXAMPLES_TUNING_H
#define SEARCH_EXAMPLES_TUNING_H

enum {
  // Costs. A guess that gets every example wholly wrong has this error.
  WHOLE_ERROR = 1 << 16,
  LEAST_BIT_PRICE = 50,   // the error that one bit of a guess must explain; up to 16 times as much
  PEAK_BIT_PRICE = 60,    // when peaks are compared; up to 32 times as much
  CLIMBED_PENALTY = 1500, // on a peak, for each doubling of the climbs that started there

  // All peaks are forgotten after so many climbs without such a gain. These two are guesses.
  PEAK_PATIENCE = 60,
  GAIN_PERCENT = 10,

  // A climb.
  LEAST_PERIOD = 64,    // proposals; up to 512 times as many
  NEAR_PERCENT = 60,    // of the climbs give credit for outputs that are near
  FRAME_PERCENT = 30,   // of them start from a frame
  FURTHER_MOVE = 25,    // the least percent chance of one more move in a proposal; up to twice that
  NEUTRAL_PERCENT = 10, // of the longer guesses with the same error are considered
  CLIMB_TICKS = 2000000, // a climb ends so long after its last gain
  MOST_CLIMB_TICKS = 8 * CLIMB_TICKS,
  MOST_TURNS = 30000, // of a right guess's loops, on any example

  // Work is counted in ticks, as measured against the clock.
  CLIMB_TICKS_PER_SECOND = 100000000,
  TICKS_PER_GUESS_MOVE = 30,
  TICKS_PER_GUESS_RUN = 12, // and one for every two steps,
  STEP_ROWS = 100,          // and as many again for examples with so many values

  // Once a guess is right, the climber looks for simpler ones for as long as it has taken, within
  // these bounds, and for the least again after each one. In the last seconds of a run it does not
  // wait.
  LEAST_POLISH_TICKS = CLIMB_TICKS_PER_SECOND / 4,
  MOST_POLISH_TICKS = CLIMB_TICKS_PER_SECOND,
  LAST_SECONDS = 3,
  // Where there is a program, it stops after so long without a right guess, or so long with one.
  MOST_SEARCH_TICKS = 15 * CLIMB_TICKS_PER_SECOND,
  VARIETY_TICKS = 2 * CLIMB_TICKS_PER_SECOND,

  // Examples and compiling.
  MOST_EXAMPLES = 1000, // of the goal's tests
  DRAWN_EXAMPLES = 150, // beside the goal's tests, where the spec can give more
  SIMILAR_CASES = 400,  // where it cannot
  IDLE_VARIANTS = 150,  // in a row without news end the compiling of a guess
  MOST_COMPILE_WORK = 250,
  FAVOURITE_STARTS = 4,
  OTHER_STARTS = 1,
  MOST_OTHER_GUESSES = 6,
  OTHER_PRICE_PERCENT = 140, // of the favourite's price, at most
  MOST_COMPILED = 64,        // guesses are remembered
};

#endif
