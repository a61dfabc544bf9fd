// Picks a vector back end at run time.
//
// A file named *_kernel.c is compiled once for each back end and lane width. It names what it
// exports with KERNEL(name), and ordinary code reaches that through DECLARE_KERNELS and
// PICK_KERNEL.
#ifndef VM_LANES_SIMD_H
#define VM_LANES_SIMD_H

#include "base/source.h"

typedef enum { SIMD_PORTABLE, SIMD_AVX2, SIMD_AVX512, SIMD_COUNT } Simd;

const char *simd_name(Simd simd);
bool simd_available(Simd simd); // built in, and this processor has it
Simd simd_current(void);        // the widest available, unless forced
void simd_force(Simd simd);
bool simd_force_from_environment(Error *error); // C8OPT_SIMD

#define KERNEL_PASTE(name, backend, bits) name##_##backend##_##bits
#define KERNEL_EXPAND(name, backend, bits) KERNEL_PASTE(name, backend, bits)
#define KERNEL(name) KERNEL_EXPAND(name, KERNEL_BACKEND, LANE_BITS)

// `type` is a function type, or the const type of a table of functions.
#define DECLARE_KERNELS(type, name)                                                                \
  extern type name##_portable_16, name##_portable_32, name##_avx2_16, name##_avx2_32,              \
      name##_avx512_16, name##_avx512_32

#define KERNEL_BY_WIDTH(name, bits) ((bits) <= 16 ? &name##_16 : &name##_32)
#ifdef HAVE_BACKEND_avx2
#define KERNEL_IF_AVX2(name, bits) simd_current() == SIMD_AVX2 ? KERNEL_BY_WIDTH(name##_avx2, bits):
#else
#define KERNEL_IF_AVX2(name, bits)
#endif
#ifdef HAVE_BACKEND_avx512
#define KERNEL_IF_AVX512(name, bits)                                                               \
  simd_current() == SIMD_AVX512 ? KERNEL_BY_WIDTH(name##_avx512, bits):
#else
#define KERNEL_IF_AVX512(name, bits)
#endif

// A pointer to the kernel for the current back end and a word of `bits`.
#define PICK_KERNEL(name, bits)                                                                    \
  (KERNEL_IF_AVX512(name, bits) KERNEL_IF_AVX2(name, bits) KERNEL_BY_WIDTH(name##_portable, bits))

#endif
