// Gives a batch a model's answers by running the model once for each lane. That works for any
// model, where its terms would be too many or need a solver to end its loops.
#include "base/alloc.h"
#include "problem/cases/oracle.h"
#include "verify/exhaustive/batch.h"
#include "verify/tuning.h"

#include <stdlib.h>

// Measured on the models in specs/tasks.
static const double WORK_PER_RUN = 4e-8, WORK_PER_CELL = 3e-10;

static Column *output_column(LaneModel *lanes, size_t row) {
  while (lanes->outputs.count <= row)
    // NOLINTNEXTLINE(bugprone-sizeof-expression): the list holds pointers
    LIST_PUSH(&lanes->outputs, alloc_aligned(1, sizeof(Column)));
  return lanes->outputs.items[row];
}

void model_lanes_open(LaneModel *lanes, const Spec *spec) {
  for (uint32_t i = 0; i < spec->output_count; i++)
    lanes->in_registers += spec->outputs[i].at != AT_STREAM;
  output_column(lanes, lanes->in_registers);
}

// Stops at the end of the input, and where there is no room for the output.
static FlatStop run_lane(InputBatch *batch, uint32_t lane, size_t *reads, size_t *writes) {
  LaneModel *lanes = &batch->model;
  const FlatCode *code = &batch->check->spec->model->code;
  FlatStop stop = STOP_STEP;
  flat_start(code, &lanes->state);
  while ((stop = flat_run(code, &lanes->state)) == STOP_INPUT || stop == STOP_OUTPUT) {
    if (stop == STOP_OUTPUT && *writes == LANE_ROWS)
      return STOP_FLAW;
    if (stop == STOP_OUTPUT)
      column_set(output_column(lanes, (*writes)++), code->word_bits, lane,
                 flat_take(code, &lanes->state));
    else if (*reads == batch->word_count ||
             !flat_give(code, &lanes->state,
                        column_get(&batch->columns[(*reads)++], code->word_bits, lane)))
      return STOP_REJECT;
  }
  return stop;
}

void model_lanes_run(InputBatch *batch) {
  LaneModel *lanes = &batch->model;
  Check *check = batch->check;
  const Spec *spec = check->spec;
  const uint32_t bits = spec->contract.machine->bits;
  bool is_spent = false;
  for (uint32_t lane = 0; lane < LANE_COUNT; lane++) {
    size_t reads = 0;
    size_t writes = 0;
    const FlatStop stop = is_spent ? STOP_REJECT : run_lane(batch, lane, &reads, &writes);
    const bool ended = stop == STOP_END && reads == batch->word_count;
    const bool is_suspect =
        stop == STOP_FLAW || (ended && spec->model_answers && !oracle_takes_outputs(spec, writes));
    column_set(&batch->active, bits, lane, ended || is_suspect ? UINT32_MAX : 0);
    column_set(&batch->suspects, bits, lane, is_suspect ? UINT32_MAX : 0);
    column_set(&batch->formula_writes.each, bits, lane,
               ended && !is_suspect ? (Word)(writes - lanes->in_registers) : 0);
    if (is_spent)
      continue;
    check->budget.work -= WORK_PER_RUN + WORK_PER_CELL * lanes->state.top +
                          WORK_PER_MODEL_ROUND * (double)(lanes->state.rounds + reads + writes);
    // After a flaw the other lanes can wait: they may each take as long as an endless loop.
    is_spent = (stop == STOP_FLAW && lanes->state.flaw) ||
               (lanes->state.rounds > LANE_COUNT && budget_spent(&check->budget));
  }
  batch->expected.output =
      batch->reference ? batch->expected.output : lanes->outputs.items + lanes->in_registers;
}

void model_lanes_close(LaneModel *lanes) {
  for (size_t i = 0; i < lanes->outputs.count; i++)
    free(lanes->outputs.items[i]);
  free((void *)lanes->outputs.items);
  flat_state_free(&lanes->state);
}
