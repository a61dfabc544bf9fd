// A small seeded generator (SplitMix64), so that every run can be repeated.
#ifndef BASE_RANDOM_H
#define BASE_RANDOM_H

#include <stdint.h>

typedef struct {
  uint64_t state; // the seed, at first
} Random;

static inline uint64_t random_next(Random *random) {
  uint64_t mixed = random->state += 0x9e3779b97f4a7c15U;
  mixed = (mixed ^ (mixed >> 30)) * 0xbf58476d1ce4e5b9U;
  mixed = (mixed ^ (mixed >> 27)) * 0x94d049bb133111ebU;
  return mixed ^ (mixed >> 31);
}

static inline uint32_t random_below(Random *random, uint32_t bound) {
  return (uint32_t)(((random_next(random) >> 32) * bound) >> 32);
}

static inline int64_t random_between(Random *random, int64_t least, int64_t most) {
  return least + (int64_t)(random_next(random) % (uint64_t)(most - least + 1));
}

#endif
