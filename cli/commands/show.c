// `c8opt show`: verifies a program, and writes a page that steps through its runs.
#include "cli/show/show.h"

#include "base/alloc.h"
#include "cli/commands/start.h"
#include "cli/load.h"
#include "cli/report/verdict.h"
#include "problem/cases/cases.h"

#include <stdlib.h>
#include <unistd.h>

// Someone is waiting for the page, and it says how far the proof got.
enum { DEFAULT_SECONDS = 10 };

// An input that the spec gives no answer for is laid out as `c8opt run` would.
static bool lay_freely(const Options *options, const Program *program, const char *list,
                       const Spec *spec, Case *test, Error *error) {
  Options as_run = *options;
  as_run.input = list;
  as_run.fragment = spec->contract.fragment;
  RunSetup setup FREED_BY(run_setup_free) = {0};
  const bool read = run_setup_read(&as_run, program, &setup, error);
  if (read)
    *test = case_copy(&(Case){.input = test->input, .start = setup.start});
  return read;
}

static bool add_given_input(const Options *options, const char *list, ShowPage *page,
                            Error *error) {
  const Spec *spec = page->spec;
  Words values = {0};
  ShownInput input = {.title = "Your input"};
  bool done = input_values_read(spec->contract.machine, list, &values, error);
  const CaseStatus status =
      done ? spec_case(spec, values.items, values.count, NULL, &input.test, error) : CASE_BROKEN;
  if (status == CASE_OUTSIDE) {
    input.no_answer = spec->input_count || spec_has_oracle(spec)
                          ? "This input is outside the spec's domain, so nothing is expected."
                          : "This input is not among the examples, so nothing is expected.";
    cli_note(options, "the spec has no answer for --input %s; it is shown without one\n", list);
    input.test = (Case){.input = values};
    done = lay_freely(options, page->program, list, spec, &input.test, error);
  }
  done = done && status != CASE_BROKEN;
  if (done)
    LIST_PUSH(&page->inputs, input);
  free(values.items);
  return done;
}

// An input of the user's may break a program that the verifier could only test.
static void heed_given_inputs(const ShowPage *page, Verdict *verdict) {
  for (size_t i = 0; i < page->inputs.count && verdict->status != VERDICT_WRONG; i++) {
    const ShownInput *input = &page->inputs.items[i];
    Run run = {0};
    program_run(page->program, &input->test.start, NULL, &run);
    if (input->no_answer || run.fault == FAULT_UNDECIDED ||
        case_passed(&page->spec->contract, &input->test, &run)) {
      run_free(&run);
      continue;
    }
    verdict_free(verdict);
    *verdict =
        (Verdict){.status = VERDICT_WRONG, .counterexample = case_copy(&input->test), .run = run};
  }
}

static void put_first_input(const Options *options, ShowPage *page) {
  ShownInput first = {.title = "Counterexample"};
  if (page->verdict->status == VERDICT_WRONG)
    first.test = case_copy(&page->verdict->counterexample);
  else if (telling_input(page->spec, page->program, options->seed, &first.test))
    first.title = "Example";
  else
    return;
  LIST_PUSH(&page->inputs, first);
  for (size_t i = page->inputs.count - 1; i > 0; i--)
    page->inputs.items[i] = page->inputs.items[i - 1];
  page->inputs.items[0] = first;
}

static ExitCode deliver(const Options *options, const ShowPage *page) {
  const Verdict *verdict = page->verdict;
  Text html FREED_BY(text_free) = {0};
  page_write(page, &html);
  const bool saved = cli_save(options, &html);
  if (options->json) {
    json_t *object = verdict_json(page->spec, page->program, page->path, verdict);
    json_object_set_new(object, "page", cli_json_string(options->output));
    cli_print_json(object);
  } else if (!options->output) {
    cli_print(&html);
  } else if (saved) {
    cli_note(options, "the program is %s; open %s in a browser to see %s\n",
             verdict->status == VERDICT_CORRECT ? "correct"
             : verdict->status == VERDICT_WRONG ? "wrong"
                                                : "undecided",
             options->output, verdict->status == VERDICT_WRONG ? "why" : "it at work");
  }
  return saved ? EXIT_YES : EXIT_BAD_INPUT;
}

static ExitCode show_program(const Options *options, ShowPage *page, Deadline deadline) {
  Error error;
  for (uint32_t i = 0; i < options->input_count; i++)
    if (!add_given_input(options, options->inputs[i], page, &error))
      return cli_fail(&error);
  Verdict verdict;
  Verifier *verifier = verifier_new(page->spec, options->seed);
  const VerifyOptions how = {.deadline = deadline,
                             .threads = options->threads,
                             .memory_limit = options->memory,
                             .shrink = true,
                             .relations = true};
  verifier_check(verifier, page->program, &how, &verdict);
  page->verdict = &verdict;
  ExitCode code = EXIT_UNDECIDED;
  if (verdict.status == VERDICT_SPEC_BROKEN) {
    code = cli_fail(&verdict.error);
  } else {
    heed_given_inputs(page, &verdict);
    if (verdict.status == VERDICT_CORRECT)
      page->notes = verifier_notes(verifier, page->program);
    put_first_input(options, page);
    if (page->inputs.count)
      code = deliver(options, page);
    else
      cli_note(options, "stopped before there was an input to show\n");
  }
  page->verdict = NULL;
  verdict_free(&verdict);
  verifier_free(verifier);
  return code;
}

static ExitCode show(const Options *options) {
  if (!options->output && (options->json || isatty(STDOUT_FILENO))) {
    Error error;
    error_in(&error, "c8opt", "show needs a file for the page, as in -o page.html");
    return cli_fail(&error);
  }
  const Deadline deadline =
      deadline_in(OPTION_GIVEN(options, TIME) ? options->time : (double)DEFAULT_SECONDS);
  const char *path = options->operands[1];
  Spec *spec = cli_load_spec(options, options->operands[0]);
  Program *program =
      spec ? cli_load_program(options, spec->contract.machine, &spec->linkage, path) : NULL;
  ShowPage page = {.spec = spec, .program = program, .path = path};
  const ExitCode code = program ? show_program(options, &page, deadline) : EXIT_BAD_INPUT;
  for (size_t i = 0; i < page.inputs.count; i++)
    case_free(&page.inputs.items[i].test);
  free(page.inputs.items);
  free(page.notes.items);
  program_free(program);
  spec_free(spec);
  return code;
}

COMMAND(show, .operands = "SPEC PROGRAM", .summary = "write a page that shows a program at work",
        .options = MACHINE_OPTIONS | EFFORT_OPTIONS | OPTION(MEMORY) | OPTION(INPUT) |
                   OPTION(OUTPUT),
        .run = show,
        .details = "Verifies the program, for 10 seconds unless --time says otherwise, and writes\n"
                   "one HTML file that needs no network. The page has the listing with its jumps\n"
                   "and loops, and steps through a run, forward and back. It opens on the\n"
                   "counterexample at the first wrong step, or else on a small example. Each\n"
                   "--input adds a run. The exit code is 0 once the page is written.\n",
        .examples = "c8opt show specs/puzzles/sum.json specs/puzzles/sum.asm -o sum.html\n"
                    "c8opt show examples/average specs/examples/average-wrong.asm -o why.html\n")
