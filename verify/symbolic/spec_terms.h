// What a spec's domain, and its formulas or its model, say about one part, as terms.
#ifndef VERIFY_SYMBOLIC_SPEC_TERMS_H
#define VERIFY_SYMBOLIC_SPEC_TERMS_H

#include "verify/part.h"
#include "verify/symbolic/symbolic.h"

typedef struct {
  TermList words;    // of the input: a variable or a constant for each slot
  Term inside;       // in the domain, or broken
  Term broken;       // a formula cannot be evaluated, or the model comes to a flaw
  TermList outputs;  // in writing order, if the spec states the answers; zeros past the last
  Term written;      // how many of them go to the stream, as a word
  Term cut_off;      // the model's loop rounds that were left out, because no input gets there
  uint64_t work;     // operations of the model
  bool is_too_large; // for the model to be run on terms, however much time there is
} SpecTerms;

void spec_terms_build(Terms *terms, const Spec *spec, const DomainPart *part, SpecTerms *oracle);
// After that, for a spec with a model. Of `start` it uses the limit on terms and the callbacks, of
// which `possible` may be NULL. False if it gave up.
bool model_terms_build(Terms *terms, const Spec *spec, const DomainPart *part,
                       const SymbolicStart *start, SpecTerms *oracle);
void spec_terms_free(SpecTerms *oracle);

#endif
