// From 64-bit values to words. A value gets only the words that it *needs*: an output needs one,
// and so do the operands of a sum that is only output, whereas a comparison or a division needs as
// many as the profile says that its operands fill. Arrays get their addresses here, and inputs and
// outputs their places.
#include "base/alloc.h"
#include "search/compile/words/words.h"

#include <stdlib.h>

// Left free below a stack in memory, for variables that get no register.
enum { SPILL_CELLS = 64, FEW_SPILL_CELLS = 16 };

// Values that a loop reads from registers, or writes to them, pass through a queue of variables.
typedef struct {
  uint32_t variables[MAX_REGISTERS];
  int32_t registers[MAX_REGISTERS];
  uint32_t count; // the first so many values are in registers, or AT_STREAM
  bool shifts;
} RegisterQueue;

typedef struct {
  WordBuilder builder;
  const Ir *wide;
  SiteProfile *sites;
  uint8_t *needs;           // words, for each variable and then each array
  uint32_t first_limb;      // variable v has the MAX_LIMBS from first_limb + v * MAX_LIMBS on
  int64_t *bases, *strides; // of each array: the address of element 0, and of its next word
  RegisterQueue queues[2];  // inputs, outputs
  uint32_t stack_pointer;   // 0 if the machine's stack is used
} Narrowing;

static uint32_t lesser(uint32_t a, uint32_t b) {
  return a < b ? a : b;
}

// The whole of the words that the range reaches into, keeping only a clear top bit.
static NumberRange rounded_up(const WordBuilder *builder, NumberRange range) {
  const uint32_t bits = limbs_for(builder, range) * builder->bits;
  const int64_t half = bits < WIDE_BITS ? (INT64_C(1) << (bits - 1)) - 1 : INT64_MAX;
  return range.low < 0 ? (NumberRange){-half - 1, half}
                       : (NumberRange){0, range.high <= half ? half : 2 * half + 1};
}

static void settle_ranges(const WordBuilder *builder, const IrInsn *insn, SiteProfile *site) {
  const bool is_signed = builder->target->machine->is_signed;
  const bool as_seen = builder->compilation->trusts_profile && site->runs;
  NumberRange *const ranges[] = {&site->a, &site->b, &site->result};
  for (size_t i = 0; i < COUNT_OF(ranges) && !as_seen; i++)
    *ranges[i] = rounded_up(builder, site->runs ? *ranges[i] : (NumberRange){-is_signed, 0});
  if (!insn->a.variable)
    site->a = (NumberRange){insn->a.number, insn->a.number};
  if (!insn->b.variable)
    site->b = (NumberRange){insn->b.number, insn->b.number};
  if (!as_seen && insn->kind != IR_INPUT && insn->kind != IR_OUTPUT)
    site->difference = (NumberRange){saturated_difference(site->a.low, site->b.high),
                                     saturated_difference(site->a.high, site->b.low)};
}

// An unsigned 64-bit operand whose top bit was seen is taken as any such number.
static NumberRange as_operand(const IrInsn *insn, NumberRange range) {
  return insn->is_unsigned && insn->kind != IR_WRAP && range.low < 0 ? (NumberRange){0, INT64_MAX}
                                                                     : range;
}

static Comparison comparison_at(const Narrowing *self, size_t at) {
  const IrInsn *insn = &self->wide->items[at];
  const SiteProfile *site = &self->sites[at];
  const bool wraps = insn->is_unsigned && (site->a.low < 0 || site->b.low < 0);
  return (Comparison){insn->taken, as_operand(insn, site->a), as_operand(insn, site->b),
                      wraps ? (NumberRange){INT64_MIN, INT64_MAX} : site->difference};
}

static uint32_t result_limbs(const Narrowing *self, size_t at) {
  return lesser(self->needs[self->wide->items[at].dst],
                limbs_for(&self->builder, self->sites[at].result));
}

static uint32_t array_limbs(const Narrowing *self, uint32_t array) {
  return self->needs[self->wide->variable_count + array];
}

static uint32_t operand_limbs(const Narrowing *self, size_t at, bool second) {
  const IrInsn *insn = &self->wide->items[at];
  const uint32_t bits = self->builder.bits;
  const uint32_t result = result_limbs(self, at);
  const uint32_t constant = (uint32_t)((uint64_t)insn->b.number % 128 + bits - 1) / bits;
  uint32_t limbs = result;
  if (insn->dst && !result)
    return 0;
  switch (insn->kind) {
  case IR_BRANCH:
  case IR_SET: limbs = comparison_limbs(&self->builder, comparison_at(self, at)); break;
  case IR_OUTPUT:
  case IR_LOAD: limbs = 1; break;
  case IR_PUSH: limbs = array_limbs(self, insn->array); break;
  case IR_STORE: limbs = second ? array_limbs(self, insn->array) : 1; break;
  case IR_SHL: limbs = second ? 1 : result; break;
  case IR_SHR: limbs = second ? 1 : insn->b.variable ? MAX_LIMBS : result + constant; break;
  case IR_DIV:
  case IR_REM: limbs = MAX_LIMBS; break;
  case IR_WRAP: limbs = lesser(result, constant); break;
  default: break;
  }
  return lesser(limbs, limbs_for(&self->builder, second ? self->sites[at].b : self->sites[at].a));
}

static bool raise_need(uint8_t *need, uint32_t limbs) {
  const bool raises = limbs > *need;
  *need = raises ? (uint8_t)limbs : *need;
  return raises;
}

static void find_needs(Narrowing *self) {
  const Ir *wide = self->wide;
  for (bool changed = true; changed;) {
    changed = false;
    for (size_t i = wide->count; i-- > 0;) {
      const IrInsn *insn = &wide->items[i];
      if (insn->a.variable)
        changed |= raise_need(&self->needs[insn->a.variable], operand_limbs(self, i, false));
      if (insn->b.variable)
        changed |= raise_need(&self->needs[insn->b.variable], operand_limbs(self, i, true));
      if (insn->kind == IR_LOAD || insn->kind == IR_POP)
        changed |= raise_need(&self->needs[wide->variable_count + insn->array],
                              result_limbs(self, i) ? result_limbs(self, i) : 1);
    }
  }
}

static uint32_t limb_variable(const Narrowing *self, uint32_t variable, uint32_t limb) {
  return self->first_limb + variable * MAX_LIMBS + limb;
}

static Number operand_at(Narrowing *self, size_t at, bool second) {
  const IrInsn *insn = &self->wide->items[at];
  const IrValue value = second ? insn->b : insn->a;
  Number number = number_constant(&self->builder, value.number);
  if (value.variable) {
    number = (Number){.count = operand_limbs(self, at, second),
                      .range = second ? self->sites[at].b : self->sites[at].a};
    for (uint32_t i = 0; i < number.count; i++)
      number.limbs[i] = ir_of(limb_variable(self, value.variable, i));
  }
  const NumberRange range = as_operand(insn, number.range);
  if (range.low != number.range.low)
    number = number_resized(&self->builder, number, limbs_for(&self->builder, range));
  number.range = range;
  return number;
}

static Number wrapped(WordBuilder *builder, const IrInsn *insn, Number a, uint32_t count) {
  const uint32_t bits = (uint32_t)insn->b.number;
  const int64_t half = INT64_C(1) << (bits - 1);
  const NumberRange range = {insn->is_unsigned ? 0 : -half,
                             insn->is_unsigned ? half - 1 + half : half - 1};
  if (count * builder->bits <= bits || range_within(a.range, range.low, range.high))
    return number_resized(builder, a, count);
  a = number_resized(builder, a, (bits + builder->bits - 1) / builder->bits);
  a.range = range;
  IrValue *top = &a.limbs[a.count - 1];
  const int64_t sign = INT64_C(1) << (bits - 1) % builder->bits;
  const IrValue bias = ir_number(insn->is_unsigned || sign == builder->sign ? 0 : sign);
  *top = word_logic(builder, IR_AND, word_add(builder, *top, bias), ir_number(2 * sign - 1));
  *top = word_sub(builder, *top, bias);
  return number_resized(builder, a, count);
}

static Number computed(Narrowing *self, size_t at, Number a, Number b, uint32_t count) {
  WordBuilder *builder = &self->builder;
  const IrInsn *insn = &self->wide->items[at];
  switch (insn->kind) {
  case IR_ADD: return number_add(builder, a, b, count);
  case IR_SUB: return number_sub(builder, a, b, count);
  case IR_MUL: return number_mul(builder, a, b, count);
  case IR_SHL: return number_shl(builder, a, b, count);
  case IR_SHR: return number_shr(builder, a, b, count);
  case IR_DIV:
  case IR_REM:
    return number_resized(builder, number_divide(builder, a, b, insn->kind == IR_REM), count);
  case IR_WRAP: return wrapped(builder, insn, a, count);
  case IR_SET:
    return number_resized(
        builder, (Number){{number_truth(builder, a, b, comparison_at(self, at))}, .count = 1},
        count);
  case IR_MOVE: return number_resized(builder, a, count);
  default: break;
  }
  a = number_resized(builder, a, count);
  b = number_resized(builder, b, count);
  for (uint32_t i = 0; i < count; i++)
    a.limbs[i] = word_logic(builder, insn->kind, a.limbs[i], b.limbs[i]);
  return a;
}

static void push_word(Narrowing *self, IrValue value, uint32_t array) {
  Ir *ir = self->builder.ir;
  if (!self->stack_pointer) {
    ir_add(ir, (IrInsn){IR_PUSH, .a = value, .array = array});
    return;
  }
  word_step(&self->builder, self->stack_pointer, 1);
  ir_add(ir, (IrInsn){IR_STORE, .a = ir_of(self->stack_pointer), .b = value, .array = array});
}

static IrValue pop_word(Narrowing *self, uint32_t array) {
  const IrValue value =
      ir_value(self->builder.ir, (IrInsn){self->stack_pointer ? IR_LOAD : IR_POP,
                                          .a = ir_of(self->stack_pointer), .array = array});
  if (self->stack_pointer)
    word_step(&self->builder, self->stack_pointer, -1);
  return value;
}

static Number access_array(Narrowing *self, const IrInsn *insn, Number a, Number b,
                           uint32_t count) {
  WordBuilder *builder = &self->builder;
  const uint32_t array = insn->array;
  const uint32_t limbs = insn->kind == IR_LOAD ? count : array_limbs(self, array);
  Number value = insn->dst ? (Number){.count = count}
                           : number_resized(builder, insn->kind == IR_PUSH ? a : b, limbs);
  for (uint32_t i = 0; i < limbs; i++) {
    if (insn->kind == IR_PUSH) {
      push_word(self, value.limbs[i], array);
    } else if (insn->kind == IR_POP) {
      value.limbs[limbs - 1 - i] = pop_word(self, array);
    } else {
      const int64_t base = self->bases[array] + i * self->strides[array];
      const IrInsn access = {insn->kind,
                             .a = word_add(builder, a.limbs[0], word_constant(builder, base)),
                             .b = value.limbs[i], .array = array};
      if (insn->dst)
        value.limbs[i] = ir_value(builder->ir, access);
      else
        ir_add(builder->ir, access);
    }
  }
  return value;
}

// The variable that stands for a read's or a write's register; 0 on the stream.
static uint32_t queue_place(Narrowing *self, size_t at, bool output) {
  const RegisterQueue *queue = &self->queues[output];
  const NumberRange places = self->sites[at].difference;
  if (queue->shifts)
    return queue->variables[output ? queue->count - 1 : 0];
  return places.low < queue->count ? queue->variables[places.low] : 0;
}

static void shift_queue(Ir *ir, const RegisterQueue *queue) {
  for (uint32_t i = 0; queue->shifts && i + 1 < queue->count; i++)
    ir_move(ir, queue->variables[i], ir_of(queue->variables[i + 1]));
}

static Number read_input(Narrowing *self, size_t at) {
  Ir *ir = self->builder.ir;
  const uint32_t place = queue_place(self, at, false);
  const IrValue value =
      place ? ir_of(ir_copy_of(ir, ir_of(place))) : ir_value(ir, (IrInsn){.kind = IR_INPUT});
  shift_queue(ir, &self->queues[0]);
  return (Number){{value}, .count = 1};
}

static void write_output(Narrowing *self, size_t at, IrValue value) {
  Ir *ir = self->builder.ir;
  const uint32_t place = queue_place(self, at, true);
  shift_queue(ir, &self->queues[1]);
  ir_add(ir, (IrInsn){place ? IR_MOVE : IR_OUTPUT, place, .a = value});
}

static void narrow_insn(Narrowing *self, size_t at) {
  WordBuilder *builder = &self->builder;
  const IrInsn *insn = &self->wide->items[at];
  const uint32_t count = result_limbs(self, at);
  if (ir_is_pure(insn) && !count)
    return;
  const Number a = operand_at(self, at, false);
  const Number b = operand_at(self, at, true);
  Number result = {0};
  if (insn->kind == IR_BRANCH)
    number_branch(builder, a, b, comparison_at(self, at), insn->label);
  else if (insn->kind == IR_INPUT)
    result = read_input(self, at);
  else if (insn->kind == IR_OUTPUT)
    write_output(self, at, a.limbs[0]);
  else if (ir_uses_array(insn, insn->array))
    result = access_array(self, insn, a, b, count);
  else if (ir_computes(insn))
    result = computed(self, at, a, b, count);
  else
    ir_add(builder->ir, *insn);
  Number variable = {.count = count ? self->needs[insn->dst] : 0};
  for (uint32_t i = 0; i < variable.count; i++)
    variable.limbs[i] = ir_of(limb_variable(self, insn->dst, i));
  result.range = self->sites[at].result;
  number_assign(builder, variable, result);
}

static void open_queue(Narrowing *self, bool output) {
  Compilation *compilation = self->builder.compilation;
  const Spec *spec = compilation->task->spec;
  RegisterQueue *queue = &self->queues[output];
  bool on_stream = false;
  for (uint32_t i = 0; i < MAX_REGISTERS; i++) {
    queue->registers[i] = !output                  ? spec_input_place(spec, i)
                          : i < spec->output_count ? spec->outputs[i].at
                                                   : AT_STREAM;
    queue->variables[i] = queue->registers[i] == AT_STREAM ? 0 : ir_variable(self->builder.ir);
    queue->count = queue->variables[i] ? i + 1 : queue->count;
  }
  for (size_t i = 0; i < self->wide->count; i++) {
    const NumberRange places = self->sites[i].difference;
    if (self->wide->items[i].kind != (output ? IR_OUTPUT : IR_INPUT))
      continue;
    on_stream |= !queue_place(self, i, output) || places.high >= queue->count;
    queue->shifts |= places.low != places.high && places.low < queue->count;
  }
  if (queue->shifts && on_stream)
    give_up(compilation, "one statement of it uses both a register and the stream");
  else if (on_stream && !target_can(compilation->target, output ? OP_WRITE : OP_READ))
    give_up(compilation,
            output ? "the machine has no output stream" : "the machine has no input stream");
  for (uint32_t i = 0; !output && i < queue->count; i++)
    if (queue->variables[i])
      ir_add(self->builder.ir,
             (IrInsn){IR_ARGUMENT, queue->variables[i], .a = ir_number(queue->registers[i])});
}

// The elements that were used, or all that were declared if `declared` and the model says.
static NumberRange extent_of(const Narrowing *self, uint32_t array, bool declared) {
  NumberRange extent = {0, -1};
  for (size_t i = 0; i < self->wide->count; i++) {
    const IrInsn *insn = &self->wide->items[i];
    const NumberRange seen = self->sites[i].a;
    if (insn->array != array || (insn->kind != IR_LOAD && insn->kind != IR_STORE))
      continue;
    const int64_t last = declared ? (int64_t)self->wide->arrays.items[array].length - 1 : 0;
    extent.low = seen.low < extent.low ? seen.low : extent.low;
    extent.high = seen.high > extent.high ? seen.high : extent.high;
    extent.high = last > extent.high ? last : extent.high;
  }
  return extent;
}

static bool lay_out_arrays(Narrowing *self, const NumberRange *extents, uint32_t first) {
  Compilation *compilation = self->builder.compilation;
  const Machine *machine = compilation->target->machine;
  const size_t count = self->wide->arrays.count;
  int64_t next = machine->memory_first;
  for (size_t i = 0; i < count; i++) {
    const uint32_t array = (uint32_t)((i + first) % count);
    self->bases[array] = next - extents[array].low;
    self->strides[array] = extents[array].high - extents[array].low + 1;
    next += self->strides[array] * array_limbs(self, array);
  }
  compilation->free_memory = (Word)next;
  return next <= machine->memory_end;
}

static void plan_memory(Narrowing *self, const NumberRange *extents) {
  Compilation *compilation = self->builder.compilation;
  const Target *target = compilation->target;
  const size_t arrays = self->wide->arrays.count;
  bool indexes = false;
  bool stacks = false;
  for (const IrInsn *insn = self->wide->items; insn < self->wide->items + self->wide->count;
       insn++) {
    indexes |= insn->kind == IR_LOAD;
    stacks |= insn->kind == IR_POP;
  }
  const uint32_t first = indexes ? choose(compilation, CHOICE_FIRST_ARRAY, (uint32_t)arrays) : 0;
  if (!lay_out_arrays(self, extents, first) && !lay_out_arrays(self, extents + arrays, first))
    give_up(compilation, "its arrays do not fit the machine's memory");
  if (stacks && (compilation->stack_in_memory || !target_can(target, OP_PUSH)))
    self->stack_pointer =
        ir_copy_of(self->builder.ir,
                   word_constant(&self->builder,
                                 compilation->free_memory +
                                     (choose(compilation, CHOICE_DEEP_STACK, 2) ? FEW_SPILL_CELLS
                                                                                : SPILL_CELLS)));
  if ((indexes || self->stack_pointer) && !target->has_pointers)
    give_up(compilation,
            "it needs an array or a stack, and the space has no load from a computed address");
  else if ((indexes || self->stack_pointer) && compilation->task->contract->fragment)
    give_up(compilation, "it needs an array, and a fragment must leave memory as it was");
}

static void narrow_all(Narrowing *self) {
  const Ir *wide = self->wide;
  const size_t arrays = wide->arrays.count;
  Ir *ir = self->builder.ir;
  NumberRange *extents = alloc_zeroed(2 * arrays + 1, sizeof *extents);
  for (uint32_t i = 0; i < 2 * arrays; i++)
    extents[i] = extent_of(self, (uint32_t)(i % arrays), i < arrays);
  for (size_t i = 0; i < wide->count; i++)
    settle_ranges(&self->builder, &wide->items[i], &self->sites[i]);
  find_needs(self);
  open_queue(self, false);
  open_queue(self, true);
  plan_memory(self, extents);
  free(extents);
  for (size_t i = 0; i < wide->count && !builder_failed(&self->builder); i++)
    narrow_insn(self, i);
  const RegisterQueue *outputs = &self->queues[1];
  for (uint32_t i = 0; i < outputs->count; i++)
    if (outputs->variables[i])
      ir_add(ir, (IrInsn){IR_RESULT, .a = ir_of(outputs->variables[i]),
                          .b = ir_number(outputs->registers[i])});
}

void narrow_to_words(Compilation *compilation, Ir *ir) {
  const uint32_t bits = compilation->target->machine->bits;
  Ir words = ir_copy_empty(ir);
  words.bits = bits;
  words.variable_count = FIRST_VARIABLE + ir->variable_count * MAX_LIMBS;
  Narrowing self = {.builder = {compilation, compilation->target, &words, bits, word_mask(bits),
                                INT64_C(1) << (bits - 1)},
                    .wide = ir,
                    .sites = ir_profile(compilation, ir),
                    .needs = alloc_zeroed(ir->variable_count + ir->arrays.count, 1),
                    .first_limb = FIRST_VARIABLE,
                    .bases = alloc_zeroed(ir->arrays.count + 1, sizeof(int64_t)),
                    .strides = alloc_zeroed(ir->arrays.count + 1, sizeof(int64_t))};
  if (self.sites)
    narrow_all(&self);
  free(self.sites);
  free(self.needs);
  free(self.bases);
  free(self.strides);
  ir_replace(ir, words);
}
