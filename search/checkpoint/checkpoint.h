// A checkpoint keeps a driver's work in a file, so that the same command can go on from there.
//
// The file is a *journal* (journal.h): JSON *records*, one a line, that are only appended. Programs
// and counterexamples (records.h) are not trusted when they are read back: they are assembled,
// tested and verified again. Finished units and ruled-out lengths cannot be checked, so they are
// taken only if the *plan* record says that they were made for this very space. checkpoint.c writes
// the records, and restore.c reads them. docs/internals/checkpoints.md has the format.
#ifndef SEARCH_CHECKPOINT_CHECKPOINT_H
#define SEARCH_CHECKPOINT_CHECKPOINT_H

#include "search/checkpoint/journal.h"
#include "search/driver/driver.h"

typedef enum {
  RESUMED_NOTHING,
  RESUMED_UNITS,
  RESUMED_LENGTHS,  // the stages are cut differently now
  RESUMED_PROGRAMS, // the space is another: only programs and counterexamples are left
} Resumed;

typedef struct {
  Journal *journal;
  Resumed resumed;
  // What the file holds of the driver.
  bool is_stale; // nothing: it must be replaced
  uint32_t planned_end;
  uint64_t revision;
  size_t cases;
} Checkpoint;

// Sets the driver up from the file; `options` must have a spec. On an error there is nothing to
// free, and the file is as it was.
bool checkpoint_open(Checkpoint *checkpoint, const char *path, const char *command,
                     const Goal *goal, const SearchOptions *options, Driver *driver, Error *error);
// Takes the driver's lock, but not while it writes. After a failure the next call tries again.
bool checkpoint_save(Checkpoint *checkpoint, Driver *driver, Error *error);

// The part of checkpoint_open that follows journal_parse.
Resumed checkpoint_restore(const json_t *records, const Goal *goal, const SearchOptions *options,
                           Driver *driver);
// Digests of all that bounds, stages and units depend on.
json_t *checkpoint_plan(const SearchContext *context);

#endif
