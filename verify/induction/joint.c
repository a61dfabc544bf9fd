// The places of a joint state, and the inputs and outputs that its two sides share.
#include "verify/induction/joint.h"

#include "base/alloc.h"
#include "base/bits.h"
#include "problem/cases/draw.h"
#include "verify/induction/tuning.h"
#include "vm/lanes/lanes.h"

#include <stdio.h>
#include <stdlib.h>
#include <string.h>

// Wide enough for any word as signed or as unsigned, and narrow enough for Z3's integers.
enum { USUAL_NUMBER_BITS = 40 };

// Induction ignores `assume` and so proves more than is asked, unless `assume` itself can fail.
static bool assume_can_fail(const Spec *spec) {
  for (size_t i = 0; i < spec->assume.count; i++) {
    const ExprKind kind = spec->assume.items[i].kind;
    if (kind == EXPR_ELEMENT || kind == EXPR_DIV || kind == EXPR_REM || kind == EXPR_SHL ||
        kind == EXPR_SHR)
      return true;
  }
  return false;
}

bool pairing_open(Pairing *pairing, const Spec *spec, const Program *program) {
  const Contract *contract = &spec->contract;
  *pairing = (Pairing){.spec = spec,
                       .code = {NULL, program},
                       .bits = contract->machine->bits,
                       .number_bits = USUAL_NUMBER_BITS};
  if (contract->fragment || contract->preserved || program->outside_core)
    return false;
  if (spec->model && !model_pair(pairing))
    return false;
  if (!spec->model) {
    if (spec->has_formulas || !spec->reference || spec->reference->outside_core ||
        assume_can_fail(spec))
      return false;
    pairing->code[SIDE_SPEC] = spec->reference;
  }
  for (uint32_t i = 0; i < spec->input_count; i++)
    if (spec->inputs[i].at != AT_STREAM)
      pairing->register_inputs = i + 1;
  for (uint32_t side = 0; side < SIDES; side++) {
    if (!pairing->code[side])
      continue;
    liveness_find(pairing->code[side], contract->results, &pairing->liveness[side]);
    pairing->copies[side] = alloc_zeroed(MAX_CODE + 1, sizeof(bool));
    code_find_copying_loops(pairing->code[side], pairing->copies[side]);
  }
  return true;
}

void pairing_close(Pairing *pairing) {
  free(pairing->starts_unset);
  free(pairing->copies[SIDE_SPEC]);
  free(pairing->copies[SIDE_PROGRAM]);
}

static StatePlace new_place(const Pairing *pairing, Side side, PlaceKind kind, uint32_t index) {
  if (kind == PLACE_SCALAR || kind == PLACE_ELEMENT)
    return model_place(pairing, kind, index);
  StatePlace place = {.side = (uint8_t)side, .kind = (uint8_t)kind, .index = index};
  // A model has registers only to say what the program's must end as.
  if ((kind == PLACE_REGISTER && pairing->code[side]) || kind == PLACE_MEMORY)
    place.width = (uint8_t)pairing->bits;
  if (kind == PLACE_FLAG)
    place.width = 1;
  if (kind == PLACE_MEMORY)
    place.start = word_signed(start_cell(pairing->code[side], &(Start){0}, index), pairing->bits);
  return place;
}

bool joint_place(JointRun *run, Side side, PlaceKind kind, uint32_t index, uint32_t *place) {
  Pairing *pairing = run->pairing;
  for (uint32_t slot = (index * 32 + kind * 2 + side) * 0x9e3779b1U >> 16;; slot++) {
    uint16_t *entry = &pairing->place_table[slot % COUNT_OF(pairing->place_table)];
    if (!*entry && pairing->place_count == MOST_PLACES)
      return joint_halt(run, HALT_TOO_HARD);
    if (!*entry) {
      pairing->places[pairing->place_count++] = new_place(pairing, side, kind, index);
      *entry = (uint16_t)pairing->place_count;
    }
    *place = *entry - 1U;
    const StatePlace *found = &pairing->places[*place];
    if (found->index == index && found->kind == kind && found->side == side)
      return true;
  }
}

Term joint_first_value(JointRun *run, uint32_t place) {
  const StatePlace *info = &run->pairing->places[place];
  return info->width ? term_constant(&run->path.terms, info->width, info->start) : NO_VALUE;
}

Term joint_value(JointRun *run, uint32_t place) {
  return place < run->state.count ? run->state.values[place] : joint_first_value(run, place);
}

void joint_raise_counts(JointCounts *most, const JointCounts *counts) {
  for (uint32_t side = 0; side < SIDES; side++)
    most->steps[side] =
        counts->steps[side] > most->steps[side] ? counts->steps[side] : most->steps[side];
  most->outputs = counts->outputs > most->outputs ? counts->outputs : most->outputs;
}

void joint_set(JointRun *run, uint32_t place, Term value) {
  JointState *state = &run->state;
  for (; state->count <= place; state->count++)
    state->values[state->count] = joint_value(run, state->count);
  state->values[place] = value;
}

bool joint_get(JointRun *run, Side side, PlaceKind kind, uint32_t index, Term *value) {
  uint32_t place = 0;
  if (!joint_place(run, side, kind, index, &place))
    return false;
  *value = joint_value(run, place);
  return *value != NO_VALUE || joint_halt(run, HALT_FAILED);
}

bool joint_put(JointRun *run, Side side, PlaceKind kind, uint32_t index, Term value) {
  uint32_t place = 0;
  if (!joint_place(run, side, kind, index, &place))
    return false;
  joint_set(run, place, value);
  return true;
}

void joint_start(JointRun *run) {
  memset(&run->state, 0, offsetof(JointState, values));
  run->state.pinning[SIDE_SPEC] = run->state.pinning[SIDE_PROGRAM] = -1;
  run->zero = term_constant(&run->path.terms, run->pairing->bits, 0);
  if (run->pairing->model)
    model_begin(run);
}

static bool is_live(const JointRun *run, const StatePlace *place) {
  const SideControl *control = &run->state.control.sides[place->side];
  const Program *code = run->pairing->code[place->side];
  switch ((PlaceKind)place->kind) {
  case PLACE_REGISTER:
  case PLACE_FLAG:
    return !code || run->pairing->liveness[place->side].before[control->at] >>
                            (place->index + (place->kind == PLACE_FLAG ? MAX_REGISTERS : 0)) &
                        1;
  case PLACE_SCALAR:
  case PLACE_ELEMENT: return !control->ended && model_cell_is_live(run, place);
  case PLACE_CALL:
  case PLACE_STACK: return !control->ended && place->index < control->depth;
  case PLACE_MEMORY: return !control->ended;
  case PLACE_INPUT: return !control->ended && place->index < control->unread;
  case PLACE_OUTPUT: return place->index < run->state.control.unmatched;
  case PLACE_LENGTH:
  case PLACE_PREVIOUS: break;
  }
  return true;
}

void joint_forget_dead(JointRun *run) {
  for (uint32_t i = 0; i < run->state.count; i++)
    if (run->state.values[i] != NO_VALUE && !is_live(run, &run->pairing->places[i]))
      run->state.values[i] = NO_VALUE;
}

bool joint_decide(JointRun *run, Term condition, bool *holds) {
  return path_decide(&run->path, condition, holds) || joint_halt(run, HALT_SPLIT);
}

bool joint_forbid(JointRun *run, Term fault) {
  bool holds = false;
  return joint_decide(run, fault, &holds) && (!holds || joint_halt(run, HALT_FAILED));
}

bool joint_simplify(JointRun *run, Term *value) {
  return path_simplify(&run->path, value) || joint_halt(run, HALT_SPLIT);
}

static bool use(JointRun *run, Term value, bool may_be_copy) {
  if (!run->heeds_freshness || term_is_constant(&run->path.terms, value))
    return true;
  const LinearForm form = facts_read(run->path.facts, value, NULL);
  if (may_be_copy && form.count == 1 && facts_is_linear(run->path.facts, &form))
    return true;
  run->wanted = facts_find_variable(run->path.facts, &form, run->state.fresh);
  return run->wanted < 0 || joint_halt(run, HALT_FRESH);
}

bool joint_use(JointRun *run, Term value) {
  return use(run, value, false);
}

bool joint_use_result(JointRun *run, Term result) {
  return use(run, result, true);
}

bool joint_pin_address(JointRun *run, Term address, int64_t *number) {
  if (path_pin(&run->path, address, number))
    return true;
  uint64_t any[MOST_STEP_VARIABLES / 64];
  memset(any, 0xff, sizeof any);
  const LinearForm form = facts_read(run->path.facts, address, NULL);
  run->pointer = facts_find_variable(run->path.facts, &form, any);
  return joint_halt(run, HALT_SPLIT);
}

bool joint_add_input(JointRun *run, int64_t low, int64_t high, int32_t at, Term *value) {
  const Pairing *pairing = run->pairing;
  JointState *state = &run->state;
  Terms *terms = &run->path.terms;
  const size_t number = terms->variables.count;
  if (number == MOST_STEP_VARIABLES || state->control.inputs >= MAX_VALUES / 2)
    return joint_halt(run, HALT_TOO_HARD);
  char name[24];
  snprintf(name, sizeof name, "input %u", state->input_count);
  *value = term_variable(terms, pairing->number_bits, low, high, name);
  state->fresh[number / 64] |= (uint64_t)(low < high) << number % 64;
  state->control.inputs++;
  run->inputs.count = state->input_count++;
  LIST_PUSH(&run->inputs, *value);
  const Term word = term_resize(terms, *value, pairing->bits, true);
  for (uint32_t side = 0; side < SIDES; side++) {
    SideControl *control = &state->control.sides[side];
    if (pairing->code[side] && !control->ended &&
        !(at == AT_STREAM ? joint_put(run, side, PLACE_INPUT, control->unread++, word)
                          : joint_put(run, side, PLACE_REGISTER, (uint32_t)at, word)))
      return false;
  }
  return true;
}

// Passes over the arrays that have no more elements. False if the inputs have ended.
static bool find_next_input(JointRun *run) {
  const Spec *spec = run->pairing->spec;
  Terms *terms = &run->path.terms;
  JointControl *control = &run->state.control;
  for (; control->next_input < spec->input_count;
       control->next_input++, control->next_element = 0) {
    const Input *input = &spec->inputs[control->next_input];
    Term count =
        term_constant(terms, run->pairing->number_bits, input->is_array ? input->count : 1);
    bool ended = false;
    if ((input->count_input != NO_INPUT &&
         !joint_get(run, SIDE_SPEC, PLACE_LENGTH, (uint32_t)input->count_input, &count)) ||
        !joint_decide(run, term_with(terms, TERM_SLT, count, control->next_element + 1), &ended))
      return false;
    if (!ended)
      return true;
  }
  return joint_halt(run, HALT_FAILED);
}

bool joint_make_input(JointRun *run) {
  const Spec *spec = run->pairing->spec;
  JointControl *control = &run->state.control;
  if (!find_next_input(run))
    return false;
  const Input *input = &spec->inputs[control->next_input];
  Term value = 0;
  Term previous = 0;
  if (!joint_add_input(run, input->min, input->max, input->at, &value))
    return false;
  if (input->ascending && control->next_element > 0) {
    if (!joint_get(run, SIDE_SPEC, PLACE_PREVIOUS, 0, &previous))
      return false;
    if (!path_assume(&run->path, term_binary(&run->path.terms, TERM_SLT, value, previous), false))
      return joint_halt(run, HALT_EXCLUDED);
  }
  const uint32_t index = control->next_input;
  control->next_element += input->is_array;
  control->next_input += !input->is_array;
  return joint_put(run, SIDE_SPEC, PLACE_PREVIOUS, 0, input->ascending ? value : NO_VALUE) &&
         (!input_is_length(spec, index) || joint_put(run, SIDE_SPEC, PLACE_LENGTH, index, value));
}

// A model makes the inputs as it reads them. Declared ones are made when some side needs one.
static bool get_more_input(JointRun *run) {
  if (!run->pairing->model)
    return joint_make_input(run);
  return joint_halt(run, run->state.control.sides[SIDE_SPEC].ended ? HALT_FAILED : HALT_WAITS);
}

static bool drop_first(JointRun *run, Side side, PlaceKind kind, uint32_t *count) {
  for (uint32_t i = 1; i < *count; i++) {
    Term value = 0;
    if (!joint_get(run, side, kind, i, &value) || !joint_put(run, side, kind, i - 1, value))
      return false;
  }
  --*count;
  return true;
}

bool joint_read(JointRun *run, Side side, Term *word) {
  uint32_t *unread = &run->state.control.sides[side].unread;
  while (!*unread)
    if (!get_more_input(run))
      return false;
  return joint_get(run, side, PLACE_INPUT, 0, word) && drop_first(run, side, PLACE_INPUT, unread);
}

static bool match(JointRun *run, Term a, Term b) {
  const Term equal = term_binary(&run->path.terms, TERM_EQ, a, b);
  bool same = false;
  // The other side may have divided before a loop of this one showed what the quotient is.
  if (facts_decide(run->path.facts, equal, NULL) == TRUTH_OPEN)
    facts_refresh(run->path.facts);
  return joint_decide(run, equal, &same) && (same || joint_halt(run, HALT_MISMATCH));
}

bool joint_write(JointRun *run, Side side, Term word) {
  JointControl *control = &run->state.control;
  Term earlier = 0;
  if (run->state.control.doomed)
    return true;
  if (control->unmatched && control->ahead != side) {
    if (!joint_get(run, SIDE_SPEC, PLACE_OUTPUT, 0, &earlier) || !match(run, earlier, word) ||
        !drop_first(run, SIDE_SPEC, PLACE_OUTPUT, &control->unmatched))
      return false;
    control->ahead = control->unmatched ? control->ahead : 0;
    return true;
  }
  if (control->sides[!side].ended)
    return joint_halt(run, HALT_MISMATCH);
  if (side == SIDE_PROGRAM && control->unmatched == MOST_UNMATCHED_OUTPUTS)
    return joint_halt(run, HALT_WAITS);
  if (run->state.counts.outputs++ >= MAX_VALUES / 4)
    return joint_halt(run, HALT_TOO_HARD);
  control->ahead = side;
  return joint_put(run, SIDE_SPEC, PLACE_OUTPUT, control->unmatched++, word);
}

bool joint_move(JointRun *run, Side side) {
  const JointControl *control = &run->state.control;
  if (control->sides[side].ended)
    return joint_halt(run, HALT_ENDED);
  if (!run->pairing->code[side])
    return model_move(run);
  if ((run->pairing->model ? control->inputs : control->next_input) < run->pairing->register_inputs)
    return get_more_input(run);
  return code_move(run, side);
}

bool joint_compare_ends(JointRun *run) {
  if (run->state.control.unmatched)
    return joint_halt(run, HALT_MISMATCH);
  EACH_BIT(i, run->pairing->spec->contract.results) {
    Term values[SIDES];
    if (!joint_get(run, SIDE_SPEC, PLACE_REGISTER, (uint32_t)i, &values[SIDE_SPEC]) ||
        !joint_get(run, SIDE_PROGRAM, PLACE_REGISTER, (uint32_t)i, &values[SIDE_PROGRAM]) ||
        !match(run, values[SIDE_SPEC], values[SIDE_PROGRAM]))
      return false;
  }
  return true;
}
