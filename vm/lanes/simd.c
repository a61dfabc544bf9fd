#include "vm/lanes/simd.h"

#include <stdlib.h>
#include <strings.h>

static Simd forced = SIMD_COUNT;

const char *simd_name(Simd simd) {
  static const char *const names[SIMD_COUNT] = {"portable", "avx2", "avx512"};
  return names[simd];
}

// Each back end needs every feature that the Makefile compiles it with, and what those imply.
#define HAS(feature) __builtin_cpu_supports(feature)
#define HAS_AVX2                                                                                   \
  (HAS("sse4.2") && HAS("avx") && HAS("avx2") && HAS("bmi") && HAS("bmi2") && HAS("popcnt"))

bool simd_available(Simd simd) {
#ifdef HAVE_BACKEND_avx2
  if (simd == SIMD_AVX2)
    return HAS_AVX2;
#endif
#ifdef HAVE_BACKEND_avx512
  if (simd == SIMD_AVX512)
    return HAS_AVX2 && HAS("fma") && HAS("avx512f") && HAS("avx512bw") && HAS("avx512vl");
#endif
  return simd == SIMD_PORTABLE;
}

Simd simd_current(void) {
  if (forced != SIMD_COUNT)
    return forced;
  if (simd_available(SIMD_AVX512))
    return SIMD_AVX512;
  return simd_available(SIMD_AVX2) ? SIMD_AVX2 : SIMD_PORTABLE;
}

void simd_force(Simd simd) {
  forced = simd;
}

bool simd_force_from_environment(Error *error) {
  const char *name = getenv("C8OPT_SIMD");
  if (!name || !*name)
    return true;
  for (Simd simd = SIMD_PORTABLE; simd < SIMD_COUNT; simd++) {
    if (strcasecmp(name, simd_name(simd)) != 0)
      continue;
    if (!simd_available(simd))
      return error_in(error, "C8OPT_SIMD", "this processor or build has no %s", simd_name(simd));
    simd_force(simd);
    return true;
  }
  return error_in(error, "C8OPT_SIMD", "'%s' is not one of avx512, avx2, portable", name);
}
