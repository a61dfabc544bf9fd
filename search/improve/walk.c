// Shorter programs are rarely one change away. They are found by drifting across the plateau of
// right programs, and a little above it, until one turns up that has an instruction to spare.
#include "search/improve/walk.h"

#include "base/alloc.h"
#include "search/improve/moves.h"
#include "search/improve/quiz.h"
#include "search/improve/sweep.h"
#include "search/improve/tidy.h"

#include <math.h>
#include <stdlib.h>

enum {
  TICKS_PER_MOVE = 35,
  TICKS_PER_SWEEP = 200,
  RECIPE_REPEATS = 12,
  SWEEP_PERCENT = 20, // of the work
  MISS_PER_INSTRUCTION = 24,
  FIRST_QUESTIONS = 6,
  SCREEN_PASSES = 2,     // a proposal that passes so many cases is worth tidying
  AUDIT_SHARE = 12,      // one part in so many of the work goes to audits
  ROUTINE_SHARE = 5,     // and to confirming proposals of a familiar kind
  LOST_TICKS = 3000000,  // how long the walk may stay among wrong programs
  FAMILIAR_SLOTS = 4096, // a power of two
  MAX_DECK = 256,
};

typedef bool Move(Draft *draft);

// Moves, each repeated as often as it should be drawn.
typedef struct {
  Move *cards[MAX_DECK];
  uint32_t count;
} Deck;

typedef struct {
  Move *moves[3];
  uint32_t count;
  bool sweeps; // after the moves
} Recipe;

typedef struct {
  uint32_t length, miss;
  uint64_t steps;
} Score;

struct Walker {
  const Palette *palette;
  const Bank *bank;
  Quiz quiz;
  Deck first_moves, later_moves;
  uint64_t familiar[FAMILIAR_SLOTS];
  Recipe recipe;
  uint64_t sweep_ticks;
  uint64_t routine_ticks; // no familiar proposal is confirmed before then
  uint64_t audit_ticks;   // when the next audit is due
  uint64_t right_ticks;   // when the current program was last right

  Mood mood;
  Score score;
  uint32_t floor; // the length of `shortest`
  bool unaudited; // `latest` is newer than `shortest`
  Code current;
  Code audited;  // to fall back on
  Code shortest; // audited
  Code latest;   // as short
  Code tidied;
  Draft draft;
};

static void deal(Deck *deck, Move *move, uint32_t weight) {
  while (weight--)
    deck->cards[deck->count++] = move;
}

Walker *walker_new(const Palette *palette, const Bank *bank, uint64_t seed) {
  Walker *walker = alloc_zeroed(1, sizeof *walker);
  walker->palette = walker->draft.palette = palette;
  walker->bank = bank;
  walker->draft.random.state = seed;
  walker->quiz.runner = runner_new(&palette->contract);
#define X(name, first, later)                                                                      \
  deal(&walker->first_moves, move_##name, first);                                                  \
  deal(&walker->later_moves, move_##name, later);
  MOVES(X)
#undef X
  for (size_t i = 0; i < FIRST_QUESTIONS; i++)
    quiz_add(&walker->quiz, &bank->generated.items[bank->generated.count * i * i / 120]);
  return walker;
}

void walker_free(Walker *walker) {
  runner_free(walker->quiz.runner);
  free(walker);
}

static bool passes_bank(Walker *walker, const Code *code) {
  Quiz *quiz = &walker->quiz;
  const uint64_t before = quiz->ticks;
  const Case *failed = bank_audit(walker->bank, quiz->runner, code, &quiz->ticks);
  walker->audit_ticks = quiz->ticks + (quiz->ticks - before) * AUDIT_SHARE;
  if (failed)
    quiz_add(quiz, failed);
  return !failed;
}

static void fall_back(Walker *walker) {
  Marks marks = {0};
  edit_copy(&walker->current, &walker->audited);
  quiz_prepare(&walker->quiz, &walker->current, walker->mood.patience);
  quiz_ask(&walker->quiz, UINT32_MAX, MAX_QUESTIONS, &marks);
  walker->score = (Score){palette_length(walker->palette, &walker->current), 0, marks.steps};
  walker->right_ticks = walker->quiz.ticks;
  draft_survey(&walker->draft, &walker->current);
}

// A recipe is kept for a few proposals, since repeating the same moves runs much faster.
static void draw_recipe(Walker *walker) {
  Draft *draft = &walker->draft;
  Recipe *recipe = &walker->recipe;
  const uint32_t choice = draw_below(draft, 100);
  recipe->sweeps = walker->sweep_ticks * 100 < walker->quiz.ticks * SWEEP_PERCENT;
  if (recipe->sweeps)
    recipe->count = choice < 10 ? 0 : choice < 65 ? 1 : 2;
  else
    recipe->count = choice < 25 ? 1 : choice < 80 ? 2 : 3;
  for (uint32_t i = 0; i < recipe->count; i++) {
    const Deck *deck = i ? &walker->later_moves : &walker->first_moves;
    recipe->moves[i] = deck->cards[draw_below(draft, deck->count)];
  }
}

static bool follow_recipe(Walker *walker) {
  Draft *draft = &walker->draft;
  draft_begin(draft, &walker->current);
  for (uint32_t i = 0; i < walker->recipe.count; i++) {
    walker->quiz.ticks += TICKS_PER_MOVE;
    if (!walker->recipe.moves[i](draft) || !draft->code.count)
      return false;
  }
  return draft->code.count <= walker->current.count + walker->mood.slack + 2;
}

// The Metropolis rule, drawn before the tests so that they can stop at the bound.
static uint32_t draw_allowance(Walker *walker, uint32_t length) {
  if (!walker->mood.temperature)
    return 0;
  const double luck = -log((draw_below(&walker->draft, 1U << 30) + 1.0) / (1U << 30));
  const double allowed = walker->score.miss + luck * walker->mood.temperature +
                         ((double)walker->score.length - length) * MISS_PER_INSTRUCTION;
  const uint32_t most = walker->quiz.count * FULL_MISS / 4;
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
static bool is_familiar(Walker *walker, const Code *code) {
  uint64_t mix = 0;
  for (uint32_t i = 0; i < code->count; i++)
    mix += random_next(&(Random){code->at[i].op});
  uint64_t *slot = &walker->familiar[mix % FAMILIAR_SLOTS];
  const bool familiar = *slot == mix;
  *slot = mix;
  return familiar;
}

static bool length_is_welcome(Walker *walker, uint32_t length) {
  return length <= walker->score.length || (length <= walker->floor + walker->mood.slack &&
                                            draw_chance(&walker->draft, walker->mood.growth));
}

// Without this, programs drift toward slow ones, and every proposal costs more.
static bool speed_is_welcome(Walker *walker, const Score *score) {
  const double ratio = (double)(walker->score.steps + 1) / (double)(score->steps + 1);
  return score->length < walker->score.length || draw_below(&walker->draft, 1000) < 1000 * ratio;
}

static bool confirm(Walker *walker, uint32_t allowed, Marks marks, Score *score) {
  Quiz *quiz = &walker->quiz;
  Code *code = &walker->tidied;
  const uint64_t before = quiz->ticks;
  edit_copy(code, &walker->draft.code);
  tidy(walker->palette, code);
  quiz->ticks += 16ULL * code->count;
  score->length = palette_length(walker->palette, code);
  if (!code->count && walker->score.miss)
    return false;
  if (same_code(code, &walker->current) || !length_is_welcome(walker, score->length))
    return false;
  const bool routine = is_familiar(walker, code) && score->length >= walker->score.length;
  if (routine && quiz->ticks < walker->routine_ticks)
    return false;
  const bool changed = !same_code(code, &walker->draft.code);
  if (changed) {
    marks = (Marks){0};
    runner_load(quiz->runner, code);
  }
  const bool passed =
      quiz_ask(quiz, score->length + 1 < walker->floor ? 0 : allowed, MAX_QUESTIONS, &marks);
  if (changed) // a sweep may go on
    runner_load(quiz->runner, &walker->draft.code);
  if (routine)
    walker->routine_ticks = quiz->ticks + (quiz->ticks - before) * (ROUTINE_SHARE - 1);
  score->miss = marks.miss;
  score->steps = marks.steps;
  return passed && speed_is_welcome(walker, score);
}

static void step_to(Walker *walker, const Score *score) {
  edit_copy(&walker->current, &walker->tidied);
  draft_survey(&walker->draft, &walker->current);
  walker->score = *score;
  if (score->miss)
    return;
  if (score->length < walker->floor || walker->quiz.ticks >= walker->audit_ticks) {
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

static bool try_draft(Walker *walker, uint32_t allowed, WalkCounts *counts) {
  Marks marks = {0};
  Score score = {0};
  counts->proposals++;
  if (!quiz_ask(&walker->quiz, allowed, SCREEN_PASSES, &marks) ||
      !confirm(walker, allowed, marks, &score))
    return false;
  counts->accepted++;
  step_to(walker, &score);
  return true;
}

static uint32_t draft_length(const Walker *walker) {
  return walker->score.length + walker->draft.code.count - walker->current.count;
}

static void try_sweep(Walker *walker, WalkCounts *counts) {
  Sweep sweep;
  walker->quiz.ticks += TICKS_PER_SWEEP;
  if (!sweep_open(&sweep, &walker->draft,
                  draft_length(walker) < walker->floor + walker->mood.slack))
    return;
  const uint32_t allowed = draw_allowance(walker, draft_length(walker));
  const uint32_t at = (uint32_t)(sweep.hole - walker->draft.code.at);
  runner_load(walker->quiz.runner, &walker->draft.code);
  for (bool open = quiz_reaches(&walker->quiz, at, allowed); open && sweep_next(&sweep);) {
    runner_patch(walker->quiz.runner, at, sweep.hole);
    open = !try_draft(walker, allowed, counts);
  }
}

static void try_recipe(Walker *walker, WalkCounts *counts) {
  const uint64_t before = walker->quiz.ticks;
  draw_recipe(walker);
  for (uint32_t left = walker->recipe.sweeps ? 1 : RECIPE_REPEATS;
       left-- && walker->current.count;) {
    if (!follow_recipe(walker))
      continue;
    if (walker->recipe.sweeps) {
      try_sweep(walker, counts);
    } else {
      runner_load(walker->quiz.runner, &walker->draft.code);
      try_draft(walker, draw_allowance(walker, draft_length(walker)), counts);
    }
  }
  if (walker->recipe.sweeps)
    walker->sweep_ticks += walker->quiz.ticks - before;
}

// A walk roams above its shortest length for a while and then has to come down, which it mostly
// does somewhere new.
static uint32_t slack_at(const Mood *mood, uint64_t ticks) {
  return ticks % mood->cycle_ticks < mood->cycle_ticks / 2 ? mood->slack : 0;
}

bool walk(Walker *walker, Code *code, const Mood *mood, Deadline deadline, WalkCounts *counts) {
  Quiz *quiz = &walker->quiz;
  const uint64_t began = quiz->ticks;
  const bool right = passes_bank(walker, code);
  walker->mood = *mood;
  runner_grade(quiz->runner, mood->temperature);
  walker->floor = palette_length(walker->palette, code);
  walker->unaudited = false;
  edit_copy(&walker->shortest, code);
  edit_copy(&walker->audited, code);
  fall_back(walker);
  uint64_t end = quiz->ticks + mood->ticks;
  uint64_t next_poll = 0;
  while (right && quiz->ticks < end && walker->current.count) {
    const uint32_t floor = walker->floor;
    try_recipe(walker, counts);
    if (walker->floor < floor) // go on a little, then report the gain
      end = quiz->ticks + (mood->ticks < 20 * TICKS_PER_WORK ? mood->ticks : 20 * TICKS_PER_WORK);
    if (!walker->score.miss)
      walker->right_ticks = quiz->ticks;
    else if (quiz->ticks > walker->right_ticks + LOST_TICKS)
      fall_back(walker);
    if (quiz->ticks >= next_poll) {
      walker->mood.slack = slack_at(mood, quiz->ticks - began);
      next_poll = quiz->ticks + TICKS_PER_WORK;
      if (deadline_passed(deadline))
        break;
    }
  }
  const bool use_latest = walker->unaudited && passes_bank(walker, &walker->latest);
  edit_copy(code, use_latest ? &walker->latest : &walker->shortest);
  counts->ticks += quiz->ticks - began;
  return right;
}
