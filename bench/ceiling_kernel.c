// The least that a candidate can cost if each is computed: one operation and one comparison.
#include "bench/bench.h"
#include "vm/vector.h"

enum { COLUMN_VECS = 128, CHAINS = 4 };

Ceiling KERNEL(bench_ceiling);

uint64_t KERNEL(bench_ceiling)(uint32_t rounds, volatile bool *hit) {
  Vec column[COLUMN_VECS];
  for (uint32_t i = 0; i < COLUMN_VECS; i++)
    column[i] = vec_splat(2 * i + *hit);
  Vec hits[CHAINS] = {{0}};
  for (uint32_t round = 0; round < rounds; round++) {
    const Vec operand = vec_splat(round);
    const Vec target = vec_splat(round * round);
    for (uint32_t i = 0; i < COLUMN_VECS; i += CHAINS) {
#pragma GCC unroll 4
      for (uint32_t k = 0; k < CHAINS; k++)
        hits[k] |= vec_equal(column[i + k] & operand, target);
    }
  }
  *hit = vec_any(hits[0] | hits[1] | hits[2] | hits[3]);
  return (uint64_t)rounds * COLUMN_VECS * VEC_LANES;
}
