#include "cli/report/search_report.h"

#include "cli/report/print.h"
#include "cli/report/space.h"
#include "search/cluster/cluster.h"
#include "search/space/held_back.h"
#include "search/spec_search.h"
#include "vm/lanes/simd.h"

#include <string.h>
#include <sys/resource.h>

// A given program may hold more than its Code does, and is then given back as it was written.
static bool needs_own_source(const SearchOptions *options, const SearchResult *result) {
  const Program *given = options->given;
  return result->is_given && (given->outside_core || given->data_count ||
                              given->memory_first != given->machine->memory_first ||
                              code_length(given->machine, &given->code) != given->length);
}

SearchReport search_report(const Goal *goal, const SearchOptions *options,
                           const SearchResult *result) {
  const bool has_code = result->status == SEARCH_FOUND && !needs_own_source(options, result);
  return (SearchReport){options->spec, goal, options, result,
                        has_code ? spec_failing_rules(options->spec, goal, &result->code) : NULL};
}

static void add_listing(const Spec *spec, const Code *code, Text *text) {
  spec->contract.machine->print(spec->contract.machine, code, &spec->linkage, text);
}

static void add_program(const SearchReport *report, Text *text) {
  if (needs_own_source(report->options, report->result))
    text_add(text, "%s", text_string(&report->options->given->source));
  else
    add_listing(report->spec, &report->result->code, text);
}

static uint32_t binary_size(const SearchReport *report) {
  const Spec *spec = report->spec;
  if (needs_own_source(report->options, report->result))
    return report->options->given->size;
  Error error;
  Program *program =
      program_from_code(spec->contract.machine, &report->result->code, &spec->linkage, &error);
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

static size_t unfitted_count(const SearchReport *report) {
  return report->options->held_back.count - report->result->held_back_fitted;
}

static void note_examples(const SearchReport *report, json_t *notes) {
  const size_t total = report->spec->tests.count;
  const size_t held = report->options->held_back.count;
  const size_t fitted = report->result->held_back_fitted;
  Text note = {0};
  if (held) {
    text_add(&note, "Of the %zu examples, %zu were held back. ", total, held);
    if (fitted)
      text_add(&note,
               "The search came to need %zu of them; the program passed the other %zu unfitted.",
               fitted, held - fitted);
    else
      text_add(&note, "The program passed them all unfitted.");
    add_note(notes, &note);
  }
  if (unfitted_count(report) < FEWEST_TO_TRUST) {
    text_add(&note, held ? "Warning: that is too few to trust it."
                         : "Warning: there are too few examples to hold any back, or to trust it.");
    text_add(&note, " Give %zu examples or more.",
             (FEWEST_TO_TRUST + 2 * fitted) * HELD_BACK_ONE_IN);
    add_note(notes, &note);
  }
}

static json_t *examples_json(const SearchReport *report) {
  const bool found = report->result->status == SEARCH_FOUND;
  const size_t held = report->options->held_back.count;
  return json_pack("{sI sI sI sI sb sb}", "count", (json_int_t)report->spec->tests.count,
                   "held_back", (json_int_t)held, "fitted",
                   (json_int_t)report->result->held_back_fitted, "passed_unfitted",
                   (json_int_t)(found ? unfitted_count(report) : 0), "all_unfitted",
                   found && held && !report->result->held_back_fitted, "too_few",
                   unfitted_count(report) < FEWEST_TO_TRUST);
}

// Everything that qualifies the verdict, as sentences.
static json_t *notes_of(const SearchReport *report) {
  const SearchResult *result = report->result;
  json_t *notes = json_array();
  Text note = {0};
  if (result->status == SEARCH_FOUND)
    note_assurance(report, notes);
  if (result->status == SEARCH_FOUND && report->goal->tests_are_all)
    note_examples(report, notes);
  if (result->is_given && !report->options->improves) {
    text_add(&note, "This is the spec's own reference.");
    add_note(notes, &note);
  }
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
  const uint32_t size = binary_size(report);
  text_add(text, ": %u instruction%s", result->length, result->length == 1 ? "" : "s");
  if (size)
    text_add(text, " (%u bytes)", size);
  text_add(text, ", %s", level_name(result->assurance.level));
  if (result->assurance.level != LEVEL_TESTED)
    text_add(text, " (%s)", result->assurance.method);
  if (result->optimal)
    text_add(text, ", %s\n", space_optimal_words(report->goal, result->bounds));
  else
    text_add(text, ", lower bound %u\n", result->lower_bound);
}

// The space's bound on steps is for the lower bound, and a result may well take more.
static void add_steps(const SearchReport *report, Text *text) {
  const SearchResult *result = report->result;
  const uint32_t steps = result->assurance.most_steps;
  const bool is_beyond = steps > report->goal->space.steps;
  if (result->status != SEARCH_FOUND || (!search_is_open_ended(report->options) && !is_beyond))
    return;
  text_add(text, "%s It takes up to %u steps on the inputs tried",
           report->spec->contract.machine->comment, steps);
  if (report->options->improves && !result->is_given)
    text_add(text, ", and the start took %u", result->given_steps);
  text_add(text,
           is_beyond ? "; the bound below limits only the search for shorter ones.\n" : ".\n");
}

static void add_commented(const Spec *spec, const Answer *answer, Text *text) {
  Code code;
  Text listing FREED_BY(text_free) = {0};
  answer_code(answer, &code);
  add_listing(spec, &code, &listing);
  for (const char *line = text_string(&listing); *line;) {
    const size_t length = strcspn(line, "\n");
    text_add(text, "%s %.*s\n", spec->contract.machine->comment, (int)length, line);
    line += length + (line[length] != '\0');
  }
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
  if (spec->layout.length)
    text_add(text, "%s Read as %s\n", comment, text_string(&spec->layout));
  add_steps(report, text);
  space_describe(report->goal, result->bounds, text);
  if (result->status == SEARCH_FOUND)
    add_program(report, text);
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

static json_t *answer_json(const Spec *spec, const Answer *answer) {
  Code code;
  Text text FREED_BY(text_free) = {0};
  answer_code(answer, &code);
  add_listing(spec, &code, &text);
  return cli_json_string(text_string(&text));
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
  const uint32_t size = binary_size(report);
  json_object_set_new(object, "length", json_integer(result->length));
  Text program FREED_BY(text_free) = {0};
  add_program(report, &program);
  json_object_set_new(object, "program", cli_json_string(text_string(&program)));
  json_object_set_new(object, "verification", json_string(level_name(assurance->level)));
  json_object_set_new(object, "most_steps", json_integer(assurance->most_steps));
  json_object_set_new(object, "method", cli_json_string(assurance->method));
  if (assurance->level != LEVEL_PROVED)
    json_object_set_new(object, "scope", cli_json_string(assurance->scope));
  if (size)
    json_object_set_new(object, "size", json_integer(size));
  if (result->unproved.at)
    json_object_set_new(object, "unproved_program", answer_json(report->spec, &result->unproved));
}

static json_t *work_json(double work) {
  return json_integer((json_int_t)(work * 1000));
}

static void add_tallies(const SearchStats *stats, json_t *object) {
  const Tallies *tallies = &stats->tallies;
  json_object_update_new(object, json_pack("{so sf si si si sf sf}", "work", work_json(stats->work),
                                           "enumeration_seconds", stats->cpu_seconds, "proposals",
                                           0, "accepted", 0, "windows", 0, "walk_seconds", 0.0,
                                           "window_seconds", 0.0));
  for (size_t i = 0; tallies->names[i]; i++)
    json_object_set_new(object, tallies->names[i],
                        strstr(tallies->names[i], "_seconds")
                            ? json_real(tallies->amounts[i])
                            : json_integer((json_int_t)tallies->amounts[i]));
  const json_int_t proposals = json_integer_value(json_object_get(object, "proposals"));
  const double walked = json_real_value(json_object_get(object, "walk_seconds"));
  json_object_set_new(object, "proposals_per_second",
                      json_real(walked > 0 ? (double)proposals / walked : 0));
  json_object_set_new(object, "candidates",
                      json_integer((json_int_t)stats->candidates + proposals));
}

static void add_exploration_fields(const SearchReport *report, json_t *object) {
  const SearchResult *result = report->result;
  const Program *given = report->options->given;
  json_t *records = json_array();
  for (size_t i = 0; i < result->records.count; i++) {
    const SearchRecord *record = &result->records.items[i];
    json_array_append_new(records,
                          json_pack("{si ss ss sf so}", "length", record->length, "verification",
                                    level_name(record->level), "found_by", record->found_by,
                                    "seconds", record->seconds, "work", work_json(record->work)));
  }
  const json_t *first = json_object_get(json_array_get(records, 0), "length");
  json_object_set_new(object, "start_length",
                      given   ? json_integer(given->length)
                      : first ? json_deep_copy(first)
                              : json_null());
  if (report->options->improves)
    json_object_set_new(object, "start_most_steps", json_integer(result->given_steps));
  json_object_set_new(object, "records", records);
  add_tallies(&result->stats, json_object_get(object, "stats"));
}

json_t *search_report_json(const SearchReport *report) {
  const SearchResult *result = report->result;
  const char *status = result->status == SEARCH_FOUND  ? "found"
                       : result->status == SEARCH_NONE ? "none"
                                                       : "timeout";
  json_t *object = json_pack("{ss sn sn sn sn sn si sb sb so}", "status", status, "length",
                             "program", "verification", "method", "most_steps", "lower_bound",
                             result->lower_bound, "optimal", result->optimal, "finished",
                             result->finished, "notes", notes_of(report));
  if (result->status == SEARCH_FOUND)
    add_program_fields(report, object);
  if (report->goal->all) {
    json_t *programs = json_array();
    for (size_t i = 0; i < result->all.count; i++)
      json_array_append_new(programs, answer_json(report->spec, &result->all.items[i]));
    json_object_set_new(object, "programs", programs);
  }
  json_object_set_new(object, "space", space_json(report->goal, result->bounds));
  json_object_set_new(object, "stats", stats_json(report));
  if (report->spec->layout.length)
    json_object_set_new(object, "layout", cli_json_string(text_string(&report->spec->layout)));
  if (report->goal->tests_are_all)
    json_object_set_new(object, "examples", examples_json(report));
  if (report->options->explores)
    add_exploration_fields(report, object);
  return object;
}
