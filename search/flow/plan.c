// Gives each result a register, then sorts the instructions into control and data.
#include "search/flow/plan.h"

// In a set of definitions, beside the slots: what a register starts with.
#define AT_START (UINT32_C(1) << 31)

typedef struct {
  Plan plan;
  const Shape *shape;
  const Kit *kit;
  uint32_t definers, readers; // slots that may write and read registers
  bool has_scratch;           // results that only set flags can go to a register of their own
  uint32_t free_used;
  uint32_t defined_by[MAX_REGISTERS];           // slots
  uint32_t reach[MAX_SLOTS + 1][MAX_REGISTERS]; // definitions that arrive there
  PlanVisitor *visit;
  void *context;
} Planner;

static uint32_t meaningful_starts(const Kit *kit) {
  return kit->goal->contract.fragment ? UINT32_MAX : kit->goal->contract.inputs;
}

// A start value is left out where it is known to be zero.
static void find_reach(Planner *planner) {
  const Shape *shape = planner->shape;
  EACH_BIT(number, planner->plan.registers) {
    const uint32_t definers = planner->defined_by[number];
    const uint32_t from_start =
        meaningful_starts(planner->kit) & bit(number) ? shape_spread(shape, 1, definers) : 0;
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
  const Kit *kit = planner->kit;
  const uint32_t definers = planner->defined_by[number];
  uint32_t web = kit->pinned & bit(number) ? AT_START : definers & -definers;
  if (kit->goal->contract.results & bit(number))
    web |= planner->reach[planner->shape->count][number];
  for (uint32_t before = 0; before != web && (definers & ~web);) {
    before = web;
    EACH_BIT(slot, planner->readers) {
      const uint32_t tied = kit->two_address ? definers & bit(slot) : 0;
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
  Menu *menu = planner->plan.menu;
  for (uint32_t slot = 0; slot < shape->count; slot++)
    menu[slot].must_read = 0;
  if (!planner->kit->canonical || !goal_uses(planner->kit->goal, RULE_FLOW_ORDER))
    return true;
  EACH_BIT(slot, planner->definers & ((planner->readers & ~shape->targets) >> 1)) {
    const uint32_t first = shape->kind[slot];
    const uint32_t second = shape->kind[slot + 1];
    if (rank_of(first) <= rank_of(second) || (first == OP_POP && second == OP_PUSH) ||
        (first == OP_LOAD && second != OP_WRITE && second != OP_PUSH))
      continue;
    if (!(planner->plan.values & bit(slot)))
      return false;
    if (menu[slot + 1].dst != menu[slot].dst)
      menu[slot + 1].must_read = (uint16_t)bit(menu[slot].dst);
  }
  return true;
}

static void open_registers(Planner *planner, uint64_t slot) {
  Plan *plan = &planner->plan;
  Menu *menu = &plan->menu[slot];
  const bool is_control = !(plan->data & bit(slot)) && menu->kind != OP_WRITE;
  plan->may_serve[slot] = 0;
  menu->readable = 0;
  menu->zero = NO_REGISTER;
  EACH_BIT(number, planner->plan.registers) {
    const uint32_t reach = planner->reach[slot][number];
    // A value that only feeds itself is of use just where its flags are, as in a loop counter.
    const Duties others = reach & plan->values & ~(menu->flags ? 0 : bit(slot));
    plan->serves[slot][number] = 0;
    if (!reach) {
      menu->zero = (uint8_t)number;
    } else if (!is_control || !(reach & plan->data)) {
      menu->readable |= (uint16_t)bit(number);
      plan->serves[slot][number] = others | (is_control ? others << 32 : 0);
      plan->may_serve[slot] |= plan->serves[slot][number];
    }
  }
  // A two-address row can read a zero only from its own register.
  if (planner->kit->two_address && (plan->values & bit(slot)) && !planner->reach[slot][menu->dst])
    menu->zero = menu->dst;
}

// RULE_FLOW_DEAD. A computation is of use only if its value or its flags are. The one instruction
// that reads input must also pass its value on if the answer depends on it, and on to control if
// the path does.
static Duties find_duties(const Planner *planner, bool factored) {
  const Shape *shape = planner->shape;
  const Plan *plan = &planner->plan;
  Duties duties = 0;
  EACH_BIT(slot, plan->values & (shape->of[OP_COMPUTE] | shape->of[OP_LOAD])) {
    const Menu *menu = &plan->menu[slot];
    if (shape->tidy && (!menu->flags || (planner->has_scratch && menu->kind == OP_COMPUTE)))
      duties |= bit(slot);
    // RULE_FLOW_FACTOR. What control does not depend on is data in another plan.
    if (factored && !menu->flags && menu->kind == OP_COMPUTE && !(plan->data & bit(slot)))
      duties |= (Duties)bit(slot) << 32;
  }
  if (shape->tidy && bit_count(shape->of[OP_READ]) == 1 && planner->kit->reads.most)
    duties |= (Duties)shape->of[OP_READ] << (planner->kit->stream_steers ? 32 : 0);
  EACH_BIT(number, planner->kit->goal->contract.results & planner->kit->pinned)
    duties &= ~(Duties)planner->reach[shape->count][number];
  return duties;
}

// Whether chains of readers can lead from every duty to something that is of use in itself.
static bool duties_can_be_met(const Planner *planner) {
  const Plan *plan = &planner->plan;
  Duties open = plan->duties;
  for (Duties before = 0; before != open && open;) {
    before = open;
    EACH_BIT(slot, planner->readers) {
      const bool flags_used = plan->menu[slot].flags != 0;
      if (flags_used || !(open & bit(slot)))
        open &= ~plan->may_serve[slot] | ~(Duties)UINT32_MAX;
      if (!(open >> 32 & bit(slot)))
        open &= ~plan->may_serve[slot] | UINT32_MAX;
    }
  }
  return !open;
}

static bool label(Planner *planner, uint32_t data, bool factored) {
  Plan *plan = &planner->plan;
  plan->data = data;
  EACH_BIT(slot, planner->readers) {
    open_registers(planner, slot);
    const Menu *menu = &plan->menu[slot];
    if (menu->must_read & ~(uint32_t)menu->readable)
      return true;
  }
  plan->duties = find_duties(planner, factored);
  return !duties_can_be_met(planner) || planner->visit(planner->context, plan);
}

// RULE_FLOW_FACTOR. Every program has a true labelling, under which skipping its data leaves its
// path through the code as it was. Trying every labelling therefore loses none.
static bool label_each(Planner *planner) {
  const Kit *kit = planner->kit;
  // Control alone can fail by its reads and writes, or by not ending.
  const bool factored =
      (kit->traffic_varies || planner->shape->loops) && goal_uses(kit->goal, RULE_FLOW_FACTOR);
  uint32_t optional = 0;
  EACH_BIT(slot, factored ? planner->plan.values & planner->shape->of[OP_COMPUTE] : 0)
    if (!planner->plan.menu[slot].flags)
      optional |= bit(slot);
  for (uint32_t data = optional;; data = (data - 1) & optional) {
    if (!label(planner, data, factored))
      return false;
    if (!data)
      return true;
  }
}

static bool finish_registers(Planner *planner) {
  const Kit *kit = planner->kit;
  Plan *plan = &planner->plan;
  const uint32_t only_flags = planner->definers & ~plan->values;
  const uint32_t taken = planner->free_used + (only_flags && planner->has_scratch);
  planner->plan.registers = kit->pinned;
  for (uint32_t i = 0; i < planner->free_used; i++)
    planner->plan.registers |= bit(kit->free_registers[i]);
  if (taken < kit->free_count)
    planner->plan.registers |= bit(kit->free_registers[taken]);
  EACH_BIT(slot, only_flags)
    plan->menu[slot].dst =
        planner->has_scratch ? kit->free_registers[planner->free_used] : (uint8_t)NO_REGISTER;
  plan->written_registers = 0;
  EACH_BIT(slot, plan->values)
    plan->written_registers |= bit(plan->menu[slot].dst);
  if ((kit->changed & ~plan->written_registers) || !order_neighbours(planner))
    return true;
  find_reach(planner);
  if (taken + 2 <= kit->free_count && goal_uses(kit->goal, RULE_FLOW_WEBS))
    EACH_BIT(number, plan->written_registers)
      if (!is_one_web(planner, number))
        return true;
  return label_each(planner);
}

static bool assign(Planner *planner, uint32_t definers);

static bool assign_register(Planner *planner, uint32_t definers, uint64_t number) {
  const uint32_t slot = (uint32_t)__builtin_ctz(definers);
  planner->plan.menu[slot].dst = (uint8_t)number;
  planner->defined_by[number] |= bit(slot);
  const bool going = assign(planner, definers & (definers - 1));
  planner->defined_by[number] &= ~bit(slot);
  return going;
}

// Free registers are alike, so they are taken in order.
static bool assign(Planner *planner, uint32_t definers) {
  if (!definers)
    return finish_registers(planner);
  const Kit *kit = planner->kit;
  const uint32_t slot = (uint32_t)__builtin_ctz(definers);
  Menu *menu = &planner->plan.menu[slot];
  bool going = true;
  if (menu->kind == OP_COMPUTE && (menu->flags || !planner->shape->tidy) &&
      (planner->has_scratch || (menu->rows & kit->without_dst))) {
    menu->only_flags = true;
    planner->plan.values &= ~bit(slot);
    going = assign(planner, definers & (definers - 1));
  }
  menu->only_flags = false;
  if (!(menu->rows & ~kit->without_dst))
    return going;
  planner->plan.values |= bit(slot);
  EACH_BIT(number, kit->pinned & (bit(kit->machine->writable_registers) - 1))
    going = going && assign_register(planner, definers, number);
  const uint32_t used = planner->free_used;
  for (uint32_t i = 0; going && i <= used && i < kit->free_count; i++) {
    planner->free_used = used + (i == used);
    going = assign_register(planner, definers, kit->free_registers[i]);
  }
  planner->free_used = used;
  return going;
}

// RULE_FLOW_DEAD, where only a return can pop. If one constant is all that is ever pushed, returns
// are jumps. And a constant that is no slot may leave nothing but a fault to return to.
static uint8_t pushed_constants_end(const Shape *shape) {
  const Kit *kit = shape->kit;
  if (kit->can_jump && kit->machine->on_empty_return &&
      bit_count(shape->of[OP_PUSH] | shape->of[OP_CALL]) == 1)
    return 1;
  return (uint8_t)(!kit->off_end_halts && kit->machine->on_negative_return ? shape->count + 1 : 0);
}

// One cell for each store, and one that stays as it began. RULE_FLOW_FORMS: memory that is never
// written is zero everywhere; and without pointers cells are alike, so they are taken in order.
static uint8_t cells_to_try(const Shape *shape, uint32_t slot) {
  const Kit *kit = shape->kit;
  const uint32_t stores = bit_count(shape->of[OP_STORE]);
  const uint32_t earlier = bit_count((shape->of[OP_STORE] | shape->of[OP_LOAD]) & (bit(slot) - 1));
  if (!kit->canonical || !goal_uses(kit->goal, RULE_FLOW_FORMS) || kit->goal->contract.fragment)
    return (uint8_t)(stores + 1);
  if (!stores)
    return 0;
  return (uint8_t)((!kit->has_pointers && earlier < stores ? earlier : stores) + 1);
}

static void describe_operands(Planner *planner) {
  const Shape *shape = planner->shape;
  const uint32_t *of = shape->of;
  for (uint32_t slot = 0; slot < shape->count; slot++) {
    Menu *menu = &planner->plan.menu[slot];
    menu->dst = menu->zero = NO_REGISTER;
    menu->drops_idle = shape->tidy;
    if (menu->kind == OP_LOAD || menu->kind == OP_STORE)
      menu->cells = cells_to_try(shape, slot);
    if (menu->kind == OP_PUSH && shape->tidy && !of[OP_POP] && planner->kit->canonical)
      menu->constants_end = pushed_constants_end(shape);
  }
}

static bool plan_registers(void *context, Plan *plan) {
  Planner *planner = context;
  plan->values = 0;
  describe_operands(planner);
  return assign(planner, planner->definers);
}

bool plan_each(const Shape *shape, PlanVisitor *visit, void *context) {
  const Kit *kit = shape->kit;
  const uint32_t *of = shape->of;
  Planner planner = {
      .plan.shape = shape, .shape = shape, .kit = kit, .visit = visit, .context = context};
  planner.definers = of[OP_COMPUTE] | of[OP_LOAD] | of[OP_READ] | of[OP_POP];
  planner.readers =
      of[OP_COMPUTE] | of[OP_LOAD] | of[OP_STORE] | of[OP_WRITE] | of[OP_PUSH] | of[OP_BRANCH_IF];
  planner.has_scratch = !kit->two_address && bit_count(planner.definers) < kit->free_count &&
                        goal_uses(kit->goal, RULE_FLOW_WEBS);
  return plan_each_flags(&planner.plan, plan_registers, &planner);
}
