// RULE_FLOW_MOTION. A computation that can be moved so that a jump passes it by gives a program of
// the same length that takes fewer steps. Every jump of a shortest program is taken on some input.
#include "search/flow/plan.h"

static uint32_t written_at(const FlowPlan *plan, uint64_t slot) {
  return plan->values & bit(slot) ? bit(plan->dst[slot]) : 0;
}

static bool commute(const FlowPlan *plan, uint64_t one, uint64_t other) {
  return !(written_at(plan, one) & (plan_named(plan, other) | written_at(plan, other))) &&
         !(written_at(plan, other) & plan_named(plan, one));
}

// The slots at which the computation's register may not hold what it would compute.
static uint32_t stale_at(const FlowPlan *plan, uint64_t slot) {
  const Shape *shape = plan->shape;
  const uint32_t involved = plan_named(plan, slot) | written_at(plan, slot);
  uint32_t first = 1;
  EACH_BIT(other, plan->values & ~bit(slot))
    first |= written_at(plan, other) & involved ? shape->next[other] : 0;
  return shape_spread(shape, first, bit(slot));
}

static uint32_t in_line(const Shape *shape) {
  return (shape_readers(shape) | shape_definers(shape)) & ~shape->of[OP_BRANCH_IF];
}

// It can go to the head of its block, and a jump there finds its result still in place.
static bool can_be_hoisted(const FlowPlan *plan, uint64_t slot) {
  const Shape *shape = plan->shape;
  if (plan_named(plan, slot) & written_at(plan, slot))
    return false;
  uint64_t head = slot;
  while (!(shape->targets & bit(head))) {
    if (!head || !(in_line(shape) & bit(head - 1)) || !commute(plan, slot, head - 1))
      return false;
    head--;
  }
  EACH_BIT(jump, shape_branches(shape) | shape->of[OP_JUMP])
    if (shape->target[jump] == head && !(stale_at(plan, slot) & bit(jump)))
      return true;
  return false;
}

// It can go behind the branch that ends its block, since nothing reads it where that jumps. There
// it must not overwrite flags that a later branch reads.
static bool can_be_sunk(const FlowPlan *plan, uint64_t slot) {
  const Shape *shape = plan->shape;
  uint64_t end = slot + 1;
  for (; in_line(shape) & bit(end); end++)
    if ((shape->targets & bit(end)) || !commute(plan, slot, end))
      return false;
  if (!(shape_branches(shape) & ~shape->targets & bit(end)) || !commute(plan, slot, end) ||
      (plan->flags_live & bit(end + 1)))
    return false;
  uint32_t readers = plan->results & written_at(plan, slot) ? bit(shape->count) : 0;
  uint32_t definers = 0;
  for (uint32_t other = 0; other < shape->count; other++) {
    readers |= plan_named(plan, other) & written_at(plan, slot) ? bit(other) : 0;
    definers |= written_at(plan, other) & written_at(plan, slot) ? bit(other) : 0;
  }
  return !(shape_spread(shape, bit(shape->target[end]), definers) & readers);
}

bool plan_has_movable_slot(const FlowPlan *plan) {
  const Shape *shape = plan->shape;
  if (!shape->tidy || shape->sees_addresses || !shape->setup->canonical ||
      !goal_uses(shape->setup->goal, RULE_FLOW_MOTION))
    return false;
  EACH_BIT(slot, shape->of[OP_COMPUTE] & plan->values & ~plan->flag_sources)
    if (can_be_hoisted(plan, slot) || can_be_sunk(plan, slot))
      return true;
  return false;
}
