// Goes along one path of a step. Both sides run until neither can go on. Then the path is split on
// what one of them needs to know, or a fresh input is released, or the path ends.
#include "verify/induction/certificate.h"

#include <string.h>

enum { MOVES_PER_POLL = 1024 };

typedef struct {
  HaltReason reason;
  Term split;
  int32_t wanted;
} SideHalt;

static bool is_copying(const JointRun *run, const Strategy *strategy, Side side) {
  return !strategy->holds_copying && run->pairing->copies[side][run->state.control.sides[side].at];
}

static SideHalt run_side(JointRun *run, const Strategy *strategy, Side side) {
  for (uint32_t moves = 1;; moves++) {
    run->heeds_freshness = !run->state.control.doomed && !is_copying(run, strategy, side);
    if (!joint_move(run, side)) {
      run->path.budget->work -= WORK_PER_MOVE * (double)(moves % MOVES_PER_POLL);
      return (SideHalt){run->halt, run->path.split, run->wanted};
    }
    run->state.moved[side] = true;
    if (moves % MOVES_PER_POLL == 0 &&
        (!path_pay(&run->path, WORK_PER_MOVE * (double)MOVES_PER_POLL) ||
         run->path.terms.count > MOST_PATH_TERMS))
      return (SideHalt){.reason = HALT_TOO_HARD};
  }
}

// Flags and the places that keys look at must be constants wherever they can be.
static PathEvent arrive(JointRun *run, const Strategy *strategy) {
  joint_forget_dead(run);
  facts_refresh(run->path.facts);
  for (uint32_t i = 0; strategy->tracks_signs && i < strategy->tracked_count; i++) {
    const Term value = joint_value(run, strategy->tracked[i]);
    bool holds[2] = {false, false};
    if (value != NO_VALUE &&
        (!path_decide(&run->path, term_with(&run->path.terms, TERM_SLT, value, 0), &holds[0]) ||
         !path_decide(&run->path, term_with(&run->path.terms, TERM_EQ, value, 0), &holds[1])))
      return PATH_SPLITS;
    run->changed_in[i] = holds[0] + 2U * holds[1];
  }
  for (uint32_t i = 0; i < run->state.count; i++) {
    const StatePlace *place = &run->pairing->places[i];
    Term *value = &run->state.values[i];
    bool is_set = false;
    if (*value == NO_VALUE || !(place_is_scalar(place) || strategy->is_pointer[i]))
      continue;
    if (place->kind == PLACE_FLAG ? !path_decide(&run->path, *value, &is_set)
                                  : !path_simplify(&run->path, value))
      return PATH_SPLITS;
    if (place->kind == PLACE_FLAG)
      *value = is_set ? TERM_TRUE : TERM_FALSE;
  }
  return facts_contradict(run->path.facts) && path_is_empty(&run->path, true) ? PATH_IS_DONE
                                                                              : PATH_ARRIVES;
}

// A failure counts only on an input of the domain, so the spec must get to its end on this path.
static PathEvent follow_doomed(JointRun *run, const Strategy *strategy) {
  if (run->pairing->model)
    run_side(run, strategy, SIDE_SPEC);
  else
    while (joint_make_input(run))
      continue;
  switch (run->halt) {
  case HALT_SPLIT:
    return strategy->cuts_in_loops && run->state.rounds[SIDE_SPEC] >= ROUNDS_PER_STEP
               ? arrive(run, strategy)
               : PATH_SPLITS;
  case HALT_EXCLUDED: return PATH_IS_DONE;
  case HALT_ENDED:
  case HALT_FAILED: return path_is_empty(&run->path, false) ? PATH_IS_DONE : PATH_FAILS;
  default: return PATH_TOO_HARD;
  }
}

static PathEvent doom(JointRun *run) {
  run->state.control.doomed = true;
  run->state.control.sides[SIDE_PROGRAM] =
      (SideControl){.at = run->pairing->code[SIDE_PROGRAM]->code.count, .ended = true};
  run->state.control.unmatched = run->state.control.ahead = 0;
  return path_is_empty(&run->path, true) ? PATH_IS_DONE : PATH_GOES_ON;
}

static void release(JointRun *run, const Strategy *strategy, const SideHalt *halts) {
  JointState *state = &run->state;
  const bool both =
      halts[SIDE_SPEC].reason == HALT_FRESH && halts[SIDE_PROGRAM].reason == HALT_FRESH;
  for (uint32_t side = 0; side < SIDES; side++) {
    const int32_t number = halts[side].wanted;
    if (halts[side].reason != HALT_FRESH ||
        (both && strategy->lead == (side == SIDE_SPEC ? LEAD_PROGRAM : LEAD_SPEC)))
      continue;
    state->fresh[number / 64] &= ~(UINT64_C(1) << number % 64);
    const TermNode node = term_node(&run->path.terms, run->path.terms.variables.items[number].term);
    if (strategy->tries_values && (Exact)node.high - node.low < MOST_VALUES_PINNED)
      state->pinning[side] = number;
  }
  state->released = true;
}

static bool pin_released(JointRun *run) {
  for (uint32_t side = 0; side < SIDES; side++) {
    int32_t *number = &run->state.pinning[side];
    int64_t value = 0;
    if (*number >= 0 &&
        !path_pin(&run->path, run->path.terms.variables.items[*number].term, &value))
      return false;
    *number = -1;
  }
  return true;
}

static void copy_state(JointState *copy, const JointState *state) {
  memcpy(copy, state, offsetof(JointState, values) + state->count * sizeof(Term));
}

// Runs one side on, in one case of a condition. False if that does more than change the state.
static bool run_case(JointRun *run, const Strategy *strategy, Side side, Term condition,
                     bool holds) {
  const uint32_t inputs = run->state.control.inputs;
  const size_t conditions = run->path.conditions.count + 1;
  if (!path_assume(&run->path, condition, holds))
    return false;
  const HaltReason reason = run_side(run, strategy, side).reason;
  joint_forget_dead(run);
  return (reason == HALT_SPLIT || reason == HALT_FRESH || reason == HALT_ENDED) &&
         run->state.control.inputs == inputs && run->path.conditions.count == conditions &&
         !facts_overflowed(run->path.facts);
}

static bool state_equals(JointRun *run, const JointState *other) {
  const JointState *state = &run->state;
  bool same = memcmp(&state->control, &other->control, sizeof state->control) == 0;
  for (uint32_t i = 0; same && (i < state->count || i < other->count); i++) {
    const Term own = joint_value(run, i);
    const Term wanted = i < other->count ? other->values[i] : joint_first_value(run, i);
    same = own == wanted ||
           (own != NO_VALUE && wanted != NO_VALUE && path_sees_equal(&run->path, own, wanted));
  }
  return same;
}

// A sort that swaps unequal neighbours and leaves equal ones would split at each cell, though both
// ways come to the same. If the state after a tie equals the state after the other case, that one
// serves for both, and the path need not be split.
static bool merge_tie(JointRun *run, const Strategy *strategy, Side side, Term condition) {
  SymbolicPath *path = &run->path;
  const Truth tie = run->tie_credit > 0 ? facts_find_tie(path->facts, condition) : TRUTH_OPEN;
  if (tie == TRUTH_OPEN)
    return false;
  JointState before;
  JointState after;
  PathMark mark = path_mark(path);
  copy_state(&before, &run->state);
  bool same = run_case(run, strategy, side, condition, !tie);
  copy_state(&after, &run->state);
  copy_state(&run->state, &before);
  mark.terms = same ? path->terms.count : mark.terms;
  path_undo(path, mark);
  same = same && run_case(run, strategy, side, condition, tie) && state_equals(run, &after) &&
         !facts_overflowed(path->facts);
  joint_raise_counts(&after.counts, &run->state.counts);
  path_undo(path, mark);
  copy_state(&run->state, same ? &after : &before);
  run->tie_credit += same ? 1 : -1;
  return same;
}

// Neither side can go on, and at least one has a question.
static PathEvent choose_split(JointRun *run, const Strategy *strategy, const SideHalt *halts) {
  const JointState *state = &run->state;
  const bool asks[SIDES] = {halts[SIDE_SPEC].reason == HALT_SPLIT,
                            halts[SIDE_PROGRAM].reason == HALT_SPLIT};
  Side side = asks[SIDE_SPEC] ? SIDE_SPEC : SIDE_PROGRAM;
  if (strategy->cuts_in_loops && state->rounds[side] >= ROUNDS_PER_STEP &&
      !is_copying(run, strategy, side)) {
    if (!asks[SIDE_PROGRAM] || state->moved[SIDE_PROGRAM])
      return arrive(run, strategy);
    side = SIDE_PROGRAM;
  }
  if (merge_tie(run, strategy, side, halts[side].split))
    return PATH_GOES_ON;
  run->path.split = halts[side].split;
  return PATH_SPLITS;
}

PathEvent advance_path(JointRun *run, const Strategy *strategy) {
  if (run->state.control.doomed)
    return follow_doomed(run, strategy);
  if (!pin_released(run))
    return PATH_SPLITS;
  SideHalt halts[SIDES];
  for (uint32_t side = 0; side < SIDES; side++) {
    halts[side] = run_side(run, strategy, side);
    switch (halts[side].reason) {
    case HALT_FAILED:
    case HALT_MISMATCH: return doom(run);
    case HALT_EXCLUDED: return PATH_IS_DONE;
    case HALT_TOO_HARD: return PATH_TOO_HARD;
    default: break;
    }
  }
  if (halts[SIDE_SPEC].reason == HALT_SPLIT || halts[SIDE_PROGRAM].reason == HALT_SPLIT)
    return choose_split(run, strategy, halts);
  if (halts[SIDE_SPEC].reason == HALT_FRESH || halts[SIDE_PROGRAM].reason == HALT_FRESH) {
    if (run->state.released || run->state.input_count > MOST_READ_AHEAD)
      return arrive(run, strategy);
    release(run, strategy, halts);
    return PATH_GOES_ON;
  }
  if (halts[SIDE_SPEC].reason != HALT_ENDED || halts[SIDE_PROGRAM].reason != HALT_ENDED)
    return PATH_TOO_HARD;
  if (joint_compare_ends(run))
    return PATH_IS_DONE;
  return run->halt == HALT_SPLIT      ? PATH_SPLITS
         : run->halt == HALT_TOO_HARD ? PATH_TOO_HARD
                                      : doom(run);
}
