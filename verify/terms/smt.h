// Writes terms as SMT-LIB 2. Z3 is given this same text, so an emitted query is what was solved.
#ifndef VERIFY_TERMS_SMT_H
#define VERIFY_TERMS_SMT_H

#include "base/text.h"
#include "verify/terms/term.h"

// Words are either bit-vectors, or integers that hold their signed value and wrap explicitly.
// Solvers reason about order far faster on integers, but only linear terms have that form.
typedef enum { SMT_BITS, SMT_INTEGERS } SmtForm;

bool smt_is_linear(const Terms *terms, const TermList *cone);
SmtForm smt_best_form(const Terms *terms, const TermList *cone);
// Declarations, definitions, and the assertion of the cone's last term.
void smt_write(const Terms *terms, const TermList *cone, SmtForm form, Text *text);
// The same as a whole query, in the form that suits it best.
void smt_write_query(const Terms *terms, const TermList *cone, Text *text);
void smt_write_variable(const Terms *terms, Term variable, Text *text);

#endif
