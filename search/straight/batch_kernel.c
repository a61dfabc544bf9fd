// Each choice of operation is made once for a batch, so the loops inside are plain.
#include "search/straight/batch.h"

#include "search/straight/backwards.h"

// An operand: a batch, or with a stride of 0 one vector for all of it.
typedef struct {
  const Vec *at;
  size_t stride;
} BatchOperand;

typedef struct {
  ImmediateBatch numbers, batches[MAX_STEPS], first_known;
  Vec leaves[MOST_VALUES], constants[2], mask;
  BatchOperand values[MOST_VALUES];
  const Word *swept;
} BatchValues;

static BatchOperand operand(BatchValues *batch, const GraphStep *step, uint32_t side) {
  const OperandSource from = step->form.from[side];
  if (from == FROM_NEWER || from == FROM_OLDER)
    return batch->values[from == FROM_NEWER ? step->newer : step->older];
  if (&step->form.constant[side] == batch->swept)
    return (BatchOperand){batch->numbers.vec, 1};
  batch->constants[side] = vec_splat(step->form.constant[side]);
  return (BatchOperand){&batch->constants[side], 0};
}

static BatchOperand apply(BatchValues *batch, const GraphStep *step, Vec *out) {
  const BatchOperand a = operand(batch, step, 0);
  const BatchOperand b = operand(batch, step, 1);
  const Vec mask = batch->mask;
  const size_t stride = a.stride | b.stride;
  const size_t count = stride ? BATCH_VECS : 1;
  switch (step->form.prim) {
#define X(name)                                                                                    \
  case PRIM_##name:                                                                                \
    for (size_t i = 0; i < count; i++)                                                             \
      out[i] = vec_prim(PRIM_##name, a.at[i * a.stride], b.at[i * b.stride]) & mask;               \
    break;
    PRIMS(X)
#undef X
  default: break;
  }
  return (BatchOperand){out, stride};
}

static void meet_outputs(const OpenGraph *open, const BatchValues *batch, const GraphCase *reduced,
                         ImmediateBatch *alive) {
  const Split *split = open->split;
  const uint32_t end = split->leaves + split->steps - open->solving;
  const bool last_only = split->outputs == 1 && goal_uses(split->goal, RULE_UNUSED_VALUES);
  for (uint32_t output = 0; output < split->outputs; output++) {
    const Word word = reduced->output[output];
    if ((open->solving && word == reduced->output[open->target]) ||
        (!last_only && (!word || (open->unwritten >> output & 1))))
      continue;
    const uint32_t first = last_only ? end - 1 : 0;
    for (size_t i = 0; i < BATCH_VECS; i++) {
      Vec met = vec_splat(0);
      for (const BatchOperand *value = &batch->values[first]; value < &batch->values[end]; value++)
        met |= vec_equal(value->at[i * value->stride], vec_splat(word));
      alive->vec[i] &= met;
    }
  }
}

// Whether one immediate might take `known` to `out`, and also `known0` to `out0`.
VEC_INLINE Vec might_solve(Prim prim, bool first, Vec known, Vec out, Vec known0, Vec out0,
                           Vec mask) {
  if (prim_inverts(prim))
    return is_zero((undo(prim, first, known, out) ^ undo(prim, first, known0, out0)) & mask);
  if (prim == PRIM_MUL)
    return is_zero((known * out0 ^ known0 * out) & mask) & feasible_before(prim, known, out);
  if (prim == PRIM_AND || prim == PRIM_OR)
    return is_zero((out ^ out0) & (prim == PRIM_AND ? known & known0 : ~(known | known0))) &
           feasible_before(prim, known, out);
  return first ? feasible_before(prim, known, out) : feasible_after(prim, known, out, mask);
}

static void meet_target(const OpenGraph *open, BatchValues *batch, uint32_t test,
                        ImmediateBatch *alive) {
  const GraphStep *last = &open->graph.at[open->graph.count - 1];
  const BatchOperand known = operand(batch, last, !open->solved_side);
  const Vec out = vec_splat(open->sample.at[test].output[open->target]);
  const Vec out0 = vec_splat(open->sample.at[0].output[open->target]);
  const bool first = open->solved_side == 0;
  for (size_t i = 0; i < BATCH_VECS && !test; i++)
    batch->first_known.vec[i] = known.at[i * known.stride];
  switch (last->form.prim) {
#define X(name)                                                                                    \
  case PRIM_##name:                                                                                \
    for (size_t i = 0; i < BATCH_VECS; i++)                                                        \
      alive->vec[i] &= might_solve(PRIM_##name, first, known.at[i * known.stride], out,            \
                                   batch->first_known.vec[i], out0, batch->mask);                  \
    break;
    BINARY_PRIMS(X)
#undef X
  default: break;
  }
}

bool batch_try(const OpenGraph *open, const Word *swept, Word first, ImmediateBatch *alive) {
  const Split *split = open->split;
  BatchValues batch;
  batch.swept = swept;
  batch.mask = vec_splat(word_mask(split->machine->bits));
  static const Lane ramp[] = {0,  1,  2,  3,  4,  5,  6,  7,  8,  9,  10, 11, 12, 13, 14, 15,
                              16, 17, 18, 19, 20, 21, 22, 23, 24, 25, 26, 27, 28, 29, 30, 31};
  Vec numbers = vec_splat(first) + vec_load(ramp);
  for (size_t i = 0; i < BATCH_VECS; i++, numbers += VEC_LANES) {
    batch.numbers.vec[i] = numbers;
    alive->vec[i] = ~vec_splat(0);
  }
  for (uint32_t test = 0; test < open->sample.count; test++) {
    const GraphCase *reduced = &open->sample.at[test];
    for (uint32_t i = 0; i < split->leaves; i++) {
      batch.leaves[i] = vec_splat(reduced->leaf[i]);
      batch.values[i] = (BatchOperand){&batch.leaves[i], 0};
    }
    for (uint32_t i = 0; i < split->steps - open->solving; i++)
      batch.values[split->leaves + i] = apply(&batch, &open->graph.at[i], batch.batches[i].vec);
    meet_outputs(open, &batch, reduced, alive);
    if (open->solving)
      meet_target(open, &batch, test, alive);
    Vec any = vec_splat(0);
    for (size_t i = 0; i < BATCH_VECS; i++)
      any |= alive->vec[i];
    if (!vec_any(any))
      return false;
  }
  return true;
}
