// Keeps a search's ledger in a journal, and restores it from one.
#ifndef SEARCH_CHECKPOINT_CHECKPOINT_H
#define SEARCH_CHECKPOINT_CHECKPOINT_H

#include "search/checkpoint/journal.h"
#include "search/driver/ledger.h"

typedef enum {
  RESUMED_NOTHING,
  RESUMED_UNITS,
  RESUMED_LENGTHS,  // the stages are cut differently now
  RESUMED_PROGRAMS, // and so is the default pool: only programs and counterexamples are left
} Resumed;

typedef struct {
  Journal *journal;
  const Spec *spec;
  Resumed resumed;
  // What the file holds of the ledger.
  bool is_stale; // nothing: it must be replaced
  bool has_plan;
  uint64_t revision;
  size_t cases;
} Checkpoint;

// Sets the ledger up from the file. On an error there is nothing to free, and the file is as it
// was.
bool checkpoint_open(Checkpoint *checkpoint, const char *path, const Spec *spec, const Goal *goal,
                     const SearchOptions *options, Ledger *ledger, Error *error);
// Takes the ledger's lock, but not while it writes. After a failure the next call tries again.
bool checkpoint_save(Checkpoint *checkpoint, Ledger *ledger, Error *error);

// The part of checkpoint_open that follows journal_parse.
Resumed checkpoint_restore(const json_t *records, const Spec *spec, const Goal *goal,
                           const SearchOptions *options, Ledger *ledger);
// Of all that stages and units depend on, besides the spec and the stated space.
uint64_t digest_cut(const Goal *goal, const Engine *const *engines);
uint64_t digest_space(const Goal *goal);

#endif
