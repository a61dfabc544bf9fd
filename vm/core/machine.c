// The list of machines.
#include "vm/core/machine.h"

#include "base/alloc.h"
#include "vm/machines/cosmo8/cosmo8.h"
#include "vm/machines/nebula/nebula.h"
#include "vm/machines/risa/risa.h"
#include "vm/machines/sphinx/sphinx.h"
#include "vm/machines/synacor/synacor.h"

#include <strings.h>

// A machine's default rule set comes first.
static const Machine *const machines[] = {&cosmo8_isa, &cosmo8_judge, &synacor,
                                          &risa,       &sphinx,       &nebula};

const Machine *machine_at(uint32_t index) {
  return index < COUNT_OF(machines) ? machines[index] : NULL;
}

const Machine *machine_find(const char *name, const char *rules) {
  for (uint32_t i = 0; machine_at(i); i++) {
    const Machine *machine = machine_at(i);
    if (strcasecmp(machine->name, name) == 0 &&
        (!rules || (machine->rules && strcasecmp(machine->rules, rules) == 0)))
      return machine;
  }
  return NULL;
}

static const struct {
  const char *key, *sentence;
} faults[] = {{NULL, "halted"},
#define X(name, key, sentence) {key, sentence},
              FAULTS(X)
#undef X
};

const char *fault_key(Fault fault) {
  return faults[fault].key;
}

const char *fault_sentence(Fault fault) {
  return faults[fault].sentence;
}

bool ops_are_opposite(const Op *left, const Op *right) {
  if (left->kind != right->kind || left->a != right->a || left->b != right->b)
    return false;
  return left->kind == OP_BRANCH
             ? (left->condition ^ right->condition) == UINT8_MAX
             : left->kind == OP_BRANCH_IF && prim_facts(left->prim).opposite == right->prim;
}
