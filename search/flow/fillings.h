// The instructions that a menu allows.
#ifndef SEARCH_FLOW_FILLINGS_H
#define SEARCH_FLOW_FILLINGS_H

#include "search/flow/plan.h"

typedef struct {
  Insn insn;      // without its target
  uint16_t reads; // of the menu's readable registers
} Filling;

typedef struct {
  Filling *items;
  size_t count, capacity;
} Fillings;

// In a fixed order, with the fillings of one row together.
void fillings_list(const Kit *kit, const Menu *menu, Fillings *fillings);

#endif
