// The state that a run starts from, to and from the flags of `c8opt run`.
#ifndef CLI_COMMANDS_START_H
#define CLI_COMMANDS_START_H

#include "base/alloc.h"
#include "cli/options.h"
#include "problem/cases/case.h"

// Starts as {0}. `start` and `linkage` point into it.
typedef struct {
  Start start;
  Words stream;
  Linkage linkage;
  char *names[MAX_REGISTERS];
  LIST_OF(char *) arguments;
} RunSetup;

// Reads --input, --stream, --set, --fragment and --memory-seed, and standard input where the
// program wants values that no flag gives.
bool run_setup_read(const Options *options, const Program *program, RunSetup *setup, Error *error);
void run_setup_free(RunSetup *setup);

// Reads the values of one --input, which the caller frees.
bool input_values_read(const Machine *machine, const char *list, Words *values, Error *error);

// Appends the flags that make `c8opt run` start so, each after a space. `linkage` may be NULL.
void start_describe(const Program *program, const Linkage *linkage, const Start *start, Text *text);

#endif
