// The climber's tuning numbers. They were chosen by the time to a right guess on specs/tasks and
// the puzzles (the `examples` section of `make bench`). Halving or doubling any one of them changed
// that time by less than its noise, so each climb draws its settings from a wide range.
#ifndef SEARCH_EXAMPLES_TUNING_H
#define SEARCH_EXAMPLES_TUNING_H

enum {
  // Costs. A guess that gets every example wholly wrong has this error.
  WHOLE_ERROR = 1 << 16,
  LEAST_BIT_PRICE = 50,   // the error that one bit of a guess must explain; up to 8 times as much
  PEAK_BIT_PRICE = 100,   // when peaks are compared
  CLIMBED_PENALTY = 1500, // on a peak, for each doubling of the climbs that started there

  // A climb.
  LEAST_PERIOD = 64,    // proposals; up to 64 times as many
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
  TICKS_PER_GUESS_RUN = 12, // and one for every two steps

  // Once a guess is right, the climber looks for simpler ones for so many times the work that it
  // has
  // taken, within these bounds.
  POLISH_FACTOR = 1,
  LEAST_POLISH_TICKS = CLIMB_TICKS_PER_SECOND / 2,
  MOST_POLISH_TICKS = 4 * CLIMB_TICKS_PER_SECOND,
};

#endif
