// Lets an ordinary test reach vm/lanes/vector.h as each back end compiles it.
#include "tests/support/vector_probe.h"
#include "vm/lanes/lanes_vector.h"

void KERNEL(vector_probe)(Prim prim, Carry carry, const Column *a, const Column *b,
                          Probed *probed) {
  for (size_t v = 0; v < COLUMN_VECS; v++) {
    const Vec x = vecs_in(a)[v];
    const Vec y = vecs_in(b)[v];
    vecs_of(&probed->result)[v] = vec_prim(prim, x, y);
    vecs_of(&probed->faults)[v] = vec_prim_faults(prim, x, y);
    vecs_of(&probed->carry)[v] = vec_carry(carry, x, y);
    const uint32_t bits = vec_bits(vec_below(x, y));
    for (uint32_t i = 0; i < VEC_LANES; i++)
      probed->below[v * VEC_LANES + i] = bits >> i & 1;
    probed->any_disagrees |= vec_any(vec_equal(x, y)) != (vec_bits(vec_equal(x, y)) != 0);
  }
}
