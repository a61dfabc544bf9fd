// One rank's part of a search: what its workers share, and how it tests and verifies a program.
#ifndef SEARCH_DRIVER_CONTEXT_H
#define SEARCH_DRIVER_CONTEXT_H

#include "search/driver/findings.h"

enum { MAX_ENGINES = 16 };

typedef struct {
  const Goal *goal;
  const SearchOptions *options;
  EngineRow engines[MAX_ENGINES];
  uint32_t engine_count;
  Exploration exploration;
  void *explorers[MAX_ENGINES]; // what each engine's `begin` returned; NULL if it takes no part
  Findings findings;

  // A verifier is dear to make and belongs to one thread at a time, so idle ones are kept.
  pthread_mutex_t verifiers_lock;
  LIST_OF(void *) idle_verifiers;
} SearchContext;

// The context must not move afterwards. `rank` varies the explorers' seed.
void context_init(SearchContext *context, const Goal *goal, const SearchOptions *options,
                  uint32_t rank);
void context_free(SearchContext *context);

// Under a limit in work nothing may depend on the clock.
static inline bool search_must_repeat(const SearchOptions *options) {
  return options->budget > 0 || options->work > 0 || options->most_candidates;
}

// Whether a right program may be the result, its length aside.
bool context_admits(const SearchContext *context, const Code *code);
// Prints and assembles, so that what is checked is what the user will get. NULL if that fails.
Program *context_assemble(const SearchContext *context, const Code *code);

// The functions below count a run of over `max_steps` as wrong, unless that is 0. They may be
// called from any thread.

// By the machine's own interpreter. `run` is scratch.
bool context_passes(const SearchContext *context, const Program *program, uint32_t max_steps,
                    const Case *test, Run *run);
// Runs the tests and counterexamples, and says whether all passed. `merit` is whole only then.
bool context_measure(const SearchContext *context, const Program *program, uint32_t max_steps,
                     Merit *merit);

void context_verify(SearchContext *context, const Code *code, uint32_t max_steps,
                    const VerifyOptions *options, Verdict *verdict);
void context_verify_program(SearchContext *context, const Program *program, uint32_t max_steps,
                            const VerifyOptions *options, Verdict *verdict);
// The limits of a program's first check. They are in work, so that the verdict repeats.
VerifyOptions context_first_check(const SearchContext *context, double effort);

// Whether some test makes the code run for longer than Space.steps.
bool exceeds_step_bound(const Goal *goal, const Code *code);

#endif
