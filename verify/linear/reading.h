// What reading terms and deciding conditions share: each calls the other.
#ifndef VERIFY_LINEAR_READING_H
#define VERIFY_LINEAR_READING_H

#include "verify/linear/facts.h"

// A reading that no later fact can improve.
static const uint64_t FINAL_READING = UINT64_MAX;
enum { DEEPEST_READING = 120 };

LinearForm read_term(Facts *facts, Term term);
Truth decide_term(Facts *facts, Term term);

static inline Exact words_of(const Facts *facts, Term term) {
  return (Exact)1 << term_width(facts->terms, term);
}

// Moves the form into first..first + words - 1, if one multiple of `words` does that for all
// values.
bool move_into_range(Facts *facts, LinearForm *form, Exact first, Exact words);
// Fails only for an unsigned term of 63 bits or more.
bool read_exactly(Facts *facts, Term term, bool is_signed, LinearForm *result);
TermReading *reading_of(Facts *facts, Term term);
void remember_reading(Facts *facts, Term term, const LinearForm *form, uint64_t stamp);

#endif
