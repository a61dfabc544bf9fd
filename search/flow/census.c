#include "search/flow/census.h"

bool census_sees_addresses(const FlowSetup *setup, const Census *census) {
  const uint8_t *of = census->of;
  if (setup->goal->contract.fragment) // it faults where it mixes the two
    return false;
  return (of[OP_CALL] && of[OP_POP]) || (of[OP_PUSH] && of[OP_RETURN]);
}

bool census_is_tidy(const FlowSetup *setup, const Census *census) {
  return goal_uses(setup->goal, RULE_FLOW_DEAD) &&
         (!census_sees_addresses(setup, census) || setup->rows[OP_NOP]);
}

uint32_t census_jumps(const Census *census) {
  const uint8_t *of = census->of;
  return (uint32_t)(of[OP_JUMP] + of[OP_BRANCH] + of[OP_BRANCH_IF] + of[OP_CALL]);
}

uint32_t census_storage(const Census *census) {
  const uint8_t *of = census->of;
  return (uint32_t)(of[OP_LOAD] + of[OP_STORE] + of[OP_PUSH] + of[OP_POP] + of[OP_CALL] +
                    of[OP_RETURN]);
}

static bool writes_flags(const FlowSetup *setup, const Census *census) {
  for (OpKind kind = OP_COMPUTE; kind <= OP_LOAD; kind++)
    EACH_BIT(row, census->of[kind] ? setup->rows[kind] : 0)
      if (setup->machine->ops[row].flags)
        return true;
  return false;
}

// RULE_FLOW_DEAD, by counting: each of these instructions does nothing, or faults when reached.
static bool has_useless_kind(const FlowSetup *setup, const Census *census) {
  const uint8_t *of = census->of;
  const bool pops = of[OP_POP] || of[OP_RETURN];
  const bool pushes = of[OP_PUSH] || of[OP_CALL];
  if ((of[OP_NOP] && !census_sees_addresses(setup, census)) || (of[OP_STORE] && !of[OP_LOAD]))
    return true;
  if ((of[OP_PUSH] && !pops) || (of[OP_POP] && !pushes))
    return true;
  if (of[OP_RETURN] && !pushes && setup->machine->on_empty_return != FAULT_NONE)
    return true;
  // A call that nothing returns from is a jump. So is the only call, and then so are its returns.
  if (of[OP_CALL] && setup->can_jump &&
      (!pops ||
       (of[OP_CALL] == 1 && !of[OP_PUSH] && !of[OP_POP] && setup->machine->on_empty_return)))
    return true;
  return of[OP_BRANCH] && setup->can_jump && !setup->goal->contract.fragment &&
         !writes_flags(setup, census);
}

// RULE_FLOW_TRAFFIC, by counting: without a way back, each instruction runs at most once.
static bool lacks_traffic(const FlowSetup *setup, const Census *census) {
  const uint8_t *of = census->of;
  const bool repeats = census_jumps(census) || of[OP_RETURN];
  if (of[OP_WRITE] < setup->writes.most && (!of[OP_WRITE] || !repeats))
    return true;
  if (of[OP_READ] < setup->reads.most && (!of[OP_READ] || !repeats))
    return true;
  return !setup->off_end_halts && !of[OP_HALT] &&
         !(of[OP_RETURN] && (setup->machine->on_empty_return == FAULT_NONE ||
                             setup->machine->on_negative_return == FAULT_NONE));
}

typedef struct {
  const FlowSetup *setup;
  bool skips_straight;
  uint32_t class;
  uint32_t charged; // of Machine.jump_length
  CensusVisitor *visit;
  void *context;
  Census census;
} CensusWalk;

static bool is_wanted(const CensusWalk *walk) {
  const FlowSetup *setup = walk->setup;
  const Census *census = &walk->census;
  if (walk->charged !=
      machine_ending_length(setup->machine, census_jumps(census) > 0, census->of[OP_HALT] > 0))
    return false;
  if (walk->skips_straight && !census_jumps(census) && !census_storage(census))
    return false;
  if (goal_uses(setup->goal, RULE_FLOW_TRAFFIC) && lacks_traffic(setup, census))
    return false;
  return !census_is_tidy(setup, census) || !has_useless_kind(setup, census);
}

// Whether no more instructions can bring the census into the class.
static bool misses_class(const Census *census, uint32_t class, bool has_all_computes) {
  const uint32_t mask = bit(CLASS_BITS) - 1;
  return (has_all_computes && census->of[OP_COMPUTE] != class >> 2 * CLASS_BITS) ||
         census_jumps(census) > (class >> CLASS_BITS & mask) ||
         census_storage(census) > (class & mask);
}

static void count_from(CensusWalk *walk, OpKind kind, uint32_t length_left) {
  Census *census = &walk->census;
  if (walk->class != EVERY_CLASS && misses_class(census, walk->class, kind != OP_COMPUTE))
    return;
  if (length_left == 0) {
    if ((walk->class == EVERY_CLASS || census_class(census) == walk->class) && is_wanted(walk))
      walk->visit(walk->context, census);
    return;
  }
  for (; kind < OP_KIND_COUNT; kind++) {
    const uint32_t length = walk->setup->length[kind];
    if (!length || length > length_left)
      continue;
    census->of[kind]++;
    census->slots++;
    count_from(walk, kind, length_left - length);
    census->of[kind]--;
    census->slots--;
  }
}

void census_each(const FlowSetup *setup, uint32_t length, uint32_t class, CensusVisitor *visit,
                 void *context) {
  CensusWalk walk = {setup,   straight_covers(setup->goal, length), class, 0, visit, context,
                     {{0}, 0}};
  const Machine *machine = setup->machine;
  for (; walk.charged <= machine->jump_length; walk.charged++)
    if (length >= walk.charged)
      count_from(&walk, OP_COMPUTE, length - walk.charged);
}

uint64_t census_order_count(const Census *census) {
  const uint64_t most = UINT64_C(1) << 56;
  uint64_t orders = 1;
  uint64_t placed = 0;
  for (OpKind kind = OP_COMPUTE; kind < OP_KIND_COUNT; kind++)
    for (uint64_t i = 1; i <= census->of[kind]; i++) {
      orders = orders * ++placed / i;
      if (orders > most)
        return most;
    }
  return orders;
}

void census_order(const Census *census, uint64_t rank, uint8_t kinds[MAX_SLOTS]) {
  Census rest = *census;
  uint64_t orders = census_order_count(census);
  for (uint32_t slot = 0; slot < census->slots; slot++, rest.slots--)
    for (OpKind kind = OP_COMPUTE; kind < OP_KIND_COUNT; kind++) {
      if (!rest.of[kind])
        continue;
      kinds[slot] = (uint8_t)kind;
      const uint64_t starting_so = orders * rest.of[kind] / rest.slots;
      if (rank < starting_so) {
        orders = starting_so;
        rest.of[kind]--;
        break;
      }
      rank -= starting_so;
    }
}

static void exchange(uint8_t *one, uint8_t *other) {
  const uint8_t kept = *one;
  *one = *other;
  *other = kept;
}

// Ranks are lexicographic.
void census_next_order(const Census *census, uint8_t kinds[MAX_SLOTS]) {
  uint32_t rising = census->slots - 2;
  while (kinds[rising] >= kinds[rising + 1])
    rising--;
  uint32_t greater = census->slots - 1;
  while (kinds[greater] <= kinds[rising])
    greater--;
  exchange(&kinds[rising], &kinds[greater]);
  for (uint32_t low = rising + 1, high = census->slots - 1; low < high; low++, high--)
    exchange(&kinds[low], &kinds[high]);
}
