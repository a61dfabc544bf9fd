// A Column seen as vectors. Only for *_kernel.c files.
#ifndef VM_LANES_LANES_VECTOR_H
#define VM_LANES_LANES_VECTOR_H

#include "base/bits.h"
#include "vm/lanes/lanes.h"
#include "vm/lanes/vector.h"

enum { COLUMN_VECS = LANE_COUNT / VEC_LANES };

#define ALL_VECS (UINT64_MAX >> (64 - COLUMN_VECS))
#define FOR_COLUMN(v) _Pragma("GCC unroll 4") for (size_t v = 0; (v) < COLUMN_VECS; (v)++)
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
