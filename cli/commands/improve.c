// `c8opt improve`: shortens a right program, and saves each new best as it comes.
#include "base/file.h"
#include "cli/load.h"
#include "cli/report/improve_report.h"
#include "cli/report/print.h"
#include "cli/report/progress.h"
#include "cli/report/verdict.h"
#include "search/cluster/cluster.h"
#include "search/pool_link.h"
#include "search/space/goal.h"

#include <math.h>

typedef struct {
  const Options *options;
  const Spec *spec;
  const Program *start;
  Goal goal;
  Deadline deadline;
  Progress progress;
  // The best as it was last announced.
  uint32_t length;
  Level level;
  bool has_saved, save_failed;
} Session;

static const char *program_path(const Options *options) {
  return options->operand_count > 1 ? options->operands[1] : NULL;
}

// Where -o names the starting program itself, that keeps its comments until it is beaten.
static void save(Session *session, const ImproveReport *report) {
  const Options *options = session->options;
  const bool in_place =
      options->output && program_path(options) && file_same(options->output, program_path(options));
  const bool as_given =
      report->verdict->status != VERDICT_CORRECT || (in_place && report->best == session->start);
  if (as_given && !session->has_saved)
    return;
  Text text = {0};
  if (!as_given)
    improve_report_text(report, &text);
  session->save_failed = !cli_save(options, as_given ? &session->start->source : &text);
  session->has_saved = true;
  text_free(&text);
}

static void on_record(void *context, const Program *program, const Verdict *verdict,
                      const Record *record) {
  Session *session = context;
  const bool refuted = session->length && program->length > session->length;
  Text when = {0};
  add_duration(&when, clock_now() - session->progress.began);
  progress_clear(&session->progress);
  if (refuted)
    cli_note(session->options, "after %s: a closer check refuted the program of %u\n", when.bytes,
             session->length);
  else if (program->length != session->length || verdict->level != session->level)
    cli_note(session->options, "after %s: %u instructions, %s (%s)\n", when.bytes, program->length,
             level_name(verdict->level), record->found_by);
  text_free(&when);
  session->length = program->length;
  session->level = verdict->level;
  if (session->options->output && !session->save_failed &&
      (program != session->start || session->has_saved))
    save(session,
         &(ImproveReport){session->spec, &session->goal, session->start, program, verdict, 0});
}

static void on_progress(void *context, const ImproveStats *stats, uint32_t length) {
  Session *session = context;
  const double left = deadline_left(session->deadline);
  const uint64_t work = session->options->work;
  const double fraction =
      fmax(stats->seconds / (stats->seconds + left), work ? (double)stats->work / (double)work : 0);
  Text rest = {0};
  text_add(&rest, "best %u; %.0f million proposals", length, (double)stats->proposals / 1e6);
  if (fraction > 0) {
    text_add(&rest, "; ");
    add_duration(&rest, ceil(stats->seconds * fmax(1 / fraction - 1, 0)));
    text_add(&rest, " left");
  }
  progress_show(&session->progress, "improving", fmin(fraction, 1), rest.bytes);
  text_free(&rest);
}

static ExitCode refuse(const Session *session, const Verdict *verdict) {
  if (verdict->status == VERDICT_SPEC_BROKEN)
    return cli_fail(&verdict->error);
  const char *path = program_path(session->options) ? program_path(session->options) : "REFERENCE";
  const bool wrong = verdict->status == VERDICT_WRONG;
  Text text = {0};
  text_add_safe(&text, file_display_name(path));
  text_add(&text, wrong ? ": the starting program is wrong\n"
                        : ": stopped before the starting program was tested\n");
  if (wrong)
    counterexample_describe(session->spec, session->start, path, verdict, &text);
  (void)fputs(text_string(&text), stderr);
  text_free(&text);
  if (session->options->json)
    cli_print_json(json_pack("{ss sn sn sn si sb so}", "status", wrong ? "wrong" : "timeout",
                             "length", "program", "verification", "lower_bound", 0, "optimal",
                             false, "counterexample",
                             counterexample_json(session->spec, session->start, path, verdict)));
  return wrong ? EXIT_NO : EXIT_UNDECIDED;
}

static void advise(const Session *session, const ImproveReport *report, const char *obstacle) {
  const Options *options = session->options;
  Text advice = {0};
  if (report->best != report->start)
    improve_report_comparison(report, &advice);
  else
    text_add(&advice, "found nothing shorter than %u instructions\n", report->start->length);
  if (obstacle)
    text_add(&advice, "the program could not be rewritten, only searched for from nothing: %s\n",
             obstacle);
  else if (report->lower_bound < report->best->length && report->best->length > options->target)
    text_add(&advice, options->checkpoint ? "to go on, repeat the command\n"
                                          : "to go on, give more --time or another --seed\n");
  cli_note(options, "%s", text_string(&advice));
  text_free(&advice);
}

static ExitCode conclude(Session *session, const ImproveResult *result) {
  const ImproveReport report = {session->spec,    &session->goal,
                                session->start,   result->best ? result->best : session->start,
                                &result->verdict, result->lower_bound};
  save(session, &report);
  if (result->verdict.status != VERDICT_CORRECT)
    return refuse(session, &result->verdict);
  advise(session, &report, result->obstacle);
  if (session->options->json) {
    cli_print_json(improve_report_json(&report, result));
  } else {
    Text text = {0};
    improve_report_text(&report, &text);
    cli_print(&text);
    text_free(&text);
  }
  return session->save_failed ? EXIT_BAD_INPUT : EXIT_YES;
}

static ExitCode run_session(Session *session) {
  const Options *options = session->options;
  const bool leads = cluster_rank() == 0;
  Error error;
  PoolLink *link = pool_link_open(options->checkpoint, session->spec, &error);
  if (!link)
    return leads ? cli_fail(&error) : EXIT_YES;
  const ImproveOptions improving = {.deadline = session->deadline,
                                    .work = options->work,
                                    .target = options->target,
                                    .seed = options->seed + ((uint64_t)cluster_rank() << 32),
                                    .threads = options->threads,
                                    .memory_limit = goal_memory_share(options->memory),
                                    .skip_search = !leads,
                                    .context = session,
                                    .on_record = leads ? on_record : NULL,
                                    .on_progress = leads ? on_progress : NULL,
                                    .exchange_context = link,
                                    .exchange = pool_link_exchange};
  ImproveResult result;
  improve(session->spec, session->start, &improving, &result);
  progress_clear(&session->progress);
  if (!pool_link_close(link, &error))
    cli_fail(&error);
  const ExitCode code = leads ? conclude(session, &result) : EXIT_YES;
  improve_result_free(&result);
  return code;
}

static ExitCode improve_from(Session *session) {
  Error error;
  ExitCode code = EXIT_BAD_INPUT;
  if (goal_from_spec(session->spec, session->options->seed, &session->goal, &error) &&
      cluster_start(&error)) {
    session->goal.threads = session->options->threads;
    code = run_session(session);
    cluster_finish();
  } else {
    cli_fail(&error);
  }
  goal_free(&session->goal);
  return code;
}

static ExitCode run_improve(const Options *options) {
  // A budget in work stands in for the default time, so that the clock has no say in the run.
  const bool timed = !options->work || OPTION_GIVEN(options, TIME);
  Session session = {options, .deadline = deadline_in(timed ? options->time : 0),
                     .progress = progress_start(options)};
  Spec *spec = cli_load_spec(options, options->operands[0]);
  if (!spec)
    return EXIT_BAD_INPUT;
  const char *path = program_path(options);
  Program *given =
      path ? cli_load_program(options, spec->contract.machine, &spec->linkage, path) : NULL;
  session.spec = spec;
  session.start = path ? given : spec->reference;
  if (!path && !spec->reference) {
    Error error;
    error_in(&error, file_display_name(options->operands[0]),
             "the spec has no reference to start from; name a right PROGRAM after it");
    cli_fail(&error);
  }
  const ExitCode code = session.start ? improve_from(&session) : EXIT_BAD_INPUT;
  program_free(given);
  spec_free(spec);
  return code;
}

COMMAND(improve, .operands = "SPEC [PROGRAM]", .summary = "shorten a right program",
        .run = run_improve, .may_replace_start = true,
        .options = MACHINE_OPTIONS | SPACE_OPTIONS | EFFORT_OPTIONS | OPTION(WORK) |
                   OPTION(TARGET) | OPTION(MEMORY) | OPTION(CHECKPOINT) | OPTION(OUTPUT),
        .details =
            "Starts from PROGRAM, or from the spec's reference, and rewrites it until the\n"
            "time is up. The result is verified, and never longer than the start. A wrong\n"
            "starting program is refused with an input that breaks it.\n"
            "\n"
            "With -o, each new best is saved at once. With --threads 1 and --work, the same\n"
            "--seed repeats a run exactly; a unit of work is about a millisecond.\n",
        .examples = "c8opt improve specs/puzzles/gcd.json --time 5\n"
                    "c8opt improve specs/puzzles/rle.json --threads 1 --work 2000 -o rle.asm\n")
