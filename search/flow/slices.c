// A slot's *slice* is the slots whose results it may depend on, itself included. An *observer* is a
// slot at which a run can go wrong or go astray: a branch, a return, a write, or the end. Slices
// show which slots are of use, and which to fill first so that an observer can be checked early.
#include "search/flow/rules/pairs.h"

static uint32_t slice_of(const FlowPlan *plan, uint32_t slots) {
  for (uint32_t open = slots; open;) {
    const uint32_t fresh = plan->sources[first_bit(open)] & ~slots;
    slots |= fresh;
    open = (open & (open - 1)) | fresh;
  }
  return slots;
}

// Whether the way that the branch goes can decide which of the slots a run comes to next.
static bool decides(const Shape *shape, uint64_t branch, uint32_t slots) {
  const uint32_t next = shape->next[branch];
  const uint32_t one = next & -next;
  return one != next &&
         ((shape_spread(shape, one, slots) ^ shape_spread(shape, next & ~one, slots)) & slots);
}

// RULE_FLOW_DEAD. Input, output, the stack and the results matter in themselves, and so does all
// that they depend on. Any other computation, load or store can go.
// RULE_FLOW_SLICES. A branch matters only if it decides what matters next. Any other can become a
// jump to that place, which skips nothing that matters, at most a loop that does not end.
bool plan_has_idle_slot(const FlowPlan *plan) {
  const Shape *shape = plan->shape;
  const FlowSetup *setup = shape->setup;
  const uint32_t *of = shape->of;
  if (!shape->tidy)
    return false;
  const uint32_t branches = shape_branches(shape);
  uint32_t needed = of[OP_READ] | of[OP_WRITE] | of[OP_PUSH] | of[OP_POP] | of[OP_CALL] |
                    of[OP_RETURN] | bit(shape->count);
  needed |= setup->goal->contract.fragment ? of[OP_STORE] : 0;
  needed |= setup->can_jump && goal_uses(setup->goal, RULE_FLOW_SLICES) ? 0 : branches;
  for (uint32_t before = 0; before != needed;) {
    before = needed = slice_of(plan, needed);
    EACH_BIT(branch, branches & ~needed)
      needed |= decides(shape, branch, needed) ? bit(branch) : 0;
  }
  // A stack from which no value is read, and to which nothing returns, can go as a whole.
  uint32_t read = 0;
  EACH_BIT(slot, of[OP_POP] ? needed : 0)
    read |= plan->sources[slot];
  if (of[OP_POP] && !(read & of[OP_POP]) && !of[OP_CALL] && !of[OP_RETURN])
    return true;
  return (of[OP_COMPUTE] | of[OP_LOAD] | of[OP_STORE] | branches) & ~needed;
}

// What the `users` may still read, before each slot.
static void find_live(const FlowPlan *plan, uint32_t users, LiveSet at_end, LiveSet *live) {
  const Shape *shape = plan->shape;
  for (uint32_t slot = 0; slot < shape->count; slot++)
    live[slot] = 0;
  live[shape->count] = at_end;
  for (bool changed = true; changed;) {
    changed = false;
    for (uint32_t slot = shape->count; slot-- > 0;) {
      LiveSet now = 0;
      EACH_BIT(next, shape->next[slot])
        now |= live[next];
      now &= ~plan->changes[slot] | STACK_VARIABLE | MEMORY_VARIABLE;
      now |= users & bit(slot) ? plan->uses[slot] : 0;
      changed |= now != live[slot];
      live[slot] = now;
    }
  }
}

static void find_live_variables(FlowPlan *plan, uint32_t steering) {
  const Shape *shape = plan->shape;
  LiveSet in_loops = 0;
  EACH_BIT(slot, shape->in_loop)
    in_loops |= plan->changes[slot];
  find_live(plan, UINT32_MAX, plan->results, plan->live);
  if (!shape->in_loop)
    return;
  find_live(plan, steering, 0, plan->steering);
  for (uint32_t slot = 0; slot < shape->count; slot++)
    plan->steering[slot] &= in_loops;
}

static double fillings_of(const FlowPlan *plan, uint32_t slots) {
  const uint32_t *of = plan->shape->of;
  double product = 1;
  EACH_BIT(slot, slots & shape_readers(plan->shape))
    if (!plan->reads[slot] || ((of[OP_COMPUTE] | of[OP_BRANCH_IF]) & bit(slot)))
      product *= typical_fillings[bit_count(plan->reads[slot])];
  return product;
}

// A slot that some paths avoid comes last, since a test that avoids it can be run without it.
static uint32_t append_to_order(FlowPlan *plan, const ShapeTraces *traces, uint32_t ordered,
                                uint32_t slots) {
  uint32_t count = bit_count(ordered);
  slots &= ~ordered & (bit(plan->shape->count) - 1);
  EACH_BIT(slot, slots & ~traces->avoidable)
    plan->order[count++] = (uint8_t)slot;
  EACH_BIT(slot, slots & traces->avoidable)
    plan->order[count++] = (uint8_t)slot;
  return ordered | slots;
}

// The next slice to fill is the smallest among the observers that a run can come to by then.
void plan_prepare(FlowPlan *plan, const ShapeTraces *traces) {
  const Shape *shape = plan->shape;
  const uint32_t deciders = shape_branches(shape) | shape->of[OP_RETURN];
  uint32_t observers = deciders | shape->of[OP_WRITE] | (plan->results ? bit(shape->count) : 0);
  uint32_t slices[MAX_SLOTS + 1];
  uint32_t steering = 0;
  for (uint32_t slot = 0; slot < shape->count; slot++)
    plan->observers[slot] = 0;
  EACH_BIT(observer, observers) {
    slices[observer] = slice_of(plan, bit(observer));
    steering |= deciders & bit(observer) ? slices[observer] : 0;
    EACH_BIT(slot, slices[observer] & ~bit(shape->count))
      plan->observers[slot] |= bit(observer);
  }
  find_live_variables(plan, steering);
  uint32_t ordered = 0;
  for (uint32_t visible;
       (visible = observers & shape_spread(shape, 1, observers & deciders & ~traces->forced));) {
    uint32_t best = first_bit(visible);
    EACH_BIT(observer, visible & (visible - 1))
      if (fillings_of(plan, slices[observer] & ~ordered) <
          fillings_of(plan, slices[best] & ~ordered))
        best = (uint32_t)observer;
    ordered = append_to_order(plan, traces, ordered, slices[best]);
    observers &= ~bit(best);
  }
  append_to_order(plan, traces, ordered, UINT32_MAX);
}
