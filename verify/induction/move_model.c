// One operation of a model, on one path: problem/language/evaluate.c for a side of a joint state.
// Wherever this is unsure, as with an element that may have no value, it takes the model to fail.
#include "verify/induction/joint.h"

#include "base/alloc.h"
#include "problem/language/limits.h"

// Far below the language's limit, and far above what the places can hold.
enum { MOST_MODEL_CELLS = 1 << 16 };

static SideControl *control_of(JointRun *run) {
  return &run->state.control.sides[SIDE_SPEC];
}

// The outputs that the spec places one by one. The rest go to the stream.
static uint32_t placed_outputs(const Spec *spec) {
  return spec->output_count -
         (spec->output_count && spec->outputs[spec->output_count - 1].at == AT_STREAM);
}

// Whether the loop stores what it reads in an array, and neither writes nor loops within.
static bool is_copying_loop(const FlatCode *code, uint32_t end) {
  uint32_t holder = 0;
  bool stores = false;
  for (uint32_t pass = 0; pass < 2; pass++) {
    for (const FlatOp *op = &code->items[code->items[end].target]; op < &code->items[end]; op++) {
      const bool copies =
          op->kind == FLAT_MOVE || (op->kind == FLAT_COMPUTE && op->operation == EXPR_CAST);
      if (op->kind == FLAT_OUTPUT || op->kind == FLAT_LOOP)
        return false;
      holder = op->kind == FLAT_INPUT || (copies && holder && op->a == holder) ? op->dst : holder;
      stores |= op->kind == FLAT_STORE && holder && op->dst == holder;
    }
  }
  return stores;
}

bool model_pair(Pairing *pairing) {
  const Spec *spec = pairing->spec;
  const FlatCode *code = &spec->model->code;
  for (uint32_t i = 0; placed_outputs(spec) == spec->output_count && i < spec->output_count; i++)
    if (spec->outputs[i].at == AT_STREAM)
      return false;
  if (!spec->model_answers || code->fixed_count > MOST_MODEL_CELLS)
    return false;
  pairing->model = code;
  pairing->copies[SIDE_SPEC] = alloc_zeroed(code->count, sizeof(bool));
  pairing->starts_unset = alloc_zeroed(code->fixed_count, sizeof(bool));
  for (uint32_t at = 0; at < code->count; at++) {
    const FlatOp *op = &code->items[at];
    if (op->kind == FLAT_COMPUTE && type_bits(op->type) == 64)
      pairing->number_bits = 64;
    if (op->kind == FLAT_LOOP && is_copying_loop(code, at))
      for (uint32_t i = op->target; i <= at; i++)
        pairing->copies[SIDE_SPEC][i] = true;
    if (op->kind == FLAT_CLEAR && !op->zeroed && code->cells[op->a].is_constant &&
        code->cells[op->b].is_constant)
      for (int64_t i = 0; i < code->cells[op->b].start; i++)
        pairing->starts_unset[code->cells[op->a].start + i] = true;
  }
  for (uint32_t i = 0; i < code->scalar_count; i++)
    if (code->cells[i].start != width_signed((uint64_t)code->cells[i].start, pairing->number_bits))
      pairing->number_bits = 64;
  return true;
}

void model_begin(JointRun *run) {
  control_of(run)->top = run->pairing->model->fixed_count;
  run->state.counts.steps[SIDE_SPEC] = run->pairing->model->fixed_count;
}

StatePlace model_place(const Pairing *pairing, PlaceKind kind, uint32_t index) {
  const FlatCode *code = pairing->model;
  const bool is_set = index < code->fixed_count && !pairing->starts_unset[index];
  return (StatePlace){.side = SIDE_SPEC,
                      .kind = (uint8_t)kind,
                      .width = is_set ? (uint8_t)pairing->number_bits : 0,
                      .index = index,
                      .start = kind == PLACE_SCALAR ? code->cells[index].start : 0};
}

bool model_cell_is_live(const JointRun *run, const StatePlace *place) {
  const SideControl *control = &run->state.control.sides[SIDE_SPEC];
  return place->kind == PLACE_SCALAR ? flat_is_live(run->pairing->model, control->at, place->index)
                                     : place->index < control->top;
}

const char *model_cell_name(const Pairing *pairing, uint32_t cell) {
  const uint32_t variable = pairing->model->cells[cell].variable;
  const ModelVariable *named = &pairing->spec->model->tree.variables.items[variable];
  return variable && !named->is_array ? named->name : NULL;
}

static Term number(JointRun *run, int64_t value) {
  return term_constant(&run->path.terms, run->pairing->number_bits, value);
}

static bool get(JointRun *run, uint32_t cell, Term *value) {
  const FlatCell *info = &run->pairing->model->cells[cell];
  if (!info->is_constant)
    return joint_get(run, SIDE_SPEC, PLACE_SCALAR, cell, value);
  *value = number(run, info->start);
  return true;
}

static bool put(JointRun *run, uint32_t cell, Term value) {
  return run->pairing->model->cells[cell].is_constant
             ? joint_halt(run, HALT_TOO_HARD)
             : joint_put(run, SIDE_SPEC, PLACE_SCALAR, cell, value);
}

static bool pin(JointRun *run, Term value, int64_t *result) {
  return joint_use(run, value) && joint_pin_address(run, value, result);
}

// Counts more rounds than the evaluator does, never fewer.
static bool count_rounds(JointRun *run, int64_t rounds) {
  uint32_t *count = &run->state.counts.steps[SIDE_SPEC];
  *count += (uint32_t)rounds;
  return *count <= MAX_MODEL_ROUNDS || joint_halt(run, HALT_FAILED);
}

static bool find_element(JointRun *run, const FlatOp *op, Term array, Term length,
                         uint32_t *place) {
  Terms *terms = &run->path.terms;
  Term index = 0;
  int64_t first = 0;
  int64_t offset = 0;
  return get(run, op->c, &index) && joint_use(run, index) &&
         joint_forbid(run, term_with(terms, TERM_SLT, index, 0)) &&
         joint_forbid(run, term_not(terms, term_binary(terms, TERM_SLT, index, length))) &&
         pin(run, array, &first) && pin(run, index, &offset) &&
         joint_place(run, SIDE_SPEC, PLACE_ELEMENT, (uint32_t)(first + offset), place);
}

static bool access_element(JointRun *run, const FlatOp *op, Term array, Term length) {
  uint32_t place = 0;
  Term value = 0;
  if (!find_element(run, op, array, length, &place))
    return false;
  if (op->kind == FLAT_LOAD) {
    value = joint_value(run, place);
    return value == NO_VALUE ? joint_halt(run, HALT_FAILED) : put(run, op->dst, value);
  }
  if (!get(run, op->dst, &value))
    return false;
  joint_set(run, place, value);
  return true;
}

// An element gets a place only once it differs from its first value, so a large array costs little.
static bool clear(JointRun *run, int64_t first, int64_t count, bool zeroed) {
  const Pairing *pairing = run->pairing;
  const Term value = zeroed ? number(run, 0) : NO_VALUE;
  if (first + count > MOST_MODEL_CELLS)
    return joint_halt(run, HALT_TOO_HARD);
  for (uint32_t i = 0; i < pairing->place_count; i++)
    if (pairing->places[i].kind == PLACE_ELEMENT && pairing->places[i].index >= first &&
        pairing->places[i].index < first + count && joint_value(run, i) != value)
      joint_set(run, i, value);
  for (uint32_t cell = (uint32_t)first; cell < first + count; cell++)
    if ((model_place(pairing, PLACE_ELEMENT, cell).width != 0) != zeroed &&
        !joint_put(run, SIDE_SPEC, PLACE_ELEMENT, cell, value))
      return false;
  return count_rounds(run, count);
}

static bool save_or_restore(JointRun *run, const FlatOp *op) {
  uint32_t *top = &control_of(run)->top;
  const bool saves = op->kind == FLAT_SAVE;
  const uint32_t first = saves ? *top : *top - op->target;
  for (uint32_t i = 0; i < op->target; i++) {
    uint32_t places[2];
    if (!joint_place(run, SIDE_SPEC, PLACE_SCALAR, op->a + i, &places[0]) ||
        !joint_place(run, SIDE_SPEC, PLACE_ELEMENT, first + i, &places[1]))
      return false;
    joint_set(run, places[saves], joint_value(run, places[!saves]));
  }
  *top = saves ? first + op->target : first;
  return count_rounds(run, op->target);
}

static bool use_stack(JointRun *run, const FlatOp *op, Term a, Term b) {
  uint32_t *top = &control_of(run)->top;
  int64_t first = *top;
  int64_t count = 0;
  if (op->kind != FLAT_ALLOCATE && !pin(run, a, &first))
    return false;
  if (op->kind == FLAT_RELEASE) {
    *top = (uint32_t)first;
    return true;
  }
  if (!joint_use(run, b) || !joint_forbid(run, term_with(&run->path.terms, TERM_SLT, b, 0)) ||
      !pin(run, b, &count) || !clear(run, first, count, op->kind == FLAT_CLEAR && op->zeroed))
    return false;
  *top += op->kind == FLAT_ALLOCATE ? (uint32_t)count : 0;
  return op->kind == FLAT_CLEAR || put(run, op->dst, number(run, first));
}

static Term at_most(Terms *terms, Term a, Term b) {
  return term_not(terms, term_binary(terms, TERM_SLT, b, a));
}

static bool read_input(JointRun *run, const FlatOp *op, Term low, Term high) {
  Terms *terms = &run->path.terms;
  const int64_t words = INT64_C(1) << run->pairing->bits;
  const int64_t least = run->pairing->model->word_is_signed ? -words / 2 : 0;
  const Term as_unsigned =
      term_and(terms, at_most(terms, number(run, 0), low), term_with(terms, TERM_SLT, high, words));
  const Term as_signed = term_and(terms, at_most(terms, number(run, least), low),
                                  term_with(terms, TERM_SLT, high, words + least));
  if (!joint_forbid(run, term_and(terms, term_not(terms, term_or(terms, as_unsigned, as_signed)),
                                  at_most(terms, low, high))))
    return false;
  const int64_t first = term_node(terms, low).low > least ? term_node(terms, low).low : least;
  const int64_t last =
      term_node(terms, high).high < words ? term_node(terms, high).high : words - 1;
  if (first > last)
    return joint_halt(run, HALT_EXCLUDED);
  Term value = 0;
  if (!joint_add_input(run, first, last,
                       spec_input_place(run->pairing->spec, run->state.control.inputs), &value))
    return false;
  const Term bounds[] = {at_most(terms, low, value), at_most(terms, value, high)};
  for (size_t i = 0; i < COUNT_OF(bounds); i++)
    if (bounds[i] != TERM_TRUE && !path_assume(&run->path, bounds[i], true))
      return joint_halt(run, HALT_EXCLUDED);
  return put(run, op->dst, value);
}

static bool write_output(JointRun *run, Term value) {
  const Spec *spec = run->pairing->spec;
  uint32_t *placed = &run->state.control.placed_outputs;
  const Term word = term_resize(&run->path.terms, value, run->pairing->bits, true);
  const bool is_placed = *placed < placed_outputs(spec);
  const int32_t at = is_placed ? spec->outputs[*placed].at : AT_STREAM;
  const bool has_stream = spec->output_count ? placed_outputs(spec) < spec->output_count
                                             : !spec->contract.machine->outputs_in_registers;
  if (at == AT_STREAM && !has_stream)
    return joint_halt(run, HALT_FAILED);
  if (!(at == AT_STREAM ? joint_write(run, SIDE_SPEC, word)
                        : joint_put(run, SIDE_SPEC, PLACE_REGISTER, (uint32_t)at, word)))
    return false;
  *placed += is_placed;
  return true;
}

static bool call_or_return(JointRun *run, const FlatOp *op, uint32_t *next) {
  SideControl *control = control_of(run);
  Term address = 0;
  int64_t place = 0;
  if (op->kind == FLAT_CALL) {
    *next = op->target;
    return count_rounds(run, 1) &&
           joint_put(run, SIDE_SPEC, PLACE_CALL, control->depth++, number(run, control->at + 1));
  }
  if (!joint_get(run, SIDE_SPEC, PLACE_CALL, control->depth - 1, &address) ||
      !pin(run, address, &place))
    return false;
  control->depth--;
  *next = (uint32_t)place;
  return (place >= 0 && (size_t)place < run->pairing->model->count) || joint_halt(run, HALT_FAILED);
}

static bool execute(JointRun *run, const FlatOp *op, uint32_t *next) {
  Term a = 0;
  Term b = 0;
  Term result = 0;
  if (op->kind == FLAT_SAVE || op->kind == FLAT_RESTORE)
    return save_or_restore(run, op);
  if (!get(run, op->a, &a) || !get(run, op->b, &b))
    return false;
  switch ((FlatKind)op->kind) {
  case FLAT_MOVE: return put(run, op->dst, a);
  case FLAT_COMPUTE:
    return model_operate(run, op->operation, op->type, a, b, &result) && put(run, op->dst, result);
  case FLAT_LOAD:
  case FLAT_STORE: return access_element(run, op, a, b);
  case FLAT_CLEAR:
  case FLAT_ALLOCATE:
  case FLAT_RELEASE: return use_stack(run, op, a, b);
  case FLAT_REQUIRE:
    return joint_use(run, a) && joint_forbid(run, term_with(&run->path.terms, TERM_EQ, a, 0));
  case FLAT_BRANCH:
    if (!model_operate(run, op->operation, op->type, a, b, &result))
      return false;
    *next = term_node(&run->path.terms, result).value ? op->target : *next;
    return true;
  case FLAT_JUMP: *next = op->target; return true;
  case FLAT_LOOP:
    *next = op->target;
    run->state.rounds[SIDE_SPEC]++;
    return count_rounds(run, 1);
  case FLAT_CALL:
  case FLAT_RETURN: return call_or_return(run, op, next);
  case FLAT_INPUT: return read_input(run, op, a, b);
  case FLAT_OUTPUT: return write_output(run, a);
  case FLAT_REJECT: return joint_halt(run, HALT_EXCLUDED);
  case FLAT_END:
    if (run->state.control.placed_outputs < placed_outputs(run->pairing->spec))
      return joint_halt(run, HALT_FAILED);
    *control_of(run) = (SideControl){.at = control_of(run)->at, .ended = true};
    return joint_halt(run, HALT_ENDED);
  case FLAT_SAVE:
  case FLAT_RESTORE: break;
  }
  return joint_halt(run, HALT_TOO_HARD);
}

bool model_move(JointRun *run) {
  uint32_t next = control_of(run)->at + 1;
  if (!execute(run, &run->pairing->model->items[control_of(run)->at], &next))
    return false;
  control_of(run)->at = next;
  return true;
}
