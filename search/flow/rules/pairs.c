#include "search/flow/rules/pairs.h"

enum { MOST_WALKED = 4 * MAX_TRACE };

static void add_step(PairTrace *trace, uint32_t slot, bool observed) {
  trace->observed |= observed ? bit(trace->count) : 0;
  trace->slots[trace->count++] = (uint8_t)slot;
}

// False if the trace ends without the runs having to differ.
static bool follow_pair(const Shape *shape, PairTrace *trace) {
  const FlowTrial *sides = trace->pair->sides;
  const Case *one = sides[0].test;
  const Case *other = sides[1].test;
  uint32_t slot = 0;
  uint32_t reads = 0;
  uint32_t writes = 0;
  for (uint32_t walked = 0; walked < MOST_WALKED && trace->count < MAX_TRACE; walked++) {
    if (slot == shape->count) {
      EACH_BIT(number, shape->setup->goal->contract.results)
        trace->end_results |= one->registers[number] != other->registers[number] ? bit(number) : 0;
      return trace->end_results;
    }
    uint32_t ways = shape->next[slot];
    if (shape->kind[slot] == OP_WRITE) {
      if (writes == one->output.count || writes == other->output.count)
        return false;
      if (one->output.items[writes] != other->output.items[writes]) {
        add_step(trace, slot, true);
        return true;
      }
      writes++;
    } else if (shape->kind[slot] == OP_READ) {
      if (reads == one->start.stream_count || reads == other->start.stream_count)
        return false;
      if (!trace->pair->in_register && reads == trace->pair->position)
        trace->differing_read = bit(trace->count);
      reads++;
      add_step(trace, slot, false);
    } else if (shape_branches(shape) & bit(slot)) {
      const uint32_t first = shape_ways(shape, slot, trial_traffic(&sides[0], reads, writes));
      const uint32_t second = shape_ways(shape, slot, trial_traffic(&sides[1], reads, writes));
      ways = first & second;
      if (bit_count(ways) > 1)
        break;
      if (first != second)
        add_step(trace, slot, true);
    } else if (shape->kind[slot] == OP_RETURN) {
      break;
    } else if ((shape_readers(shape) | shape_definers(shape)) & bit(slot)) {
      add_step(trace, slot, false);
    }
    if (!ways)
      return true;
    slot = first_bit(ways);
  }
  trace->open_slot = slot;
  return trace->differing_read || trace->pair->in_register;
}

static uint32_t forced_branches(const Shape *shape, const FlowTrial *trial) {
  uint32_t visited = 0;
  uint32_t reads = 0;
  uint32_t writes = 0;
  for (uint32_t slot = 0, walked = 0; slot < shape->count && walked < MOST_WALKED; walked++) {
    reads += shape->kind[slot] == OP_READ;
    writes += shape->kind[slot] == OP_WRITE;
    if (reads > trial->test->start.stream_count || writes > trial->test->output.count)
      break;
    const uint32_t ways = shape_ways(shape, slot, trial_traffic(trial, reads, writes));
    if (bit_count(ways) != 1)
      break;
    visited |= bit(slot);
    slot = first_bit(ways);
  }
  return visited & shape_branches(shape);
}

void traces_find(const Shape *shape, ShapeTraces *traces) {
  const FlowSetup *setup = shape->setup;
  traces->forced = forced_branches(shape, &setup->trials[0]);
  traces->count = traces->avoidable = 0;
  for (uint32_t slot = 0; slot < shape->count; slot++)
    traces->avoidable |= shape_spread(shape, 1, bit(slot)) & bit(shape->count) ? bit(slot) : 0;
  for (uint32_t i = 0; i < setup->pair_count; i++) {
    PairTrace *trace = &traces->items[traces->count];
    *trace = (PairTrace){.pair = &setup->pairs[i], .open_slot = NO_SLOT};
    traces->count += follow_pair(shape, trace);
  }
}

static LiveSet must_differ_at_end(const FlowPlan *plan, const PairTrace *trace) {
  return trace->open_slot == NO_SLOT ? trace->end_results : plan_live(plan, trace->open_slot);
}

bool pair_check(const FlowPlan *plan, const PairTrace *trace, uint32_t filled, PairCheck *check) {
  const Shape *shape = plan->shape;
  const uint32_t computable = (filled & shape->of[OP_COMPUTE]) | shape->of[OP_READ];
  // Forward: the steps whose results are known, and those where they may differ.
  LiveSet unknown = 0;
  LiveSet tainted = trace->pair->in_register;
  uint32_t known_steps = 0;
  uint32_t tainted_steps = 0;
  for (uint32_t i = 0; i < trace->count; i++) {
    const uint32_t slot = trace->slots[i];
    const LiveSet uses = plan_uses(plan, slot);
    const LiveSet changes = plan_changes(plan, slot);
    const bool known = (computable & bit(slot)) && !(uses & unknown);
    const bool differs = (uses & tainted) || (trace->differing_read & bit(i));
    unknown = known ? unknown & ~changes : unknown | changes;
    tainted = differs ? tainted | changes : tainted & ~changes;
    known_steps |= known ? bit(i) : 0;
    tainted_steps |= differs ? bit(i) : 0;
  }
  // Backward: the last known results on every way to where a difference is needed.
  *check = (PairCheck){0};
  LiveSet compared = must_differ_at_end(plan, trace);
  LiveSet computed = 0;
  for (uint32_t i = trace->count; i-- > 0;) {
    const uint32_t slot = trace->slots[i];
    const LiveSet changes = plan_changes(plan, slot);
    const LiveSet wanted = tainted_steps & bit(i) ? changes & compared : 0;
    if (wanted && (trace->differing_read & bit(i)))
      return false;
    compared &= ~changes;
    if ((wanted && !(known_steps & bit(i))) || (trace->observed & bit(i)))
      compared |= plan_uses(plan, slot);
    if ((known_steps & bit(i)) && (wanted || (changes & computed))) {
      check->steps |= bit(i);
      check->slots |= bit(slot);
      check->values |= wanted & ~live_flags(ALL_FLAGS) ? bit(i) : 0;
      check->flags |= wanted & live_flags(ALL_FLAGS) ? bit(i) : 0;
      computed = (computed & ~changes) | plan->uses[slot];
    }
  }
  return !(compared & trace->pair->in_register) &&
         bit_count(check->values | check->flags) <= MAX_COMPARISONS;
}
