// Follows every path of one step, depth first. Both sides run until neither can go on. Then the
// path is split on what one of them needs to know, or a fresh input is released, or the step ends.
#include "verify/induction/certificate.h"

#include "base/alloc.h"

#include <stdio.h>
#include <stdlib.h>
#include <string.h>

enum { MOVES_PER_POLL = 1024 };

// The case of a split that is still to be followed: the one where its condition does not hold.
typedef struct PendingBranch {
  PathMark mark;
  Term condition;
  size_t first_value; // in saved_values
  unsigned char state[offsetof(JointState, values)];
} PendingBranch;

typedef enum {
  PATH_SPLITS,
  PATH_ARRIVES,
  PATH_IS_DONE,
  PATH_FAILS,
  PATH_TOO_HARD,
  PATH_GOES_ON
} PathEvent;

typedef struct {
  HaltReason reason;
  Term split;
  int32_t wanted;
} SideHalt;

void explorer_open(Explorer *explorer, Pairing *pairing) {
  memset(explorer, 0, sizeof *explorer);
  explorer->run.pairing = pairing;
  path_open(&explorer->run.path);
  explorer->empty = path_mark(&explorer->run.path);
}

void explorer_close(Explorer *explorer) {
  path_close(&explorer->run.path);
  free(explorer->run.variables.items);
  free(explorer->run.inputs.items);
  free(explorer->pending.items);
  free(explorer->saved_values.items);
}

// Makes the run stand for all states of the cut. False if there are none.
static bool enter_cut(JointRun *run, const Cut *cut) {
  Terms *terms = &run->path.terms;
  JointState *state = &run->state;
  state->control = cut->control;
  state->counts = cut->counts;
  for (size_t i = 0; i < cut->variables.count; i++) {
    const CutVariable *variable = &cut->variables.items[i];
    const size_t number = terms->variables.count;
    char name[32] = "";
    if (run->path.record)
      snprintf(name, sizeof name, "state %zu", i);
    const Term term = term_variable(terms, cut->values[variable->place].width, variable->low,
                                    variable->high, name);
    LIST_PUSH(&run->variables, term);
    facts_read(run->path.facts, term, NULL); // so that atoms are in the order of the variables
    state->fresh[number / 64] |= (uint64_t)(variable->fresh && terms->variables.count > number)
                                 << number % 64;
  }
  for (state->count = 0; state->count < cut->value_count; state->count++)
    state->values[state->count] =
        cut_value_term(terms, cut, &cut->values[state->count], run->variables.items);
  for (size_t i = 0; i < cut->relations.count; i++) {
    const Term relation = cut_relation_term(run, &cut->relations.items[i]);
    if (relation != NO_VALUE && !path_assume(&run->path, relation, true))
      return false;
  }
  return true;
}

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
    if (moves % MOVES_PER_POLL == 0 && (!path_pay(&run->path, WORK_PER_MOVE * MOVES_PER_POLL) ||
                                        run->path.terms.count > MOST_PATH_TERMS))
      return (SideHalt){.reason = HALT_TOO_HARD};
  }
}

// Flags and the places that keys look at must be constants wherever they can be.
static PathEvent arrive(JointRun *run, const Strategy *strategy) {
  joint_forget_dead(run);
  facts_refresh(run->path.facts);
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
    return strategy->cuts_in_loops && run->state.rounds[SIDE_SPEC] >= ROUNDS_PER_STEP ? arrive(run, strategy) : PATH_SPLITS;
  case HALT_EXCLUDED: return PATH_IS_DONE;
  case HALT_ENDED:
  case HALT_FAILED: return path_is_empty(&run->path, false) ? PATH_IS_DONE : PATH_FAILS;
  default: return PATH_TOO_HARD;
  }
}

static PathEvent doom(JointRun *run) {
  run->state.control.doomed = true;
  run->state.control.sides[SIDE_PROGRAM] = (SideControl){.at = run->pairing->code[SIDE_PROGRAM]->code.count, .ended = true};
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
  if (strategy->cuts_in_loops && state->rounds[side] >= ROUNDS_PER_STEP && !is_copying(run, strategy, side)) {
    if (!asks[SIDE_PROGRAM] || state->moved[SIDE_PROGRAM])
      return arrive(run, strategy);
    side = SIDE_PROGRAM;
  }
  if (merge_tie(run, strategy, side, halts[side].split))
    return PATH_GOES_ON;
  run->path.split = halts[side].split;
  return PATH_SPLITS;
}

static PathEvent advance(JointRun *run, const Strategy *strategy) {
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
    if (run->state.released)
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

static bool take_branch(JointRun *run, const Strategy *strategy, Term condition, bool holds) {
  return path_assume(&run->path, condition, holds) &&
         !(strategy->is_careful && !facts_are_plain(run->path.facts) &&
           path_is_empty(&run->path, true));
}

static void save_branch(Explorer *explorer) {
  const JointRun *run = &explorer->run;
  PendingBranch branch = {.mark = path_mark(&run->path),
                          .condition = run->path.split,
                          .first_value = explorer->saved_values.count};
  memcpy(branch.state, &run->state, sizeof branch.state);
  LIST_PUSH(&explorer->pending, branch);
  for (uint32_t i = 0; i < run->state.count; i++)
    LIST_PUSH(&explorer->saved_values, run->state.values[i]);
}

static Term restore_branch(Explorer *explorer) {
  JointRun *run = &explorer->run;
  const PendingBranch *branch = &explorer->pending.items[--explorer->pending.count];
  path_undo(&run->path, branch->mark);
  memcpy(&run->state, branch->state, sizeof branch->state);
  for (uint32_t i = 0; i < run->state.count; i++)
    run->state.values[i] = explorer->saved_values.items[branch->first_value + i];
  explorer->saved_values.count = branch->first_value;
  return branch->condition;
}

// States whose pointers differ keep their data in different places, and so are not to be merged.
static void note_pointer(Explorer *explorer, const Strategy *strategy, const Cut *cut) {
  JointRun *run = &explorer->run;
  for (size_t i = 0; run->pointer >= 0 && i < cut->variables.count; i++) {
    const uint32_t number = cut->variables.items[i].place;
    const StatePlace *place = &run->pairing->places[number];
    if (run->variables.items[i] == run->path.terms.variables.items[run->pointer].term && !cut->variables.items[i].fresh &&
        !strategy->is_pointer[number] && (place_is_scalar(place) || place->kind == PLACE_STACK))
      explorer->new_pointer = number;
  }
  run->pointer = -1;
}

static void note_changes(Explorer *explorer, const Strategy *strategy, const Cut *cut) {
  JointRun *run = &explorer->run;
  for (uint32_t i = 0; i < MOST_TRACKED; i++) {
    const Term value = i < strategy->tracked_count ? joint_value(run, strategy->tracked[i]) : NO_VALUE;
    run->changed_in[i] = value == NO_VALUE || value == explorer->tracked_at_start[i] ? cut->changed_in[i] : cut->releases + run->state.released + 1;
  }
}

static StepResult follow_paths(Explorer *explorer, const Strategy *strategy, const Cut *cut,
                               ArrivalVisitor *visit, void *context) {
  JointRun *run = &explorer->run;
  uint32_t paths_left = strategy->tries_values ? MOST_PATHS_BY_VALUE : MOST_PATHS;
  for (bool alive = true;;) {
    const PathEvent event = alive ? advance(run, strategy) : PATH_IS_DONE;
    note_pointer(explorer, strategy, cut);
    if (event == PATH_ARRIVES)
      note_changes(explorer, strategy, cut);
    const bool refused =
        event == PATH_ARRIVES && !visit(context, run) && !path_is_empty(&run->path, false);
    if (!path_pay(&run->path, WORK_PER_PLACE * (event == PATH_ARRIVES ? run->state.count
                                                                      : run->state.count / 16.0)))
      return STEP_OUT_OF_WORK;
    if (event == PATH_TOO_HARD || facts_overflowed(run->path.facts) ||
        run->path.terms.count > MOST_PATH_TERMS)
      return STEP_TOO_HARD;
    if (refused || event == PATH_FAILS)
      return refused ? STEP_STOPPED : STEP_FAILED;
    if (event == PATH_SPLITS) {
      if (!paths_left--)
        return STEP_TOO_WIDE;
      save_branch(explorer);
      alive = take_branch(run, strategy, run->path.split, true);
    } else if (event != PATH_GOES_ON) {
      if (!explorer->pending.count)
        return STEP_DONE;
      alive = take_branch(run, strategy, restore_branch(explorer), false);
    }
  }
}

StepResult explore_step(Explorer *explorer, const Certificate *certificate, uint32_t source,
                        ArrivalVisitor *visit, void *context) {
  JointRun *run = &explorer->run;
  const Cut *cut = source == NO_CUT ? NULL : &certificate->items[source];
  path_undo(&run->path, explorer->empty);
  explorer->pending.count = explorer->saved_values.count = run->variables.count = 0;
  explorer->new_pointer = NO_PLACE;
  run->pointer = -1;
  run->tie_credit = TIES_TRIED;
  joint_start(run);
  const bool inhabited = !cut || enter_cut(run, cut);
  for (uint32_t i = 0; i < certificate->strategy.tracked_count; i++)
    explorer->tracked_at_start[i] = joint_value(run, certificate->strategy.tracked[i]);
  explorer->given_conditions = run->path.conditions.count;
  path_pay(&run->path, 4 * WORK_PER_PLACE * run->state.count);
  if (facts_overflowed(run->path.facts))
    return STEP_TOO_HARD;
  // The visitor may add cuts and so move the list.
  const Cut own = cut ? *cut : (Cut){0};
  const StepResult result =
      inhabited ? follow_paths(explorer, &certificate->strategy, &own, visit, context) : STEP_DONE;
  if (result == STEP_DONE)
    path_undo(&run->path, explorer->empty);
  return result;
}
