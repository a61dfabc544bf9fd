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

VEC_INLINE uint64_t word_any_carry(uint64_t carry, const Vec *a, const Vec *b) {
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

// A word's bits are stored one by one, so they are loaded that way too.
VEC_INLINE LaneSet set_from(const volatile uint64_t *bits, uint32_t words) {
  return SET_OF(w, words, bits[w]);
}

VEC_INLINE void compute_all(Prim prim, const LaneValues *a, const LaneValues *b, uint32_t words,
                            LaneValues *result, LaneSet *lanes) {
  if (prim_can_fault(prim))
    *lanes = set_without(*lanes, SET_OF(w, words, word_faults(prim, a->part[w], b->part[w])));
  size_t w = 0;
  do
    EACH_VEC(k)
  result->part[w][k] = vec_prim(prim, a->part[w][k], b->part[w][k]);
  while (++w < words)
    ;
}

VEC_INLINE void compute_alike(BatchRunner *runner, uint32_t slot, LaneValues *result,
                              LaneSet *flags, LaneSet *lanes) {
  const Word code = runner->batch->slots[slot]->first[FIELD_CODE];
  const uint32_t words = runner->batch->words;
  const LaneValues *x = runner_input(runner, slot, FIELD_X);
  const LaneValues *y = runner_input(runner, slot, FIELD_Y);
  const LaneValues *a = code & CODE_FIRST_IS_Y ? y : x;
  const LaneValues *b = code & CODE_SECOND_IS_X ? x : y;
  if (runner->steps[slot].flags & FLAG_C) {
    uint64_t carries[BATCH_WORDS] = {0};
    for (size_t w = 0; w < words; w++)
      carries[w] = word_any_carry((code & CODE_CARRY) >> CODE_CARRY_SHIFT, a->part[w], b->part[w]);
    flags[1] = set_from(carries, words);
  }
  switch (code & CODE_PRIM) {
#define X(name)                                                                                    \
  case PRIM_##name: compute_all(PRIM_##name, a, b, words, result, lanes); break;
    PRIMS(X)
#undef X
  default: __builtin_unreachable();
  }
}

VEC_INLINE Vec common_prims(Vec prims, Vec a, Vec b) {
  const Vec sums = vec_where(prims, vec_splat(PRIM_SUB), a - b, a + b);
  const Vec logic = vec_where(prims, vec_splat(PRIM_AND), a & b, sums);
  const Vec more = vec_where(prims, vec_splat(PRIM_XOR), a ^ b,
                             vec_where(prims, vec_splat(PRIM_OR), a | b, logic));
  return vec_where(prims, vec_splat(PRIM_MUL), a * b, more);
}

// One word of lanes with different codes, held in the processor's registers.
typedef struct {
  Vec prims[WORD_VECS], a[WORD_VECS], b[WORD_VECS], result[WORD_VECS];
  uint64_t live, faults; // other lanes may get any result
} MixedWord;

VEC_INLINE void add_prim(Prim prim, MixedWord *word) {
  const Vec wanted = vec_splat(prim);
  if (prim_can_fault(prim)) { // these are the divisions, which are dear
    const uint64_t lanes = word_equal(word->prims, &wanted, 0) & word->live;
    if (!lanes)
      return;
    word->faults |= word_faults(prim, word->a, word->b) & lanes;
  }
  EACH_VEC(k)
  word->result[k] =
      vec_where(word->prims[k], wanted, vec_prim(prim, word->a[k], word->b[k]), word->result[k]);
}

VEC_INLINE void add_prims(uint32_t prims, MixedWord *word) {
  if (prims & bit(PRIM_SHR))
    add_prim(PRIM_SHR, word);
  if (prims & bit(PRIM_SHL))
    add_prim(PRIM_SHL, word);
  if (prims & bit(PRIM_REM))
    add_prim(PRIM_REM, word);
  // Those three come up often enough for a test each to be quicker than this loop.
  EACH_BIT(prim, prims & ~(bit(PRIM_SHR) | bit(PRIM_SHL) | bit(PRIM_REM)))
    switch (prim) {
#define X(name)                                                                                    \
  case PRIM_##name: add_prim(PRIM_##name, word); break;
      PRIMS(X)
#undef X
    default: __builtin_unreachable();
    }
}

static void compute_mixed(BatchRunner *runner, uint32_t slot, LaneValues *result, LaneSet *flags,
                          LaneSet *lanes) {
  const SlotLanes *fillings = runner->batch->slots[slot];
  const LaneValues *xs = runner_input(runner, slot, FIELD_X);
  const LaneValues *ys = runner_input(runner, slot, FIELD_Y);
  const uint32_t words = runner->batch->words;
  uint64_t carries[BATCH_WORDS] = {0};
  uint64_t faults[BATCH_WORDS] = {0};
  uint64_t any_faults = 0;
  for (size_t w = 0; w < words; w++) {
    const Vec *codes = fillings->fields[FIELD_CODE].values.part[w];
    MixedWord word;
    word.live = lanes->word[w];
    word.faults = 0;
    if (!word.live)
      continue;
    EACH_VEC(k) {
      word.prims[k] = codes[k] & CODE_PRIM;
      word.a[k] =
          vec_where(codes[k] & CODE_FIRST_IS_Y, vec_splat(0), xs->part[w][k], ys->part[w][k]);
      word.b[k] =
          vec_where(codes[k] & CODE_SECOND_IS_X, vec_splat(0), ys->part[w][k], xs->part[w][k]);
      word.result[k] = common_prims(word.prims[k], word.a[k], word.b[k]);
    }
    if (fillings->prims[w])
      add_prims(fillings->prims[w], &word);
    EACH_VEC(k)
    result->part[w][k] = word.result[k];
    any_faults |= faults[w] = word.faults;
    uint64_t carried = 0;
    EACH_BIT(carry, fillings->carries[w])
      carried |= word_any_carry(carry, word.a, word.b) &
                 word_with_code(codes, CODE_CARRY, (Word)carry << CODE_CARRY_SHIFT);
    carries[w] = carried;
  }
  if (any_faults)
    *lanes = set_without(*lanes, set_from(faults, words));
  if (runner->steps[slot].flags & FLAG_C)
    flags[1] = set_from(carries, words);
}

void KERNEL(flow_compute)(BatchRunner *runner, uint32_t slot, LaneValues *result, LaneSet *flags,
                          LaneSet *lanes) {
  const uint32_t wanted = runner->steps[slot].flags;
  const uint32_t words = runner->batch->words;
  if (!words)
    __builtin_unreachable();
  if (runner->batch->slots[slot]->one_code)
    compute_alike(runner, slot, result, flags, lanes);
  else
    compute_mixed(runner, slot, result, flags, lanes);
  for (size_t w = 0; runner->narrow_mask && w < words; w++)
    EACH_VEC(k)
  result->part[w][k] &= vec_splat(runner->narrow_mask);
  if (wanted & FLAG_Z)
    flags[0] = lanes_holding(result, 0, words);
  if (wanted & FLAG_N)
    flags[2] = SET_OF(w, words, word_negative(result->part[w]));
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
