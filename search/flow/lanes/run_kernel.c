// Steers the lanes of a batch through the code (runner.h).
//
// One group of lanes runs while the others wait. The next to run is one that has read the least,
// and of those the one whose slot comes next, going round the code. So groups that have parted meet
// again, at the head of a loop or after a read.
#include "base/alloc.h"
#include "search/flow/lanes/storage.h"

void KERNEL(flow_load_plan)(BatchRunner *runner, const FlowPlan *plan) {
  const Shape *shape = plan->shape;
  runner->plan = plan;
  for (uint32_t slot = 0; slot < shape->count; slot++) {
    const uint32_t reads = plan->reads[slot];
    const uint32_t second = reads & (reads - 1);
    const uint32_t read = plan->flags->read[slot];
    runner->steps[slot] = (SlotStep){
        .x = reads ? &runner->registers[first_bit(reads)] : NULL,
        .y = second ? &runner->registers[first_bit(second)] : NULL,
        .dst = plan->values & bit(slot) ? &runner->registers[plan->dst[slot]] : &runner->discard,
        .uses = plan_uses(plan, slot),
        .changes = plan_changes(plan, slot),
        .kind = shape->kind[slot],
        .flags = plan->flags->written[slot],
        .target = shape->target[slot],
        .condition = runner->setup->machine->ops[plan->lists[slot]->insns[0].op].condition,
        .flag = (uint8_t)(bit_count(read) == 1 ? first_bit(read) : FLAG_COUNT),
        .reorders = plan->lists[slot]->reorders,
    };
  }
  runner->steps[shape->count] =
      (SlotStep){.kind = runner->setup->off_end_halts ? OP_HALT : OP_KIND_COUNT};
}

VEC_INLINE bool can_join(const RunGroup *one, const RunGroup *other) {
  return one->slot == other->slot && one->reads == other->reads && one->writes == other->writes &&
         one->depth == other->depth;
}

VEC_INLINE void join(RunGroup *group, const RunGroup *other) {
  group->lanes = set_either(group->lanes, other->lanes);
  group->steps = other->steps < group->steps ? other->steps : group->steps;
  group->unknown |= other->unknown;
}

VEC_INLINE void add_waiting(BatchRunner *runner, const RunGroup *group) {
  if (runner->waiting_slots & bit(group->slot))
    for (uint32_t i = 0; i < runner->waiting_count; i++)
      if (can_join(&runner->waiting[i], group)) {
        join(&runner->waiting[i], group);
        return;
      }
  runner->waiting[runner->waiting_count++] = *group;
  runner->waiting_at[group->slot]++;
  runner->waiting_slots |= bit(group->slot);
  runner->waiting_live |= runner->plan->live[group->slot];
}

VEC_INLINE void remove_waiting(BatchRunner *runner, uint32_t index) {
  const uint32_t slot = runner->waiting[index].slot;
  runner->waiting_slots &= --runner->waiting_at[slot] ? UINT32_MAX : ~bit(slot);
  if (index != --runner->waiting_count)
    runner->waiting[index] = runner->waiting[runner->waiting_count];
  runner->waiting_live = runner->waiting_count ? runner->waiting_live : 0;
}

VEC_INLINE void take_next_waiting(BatchRunner *runner, uint32_t after, RunGroup *group) {
  uint64_t best = runner->waiting_count > 1 ? UINT64_MAX : 0;
  for (uint32_t i = 0; best && i < runner->waiting_count; i++) {
    const RunGroup *other = &runner->waiting[i];
    const uint64_t turn =
        (uint64_t)other->reads << 32 | ((other->slot - after - 1) & UINT8_MAX) << 8 | i;
    best = turn < best ? turn : best;
  }
  *group = runner->waiting[(uint8_t)best];
  remove_waiting(runner, (uint8_t)best);
}

VEC_INLINE void pick_up_waiting(BatchRunner *runner, RunGroup *group) {
  for (uint32_t i = 0; i < runner->waiting_count; i++)
    if (can_join(&runner->waiting[i], group)) {
      join(group, &runner->waiting[i]);
      remove_waiting(runner, i);
      return;
    }
}

// The group's lanes cannot be judged here.
VEC_INLINE void leave_undecided(BatchRunner *runner, RunGroup *group) {
  runner->passed = set_either(runner->passed, group->lanes);
  group->lanes = (LaneSet){{0}};
}

VEC_INLINE void take_snapshot(BatchRunner *runner, Snapshot *snapshot, const RunGroup *group,
                              LiveSet state) {
  snapshot->group = *group;
  snapshot->taken_at = snapshot->laps;
  EACH_BIT(number, state & (bit(MAX_REGISTERS) - 1))
    values_copy(&snapshot->registers[number], &runner->registers[number], runner->batch->words);
  EACH_BIT(flag, state >> MAX_REGISTERS & ALL_FLAGS)
    snapshot->flags[flag] = runner->flags[flag];
}

// RULE_FLOW_CYCLES. A lane that comes back with the same values in all that steers it will go round
// for ever. As in Brent's method, a snapshot is taken after 1, 2, 4, ... laps. It is compared for a
// few laps and again before the next, which finds short periods and powers of two.
VEC_INLINE void drop_cycles(BatchRunner *runner, uint32_t from, RunGroup *group) {
  const FlowPlan *plan = runner->plan;
  Snapshot *snapshot = runner->snapshots[from];
  if (!snapshot)
    snapshot = runner->snapshots[from] = alloc_aligned(1, sizeof *snapshot);
  const RunGroup *then = &snapshot->group;
  if (!(runner->has_snapshot & bit(from)) || then->reads != group->reads ||
      then->writes != group->writes) {
    runner->has_snapshot |= bit(from);
    snapshot->laps = snapshot->taken_at = 0;
    snapshot->group = *group;
    snapshot->group.lanes = (LaneSet){{0}};
    if (plan->shape->busy_loops & bit(from))
      return;
  }
  const bool renews = ++snapshot->laps >= 2 * snapshot->taken_at;
  if (!renews && snapshot->laps > snapshot->taken_at + CYCLE_COMPARISONS)
    return;
  const LiveSet state =
      (plan->steering[group->slot] | live_flags(plan->flags->live[group->slot])) & ~group->unknown;
  LaneSet same = set_both(then->lanes, group->lanes);
  if (then->slot == group->slot && then->unknown == group->unknown && set_any(same) &&
      (then->depth == group->depth || !(state & STACK_VARIABLE))) {
    EACH_BIT(number, state & (bit(MAX_REGISTERS) - 1))
      same = set_both(same, lanes_agreeing(&snapshot->registers[number], &runner->registers[number],
                                           runner->batch->words));
    EACH_BIT(flag, state >> MAX_REGISTERS & ALL_FLAGS)
      same = set_without(same, set_differing(snapshot->flags[flag], runner->flags[flag]));
    group->lanes = set_without(group->lanes, same);
    runner->endless = set_either(runner->endless, same);
  }
  if (renews)
    take_snapshot(runner, snapshot, group, state);
}

// For a group that has just jumped from slot `from`. False if no lane of it goes on.
VEC_INLINE bool survives_jump(BatchRunner *runner, uint32_t from, RunGroup *group) {
  if (group->slot > from)
    return true;
  if (group->steps > runner->trial->steps) {
    runner->endless = set_either(runner->endless, group->lanes);
    return false;
  }
  if (runner->finds_cycles && (runner->plan->shape->idle_loops & bit(from)))
    drop_cycles(runner, from, group);
  if (group->steps > runner->budget + BRIEF_STEPS_EACH * (group->reads + group->writes)) {
    runner->slow = set_either(runner->slow, group->lanes);
    leave_undecided(runner, group);
  }
  return set_any(group->lanes);
}

// RULE_FLOW_TRAFFIC. Whether any path from the slot reads and writes as often as is still needed.
VEC_INLINE bool has_traffic(const BatchRunner *runner, const RunGroup *group, uint32_t slot) {
  return runner->plan->shape->traffic[slot] & group->wanted;
}

// How a group leaves a slot.
typedef enum { MOVE_ON, MOVE_WAIT, MOVE_JUMP, MOVE_END } GroupMove;

// Where the lanes part, those that jump wait.
VEC_INLINE GroupMove branch(BatchRunner *runner, uint32_t slot, RunGroup *group, bool known) {
  const uint32_t target = runner->steps[slot].target;
  const bool may_jump = has_traffic(runner, group, target);
  const bool may_stay = has_traffic(runner, group, slot + 1);
  if (!known && may_jump && may_stay) {
    leave_undecided(runner, group);
    return MOVE_END;
  }
  if (!known)
    return may_stay ? MOVE_ON : may_jump ? MOVE_JUMP : MOVE_END;
  runner->observed |= bit(slot);
  const LaneSet jumping = jumping_lanes(runner, slot, group);
  const LaneSet staying = set_without(group->lanes, jumping);
  const bool jumps = may_jump && set_any(jumping);
  if (!may_stay || !set_any(staying)) {
    group->lanes = jumping;
    return jumps ? MOVE_JUMP : MOVE_END;
  }
  if (jumps) {
    RunGroup others = *group;
    others.lanes = jumping;
    others.slot = target;
    if (survives_jump(runner, slot, &others))
      add_waiting(runner, &others);
  }
  group->lanes = staying;
  return MOVE_ON;
}

VEC_INLINE void put_values(BatchRunner *runner, const SlotStep *step, const LaneValues *values,
                           LaneSet lanes) {
  values_copy_lanes(step->dst, values, lanes, runner->batch->words);
}

// Registers and flags keep their values in the lanes that wait.
VEC_INLINE GroupMove compute(BatchRunner *runner, uint32_t slot, RunGroup *group) {
  const SlotStep *step = &runner->steps[slot];
  if (!runner->waiting_count) {
    KERNEL(flow_compute)(runner, slot, step->dst, runner->flags, &group->lanes);
    return MOVE_ON;
  }
  const bool shared = step->changes & runner->waiting_live;
  LaneSet flags[FLAG_COUNT];
  KERNEL(flow_compute)(runner, slot, shared ? &runner->result : step->dst, flags, &group->lanes);
  if (shared)
    put_values(runner, step, &runner->result, group->lanes);
  EACH_BIT(flag, step->flags)
    runner->flags[flag] = set_either(set_without(runner->flags[flag], group->lanes),
                                     set_both(flags[flag], group->lanes));
  return MOVE_ON;
}

VEC_INLINE GroupMove read_input(BatchRunner *runner, const SlotStep *step, RunGroup *group) {
  const Start *start = &runner->trial->test->start;
  if (group->reads == start->stream_count)
    return MOVE_END;
  const bool shared = step->changes & runner->waiting_live;
  values_fill(shared ? &runner->result : step->dst, start->stream[group->reads++],
              runner->batch->words);
  if (shared)
    put_values(runner, step, &runner->result, group->lanes);
  group->wanted = trial_traffic(runner->trial, group->reads, group->writes);
  return runner->waiting_count ? MOVE_WAIT : MOVE_ON;
}

VEC_INLINE GroupMove write_output(BatchRunner *runner, uint32_t slot, RunGroup *group, bool known) {
  const Words *output = &runner->trial->test->output;
  if (group->writes == output->count)
    return MOVE_END;
  if (known) {
    runner->observed |= bit(slot);
    group->lanes =
        set_both(group->lanes, lanes_holding(runner_operand(runner, slot, false),
                                             output->items[group->writes], runner->batch->words));
  }
  group->wanted = trial_traffic(runner->trial, group->reads, ++group->writes);
  return set_any(group->lanes) ? MOVE_ON : MOVE_END;
}

VEC_INLINE GroupMove halt(BatchRunner *runner, const RunGroup *group) {
  const Case *test = runner->trial->test;
  if (group->writes != test->output.count || group->reads < runner->trial->must_read ||
      (group->depth && runner->setup->goal->contract.fragment))
    return MOVE_END;
  LaneSet right = group->lanes;
  EACH_BIT(number, runner->plan->results & ~group->unknown) {
    runner->observed |= bit(runner->plan->shape->count);
    right = set_both(right, lanes_holding(&runner->registers[number], test->registers[number],
                                          runner->batch->words));
  }
  runner->passed = set_either(runner->passed, right);
  return MOVE_END;
}

// Each address that the lanes return to gets a group that waits.
static GroupMove return_from_call(BatchRunner *runner, uint32_t slot, RunGroup *group, bool known) {
  const Machine *machine = runner->setup->machine;
  const Shape *shape = runner->plan->shape;
  if (!group->depth)
    return machine->on_empty_return ? MOVE_END : halt(runner, group);
  if (!known) {
    leave_undecided(runner, group);
    return MOVE_END;
  }
  runner->observed |= bit(slot);
  const LaneValues *addresses = &runner->stack[--group->depth];
  const uint32_t words = runner->batch->words;
  EACH_BIT(target, shape->next[slot]) {
    if (!has_traffic(runner, group, (uint32_t)target))
      continue;
    RunGroup part = *group;
    part.slot = (uint32_t)target;
    part.lanes = lanes_holding(addresses, part.slot, words);
    if (target == shape->count && !machine_stray_return(machine, false))
      part.lanes = lanes_between(addresses, part.slot,
                                 machine_stray_return(machine, true) ? word_mask(machine->bits - 1)
                                                                     : word_mask(machine->bits),
                                 words);
    part.lanes = set_both(part.lanes, group->lanes);
    if (set_any(part.lanes) && survives_jump(runner, slot, &part))
      add_waiting(runner, &part);
  }
  return MOVE_END;
}

static GroupMove use_storage(BatchRunner *runner, uint32_t slot, RunGroup *group, bool known) {
  const SlotStep *step = &runner->steps[slot];
  if (step->kind == OP_RETURN)
    return return_from_call(runner, slot, group, known);
  if (!KERNEL(flow_use_storage)(runner, slot, group, known))
    leave_undecided(runner, group);
  return !set_any(group->lanes) ? MOVE_END : step->kind == OP_CALL ? MOVE_JUMP : MOVE_ON;
}

// Whether the slot's result is known, which the group is told too.
VEC_INLINE bool note_known(const BatchRunner *runner, uint32_t slot, RunGroup *group) {
  const SlotStep *step = &runner->steps[slot];
  const bool known = runner->batch->slots[slot] && !(step->uses & group->unknown);
  group->unknown = known ? group->unknown & ~step->changes : group->unknown | step->changes;
  return known;
}

VEC_INLINE GroupMove execute(BatchRunner *runner, uint32_t slot, RunGroup *group) {
  const SlotStep *step = &runner->steps[slot];
  const bool known = note_known(runner, slot, group);
  switch (step->kind) {
  case OP_COMPUTE: return known ? compute(runner, slot, group) : MOVE_ON;
  case OP_BRANCH:
  case OP_BRANCH_IF: return branch(runner, slot, group, known);
  case OP_READ: return read_input(runner, step, group);
  case OP_WRITE: return write_output(runner, slot, group, known);
  case OP_JUMP: return MOVE_JUMP;
  case OP_NOP: return MOVE_ON;
  case OP_HALT: return halt(runner, group);
  case OP_KIND_COUNT: return MOVE_END; // ran off the end
  default: return use_storage(runner, slot, group, known);
  }
}

VEC_INLINE RunGroup start_group(BatchRunner *runner, const LaneSet *lanes) {
  const Start *start = &runner->trial->test->start;
  runner_start(runner, start);
  EACH_BIT(flag, runner->plan->flags->live[0])
    runner->flags[flag] = set_of_first(start->flags & bit(flag) ? BATCH_LANES : 0);
  return (RunGroup){*lanes, trial_traffic(runner->trial, 0, 0), .slot = 0};
}

VEC_INLINE uint32_t known_registers(const BatchRunner *runner, const RunGroup *group) {
  return runner->plan->live[group->slot] & ~group->unknown & (bit(MAX_REGISTERS) - 1);
}

bool KERNEL(flow_run_prefix)(BatchRunner *runner, const CandidateBatch *batch,
                             const FlowTrial *trial, uint32_t stops, const LaneSet *lanes,
                             RunPrefix *prefix) {
  const uint32_t *of = runner->plan->shape->of;
  const uint32_t end = first_bit(stops | ~(of[OP_COMPUTE] | of[OP_READ]));
  if (!(of[OP_COMPUTE] & (bit(end) - 1)))
    return false;
  runner->batch = batch;
  runner->trial = trial;
  RunGroup *group = &prefix->group;
  for (*group = start_group(runner, lanes); group->slot < end; group->slot++, group->steps++) {
    const SlotStep *step = &runner->steps[group->slot];
    const bool known = note_known(runner, group->slot, group);
    if (step->kind == OP_READ && read_input(runner, step, group) == MOVE_END)
      return false;
    if (step->kind == OP_COMPUTE && known)
      compute(runner, group->slot, group);
  }
  EACH_BIT(number, known_registers(runner, group))
    values_copy(&prefix->registers[number], &runner->registers[number], batch->words);
  memcpy(prefix->flags, runner->flags, sizeof prefix->flags);
  return true;
}

VEC_INLINE RunGroup resume_group(BatchRunner *runner) {
  const RunPrefix *prefix = runner->prefix;
  runner->prefix = NULL;
  EACH_BIT(number, known_registers(runner, &prefix->group))
    values_copy(&runner->registers[number], &prefix->registers[number], runner->batch->words);
  EACH_BIT(flag, runner->plan->flags->live[prefix->group.slot])
    runner->flags[flag] = prefix->flags[flag];
  return prefix->group;
}

void KERNEL(flow_run)(BatchRunner *runner, const CandidateBatch *batch, const FlowTrial *trial,
                      uint32_t budget, const LaneSet *lanes) {
  runner->batch = batch;
  runner->trial = trial;
  runner->budget = budget;
  runner->next_spin = budget > MEDIUM_STEPS ? FIRST_SPIN : UINT32_MAX;
  runner->passed = runner->slow = runner->endless = (LaneSet){{0}};
  runner->work = runner->observed = runner->has_snapshot = runner->stack_used = runner->cells_used =
      0;
  for (uint32_t slot = 0; runner->tracks && slot < runner->plan->shape->count; slot++)
    runner->visited[slot] = (LaneSet){{0}};
  RunGroup group = runner->prefix ? resume_group(runner) : start_group(runner, lanes);
  for (;;) {
    const uint32_t slot = group.slot;
    runner->work++;
    group.steps++;
    if (runner->tracks)
      runner->visited[slot] = set_either(runner->visited[slot], group.lanes);
    const GroupMove move = execute(runner, slot, &group);
    if (move == MOVE_ON) {
      if (runner->waiting_slots & bit(++group.slot))
        pick_up_waiting(runner, &group);
      continue;
    }
    if (move == MOVE_JUMP) {
      group.slot = runner->steps[slot].target;
      if (survives_jump(runner, slot, &group)) {
        if (runner->work >= runner->next_spin && group.slot <= slot &&
            (runner->plan->shape->idle_loops & bit(slot)))
          KERNEL(flow_spin)(runner, &group);
        if (!runner->waiting_count)
          continue;
        if (set_any(group.lanes))
          add_waiting(runner, &group);
      }
    } else if (move == MOVE_WAIT) {
      group.slot++;
      add_waiting(runner, &group);
    }
    if (!runner->waiting_count)
      return;
    take_next_waiting(runner, slot, &group);
  }
}
