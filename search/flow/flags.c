#include "search/flow/flags.h"

#include "base/alloc.h"

// A set of values of the three flags, in the form of Op.condition.
typedef uint8_t FlagStates;

enum { ANY_STATE = 0xff };

typedef struct {
  FlagPlan plan;
  FlagPlans *plans;
  const Shape *shape;
  uint32_t writers;
  FlagStates jumps[MAX_SLOTS], stays[MAX_SLOTS]; // a branch without a row yet may do either
  uint8_t written[MAX_SLOTS];                    // live or not
  uint8_t may_live[MAX_SLOTS];
} FlagChooser;

static FlagStates forget(uint32_t states, uint64_t flags) {
  if (flags & FLAG_Z)
    states |= (states & WHEN_Z) >> 1 | (states << 1 & WHEN_Z);
  if (flags & FLAG_C)
    states |= (states & WHEN_C) >> 2 | (states << 2 & WHEN_C);
  if (flags & FLAG_N)
    states |= (states & WHEN_N) >> 4 | (states << 4 & WHEN_N);
  return (FlagStates)states;
}

// The states that a slot may turn these into, or else from which it may reach them. No result is
// both zero and negative.
static FlagStates through(const Shape *shape, uint64_t slot, FlagStates states, bool backward) {
  uint32_t result = 0;
  EACH_BIT(way, shape->setup->ways_to_write[shape->kind[slot]]) {
    const uint32_t possible =
        (way & FLAG_Z) && (way & FLAG_N) ? ANY_STATE ^ (WHEN_Z & WHEN_N) : ANY_STATE;
    result |= backward ? forget(states & possible, way) : forget(states, way) & possible;
  }
  return (FlagStates)result;
}

static FlagStates on_edge(const FlagChooser *chooser, uint64_t slot, uint64_t next) {
  if (chooser->shape->kind[slot] != OP_BRANCH)
    return ANY_STATE;
  return (FlagStates)((next == chooser->shape->target[slot] ? chooser->jumps[slot] : 0) |
                      (next == slot + 1 ? chooser->stays[slot] : 0));
}

// The states in which a run may come to each slot and still end.
static void find_useful_states(const FlagChooser *chooser, FlagStates *useful) {
  const Shape *shape = chooser->shape;
  FlagStates reached[MAX_SLOTS + 1] = {shape->setup->goal->contract.fragment ? ANY_STATE : 1};
  for (uint32_t open = 1; open;) {
    const uint32_t slot = first_bit(open);
    open &= open - 1;
    const FlagStates after =
        chooser->writers & bit(slot) ? through(shape, slot, reached[slot], false) : reached[slot];
    EACH_BIT(next, shape->next[slot]) {
      const FlagStates states = after & on_edge(chooser, slot, next);
      if (next < shape->count && (states & ~reached[next]))
        open |= bit(next);
      reached[next] |= states;
    }
  }
  useful[shape->count] = ANY_STATE;
  for (bool changed = true; changed;) {
    changed = false;
    for (uint32_t slot = shape->count; slot-- > 0;) {
      FlagStates states = 0;
      EACH_BIT(next, shape->next[slot])
        states |= useful[next] & on_edge(chooser, slot, next);
      if (chooser->writers & bit(slot))
        states = through(shape, slot, states, true);
      states &= reached[slot];
      changed |= states != useful[slot];
      useful[slot] = states;
    }
  }
}

// RULE_FLOW_FLAGS. Follows the values of the flags through the shape, letting each instruction that
// writes some give them any value. A branch that no run which ends can take is of no use, and one
// that all take is a jump. A jump to a branch that it then always leaves the same way can go there
// directly, which saves a step.
static bool has_needless_branch(const FlagChooser *chooser) {
  const Shape *shape = chooser->shape;
  const FlowSetup *setup = shape->setup;
  if (!shape->tidy || !goal_uses(setup->goal, RULE_FLOW_FLAGS))
    return false;
  FlagStates useful[MAX_SLOTS + 1] = {0};
  find_useful_states(chooser, useful);
  EACH_BIT(slot, shape_branches(shape) | shape->of[OP_JUMP] | shape->of[OP_CALL]) {
    const uint32_t target = shape->target[slot];
    const FlagStates taken = useful[slot] & on_edge(chooser, slot, target) & useful[target];
    if (!taken)
      return true;
    if (shape->kind[slot] == OP_BRANCH && setup->can_jump &&
        !(useful[slot] & chooser->stays[slot] & useful[slot + 1]))
      return true;
    if (setup->canonical && (shape->of[OP_BRANCH] & bit(target)) &&
        (!(taken & chooser->jumps[target]) || !(taken & chooser->stays[target])))
      return true;
  }
  return false;
}

// The flags that some branch may read, before and after each slot.
static void find_live(const FlagChooser *chooser, const uint8_t *written, uint8_t *before,
                      uint8_t *after) {
  const Shape *shape = chooser->shape;
  for (uint32_t slot = 0; slot <= shape->count; slot++)
    before[slot] = 0;
  for (bool changed = true; changed;) {
    changed = false;
    for (uint32_t slot = shape->count; slot-- > 0;) {
      after[slot] = 0;
      EACH_BIT(next, shape->next[slot])
        after[slot] |= before[next];
      const uint8_t now = (uint8_t)((after[slot] & ~written[slot]) | chooser->plan.read[slot]);
      changed |= now != before[slot];
      before[slot] = now;
    }
  }
}

// Bit m says that some row writes exactly m of the flags that may matter.
static uint32_t ways_to_write(const FlagChooser *chooser, uint64_t slot) {
  uint32_t ways = 0;
  EACH_BIT(way, chooser->shape->setup->ways_to_write[chooser->shape->kind[slot]])
    ways |= bit(way & chooser->may_live[slot]);
  return ways;
}

// RULE_FLOW_JUMPS. A branch on flags that nothing has written always goes the same way. So does one
// on a flag that comes from a single instruction, unless that instruction lets it vary.
static bool find_sources(FlagChooser *chooser, uint64_t branch) {
  const Shape *shape = chooser->shape;
  FlagPlan *plan = &chooser->plan;
  uint32_t sources = 0;
  uint32_t writers = 0;
  EACH_BIT(flag, plan->read[branch]) {
    writers = 0;
    EACH_BIT(slot, chooser->writers)
      writers |= plan->written[slot] & bit(flag) ? bit(slot) : 0;
    EACH_BIT(slot, writers)
      sources |= shape_spread(shape, shape->next[slot], writers) & bit(branch) ? bit(slot) : 0;
  }
  plan->sources[branch] = sources;
  if (!shape->tidy || !shape->setup->can_jump)
    return true;
  if (bit_count(sources) == 1 && bit_count(plan->read[branch]) == 1 &&
      !(shape_spread(shape, 1, writers) & bit(branch)))
    plan->varying[first_bit(sources)] |= plan->read[branch];
  return sources || shape->setup->goal->contract.fragment;
}

// RULE_FLOW_FORMS. Memory that is never written holds zeros, so a load differs from a computation
// of zero only in keeping the flags.
static bool has_idle_load(const Shape *shape, const uint8_t *live_after) {
  const FlowSetup *setup = shape->setup;
  if (shape->of[OP_STORE] || setup->goal->contract.fragment || !setup->can_clear)
    return false;
  EACH_BIT(slot, shape->of[OP_LOAD])
    if (!live_after[slot])
      return true;
  return false;
}

static void finish(FlagChooser *chooser) {
  const Shape *shape = chooser->shape;
  FlagPlan *plan = &chooser->plan;
  uint8_t live[MAX_SLOTS];
  find_live(chooser, chooser->written, plan->live, live);
  if (has_idle_load(shape, live))
    return;
  EACH_BIT(slot, chooser->writers) {
    plan->written[slot] = chooser->written[slot] & live[slot];
    // Choices that differ only in dead flags give one plan; the first of them stands for it.
    EACH_BIT(way, ways_to_write(chooser, slot))
      if (way < chooser->written[slot] && (way & live[slot]) == plan->written[slot])
        return;
    plan->rows[slot] = plan->varying[slot] = 0;
    for (uint32_t flags = 0; flags <= ALL_FLAGS; flags++)
      if ((flags & live[slot]) == plan->written[slot])
        plan->rows[slot] |= shape->setup->writing[flags] & shape->setup->rows[shape->kind[slot]];
  }
  EACH_BIT(branch, shape->of[OP_BRANCH])
    if (!find_sources(chooser, branch))
      return;
  LIST_PUSH(chooser->plans, *plan);
}

static void choose_written(FlagChooser *chooser, uint32_t writers) {
  if (!writers) {
    finish(chooser);
    return;
  }
  const uint32_t slot = first_bit(writers);
  EACH_BIT(way, ways_to_write(chooser, slot)) {
    chooser->written[slot] = (uint8_t)way;
    choose_written(chooser, writers & (writers - 1));
  }
}

static void start_writers(FlagChooser *chooser) {
  uint8_t always[MAX_SLOTS] = {0};
  EACH_BIT(slot, chooser->writers) {
    always[slot] = ALL_FLAGS;
    EACH_BIT(way, chooser->shape->setup->ways_to_write[chooser->shape->kind[slot]])
      always[slot] &= (uint8_t)way;
  }
  find_live(chooser, always, chooser->plan.live, chooser->may_live);
  choose_written(chooser, chooser->writers);
}

// RULE_FLOW_JUMPS. A branch over a jump is the opposite branch, where there is one.
static uint64_t useful_branch_rows(const Shape *shape, uint64_t slot) {
  const FlowSetup *setup = shape->setup;
  const bool over_jump = shape->tidy && goal_uses(setup->goal, RULE_FLOW_JUMPS) &&
                         shape->target[slot] == slot + 2 && shape->kind[slot + 1] == OP_JUMP &&
                         !(shape->targets & bit(slot + 1));
  return setup->rows[shape->kind[slot]] & (over_jump ? ~setup->invertible : UINT64_MAX);
}

static void choose_branches(FlagChooser *chooser, uint32_t branches) {
  if (!branches) {
    start_writers(chooser);
    return;
  }
  const uint32_t slot = first_bit(branches);
  EACH_BIT(row, useful_branch_rows(chooser->shape, slot)) {
    const Op *op = &chooser->shape->setup->machine->ops[row];
    chooser->plan.rows[slot] = UINT64_C(1) << row;
    chooser->plan.read[slot] = op_flags_read(op);
    chooser->jumps[slot] = op->condition;
    chooser->stays[slot] = (FlagStates)~op->condition;
    if (!has_needless_branch(chooser))
      choose_branches(chooser, branches & (branches - 1));
  }
  chooser->jumps[slot] = chooser->stays[slot] = ANY_STATE;
}

void flag_plans_list(const Shape *shape, FlagPlans *plans) {
  FlagChooser chooser = {.plans = plans, .shape = shape, .writers = shape_flag_writers(shape)};
  plans->count = 0;
  for (uint32_t slot = 0; slot < shape->count; slot++) {
    chooser.plan.rows[slot] = shape->kind[slot] == OP_BRANCH_IF
                                  ? useful_branch_rows(shape, slot)
                                  : shape->setup->rows[shape->kind[slot]];
    chooser.jumps[slot] = chooser.stays[slot] = ANY_STATE;
    if (!chooser.plan.rows[slot])
      return;
  }
  choose_branches(&chooser, shape->of[OP_BRANCH]);
}
