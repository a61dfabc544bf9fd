// Runs a batch of candidates on one test. Only for the kernels.
//
// Some slots may still be open. What they give is *unknown*, and so is all that is computed from
// it. An unknown value passes every comparison, and at a branch on an unknown flag the run goes on
// only if the test's traffic leaves it one way. A candidate that fails in spite of that fails with
// every filling of the open slots.
#ifndef SEARCH_FLOW_LANES_RUNNER_H
#define SEARCH_FLOW_LANES_RUNNER_H

#include "search/flow/lanes/batch.h"

// Beyond these a run is left undecided, and in the end to the plain interpreter.
enum { MOST_STACKED = 1024, MOST_CELLS = 512 };

// What a plan settles about a slot.
typedef struct {
  const LaneValues *x, *y; // NULL for an immediate
  LaneValues *dst;
  LiveSet uses, changes;
  uint8_t kind, flags, target;
  uint8_t condition; // a branch's truth table
  uint8_t flag;      // the index of its one flag, or FLAG_COUNT if it reads several
  bool reorders;
} SlotStep;

enum { FLAG_COUNT = 3 };

// Lanes that are at the same place in the code, the input, the output and the stack. Groups part at
// a branch, and join again where they meet.
typedef struct {
  LaneSet lanes;
  Traffic wanted;
  uint32_t slot, reads, writes, depth;
  uint32_t steps; // the fewest that any of the lanes has taken
  LiveSet unknown;
} RunGroup;

// The state that a group had at a jump back, for RULE_FLOW_CYCLES.
typedef struct {
  LaneValues registers[MAX_REGISTERS];
  LaneSet flags[FLAG_COUNT];
  RunGroup group;
  uint32_t laps, taken_at; // the jumps back in all, and before this state
} Snapshot;

// One memory cell for each lane.
typedef struct {
  LaneValues address, value;
  LaneSet used;
} LaneCell;

typedef struct {
  LaneValues registers[MAX_REGISTERS];
  LaneValues operands[2], result, discard;
  LaneSet flags[FLAG_COUNT];
  SlotStep steps[MAX_SLOTS + 1];
  const FlowSetup *setup;
  const FlowPlan *plan;
  bool finds_cycles, tracks;

  // Of the run in hand.
  const CandidateBatch *batch;
  const FlowTrial *trial;
  uint32_t budget;
  LaneSet passed;  // or undecided
  LaneSet slow;    // undecided because they used up the budget
  LaneSet endless; // failed by reaching the bound on steps, or by going round for ever
  LaneSet visited[MAX_SLOTS + 1]; // kept only with `tracks`
  uint32_t work;                  // the steps of all groups together
  uint32_t observed;              // the observers that had known operands
  RunGroup waiting[BATCH_LANES];
  uint32_t waiting_count, waiting_slots;
  LiveSet waiting_live;
  Snapshot *snapshots[MAX_SLOTS];
  uint32_t has_snapshot;
  LaneValues *stack;
  LaneCell *cells;
  uint32_t stack_used, cells_used;
  Program blank; // for start_cell
} BatchRunner;

// run_kernel.c
void KERNEL(flow_load_plan)(BatchRunner *runner, const FlowPlan *plan);
// Sets `passed`, `slow` and `observed`. The budget is in steps, and grows with the traffic.
void KERNEL(flow_run)(BatchRunner *runner, const CandidateBatch *batch, const FlowTrial *trial,
                      uint32_t budget, const LaneSet *lanes);

// compute_kernel.c
// Computes a slot in all lanes, with the flags that the plan needs. Takes those that fault out of
// `lanes`.
void KERNEL(flow_compute)(BatchRunner *runner, uint32_t slot, LaneValues *result, LaneSet *flags,
                          LaneSet *lanes);
// Takes out of `lanes` those that the check shows to be wrong.
void KERNEL(flow_check_pair)(BatchRunner *runner, const CandidateBatch *batch,
                             const PairTrace *trace, const PairCheck *check, LaneSet *lanes);

VEC_INLINE void runner_start(BatchRunner *runner, const Start *start) {
  EACH_BIT(number, runner->plan->live[0] & (bit(MAX_REGISTERS) - 1))
    values_fill(&runner->registers[number], start->registers[number], runner->batch->words);
}

// The slot's first operand, or else its second.
VEC_INLINE const LaneValues *runner_operand(BatchRunner *runner, uint32_t slot, bool second) {
  const SlotStep *step = &runner->steps[slot];
  const SlotLanes *lanes = runner->batch->slots[slot];
  const LaneValues *x = step->x ? step->x : &lanes->fields[FIELD_X].values;
  const LaneValues *y = step->y ? step->y : &lanes->fields[FIELD_Y].values;
  const LaneValues *usual = second ? y : x;
  const LaneValues *other = second ? x : y;
  const Word exchange = second ? CODE_SECOND_IS_X : CODE_FIRST_IS_Y;
  if (lanes->one_code || !step->reorders)
    return lanes->first[FIELD_CODE] & exchange ? other : usual;
  for (size_t w = 0; w < runner->batch->words; w++)
    EACH_VEC(k)
  runner->operands[second].part[w][k] =
      vec_where(lanes->fields[FIELD_CODE].values.part[w][k] & (Lane)exchange, vec_splat(0),
                usual->part[w][k], other->part[w][k]);
  return &runner->operands[second];
}

#endif
