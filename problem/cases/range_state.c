#include "problem/cases/range_state.h"

#include "base/alloc.h"

#include <stdlib.h>
#include <string.h>

enum { MOST_ELEMENTS = 128, FOLLOWED_SLOTS = 32 };

static const RangeValue unknown = {.range = {INT64_MIN, UINT64_MAX}};

static RangeValue exactly(Exact value) {
  return (RangeValue){.range = {value, value}};
}

static bool is_single(Interval range) {
  return range.low == range.high;
}

RangeState range_state_start(const FlatCode *code) {
  RangeState state = {.top = code->fixed_count,
                      .cells = alloc_zeroed(code->scalar_count, sizeof(RangeValue))};
  for (uint32_t i = 0; i < code->scalar_count; i++)
    state.cells[i] = exactly(code->cells[i].start);
  return state;
}

RangeState range_state_copy(const FlatCode *code, const RangeState *state) {
  RangeState copy = *state;
  copy.cells = alloc_copy(state->cells, code->scalar_count, sizeof *state->cells);
  LIST_OWN(&copy.elements);
  LIST_OWN(&copy.calls);
  LIST_OWN(&copy.slots);
  return copy;
}

void range_state_free(RangeState *state) {
  free(state->cells);
  free(state->elements.items);
  free(state->calls.items);
  free(state->slots.items);
}

static bool can_join(const FlatCode *code, const RangeState *a, const RangeState *b) {
  if (a->at != b->at || a->top != b->top || a->calls.count != b->calls.count ||
      (a->calls.count &&
       memcmp(a->calls.items, b->calls.items, a->calls.count * sizeof(uint32_t)) != 0))
    return false;
  // A bounded verdict names each slot after its variable, so that must stay true.
  for (size_t i = a->slots.count; i-- > 0;)
    if (code->reads.items[a->slots.items[i].read].variable !=
        code->reads.items[b->slots.items[i].read].variable)
      return false;
  for (uint32_t i = code->literal_count; i < code->scalar_count; i++) {
    const RangeValue *x = &a->cells[i];
    const RangeValue *y = &b->cells[i];
    const bool differ = is_single(x->range) && is_single(y->range)
                            ? x->range.low != y->range.low
                            : x->origin && x->origin == y->origin && x->offset != y->offset;
    if (differ && flat_is_live(code, a->at, i))
      return false;
  }
  return true;
}

bool range_state_join(const FlatCode *code, RangeState *into, const RangeState *other) {
  if (!can_join(code, into, other))
    return false;
  const int64_t half = INT64_C(1) << (code->word_bits - 1);
  bool keeps_origins = true;
  for (size_t i = 0; i < into->slots.count; i++) {
    ShapeSlot *slot = &into->slots.items[i];
    slot->min = (int64_t)exact_min(slot->min, other->slots.items[i].min);
    slot->max = (int64_t)exact_max(slot->max, other->slots.items[i].max);
    if (slot->min < 0 && slot->max >= half) { // signed words in one, and unsigned in the other
      *slot = (ShapeSlot){-half, half - 1, slot->read};
      keeps_origins = false;
    }
  }
  for (uint32_t i = code->literal_count; i < code->scalar_count; i++) {
    RangeValue *value = &into->cells[i];
    const RangeValue *second = &other->cells[i];
    value->range = interval_hull(value->range, second->range);
    value->inputs = 0;
    if (!keeps_origins || value->origin != second->origin || value->offset != second->offset)
      value->origin = 0;
  }
  into->elements.count = 0;
  return true;
}

Interval range_state_value(const RangeState *state, uint32_t cell, IntType type) {
  return interval_as(type, state->cells[cell].range);
}

static RangeValue compute(const RangeState *state, const FlatOp *op) {
  const ExprKind kind = op->operation;
  const RangeValue a = state->cells[op->a];
  const RangeValue b = state->cells[op->b];
  const Interval x = operand_has_type(kind, 0) ? interval_as(op->type, a.range) : a.range;
  const Interval y = operand_has_type(kind, 1) ? interval_as(op->type, b.range) : b.range;
  RangeValue result = {interval_apply(kind, op->type, x, y), .inputs = a.inputs | b.inputs};
  const RangeValue *followed = kind == EXPR_ADD && is_single(x) && !is_single(y) ? &b : &a;
  const bool shifts = kind == EXPR_ADD   ? is_single(x) || is_single(y)
                      : kind == EXPR_SUB ? is_single(y)
                                         : kind == EXPR_CAST && op->type != TYPE_BOOL;
  const Exact offset = followed->offset + result.range.low - followed->range.low;
  if (followed->origin && shifts && offset == (int32_t)offset &&
      interval_within(interval_exact(kind, op->type, x, y), interval_of_type(op->type))) {
    result.origin = followed->origin;
    result.offset = (int64_t)offset;
  }
  return result;
}

static RangeValue load(const RangeState *state, Exact address) {
  for (size_t i = 0; i < state->elements.count; i++)
    if (state->elements.items[i].address == address)
      return state->elements.items[i].value;
  return unknown;
}

static void forget_elements(RangeState *state, Exact first, Exact last) {
  for (size_t i = state->elements.count; i-- > 0;)
    if (state->elements.items[i].address >= first && state->elements.items[i].address <= last)
      state->elements.items[i] = state->elements.items[--state->elements.count];
}

static void store(RangeState *state, Interval address, RangeValue value) {
  forget_elements(state, address.low, address.high);
  if (is_single(address) && state->elements.count < MOST_ELEMENTS)
    LIST_PUSH(&state->elements, ((RangeElement){(int64_t)address.low, value}));
}

// The stack is laid out for the longest that each array may be, which keeps the arrays apart.
static void use_memory(RangeState *state, const FlatOp *op) {
  RangeValue *cells = state->cells;
  const Interval place = cells[op->a].range;
  const Exact length = exact_min(exact_max(cells[op->b].range.high, 0), MAX_MODEL_CELLS);
  const Interval index =
      interval_exact(EXPR_WITHIN, TYPE_I64, cells[op->c].range, (Interval){length, length});
  const Interval address = {place.low + index.low, place.high + index.high};
  switch ((FlatKind)op->kind) {
  case FLAT_LOAD:
    cells[op->dst] = is_single(address) ? load(state, address.low) : unknown;
    cells[op->dst].range = interval_as(op->type, cells[op->dst].range);
    break;
  case FLAT_STORE: store(state, address, cells[op->dst]); break;
  case FLAT_CLEAR: forget_elements(state, place.low, place.high + length - 1); break;
  case FLAT_ALLOCATE:
    cells[op->dst] = exactly(state->top);
    state->top += (int64_t)length;
    break;
  case FLAT_SAVE:
    cells = &cells[op->a];
    for (uint32_t i = 0; i < op->target; i++, state->top++)
      store(state, (Interval){state->top, state->top}, cells[i]);
    break;
  default: // FLAT_RESTORE
    for (uint32_t i = op->target; i-- > 0;)
      cells[op->a + i] = load(state, --state->top);
    break;
  }
}

bool range_state_step(const FlatCode *code, RangeState *state) {
  const FlatOp *op = &code->items[state->at++];
  const Interval a = state->cells[op->a].range;
  switch ((FlatKind)op->kind) {
  case FLAT_MOVE: state->cells[op->dst] = state->cells[op->a]; break;
  case FLAT_COMPUTE: state->cells[op->dst] = compute(state, op); break;
  case FLAT_REQUIRE: return a.low || a.high;
  case FLAT_OUTPUT: break;
  case FLAT_RELEASE:
    if (is_single(a))
      state->top = (int64_t)a.low;
    else
      range_state_forget(code, state, op);
    break;
  case FLAT_CALL:
    LIST_PUSH(&state->calls, state->at);
    state->at = op->target;
    return state->calls.count <= MAX_MODEL_CALLS;
  case FLAT_JUMP:
  case FLAT_LOOP: state->at = op->target; break;
  case FLAT_RETURN: state->at = state->calls.items[--state->calls.count]; break;
  case FLAT_LOAD:
  case FLAT_STORE:
    if (state->cells[op->c].range.low >= state->cells[op->b].range.high)
      return false;
    __attribute__((fallthrough));
  default: use_memory(state, op); break;
  }
  return true;
}

void range_state_forget(const FlatCode *code, RangeState *state, const FlatOp *op) {
  if (flat_writes(op))
    state->cells[op->dst] = unknown;
  // Where saved cells lie is lost, so no element that is known may be taken for one of them.
  if (op->kind == FLAT_RELEASE)
    state->top += (int64_t)MAX_MODEL_CELLS * MAX_MODEL_CALLS;
  const bool is_fixed = code->cells[op->a].is_constant;
  const int64_t first = code->cells[op->a].start;
  if ((op->kind == FLAT_STORE || op->kind == FLAT_CLEAR) && is_fixed)
    forget_elements(state, first, first + code->cells[op->b].start - 1);
  else if (op->kind == FLAT_STORE || op->kind == FLAT_CLEAR)
    state->elements.count = 0;
}

static void follow_slot(RangeValue *value, uint32_t origin, const ShapeSlot *slot) {
  if (value->origin == origin)
    value->range = (Interval){slot->min + value->offset, slot->max + value->offset};
}

bool range_state_narrow(const FlatCode *code, RangeState *state, uint32_t cell, Interval range) {
  const RangeValue value = state->cells[cell];
  if (code->cells[cell].is_constant || interval_within(value.range, range))
    return false;
  state->cells[cell].range = range;
  if (!value.origin)
    return false;
  ShapeSlot *slot = &state->slots.items[value.origin - 1];
  slot->min = (int64_t)range.low - value.offset;
  slot->max = (int64_t)range.high - value.offset;
  for (uint32_t i = 0; i < code->scalar_count; i++)
    follow_slot(&state->cells[i], value.origin, slot);
  for (size_t i = 0; i < state->elements.count; i++)
    follow_slot(&state->elements.items[i].value, value.origin, slot);
  return true;
}

// Values outside the words are left out: a range that holds one is a flaw, and since that comes
// before the read, any slot will do to cover it.
bool range_state_read(const FlatCode *code, RangeState *state) {
  const FlatOp *op = &code->items[state->at++];
  const Exact words = (Exact)1 << code->word_bits;
  const Interval range =
      interval_common((Interval){range_state_value(state, op->a, TYPE_I64).low,
                                 range_state_value(state, op->b, TYPE_I64).high},
                      (Interval){code->word_is_signed ? -words / 2 : 0, words - 1});
  if (range.low > range.high)
    return false;
  // Whether such a word is signed depends on the run.
  const bool is_mixed = range.low < 0 && range.high >= words / 2;
  const uint32_t position = (uint32_t)state->slots.count;
  LIST_PUSH(&state->slots,
            ((ShapeSlot){(int64_t)(is_mixed ? -words / 2 : range.low),
                         (int64_t)(is_mixed ? words / 2 - 1 : range.high), op->target}));
  state->cells[op->dst] = (RangeValue){range, 0, is_mixed ? 0 : position + 1,
                                       position < FOLLOWED_SLOTS ? 1U << position : 0};
  return true;
}
