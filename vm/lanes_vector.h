// A Column seen as vectors. Only for *_kernel.c files.
#ifndef VM_LANES_VECTOR_H
#define VM_LANES_VECTOR_H

#include "vm/lanes.h"
#include "vm/vector.h"

enum { COLUMN_VECS = LANE_COUNT / VEC_LANES };

#define ALL_VECS (UINT64_MAX >> (64 - COLUMN_VECS))
#define FOR_COLUMN(v) _Pragma("GCC unroll 4") for (size_t v = 0; (v) < COLUMN_VECS; (v)++)
// Over the numbers of the bits of a set.
// NOLINTBEGIN(bugprone-macro-parentheses): `v` is a name to declare
#define FOR_BITS(v, set)                                                                           \
  for (uint64_t v##_left = (set), v = 0;                                                           \
       v##_left && ((v) = (uint64_t)__builtin_ctzll(v##_left), true); v##_left &= v##_left - 1)
// NOLINTEND(bugprone-macro-parentheses)

VEC_INLINE Vec *vecs_of(Column *column) {
  return (Vec *)(void *)column;
}

VEC_INLINE const Vec *vecs_in(const Column *column) {
  return (const Vec *)(const void *)column;
}

VEC_INLINE void vecs_fill(Column *column, Vec value) {
  FOR_COLUMN(v) {
    vecs_of(column)[v] = value;
  }
}

// A NULL source is zero.
VEC_INLINE void vecs_copy(Column *column, const Column *source) {
  if (!source) {
    vecs_fill(column, vec_splat(0));
    return;
  }
  FOR_COLUMN(v) {
    vecs_of(column)[v] = vecs_in(source)[v];
  }
}

#endif
