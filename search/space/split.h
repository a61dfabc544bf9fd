// Divides the programs of a length between the two enumerators.
//
// A straight-line program is some reads, some computing instructions (*steps*), some writes and
// perhaps a halt. The tests fix the number of writes, so a length has one *split* for each possible
// number of reads. The straight-line engine enumerates a split's steps as a *graph* over values,
// and chooses an order and registers afterwards. Where that would miss a program, `straight_covers`
// says no, and the engine for jumps takes the straight-line programs of that length too.
//
// Values are numbered. The *leaves* come first: the inputs in registers, then the reads, then in a
// fragment the unknown content of the other registers. Each step adds one. Sets of values are bit
// masks.
#ifndef SEARCH_SPACE_SPLIT_H
#define SEARCH_SPACE_SPLIT_H

#include "search/space/space.h"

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
} Split;

// A length has one split for each possible number of reads.
typedef struct {
  Split items[MAX_STEPS + 1];
  uint32_t count;
  bool complete; // together they reach a shortest program, if one has this length
} Splits;

// A case, reduced to what a graph of steps needs.
typedef struct {
  Word leaf[MOST_VALUES], output[MAX_OUTPUTS];
} GraphCase;

void splits_for_length(const Goal *goal, uint32_t length, Splits *splits);
bool row_computes(const Goal *goal, uint32_t row); // is allowed, and can compute into a register
// False if no program of this split can pass the case.
bool split_case(const Split *split, const Case *test, GraphCase *reduced);

// RULE_NEEDED_INPUTS again: whether the case and the tests leave the split no program.
bool split_is_refuted(const Split *split, const Case *counterexample);

static inline uint32_t count_bits(uint32_t set) {
  return (uint32_t)__builtin_popcount(set);
}

static inline uint32_t lowest_bit(uint32_t set) {
  return (uint32_t)__builtin_ctz(set);
}

#endif
