// Runs a program of the core on terms, so that one run stands for many inputs.
#ifndef VERIFY_SYMBOLIC_SYMBOLIC_H
#define VERIFY_SYMBOLIC_SYMBOLIC_H

#include "verify/terms/semantics.h"
#include "vm/lanes/lanes.h"

enum {
#define X(name, key, sentence) FAULT_COUNTED_##name,
  FAULT_COUNTED_NONE,
  FAULTS(X) FAULT_KINDS
#undef X
};

// `should_stop` is called after about this many instructions.
enum { SYMBOLIC_POLL = 4096 };

typedef enum { ANSWER_NO, ANSWER_YES, ANSWER_UNKNOWN } Answer;

typedef struct {
  TermList stream;
  Term registers[MAX_REGISTERS], flags[FLAG_COUNT];
  bool fragment;
  UnknownCells *unknown_cells; // NULL where memory starts as zeros
  uint32_t step_limit;         // 0 is the machine's
  size_t most_terms;           // give up past this many

  // Asked whether some input meets a condition, whenever a loop might go round for ever.
  // Only ANSWER_NO cuts the loop off, and ANSWER_UNKNOWN gives up.
  Answer (*possible)(void *context, Term condition);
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
} Ending;

// False if it gave up. Free `ending->output.items` either way.
bool symbolic_run(Terms *terms, const Program *program, const SymbolicStart *start, LiveSet at_exit,
                  Ending *ending);

#endif
