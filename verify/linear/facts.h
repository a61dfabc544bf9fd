// What the files of this folder share.
#ifndef VERIFY_LINEAR_FACTS_H
#define VERIFY_LINEAR_FACTS_H

#include "base/alloc.h"
#include "verify/linear/linear.h"

enum { MOST_ATOMS = 1024, MOST_ZONED = 112, MOST_CONSTRAINTS = 4096 };

// Sums of three edges must not overflow, so longer edges are not put into the zone.
static const int64_t NO_EDGE = INT64_C(1) << 61, LONGEST_EDGE = INT64_C(1) << 50;
// A loop leaves one constraint for each round, of which the latest say the most.
enum { CONSTRAINTS_TRIED = 12, DEEPEST_BOUND = 2 };

typedef enum {
  ATOM_VARIABLE,  // `term`
  ATOM_TERM,      // the signed value of `term`, about which nothing more is known
  ATOM_MONOMIAL,  // the product of the atoms of `a`, each to the power of its factor
  ATOM_QUOTIENT,  // a / b rounded down, where b is above 0
  ATOM_REMAINDER, // what that leaves: 0 to b - 1
  ATOM_AND,       // of a and b, in two's complement
} AtomKind;

typedef struct {
  AtomKind kind;
  Term term;
  LinearForm a, b;
  LinearForm replacement; // valid where Facts.replaced says so
} Atom;

typedef struct {
  LinearForm form;
  bool nonzero; // else it is at most 0
} Constraint;

// What a term was last read as. A truth is the constant 0 or 1; 2 leaves it open.
typedef struct {
  uint64_t stamp; // 0 if never; else the epoch or the call for which this is the best reading
  LinearForm form;
} TermReading;

typedef struct {
  int64_t *place, old;
} FactChange;

struct Facts {
  Terms *terms;
  LIST_OF(Atom) atoms;
  LIST_OF(Constraint) constraints;

  // All of these change only through facts_set, so that facts_undo can restore them.
  int64_t low[MOST_ATOMS], high[MOST_ATOMS];
  int64_t replaced[MOST_ATOMS];
  int64_t retired[MOST_CONSTRAINTS];
  int64_t atom_of_variable[MOST_ATOMS]; // one more than it; 0 if it has none yet
  int64_t zone_index[MOST_ATOMS];       // likewise
  int64_t zone_count, zone_atoms[MOST_ZONED];
  int64_t zone[MOST_ZONED][MOST_ZONED]; // the most that the first can exceed the second; closed
  int64_t epoch;                        // changes when terms might be read better than before
  int64_t contradiction, overflowed;
  LIST_OF(FactChange) changes;

  TermReading *readings; // by term
  size_t reading_capacity;
  TermList read; // for each reading that was set: twice the term, plus 1 if it had one before
  LIST_OF(TermReading) old_readings;
  uint64_t stamps, call;
  uint32_t depth;
  bool may_split;
  Term split;
  uint64_t wishes; // how often a split was wished for
  uint64_t work;
};

// The most that one atom can exceed another by, as far as the zone says.
static inline int64_t facts_edge(const Facts *facts, uint32_t from, uint32_t to) {
  const int64_t i = facts->zone_index[from];
  const int64_t k = facts->zone_index[to];
  return i && k ? facts->zone[i - 1][k - 1] : NO_EDGE;
}

void facts_set(Facts *facts, int64_t *place, int64_t value);
// Puts constants and other atoms in the place of the atoms that are known to equal them.
void facts_resolve(const Facts *facts, LinearForm *form);
bool facts_is_resolved(const Facts *facts, const LinearForm *form);
// These two look at ranges and the zone alone.
FormRange facts_quick_range(const Facts *facts, const LinearForm *form);
Exact facts_quick_bound(const Facts *facts, const LinearForm *form, int64_t sign); // of sign x form
// These also use up to `depth` constraints. The first stops looking once the bound is `enough`.
Exact facts_upper_bound(Facts *facts, const LinearForm *form, uint32_t depth, Exact enough);
FormRange facts_range_at_depth(Facts *facts, const LinearForm *form, uint32_t depth);
Truth facts_at_most_zero(Facts *facts, const LinearForm *form);

// These may drop a fact that they have no room for.
void facts_add_at_most_zero(Facts *facts, LinearForm form);
void facts_add_zero(Facts *facts, LinearForm form);
void facts_add_nonzero(Facts *facts, LinearForm form);
void facts_add_range(Facts *facts, const LinearForm *form, FormRange range);
// Draws the conclusions of the latest facts for the earlier ones.
void facts_propagate(Facts *facts);

// Finds or makes an atom. `*is_new` may be NULL. The range must fit an int64_t.
LinearForm facts_atom(Facts *facts, const Atom *atom, FormRange range, bool *is_new);

// The integer operations that are not linear. They fail where a form would overflow.
bool linear_product(Facts *facts, const LinearForm *a, const LinearForm *b, LinearForm *result);
// Of a / b rounded down, where b is above 0.
bool linear_remainder(Facts *facts, const LinearForm *a, const LinearForm *b, LinearForm *result);
bool linear_quotient(Facts *facts, const LinearForm *a, const LinearForm *b, LinearForm *result);
bool linear_and(Facts *facts, const LinearForm *a, const LinearForm *b, LinearForm *result);
// Simplifies a form of which only the remainder by `modulus` matters.
void linear_modulo(const Facts *facts, LinearForm *form, Exact modulus);

#endif
