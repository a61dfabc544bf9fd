// The least that a candidate can cost if each is computed: one operation and one comparison.
#include "bench/bench.h"
#include "vm/lanes/vector.h"

enum { COLUMN_VECS = 128, CHAINS = 4 };

Ceiling KERNEL(bench_ceiling);

uint64_t KERNEL(bench_ceiling)(uint32_t rounds, volatile bool *hit) {
  Vec column[COLUMN_VECS];
  for (uint32_t i = 0; i < COLUMN_VECS; i++)
    column[i] = vec_splat(2 * i + *hit);
  Matches hits[CHAINS] = {matches_none(), matches_none(), matches_none(), matches_none()};
  for (uint32_t round = 0; round < rounds; round++) {
    const Vec operand = vec_splat(round);
    const Vec target = vec_splat(round * round);
    for (uint32_t i = 0; i < COLUMN_VECS; i += CHAINS) {
#pragma GCC unroll 4
      for (uint32_t k = 0; k < CHAINS; k++)
        matches_add(&hits[k], column[i + k] & operand, target);
    }
  }
  *hit = vec_any(matches_mask(hits[0]) | matches_mask(hits[1]) | matches_mask(hits[2]) |
                 matches_mask(hits[3]));
  return (uint64_t)rounds * COLUMN_VECS * VEC_LANES;
}
