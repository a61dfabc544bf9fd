// Runs a plan whose choices are still open. sketch.h tells how.
#ifndef SEARCH_SKETCH_RUN_RUN_H
#define SEARCH_SKETCH_RUN_RUN_H

#include "search/sketch/search.h"

// steps.c
typedef enum { RUN_GOES_ON, RUN_FAILS, RUN_SPLITS, RUN_PASSES } RunProgress;
// The run keeps the room that its earlier trials have taken.
void lazy_run_begin(SketchRunner *runner, LazyRun *run, const SketchTrial *trial);
RunProgress lazy_run_advance(SketchRunner *runner, LazyRun *run);

static inline bool lazy_run_has_room(SketchRunner *runner, const LazyRun *run) {
  const uint32_t size = lazy_run_size(run);
  if (size > runner->room && size <= MOST_LAZY_VALUES)
    sketch_make_room(runner, 2 * size);
  return size <= MOST_LAZY_VALUES;
}

void sketch_run_trial(SketchRunner *runner, const LazyRun *after,
                      const SketchTrial *trial);              // classes.c
void sketch_finish(SketchRunner *runner, const LazyRun *run); // survivors.c

// What is wanted of a value is KNOWN_VALUE, one flag, or MATCH: that it is a given word.
enum { KNOWN_BY_WORD = KNOWN_VALUE | FLAG_Z | FLAG_N, MATCH = KNOWN_VALUE << 1 };

// resolve.c
typedef enum { VALUE_FOUND, VALUE_FAILS, VALUE_SPLITS } Resolution;
// Finds the value or one flag. VALUE_SPLITS leaves what must be tried first in `split`.
Resolution value_resolve(SketchRunner *runner, uint32_t index, uint32_t wanted);
// VALUE_FAILS unless the value is `word`.
Resolution value_match(SketchRunner *runner, uint32_t index, Word word);
// Whether the value is sure not to be `word`, as far as that shows without a split.
bool value_differs(SketchRunner *runner, uint32_t index, Word word);
void value_learn(SketchRunner *runner, uint32_t index, Word word, uint32_t known, uint32_t flags);

// splits.c. Each splits the set of the choice that gave the value at `index`.
Resolution split_by_rank(SketchRunner *runner, uint32_t index, uint32_t rank);
Resolution split_by_answer(SketchRunner *runner, uint32_t index, const StripQuestion *question);
Resolution split_by_word(SketchRunner *runner, uint32_t index, const StripQuestion *question);

#endif
