#include "search/compile/ir.h"

#include "base/alloc.h"

#include <stdlib.h>
#include <string.h>

Ir ir_new(uint32_t bits) {
  return (Ir){.variable_count = FIRST_VARIABLE, .label_count = 1, .bits = bits};
}

Ir ir_copy_empty(const Ir *ir) {
  Ir copy = {.variable_count = ir->variable_count,
             .label_count = ir->label_count,
             .bits = ir->bits,
             .keeps_loops = ir->keeps_loops};
  for (size_t i = 0; i < ir->arrays.count; i++)
    ir_array(&copy, ir->arrays.items[i]);
  return copy;
}

Ir ir_copy(const Ir *ir) {
  Ir copy = ir_copy_empty(ir);
  ir_add_range(&copy, ir, 0, ir->count);
  return copy;
}

void ir_free(Ir *ir) {
  free(ir->items);
  free(ir->arrays.items);
  *ir = (Ir){0};
}

void ir_replace(Ir *ir, Ir other) {
  ir_free(ir);
  *ir = other;
}

uint8_t outcome_of_words(WordOrder order, Word a, Word b, uint32_t bits) {
  switch (order) {
  case BY_SIGNED: return outcome_of(word_signed(a, bits), word_signed(b, bits), false);
  case BY_DIFFERENCE: return outcome_of(word_signed((a - b) & word_mask(bits), bits), 0, false);
  case BY_REVERSE: return outcome_of(0, word_signed((b - a) & word_mask(bits), bits), false);
  default: return outcome_of(a, b, false);
  }
}

uint32_t ir_array(Ir *ir, IrArray array) {
  LIST_PUSH(&ir->arrays, array);
  return (uint32_t)ir->arrays.count - 1;
}

void ir_add(Ir *ir, IrInsn insn) {
  LIST_PUSH(ir, insn);
}

void ir_add_range(Ir *ir, const Ir *from, size_t first, size_t end) {
  for (size_t i = first; i < end; i++)
    ir_add(ir, from->items[i]);
}

void ir_add_clone(Ir *ir, const Ir *from, size_t first, size_t end) {
  uint32_t *renamed = alloc_zeroed(from->label_count, sizeof *renamed);
  for (size_t i = first; i < end; i++)
    if (from->items[i].kind == IR_LABEL)
      renamed[from->items[i].label] = ir_label(ir);
  for (size_t i = first; i < end; i++) {
    IrInsn insn = from->items[i];
    insn.label = renamed[insn.label] ? renamed[insn.label] : insn.label;
    ir_add(ir, insn);
  }
  free(renamed);
}

void ir_place(Ir *ir, uint32_t label) {
  ir_add(ir, (IrInsn){IR_LABEL, .label = label});
}

void ir_jump(Ir *ir, uint32_t label) {
  ir_add(ir, (IrInsn){IR_JUMP, .label = label});
}

void ir_branch(Ir *ir, IrValue a, uint32_t taken, IrValue b, uint32_t label) {
  ir_add(ir, (IrInsn){IR_BRANCH, .a = a, .b = b, .label = label, .taken = (uint8_t)taken});
}

void ir_move(Ir *ir, uint32_t dst, IrValue value) {
  ir_add(ir, (IrInsn){IR_MOVE, dst, .a = value});
}

uint32_t ir_copy_of(Ir *ir, IrValue value) {
  const uint32_t variable = ir_variable(ir);
  ir_move(ir, variable, value);
  return variable;
}

IrValue ir_value(Ir *ir, IrInsn insn) {
  insn.dst = ir_variable(ir);
  ir_fold(ir, &insn);
  if (insn.kind == IR_MOVE && !insn.a.variable)
    return insn.a;
  ir_add(ir, insn);
  return ir_of(insn.dst);
}

IrValue ir_compute(Ir *ir, IrKind kind, IrValue a, IrValue b) {
  return ir_value(ir, (IrInsn){kind, .a = a, .b = b});
}

IrValue ir_load(Ir *ir, uint32_t array, IrValue index) {
  return ir_value(ir, (IrInsn){IR_LOAD, .a = index, .array = array});
}

void ir_store(Ir *ir, uint32_t array, IrValue index, IrValue value) {
  ir_add(ir, (IrInsn){IR_STORE, .a = index, .b = value, .array = array});
}

IrValue ir_select(Ir *ir, IrValue condition, IrValue first, IrValue second) {
  const IrValue gap = ir_compute(ir, IR_SUB, first, second);
  return ir_compute(ir, IR_ADD, second, ir_compute(ir, IR_MUL, gap, condition));
}

OpenLoop ir_open_loop(Ir *ir, IrValue first, IrValue end, int64_t by) {
  OpenLoop loop = {ir_of(ir_copy_of(ir, first)), by, .head = ir_label(ir)};
  loop.done = ir_label(ir);
  ir_place(ir, loop.head);
  ir_branch(ir, loop.index, IS_EQUAL | (by > 0 ? IS_GREATER : IS_LESS), end, loop.done);
  return loop;
}

void ir_close_loop(Ir *ir, OpenLoop loop) {
  ir_add(ir, (IrInsn){IR_ADD, loop.index.variable, loop.index, .b = ir_number(loop.by)});
  ir_jump(ir, loop.head);
  ir_place(ir, loop.done);
}

void ir_insert(Ir *ir, size_t at, IrInsn insn) {
  ir_add(ir, insn);
  memmove(&ir->items[at + 1], &ir->items[at], (ir->count - 1 - at) * sizeof insn);
  ir->items[at] = insn;
}

void ir_compact(Ir *ir) {
  size_t kept = 0;
  for (size_t i = 0; i < ir->count; i++)
    if (ir->items[i].kind != IR_DELETED)
      ir->items[kept++] = ir->items[i];
  ir->count = kept;
}

static uint64_t divide(const IrInsn *insn, int64_t a, int64_t b) {
  if (insn->is_unsigned)
    return insn->kind == IR_DIV ? (uint64_t)a / (uint64_t)b : (uint64_t)a % (uint64_t)b;
  if (b == -1)
    return insn->kind == IR_DIV ? -(uint64_t)a : 0;
  return (uint64_t)(insn->kind == IR_DIV ? a / b : a % b);
}

static uint64_t in_low_bits(const IrInsn *insn, uint64_t a, uint64_t bits) {
  const uint64_t top = UINT64_C(1) << (bits - 1);
  const uint64_t low = a & (top | (top - 1));
  switch (insn->kind) {
  case IR_POPCOUNT: return (uint64_t)__builtin_popcountll(low);
  case IR_CLZ: return low ? (uint64_t)__builtin_clzll(low) - (WIDE_BITS - bits) : bits;
  case IR_CTZ: return low ? (uint64_t)__builtin_ctzll(low) : bits;
  default: return insn->is_unsigned ? low : (low ^ top) - top;
  }
}

bool ir_apply(const IrInsn *insn, int64_t a, int64_t b, int64_t *result) {
  const uint64_t x = (uint64_t)a;
  const uint64_t y = (uint64_t)b;
  uint64_t value = x;
  switch (insn->kind) {
  case IR_MOVE: break;
  case IR_ADD: value = x + y; break;
  case IR_SUB: value = x - y; break;
  case IR_MUL: value = x * y; break;
  case IR_AND: value = x & y; break;
  case IR_OR: value = x | y; break;
  case IR_XOR: value = x ^ y; break;
  case IR_SHL: value = y < WIDE_BITS ? x << y : 0; break;
  case IR_SHR:
    value = !insn->is_unsigned ? (uint64_t)(a >> (y < WIDE_BITS ? y : WIDE_BITS - 1))
            : y < WIDE_BITS    ? x >> y
                               : 0;
    break;
  case IR_DIV:
  case IR_REM:
    if (!b)
      return false;
    value = divide(insn, a, b);
    break;
  case IR_SET: value = (outcome_of(a, b, insn->is_unsigned) & insn->taken) != 0; break;
  default: value = in_low_bits(insn, x, y);
  }
  *result = (int64_t)value;
  return true;
}

static void become(IrInsn *insn, IrValue value) {
  *insn = (IrInsn){ir_same(value, ir_of(insn->dst)) ? IR_DELETED : IR_MOVE, insn->dst, .a = value};
}

static void fold_comparison(const Ir *ir, IrInsn *insn) {
  const IrValue a = insn->a;
  const IrValue b = insn->b;
  if (!ir_same(a, b) && (a.variable || b.variable))
    return;
  const uint32_t outcome = ir->bits == WIDE_BITS
                               ? outcome_of(a.number, b.number, insn->is_unsigned)
                               : outcome_of_words((WordOrder)__builtin_ctz(insn->orders),
                                                  (Word)a.number, (Word)b.number, ir->bits);
  const bool holds = outcome & insn->taken;
  if (insn->kind == IR_SET)
    become(insn, ir_number(holds));
  else
    *insn = (IrInsn){holds ? IR_JUMP : IR_DELETED, .label = insn->label};
}

static void fold_constants(const Ir *ir, IrInsn *insn, int64_t ones) {
  const int64_t a = insn->a.number;
  const int64_t b = insn->b.number;
  int64_t result = 0;
  if (insn->kind != IR_PRIM) {
    if (ir_apply(insn, a, b, &result))
      become(insn, ir_number(result & ones));
  } else if (!prim_faults((Prim)insn->prim, (Word)a, (Word)b, ir->bits)) {
    become(insn, ir_number(prim_apply((Prim)insn->prim, (Word)a, (Word)b, ir->bits)));
  }
}

void ir_fold(const Ir *ir, IrInsn *insn) {
  const int64_t ones = ir_ones(ir);
  const IrKind kind = insn->kind;
  if (kind == IR_BRANCH || kind == IR_SET) {
    fold_comparison(ir, insn);
    return;
  }
  if (!ir_computes(insn))
    return;
  if (!insn->a.variable && !insn->b.variable) {
    fold_constants(ir, insn, ones);
    return;
  }
  if (ir_commutes(kind) && !insn->a.variable)
    *insn = (IrInsn){kind, insn->dst, insn->b, .b = insn->a};
  if (kind == IR_SUB && !insn->b.variable && ir->bits == WIDE_BITS)
    *insn =
        (IrInsn){IR_ADD, insn->dst, insn->a, .b = ir_number((int64_t) - (uint64_t)insn->b.number)};
  const IrValue a = insn->a;
  const IrValue b = insn->b;
  const bool alike = ir_same(a, b);
  const bool shifts = kind == IR_SHL || kind == IR_SHR;
  const bool sums = kind == IR_ADD || kind == IR_SUB || kind == IR_OR || kind == IR_XOR;
  if (kind == IR_MOVE || ((sums || shifts) && ir_is(b, 0)) || (kind == IR_AND && ir_is(b, ones)) ||
      ((kind == IR_MUL || kind == IR_DIV) && ir_is(b, 1)) ||
      ((kind == IR_AND || kind == IR_OR) && alike))
    become(insn, a);
  else if (((kind == IR_MUL || kind == IR_AND) && ir_is(b, 0)) || (shifts && ir_is(a, 0)) ||
           ((kind == IR_SUB || kind == IR_XOR) && alike) || (kind == IR_REM && ir_is(b, 1)))
    become(insn, ir_number(0));
}
