// RULE_SOLVE_IMMEDIATES. Each function keeps the immediates that meet a necessary condition, so no
// solution is lost; the caller tests those that remain.
#include "search/straight/immediates.h"

#include "base/numbers.h"

#include <stdlib.h>

static const Solutions none = {.spans = {{1, 0, 1}, {1, 0, 1}}};

static const NumberSpan every_number = {INT32_MIN, UINT32_MAX, 1};

static int64_t number(const Equations *equations, Word word) {
  const bool is_unsigned =
      equations->prim == PRIM_REM_UNSIGNED || equations->prim == PRIM_GT_UNSIGNED;
  return is_unsigned ? word : word_signed(word, equations->bits);
}

static Word odd_inverse(Word odd) {
  Word inverse = odd;
  for (uint32_t i = 0; i < 4; i++)
    inverse *= 2 - odd * inverse;
  return inverse;
}

// The bits of the immediate that one test settles; returns their mask.
static Word settled_bits(const Equations *equations, Word known, Word out, Word *fixed) {
  const uint32_t bits = equations->bits;
  const Word ones = word_mask(bits);
  const Prim back = equations->prim == PRIM_SHL ? PRIM_SHR : PRIM_SHL;
  *fixed = out;
  switch (equations->prim) {
  case PRIM_MOVE: return ones;
  case PRIM_NOT: *fixed = ~out; return ones;
  case PRIM_NEG: *fixed = 0 - out; return ones;
  case PRIM_INC: *fixed = out - 1; return ones;
  case PRIM_DEC: *fixed = out + 1; return ones;
  case PRIM_ADD: *fixed = out - known; return ones;
  case PRIM_SUB: *fixed = equations->immediate_first ? out + known : known - out; return ones;
  case PRIM_XOR: *fixed = out ^ known; return ones;
  case PRIM_AND: return known;
  case PRIM_OR: return ~known & ones;
  case PRIM_EQ: *fixed = known; return out ? ones : 0;
  case PRIM_NE: *fixed = known; return out ? 0 : ones;
  case PRIM_MUL: {
    if (!known)
      return 0;
    const uint32_t zeros = (uint32_t)__builtin_ctz(known);
    *fixed = (out >> zeros) * odd_inverse(known >> zeros);
    return ones >> zeros;
  }
  case PRIM_SHL:
  case PRIM_SHR:
    *fixed = prim_apply(back, out, known, bits);
    return equations->immediate_first ? prim_apply(back, ones, known, bits) : 0;
  default: return 0;
  }
}

static Solutions solve_by_bits(const Equations *equations) {
  Solutions solutions = {.by_bits = true, .ones = word_mask(equations->bits)};
  for (uint32_t i = 0; i < equations->count; i++) {
    Word fixed = 0;
    const Word mask = settled_bits(equations, equations->known[i], equations->out[i], &fixed);
    solutions.mask |= mask;
    solutions.fixed |= fixed & mask;
  }
  // The settled bits alone decide these operations, so one member speaks for all.
  const Prim prim = equations->prim;
  const bool decided = solutions.mask || prim == PRIM_MUL || prim == PRIM_AND || prim == PRIM_OR ||
                       (prim_facts(prim).family == FAMILY_SHIFT && equations->immediate_first);
  for (uint32_t i = 0; decided && i < equations->count; i++) {
    const Word a = equations->immediate_first ? solutions.fixed : equations->known[i];
    const Word b = equations->immediate_first ? equations->known[i] : solutions.fixed;
    if (prim_apply(prim, a, b, equations->bits) != equations->out[i])
      return none;
  }
  return solutions;
}

// The numbers `residue` modulo `stride` from low to high, which may reach beyond the word.
static NumberSpan make_span(int64_t low, int64_t high, int64_t residue, int64_t stride,
                            int64_t shift) {
  return (NumberSpan){low + ((residue - low) % stride + stride) % stride + shift, high + shift,
                      stride};
}

// The words whose number lies in low..high, has a magnitude of `least` or more, and is `residue`
// modulo `stride`.
static Solutions numbers(const Equations *equations, NumberSpan range, int64_t least,
                         int64_t residue) {
  const int64_t size = INT64_C(1) << equations->bits;
  const int64_t top = number(equations, word_mask(equations->bits)) < 0 ? size / 2 : size;
  return (Solutions){
      .ones = word_mask(equations->bits),
      .spans = {make_span(greater(range.first, least), lesser(range.last, top - 1), residue,
                          range.stride, 0),
                make_span(greater(range.first, top - size), lesser(range.last, -greater(least, 1)),
                          residue, range.stride, size)}};
}

// A remainder other than 0 has the sign of one operand. False if that is the known one, and wrong.
static bool narrow_by_sign(const Equations *equations, int64_t known, int64_t out,
                           NumberSpan *range) {
  if ((equations->prim == PRIM_MOD_FLOOR) == equations->immediate_first)
    return !out || (out < 0) == (known < 0);
  range->first = out > 0 ? greater(range->first, 0) : range->first;
  range->last = out < 0 ? lesser(range->last, 0) : range->last;
  return true;
}

// A divisor is larger than each remainder, and divides each dividend less its remainder.
static Solutions solve_modulus(const Equations *equations) {
  NumberSpan range = every_number;
  int64_t least = 1;
  int64_t multiple = 0;
  for (uint32_t i = 0; i < equations->count; i++) {
    const int64_t known = number(equations, equations->known[i]);
    const int64_t out = number(equations, equations->out[i]);
    least = greater(least, llabs(out) + 1);
    multiple = common_divisor(llabs(known - out), multiple);
    if ((multiple && multiple < least) || !narrow_by_sign(equations, known, out, &range))
      return none;
  }
  Solutions solutions = numbers(equations, range, least, 0);
  solutions.multiple = multiple;
  return solutions;
}

// A dividend is its remainder modulo each divisor. The largest leaves few; if even that is small,
// the others are joined to it until few are left.
static Solutions solve_dividend(const Equations *equations) {
  NumberSpan range = every_number;
  int64_t residue = 0;
  for (uint32_t i = 0; i < equations->count; i++) {
    const int64_t known = number(equations, equations->known[i]);
    const int64_t out = number(equations, equations->out[i]);
    if (llabs(out) >= llabs(known) || !narrow_by_sign(equations, known, out, &range))
      return none;
    if (llabs(known) > range.stride) {
      range.stride = llabs(known);
      residue = out;
    }
  }
  const int64_t wide_enough = INT64_C(1) << (equations->bits / 2 + 2);
  for (uint32_t i = 0; i < equations->count && range.stride < wide_enough; i++) {
    const int64_t size = llabs(number(equations, equations->known[i]));
    const int64_t out = number(equations, equations->out[i]);
    const int64_t common = common_divisor(size, range.stride);
    if ((residue - out) % common)
      return none;
    while ((residue - out) % size)
      residue += range.stride;
    range.stride *= size / common;
  }
  return numbers(equations, range, 0, residue);
}

// The first number of the span whose quotient, times `direction`, is at least `bound`.
static int64_t bisect(const Equations *equations, int64_t known, NumberSpan span, int64_t direction,
                      int64_t bound) {
  while (span.first <= span.last) {
    const int64_t middle = span.first + (span.last - span.first) / 2;
    const int64_t a = equations->immediate_first ? middle : known;
    const int64_t b = equations->immediate_first ? known : middle;
    const bool rounds_down = equations->prim == PRIM_DIV_FLOOR && a % b && (a < 0) != (b < 0);
    if ((a / b - rounds_down) * direction >= bound)
      span.last = middle - 1;
    else
      span.first = middle + 1;
  }
  return span.first;
}

// However it rounds, a quotient is within 1 of the true one. On each side of zero it also only
// rises or only falls with the immediate, which gives the exact ends.
static Solutions solve_quotient(const Equations *equations) {
  const bool first = equations->immediate_first;
  const int64_t size = INT64_C(1) << equations->bits;
  int64_t least = !first;
  int64_t most = size;
  for (uint32_t i = 0; i < equations->count; i++) {
    const int64_t known = llabs(number(equations, equations->known[i]));
    const int64_t out = llabs(number(equations, equations->out[i]));
    least = greater(least, first ? (out - 1) * known : known / (out + 1));
    if (first || out > 1)
      most = lesser(most, first ? (out + 1) * known : known / (out - 1));
    if (least > most || (first && !known))
      return none;
  }
  Solutions solutions = numbers(equations, (NumberSpan){-most, most, 1}, least, 0);
  for (uint32_t i = 0; i < 2 * equations->count; i++) {
    const int64_t known = number(equations, equations->known[i / 2]);
    const int64_t out = number(equations, equations->out[i / 2]);
    const int64_t direction = (known > 0) == first ? 1 : -1;
    const int64_t shift = i % 2 ? size : 0;
    NumberSpan *span = &solutions.spans[i % 2];
    const NumberSpan plain = {span->first - shift, span->last - shift, 1};
    if (out == -size / 2) // may be a quotient that wrapped
      continue;
    span->first = bisect(equations, known, plain, direction, out * direction) + shift;
    span->last = bisect(equations, known, plain, direction, out * direction + 1) - 1 + shift;
  }
  return solutions;
}

// Each test puts the immediate on one side of the known operand.
static Solutions solve_comparison(const Equations *equations) {
  const Prim prim = equations->prim;
  const bool less = prim == PRIM_LT || prim == PRIM_LE;
  NumberSpan range = every_number;
  for (uint32_t i = 0; i < equations->count; i++) {
    const int64_t known = number(equations, equations->known[i]);
    if ((less == equations->immediate_first) == (equations->out[i] == 1))
      range.last = lesser(range.last, known);
    else
      range.first = greater(range.first, known);
  }
  return numbers(equations, range, 0, 0);
}

Solutions solve_immediate(const Equations *equations) {
  const Prim prim = equations->prim;
  for (uint32_t i = 0; i < equations->count && prim_compares(prim); i++)
    if (equations->out[i] > 1)
      return none;
  const int64_t size = equations->out[0];
  switch (prim) {
  case PRIM_ABS: return numbers(equations, (NumberSpan){-size, size, 1}, size, 0);
  case PRIM_DIV:
  case PRIM_DIV_FLOOR: return solve_quotient(equations);
  case PRIM_REM:
  case PRIM_REM_UNSIGNED:
  case PRIM_MOD_FLOOR:
    return equations->immediate_first ? solve_dividend(equations) : solve_modulus(equations);
  case PRIM_LT:
  case PRIM_LE:
  case PRIM_GT:
  case PRIM_GE:
  case PRIM_GT_UNSIGNED: return solve_comparison(equations);
  default: return solve_by_bits(equations);
  }
}

static int64_t next_by_bits(const Solutions *solutions, int64_t from) {
  const uint64_t mask = solutions->mask;
  uint64_t word = (uint64_t)from;
  const uint64_t wrong = (word ^ solutions->fixed) & mask;
  if (wrong) {
    // Keep what is above the highest wrong bit, counting the free bits up if it is too high.
    const uint64_t below = UINT64_MAX >> __builtin_clzll(wrong);
    word = word & (below ^ below >> 1) ? (word | mask | below) + 1 : word & ~below;
    word = (word & ~mask) | solutions->fixed;
  }
  return word <= solutions->ones ? (int64_t)word : -1;
}

// The least divisor of `multiple` that is at least `from`, which is at most `multiple`.
static int64_t next_divisor(int64_t multiple, int64_t from) {
  for (; from <= multiple / from; from++)
    if (multiple % from == 0)
      return from;
  int64_t other = multiple / from;
  while (multiple % other)
    other--;
  return multiple / other;
}

// Negative words rise as their magnitudes fall.
static int64_t next_dividing(const Solutions *solutions, int64_t word, bool negative) {
  const int64_t multiple = solutions->multiple;
  const int64_t size = (int64_t)solutions->ones + 1;
  if (negative)
    return size - multiple / next_divisor(multiple, (multiple + size - word - 1) / (size - word));
  return word <= multiple ? next_divisor(multiple, word) : size;
}

int64_t solutions_next(const Solutions *solutions, int64_t from) {
  if (solutions->by_bits)
    return next_by_bits(solutions, from);
  for (uint32_t i = 0; i < 2; i++) {
    const NumberSpan *span = &solutions->spans[i];
    int64_t next = make_span(greater(from, span->first), 0, span->first, span->stride, 0).first;
    if (next <= span->last && solutions->multiple)
      next = next_dividing(solutions, next, i == 1);
    if (next <= span->last)
      return next;
  }
  return -1;
}
