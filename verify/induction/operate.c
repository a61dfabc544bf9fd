// The operators of a model, on one path: problem/language/operators.h on terms. A number is a
// signed term of Pairing.number_bits. A comparison is decided, and so is always a constant.
#include "verify/induction/joint.h"

#include <stdlib.h>

static Exact magnitude(TermNode node) {
  return node.high > -(Exact)node.low ? node.high : -(Exact)node.low;
}

// Computes in the fewest bits that hold `largest` with some to spare, which is easier for Z3.
static bool compute_exactly(JointRun *run, TermKind kind, Term a, Term b, Exact largest,
                            Term *result) {
  Terms *terms = &run->path.terms;
  uint32_t width = run->pairing->bits;
  while (width <= 64 && largest >> (width - 1))
    width++;
  if (width > 64)
    return joint_halt(run, HALT_TOO_HARD);
  width = kind == TERM_ADD || kind == TERM_SUB ? run->pairing->number_bits : width + (width < 64);
  const Term left = term_resize(terms, a, width, true);
  *result = term_binary(terms, kind, left, term_resize(terms, b, width, true));
  return true;
}

// Converts an exact result to its type, or fails where that would be an overflow.
static bool fit(JointRun *run, IntType type, bool wraps, Term *result) {
  Terms *terms = &run->path.terms;
  const uint32_t bits = type_bits(type);
  const bool is_signed = type_is_signed(type);
  if (term_width(terms, *result) < run->pairing->number_bits)
    *result = term_resize(terms, *result, run->pairing->number_bits, true);
  const TermNode node = term_node(terms, *result);
  const Exact least = is_signed ? -((Exact)1 << (bits - 1)) : 0;
  const Exact most = least + ((Exact)1 << bits) - 1;
  bool negative = false;
  if (type == TYPE_U64 &&
      (!joint_decide(run, term_with(terms, TERM_SLT, *result, 0), &negative) || negative))
    return negative && joint_halt(run, HALT_TOO_HARD);
  if (bits == 64 || (node.low >= least && node.high <= most)) {
    // It is in range as it stands.
  } else if (wraps || !is_signed) {
    *result = term_resize(terms, term_resize(terms, *result, bits, true), run->pairing->number_bits,
                          is_signed);
  } else if (!joint_forbid(run, term_with(terms, TERM_SLT, *result, (int64_t)least)) ||
             !joint_forbid(
                 run, term_not(terms, term_with(terms, TERM_SLT, *result, (int64_t)most + 1)))) {
    return false;
  }
  *result = term_resize(terms, *result, run->pairing->number_bits, true);
  return true;
}

static bool choose(JointRun *run, Term condition, Term yes, Term no, Term *result) {
  bool holds = false;
  if (!joint_decide(run, condition, &holds))
    return false;
  *result = holds ? yes : no;
  return true;
}

static Term comparison(Terms *terms, ExprKind kind, Term a, Term b) {
  switch (kind) {
  case EXPR_LT: return term_binary(terms, TERM_SLT, a, b);
  case EXPR_LE: return term_not(terms, term_binary(terms, TERM_SLT, b, a));
  case EXPR_GT: return term_binary(terms, TERM_SLT, b, a);
  case EXPR_GE: return term_not(terms, term_binary(terms, TERM_SLT, a, b));
  case EXPR_EQ: return term_binary(terms, TERM_EQ, a, b);
  case EXPR_NE: return term_differ(terms, a, b);
  case EXPR_NOT: return term_with(terms, TERM_EQ, a, 0);
  case EXPR_CAST: return term_nonzero(terms, a);
  default:
    return term_binary(terms, kind == EXPR_AND ? TERM_AND : TERM_OR, term_nonzero(terms, a),
                       term_nonzero(terms, b));
  }
}

static bool on_constants(JointRun *run, ExprKind kind, IntType type, int64_t a, int64_t b,
                         Term *result) {
  int64_t value = 0;
  if (operator_apply(kind, type, a, b, &value))
    return joint_halt(run, HALT_FAILED);
  *result = term_constant(&run->path.terms, run->pairing->number_bits, value);
  return (term_node(&run->path.terms, *result).low == value && (type != TYPE_U64 || value >= 0)) ||
         joint_halt(run, HALT_TOO_HARD);
}

static bool pin(JointRun *run, Term value, int64_t *number) {
  return path_pin(&run->path, value, number) || joint_halt(run, HALT_SPLIT);
}

static bool divide(JointRun *run, ExprKind kind, IntType type, Term a, Term b, Term *result) {
  Terms *terms = &run->path.terms;
  const Exact largest = magnitude(term_node(terms, a)) + magnitude(term_node(terms, b));
  if (!joint_forbid(run, term_with(terms, TERM_EQ, b, 0)))
    return false;
  // The remainder is undefined wherever the quotient is.
  const Exact least = -((Exact)1 << (type_bits(type) - 1));
  if (term_node(terms, a).low <= least &&
      !joint_forbid(run, term_and(terms, term_with(terms, TERM_EQ, b, -1),
                                  term_with(terms, TERM_EQ, a, (int64_t)least))))
    return false;
  return compute_exactly(run, kind == EXPR_DIV ? TERM_SDIV : TERM_SREM, a, b, largest, result);
}

static bool shift(JointRun *run, ExprKind kind, IntType type, Term a, Term b, Term *result) {
  Terms *terms = &run->path.terms;
  int64_t count = 0;
  if (!joint_forbid(run, term_not(terms, term_with(terms, TERM_ULT, b, type_bits(type)))) ||
      !pin(run, b, &count) ||
      (kind == EXPR_SHL && !joint_forbid(run, term_with(terms, TERM_SLT, a, 0))))
    return false;
  if (kind == EXPR_SHR) {
    *result = term_with(terms, TERM_ASHR, a, count);
    return true;
  }
  const Exact size = magnitude(term_node(terms, a));
  return compute_exactly(run, TERM_SHL, a, b, (size + 64) << count, result);
}

// Those that need no decision on their operands, and so may leave a fresh input as it is.
static bool plain_arithmetic(JointRun *run, ExprKind kind, IntType type, Term a, Term b,
                             Term *result) {
  Terms *terms = &run->path.terms;
  const Exact x = magnitude(term_node(terms, a));
  const Exact y = magnitude(term_node(terms, b));
  const Term zero = term_constant(terms, run->pairing->number_bits, 0);
  if (kind == EXPR_MUL && type == TYPE_U32) {
    const Term left = term_resize(terms, a, 32, true);
    *result = term_binary(terms, TERM_MUL, left, term_resize(terms, b, 32, true));
    return true;
  }
  switch (kind) {
  case EXPR_NEGATE: return compute_exactly(run, TERM_SUB, zero, a, x, result);
  case EXPR_ADD:
  case EXPR_SUB:
    return compute_exactly(run, kind == EXPR_ADD ? TERM_ADD : TERM_SUB, a, b, x + y, result);
  case EXPR_MUL: return compute_exactly(run, TERM_MUL, a, b, (x ? x : 1) * (y ? y : 1), result);
  case EXPR_COMPLEMENT: *result = term_not(terms, a); return true;
  case EXPR_BIT_AND: *result = term_and(terms, a, b); return true;
  case EXPR_BIT_OR: *result = term_or(terms, a, b); return true;
  case EXPR_BIT_XOR: *result = term_binary(terms, TERM_XOR, a, b); return true;
  default: *result = a; return true;
  }
}

static bool operate_on_used(JointRun *run, ExprKind kind, IntType type, Term a, Term b,
                            Term *result) {
  Terms *terms = &run->path.terms;
  const Term zero = term_constant(terms, run->pairing->number_bits, 0);
  int64_t numbers[2] = {0};
  Term negated = 0;
  switch (kind) {
  case EXPR_DIV:
  case EXPR_REM: return divide(run, kind, type, a, b, result);
  case EXPR_SHL:
  case EXPR_SHR: return shift(run, kind, type, a, b, result);
  case EXPR_ABS:
    return plain_arithmetic(run, EXPR_NEGATE, type, a, b, &negated) &&
           choose(run, term_with(terms, TERM_SLT, a, 0), negated, a, result);
  case EXPR_MIN: return choose(run, term_binary(terms, TERM_SLT, a, b), a, b, result);
  case EXPR_MAX: return choose(run, term_binary(terms, TERM_SLT, a, b), b, a, result);
  case EXPR_WITHIN:
    *result = a;
    return joint_forbid(run, term_with(terms, TERM_SLT, a, 0)) &&
           joint_forbid(run, comparison(terms, EXPR_GE, a, b));
  case EXPR_POPCOUNT:
  case EXPR_CLZ:
  case EXPR_CTZ:
  case EXPR_SIGNED:
  case EXPR_UNSIGNED:
    return pin(run, a, &numbers[0]) && pin(run, b, &numbers[1]) &&
           on_constants(run, kind, type, numbers[0], numbers[1], result);
  case EXPR_NOT:
  case EXPR_CAST:
  case EXPR_LT:
  case EXPR_LE:
  case EXPR_GT:
  case EXPR_GE:
  case EXPR_EQ:
  case EXPR_NE:
  case EXPR_AND:
  case EXPR_OR:
    return choose(run, comparison(terms, kind, a, b), term_with(terms, TERM_ADD, zero, 1), zero,
                  result);
  default: return joint_halt(run, HALT_TOO_HARD);
  }
}

bool model_operate(JointRun *run, ExprKind kind, IntType type, Term a, Term b, Term *result) {
  Terms *terms = &run->path.terms;
  if (term_is_constant(terms, a) && term_is_constant(terms, b))
    return on_constants(run, kind, type, term_node(terms, a).low, term_node(terms, b).low, result);
  // A number beyond the signed range is never made, but the source may hold one.
  if (type == TYPE_U64 && ((term_is_constant(terms, a) && term_node(terms, a).low < 0) ||
                           (term_is_constant(terms, b) && term_node(terms, b).low < 0)))
    return joint_halt(run, HALT_TOO_HARD);
  const bool is_plain = kind == EXPR_NEGATE || kind == EXPR_ADD || kind == EXPR_SUB ||
                        kind == EXPR_MUL || kind == EXPR_COMPLEMENT || kind == EXPR_BIT_AND ||
                        kind == EXPR_BIT_OR || kind == EXPR_BIT_XOR ||
                        (kind == EXPR_CAST && type != TYPE_BOOL);
  const bool made =
      is_plain ? plain_arithmetic(run, kind, type, a, b, result) && joint_use_result(run, *result)
               : joint_use(run, a) && joint_use(run, b) &&
                     operate_on_used(run, kind, type, a, b, result);
  if (made && type == TYPE_BOOL)
    return (term_is_constant(terms, *result) && term_node(terms, *result).value <= 1) ||
           joint_halt(run, HALT_TOO_HARD);
  return made && fit(run, type, kind == EXPR_CAST, result) && joint_use_result(run, *result) &&
         joint_simplify(run, result);
}
