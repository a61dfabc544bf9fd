// A spec's model, and one whole run of it.
#ifndef PROBLEM_CASES_MODEL_RUN_H
#define PROBLEM_CASES_MODEL_RUN_H

#include "base/clock.h"
#include "problem/cases/case.h"
#include "problem/cases/shapes.h"

typedef struct {
  Source source;
  Model tree;
  FlatCode code;
  InputShapes shapes;
  // Of the runs that were tried while loading.
  size_t fewest_outputs, most_outputs;
  uint64_t usual_rounds;
  Deadline deadline; // that it was loaded with
} SpecModel;

typedef struct {
  int64_t value, low, high;
  uint32_t read; // its number in FlatCode.reads
} ReadValue;

typedef LIST_OF(ReadValue) ReadValues;

typedef enum {
  OUTCOME_ENDED,
  OUTCOME_FLAWED,
  OUTCOME_REJECTED,     // by an `assume`
  OUTCOME_OUT_OF_RANGE, // the value offered to a read
  OUTCOME_STARVED,      // none was offered
} ModelOutcome;

// Starts as {0}, and may be used again. `state.at` is where the run stopped.
typedef struct {
  FlatState state;
  ReadValues values;
  Words output;
  ModelOutcome outcome;
} ModelRun;

typedef struct {
  // Offers the word for a read, whose `value` is not yet set. False if there is none.
  bool (*offer)(void *context, const ModelRun *run, const ReadValue *read, Word *word);
  // Called before every operation, which is slow. May be NULL.
  void (*watch)(void *context, const ModelRun *run);
  void *context;
} ModelFeed;

ModelOutcome model_run_fed(const FlatCode *code, const ModelFeed *feed, ModelRun *run);
// The run may end before it has read all of the words.
ModelOutcome model_run(const FlatCode *code, const Word *input, size_t count, ModelRun *run);
void model_run_free(ModelRun *run);

// The name of the variable that a read fills; NULL if it has none.
const char *model_read_name(const SpecModel *model, uint64_t read);

#endif
