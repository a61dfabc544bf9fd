// Counts the traits of a routing (traits.h), and adds their surprises up.
#include "base/bits.h"
#include "search/sketch/likely/likely.h"

#include <string.h>

// Short programs add to a register that is still zero, for a copy that sets the flags.
static bool copies_beside_zero(const Op *op, const Insn *insn) {
  return op->kind == OP_COMPUTE && !(insn_reads(insn) & insn_writes(insn)) &&
         !prim_can_fault(op->prim) && prim_apply(op->prim, 2, 0, 16) == 2;
}

static void count_unset(const SketchRunner *runner, uint32_t *traits) {
  const SketchPlan *plan = &runner->plan;
  uint32_t counted = 0;
  bool loads = false;
  bool stores = false;
  for (uint32_t line = 0; line < plan->count; line++) {
    const Insn *insn = &plan->code.at[line];
    const Op *op = &runner->search->machine->ops[insn->op];
    loads |= operand_in_memory(insn->a) || operand_in_memory(insn->b);
    stores |= operand_in_memory(insn->dst);
    EACH_BIT(number, insn_reads(insn) & ~counted)
      if (!plan->reaching[line][number]) {
        traits[copies_beside_zero(op, insn) ? ROUTING_COPY : ROUTING_UNSET]++;
        counted |= 1U << number;
      }
  }
  traits[ROUTING_UNSET] += loads && !stores;
}

static void count_open_line(const SketchRunner *runner, uint32_t line, uint32_t *traits) {
  const SketchPlan *plan = &runner->plan;
  const Insn *insn = &plan->code.at[line];
  const Op *op = &runner->search->machine->ops[insn->op];
  const uint32_t own = insn_writes(insn);
  const LiveSet flags = plan->liveness.after[line] & live_flags(ALL_FLAGS);
  if (op->kind != OP_COMPUTE)
    traits[op_has_target(op)     ? ROUTING_JUMP
           : op->kind == OP_LOAD ? ROUTING_LOAD
                                 : ROUTING_TRANSFER]++;
  traits[ROUTING_COMPARISON] += op->kind == OP_COMPUTE && !own;
  traits[ROUTING_LOAD_BEFORE_BRANCH] += op->kind == OP_LOAD && flags;
  traits[ROUTING_WANTED] += (own & plan->wanted[line]) != 0;
  traits[ROUTING_WANTED_WITH_FLAGS] += own & plan->wanted[line] && flags & live_flags(op->flags);
  traits[ROUTING_READ_NEXT] += line + 1 < plan->count && own & insn_reads(insn + 1);
  traits[ROUTING_CARRIED] += own && plan->reaching[line][insn->dst.value] & plan->definition[line];
}

void routing_count_plan_traits(const SketchRunner *runner, Routing *routing) {
  count_unset(runner, routing->traits);
  for (uint32_t i = 0; i < runner->plan.open_count; i++)
    count_open_line(runner, runner->plan.open[i], routing->traits);
}

// Returns the registers in which the open lines must find the results of written ones.
static uint32_t count_reads(const SketchPlan *plan, const Routing *routing, uint32_t *traits) {
  const uint32_t open_lines = (UINT32_C(1) << plan->open_count) - 1;
  uint32_t values_read = routing->values_read;
  uint32_t awaited = 0;
  uint32_t earlier = 0;
  for (uint32_t i = 0, line = 0; i < plan->open_count; i++) {
    for (; line < plan->open[i]; line++)
      earlier |= plan->definition[line];
    EACH_BIT(number, routing->reads[i]) {
      const uint32_t sources = plan->reaching[line][number];
      values_read |= sources;
      awaited |= sources & open_lines ? 0 : 1U << number;
      traits[sources & open_lines ? ROUTING_READS_OPEN : ROUTING_READS_WRITTEN]++;
      traits[ROUTING_READS_OWN] += insn_writes(&plan->code.at[line]) >> number & 1U;
      traits[ROUTING_READS_PREVIOUS] += line && sources & plan->definition[line - 1];
      traits[ROUTING_READS_LATER] += !(sources & earlier);
    }
  }
  for (uint32_t line = 0; line < plan->count; line++)
    traits[ROUTING_FLAGS_ONLY] += !plan->lines[line].open && insn_writes(&plan->code.at[line]) &&
                                  plan->definition[line] & ~values_read & ~routing->wasted;
  traits[ROUTING_WASTED] = (uint32_t)__builtin_popcount(routing->wasted);
  return awaited;
}

// A result that no written line wants may go to many registers to the same effect, and a few are
// enough: an operand of its own, the register of an open line before it, or the first idle one.
static void count_clobbers(const SketchRunner *runner, const Routing *routing, uint32_t awaited,
                           uint32_t *traits) {
  const SketchPlan *plan = &runner->plan;
  const SketchSearch *search = runner->search;
  uint32_t idle = search->named & ((1U << search->machine->writable_registers) - 1) & ~awaited;
  for (uint32_t i = 0; i < plan->open_count; i++)
    idle &= ~(uint32_t)plan->wanted[plan->open[i]];
  idle = idle & search->free_registers ? idle & search->free_registers : idle;
  uint32_t written = 0;
  for (uint32_t i = 0; i < plan->open_count; i++) {
    const uint32_t own = insn_writes(&plan->code.at[plan->open[i]]);
    const uint32_t left = idle & ~written;
    traits[ROUTING_CLOBBERS] +=
        left && own & ~(plan->wanted[plan->open[i]] | routing->reads[i] | written | (left & -left));
    written |= own;
  }
}

static uint32_t feeders_of(const SketchPlan *plan, const Routing *routing, uint32_t line) {
  const uint32_t own = plan->definition[line];
  return own ? routing->feeders[__builtin_ctz(own)] : routing->sources[line];
}

static uint32_t find_data(const SketchPlan *plan, const Routing *routing) {
  uint32_t data = routing->inputs;
  for (uint32_t before = 0; before != data;) {
    before = data;
    for (uint32_t line = 0; line < plan->count; line++)
      data |= feeders_of(plan, routing, line) & data ? plan->definition[line] : 0;
  }
  return data;
}

static uint32_t address_feeders(const SketchPlan *plan, const Routing *routing, uint32_t line) {
  const Insn *insn = &plan->code.at[line];
  const Operand operands[] = {insn->dst, insn->a, insn->b};
  uint32_t registers = plan->lines[line].open & OPEN_A && operand_in_memory(insn->a)
                           ? routing->reads[__builtin_ctz(plan->definition[line])]
                           : 0;
  for (uint32_t i = 0; i < COUNT_OF(operands); i++)
    registers |= operands[i].kind == OPERAND_INDIRECT ? 1U << operands[i].value : 0;
  uint32_t feeders = 0;
  EACH_BIT(number, registers)
    feeders |= plan->reaching[line][number];
  return feeders;
}

static void count_uses_of_data(const SketchRunner *runner, Routing *routing, uint32_t *traits) {
  const SketchPlan *plan = &runner->plan;
  uint32_t addresses = 0;
  uint32_t outputs = 0;
  uint32_t loads = 0;
  for (uint32_t line = 0; line < plan->count; line++) {
    const Insn *insn = &plan->code.at[line];
    const Op *op = &runner->search->machine->ops[insn->op];
    const uint32_t feeders = feeders_of(plan, routing, line);
    const uint32_t address = address_feeders(plan, routing, line);
    addresses |= address;
    outputs |= op->kind == OP_WRITE ? feeders : 0;
    loads |= op_is_among(op, 1U << OP_LOAD | 1U << OP_POP) ? plan->definition[line] : 0;
    traits[ROUTING_DATA_ADDRESS] += (address & routing->data) != 0;
    if (op_has_target(op) && feeders & routing->data)
      traits[insn->target <= line ? ROUTING_DATA_LOOP : ROUTING_DATA_BRANCH]++;
  }
  routing->addresses = routing_with_feeders(routing, addresses);
  traits[ROUTING_LOAD_UNWRITTEN] =
      (uint32_t)__builtin_popcount(loads & ~routing_with_feeders(routing, outputs));
}

// The other lines whose results reach a written operand together with this line's.
static uint32_t alternatives_to(const SketchPlan *plan, uint32_t open) {
  const uint32_t own = insn_writes(&plan->code.at[open]);
  uint32_t lines = 0;
  for (uint32_t line = 0; own && line < plan->count; line++) {
    const uint32_t reaching = plan->reaching[line][__builtin_ctz(own)];
    if (line != open && insn_reads(&plan->code.at[line]) & own && reaching & plan->definition[open])
      lines |= reaching;
  }
  return lines & ~plan->definition[open];
}

double routing_surprise(const SketchRunner *runner, Routing *routing) {
  static const double bits[] = {
#define X(name, bits) bits,
      ROUTING_TRAITS(X)
#undef X
  };
  const SketchPlan *plan = &runner->plan;
  uint32_t traits[ROUTING_TRAIT_COUNT];
  memcpy(traits, routing->traits, sizeof traits);
  count_clobbers(runner, routing, count_reads(plan, routing, traits), traits);
  routing->data = find_data(plan, routing);
  count_uses_of_data(runner, routing, traits);
  for (uint32_t i = 0; i < plan->open_count; i++) {
    const uint32_t others = routing->data >> i & 1 ? alternatives_to(plan, plan->open[i]) : 0;
    traits[ROUTING_MIXES] += others && !(others & routing->data);
  }
  double surprise = 0;
  for (uint32_t i = 0; i < ROUTING_TRAIT_COUNT; i++)
    surprise += bits[i] * traits[i];
  return surprise;
}
