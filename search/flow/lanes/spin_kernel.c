// A long run is mostly one group going round one loop the same way, which needs no bookkeeping.
#include "search/flow/lanes/runner.h"

// A lap of a loop, as far as it computes and branches.
typedef struct {
  struct {
    uint8_t slot, steps_before;
    bool jumps;
  } items[LONGEST_LAP];
  uint32_t count, steps;
} SteadyLap;

VEC_INLINE bool goes_same_way(BatchRunner *runner, uint32_t slot, RunGroup *group, bool jumps) {
  const LaneSet jumping = jumping_lanes(runner, slot, group);
  return !set_any(jumps ? set_without(group->lanes, jumping) : jumping);
}

// Runs the group once round, and notes the way. False if it stops short, at a slot that needs more.
static bool find_lap(BatchRunner *runner, RunGroup *group, SteadyLap *lap) {
  const uint32_t head = group->slot;
  const LiveSet unknown = group->unknown;
  lap->count = lap->steps = 0;
  do {
    const uint32_t slot = group->slot;
    const SlotStep *step = &runner->steps[slot];
    const bool known = runner->batch->slots[slot] && !(step->uses & group->unknown);
    const bool branches = step->kind == OP_BRANCH || step->kind == OP_BRANCH_IF;
    const bool jumps =
        step->kind == OP_JUMP || (branches && known && goes_same_way(runner, slot, group, true));
    if (lap->steps == LONGEST_LAP ||
        !(jumps || step->kind == OP_COMPUTE ||
          (branches && known && goes_same_way(runner, slot, group, false))))
      return false;
    group->unknown = known ? group->unknown & ~step->changes : group->unknown | step->changes;
    if (known && step->kind == OP_COMPUTE)
      KERNEL(flow_compute)(runner, slot, step->dst, runner->flags, &group->lanes);
    lap->items[lap->count].slot = (uint8_t)slot;
    lap->items[lap->count].steps_before = (uint8_t)lap->steps++;
    lap->items[lap->count].jumps = jumps;
    lap->count += known && step->kind != OP_JUMP;
    runner->visited[slot] = set_either(runner->visited[slot], group->lanes);
    group->slot = jumps ? step->target : slot + 1;
    group->steps++;
  } while (group->slot != head && group->slot < runner->plan->shape->count);
  return group->slot == head && group->unknown == unknown;
}

// Repeats the lap until a lane leaves it, or they all pass the bound on steps.
static void repeat_lap(BatchRunner *runner, RunGroup *group, const SteadyLap *lap, uint32_t limit) {
  for (; group->steps <= limit && set_any(group->lanes); group->steps += lap->steps)
    for (uint32_t i = 0; i < lap->count; i++) {
      const uint32_t slot = lap->items[i].slot;
      if (runner->steps[slot].kind == OP_COMPUTE) {
        KERNEL(flow_compute)(runner, slot, runner->steps[slot].dst, runner->flags, &group->lanes);
      } else if (!goes_same_way(runner, slot, group, lap->items[i].jumps)) {
        group->slot = slot;
        group->steps += lap->items[i].steps_before;
        return;
      }
    }
  runner->endless = set_either(runner->endless, group->lanes);
  group->lanes = (LaneSet){{0}};
}

// The waiting lanes get their registers and flags back afterwards.
void KERNEL(flow_spin)(BatchRunner *runner, RunGroup *group) {
  const uint32_t words = runner->batch->words;
  const uint32_t shared = runner->waiting_live & (bit(MAX_REGISTERS) - 1);
  const LaneSet others = set_without(set_of_first(BATCH_LANES), group->lanes);
  const LaneSet flags[FLAG_COUNT] = {runner->flags[0], runner->flags[1], runner->flags[2]};
  const uint32_t began = group->steps;
  EACH_BIT(number, shared)
    values_copy(&runner->saved[number], &runner->registers[number], words);
  SteadyLap lap;
  if (find_lap(runner, group, &lap))
    repeat_lap(runner, group, &lap, runner->trial->steps);
  EACH_BIT(number, shared)
    values_copy_lanes(&runner->registers[number], &runner->saved[number], others, words);
  for (uint32_t flag = 0; flag < FLAG_COUNT; flag++)
    runner->flags[flag] =
        set_either(set_both(flags[flag], others), set_without(runner->flags[flag], others));
  runner->work += group->steps - began;
  runner->next_spin = runner->work + (group->steps - began > 2 * LONGEST_LAP ? 0 : SPIN_PAUSE);
}
