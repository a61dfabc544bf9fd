#include "tests/support/random_code.h"

#include "base/alloc.h"

Word random_word(Random *random, const Machine *machine) {
  const uint32_t bits = machine->bits;
  const int64_t half = INT64_C(1) << (bits - 1);
  const int64_t corners[] = {0, 1, -1, 2, half, half - 1, half + 1, bits - 1, bits, bits + 1};
  switch (random_below(random, 7)) {
  case 0:
  case 1: return word_cut(corners[random_below(random, COUNT_OF(corners))], bits);
  case 2:
  case 3: return word_cut((int64_t)random_below(random, 16) - 4, bits);
  case 4: return machine->memory_first + random_below(random, 4);
  default: return (Word)random_next(random) & word_mask(bits);
  }
}

static Word random_register(Random *random, const Machine *machine, CodeShape shape, bool written) {
  const uint32_t writable = machine->writable_registers;
  const uint32_t wanted = shape.registers ? shape.registers : 4;
  if (!written && writable < machine->register_count && random_below(random, 3) == 0)
    return writable + random_below(random, 2);
  return random_below(random, wanted < writable ? wanted : writable);
}

static Operand random_operand(Random *random, const Machine *machine, CodeShape shape,
                              uint32_t kinds, bool written) {
  static const uint8_t weighted[] = {OPERAND_REGISTER, OPERAND_REGISTER, OPERAND_IMMEDIATE,
                                     OPERAND_DIRECT, OPERAND_INDIRECT};
  Operand operand = {0};
  while (kinds && !(operand.kind & kinds))
    operand.kind = weighted[random_below(random, COUNT_OF(weighted))];
  if (operand.kind == OPERAND_IMMEDIATE)
    operand.value = random_word(random, machine);
  else if (operand.kind == OPERAND_DIRECT)
    operand.value = random_below(random, 8) ? machine->memory_first + random_below(random, 4)
                                            : machine->memory_end - 1;
  else if (operand.kind)
    operand.value =
        random_register(random, machine, shape, written && operand.kind == OPERAND_REGISTER);
  return operand;
}

Insn random_insn(Random *random, const Machine *machine, CodeShape shape, uint32_t index,
                 uint32_t count) {
  Insn insn = {0};
  const Op *op = NULL;
  do {
    insn.op = (uint8_t)random_below(random, machine->op_count);
    op = &machine->ops[insn.op];
  } while (shape.without_kinds >> op->kind & 1);
  insn.dst = random_operand(random, machine, shape, op->dst, true);
  insn.a = op->a_is_dst ? insn.dst : random_operand(random, machine, shape, op->a, false);
  insn.b = random_operand(random, machine, shape, op->b, false);
  const uint32_t first = shape.forward_only ? index + 1 : 0;
  if (op_has_target(op))
    insn.target = (uint16_t)(first + random_below(random, count + 1 - first));
  return insn;
}

void random_code(Random *random, const Machine *machine, CodeShape shape, uint32_t count,
                 Code *code) {
  code->count = count;
  for (uint32_t i = 0; i < count; i++)
    code->at[i] = random_insn(random, machine, shape, i, count);
}

Start random_start(Random *random, const Machine *machine, bool fragment, Word *stream,
                   uint32_t stream_count) {
  Start start = {.stream = stream, .stream_count = stream_count, .fragment = fragment};
  for (uint32_t i = 0; i < stream_count; i++)
    stream[i] = random_word(random, machine);
  for (uint32_t i = 0; i < machine->register_count; i++)
    start.registers[i] = random_word(random, machine);
  if (fragment) {
    start.flags = (uint8_t)random_below(random, ALL_FLAGS + 1);
    start.memory_seed = 1 + random_below(random, UINT32_MAX);
  }
  return start;
}

Insn mutate_insn(Random *random, const Machine *machine, const Code *code, uint32_t index) {
  const CodeShape shape = {.registers = machine->writable_registers};
  Insn insn = code->at[index];
  Insn other = random_insn(random, machine, shape, index, code->count);
  const uint32_t field = random_below(random, 6);
  const Op *old = &machine->ops[insn.op];
  for (const Op *op = &machine->ops[other.op];
       field > 0 &&
       (op->kind != old->kind || op->dst != old->dst || op->a != old->a || op->b != old->b);
       op = &machine->ops[other.op])
    other = random_insn(random, machine, shape, index, code->count);
  switch (field) {
  case 0: return other;
  case 1: insn.op = other.op; break;
  case 2: insn.dst = other.dst; break;
  case 3: insn.a = other.a; break;
  case 4: insn.b = other.b; break;
  default: insn.target = other.target;
  }
  return insn;
}
