// Lists the routings of a plan. Of the results that are of no use yet, it takes one that feeds no
// other such. That one is either read by an open line, or let go to waste.
#include "base/bits.h"
#include "search/sketch/likely/likely.h"

#include <math.h>
#include <string.h>

typedef struct {
  SketchRunner *runner;
  Routing routing;
  uint32_t results;   // the lines that are there for their results,
  uint32_t removable; // and of those, the holes that do nothing else
  uint32_t observed;  // what the other lines and the contract read
  uint32_t steps;     // of the listing so far
  bool is_compiled;
} RoutingLister;

void sketch_find_wanted(SketchRunner *runner) {
  SketchPlan *plan = &runner->plan;
  const Contract *contract = &runner->search->goal->contract;
  Liveness liveness;
  Code code;
  code.count = plan->count;
  for (uint32_t line = 0; line < plan->count; line++) {
    code.at[line] = plan->code.at[line];
    if (plan->lines[line].open & OPEN_DST)
      code.at[line].dst = (Operand){0};
  }
  code_liveness(contract->machine, &code, contract->results, LIVENESS_SOUND, &liveness);
  for (uint32_t line = 0; line < plan->count; line++)
    plan->wanted[line] = (uint16_t)liveness.after[line];
}

// Adds `from` to the sources of each branch that its flags reach, from `line` on.
static void follow_flags(RoutingLister *lister, uint32_t from, uint32_t flags, uint32_t line,
                         uint8_t *seen) {
  const SketchPlan *plan = &lister->runner->plan;
  for (; line < plan->count && flags & ~seen[line]; line++) {
    const Insn *insn = &plan->code.at[line];
    const Op *op = &lister->runner->search->machine->ops[insn->op];
    seen[line] |= (uint8_t)flags;
    if (op->kind == OP_BRANCH && op_flags_read(op) & flags)
      lister->routing.sources[line] |= from;
    flags &= ~(uint32_t)op->flags;
    if (op_has_target(op))
      follow_flags(lister, from, flags, insn->target, seen);
    if (!op_falls_through(op))
      return;
  }
}

// Any load may read any store, and any pop any push.
static void find_sources(RoutingLister *lister) {
  const SketchPlan *plan = &lister->runner->plan;
  const Op *ops = lister->runner->search->machine->ops;
  Routing *routing = &lister->routing;
  uint32_t stores = 0;
  uint32_t pushes = 0;
  memset(routing->sources, 0, plan->count * sizeof *routing->sources);
  for (uint32_t line = 0; line < plan->count; line++) {
    const Insn *insn = &plan->code.at[line];
    const uint32_t flags = ops[insn->op].flags & plan->liveness.after[line] >> MAX_REGISTERS;
    stores |= operand_in_memory(insn->dst) ? plan->definition[line] : 0;
    pushes |= ops[insn->op].kind == OP_PUSH ? plan->definition[line] : 0;
    uint8_t seen[MAX_CODE];
    if (flags)
      follow_flags(lister, plan->definition[line], flags, line + 1, memset(seen, 0, plan->count));
  }
  for (uint32_t line = 0; line < plan->count; line++) {
    const Insn *insn = &plan->code.at[line];
    uint32_t sources = 0;
    EACH_BIT(number, insn_reads(insn))
      sources |= plan->reaching[line][number];
    routing->values_read |= sources;
    routing->sources[line] |=
        sources | (operand_in_memory(insn->a) || operand_in_memory(insn->b) ? stores : 0) |
        (op_is_among(&ops[insn->op], 1U << OP_POP | 1U << OP_RETURN) ? pushes : 0);
  }
}

static void sort_lines(RoutingLister *lister) {
  const SketchPlan *plan = &lister->runner->plan;
  const Contract *contract = &lister->runner->search->goal->contract;
  EACH_BIT(number, contract->results)
    lister->observed |= plan->reaching[plan->count][number];
  lister->routing.values_read |= lister->observed;
  for (uint32_t line = 0; line < plan->count; line++) {
    const Op *op = &contract->machine->ops[plan->code.at[line].op];
    const uint32_t own = plan->definition[line];
    if (own)
      lister->routing.feeders[__builtin_ctz(own)] |= lister->routing.sources[line];
    if (!op_has_result(op))
      lister->observed |= own | lister->routing.sources[line];
    else
      lister->results |= own;
    if (plan->lines[line].optional && op_is_among(op, 1U << OP_COMPUTE | 1U << OP_LOAD))
      lister->removable |= own;
  }
}

static void try_routing(RoutingLister *lister) {
  SketchRunner *runner = lister->runner;
  const double weight = exp2(-routing_surprise(runner, &lister->routing));
  const double work = fmin(weight / runner->search->weight, 1) * runner->search->work;
  runner->weight += weight;
  runner->work += ROUTING_WORK;
  if (work < LEAST_ROUTING_WORK || runner->stopped)
    return;
  lister->is_compiled = lister->is_compiled || sketch_compile(runner);
  runner->work += PLAN_WORK;
  runner->most_passed = 0;
  if (lister->is_compiled)
    routing_run(runner, &lister->routing, (uint64_t)work);
  runner->weight_passed += weight * runner->most_passed;
}

static uint32_t open_operands(const SketchRunner *runner, uint32_t line) {
  const SketchPlan *plan = &runner->plan;
  const uint32_t open = plan->lines[line].open;
  uint32_t most = 0;
  EACH_BIT(row, plan->rows[line]) {
    const Op *op = &runner->search->machine->ops[row];
    const uint32_t count = (uint32_t)(open & OPEN_A && op->a && !op->a_is_dst) +
                           (uint32_t)(open & OPEN_B && op->b) +
                           (uint32_t)(open & OPEN_DST && op->kind == OP_STORE);
    most = count > most ? count : most;
  }
  return most;
}

static void list_routings(RoutingLister *lister);

// `group` is the line and those that it both feeds and is fed by. Reading any will do.
static void try_readers(RoutingLister *lister, uint32_t group) {
  const SketchPlan *plan = &lister->runner->plan;
  for (uint32_t i = 0; i < plan->open_count; i++) {
    const uint32_t line = plan->open[i];
    uint16_t *reads = &lister->routing.reads[i];
    const uint32_t sources = lister->routing.feeders[i];
    if (group >> i & 1 ||
        (uint32_t)__builtin_popcount(*reads) >= open_operands(lister->runner, line))
      continue;
    EACH_BIT(number, lister->runner->search->named & ~(uint32_t)*reads) {
      if (!(plan->reaching[line][number] & group))
        continue;
      *reads ^= (uint16_t)(1U << number);
      lister->routing.feeders[i] |= plan->reaching[line][number];
      list_routings(lister);
      *reads ^= (uint16_t)(1U << number);
      lister->routing.feeders[i] = sources;
    }
  }
}

static void list_routings(RoutingLister *lister) {
  Routing *routing = &lister->routing;
  const uint32_t unused =
      lister->results & ~routing_with_feeders(routing, lister->observed | routing->wasted);
  if (lister->steps++ >= MOST_ROUTING_STEPS)
    return;
  if (!unused) {
    try_routing(lister);
    return;
  }
  // A line's feeders grow along the way to the end, so the last has a set that no other holds.
  uint32_t last = 0;
  uint32_t feeders = 0;
  EACH_BIT(number, unused) {
    const uint32_t own = routing_with_feeders(routing, UINT32_C(1) << number) & unused;
    if (!(feeders & ~own) && own != feeders) {
      last = UINT32_C(1) << number;
      feeders = own;
    }
  }
  uint32_t group = 0;
  EACH_BIT(number, feeders)
    group |=
        routing_with_feeders(routing, UINT32_C(1) << number) & last ? UINT32_C(1) << number : 0;
  try_readers(lister, group);
  if (group & lister->removable) // a shorter program stands for those with a useless hole
    return;
  routing->wasted ^= last;
  list_routings(lister);
  routing->wasted ^= last;
}

void sketch_try_routings(SketchRunner *runner) {
  RoutingLister lister = {.runner = runner};
  find_sources(&lister);
  sort_lines(&lister);
  routing_study_loops(runner, &lister.routing);
  routing_count_plan_traits(runner, &lister.routing);
  runner->work += PLAN_WORK;
  list_routings(&lister);
}
