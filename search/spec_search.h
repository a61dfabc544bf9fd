// A search as the commands run it: watched while it works, kept in a checkpoint, and shared by a
// cluster.
#ifndef SEARCH_SPEC_SEARCH_H
#define SEARCH_SPEC_SEARCH_H

#include "search/checkpoint/checkpoint.h"

typedef struct {
  const char *checkpoint; // or NULL
  const char *command;    // which the checkpoint is tied to

  // These are called one at a time, on rank 0, and mostly from a thread of their own.
  void *context;
  void (*on_resume)(void *context, Resumed resumed, bool was_torn, const SearchResult *so_far);
  // Ten times a second. `proving` means that the best program is getting a longer check.
  void (*on_progress)(void *context, const SearchResult *so_far, bool proving);
  // The search goes on: the checkpoint cannot be written, say.
  void (*on_trouble)(void *context, const Error *error);
} SearchWatch;

// Every rank calls it, and rank 0 alone gets a result. A checkpoint that is refused gives
// SEARCH_FAILED. Returns whether the checkpoint, if any, holds all the work.
bool spec_search(const Goal *goal, const SearchOptions *options, const SearchWatch *watch,
                 SearchResult *result);

// Another rule set of the spec's machine under which the program is wrong, or NULL.
const char *spec_failing_rules(const Spec *spec, const Goal *goal, const Code *code);

#endif
