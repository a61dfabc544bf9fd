#include "cli/report/improve_report.h"

#include "base/alloc.h"
#include "cli/report/print.h"
#include "cli/report/search_report.h"

#include <stdlib.h>
#include <string.h>

enum { COLUMN_GAP = 4 };

// A starting program may hold more than its Code does, and is then given back as it was written.
static bool needs_own_source(const ImproveReport *report) {
  const Program *best = report->best;
  return best == report->start && (best->outside_core || best->data_count ||
                                   best->memory_first != best->machine->memory_first ||
                                   code_length(best->machine, &best->code) != best->length);
}

static SearchResult *as_search_result(const ImproveReport *report) {
  SearchResult *result = alloc_zeroed(1, sizeof *result);
  const Verdict *verdict = report->verdict;
  result->status = SEARCH_FOUND;
  result->code = report->best->code;
  result->length = report->best->length;
  result->assurance = (Assurance){.level = verdict->level, .most_steps = verdict->most_steps};
  memcpy(result->assurance.method, verdict->method, sizeof verdict->method);
  memcpy(result->assurance.scope, verdict->scope, sizeof verdict->scope);
  result->lower_bound = result->bounds.pool = report->lower_bound;
  result->finished = result->optimal = report->lower_bound == result->length;
  return result;
}

void improve_report_text(const ImproveReport *report, Text *text) {
  if (needs_own_source(report)) {
    text_add(text, "%s ", report->spec->contract.machine->comment);
    text_add_safe(text, report->spec->name);
    text_add(text, ": %u instructions, %s, unchanged\n%s", report->best->length,
             level_name(report->verdict->level), text_string(&report->best->source));
    return;
  }
  SearchResult *result = as_search_result(report);
  const SearchReport search = search_report(report->spec, report->goal, result);
  search_report_text(&search, text);
  free(result);
}

static json_t *records_json(const Records *records) {
  json_t *list = json_array();
  for (size_t i = 0; i < records->count; i++) {
    const Record *record = &records->items[i];
    json_array_append_new(list,
                          json_pack("{si ss ss sf sI}", "length", record->length, "verification",
                                    level_name(record->level), "found_by", record->found_by,
                                    "seconds", record->seconds, "work", (json_int_t)record->work));
  }
  return list;
}

static json_t *stats_json(const ImproveStats *stats, uint32_t threads) {
  const double rate = stats->walk_seconds > 0 ? (double)stats->proposals / stats->walk_seconds : 0;
  return json_pack(
      "{sI sf sf sI sI sf sI sI sI sf sf sf si}", "candidates",
      (json_int_t)stats->proposals + (json_int_t)stats->candidates, "search_seconds",
      stats->seconds, "proof_seconds", stats->proof_seconds, "work", (json_int_t)stats->work,
      "proposals", (json_int_t)stats->proposals, "proposals_per_second", rate, "accepted",
      (json_int_t)stats->accepted, "windows", (json_int_t)stats->windows, "counterexamples",
      (json_int_t)stats->counterexamples, "walk_seconds", stats->walk_seconds, "window_seconds",
      stats->window_seconds, "enumeration_seconds", stats->search_seconds, "threads", threads);
}

json_t *improve_report_json(const ImproveReport *report, const ImproveResult *result) {
  SearchResult *found = as_search_result(report);
  const bool own_source = needs_own_source(report);
  const SearchReport search = own_source ? (SearchReport){report->spec, report->goal, found, NULL}
                                         : search_report(report->spec, report->goal, found);
  json_t *object = search_report_json(&search);
  if (own_source)
    json_object_set_new(object, "program", cli_json_string(text_string(&report->best->source)));
  if (report->best->size)
    json_object_set_new(object, "size", json_integer(report->best->size));
  json_object_set_new(object, "start_length", json_integer(report->start->length));
  json_object_set_new(object, "records", records_json(&result->records));
  json_object_set_new(object, "stats", stats_json(&result->stats, report->goal->threads));
  free(found);
  return object;
}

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

void improve_report_comparison(const ImproveReport *report, Text *text) {
  const Program *const programs[] = {report->start, report->best};
  Text sides[2] = {{0}, {0}};
  for (size_t i = 0; i < COUNT_OF(sides); i++) {
    const Machine *machine = programs[i]->machine;
    text_add(&sides[i], "%s: %u instructions\n", i ? "after" : "before", programs[i]->length);
    if (programs[i]->outside_core)
      text_add(&sides[i], "(as given)\n");
    else
      machine->print(machine, &programs[i]->code, &report->spec->linkage, &sides[i]);
  }
  side_by_side(text_string(&sides[0]), text_string(&sides[1]), text);
  text_free(&sides[0]);
  text_free(&sides[1]);
}
