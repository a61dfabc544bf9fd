#include "cli/report/search_report.h"

#include "cli/report/print.h"
#include "cli/report/space.h"
#include "search/cluster/cluster.h"
#include "search/spec_search.h"
#include "vm/lanes/simd.h"

#include <string.h>
#include <sys/resource.h>

SearchReport search_report(const Spec *spec, const Goal *goal, const SearchResult *result) {
  const bool found = result->status == SEARCH_FOUND;
  return (SearchReport){spec, goal, result,
                        found ? solve_failing_rules(spec, goal, &result->code) : NULL};
}

static void add_listing(const Spec *spec, const Code *code, Text *text) {
  spec->contract.machine->print(spec->contract.machine, code, &spec->linkage, text);
}

static uint32_t binary_size(const Spec *spec, const Code *code) {
  Error error;
  Program *program = program_from_code(spec->contract.machine, code, &spec->linkage, &error);
  const uint32_t size = program ? program->size : 0;
  program_free(program);
  return size;
}

static void add_note(json_t *notes, Text *note) {
  json_array_append_new(notes, cli_json_string(text_string(note)));
  text_free(note);
}

static void note_assurance(const SearchReport *report, json_t *notes) {
  const Assurance *assurance = &report->result->assurance;
  Text note = {0};
  if (assurance->level == LEVEL_PROVED)
    return;
  if (report->goal->tests_are_all)
    text_add(&note, "Warning: the spec has only tests, and this program may fit just those.");
  else if (assurance->level == LEVEL_BOUNDED)
    text_add(&note, "Proved for %s, and tested on the rest.", assurance->scope);
  else
    text_add(&note, "No counterexample is known, but there is no proof: %s.", assurance->scope);
  add_note(notes, &note);
}

// Everything that qualifies the verdict, as sentences.
static json_t *notes_of(const SearchReport *report) {
  const SearchResult *result = report->result;
  json_t *notes = json_array();
  Text note = {0};
  if (result->status == SEARCH_FOUND)
    note_assurance(report, notes);
  if (report->failing_rules) {
    text_add(&note, "Right under %s rules only, not under %s rules.",
             report->spec->contract.machine->rules, report->failing_rules);
    add_note(notes, &note);
  }
  if (result->unproved.at || result->has_doubt) {
    text_add(&note, "A shorter survivor could be neither proved nor refuted.");
    add_note(notes, &note);
  }
  if (result->all.count && !(result->finished && result->optimal)) {
    text_add(&note, "The search stopped early, so the list of programs may not be whole.");
    add_note(notes, &note);
  }
  return notes;
}

static void add_verdict(const SearchReport *report, Text *text) {
  const SearchResult *result = report->result;
  text_add(text, "%s ", report->spec->contract.machine->comment);
  text_add_safe(text, report->spec->name);
  if (result->status != SEARCH_FOUND) {
    text_add(text, ": %s\n", result->status == SEARCH_NONE ? "no program" : "no program found yet");
    return;
  }
  const uint32_t size = binary_size(report->spec, &result->code);
  text_add(text, ": %u instruction%s", result->length, result->length == 1 ? "" : "s");
  if (size)
    text_add(text, " (%u bytes)", size);
  text_add(text, ", %s", level_name(result->assurance.level));
  if (result->assurance.level != LEVEL_TESTED)
    text_add(text, " (%s)", result->assurance.method);
  text_add(text, result->optimal ? ", optimal\n" : ", lower bound %u\n", result->lower_bound);
}

static void add_commented(const Spec *spec, const Answer *answer, Text *text) {
  Code code;
  Text listing = {0};
  answer_code(answer, &code);
  add_listing(spec, &code, &listing);
  for (const char *line = text_string(&listing); *line;) {
    const size_t length = strcspn(line, "\n");
    text_add(text, "%s %.*s\n", spec->contract.machine->comment, (int)length, line);
    line += length + (line[length] != '\0');
  }
  text_free(&listing);
}

void search_report_text(const SearchReport *report, Text *text) {
  const Spec *spec = report->spec;
  const SearchResult *result = report->result;
  const char *comment = spec->contract.machine->comment;
  add_verdict(report, text);
  json_t *notes = notes_of(report);
  for (size_t i = 0; i < json_array_size(notes); i++) {
    text_add(text, "%s ", comment);
    text_add_safe(text, json_string_value(json_array_get(notes, i)));
    text_add(text, "\n");
  }
  json_decref(notes);
  space_describe(spec, &report->goal->space, result->bounds, text);
  if (result->status == SEARCH_FOUND)
    add_listing(spec, &result->code, text);
  if (result->unproved.at) {
    text_add(text, "\n%s The shorter survivor:\n", comment);
    add_commented(spec, &result->unproved, text);
  }
  for (size_t i = 0; i < result->all.count; i++) {
    text_add(text, "\n%s Program %zu of %zu, %s:\n", comment, i + 1, result->all.count,
             level_name(result->all.items[i].level));
    add_commented(spec, &result->all.items[i], text);
  }
}

static json_t *listing_json(const Spec *spec, const Code *code) {
  Text text = {0};
  add_listing(spec, code, &text);
  json_t *string = cli_json_string(text_string(&text));
  text_free(&text);
  return string;
}

static json_t *answer_json(const Spec *spec, const Answer *answer) {
  Code code;
  answer_code(answer, &code);
  return listing_json(spec, &code);
}

static json_t *moment_json(double seconds) {
  return seconds < 0 ? json_null() : json_real(seconds);
}

static json_t *lengths_json(const SearchStats *stats) {
  json_t *list = json_array();
  for (uint32_t length = 1; length <= MAX_SEARCH_LENGTH; length++) {
    const LengthStats *own = &stats->lengths[length];
    if (own->units || own->cpu_left > 0 || own->ruled_out_at >= 0)
      json_array_append_new(list, json_pack("{si sI sI sf sf so}", "length", length, "candidates",
                                            (json_int_t)own->candidates, "units",
                                            (json_int_t)own->units, "cpu_seconds", own->cpu_seconds,
                                            "cpu_seconds_left", own->cpu_left, "ruled_out_seconds",
                                            moment_json(own->ruled_out_at)));
  }
  return list;
}

static json_t *stats_json(const SearchReport *report) {
  const SearchResult *result = report->result;
  const SearchStats *stats = &result->stats;
  const double bound_at = result->length ? stats->lengths[result->length - 1].ruled_out_at : 0;
  const double optimal_at = bound_at > stats->best_at ? bound_at : stats->best_at;
  struct rusage usage = {0};
  getrusage(RUSAGE_SELF, &usage);
  return json_pack(
      "{sI sf sf sf sI sI so so so sI si si ss so}", "candidates", (json_int_t)stats->candidates,
      "search_seconds", stats->seconds, "proof_seconds", stats->proof_seconds, "cpu_seconds",
      stats->cpu_seconds, "survivors", (json_int_t)stats->survivors, "counterexamples",
      (json_int_t)stats->counterexamples, "first_answer_seconds",
      moment_json(stats->first_answer_at), "best_seconds", moment_json(stats->best_at),
      "optimal_seconds", moment_json(result->optimal ? optimal_at : -1), "peak_memory_bytes",
      (json_int_t)usage.ru_maxrss << 10, "threads", report->goal->threads, "ranks", cluster_size(),
      "simd", simd_name(simd_current()), "lengths", lengths_json(stats));
}

static void add_program_fields(const SearchReport *report, json_t *object) {
  const SearchResult *result = report->result;
  const Assurance *assurance = &result->assurance;
  const uint32_t size = binary_size(report->spec, &result->code);
  json_object_set_new(object, "length", json_integer(result->length));
  json_object_set_new(object, "program", listing_json(report->spec, &result->code));
  json_object_set_new(object, "verification", json_string(level_name(assurance->level)));
  json_object_set_new(object, "method", cli_json_string(assurance->method));
  if (assurance->level != LEVEL_PROVED)
    json_object_set_new(object, "scope", cli_json_string(assurance->scope));
  if (size)
    json_object_set_new(object, "size", json_integer(size));
  if (result->unproved.at)
    json_object_set_new(object, "unproved_program", answer_json(report->spec, &result->unproved));
}

json_t *search_report_json(const SearchReport *report) {
  const SearchResult *result = report->result;
  const char *status = result->status == SEARCH_FOUND  ? "found"
                       : result->status == SEARCH_NONE ? "none"
                                                       : "timeout";
  json_t *object =
      json_pack("{ss sn sn sn sn si sb sb so}", "status", status, "length", "program",
                "verification", "method", "lower_bound", result->lower_bound, "optimal",
                result->optimal, "finished", result->finished, "notes", notes_of(report));
  if (result->status == SEARCH_FOUND)
    add_program_fields(report, object);
  if (report->goal->all) {
    json_t *programs = json_array();
    for (size_t i = 0; i < result->all.count; i++)
      json_array_append_new(programs, answer_json(report->spec, &result->all.items[i]));
    json_object_set_new(object, "programs", programs);
  }
  json_object_set_new(object, "space",
                      space_json(report->spec, &report->goal->space, result->bounds));
  json_object_set_new(object, "stats", stats_json(report));
  return object;
}
