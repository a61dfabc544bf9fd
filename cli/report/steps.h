// Gathers everything that each step of a run does, for the trace and for the page of `show`.
#ifndef CLI_REPORT_STEPS_H
#define CLI_REPORT_STEPS_H

#include "vm/core/events.h"

enum { MAX_STEP_EVENTS = 2 * MAX_REGISTERS };

typedef struct {
  const Program *program;
  Run before; // only its numbers: it owns no output
  int64_t depth;
  StepEvent events[MAX_STEP_EVENTS];
  uint32_t count;
} StepWatcher;

void steps_begin(StepWatcher *watcher, const Program *program, const Start *start);
// Call it for each event that the interpreter reports.
void steps_note(StepWatcher *watcher, const StepEvent *event);
// Call it after each step. Returns how many `events` it had; they hold until the next one's come.
uint32_t steps_finish(StepWatcher *watcher, const Run *run);

// The register's name, or on Sphinx the program's own label for that word.
const char *steps_register_name(const Program *program, uint32_t number);

#endif
