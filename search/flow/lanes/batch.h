// A *batch* is up to BATCH_LANES candidates of one plan, one to a vector lane. Since the plan fixes
// the registers, the lanes differ only in each slot's operation and immediates. Only for the
// kernels.
#ifndef SEARCH_FLOW_LANES_BATCH_H
#define SEARCH_FLOW_LANES_BATCH_H

#include "search/flow/kernel.h"
#include "vm/lanes/vector.h"

// The same on every back end, so that all do the same work. Loops go by *words* of 64 lanes.
enum {
  BATCH_LANES = 256,
  WORD_LANES = 64,
  BATCH_WORDS = BATCH_LANES / WORD_LANES,
  WORD_VECS = WORD_LANES / VEC_LANES,
};

typedef union {
  Vec part[BATCH_WORDS][WORD_VECS];
  Lane lane[BATCH_LANES];
} LaneValues;

// Sets are read and written whole where speed matters: a load that spans several recent stores
// has to wait for them.
typedef union {
  uint64_t word[BATCH_WORDS];
  uint64_t all __attribute__((vector_size(BATCH_LANES / 8)));
} __attribute__((packed, aligned(16))) LaneSet;

// The fillings of one slot. A field that the slot does not have is not kept.
typedef struct {
  struct {
    LaneValues values;
    Vec padding;
  } fields[FIELD_COUNT];
  bool one_filling; // `first` holds in all lanes, and FIELD_CODE is not kept
  bool one_code;
  Word first[FIELD_COUNT];
  // With several codes, for each word: the primitives beyond COMMON_PRIMS, and the carries.
  uint32_t prims[BATCH_WORDS], carries[BATCH_WORDS];
} SlotLanes;

typedef struct {
  uint32_t count, words;
  const SlotLanes *slots[MAX_SLOTS]; // NULL for a slot that is open
} CandidateBatch;

// One pass computes all of these at once.
enum {
  COMMON_PRIMS =
      1 << PRIM_ADD | 1 << PRIM_SUB | 1 << PRIM_MUL | 1 << PRIM_AND | 1 << PRIM_OR | 1 << PRIM_XOR
};

static inline uint32_t fields_of(const FillingList *list) {
  return FIELD_COUNT - list->limits.reads;
}

// NOLINTBEGIN(bugprone-macro-parentheses): the arguments are names to declare
#define EACH_VEC(k) _Pragma("GCC unroll 4") for (size_t k = 0; k < WORD_VECS; k++)
#define EACH_WORD(w) _Pragma("GCC unroll 4") for (size_t w = 0; w < BATCH_WORDS; w++)
// NOLINTEND(bugprone-macro-parentheses)

VEC_INLINE LaneSet set_both(LaneSet a, LaneSet b) {
  return (LaneSet){.all = a.all & b.all};
}

VEC_INLINE LaneSet set_either(LaneSet a, LaneSet b) {
  return (LaneSet){.all = a.all | b.all};
}

VEC_INLINE LaneSet set_without(LaneSet a, LaneSet b) {
  return (LaneSet){.all = a.all & ~b.all};
}

VEC_INLINE LaneSet set_differing(LaneSet a, LaneSet b) {
  return (LaneSet){.all = a.all ^ b.all};
}

VEC_INLINE bool set_any(LaneSet set) {
#if VEC_BYTES >= 32
  return !_mm256_testz_si256((__m256i)set.all, (__m256i)set.all);
#else
  return set.word[0] | set.word[1] | set.word[2] | set.word[3];
#endif
}

// A set from an expression in `w`, which is only evaluated for so many words.
// NOLINTBEGIN(bugprone-macro-parentheses): `w` is a name to declare
#define SET_OF(w, words, expression)                                                               \
  __extension__({                                                                                  \
    uint64_t set_words[BATCH_WORDS] = {0};                                                         \
    EACH_WORD(w)                                                                                   \
    if (!w || w < (words))                                                                         \
      set_words[w] = (expression);                                                                 \
    (LaneSet){.all = {set_words[0], set_words[1], set_words[2], set_words[3]}};                    \
  })
// NOLINTEND(bugprone-macro-parentheses)

VEC_INLINE uint32_t set_count(LaneSet set) {
  uint32_t count = 0;
  EACH_WORD(w)
  count += bit_count(set.word[w]);
  return count;
}

VEC_INLINE LaneSet set_of_first(uint32_t count) {
  return SET_OF(w, (count + WORD_LANES - 1) / WORD_LANES,
                count >= (w + 1) * WORD_LANES ? UINT64_MAX
                                              : (UINT64_C(1) << count % WORD_LANES) - 1);
}

// A bit for each lane of a word of masks.
VEC_INLINE uint64_t word_bits(const Vec *masks) {
  uint64_t bits = 0;
#if VEC_BYTES == 32 && LANE_BITS == 16
  _Pragma("GCC unroll 2") for (size_t k = 0; k < WORD_VECS; k += 2) {
    const __m256i packed = _mm256_packs_epi16((__m256i)masks[k], (__m256i)masks[k + 1]);
    bits |= (uint64_t)(uint32_t)_mm256_movemask_epi8(_mm256_permute4x64_epi64(packed, 0xd8))
            << k * VEC_LANES;
  }
#else
  EACH_VEC(k)
  bits |= (uint64_t)vec_bits(masks[k]) << k * VEC_LANES;
#endif
  return bits;
}

VEC_INLINE uint64_t word_negative(const Vec *values) {
#if VEC_BYTES == 64 && LANE_BITS == 16
  return word_bits(values);
#else
  Vec masks[WORD_VECS];
  EACH_VEC(k)
  masks[k] = vec_negative(values[k]);
  return word_bits(masks);
#endif
}

// `step` is 1 to compare with a word of values, or 0 to compare with one vector throughout.
VEC_INLINE uint64_t word_equal(const Vec *values, const Vec *others, size_t step) {
#if VEC_BYTES == 64 && LANE_BITS == 16
  return _mm512_cmpeq_epi16_mask((__m512i)values[0], (__m512i)others[0]) |
         (uint64_t)_mm512_cmpeq_epi16_mask((__m512i)values[1], (__m512i)others[step]) << VEC_LANES;
#else
  Vec masks[WORD_VECS];
  EACH_VEC(k)
  masks[k] = vec_equal(values[k], others[k * step]);
  return word_bits(masks);
#endif
}

// The lanes whose code has this value in these bits.
VEC_INLINE uint64_t word_with_code(const Vec *codes, Word bits, Word value) {
  const Vec wanted = vec_splat(value);
  Vec parts[WORD_VECS];
  EACH_VEC(k)
  parts[k] = codes[k] & (Lane)bits;
  return word_equal(parts, &wanted, 0);
}

// `yes` in the lanes where the first two are equal, else `no`.
VEC_INLINE Vec vec_where(Vec left, Vec right, Vec yes, Vec no) {
#if VEC_BYTES == 64 && LANE_BITS == 16
  return (Vec)_mm512_mask_mov_epi16(
      (__m512i)no, _mm512_cmpeq_epi16_mask((__m512i)left, (__m512i)right), (__m512i)yes);
#elif VEC_BYTES == 32
  return (Vec)_mm256_blendv_epi8((__m256i)no, (__m256i)yes, (__m256i)vec_equal(left, right));
#else
  return vec_select(vec_equal(left, right), yes, no);
#endif
}

// `yes` in the lanes that have a bit, else `no`.
VEC_INLINE Vec vec_where_bits(uint64_t bits, Vec yes, Vec no) {
#if VEC_BYTES == 64 && LANE_BITS == 16
  return (Vec)_mm512_mask_mov_epi16((__m512i)no, (__mmask32)bits, (__m512i)yes);
#else
  static const Lane places[] = {1,   2,   4,    8,    16,   32,   64,    128,
                                256, 512, 1024, 2048, 4096, 8192, 16384, 32768};
  return vec_where(vec_splat((Word)bits) & vec_load(places), vec_load(places), yes, no);
#endif
}

VEC_INLINE LaneSet lanes_holding(const LaneValues *values, Word word, uint32_t words) {
  const Vec wanted = vec_splat(word);
  return SET_OF(w, words, word_equal(values->part[w], &wanted, 0));
}

VEC_INLINE LaneSet lanes_agreeing(const LaneValues *left, const LaneValues *right, uint32_t words) {
  return SET_OF(w, words, word_equal(left->part[w], right->part[w], 1));
}

VEC_INLINE void values_fill(LaneValues *values, Word word, uint32_t words) {
  const Vec vec = vec_splat(word);
  EACH_WORD(w)
  if (!w || w < words)
    EACH_VEC(k)
  values->part[w][k] = vec;
}

VEC_INLINE void values_copy(LaneValues *to, const LaneValues *from, uint32_t words) {
  EACH_WORD(w)
  if (!w || w < words)
    EACH_VEC(k)
  to->part[w][k] = from->part[w][k];
}

VEC_INLINE void values_copy_lanes(LaneValues *to, const LaneValues *from, LaneSet lanes,
                                  uint32_t words) {
  EACH_WORD(w)
  if (!w || w < words)
    EACH_VEC(k)
  to->part[w][k] = vec_where_bits(lanes.word[w] >> k * VEC_LANES, from->part[w][k], to->part[w][k]);
}

#endif
