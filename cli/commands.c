// The list of commands, which COMMAND fills before main starts.
#include "cli/commands.h"

#include "base/alloc.h"
#include "base/invariant.h"

#include <string.h>

enum { MAX_COMMANDS = 16 };

static const Command *commands[MAX_COMMANDS];
static uint32_t command_count;

// The help leads with the commands that matter most. One that is not named here comes last.
static size_t rank(const Command *command) {
  static const char *const order[] = {"solve", "search", "verify", "improve", "show",
                                      "run",   "equiv",  "score",  "asm",     "disasm"};
  size_t i = 0;
  while (i < COUNT_OF(order) && strcmp(order[i], command->name) != 0)
    i++;
  return i;
}

void command_register(const Command *command) {
  INVARIANT(command_count < MAX_COMMANDS && !command_find(command->name));
  uint32_t at = command_count++;
  for (; at && rank(commands[at - 1]) > rank(command); at--)
    commands[at] = commands[at - 1];
  commands[at] = command;
}

const Command *command_at(uint32_t index) {
  return index < command_count ? commands[index] : NULL;
}

const Command *command_find(const char *name) {
  for (uint32_t i = 0; i < command_count; i++)
    if (strcmp(commands[i]->name, name) == 0)
      return commands[i];
  return NULL;
}
