// Runs flat code on numbers.
#include "base/alloc.h"
#include "problem/language/flat.h"

#include <stdlib.h>
#include <string.h>

// The commonest operations have a case of their own, in which the operator and its type are
// constants. Their numbers follow those of FlatKind.
#define QUICK_ARITHMETIC(X) X(ADD) X(SUB) X(MUL) X(DIV) X(REM) X(BIT_AND) X(SHR)
#define QUICK_BRANCHES(X) X(LT) X(LE) X(GT) X(GE) X(EQ) X(NE)
enum {
  QUICK_NONE = FLAT_END,
#define X(name) QUICK_##name,
  QUICK_ARITHMETIC(X) QUICK_BRANCHES(X)
#undef X
};

// Clearing or saving this many cells counts as a round, so that the limit on rounds bounds the
// time.
enum { CELLS_PER_ROUND = 64 };

#ifdef FUZZING_BUILD_MODE_UNSAFE_FOR_PRODUCTION
enum { MOST_ROUNDS = 20000 }; // a fuzzer writes many endless loops
#else
enum { MOST_ROUNDS = MAX_MODEL_ROUNDS };
#endif

void flat_prepare_to_run(FlatCode *code) {
  for (FlatOp *op = code->items; op < code->items + code->count; op++) {
    op->quick = op->kind;
#define X(name) op->quick = op->operation == EXPR_##name ? QUICK_##name : op->quick;
    if (op->kind == FLAT_COMPUTE && op->type == TYPE_I32) {
      QUICK_ARITHMETIC(X)
    } else if (op->kind == FLAT_BRANCH && op->type != TYPE_U64) {
      QUICK_BRANCHES(X)
    }
#undef X
  }
}

static void make_room(FlatState *state, size_t count) {
  if (count <= state->capacity)
    return;
  state->capacity = 2 * count;
  state->cells = alloc_resize(state->cells, state->capacity, sizeof *state->cells);
  state->unset = alloc_resize(state->unset, state->capacity, sizeof *state->unset);
}

static void clear(FlatState *state, int64_t first, int64_t count, bool unset) {
  memset(state->cells + first, 0, (size_t)count * sizeof *state->cells);
  memset(state->unset + first, unset, (size_t)count);
  state->rounds += (uint64_t)count / CELLS_PER_ROUND;
}

void flat_start(const FlatCode *code, FlatState *state) {
  make_room(state, code->fixed_count);
  state->rounds = state->calls.count = state->at = 0;
  state->top = code->fixed_count;
  state->flaw = FLAW_NONE;
  clear(state, 0, code->fixed_count, false);
  for (uint32_t i = 0; i < code->scalar_count; i++)
    state->cells[i] = code->cells[i].start;
}

static Flaw grow_stack(const FlatCode *code, FlatState *state, int64_t count) {
  if (count < 0)
    return FLAW_ARRAY_LENGTH;
  if (count > MAX_MODEL_CELLS - (int64_t)(state->top - code->scalar_count))
    return FLAW_MEMORY;
  make_room(state, state->top + (size_t)count);
  clear(state, state->top, count, false);
  state->top += (uint32_t)count;
  return FLAW_NONE;
}

static Flaw use_stack(const FlatCode *code, FlatState *state, const FlatOp *op) {
  const uint32_t top = state->top;
  const size_t saved = op->target * sizeof *state->cells;
  Flaw flaw = FLAW_NONE;
  if (op->kind == FLAT_ALLOCATE) {
    flaw = grow_stack(code, state, state->cells[op->b]);
    state->cells[op->dst] = top;
  } else if (op->kind == FLAT_SAVE) {
    flaw = grow_stack(code, state, op->target);
    if (!flaw)
      memcpy(&state->cells[top], &state->cells[op->a], saved);
  } else {
    state->top -= op->target;
    memcpy(&state->cells[op->a], &state->cells[state->top], saved);
  }
  return flaw;
}

bool flat_range_fits(const FlatCode *code, int64_t low, int64_t high) {
  const int64_t words = INT64_C(1) << code->word_bits;
  return low > high || (low >= 0 && high < words) ||
         (code->word_is_signed && low >= -words / 2 && high < words / 2);
}

OPERATOR_INLINE Flaw access_element(FlatState *state, const FlatOp *op, bool stores) {
  int64_t *cells = state->cells;
  if ((uint64_t)cells[op->c] >= (uint64_t)cells[op->b])
    return FLAW_INDEX;
  const int64_t element = cells[op->a] + cells[op->c];
  if (!stores && state->unset[element])
    return FLAW_UNSET;
  if (stores) {
    state->unset[element] = false;
    cells[element] = cells[op->dst];
  } else {
    cells[op->dst] = cells[element];
  }
  return FLAW_NONE;
}

OPERATOR_INLINE bool holds(ExprKind comparison, IntType type, int64_t a, int64_t b) {
  int64_t truth = 0;
  operator_apply(comparison, type, a, b, &truth);
  return truth;
}

OPERATOR_INLINE FlatStop run(const FlatCode *code, FlatState *state, bool single) {
  const FlatOp *const ops = code->items;
  const FlatOp *op = &ops[state->at];
  FlatStop stop = STOP_STEP;
  Flaw flaw = FLAW_NONE;
  do {
    int64_t *const cells = state->cells;
    const int64_t a = cells[op->a];
    const int64_t b = cells[op->b];
    const FlatOp *next = op + 1;
    switch (op->quick) {
#define X(name)                                                                                    \
  case QUICK_##name: flaw = operator_apply(EXPR_##name, TYPE_I32, a, b, &cells[op->dst]); break;
      QUICK_ARITHMETIC(X)
#undef X
#define X(name)                                                                                    \
  case QUICK_##name: next = holds(EXPR_##name, TYPE_I64, a, b) ? &ops[op->target] : next; break;
      QUICK_BRANCHES(X)
#undef X
    case FLAT_MOVE: cells[op->dst] = a; break;
    case FLAT_COMPUTE: flaw = operator_apply(op->operation, op->type, a, b, &cells[op->dst]); break;
    case FLAT_LOAD: flaw = access_element(state, op, false); break;
    case FLAT_STORE: flaw = access_element(state, op, true); break;
    case FLAT_CLEAR: clear(state, a, b, !op->zeroed); break;
    case FLAT_ALLOCATE:
    case FLAT_SAVE:
    case FLAT_RESTORE: flaw = use_stack(code, state, op); break;
    case FLAT_RELEASE: state->top = (uint32_t)a; break;
    case FLAT_REQUIRE: flaw = a ? FLAW_NONE : op->flaw; break;
    case FLAT_JUMP: next = &ops[op->target]; break;
    case FLAT_BRANCH: next = holds(op->operation, op->type, a, b) ? &ops[op->target] : next; break;
    case FLAT_CALL:
      LIST_PUSH(&state->calls, (uint32_t)(op - ops));
      flaw = state->calls.count > MAX_MODEL_CALLS ? FLAW_RECURSION : FLAW_NONE;
      __attribute__((fallthrough));
    case FLAT_LOOP:
      flaw = ++state->rounds > MOST_ROUNDS ? FLAW_ENDLESS : flaw;
      next = &ops[op->target];
      break;
    case FLAT_RETURN: next = &ops[state->calls.items[--state->calls.count] + 1]; break;
    case FLAT_INPUT:
      stop = STOP_INPUT;
      flaw = flat_range_fits(code, a, b) ? FLAW_NONE : FLAW_INPUT_RANGE;
      break;
    case FLAT_OUTPUT: stop = STOP_OUTPUT; break;
    case FLAT_REJECT: stop = STOP_REJECT; break;
    default: stop = STOP_END; break;
    }
    if (flaw || stop != STOP_STEP)
      break;
    op = next;
  } while (!single);
  state->at = (uint32_t)(op - ops);
  state->flaw = flaw;
  return flaw ? STOP_FLAW : stop;
}

FlatStop flat_run(const FlatCode *code, FlatState *state) {
  return run(code, state, false);
}

FlatStop flat_step(const FlatCode *code, FlatState *state) {
  return run(code, state, true);
}

void flat_range(const FlatCode *code, const FlatState *state, int64_t *low, int64_t *high) {
  *low = state->cells[code->items[state->at].a];
  *high = state->cells[code->items[state->at].b];
}

bool flat_give(const FlatCode *code, FlatState *state, uint32_t word) {
  const FlatOp *op = &code->items[state->at];
  const int64_t low = state->cells[op->a];
  const int64_t value = low < 0 ? operator_on_bits(EXPR_SIGNED, word, code->word_bits) : word;
  if (value < low || value > state->cells[op->b])
    return false;
  state->cells[op->dst] = value;
  state->at++;
  return true;
}

uint32_t flat_take(const FlatCode *code, FlatState *state) {
  const int64_t value = state->cells[code->items[state->at++].a];
  return (uint32_t)operator_on_bits(EXPR_UNSIGNED, value, code->word_bits);
}

void flat_state_free(FlatState *state) {
  free(state->cells);
  free(state->unset);
  free(state->calls.items);
  *state = (FlatState){0};
}
