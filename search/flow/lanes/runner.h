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

// The first steps of a run, kept for batches that differ only in slots that those do not visit.
typedef struct {
  LaneValues registers[MAX_REGISTERS];
  LaneSet flags[FLAG_COUNT];
  RunGroup group;
} RunPrefix;

// One memory cell for each lane.
typedef struct {
  LaneValues address, value;
  LaneSet used;
} LaneCell;

typedef struct {
  LaneValues registers[MAX_REGISTERS];
  LaneValues saved[MAX_REGISTERS], operands[2], result, discard;
  LaneSet flags[FLAG_COUNT];
  SlotStep steps[MAX_SLOTS + 1];
  const FlowSetup *setup;
  const FlowPlan *plan;
  Word narrow_mask; // 0 where a word fills its lane
  bool finds_cycles, tracks;
  const RunPrefix *prefix; // if set, the next run goes on from there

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
  uint16_t waiting_at[MAX_SLOTS + 1];
  LiveSet waiting_live; // or was, for some group, since the last time that none waited
  uint32_t next_spin;   // the `work` after which to look for a steady loop again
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

// Runs up to the first of the slots `stops`, or that is no read or computation. False if that
// computes nothing.
bool KERNEL(flow_run_prefix)(BatchRunner *runner, const CandidateBatch *batch,
                             const FlowTrial *trial, uint32_t stops, const LaneSet *lanes,
                             RunPrefix *prefix);

// spin_kernel.c
// Takes a group from the head of a loop as far as all of its lanes keep to the same lap.
void KERNEL(flow_spin)(BatchRunner *runner, RunGroup *group);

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

VEC_INLINE const LaneValues *runner_input(const BatchRunner *runner, uint32_t slot,
                                          FillingField field) {
  const LaneValues *named = field == FIELD_X ? runner->steps[slot].x : runner->steps[slot].y;
  return named ? named : &runner->batch->slots[slot]->fields[field].values;
}

// The slot's first operand, or else its second.
VEC_INLINE const LaneValues *runner_operand(BatchRunner *runner, uint32_t slot, bool second) {
  const SlotStep *step = &runner->steps[slot];
  const SlotLanes *lanes = runner->batch->slots[slot];
  const LaneValues *x = runner_input(runner, slot, FIELD_X);
  const LaneValues *y = runner_input(runner, slot, FIELD_Y);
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

VEC_INLINE LaneSet jumping_lanes(BatchRunner *runner, uint32_t slot, RunGroup *group) {
  const SlotStep *step = &runner->steps[slot];
  const LaneSet *flags = runner->flags;
  if (step->kind == OP_BRANCH_IF) {
    LaneSet unfaulted = group->lanes;
    KERNEL(flow_compute)(runner, slot, &runner->result, NULL, &unfaulted);
    return set_without(group->lanes, lanes_holding(&runner->result, 0, runner->batch->words));
  }
  if (step->flag < FLAG_COUNT)
    return step->condition & 1 ? set_without(group->lanes, flags[step->flag])
                               : set_both(group->lanes, flags[step->flag]);
  LaneSet jumping = {{0}};
  EACH_BIT(state, step->condition) {
    LaneSet lanes = group->lanes;
    for (uint32_t flag = 0; flag < FLAG_COUNT; flag++)
      lanes = state & bit(flag) ? set_both(lanes, flags[flag]) : set_without(lanes, flags[flag]);
    jumping = set_either(jumping, lanes);
  }
  return jumping;
}

#endif
