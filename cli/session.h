// What the commands that look for a program share: running the search, keeping the user told,
// saving each new best, and printing the result.
#ifndef CLI_SESSION_H
#define CLI_SESSION_H

#include "cli/commands.h"
#include "search/driver/search.h"

#define SESSION_OPTIONS                                                                            \
  (MACHINE_OPTIONS | SPACE_OPTIONS | EFFORT_OPTIONS | OPTION(MEMORY) | OPTION(CHECKPOINT) |        \
   OPTION(OUTPUT))

// Loads the spec, and a PROGRAM if there is one. `search` says what is special to the command; the
// flags give the rest.
ExitCode session_run(const Options *options, const char *command, SearchOptions search);

#endif
