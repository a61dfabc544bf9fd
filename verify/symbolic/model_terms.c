// Runs a model on the terms of one part, along all of its paths. The state that is least far in the
// code always goes first, so paths meet where the source has them meet, and are merged there.
#include "base/alloc.h"
#include "problem/cases/oracle.h"
#include "verify/symbolic/model_state.h"
#include "verify/symbolic/spec_terms.h"
#include "verify/symbolic/state.h"

#include <stdlib.h>

enum {
  // States whose array indices are different constants stay apart while there are so few. That
  // keeps the indices constant.
  MOST_APART = 48,
  FIRST_ASK = 4,        // the round of a loop in which the solver is first asked whether it goes on
  ROUNDS_UNASKED = 300, // the most of a loop whose end is open, where there is no solver
  // Far below the model's own limits, so that no run which gets through can break those.
  MOST_CALLS = 500,
  MOST_WORK = 4000000,
};

typedef LIST_OF(ModelState) ModelStates;

typedef struct {
  uint32_t rounds, next_ask; // counting only those in which some input may have left
  uint64_t forks;            // of the whole run, at its last round
  bool is_meeting;           // paths can meet at this operation
} OperationNotes;

typedef struct {
  ModelValues values;
  const Spec *spec;
  const DomainPart *part;
  const SymbolicStart *start;
  SpecTerms *oracle;
  PathTree paths;
  ModelStates waiting, serving, ended;
  OperationNotes *notes;
  ModelIndices index_cells; // the variables that indices are computed from
  uint64_t forks;
  bool gave_up;
} ModelExecutor;

static Term guard_of(const ModelExecutor *run, const ModelState *state) {
  return run->paths.items[state->path].guard;
}

static void add_index_cell(ModelExecutor *run, uint32_t cell, uint32_t used_at, uint32_t depth) {
  const FlatCode *code = run->values.code;
  for (size_t i = 0; i < run->index_cells.count; i++)
    if (run->index_cells.items[i] == cell)
      return;
  if (code->cells[cell].variable)
    LIST_PUSH(&run->index_cells, cell);
  if (code->cells[cell].variable || code->cells[cell].is_constant || !depth)
    return;
  while (used_at > 0 &&
         !(flat_writes(&code->items[--used_at]) && code->items[used_at].dst == cell)) {
  }
  if (code->items[used_at].kind == FLAT_COMPUTE) {
    add_index_cell(run, code->items[used_at].a, used_at, depth - 1);
    add_index_cell(run, code->items[used_at].b, used_at, depth - 1);
  }
}

static void study_code(ModelExecutor *run) {
  const FlatCode *code = run->values.code;
  for (uint32_t at = 0; at < code->count; at++) {
    const FlatOp *op = &code->items[at];
    if (op->kind == FLAT_JUMP || op->kind == FLAT_BRANCH || op->kind == FLAT_LOOP)
      run->notes[op->target].is_meeting = true;
    run->notes[at].is_meeting |= op->kind == FLAT_LOOP || op->kind == FLAT_CALL;
    run->notes[at + 1].is_meeting |= op->kind == FLAT_CALL;
    if (op->kind == FLAT_LOAD || op->kind == FLAT_STORE)
      add_index_cell(run, op->c, at, 3);
  }
}

// A state inside a call lies between that call and the operation after it.
static int32_t compare_places(const ModelState *a, const ModelState *b) {
  for (size_t i = 0;; i++) {
    const uint32_t x = i < a->calls.count ? a->calls.items[i] : a->at;
    const uint32_t y = i < b->calls.count ? b->calls.items[i] : b->at;
    if (x != y)
      return x < y ? -1 : 1;
    if (i == a->calls.count || i == b->calls.count)
      return (a->calls.count > b->calls.count) - (a->calls.count < b->calls.count);
  }
}

static bool indices_differ(const ModelExecutor *run, const ModelState *a, const ModelState *b) {
  for (size_t i = 0; i < run->index_cells.count; i++) {
    const uint32_t cell = run->index_cells.items[i];
    const TermNumber x = model_number(&run->values, a, cell);
    const TermNumber y = model_number(&run->values, b, cell);
    if (number_is_constant(x) && number_is_constant(y) && x.range.low != y.range.low &&
        flat_is_live(run->values.code, a->at, cell))
      return true;
  }
  return false;
}

// Later paths come first: merging from the leaves lets opposite conditions cancel.
static int compare_paths(const void *left, const void *right) {
  const uint32_t a = ((const ModelState *)left)->path;
  const uint32_t b = ((const ModelState *)right)->path;
  return (a < b) - (a > b);
}

static void merge_states(ModelExecutor *run, ModelStates *states, bool by_indices) {
  size_t kept = 0;
  if (states->count > 1)
    qsort(states->items, states->count, sizeof *states->items, compare_paths);
  for (size_t i = 0; i < states->count; i++) {
    ModelState *next = &states->items[i];
    ModelState *into = states->items;
    while (into < states->items + kept &&
           (into->reads != next->reads || into->output.count != next->output.count ||
            into->cells.count != next->cells.count ||
            (by_indices && indices_differ(run, into, next))))
      into++;
    run->values.work += kept / 8;
    if (into == states->items + kept) {
      states->items[kept++] = *next;
      continue;
    }
    model_state_merge(&run->values, into, next, paths_join(&run->paths, &into->path, next->path));
    model_state_free(next);
  }
  states->count = kept;
}

// Moves the states at the earliest place to `serving`.
static void take_earliest(ModelExecutor *run) {
  ModelStates *waiting = &run->waiting;
  ModelState first = waiting->items[0];
  for (size_t i = 1; i < waiting->count; i++)
    first = compare_places(&waiting->items[i], &first) < 0 ? waiting->items[i] : first;
  run->values.work += waiting->count / 4;
  run->serving.count = 0;
  for (size_t i = waiting->count; i-- > 0;)
    if (compare_places(&waiting->items[i], &first) == 0) {
      LIST_PUSH(&run->serving, waiting->items[i]);
      waiting->items[i] = waiting->items[--waiting->count];
    }
  merge_states(run, &run->serving, true);
  if (run->serving.count > MOST_APART)
    merge_states(run, &run->serving, false);
}

// Whether the loop begins with a test of two constants, and so ends by itself.
static bool is_counted(const ModelExecutor *run, const ModelState *state) {
  const FlatOp *loop = &run->values.code->items[state->at];
  const FlatOp *test = &run->values.code->items[loop->target];
  return loop->kind == FLAT_LOOP && test->kind == FLAT_BRANCH && test->target > state->at &&
         number_is_constant(model_number(&run->values, state, test->a)) &&
         number_is_constant(model_number(&run->values, state, test->b));
}

// At a loop's end or a recursive call. False if no input goes round again.
static bool may_go_round(ModelExecutor *run) {
  const ModelState *first = run->serving.items;
  OperationNotes *notes = &run->notes[first->at];
  const bool has_forked = notes->forks != run->forks;
  notes->forks = run->forks;
  if (!has_forked || (is_counted(run, first) && notes->rounds < ROUNDS_UNASKED)) {
    notes->rounds += has_forked;
    return true;
  }
  if (++notes->rounds < FIRST_ASK || notes->rounds < notes->next_ask)
    return true;
  notes->next_ask = notes->rounds + 1 + notes->rounds / 4;
  Term goes_on = TERM_FALSE;
  for (size_t i = 0; i < run->serving.count; i++)
    goes_on = term_or(run->values.terms, goes_on, guard_of(run, &run->serving.items[i]));
  if (goes_on == TERM_TRUE)
    return true;
  const SolverAnswer answer = run->start->possible
                                  ? run->start->possible(run->start->context, goes_on)
                              : notes->rounds < ROUNDS_UNASKED ? ANSWER_YES
                                                               : ANSWER_UNKNOWN;
  run->gave_up |= answer == ANSWER_UNKNOWN;
  if (answer == ANSWER_NO)
    run->oracle->cut_off = term_or(run->values.terms, run->oracle->cut_off, goes_on);
  return answer == ANSWER_YES;
}

// Says whether the state goes on.
static bool survives(ModelExecutor *run, const ModelState *state, Term flawed) {
  Terms *terms = run->values.terms;
  if (flawed != TERM_FALSE)
    run->oracle->broken =
        term_or(terms, run->oracle->broken, term_and(terms, guard_of(run, state), flawed));
  return flawed != TERM_TRUE;
}

static bool fork_at_branch(ModelExecutor *run, ModelState *state) {
  const FlatOp *op = &run->values.code->items[state->at];
  const Term condition = model_state_condition(&run->values, state);
  uint32_t taken_path = state->path;
  const bool may_jump = paths_narrow(&run->paths, &taken_path, condition);
  const bool may_stay =
      paths_narrow(&run->paths, &state->path, term_not(run->values.terms, condition));
  if (may_jump && may_stay) {
    ModelState taken = model_state_copy(&run->values, state);
    taken.path = taken_path;
    model_state_follow(&run->values, &taken, true);
    LIST_PUSH(&run->waiting, taken);
    run->forks += !flat_is_assumption(run->values.code, op);
  }
  if (!may_stay)
    state->path = taken_path;
  model_state_follow(&run->values, state, !may_stay);
  return may_jump || may_stay;
}

static bool read_word(ModelExecutor *run, ModelState *state) {
  // With no word left the range is still looked at, since it may be a flaw.
  const bool has_word = state->reads < run->part->count;
  const InputSlot *slot = has_word ? &run->part->items[state->reads] : &(InputSlot){0};
  const Term word =
      has_word ? run->oracle->words.items[state->reads] : model_number(&run->values, state, 0).word;
  Term flawed = TERM_FALSE;
  const Term taken =
      model_state_read(&run->values, state, word, (Interval){slot->min, slot->max}, &flawed);
  return survives(run, state, flawed) && has_word && paths_narrow(&run->paths, &state->path, taken);
}

// Takes over the state, and runs it to where it may meet others.
static void run_state(ModelExecutor *run, ModelState state) {
  const FlatCode *code = run->values.code;
  bool goes_on = true;
  do {
    const FlatKind kind = code->items[state.at].kind;
    Term flawed = TERM_FALSE;
    if (kind == FLAT_END && state.reads == run->part->count) {
      state.cells.count = 0;
      LIST_PUSH(&run->ended, state);
      return;
    }
    // An input that the model leaves unread belongs to a shorter part, as do its later flaws.
    if (kind == FLAT_END || kind == FLAT_REJECT ||
        (state.reads < run->part->count && !flat_may_read(code, state.at))) {
      goes_on = false;
    } else if (kind == FLAT_BRANCH || kind == FLAT_INPUT) {
      goes_on = kind == FLAT_BRANCH ? fork_at_branch(run, &state) : read_word(run, &state);
    } else {
      run->gave_up |= run->oracle->is_too_large |=
          !model_state_step(&run->values, &state, &flawed) || state.calls.count > MOST_CALLS ||
          state.output.count > LANE_ROWS;
      goes_on = !run->gave_up && survives(run, &state, flawed);
    }
  } while (goes_on && !run->notes[state.at].is_meeting);
  if (goes_on)
    LIST_PUSH(&run->waiting, state);
  else
    model_state_free(&state);
}

static void run_states(ModelExecutor *run) {
  const FlatCode *code = run->values.code;
  const SymbolicStart *start = run->start;
  uint64_t next_poll = SYMBOLIC_POLL;
  while (run->waiting.count && !run->gave_up) {
    take_earliest(run);
    const uint32_t at = run->serving.items[0].at;
    const bool is_recursion =
        code->items[at].kind == FLAT_CALL && code->items[at + 1].kind == FLAT_RESTORE;
    // The states that have left a loop or a call wait here until it is through.
    if (at)
      run->notes[at - 1].rounds = run->notes[at - 1].next_ask = 0;
    const bool goes_on = (code->items[at].kind != FLAT_LOOP && !is_recursion) || may_go_round(run);
    for (size_t i = 0; i < run->serving.count; i++)
      if (goes_on && !run->gave_up)
        run_state(run, run->serving.items[i]);
      else
        model_state_free(&run->serving.items[i]);
    run->gave_up |= run->oracle->is_too_large |= run->values.terms->count > start->most_terms ||
                                                 run->values.work > MOST_WORK ||
                                                 run->values.values.count > 2 * start->most_terms;
    for (; run->values.work >= next_poll && !run->gave_up; next_poll += SYMBOLIC_POLL)
      run->gave_up = start->should_stop(start->context);
  }
}

static void describe_ends(ModelExecutor *run) {
  Terms *terms = run->values.terms;
  SpecTerms *oracle = run->oracle;
  const uint32_t bits = run->values.code->word_bits;
  const Term zero = term_constant(terms, bits, 0);
  Term ends = TERM_FALSE;
  merge_states(run, &run->ended, false);
  for (size_t i = 0; run->spec->model_answers && i < run->spec->output_count; i++)
    if (run->spec->outputs[i].at != AT_STREAM)
      LIST_PUSH(&oracle->outputs, zero);
  const size_t in_registers = oracle->outputs.count;
  for (size_t i = 0; i < run->ended.count; i++) {
    const ModelState *state = &run->ended.items[i];
    const Term guard = guard_of(run, state);
    const Term chosen = i ? guard : TERM_TRUE;
    ends = term_or(terms, ends, guard);
    if (!run->spec->model_answers)
      continue;
    if (!oracle_takes_outputs(run->spec, state->output.count))
      oracle->broken = term_or(terms, oracle->broken, guard);
    while (oracle->outputs.count < state->output.count)
      LIST_PUSH(&oracle->outputs, zero);
    for (size_t k = 0; k < oracle->outputs.count; k++)
      oracle->outputs.items[k] =
          term_ite(terms, chosen, k < state->output.count ? state->output.items[k] : zero,
                   oracle->outputs.items[k]);
    const size_t written =
        state->output.count > in_registers ? state->output.count - in_registers : 0;
    oracle->written =
        term_ite(terms, chosen, term_constant(terms, bits, (int64_t)written), oracle->written);
  }
  oracle->inside = term_and(terms, oracle->inside, term_or(terms, ends, oracle->broken));
}

static void free_states(ModelStates *states) {
  for (size_t i = 0; i < states->count; i++)
    model_state_free(&states->items[i]);
  free(states->items);
}

bool model_terms_build(Terms *terms, const Spec *spec, const DomainPart *part,
                       const SymbolicStart *start, SpecTerms *oracle) {
  const FlatCode *code = &spec->model->code;
  ModelExecutor run = {.values = {terms, code, {0}, 0},
                       .spec = spec,
                       .part = part,
                       .start = start,
                       .oracle = oracle,
                       .paths = {.terms = terms},
                       .notes = alloc_zeroed(code->count + 1, sizeof(OperationNotes))};
  study_code(&run);
  LIST_PUSH(&run.paths, ((PathCondition){.condition = TERM_TRUE, .guard = TERM_TRUE}));
  LIST_PUSH(&run.waiting, model_state_start(&run.values));
  run_states(&run);
  if (!run.gave_up)
    describe_ends(&run);
  oracle->work = run.values.work;
  free_states(&run.waiting);
  free_states(&run.ended);
  free(run.serving.items);
  free(run.paths.items);
  free(run.notes);
  free(run.index_cells.items);
  free(run.values.values.items);
  return !run.gave_up;
}
