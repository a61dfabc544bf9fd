#include "search/flow/rules/influence.h"

// False if there is no room for it.
static bool enter_stretch(CommonPaths *paths, uint32_t reads, uint32_t writes, uint32_t slots,
                          uint8_t *index) {
  PathStretch *stretch = paths->items;
  const PathStretch *end = paths->items + paths->count;
  while (stretch < end && (stretch->reads != reads || stretch->writes != writes))
    stretch++;
  if (stretch == paths->items + MAX_STRETCHES)
    return false;
  if (stretch == end) {
    paths->count++;
    stretch->reads = (uint8_t)reads;
    stretch->writes = (uint8_t)writes;
    stretch->after_read = stretch->after_write = NO_STRETCH;
    stretch->reached = stretch->observers = 0;
  }
  stretch->reached |= slots;
  *index = (uint8_t)(stretch - paths->items);
  return true;
}

static void spread_in_stretch(const Shape *shape, const TestPair *pair, PathStretch *stretch) {
  const uint32_t traffic = shape->of[OP_READ] | shape->of[OP_WRITE];
  const Traffic one = trial_traffic(&pair->sides[0], stretch->reads, stretch->writes);
  const Traffic other = trial_traffic(&pair->sides[1], stretch->reads, stretch->writes);
  uint32_t done = traffic | bit(shape->count);
  for (uint32_t open = stretch->reached & ~done; open; open = stretch->reached & ~done) {
    const uint32_t slot = first_bit(open);
    const bool forks = shape->next[slot] & (shape->next[slot] - 1);
    const uint32_t first = forks ? shape_ways(shape, slot, one) : shape->next[slot];
    const uint32_t second = forks ? shape_ways(shape, slot, other) : first;
    if (forks && first && second && bit_count(first | second) > 1)
      stretch->observers |= bit(slot);
    stretch->reached |= stretch->ways[slot] = first & second;
    done |= bit(slot);
  }
}

// False if the paths are too long to be kept.
static bool find_paths(const Shape *shape, CommonPaths *paths) {
  const Case *one = paths->pair->sides[0].test;
  const Case *other = paths->pair->sides[1].test;
  uint8_t first = 0;
  paths->count = paths->end_results = 0;
  EACH_BIT(number, shape->setup->goal->contract.results)
    paths->end_results |= one->registers[number] != other->registers[number] ? bit(number) : 0;
  enter_stretch(paths, 0, 0, 1, &first);
  for (PathStretch *stretch = paths->items; stretch < paths->items + paths->count; stretch++) {
    spread_in_stretch(shape, paths->pair, stretch);
    const uint32_t reads = stretch->reads;
    const uint32_t writes = stretch->writes;
    const uint32_t reading = stretch->reached & shape->of[OP_READ];
    const uint32_t writing = stretch->reached & shape->of[OP_WRITE];
    if (writes == one->output.count && writes == other->output.count)
      stretch->observers |= bit(shape->count);
    if (reading && reads < one->start.stream_count && reads < other->start.stream_count &&
        !enter_stretch(paths, reads + 1, writes, reading << 1, &stretch->after_read))
      return false;
    if (!writing || writes == one->output.count || writes == other->output.count)
      continue;
    if (one->output.items[writes] != other->output.items[writes])
      stretch->observers |= writing;
    else if (!enter_stretch(paths, reads, writes + 1, writing << 1, &stretch->after_write))
      return false;
  }
  return true;
}

// Beside the variables of a plan, each of these slots' flags count as one.
typedef uint64_t Influenced;

enum { FLAGS_OF_SLOTS = 32 };

typedef struct {
  const FlowPlan *plan;
  // By branch: registers that are zero where it jumps, and where it does not.
  LiveSet zero_if_jumps[MAX_SLOTS], zero_if_stays[MAX_SLOTS];
  uint32_t has_zeros;
  uint32_t entered[MAX_STRETCHES]; // the slots that `before` is kept for
  Influenced before[MAX_STRETCHES][MAX_SLOTS + 1];
} InfluenceWalk;

// True if that adds something.
static bool arrive(InfluenceWalk *walk, size_t stretch, uint64_t slot, Influenced influenced) {
  const Influenced old = walk->entered[stretch] & bit(slot) ? walk->before[stretch][slot] : 0;
  walk->before[stretch][slot] = old | influenced;
  walk->entered[stretch] |= influenced ? bit(slot) : 0;
  return influenced & ~old;
}

static bool observed_in_stretch(InfluenceWalk *walk, const CommonPaths *paths, size_t index) {
  const FlowPlan *plan = walk->plan;
  const Shape *shape = plan->shape;
  const PathStretch *stretch = &paths->items[index];
  for (uint32_t open = walk->entered[index]; open;) {
    const uint32_t slot = first_bit(open);
    const Influenced before = walk->before[index][slot];
    open &= open - 1;
    if (slot == shape->count) {
      if ((stretch->observers & bit(slot)) && (before & paths->end_results))
        return true;
      continue;
    }
    const uint32_t kind = shape->kind[slot];
    const Influenced uses =
        kind == OP_BRANCH ? (Influenced)plan->sources[slot] << FLAGS_OF_SLOTS : plan->uses[slot];
    if ((before & uses) && (stretch->observers & bit(slot)))
      return true;
    const Influenced changes = plan->changes[slot] | (Influenced)(plan->flag_sources & bit(slot))
                                                         << FLAGS_OF_SLOTS;
    const Influenced after = before & uses ? before | changes : before & ~changes;
    if (kind == OP_READ || kind == OP_WRITE) {
      const uint32_t next = kind == OP_READ ? stretch->after_read : stretch->after_write;
      if (next != NO_STRETCH)
        arrive(walk, next, slot + 1, after);
      continue;
    }
    EACH_BIT(next, stretch->ways[slot]) {
      const LiveSet zeros = !(walk->has_zeros & bit(slot)) ? 0
                            : next == slot + 1             ? walk->zero_if_stays[slot]
                                                           : walk->zero_if_jumps[slot];
      open |= arrive(walk, index, next, after & ~(Influenced)zeros) ? bit(next) : 0;
    }
  }
  return false;
}

static bool is_observed(InfluenceWalk *walk, const CommonPaths *paths) {
  const FlowPlan *plan = walk->plan;
  for (size_t i = 0; i < paths->count; i++)
    walk->entered[i] = 0;
  arrive(walk, 0, 0, paths->pair->in_register);
  for (size_t i = 0; i < paths->count; i++) {
    const PathStretch *stretch = &paths->items[i];
    if (observed_in_stretch(walk, paths, i))
      return true;
    if (!paths->pair->in_register && stretch->reads == paths->pair->position &&
        stretch->after_read != NO_STRETCH)
      EACH_BIT(slot, stretch->reached & plan->shape->of[OP_READ])
        arrive(walk, stretch->after_read, slot + 1, plan->changes[slot]);
  }
  return false;
}

static bool all_observed(InfluenceWalk *walk, ShapePaths *all) {
  const Shape *shape = walk->plan->shape;
  for (uint32_t i = 0; i < shape->setup->far_pair_count; i++) {
    CommonPaths *paths = &all->items[i];
    if (i == all->count) {
      all->count++;
      paths->pair = &shape->setup->far_pairs[i];
      if (!find_paths(shape, paths))
        paths->pair = NULL;
    }
    if (paths->pair && !is_observed(walk, paths))
      return false;
  }
  return true;
}

bool influence_allows_registers(const FlowPlan *plan, ShapePaths *paths) {
  InfluenceWalk walk;
  walk.plan = plan;
  walk.has_zeros = 0;
  return all_observed(&walk, paths);
}

// The register, as a set, that still holds the result whose flags the branch reads.
static LiveSet tested_register(const FlowPlan *plan, uint64_t branch) {
  const Shape *shape = plan->shape;
  LiveSet changed = 0;
  for (uint64_t slot = branch; slot > 0 && !(shape->targets & bit(slot)); slot--) {
    if (plan->flags->written[slot - 1] & FLAG_Z)
      return plan->values & bit(slot - 1) ? bit(plan->dst[slot - 1]) & ~changed : 0;
    changed |= plan->changes[slot - 1];
  }
  return 0;
}

// Where both runs find a register to be zero, it does not differ.
bool influence_allows_flags(const FlowPlan *plan, ShapePaths *paths) {
  const Shape *shape = plan->shape;
  InfluenceWalk walk;
  walk.plan = plan;
  walk.has_zeros = 0;
  EACH_BIT(slot, shape->of[OP_BRANCH]) {
    const LiveSet tested = plan->flags->read[slot] & FLAG_Z ? tested_register(plan, slot) : 0;
    if (!tested || shape->target[slot] == slot + 1)
      continue;
    const uint32_t condition =
        shape->setup->machine->ops[first_bit(plan->flags->rows[slot])].condition;
    walk.zero_if_jumps[slot] = condition & ~(uint32_t)WHEN_Z ? 0 : tested;
    walk.zero_if_stays[slot] = (condition | WHEN_Z) == UINT8_MAX ? tested : 0;
    walk.has_zeros |= bit(slot);
  }
  return !walk.has_zeros || all_observed(&walk, paths);
}
