// Shortens a right program that is too long to enumerate.
#ifndef SEARCH_IMPROVE_IMPROVE_H
#define SEARCH_IMPROVE_IMPROVE_H

#include "verify/verify.h"

typedef struct {
  Code *items;
  size_t count, capacity;
} Codes;

// What a checkpoint keeps and what the ranks of a cluster share.
typedef struct {
  Codes programs; // the best first
  Cases counterexamples;
} Holdings;

void holdings_free(Holdings *holdings);

typedef struct {
  uint32_t length;
  Level level;
  const char *found_by; // which part of the improver made the last cut
  double seconds;       // from the start of the run
  uint64_t work;
} Record;

typedef struct {
  Record *items;
  size_t count, capacity;
} Records;

typedef struct {
  uint64_t work;      // in the units of ImproveOptions.work
  uint64_t proposals; // whole programs really run
  uint64_t accepted;
  uint64_t windows;
  uint64_t candidates; // of the enumerators
  uint64_t counterexamples;
  double seconds;
  double walk_seconds, window_seconds, search_seconds, proof_seconds; // added over threads
} ImproveStats;

// Hooks may be NULL. They are called one at a time, from any thread unless noted.
typedef struct {
  Deadline deadline; // covers the last verification too
  uint64_t work;     // counted, not timed, in units of about a millisecond; 0 is no limit
  uint32_t target;   // stop at this length or less; 0 never stops
  uint64_t seed;     // ranks of a cluster must differ in it
  uint32_t threads;
  size_t memory_limit; // for the enumerators' tables; 0 is the default
  bool skip_search;    // leave the search from nothing to another rank

  void *context;
  void (*on_record)(void *context, const Program *program, const Verdict *verdict,
                    const Record *record);
  void (*on_progress)(void *context, const ImproveStats *stats, uint32_t length);

  // Called on the calling thread: first with nothing held, then about once a second, and with
  // `last` at the end. Whatever it puts in `arrivals` is checked again before it is used.
  void *exchange_context;
  void (*exchange)(void *context, const Holdings *held, Holdings *arrivals, bool last);
} ImproveOptions;

typedef struct {
  // Of `best`. Anything but VERDICT_CORRECT is about the starting program, which was refused.
  Verdict verdict;
  Program *best;        // NULL where nothing shorter than the starting program was found
  uint32_t lower_bound; // from the search from nothing, in the spec's space; 0 without one
  const char *obstacle; // why the starting program could not be rewritten, or NULL
  Records records;
  ImproveStats stats;
} ImproveResult;

void improve(const Spec *spec, const Program *start, const ImproveOptions *options,
             ImproveResult *result);
void improve_result_free(ImproveResult *result);

#endif
