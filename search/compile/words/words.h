// Arithmetic on words, built from whatever the machine has.
//
// words.c does one word at a time: an operation that the table lacks becomes others, or a loop.
// numbers.c and divide.c do *numbers*, which are as many words as a value needs, the lowest first.
// narrow.c uses them to take the intermediate form from its wide stage to its word stage.
#ifndef SEARCH_COMPILE_WORDS_WORDS_H
#define SEARCH_COMPILE_WORDS_WORDS_H

#include "search/compile/profile.h"

enum { MAX_LIMBS = 6 }; // 64 bits in words of 15, and one to spare
// Where a machine has no order to test, counting to this is no slower than going through the bits.
enum { FEW_ROUNDS = 1024 };

typedef struct {
  Compilation *compilation;
  const Target *target;
  Ir *ir;
  uint32_t bits;
  int64_t ones, sign; // a word of all ones, and its top bit
} WordBuilder;

// A comparison, with what is known of the operands as the numbers that they stand for.
typedef struct {
  uint8_t taken;
  NumberRange a, b, difference;
} Comparison;

// `limbs` are the low words of a value in `range`. If they are enough for that, it is *exact*.
typedef struct {
  IrValue limbs[MAX_LIMBS];
  uint32_t count;
  NumberRange range;
} Number;

static inline bool range_within(NumberRange range, int64_t low, int64_t high) {
  return range.low >= low && range.high <= high;
}

static inline bool fits_signed(const WordBuilder *builder, NumberRange range) {
  return range_within(range, -builder->sign, builder->sign - 1);
}

static inline IrValue word_constant(const WordBuilder *builder, int64_t number) {
  return ir_number(number & builder->ones);
}

static inline bool is_power_of_two(int64_t number) {
  return number > 0 && !(number & (number - 1));
}

// Whether there is no point in building on.
bool builder_failed(WordBuilder *builder);
IrValue word_prim(WordBuilder *builder, Prim prim, IrValue a, IrValue b); // which the machine has
IrValue word_add(WordBuilder *builder, IrValue a, IrValue b);
IrValue word_sub(WordBuilder *builder, IrValue a, IrValue b);
IrValue word_mul(WordBuilder *builder, IrValue a, IrValue b);
IrValue word_logic(WordBuilder *builder, IrKind kind, IrValue a, IrValue b); // and, or, xor
IrValue word_shl(WordBuilder *builder, IrValue a, uint32_t count);
// Shifts zeros in. `a`, as unsigned, is at most `high`.
IrValue word_shr(WordBuilder *builder, IrValue a, uint32_t count, int64_t high);
void word_step(WordBuilder *builder, uint32_t variable, int64_t by);
Comparison unsigned_comparison(const WordBuilder *builder, IrValue a, uint32_t taken, IrValue b);
void word_branch(WordBuilder *builder, IrValue a, IrValue b, Comparison how, uint32_t label);
void word_branch_unsigned(WordBuilder *builder, IrValue a, uint32_t taken, IrValue b,
                          uint32_t label);
void word_branch_on_sign(WordBuilder *builder, IrValue a, bool negative, uint32_t label);
IrValue word_truth(WordBuilder *builder, IrValue a, IrValue b, Comparison how);

// A loop whose body, between the two calls, runs `rounds` times.
typedef struct {
  uint32_t counter, again, done;
} Countdown;
Countdown countdown_begin(WordBuilder *builder, IrValue rounds);
void countdown_end(WordBuilder *builder, Countdown loop);

uint32_t limbs_for(const WordBuilder *builder, NumberRange range);
Number number_constant(const WordBuilder *builder, int64_t value);
// Cuts it, or extends an exact one.
Number number_resized(WordBuilder *builder, Number number, uint32_t count);
// A new variable of `count` words.
Number number_variable(WordBuilder *builder, Number start, uint32_t count);
void number_assign(WordBuilder *builder, Number variable, Number value);
IrValue number_sign(WordBuilder *builder, Number number); // of an exact one: all ones, or 0
Number number_flipped(WordBuilder *builder, Number number, IrValue sign);
Number number_doubled(WordBuilder *builder, Number number);
// Those that take a count give so many low words of the result, whose range is for the caller to
// set.
Number number_add(WordBuilder *builder, Number a, Number b, uint32_t count);
Number number_sub(WordBuilder *builder, Number a, Number b, uint32_t count);
Number number_mul(WordBuilder *builder, Number a, Number b, uint32_t count);
// The product by a loop, for a machine that cannot multiply.
Number number_mul_by_adding(WordBuilder *builder, Number a, Number b, uint32_t count);
Number number_shl(WordBuilder *builder, Number a, Number by, uint32_t count);
Number number_shr(WordBuilder *builder, Number a, Number by, uint32_t count);
// Both are exact, and so is the result. It rounds toward zero.
Number number_divide(WordBuilder *builder, Number a, Number b, bool wants_remainder);
Number number_divide_by_loop(WordBuilder *builder, Number a, Number b, bool wants_remainder);
// How many low words of its operands a comparison needs.
uint32_t comparison_limbs(const WordBuilder *builder, Comparison how);
void number_branch(WordBuilder *builder, Number a, Number b, Comparison how, uint32_t label);

IrValue number_truth(WordBuilder *builder, Number a, Number b, Comparison how);

#endif
