// Guesses a cut from the states that arrive at it: the strongest description, of the kinds that a
// cut can hold, that fits them all. The equations come from their hull, and the relations from the
// greatest difference that each pair of places has shown.
#ifndef VERIFY_INDUCTION_DRAFT_H
#define VERIFY_INDUCTION_DRAFT_H

#include "verify/induction/hull.h"

typedef struct CutDraft CutDraft;

// Room to work in, which drafts can share.
typedef struct {
  HullColumns columns;
  LinearForm forms[MOST_PLACES], signed_forms[MOST_PLACES];
} DraftScratch;

CutDraft *draft_new(void);
void draft_free(CutDraft *draft);
size_t draft_bytes(const CutDraft *draft);
// With `is_careful`, Z3 is asked about values that look different and may be equal. Returns whether
// a value of the program can now change while those of the spec do not.
bool draft_add(CutDraft *draft, JointRun *run, bool is_careful, DraftScratch *scratch);
// Fills the cut's variables, values and relations. False if there would be too many.
bool draft_finish(CutDraft *draft, const Pairing *pairing, uint32_t most_addends,
                  DraftScratch *scratch, Cut *cut);

uint64_t place_rank(const StatePlace *place, uint32_t width);

#endif
