#include "vm/core/run.h"

#include "base/random.h"
#include "vm/core/events.h"

#include <stdlib.h>
#include <string.h>

Word start_cell(const Program *program, const Start *start, Word address) {
  for (uint32_t i = 0; i < start->cell_count; i++)
    if (start->cells[i].address == address)
      return start->cells[i].value;
  if (address - program->memory_first < program->data_count)
    return program->data[address - program->memory_first];
  if (!start->memory_seed)
    return 0;
  Random noise = {(uint64_t)start->memory_seed << 32 | address};
  return (Word)random_next(&noise) & word_mask(program->machine->bits);
}

void run_begin(Run *run, const Start *start) {
  *run = (Run){.flags = start->flags, .output = {run->output.items, 0, run->output.capacity}};
  memcpy(run->registers, start->registers, sizeof run->registers);
}

void run_free(Run *run) {
  free(run->output.items);
  *run = (Run){0};
}

bool run_read(Run *run, const Start *start, const RunOptions *options, Word *value) {
  if (run->reads < start->stream_count) {
    *value = start->stream[run->reads];
  } else if (!options || !options->more_input ||
             !options->more_input(options->context, run, value)) {
    run->fault = FAULT_NO_INPUT;
    return false;
  }
  run->reads++;
  event_report(options, EVENT_READ, *value, 0);
  return true;
}

bool run_may_step(Run *run, const Machine *machine, const RunOptions *options) {
  if (run->steps >= (options && options->step_limit ? options->step_limit : machine->step_limit))
    run->fault = FAULT_STEP_LIMIT;
  return !run->fault;
}

void run_trace(const Run *run, const RunOptions *options) {
  if (options && options->trace)
    options->trace(options->context, run);
}

void program_run(const Program *program, const Start *start, const RunOptions *options, Run *run) {
  if (!program->pinned_line) {
    program->machine->run(program, start, options, run);
    return;
  }
  run_begin(run, start);
  run->fault = FAULT_POSITION_DEPENDENT;
  run->line = program->pinned_line;
}
