#include "verify/symbolic/spec_terms.h"

#include "base/alloc.h"
#include "verify/symbolic/number.h"

#include <stdio.h>
#include <stdlib.h>

typedef struct {
  TermNumber number;
  Term flawed;
} FormulaValue;

// A single input is an array of one, whose index is the absent operand's 0.
static TermNumber element(Terms *terms, const DomainPart *part, const SpecTerms *oracle,
                          uint32_t input, TermNumber index, Term *flawed) {
  const uint32_t bits = term_width(terms, index.word);
  TermNumber value = number_of_value(terms, bits, 0);
  int64_t count = 0;
  for (size_t i = 0; i < part->count; i++) {
    const InputSlot *slot = &part->items[i];
    if (slot->input != input || (count++, slot->element < index.range.low) ||
        slot->element > index.range.high)
      continue;
    const TermNumber word =
        number_of_term(terms, bits, oracle->words.items[i], (Interval){slot->min, slot->max});
    const Term is_here =
        slot->element == exact_max(index.range.low, 0)
            ? TERM_TRUE
            : number_compare(terms, EXPR_EQ, index, number_of_value(terms, bits, slot->element));
    value = number_choose(terms, is_here, word, value);
  }
  *flawed = number_outside(terms, index, (Interval){0, count - 1});
  return value;
}

static FormulaValue translate(Terms *terms, const Spec *spec, const DomainPart *part,
                              const SpecTerms *oracle, const Formula *formula) {
  const uint32_t bits = spec->contract.machine->bits;
  FormulaValue *values = alloc_aligned(formula->count, sizeof *values);
  for (size_t i = 0; i < formula->count; i++) {
    const Expr *node = &formula->items[i];
    FormulaValue operands[3];
    for (uint32_t k = 0; k < COUNT_OF(operands); k++)
      operands[k] = k < node->operand_count
                        ? values[node->operands[k]]
                        : (FormulaValue){number_of_value(terms, bits,
                                                         expr_cuts_operand(node->kind) ? bits : 0),
                                         TERM_FALSE};
    const TermNumber a = operands[0].number;
    const TermNumber b = operands[1].number;
    const bool is_lazy =
        node->kind == EXPR_AND || node->kind == EXPR_OR || node->kind == EXPR_CHOOSE;
    const Term truth = is_lazy ? number_nonzero(terms, a) : TERM_TRUE;
    Term flawed = TERM_FALSE;
    values[i].number = node->kind == EXPR_NUMBER ? number_of_value(terms, bits, node->value)
                       : node->kind == EXPR_CHOOSE
                           ? number_choose(terms, truth, b, operands[2].number)
                       : node->kind == EXPR_VARIABLE || node->kind == EXPR_ELEMENT
                           ? element(terms, part, oracle, (uint32_t)node->value, a, &flawed)
                           : number_apply(terms, node->kind, TYPE_FORMULA, a, b, &flawed);
    const Term later = term_ite(terms, node->kind == EXPR_OR ? term_not(terms, truth) : truth,
                                operands[1].flawed, operands[2].flawed);
    values[i].flawed = term_or(terms, operands[0].flawed, term_or(terms, later, flawed));
  }
  const FormulaValue root = values[formula->count - 1];
  free(values);
  return root;
}

static void add_word(Terms *terms, const Spec *spec, const InputSlot *slot, SpecTerms *oracle) {
  const uint32_t bits = spec->contract.machine->bits;
  const int64_t top = (int64_t)(width_mask(bits) >> 1);
  const Input input = slot_input(spec, slot);
  char name[48];
  snprintf(name, sizeof name, input.is_array ? "%.32s_%u" : "%.32s", input.name, slot->element);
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
  if (input.ascending && slot->element > 0) {
    const Term before = oracle->words.items[oracle->words.count - 1];
    excluded = term_or(terms, excluded,
                       term_binary(terms, input.min < 0 ? TERM_SLT : TERM_ULT, word, before));
  }
  oracle->inside = term_and(terms, oracle->inside, term_not(terms, excluded));
  LIST_PUSH(&oracle->words, word);
}

void spec_terms_build(Terms *terms, const Spec *spec, const DomainPart *part, SpecTerms *oracle) {
  *oracle = (SpecTerms){.inside = TERM_TRUE};
  for (size_t i = 0; i < part->count; i++)
    add_word(terms, spec, &part->items[i], oracle);
  if (spec->assume.count) {
    const FormulaValue assumed = translate(terms, spec, part, oracle, &spec->assume);
    const Term matters = term_or(terms, assumed.flawed, number_nonzero(terms, assumed.number));
    oracle->inside = term_and(terms, oracle->inside, matters);
    oracle->broken = assumed.flawed;
  }
  int64_t written = 0;
  for (uint32_t i = 0; spec->has_formulas && i < spec->output_count; i++) {
    const FormulaValue output = translate(terms, spec, part, oracle, &spec->outputs[i].value);
    oracle->broken = term_or(terms, oracle->broken, output.flawed);
    LIST_PUSH(&oracle->outputs, output.number.word);
    written += spec->outputs[i].at == AT_STREAM;
  }
  oracle->written = term_constant(terms, spec->contract.machine->bits, written);
}

void spec_terms_free(SpecTerms *oracle) {
  free(oracle->words.items);
  free(oracle->outputs.items);
}
