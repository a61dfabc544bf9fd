// Runs a program of the core on terms, so that one run stands for many inputs.
//
// A state is the machine with a term in each register and cell, and a path condition that says
// which inputs lead to it. It forks at a branch, and states merge again where their paths meet
// (state.c). Loops are unrolled until the solver shows that no input goes round once more. What
// comes out is an ending: the faults and outputs as terms over the input. query.c compares it with
// the spec's terms and asks Z3 for an input where they differ; emit.c writes such queries for
// another solver.
#ifndef VERIFY_SYMBOLIC_SYMBOLIC_H
#define VERIFY_SYMBOLIC_SYMBOLIC_H

#include "verify/terms/semantics.h"
#include "verify/terms/z3_solver.h"
#include "vm/lanes/lanes.h"

enum {
#define X(name, key, sentence) FAULT_COUNTED_##name,
  FAULT_COUNTED_NONE,
  FAULTS(X) FAULT_KINDS
#undef X
};

// `should_stop` is called after about this many instructions.
enum { SYMBOLIC_POLL = 4096 };

typedef struct {
  TermList stream;
  Term registers[MAX_REGISTERS], flags[FLAG_COUNT];
  bool fragment;
  UnknownCells *unknown_cells; // NULL where memory starts as zeros
  uint32_t step_limit;         // 0 is the machine's
  size_t most_terms;           // give up past this many

  // Asked whether some input meets a condition, whenever a loop might go round for ever.
  // Only ANSWER_NO cuts the loop off, and ANSWER_UNKNOWN gives up.
  SolverAnswer (*possible)(void *context, Term condition);
  bool (*should_stop)(void *context);
  void *context;
} SymbolicStart;

// How the run ends. The fields after `cut_off` hold where no fault does.
typedef struct {
  // When each fault happens. FAULT_STEP_LIMIT may hold more often than it happens, because merged
  // paths count the steps of the longer one.
  Term faults[FAULT_KINDS];
  Term cut_off; // the loop rounds that were left out, because no input gets there
  Term halted, left_traces;
  Term output_count;                                // 32 bits wide
  TermList output;                                  // zeros past the count
  Term registers[MAX_REGISTERS], flags[FLAG_COUNT]; // those in `at_exit`
  uint64_t work;                                    // instructions executed
} SymbolicEnding;

// False if it gave up. Free `ending->output.items` either way.
bool symbolic_run(Terms *terms, const Program *program, const SymbolicStart *start, LiveSet at_exit,
                  SymbolicEnding *ending);

#endif
