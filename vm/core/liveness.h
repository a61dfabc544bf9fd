// Which registers and flags a program may still read, and which instructions it can reach.
#ifndef VM_CORE_LIVENESS_H
#define VM_CORE_LIVENESS_H

#include "vm/core/program.h"

// A bit for each register, and the flags above them.
typedef uint32_t LiveSet;

static inline LiveSet live_flags(uint32_t flags) {
  return flags << MAX_REGISTERS;
}

// Errs only toward live and reachable.
typedef struct {
  LiveSet before[MAX_CODE + 1], after[MAX_CODE];
  bool reachable[MAX_CODE + 1];
} Liveness;

// `at_exit` is what matters once the program has ended.
void liveness_find(const Program *program, LiveSet at_exit, Liveness *liveness);

#endif
