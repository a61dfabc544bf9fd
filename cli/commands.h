// Each command's file registers itself, so the frame keeps no list and links with any subset.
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
  const char *operands;   // as in "SPEC [PROGRAM]"; the frame checks their number against this
  const char *summary;    // a few words, for the list of commands
  const char *details;    // paragraphs, wrapped at 80 columns, each line ending in '\n'
  const char *examples;   // one command a line, each ending in '\n'
  uint64_t options;       // besides COMMON_OPTIONS; the frame refuses the others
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

// The whole program. A second binary, such as the MPI one, replaces only cli/main.c.
int cli_main(int argc, char **argv);

#endif
