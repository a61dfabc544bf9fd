// Evaluates strips of fillings, one filling to a lane.
#include "base/bits.h"
#include "search/sketch/fillings.h"
#include "vm/lanes/vector.h"

enum { STRIP_VECS = STRIP_LANES / VEC_LANES };

static const uint32_t vec_lanes = UINT32_MAX >> (32 - VEC_LANES);

typedef struct {
  Vec first_page[STRIP_VECS], mask, word;
  const Lane *pages;
} StripOperands;

// The ranks are blended in, since a vector that was stored lane by lane is slow to load.
VEC_INLINE void load_operands(const StripQuestion *question, const FillingSet *set,
                              StripOperands *operands) {
  static const Lane ramp[] = {0,  1,  2,  3,  4,  5,  6,  7,  8,  9,  10, 11, 12, 13, 14, 15,
                              16, 17, 18, 19, 20, 21, 22, 23, 24, 25, 26, 27, 28, 29, 30, 31};
  operands->pages = question->table->lanes;
  operands->mask = vec_splat(word_mask(question->bits));
  for (size_t part = 0; part < STRIP_VECS; part++) {
    const Vec numbers = vec_load(ramp + part * VEC_LANES);
    Vec vec = vec_load(operands->pages + part * VEC_LANES);
    EACH_BIT(rank, set->some & vec_lanes << part * VEC_LANES)
      vec |= vec_equal(numbers, vec_splat((Word)rank)) & vec_splat(question->ranks[rank]);
    operands->first_page[part] = vec;
  }
}

VEC_INLINE void strip_operands(const StripQuestion *question, const StripOperands *operands,
                               const FillingStrip *strip, size_t part, Vec *a, Vec *b) {
  const bool is_rank = strip->pivot < question->table->key.rank_count;
  const Vec pivot = vec_splat((is_rank ? question->ranks : question->table->words)[strip->pivot]);
  const Vec other = strip->page
                        ? vec_load(operands->pages + strip_other(strip, 0) + part * VEC_LANES)
                        : operands->first_page[part];
  *a = strip->pivot_is_b ? other : pivot;
  *b = strip->pivot_is_b ? pivot : other;
}

VEC_INLINE Vec apply(Prim prim, Vec a, Vec b, uint32_t *faults) {
  switch (prim) {
#define X(name)                                                                                    \
  case PRIM_##name:                                                                                \
    *faults = prim_can_fault(PRIM_##name) ? vec_bits(vec_prim_faults(PRIM_##name, a, b)) : 0;      \
    return vec_prim(PRIM_##name, a, b);
    PRIMS(X)
#undef X
  default: __builtin_unreachable();
  }
}

// Returns the lanes that do not fault. Either `results` gets their results, or `met` those that
// answer yes.
VEC_INLINE uint32_t run_strip(const StripQuestion *question, const StripOperands *operands,
                              const FillingStrip *strip, Word *results, uint32_t *met) {
  const uint32_t flag = question->flag;
  uint32_t valid = strip->lanes;
  for (size_t part = 0; part < STRIP_VECS; part++) {
    if (STRIP_VECS > 1 && !(strip->lanes >> part * VEC_LANES & vec_lanes))
      continue;
    Vec a;
    Vec b;
    uint32_t faults = 0;
    strip_operands(question, operands, strip, part, &a, &b);
    const Vec result = apply(strip->prim, a, b, &faults) & operands->mask;
    valid &= ~(faults << part * VEC_LANES);
    if (met) {
      const uint32_t lanes = flag == FLAG_C   ? vec_bits(vec_carry(strip->carry, a, b))
                             : flag == FLAG_N ? vec_bits(vec_negative(result))
                                              : vec_bits(vec_equal(result, operands->word));
      *met |= lanes << part * VEC_LANES;
    } else {
      typedef Word Wide __attribute__((vector_size(VEC_LANES * sizeof(Word))));
      const Wide wide = __builtin_convertvector(result, Wide);
      memcpy(results + part * VEC_LANES, &wide, sizeof wide);
    }
  }
  return valid;
}

static bool ask(const StripQuestion *question, const FillingSet *set, uint32_t *yes, uint32_t *no,
                uint64_t *tried) {
  StripOperands operands;
  load_operands(question, set, &operands);
  operands.word = vec_splat(question->flag ? 0 : question->word);
  uint32_t any = 0;
  for (uint32_t i = 0; i < set->count; i++) {
    uint32_t met = 0;
    const uint32_t valid = run_strip(question, &operands, &set->strips[i], NULL, &met);
    *tried += (uint32_t)__builtin_popcount(valid);
    any |= yes[i] = valid & met;
    if (no)
      no[i] = valid & ~met;
  }
  return any;
}

static uint32_t evaluate(const StripQuestion *question, const FillingSet *set, Word *results,
                         uint32_t *valid) {
  StripOperands operands;
  load_operands(question, set, &operands);
  uint32_t count = 0;
  for (uint32_t i = 0; i < set->count; i++, results += STRIP_LANES) {
    valid[i] = run_strip(question, &operands, &set->strips[i], results, NULL);
    count += (uint32_t)__builtin_popcount(valid[i]);
  }
  return count;
}

const StripKernel KERNEL(sketch_strips) = {ask, evaluate};
