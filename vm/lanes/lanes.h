// Runs one program of the core on a block of inputs at once.
//
// A *lane* is the run of one input. Every value is a Column, with a word for each lane. An
// instruction is decoded once and applied to whole columns under a mask. Lanes that part at a
// branch wait at their next instruction, and the earliest instruction runs first, so that they meet
// again.
#ifndef VM_LANES_LANES_H
#define VM_LANES_LANES_H

#include "vm/core/liveness.h"
#include "vm/core/run.h"

enum { LANE_COUNT = 256, FLAG_COUNT = 3 };
// A lane that would stack or write more words than this ends with FAULT_OUTSIDE_CORE.
enum { LANE_ROWS = 16384 };

// Narrow for words of up to 16 bits. One spare vector at the end lets a fill overshoot.
typedef union {
  _Alignas(64) uint16_t narrow[LANE_COUNT + 32];
  uint32_t wide[LANE_COUNT + 16];
} Column;

static inline Word column_get(const Column *column, uint32_t bits, uint32_t lane) {
  return bits <= 16 ? column->narrow[lane] : column->wide[lane];
}

static inline void column_set(Column *column, uint32_t bits, uint32_t lane, Word word) {
  if (bits <= 16)
    column->narrow[lane] = (uint16_t)word;
  else
    column->wide[lane] = word;
}

void column_fill(Column *column, uint32_t bits, Word word);

// In a mask, a lane is all ones or all zeros.
typedef struct {
  Column **stream;
  uint32_t stream_count;                  // at most LANE_ROWS
  const Column *registers[MAX_REGISTERS]; // NULL is zero
  const Column *flags[FLAG_COUNT];        // masks, in the order of their bits; NULL is clear
  const Column *active;                   // the mask of lanes to run; NULL is all
  Start common;                           // gives `fragment` and the memory, alike in every lane
  uint32_t step_limit;                    // 0 is the machine's
} LaneStart;

// Columns by index, each made at its first use.
typedef struct {
  Column **at;
  LIST_OF(uint32_t) made;
} ColumnArray;

// Stays one number until lanes disagree on it.
typedef struct {
  Column each;
  uint32_t all;
  bool uniform;
} Counter;

typedef struct {
  Column a, b, dst; // the operand's immediate or address in every lane
  Column waiting;   // the mask of lanes that go on from here, valid in `waiting_vecs`
  uint64_t waiting_vecs;
  uint32_t cost;
  uint8_t flags; // those that it writes and something reads
} LaneInsn;

typedef struct Lanes Lanes;
typedef void LanesKernel(Lanes *lanes, const LaneStart *start);

struct Lanes {
  // The end state. Registers and flags outside `at_exit` hold anything.
  Column registers[MAX_REGISTERS], flags[FLAG_COUNT];
  Column fault;  // valid if `any_fault`
  Column halted; // a mask, valid if `any_halted`
  Counter reads, writes, depth;
  ColumnArray output, stack, memory;
  bool any_fault, any_halted;
  // A second stack of masks: which entries a call pushed. Only for a fragment that calls or
  // returns.
  ColumnArray from_call;
  Counter from_call_depth;
  uint32_t most_steps;
  uint64_t work; // of all runs, in passes over a column; the same on every back end

  // A lane's steps are the sum of those that all took, its recent ones and its older ones.
  uint32_t shared_steps;
  bool has_recent_steps, has_older_steps;
  uint32_t older_steps[LANE_COUNT];
  Column recent_steps;

  Column mask, scratch[3];
  const Program *program;
  LiveSet at_entry;
  LaneInsn *insns; // one more than the code has
  LanesKernel *kernel;
};

// Uses the vector back end that is current now. The program must outlive the lanes.
Lanes *lanes_new(const Program *program, LiveSet at_exit);
void lanes_free(Lanes *lanes);

static inline void lanes_run(Lanes *lanes, const LaneStart *start) {
  lanes->kernel(lanes, start);
}

uint32_t lanes_steps(const Lanes *lanes, uint32_t lane);

// For the kernel.
Column *lanes_make_column(Lanes *lanes, const LaneStart *start, ColumnArray *columns,
                          uint32_t index);
void lanes_reset_memory(Lanes *lanes, const LaneStart *start);

#endif
