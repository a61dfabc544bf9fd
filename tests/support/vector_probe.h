#ifndef TESTS_SUPPORT_VECTOR_PROBE_H
#define TESTS_SUPPORT_VECTOR_PROBE_H

#include "vm/lanes/lanes.h"
#include "vm/lanes/simd.h"

typedef struct {
  Column result, faults, carry;
  bool below[LANE_COUNT]; // through vec_bits
  bool any_disagrees;     // vec_any with vec_bits
} Probed;

typedef void VectorProbe(Prim prim, Carry carry, const Column *a, const Column *b, Probed *probed);
DECLARE_KERNELS(VectorProbe, vector_probe);

#endif
