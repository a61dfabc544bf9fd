#include "search/flow/registers.h"

#include "base/invariant.h"

// In a set of definitions, beside the slots: what a register starts with.
#define AT_START (UINT32_C(1) << 31)

enum { CHOICES_BETWEEN_POLLS = 1 << 14 };

typedef struct {
  FlowPlan plan;
  const Shape *shape;
  const FlowSetup *setup;
  PlanWalk *walk;
  RegistersVisitor *visit;
  void *context;
  uint32_t definers, readers;
  uint32_t after_cut; // the readers whose choices all go to the same unit
  uint32_t pinned;
  bool has_scratch; // results that only set flags can go to a register of their own
  uint32_t free_used;
  uint32_t choices;
  uint32_t defined_by[MAX_REGISTERS];

  // Once each result has its register:
  uint32_t registers;                           // all that may be read
  uint32_t one_web;                             // those that must be one web
  uint32_t reach[MAX_SLOTS + 1][MAX_REGISTERS]; // definitions that arrive there
  uint32_t readable[MAX_SLOTS];                 // registers that may hold something other than zero
  uint32_t later_reach[MAX_SLOTS];              // definitions that higher slots can read,
  uint32_t later_operands[MAX_SLOTS];           // and how many registers
} RegisterChooser;

static bool goes_on(RegisterChooser *chooser) {
  return ++chooser->choices % CHOICES_BETWEEN_POLLS || !worker_should_stop(chooser->walk->worker);
}

// A start value is left out where it is known to be zero.
static void find_reach(RegisterChooser *chooser) {
  const Shape *shape = chooser->shape;
  const Contract *contract = &chooser->setup->goal->contract;
  EACH_BIT(number, chooser->registers) {
    const uint32_t definers = chooser->defined_by[number];
    const uint32_t from_start = contract->fragment || (contract->inputs & bit(number))
                                    ? shape_spread(shape, 1, definers)
                                    : 0;
    for (uint32_t slot = 0; slot <= shape->count; slot++)
      chooser->reach[slot][number] = from_start & bit(slot) ? AT_START : 0;
    EACH_BIT(definer, definers)
      EACH_BIT(slot, shape_spread(shape, shape->next[definer], definers))
        chooser->reach[slot][number] |= bit(definer);
  }
}

// RULE_FLOW_WEBS. Definitions need to share a register only if they are linked by common readers,
// or linked to the contract. Otherwise one group of them can move to a spare register.
static bool is_one_web(const RegisterChooser *chooser, uint64_t number, uint32_t readers) {
  const uint32_t definers = chooser->defined_by[number];
  uint32_t web = chooser->pinned & bit(number) ? AT_START : definers & -definers;
  if (chooser->plan.results & bit(number))
    web |= chooser->reach[chooser->shape->count][number];
  for (uint32_t before = 0; before != web && (definers & ~web);) {
    before = web;
    EACH_BIT(slot, readers) {
      const uint32_t tied = chooser->setup->two_address ? definers & bit(slot) : 0;
      const uint32_t group = chooser->reach[slot][number] | tied;
      if (group & web)
        web |= group;
    }
  }
  return !(definers & ~web);
}

static uint32_t readers_of(const RegisterChooser *chooser, uint64_t number) {
  uint32_t readers = 0;
  EACH_BIT(slot, chooser->readers)
    readers |= chooser->plan.reads[slot] & bit(number) ? bit(slot) : 0;
  return readers;
}

// Exchanging independent slots leaves each one's rank as it is. Consumers go before computations
// and those before producers, so that a wrong run fails early.
static uint32_t rank_of(const RegisterChooser *chooser, uint64_t slot) {
  const uint32_t kind = chooser->shape->kind[slot];
  const uint32_t by_kind = kind == OP_COMPUTE ? 1 : chooser->definers & bit(slot) ? 2 : 0;
  return by_kind << 16 | kind << 8 | bit_count(chooser->plan.reads[slot]);
}

static uint32_t tie_break(const RegisterChooser *chooser, uint64_t slot) {
  const FlowPlan *plan = &chooser->plan;
  uint32_t feeds = 0;
  uint32_t fed_by = 0;
  EACH_BIT(other, chooser->readers | chooser->definers) {
    const uint32_t weight = 1 + 3U * chooser->shape->kind[other] + bit_count(plan->reads[other]);
    feeds += plan->sources[other] & bit(slot) ? weight : 0;
    fed_by += plan->sources[slot] & bit(other) ? weight : 0;
  }
  return feeds << 16 | fed_by;
}

static bool are_independent(const RegisterChooser *chooser, uint64_t slot) {
  const FlowPlan *plan = &chooser->plan;
  const uint32_t *of = chooser->shape->of;
  const uint32_t both = bit(slot) | bit(slot + 1);
  const uint32_t first = plan->values & bit(slot) ? bit(plan->dst[slot]) : 0;
  const uint32_t second = plan->values & bit(slot + 1) ? bit(plan->dst[slot + 1]) : 0;
  if ((first & (plan_named(plan, slot + 1) | second)) || (second & plan_named(plan, slot)))
    return false;
  if (!(both & ~shape_flag_writers(chooser->shape)) && (both & chooser->plan.flag_sources))
    return false;
  return (both & ~of[OP_READ]) && (both & ~of[OP_WRITE]) && (both & ~(of[OP_PUSH] | of[OP_POP])) &&
         (both & ~(of[OP_LOAD] | of[OP_STORE]));
}

// RULE_FLOW_ORDER. Independent neighbours can be exchanged, so they are tried in order of rank.
static bool is_out_of_order(const RegisterChooser *chooser) {
  const Shape *shape = chooser->shape;
  if (!chooser->setup->canonical || !goal_uses(chooser->setup->goal, RULE_FLOW_ORDER))
    return false;
  const uint32_t movable = (chooser->readers | chooser->definers) & ~shape->of[OP_BRANCH_IF];
  EACH_BIT(slot, movable & (movable & ~shape->targets) >> 1)
    if (are_independent(chooser, slot)) {
      const uint32_t first = rank_of(chooser, slot);
      const uint32_t second = rank_of(chooser, slot + 1);
      if (first != second ? first > second
                          : tie_break(chooser, slot) > tie_break(chooser, slot + 1))
        return true;
    }
  return false;
}

static void find_sources(RegisterChooser *chooser) {
  FlowPlan *plan = &chooser->plan;
  const uint32_t *of = chooser->shape->of;
  EACH_BIT(slot, chooser->readers) {
    uint32_t sources = of[OP_LOAD] & bit(slot) ? of[OP_STORE] : 0;
    EACH_BIT(number, plan->reads[slot])
      sources |= chooser->reach[slot][number];
    plan->sources[slot] = sources & ~AT_START;
  }
}

static void find_variables(FlowPlan *plan) {
  const uint32_t *of = plan->shape->of;
  for (uint32_t slot = 0; slot < plan->shape->count; slot++) {
    const uint32_t here = bit(slot);
    const LiveSet stack =
        (of[OP_PUSH] | of[OP_POP] | of[OP_CALL] | of[OP_RETURN]) & here ? STACK_VARIABLE : 0;
    const LiveSet memory = (of[OP_LOAD] | of[OP_STORE]) & here ? MEMORY_VARIABLE : 0;
    plan->uses[slot] = plan->reads[slot] | stack | memory;
    plan->changes[slot] = (plan->values & here ? bit(plan->dst[slot]) : 0) | stack |
                          (of[OP_STORE] & here ? memory : 0);
  }
}

static bool finish_reads(RegisterChooser *chooser) {
  EACH_BIT(number, chooser->one_web)
    if (!is_one_web(chooser, number, readers_of(chooser, number)))
      return goes_on(chooser);
  find_sources(chooser);
  if (is_out_of_order(chooser) || plan_has_movable_slot(&chooser->plan) ||
      plan_has_idle_slot(&chooser->plan))
    return goes_on(chooser);
  find_variables(&chooser->plan);
  return chooser->visit(chooser->context, &chooser->plan);
}

// The definitions that the slot makes use of by reading the register. A value that only feeds
// itself is of use just where its flags are, as in a loop counter.
static uint32_t read_by(const RegisterChooser *chooser, uint64_t slot, uint64_t number) {
  return chooser->reach[slot][number] & ~(bit(slot) & ~chooser->plan.flag_sources);
}

static bool choose_reads(RegisterChooser *chooser, uint32_t readers, uint32_t unread);

static bool try_reads(RegisterChooser *chooser, uint32_t readers, uint32_t unread, uint32_t reads) {
  const uint32_t slot = first_bit(readers);
  if (unread & ~chooser->later_reach[slot])
    return true;
  uint32_t registers = 0;
  EACH_BIT(definer, bit_count(unread) > chooser->later_operands[slot] ? unread : 0)
    registers |= bit(chooser->plan.dst[definer]);
  if (bit_count(registers) > chooser->later_operands[slot])
    return true;
  chooser->plan.reads[slot] = (uint16_t)reads;
  return choose_reads(chooser, readers & (readers - 1), unread);
}

// `unread` holds the slots whose value some later choice must still read.
static bool choose_reads(RegisterChooser *chooser, uint32_t readers, uint32_t unread) {
  if (readers == chooser->after_cut) {
    if (chooser->walk->to_skip--)
      return goes_on(chooser);
    chooser->walk->to_skip = chooser->walk->stride - 1;
  }
  if (!readers)
    return unread || finish_reads(chooser);
  const uint32_t slot = first_bit(readers);
  const uint32_t most = chooser->setup->most_reads[chooser->shape->kind[slot]];
  bool going = try_reads(chooser, readers, unread, 0);
  EACH_BIT(x, most ? chooser->readable[slot] : 0) {
    const uint32_t rest = unread & ~read_by(chooser, slot, x);
    going = going && try_reads(chooser, readers, rest, bit(x));
    EACH_BIT(y, most > 1 ? chooser->readable[slot] & (bit(x) - 1) : 0)
      going =
          going && try_reads(chooser, readers, rest & ~read_by(chooser, slot, y), bit(x) | bit(y));
  }
  return going;
}

static void survey_readers(RegisterChooser *chooser) {
  FlowPlan *plan = &chooser->plan;
  uint32_t reach = 0;
  uint32_t operands = 0;
  for (uint32_t slot = chooser->shape->count; slot-- > 0;) {
    if (!(chooser->readers & bit(slot)))
      continue;
    chooser->later_reach[slot] = reach;
    chooser->later_operands[slot] = operands;
    operands += chooser->setup->most_reads[chooser->shape->kind[slot]];
    chooser->readable[slot] = 0;
    plan->zero[slot] = NO_REGISTER;
    EACH_BIT(number, chooser->registers) {
      reach |= read_by(chooser, slot, number);
      if (chooser->reach[slot][number])
        chooser->readable[slot] |= bit(number);
      else if (plan->zero[slot] == NO_REGISTER || !chooser->defined_by[number])
        plan->zero[slot] = (uint8_t)number;
    }
    // A two-address row can read a zero only from its own register.
    if (chooser->setup->two_address && (plan->values & bit(slot)) &&
        !chooser->reach[slot][plan->dst[slot]])
      plan->zero[slot] = plan->dst[slot];
  }
}

// RULE_FLOW_DEAD. A computation is of use only if its value or its flags are. One that only sets
// flags is searched without a value where a register is to spare.
static uint32_t values_to_read(const RegisterChooser *chooser) {
  const Shape *shape = chooser->shape;
  const uint32_t excused =
      chooser->plan.flag_sources & ~(chooser->has_scratch ? shape->of[OP_COMPUTE] : 0);
  const uint32_t computed = chooser->plan.values & (shape->of[OP_COMPUTE] | shape->of[OP_LOAD]);
  return shape->tidy ? computed & ~excused & ~chooser->plan.sources[shape->count] : 0;
}

static bool finish_results(RegisterChooser *chooser) {
  const FlowSetup *setup = chooser->setup;
  FlowPlan *plan = &chooser->plan;
  const uint32_t end = chooser->shape->count;
  const uint32_t only_flags = chooser->definers & ~plan->values;
  const uint32_t taken = chooser->free_used + (only_flags && chooser->has_scratch);
  INVARIANT(taken <= setup->free_count && !(only_flags & ~chooser->shape->of[OP_COMPUTE]));
  chooser->registers = chooser->pinned;
  for (uint32_t i = 0; i < chooser->free_used; i++)
    chooser->registers |= bit(setup->free_registers[i]);
  if (taken < setup->free_count)
    chooser->registers |= bit(setup->free_registers[taken]);
  EACH_BIT(slot, only_flags)
    plan->dst[slot] =
        chooser->has_scratch ? setup->free_registers[chooser->free_used] : (uint8_t)NO_REGISTER;
  EACH_BIT(number, setup->changed)
    if (!chooser->defined_by[number])
      return goes_on(chooser);
  find_reach(chooser);
  chooser->one_web = 0;
  if (taken + 2 <= setup->free_count && goal_uses(setup->goal, RULE_FLOW_WEBS))
    EACH_BIT(number, chooser->registers) {
      if (!is_one_web(chooser, number, chooser->readers))
        return goes_on(chooser);
      chooser->one_web |= is_one_web(chooser, number, 0) ? 0 : bit(number);
    }
  plan->sources[end] = 0;
  EACH_BIT(number, plan->results)
    plan->sources[end] |= chooser->reach[end][number] & ~AT_START;
  survey_readers(chooser);
  return choose_reads(chooser, chooser->readers, values_to_read(chooser)) && goes_on(chooser);
}

static bool choose_results(RegisterChooser *chooser, uint32_t definers);

static bool try_result(RegisterChooser *chooser, uint32_t definers, uint64_t number) {
  const uint32_t slot = first_bit(definers);
  chooser->plan.dst[slot] = (uint8_t)number;
  chooser->defined_by[number] |= bit(slot);
  const bool going = choose_results(chooser, definers & (definers - 1));
  chooser->defined_by[number] &= ~bit(slot);
  return going;
}

// Free registers are alike, so they are taken in order.
static bool choose_results(RegisterChooser *chooser, uint32_t definers) {
  if (!definers)
    return finish_results(chooser);
  const FlowSetup *setup = chooser->setup;
  const uint32_t slot = first_bit(definers);
  const uint32_t kind = chooser->shape->kind[slot];
  bool going = true;
  if (kind == OP_COMPUTE && ((chooser->plan.flag_sources & bit(slot)) || !chooser->shape->tidy) &&
      (chooser->has_scratch || (setup->rows[kind] & setup->without_dst))) {
    chooser->plan.values &= ~bit(slot);
    going = choose_results(chooser, definers & (definers - 1));
  }
  uint64_t rows = 0;
  for (uint32_t flags = chooser->plan.flag_sources >> slot & 1; flags <= ALL_FLAGS; flags++)
    rows |= setup->writing[flags] & setup->rows[kind];
  if (!(rows & ~setup->without_dst))
    return going;
  chooser->plan.values |= bit(slot);
  EACH_BIT(number, chooser->pinned & (bit(setup->machine->writable_registers) - 1))
    going = going && try_result(chooser, definers, number);
  const uint32_t used = chooser->free_used;
  for (uint32_t i = 0; going && i <= used && i < setup->free_count; i++) {
    chooser->free_used = used + (i == used);
    going = try_result(chooser, definers, setup->free_registers[i]);
  }
  chooser->free_used = used;
  return going;
}

bool registers_each(const Shape *shape, const FlagPlan *first, const FlagPlan *end, PlanWalk *walk,
                    RegistersVisitor *visit, void *context) {
  const FlowSetup *setup = shape->setup;
  const uint32_t *of = shape->of;
  RegisterChooser chooser = {.plan.shape = shape,
                             .shape = shape,
                             .setup = setup,
                             .walk = walk,
                             .visit = visit,
                             .context = context,
                             .definers = shape_definers(shape),
                             .readers = shape_readers(shape),
                             .pinned = setup->pinned};
  chooser.after_cut = chooser.readers;
  while (bit_count(chooser.after_cut) > READERS_AFTER_CUT)
    chooser.after_cut &= chooser.after_cut - 1;
  const bool has_spare =
      bit_count(chooser.definers) < setup->free_count && goal_uses(setup->goal, RULE_FLOW_WEBS);
  chooser.has_scratch = has_spare && !setup->two_address;
  // RULE_FLOW_WEBS. A free register does all that a preserved one does, and need not be restored.
  chooser.pinned &= has_spare ? ~setup->borrowed : UINT32_MAX;
  chooser.plan.results = setup->goal->contract.results & chooser.pinned;
  for (uint32_t slot = 0; slot < shape->count; slot++) {
    const bool pops = (of[OP_POP] | of[OP_RETURN]) & bit(slot);
    chooser.plan.dst[slot] = chooser.plan.zero[slot] = NO_REGISTER;
    chooser.plan.sources[slot] = pops ? of[OP_PUSH] | of[OP_CALL] : first->sources[slot];
    chooser.plan.flag_sources |= first->sources[slot];
    for (const FlagPlan *flags = first; flags < end; flags++)
      chooser.plan.flags_live |= flags->live[slot] ? bit(slot) : 0;
  }
  return choose_results(&chooser, chooser.definers);
}
