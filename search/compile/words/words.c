#include "search/compile/words/words.h"

#include "base/alloc.h"

bool builder_failed(WordBuilder *builder) {
  if (builder->ir->count > MAX_IR)
    give_up(builder->compilation, TOO_LONG);
  return builder->compilation->failure;
}

static bool has(const WordBuilder *builder, Prim prim) {
  return target_has(builder->target, prim);
}

IrValue word_prim(WordBuilder *builder, Prim prim, IrValue a, IrValue b) {
  return ir_value(builder->ir, (IrInsn){IR_PRIM, .a = a, .b = b, .prim = (uint8_t)prim});
}

// Whether the operation is the machine's own, or folds away. Then `result` is set.
static bool is_direct(WordBuilder *builder, IrKind kind, Prim prim, IrValue a, IrValue b,
                      IrValue *result) {
  IrInsn folded = {kind, UINT32_MAX, a, .b = b};
  ir_fold(builder->ir, &folded);
  *result = ir_number(0);
  if (folded.kind == IR_MOVE || has(builder, prim))
    *result = ir_compute(builder->ir, kind, a, b);
  return folded.kind == IR_MOVE || has(builder, prim) || builder_failed(builder);
}

IrValue word_add(WordBuilder *builder, IrValue a, IrValue b) {
  IrValue sum;
  if (is_direct(builder, IR_ADD, PRIM_ADD, a, b, &sum))
    return sum;
  if (!has(builder, PRIM_SUB))
    give_up(builder->compilation, "the space has no way to add");
  return word_sub(builder, a, word_sub(builder, ir_number(0), b));
}

IrValue word_sub(WordBuilder *builder, IrValue a, IrValue b) {
  IrValue difference;
  if (is_direct(builder, IR_SUB, PRIM_SUB, a, b, &difference))
    return difference;
  if (!b.variable)
    return word_add(builder, a, word_constant(builder, -b.number));
  if (has(builder, PRIM_NOT) && (!a.variable || !has(builder, PRIM_MUL))) {
    const IrValue above = word_add(builder, a, ir_number(1));
    return word_add(builder, word_prim(builder, PRIM_NOT, b, ir_number(0)), above);
  }
  return word_add(builder, a, word_mul(builder, b, ir_number(builder->ones)));
}

static Number one_word(IrValue value, int64_t high) {
  return (Number){
      {value}, 1, {value.variable ? 0 : value.number, value.variable ? high : value.number}};
}

IrValue word_mul(WordBuilder *builder, IrValue a, IrValue b) {
  IrValue product;
  if (is_direct(builder, IR_MUL, PRIM_MUL, a, b, &product))
    return product;
  if (!a.variable)
    return word_mul(builder, b, a);
  if (b.variable)
    return number_mul_by_adding(builder, one_word(a, builder->ones), one_word(b, builder->ones), 1)
        .limbs[0];
  if (b.number > builder->sign && has(builder, PRIM_SUB))
    return word_sub(builder, ir_number(0), word_mul(builder, a, word_constant(builder, -b.number)));
  if (b.number % 2 == 0 && has(builder, PRIM_SHL)) {
    const uint32_t zeros = (uint32_t)__builtin_ctzll((uint64_t)b.number);
    return word_shl(builder, word_mul(builder, a, ir_number(b.number >> zeros)), zeros);
  }
  product = word_mul(builder, a, ir_number(b.number / 2));
  product = word_add(builder, product, product);
  return b.number % 2 ? word_add(builder, product, a) : product;
}

void word_step(WordBuilder *builder, uint32_t variable, int64_t by) {
  ir_move(builder->ir, variable, word_add(builder, ir_of(variable), word_constant(builder, by)));
}

// A loop over the bits of two words, for a machine that can only add and test for equality. They
// are taken off from the lowest up, and each is found by doubling until all above it are gone.
typedef struct {
  uint32_t bit, tops[2]; // in the loop's body: the bit, and for each word 0 if it lacks that
  uint32_t again, next;
} BitLoop;

static void double_variable(WordBuilder *builder, uint32_t variable) {
  ir_move(builder->ir, variable, word_add(builder, ir_of(variable), ir_of(variable)));
}

static void branch_on_zero(WordBuilder *builder, uint32_t variable, bool zero, uint32_t label) {
  word_branch_unsigned(builder, ir_of(variable), zero ? IS_EQUAL : IS_UNEQUAL, ir_number(0), label);
}

static BitLoop bit_loop_begin(WordBuilder *builder, IrValue a, IrValue b) {
  Ir *ir = builder->ir;
  uint32_t rests[2];
  rests[0] = ir_copy_of(ir, a);
  rests[1] = ir_copy_of(ir, b);
  BitLoop loop = {.bit = ir_copy_of(ir, ir_number(1)), .again = ir_label(ir)};
  const uint32_t doubling = ir_label(ir);
  const uint32_t test = ir_label(ir);
  loop.next = ir_label(ir);
  ir_place(ir, loop.again);
  const uint32_t marker = ir_copy_of(ir, ir_of(loop.bit));
  for (size_t i = 0; i < 2; i++)
    loop.tops[i] = ir_copy_of(ir, ir_of(rests[i]));
  ir_jump(ir, test);
  ir_place(ir, doubling);
  for (size_t i = 0; i < 2; i++)
    double_variable(builder, loop.tops[i]);
  ir_place(ir, test);
  double_variable(builder, marker);
  branch_on_zero(builder, marker, false, doubling);
  for (size_t i = 0; i < 2; i++) {
    const uint32_t clear = ir_label(ir);
    branch_on_zero(builder, loop.tops[i], true, clear);
    ir_move(ir, rests[i], word_sub(builder, ir_of(rests[i]), ir_of(loop.bit)));
    ir_place(ir, clear);
  }
  return loop;
}

static void bit_loop_end(WordBuilder *builder, BitLoop loop) {
  ir_place(builder->ir, loop.next);
  double_variable(builder, loop.bit);
  branch_on_zero(builder, loop.bit, false, loop.again);
}

static IrValue and_by_loop(WordBuilder *builder, IrValue a, IrValue b) {
  const uint32_t result = ir_copy_of(builder->ir, ir_number(0));
  const BitLoop loop = bit_loop_begin(builder, a, b);
  branch_on_zero(builder, loop.tops[0], true, loop.next);
  branch_on_zero(builder, loop.tops[1], true, loop.next);
  ir_move(builder->ir, result, word_add(builder, ir_of(result), ir_of(loop.bit)));
  bit_loop_end(builder, loop);
  return ir_of(result);
}

// The bit of weight 2^count and those above it are added to the result with weights from 1 on.
static IrValue shr_by_loop(WordBuilder *builder, IrValue a, uint32_t count) {
  Ir *ir = builder->ir;
  const uint32_t result = ir_copy_of(ir, ir_number(0));
  const uint32_t weight = ir_copy_of(ir, ir_number(0));
  const uint32_t other = ir_label(ir);
  const BitLoop loop = bit_loop_begin(builder, a, ir_number(0));
  double_variable(builder, weight);
  word_branch_unsigned(builder, ir_of(loop.bit), IS_UNEQUAL, ir_number(INT64_C(1) << count), other);
  ir_move(ir, weight, ir_number(1));
  ir_place(ir, other);
  branch_on_zero(builder, loop.tops[0], true, loop.next);
  ir_move(ir, result, word_add(builder, ir_of(result), ir_of(weight)));
  bit_loop_end(builder, loop);
  return ir_of(result);
}

IrValue word_logic(WordBuilder *builder, IrKind kind, IrValue a, IrValue b) {
  if (!a.variable && b.variable)
    return word_logic(builder, kind, b, a);
  const bool inverts = kind == IR_XOR && ir_is(b, builder->ones);
  if (inverts && has(builder, PRIM_NOT))
    return word_prim(builder, PRIM_NOT, a, ir_number(0));
  IrValue result;
  if (is_direct(builder, kind,
                kind == IR_AND  ? PRIM_AND
                : kind == IR_OR ? PRIM_OR
                                : PRIM_XOR,
                a, b, &result))
    return result;
  if (inverts)
    return word_sub(builder, b, a);
  if (kind == IR_AND && !has(builder, PRIM_OR))
    return and_by_loop(builder, a, b);
  // a + b = (a | b) + (a & b), and a ^ b = (a | b) - (a & b).
  const IrValue other = word_logic(builder, kind == IR_AND ? IR_OR : IR_AND, a, b);
  if (kind == IR_XOR && has(builder, PRIM_OR))
    return word_sub(builder, word_logic(builder, IR_OR, a, b), other);
  result = word_sub(builder, word_add(builder, a, b), other);
  return kind == IR_XOR ? word_sub(builder, result, other) : result;
}

IrValue word_shl(WordBuilder *builder, IrValue a, uint32_t count) {
  IrValue shifted = ir_number(0);
  if (count >= builder->bits || is_direct(builder, IR_SHL, PRIM_SHL, a, ir_number(count), &shifted))
    return shifted;
  return word_mul(builder, a, ir_number(INT64_C(1) << count));
}

IrValue word_shr(WordBuilder *builder, IrValue a, uint32_t count, int64_t high) {
  IrValue shifted = ir_number(0);
  if (count >= builder->bits || !(high >> count) ||
      is_direct(builder, IR_SHR, PRIM_SHR, a, ir_number(count), &shifted))
    return shifted;
  const IrValue divisor = ir_number(INT64_C(1) << count);
  const Prim divides = has(builder, PRIM_DIV_FLOOR) ? PRIM_DIV_FLOOR : PRIM_DIV;
  if (!has(builder, divides) && !builder->target->orders &&
      !choose(builder->compilation, CHOICE_SHORT_LOOP, 2))
    return shr_by_loop(builder, a, count);
  if (!has(builder, divides) && count == builder->bits - 1)
    return word_truth(builder, a, divisor,
                      unsigned_comparison(builder, a, IS_GREATER | IS_EQUAL, divisor));
  if (!has(builder, divides))
    return number_divide_by_loop(builder, one_word(a, high), one_word(divisor, 0), false).limbs[0];
  // Division is signed, so the top bit is no divisor, and a dividend with it brings ones in.
  if (count == builder->bits - 1)
    return word_shr(builder, word_shr(builder, a, 1, high), count - 1, high >> 1);
  if (high < builder->sign)
    return word_prim(builder, divides, a, divisor);
  if (divides == PRIM_DIV)
    a = word_logic(builder, IR_AND, a, word_constant(builder, -divisor.number));
  return word_logic(builder, IR_AND, word_prim(builder, divides, a, divisor),
                    ir_number(builder->ones >> count));
}

static NumberRange range_of(IrValue value, int64_t low, int64_t high) {
  return value.variable ? (NumberRange){low, high} : (NumberRange){value.number, value.number};
}

Comparison unsigned_comparison(const WordBuilder *builder, IrValue a, uint32_t taken, IrValue b) {
  const NumberRange x = range_of(a, 0, builder->ones);
  const NumberRange y = range_of(b, 0, builder->ones);
  return (Comparison){(uint8_t)taken, x, y, {x.low - y.high, x.high - y.low}};
}

static NumberRange moved(NumberRange range, int64_t by) {
  return (NumberRange){saturated_difference(range.low, -by), saturated_difference(range.high, -by)};
}

static Comparison mirrored(Comparison how) {
  const NumberRange reverse = {saturated_difference(0, how.difference.high),
                               saturated_difference(0, how.difference.low)};
  return (Comparison){outcomes_mirrored(how.taken), how.b, how.a, reverse};
}

static bool is_equality(uint8_t taken) {
  return taken == outcomes_mirrored(taken);
}

static IrInsn as_branch(const WordBuilder *builder, IrValue a, IrValue b, Comparison how) {
  const bool valid[ORDER_COUNT] = {[BY_SIGNED] =
                                       fits_signed(builder, how.a) && fits_signed(builder, how.b),
                                   [BY_UNSIGNED] = range_within(how.a, 0, builder->ones) &&
                                                   range_within(how.b, 0, builder->ones),
                                   [BY_DIFFERENCE] = fits_signed(builder, how.difference),
                                   [BY_REVERSE] = fits_signed(builder, mirrored(how).difference)};
  IrInsn insn = {IR_BRANCH, .a = a, .b = b, .taken = how.taken};
  for (uint32_t order = 0; order < ORDER_COUNT; order++)
    insn.orders |= (uint8_t)(valid[order] << order);
  if (insn.orders)
    insn.unseen = how.difference.low >= 0 ? IS_LESS : how.difference.high <= 0 ? IS_GREATER : 0;
  else if (is_equality(how.taken))
    insn.orders = 1U << BY_UNSIGNED;
  return insn;
}

// x < c is also x <= c - 1, and so on.
static void shift_constant(const WordBuilder *builder, IrValue *b, Comparison *how) {
  const int64_t by = how->taken == IS_LESS || how->taken == (IS_GREATER | IS_EQUAL) ? -1 : 1;
  *b = word_constant(builder, b->number + by);
  *how =
      (Comparison){how->taken ^ IS_EQUAL, how->a, moved(how->b, by), moved(how->difference, -by)};
}

// For a machine that can only test for equality. Either both count down until one is 0, or the
// highest bit in which they differ decides.
static void order_by_loop(WordBuilder *builder, const IrValue *operands, bool counts,
                          uint32_t if_less, uint32_t otherwise) {
  Ir *ir = builder->ir;
  if (counts) {
    const uint32_t first = ir_copy_of(ir, operands[0]);
    const uint32_t second = ir_copy_of(ir, operands[1]);
    const uint32_t again = ir_label(ir);
    ir_place(ir, again);
    branch_on_zero(builder, second, true, otherwise);
    branch_on_zero(builder, first, true, if_less);
    word_step(builder, first, -1);
    word_step(builder, second, -1);
    ir_jump(ir, again);
    return;
  }
  const uint32_t less = ir_copy_of(ir, ir_number(0));
  const BitLoop loop = bit_loop_begin(builder, operands[0], operands[1]);
  word_branch_unsigned(builder, ir_of(loop.tops[0]), IS_EQUAL, ir_of(loop.tops[1]), loop.next);
  ir_move(ir, less, ir_of(loop.tops[1]));
  bit_loop_end(builder, loop);
  branch_on_zero(builder, less, false, if_less);
  ir_jump(ir, otherwise);
}

// Brings the operands into an order that the machine can test.
static void branch_otherwise(WordBuilder *builder, IrValue a, IrValue b, Comparison how,
                             uint32_t valid, uint32_t label) {
  const uint32_t orders = builder->target->orders;
  const bool is_unsigned = valid >> BY_UNSIGNED & 1;
  if (is_equality(how.taken) || !valid || (is_unsigned && orders >> BY_UNSIGNED & 1)) {
    give_up(builder->compilation, "the space has no branch for one of its conditions");
  } else if (!is_unsigned && !(valid >> BY_SIGNED & 1)) {
    const int64_t by = valid >> BY_DIFFERENCE & 1 ? 0 : 1;
    const NumberRange gap = moved(how.difference, -by);
    word_branch(builder, word_sub(builder, word_sub(builder, a, b), ir_number(by)),
                word_constant(builder, -by),
                (Comparison){how.taken, gap, {-by, -by}, how.difference}, label);
  } else if (!is_unsigned || orders >> BY_SIGNED & 1) {
    const int64_t bias =
        is_unsigned ? -builder->sign : -(how.a.low < how.b.low ? how.a.low : how.b.low);
    a = word_add(builder, a, word_constant(builder, bias));
    b = word_add(builder, b, word_constant(builder, bias));
    word_branch(builder, a, b,
                (Comparison){how.taken, moved(how.a, bias), moved(how.b, bias), how.difference},
                label);
  } else {
    const bool swaps = how.taken == IS_GREATER || how.taken == (IS_LESS | IS_EQUAL);
    const bool negates = how.taken & IS_EQUAL;
    const uint32_t onward = ir_label(builder->ir);
    const bool counts = how.a.high < FEW_ROUNDS || how.b.high < FEW_ROUNDS ||
                        choose(builder->compilation, CHOICE_SHORT_LOOP, 2);
    order_by_loop(builder, (IrValue[]){swaps ? b : a, swaps ? a : b}, counts,
                  negates ? onward : label, negates ? label : onward);
    ir_place(builder->ir, onward);
  }
}

void word_branch(WordBuilder *builder, IrValue a, IrValue b, Comparison how, uint32_t label) {
  if (builder_failed(builder))
    return;
  if (!a.variable && b.variable) {
    word_branch(builder, b, a, mirrored(how), label);
    return;
  }
  IrInsn insn = as_branch(builder, a, b, how);
  const uint32_t valid = insn.orders;
  uint32_t cost = target_plan_branch(builder->target, &insn).cost;
  if (!b.variable && !is_equality(how.taken)) {
    IrValue constant = b;
    Comparison shifted = how;
    shift_constant(builder, &constant, &shifted);
    const IrInsn other = as_branch(builder, a, constant, shifted);
    const uint32_t other_cost = target_plan_branch(builder->target, &other).cost;
    insn = other_cost < cost ? other : insn;
    cost = other_cost < cost ? other_cost : cost;
  }
  insn.label = label;
  if (cost == UINT32_MAX)
    branch_otherwise(builder, a, b, how, valid, label);
  else
    ir_add(builder->ir, insn);
}

void word_branch_unsigned(WordBuilder *builder, IrValue a, uint32_t taken, IrValue b,
                          uint32_t label) {
  word_branch(builder, a, b, unsigned_comparison(builder, a, taken, b), label);
}

void word_branch_on_sign(WordBuilder *builder, IrValue a, bool negative, uint32_t label) {
  const NumberRange any = {-builder->sign, builder->sign - 1};
  if (builder->target->orders & (1U << BY_SIGNED | 1U << BY_DIFFERENCE))
    word_branch(builder, a, ir_number(0),
                (Comparison){negative ? IS_LESS : IS_GREATER | IS_EQUAL, any, {0, 0}, any}, label);
  else
    word_branch_unsigned(builder, a, negative ? IS_GREATER | IS_EQUAL : IS_LESS,
                         ir_number(builder->sign), label);
}

// A word whose top bit says whether a < b, or for an equality whether they differ.
static IrValue outcome_in_top_bit(WordBuilder *builder, IrValue a, IrValue b, Comparison how) {
  const IrValue gap = word_sub(builder, a, b);
  if (is_equality(how.taken))
    return word_logic(builder, IR_OR, gap, word_sub(builder, ir_number(0), gap));
  if (fits_signed(builder, how.difference))
    return gap;
  // Where the top bits differ, one operand's decides; elsewhere the difference's does.
  const IrValue decider = how.a.low < 0 || how.b.low < 0 ? a : b;
  const IrValue unlike = word_logic(builder, IR_XOR, a, b);
  const IrValue flips =
      word_logic(builder, IR_AND, unlike, word_logic(builder, IR_XOR, gap, decider));
  return word_logic(builder, IR_XOR, gap, flips);
}

static IrValue truth_by_arithmetic(WordBuilder *builder, IrValue a, IrValue b, Comparison how) {
  if (how.taken == IS_GREATER || how.taken == (IS_LESS | IS_EQUAL))
    return truth_by_arithmetic(builder, b, a, mirrored(how));
  const IrValue bit =
      word_shr(builder, outcome_in_top_bit(builder, a, b, how), builder->bits - 1, builder->ones);
  return how.taken & IS_EQUAL ? word_sub(builder, ir_number(1), bit) : bit;
}

IrValue word_truth(WordBuilder *builder, IrValue a, IrValue b, Comparison how) {
  const Target *target = builder->target;
  if (builder_failed(builder))
    return a;
  const IrInsn branch = as_branch(builder, a, b, how);
  const BranchForm *form = target_plan_branch(target, &branch).form;
  const Op *setup = form && form->setup != NO_ROW ? &target->machine->ops[form->setup] : NULL;
  if (setup && prim_compares(setup->prim)) {
    const bool swapped = form->second == SECOND_SWAPPED;
    const IrValue value = word_prim(builder, setup->prim, swapped ? b : a, swapped ? a : b);
    const bool as_is = prim_apply(target->machine->ops[form->branch].prim, 1, 0, builder->bits);
    return as_is || !has(builder, PRIM_EQ) ? value
                                           : word_prim(builder, PRIM_EQ, value, ir_number(0));
  }
  const bool shifts =
      has(builder, PRIM_SHR) || has(builder, PRIM_DIV) || has(builder, PRIM_DIV_FLOOR);
  const bool is_cheap = has(builder, PRIM_SHR) && !is_equality(how.taken) &&
                        fits_signed(builder, how.difference) && !(how.taken & IS_EQUAL);
  const uint32_t choice = choose(builder->compilation, CHOICE_TRUTH_VALUE, 4);
  if (shifts && (!target->form_count || is_cheap != (choice == 3)))
    return truth_by_arithmetic(builder, a, b, how);
  const bool first = choice % 2;
  const uint32_t result = ir_copy_of(builder->ir, ir_number(first));
  const uint32_t done = ir_label(builder->ir);
  how.taken ^= first ? 0 : ANY_OUTCOME;
  word_branch(builder, a, b, how, done);
  ir_move(builder->ir, result, ir_number(!first));
  ir_place(builder->ir, done);
  return ir_of(result);
}
