// Quotients and remainders: by the machine's own division where its ranges allow, by a product
// where the divisor is a constant, and else by a loop.
#include "search/compile/words/words.h"

enum { MOST_QUICK_ROUNDS = 12 }; // a quotient below this is found sooner by subtracting

static int64_t magnitude(NumberRange range) {
  const int64_t below = saturated_difference(0, range.low);
  return below > range.high ? below : range.high;
}

// PRIM_COUNT if the machine has none that is right on these ranges.
static Prim own_division(const WordBuilder *builder, Number a, Number b, bool remainder) {
  const bool is_signed = fits_signed(builder, a.range) && fits_signed(builder, b.range);
  const bool is_unsigned = a.range.low >= 0 && b.range.low >= 0 && a.count == 1 && b.count == 1;
  const Prim toward_zero = remainder ? PRIM_REM : PRIM_DIV;
  const Prim downward = remainder ? PRIM_MOD_FLOOR : PRIM_DIV_FLOOR;
  if (is_signed && target_has(builder->target, toward_zero))
    return toward_zero;
  if (is_signed && is_unsigned && target_has(builder->target, downward))
    return downward;
  return remainder && is_unsigned && target_has(builder->target, PRIM_REM_UNSIGNED)
             ? PRIM_REM_UNSIGNED
             : PRIM_COUNT;
}

// (a * m) >> s, where that is exact on the range and does not overflow.
static bool divide_by_reciprocal(WordBuilder *builder, Number *a, int64_t divisor) {
  for (uint32_t shift = 1; shift < builder->bits && range_within(a->range, 0, builder->sign - 1);
       shift++) {
    const int64_t power = INT64_C(1) << shift;
    const int64_t factor = (power + divisor - 1) / divisor;
    if (factor * a->range.high > builder->ones)
      break;
    if ((factor * divisor - power) * a->range.high < power) {
      a->limbs[0] = word_shr(builder, word_mul(builder, a->limbs[0], ir_number(factor)), shift,
                             factor * a->range.high);
      return true;
    }
  }
  return false;
}

// Without its remainder the dividend is a multiple of the divisor, whose odd part has an inverse.
static Number divide_by_inverse(WordBuilder *builder, Number a, int64_t divisor, Prim remainder) {
  const int32_t zeros = __builtin_ctzll((uint64_t)divisor);
  const uint64_t odd = (uint64_t)divisor >> zeros;
  uint64_t inverse = odd;
  while (inverse * odd != 1)
    inverse *= 2 - inverse * odd;
  const IrValue rest = word_prim(builder, remainder, a.limbs[0], ir_number(divisor));
  a.limbs[0] = word_mul(builder, word_sub(builder, a.limbs[0], rest),
                        word_constant(builder, (int64_t)inverse));
  const Number quotient = number_shr(builder, a, number_constant(builder, zeros), 1);
  return (Number){{zeros ? quotient.limbs[0] : a.limbs[0]}, 1, a.range};
}

static Comparison comparing(Number a, uint32_t taken, Number b) {
  return (Comparison){(uint8_t)taken,
                      a.range,
                      b.range,
                      {saturated_difference(a.range.low, b.range.high),
                       saturated_difference(a.range.high, b.range.low)}};
}

// For a machine that can only test for equality: counts the dividend off in rounds of the divisor.
static Number divide_by_counting(WordBuilder *builder, Number a, Number b, bool wants_remainder) {
  const Number quotient = number_variable(builder, number_constant(builder, 0), 1);
  const Number rest = number_variable(builder, quotient, 1);
  const uint32_t onward = ir_label(builder->ir);
  const Countdown loop = countdown_begin(builder, a.limbs[0]);
  word_step(builder, rest.limbs[0].variable, 1);
  word_branch_unsigned(builder, rest.limbs[0], IS_UNEQUAL, b.limbs[0], onward);
  word_step(builder, quotient.limbs[0].variable, 1);
  ir_move(builder->ir, rest.limbs[0].variable, ir_number(0));
  ir_place(builder->ir, onward);
  countdown_end(builder, loop);
  return wants_remainder ? rest : quotient;
}

static Number divide_by_subtracting(WordBuilder *builder, Number a, Number b,
                                    bool wants_remainder) {
  Ir *ir = builder->ir;
  const Number quotient = number_variable(builder, number_constant(builder, -1), 1);
  Number rest = number_variable(builder, a, a.count);
  const uint32_t again = ir_label(ir);
  const uint32_t done = ir_label(ir);
  // Climbing from below 0 needs one jump, on the sign of the sum.
  if (!wants_remainder && fits_signed(builder, a.range) && fits_signed(builder, b.range) &&
      builder->target->orders >> BY_DIFFERENCE & 1) {
    const uint32_t below =
        ir_copy_of(ir, word_logic(builder, IR_XOR, a.limbs[0], ir_number(builder->ones)));
    ir_place(ir, again);
    word_step(builder, quotient.limbs[0].variable, 1);
    ir_move(ir, below, word_add(builder, ir_of(below), b.limbs[0]));
    word_branch_on_sign(builder, ir_of(below), true, again);
    return quotient;
  }
  rest.range.low = 0;
  ir_place(ir, again);
  word_step(builder, quotient.limbs[0].variable, 1);
  number_branch(builder, rest, b, comparing(rest, IS_LESS, b), done);
  number_assign(builder, rest, number_sub(builder, rest, b, a.count));
  ir_jump(ir, again);
  ir_place(ir, done);
  return wants_remainder ? rest : quotient;
}

// Long division in base 2. The dividend is shifted out at the top, and the quotient in below.
static Number divide_by_bits(WordBuilder *builder, Number a, Number b, bool wants_remainder) {
  const bool is_huge = b.range.high > INT64_MAX / 2;
  const NumberRange twice = {0, is_huge ? INT64_MAX : 2 * b.range.high - 1};
  const Number quotient = number_variable(builder, a, a.count);
  Number rest = number_variable(builder, number_constant(builder, 0), limbs_for(builder, twice));
  const uint32_t clear = ir_label(builder->ir);
  const uint32_t less = ir_label(builder->ir);
  rest.range = twice;
  const Countdown loop = countdown_begin(builder, ir_number((int64_t)a.count * builder->bits));
  number_assign(builder, rest, number_doubled(builder, rest));
  word_branch_on_sign(builder, quotient.limbs[a.count - 1], false, clear);
  word_step(builder, rest.limbs[0].variable, 1);
  ir_place(builder->ir, clear);
  number_assign(builder, quotient, number_doubled(builder, quotient));
  number_branch(builder, rest, b, comparing(rest, IS_LESS, b), less);
  number_assign(builder, rest, number_sub(builder, rest, b, rest.count));
  word_step(builder, quotient.limbs[0].variable, 1);
  ir_place(builder->ir, less);
  countdown_end(builder, loop);
  return wants_remainder ? rest : quotient;
}

Number number_divide_by_loop(WordBuilder *builder, Number a, Number b, bool wants_remainder) {
  const bool is_short = a.range.high / (b.range.low > 1 ? b.range.low : 1) < MOST_QUICK_ROUNDS ||
                        (!builder->target->orders && a.range.high < FEW_ROUNDS) ||
                        choose(builder->compilation, CHOICE_SHORT_LOOP, 2);
  Number result = !is_short ? divide_by_bits(builder, a, b, wants_remainder)
                  : !builder->target->orders && a.count == 1 && b.count == 1
                      ? divide_by_counting(builder, a, b, wants_remainder)
                      : divide_by_subtracting(builder, a, b, wants_remainder);
  result.range = (NumberRange){0, wants_remainder ? b.range.high : a.range.high};
  return result;
}

// Negates the variable if the exact number `sign` is negative.
static void negate_if(WordBuilder *builder, Number variable, Number sign) {
  if (sign.range.low >= 0)
    return;
  if (!builder->target->form_count) {
    const IrValue mask = number_sign(builder, sign);
    const Number one = {{word_sub(builder, ir_number(0), mask)}, 1, {0, 1}};
    number_assign(
        builder, variable,
        number_add(builder, number_flipped(builder, variable, mask), one, variable.count));
    return;
  }
  const uint32_t done = ir_label(builder->ir);
  const Number zero = number_constant(builder, 0);
  if (sign.count == 1)
    number_branch(builder, sign, zero, comparing(sign, IS_GREATER | IS_EQUAL, zero), done);
  else
    word_branch_on_sign(builder, sign.limbs[sign.count - 1], false, done);
  number_assign(builder, variable, number_sub(builder, zero, variable, variable.count));
  ir_place(builder->ir, done);
}

static Number absolute(WordBuilder *builder, Number number) {
  if (number.range.low >= 0)
    return number;
  if (number.range.low == number.range.high && !number.limbs[0].variable)
    return number_constant(builder, magnitude(number.range));
  Number result = number_variable(builder, number, number.count);
  negate_if(builder, result, number);
  result.range = (NumberRange){0, magnitude(number.range)};
  return result;
}

static Number divide_magnitudes(WordBuilder *builder, Number a, Number b, bool wants_remainder) {
  const Number dividend = absolute(builder, a);
  Number result = number_divide(builder, dividend, absolute(builder, b), wants_remainder);
  const int64_t most = magnitude(a.range);
  const NumberRange range =
      b.range.low < 0 && !wants_remainder ? (NumberRange){-most, most} : a.range;
  result = number_variable(builder, result, limbs_for(builder, range));
  negate_if(builder, result, a);
  if (!wants_remainder)
    negate_if(builder, result, b);
  result.range = range;
  return result;
}

Number number_divide(WordBuilder *builder, Number a, Number b, bool wants_remainder) {
  const Prim own = own_division(builder, a, b, wants_remainder);
  const Prim remainder = own_division(builder, a, b, true);
  const int64_t constant = b.limbs[0].variable ? 0 : b.range.low;
  const bool is_natural = a.range.low >= 0 && b.range.low >= 0;
  const NumberRange range = is_natural ? (NumberRange){0, a.range.high} : (NumberRange){-1, 1};
  if (own != PRIM_COUNT)
    return (Number){{word_prim(builder, own, a.limbs[0], b.limbs[0])}, 1, range};
  if (is_natural && is_power_of_two(constant) && wants_remainder && b.count == 1)
    return (Number){{word_logic(builder, IR_AND, a.limbs[0], ir_number(constant - 1))}, 1, b.range};
  if (is_natural && is_power_of_two(constant) && !wants_remainder) {
    a = number_shr(builder, a, number_constant(builder, __builtin_ctzll((uint64_t)constant)),
                   a.count);
    a.range = range;
    return a;
  }
  const bool is_word = constant > 0 && constant <= builder->ones && a.count == 1;
  if (is_word && !wants_remainder && target_has(builder->target, PRIM_MUL)) {
    if (target_has(builder->target, PRIM_SHR) && divide_by_reciprocal(builder, &a, constant))
      return a;
    if (remainder != PRIM_COUNT && (constant % 2 || target_has(builder->target, PRIM_SHR)))
      return divide_by_inverse(builder, a, constant, remainder);
  }
  return is_natural ? number_divide_by_loop(builder, a, b, wants_remainder)
                    : divide_magnitudes(builder, a, b, wants_remainder);
}
