#include "cli/load.h"

#include "cli/report/print.h"
#include "problem/spec/machines.h"
#include "vm/image/binary.h"

#include <stdlib.h>
#include <string.h>
#include <unistd.h>

const Machine *cli_machine(const Options *options) {
  Error error;
  const Machine *machine = machine_choose(options->isa, options->rules, &error);
  if (!machine)
    cli_fail(&error);
  return machine;
}

SpecOverrides cli_overrides(const Options *options) {
  SpecOverrides overrides = {.isa = options->isa,
                             .rules = options->rules,
                             .constants = options->constants,
                             .ops = options->ops,
                             .registers = options->registers,
                             .steps = options->typed[OPTION_STEPS]};
  if (options->straight_line || options->no_straight_line)
    overrides.straight_line = options->straight_line ? "true" : "false";
  return overrides;
}

Spec *cli_load_spec(const Options *options, const char *path) {
  // --time counts from the first spec, however many are loaded. --work alone sets no time.
  static Deadline deadline;
  if (deadline.at == 0 && (!options->work || OPTION_GIVEN(options, TIME)))
    deadline = deadline_in(options->time);
  SpecOverrides overrides = cli_overrides(options);
  overrides.deadline = deadline;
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
    cli_fail(&error);
  return program;
}
