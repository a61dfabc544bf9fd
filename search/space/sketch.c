#include "search/space/sketch.h"

#include <string.h>
#include <xxhash.h>

void sketch_from_code(const Code *code, Sketch *sketch) {
  sketch->count = code->count;
  sketch->quick = false;
  for (uint32_t i = 0; i < code->count; i++)
    sketch->at[i] = sketch_line(code->at[i]);
}

static Insn fixed_part(const SketchLine *line) {
  const Operand none = {0};
  return (Insn){.target = line->open & OPEN_TARGET ? 0 : line->insn.target,
                .dst = line->open & OPEN_DST ? none : line->insn.dst,
                .a = line->open & OPEN_A ? none : line->insn.a,
                .b = line->open & OPEN_B ? none : line->insn.b};
}

uint32_t sketch_registers(const Sketch *sketch) {
  uint32_t registers = 0;
  for (uint32_t i = 0; i < sketch->count; i++) {
    const Insn insn = fixed_part(&sketch->at[i]);
    registers |= insn_reads(&insn) | insn_writes(&insn);
  }
  return registers;
}

uint32_t sketch_named_registers(const Goal *goal) {
  Contract contract = goal->contract;
  contract.inputs |= (uint16_t)sketch_registers(goal->sketch);
  return space_registers(&contract, &goal->space);
}

uint32_t sketch_most_length(const Machine *machine, const Sketch *sketch) {
  uint32_t length = 0;
  bool jumps = false;
  bool halts = false;
  for (const SketchLine *line = sketch->at; line < sketch->at + sketch->count; line++) {
    uint32_t extra = 0;
    for (uint32_t row = 0; row < machine->op_count; row++)
      if (line->rows >> row & 1) {
        extra = machine->ops[row].extra_length > extra ? machine->ops[row].extra_length : extra;
        jumps |= op_has_target(&machine->ops[row]);
      }
    halts |= !sketch_line_is_open(line) && machine->ops[line->insn.op].kind == OP_HALT;
    length += 1 + extra;
  }
  return length + machine_ending_length(machine, jumps, halts);
}

uint64_t sketch_digest(const Sketch *sketch) {
  uint64_t digest = sketch->quick;
  for (const SketchLine *line = sketch->at; line < sketch->at + sketch->count; line++) {
    const Insn insn = fixed_part(line);
    const uint64_t fields[] = {line->rows,    line->open,  line->optional, insn.target,
                               insn.dst.kind, insn.a.kind, insn.b.kind,    insn.dst.value,
                               insn.a.value,  insn.b.value};
    digest = XXH3_64bits_withSeed(fields, sizeof fields, digest);
  }
  return digest;
}

// The quick tiers keep to the front of the pool, so a new literal goes straight after the first.
static void add_literal(Words *pool, Word word, uint32_t bits) {
  const size_t count = pool->count;
  words_add_new(pool, word);
  if (pool->count > count && count) {
    memmove(pool->items + 2, pool->items + 1, (count - 1) * sizeof word);
    pool->items[1] = word;
  }
  words_add_new(pool, word_cut(-(int64_t)word, bits));
}

void goal_set_sketch(Goal *goal, const Sketch *sketch) {
  goal->sketch = sketch;
  for (uint32_t i = sketch->count; i-- > 0 && goal->space.try_constants;) {
    const Insn insn = fixed_part(&sketch->at[i]);
    const Operand operands[] = {insn.a, insn.b};
    for (uint32_t side = 0; side < 2; side++)
      if (operands[side].kind == OPERAND_IMMEDIATE)
        add_literal(&goal->space.constants, operands[side].value, goal->contract.machine->bits);
  }
}
