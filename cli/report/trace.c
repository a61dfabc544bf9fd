#include "cli/report/trace.h"

#include "base/alloc.h"
#include "base/utf8.h"

#include <inttypes.h>
#include <stdio.h>
#include <stdlib.h>
#include <string.h>

enum { LONGEST_LINE = 100, LINE_COLUMN = 28 };

void trace_open(Trace *trace, const Machine *machine, const Source *source, const Start *start) {
  *trace = (Trace){.machine = machine};
  run_begin(&trace->before, start);
  for (const char *line = source->text; line;) {
    LIST_PUSH(&trace->lines, line);
    line = strchr(line, '\n');
    line = line ? line + 1 : NULL;
  }
}

void trace_close(Trace *trace) {
  free((void *)trace->lines.items);
}

void trace_add_line(const Trace *trace, uint32_t line, Text *text) {
  if (line == 0 || line > trace->lines.count)
    return;
  const char *from = trace->lines.items[line - 1];
  from += strspn(from, " \t");
  const char *comment = trace->machine->comment;
  char copy[LONGEST_LINE + 1] = {0};
  size_t length = 0;
  for (; length < LONGEST_LINE && from[length] && from[length] != '\n'; length++) {
    if (length && from[length - 1] != '\'' && strncmp(from + length, comment, strlen(comment)) == 0)
      break;
    copy[length] = from[length];
    if (copy[length] == '\t')
      copy[length] = ' ';
  }
  while (length && copy[length - 1] == ' ')
    copy[--length] = '\0';
  text_add_safe(text, copy);
}

static void add_changes(const Trace *trace, const Run *run, Text *text) {
  const Machine *machine = trace->machine;
  for (uint32_t i = 0; i < machine->register_count; i++)
    if (run->registers[i] != trace->before.registers[i])
      text_add(text, " %s=%" PRId64, machine->register_names[i],
               machine_value(machine, run->registers[i]));
  static const char letters[] = "ZCN";
  for (uint32_t i = 0; i < 3; i++)
    if ((run->flags ^ trace->before.flags) >> i & 1)
      text_add(text, " %c=%d", letters[i], run->flags >> i & 1);
  if (run->output.count > trace->before.output.count)
    text_add(text, " output %" PRId64, run->output.items[run->output.count - 1]);
  if (run->fault)
    text_add(text, " fault %s", fault_key(run->fault));
}

void trace_step(Trace *trace, const Run *run) {
  Text line = {0};
  Text changes = {0};
  if (trace->before.steps == 0)
    (void)fprintf(stderr, "%6s %5s  %-*s %s\n", "step", "line", LINE_COLUMN, "instruction",
                  "changes");
  trace_add_line(trace, run->line, &line);
  add_changes(trace, run, &changes);
  (void)fprintf(stderr, "%6" PRIu32 " %5" PRIu32 "  %-*s%s\n", run->steps, run->line,
                changes.length ? LINE_COLUMN : 0, text_string(&line), text_string(&changes));
  trace->before = *run;
  text_free(&line);
  text_free(&changes);
}
