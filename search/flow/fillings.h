// The instructions that a slot's limits allow.
#ifndef SEARCH_FLOW_FILLINGS_H
#define SEARCH_FLOW_FILLINGS_H

#include "search/flow/plan.h"

typedef struct {
  Insn insn;      // without its target
  uint16_t reads; // of the slot's readable registers
} Filling;

typedef struct {
  Filling *items;
  size_t count, capacity;
} Fillings;

// In a fixed order, with the fillings of one row together.
void fillings_list(const FlowSetup *setup, const SlotLimits *limits, Fillings *fillings);

#endif
