// A search for a spec: judged by the verifier, kept in a checkpoint, and shared by a cluster.
#ifndef SEARCH_SPEC_SEARCH_H
#define SEARCH_SPEC_SEARCH_H

#include "search/checkpoint/checkpoint.h"

typedef struct {
  uint32_t max_length;
  Deadline deadline;
  uint64_t seed;
  const char *checkpoint; // or NULL

  // Hooks may be NULL. They are called one at a time, on rank 0, from a thread of their own.
  void *context;
  void (*on_resume)(void *context, Resumed resumed, bool was_torn, const SearchResult *so_far);
  // Ten times a second. `proving` means that the best program is getting a longer check.
  void (*on_progress)(void *context, const SearchResult *so_far, bool proving);
  // The search goes on: the checkpoint cannot be written, say.
  void (*on_trouble)(void *context, const Error *error);
} SolveOptions;

// Every rank calls it, and rank 0 alone gets a result. A checkpoint that is refused gives
// SEARCH_FAILED. Returns whether the checkpoint, if any, holds all the work.
bool solve(const Spec *spec, const Goal *goal, const SolveOptions *options, SearchResult *result);

// Another rule set of the spec's machine under which the program is wrong, or NULL.
const char *solve_failing_rules(const Spec *spec, const Goal *goal, const Code *code);

#endif
