#include "verify/symbolic/model_state.h"

#include "base/alloc.h"

#include <stdlib.h>
#include <string.h>

enum { MOST_ARRAY_CELLS = 1 << 17, MOST_CHOICES = 4096, CELLS_PER_WORK = 64 };
enum { VALUE_ZERO, VALUE_UNSET }; // the first two of `values`

static uint32_t add_value(ModelValues *values, TermNumber number, Term unset) {
  LIST_PUSH(&values->values, ((ModelValue){number, unset}));
  return (uint32_t)values->values.count - 1;
}

static TermNumber constant(const ModelValues *values, Exact value) {
  return number_of_value(values->terms, values->code->word_bits, value);
}

static void set(ModelValues *values, ModelState *state, uint32_t cell, TermNumber number) {
  state->cells.items[cell] = add_value(values, number, TERM_FALSE);
}

ModelState model_state_start(ModelValues *values) {
  const FlatCode *code = values->code;
  add_value(values, constant(values, 0), TERM_FALSE);
  add_value(values, constant(values, 0), TERM_TRUE);
  ModelState state = {.cells = {alloc_zeroed(code->fixed_count, sizeof(uint32_t)),
                                code->fixed_count, code->fixed_count}};
  for (uint32_t i = 0; i < code->scalar_count; i++)
    if (code->cells[i].start)
      set(values, &state, i, constant(values, code->cells[i].start));
  return state;
}

ModelState model_state_copy(ModelValues *values, const ModelState *state) {
  ModelState copy = *state;
  LIST_OWN(&copy.cells);
  LIST_OWN(&copy.calls);
  LIST_OWN(&copy.output);
  values->work += state->cells.count / CELLS_PER_WORK;
  return copy;
}

void model_state_free(ModelState *state) {
  free(state->cells.items);
  free(state->calls.items);
  free(state->output.items);
}

static uint32_t choose(ModelValues *values, Term condition, uint32_t yes, uint32_t no) {
  if (yes == no || term_is_constant(values->terms, condition))
    return condition == TERM_TRUE ? yes : no;
  const ModelValue a = values->values.items[yes];
  const ModelValue b = values->values.items[no];
  values->work++;
  // An element without a value is never used, so it need not widen the other's range.
  const TermNumber number = a.unset == TERM_TRUE ? b.number
                            : b.unset == TERM_TRUE
                                ? a.number
                                : number_choose(values->terms, condition, a.number, b.number);
  return add_value(values, number, term_ite(values->terms, condition, a.unset, b.unset));
}

// An array of unknown length takes room for the longest that it may be.
static bool access_element(ModelValues *values, ModelState *state, const FlatOp *op, Term *flawed) {
  Terms *terms = values->terms;
  const TermNumber index = model_number(values, state, op->c);
  const TermNumber place = model_number(values, state, op->a);
  const TermNumber length = model_number(values, state, op->b);
  const TermNumber within = number_apply(terms, EXPR_WITHIN, TYPE_I64, index, length, flawed);
  if (*flawed == TERM_TRUE)
    return true;
  Term ignored = TERM_FALSE;
  const TermNumber address = number_is_constant(place)
                                 ? index
                                 : number_apply(terms, EXPR_ADD, TYPE_I64, place, within, &ignored);
  const Exact offset = number_is_constant(place) ? place.range.low : 0;
  const Interval cells = interval_common(
      (Interval){place.range.low + within.range.low, place.range.high + within.range.high},
      (Interval){values->code->scalar_count, (Exact)state->cells.count - 1});
  if (cells.high - cells.low >= MOST_CHOICES)
    return false;
  uint32_t loaded = VALUE_UNSET;
  for (Exact cell = cells.high; cell >= cells.low; cell--) {
    uint32_t *element = &state->cells.items[cell];
    const Term is_here = cells.low == cells.high ? TERM_TRUE
                                                 : number_compare(terms, EXPR_EQ, address,
                                                                  constant(values, cell - offset));
    if (op->kind == FLAT_STORE)
      *element = choose(values, is_here, state->cells.items[op->dst], *element);
    else
      loaded = cell == cells.high ? *element : choose(values, is_here, *element, loaded);
  }
  if (op->kind == FLAT_LOAD) {
    const ModelValue value = values->values.items[loaded];
    *flawed = term_or(terms, *flawed, value.unset);
    state->cells.items[op->dst] =
        value.unset == TERM_FALSE ? loaded : add_value(values, value.number, TERM_FALSE);
  }
  return true;
}

static bool use_stack(ModelValues *values, ModelState *state, const FlatOp *op, Term *flawed) {
  ModelIndices *cells = &state->cells;
  const TermNumber place = model_number(values, state, op->a);
  const TermNumber length = model_number(values, state, op->b);
  const Exact count = op->kind == FLAT_SAVE ? op->target : exact_max(length.range.high, 0);
  if (count > MOST_ARRAY_CELLS || cells->count > MOST_ARRAY_CELLS)
    return false;
  values->work += (uint64_t)count / CELLS_PER_WORK;
  switch ((FlatKind)op->kind) {
  case FLAT_CLEAR:
    for (Exact i = 0; number_is_constant(place) && i < count; i++)
      cells->items[place.range.low + i] = op->zeroed ? VALUE_ZERO : VALUE_UNSET;
    return number_is_constant(place);
  case FLAT_RELEASE: cells->count = (size_t)place.range.high; return number_is_constant(place);
  case FLAT_ALLOCATE:
    *flawed = number_compare(values->terms, EXPR_LT, length, constant(values, 0));
    set(values, state, op->dst, constant(values, (Exact)cells->count));
    __attribute__((fallthrough));
  case FLAT_SAVE:
    for (uint32_t i = 0; i < count; i++) {
      const uint32_t pushed = op->kind == FLAT_SAVE ? cells->items[op->a + i] : VALUE_ZERO;
      LIST_PUSH(cells, pushed);
    }
    return true;
  default: // FLAT_RESTORE
    cells->count -= op->target;
    memcpy(&cells->items[op->a], &cells->items[cells->count], op->target * sizeof *cells->items);
    return true;
  }
}

bool model_state_step(ModelValues *values, ModelState *state, Term *flawed) {
  const FlatOp *op = &values->code->items[state->at++];
  const TermNumber a = model_number(values, state, op->a);
  const TermNumber b = model_number(values, state, op->b);
  *flawed = TERM_FALSE;
  values->work++;
  switch ((FlatKind)op->kind) {
  case FLAT_MOVE: state->cells.items[op->dst] = state->cells.items[op->a]; break;
  case FLAT_COMPUTE:
    set(values, state, op->dst, number_apply(values->terms, op->operation, op->type, a, b, flawed));
    break;
  case FLAT_LOAD:
  case FLAT_STORE: return access_element(values, state, op, flawed);
  case FLAT_REQUIRE: *flawed = term_not(values->terms, number_nonzero(values->terms, a)); break;
  case FLAT_OUTPUT: LIST_PUSH(&state->output, a.word); break;
  case FLAT_CALL: LIST_PUSH(&state->calls, state->at - 1); __attribute__((fallthrough));
  case FLAT_JUMP:
  case FLAT_LOOP: state->at = op->target; break;
  case FLAT_RETURN: state->at = state->calls.items[--state->calls.count] + 1; break;
  default: return use_stack(values, state, op, flawed);
  }
  return true;
}

static TermNumber compared(ModelValues *values, const ModelState *state, uint32_t cell) {
  return number_as(values->terms, values->code->items[state->at].type,
                   model_number(values, state, cell));
}

Term model_state_condition(ModelValues *values, const ModelState *state) {
  const FlatOp *op = &values->code->items[state->at];
  const TermNumber a = compared(values, state, op->a);
  values->work++;
  return number_compare(values->terms, op->operation, a, compared(values, state, op->b));
}

static void narrow(ModelValues *values, ModelState *state, uint32_t cell, TermNumber number,
                   Interval range) {
  if (interval_within(number.range, range))
    return;
  number.range = range;
  set(values, state, cell, number_is_constant(number) ? constant(values, range.low) : number);
}

void model_state_follow(ModelValues *values, ModelState *state, bool taken) {
  const FlatOp *op = &values->code->items[state->at];
  const TermNumber a = compared(values, state, op->a);
  const TermNumber b = compared(values, state, op->b);
  Interval ranges[] = {a.range, b.range};
  if (op->a != op->b && interval_compare(op->operation, taken, &ranges[0], &ranges[1])) {
    narrow(values, state, op->a, a, ranges[0]);
    narrow(values, state, op->b, b, ranges[1]);
  }
  state->at = taken ? op->target : state->at + 1;
}

// The condition for FLAW_INPUT_RANGE, as flat_range_fits has it.
static Term range_misfits(ModelValues *values, TermNumber low, TermNumber high) {
  Terms *terms = values->terms;
  const Exact words = (Exact)1 << values->code->word_bits;
  const Exact half = values->code->word_is_signed ? words / 2 : 0;
  const Term too_low = number_compare(terms, EXPR_LT, low, constant(values, -half));
  const Term above_signed = number_compare(terms, EXPR_GE, high, constant(values, half));
  const Term above_unsigned = number_compare(terms, EXPR_GE, high, constant(values, words));
  const Term misfits = term_ite(terms, number_compare(terms, EXPR_LT, low, constant(values, 0)),
                                term_or(terms, too_low, above_signed), above_unsigned);
  return term_and(terms, misfits, number_compare(terms, EXPR_LE, low, high));
}

Term model_state_read(ModelValues *values, ModelState *state, Term word, Interval slot,
                      Term *flawed) {
  Terms *terms = values->terms;
  const uint32_t bits = values->code->word_bits;
  const FlatOp *op = &values->code->items[state->at++];
  const TermNumber low = model_number(values, state, op->a);
  const TermNumber high = model_number(values, state, op->b);
  const Exact words = (Exact)1 << bits;
  // The slot reads its words in one way, and the model may read them in the other.
  const Interval as_signed = slot.high < words / 2 ? slot : (Interval){-words / 2, words / 2 - 1};
  const Interval as_unsigned = slot.low >= 0 ? slot : (Interval){0, words - 1};
  const TermNumber if_signed = number_of_term(terms, bits, word, as_signed);
  TermNumber value = number_choose(terms, number_compare(terms, EXPR_LT, low, constant(values, 0)),
                                   if_signed, number_of_term(terms, bits, word, as_unsigned));
  *flawed = range_misfits(values, low, high);
  const Term not_below = number_compare(terms, EXPR_GE, value, low);
  const Term taken = term_and(terms, not_below, number_compare(terms, EXPR_LE, value, high));
  const Interval range = interval_common(value.range, (Interval){low.range.low, high.range.high});
  if (range.low > range.high)
    return TERM_FALSE;
  value.range = range;
  set(values, state, op->dst, number_is_constant(value) ? constant(values, range.low) : value);
  state->reads++;
  return taken;
}

// Both sides of a comparison often hold the same term, with only its range narrowed.
static uint32_t merge_value(ModelValues *values, Term is_first, uint32_t first, uint32_t second) {
  const ModelValue a = values->values.items[first];
  const ModelValue b = values->values.items[second];
  const Interval range = interval_hull(a.number.range, b.number.range);
  if (first == second || a.number.term != b.number.term || a.unset != b.unset ||
      interval_width(range) > term_width(values->terms, a.number.term))
    return choose(values, is_first, first, second);
  return add_value(values, (TermNumber){range, a.number.term, a.number.word}, a.unset);
}

void model_state_merge(ModelValues *values, ModelState *into, const ModelState *other,
                       Term is_first) {
  const FlatCode *code = values->code;
  for (uint32_t i = 0; i < into->cells.count; i++)
    if (into->cells.items[i] != other->cells.items[i] &&
        (i >= code->scalar_count || flat_is_live(code, into->at, i)))
      into->cells.items[i] =
          merge_value(values, is_first, into->cells.items[i], other->cells.items[i]);
  for (size_t i = 0; i < into->output.count; i++)
    into->output.items[i] =
        term_ite(values->terms, is_first, into->output.items[i], other->output.items[i]);
  values->work += into->cells.count / CELLS_PER_WORK + into->output.count / 4;
}
