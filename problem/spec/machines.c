#include "problem/spec/machines.h"

#include "base/alloc.h"

#include <string.h>

// Lists the rule sets of `machine`, or every machine's name if it is NULL.
static void list_choices(const Machine *machine, Text *text) {
  for (uint32_t i = 0; machine_at(i); i++) {
    const Machine *other = machine_at(i);
    if (machine ? strcmp(other->name, machine->name) == 0
                : other == machine_find(other->name, NULL))
      text_add(text, "%s%s", text->length ? ", " : "", machine ? other->rules : other->name);
  }
}

const Machine *machine_choose(const char *name, const char *rules, Error *error) {
  const Machine *usual = name ? machine_find(name, NULL) : machine_at(0);
  const Machine *machine = usual ? machine_find(usual->name, rules) : NULL;
  if (machine)
    return machine;
  if (usual && !usual->rules) {
    error_in(error, "--rules", "%s has only one set of rules", usual->name);
    return NULL;
  }
  Text choices FREED_BY(text_free) = {0};
  list_choices(usual, &choices);
  error_in(error, usual ? "--rules" : "--isa", "unknown %s '%s'; choose from %s",
           usual ? "rules" : "machine", usual ? rules : name, text_string(&choices));
  return NULL;
}
