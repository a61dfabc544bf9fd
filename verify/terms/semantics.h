// vm/core/prim.h and the core's memory, as terms.
#ifndef VERIFY_TERMS_SEMANTICS_H
#define VERIFY_TERMS_SEMANTICS_H

#include "verify/terms/term.h"
#include "vm/core/run.h"

Term term_prim(Terms *terms, Prim prim, Term a, Term b);
Term term_overflows(Terms *terms, Prim prim, Term a,
                    Term b); // faults, other than by a zero divisor
Term term_carry(Terms *terms, Carry carry, Term a, Term b);

// What a fragment finds in memory: the n-th address that is asked for holds the n-th variable,
// unless it equals an earlier address. A program and its reference share one of these.
typedef struct {
  TermList addresses, values;
} UnknownCells;

// How one program sees memory. Contents are terms that start as TERM_FIRST_MEMORY.
typedef struct {
  Terms *terms;
  const Program *program;
  UnknownCells *unknown;    // NULL where it starts as zeros
  struct KnownLoad *loaded; // earlier answers, by hash
  size_t loaded_count, loaded_size;
  bool too_deep; // some answer was wrong, because it took too much nesting or too many terms
} SymbolicMemory;

Term memory_load(SymbolicMemory *memory, Term contents, Term address);
Term memory_store(Terms *terms, Term contents, Term address, Term value);
void memory_free(SymbolicMemory *memory);

#endif
