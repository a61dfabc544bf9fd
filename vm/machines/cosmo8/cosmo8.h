// Cosmo-8, under its document's rules and under those of the challenge's judge.
#ifndef VM_MACHINES_COSMO8_COSMO8_H
#define VM_MACHINES_COSMO8_COSMO8_H

#include "vm/core/run.h"

extern const Machine cosmo8_isa, cosmo8_judge;

bool cosmo8_assemble(const Source *source, const Linkage *linkage, Program *program, Error *error);
void cosmo8_print(const Machine *machine, const Code *code, const Linkage *linkage, Text *text);

#endif
