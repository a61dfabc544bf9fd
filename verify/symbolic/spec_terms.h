// What a spec's domain and formulas say about one part, as terms.
#ifndef VERIFY_SYMBOLIC_SPEC_TERMS_H
#define VERIFY_SYMBOLIC_SPEC_TERMS_H

#include "verify/part.h"
#include "verify/terms/term.h"

typedef struct {
  TermList words;   // of the input: a variable or a constant for each slot
  Term inside;      // in the domain, or `assume` cannot be evaluated
  Term broken;      // a formula cannot be evaluated
  TermList outputs; // a word for each of the spec's outputs, if it has formulas
} SpecTerms;

void spec_terms_build(Terms *terms, const Spec *spec, const DomainPart *part, SpecTerms *oracle);
void spec_terms_free(SpecTerms *oracle);

#endif
