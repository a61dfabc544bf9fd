// Shows a run step by step on standard error: each source line with everything that it did.
#ifndef CLI_REPORT_TRACE_H
#define CLI_REPORT_TRACE_H

#include "base/alloc.h"
#include "cli/report/steps.h"

typedef struct {
  const Machine *machine;
  LIST_OF(const char *) lines;
  StepWatcher steps;
} Trace;

// `source` must outlive the trace.
void trace_open(Trace *trace, const Program *program, const Source *source, const Start *start);
void trace_step(Trace *trace, const Run *run);
void trace_close(Trace *trace);

// Appends a line of the source, without its indentation and its comment.
void trace_add_line(const Trace *trace, uint32_t line, Text *text);

#endif
