// Reads a flat list of words as a spec's named inputs, and evaluates formulas on them.
#ifndef PROBLEM_CASES_DOMAIN_H
#define PROBLEM_CASES_DOMAIN_H

#include "problem/spec/spec.h"

typedef struct {
  const Spec *spec;
  const Word *words;
  size_t count;
  uint32_t first[MAX_INPUTS + 1]; // where each input's values begin, and where the last one's end
} Binding;

static inline int64_t input_value(const Spec *spec, const Input *input, Word word) {
  return input->is_unsigned ? word : word_signed(word, spec->contract.machine->bits);
}

// Only for a spec without a model. Whether the words have the inputs' lengths, ranges and order;
// `assume` is not asked. If they do not, and `why` is not NULL, it is told why.
bool binding_make(const Spec *spec, const Word *words, size_t count, Binding *binding, Text *why);

// The value of one node. Returns NULL, or the node that has none, with its Flaw in `value`.
const Expr *formula_evaluate(const Formula *formula, size_t node, const Binding *binding,
                             int64_t *value);

// As in "[7, -3]". Long lists are cut short.
void describe_words(const Machine *machine, const Words *words, Text *text);

#endif
