// A goal as the straight-line engine sees it: given values, a number of steps, and wanted values.
//
// Values are numbered: the leaves first (register inputs, reads, then junk), then one for each
// step. Sets of values are bit masks.
#ifndef SEARCH_STRAIGHT_TASK_H
#define SEARCH_STRAIGHT_TASK_H

#include "search/engine.h"

enum { MAX_POOL = 512 }; // the tables grow with it, on some machines with its square
enum { MOST_VALUES = 30, MAX_STEPS = 12, MAX_OUTPUTS = 40, NO_ROW = -1 };

typedef struct {
  const Goal *goal;
  const Machine *machine;
  uint32_t steps; // computing instructions

  uint32_t leaves, register_inputs, reads;
  uint8_t input_register[MAX_REGISTERS];
  uint32_t must_use; // leaves that every shortest program uses

  uint32_t outputs, writes; // the writes come first, then the result registers
  uint8_t result_register[MAX_OUTPUTS];

  uint16_t writable;  // registers
  uint16_t blank;     // registers that may be named and hold no input
  bool has_zero;      // blank registers start at zero
  bool has_junk;      // the last leaf is the unknown content of blank registers
  bool any_immediate; // the stage goes beyond the pool
  bool roomy;         // no copy is ever needed, and any graph of steps fits the registers

  int32_t read_row, write_row, write_immediate_row, halt_row;
} Task;

// A length has one task for each possible number of reads.
typedef struct {
  Task items[MAX_STEPS + 1];
  uint32_t count;
  bool complete; // together they reach a shortest program, if one has this length
} Tasks;

// A case, reduced to what a graph of steps needs.
typedef struct {
  Word leaf[MOST_VALUES], output[MAX_OUTPUTS];
} Example;

void tasks_for_length(const Goal *goal, uint32_t length, Tasks *tasks);
bool row_computes(const Goal *goal, uint32_t row); // is allowed, and can compute into a register
// False if no program of this task can pass the case.
bool task_example(const Task *task, const Case *test, Example *example);

// RULE_NEEDED_INPUTS again: whether the case and the tests leave the task no program.
bool task_is_refuted(const Task *task, const Case *counterexample);

static inline uint32_t count_bits(uint32_t set) {
  return (uint32_t)__builtin_popcount(set);
}

static inline uint32_t lowest_bit(uint32_t set) {
  return (uint32_t)__builtin_ctz(set);
}

#endif
