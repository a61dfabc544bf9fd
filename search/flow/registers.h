// Chooses the register that each slot writes, and then those that it reads.
#ifndef SEARCH_FLOW_REGISTERS_H
#define SEARCH_FLOW_REGISTERS_H

#include "search/flow/plan.h"

typedef bool RegistersVisitor(void *context, FlowPlan *plan); // false stops

// Every choice that is worth searching where flags flow as in those from `first` to `end`. False if
// stopped.
bool registers_each(const Shape *shape, const FlagPlan *first, const FlagPlan *end, PlanWalk *walk,
                    RegistersVisitor *visit, void *context);

#endif
