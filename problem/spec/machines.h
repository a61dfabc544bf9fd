// Picks a machine by the names that a user gave.
#ifndef PROBLEM_SPEC_MACHINES_H
#define PROBLEM_SPEC_MACHINES_H

#include "vm/core/machine.h"

// Either name may be NULL for the default. An error names the flag, --isa or --rules, as its file.
const Machine *machine_choose(const char *name, const char *rules, Error *error);

#endif
