// Gives each result a register, then sorts the instructions into control and data.
#include "search/flow/plan.h"

#include "base/invariant.h"

// In a set of definitions, beside the slots: what a register starts with.
#define AT_START (UINT32_C(1) << 31)

typedef struct {
  FlowPlan plan;
  const Shape *shape;
  const FlowSetup *setup;
  uint32_t definers, readers; // slots that may write and read registers
  bool has_scratch;           // results that only set flags can go to a register of their own
  uint32_t free_used;
  uint32_t defined_by[MAX_REGISTERS];           // slots
  uint32_t reach[MAX_SLOTS + 1][MAX_REGISTERS]; // definitions that arrive there
  PlanVisitor *visit;
  void *context;
} Planner;

static uint32_t meaningful_starts(const FlowSetup *setup) {
  return setup->goal->contract.fragment ? UINT32_MAX : setup->goal->contract.inputs;
}

// A start value is left out where it is known to be zero.
static void find_reach(Planner *planner) {
  const Shape *shape = planner->shape;
  EACH_BIT(number, planner->plan.registers) {
    const uint32_t definers = planner->defined_by[number];
    const uint32_t from_start =
        meaningful_starts(planner->setup) & bit(number) ? shape_spread(shape, 1, definers) : 0;
    for (uint32_t slot = 0; slot <= shape->count; slot++)
      planner->reach[slot][number] = from_start & bit(slot) ? AT_START : 0;
    EACH_BIT(definer, definers)
      EACH_BIT(slot, shape_spread(shape, shape->next[definer], definers))
        planner->reach[slot][number] |= bit(definer);
  }
}

// RULE_FLOW_WEBS. Definitions need to share a register only if they are linked by common readers,
// or linked to the contract. Otherwise one group can move to a spare register.
static bool is_one_web(const Planner *planner, uint64_t number) {
  const FlowSetup *setup = planner->setup;
  const uint32_t definers = planner->defined_by[number];
  uint32_t web = setup->pinned & bit(number) ? AT_START : definers & -definers;
  if (setup->goal->contract.results & bit(number))
    web |= planner->reach[planner->shape->count][number];
  for (uint32_t before = 0; before != web && (definers & ~web);) {
    before = web;
    EACH_BIT(slot, planner->readers) {
      const uint32_t tied = setup->two_address ? definers & bit(slot) : 0;
      const uint32_t group = planner->reach[slot][number] | tied;
      if (group & web)
        web |= group;
    }
  }
  return !(definers & ~web);
}

static uint32_t rank_of(uint32_t kind) {
  return kind == OP_WRITE || kind == OP_PUSH || kind == OP_STORE ? 0 : kind == OP_COMPUTE ? 1 : 2;
}

// RULE_FLOW_ORDER. Independent neighbours can be swapped, so consumers go before computations and
// computations before producers, unless the second reads what the first wrote.
static bool order_neighbours(Planner *planner) {
  const Shape *shape = planner->shape;
  SlotLimits *limits = planner->plan.limits;
  for (uint32_t slot = 0; slot < shape->count; slot++)
    limits[slot].must_read = 0;
  if (!planner->setup->canonical || !goal_uses(planner->setup->goal, RULE_FLOW_ORDER))
    return true;
  EACH_BIT(slot, planner->definers & ((planner->readers & ~shape->targets) >> 1)) {
    const uint32_t first = shape->kind[slot];
    const uint32_t second = shape->kind[slot + 1];
    if (rank_of(first) <= rank_of(second) || (first == OP_POP && second == OP_PUSH) ||
        (first == OP_LOAD && second != OP_WRITE && second != OP_PUSH))
      continue;
    if (!(planner->plan.values & bit(slot)))
      return false;
    if (limits[slot + 1].dst != limits[slot].dst)
      limits[slot + 1].must_read = (uint16_t)bit(limits[slot].dst);
  }
  return true;
}

static void open_registers(Planner *planner, uint64_t slot) {
  FlowPlan *plan = &planner->plan;
  SlotLimits *limits = &plan->limits[slot];
  const bool is_control = !(plan->data & bit(slot)) && limits->kind != OP_WRITE;
  plan->may_serve[slot] = 0;
  limits->readable = 0;
  limits->zero = NO_REGISTER;
  EACH_BIT(number, planner->plan.registers) {
    const uint32_t reach = planner->reach[slot][number];
    // A value that only feeds itself is of use just where its flags are, as in a loop counter.
    const NeededUses others = reach & plan->values & ~(limits->flags ? 0 : bit(slot));
    plan->serves[slot][number] = 0;
    if (!reach) {
      limits->zero = (uint8_t)number;
    } else if (!is_control || !(reach & plan->data)) {
      limits->readable |= (uint16_t)bit(number);
      plan->serves[slot][number] = others | (is_control ? others << 32 : 0);
      plan->may_serve[slot] |= plan->serves[slot][number];
    }
  }
  // A two-address row can read a zero only from its own register.
  if (planner->setup->two_address && (plan->values & bit(slot)) &&
      !planner->reach[slot][limits->dst])
    limits->zero = limits->dst;
}

// RULE_FLOW_DEAD. A computation is of use only if its value or its flags are. The one instruction
// that reads input must also pass its value on if the answer depends on it, and on to control if
// the path does.
static NeededUses find_duties(const Planner *planner, bool factored) {
  const Shape *shape = planner->shape;
  const FlowPlan *plan = &planner->plan;
  NeededUses duties = 0;
  EACH_BIT(slot, plan->values & (shape->of[OP_COMPUTE] | shape->of[OP_LOAD])) {
    const SlotLimits *limits = &plan->limits[slot];
    if (shape->tidy && (!limits->flags || (planner->has_scratch && limits->kind == OP_COMPUTE)))
      duties |= bit(slot);
    // RULE_FLOW_FACTOR. What control does not depend on is data in another plan.
    if (factored && !limits->flags && limits->kind == OP_COMPUTE && !(plan->data & bit(slot)))
      duties |= (NeededUses)bit(slot) << 32;
  }
  if (shape->tidy && bit_count(shape->of[OP_READ]) == 1 && planner->setup->reads.most)
    duties |= (NeededUses)shape->of[OP_READ] << (planner->setup->stream_steers ? 32 : 0);
  EACH_BIT(number, planner->setup->goal->contract.results & planner->setup->pinned)
    duties &= ~(NeededUses)planner->reach[shape->count][number];
  return duties;
}

// Whether chains of readers can lead from every duty to something that is of use in itself.
static bool duties_can_be_met(const Planner *planner) {
  const FlowPlan *plan = &planner->plan;
  NeededUses open = plan->duties;
  for (NeededUses before = 0; before != open && open;) {
    before = open;
    EACH_BIT(slot, planner->readers) {
      const bool flags_used = plan->limits[slot].flags != 0;
      if (flags_used || !(open & bit(slot)))
        open &= ~plan->may_serve[slot] | ~(NeededUses)UINT32_MAX;
      if (!(open >> 32 & bit(slot)))
        open &= ~plan->may_serve[slot] | UINT32_MAX;
    }
  }
  return !open;
}

static bool label(Planner *planner, uint32_t data, bool factored) {
  FlowPlan *plan = &planner->plan;
  plan->data = data;
  EACH_BIT(slot, planner->readers) {
    open_registers(planner, slot);
    const SlotLimits *limits = &plan->limits[slot];
    if (limits->must_read & ~(uint32_t)limits->readable)
      return true;
  }
  plan->duties = find_duties(planner, factored);
  INVARIANT(!(plan->values & ~planner->definers) && !(data & ~plan->values));
  return !duties_can_be_met(planner) || planner->visit(planner->context, plan);
}

// RULE_FLOW_FACTOR. Every program has a true labelling, under which skipping its data leaves its
// path through the code as it was. Trying every labelling therefore loses none.
static bool label_each(Planner *planner) {
  const FlowSetup *setup = planner->setup;
  // Control alone can fail by its reads and writes, or by not ending.
  const bool factored =
      (setup->traffic_varies || planner->shape->loops) && goal_uses(setup->goal, RULE_FLOW_FACTOR);
  uint32_t optional = 0;
  EACH_BIT(slot, factored ? planner->plan.values & planner->shape->of[OP_COMPUTE] : 0)
    if (!planner->plan.limits[slot].flags)
      optional |= bit(slot);
  for (uint32_t data = optional;; data = (data - 1) & optional) {
    if (!label(planner, data, factored))
      return false;
    if (!data)
      return true;
  }
}

static bool finish_registers(Planner *planner) {
  const FlowSetup *setup = planner->setup;
  FlowPlan *plan = &planner->plan;
  const uint32_t only_flags = planner->definers & ~plan->values;
  const uint32_t taken = planner->free_used + (only_flags && planner->has_scratch);
  planner->plan.registers = setup->pinned;
  for (uint32_t i = 0; i < planner->free_used; i++)
    planner->plan.registers |= bit(setup->free_registers[i]);
  if (taken < setup->free_count)
    planner->plan.registers |= bit(setup->free_registers[taken]);
  EACH_BIT(slot, only_flags)
    plan->limits[slot].dst =
        planner->has_scratch ? setup->free_registers[planner->free_used] : (uint8_t)NO_REGISTER;
  plan->written_registers = 0;
  EACH_BIT(slot, plan->values)
    plan->written_registers |= bit(plan->limits[slot].dst);
  if ((setup->changed & ~plan->written_registers) || !order_neighbours(planner))
    return true;
  find_reach(planner);
  if (taken + 2 <= setup->free_count && goal_uses(setup->goal, RULE_FLOW_WEBS))
    EACH_BIT(number, plan->written_registers)
      if (!is_one_web(planner, number))
        return true;
  return label_each(planner);
}

static bool assign(Planner *planner, uint32_t definers);

static bool assign_register(Planner *planner, uint32_t definers, uint64_t number) {
  const uint32_t slot = (uint32_t)__builtin_ctz(definers);
  planner->plan.limits[slot].dst = (uint8_t)number;
  planner->defined_by[number] |= bit(slot);
  const bool going = assign(planner, definers & (definers - 1));
  planner->defined_by[number] &= ~bit(slot);
  return going;
}

// Free registers are alike, so they are taken in order.
static bool assign(Planner *planner, uint32_t definers) {
  if (!definers)
    return finish_registers(planner);
  const FlowSetup *setup = planner->setup;
  const uint32_t slot = (uint32_t)__builtin_ctz(definers);
  SlotLimits *limits = &planner->plan.limits[slot];
  bool going = true;
  if (limits->kind == OP_COMPUTE && (limits->flags || !planner->shape->tidy) &&
      (planner->has_scratch || (limits->rows & setup->without_dst))) {
    limits->only_flags = true;
    planner->plan.values &= ~bit(slot);
    going = assign(planner, definers & (definers - 1));
  }
  limits->only_flags = false;
  if (!(limits->rows & ~setup->without_dst))
    return going;
  planner->plan.values |= bit(slot);
  EACH_BIT(number, setup->pinned & (bit(setup->machine->writable_registers) - 1))
    going = going && assign_register(planner, definers, number);
  const uint32_t used = planner->free_used;
  for (uint32_t i = 0; going && i <= used && i < setup->free_count; i++) {
    planner->free_used = used + (i == used);
    going = assign_register(planner, definers, setup->free_registers[i]);
  }
  planner->free_used = used;
  return going;
}

// RULE_FLOW_DEAD, where only a return can pop. If one constant is all that is ever pushed, returns
// are jumps. And a constant that is no slot may leave nothing but a fault to return to.
static uint8_t pushed_constants_end(const Shape *shape) {
  const FlowSetup *setup = shape->setup;
  if (setup->can_jump && setup->machine->on_empty_return &&
      bit_count(shape->of[OP_PUSH] | shape->of[OP_CALL]) == 1)
    return 1;
  return (uint8_t)(!setup->off_end_halts && setup->machine->on_negative_return ? shape->count + 1
                                                                               : 0);
}

// One cell for each store, and one that stays as it began. RULE_FLOW_FORMS: memory that is never
// written is zero everywhere; and without pointers cells are alike, so they are taken in order.
static uint8_t cells_to_try(const Shape *shape, uint32_t slot) {
  const FlowSetup *setup = shape->setup;
  const uint32_t stores = bit_count(shape->of[OP_STORE]);
  const uint32_t earlier = bit_count((shape->of[OP_STORE] | shape->of[OP_LOAD]) & (bit(slot) - 1));
  if (!setup->canonical || !goal_uses(setup->goal, RULE_FLOW_FORMS) ||
      setup->goal->contract.fragment)
    return (uint8_t)(stores + 1);
  if (!stores)
    return 0;
  return (uint8_t)((!setup->has_pointers && earlier < stores ? earlier : stores) + 1);
}

static void describe_operands(Planner *planner) {
  const Shape *shape = planner->shape;
  const uint32_t *of = shape->of;
  for (uint32_t slot = 0; slot < shape->count; slot++) {
    SlotLimits *limits = &planner->plan.limits[slot];
    limits->dst = limits->zero = NO_REGISTER;
    limits->drops_idle = shape->tidy;
    if (limits->kind == OP_LOAD || limits->kind == OP_STORE)
      limits->cells = cells_to_try(shape, slot);
    if (limits->kind == OP_PUSH && shape->tidy && !of[OP_POP] && planner->setup->canonical)
      limits->constants_end = pushed_constants_end(shape);
  }
}

static bool plan_registers(void *context, FlowPlan *plan) {
  Planner *planner = context;
  plan->values = 0;
  describe_operands(planner);
  return assign(planner, planner->definers);
}

bool plan_each(const Shape *shape, PlanVisitor *visit, void *context) {
  const FlowSetup *setup = shape->setup;
  const uint32_t *of = shape->of;
  Planner planner = {
      .plan.shape = shape, .shape = shape, .setup = setup, .visit = visit, .context = context};
  planner.definers = of[OP_COMPUTE] | of[OP_LOAD] | of[OP_READ] | of[OP_POP];
  planner.readers =
      of[OP_COMPUTE] | of[OP_LOAD] | of[OP_STORE] | of[OP_WRITE] | of[OP_PUSH] | of[OP_BRANCH_IF];
  planner.has_scratch = !setup->two_address && bit_count(planner.definers) < setup->free_count &&
                        goal_uses(setup->goal, RULE_FLOW_WEBS);
  return plan_each_flags(&planner.plan, plan_registers, &planner);
}
