#include "cli/load.h"

#include "cli/report/print.h"
#include "problem/spec/machines.h"
#include "vm/image/binary.h"

#include <stdlib.h>
#include <string.h>
#include <strings.h>
#include <unistd.h>

const Machine *cli_machine(const Options *options) {
  Error error;
  const Machine *machine = machine_choose(options->isa, options->rules, &error);
  if (!machine)
    cli_fail(&error);
  return machine;
}

static bool has_extension(const char *path, const char *const *extensions) {
  const char *dot = strrchr(path, '.');
  for (; dot && *extensions; extensions++)
    if (strcasecmp(dot, *extensions) == 0)
      return true;
  return false;
}

static bool names_a_program(const char *path) {
  return has_extension(path, (const char *const[]){".asm", ".s", ".bin", NULL});
}

static bool names_a_spec(const char *path) {
  return has_extension(path, (const char *const[]){".json", ".c", ".csv", ".tsv", ".jsonl", NULL});
}

// A file that cannot be read may simply stand in the wrong place.
static void hint_at_order(const Options *options, const char *path, bool as_spec) {
  const char *last = options->operands[options->operand_count - 1];
  const char *hint = NULL;
  if (as_spec && path != last && (names_a_program(path) || names_a_spec(last)) &&
      !names_a_spec(path))
    hint = "SPEC and PROGRAM seem to be swapped: the spec comes first";
  else if (as_spec && names_a_program(path))
    hint = "this is a program, not a spec: 'c8opt run PROGRAM' runs it, and "
           "'c8opt improve SPEC PROGRAM' shortens it";
  else if (!as_spec && names_a_spec(path))
    hint = "this is a spec, not a program: 'c8opt solve SPEC' finds a program for it";
  if (hint && access(path, F_OK) == 0)
    (void)fprintf(stderr, "%s\n", hint);
}

ExitCode cli_fail_program(const Options *options, const char *path, const Error *error) {
  cli_fail(error);
  hint_at_order(options, path, false);
  return EXIT_BAD_INPUT;
}

Spec *cli_load_spec(const Options *options, const char *path) {
  // --time counts from the first spec, however many are loaded. --work alone sets no time.
  static Deadline deadline;
  if (deadline.at == 0 && (!options->work || OPTION_GIVEN(options, TIME)))
    deadline = deadline_in(options->time);
  SpecOverrides overrides = {.isa = options->isa,
                             .rules = options->rules,
                             .constants = options->constants,
                             .ops = options->ops,
                             .registers = options->registers,
                             .steps = options->typed[OPTION_STEPS],
                             .deadline = deadline};
  if (options->straight_line || options->no_straight_line)
    overrides.straight_line = options->straight_line ? "true" : "false";
  char *found = cli_find_spec(path);
  if (strcmp(found, path) != 0)
    cli_note(options, "using the bundled spec %s\n", found);
  Error error;
  Spec *spec = spec_load(found, &overrides, &error);
  if (!spec && !strpbrk(found, "./-") && access(found, F_OK) != 0)
    error_in(&error, path,
             "no file has this name, and no one bundled spec does; 'c8opt specs' lists them");
  if (!spec)
    cli_fail(&error);
  else if (spec->source.encoding && strcmp(spec->source.encoding, SOURCE_GUESSED) == 0)
    cli_note(options, "%s: not UTF-8, so its name and description were read as %s\n",
             spec->source.name, SOURCE_GUESSED);
  if (spec)
    cli_note(options, "%s", text_string(&spec->warnings));
  if (spec && spec->layout.length)
    cli_note(options, "read %s\n", spec->layout.bytes);
  if (!spec)
    hint_at_order(options, path, true);
  free(found);
  return spec;
}

Program *cli_load_program(const Options *options, const Machine *machine, const Linkage *linkage,
                          const char *path) {
  Source source;
  Error error;
  Program *program = NULL;
  if (binary_or_source_read(machine, path, false, &source, &error))
    program = program_assemble(machine, &source, linkage, &error);
  source_free(&source);
  if (program)
    cli_note(options, "%s", text_string(&program->warnings));
  else
    cli_fail_program(options, path, &error);
  return program;
}
