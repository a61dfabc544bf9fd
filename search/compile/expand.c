// Operations that no machine has become loops or sums: the bit counts, and the remainder of a
// product that does not fit a word.
#include "search/compile/profile.h"

#include <stdlib.h>

// Counts the rounds that it takes to bring a value to 0, by clearing its lowest bit or by halving.
static IrValue count_rounds(Ir *ir, IrValue value, IrKind step, int64_t start, int64_t by) {
  const uint32_t rest = ir_copy_of(ir, value);
  const uint32_t count = ir_copy_of(ir, ir_number(start));
  const uint32_t head = ir_label(ir);
  const uint32_t done = ir_label(ir);
  ir_place(ir, head);
  ir_branch(ir, ir_of(rest), IS_EQUAL, ir_number(0), done);
  ir_move(ir, count, ir_compute(ir, IR_ADD, ir_of(count), ir_number(by)));
  const IrValue second =
      step == IR_AND ? ir_compute(ir, IR_ADD, ir_of(rest), ir_number(-1)) : ir_number(1);
  ir_add(ir, (IrInsn){step, rest, ir_of(rest), second, .is_unsigned = step == IR_SHR});
  ir_jump(ir, head);
  ir_place(ir, done);
  return ir_of(count);
}

// Sums the bits in fields of 2, 4, 8 and so on.
static IrValue count_in_parallel(Ir *ir, IrValue value, int64_t bits) {
  for (int64_t width = 1; width < bits; width *= 2) {
    const IrValue mask = ir_number((int64_t)(UINT64_MAX / ((UINT64_C(1) << width) + 1)));
    const IrValue high =
        ir_value(ir, (IrInsn){IR_SHR, .a = value, .b = ir_number(width), .is_unsigned = true});
    const IrValue low = ir_compute(ir, IR_AND, value, mask);
    value = ir_compute(ir, IR_ADD, low, ir_compute(ir, IR_AND, high, mask));
  }
  return value;
}

static IrValue count_bits(Compilation *compilation, Ir *ir, const IrInsn *insn) {
  const bool loops =
      compilation->target->form_count && choose(compilation, CHOICE_BIT_COUNT, 4) != 3;
  const int64_t bits = insn->b.number;
  IrValue value = insn->a;
  if (insn->kind == IR_CTZ) {
    const IrValue below = ir_compute(ir, IR_ADD, value, ir_number(-1));
    value = ir_compute(ir, IR_AND, below, ir_compute(ir, IR_XOR, value, ir_number(-1)));
  }
  value = ir_value(ir, (IrInsn){IR_WRAP, .a = value, .b = insn->b, .is_unsigned = true});
  if (insn->kind != IR_CLZ)
    return loops ? count_rounds(ir, value, IR_AND, 0, 1) : count_in_parallel(ir, value, bits);
  if (loops)
    return count_rounds(ir, value, IR_SHR, bits, -1);
  for (int64_t width = 1; width < bits; width *= 2)
    value = ir_compute(
        ir, IR_OR, value,
        ir_value(ir, (IrInsn){IR_SHR, .a = value, .b = ir_number(width), .is_unsigned = true}));
  return ir_compute(ir, IR_SUB, insn->b, count_in_parallel(ir, value, bits));
}

// Adds a to the result b times, or once for each bit of b while a doubles. No value passes 2 * m.
static IrValue multiply_modulo(Ir *ir, const IrInsn *product, IrValue m, bool by_bits) {
  const uint32_t a = ir_copy_of(ir, ir_compute(ir, IR_REM, product->a, m));
  const uint32_t b = ir_copy_of(ir, product->b);
  const uint32_t result = ir_copy_of(ir, ir_number(0));
  const uint32_t head = ir_label(ir);
  const uint32_t clear = ir_label(ir);
  const uint32_t done = ir_label(ir);
  ir_place(ir, head);
  ir_branch(ir, ir_of(b), IS_EQUAL, ir_number(0), done);
  if (by_bits)
    ir_branch(ir, ir_compute(ir, IR_AND, ir_of(b), ir_number(1)), IS_EQUAL, ir_number(0), clear);
  ir_move(ir, result, ir_compute(ir, IR_REM, ir_compute(ir, IR_ADD, ir_of(result), ir_of(a)), m));
  ir_place(ir, clear);
  if (by_bits)
    ir_move(ir, a, ir_compute(ir, IR_REM, ir_compute(ir, IR_ADD, ir_of(a), ir_of(a)), m));
  ir_move(ir, b, ir_compute(ir, by_bits ? IR_SHR : IR_SUB, ir_of(b), ir_number(1)));
  ir_jump(ir, head);
  ir_place(ir, done);
  return ir_of(result);
}

static bool reduces_product(const Ir *ir, size_t at) {
  const IrInsn *insn = &ir->items[at];
  return at && insn->kind == IR_REM && insn[-1].kind == IR_MUL &&
         insn[-1].dst == insn->a.variable && insn[-1].dst != insn[-1].a.variable &&
         insn[-1].dst != insn[-1].b.variable;
}

void expand_operations(Compilation *compilation, Ir *ir) {
  const int64_t most = word_mask(compilation->target->machine->bits) / 2;
  SiteProfile *profile = NULL;
  Ir expanded = ir_copy_empty(ir);
  for (size_t i = 0; i < ir->count; i++) {
    const IrInsn *insn = &ir->items[i];
    const bool reduces = reduces_product(ir, i) && compilation->trusts_profile;
    if (reduces && !profile)
      profile = ir_profile(compilation, ir);
    const bool is_wide = reduces && profile && profile[i].a.high > most && profile[i].b.low > 0 &&
                         profile[i - 1].a.low >= 0 && profile[i - 1].b.low >= 0;
    if (insn->kind == IR_POPCOUNT || insn->kind == IR_CLZ || insn->kind == IR_CTZ)
      ir_move(&expanded, insn->dst, count_bits(compilation, &expanded, insn));
    else if (is_wide && choose(compilation, CHOICE_WIDE_PRODUCT, 4) != 3)
      ir_move(&expanded, insn->dst,
              multiply_modulo(&expanded, insn - 1, insn->b,
                              !choose(compilation, CHOICE_SHORT_LOOP, 2)));
    else
      ir_add(&expanded, *insn);
  }
  free(profile);
  const bool has_grown = expanded.count != ir->count;
  compilation->has_added_loops |= has_grown;
  ir_replace(ir, expanded);
  if (has_grown)
    ir_simplify(compilation, ir);
}
