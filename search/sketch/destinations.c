// Gives each open line its destination, and drops the plans that only rename another's registers.
//
// RULE_SKETCH_REGISTERS has three parts. Each turns a program into one that behaves alike, and that
// writes more of the free registers, or as many with a lower list of destinations. So one is left.
//   - Free registers are first written in the order of their numbers.
//   - While free registers are to spare, a result that no fixed line reads, and that never meets
//     another definition at a use, has a register of its own.
//   - A result that nothing reads goes to the lowest register that is dead there.
#include "base/bits.h"
#include "search/sketch/search.h"

#include <string.h>

static const uint32_t start_definition = UINT32_C(1) << (MOST_DEFINITIONS - 1);

typedef struct {
  SketchRunner *runner;
  bool sees_addresses;
  uint32_t writable;
} DestinationChooser;

static bool flow_into(uint32_t *restrict to, const uint32_t *restrict from) {
  uint32_t added = 0;
  for (uint32_t number = 0; number < MAX_REGISTERS; number++) {
    added |= from[number] & ~to[number];
    to[number] |= from[number];
  }
  return added;
}

static void find_reaching(const DestinationChooser *chooser) {
  SketchPlan *plan = &chooser->runner->plan;
  const Contract *contract = &chooser->runner->search->goal->contract;
  memset(plan->reaching, 0, (plan->count + 1) * sizeof plan->reaching[0]);
  EACH_BIT(number, contract->fragment ? UINT16_MAX : contract->inputs)
    plan->reaching[0][number] = start_definition;
  for (bool changed = true; changed;) {
    changed = false;
    for (uint32_t line = 0; line < plan->count; line++) {
      const Insn *insn = &plan->code.at[line];
      const Op *op = &contract->machine->ops[insn->op];
      uint32_t after[MAX_REGISTERS];
      const uint32_t written = insn->dst.kind == OPERAND_REGISTER ? insn->dst.value : MAX_REGISTERS;
      for (uint32_t number = 0; number < MAX_REGISTERS; number++)
        after[number] = number == written ? plan->definition[line] : plan->reaching[line][number];
      if (op_falls_through(op) || op->kind == OP_HALT)
        flow_into(plan->reaching[op->kind == OP_HALT ? plan->count : line + 1], after);
      if (op_has_target(op))
        changed |= flow_into(plan->reaching[insn->target], after) && insn->target <= line;
      for (uint32_t to = 0; op->kind == OP_RETURN && to <= plan->count; to++)
        changed |= flow_into(plan->reaching[to], after);
    }
  }
}

// Sets of definitions.
typedef struct {
  uint32_t bound;    // must be in the register that they are in
  uint32_t readable; // by an open operand
  uint32_t met;      // reach such an operand together with another
} DefinitionUses;

static DefinitionUses find_uses(const DestinationChooser *chooser) {
  const SketchPlan *plan = &chooser->runner->plan;
  const SketchSearch *search = chooser->runner->search;
  DefinitionUses uses = {0};
  EACH_BIT(number, search->goal->contract.results)
    uses.bound |= plan->reaching[plan->count][number];
  for (uint32_t line = 0; line < plan->count; line++) {
    const Insn *insn = &plan->code.at[line];
    const Op *op = &search->machine->ops[insn->op];
    const uint32_t open = plan->lines[line].open;
    EACH_BIT(number, insn_reads(insn))
      uses.bound |= plan->reaching[line][number];
    const bool chooses =
        (open & (OPEN_A | OPEN_B) && op->a) || (open & OPEN_DST && op->kind == OP_STORE);
    for (uint32_t number = 0; chooses && number < MAX_REGISTERS; number++) {
      const uint32_t reaching = plan->reaching[line][number];
      uses.readable |= reaching;
      uses.met |= reaching & (reaching - 1) ? reaching : 0;
    }
  }
  return uses;
}

// Whether the result of an open line would also be dead in a lower register that is not free.
static bool has_lower_dead_register(const DestinationChooser *chooser, uint32_t index) {
  SketchPlan *plan = &chooser->runner->plan;
  Operand *dst = &plan->code.at[plan->open[index]].dst;
  const uint32_t own = dst->value;
  const uint32_t lower =
      chooser->writable & ~chooser->runner->search->free_registers & ((1U << own) - 1);
  bool has_lower = false;
  for (uint32_t left = lower; left && !has_lower; left &= left - 1) {
    dst->value = (uint32_t)__builtin_ctz(left);
    find_reaching(chooser);
    const DefinitionUses uses = find_uses(chooser);
    has_lower = !((uses.bound | uses.readable) >> index & 1);
  }
  dst->value = own;
  if (lower && !has_lower)
    find_reaching(chooser);
  return has_lower;
}

static bool is_needless(const DestinationChooser *chooser, uint32_t free_written) {
  SketchPlan *plan = &chooser->runner->plan;
  const SketchSearch *search = chooser->runner->search;
  const DefinitionUses uses = find_uses(chooser);
  const bool renames = sketch_prunes(search, RULE_SKETCH_REGISTERS);
  // One spare register takes the result, and another stays zero.
  const bool has_spare = __builtin_popcount(search->free_registers & ~free_written) >= 2 &&
                         !search->goal->contract.fragment;
  uint32_t written = 0;
  uint32_t rewritten = ~search->free_registers;
  for (uint32_t i = 0; i < plan->open_count; i++) {
    rewritten |= written & insn_writes(&plan->code.at[plan->open[i]]);
    written |= insn_writes(&plan->code.at[plan->open[i]]);
  }
  for (uint32_t i = 0; i < plan->open_count; i++) {
    const uint32_t line = plan->open[i];
    const Insn *insn = &plan->code.at[line];
    const Op *op = &search->machine->ops[insn->op];
    plan->is_dead[line] = !((uses.bound | uses.readable) >> i & 1);
    if (insn->dst.kind != OPERAND_REGISTER)
      continue;
    if (plan->is_dead[line] && plan->lines[line].optional && !chooser->sees_addresses &&
        goal_uses(search->goal, RULE_SKETCH_DEAD) &&
        insn_is_dead(search->machine, insn, plan->liveness.after[line] & live_flags(ALL_FLAGS)))
      return true;
    if (!renames || !(plan->lines[line].open & OPEN_DST) || op->a_is_dst)
      continue;
    if (has_spare && rewritten & insn_writes(insn) && !((uses.bound | uses.met) >> i & 1))
      return true;
    if (plan->is_dead[line] && insn_writes(insn) & ~search->free_registers &&
        has_lower_dead_register(chooser, i))
      return true;
  }
  return false;
}

static void try_plan(const DestinationChooser *chooser, uint32_t free_written) {
  SketchRunner *runner = chooser->runner;
  const bool is_likely = runner->search->stage.tier == SKETCH_LIKELY;
  if (is_likely && !slicer_takes(&runner->plan_slicer)) // most such plans are not run at all
    return;
  runner->work += PLAN_WORK;
  sketch_poll(runner);
  find_reaching(chooser);
  if (is_needless(chooser, free_written))
    return;
  if (is_likely) {
    sketch_try_routings(runner);
  } else if (slicer_takes(&runner->plan_slicer) && sketch_compile(runner)) {
    runner->work += PLAN_WORK;
    sketch_run_plan(runner);
  }
}

static void choose_from(const DestinationChooser *chooser, uint32_t index, uint32_t free_written) {
  SketchRunner *runner = chooser->runner;
  SketchPlan *plan = &runner->plan;
  if (index == plan->open_count) {
    try_plan(chooser, free_written);
    return;
  }
  const SketchSearch *search = runner->search;
  Insn *insn = &plan->code.at[plan->open[index]];
  if (!(plan->lines[plan->open[index]].open & OPEN_DST) || insn->dst.kind != OPERAND_REGISTER) {
    choose_from(chooser, index + 1, free_written);
    return;
  }
  const uint32_t fresh = search->free_registers & ~free_written;
  const uint32_t later = goal_uses(search->goal, RULE_SKETCH_REGISTERS) ? fresh & (fresh - 1) : 0;
  EACH_BIT(number, chooser->writable & ~later) {
    if (runner->stopped)
      return;
    insn->dst = operand_register((uint32_t)number);
    if (search->machine->ops[insn->op].a_is_dst)
      insn->a = insn->dst;
    choose_from(chooser, index + 1, free_written | (search->free_registers & 1U << number));
  }
}

// Fixed lines share the last bit when the bits run out. That only blurs the likely tier's guesses.
static void number_definitions(SketchRunner *runner) {
  SketchPlan *plan = &runner->plan;
  uint32_t next = UINT32_C(1) << plan->open_count;
  for (uint32_t line = 0, index = 0; line < plan->count; line++) {
    const bool is_open = index < plan->open_count && plan->open[index] == line;
    const bool has_result = op_has_result(&runner->search->machine->ops[plan->code.at[line].op]);
    plan->definition[line] = is_open ? UINT32_C(1) << index++ : has_result ? next : 0;
    next <<= !is_open && has_result && next << 1 != start_definition;
  }
}

void sketch_try_destinations(SketchRunner *runner, bool sees_addresses) {
  const SketchSearch *search = runner->search;
  DestinationChooser chooser;
  chooser.runner = runner;
  chooser.sees_addresses = sees_addresses;
  chooser.writable = search->named & ((1U << search->machine->writable_registers) - 1);
  number_definitions(runner);
  if (search->stage.tier == SKETCH_LIKELY)
    sketch_find_wanted(runner);
  choose_from(&chooser, 0, 0);
}
