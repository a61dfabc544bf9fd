// Formulas are over 64 bits, but few need them. Each node gets only the width that its range needs
// and its user looks at, which spares the solver gates and lets more lanes share a vector.
#include "verify/symbolic/spec_terms.h"

#include "base/alloc.h"

#include <stdio.h>
#include <stdlib.h>

typedef struct {
  Exact low, high;
} ValueRange;

typedef struct {
  ValueRange range;
  uint32_t width; // `term` holds this many low bits of the value
  Term term, error;
} FormulaValue;

typedef struct {
  Terms *terms;
  const Spec *spec;
  const DomainPart *part;
  const TermList *words;
  uint32_t bits;
  FormulaValue *values;
} FormulaTranslator;

static Exact least(Exact a, Exact b) {
  return a < b ? a : b;
}

static Exact greatest(Exact a, Exact b) {
  return a > b ? a : b;
}

static ValueRange joined(ValueRange a, ValueRange b) {
  return (ValueRange){least(a.low, b.low), greatest(a.high, b.high)};
}

// Signed if the range has negative values, and otherwise unsigned.
static uint32_t width_for(ValueRange range, uint32_t at_least) {
  const uint64_t top = (uint64_t)greatest(greatest(range.high, ~range.low), 1);
  const uint32_t width = 64U - (uint32_t)__builtin_clzll(top) + (range.low < 0);
  return width > at_least ? width : at_least;
}

static ValueRange product(ValueRange a, ValueRange b) {
  const Exact corners[] = {a.low * b.low, a.low * b.high, a.high * b.low, a.high * b.high};
  return (ValueRange){least(least(corners[0], corners[1]), least(corners[2], corners[3])),
                      greatest(greatest(corners[0], corners[1]), greatest(corners[2], corners[3]))};
}

static ValueRange bitwise(ExprKind kind, ValueRange a, ValueRange b) {
  if (kind == EXPR_BIT_AND && (a.low >= 0 || b.low >= 0))
    return (ValueRange){0, a.low < 0 ? b.high : b.low < 0 ? a.high : least(a.high, b.high)};
  const ValueRange both = joined(a, b);
  const Exact size = (Exact)1 << width_for(both, 1);
  return both.low < 0 ? (ValueRange){-size / 2, size / 2 - 1} : (ValueRange){0, size - 1};
}

static size_t first_slot(const DomainPart *part, int64_t input) {
  size_t slot = 0;
  while (slot < part->count && part->items[slot].input != input)
    slot++;
  return slot;
}

static ValueRange range_of(const FormulaTranslator *to, const Expr *node) {
  ValueRange operands[3] = {0};
  for (uint32_t i = 0; i < node->operand_count; i++)
    operands[i] = to->values[node->operands[i]].range;
  const ValueRange a = operands[0];
  const ValueRange b = operands[1];
  const Exact size = greatest(a.high, -a.low);
  const Exact words = (Exact)1 << to->bits;
  const uint32_t fewest = (uint32_t)least(greatest(b.low, 0), 63);
  const uint32_t most = (uint32_t)least(greatest(b.high, 0), 63);
  switch (node->kind) {
  case EXPR_NUMBER: return (ValueRange){node->value, node->value};
  case EXPR_VARIABLE: {
    const InputSlot *slot = &to->part->items[first_slot(to->part, node->value)];
    return (ValueRange){slot->min, slot->max};
  }
  case EXPR_ELEMENT:
    return (ValueRange){to->spec->inputs[node->value].min, to->spec->inputs[node->value].max};
  case EXPR_NEGATE: return (ValueRange){-a.high, -a.low};
  case EXPR_COMPLEMENT: return (ValueRange){~a.high, ~a.low};
  case EXPR_MUL: return product(a, b);
  case EXPR_DIV:
    return a.low >= 0 && b.low >= 0 ? (ValueRange){0, size} : (ValueRange){-size, size};
  case EXPR_REM: {
    const Exact bound = greatest(greatest(b.high, -b.low) - 1, 0);
    return (ValueRange){greatest(least(a.low, 0), -bound), least(greatest(a.high, 0), bound)};
  }
  case EXPR_ADD: return (ValueRange){a.low + b.low, a.high + b.high};
  case EXPR_SUB: return (ValueRange){a.low - b.high, a.high - b.low};
  case EXPR_SHL: return product(a, (ValueRange){(Exact)1 << fewest, (Exact)1 << most});
  case EXPR_SHR: return (ValueRange){least(a.low >> fewest, 0), greatest(a.high >> fewest, 0)};
  case EXPR_BIT_AND:
  case EXPR_BIT_XOR:
  case EXPR_BIT_OR: return bitwise(node->kind, a, b);
  case EXPR_CHOOSE: return joined(b, operands[2]);
  case EXPR_ABS: return (ValueRange){0, size};
  case EXPR_MIN: return (ValueRange){least(a.low, b.low), least(a.high, b.high)};
  case EXPR_MAX: return (ValueRange){greatest(a.low, b.low), greatest(a.high, b.high)};
  case EXPR_POPCOUNT:
  case EXPR_CLZ:
  case EXPR_CTZ: return (ValueRange){0, to->bits};
  case EXPR_SIGNED: return (ValueRange){-words / 2, words / 2 - 1};
  case EXPR_UNSIGNED: return (ValueRange){0, words - 1};
  default: return (ValueRange){0, 1};
  }
}

// How many low bits of an operand decide `width` low bits of the result.
static uint32_t demand(const FormulaTranslator *to, ExprKind kind, uint32_t operand,
                       uint32_t width) {
  switch (kind) {
  case EXPR_NEGATE:
  case EXPR_COMPLEMENT:
  case EXPR_MUL:
  case EXPR_ADD:
  case EXPR_SUB:
  case EXPR_BIT_AND:
  case EXPR_BIT_XOR:
  case EXPR_BIT_OR: return width;
  case EXPR_SHL: return operand == 0 ? width : 64;
  case EXPR_CHOOSE: return operand == 0 ? 64 : width;
  default: return kind >= EXPR_POPCOUNT ? to->bits : 64;
  }
}

static Term at_width(const FormulaTranslator *to, const FormulaValue *value, uint32_t width) {
  return term_resize(to->terms, value->term, width, value->range.low < 0);
}

static Term less(const FormulaTranslator *to, const FormulaValue *a, const FormulaValue *b) {
  const ValueRange both = joined(a->range, b->range);
  const uint32_t width = width_for(both, to->bits);
  const Term left = at_width(to, a, width);
  return term_binary(to->terms, both.low < 0 ? TERM_SLT : TERM_ULT, left, at_width(to, b, width));
}

static Term equal(const FormulaTranslator *to, const FormulaValue *a, const FormulaValue *b) {
  const uint32_t width = width_for(joined(a->range, b->range), to->bits);
  const Term left = at_width(to, a, width);
  return term_binary(to->terms, TERM_EQ, left, at_width(to, b, width));
}

static FormulaValue number(const FormulaTranslator *to, int64_t value) {
  const ValueRange range = {value, value};
  const uint32_t width = width_for(range, to->bits);
  return (FormulaValue){range, width, term_constant(to->terms, width, value), TERM_FALSE};
}

static Term outside(const FormulaTranslator *to, const FormulaValue *value, int64_t highest) {
  const FormulaValue first = number(to, 0);
  const FormulaValue last = number(to, highest);
  const Term below = less(to, value, &first);
  return term_or(to->terms, below, less(to, &last, value));
}

static Term truth(const FormulaTranslator *to, ExprKind kind, const FormulaValue *a,
                  const FormulaValue *b) {
  Terms *terms = to->terms;
  switch (kind) {
  case EXPR_NOT: return term_with(terms, TERM_EQ, a->term, 0);
  case EXPR_LT: return less(to, a, b);
  case EXPR_LE: return term_not(terms, less(to, b, a));
  case EXPR_GT: return less(to, b, a);
  case EXPR_GE: return term_not(terms, less(to, a, b));
  case EXPR_EQ: return equal(to, a, b);
  case EXPR_NE: return term_not(terms, equal(to, a, b));
  default: {
    const Term first = term_nonzero(terms, a->term);
    return term_binary(terms, kind == EXPR_AND ? TERM_AND : TERM_OR, first,
                       term_nonzero(terms, b->term));
  }
  }
}

static Term count_ones(Terms *terms, Term word) {
  static const int64_t fields[] = {0x55555555, 0x33333333, 0x0f0f0f0f, 0x00ff00ff, 0x0000ffff};
  for (uint32_t i = 0; 1U << i < term_width(terms, word); i++) {
    const Term low = term_with(terms, TERM_AND, word, fields[i]);
    const Term high = term_with(terms, TERM_LSHR, word, INT64_C(1) << i);
    word = term_binary(terms, TERM_ADD, low, term_with(terms, TERM_AND, high, fields[i]));
  }
  return word;
}

static Term word_function(Terms *terms, ExprKind kind, Term word) {
  if (kind == EXPR_CLZ) {
    for (uint32_t by = 1; by < term_width(terms, word); by *= 2)
      word = term_or(terms, word, term_with(terms, TERM_LSHR, word, by));
    word = term_not(terms, word);
  } else if (kind == EXPR_CTZ) {
    const Term below = term_with(terms, TERM_ADD, word, -1);
    word = term_and(terms, term_not(terms, word), below);
  }
  return kind <= EXPR_CTZ ? count_ones(terms, word) : word;
}

static Term divide(const FormulaTranslator *to, bool remainder, const FormulaValue *a,
                   const FormulaValue *b, uint32_t width) {
  const ValueRange both = joined(a->range, b->range);
  const uint32_t wide = width_for(both, width);
  const TermKind kind =
      both.low < 0 ? (remainder ? TERM_SREM : TERM_SDIV) : (remainder ? TERM_UREM : TERM_UDIV);
  const Term left = at_width(to, a, wide);
  return term_binary(to->terms, kind, left, at_width(to, b, wide));
}

static Term element(const FormulaTranslator *to, const Expr *node, const FormulaValue *index,
                    FormulaValue *result) {
  const size_t first = first_slot(to->part, node->value);
  Term word = term_constant(to->terms, to->bits, 0);
  int64_t count = 0;
  for (size_t i = first; i < to->part->count && to->part->items[i].input == node->value; i++) {
    const FormulaValue here = number(to, count++);
    word = term_ite(to->terms, equal(to, index, &here), to->words->items[i], word);
  }
  result->error = term_or(to->terms, result->error, outside(to, index, count - 1));
  return word;
}

static Term arithmetic(const FormulaTranslator *to, TermKind kind, const FormulaValue *a,
                       const FormulaValue *b, uint32_t width) {
  const Term left = at_width(to, a, width);
  return term_binary(to->terms, kind, left, at_width(to, b, width));
}

static Term choose(const FormulaTranslator *to, Term condition, const FormulaValue *yes,
                   const FormulaValue *no, uint32_t width) {
  const Term first = at_width(to, yes, width);
  return term_ite(to->terms, condition, first, at_width(to, no, width));
}

// The result is at least `result->width` wide.
static Term translate(const FormulaTranslator *to, const Expr *node,
                      const FormulaValue *const *operands, FormulaValue *result) {
  Terms *terms = to->terms;
  const FormulaValue *a = operands[0];
  const FormulaValue *b = operands[1];
  const FormulaValue zero = number(to, 0);
  const uint32_t width = result->width;
  switch (node->kind) {
  case EXPR_NUMBER: return term_constant(terms, width, node->value);
  case EXPR_VARIABLE: return to->words->items[first_slot(to->part, node->value)];
  case EXPR_ELEMENT: return element(to, node, a, result);
  case EXPR_NEGATE: return arithmetic(to, TERM_SUB, &zero, a, width);
  case EXPR_COMPLEMENT: return term_not(terms, at_width(to, a, width));
  case EXPR_MUL: return arithmetic(to, TERM_MUL, a, b, width);
  case EXPR_DIV:
  case EXPR_REM: return divide(to, node->kind == EXPR_REM, a, b, width);
  case EXPR_ADD: return arithmetic(to, TERM_ADD, a, b, width);
  case EXPR_SUB: return arithmetic(to, TERM_SUB, a, b, width);
  case EXPR_SHL: return arithmetic(to, TERM_SHL, a, b, width);
  case EXPR_SHR: return arithmetic(to, a->range.low < 0 ? TERM_ASHR : TERM_LSHR, a, b, a->width);
  case EXPR_BIT_AND: return arithmetic(to, TERM_AND, a, b, width);
  case EXPR_BIT_XOR: return arithmetic(to, TERM_XOR, a, b, width);
  case EXPR_BIT_OR: return arithmetic(to, TERM_OR, a, b, width);
  case EXPR_CHOOSE: return choose(to, term_nonzero(terms, a->term), b, operands[2], width);
  case EXPR_ABS: {
    const Term negative = less(to, a, &zero);
    const Term negated = arithmetic(to, TERM_SUB, &zero, a, width);
    return term_ite(terms, negative, negated, at_width(to, a, width));
  }
  case EXPR_MIN: return choose(to, less(to, a, b), a, b, width);
  case EXPR_MAX: return choose(to, less(to, a, b), b, a, width);
  default:
    return node->kind >= EXPR_POPCOUNT ? word_function(terms, node->kind, at_width(to, a, to->bits))
                                       : term_from_truth(terms, truth(to, node->kind, a, b), width);
  }
}

static Term find_error(const FormulaTranslator *to, ExprKind kind,
                       const FormulaValue *const *operands) {
  Terms *terms = to->terms;
  const FormulaValue *a = operands[0];
  const FormulaValue *b = operands[1];
  Term later = b->error;
  if (kind == EXPR_AND)
    later = term_and(terms, term_nonzero(terms, a->term), later);
  else if (kind == EXPR_OR)
    later = term_and(terms, term_with(terms, TERM_EQ, a->term, 0), later);
  else if (kind == EXPR_CHOOSE)
    later = term_ite(terms, term_nonzero(terms, a->term), later, operands[2]->error);
  else if (kind == EXPR_DIV || kind == EXPR_REM)
    later = term_or(terms, later, term_with(terms, TERM_EQ, b->term, 0));
  else if (kind == EXPR_SHL || kind == EXPR_SHR)
    later = term_or(terms, later, outside(to, b, 63));
  return term_or(terms, a->error, later);
}

// Gives `wanted` low bits of the formula's value, or fewer if those are all of it.
static FormulaValue translate_formula(FormulaTranslator *to, const Formula *formula,
                                      uint32_t wanted) {
  FormulaValue *values = to->values = alloc_aligned(formula->count, sizeof *values);
  for (size_t i = 0; i < formula->count; i++) {
    const ValueRange range = range_of(to, &formula->items[i]);
    const bool wraps = range.low < INT64_MIN || range.high > INT64_MAX;
    values[i].range = wraps ? (ValueRange){INT64_MIN, INT64_MAX} : range;
  }
  values[formula->count - 1].width = wanted;
  for (size_t i = formula->count; i-- > 0;) {
    const Expr *node = &formula->items[i];
    values[i].width =
        (uint32_t)greatest(to->bits, least(values[i].width, width_for(values[i].range, to->bits)));
    for (uint32_t k = 0; k < node->operand_count; k++) {
      FormulaValue *operand = &values[node->operands[k]];
      operand->width =
          (uint32_t)greatest(operand->width, demand(to, node->kind, k, values[i].width));
    }
  }
  const FormulaValue absent = number(to, 0);
  for (size_t i = 0; i < formula->count; i++) {
    const Expr *node = &formula->items[i];
    const FormulaValue *operands[3] = {&absent, &absent, &absent};
    for (uint32_t k = 0; k < node->operand_count; k++)
      operands[k] = &values[node->operands[k]];
    values[i].error = find_error(to, node->kind, operands);
    const Term term = translate(to, node, operands, &values[i]);
    values[i].term = term_resize(to->terms, term, values[i].width, values[i].range.low < 0);
  }
  const FormulaValue root = values[formula->count - 1];
  free(values);
  return root;
}

static void add_word(Terms *terms, const Spec *spec, const InputSlot *slot, SpecTerms *oracle) {
  const Input *input = &spec->inputs[slot->input];
  const uint32_t bits = spec->contract.machine->bits;
  const int64_t top = (int64_t)(width_mask(bits) >> 1);
  char name[48];
  snprintf(name, sizeof name, input->is_array ? "%.32s_%u" : "%.32s", input->name, slot->element);
  // An unsigned range across the sign bit is no interval of signed values.
  const bool across = slot->min <= top && slot->max > top;
  const Term word =
      term_variable(terms, bits, across ? -top - 1 : width_signed((uint64_t)slot->min, bits),
                    across ? top : width_signed((uint64_t)slot->max, bits), name);
  Term excluded = TERM_FALSE;
  if (across) {
    const Term span = term_constant(terms, bits, slot->max - slot->min);
    excluded = term_binary(terms, TERM_ULT, span, term_with(terms, TERM_SUB, word, slot->min));
  }
  if (input->ascending && slot->element > 0) {
    const Term before = oracle->words.items[oracle->words.count - 1];
    excluded = term_or(terms, excluded,
                       term_binary(terms, input->min < 0 ? TERM_SLT : TERM_ULT, word, before));
  }
  oracle->inside = term_and(terms, oracle->inside, term_not(terms, excluded));
  LIST_PUSH(&oracle->words, word);
}

void spec_terms_build(Terms *terms, const Spec *spec, const DomainPart *part, SpecTerms *oracle) {
  *oracle = (SpecTerms){.inside = TERM_TRUE};
  for (size_t i = 0; i < part->count; i++)
    add_word(terms, spec, &part->items[i], oracle);
  FormulaTranslator to = {terms, spec, part, &oracle->words, spec->contract.machine->bits, NULL};
  if (spec->assume.count) {
    const FormulaValue assumed = translate_formula(&to, &spec->assume, 64);
    const Term matters = term_or(terms, assumed.error, term_nonzero(terms, assumed.term));
    oracle->inside = term_and(terms, oracle->inside, matters);
    oracle->broken = assumed.error;
  }
  for (uint32_t i = 0; spec->has_formulas && i < spec->output_count; i++) {
    const FormulaValue output = translate_formula(&to, &spec->outputs[i].value, to.bits);
    oracle->broken = term_or(terms, oracle->broken, output.error);
    LIST_PUSH(&oracle->outputs, output.term);
  }
}

void spec_terms_free(SpecTerms *oracle) {
  free(oracle->words.items);
  free(oracle->outputs.items);
}
