// Computes one slot in all lanes of a batch, and compares two tests by that (runner.h).
#include "search/flow/lanes/runner.h"

VEC_INLINE uint64_t word_faults(Prim prim, const Vec *a, const Vec *b) {
  Vec masks[WORD_VECS];
  EACH_VEC(k)
  masks[k] = vec_prim_faults(prim, a[k], b[k]);
  return word_bits(masks);
}

VEC_INLINE uint64_t word_carry(Carry carry, const Vec *a, const Vec *b) {
  Vec masks[WORD_VECS];
  EACH_VEC(k)
  masks[k] = vec_carry(carry, a[k], b[k]);
  return word_bits(masks);
}

static uint64_t word_any_carry(uint64_t carry, const Vec *a, const Vec *b) {
  switch ((Carry)carry) {
  case CARRY_ADD: return word_carry(CARRY_ADD, a, b);
  case CARRY_BORROW: return word_carry(CARRY_BORROW, a, b);
  case CARRY_MUL_UNSIGNED: return word_carry(CARRY_MUL_UNSIGNED, a, b);
  case CARRY_MUL_SIGNED: return word_carry(CARRY_MUL_SIGNED, a, b);
  case CARRY_SHL: return word_carry(CARRY_SHL, a, b);
  case CARRY_SHR: return word_carry(CARRY_SHR, a, b);
  case CARRY_GREATER: return word_carry(CARRY_GREATER, a, b);
  case CARRY_GREATER_UNSIGNED: return word_carry(CARRY_GREATER_UNSIGNED, a, b);
  case CARRY_CLEAR:
  case CARRY_COUNT: break;
  }
  return 0;
}

static void find_carries(const SlotLanes *slot, const LaneValues *a, const LaneValues *b,
                         uint32_t words, LaneSet *carries) {
  *carries = (LaneSet){{0}};
  if (slot->one_code) {
    const Word carry = (slot->first[FIELD_CODE] & CODE_CARRY) >> CODE_CARRY_SHIFT;
    for (size_t w = 0; w < words; w++)
      carries->word[w] = word_any_carry(carry, a->part[w], b->part[w]);
    return;
  }
  EACH_BIT(carry, slot->carries)
    EACH_BIT(w, slot->carry_words[carry])
      carries->word[w] |= word_any_carry(carry, a->part[w], b->part[w]) &
                          word_with_code(slot->fields[FIELD_CODE].values.part[w], CODE_CARRY,
                                         (Word)carry << CODE_CARRY_SHIFT);
}

VEC_INLINE void compute_all(Prim prim, const LaneValues *a, const LaneValues *b, uint32_t words,
                            LaneValues *result, LaneSet *lanes) {
  for (size_t w = 0; w < words; w++) {
    if (prim_can_fault(prim))
      lanes->word[w] &= ~word_faults(prim, a->part[w], b->part[w]);
    EACH_VEC(k)
    result->part[w][k] = vec_prim(prim, a->part[w][k], b->part[w][k]);
  }
}

VEC_INLINE void compute_some(Prim prim, const SlotLanes *slot, const LaneValues *a,
                             const LaneValues *b, LaneValues *result, LaneSet *lanes) {
  EACH_BIT(w, slot->prim_words[prim]) {
    const Vec *codes = slot->fields[FIELD_CODE].values.part[w];
    if (prim_can_fault(prim))
      lanes->word[w] &=
          ~(word_faults(prim, a->part[w], b->part[w]) & word_with_code(codes, CODE_PRIM, prim));
    EACH_VEC(k)
    result->part[w][k] =
        vec_where(codes[k] & CODE_PRIM, vec_splat(prim),
                  vec_prim(prim, a->part[w][k], b->part[w][k]), result->part[w][k]);
  }
}

VEC_INLINE Vec common_prims(Vec prims, Vec a, Vec b) {
  const Vec sums = vec_where(prims, vec_splat(PRIM_SUB), a - b, a + b);
  const Vec logic = vec_where(prims, vec_splat(PRIM_AND), a & b, sums);
  const Vec more = vec_where(prims, vec_splat(PRIM_XOR), a ^ b,
                             vec_where(prims, vec_splat(PRIM_OR), a | b, logic));
  return vec_where(prims, vec_splat(PRIM_MUL), a * b, more);
}

// Computes COMMON_PRIMS. With `keeps` it leaves the operands, in order, for further passes, since
// the result may take the place of one.
VEC_INLINE void compute_common(BatchRunner *runner, uint32_t slot, bool reorders, bool keeps,
                               LaneValues *result) {
  const SlotStep *step = &runner->steps[slot];
  const SlotLanes *lanes = runner->batch->slots[slot];
  const LaneValues *xs = step->x ? step->x : &lanes->fields[FIELD_X].values;
  const LaneValues *ys = step->y ? step->y : &lanes->fields[FIELD_Y].values;
  const size_t words = runner->batch->words;
  for (size_t w = 0; w < words; w++)
    EACH_VEC(k) {
      const Vec code = lanes->fields[FIELD_CODE].values.part[w][k];
      const Vec x = xs->part[w][k];
      const Vec y = ys->part[w][k];
      const Vec a = reorders ? vec_where(code & CODE_FIRST_IS_Y, vec_splat(0), x, y) : x;
      const Vec b = reorders ? vec_where(code & CODE_SECOND_IS_X, vec_splat(0), y, x) : y;
      if (keeps) {
        runner->operands[0].part[w][k] = a;
        runner->operands[1].part[w][k] = b;
      }
      result->part[w][k] = common_prims(code & CODE_PRIM, a, b);
    }
}

static void compute_mixed(BatchRunner *runner, uint32_t slot, LaneValues *result, LaneSet *flags,
                          LaneSet *lanes) {
  const SlotLanes *fillings = runner->batch->slots[slot];
  const LaneValues *a = &runner->operands[0];
  const LaneValues *b = &runner->operands[1];
  const bool carries = runner->steps[slot].flags & FLAG_C;
  if (fillings->prims || carries)
    compute_common(runner, slot, true, true, result);
  else
    compute_common(runner, slot, true, false, result);
  EACH_BIT(prim, fillings->prims)
    switch (prim) {
#define X(name)                                                                                    \
  case PRIM_##name: compute_some(PRIM_##name, fillings, a, b, result, lanes); break;
      PRIMS(X)
#undef X
    default: __builtin_unreachable();
    }
  if (carries)
    find_carries(fillings, a, b, runner->batch->words, &flags[1]);
}

void KERNEL(flow_compute)(BatchRunner *runner, uint32_t slot, LaneValues *result, LaneSet *flags,
                          LaneSet *lanes) {
  const SlotLanes *fillings = runner->batch->slots[slot];
  const uint32_t wanted = runner->steps[slot].flags;
  const uint32_t words = runner->batch->words;
  if (fillings->one_code) {
    const LaneValues *a = runner_operand(runner, slot, false);
    const LaneValues *b = runner_operand(runner, slot, true);
    if (wanted & FLAG_C)
      find_carries(fillings, a, b, words, &flags[1]);
    switch (fillings->first[FIELD_CODE] & CODE_PRIM) {
#define X(name)                                                                                    \
  case PRIM_##name: compute_all(PRIM_##name, a, b, words, result, lanes); break;
      PRIMS(X)
#undef X
    default: __builtin_unreachable();
    }
  } else {
    compute_mixed(runner, slot, result, flags, lanes);
  }
  const uint32_t bits = runner->setup->machine->bits;
  for (size_t w = 0; bits < LANE_BITS && w < words; w++)
    EACH_VEC(k)
  result->part[w][k] &= vec_splat(word_mask(bits));
  if (wanted & FLAG_Z)
    flags[0] = lanes_holding(result, 0, words);
  for (size_t w = 0; (wanted & FLAG_N) && w < words; w++)
    flags[2].word[w] = word_negative(result->part[w]);
}

void KERNEL(flow_check_pair)(BatchRunner *runner, const CandidateBatch *batch,
                             const PairTrace *trace, const PairCheck *check, LaneSet *lanes) {
  LaneValues values[MAX_COMPARISONS];
  LaneSet flags[MAX_COMPARISONS][FLAG_COUNT];
  LaneSet alike = *lanes;
  runner->batch = batch;
  for (uint32_t side = 0; side < 2; side++) {
    const Start *start = &trace->pair->sides[side].test->start;
    uint32_t reads = 0;
    uint32_t compared = 0;
    runner_start(runner, start);
    for (uint32_t i = 0; check->steps >> i; i++) {
      const SlotStep *step = &runner->steps[trace->slots[i]];
      reads += step->kind == OP_READ;
      if (!(check->steps & bit(i)))
        continue;
      if (step->kind == OP_READ)
        values_fill(step->dst, start->stream[reads - 1], batch->words);
      else
        KERNEL(flow_compute)(runner, trace->slots[i], step->dst, runner->flags, lanes);
      if ((check->values & bit(i)) && side == 0)
        values_copy(&values[compared], step->dst, batch->words);
      else if (check->values & bit(i))
        alike = set_both(alike, lanes_agreeing(&values[compared], step->dst, batch->words));
      EACH_BIT(flag, check->flags & bit(i) ? step->flags : 0)
        if (side == 0)
          flags[compared][flag] = runner->flags[flag];
        else
          alike = set_without(alike, set_differing(flags[compared][flag], runner->flags[flag]));
      compared += (check->values | check->flags) >> i & 1;
    }
  }
  *lanes = set_without(*lanes, alike);
}
