// The states of a symbolic run: how they fork at a branch and merge where paths meet.
#ifndef VERIFY_SYMBOLIC_STATE_H
#define VERIFY_SYMBOLIC_STATE_H

#include "base/alloc.h"
#include "verify/symbolic/symbolic.h"

// The conditions that lead to a state. They form a tree, so that a merge needs only the part in
// which two states differ. Path 0 is the root.
typedef struct {
  uint32_t parent, depth;
  Term condition;
  Term guard; // this condition and all above it
} PathCondition;

typedef struct {
  Terms *terms;
  PathCondition *items;
  size_t count, capacity;
} PathTree;

// No input reaches two states at once.
typedef struct {
  Term values[MAX_REGISTERS + FLAG_COUNT]; // numbered as in a LiveSet
  Term memory, stack, output; // the stack is a plain chain of stores, one for each entry
  uint64_t from_call; // in a fragment, the stack entries that calls pushed; bit 0 is the top
  uint32_t depth, reads, writes;
  uint32_t steps; // the most of any path merged into it
  uint32_t path;
  uint64_t key;
} SymbolicState;

typedef LIST_OF(SymbolicState) SymbolicStates;

static inline Term state_guard(const PathTree *paths, const SymbolicState *state) {
  return paths->items[state->path].guard;
}

// Narrows a path to where `condition` holds. False if that is plainly nowhere.
bool paths_narrow(PathTree *paths, uint32_t *path, Term condition);
// Joins two paths into the first, and returns what tells the first from the second.
Term paths_join(PathTree *paths, uint32_t *first, uint32_t second);

static inline bool state_assume(PathTree *paths, SymbolicState *state, Term condition) {
  return paths_narrow(paths, &state->path, condition);
}

// Sets each state's key, and merges the states that differ only in values that depend on the
// input. Those that differ in a live constant stay apart while there are few enough of them: that
// keeps counters and addresses concrete.
void states_merge(PathTree *paths, SymbolicStates *states, LiveSet live);

// Merges ended states into one for each number of outputs.
void states_merge_ended(PathTree *paths, SymbolicStates *states, LiveSet live);

#endif
