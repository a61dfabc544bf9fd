// What a search is asked for, in the terms that all engines share.
//
// The *space* is the set of programs that a search ranges over: some rows of the machine's table,
// a number of registers, a *pool* of constants for the immediates, and a bound on the steps of a
// run. A lower bound speaks of this space, and a result's header prints it. A *goal* is a space
// with a contract, which says where inputs and outputs live, and the tests that filter candidates.
//
// The other files here are what more than one engine must agree on:
//   goal.h        makes a goal from a spec: its tests, and (in constants.c) the default pool
//   split.h       divides the programs of a length between the two enumerators
//   identities.h  the algebraic identities by which an enumerator tries each effect only once
//   sketch.h      a program with holes, which narrows the space to its fillings
//   pruning.h     the names of the pruning rules
#ifndef SEARCH_SPACE_SPACE_H
#define SEARCH_SPACE_SPACE_H

#include "problem/cases/case.h"
#include "search/space/pruning.h"

// The programs that a search ranges over.
typedef struct {
  uint64_t ops;       // a bit for each allowed row of the machine's table
  uint32_t registers; // a program may name this many, or all with an input or output if more
  Words constants;    // the pool, most promising first
  bool any_constants; // exhaust every immediate, not the pool alone
  bool try_constants; // the pool is the default one, so passes beyond it are welcome
  uint32_t steps;
  bool straight_line; // computing, input and output only: no jump, stack or memory
} Space;

typedef struct Sketch Sketch;

typedef struct {
  Contract contract;
  Space space;
  const Sketch *sketch; // if set, the space holds only its fillings; not owned
  Cases tests;          // never empty; fixed for the whole search
  bool tests_are_all;   // nothing but `tests` says what is right
  bool all;             // every shortest program is wanted, up to register renaming
  uint64_t rules_off;   // a bit for each Rule
  size_t memory_limit;  // bytes, for all threads together
  uint32_t threads;
  uint32_t max_steps; // no result may take more on any input tried; 0 is no limit
} Goal;

// Whether a program of the space may hold this row of the machine's table.
static inline bool space_allows(const Machine *machine, const Space *space, uint32_t row) {
  const Op *op = &machine->ops[row];
  return (space->ops >> row & 1) && !op->unsearched &&
         (op_is_straight(op) || !space->straight_line);
}

// The registers that a program may name: those of the inputs and outputs, and then others up to
// Space.registers. A preserved register is the last choice, since a program that borrows one could
// as well use a free one.
uint32_t space_registers(const Contract *contract, const Space *space);

// Whether the straight-line engine is complete for its programs of this length (split.h).
bool straight_covers(const Goal *goal, uint32_t length);

static inline bool goal_uses(const Goal *goal, Rule rule) {
  return !(goal->rules_off >> rule & 1);
}

#endif
