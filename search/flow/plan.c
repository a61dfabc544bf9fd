// Puts plans together. Many choices of flags differ only in the branches' conditions, and have the
// same slots feeding each branch. Such a group shares its choices of registers.
#include "search/flow/kernel.h"
#include "search/flow/registers.h"
#include "search/flow/rules/influence.h"
#include "search/flow/rules/values.h"

#include <stdlib.h>
#include <string.h>

typedef struct {
  PlanWalk *walk;
  const FlagPlan *first, *end; // the group
  ShapeTraces traces;
  bool has_traces;
  ShapePaths paths;
} FlagGroup;

// RULE_FLOW_DEAD, where only a return can pop. If one constant is all that is ever pushed, returns
// are jumps. And a constant that is no slot may leave nothing but a fault to return to.
static uint32_t pushed_constants_end(const Shape *shape) {
  const FlowSetup *setup = shape->setup;
  if (setup->can_jump && setup->machine->on_empty_return &&
      bit_count(shape->of[OP_PUSH] | shape->of[OP_CALL]) == 1)
    return 1;
  return (uint8_t)(!setup->off_end_halts && setup->machine->on_negative_return ? shape->count + 1
                                                                               : 0);
}

// One cell for each store, and one that stays as it began. RULE_FLOW_FORMS: memory that is never
// written is zero everywhere; and without pointers cells are alike, so they are taken in order.
static uint32_t cells_to_try(const Shape *shape, uint32_t slot) {
  const FlowSetup *setup = shape->setup;
  const uint32_t stores = bit_count(shape->of[OP_STORE]);
  const uint32_t earlier = bit_count((shape->of[OP_STORE] | shape->of[OP_LOAD]) & (bit(slot) - 1));
  if (!setup->canonical || !goal_uses(setup->goal, RULE_FLOW_FORMS) ||
      setup->goal->contract.fragment)
    return stores + 1;
  if (!stores)
    return 0;
  return (!setup->has_pointers && earlier < stores ? earlier : stores) + 1;
}

static uint8_t role_of(const FlowPlan *plan, uint32_t slot, uint32_t number) {
  if (number == NO_REGISTER)
    return ROLE_NONE;
  if (plan->reads[slot] & bit(number))
    return number == first_bit(plan->reads[slot]) ? ROLE_X : ROLE_Y;
  return number == plan->dst[slot] ? ROLE_RESULT : ROLE_ZERO;
}

static Operand with_register(const FlowPlan *plan, uint32_t slot, Operand operand) {
  const uint32_t reads = plan->reads[slot];
  if (operand.kind & (OPERAND_REGISTER | OPERAND_INDIRECT))
    operand.value = operand.value == ROLE_X        ? first_bit(reads)
                    : operand.value == ROLE_Y      ? first_bit(reads & (reads - 1))
                    : operand.value == ROLE_RESULT ? plan->dst[slot]
                                                   : plan->zero[slot];
  return operand;
}

Insn plan_insn(const FlowPlan *plan, uint32_t slot, uint32_t filling) {
  const Insn *insn = &plan->lists[slot]->insns[filling];
  const bool jumps = op_has_target(&plan->shape->setup->machine->ops[insn->op]);
  return (Insn){insn->op, jumps ? plan->shape->target[slot] : 0,
                with_register(plan, slot, insn->dst), with_register(plan, slot, insn->a),
                with_register(plan, slot, insn->b)};
}

// All but what the flags decide.
static SlotLimits limits_of(const FlowPlan *plan, uint32_t slot) {
  const Shape *shape = plan->shape;
  const uint8_t kind = shape->kind[slot];
  SlotLimits limits = {.kind = kind,
                       .reads = (uint8_t)bit_count(plan->reads[slot]),
                       .dst = role_of(plan, slot, plan->dst[slot]),
                       .zero = role_of(plan, slot, plan->zero[slot]),
                       .only_flags = kind == OP_COMPUTE && !(plan->values & bit(slot)),
                       .drops_idle = shape->tidy};
  if (kind == OP_LOAD || kind == OP_STORE)
    limits.cells = (uint8_t)cells_to_try(shape, slot);
  if (kind == OP_PUSH && shape->tidy && !shape->of[OP_POP] && shape->setup->canonical)
    limits.constants_end = (uint16_t)pushed_constants_end(shape);
  const Goal *goal = shape->setup->goal;
  limits.from_zero = kind == OP_COMPUTE && plan->sources[slot] == bit(slot) && limits.reads == 1 &&
                     !goal->contract.fragment && !(goal->contract.inputs & plan->reads[slot]) &&
                     shape->setup->canonical && goal_uses(goal, RULE_FLOW_ORBITS);
  return limits;
}

// False if some slot has no filling.
static bool find_lists(FlowPlan *plan, SlotLimits *limits, FillingCache *cache) {
  const FlagPlan *flags = plan->flags;
  for (uint32_t slot = 0; slot < plan->shape->count; slot++) {
    limits[slot].rows = flags->rows[slot];
    limits[slot].flags = flags->written[slot];
    limits[slot].varying = flags->varying[slot];
    if (!plan->lists[slot] ||
        memcmp(&plan->lists[slot]->limits, &limits[slot], sizeof *limits) != 0)
      plan->lists[slot] = filling_cache_find(cache, &limits[slot]);
    if (!plan->lists[slot]->count)
      return false;
  }
  return true;
}

static bool visit_group(void *context, FlowPlan *plan) {
  FlagGroup *group = context;
  PlanWalk *walk = group->walk;
  if (!influence_allows_registers(plan, &group->paths))
    return true;
  SlotLimits limits[MAX_SLOTS];
  for (uint32_t slot = 0; slot < plan->shape->count; slot++)
    limits[slot] = limits_of(plan, slot);
  if (!answers_limit_slots(plan, limits) || !projections_allow_registers(walk, plan, limits))
    return true;
  AnswerGuard guard;
  answers_find_guard(plan, &guard);
  bool prepared = false;
  for (plan->flags = group->first; plan->flags < group->end; plan->flags++) {
    if (!answers_limit_flags(plan, &guard, limits) ||
        !influence_allows_flags(plan, &group->paths) || !find_lists(plan, limits, walk->cache) ||
        !projections_allow_lists(walk, plan))
      continue;
    if (!group->has_traces)
      traces_find(plan->shape, &group->traces);
    if (!prepared)
      plan_prepare(plan, &group->traces);
    group->has_traces = prepared = true;
    uint64_t work = WORK_OF_A_PLAN;
    if (!walk->kernel->fill(walk->filler, plan, &group->traces, walk->share, walk->worker, &work))
      return false;
    projections_charge(walk->projections, work);
  }
  return true;
}

// Moves the rest of its group next to `first`, and returns the group's end.
static FlagPlan *gather_group(const Shape *shape, FlagPlan *first, const FlagPlan *all_end) {
  FlagPlan *end = first + 1;
  for (FlagPlan *other = end; other < all_end; other++)
    if (!memcmp(other->sources, first->sources, shape->count * sizeof *first->sources)) {
      const FlagPlan member = *other;
      *other = *end;
      *end++ = member;
    }
  return end;
}

PlanWalk *plan_walk_new(const FlowSetup *setup, Worker *worker) {
  PlanWalk *walk = alloc_zeroed(1, sizeof *walk);
  const FillKernel *kernel = PICK_KERNEL(flow_fill, setup->machine->bits);
  *walk = (PlanWalk){kernel,
                     kernel->create(setup),
                     filling_cache_new(setup),
                     projections_new(setup),
                     .worker = worker,
                     .stride = 1};
  return walk;
}

void plan_walk_free(void *walk) {
  PlanWalk *freed = walk;
  freed->kernel->destroy(freed->filler);
  filling_cache_free(freed->cache);
  projections_free(freed->projections);
  free(freed->flag_plans.items);
  free(freed);
}

bool plan_walk_shape(void *context, const Shape *shape) {
  PlanWalk *walk = context;
  filling_cache_trim(walk->cache);
  projections_begin_shape(walk->projections);
  flag_plans_list(shape, &walk->flag_plans);
  FlagGroup group;
  group.walk = walk;
  group.has_traces = false;
  group.paths.count = 0;
  for (size_t done = 0; done < walk->flag_plans.count;) {
    FlagPlan *first = &walk->flag_plans.items[done];
    group.first = first;
    group.end = gather_group(shape, first, walk->flag_plans.items + walk->flag_plans.count);
    done += (size_t)(group.end - first);
    if (!registers_each(shape, first, group.end, walk, visit_group, &group))
      return false;
  }
  return !worker_should_stop(walk->worker);
}
