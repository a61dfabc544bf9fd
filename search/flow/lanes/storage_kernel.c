// The lanes of a group have the same stack depth, so the stack is an array of their values. Memory
// is a list of the cells that each lane has stored to, in the order of their first store.
#include "search/flow/lanes/storage.h"

#include "base/alloc.h"

// A lane whose stack or memory has changed is not back in the state of a snapshot.
static void note_changes(BatchRunner *runner, LiveSet variable, LaneSet changed) {
  EACH_BIT(slot, runner->has_snapshot) {
    RunGroup *then = &runner->snapshots[slot]->group;
    if (runner->plan->steering[then->slot] & variable)
      then->lanes = set_without(then->lanes, changed);
  }
}

static void overwrite(BatchRunner *runner, LiveSet variable, LaneValues *place,
                      const LaneValues *values, LaneSet lanes) {
  const uint32_t words = runner->batch->words;
  if (runner->has_snapshot)
    note_changes(runner, variable, set_without(lanes, lanes_agreeing(place, values, words)));
  values_copy_lanes(place, values, lanes, words);
}

static bool push(BatchRunner *runner, uint32_t slot, RunGroup *group, bool known) {
  const uint32_t words = runner->batch->words;
  if (group->depth == runner->setup->machine->stack_depth) {
    group->lanes = (LaneSet){{0}};
    return true;
  }
  if (group->depth == MOST_STACKED)
    return false;
  if (group->depth == runner->stack_used)
    values_fill(&runner->stack[runner->stack_used++], 0, words);
  const bool calls = runner->steps[slot].kind == OP_CALL;
  if (calls)
    values_fill(&runner->result, slot + 1, words);
  if (known)
    overwrite(runner, STACK_VARIABLE, &runner->stack[group->depth],
              calls ? &runner->result : runner_operand(runner, slot, false), group->lanes);
  group->depth++;
  return true;
}

static void pop(BatchRunner *runner, uint32_t slot, RunGroup *group) {
  if (!group->depth) {
    group->lanes = (LaneSet){{0}};
    return;
  }
  values_copy_lanes(runner->steps[slot].dst, &runner->stack[--group->depth], group->lanes,
                    runner->batch->words);
  if (!group->depth)
    group->unknown &= ~(LiveSet)STACK_VARIABLE;
}

static LaneSet in_memory(const BatchRunner *runner, const LaneValues *addresses, LaneSet lanes) {
  const Machine *machine = runner->setup->machine;
  return set_both(lanes, lanes_between(addresses, machine->memory_first, machine->memory_end - 1,
                                       runner->batch->words));
}

static LaneSet lanes_at(const BatchRunner *runner, const LaneCell *cell,
                        const LaneValues *addresses, LaneSet lanes) {
  return set_both(set_both(lanes, cell->used),
                  lanes_agreeing(&cell->address, addresses, runner->batch->words));
}

static void load(BatchRunner *runner, uint32_t slot, RunGroup *group) {
  const SlotStep *step = &runner->steps[slot];
  const Start *start = &runner->trial->test->start;
  const uint32_t words = runner->batch->words;
  const LaneValues *addresses = runner_operand(runner, slot, false);
  LaneSet missing = group->lanes = in_memory(runner, addresses, group->lanes);
  values_fill(&runner->result, 0, words);
  for (uint32_t i = runner->cells_used; i-- > 0 && set_any(missing);) {
    const LaneSet here = lanes_at(runner, &runner->cells[i], addresses, missing);
    if (set_any(here))
      values_copy_lanes(&runner->result, &runner->cells[i].value, here, words);
    missing = set_without(missing, here);
  }
  for (size_t w = 0; w < words && (start->memory_seed || start->cell_count); w++)
    EACH_BIT(lane, missing.word[w])
      runner->result.lane[w * WORD_LANES + lane] =
          (Lane)start_cell(&runner->blank, start, addresses->lane[w * WORD_LANES + lane]);
  values_copy_lanes(step->dst, &runner->result, group->lanes, words);
  const Word sign = bit(runner->setup->machine->bits - 1);
  EACH_BIT(flag, step->flags) {
    const LaneSet set = bit(flag) == FLAG_Z ? lanes_holding(&runner->result, 0, words)
                        : bit(flag) == FLAG_N
                            ? lanes_between(&runner->result, sign, 2 * sign - 1, words)
                            : (LaneSet){{0}};
    runner->flags[flag] =
        set_either(set_without(runner->flags[flag], group->lanes), set_both(set, group->lanes));
  }
}

static bool store(BatchRunner *runner, uint32_t slot, RunGroup *group) {
  const LaneValues *values = runner_operand(runner, slot, false);
  const LaneValues *addresses = runner_operand(runner, slot, true);
  const uint32_t words = runner->batch->words;
  LaneSet missing = group->lanes = in_memory(runner, addresses, group->lanes);
  for (uint32_t i = 0; set_any(missing); i++) {
    if (i == MOST_CELLS)
      return false;
    if (!runner->cells)
      runner->cells = alloc_aligned(MOST_CELLS, sizeof *runner->cells);
    LaneCell *cell = &runner->cells[i];
    if (i == runner->cells_used) {
      cell->used = (LaneSet){{0}};
      runner->cells_used++;
    }
    const LaneSet here = lanes_at(runner, cell, addresses, missing);
    const LaneSet fresh = set_without(missing, cell->used);
    if (set_any(here))
      overwrite(runner, MEMORY_VARIABLE, &cell->value, values, here);
    if (set_any(fresh)) {
      values_copy_lanes(&cell->address, addresses, fresh, words);
      values_copy_lanes(&cell->value, values, fresh, words);
      cell->used = set_either(cell->used, fresh);
      note_changes(runner, MEMORY_VARIABLE, fresh);
    }
    missing = set_without(missing, set_either(here, fresh));
  }
  return true;
}

bool KERNEL(flow_use_storage)(BatchRunner *runner, uint32_t slot, RunGroup *group, bool known) {
  const uint32_t kind = runner->steps[slot].kind;
  if (kind == OP_PUSH || kind == OP_CALL)
    return push(runner, slot, group, known);
  if (kind == OP_POP)
    pop(runner, slot, group);
  else if (kind == OP_LOAD && known)
    load(runner, slot, group);
  return kind != OP_STORE || !known || store(runner, slot, group);
}
