// Sums, products, shifts and comparisons of numbers of several words.
#include "search/compile/words/words.h"

uint32_t limbs_for(const WordBuilder *builder, NumberRange range) {
  uint32_t count = 1;
  for (; count * builder->bits < WIDE_BITS; count++) {
    const int64_t half = INT64_C(1) << (count * builder->bits - 1);
    if (range_within(range, 0, 2 * half - 1) || range_within(range, -half, half - 1))
      break;
  }
  return count;
}

Number number_constant(const WordBuilder *builder, int64_t value) {
  Number number = {.range = {value, value}};
  number.count = limbs_for(builder, number.range);
  for (uint32_t i = 0; i < number.count; i++)
    number.limbs[i] = word_constant(builder, value >> (i * builder->bits));
  return number;
}

IrValue number_sign(WordBuilder *builder, Number number) {
  const IrValue top = number.limbs[number.count - 1];
  if (number.range.low >= 0 || !top.variable)
    return ir_number(number.range.low < 0 && top.number >= builder->sign ? builder->ones : 0);
  return word_sub(builder, ir_number(0), word_shr(builder, top, builder->bits - 1, builder->ones));
}

Number number_resized(WordBuilder *builder, Number number, uint32_t count) {
  const IrValue fill = count > number.count ? number_sign(builder, number) : ir_number(0);
  for (uint32_t i = number.count; i < count; i++)
    number.limbs[i] = fill;
  number.count = count;
  return number;
}

Number number_variable(WordBuilder *builder, Number start, uint32_t count) {
  start = number_resized(builder, start, count);
  for (uint32_t i = 0; i < count; i++)
    start.limbs[i] = ir_of(ir_copy_of(builder->ir, start.limbs[i]));
  return start;
}

void number_assign(WordBuilder *builder, Number variable, Number value) {
  value = number_variable(builder, value, variable.count);
  for (uint32_t i = 0; i < variable.count; i++)
    ir_move(builder->ir, variable.limbs[i].variable, value.limbs[i]);
}

static IrValue combine(WordBuilder *builder, bool subtracts, IrValue a, IrValue b) {
  return subtracts ? word_sub(builder, a, b) : word_add(builder, a, b);
}

// `base` plus or minus 1 if x < y, else `base`.
static IrValue carry_into(WordBuilder *builder, IrValue base, bool subtracts, IrValue x,
                          IrValue y) {
  if (ir_is(y, 0) || ir_same(x, y))
    return base;
  if (!builder->target->form_count || target_has(builder->target, PRIM_GT_UNSIGNED))
    return combine(builder, subtracts, base,
                   word_truth(builder, x, y, unsigned_comparison(builder, x, IS_LESS, y)));
  const uint32_t result = ir_copy_of(builder->ir, base);
  const uint32_t done = ir_label(builder->ir);
  word_branch_unsigned(builder, x, IS_GREATER | IS_EQUAL, y, done);
  word_step(builder, result, subtracts ? -1 : 1);
  ir_place(builder->ir, done);
  return ir_of(result);
}

// A sum has carried if it is below an operand, and a difference if the first is below the second.
static Number add_or_subtract(WordBuilder *builder, Number a, Number b, uint32_t count,
                              bool subtracts) {
  a = number_resized(builder, a, count);
  b = number_resized(builder, b, count);
  Number result = a;
  IrValue carry = ir_number(0);
  for (uint32_t i = 0; i < count; i++) {
    const IrValue x = a.limbs[i];
    const IrValue y = b.limbs[i];
    const IrValue plain = combine(builder, subtracts, x, y);
    result.limbs[i] = combine(builder, subtracts, plain, carry);
    if (i + 1 == count)
      break;
    // The last carry goes straight into the top word.
    const bool is_last = i + 2 == count;
    IrValue next = is_last ? a.limbs[i + 1] : ir_number(0);
    if (subtracts || !ir_is(x, 0))
      next = carry_into(builder, next, is_last && subtracts, subtracts ? x : plain, y);
    next =
        carry_into(builder, next, is_last && subtracts, subtracts ? plain : result.limbs[i], carry);
    carry = is_last ? ir_number(0) : next;
    a.limbs[i + 1] = is_last ? next : a.limbs[i + 1];
  }
  return result;
}

Number number_add(WordBuilder *builder, Number a, Number b, uint32_t count) {
  return add_or_subtract(builder, a, b, count, false);
}

Number number_sub(WordBuilder *builder, Number a, Number b, uint32_t count) {
  return add_or_subtract(builder, a, b, count, true);
}

// The high word of an unsigned product, from the four products of half words.
static IrValue high_product(WordBuilder *builder, IrValue a, IrValue b) {
  const uint32_t half = builder->bits / 2;
  const IrValue mask = ir_number(builder->ones >> half);
  const IrValue a_low = word_logic(builder, IR_AND, a, mask);
  const IrValue a_high = word_shr(builder, a, half, builder->ones);
  const IrValue b_low = word_logic(builder, IR_AND, b, mask);
  const IrValue b_high = word_shr(builder, b, half, builder->ones);
  IrValue middle = word_shr(builder, word_mul(builder, a_low, b_low), half, builder->ones);
  middle = word_add(builder, middle, word_mul(builder, a_high, b_low));
  IrValue across = word_logic(builder, IR_AND, middle, mask);
  across = word_add(builder, across, word_mul(builder, a_low, b_high));
  IrValue high = word_shr(builder, middle, half, builder->ones);
  high = word_add(builder, high, word_mul(builder, a_high, b_high));
  return word_add(builder, high, word_shr(builder, across, half, builder->ones));
}

Number number_mul(WordBuilder *builder, Number a, Number b, uint32_t count) {
  const bool multiplies = target_has(builder->target, PRIM_MUL);
  if (count == 1 && (multiplies || !a.limbs[0].variable || !b.limbs[0].variable))
    return (Number){{word_mul(builder, a.limbs[0], b.limbs[0])}, .count = 1};
  if (!multiplies || builder->bits % 2 ||
      (builder->target->form_count && choose(builder->compilation, CHOICE_WIDE_PRODUCT, 2)))
    return number_mul_by_adding(builder, a, b, count);
  a = number_resized(builder, a, count);
  b = number_resized(builder, b, count);
  Number product = {.count = count};
  for (uint32_t i = 0; i < count; i++)
    for (uint32_t j = 0; i + j < count; j++) {
      if (ir_is(a.limbs[i], 0) || ir_is(b.limbs[j], 0))
        continue;
      Number part = {.count = count};
      part.limbs[i + j] = word_mul(builder, a.limbs[i], b.limbs[j]);
      if (i + j + 1 < count)
        part.limbs[i + j + 1] = high_product(builder, a.limbs[i], b.limbs[j]);
      product = number_add(builder, product, part, count);
    }
  return product;
}

Number number_doubled(WordBuilder *builder, Number number) {
  for (uint32_t i = number.count; i-- > 0;) {
    number.limbs[i] = word_add(builder, number.limbs[i], number.limbs[i]);
    if (i)
      number.limbs[i] =
          word_add(builder, number.limbs[i],
                   word_shr(builder, number.limbs[i - 1], builder->bits - 1, builder->ones));
  }
  return number;
}

Countdown countdown_begin(WordBuilder *builder, IrValue rounds) {
  Ir *ir = builder->ir;
  Countdown loop = {.counter = ir_copy_of(ir, rounds)};
  loop.again = ir_label(ir);
  loop.done = ir_label(ir);
  word_branch_unsigned(builder, rounds, IS_EQUAL, ir_number(0), loop.done);
  ir_place(ir, loop.again);
  return loop;
}

void countdown_end(WordBuilder *builder, Countdown loop) {
  word_step(builder, loop.counter, -1);
  word_branch_unsigned(builder, ir_of(loop.counter), IS_UNEQUAL, ir_number(0), loop.again);
  ir_place(builder->ir, loop.done);
}

// Adds a as often as b says, or once for each bit of b from the top down, doubling in between.
Number number_mul_by_adding(WordBuilder *builder, Number a, Number b, uint32_t count) {
  if (a.range.low >= 0 && (b.range.low < 0 || a.range.high < b.range.high))
    return number_mul_by_adding(builder, b, a, count);
  b = number_resized(builder, b, b.range.low >= 0 && b.count < count ? b.count : count);
  a = number_resized(builder, a, count);
  const Number product = number_variable(builder, number_constant(builder, 0), count);

  const bool is_slow = !builder->target->orders && range_within(b.range, 0, FEW_ROUNDS);
  if (b.count == 1 && (is_slow || choose(builder->compilation, CHOICE_SHORT_LOOP, 2))) {
    const Countdown loop = countdown_begin(builder, b.limbs[0]);
    number_assign(builder, product, number_add(builder, product, a, count));
    countdown_end(builder, loop);
    return product;
  }
  const Number rest = number_variable(builder, b, b.count);
  const uint32_t clear = ir_label(builder->ir);
  const Countdown loop = countdown_begin(builder, ir_number((int64_t)b.count * builder->bits));
  number_assign(builder, product, number_doubled(builder, product));
  word_branch_on_sign(builder, rest.limbs[b.count - 1], false, clear);
  number_assign(builder, product, number_add(builder, product, a, count));
  ir_place(builder->ir, clear);
  number_assign(builder, rest, number_doubled(builder, rest));
  countdown_end(builder, loop);
  return product;
}

static Number shift_by_loop(WordBuilder *builder, Number a, IrValue by, bool left) {
  const Number rest = number_variable(builder, a, a.count);
  const Countdown loop = countdown_begin(builder, by);
  number_assign(builder, rest,
                left ? number_doubled(builder, rest)
                     : number_shr(builder, rest, number_constant(builder, 1), a.count));
  countdown_end(builder, loop);
  return rest;
}

Number number_shl(WordBuilder *builder, Number a, Number by, uint32_t count) {
  const uint32_t bits = builder->bits;
  a = number_resized(builder, a, count);
  if (by.limbs[0].variable && count == 1 && target_has(builder->target, PRIM_SHL))
    return (Number){{ir_compute(builder->ir, IR_SHL, a.limbs[0], by.limbs[0])}, .count = 1};
  if (by.limbs[0].variable)
    return shift_by_loop(builder, a, by.limbs[0], true);
  const uint64_t whole = (uint64_t)by.range.low / bits;
  const uint32_t part = (uint32_t)((uint64_t)by.range.low % bits);
  Number result = {.count = count};
  for (uint64_t i = whole; i < count; i++) {
    result.limbs[i] = word_shl(builder, a.limbs[i - whole], part);
    if (i > whole)
      result.limbs[i] =
          word_add(builder, result.limbs[i],
                   word_shr(builder, a.limbs[i - whole - 1], bits - part, builder->ones));
  }
  return result;
}

Number number_flipped(WordBuilder *builder, Number number, IrValue sign) {
  for (uint32_t i = 0; i < number.count; i++)
    number.limbs[i] = word_logic(builder, IR_XOR, number.limbs[i], sign);
  return number;
}

static Number shr_negative(WordBuilder *builder, Number a, Number by, uint32_t count) {
  const int64_t constant = by.limbs[0].variable ? builder->bits : by.range.low;
  if (a.count == 1 && fits_signed(builder, a.range) && constant < builder->bits - 1) {
    if (target_has(builder->target, PRIM_DIV_FLOOR)) {
      a.limbs[0] =
          word_prim(builder, PRIM_DIV_FLOOR, a.limbs[0], ir_number(INT64_C(1) << constant));
    } else {
      const IrValue raised = word_add(builder, a.limbs[0], ir_number(builder->sign));
      a.limbs[0] = word_sub(builder, word_shr(builder, raised, (uint32_t)constant, builder->ones),
                            ir_number(builder->sign >> constant));
    }
    return number_resized(builder, a, count);
  }
  // With its bits flipped, a negative number is one that zeros can be shifted into.
  const bool is_exact = a.count >= limbs_for(builder, a.range);
  const IrValue sign = is_exact ? number_sign(builder, a) : ir_number(0);
  a = number_flipped(builder, a, sign);
  a.range = (NumberRange){0, INT64_MAX};
  return number_flipped(builder, number_shr(builder, a, by, count), sign);
}

Number number_shr(WordBuilder *builder, Number a, Number by, uint32_t count) {
  const uint32_t bits = builder->bits;
  if (a.range.low < 0)
    return shr_negative(builder, a, by, count);
  if (by.limbs[0].variable && a.count == 1 && target_has(builder->target, PRIM_SHR))
    a.limbs[0] = ir_compute(builder->ir, IR_SHR, a.limbs[0], by.limbs[0]);
  else if (by.limbs[0].variable)
    a = shift_by_loop(builder, a, by.limbs[0], false);
  if (by.limbs[0].variable)
    return number_resized(builder, a, count);
  const uint64_t whole = (uint64_t)by.range.low / bits;
  const uint32_t part = (uint32_t)((uint64_t)by.range.low % bits);
  const int64_t high = a.range.high < builder->ones ? a.range.high : builder->ones;
  Number result = {.count = count};
  for (uint64_t i = 0; i < count && i + whole < a.count; i++) {
    result.limbs[i] = word_shr(builder, a.limbs[i + whole], part, high);
    if (i + whole + 1 < a.count)
      result.limbs[i] = word_add(builder, result.limbs[i],
                                 word_shl(builder, a.limbs[i + whole + 1], bits - part));
  }
  return result;
}

uint32_t comparison_limbs(const WordBuilder *builder, Comparison how) {
  const bool is_equality = how.taken == outcomes_mirrored(how.taken);
  if (is_equality ? range_within(how.difference, -builder->ones, builder->ones)
                  : fits_signed(builder, how.difference))
    return 1;
  return limbs_for(builder, range_union(how.a, how.b));
}

void number_branch(WordBuilder *builder, Number a, Number b, Comparison how, uint32_t label) {
  const uint32_t count = comparison_limbs(builder, how);
  a = number_resized(builder, a, count);
  b = number_resized(builder, b, count);
  if (count == 1) {
    word_branch(builder, a.limbs[0], b.limbs[0], how, label);
    return;
  }
  if (how.a.low < 0 || how.b.low < 0) {
    a.limbs[count - 1] = word_add(builder, a.limbs[count - 1], ir_number(builder->sign));
    b.limbs[count - 1] = word_add(builder, b.limbs[count - 1], ir_number(builder->sign));
  }
  const uint32_t onward = ir_label(builder->ir);
  const uint32_t if_less = how.taken & IS_LESS ? label : onward;
  const uint32_t if_greater = how.taken & IS_GREATER ? label : onward;
  for (uint32_t i = count; i-- > 1;) {
    if (if_less != if_greater && !ir_is(b.limbs[i], 0))
      word_branch_unsigned(builder, a.limbs[i], IS_LESS, b.limbs[i], if_less);
    word_branch_unsigned(builder, a.limbs[i], IS_UNEQUAL, b.limbs[i], if_greater);
  }
  word_branch_unsigned(builder, a.limbs[0], how.taken, b.limbs[0], label);
  ir_place(builder->ir, onward);
}

IrValue number_truth(WordBuilder *builder, Number a, Number b, Comparison how) {
  const uint32_t count = comparison_limbs(builder, how);
  if (count == 1)
    return word_truth(builder, a.limbs[0], b.limbs[0], how);
  if (builder->target->form_count) {
    const uint32_t result = ir_copy_of(builder->ir, ir_number(1));
    const uint32_t done = ir_label(builder->ir);
    number_branch(builder, a, b, how, done);
    ir_move(builder->ir, result, ir_number(0));
    ir_place(builder->ir, done);
    return ir_of(result);
  }
  // Without branches: the difference, in a word more, is 0 or has its top word set.
  const bool is_equality = how.taken == outcomes_mirrored(how.taken);
  const bool swaps = how.taken == IS_GREATER || how.taken == (IS_LESS | IS_EQUAL);
  const Number gap = number_sub(builder, swaps ? b : a, swaps ? a : b, count + !is_equality);
  IrValue word = gap.limbs[gap.count - 1];
  for (uint32_t i = 0; is_equality && i + 1 < count; i++)
    word = word_logic(builder, IR_OR, word, gap.limbs[i]);
  const uint32_t taken = how.taken & IS_EQUAL ? IS_EQUAL : IS_UNEQUAL;
  return word_truth(builder, word, ir_number(0),
                    unsigned_comparison(builder, word, taken, ir_number(0)));
}
