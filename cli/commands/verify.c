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
} VerifyTask;

static const char *path_of(const VerifyTask *task, size_t program) {
  return task->options->operands[1 + program];
}

static bool task_open(VerifyTask *task, const Options *options) {
  const Deadline deadline = deadline_in(options->time);
  *task = (VerifyTask){.options = options, .spec = cli_load_spec(options, options->operands[0])};
  task->how = (VerifyOptions){.deadline = deadline,
                              .threads = options->threads,
                              .memory_limit = options->memory,
                              .shrink = true,
                              .relations = true,
                              .smt = options->emit_smt ? &task->smt : NULL};
  for (size_t i = 0; task->spec && i + 1 < options->operand_count; i++) {
    task->programs[i] = cli_load_program(options, task->spec->contract.machine,
                                         &task->spec->linkage, path_of(task, i));
    if (!task->programs[i])
      return false;
  }
  return task->spec != NULL;
}

static ExitCode task_close(VerifyTask *task, ExitCode code) {
  const char *smt_path = task->options->emit_smt;
  Error error;
  if (task->verdict.status == VERDICT_SPEC_BROKEN)
    cli_fail(&task->verdict.error);
  else if (task->smt.length && !file_write(smt_path, task->smt.bytes, task->smt.length, &error))
    code = cli_fail(&error);
  if (task->verdict.missing_queries)
    cli_note(task->options,
             "%s lacks the queries for %u part%s of the claim; its comments say which and why\n",
             file_display_name(smt_path), task->verdict.missing_queries,
             task->verdict.missing_queries == 1 ? "" : "s");
  verdict_free(&task->verdict);
  text_free(&task->smt);
  program_free(task->programs[0]);
  program_free(task->programs[1]);
  spec_free(task->spec);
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

static void add_score(const VerifyTask *task, const Notes *notes, Text *text) {
  const Spec *spec = task->spec;
  const Program *program = task->programs[0];
  text_add(text, "  length    %u", program->length);
  if (program->size)
    text_add(text, " (%u bytes)", program->size);
  if (tier_name(spec, program->length))
    text_add(text, "\n  tier      %s", tier_name(spec, program->length));
  if (spec->gold && program->length > spec->gold)
    text_add(text, " (gold is %u)", spec->gold);
  text_add(text, "\n  steps     at most %u seen\n", task->verdict.most_steps);
  const LineRelations *relations = &task->verdict.relations;
  for (size_t i = 0; i < relations->count; i++) {
    const uint32_t line = relations->items[i].line;
    if (i == 0 || relations->items[i - 1].line != line)
      text_add(text, "  holds     at line %u, for each new input: ", line);
    const bool more = i + 1 < relations->count && relations->items[i + 1].line == line;
    text_add(text, "%s%s", relations->items[i].text, more ? "; " : "\n");
  }
  for (size_t i = 0; i < notes->count; i++)
    text_add(text, "  note      line %u %s\n", notes->items[i].line,
             note_texts[notes->items[i].kind].sentence);
}

static void print_verified(const VerifyTask *task, const Notes *notes) {
  const Verdict *verdict = &task->verdict;
  const Program *program = task->programs[0];
  if (task->options->json) {
    json_t *object = verdict_json(task->spec, program, path_of(task, 0), verdict);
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
    add_score(task, notes, &text);
  else if (verdict->status == VERDICT_WRONG)
    counterexample_describe(task->spec, program, path_of(task, 0), verdict, &text);
  cli_print(&text);
  text_free(&text);
  if (verdict->status != VERDICT_WRONG)
    return;
  cli_add_shell_word(&text, task->options->operands[0]);
  text_add(&text, " ");
  cli_add_shell_word(&text, path_of(task, 0));
  if (task->options->isa)
    text_add(&text, " --isa %s", task->spec->contract.machine->name);
  if (task->options->rules && task->spec->contract.machine->rules)
    text_add(&text, " --rules %s", task->spec->contract.machine->rules);
  cli_note(task->options, "to step through this run: c8opt show %s -o why.html\n", text.bytes);
  text_free(&text);
}

static ExitCode run_verify(const Options *options) {
  VerifyTask task;
  if (!task_open(&task, options))
    return task_close(&task, EXIT_BAD_INPUT);
  Verifier *verifier = verifier_new(task.spec, options->seed);
  verifier_check(verifier, task.programs[0], &task.how, &task.verdict);
  Notes notes = {0};
  if (task.verdict.status == VERDICT_CORRECT)
    notes = verifier_notes(verifier, task.programs[0]);
  if (task.verdict.status != VERDICT_SPEC_BROKEN)
    print_verified(&task, &notes);
  free(notes.items);
  verifier_free(verifier);
  return task_close(&task, verdict_exit_code(&task.verdict));
}

static void print_compared(const VerifyTask *task) {
  const Verdict *verdict = &task->verdict;
  const size_t shown = verdict->nothing_expected ? 0 : 1;
  if (task->options->json) {
    json_t *object = verdict_json(task->spec, task->programs[shown], path_of(task, shown), verdict);
    // Agreeing with another program earns no tier.
    json_object_set_new(object, "tier", json_null());
    json_object_set_new(object, "length", json_integer(task->programs[1]->length));
    json_object_set_new(object, "lengths",
                        json_pack("[I,I]", (json_int_t)task->programs[0]->length,
                                  (json_int_t)task->programs[1]->length));
    if (verdict->status == VERDICT_WRONG)
      json_object_set_new(json_object_get(object, "counterexample"), "program",
                          cli_json_string(path_of(task, shown)));
    cli_print_json(object);
    return;
  }
  Text text FREED_BY(text_free) = {0};
  add_heading(verdict, "equivalent",
              shown ? "different: the first program gives `expected`, the second `actual`"
                    : "wrong: the first program fails",
              &text);
  if (verdict->status == VERDICT_CORRECT)
    text_add(&text, "  lengths   %u and %u\n", task->programs[0]->length,
             task->programs[1]->length);
  else if (verdict->status == VERDICT_WRONG)
    counterexample_describe(task->spec, task->programs[shown], path_of(task, shown), verdict,
                            &text);
  cli_print(&text);
}

static ExitCode run_equiv(const Options *options) {
  VerifyTask task;
  if (!task_open(&task, options))
    return task_close(&task, EXIT_BAD_INPUT);
  verify_equivalent(task.spec, task.programs[0], task.programs[1], options->seed, &task.how,
                    &task.verdict);
  if (task.verdict.status != VERDICT_SPEC_BROKEN)
    print_compared(&task);
  return task_close(&task, verdict_exit_code(&task.verdict));
}

COMMAND(verify, .operands = "SPEC PROGRAM",
        .summary = "prove a program right, or show an input where it is wrong",
        .options = MACHINE_OPTIONS | EFFORT_OPTIONS | OPTION(MEMORY) | OPTION(EMIT_SMT),
        .run = run_verify,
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
    .options = MACHINE_OPTIONS | EFFORT_OPTIONS | OPTION(MEMORY) | OPTION(EMIT_SMT),
    .run = run_equiv,
    .details = "Verifies PROGRAM_B with PROGRAM_A as the reference. The spec gives only the\n"
               "inputs and the places of the outputs. A fault in either program is wrong, even\n"
               "if both have it.\n",
    .examples = "c8opt equiv specs/puzzles/sum.json specs/puzzles/sum.asm specs/puzzles/sum.asm\n")
