// Help, made from the registered commands and the table of options.
#ifndef CLI_HELP_H
#define CLI_HELP_H

#include "cli/commands.h"

// `command` may be NULL for the overview.
void help_print(const Command *command);

#endif
