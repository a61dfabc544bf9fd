// A shape with its data flow settled: the registers that each slot reads and writes, the flags
// that matter, and the branches' rows. Only operations and immediates are left to choose.
#ifndef SEARCH_FLOW_PLAN_H
#define SEARCH_FLOW_PLAN_H

#include "search/flow/fillings.h"
#include "search/flow/flags.h"
#include "vm/core/liveness.h"

enum { NO_REGISTER = 0xff };

// A *variable* is a register, a flag, the whole stack or the whole memory. Sets of them extend
// LiveSet.
enum { STACK_VARIABLE = 1 << (MAX_REGISTERS + 3), MEMORY_VARIABLE = 2 * STACK_VARIABLE };

typedef struct {
  const Shape *shape;
  uint32_t values;  // slots that write a register that may be read
  uint32_t results; // registers that must be right at the end
  uint8_t dst[MAX_SLOTS];
  uint8_t zero[MAX_SLOTS]; // a register known to hold zero there, or NO_REGISTER
  uint16_t reads[MAX_SLOTS];
  // The slots whose results each slot may read, also through flags, the stack or memory. The entry
  // after the last slot is for the result registers.
  uint32_t sources[MAX_SLOTS + 1];

  // From plan_prepare. These sets of variables leave the flags to the FlagPlan.
  LiveSet uses[MAX_SLOTS], changes[MAX_SLOTS];
  LiveSet live[MAX_SLOTS + 1];
  LiveSet steering[MAX_SLOTS + 1]; // live, changed in a loop, and of influence on the path
  uint8_t order[MAX_SLOTS];        // in which to fill the slots
  uint32_t
      observers[MAX_SLOTS]; // the branches, writes and the end that the slot's result may reach

  // Plans that differ only in these share all of the above.
  const FlagPlan *flags;
  const FillingList *lists[MAX_SLOTS];
} FlowPlan;

typedef struct ShapeTraces ShapeTraces;

// One thread's means of going through plans.
typedef struct {
  FillingCache *cache;
  FlagPlans flag_plans;
  Worker *worker;
  uint64_t stride, to_skip; // only every `stride`-th choice of registers is taken
  bool (*visit)(void *context, const FlowPlan *plan, const ShapeTraces *traces); // false stops
  void *context;
} PlanWalk;

bool plan_each(const Shape *shape, PlanWalk *walk); // false if stopped

// slices.c. `sources` must be set.
bool plan_has_idle_slot(const FlowPlan *plan);
void plan_prepare(FlowPlan *plan, const ShapeTraces *traces);

static inline LiveSet plan_uses(const FlowPlan *plan, uint64_t slot) {
  return plan->uses[slot] | live_flags(plan->flags->read[slot]);
}

static inline LiveSet plan_changes(const FlowPlan *plan, uint64_t slot) {
  return plan->changes[slot] | live_flags(plan->flags->written[slot]);
}

static inline LiveSet plan_live(const FlowPlan *plan, uint64_t slot) {
  return plan->live[slot] | live_flags(plan->flags->live[slot]);
}

// The instruction that a filling of the slot stands for.
Insn plan_insn(const FlowPlan *plan, uint32_t slot, uint32_t filling);

#endif
