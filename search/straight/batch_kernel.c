// Each choice of operation is made once for a batch, so the loops inside are plain.
#include "search/straight/batch.h"

#include "search/straight/backwards.h"

// An operand: a batch, or with a stride of 0 one vector for all of it.
typedef struct {
  const Vec *at;
  size_t stride;
} Strand;

typedef struct {
  Batch numbers, batches[MAX_STEPS], first_known;
  Vec leaves[MOST_VALUES], constants[2], mask;
  Strand values[MOST_VALUES];
  const Word *swept;
} Bench;

static Strand operand(Bench *bench, const Step *step, uint32_t side) {
  const From from = step->form.from[side];
  if (from == FROM_NEWER || from == FROM_OLDER)
    return bench->values[from == FROM_NEWER ? step->newer : step->older];
  if (&step->form.constant[side] == bench->swept)
    return (Strand){bench->numbers.vec, 1};
  bench->constants[side] = vec_splat(step->form.constant[side]);
  return (Strand){&bench->constants[side], 0};
}

static Strand apply(Bench *bench, const Step *step, Vec *out) {
  const Strand a = operand(bench, step, 0);
  const Strand b = operand(bench, step, 1);
  const Vec mask = bench->mask;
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
  return (Strand){out, stride};
}

static void meet_outputs(const Sketch *sketch, const Bench *bench, const GraphCase *reduced,
                         Batch *alive) {
  const Split *split = sketch->split;
  const uint32_t end = split->leaves + split->steps - sketch->solving;
  const bool last_only = split->outputs == 1 && goal_uses(split->goal, RULE_UNUSED_VALUES);
  for (uint32_t output = 0; output < split->outputs; output++) {
    const Word word = reduced->output[output];
    if ((sketch->solving && word == reduced->output[sketch->target]) ||
        (!last_only && (!word || (sketch->unwritten >> output & 1))))
      continue;
    const uint32_t first = last_only ? end - 1 : 0;
    for (size_t i = 0; i < BATCH_VECS; i++) {
      Vec met = vec_splat(0);
      for (const Strand *value = &bench->values[first]; value < &bench->values[end]; value++)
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

static void meet_target(const Sketch *sketch, Bench *bench, uint32_t test, Batch *alive) {
  const Step *last = &sketch->graph.at[sketch->graph.count - 1];
  const Strand known = operand(bench, last, !sketch->solved_side);
  const Vec out = vec_splat(sketch->sample.at[test].output[sketch->target]);
  const Vec out0 = vec_splat(sketch->sample.at[0].output[sketch->target]);
  const bool first = sketch->solved_side == 0;
  for (size_t i = 0; i < BATCH_VECS && !test; i++)
    bench->first_known.vec[i] = known.at[i * known.stride];
  switch (last->form.prim) {
#define X(name)                                                                                    \
  case PRIM_##name:                                                                                \
    for (size_t i = 0; i < BATCH_VECS; i++)                                                        \
      alive->vec[i] &= might_solve(PRIM_##name, first, known.at[i * known.stride], out,            \
                                   bench->first_known.vec[i], out0, bench->mask);                  \
    break;
    BINARY_PRIMS(X)
#undef X
  default: break;
  }
}

bool batch_try(const Sketch *sketch, const Word *swept, Word first, Batch *alive) {
  const Split *split = sketch->split;
  Bench bench;
  bench.swept = swept;
  bench.mask = vec_splat(word_mask(split->machine->bits));
  static const Lane ramp[] = {0,  1,  2,  3,  4,  5,  6,  7,  8,  9,  10, 11, 12, 13, 14, 15,
                              16, 17, 18, 19, 20, 21, 22, 23, 24, 25, 26, 27, 28, 29, 30, 31};
  Vec numbers = vec_splat(first) + vec_load(ramp);
  for (size_t i = 0; i < BATCH_VECS; i++, numbers += VEC_LANES) {
    bench.numbers.vec[i] = numbers;
    alive->vec[i] = ~vec_splat(0);
  }
  for (uint32_t test = 0; test < sketch->sample.count; test++) {
    const GraphCase *reduced = &sketch->sample.at[test];
    for (uint32_t i = 0; i < split->leaves; i++) {
      bench.leaves[i] = vec_splat(reduced->leaf[i]);
      bench.values[i] = (Strand){&bench.leaves[i], 0};
    }
    for (uint32_t i = 0; i < split->steps - sketch->solving; i++)
      bench.values[split->leaves + i] = apply(&bench, &sketch->graph.at[i], bench.batches[i].vec);
    meet_outputs(sketch, &bench, reduced, alive);
    if (sketch->solving)
      meet_target(sketch, &bench, test, alive);
    Vec any = vec_splat(0);
    for (size_t i = 0; i < BATCH_VECS; i++)
      any |= alive->vec[i];
    if (!vec_any(any))
      return false;
  }
  return true;
}
