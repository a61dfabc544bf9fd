// Shorter programs are rarely one change away. They are found by drifting across the plateau of
// right programs, and a little above it, until one turns up that has an instruction to spare.
#include "search/improve/walk.h"

#include "base/alloc.h"
#include "search/rewrite/moves.h"
#include "search/rewrite/quick_tests.h"
#include "search/rewrite/sweep.h"
#include "search/rewrite/tidy.h"

#include <math.h>
#include <stdlib.h>

enum {
  TICKS_PER_MOVE = 35,
  TICKS_PER_SWEEP = 200,
  SEQUENCE_REPEATS = 12,
  SWEEP_PERCENT = 20, // of the work
  MISS_PER_INSTRUCTION = 24,
  FIRST_TESTS = 6,
  SCREEN_PASSES = 2,     // a proposal that passes so many cases is worth tidying
  AUDIT_SHARE = 12,      // one part in so many of the work goes to audits
  ROUTINE_SHARE = 5,     // and to confirming proposals of a familiar kind
  LOST_TICKS = 3000000,  // how long the walk may stay among wrong programs
  FAMILIAR_SLOTS = 4096, // a power of two
  MAX_MOVE_WEIGHT = 256,
};

typedef bool Move(Draft *draft);

// Moves, each repeated as often as it should be drawn.
typedef struct {
  Move *items[MAX_MOVE_WEIGHT];
  uint32_t count;
} WeightedMoves;

typedef struct {
  Move *moves[3];
  uint32_t count;
  bool sweeps; // after the moves
} MoveSequence;

typedef struct {
  uint32_t length, miss;
  uint64_t steps;
} WalkScore;

struct ImproveWalker {
  const InsnSet *set;
  const TestBank *bank;
  QuickTests tests;
  WeightedMoves first_moves, later_moves;
  uint64_t familiar[FAMILIAR_SLOTS];
  MoveSequence sequence;
  uint64_t sweep_ticks;
  uint64_t routine_ticks; // no familiar proposal is confirmed before then
  uint64_t audit_ticks;   // when the next audit is due
  uint64_t right_ticks;   // when the current program was last right

  WalkSettings settings;
  WalkScore score;
  uint32_t floor; // the length of `shortest`
  bool unaudited; // `latest` is newer than `shortest`
  Code current;
  Code audited;  // to fall back on
  Code shortest; // audited
  Code latest;   // as short
  Code tidied;
  Draft draft;
};

static void add_move(WeightedMoves *moves, Move *move, uint32_t weight) {
  while (weight--)
    moves->items[moves->count++] = move;
}

ImproveWalker *walker_new(const InsnSet *set, const TestBank *bank, uint64_t seed) {
  ImproveWalker *walker = alloc_zeroed(1, sizeof *walker);
  walker->set = walker->draft.set = set;
  walker->bank = bank;
  walker->draft.random.state = seed;
  walker->tests.runner = runner_new(&set->contract);
#define X(name, first, later)                                                                      \
  add_move(&walker->first_moves, move_##name, first);                                              \
  add_move(&walker->later_moves, move_##name, later);
  MOVES(X)
#undef X
  for (size_t i = 0; i < FIRST_TESTS; i++)
    quick_tests_add(&walker->tests, &bank->generated.items[bank->generated.count * i * i / 120]);
  return walker;
}

void walker_free(ImproveWalker *walker) {
  runner_free(walker->tests.runner);
  free(walker);
}

static bool passes_bank(ImproveWalker *walker, const Code *code) {
  QuickTests *tests = &walker->tests;
  const uint64_t before = tests->ticks;
  const Case *failed = bank_audit(walker->bank, tests->runner, code, &tests->ticks);
  walker->audit_ticks = tests->ticks + (tests->ticks - before) * AUDIT_SHARE;
  if (failed)
    quick_tests_add(tests, failed);
  return !failed;
}

static void fall_back(ImproveWalker *walker) {
  TestProgress progress = {0};
  edit_copy(&walker->current, &walker->audited);
  quick_tests_prepare(&walker->tests, &walker->current, walker->settings.patience);
  quick_tests_run(&walker->tests, UINT32_MAX, MAX_QUICK_TESTS, &progress);
  walker->score = (WalkScore){insn_set_length(walker->set, &walker->current), 0, progress.steps};
  walker->right_ticks = walker->tests.ticks;
  draft_survey(&walker->draft, &walker->current);
}

// A recipe is kept for a few proposals, since repeating the same moves runs much faster.
static void draw_sequence(ImproveWalker *walker) {
  Draft *draft = &walker->draft;
  MoveSequence *sequence = &walker->sequence;
  const uint32_t choice = draw_below(draft, 100);
  sequence->sweeps = walker->sweep_ticks * 100 < walker->tests.ticks * SWEEP_PERCENT;
  if (sequence->sweeps)
    sequence->count = choice < 10 ? 0 : choice < 65 ? 1 : 2;
  else
    sequence->count = choice < 25 ? 1 : choice < 80 ? 2 : 3;
  for (uint32_t i = 0; i < sequence->count; i++) {
    const WeightedMoves *moves = i ? &walker->later_moves : &walker->first_moves;
    sequence->moves[i] = moves->items[draw_below(draft, moves->count)];
  }
}

static bool follow_sequence(ImproveWalker *walker) {
  Draft *draft = &walker->draft;
  draft_begin(draft, &walker->current);
  for (uint32_t i = 0; i < walker->sequence.count; i++) {
    walker->tests.ticks += TICKS_PER_MOVE;
    if (!walker->sequence.moves[i](draft) || !draft->code.count)
      return false;
  }
  return draft->code.count <= walker->current.count + walker->settings.slack + 2;
}

// The Metropolis rule, drawn before the tests so that they can stop at the bound.
static uint32_t draw_allowance(ImproveWalker *walker, uint32_t length) {
  if (!walker->settings.temperature)
    return 0;
  const double luck = -log((draw_below(&walker->draft, 1U << 30) + 1.0) / (1U << 30));
  const double allowed = walker->score.miss + luck * walker->settings.temperature +
                         ((double)walker->score.length - length) * MISS_PER_INSTRUCTION;
  const uint32_t most = walker->tests.count * FULL_MISS / 4;
  return allowed < 0 ? 0 : allowed > most ? most : (uint32_t)allowed;
}

static bool same_code(const Code *left, const Code *right) {
  if (left->count != right->count)
    return false;
  for (uint32_t i = 0; i < left->count; i++)
    if (!insn_same(&left->at[i], &right->at[i]))
      return false;
  return true;
}

// Reordering and renaming succeed so often that confirming them all would take all the time. They
// leave the mix of rows as it was, which is how they are told from rarer steps.
static bool is_familiar(ImproveWalker *walker, const Code *code) {
  uint64_t mix = 0;
  for (uint32_t i = 0; i < code->count; i++)
    mix += random_next(&(Random){code->at[i].op});
  uint64_t *slot = &walker->familiar[mix % FAMILIAR_SLOTS];
  const bool familiar = *slot == mix;
  *slot = mix;
  return familiar;
}

static bool length_is_welcome(ImproveWalker *walker, uint32_t length) {
  return length <= walker->score.length || (length <= walker->floor + walker->settings.slack &&
                                            draw_chance(&walker->draft, walker->settings.growth));
}

// Without this, programs drift toward slow ones, and every proposal costs more.
static bool speed_is_welcome(ImproveWalker *walker, const WalkScore *score) {
  const double ratio = (double)(walker->score.steps + 1) / (double)(score->steps + 1);
  return score->length < walker->score.length || draw_below(&walker->draft, 1000) < 1000 * ratio;
}

static bool confirm(ImproveWalker *walker, uint32_t allowed, TestProgress progress,
                    WalkScore *score) {
  QuickTests *tests = &walker->tests;
  Code *code = &walker->tidied;
  const uint64_t before = tests->ticks;
  edit_copy(code, &walker->draft.code);
  tidy(walker->set, code);
  tests->ticks += 16ULL * code->count;
  score->length = insn_set_length(walker->set, code);
  if (!code->count && walker->score.miss)
    return false;
  if (same_code(code, &walker->current) || !length_is_welcome(walker, score->length))
    return false;
  const bool routine = is_familiar(walker, code) && score->length >= walker->score.length;
  if (routine && tests->ticks < walker->routine_ticks)
    return false;
  const bool changed = !same_code(code, &walker->draft.code);
  if (changed) {
    progress = (TestProgress){0};
    runner_load(tests->runner, code);
  }
  const bool passed = quick_tests_run(tests, score->length + 1 < walker->floor ? 0 : allowed,
                                      MAX_QUICK_TESTS, &progress);
  if (changed) // a sweep may go on
    runner_load(tests->runner, &walker->draft.code);
  if (routine)
    walker->routine_ticks = tests->ticks + (tests->ticks - before) * (ROUTINE_SHARE - 1);
  score->miss = progress.miss;
  score->steps = progress.steps;
  return passed && speed_is_welcome(walker, score);
}

static void step_to(ImproveWalker *walker, const WalkScore *score) {
  edit_copy(&walker->current, &walker->tidied);
  draft_survey(&walker->draft, &walker->current);
  walker->score = *score;
  if (score->miss)
    return;
  if (score->length < walker->floor || walker->tests.ticks >= walker->audit_ticks) {
    if (!passes_bank(walker, &walker->current)) {
      fall_back(walker);
      return;
    }
    edit_copy(&walker->audited, &walker->current);
    if (score->length <= walker->floor) {
      walker->floor = score->length;
      walker->unaudited = false;
      edit_copy(&walker->shortest, &walker->current);
    }
  } else if (score->length == walker->floor) {
    walker->unaudited = true;
    edit_copy(&walker->latest, &walker->current);
  }
}

static bool try_draft(ImproveWalker *walker, uint32_t allowed, WalkCounts *counts) {
  TestProgress progress = {0};
  WalkScore score = {0};
  counts->proposals++;
  if (!quick_tests_run(&walker->tests, allowed, SCREEN_PASSES, &progress) ||
      !confirm(walker, allowed, progress, &score))
    return false;
  counts->accepted++;
  step_to(walker, &score);
  return true;
}

static uint32_t draft_length(const ImproveWalker *walker) {
  return walker->score.length + walker->draft.code.count - walker->current.count;
}

static void try_sweep(ImproveWalker *walker, WalkCounts *counts) {
  OperandSweep sweep;
  walker->tests.ticks += TICKS_PER_SWEEP;
  if (!sweep_open(&sweep, &walker->draft,
                  draft_length(walker) < walker->floor + walker->settings.slack))
    return;
  const uint32_t allowed = draw_allowance(walker, draft_length(walker));
  const uint32_t at = (uint32_t)(sweep.hole - walker->draft.code.at);
  runner_load(walker->tests.runner, &walker->draft.code);
  for (bool open = quick_tests_reach(&walker->tests, at, allowed); open && sweep_next(&sweep);) {
    runner_patch(walker->tests.runner, at, sweep.hole);
    open = !try_draft(walker, allowed, counts);
  }
}

static void try_sequence(ImproveWalker *walker, WalkCounts *counts) {
  const uint64_t before = walker->tests.ticks;
  draw_sequence(walker);
  for (uint32_t left = walker->sequence.sweeps ? 1 : SEQUENCE_REPEATS;
       left-- && walker->current.count;) {
    if (!follow_sequence(walker))
      continue;
    if (walker->sequence.sweeps) {
      try_sweep(walker, counts);
    } else {
      runner_load(walker->tests.runner, &walker->draft.code);
      try_draft(walker, draw_allowance(walker, draft_length(walker)), counts);
    }
  }
  if (walker->sequence.sweeps)
    walker->sweep_ticks += walker->tests.ticks - before;
}

// A walk roams above its shortest length for a while and then has to come down, which it mostly
// does somewhere new.
static uint32_t slack_at(const WalkSettings *settings, uint64_t ticks) {
  return ticks % settings->cycle_ticks < settings->cycle_ticks / 2 ? settings->slack : 0;
}

bool walk(ImproveWalker *walker, Code *code, const WalkSettings *settings, Deadline deadline,
          WalkCounts *counts) {
  QuickTests *tests = &walker->tests;
  const uint64_t began = tests->ticks;
  const bool right = passes_bank(walker, code);
  walker->settings = *settings;
  runner_grade(tests->runner, settings->temperature);
  walker->floor = insn_set_length(walker->set, code);
  walker->unaudited = false;
  edit_copy(&walker->shortest, code);
  edit_copy(&walker->audited, code);
  fall_back(walker);
  uint64_t end = tests->ticks + settings->ticks;
  uint64_t next_poll = 0;
  while (right && tests->ticks < end && walker->current.count) {
    const uint32_t floor = walker->floor;
    try_sequence(walker, counts);
    if (walker->floor < floor) // go on a little, then report the gain
      end = tests->ticks +
            (settings->ticks < 20 * TICKS_PER_WORK ? settings->ticks : 20 * TICKS_PER_WORK);
    if (!walker->score.miss)
      walker->right_ticks = tests->ticks;
    else if (tests->ticks > walker->right_ticks + LOST_TICKS)
      fall_back(walker);
    if (tests->ticks >= next_poll) {
      walker->settings.slack = slack_at(settings, tests->ticks - began);
      next_poll = tests->ticks + TICKS_PER_WORK;
      if (deadline_passed(deadline))
        break;
    }
  }
  const bool use_latest = walker->unaudited && passes_bank(walker, &walker->latest);
  edit_copy(code, use_latest ? &walker->latest : &walker->shortest);
  counts->ticks += tests->ticks - began;
  return right;
}
