// What the files that look for a certificate share, and what the tests reach into.
#ifndef VERIFY_INDUCTION_INDUCTION_PARTS_H
#define VERIFY_INDUCTION_INDUCTION_PARTS_H

#include "verify/induction/draft.h"
#include "verify/induction/induction.h"

enum { MOST_ATTEMPTS = 16 };

typedef enum { PHASE_WAITING, PHASE_INFERRING, PHASE_CHECKING, PHASE_OVER } AttemptPhase;

// The search for a certificate under one strategy.
typedef struct {
  AttemptPhase phase;
  Certificate certificate;
  uint32_t next; // the cut whose step is due, or NO_CUT for the start
  // One for each cut from `finished` on, which are those of the layer that is being arrived at.
  LIST_OF(CutDraft *) drafts;
  uint32_t finished;
  uint32_t checked;  // steps, the base case among them
  uint32_t arrivals; // in the current step
  size_t bytes, draft_bytes;
  double work, weight; // attempts take turns so that their products stay level
} ProofAttempt;

struct Induction {
  Pairing pairing;
  Explorer explorer;
  ProofAttempt attempts[MOST_ATTEMPTS]; // by their rows in the table of strategies
  ProofAttempt *current;
  uint32_t setbacks;    // a bit for each way in which attempts have failed
  uint32_t most_inputs; // an attempt that goes beyond has lost count
  Certificate *proof;   // once one has been checked
  DraftScratch scratch;
};

// With the explorer at the end of a path that failed in the step from `source`. If it finds an
// input that really fails, the check has it.
void trace_back(Check *check, Explorer *explorer, const Certificate *certificate, uint32_t source);

// Tests inputs that keep the words of the beginning that have been used, which are about `used`.
void try_completions(Check *check, const Words *beginning, size_t used);

#endif
