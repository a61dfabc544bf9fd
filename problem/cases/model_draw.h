// Makes inputs for a model through its own reads, so that each value lies in the range that the
// model asks for just then. An input that an `assume` rejects is repaired: first by rules that suit
// the usual conditions on lists, and then by a search that the model's comparisons guide.
#ifndef PROBLEM_CASES_MODEL_DRAW_H
#define PROBLEM_CASES_MODEL_DRAW_H

#include "problem/cases/draw.h"

// Starts as {drawing}.
typedef struct {
  Drawing drawing;
  ModelRun run;      // the latest
  ReadValues script; // the values that the next run begins with; after them it gets new ones
  int64_t list_length, streak; // that a list with an end mark should reach, and has reached
  bool mixes_classes, is_retrying;
  void (*watch)(void *context, const ModelRun *run); // gets the drawer
  uint64_t work;                                     // rounds and reads of all runs
} ModelDrawer;

// Runs the script. Its values are moved into their ranges where those have changed.
ModelOutcome drawer_run(ModelDrawer *drawer);
void copy_values(ReadValues *copy, const ReadValues *values);
// Both say whether the latest run is in the domain or shows a flaw.
bool drawer_draw(ModelDrawer *drawer);
static inline bool drawer_succeeded(const ModelDrawer *drawer) {
  return drawer->run.outcome == OUTCOME_ENDED || drawer->run.outcome == OUTCOME_FLAWED;
}
void drawer_free(ModelDrawer *drawer);

// The read as draw.c knows inputs.
static inline Input input_of_read(const FlatCode *code, const ReadValue *read) {
  return (Input){.min = read->low,
                 .max = read->high,
                 .is_unsigned = read->low >= 0,
                 .is_array = code->reads.items[read->read].repeats};
}

// model_seek.c. Changes the latest run's values until they meet every `assume`.
bool drawer_seek_domain(ModelDrawer *drawer);
// Changes them a little, in ways that do.
void drawer_wander(ModelDrawer *drawer);

#endif
