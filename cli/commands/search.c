// `c8opt search`: finds a shortest program, and keeps the user told while it does.
#include "cli/load.h"
#include "cli/report/print.h"
#include "cli/report/progress.h"
#include "cli/report/search_report.h"
#include "search/cluster/cluster.h"
#include "search/spec_search.h"

#include <math.h>
#include <string.h>

typedef struct {
  const Options *options;
  const Spec *spec;
  Goal goal;
  Deadline deadline;
  Progress progress;
  // The best as it was last announced and saved.
  bool has_best;
  Code code;
  uint32_t length;
  Level level;
  bool has_saved, save_failed;
} Session;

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
    Text known = {0};
    for (rule = 0; rule < RULE_COUNT; rule++)
      text_add(&known, " %s", rule_key(rule));
    error_in(error, "c8opt", "--without: no rule is called '%s'; the rules are:%s", key,
             text_string(&known));
    text_free(&known);
    return false;
  }
  return true;
}

// By the clock, at the speed of this run so far.
static double seconds_to_rule_out(const SearchResult *result, uint32_t length) {
  const SearchStats *stats = &result->stats;
  const double speed = stats->cpu_seconds / fmax(stats->seconds, 1e-3);
  return stats->lengths[length].cpu_left / fmax(speed, 0.1);
}

static void save(Session *session, const SearchReport *report) {
  Text text = {0};
  search_report_text(report, &text);
  session->save_failed = !cli_save(session->options, &text);
  session->has_saved = true;
  text_free(&text);
}

static void announce(Session *session, const SearchResult *so_far) {
  const bool found = so_far->status == SEARCH_FOUND;
  const Level level = so_far->assurance.level;
  if (found == session->has_best &&
      (!found || (code_compare(&so_far->code, &session->code) == 0 && level == session->level)))
    return;
  Text when = {0};
  add_duration(&when, so_far->stats.seconds);
  progress_clear(&session->progress);
  if (!found)
    cli_note(session->options, "after %s: a closer check refuted that program\n", when.bytes);
  else if (!session->has_best || so_far->length != session->length || level != session->level)
    cli_note(session->options, "after %s: %u instructions, %s\n", when.bytes, so_far->length,
             level_name(level));
  text_free(&when);
  session->has_best = found;
  session->code = so_far->code;
  session->length = so_far->length;
  session->level = level;
  if (session->options->output && !session->save_failed) {
    const SearchReport report = search_report(session->spec, &session->goal, so_far);
    save(session, &report);
  }
}

static void on_progress(void *context, const SearchResult *so_far, bool proving) {
  Session *session = context;
  announce(session, so_far);
  const uint32_t most = session->options->max_len;
  const uint32_t length = so_far->lower_bound < most ? so_far->lower_bound : most;
  const LengthStats *stats = &so_far->stats.lengths[length];
  const bool is_ruling_out = so_far->optimal ? session->goal.all : so_far->lower_bound <= most;
  const double fraction = stats->cpu_seconds / fmax(stats->cpu_seconds + stats->cpu_left, 1e-9);
  Text label = {0};
  Text rest = {0};
  text_add(&label, "length %u", length);
  if (proving || !is_ruling_out) {
    text_add(&rest, proving ? "proving" : "last passes");
  } else {
    add_duration(&rest, seconds_to_rule_out(so_far, length));
    text_add(&rest, " left");
  }
  text_add(&rest, session->has_best ? "; best %u" : "; no answer yet", session->length);
  if (session->deadline.at != 0) {
    text_add(&rest, "; stops in ");
    add_duration(&rest, ceil(deadline_left(session->deadline)));
  }
  progress_show(&session->progress, label.bytes, is_ruling_out ? fraction : 1, rest.bytes);
  text_free(&label);
  text_free(&rest);
}

static void on_resume(void *context, Resumed resumed, bool was_torn, const SearchResult *so_far) {
  const Options *options = ((const Session *)context)->options;
  cli_note(options, "resuming from %s%s: lower bound %u", options->checkpoint,
           was_torn ? ", less its torn tail" : "", so_far->lower_bound);
  cli_note(options, so_far->status == SEARCH_FOUND ? ", best %u\n" : "\n", so_far->length);
  if (resumed != RESUMED_UNITS)
    cli_note(options,
             "the work is cut differently now (another release, --seed or --without), so "
             "only programs%s are kept\n",
             resumed == RESUMED_LENGTHS ? ", counterexamples and finished lengths"
                                        : " and counterexamples");
}

static void on_trouble(void *context, const Error *error) {
  progress_clear(&((Session *)context)->progress);
  cli_fail(error);
}

static void advise_on_stop(const Session *session, const SearchResult *result, bool is_kept,
                           Text *advice) {
  const Options *options = session->options;
  text_add(advice, "%s after ", clock_interrupted() ? "interrupted" : "out of time");
  add_duration(advice, result->stats.seconds);
  if (!result->optimal && result->lower_bound <= options->max_len) {
    text_add(advice, "; length %u needs roughly ", result->lower_bound);
    add_duration(advice, seconds_to_rule_out(result, result->lower_bound));
    text_add(advice, " more");
  }
  if (options->checkpoint && is_kept)
    text_add(advice, "\nto go on, repeat the command\n");
  else
    text_add(advice, "\nto go on, give more --time (0 is no limit), with --checkpoint FILE to keep "
                     "the work;\nor narrow the space with --straight-line, --ops or --constants\n");
}

static void advise(const Session *session, const SearchResult *result, bool is_kept) {
  const Options *options = session->options;
  Text advice = {0};
  if (!result->finished && deadline_passed(session->deadline))
    advise_on_stop(session, result, is_kept, &advice);
  if (result->status == SEARCH_NONE && options->max_len < MAX_SEARCH_LENGTH)
    text_add(&advice, "to look further, add --max-len %u\n", options->max_len + 1);
  if (result->status != SEARCH_FOUND && session->spec->reference) {
    text_add(&advice, "to shorten the spec's reference of %u instructions instead: c8opt improve ",
             session->spec->reference->length);
    cli_add_shell_word(&advice, options->operands[0]);
    text_add(&advice, "\n");
  }
  cli_note(options, "%s", text_string(&advice));
  text_free(&advice);
}

static ExitCode conclude(Session *session, const SearchResult *result, bool is_kept) {
  const Options *options = session->options;
  const SearchReport report = search_report(session->spec, &session->goal, result);
  // A program that was saved and then refuted must not stay in the file.
  if (result->status == SEARCH_FOUND || session->has_saved)
    save(session, &report);
  if (options->json) {
    cli_print_json(search_report_json(&report));
  } else {
    Text text = {0};
    search_report_text(&report, &text);
    cli_print(&text);
    text_free(&text);
  }
  (void)fflush(stdout);
  advise(session, result, is_kept);
  if (session->save_failed)
    return EXIT_BAD_INPUT;
  return result->status == SEARCH_FOUND  ? EXIT_YES
         : result->status == SEARCH_NONE ? EXIT_NO
                                         : EXIT_UNDECIDED;
}

static ExitCode run_session(Session *session) {
  const Options *options = session->options;
  const SolveOptions solving = {options->max_len,    session->deadline, options->seed,
                                options->checkpoint, session,           on_resume,
                                on_progress,         on_trouble};
  SearchResult result;
  const bool is_kept = solve(session->spec, &session->goal, &solving, &result);
  progress_clear(&session->progress);
  const ExitCode code = cluster_rank()                   ? EXIT_YES
                        : result.status == SEARCH_FAILED ? cli_fail(&result.error)
                                                         : conclude(session, &result, is_kept);
  search_result_free(&result);
  return code;
}

static ExitCode search(const Options *options) {
  Error error;
  if (options->max_len > MAX_SEARCH_LENGTH) {
    error_in(&error, "c8opt", "--max-len is at most %d; 'c8opt improve' shortens longer programs",
             MAX_SEARCH_LENGTH);
    return cli_fail(&error);
  }
  Session session = {options, .deadline = deadline_in(options->time),
                     .progress = progress_start(options)};
  Spec *spec = cli_load_spec(options, options->operands[0]);
  if (!spec)
    return EXIT_BAD_INPUT;
  session.spec = spec;
  ExitCode code = EXIT_BAD_INPUT;
  if (goal_from_spec(spec, options->seed, &session.goal, &error) &&
      switch_rules_off(options->without, &session.goal, &error) && cluster_start(&error)) {
    session.goal.all = options->all;
    session.goal.threads = options->threads;
    session.goal.memory_limit = goal_memory_share(options->memory);
    code = run_session(&session);
    cluster_finish();
  } else {
    cli_fail(&error);
  }
  goal_free(&session.goal);
  spec_free(spec);
  return code;
}

COMMAND(
    search, .operands = "SPEC", .summary = "find a shortest program", .run = search,
    .options = MACHINE_OPTIONS | SPACE_OPTIONS | EFFORT_OPTIONS | OPTION(MAX_LEN) | OPTION(ALL) |
               OPTION(WITHOUT) | OPTION(MEMORY) | OPTION(CHECKPOINT) | OPTION(OUTPUT),
    .details = "Tries cheap kinds of program first, at every length up to --max-len, so that a\n"
               "good answer shows early, and then rules out the shorter lengths. The result\n"
               "assembles as it stands. Its comments say how far it is verified, and in which\n"
               "space of programs nothing is shorter.\n"
               "\n"
               "A time-out or Ctrl-C prints the best program so far. With --checkpoint, the\n"
               "same command goes on from there. The word 'search' may be left out.\n",
    .examples = "c8opt specs/examples/max0.json\n"
                "c8opt specs/bits/p01.json --straight-line --all\n"
                "c8opt specs/puzzles/sum.json --time 10m --checkpoint sum.ckpt -o sum.asm\n")
