#include "search/flow/shape.h"

static bool falls_through(uint32_t kind) {
  return kind != OP_JUMP && kind != OP_RETURN && kind != OP_HALT;
}

static bool is_branch(uint32_t kind) {
  return kind == OP_BRANCH || kind == OP_BRANCH_IF;
}

static bool uses_jump_rule(const Shape *shape) {
  return shape->tidy && goal_uses(shape->setup->goal, RULE_FLOW_JUMPS);
}

// A last instruction that halts where running off would, pads nothing, or leads only to a fault.
static bool ends_badly(const Shape *shape) {
  const FlowSetup *setup = shape->setup;
  const uint32_t last = shape->kind[shape->count - 1];
  if (last == OP_NOP)
    return true;
  if (setup->off_end_halts)
    return last == OP_HALT;
  return is_branch(last) ? setup->can_jump : last != OP_CALL && falls_through(last);
}

// RULE_FLOW_JUMPS. The second of two chains of code can be laid right after the jump that leads to
// its head, which saves the jump.
static bool joins_chains(const Shape *shape, uint32_t slot, uint32_t target) {
  if (shape->sees_addresses || target == 0 || falls_through(shape->kind[target - 1]))
    return false;
  uint32_t end = target;
  while (end < shape->count && falls_through(shape->kind[end]))
    end++;
  return end < shape->count && end != slot;
}

// RULE_FLOW_JUMPS. Each of these is a longer or equally long spelling of a more direct jump.
static bool is_roundabout(const Shape *shape, uint32_t slot, uint32_t target) {
  const FlowSetup *setup = shape->setup;
  const uint32_t kind = shape->kind[slot];
  const bool halts = target == shape->count || shape->kind[target] == OP_HALT;
  if (kind == OP_JUMP && halts)
    return setup->canonical && setup->rows[OP_HALT] &&
           setup->length[OP_HALT] <= setup->length[OP_JUMP];
  if (halts)
    return setup->canonical && setup->off_end_halts && target != shape->count;
  if (kind == OP_JUMP && joins_chains(shape, slot, target))
    return true;
  return setup->canonical && (shape->kind[target] == OP_JUMP || shape->kind[target] == OP_NOP);
}

static bool target_is_useless(const Shape *shape, uint32_t slot, uint32_t target) {
  if (!shape->tidy)
    return false;
  // RULE_FLOW_DEAD. A jump to itself or into a fault is never taken by a right program.
  if (target == slot || (target == shape->count && !shape->setup->off_end_halts))
    return true;
  if (target == slot + 1 && shape->kind[slot] != OP_CALL)
    return true;
  return uses_jump_rule(shape) && is_roundabout(shape, slot, target);
}

// RULE_FLOW_JUMPS. Both ways from a branch lead to the same place.
static bool has_idle_branch(const Shape *shape) {
  EACH_BIT(slot, shape->of[OP_BRANCH] | shape->of[OP_BRANCH_IF]) {
    const uint32_t target = shape->target[slot];
    if (slot + 1 == shape->count)
      continue;
    if (shape->kind[slot + 1] == OP_JUMP && shape->target[slot + 1] == target)
      return true;
    if (shape->kind[slot + 1] == OP_HALT &&
        (target == shape->count || shape->kind[target] == OP_HALT))
      return true;
  }
  return false;
}

static void link_slots(Shape *shape) {
  const Machine *machine = shape->setup->machine;
  const uint32_t end = bit(shape->count);
  const uint32_t inside = (end - 1) | (shape->setup->off_end_halts ? end : 0);
  shape->targets = 0;
  for (uint32_t slot = 0; slot < shape->count; slot++) {
    const uint32_t kind = shape->kind[slot];
    uint32_t jumps = kind >= OP_JUMP && kind <= OP_CALL ? bit(shape->target[slot]) : 0;
    if (kind == OP_RETURN)
      jumps = shape->returns_anywhere ? inside : shape->of[OP_CALL] << 1;
    shape->targets |= jumps;
    shape->next[slot] =
        (jumps | (falls_through(kind) && kind != OP_CALL ? bit(slot + 1) : 0)) & inside;
    if (kind == OP_HALT ||
        (kind == OP_RETURN && (machine->on_empty_return == FAULT_NONE ||
                               (shape->returns_anywhere && !machine->on_negative_return))))
      shape->next[slot] |= end;
  }
}

// RULE_FLOW_DEAD. A right program never runs an instruction from which it cannot end, nor pops
// before it has pushed; and what is pushed or stored but never fetched changes nothing.
static bool has_useless_slot(const Shape *shape) {
  const FlowSetup *setup = shape->setup;
  const uint32_t *of = shape->of;
  const uint32_t pops = of[OP_POP] | of[OP_RETURN];
  const uint32_t must_pop = of[OP_PUSH] | (setup->can_jump ? of[OP_CALL] : 0);
  uint32_t after_push = setup->machine->on_empty_return == FAULT_NONE ? of[OP_RETURN] : 0;
  EACH_BIT(slot, (bit(shape->count) - 1) & ~of[OP_NOP]) {
    const uint32_t later = shape->later[slot];
    if (!(later & bit(shape->count)) || ((must_pop & bit(slot)) && !(later & pops)))
      return true;
    if (shape->kind[slot] == OP_STORE && !(later & of[OP_LOAD]) && !setup->goal->contract.fragment)
      return true;
    if (shape->kind[slot] == OP_PUSH || shape->kind[slot] == OP_CALL)
      after_push |= later;
  }
  return pops & ~after_push;
}

// The fewest and most slots of `counted` on any path from each slot to the end.
static void count_on_paths(const Shape *shape, uint32_t counted, CountRange *spans) {
  uint32_t repeating = 0;
  EACH_BIT(slot, counted)
    repeating |= shape->later[slot] & bit(slot);
  for (uint32_t slot = 0; slot < shape->count; slot++)
    spans[slot] = (CountRange){UNBOUNDED, shape->later[slot] & repeating ? UNBOUNDED : 0};
  spans[shape->count] = (CountRange){0, 0};
  for (bool changed = true; changed;) {
    changed = false;
    for (uint32_t slot = shape->count; slot-- > 0;)
      EACH_BIT(next, shape->next[slot]) {
        const uint32_t here = counted >> slot & 1;
        CountRange *span = &spans[slot];
        if (spans[next].least + here < span->least) {
          span->least = spans[next].least + here;
          changed = true;
        }
        if (span->most < UNBOUNDED && spans[next].most + here > span->most) {
          span->most = spans[next].most + here;
          changed = true;
        }
      }
  }
}

// RULE_FLOW_TRAFFIC. Some test calls for more or fewer reads or writes than any path has.
static bool measure_traffic(Shape *shape) {
  const FlowSetup *setup = shape->setup;
  if (!goal_uses(setup->goal, RULE_FLOW_TRAFFIC)) {
    for (uint32_t slot = 0; slot <= shape->count; slot++)
      shape->reads[slot] = shape->writes[slot] = (CountRange){0, UNBOUNDED};
    return true;
  }
  count_on_paths(shape, shape->of[OP_WRITE], shape->writes);
  if (shape->writes[0].least > setup->writes.least || shape->writes[0].most < setup->writes.most)
    return false;
  count_on_paths(shape, shape->of[OP_READ], shape->reads);
  return shape->reads[0].least <= setup->reads.least && shape->reads[0].most >= setup->reads.most;
}

static bool finish(Shape *shape) {
  link_slots(shape);
  const uint32_t needed = (bit(shape->count) - 1) & ~shape->of[OP_NOP];
  if (shape->tidy && (needed & ~shape_spread(shape, 1, 0)))
    return false;
  if (uses_jump_rule(shape) && has_idle_branch(shape))
    return false;
  shape->loops = false;
  for (uint32_t slot = 0; slot < shape->count; slot++) {
    shape->later[slot] = shape_spread(shape, shape->next[slot], 0);
    shape->loops |= shape->later[slot] >> slot & 1;
  }
  return !(shape->tidy && has_useless_slot(shape)) && measure_traffic(shape);
}

typedef struct {
  Shape shape;
  uint32_t choices[MAX_SLOTS];
  ShapeVisitor *visit;
  void *context;
} Aiming;

static bool aim(Aiming *aiming, uint32_t jumps) {
  Shape *shape = &aiming->shape;
  if (!jumps)
    return !finish(shape) || aiming->visit(aiming->context, shape);
  const uint32_t slot = (uint32_t)__builtin_ctz(jumps);
  EACH_BIT(target, aiming->choices[slot]) {
    shape->target[slot] = (uint8_t)target;
    if (!aim(aiming, jumps & (jumps - 1)))
      return false;
  }
  return true;
}

bool shape_each(const FlowSetup *setup, const Census *census, uint64_t rank, ShapeVisitor *visit,
                void *context) {
  Aiming aiming = {.visit = visit, .context = context};
  Shape *shape = &aiming.shape;
  shape->setup = setup;
  shape->count = census->slots;
  shape->tidy = census_is_tidy(setup, census);
  shape->sees_addresses = census_sees_addresses(setup, census);
  shape->returns_anywhere = shape->sees_addresses && census->of[OP_PUSH] && census->of[OP_RETURN];
  census_order(census, rank, shape->kind);
  if (shape->tidy && shape->count && ends_badly(shape))
    return true;
  for (uint32_t slot = 0; slot < shape->count; slot++)
    shape->of[shape->kind[slot]] |= bit(slot);
  const uint32_t *of = shape->of;
  const uint32_t jumps = of[OP_JUMP] | of[OP_BRANCH] | of[OP_BRANCH_IF] | of[OP_CALL];
  EACH_BIT(slot, jumps)
    for (uint32_t target = 0; target <= shape->count; target++)
      if (!target_is_useless(shape, (uint32_t)slot, target))
        aiming.choices[slot] |= bit(target);
  return aim(&aiming, jumps);
}
