// Register allocation by colouring the graph of variables that are live together. Variables that a
// move joins are first tried as one. Where the registers do not suffice, a variable goes to memory,
// or a fragment saves its preserved registers on the stack.
#include "base/alloc.h"
#include "base/bits.h"
#include "search/compile/dataflow.h"
#include "search/compile/passes.h"
#include "search/rewrite/edit.h"

#include <stdlib.h>
#include <string.h>

enum { UNCOLOURED = UINT8_MAX, MAX_SPILLS = 48 };

typedef struct {
  const Ir *ir;
  uint32_t writable, inputs; // sets of registers
  bool spreads;              // a variable takes the register that was given out longest ago
  BitSets edges;
  uint32_t *leaders; // of the variables that were joined
  uint8_t *colours;
} Colouring;

static bool is_copy(const IrInsn *insn) {
  return insn->kind == IR_MOVE && insn->a.variable;
}

static void connect(Colouring *self, size_t x, size_t y) {
  if (x == y)
    return;
  set_add(bit_set(&self->edges, x), y);
  set_add(bit_set(&self->edges, y), x);
}

// What is live at the start holds an input, or the 0 that its register starts with. A register
// that may not be written can still hold a variable that only ever copies it.
static void build_graph(Colouring *self) {
  const Ir *ir = self->ir;
  const BitSets live = ir_liveness(ir, false);
  for (size_t i = 0; i < ir->count; i++) {
    const IrInsn *insn = &ir->items[i];
    EACH_MEMBER(other, bit_set(&live, i + 1), insn->dst ? live.words : 0) {
      if (!is_copy(insn) || other != insn->a.variable)
        connect(self, insn->dst, other);
    }
    EACH_BIT(number, insn->dst >= FIRST_VARIABLE ? ~self->writable & UINT16_MAX : 0) {
      if (!is_copy(insn) || insn->a.variable != 1 + number)
        connect(self, insn->dst, 1 + number);
    }
  }
  EACH_MEMBER(variable, bit_set(&live, 0), live.words) {
    EACH_MEMBER(other, bit_set(&live, 0), live.words) {
      connect(self, variable, other);
    }
    EACH_BIT(number, self->inputs) {
      connect(self, variable, 1 + number);
    }
  }
  free(live.bits);
}

static uint32_t leader_of(const Colouring *self, uint32_t variable) {
  while (self->leaders[variable] != variable)
    variable = self->leaders[variable];
  return variable;
}

static void join_copies(Colouring *self) {
  for (size_t i = self->ir->count; i-- > 0;) {
    const IrInsn *insn = &self->ir->items[i];
    const uint32_t x = leader_of(self, insn->dst);
    const uint32_t y = leader_of(self, insn->a.variable);
    const uint32_t leader = x < y ? x : y;
    const uint32_t joined = x < y ? y : x;
    if (!is_copy(insn) || x == y || joined < FIRST_VARIABLE || set_has(bit_set(&self->edges, x), y))
      continue;
    self->leaders[joined] = leader;
    EACH_MEMBER(other, bit_set(&self->edges, joined), self->edges.words) {
      set_remove(bit_set(&self->edges, other), joined);
      connect(self, leader, other);
    }
  }
}

static uint32_t degree_among(const Colouring *self, size_t variable, const uint64_t *left) {
  uint32_t degree = 0;
  for (size_t w = 0; w < self->edges.words; w++)
    degree += (uint32_t)__builtin_popcountll(bit_set(&self->edges, variable)[w] & left[w]);
  return degree;
}

// The variable with the fewest neighbours is put aside again and again, to be coloured last.
static size_t order_variables(const Colouring *self, uint32_t *order) {
  const BitSets left = bit_sets_new(1, self->ir->variable_count);
  for (size_t i = 0; i < self->ir->count * 3; i++) {
    const IrInsn *insn = &self->ir->items[i / 3];
    set_add(left.bits, leader_of(self, i % 3 == 0   ? insn->dst
                                       : i % 3 == 1 ? insn->a.variable
                                                    : insn->b.variable));
  }
  EACH_BIT(number, self->writable) {
    set_add(left.bits, 1 + number);
  }
  size_t count = 0;
  for (;;) {
    uint32_t best = 0;
    uint32_t least = UINT32_MAX;
    EACH_MEMBER(variable, left.bits, left.words) {
      const uint32_t degree =
          variable < FIRST_VARIABLE ? UINT32_MAX : degree_among(self, variable, left.bits);
      best = degree < least ? (uint32_t)variable : best;
      least = degree < least ? degree : least;
    }
    if (!best)
      break;
    set_remove(left.bits, best);
    order[count++] = best;
  }
  free(left.bits);
  return count;
}

static uint8_t pick_colour(const Colouring *self, uint32_t variable, uint32_t from) {
  uint32_t open = UINT16_MAX;
  EACH_MEMBER(other, bit_set(&self->edges, variable), self->edges.words) {
    open &= self->colours[other] == UNCOLOURED ? open : ~(1U << self->colours[other]);
  }
  for (const IrInsn *insn = self->ir->items; insn < self->ir->items + self->ir->count; insn++) {
    const uint32_t partner = insn->dst == variable          ? insn->a.variable
                             : insn->a.variable == variable ? insn->dst
                                                            : 0;
    const uint8_t colour = self->colours[leader_of(self, partner)];
    if (is_copy(insn) && colour != UNCOLOURED && open >> colour & 1)
      return colour;
  }
  open &= self->writable;
  return !open ? UNCOLOURED : (uint8_t)__builtin_ctz(open >> from ? open >> from << from : open);
}

// Returns a variable that found no register, or 0.
static uint32_t colour(Colouring *self, bool joins) {
  const uint32_t count = self->ir->variable_count;
  free(self->edges.bits);
  self->edges = bit_sets_new(count, count);
  self->leaders = alloc_resize(self->leaders, count, sizeof *self->leaders);
  self->colours = alloc_resize(self->colours, count, sizeof *self->colours);
  for (uint32_t i = 0; i < count; i++) {
    self->leaders[i] = i;
    self->colours[i] = i && i < FIRST_VARIABLE ? (uint8_t)(i - 1) : UNCOLOURED;
  }
  build_graph(self);
  if (joins)
    join_copies(self);
  uint32_t *order = alloc_zeroed(count, sizeof *order);
  uint32_t failed = 0;
  uint32_t next = 0;
  for (size_t i = order_variables(self, order); !failed && i-- > 0;) {
    self->colours[order[i]] = pick_colour(self, order[i], next);
    failed = self->colours[order[i]] == UNCOLOURED ? order[i] : 0;
    next = self->spreads && !failed ? self->colours[order[i]] + 1U : 0;
  }
  free(order);
  return failed;
}

// Of the variable that failed and its neighbours, the one with the most neighbours for its uses.
// Variables from `first_temporary` on come from spilling, so spilling them gains nothing.
static uint32_t choose_spill(const Colouring *self, uint32_t failed, uint32_t first_temporary) {
  uint32_t best = 0;
  double best_gain = 0;
  for (uint32_t variable = FIRST_VARIABLE; variable < first_temporary; variable++) {
    if (variable != failed && !set_has(bit_set(&self->edges, failed), variable))
      continue;
    uint32_t uses = 0;
    for (const IrInsn *insn = self->ir->items; insn < self->ir->items + self->ir->count; insn++)
      uses += insn->dst == variable || insn->a.variable == variable || insn->b.variable == variable;
    const double gain =
        (double)degree_among(self, variable, bit_set(&self->edges, variable)) / (uses * uses);
    best = gain > best_gain ? variable : best;
    best_gain = gain > best_gain ? gain : best_gain;
  }
  return best;
}

static void spill(const Target *target, Ir *ir, uint32_t variable, Word address) {
  Ir spilled = ir_copy_empty(ir);
  for (size_t i = 0; i < ir->count; i++) {
    IrInsn insn = ir->items[i];
    const bool reads = insn.a.variable == variable || insn.b.variable == variable;
    const bool writes = insn.dst == variable;
    const uint32_t temporary = reads || writes ? ir_variable(&spilled) : 0;
    insn.a.variable = insn.a.variable == variable ? temporary : insn.a.variable;
    insn.b.variable = insn.b.variable == variable ? temporary : insn.b.variable;
    insn.dst = writes ? temporary : insn.dst;
    if (reads)
      ir_add(&spilled,
             (IrInsn){IR_LOAD, temporary, ir_number(address), .row = target->kind_rows[OP_LOAD]});
    ir_add(&spilled, insn);
    if (writes)
      ir_add(&spilled, (IrInsn){IR_STORE, 0, ir_number(address), ir_of(temporary),
                                .row = target->kind_rows[OP_STORE]});
  }
  ir_replace(ir, spilled);
}

// A move of 0 can go if nothing else can have written its variable before.
static void use_zero_starts(Compilation *compilation, Ir *ir) {
  size_t loop_end = 0;
  for (size_t i = 0; i < ir->count; i++) {
    IrInsn *insn = &ir->items[i];
    IrLoop loop;
    if (ir_loop_at(ir, i, &loop) && loop.end > loop_end)
      loop_end = loop.end;
    if (insn->kind == IR_CALL)
      loop_end = ir->count;
    if (insn->kind == IR_MOVE && ir_is(insn->a, 0) && insn->dst >= FIRST_VARIABLE &&
        ir_count_writes(ir, 0, (loop_end > i ? loop_end : i + 1), insn->dst, NULL) == 1 &&
        (!target_takes_constant(compilation->target, 0) ||
         choose_mostly(compilation, CHOICE_ZERO_START)))
      *insn = (IrInsn){.kind = IR_DELETED};
  }
  ir_compact(ir);
}

static Operand operand_of(const Colouring *self, IrValue value, uint32_t kinds, bool is_address) {
  if (!kinds)
    return (Operand){0};
  const Word number =
      value.variable ? self->colours[leader_of(self, value.variable)] : (Word)value.number;
  if (is_address)
    return (Operand){value.variable ? OPERAND_INDIRECT : OPERAND_DIRECT, number};
  return value.variable ? operand_register(number) : operand_immediate(number);
}

static void add_insn(Compilation *compilation, Code *code, Insn insn) {
  const bool is_literal = insn.a.kind == OPERAND_IMMEDIATE;
  if (code->count == MAX_CODE)
    give_up(compilation, TOO_LONG);
  else if (insn.op == NO_ROW ||
           (is_literal && !target_takes_constant(compilation->target, insn.a.value)))
    give_up(compilation, "it needs an instruction or a constant that the space lacks");
  else
    code->at[code->count++] = insn;
}

static void emit(Compilation *compilation, const Colouring *self, uint32_t saved, Code *code) {
  const Target *target = compilation->target;
  const Ir *ir = self->ir;
  uint16_t *places = alloc_zeroed(ir->label_count, sizeof *places);
  uint32_t labels[MAX_CODE + 1] = {0};
  code->count = 0;
  EACH_BIT(number, saved) {
    add_insn(compilation, code,
             (Insn){target->kind_rows[OP_PUSH], .a = operand_register((uint32_t)number)});
  }
  for (const IrInsn *insn = ir->items; insn < ir->items + ir->count; insn++) {
    if (insn->kind == IR_LABEL)
      places[insn->label] = (uint16_t)code->count;
    if (insn->kind == IR_LABEL || insn->kind == IR_RESULT ||
        (is_copy(insn) && self->colours[leader_of(self, insn->dst)] ==
                              self->colours[leader_of(self, insn->a.variable)]))
      continue;
    const Op *op = &target->machine->ops[insn->row == NO_ROW ? 0 : insn->row];
    const bool stores = insn->kind == IR_STORE;
    labels[code->count] = insn->label;
    add_insn(compilation, code,
             (Insn){insn->row,
                    .dst = operand_of(self, stores ? insn->a : ir_of(insn->dst), op->dst, stores),
                    .a = operand_of(self, stores ? insn->b : insn->a, op->a, insn->kind == IR_LOAD),
                    .b = operand_of(self, insn->b, op->b, false)});
  }
  for (uint32_t i = 0; i < code->count; i++)
    code->at[i].target =
        op_has_target(&target->machine->ops[code->at[i].op]) ? places[labels[i]] : 0;
  for (uint32_t number = MAX_REGISTERS; number-- > 0;)
    if (saved >> number & 1)
      add_insn(compilation, code,
               (Insn){target->kind_rows[OP_POP], .dst = operand_register(number)});
  if (target->machine->on_off_end && !compilation->task->contract->fragment)
    add_insn(compilation, code, (Insn){.op = target->kind_rows[OP_HALT]});
  free(places);
}

// Whether the instruction compares a register with 0 for a branch on Z or N, which the instruction
// before has just set from that register.
static bool repeats_flags(const InsnSet *set, const Code *code, uint32_t at) {
  const Insn *insn = &code->at[at];
  const Op *branch = &set->ops[insn[1].op];
  bool reads_carry = false;
  for (uint32_t flags = 0; flags <= (FLAG_Z | FLAG_N | FLAG_C); flags++)
    reads_carry |= (branch->condition >> flags ^ branch->condition >> (flags ^ FLAG_C)) & 1;
  return set->ops[insn->op].prim == PRIM_SUB && !insn->dst.kind &&
         operand_same(insn->b, operand_immediate(0)) && operand_same(insn->a, insn[-1].dst) &&
         !(~set->ops[insn[-1].op].flags & (FLAG_Z | FLAG_N)) && branch->kind == OP_BRANCH &&
         !reads_carry && !edit_is_target(set, code, at);
}

void allocate_registers(Compilation *compilation, Ir *ir, Code *code) {
  const Target *target = compilation->target;
  const Contract *contract = compilation->task->contract;
  const uint32_t usable = space_registers(contract, compilation->task->space) &
                          ((1U << target->machine->writable_registers) - 1);
  Colouring self = {.ir = ir,
                    .writable = usable & ~(uint32_t)contract->preserved,
                    .inputs = contract->inputs,
                    .spreads = choose(compilation, CHOICE_SPREAD_REGISTERS, 2)};
  if (!contract->fragment)
    use_zero_starts(compilation, ir);
  const uint32_t first_temporary = ir->variable_count;
  uint32_t saved = 0;
  for (uint32_t spills = 0, failed = 0; colour(&self, true) && (failed = colour(&self, false));
       spills++) {
    const uint32_t spare = usable & ~self.writable;
    const uint32_t variable = choose_spill(&self, failed, first_temporary);
    compilation->ticks += TICKS_PER_PASS * ir->count * (1 + ir->count / 32);
    if (spare && target_can(target, OP_PUSH)) {
      saved |= spare & -spare;
      self.writable |= saved;
    } else if (variable && spills < MAX_SPILLS && !contract->fragment &&
               target_can(target, OP_LOAD) && target_can(target, OP_STORE) &&
               compilation->free_memory < target->machine->memory_end) {
      spill(target, ir, variable, compilation->free_memory++);
    } else {
      give_up(compilation, "it needs more registers than there are, and has no memory to spare");
      break;
    }
  }
  if (!compilation->failure)
    emit(compilation, &self, saved, code);
  // These go before any test, since one step in a tight loop can decide whether it ends in time.
  for (uint32_t at = 1; !compilation->failure && at + 1 < code->count; at++)
    if (repeats_flags(&target->set, code, at))
      edit_delete(&target->set, code, at);
  free(self.edges.bits);
  free(self.leaders);
  free(self.colours);
}
