#include "search/flow/fillings.h"

#include "base/alloc.h"
#include "search/space/identities.h"

#include <stdlib.h>
#include <string.h>
#include <xxhash.h>

typedef struct {
  Operand *items;
  size_t count, capacity;
} Operands;

typedef struct {
  Signature signature;
  uint64_t hash;
} Seen;

typedef struct {
  const FlowSetup *setup;
  const SlotLimits *limits;
  bool merges;
  struct {
    Seen *items;
    size_t count, capacity;
  } seen;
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
      limits->readable | (limits->zero == NO_REGISTER ? 0 : bit(limits->zero));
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

static void list_row(const Lister *lister, uint64_t row, Fillings *all) {
  const SlotLimits *limits = lister->limits;
  const Op *op = &lister->setup->machine->ops[row];
  const bool stores = op->kind == OP_STORE;
  if (!stores &&
      (op->dst ? limits->dst == NO_REGISTER : op->kind == OP_COMPUTE && !limits->only_flags))
    return;
  // Only loads and stores use memory, and there the other operand does not.
  const uint32_t in_memory = OPERAND_DIRECT | OPERAND_INDIRECT;
  Operands firsts = {0};
  Operands seconds = {0};
  // The quick tiers run first, so keeping them to the document makes its forms the likelier answer.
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
    const uint16_t reads = insn_effects(lister->setup->machine, &insn).reads & limits->readable;
    LIST_PUSH(all, ((Filling){insn, reads}));
  }
  free(firsts.items);
  free(seconds.items);
}

static NormalTerm term_of(const SlotLimits *limits, Operand operand) {
  if (operand.kind != OPERAND_REGISTER)
    return NORMAL_CONSTANT + operand.value;
  return operand.value == limits->zero ? NORMAL_CONSTANT : operand.value;
}

static bool is_new(Lister *lister, const Signature *signature) {
  const uint64_t hash = XXH3_64bits(signature, sizeof *signature);
  for (size_t i = 0; i < lister->seen.count; i++)
    if (lister->seen.items[i].hash == hash &&
        !memcmp(&lister->seen.items[i].signature, signature, sizeof *signature))
      return false;
  LIST_PUSH(&lister->seen, ((Seen){*signature, hash}));
  return true;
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
  if (!is_new(lister, &signature))
    return false;
  lister->seen.count -= fault.operation != 0;
  return true;
}

// Of fillings with the same effect the lowest rank is kept: the fewest reads, and then a form that
// the machine's document has.
enum { LAST_RANK = 5 };
static uint32_t rank_of(const FlowSetup *setup, const Filling *filling) {
  return 2 * bit_count(filling->reads) + !insn_is_documented(setup->machine, &filling->insn);
}

void fillings_list(const FlowSetup *setup, const SlotLimits *limits, Fillings *fillings) {
  Lister lister = {setup, limits, setup->canonical && goal_uses(setup->goal, RULE_FLOW_FORMS), {0}};
  Fillings all = {0};
  EACH_BIT(row, limits->rows)
    list_row(&lister, row, &all);
  bool *kept = alloc_zeroed(all.count, sizeof *kept);
  for (uint32_t rank = 0; rank <= LAST_RANK; rank++)
    for (size_t i = 0; i < all.count; i++)
      if (rank_of(setup, &all.items[i]) == rank)
        kept[i] = is_worth_trying(&lister, &all.items[i].insn);
  for (size_t i = 0; i < all.count; i++) {
    const uint32_t reads = all.items[i].reads;
    if (kept[i] && !(limits->must_read & ~reads) &&
        bit_count(reads & limits->read_some) >= limits->some_count)
      LIST_PUSH(fillings, all.items[i]);
  }
  free(kept);
  free(all.items);
  free(lister.seen.items);
}
