// Chooses which flags each branch reads and which of those each instruction writes. That makes the
// flow of flags exact before any row is chosen.
#include "search/flow/plan.h"

typedef struct {
  FlowPlan *plan;
  const Shape *shape;
  uint32_t writers; // slots whose rows may write flags
  uint64_t branch_rows[MAX_SLOTS];
  uint8_t written[MAX_SLOTS]; // as far as chosen
  uint8_t may_live[MAX_SLOTS];
  FlagsVisitor *visit;
  void *context;
} Flagging;

// The flags that some branch may read after each slot, before anything overwrites them.
static void find_live(const Flagging *flagging, const uint8_t *written, uint8_t *live) {
  const Shape *shape = flagging->shape;
  uint8_t before[MAX_SLOTS + 1] = {0};
  for (bool changed = true; changed;) {
    changed = false;
    for (uint32_t slot = shape->count; slot-- > 0;) {
      live[slot] = 0;
      EACH_BIT(next, shape->next[slot])
        live[slot] |= before[next];
      const uint8_t now =
          (uint8_t)((live[slot] & ~written[slot]) | flagging->plan->flags_read[slot]);
      changed |= now != before[slot];
      before[slot] = now;
    }
  }
}

// A set of flag masks: bit m says that some row writes exactly m of `among`.
static uint32_t ways_to_write(const Flagging *flagging, uint64_t slot, uint32_t among) {
  const FlowSetup *setup = flagging->shape->setup;
  uint32_t ways = 0;
  for (uint32_t flags = 0; flags <= ALL_FLAGS; flags++)
    if (setup->writing[flags] & setup->rows[flagging->shape->kind[slot]])
      ways |= bit(flags & among);
  return ways;
}

// RULE_FLOW_JUMPS. A branch on flags that nothing has written always goes the same way. So does one
// on a flag that comes from a single instruction, unless that instruction lets it vary.
static bool has_constant_branch(const Flagging *flagging) {
  const Shape *shape = flagging->shape;
  FlowPlan *plan = flagging->plan;
  if (!shape->tidy || !shape->setup->can_jump)
    return false;
  EACH_BIT(branch, shape->of[OP_BRANCH]) {
    const uint8_t read = plan->flags_read[branch];
    uint32_t writers = 0;
    EACH_BIT(slot, flagging->writers)
      writers |= plan->limits[slot].flags & read ? bit(slot) : 0;
    const uint32_t barriers = bit_count(read) == 1 ? writers : 0;
    uint32_t sources = 0;
    EACH_BIT(slot, writers)
      sources |= shape_spread(shape, shape->next[slot], barriers) & bit(branch) ? bit(slot) : 0;
    if (!sources && !shape->setup->goal->contract.fragment)
      return true;
    if (bit_count(sources) == 1 && !(shape_spread(shape, 1, barriers) & bit(branch)))
      plan->limits[__builtin_ctz(sources)].varying |= read;
  }
  return false;
}

// RULE_FLOW_FORMS. Memory that is never written holds zeros, so a load differs from a computation
// of zero only in keeping the flags.
static bool has_idle_load(const Shape *shape, const uint8_t *live) {
  const FlowSetup *setup = shape->setup;
  if (shape->of[OP_STORE] || setup->goal->contract.fragment || !setup->can_clear)
    return false;
  EACH_BIT(slot, shape->of[OP_LOAD])
    if (!live[slot])
      return true;
  return false;
}

static bool finish(Flagging *flagging) {
  const Shape *shape = flagging->shape;
  uint8_t live[MAX_SLOTS];
  find_live(flagging, flagging->written, live);
  if (has_idle_load(shape, live))
    return true;
  EACH_BIT(slot, flagging->writers) {
    SlotLimits *limits = &flagging->plan->limits[slot];
    limits->flags = flagging->written[slot] & live[slot];
    // Choices that differ only in dead flags give one plan; the first of them stands for it.
    EACH_BIT(way, ways_to_write(flagging, slot, flagging->may_live[slot]))
      if (way < flagging->written[slot] && (way & live[slot]) == limits->flags)
        return true;
    limits->rows = limits->varying = 0;
    for (uint32_t flags = 0; flags <= ALL_FLAGS; flags++)
      if ((flags & live[slot]) == limits->flags)
        limits->rows |= shape->setup->writing[flags] & shape->setup->rows[shape->kind[slot]];
  }
  return has_constant_branch(flagging) || flagging->visit(flagging->context, flagging->plan);
}

static bool choose_written(Flagging *flagging, uint32_t writers) {
  if (!writers)
    return finish(flagging);
  const uint32_t slot = (uint32_t)__builtin_ctz(writers);
  EACH_BIT(way, ways_to_write(flagging, slot, flagging->may_live[slot])) {
    flagging->written[slot] = (uint8_t)way;
    if (!choose_written(flagging, writers & (writers - 1)))
      return false;
  }
  return true;
}

static bool start_writers(Flagging *flagging) {
  uint8_t always[MAX_SLOTS] = {0};
  EACH_BIT(slot, flagging->writers) {
    always[slot] = ALL_FLAGS;
    EACH_BIT(way, ways_to_write(flagging, slot, ALL_FLAGS))
      always[slot] &= (uint8_t)way;
  }
  find_live(flagging, always, flagging->may_live);
  return choose_written(flagging, flagging->writers);
}

// RULE_FLOW_JUMPS. Right after a branch on one flag, that flag is known.
static bool repeats_test(const Flagging *flagging, uint32_t slot, uint32_t read) {
  const Shape *shape = flagging->shape;
  return shape->tidy && shape->setup->can_jump && slot > 0 && !(shape->targets & bit(slot)) &&
         bit_count(read) == 1 && flagging->plan->flags_read[slot - 1] == read;
}

static bool choose_read(Flagging *flagging, uint32_t branches) {
  if (!branches)
    return start_writers(flagging);
  const uint32_t slot = (uint32_t)__builtin_ctz(branches);
  for (uint8_t read = 1; read <= (uint8_t)ALL_FLAGS; read++) {
    const uint64_t rows = flagging->branch_rows[slot] & flagging->shape->setup->reading[read];
    if (!rows)
      continue;
    flagging->plan->limits[slot].rows = rows;
    flagging->plan->flags_read[slot] = read;
    if (!repeats_test(flagging, slot, read) && !choose_read(flagging, branches & (branches - 1)))
      return false;
  }
  return true;
}

// RULE_FLOW_JUMPS. A branch over a jump is the opposite branch, where there is one.
static uint64_t useful_branch_rows(const Shape *shape, uint64_t slot) {
  const FlowSetup *setup = shape->setup;
  const bool over_jump = shape->tidy && goal_uses(setup->goal, RULE_FLOW_JUMPS) &&
                         shape->target[slot] == slot + 2 && shape->kind[slot + 1] == OP_JUMP &&
                         !(shape->targets & bit(slot + 1));
  return setup->rows[shape->kind[slot]] & (over_jump ? ~setup->invertible : UINT64_MAX);
}

bool plan_each_flags(FlowPlan *plan, FlagsVisitor *visit, void *context) {
  const Shape *shape = plan->shape;
  Flagging flagging = {plan, shape, .visit = visit, .context = context,
                       .writers = shape->of[OP_COMPUTE] | shape->of[OP_LOAD]};
  for (uint32_t slot = 0; slot < shape->count; slot++) {
    plan->limits[slot] =
        (SlotLimits){.rows = shape->setup->rows[shape->kind[slot]], .kind = shape->kind[slot]};
    plan->flags_read[slot] = 0;
  }
  EACH_BIT(slot, shape->of[OP_BRANCH] | shape->of[OP_BRANCH_IF]) {
    plan->limits[slot].rows = flagging.branch_rows[slot] = useful_branch_rows(shape, slot);
    if (!plan->limits[slot].rows)
      return true;
  }
  return choose_read(&flagging, shape->of[OP_BRANCH]);
}
