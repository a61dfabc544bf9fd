#include "cli/report/trace.h"

#include "base/alloc.h"
#include "base/utf8.h"

#include <inttypes.h>
#include <stdio.h>
#include <stdlib.h>
#include <string.h>

enum { LONGEST_LINE = 100, LINE_COLUMN = 28 };

void trace_open(Trace *trace, const Program *program, const Source *source, const Start *start) {
  *trace = (Trace){.machine = program->machine};
  steps_begin(&trace->steps, program, start);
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
    if (length && from[length - 1] != '\'' && starts_with(from + length, comment))
      break;
    copy[length] = from[length];
    if (copy[length] == '\t')
      copy[length] = ' ';
  }
  while (length && copy[length - 1] == ' ')
    copy[--length] = '\0';
  text_add_safe(text, copy);
}

static void add_target(const char *verb, int64_t line, Text *text) {
  if (line)
    text_add(text, "%s line %" PRId64, verb, line);
  else
    text_add(text, "%s the end", verb);
}

static void add_event(const Program *program, const StepEvent *event, Text *text) {
  const Machine *machine = program->machine;
  const int64_t a = event->a;
  const int64_t b = event->b;
  switch (event->kind) {
  case EVENT_FIRST_VALUE: break;
  case EVENT_READ: text_add(text, "read %" PRId64, a); break;
  case EVENT_LOAD: text_add(text, "load @%" PRId64 "=%" PRId64, a, b); break;
  case EVENT_POP: text_add(text, "pop %" PRId64, a); break;
  case EVENT_DIFFERENCE:
    text_add(text, "%" PRId64 " - %" PRId64 " = %" PRId64, a, b,
             machine_value(machine, word_cut(a - b, machine->bits)));
    break;
  case EVENT_COMPARISON:
    text_add(text, "%" PRId64 " %c %" PRId64, a, "<=>"[(a >= b) + (a > b)], b);
    break;
  case EVENT_REGISTER:
    text_add_safe(text, steps_register_name(program, (uint32_t)a));
    text_add(text, "=%" PRId64, b);
    break;
  case EVENT_FLAG: text_add(text, "%c=%" PRId64, "ZCN"[a], b); break;
  case EVENT_OVERFLOW: text_add(text, "overflow (%" PRId64 " does not fit)", a); break;
  case EVENT_STORE: text_add(text, "store @%" PRId64 "=%" PRId64, a, b); break;
  case EVENT_PUSH: text_add(text, "push %" PRId64, a); break;
  case EVENT_DEPTH: text_add(text, "stack depth %" PRId64, a); break;
  case EVENT_OUTPUT: text_add(text, "output %" PRId64, a); break;
  case EVENT_JUMP: add_target("jump taken to", a, text); break;
  case EVENT_NO_JUMP: text_add(text, "jump not taken"); break;
  case EVENT_CALL: add_target("call", a, text); break;
  case EVENT_RETURN: add_target("return to", a, text); break;
  }
}

// Registers and flags stand side by side. A comma follows or precedes anything else.
static void add_changes(Trace *trace, const Run *run, Text *text) {
  const uint32_t count = steps_finish(&trace->steps, run);
  bool follows_setting = false;
  for (uint32_t i = 0; i < count; i++) {
    const StepEvent *event = &trace->steps.events[i];
    const bool is_setting = event->kind == EVENT_REGISTER || event->kind == EVENT_FLAG;
    text_add(text, i && !(is_setting && follows_setting) ? ", " : " ");
    add_event(trace->steps.program, event, text);
    follows_setting = is_setting;
  }
  if (run->fault)
    text_add(text, "%s fault %s", count ? "," : "", fault_key(run->fault));
  else if (run->halted)
    text_add(text, "%s halt", count ? "," : "");
}

void trace_step(Trace *trace, const Run *run) {
  Text line FREED_BY(text_free) = {0};
  Text changes FREED_BY(text_free) = {0};
  if (trace->steps.before.steps == 0)
    (void)fprintf(stderr, "%6s %5s  %-*s %s\n", "step", "line", LINE_COLUMN, "instruction",
                  "changes");
  trace_add_line(trace, run->line, &line);
  add_changes(trace, run, &changes);
  (void)fprintf(stderr, "%6" PRIu32 " %5" PRIu32 "  %-*s%s\n", run->steps, run->line,
                changes.length ? LINE_COLUMN : 0, text_string(&line), text_string(&changes));
}
