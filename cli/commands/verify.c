// The commands verify and equiv.
#include "base/file.h"
#include "cli/load.h"
#include "cli/report/verdict.h"

#include <stdlib.h>

static const struct {
  const char *key, *sentence;
} note_texts[] = {
    [NOTE_UNREACHABLE] = {"unreachable", "is unreachable"},
    [NOTE_NEVER_RAN] = {"never_ran", "ran on none of the stock test inputs"},
    [NOTE_DEAD] = {"dead", "is dead: nothing depends on it"},
};

typedef struct {
  const Options *options;
  Spec *spec;
  Program *programs[2];
  VerifyOptions how;
  Text smt;
  Verdict verdict;
} Job;

static const char *path_of(const Job *job, size_t program) {
  return job->options->operands[1 + program];
}

static bool job_open(Job *job, const Options *options) {
  const Deadline deadline = deadline_in(options->time);
  *job = (Job){.options = options, .spec = cli_load_spec(options, options->operands[0])};
  job->how = (VerifyOptions){.deadline = deadline,
                             .threads = options->threads,
                             .memory_limit = options->memory,
                             .shrink = true,
                             .smt = options->emit_smt ? &job->smt : NULL};
  for (size_t i = 0; job->spec && i + 1 < options->operand_count; i++) {
    job->programs[i] = cli_load_program(options, job->spec->contract.machine, &job->spec->linkage,
                                        path_of(job, i));
    if (!job->programs[i])
      return false;
  }
  return job->spec != NULL;
}

static ExitCode job_close(Job *job, ExitCode code) {
  const char *smt_path = job->options->emit_smt;
  Error error;
  if (job->verdict.status == VERDICT_SPEC_BROKEN)
    cli_fail(&job->verdict.error);
  else if (job->smt.length && !file_write(smt_path, job->smt.bytes, job->smt.length, &error))
    code = cli_fail(&error);
  if (job->verdict.missing_queries)
    cli_note(job->options, "%s lacks the queries for %u part%s of the claim; its comments say which and why\n",
             file_display_name(smt_path), job->verdict.missing_queries, job->verdict.missing_queries == 1 ? "" : "s");
  verdict_free(&job->verdict);
  text_free(&job->smt);
  program_free(job->programs[0]);
  program_free(job->programs[1]);
  spec_free(job->spec);
  return code;
}

static void add_heading(const Verdict *verdict, const char *yes, const char *no, Text *text) {
  const bool correct = verdict->status == VERDICT_CORRECT;
  const bool wrong = verdict->status == VERDICT_WRONG;
  const Color color = wrong                            ? COLOR_RED
                      : verdict->level == LEVEL_PROVED ? COLOR_GREEN
                                                       : COLOR_YELLOW;
  text_add(text, "%s%s%s", cli_color(stdout, color),
           correct ? yes
           : wrong ? no
                   : "unknown",
           cli_color(stdout, COLOR_PLAIN));
  if (!correct)
    text_add(text, "%s%s\n", wrong ? "" : ": ", verdict->scope);
  else if (verdict->level == LEVEL_PROVED)
    text_add(text, ": proved for every input (%s)\n", verdict->method);
  else if (verdict->level == LEVEL_BOUNDED)
    text_add(text, ": bounded (%s)\n  proved    %s\n  tested    the rest, at random\n",
             verdict->method, verdict->scope);
  else
    text_add(text, ": tested, not proved: %s\n", verdict->scope);
}

static void add_score(const Job *job, const Notes *notes, Text *text) {
  const Spec *spec = job->spec;
  const Program *program = job->programs[0];
  text_add(text, "  length    %u", program->length);
  if (program->size)
    text_add(text, " (%u bytes)", program->size);
  if (tier_name(spec, program->length))
    text_add(text, "\n  tier      %s", tier_name(spec, program->length));
  if (spec->gold && program->length > spec->gold)
    text_add(text, " (gold is %u)", spec->gold);
  text_add(text, "\n  steps     at most %u seen\n", job->verdict.most_steps);
  for (size_t i = 0; i < notes->count; i++)
    text_add(text, "  note      line %u %s\n", notes->items[i].line,
             note_texts[notes->items[i].kind].sentence);
}

static void print_verified(const Job *job, const Notes *notes) {
  const Verdict *verdict = &job->verdict;
  const Program *program = job->programs[0];
  if (job->options->json) {
    json_t *object = verdict_json(job->spec, program, path_of(job, 0), verdict);
    json_t *list = json_array();
    for (size_t i = 0; i < notes->count; i++)
      json_array_append_new(list, json_pack("{s:I,s:s}", "line", (json_int_t)notes->items[i].line,
                                            "kind", note_texts[notes->items[i].kind].key));
    json_object_set_new(object, "notes", list);
    json_object_set_new(object, "size", program->size ? json_integer(program->size) : json_null());
    cli_print_json(object);
    return;
  }
  Text text = {0};
  add_heading(verdict, "correct", "wrong", &text);
  if (verdict->status == VERDICT_CORRECT)
    add_score(job, notes, &text);
  else if (verdict->status == VERDICT_WRONG)
    counterexample_describe(job->spec, program, path_of(job, 0), verdict, &text);
  cli_print(&text);
  text_free(&text);
}

static ExitCode run_verify(const Options *options) {
  Job job;
  if (!job_open(&job, options))
    return job_close(&job, EXIT_BAD_INPUT);
  Verifier *verifier = verifier_new(job.spec, options->seed);
  verifier_check(verifier, job.programs[0], &job.how, &job.verdict);
  Notes notes = {0};
  if (job.verdict.status == VERDICT_CORRECT)
    notes = verifier_notes(verifier, job.programs[0]);
  if (job.verdict.status != VERDICT_SPEC_BROKEN)
    print_verified(&job, &notes);
  free(notes.items);
  verifier_free(verifier);
  return job_close(&job, verdict_exit_code(&job.verdict));
}

static void print_compared(const Job *job) {
  const Verdict *verdict = &job->verdict;
  const size_t shown = verdict->nothing_expected ? 0 : 1;
  if (job->options->json) {
    json_t *object = verdict_json(job->spec, job->programs[shown], path_of(job, shown), verdict);
    // Agreeing with another program earns no tier.
    json_object_set_new(object, "tier", json_null());
    json_object_set_new(object, "length", json_integer(job->programs[1]->length));
    json_object_set_new(object, "lengths",
                        json_pack("[I,I]", (json_int_t)job->programs[0]->length,
                                  (json_int_t)job->programs[1]->length));
    if (verdict->status == VERDICT_WRONG)
      json_object_set_new(json_object_get(object, "counterexample"), "program",
                          cli_json_string(path_of(job, shown)));
    cli_print_json(object);
    return;
  }
  Text text = {0};
  add_heading(verdict, "equivalent",
              shown ? "different: the first program gives `expected`, the second `actual`"
                    : "wrong: the first program fails",
              &text);
  if (verdict->status == VERDICT_CORRECT)
    text_add(&text, "  lengths   %u and %u\n", job->programs[0]->length, job->programs[1]->length);
  else if (verdict->status == VERDICT_WRONG)
    counterexample_describe(job->spec, job->programs[shown], path_of(job, shown), verdict, &text);
  cli_print(&text);
  text_free(&text);
}

static ExitCode run_equiv(const Options *options) {
  Job job;
  if (!job_open(&job, options))
    return job_close(&job, EXIT_BAD_INPUT);
  verify_equivalent(job.spec, job.programs[0], job.programs[1], options->seed, &job.how,
                    &job.verdict);
  if (job.verdict.status != VERDICT_SPEC_BROKEN)
    print_compared(&job);
  return job_close(&job, verdict_exit_code(&job.verdict));
}

COMMAND(verify, .operands = "SPEC PROGRAM",
        .summary = "prove a program right, or show an input where it is wrong",
        .options = MACHINE_OPTIONS | EFFORT_OPTIONS | OPTION(MEMORY) | OPTION(EMIT_SMT), .run = run_verify,
        .details =
            "Tests the program, then proves it with Z3 or by running every input. A wrong\n"
            "program gets its smallest failing input and a command that replays it; a fault\n"
            "or an endless loop is wrong. A right one is 'proved' for every input,\n"
            "'bounded' if the time sufficed for only a stated part, or else 'tested'.\n",
        .examples = "c8opt verify specs/examples/average.json specs/examples/average-right.asm\n"
                    "c8opt verify specs/puzzles/gcd.json specs/puzzles/gcd.asm --time 2\n")

COMMAND(
    equiv, .operands = "SPEC PROGRAM_A PROGRAM_B",
    .summary = "check that two programs agree on a spec's inputs",
    .options = MACHINE_OPTIONS | EFFORT_OPTIONS | OPTION(MEMORY) | OPTION(EMIT_SMT), .run = run_equiv,
    .details = "Verifies PROGRAM_B with PROGRAM_A as the reference. The spec gives only the\n"
               "inputs and the places of the outputs. A fault in either program is wrong, even\n"
               "if both have it.\n",
    .examples = "c8opt equiv specs/puzzles/sum.json specs/puzzles/sum.asm specs/puzzles/sum.asm\n")
