// Follows every path of one step, depth first.
#include "verify/induction/certificate.h"

#include "base/alloc.h"

#include <stdio.h>
#include <stdlib.h>
#include <string.h>

// The case of a split that is still to be followed: the one where its condition does not hold.
typedef struct PendingBranch {
  PathMark mark;
  Term condition;
  size_t first_value; // in saved_values
  unsigned char state[offsetof(JointState, values)];
} PendingBranch;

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
    if (run->variables.items[i] == run->path.terms.variables.items[run->pointer].term &&
        !cut->variables.items[i].fresh && !strategy->is_pointer[number] &&
        (place_is_scalar(place) || place->kind == PLACE_STACK))
      explorer->new_pointer = number;
  }
  run->pointer = -1;
}

static void note_changes(Explorer *explorer, const Strategy *strategy, const Cut *cut) {
  JointRun *run = &explorer->run;
  for (uint32_t i = 0; i < MOST_TRACKED; i++) {
    const Term value =
        i < strategy->tracked_count ? joint_value(run, strategy->tracked[i]) : NO_VALUE;
    run->changed_in[i] = value == NO_VALUE || value == explorer->tracked_at_start[i]
                             ? cut->changed_in[i]
                             : cut->releases + run->state.released + 1;
  }
}

static StepResult follow_paths(Explorer *explorer, const Strategy *strategy, const Cut *cut,
                               ArrivalVisitor *visit, void *context) {
  JointRun *run = &explorer->run;
  uint32_t paths_left = strategy->tries_values ? MOST_PATHS_BY_VALUE : MOST_PATHS;
  for (bool alive = true;;) {
    const PathEvent event = alive ? advance_path(run, strategy) : PATH_IS_DONE;
    note_pointer(explorer, strategy, cut);
    if (event == PATH_ARRIVES && !strategy->tracks_signs)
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
  memset(run->changed_in, 0, sizeof run->changed_in);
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
