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

typedef struct DataFillings DataFillings; // projection.h
typedef struct ProjectionMemory ProjectionMemory;

typedef struct {
  const Shape *shape;
  uint32_t values;       // slots that write a register that may be read
  uint32_t results;      // registers that must be right at the end
  uint32_t flag_sources; // slots whose flags a branch may read
  uint32_t flags_live;   // slots before which some flag may be live
  uint8_t dst[MAX_SLOTS];
  uint8_t zero[MAX_SLOTS]; // a register known to hold zero there, or NO_REGISTER
  uint16_t reads[MAX_SLOTS];
  // The slots whose results each slot may read, also through flags, the stack or memory. The entry
  // after the last slot is for the result registers.
  uint32_t sources[MAX_SLOTS + 1];

  // These sets of variables leave the flags to the FlagPlan.
  LiveSet uses[MAX_SLOTS], changes[MAX_SLOTS];

  // From plan_prepare.
  LiveSet live[MAX_SLOTS + 1];
  LiveSet steering[MAX_SLOTS + 1]; // live, changed in a loop, and of influence on the path
  uint8_t order[MAX_SLOTS];        // in which to fill the slots
  uint32_t
      observers[MAX_SLOTS]; // the branches, writes and the end that the slot's result may reach

  // Plans that differ only in these share all of the above.
  const FlagPlan *flags;
  const FillingList *lists[MAX_SLOTS];
  const DataFillings *data; // NULL unless a probe has narrowed them
} FlowPlan;

typedef struct ShapeTraces ShapeTraces;

typedef struct FillKernel FillKernel; // kernel.h

// A large plan is shared between units. Each of the first `depth` slots to be filled takes one of
// SHARE_WAYS parts of its list, by the digits of `index`.
enum { SHARE_WAYS = 4 };

typedef struct {
  uint64_t index;
  uint32_t depth;
} Share;

// One thread's means of going through plans.
typedef struct {
  const FillKernel *kernel;
  void *filler;
  FillingCache *cache;
  ProjectionMemory *projections;
  FlagPlans flag_plans;
  Worker *worker;
  uint64_t stride, to_skip; // only every `stride`-th choice of registers is taken,
  Share share;              // and this share of its plans
} PlanWalk;

PlanWalk *plan_walk_new(const FlowSetup *setup, Worker *worker);
void plan_walk_free(void *walk);
// A ShapeVisitor that searches the shape's plans with that PlanWalk.
bool plan_walk_shape(void *context, const Shape *shape);

// slices.c. `sources` must be set.
bool plan_has_idle_slot(const FlowPlan *plan);
void plan_prepare(FlowPlan *plan, const ShapeTraces *traces);

bool plan_has_movable_slot(const FlowPlan *plan); // motion.c

// The registers that a filling of the slot may have as operands.
static inline uint32_t plan_named(const FlowPlan *plan, uint64_t slot) {
  return plan->reads[slot] | (plan->zero[slot] == NO_REGISTER ? 0 : bit(plan->zero[slot]));
}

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
