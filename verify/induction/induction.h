// Proves a program with loops right on its whole domain, by induction over the input.
//
// The program runs beside the spec, which is a model or a reference (joint.h). Whenever both are
// about to compute with an input that neither has used yet, the run is cut. Runs that are cut at
// the same point, after equally many cuts, are merged: their values get new names, and only the
// relations that hold in all of them are kept (draft.h). The next step starts from those relations
// alone. So the work grows with the length of the input, and not with the number of paths through
// it.
//
// The cuts and their relations form a certificate (certificate.h). Finding one is guesswork, under
// one strategy after another (induction.c). A separate pass then checks it (checker.c), and only
// that pass can say "proved". A step that fails is traced back to an input (trace_back.c), and only
// replaying that input can say "wrong".
#ifndef VERIFY_INDUCTION_INDUCTION_H
#define VERIFY_INDUCTION_INDUCTION_H

#include "verify/check.h"

// NULL if the spec or the program is not one for induction.
Induction *induction_new(const Spec *spec, const Program *program);
void induction_free(Induction *induction);

// Spends about `work` on the whole domain, and goes on from there next time.
Finding induction_run(Induction *induction, Check *check, double work);

// Whether its first strategy is still at work.
bool induction_goes_well(const Induction *induction);

// These two are for a proof that has been found.
void induction_list_relations(Induction *induction, LineRelations *relations);
// Writes the base case and each step as a query. Returns how many had to be left out.
uint32_t induction_write_queries(Induction *induction, Check *check, size_t most_bytes, Text *text);

#endif
