#include "problem/cases/model_run.h"

#include "base/alloc.h"
#include "problem/spec/spec.h"

#include <stdlib.h>

static FlatStop run_watched(const FlatCode *code, const ModelFeed *feed, ModelRun *run) {
  FlatStop stop = STOP_STEP;
  while (stop == STOP_STEP) {
    feed->watch(feed->context, run);
    stop = flat_step(code, &run->state);
  }
  return stop;
}

ModelOutcome model_run_fed(const FlatCode *code, const ModelFeed *feed, ModelRun *run) {
  FlatState *state = &run->state;
  run->values.count = run->output.count = 0;
  flat_start(code, state);
  for (;;) {
    const FlatStop stop = feed->watch ? run_watched(code, feed, run) : flat_run(code, state);
    if (stop == STOP_END || stop == STOP_REJECT)
      return run->outcome = stop == STOP_END ? OUTCOME_ENDED : OUTCOME_REJECTED;
    if (!state->flaw && (stop == STOP_INPUT ? run->values.count : run->output.count) == MAX_VALUES)
      state->flaw = FLAW_TRAFFIC;
    if (state->flaw)
      return run->outcome = OUTCOME_FLAWED;
    if (stop == STOP_OUTPUT) {
      const Word word = flat_take(code, state);
      LIST_PUSH(&run->output, word);
      continue;
    }
    const FlatOp *op = &code->items[state->at];
    ReadValue read = {.read = op->target};
    Word word = 0;
    flat_range(code, state, &read.low, &read.high);
    if (read.low <= read.high && !feed->offer(feed->context, run, &read, &word))
      return run->outcome = OUTCOME_STARVED;
    if (!flat_give(code, state, word))
      return run->outcome = OUTCOME_OUT_OF_RANGE;
    read.value = state->cells[op->dst];
    LIST_PUSH(&run->values, read);
  }
}

static bool offer_listed(void *context, const ModelRun *run, const ReadValue *read, Word *word) {
  const Words *input = context;
  (void)read;
  if (run->values.count == input->count)
    return false;
  *word = input->items[run->values.count];
  return true;
}

ModelOutcome model_run(const FlatCode *code, const Word *input, size_t count, ModelRun *run) {
  Words words = {(Word *)input, count, count};
  return model_run_fed(code, &(ModelFeed){offer_listed, NULL, &words}, run);
}

void model_run_free(ModelRun *run) {
  flat_state_free(&run->state);
  free(run->values.items);
  free(run->output.items);
}

const char *model_read_name(const SpecModel *model, uint64_t read) {
  return model->tree.variables.items[model->code.reads.items[read].variable].name;
}
