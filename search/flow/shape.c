#include "search/flow/shape.h"

#include <string.h>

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

static Traffic traffic_through(const Shape *shape, uint64_t slot, Traffic traffic) {
  return shape->kind[slot] == OP_READ    ? traffic_and_read(traffic)
         : shape->kind[slot] == OP_WRITE ? traffic_and_write(traffic)
                                         : traffic;
}

// The traffic of the paths that end, and keep to these counts on their way.
static Traffic traffic_within(const Shape *shape, Traffic on_the_way) {
  Traffic before[MAX_SLOTS + 1] = {TRAFFIC_NONE};
  for (uint32_t open = 1; open;) {
    const uint32_t slot = first_bit(open);
    open &= open - 1;
    const Traffic after = traffic_through(shape, slot, before[slot]) & on_the_way;
    EACH_BIT(next, shape->next[slot]) {
      if (next < shape->count && (after & ~before[next]))
        open |= bit(next);
      before[next] |= after;
    }
  }
  return before[shape->count];
}

// Whether for each test some path does all that it asks, in an order that it allows. Paths that
// keep to the order of all tests at once settle most.
static bool keeps_order(const Shape *shape) {
  const TrafficDemand *first = shape->setup->demands.items;
  const TrafficDemand *end = first + shape->setup->demands.count;
  Traffic strictest = TRAFFIC_ANY;
  for (const TrafficDemand *demand = first; demand < end; demand++)
    strictest &= demand->on_the_way;
  const Traffic settled = traffic_within(shape, strictest);
  for (const TrafficDemand *demand = first; demand < end; demand++)
    if (!(settled & demand->at_end) &&
        !(traffic_within(shape, demand->on_the_way) & demand->at_end))
      return false;
  return true;
}

// RULE_FLOW_TRAFFIC. Some test calls for numbers of reads and writes that no path has, or that none
// has without writing an answer before it could know it.
static bool measure_traffic(Shape *shape) {
  const FlowSetup *setup = shape->setup;
  const bool used = goal_uses(setup->goal, RULE_FLOW_TRAFFIC);
  for (uint32_t slot = 0; slot < shape->count; slot++)
    shape->traffic[slot] = used ? 0 : TRAFFIC_ANY;
  shape->traffic[shape->count] = used ? TRAFFIC_NONE : TRAFFIC_ANY;
  if (!used)
    return true;
  for (bool changed = true; changed;) {
    changed = false;
    for (uint32_t slot = shape->count; slot-- > 0;) {
      Traffic after = 0;
      EACH_BIT(next, shape->next[slot])
        after |= shape->traffic[next];
      const Traffic before = traffic_through(shape, slot, after);
      changed |= before != shape->traffic[slot];
      shape->traffic[slot] = before;
    }
  }
  for (size_t i = 0; i < setup->demands.count; i++)
    if (!(shape->traffic[0] & setup->demands.items[i].at_end))
      return false;
  uint32_t after_writes = 0;
  EACH_BIT(slot, shape->of[OP_WRITE])
    after_writes |= shape->later[slot];
  return !(after_writes & shape->of[OP_READ]) || keeps_order(shape);
}

// The slots that can change the way that the branch goes.
static uint32_t deciders_of(const Shape *shape, uint64_t branch) {
  return shape->kind[branch] == OP_BRANCH ? shape_flag_writers(shape) : shape_definers(shape);
}

// RULE_FLOW_FLAGS. A run that takes this way from the branch comes straight back to it with nothing
// changed that the branch reads, and so never ends. A right program always goes the other way.
static bool spins(const Shape *shape, uint32_t branch, uint32_t slot) {
  const uint32_t stops = deciders_of(shape, branch) | shape_branches(shape) | shape->of[OP_RETURN] |
                         shape->of[OP_HALT] | bit(shape->count);
  for (uint32_t i = 0; i < shape->count && !(stops & bit(slot)); i++)
    slot = shape->kind[slot] == OP_JUMP || shape->kind[slot] == OP_CALL ? shape->target[slot]
                                                                        : slot + 1;
  return slot == branch;
}

static bool has_spinning_branch(const Shape *shape) {
  if (!shape->tidy || !goal_uses(shape->setup->goal, RULE_FLOW_FLAGS))
    return false;
  EACH_BIT(slot, shape_branches(shape))
    if (spins(shape, (uint32_t)slot, shape->target[slot]) ||
        (shape->setup->can_jump && spins(shape, (uint32_t)slot, (uint32_t)slot + 1)))
      return true;
  return false;
}

static bool finish(Shape *shape) {
  if (has_spinning_branch(shape))
    return false;
  link_slots(shape);
  const uint32_t needed = (bit(shape->count) - 1) & ~shape->of[OP_NOP];
  if (shape->tidy && (needed & ~shape_spread(shape, 1, 0)))
    return false;
  if (uses_jump_rule(shape) && has_idle_branch(shape))
    return false;
  shape->in_loop = 0;
  memcpy(shape->later, shape->next, sizeof shape->later);
  for (uint32_t via = 0; via < shape->count; via++) // Warshall's algorithm
    for (uint32_t slot = 0; slot < shape->count; slot++)
      shape->later[slot] |= shape->later[via] & -(shape->later[slot] >> via & 1);
  for (uint32_t slot = 0; slot < shape->count; slot++)
    shape->in_loop |= shape->later[slot] & bit(slot);
  if ((shape->tidy && has_useless_slot(shape)) || !measure_traffic(shape))
    return false;
  const uint32_t traffic = shape->of[OP_READ] | shape->of[OP_WRITE];
  shape->idle_loops = shape->busy_loops = 0;
  EACH_BIT(slot, shape->in_loop) {
    shape->idle_loops |= shape_spread(shape, shape->next[slot], traffic) & bit(slot);
    EACH_BIT(other, shape->later[slot] & traffic)
      shape->busy_loops |= shape->later[other] & shape->idle_loops & bit(slot);
  }
  return true;
}

// A *need* is something that some jump's target must do, or else finish() would drop the shape.
// Keeping count of them ends most hopeless choices early. Sets of needs are bit masks.
typedef struct {
  Shape shape;
  uint32_t jumps;
  uint32_t choices[MAX_SLOTS];
  uint32_t need_count;
  uint64_t meets[MAX_SLOTS][MAX_SLOTS + 1]; // by jump and target
  uint64_t later_meets[MAX_SLOTS];          // what the jumps after this one can do
  ShapeVisitor *visit;
  void *context;
} Aiming;

// Jumps `from` these slots `to` those meet the next need.
static void note_jumps(Aiming *aiming, uint32_t from, uint32_t to) {
  EACH_BIT(slot, aiming->need_count < 64 ? aiming->jumps & from : 0)
    EACH_BIT(target, aiming->choices[slot] & to)
      aiming->meets[slot][target] |= UINT64_C(1) << aiming->need_count;
}

static void add_need(Aiming *aiming, uint32_t from, uint32_t to) {
  if (aiming->shape.of[OP_RETURN] & from)
    return;
  note_jumps(aiming, from, to);
  aiming->need_count += aiming->need_count < 64;
}

// A loop round one of the slots has a jump from behind it to before it.
static void need_loop(Aiming *aiming, uint32_t slots) {
  if (!slots || (aiming->shape.of[OP_RETURN] >> first_bit(slots)))
    return;
  EACH_BIT(slot, slots)
    note_jumps(aiming, ~(bit(slot) - 1), bit(slot + 1) - 1);
  aiming->need_count++;
}

static void find_needs(Aiming *aiming) {
  const Shape *shape = &aiming->shape;
  const FlowSetup *setup = shape->setup;
  const uint32_t *of = shape->of;
  if (goal_uses(setup->goal, RULE_FLOW_TRAFFIC)) {
    need_loop(aiming, bit_count(of[OP_READ]) < setup->reads.most ? of[OP_READ] : 0);
    need_loop(aiming, bit_count(of[OP_WRITE]) < setup->writes.most ? of[OP_WRITE] : 0);
  }
  if (!shape->tidy || !shape->count)
    return;
  const uint32_t stops = of[OP_JUMP] | of[OP_CALL] | of[OP_RETURN] | of[OP_HALT];
  const uint32_t inside = bit(shape->count) - 1;
  const uint32_t returned_to = shape->returns_anywhere ? inside
                               : of[OP_RETURN]         ? of[OP_CALL] << 1
                                                       : 0;
  EACH_BIT(slot, stops << 1 & inside & ~of[OP_NOP]) {
    add_need(aiming, bit(slot) - 1, inside & ~(bit(slot) - 1));
    if (!(returned_to & bit(slot)) && aiming->need_count < 64) {
      note_jumps(aiming, inside, bit(slot));
      aiming->need_count++;
    }
  }
  // Where a run cannot end by going on, a jump must lead out of the rest of the code.
  const bool runs_off = setup->off_end_halts && !(stops & bit(shape->count - 1));
  EACH_BIT(slot, runs_off ? 0 : inside & ~of[OP_NOP])
    if (!(of[OP_HALT] >> slot))
      add_need(aiming, ~(bit(slot) - 1), (bit(slot) - 1) | bit(shape->count));
}

static bool aim(Aiming *aiming, uint32_t jumps, uint64_t needs) {
  Shape *shape = &aiming->shape;
  if (!jumps)
    return needs || !finish(shape) || aiming->visit(aiming->context, shape);
  const uint32_t slot = first_bit(jumps);
  EACH_BIT(target, aiming->choices[slot]) {
    const uint64_t rest = needs & ~aiming->meets[slot][target];
    shape->target[slot] = (uint8_t)target;
    if (!(rest & ~aiming->later_meets[slot]) && !aim(aiming, jumps & (jumps - 1), rest))
      return false;
  }
  return true;
}

// The targets from which a run comes straight back to the branch, as in spins().
static uint32_t spinning_targets(const Shape *shape, uint32_t slot) {
  const uint32_t *of = shape->of;
  if (!(shape_branches(shape) & bit(slot)) || !shape->tidy ||
      !goal_uses(shape->setup->goal, RULE_FLOW_FLAGS))
    return 0;
  const uint32_t stops = deciders_of(shape, slot) | shape_branches(shape) | of[OP_RETURN] |
                         of[OP_HALT] | of[OP_JUMP] | of[OP_CALL];
  uint32_t targets = 0;
  while (slot-- > 0 && !(stops & bit(slot)))
    targets |= bit(slot);
  return targets;
}

bool shape_each(const FlowSetup *setup, const Census *census, const uint8_t kinds[MAX_SLOTS],
                ShapeVisitor *visit, void *context) {
  Aiming aiming;
  Shape *shape = &aiming.shape;
  shape->setup = setup;
  shape->count = census->slots;
  shape->tidy = census_is_tidy(setup, census);
  memcpy(shape->kind, kinds, sizeof shape->kind);
  if (shape->tidy && shape->count && ends_badly(shape))
    return true;
  shape->sees_addresses = census_sees_addresses(setup, census);
  shape->returns_anywhere = shape->sees_addresses && census->of[OP_PUSH] && census->of[OP_RETURN];
  memset(shape->of, 0, sizeof shape->of);
  memset(shape->target, 0, sizeof shape->target);
  for (uint32_t slot = 0; slot < shape->count; slot++)
    shape->of[shape->kind[slot]] |= bit(slot);
  aiming.jumps = shape_branches(shape) | shape->of[OP_JUMP] | shape->of[OP_CALL];
  aiming.need_count = 0;
  aiming.visit = visit;
  aiming.context = context;
  EACH_BIT(slot, aiming.jumps) {
    aiming.choices[slot] = (bit(shape->count + 1) - 1) & ~spinning_targets(shape, (uint32_t)slot);
    EACH_BIT(target, aiming.choices[slot]) {
      aiming.meets[slot][target] = 0;
      if (target_is_useless(shape, (uint32_t)slot, (uint32_t)target))
        aiming.choices[slot] &= ~bit(target);
    }
  }
  find_needs(&aiming);
  uint64_t meets = 0;
  for (uint32_t slot = shape->count; slot-- > 0;) {
    aiming.later_meets[slot] = meets;
    EACH_BIT(target, aiming.jumps & bit(slot) ? aiming.choices[slot] : 0)
      meets |= aiming.meets[slot][target];
  }
  return aim(&aiming, aiming.jumps, aiming.need_count ? UINT64_MAX >> (64 - aiming.need_count) : 0);
}
