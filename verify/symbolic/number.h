// The numbers of formulas and models, as terms. They have up to 64 bits, but few need them. Each
// gets only the width that its range calls for, which spares the solver gates and lets more lanes
// share a vector. Each also has a second term for its value cut to a word, worked out in words
// alone wherever the higher bits cannot matter. An output needs only that one.
#ifndef VERIFY_SYMBOLIC_NUMBER_H
#define VERIFY_SYMBOLIC_NUMBER_H

#include "verify/terms/term.h"

// The range need only hold on the path that made the value, and may be narrowed later.
typedef struct {
  Interval range;
  Term term; // at least a word wide, and read as signed if the range has negative values
  Term word;
} TermNumber;

// `bits` is the width of a word.
TermNumber number_of_value(Terms *terms, uint32_t bits, Exact value);
TermNumber number_of_term(Terms *terms, uint32_t bits, Term term, Interval range);
TermNumber number_choose(Terms *terms, Term condition, TermNumber yes, TermNumber no);
// As operator_apply. `*flawed` gets the condition under which it is undefined; the result then lies
// in its range, or else that does not matter.
TermNumber number_apply(Terms *terms, ExprKind kind, IntType type, TermNumber a, TermNumber b,
                        Term *flawed);

// An operand that is known to be of the type.
TermNumber number_as(Terms *terms, IntType type, TermNumber a);
Term number_compare(Terms *terms, ExprKind kind, TermNumber a, TermNumber b);
Term number_nonzero(Terms *terms, TermNumber a);
Term number_outside(Terms *terms, TermNumber a, Interval range);

static inline bool number_is_constant(TermNumber a) {
  return a.range.low == a.range.high;
}

#endif
