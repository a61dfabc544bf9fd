// A run's *traffic* is how many values it reads and writes. The tests fix it almost exactly, and a
// shape allows only some, so comparing the two rules out shapes and paths before anything is run.
#ifndef SEARCH_FLOW_TRAFFIC_H
#define SEARCH_FLOW_TRAFFIC_H

#include "search/flow/flow.h"

// A set of such counts: bit 8 * reads + writes, where MANY stands for that number or any above it.
typedef uint64_t Traffic;

enum { MANY = 7 };

#define TRAFFIC_NONE UINT64_C(1)
#define TRAFFIC_ANY UINT64_MAX
#define TRAFFIC_NO_WRITES UINT64_C(0x0101010101010101)

static inline uint32_t up_to_many(uint32_t count) {
  return count < MANY ? count : MANY;
}

static inline Traffic traffic_and_read(Traffic traffic) {
  return traffic << 8 | (traffic & TRAFFIC_ANY << 8 * MANY);
}

static inline Traffic traffic_and_write(Traffic traffic) {
  const Traffic many = TRAFFIC_NO_WRITES << MANY;
  return (traffic & ~many) << 1 | (traffic & many);
}

static inline Traffic traffic_between(uint32_t least_reads, uint32_t most_reads, uint32_t writes) {
  return TRAFFIC_NO_WRITES << up_to_many(writes) & TRAFFIC_ANY << 8 * up_to_many(least_reads) &
         TRAFFIC_ANY >> 8 * (MANY - up_to_many(most_reads));
}

// The counts that surely have `writes` or more, and fewer than `reads`, which is not 0.
static inline Traffic traffic_too_early(uint32_t reads, uint32_t writes) {
  const Traffic enough = writes > MANY ? 0 : TRAFFIC_NO_WRITES * (0xffU << writes & 0xff);
  return enough & TRAFFIC_ANY >> 8 * (MANY + 1 - up_to_many(reads));
}

#endif
