#include "search/improve/walk.h"

#include "base/alloc.h"
#include "search/rewrite/moves.h"
#include "search/rewrite/quick_tests.h"
#include "search/rewrite/sweep.h"
#include "search/rewrite/tidy.h"

#include <math.h>
#include <stdlib.h>

enum { FAMILIAR_SLOTS = 4096, MAX_MOVE_WEIGHT = 256 };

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

  uint32_t max_steps;

  WalkSettings settings;
  WalkResult *result;
  WalkScore score;     // of `current`
  uint64_t quick_rank; // the least so far among programs that cost no more than the best
  bool unaudited;      // `latest` is newer than `shortest`
  Code current;
  Code audited;  // to fall back on
  Code shortest; // the last audited program that costs as little as the best
  Code latest;   // the last of that length, audited or not
  Code tidied;
  Draft draft;
};

static void add_move(WeightedMoves *moves, Move *move, uint32_t weight) {
  while (weight--)
    moves->items[moves->count++] = move;
}

ImproveWalker *walker_new(const InsnSet *set, const TestBank *bank, uint32_t max_steps,
                          uint64_t seed) {
  ImproveWalker *walker = alloc_zeroed(1, sizeof *walker);
  walker->set = walker->draft.set = set;
  walker->bank = bank;
  walker->max_steps = max_steps ? max_steps : NO_STEP_LIMIT;
  walker->draft.random.state = seed;
  walker->tests.runner = runner_new(&set->contract);
#define X(name, first, later)                                                                      \
  add_move(&walker->first_moves, move_##name, first);                                              \
  add_move(&walker->later_moves, move_##name, later);
  MOVES(X)
#undef X
  walker_forget_tests(walker);
  return walker;
}

void walker_forget_tests(ImproveWalker *walker) {
  const TestBank *bank = walker->bank;
  walker->tests.count = 0;
  for (size_t i = 0; i < FIRST_TESTS; i++) // from the quickest fifth of the bank
    quick_tests_add(&walker->tests, bank->items[bank->count * i * i / 120]);
}

void walker_free(ImproveWalker *walker) {
  runner_free(walker->tests.runner);
  free(walker);
}

static const Case *audit(ImproveWalker *walker, const Code *code, ProgramRank *rank) {
  QuickTests *tests = &walker->tests;
  const Audit audit = bank_audit(walker->bank, tests->runner, code);
  tests->ticks += audit.ticks;
  walker->audit_ticks = tests->ticks + audit.ticks * AUDIT_SHARE;
  if (audit.failed)
    quick_tests_add(tests, audit.failed);
  *rank =
      (ProgramRank){audit.most_steps > walker->max_steps ? audit.most_steps - walker->max_steps : 0,
                    insn_set_length(walker->set, code),
                    code_undocumented_count(walker->set->contract.machine, code), audit.most_steps};
  return audit.failed;
}

const Case *walker_rank(ImproveWalker *walker, const Code *code, ProgramRank *rank) {
  runner_limit_steps(walker->tests.runner, NO_STEP_LIMIT);
  return audit(walker, code, rank);
}

// Notes a program that has passed an audit. Once one is within the step limit, all must be.
static void note_audited(ImproveWalker *walker, const Code *code, ProgramRank rank) {
  WalkResult *result = walker->result;
  edit_copy(&walker->audited, code);
  if (rank_is_better(rank, result->rank)) {
    edit_copy(&result->best, code);
    result->rank = rank;
  }
  if (rank_cost(rank) == rank_cost(result->rank)) {
    walker->unaudited = false;
    edit_copy(&walker->shortest, code);
  }
  if (!rank.excess_steps)
    runner_limit_steps(walker->tests.runner, walker->max_steps);
}

// What the quick tests say of the current program's rank among those that cost as much.
static uint64_t quick_rank(const ImproveWalker *walker) {
  const uint64_t undocumented =
      code_undocumented_count(walker->set->contract.machine, &walker->current);
  return (walker->result->rank.excess_steps ? 0 : undocumented << 48) + walker->score.steps;
}

static void fall_back(ImproveWalker *walker) {
  TestProgress progress = {0};
  edit_copy(&walker->current, &walker->audited);
  quick_tests_prepare(&walker->tests, &walker->current, walker->settings.patience);
  quick_tests_run(&walker->tests, UINT32_MAX, MAX_QUICK_TESTS, &progress);
  walker->score = (WalkScore){insn_set_length(walker->set, &walker->current), 0, progress.steps};
  walker->right_ticks = walker->tests.ticks;
  walker->quick_rank = quick_rank(walker);
  draft_survey(&walker->draft, &walker->current);
}

// A sequence is kept for a few proposals, since repeating the same moves runs much faster.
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
                         ((double)walker->score.length - length) * (double)MISS_PER_INSTRUCTION;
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
  return length <= walker->score.length ||
         (length <= walker->result->rank.length + walker->settings.slack &&
          draw_chance(&walker->draft, walker->settings.growth));
}

// Without this, programs drift toward slow ones, and every proposal costs more.
static bool speed_is_welcome(ImproveWalker *walker, const WalkScore *score) {
  const double ratio = (double)(walker->score.steps + 1) / (double)(score->steps + 1);
  if (walker->result->rank.excess_steps)
    return ratio >= 1;
  return score->length < walker->score.length || draw_below(&walker->draft, 1000) < 1000 * ratio;
}

static bool confirm(ImproveWalker *walker, uint32_t allowed, TestProgress progress,
                    WalkScore *score) {
  QuickTests *tests = &walker->tests;
  Code *code = &walker->tidied;
  const uint64_t before = tests->ticks;
  edit_copy(code, &walker->draft.code);
  tidy(walker->set, code);
  tests->ticks += (uint64_t)TICKS_PER_TIDIED * code->count;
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
  const bool passed =
      quick_tests_run(tests, score->length + 1 < walker->result->rank.length ? 0 : allowed,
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
  const ProgramRank best = walker->result->rank;
  edit_copy(&walker->current, &walker->tidied);
  draft_survey(&walker->draft, &walker->current);
  walker->score = *score;
  if (score->miss)
    return;
  const bool is_shorter = !best.excess_steps && score->length < best.length;
  const bool may_rank_better =
      (best.excess_steps ||
       (score->length == best.length && best.length <= walker->settings.best_length)) &&
      quick_rank(walker) < walker->quick_rank;
  if (is_shorter || may_rank_better)
    walker->quick_rank = quick_rank(walker);
  if (is_shorter || may_rank_better || walker->tests.ticks >= walker->audit_ticks) {
    ProgramRank rank;
    if (audit(walker, &walker->current, &rank))
      fall_back(walker);
    else
      note_audited(walker, &walker->current, rank);
  } else if (score->length == best.length) {
    walker->unaudited = true;
    edit_copy(&walker->latest, &walker->current);
  }
}

static bool try_draft(ImproveWalker *walker, uint32_t allowed) {
  TestProgress progress = {0};
  WalkScore score = {0};
  walker->result->proposals++;
  if (!quick_tests_run(&walker->tests, allowed, SCREEN_PASSES, &progress) ||
      !confirm(walker, allowed, progress, &score))
    return false;
  walker->result->accepted++;
  step_to(walker, &score);
  return true;
}

static uint32_t draft_length(const ImproveWalker *walker) {
  return walker->score.length + walker->draft.code.count - walker->current.count;
}

static void try_sweep(ImproveWalker *walker) {
  OperandSweep sweep;
  walker->tests.ticks += TICKS_PER_SWEEP;
  if (!sweep_open(&sweep, &walker->draft,
                  draft_length(walker) < walker->result->rank.length + walker->settings.slack))
    return;
  const uint32_t allowed = draw_allowance(walker, draft_length(walker));
  const uint32_t at = (uint32_t)(sweep.hole - walker->draft.code.at);
  runner_load(walker->tests.runner, &walker->draft.code);
  for (bool open = quick_tests_reach(&walker->tests, at, allowed); open && sweep_next(&sweep);) {
    runner_patch(walker->tests.runner, at, sweep.hole);
    open = !try_draft(walker, allowed);
  }
}

static void try_sequence(ImproveWalker *walker) {
  const uint64_t before = walker->tests.ticks;
  draw_sequence(walker);
  for (uint32_t left = walker->sequence.sweeps ? 1 : SEQUENCE_REPEATS;
       left-- && walker->current.count;) {
    if (!follow_sequence(walker))
      continue;
    if (walker->sequence.sweeps) {
      try_sweep(walker);
    } else {
      runner_load(walker->tests.runner, &walker->draft.code);
      try_draft(walker, draw_allowance(walker, draft_length(walker)));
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
          WalkResult *result) {
  QuickTests *tests = &walker->tests;
  const uint64_t began = tests->ticks;
  ProgramRank rank;
  const bool right = !walker_rank(walker, code, &rank);
  walker->settings = *settings;
  walker->result = result;
  *result = (WalkResult){*code, .rank = rank};
  runner_grade(tests->runner, settings->temperature);
  note_audited(walker, code, rank);
  fall_back(walker);
  uint64_t end = tests->ticks + settings->ticks;
  uint64_t next_poll = 0;
  while (right && tests->ticks < end && walker->current.count) {
    const uint32_t cost = rank_cost(result->rank);
    try_sequence(walker);
    if (rank_cost(result->rank) < cost)
      end = tests->ticks + (settings->ticks < WALK_AFTER_GAIN ? settings->ticks : WALK_AFTER_GAIN);
    if (!walker->score.miss)
      walker->right_ticks = tests->ticks;
    else if (tests->ticks > walker->right_ticks + LOST_AMONG_WRONG)
      fall_back(walker);
    if (tests->ticks >= next_poll) {
      walker->settings.slack = slack_at(settings, tests->ticks - began);
      next_poll = tests->ticks + TICKS_PER_WORK;
      if (deadline_passed(deadline))
        break;
    }
  }
  if (walker->unaudited && !audit(walker, &walker->latest, &rank))
    note_audited(walker, &walker->latest, rank);
  edit_copy(code, &walker->shortest);
  result->ticks = tests->ticks - began;
  return right;
}
