// RULE_FLOW_DATA: the slots that make the answers must give them on some path.
//
// A plan's *projection* keeps its reads and writes, and the computations that the answers depend
// on. It leaves out the branches and all that only they read, and lets a run take any way that the
// shape has. Fillings of the kept slots that pass a test on no such path fail it in every plan with
// this projection, whatever its conditions, counters and jumps are. Thousands of plans share one,
// so each thread *probes* it once, and remembers the fillings that are left: mostly none.
#ifndef SEARCH_FLOW_RULES_PROJECTION_H
#define SEARCH_FLOW_RULES_PROJECTION_H

#include "base/alloc.h"
#include "search/flow/plan.h"

// A *node* is a slot that is kept. Sets of them are bit masks, with bit `count` for the end.
enum { MAX_NODES = 8, MAX_PROBED = 4 };

// A load stands for a zero.
typedef struct {
  uint16_t next;
  uint8_t kind, dst, x, y;                           // NO_REGISTER where there is none
  uint8_t dst_role, zero_role, gives, least_results; // as in SlotLimits
} ProjectedSlot;

// Free registers are numbered as they are first named. It has no padding, so it can be hashed.
typedef struct {
  uint16_t count, first, results;
  ProjectedSlot nodes[MAX_NODES];
} DataProjection;

// One filling for each of some slots, by its place in the slot's list.
typedef struct {
  uint16_t of[MAX_PROBED];
} FillingTuple;

typedef LIST_OF(FillingTuple) FillingTuples;

// What the kernel needs to try a projection.
typedef struct {
  const DataProjection *projection;
  const FillingList *lists[MAX_NODES]; // for computations and writes
  Traffic traffic[MAX_NODES + 1];
  uint32_t idle_loops; // as in Shape
  uint32_t open_count;
  uint8_t open[MAX_PROBED]; // the nodes with several fillings, in the order of a tuple
  size_t most_survivors;
} Probe;

// What is left of the fillings of some slots of a plan.
struct DataFillings {
  uint32_t count;
  uint8_t slots[MAX_PROBED];
  FillingTuples tuples;
};

// One thread's memory of projections.
ProjectionMemory *projections_new(const FlowSetup *setup);
void projections_free(ProjectionMemory *memory);

void projections_begin_shape(ProjectionMemory *memory);
// Turns to a plan's registers. False if they are ruled out with any flags.
bool projections_allow_registers(PlanWalk *walk, const FlowPlan *plan, const SlotLimits *limits);
// Sets FlowPlan.data for that plan, once it has its flags and lists. False if nothing is left.
bool projections_allow_lists(PlanWalk *walk, FlowPlan *plan);
// Notes the work that the plan took. A projection is probed once its plans have taken enough.
void projections_charge(ProjectionMemory *memory, uint64_t work);

#endif
