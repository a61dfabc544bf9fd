// Loads what the operands name. On a failure these print the error and return NULL.
#ifndef CLI_LOAD_H
#define CLI_LOAD_H

#include "cli/commands.h"
#include "problem/spec/spec.h"

// The machine of --isa and --rules, for commands that have no spec.
const Machine *cli_machine(const Options *options);

// Applies the flags that override a spec's keys, and falls back on a bundled spec of that name.
Spec *cli_load_spec(const Options *options, const char *path);
// Prints the assembler's warnings unless --quiet. `linkage` may be NULL.
Program *cli_load_program(const Options *options, const Machine *machine, const Linkage *linkage,
                          const char *path);
// Like cli_fail, for a program that did not assemble. Says so if the file is a spec instead.
ExitCode cli_fail_program(const Options *options, const char *path, const Error *error);

// `path` if it exists; else the bundled spec or folder that it names, as "sum", "puzzles/sum" and
// "specs/puzzles/sum.json" do; else `path` again. The caller frees it.
char *cli_find_spec(const char *path);
// Where c8opt keeps a path under specs/ or results/ that does not exist from here, so that the
// manual's commands run from any folder. NULL for any other path. The caller frees it.
char *cli_find_bundled(const char *path);

#endif
