#include "search/flow/fillings.h"

#include "base/alloc.h"
#include "base/invariant.h"
#include "search/flow/rules/values.h"
#include "search/space/identities.h"

#include <stdlib.h>
#include <string.h>
#include <xxhash.h>

typedef LIST_OF(Operand) Operands;

typedef struct {
  const FlowSetup *setup;
  const SlotLimits *limits;
  bool merges;
  // The effects that are taken, in a hash table that is never more than half full.
  Signature *seen;
  bool *in_use;
  size_t capacity;
} Lister;

static void add_addresses(const Lister *lister, Operands *operands) {
  const FlowSetup *setup = lister->setup;
  const Word first = setup->machine->memory_first;
  const uint32_t cells = lister->limits->cells;
  for (Word address = first; address < first + cells; address++)
    LIST_PUSH(operands, ((Operand){OPERAND_DIRECT, address}));
  for (uint32_t i = 0; (setup->has_pointers || !lister->merges) && i < setup->constant_count; i++)
    if (setup->constants[i] >= first + cells && setup->constants[i] < setup->machine->memory_end)
      LIST_PUSH(operands, ((Operand){OPERAND_DIRECT, setup->constants[i]}));
}

static void list_operands(const Lister *lister, uint32_t kinds, Operands *operands) {
  const FlowSetup *setup = lister->setup;
  const SlotLimits *limits = lister->limits;
  const uint32_t registers =
      (bit(limits->reads) - 1) | (limits->zero == ROLE_NONE ? 0 : bit(limits->zero));
  operands->count = 0;
  if (!kinds)
    LIST_PUSH(operands, (Operand){0});
  if (!limits->cells && (kinds & OPERAND_DIRECT)) {
    LIST_PUSH(operands, ((Operand){OPERAND_DIRECT, setup->machine->memory_first}));
    return;
  }
  for (uint32_t i = 0; (kinds & OPERAND_IMMEDIATE) && i < setup->constant_count; i++)
    LIST_PUSH(operands, operand_immediate(setup->constants[i]));
  if (kinds & OPERAND_DIRECT)
    add_addresses(lister, operands);
  for (uint32_t kind = OPERAND_REGISTER; kind <= OPERAND_INDIRECT; kind *= 8)
    EACH_BIT(number, kinds & kind ? registers : 0)
      LIST_PUSH(operands, ((Operand){(uint8_t)kind, (Word)number}));
}

static void list_row(const Lister *lister, uint64_t row, Insns *all) {
  const SlotLimits *limits = lister->limits;
  const Op *op = &lister->setup->machine->ops[row];
  const bool stores = op->kind == OP_STORE;
  if (!stores &&
      (op->dst ? limits->dst == ROLE_NONE : op->kind == OP_COMPUTE && !limits->only_flags))
    return;
  // Only loads and stores use memory, and there the other operand does not.
  const uint32_t in_memory = OPERAND_DIRECT | OPERAND_INDIRECT;
  Operands firsts = {0};
  Operands seconds = {0};
  // The quick tier runs first, so keeping it to the document makes its forms the likelier answer.
  const uint32_t a = op->a & ~(lister->setup->tier == TIER_WHOLE ? 0U : op->undocumented_a);
  list_operands(lister, a & (op->kind == OP_LOAD ? in_memory : ~in_memory), &firsts);
  list_operands(lister, stores ? op->dst & in_memory : op->b & ~in_memory, &seconds);
  for (size_t i = 0; i < firsts.count * seconds.count; i++) {
    Insn insn = {.op = (uint8_t)row, .a = firsts.items[i / seconds.count]};
    *(stores ? &insn.dst : &insn.b) = seconds.items[i % seconds.count];
    if (op->dst && !stores)
      insn.dst = operand_register(limits->dst);
    if (op->a_is_dst && (insn.a.kind != OPERAND_REGISTER || insn.a.value != limits->dst))
      continue;
    LIST_PUSH(all, insn);
  }
  free(firsts.items);
  free(seconds.items);
}

static NormalTerm term_of(const SlotLimits *limits, Operand operand) {
  if (operand.kind != OPERAND_REGISTER)
    return NORMAL_CONSTANT + operand.value;
  return operand.value == limits->zero ? NORMAL_CONSTANT : operand.value;
}

static bool is_new(Lister *lister, const Signature *signature, bool takes_it) {
  size_t place = XXH3_64bits(signature, sizeof *signature) % lister->capacity;
  for (; lister->in_use[place]; place = (place + 1) % lister->capacity)
    if (!memcmp(&lister->seen[place], signature, sizeof *signature))
      return false;
  lister->seen[place] = *signature;
  lister->in_use[place] = takes_it;
  return true;
}

// What an instruction computes, and when it faults. False if it always does.
static bool value_of(const FlowSetup *setup, const SlotLimits *limits, const Insn *insn,
                     Signature *value) {
  return signature_of(&setup->machine->ops[insn->op], term_of(limits, insn->a),
                      term_of(limits, insn->b), setup->machine->bits, true, 0, value);
}

// RULE_FLOW_FORMS. Of instructions with the same effect on all that is live, one stands for the
// rest: one that reads the fewest registers, so that replacing it can only free other results.
static bool is_worth_trying(Lister *lister, const Insn *insn) {
  const FlowSetup *setup = lister->setup;
  const SlotLimits *limits = lister->limits;
  const Op *op = &setup->machine->ops[insn->op];
  if (op->kind != OP_COMPUTE && op->kind != OP_BRANCH_IF && op->kind != OP_PUSH &&
      op->kind != OP_WRITE)
    return true;
  Signature signature;
  if (limits->by_value)
    return value_of(setup, limits, insn, &signature) && is_new(lister, &signature, true);
  if (!signature_of(op, term_of(limits, insn->a), term_of(limits, insn->b), setup->machine->bits,
                    !limits->only_flags, limits->flags, &signature))
    return false;
  if (!lister->merges)
    return true;
  const NormalForm value = signature.value;
  if (limits->constants_end && normal_is_constant(value) &&
      (Word)value.a >= limits->constants_end - 1U)
    return false;
  if (limits->drops_idle && op->kind == OP_COMPUTE && !limits->flags &&
      value.operation == PRIM_MOVE && value.a == limits->dst)
    return false;
  if (limits->drops_idle && op->kind == OP_BRANCH_IF && setup->can_jump &&
      normal_is_constant(value))
    return false;
  if (((limits->varying & FLAG_Z) && normal_is_constant(signature.zero)) ||
      ((limits->varying & FLAG_C) && normal_is_constant(signature.carry)) ||
      ((limits->varying & FLAG_N) && normal_is_constant(signature.negative)))
    return false;
  // An instruction that may fault is also covered by one that is otherwise alike and cannot.
  const NormalForm fault = signature.fault;
  signature.fault = (NormalForm){0};
  return is_new(lister, &signature, !fault.operation);
}

static uint32_t reads_of(const SlotLimits *limits, const Insn *insn) {
  return bit_count(insn_reads(insn) & (bit(limits->reads) - 1));
}

static bool has_new_orbit(const Lister *lister, const Insns *all, const bool *kept, size_t index) {
  const Machine *machine = lister->setup->machine;
  for (size_t i = 0; i < all->count; i++)
    if (kept[i] && same_orbit(machine, lister->limits, &all->items[index], &all->items[i]))
      return false;
  return !orbit_is_useless(machine, lister->limits, &all->items[index]);
}

void fillings_list(const FlowSetup *setup, const SlotLimits *limits, Insns *fillings) {
  Lister lister = {setup, limits,
                   .merges = setup->canonical && goal_uses(setup->goal, RULE_FLOW_FORMS)};
  Insns all = {0};
  EACH_BIT(row, limits->rows)
    list_row(&lister, row, &all);
  // Two immediates give one of 2^17 effects at most, on a word of 16 bits.
  const size_t most_effects = setup->machine->bits > 16 ? SIZE_MAX : 1 << 18;
  lister.capacity = 1 + 2 * (all.count < most_effects ? all.count : most_effects);
  lister.seen = alloc_zeroed(lister.capacity, sizeof *lister.seen);
  lister.in_use = alloc_zeroed(lister.capacity, sizeof *lister.in_use);
  bool *kept = alloc_zeroed(all.count, sizeof *kept);
  // Of fillings with the same effect the first is kept: one with the fewest reads, and then a form
  // that the machine's document has. Those with too few reads belong to other plans.
  for (uint32_t rank = limits->by_value ? 2U * limits->reads : 0; rank < 2 * (limits->reads + 1U);
       rank++)
    for (size_t i = 0; i < all.count; i++)
      if (2 * reads_of(limits, &all.items[i]) +
              !insn_is_documented(setup->machine, &all.items[i]) ==
          rank)
        kept[i] = is_worth_trying(&lister, &all.items[i]) &&
                  (!limits->from_zero || rank < 2 || has_new_orbit(&lister, &all, kept, i));
  for (size_t i = 0; i < all.count; i++)
    if (kept[i] && reads_of(limits, &all.items[i]) == limits->reads &&
        answers_allow(setup, limits, &all.items[i]))
      LIST_PUSH(fillings, all.items[i]);
  free(kept);
  free(all.items);
  free(lister.seen);
  free(lister.in_use);
}

// Only a two-address row cares which register it writes, or which one holds the zero.
SlotLimits limits_of_values(const FlowSetup *setup, const SlotLimits *limits) {
  const bool keeps_roles = setup->two_address;
  return (SlotLimits){.rows = setup->rows[limits->kind],
                      .kind = limits->kind,
                      .reads = limits->reads,
                      .dst = keeps_roles || limits->dst == ROLE_NONE ? limits->dst : ROLE_RESULT,
                      .zero = keeps_roles || limits->zero == ROLE_NONE ? limits->zero : ROLE_ZERO,
                      .by_value = true,
                      .gives = limits->gives,
                      .least_results = limits->least_results};
}

// A filling is in no chain only if RULE_FLOW_ANSWERS has dropped its value.
ValueClasses fillings_classify(const FlowSetup *setup, const FillingList *list,
                               const FillingList *values) {
  const ValueClasses classes = {alloc_zeroed(values->count, sizeof *classes.first),
                                alloc_zeroed(list->count, sizeof *classes.next)};
  Signature *signatures = alloc_zeroed(values->count, sizeof *signatures);
  for (uint32_t i = 0; i < values->count; i++) {
    classes.first[i] = NO_FILLING;
    value_of(setup, &values->limits, &values->insns[i], &signatures[i]);
  }
  for (uint32_t filling = list->count; filling-- > 0;) {
    Signature value;
    value_of(setup, &list->limits, &list->insns[filling], &value);
    uint32_t i = 0;
    while (i < values->count && (signatures[i].value.b != value.value.b ||
                                 memcmp(&signatures[i], &value, sizeof value) != 0))
      i++;
    INVARIANT(i < values->count || list->limits.least_results);
    if (i < values->count) {
      classes.next[filling] = classes.first[i];
      classes.first[i] = (uint16_t)filling;
    }
  }
  free(signatures);
  return classes;
}
