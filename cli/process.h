// The process around a command: signals, the standard streams, the threads and memory that it may
// take, and how it ends. Exit code 1 means a definite no, so nothing else may end the process with
// it.
#ifndef CLI_PROCESS_H
#define CLI_PROCESS_H

#include "cli/commands.h"

void process_begin(void);
// Lowers --threads and --memory to what control groups and `ulimit` allow.
void process_fit_resources(Options *options);
// Flushes standard output. Returns the code to exit with.
int process_end(ExitCode code);

#endif
