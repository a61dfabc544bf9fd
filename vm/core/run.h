// One execution: the state it starts from and the state it ends in.
#ifndef VM_CORE_RUN_H
#define VM_CORE_RUN_H

#include "base/alloc.h"
#include "vm/core/program.h"

enum { MAX_START_CELLS = 16 };

typedef struct {
  Word address, value;
} Cell;

// All zero but for the input, except in a fragment.
//
// A fragment must end by running off its end, whatever the machine does there otherwise. It has
// the whole stack to itself and must leave it empty, and must leave memory as it found it. It
// does not know its own address, so a return address is opaque: a return may only take what a call
// pushed, and a pop only what a push pushed. Anything else is FAULT_POSITION_DEPENDENT.
struct Start {
  const Word *stream;
  uint32_t stream_count;
  Word registers[MAX_REGISTERS];
  uint8_t flags;
  bool fragment;
  uint32_t memory_seed; // if not 0, memory starts as noise: see start_cell
  uint32_t cell_count;  // cells that override the noise
  Cell cells[MAX_START_CELLS];
};

// For the plain interpreters.
typedef struct {
  Word value;
  bool from_call;
} StackEntry;

// Starts as {0} and may be reused: its output buffer is kept.
struct Run {
  Fault fault;
  uint32_t line; // of the last instruction tried; 0 if unknown
  uint32_t steps;
  uint32_t reads;
  Word registers[MAX_REGISTERS];
  uint8_t flags;
  bool halted;             // by an instruction, not by running off the end
  bool left_traces;        // only in a fragment: the stack is not empty or memory has changed
  LIST_OF(int64_t) output; // as the machine shows them
};

struct RunOptions {
  uint32_t step_limit; // 0 is the machine's
  // Called after each instruction, with the run so far.
  void (*trace)(void *context, const Run *run);
  // Called during an instruction, for each thing that it does: see events.h.
  void (*on_event)(void *context, const StepEvent *event);
  // Asked for one more value once the start's stream is used up. False at the end of the input.
  bool (*more_input)(void *context, const Run *run, Word *value);
  void *context;
};

Word start_cell(const Program *program, const Start *start, Word address);

// Clears a run, keeping its buffer, and copies the registers and flags in.
void run_begin(Run *run, const Start *start);
void run_free(Run *run);

// For interpreters. The first two set the run's fault when they return false.
bool run_read(Run *run, const Start *start, const RunOptions *options, Word *value);
bool run_may_step(Run *run, const Machine *machine, const RunOptions *options);
void run_trace(const Run *run, const RunOptions *options);

// The plain interpreter of the core. `options` may be NULL here and below.
void core_run(const Program *program, const Start *start, const RunOptions *options, Run *run);

// The machine's own plain interpreter: the judge of every answer.
void program_run(const Program *program, const Start *start, const RunOptions *options, Run *run);

#endif
