// Cosmo-8, under its document's rules and under those of the challenge's judge.
#ifndef VM_COSMO8_COSMO8_H
#define VM_COSMO8_COSMO8_H

#include "vm/run.h"

extern const Machine cosmo8_isa, cosmo8_judge;

#endif
