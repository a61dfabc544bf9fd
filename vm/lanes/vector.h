// vm/core/prim.h on vector lanes. Only for *_kernel.c files (vm/lanes/simd.h).
//
// A Vec is one native register. C's operators work on it lane by lane; a comparison gives a mask
// of all ones or all zeros in each lane.
#ifndef VM_LANES_VECTOR_H
#define VM_LANES_VECTOR_H

#include "vm/core/prim.h"
#include "vm/lanes/simd.h"

#include <string.h>

#if defined(KERNEL_IS_avx512)
#define VEC_BYTES 64
#elif defined(KERNEL_IS_avx2)
#define VEC_BYTES 32
#else
#define VEC_BYTES 16
#endif
#if VEC_BYTES > 16
#include <immintrin.h>
#elif defined(__SSE2__)
#include <emmintrin.h>
#endif

#if LANE_BITS == 16
typedef uint16_t Lane;
typedef int16_t SignedLane;
#else
typedef uint32_t Lane;
typedef int32_t SignedLane;
#endif

enum { VEC_LANES = VEC_BYTES * 8 / LANE_BITS };

typedef Lane Vec __attribute__((vector_size(VEC_BYTES)));
typedef SignedLane SignedVec __attribute__((vector_size(VEC_BYTES)));
typedef uint32_t Vec32 __attribute__((vector_size(VEC_BYTES)));
typedef int32_t SignedVec32 __attribute__((vector_size(VEC_BYTES)));

#define VEC_INLINE static inline __attribute__((always_inline))

VEC_INLINE Vec vec_splat(Word word) {
  return (Vec){0} + (Lane)word;
}

VEC_INLINE Vec vec_load(const Lane *lanes) {
  Vec vec;
  memcpy(&vec, lanes, sizeof vec);
  return vec;
}

VEC_INLINE void vec_store(Lane *lanes, Vec vec) {
  memcpy(lanes, &vec, sizeof vec);
}

VEC_INLINE Vec vec_equal(Vec a, Vec b) {
  return (Vec)(a == b);
}

VEC_INLINE Vec vec_less(Vec a, Vec b) {
  return (Vec)((SignedVec)a < (SignedVec)b);
}

VEC_INLINE Vec vec_below(Vec a, Vec b) {
  return (Vec)(a < b);
}

VEC_INLINE Vec vec_negative(Vec a) {
  return (Vec)((SignedVec)a >> (LANE_BITS - 1));
}

VEC_INLINE Vec vec_select(Vec mask, Vec yes, Vec no) {
  return (yes & mask) | (no & ~mask);
}

// One bit for each lane of a mask, lane 0 lowest.
VEC_INLINE uint32_t vec_bits(Vec mask) {
#if VEC_BYTES == 64 && LANE_BITS == 16
  return _mm512_movepi16_mask((__m512i)mask);
#elif VEC_BYTES == 64
  return _mm512_test_epi32_mask((__m512i)mask, (__m512i)mask);
#elif VEC_BYTES == 32 && LANE_BITS == 16
  return (uint32_t)_mm_movemask_epi8(_mm_packs_epi16(_mm256_castsi256_si128((__m256i)mask),
                                                     _mm256_extracti128_si256((__m256i)mask, 1)));
#elif VEC_BYTES == 32
  return (uint32_t)_mm256_movemask_ps((__m256)mask);
#elif defined(__SSE2__) && LANE_BITS == 16
  return (uint32_t)_mm_movemask_epi8(_mm_packs_epi16((__m128i)mask, _mm_setzero_si128()));
#elif defined(__SSE2__)
  return (uint32_t)_mm_movemask_ps((__m128)mask);
#else
  uint32_t bits = 0;
  for (uint32_t i = 0; i < VEC_LANES; i++)
    bits |= (mask[i] & 1U) << i;
  return bits;
#endif
}

VEC_INLINE bool vec_any(Vec mask) {
#if VEC_BYTES == 32
  return _mm256_movemask_epi8((__m256i)mask) != 0;
#else
  return vec_bits(mask) != 0;
#endif
}

// Gathers the lanes in which any of many pairs are equal. AVX-512 compares into a mask register,
// which is dear to turn back into a vector, so there the least difference is kept instead.
typedef struct {
  Vec state;
} Matches;

#if VEC_BYTES == 64
VEC_INLINE Matches matches_none(void) {
  return (Matches){~vec_splat(0)};
}

VEC_INLINE void matches_add(Matches *matches, Vec a, Vec b) {
  const __m512i least = (__m512i)matches->state;
  matches->state = (Vec)(LANE_BITS == 16 ? _mm512_min_epu16(least, (__m512i)(a ^ b))
                                         : _mm512_min_epu32(least, (__m512i)(a ^ b)));
}

VEC_INLINE Vec matches_mask(Matches matches) {
  return vec_equal(matches.state, vec_splat(0));
}
#else
VEC_INLINE Matches matches_none(void) {
  return (Matches){vec_splat(0)};
}

VEC_INLINE void matches_add(Matches *matches, Vec a, Vec b) {
  matches->state |= vec_equal(a, b);
}

VEC_INLINE Vec matches_mask(Matches matches) {
  return matches.state;
}
#endif

// Counts must be below LANE_BITS.
VEC_INLINE Vec vec_shift(Vec a, Vec count, bool left) {
#if VEC_BYTES == 32 && LANE_BITS == 16
  // AVX2 shifts only 32-bit lanes by separate counts, so do the even and the odd words in turn.
  const Vec32 even = (Vec32)a & 0xffff;
  const Vec32 odd = (Vec32)a & 0xffff0000;
  const Vec32 even_count = (Vec32)count & 0xffff;
  const Vec32 odd_count = (Vec32)count >> 16;
  return (Vec)(left ? (even << even_count & 0xffff) | odd << odd_count
                    : even >> even_count | (odd >> odd_count & 0xffff0000));
#elif VEC_BYTES == 16
  for (uint32_t step = 1; step < LANE_BITS; step *= 2)
    a = vec_select(vec_equal(count & (Lane)step, vec_splat(0)), a, left ? a << step : a >> step);
  return a;
#else
  return left ? a << count : a >> count;
#endif
}

VEC_INLINE Vec vec_shift_prim(Vec a, Vec b, bool left) {
  const Vec count = b & ~vec_negative(b);
  return vec_shift(a, count & (LANE_BITS - 1), left) & vec_less(count, vec_splat(LANE_BITS));
}

// The quotient toward zero; anything where `b` is 0. Floats are exact at these widths.
VEC_INLINE Vec vec_quotient(Vec a, Vec b, bool is_signed) {
  b -= vec_equal(b, vec_splat(0));
#if LANE_BITS == 16
  typedef float Floats __attribute__((vector_size(VEC_BYTES)));
  Vec32 halves[2];
  for (uint32_t half = 0; half < 2; half++) {
    const Vec32 x = half ? (Vec32)a : (Vec32)a << 16;
    const Vec32 y = half ? (Vec32)b : (Vec32)b << 16;
    const SignedVec32 dividend = is_signed ? (SignedVec32)x >> 16 : (SignedVec32)(x >> 16);
    const SignedVec32 divisor = is_signed ? (SignedVec32)y >> 16 : (SignedVec32)(y >> 16);
    halves[half] = (Vec32) __builtin_convertvector(__builtin_convertvector(dividend, Floats) /
                                                       __builtin_convertvector(divisor, Floats),
                                                   SignedVec32);
  }
  return (Vec)((halves[0] & 0xffff) | halves[1] << 16);
#else
  typedef double Doubles __attribute__((vector_size(VEC_BYTES * 2)));
  if (!is_signed)
    return a / b;
  // The lowest word over -1 has no 32-bit quotient, so negate instead of dividing by -1.
  const Vec by_minus_one = vec_equal(b, ~vec_splat(0));
  const SignedVec divisor = (SignedVec)vec_select(by_minus_one, vec_splat(1), b);
  const Vec quotient = (Vec) __builtin_convertvector(
      __builtin_convertvector((SignedVec)a, Doubles) / __builtin_convertvector(divisor, Doubles),
      SignedVec);
  return vec_select(by_minus_one, -quotient, quotient);
#endif
}

VEC_INLINE Vec vec_floor_prim(Vec a, Vec b, bool remainder) {
  const Vec quotient = vec_quotient(a, b, true);
  const Vec rest = a - quotient * b;
  const Vec rounded_up = ~vec_equal(rest, vec_splat(0)) & vec_negative(rest ^ b);
  return remainder ? rest + (b & rounded_up) : quotient + rounded_up;
}

// The result fills the lane: a 15-bit machine cuts it with `& vec_splat(word_mask(bits))`.
// Lanes that fault hold anything. With a constant `prim` this is that operation alone.
VEC_INLINE Vec vec_prim(Prim prim, Vec a, Vec b) {
  switch (prim) {
  case PRIM_MOVE: return a;
  case PRIM_NOT: return ~a;
  case PRIM_NEG: return -a;
  case PRIM_INC: return a + 1;
  case PRIM_DEC: return a - 1;
  case PRIM_ABS: return vec_select(vec_negative(a), -a, a);
  case PRIM_ADD: return a + b;
  case PRIM_SUB: return a - b;
  case PRIM_MUL: return a * b;
  case PRIM_AND: return a & b;
  case PRIM_OR: return a | b;
  case PRIM_XOR: return a ^ b;
  case PRIM_SHL: return vec_shift_prim(a, b, true);
  case PRIM_SHR: return vec_shift_prim(a, b, false);
  case PRIM_REM: return a - vec_quotient(a, b, true) * b;
  case PRIM_REM_UNSIGNED: return a - vec_quotient(a, b, false) * b;
  case PRIM_DIV: return vec_quotient(a, b, true);
  case PRIM_DIV_FLOOR: return vec_floor_prim(a, b, false);
  case PRIM_MOD_FLOOR: return vec_floor_prim(a, b, true);
  case PRIM_EQ: return -vec_equal(a, b);
  case PRIM_NE: return vec_equal(a, b) + 1;
  case PRIM_LT: return -vec_less(a, b);
  case PRIM_LE: return vec_less(b, a) + 1;
  case PRIM_GT: return -vec_less(b, a);
  case PRIM_GE: return vec_less(a, b) + 1;
  case PRIM_GT_UNSIGNED: return -vec_below(b, a);
  case PRIM_COUNT: break;
  }
  return a;
}

VEC_INLINE Vec vec_prim_faults(Prim prim, Vec a, Vec b) {
  const Vec lowest = vec_equal(a, vec_splat(UINT32_C(1) << (LANE_BITS - 1)));
  const Vec by_zero = vec_equal(b, vec_splat(0));
  if (prim == PRIM_DIV)
    return by_zero | (lowest & vec_equal(b, ~vec_splat(0)));
  return prim == PRIM_ABS ? lowest : prim_divides(prim) ? by_zero : vec_splat(0);
}

VEC_INLINE Vec vec_product_high(Vec a, Vec b) {
#if VEC_BYTES == 64 && LANE_BITS == 16
  return (Vec)_mm512_mulhi_epu16((__m512i)a, (__m512i)b);
#elif VEC_BYTES == 32 && LANE_BITS == 16
  return (Vec)_mm256_mulhi_epu16((__m256i)a, (__m256i)b);
#elif defined(__SSE2__) && LANE_BITS == 16
  return (Vec)_mm_mulhi_epu16((__m128i)a, (__m128i)b);
#else
  for (uint32_t i = 0; i < VEC_LANES; i++)
    a[i] = (Lane)((uint64_t)a[i] * b[i] >> LANE_BITS);
  return a;
#endif
}

// A mask. Only for machines whose word fills the lane.
VEC_INLINE Vec vec_carry(Carry carry, Vec a, Vec b) {
  const Vec shifts = vec_below(b - 1, vec_splat(LANE_BITS));
  const Vec but_last = (b - 1) & (LANE_BITS - 1);
  switch (carry) {
  case CARRY_ADD: return vec_below(a + b, a);
  case CARRY_BORROW: return vec_below(a, b);
  case CARRY_MUL_UNSIGNED: return ~vec_equal(vec_product_high(a, b), vec_splat(0));
  case CARRY_MUL_SIGNED:
    return ~vec_equal(vec_product_high(a, b) - (a & vec_negative(b)) - (b & vec_negative(a)),
                      vec_negative(a * b));
  case CARRY_SHL: return shifts & vec_negative(vec_shift(a, but_last, true));
  case CARRY_SHR: return shifts & -(vec_shift(a, but_last, false) & 1);
  case CARRY_GREATER: return vec_less(b, a);
  case CARRY_GREATER_UNSIGNED: return vec_below(b, a);
  case CARRY_CLEAR:
  case CARRY_COUNT: break;
  }
  return vec_splat(0);
}

#endif
