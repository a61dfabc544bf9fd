// The coarsest view of a program: how many instructions of each kind it has.
#ifndef SEARCH_FLOW_CENSUS_H
#define SEARCH_FLOW_CENSUS_H

#include "search/flow/setup.h"

typedef struct {
  uint8_t of[OP_KIND_COUNT];
  uint32_t slots;
} Census;

typedef void CensusVisitor(void *context, const Census *census);

// Every census of this length and class (below) that the engine must search, in a fixed order.
void census_each(const FlowSetup *setup, uint32_t length, uint32_t class, CensusVisitor *visit,
                 void *context);

// Whether addresses can become data or data addresses, so that moving code may change behaviour.
bool census_sees_addresses(const FlowSetup *setup, const Census *census);
// Whether a program with a useless instruction is covered by a shorter one, or by one with a no-op.
bool census_is_tidy(const FlowSetup *setup, const Census *census);

uint32_t census_jumps(const Census *census);   // instructions with a target
uint32_t census_storage(const Census *census); // instructions that use the stack or memory

// A stage holds the censuses of one *class*: with the same numbers of computations, jumps and
// storage instructions.
enum { CLASS_BITS = 4, CLASS_COUNT = 1 << 3 * CLASS_BITS, EVERY_CLASS = CLASS_COUNT - 1 };

static inline uint32_t census_class(const Census *census) {
  return ((uint32_t)census->of[OP_COMPUTE] << CLASS_BITS | census_jumps(census)) << CLASS_BITS |
         census_storage(census);
}

// The distinct orders of its kinds; the count saturates far beyond what can be searched.
uint64_t census_order_count(const Census *census);
void census_order(const Census *census, uint64_t rank, uint8_t kinds[MAX_SLOTS]);
// Goes on to the order of the next rank, which must exist.
void census_next_order(const Census *census, uint8_t kinds[MAX_SLOTS]);

#endif
