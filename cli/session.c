#include "cli/session.h"

#include "base/file.h"
#include "cli/load.h"
#include "cli/report/advice.h"
#include "cli/report/improve_report.h"
#include "cli/report/print.h"
#include "cli/report/progress.h"
#include "search/cluster/cluster.h"
#include "search/sketch/read.h"
#include "search/space/held_back.h"
#include "search/spec_search.h"

#include <math.h>
#include <stdlib.h>
#include <string.h>

// The provers overshoot a deadline a little, and the result has yet to be printed.
static const double MARGIN_SHARE = 1.0 / 15, LONGEST_MARGIN = 0.5;

typedef struct {
  const Options *options;
  SearchOptions search;
  Goal goal;
  Sketch sketch;
  Progress progress;
  // The best as it was last announced and saved.
  bool has_best;
  Code code;
  uint32_t length;
  Level level;
  bool replaces_given; // -o names the starting program itself
  bool has_saved, save_failed;
} SearchSession;

static bool switch_rules_off(const char *list, Goal *goal, Error *error) {
  for (const char *at = list; at && *at; at += strspn(at, ", ")) {
    char key[64];
    const size_t length = strcspn(at, ", ");
    (void)snprintf(key, sizeof key, "%.*s", (int)length, at);
    at += length;
    uint32_t rule = 0;
    while (rule < RULE_COUNT && strcmp(key, rule_key(rule)) != 0)
      rule++;
    if (rule < RULE_COUNT) {
      goal->rules_off |= UINT64_C(1) << rule;
      continue;
    }
    Text known FREED_BY(text_free) = {0};
    for (rule = 0; rule < RULE_COUNT; rule++)
      text_add(&known, " %s", rule_key(rule));
    error_in(error, "c8opt", "--without: no rule is called '%s'; the rules are:%s", key,
             text_string(&known));
    return false;
  }
  return true;
}

static const char *program_path(const Options *options) {
  return options->operand_count > 1 ? options->operands[1] : NULL;
}

static bool file_holds(const char *path, const Program *program) {
  Text bytes FREED_BY(text_free) = {0};
  Source source FREED_BY(source_free) = {0};
  Error error;
  return path && file_kind(path) == FILE_REGULAR && file_read_program(path, &bytes, &error) &&
         source_decode(path, text_string(&bytes), bytes.length, &source, &error) &&
         strcmp(source.text, text_string(&program->source)) == 0;
}

// A program that was saved and then refuted must not stay in the file. Where -o names the starting
// program itself, that keeps its comments until it is beaten.
static void save(SearchSession *session, const SearchReport *report) {
  const Options *options = session->options;
  const SearchResult *result = report->result;
  const Program *given = session->search.given;
  const bool as_given =
      result->status == SEARCH_REFUSED || (session->replaces_given && result->is_given);
  if (!session->has_saved && (as_given || result->status != SEARCH_FOUND))
    return;
  Text text FREED_BY(text_free) = {0};
  search_report_text(report, &text);
  session->save_failed = !cli_save(options, as_given ? &given->source : &text);
  session->has_saved = true;
}

static void announce(SearchSession *session, const SearchResult *so_far) {
  const Options *options = session->options;
  const bool found = so_far->status == SEARCH_FOUND;
  const Level level = so_far->assurance.level;
  if (found == session->has_best &&
      (!found || (code_compare(&so_far->code, &session->code) == 0 && level == session->level)))
    return;
  Text when FREED_BY(text_free) = {0};
  add_duration(&when, so_far->stats.seconds);
  progress_clear(&session->progress);
  if (session->has_best && (!found || so_far->length > session->length))
    cli_note(options,
             so_far->unproved.at
                 ? "after %s: the program of %u is set aside, since it is unproved\n"
                 : "after %s: a closer check refuted the program of %u\n",
             when.bytes, session->length);
  if (found && (!session->has_best || so_far->length != session->length || level != session->level))
    cli_note(options,
             session->search.explores ? "after %s: %u instructions, %s (%s)\n"
                                      : "after %s: %u instructions, %s\n",
             when.bytes, so_far->length, level_name(level),
             so_far->records.items[so_far->records.count - 1].found_by);
  session->has_best = found;
  session->code = so_far->code;
  session->length = so_far->length;
  session->level = level;
  if (options->output && !session->save_failed) {
    const SearchReport report = search_report(&session->goal, &session->search, so_far);
    save(session, &report);
  }
}

static void on_progress(void *context, const SearchResult *so_far, bool proving) {
  SearchSession *session = context;
  announce(session, so_far);
  progress_of_search(&session->progress, &session->goal, &session->search, so_far, proving);
}

static void on_resume(void *context, Resumed resumed, bool was_torn, const SearchResult *so_far) {
  const Options *options = ((const SearchSession *)context)->options;
  cli_note(options, "resuming from %s%s: lower bound %u", options->checkpoint,
           was_torn ? ", less its torn tail" : "", so_far->lower_bound);
  cli_note(options, so_far->status == SEARCH_FOUND ? ", best %u\n" : "\n", so_far->length);
  if (resumed == RESUMED_LENGTHS)
    cli_note(options, "the work is cut differently now (another release, --seed or --without), so "
                      "only programs, counterexamples and finished lengths are kept\n");
  if (resumed == RESUMED_PROGRAMS)
    cli_note(options, "the space is not the one that was searched then, so only programs and "
                      "counterexamples are kept\n");
}

static void on_trouble(void *context, const Error *error) {
  progress_clear(&((SearchSession *)context)->progress);
  cli_fail(error);
}

static ExitCode conclude(SearchSession *session, const SearchResult *result, bool is_kept) {
  const Options *options = session->options;
  const SearchReport report = search_report(&session->goal, &session->search, result);
  save(session, &report);
  if (result->status == SEARCH_REFUSED)
    return improve_report_refusal(options, &report, program_path(options));
  if (session->search.improves)
    improve_report_comparison(options, &report);
  if (options->json) {
    cli_print_json(search_report_json(&report));
  } else {
    Text text FREED_BY(text_free) = {0};
    search_report_text(&report, &text);
    cli_print(&text);
  }
  (void)fflush(stdout);
  advise(options, &report, is_kept);
  if (session->save_failed)
    return EXIT_BAD_INPUT;
  return result->status == SEARCH_FOUND  ? EXIT_YES
         : result->status == SEARCH_NONE ? EXIT_NO
                                         : EXIT_UNDECIDED;
}

// Only the enumerator keeps to a sketch, so the other means are left out.
static bool take_sketch(SearchSession *session, Error *error) {
  const Options *options = session->options;
  const Spec *spec = session->search.spec;
  char *path = cli_find_spec(options->sketch);
  Source source FREED_BY(source_free) = {0};
  const bool read =
      source_read(path, &source, error) &&
      sketch_read(spec->contract.machine, &source, &spec->linkage, &session->sketch, error);
  free(path);
  if (!read)
    return false;
  goal_set_sketch(&session->goal, &session->sketch);
  const uint32_t most = sketch_most_length(spec->contract.machine, &session->sketch);
  if (!OPTION_GIVEN(options, MAX_LEN) || most < session->search.max_length)
    session->search.max_length = most;
  session->search.explores = session->search.enumerates_first = false;
  return true;
}

static ExitCode search_and_conclude(SearchSession *session, const char *command) {
  const Options *options = session->options;
  Goal *goal = &session->goal;
  Error error;
  if (!goal_from_spec(session->search.spec, options->seed, goal, &error) ||
      !switch_rules_off(options->without, goal, &error) ||
      (options->sketch && !take_sketch(session, &error)))
    return cli_fail(&error);
  session->replaces_given =
      session->search.improves && file_holds(options->output, session->search.given);
  session->search.held_back = goal_hold_back(session->search.spec, goal);
  goal->all = options->all;
  goal->max_steps = options->max_steps;
  if (goal->max_steps && goal->max_steps < goal->space.steps)
    goal->space.steps = goal->max_steps;
  goal->threads = options->threads;
  goal->memory_limit = goal_memory_share(options->memory);
  // A pool that was cut short is another space, which must not take the place of a stored one.
  const char *checkpoint = spec_out_of_time(session->search.spec) ? NULL : options->checkpoint;
  const SearchWatch watch = {checkpoint, command, session, on_resume, on_progress, on_trouble};
  SearchResult result;
  const bool is_kept = spec_search(goal, &session->search, &watch, &result);
  progress_clear(&session->progress);
  const ExitCode code = cluster_rank()                   ? EXIT_YES
                        : result.status == SEARCH_FAILED ? cli_fail(&result.error)
                                                         : conclude(session, &result, is_kept);
  search_result_free(&result);
  return code;
}

ExitCode session_run(const Options *options, const char *command, SearchOptions search) {
  // A budget in work stands in for the default time, so that the clock has no say in the run.
  const double time = !options->work || OPTION_GIVEN(options, TIME) ? options->time : 0;
  search.deadline = deadline_in(
      time - (search_is_open_ended(&search) ? fmin(MARGIN_SHARE * time, LONGEST_MARGIN) : 0));
  search.work = (double)options->work / 1000;
  search.target = options->target;
  search.seed = options->seed;
  SearchSession session = {options, search, .progress = progress_start(options)};
  Spec *spec = cli_load_spec(options, options->operands[0]);
  if (!spec)
    return EXIT_BAD_INPUT;
  const char *path = program_path(options);
  Program *program =
      path ? cli_load_program(options, spec->contract.machine, &spec->linkage, path) : NULL;
  session.search.spec = spec;
  session.search.given = path ? program : spec->reference;
  ExitCode code = EXIT_BAD_INPUT;
  if (session.search.given || (!path && !search.improves)) {
    code = search_and_conclude(&session, command);
  } else if (!path) {
    Error error;
    error_in(&error, file_display_name(options->operands[0]),
             "the spec has no reference to start from; name a right PROGRAM after it, or use "
             "'c8opt solve'");
    cli_fail(&error);
  }
  cases_free(&session.search.held_back);
  goal_free(&session.goal);
  program_free(program);
  spec_free(spec);
  return code;
}
