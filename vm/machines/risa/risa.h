// RISA: sixteen 16-bit registers, two-address arithmetic and a big-endian memory of bytes.
#ifndef VM_MACHINES_RISA_RISA_H
#define VM_MACHINES_RISA_RISA_H

#include "vm/image/image.h"

typedef enum {
  RISA_MOVIMM = 0x01,
  RISA_MOV,
  RISA_LOAD,
  RISA_STORE,
  RISA_ADD,
  RISA_SUB,
  RISA_CMP,
  RISA_JMP,
  RISA_JMPZ,
  RISA_JMPNZ,
  RISA_HALT = 0xff,
} RisaOpcode;

extern const Machine risa;

void risa_run(const Program *program, const Start *start, const RunOptions *options, Run *run);

#endif
