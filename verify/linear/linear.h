// Decides most conditions of a symbolic path in a microsecond, where Z3 would take milliseconds.
//
// A term is read as a linear form over atoms (reading.c). An atom is an integer that the reading
// does not look into: a variable, or a product, remainder, quotient or bitwise AND of forms. The
// facts are what is known of the atoms on the current path (facts.c, assume.c): a range for each,
// bounds on the differences of pairs (the zone), atoms that equal a form of others, and further
// forms that are at most 0, or not 0. Facts are taken back in the order opposite to how they came.
//
// Every answer holds for all values that meet the assumed conditions. The reasoning is not
// complete: it may leave open what is certain, and may not notice that the facts contradict each
// other. Where knowing some comparison would help, it says so, and the caller may try both cases.
#ifndef VERIFY_LINEAR_LINEAR_H
#define VERIFY_LINEAR_LINEAR_H

#include "verify/linear/form.h"

typedef enum { TRUTH_NO, TRUTH_YES, TRUTH_OPEN } Truth;

typedef struct {
  Exact low, high;
} FormRange;

typedef struct Facts Facts;

typedef struct {
  size_t changes, atoms, constraints, readings;
} FactsMark;

Facts *facts_new(Terms *terms);
void facts_free(Facts *facts);
FactsMark facts_mark(const Facts *facts);
// Forgets all that came after the mark, so that terms made since then may be dropped.
void facts_undo(Facts *facts, FactsMark mark);
// False if the facts are now seen to contradict each other. They must then be undone.
bool facts_assume(Facts *facts, Term condition, bool holds);
// Reading a term may add facts too, and so come upon a contradiction.
bool facts_contradict(const Facts *facts);
// Whether there were more atoms than it has room for. No answer since then may be used.
bool facts_overflowed(const Facts *facts);
// Whether all facts are ranges and differences of variables, whose contradictions are always seen.
bool facts_are_plain(const Facts *facts);
// A count of the steps of reasoning so far.
uint64_t facts_work(const Facts *facts);
// Reads products and quotients anew from here on, in the light of what has been assumed since.
void facts_refresh(Facts *facts);

// In these, `split` may be NULL. It gets a comparison whose truth would sharpen the answer, or else
// TERM_FALSE.
Truth facts_decide(Facts *facts, Term condition, Term *split);
// Which answer to an open inequality would mean that its sides differ by a known amount, if any.
Truth facts_find_tie(Facts *facts, Term comparison);
// A form that equals the term, but for a multiple of 2 to the power of its width.
LinearForm facts_read(Facts *facts, Term term, Term *split);
// A form that equals the term's signed value.
LinearForm facts_read_signed(Facts *facts, Term term, Term *split);

FormRange facts_range(Facts *facts, const LinearForm *form);
// An upper bound of a - b, their constants left aside.
Exact facts_most_difference(Facts *facts, const LinearForm *a, const LinearForm *b);
bool facts_exclude_zero(Facts *facts, const LinearForm *form);
// The forms that are known only not to be 0. Start with `*cursor` at 0; NULL after the last.
const LinearForm *facts_next_nonzero(const Facts *facts, size_t *cursor);
// Of the variables that the form depends on, the first whose number's bit is set; -1 if none is.
int32_t facts_find_variable(const Facts *facts, const LinearForm *form, const uint64_t *among);
bool facts_is_linear(const Facts *facts, const LinearForm *form); // all its atoms are variables

#endif
