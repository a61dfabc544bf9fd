// The command line: the only part of c8opt that prints or exits.
//
// A *command* is one file in cli/commands/ that ends with COMMAND(...). To add one, write such a
// file and describe it in docs/reference.md; the build, the help, the man page and the shell
// completion then have it. cli/commands/asm.c is a short example.
//
// Before a command runs, main.c has read its flags (options.h), counted its *operands*, which are
// the words that are no flags, checked its output files, and fitted its threads and memory to the
// process's limits (process.h). The command loads what the operands name (load.h), calls the
// engine, and prints through cli/report/: the result on standard output, all else on standard
// error.
#ifndef CLI_COMMANDS_H
#define CLI_COMMANDS_H

#include "cli/options.h"

typedef enum {
  EXIT_YES,       // found, correct, halted
  EXIT_NO,        // none in this space, a counterexample, a run-time fault
  EXIT_BAD_INPUT, // bad usage or input
  EXIT_UNDECIDED, // time, memory or an interrupt came before any answer
} ExitCode;

typedef struct {
  const char *name;
  const char *operands;   // as in "SPEC [PROGRAM]"; brackets mark the optional ones
  const char *summary;    // a few words, for the list of commands
  const char *details;    // paragraphs, wrapped at 80 columns, each line ending in '\n'
  const char *examples;   // one command a line, each ending in '\n'
  uint64_t options;       // besides COMMON_OPTIONS; the others are refused
  bool may_replace_start; // -o may name the program that it starts from, but no other input
  ExitCode (*run)(const Options *options);
} Command;

// COMMAND(run, .operands = "PROGRAM", .summary = "run a program", .run = run_program)
#define COMMAND(id, ...)                                                                           \
  __attribute__((constructor)) static void register_##id##_command(void) {                         \
    static const Command command = {.name = #id, __VA_ARGS__};                                     \
    command_register(&command);                                                                    \
  }

void command_register(const Command *command);
const Command *command_find(const char *name);
const Command *command_at(uint32_t index); // in the help's order; NULL past the last

#endif
