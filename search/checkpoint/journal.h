// The checkpoint file: a line with the format's version, then one JSON record a line, each after a
// checksum of itself and all before it. Records are only appended, and every prefix is a state that
// a run can go on from.
#ifndef SEARCH_CHECKPOINT_JOURNAL_H
#define SEARCH_CHECKPOINT_JOURNAL_H

#include "base/source.h"

#include <jansson.h>

typedef struct {
  json_t *records; // an array
  size_t bytes;    // of the sound part; a torn tail may follow
  uint64_t checksum;
} JournalContents;

// Fails on another kind of file, a later format, or damage before the tail. A fuzzer, which cannot
// get checksums right, may turn them off.
bool journal_parse(const char *name, const char *bytes, size_t count, bool checksums,
                   JournalContents *contents, Error *error);

typedef struct Journal Journal;

// Locks the file and reads it, but changes nothing. Takes over `identity`, which becomes the first
// record whenever the file is written afresh. Returns NULL on an error.
Journal *journal_open(const char *path, json_t *identity, JournalContents *contents, Error *error);
void journal_close(Journal *journal);

bool journal_was_torn(const Journal *journal);
// Whether so much has been appended that it is time to replace it.
bool journal_is_bloated(const Journal *journal);
// Puts an array of records on the disk, after those there or in their place, and releases it. After
// a failure the file holds what it held before.
bool journal_write(Journal *journal, json_t *records, bool replace, Error *error);

#endif
