#include "cli/report/improve_report.h"

#include "base/file.h"
#include "cli/report/verdict.h"

#include <string.h>

enum { COLUMN_GAP = 4 };

static size_t line_length(const char *line) {
  return strcspn(line, "\n");
}

static const char *next_line(const char *line) {
  const size_t length = line_length(line);
  return line + length + (line[length] != '\0');
}

static void side_by_side(const char *left, const char *right, Text *text) {
  size_t width = 0;
  for (const char *line = left; *line; line = next_line(line))
    if (line_length(line) > width)
      width = line_length(line);
  for (; *left || *right; left = next_line(left), right = next_line(right)) {
    const int padded = line_length(right) ? (int)width + COLUMN_GAP : 0;
    text_add(text, "%-*.*s%.*s\n", padded, (int)line_length(left), left, (int)line_length(right),
             right);
  }
}

void improve_report_comparison(const Options *options, const SearchReport *report) {
  const SearchResult *result = report->result;
  const Program *given = report->options->given;
  const Machine *machine = given->machine;
  if (result->is_given)
    cli_note(options, "found nothing shorter than %u instructions\n", given->length);
  if (result->status != SEARCH_FOUND)
    cli_note(options, "the starting program takes %u steps, and nothing within %u was found\n",
             result->given_steps, options->max_steps);
  if (result->is_given || result->status != SEARCH_FOUND)
    return;
  Text before FREED_BY(text_free) = {0};
  Text after FREED_BY(text_free) = {0};
  Text both FREED_BY(text_free) = {0};
  text_add(&before, "before: %u instructions, %u steps\n", given->length, result->given_steps);
  text_add(&after, "after: %u instructions, %u steps\n", result->length,
           result->assurance.most_steps);
  if (given->outside_core)
    text_add(&before, "(as given)\n");
  else
    machine->print(machine, &given->code, &report->spec->linkage, &before);
  machine->print(machine, &result->code, &report->spec->linkage, &after);
  side_by_side(text_string(&before), text_string(&after), &both);
  cli_note(options, "%s", text_string(&both));
}

ExitCode improve_report_refusal(const Options *options, const SearchReport *report,
                                const char *path) {
  const Verdict *verdict = &report->result->refusal;
  const Program *given = report->options->given;
  const bool wrong = verdict->status == VERDICT_WRONG;
  path = path ? path : "REFERENCE";
  Text text FREED_BY(text_free) = {0};
  text_add_safe(&text, file_display_name(path));
  text_add(&text, wrong ? ": the starting program is wrong\n"
                        : ": stopped before the starting program was tested\n");
  if (wrong)
    counterexample_describe(report->spec, given, path, verdict, &text);
  (void)fputs(text_string(&text), stderr);
  if (options->json)
    cli_print_json(json_pack("{ss sn sn sn sn si sb so}", "status", wrong ? "wrong" : "timeout",
                             "length", "program", "verification", "most_steps", "lower_bound", 0,
                             "optimal", false, "counterexample",
                             counterexample_json(report->spec, given, path, verdict)));
  return wrong ? EXIT_NO : EXIT_UNDECIDED;
}
