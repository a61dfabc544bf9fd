// Counts the traits of a wiring (traits.h), and adds their surprises up.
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
        traits[copies_beside_zero(op, insn) ? WIRING_COPY : WIRING_UNSET]++;
        counted |= 1U << number;
      }
  }
  traits[WIRING_UNSET] += loads && !stores;
}

static void count_open_line(const SketchRunner *runner, uint32_t line, uint32_t *traits) {
  const SketchPlan *plan = &runner->plan;
  const Insn *insn = &plan->code.at[line];
  const Op *op = &runner->search->machine->ops[insn->op];
  const uint32_t own = insn_writes(insn);
  const LiveSet flags = plan->liveness.after[line] & live_flags(ALL_FLAGS);
  if (op->kind != OP_COMPUTE)
    traits[op_has_target(op) ? WIRING_JUMP : op->kind == OP_LOAD ? WIRING_LOAD : WIRING_TRANSFER]++;
  traits[WIRING_COMPARISON] += op->kind == OP_COMPUTE && !own;
  traits[WIRING_LOAD_BEFORE_BRANCH] += op->kind == OP_LOAD && flags;
  traits[WIRING_WANTED] += (own & plan->wanted[line]) != 0;
  traits[WIRING_WANTED_WITH_FLAGS] += own & plan->wanted[line] && flags & live_flags(op->flags);
  traits[WIRING_READ_NEXT] += line + 1 < plan->count && own & insn_reads(insn + 1);
  traits[WIRING_CARRIED] += own && plan->reaching[line][insn->dst.value] & plan->definition[line];
}

void wiring_count_plan_traits(const SketchRunner *runner, Wiring *wiring) {
  count_unset(runner, wiring->traits);
  for (uint32_t i = 0; i < runner->plan.open_count; i++)
    count_open_line(runner, runner->plan.open[i], wiring->traits);
}

// Returns the registers in which the open lines must find the results of written ones.
static uint32_t count_reads(const SketchPlan *plan, const Wiring *wiring, uint32_t *traits) {
  const uint32_t open_lines = (UINT32_C(1) << plan->open_count) - 1;
  uint32_t values_read = wiring->values_read;
  uint32_t awaited = 0;
  uint32_t earlier = 0;
  for (uint32_t i = 0, line = 0; i < plan->open_count; i++) {
    for (; line < plan->open[i]; line++)
      earlier |= plan->definition[line];
    EACH_BIT(number, wiring->reads[i]) {
      const uint32_t sources = plan->reaching[line][number];
      values_read |= sources;
      awaited |= sources & open_lines ? 0 : 1U << number;
      traits[sources & open_lines ? WIRING_READS_OPEN : WIRING_READS_WRITTEN]++;
      traits[WIRING_READS_OWN] += insn_writes(&plan->code.at[line]) >> number & 1U;
      traits[WIRING_READS_PREVIOUS] += line && sources & plan->definition[line - 1];
      traits[WIRING_READS_LATER] += !(sources & earlier);
    }
  }
  for (uint32_t line = 0; line < plan->count; line++)
    traits[WIRING_FLAGS_ONLY] += !plan->lines[line].open && insn_writes(&plan->code.at[line]) &&
                                 plan->definition[line] & ~values_read & ~wiring->wasted;
  traits[WIRING_WASTED] = (uint32_t)__builtin_popcount(wiring->wasted);
  return awaited;
}

// A result that no written line wants may go to many registers to the same effect, and a few are
// enough: an operand of its own, the register of an open line before it, or the first idle one.
static void count_clobbers(const SketchRunner *runner, const Wiring *wiring, uint32_t awaited,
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
    traits[WIRING_CLOBBERS] +=
        left && own & ~(plan->wanted[plan->open[i]] | wiring->reads[i] | written | (left & -left));
    written |= own;
  }
}

static uint32_t feeders_of(const SketchPlan *plan, const Wiring *wiring, uint32_t line) {
  const uint32_t own = plan->definition[line];
  return own ? wiring->feeders[__builtin_ctz(own)] : wiring->sources[line];
}

static uint32_t find_data(const SketchPlan *plan, const Wiring *wiring) {
  uint32_t data = wiring->inputs;
  for (uint32_t before = 0; before != data;) {
    before = data;
    for (uint32_t line = 0; line < plan->count; line++)
      data |= feeders_of(plan, wiring, line) & data ? plan->definition[line] : 0;
  }
  return data;
}

static uint32_t address_feeders(const SketchPlan *plan, const Wiring *wiring, uint32_t line) {
  const Insn *insn = &plan->code.at[line];
  const Operand operands[] = {insn->dst, insn->a, insn->b};
  uint32_t registers = plan->lines[line].open & OPEN_A && operand_in_memory(insn->a)
                           ? wiring->reads[__builtin_ctz(plan->definition[line])]
                           : 0;
  for (uint32_t i = 0; i < COUNT_OF(operands); i++)
    registers |= operands[i].kind == OPERAND_INDIRECT ? 1U << operands[i].value : 0;
  uint32_t feeders = 0;
  EACH_BIT(number, registers)
    feeders |= plan->reaching[line][number];
  return feeders;
}

static void count_uses_of_data(const SketchRunner *runner, Wiring *wiring, uint32_t *traits) {
  const SketchPlan *plan = &runner->plan;
  uint32_t addresses = 0;
  uint32_t outputs = 0;
  uint32_t loads = 0;
  for (uint32_t line = 0; line < plan->count; line++) {
    const Insn *insn = &plan->code.at[line];
    const Op *op = &runner->search->machine->ops[insn->op];
    const uint32_t feeders = feeders_of(plan, wiring, line);
    const uint32_t address = address_feeders(plan, wiring, line);
    addresses |= address;
    outputs |= op->kind == OP_WRITE ? feeders : 0;
    loads |= op_is_among(op, 1U << OP_LOAD | 1U << OP_POP) ? plan->definition[line] : 0;
    traits[WIRING_DATA_ADDRESS] += (address & wiring->data) != 0;
    if (op_has_target(op) && feeders & wiring->data)
      traits[insn->target <= line ? WIRING_DATA_LOOP : WIRING_DATA_BRANCH]++;
  }
  wiring->addresses = wiring_with_feeders(wiring, addresses);
  traits[WIRING_LOAD_UNWRITTEN] =
      (uint32_t)__builtin_popcount(loads & ~wiring_with_feeders(wiring, outputs));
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

double wiring_surprise(const SketchRunner *runner, Wiring *wiring) {
  static const double bits[] = {
#define X(name, bits) bits,
      WIRING_TRAITS(X)
#undef X
  };
  const SketchPlan *plan = &runner->plan;
  uint32_t traits[WIRING_TRAIT_COUNT];
  memcpy(traits, wiring->traits, sizeof traits);
  count_clobbers(runner, wiring, count_reads(plan, wiring, traits), traits);
  wiring->data = find_data(plan, wiring);
  count_uses_of_data(runner, wiring, traits);
  for (uint32_t i = 0; i < plan->open_count; i++) {
    const uint32_t others = wiring->data >> i & 1 ? alternatives_to(plan, plan->open[i]) : 0;
    traits[WIRING_MIXES] += others && !(others & wiring->data);
  }
  double surprise = 0;
  for (uint32_t i = 0; i < WIRING_TRAIT_COUNT; i++)
    surprise += bits[i] * traits[i];
  return surprise;
}
