// Holds another executor's run against the plain interpreter's.
#ifndef TESTS_SUPPORT_SAME_RUN_H
#define TESTS_SUPPORT_SAME_RUN_H

#include "vm/core/run.h"

#include <string.h>

// The first thing that differs, or NULL. After a fault only the fault counts.
static inline const char *run_difference(const Machine *machine, const Run *plain,
                                         const Run *other) {
  if (plain->fault != other->fault)
    return "fault";
  if (plain->fault)
    return NULL;
  if (plain->output.count != other->output.count)
    return "number of outputs";
  for (size_t i = 0; i < plain->output.count; i++)
    if (plain->output.items[i] != other->output.items[i])
      return "output";
  if (memcmp(plain->registers, other->registers, machine->register_count * sizeof(Word)) != 0)
    return "registers";
  if (plain->flags != other->flags)
    return "flags";
  if (plain->halted != other->halted)
    return "halted";
  return plain->left_traces != other->left_traces ? "traces" : NULL;
}

#endif
