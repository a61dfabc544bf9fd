#include "search/examples/climb.h"

#include "base/alloc.h"
#include "search/examples/tuning.h"

#include <math.h>
#include <stdlib.h>
#include <xxhash.h>

enum { REMEMBERED_GUESSES = 1 << 15 };

typedef struct {
  GuessScoring scoring;
  uint32_t bit_price; // in errors
  uint32_t temperature;
  uint32_t period;
  uint32_t patience;
  uint32_t further_move; // the percent chance of one more move, each time
} ClimbSettings;

typedef struct {
  Guess guess;
  uint32_t errors[2], price;
  uint32_t turns;
} ScoredGuess;

// What the first batch said of a guess in this climb.
typedef struct {
  uint32_t check; // more bits of its hash
  uint32_t cost;
} RememberedGuess;

struct Climber {
  GuessDraft draft;
  void *workspace;
  GuessKernel *run;
  const ClimbTask *task;
  Deadline deadline;
  uint64_t next_poll; // in ticks
  ClimbCounts *counts;
  ClimbSettings settings;
  ExampleBatch batches[2];
  uint32_t scales[2]; // make a batch's error a share of WHOLE_ERROR, in 65536ths
  uint64_t salt;      // of the hashes, so that a climb does not see what another remembered
  FlatGuess flat;
  ScoredGuess current, best, proposal;
  GuessSurvey survey; // of `current`
  RememberedGuess remembered[REMEMBERED_GUESSES];
};

Climber *climber_new(uint64_t seed) {
  Climber *climber = alloc_zeroed(1, sizeof *climber);
  climber->draft.random.state = seed;
  climber->workspace = guess_workspace_new();
  return climber;
}

void climber_free(Climber *climber) {
  free(climber->workspace);
  free(climber);
}

static uint32_t below(Climber *climber, uint32_t bound) {
  return guess_below(&climber->draft, bound);
}

static GuessOutcome run(Climber *climber, const ExampleBatch *batch, const GuessScoring *scoring,
                        uint32_t most_turns) {
  const GuessOutcome outcome =
      climber->run(&climber->flat, batch, scoring, most_turns, climber->workspace);
  climber->counts->runs++;
  climber->counts->ticks += TICKS_PER_GUESS_RUN + (uint64_t)outcome.steps *
                                                      (STEP_ROWS + batch->largest) /
                                                      (2 * (uint64_t)STEP_ROWS);
  return outcome;
}

static uint32_t error_on(Climber *climber, uint32_t which, uint32_t *turns) {
  const ExampleBatch *batch = &climber->batches[which];
  const uint32_t most =
      climber->settings.patience * (batch->largest + 2) + (which ? 8 * *turns : 0);
  const GuessOutcome outcome = run(climber, batch, &climber->settings.scoring, most);
  *turns = outcome.turns;
  return (uint32_t)((uint64_t)outcome.error * climber->scales[which] >> 16) + (outcome.wrong != 0);
}

static uint32_t first_cost(const Climber *climber, const ScoredGuess *scored) {
  return scored->errors[0] + scored->price * climber->settings.bit_price;
}

// A guess that gets both batches right beats any that does not.
static uint32_t cost_of(const Climber *climber, const ScoredGuess *scored) {
  const uint32_t error = scored->errors[0] + scored->errors[1];
  return (error ? WHOLE_ERROR + error / 2 : 0) + scored->price * climber->settings.bit_price;
}

// Drops dead code first, so that a change in it costs no run.
static bool flatten_live(Climber *climber, Guess *guess) {
  FlatGuess *flat = &climber->flat;
  for (uint32_t round = 0;
       round < MAX_LOCALS && guess->at[0].size > 1 && guess_flatten(guess, flat); round++) {
    if (!flat->dead && !flat->has_empty_body)
      return true;
    guess_prune(guess, flat->dead);
  }
  return false;
}

static void fill_batch(Climber *climber, uint32_t which, const uint32_t *indices, uint32_t count) {
  const ClimbTask *task = climber->task;
  const Case *examples[BATCH_LANES] = {0};
  uint8_t weights[BATCH_LANES] = {0};
  uint32_t weight = 0;
  for (uint32_t i = 0; i < count; i++) {
    const uint32_t index = indices[i] % task->count; // a peak may know of more examples
    examples[i] = task->examples[index];
    weight += weights[i] = task->weights[index];
  }
  example_batch_fill(&climber->batches[which], &task->layout, task->bits, examples, weights, count);
  climber->scales[which] =
      (uint32_t)(((uint64_t)WHOLE_ERROR << 16) / ((uint64_t)weight * FULL_ERROR));
}

// The first batch skips some of the smallest examples at random, and more of those that weigh
// little. It takes the smallest that fooled the peak.
static void draw_batches(Climber *climber, const Peak *peak, uint32_t fooled) {
  static const uint8_t sizes[] = {12, 20, 32, 32, 32};
  const ClimbTask *task = climber->task;
  const uint32_t size = sizes[below(climber, COUNT_OF(sizes))];
  const uint32_t percent = task->count < 2 * BATCH_LANES ? 100 : 100 - 25 * below(climber, 3);
  uint32_t indices[BATCH_LANES];
  uint32_t count = 0;
  uint32_t next = 0;
  for (const uint32_t most = size / 2 >> below(climber, 3); count < fooled && count < most; count++)
    indices[count] = peak->fooled[count];
  for (; count < size && next < task->count; next++)
    if (!count || below(climber, 100 * FULL_WEIGHT) < percent * task->weights[next])
      indices[count++] = next;
  fill_batch(climber, 0, indices, count);
  const uint32_t first = next + BATCH_LANES < task->count ? next : 0;
  const uint32_t range =
      task->count - first < 3 * BATCH_LANES ? task->count - first : 3 * BATCH_LANES;
  for (count = 0; count < BATCH_LANES; count++)
    indices[count] =
        count < fooled && peak->wrong < task->count / 4
            ? peak->fooled[count]
            : first + count * range / BATCH_LANES + below(climber, range / BATCH_LANES);
  fill_batch(climber, 1, indices, count);
}

// The least, doubled up to so many times.
static uint32_t scaled(Climber *climber, uint32_t least, uint32_t doublings) {
  return (uint32_t)(least * exp2(below(climber, 100 * doublings) / 100.0));
}

static void draw_settings(Climber *climber, uint32_t patience) {
  const ClimbTask *task = climber->task;
  ClimbSettings *settings = &climber->settings;
  *settings = (ClimbSettings){.scoring = {.near_credit = below(climber, 100) < NEAR_PERCENT,
                                          .aligns = task->outputs < 0 && below(climber, 2)},
                              .bit_price = scaled(climber, LEAST_BIT_PRICE, 4),
                              .period = scaled(climber, LEAST_PERIOD, 9),
                              .patience = patience,
                              .further_move = scaled(climber, FURTHER_MOVE, 1)};
  settings->temperature = scaled(climber, settings->bit_price, 2);
  memcpy(settings->scoring.near, task->near, sizeof task->near);
}

static void move_to(Climber *climber, const ScoredGuess *scored) {
  climber->current = *scored;
  guess_survey(&climber->current.guess, &climber->survey);
}

// How much worse than the current guess a proposal may be: the Metropolis rule, drawn beforehand.
// The number of leading zeros is a logarithm that costs next to nothing.
static uint32_t draw_allowance(Climber *climber) {
  const uint64_t bits = random_next(&climber->draft.random);
  const uint32_t halvings = (uint32_t)__builtin_clzll(bits | 1U << 16) << 8 | (bits & 0xff);
  return climber->settings.temperature * halvings >> 8;
}

// Scores the draft as `proposal`. False as soon as it is clear that it is worse than `allowance`
// permits, or of no use.
static bool score_draft(Climber *climber, uint32_t allowance) {
  Guess *guess = &climber->draft.guess;
  ScoredGuess *proposal = &climber->proposal;
  const ScoredGuess *current = &climber->current;
  const uint32_t bound = first_cost(climber, current) + allowance;
  const uint64_t hash =
      XXH3_64bits_withSeed(guess->at, guess->at[0].size * sizeof guess->at[0], climber->salt);
  RememberedGuess *remembered = &climber->remembered[hash % REMEMBERED_GUESSES];
  if (remembered->check == hash >> 32 && remembered->cost > bound)
    return false;
  *remembered = (RememberedGuess){(uint32_t)(hash >> 32), UINT32_MAX};
  if (!flatten_live(climber, guess))
    return false;
  proposal->price = climber->flat.price;
  proposal->errors[0] = error_on(climber, 0, &proposal->turns);
  // More code that changes nothing is no step anywhere.
  if (proposal->errors[0] == current->errors[0] && proposal->price > current->price &&
      below(climber, 100) >= NEUTRAL_PERCENT)
    return false;
  remembered->cost = first_cost(climber, proposal);
  if (remembered->cost > bound &&
      (proposal->errors[0] || !(current->errors[0] + current->errors[1])))
    return false;
  uint32_t turns = proposal->turns;
  proposal->errors[1] = error_on(climber, 1, &turns);
  if (cost_of(climber, proposal) > cost_of(climber, current) + allowance) {
    remembered->cost = UINT32_MAX;
    return false;
  }
  guess_copy(&proposal->guess, guess);
  return true;
}

static bool is_late(Climber *climber) {
  if (climber->counts->ticks < climber->next_poll)
    return false;
  if (deadline_passed(climber->deadline))
    return true;
  climber->next_poll = climber->counts->ticks + CLIMB_TICKS_PER_SECOND / 1000;
  return false;
}

// Within a period the walk drifts, and the best guess so far is only noted.
static void take_period(Climber *climber) {
  const uint32_t level = cost_of(climber, &climber->best);
  const uint64_t end = climber->counts->ticks + (uint64_t)2 * CLIMB_TICKS;
  for (uint32_t left = climber->settings.period;
       left-- && climber->counts->ticks < end && !is_late(climber);) {
    uint32_t moves = 1;
    while (moves < 4 && guess_chance(&climber->draft, climber->settings.further_move))
      moves++;
    climber->counts->proposals++;
    climber->counts->ticks += (uint64_t)TICKS_PER_GUESS_MOVE * moves;
    if (!guess_propose(&climber->draft, &climber->current.guess, &climber->survey, moves) ||
        !score_draft(climber, draw_allowance(climber)))
      continue;
    const uint32_t cost = cost_of(climber, &climber->proposal);
    if (cost < cost_of(climber, &climber->best))
      climber->best = climber->proposal;
    if (cost >= level)
      move_to(climber, &climber->proposal);
  }
  if (cost_of(climber, &climber->best) < level)
    move_to(climber, &climber->best);
}

// Scores the best guess on all the examples, as every climb's is scored.
static void measure(Climber *climber, Peak *peak) {
  const ClimbTask *task = climber->task;
  GuessScoring scoring = {.near_credit = 1};
  uint64_t error = 0;
  uint64_t weight = 0;
  memcpy(scoring.near, task->near, sizeof task->near);
  guess_copy(&peak->guess, &climber->best.guess);
  guess_flatten(&peak->guess, &climber->flat);
  peak->price = climber->flat.price;
  peak->wrong = peak->climbs = 0;
  peak->behaviour = peak->task;
  for (uint32_t i = 0; i < task->batch_count; i++) {
    const ExampleBatch *batch = &task->batches[i];
    const uint32_t most =
        peak->wrong ? 4 * climber->settings.patience * (batch->largest + 2) : MOST_TURNS;
    scoring.aligns = false;
    const GuessOutcome outcome = run(climber, batch, &scoring, most);
    scoring.aligns = true;
    const uint32_t aligned =
        task->outputs < 0 ? run(climber, batch, &scoring, most).error : outcome.error;
    error += aligned < outcome.error ? aligned : outcome.error;
    peak->behaviour = peak->behaviour * 31 + outcome.error;
    for (uint32_t lane = 0; lane < batch->count; lane++) {
      weight += task->weights[i * BATCH_LANES + lane];
      if (outcome.wrong >> lane & 1 && peak->wrong++ < COUNT_OF(peak->fooled))
        peak->fooled[peak->wrong - 1] = i * BATCH_LANES + lane;
    }
  }
  peak->error = (uint32_t)(error * WHOLE_ERROR / (weight * FULL_ERROR));
  const uint32_t needed = 2 * climber->best.turns / (climber->batches[0].largest + 2) + 1;
  peak->patience = needed < climber->settings.patience ? needed : climber->settings.patience;
}

static void start_from(Climber *climber, const Peak *peak, bool from_frame) {
  ScoredGuess *start = &climber->best;
  Guess *guess = &climber->draft.guess;
  if (from_frame) {
    guess->is_unsigned = climber->task->may_be_unsigned && !below(climber, 3);
    do
      guess_draw_frame(&climber->draft, climber->task->outputs);
    while (!flatten_live(climber, guess));
  } else {
    guess_copy(guess, &peak->guess);
    guess->is_unsigned ^= climber->task->may_be_unsigned && peak->wrong && !below(climber, 6);
    guess_flatten(guess, &climber->flat);
  }
  guess_copy(&start->guess, guess);
  start->price = climber->flat.price;
  start->errors[0] = error_on(climber, 0, &start->turns);
  uint32_t turns = start->turns;
  start->errors[1] = error_on(climber, 1, &turns);
  move_to(climber, start);
}

void climb(Climber *climber, const ClimbTask *task, Peak *peak, bool from_frame, Deadline deadline,
           ClimbCounts *counts) {
  static const uint8_t list_patiences[] = {1, 2, 2, 4, 4, 4, 8, 16};
  static const uint8_t scalar_patiences[] = {4, 4, 8, 8, 16, 16, 32, 96};
  const uint32_t patience =
      (task->vocabulary.array_count ? list_patiences : scalar_patiences)[below(climber, 8)];
  climber->task = task;
  climber->deadline = deadline;
  climber->counts = counts;
  climber->next_poll = 0;
  climber->run = guess_kernel(task->bits);
  climber->draft.vocabulary = &task->vocabulary;
  climber->salt = random_next(&climber->draft.random);
  draw_settings(climber, from_frame || patience > peak->patience ? patience : peak->patience);
  draw_batches(climber, peak,
               from_frame                             ? 0
               : peak->wrong < COUNT_OF(peak->fooled) ? peak->wrong
                                                      : COUNT_OF(peak->fooled));
  start_from(climber, peak, from_frame);
  const uint64_t last = counts->ticks + MOST_CLIMB_TICKS;
  for (uint64_t end = counts->ticks + CLIMB_TICKS;
       counts->ticks < end && counts->ticks < last && !is_late(climber);) {
    const uint32_t cost = cost_of(climber, &climber->best);
    take_period(climber);
    if (cost_of(climber, &climber->best) < cost)
      end = counts->ticks + CLIMB_TICKS;
  }
  measure(climber, peak);
  example_batch_free(&climber->batches[0]);
  example_batch_free(&climber->batches[1]);
}

bool climber_passes(Climber *climber, const ClimbTask *task, const Guess *guess, bool is_strict) {
  const GuessScoring scoring = {.is_strict = is_strict};
  uint32_t wrong = 0;
  guess_flatten(guess, &climber->flat);
  for (uint32_t i = 0; i < task->batch_count; i++)
    wrong |= guess_kernel(task->bits)(&climber->flat, &task->batches[i], &scoring, MOST_TURNS,
                                      climber->workspace)
                 .wrong;
  return !wrong;
}
