// One Sphinx instruction at a time, on the real state or on one that `j` is only exploring.
#ifndef VM_MACHINES_SPHINX_EXECUTE_H
#define VM_MACHINES_SPHINX_EXECUTE_H

#include "vm/core/events.h"
#include "vm/machines/sphinx/sphinx.h"

// How much the states that decide jumps may take in one run.
enum { SPHINX_MEMORY_LIMIT = 256 << 20 };

typedef struct {
  const Sphinx *image;
  char *data[SECTION_COUNT];
  int64_t pc;
  Fault fault;
  uint32_t fault_line;
  const RunOptions *watched; // gets the events; NULL while a `j` explores
} Timeline;

// NULL outside the code, where the program halts.
const SphinxInsn *timeline_insn(const Timeline *timeline);
int64_t timeline_value(Timeline *timeline, SphinxArgument argument);
// Executes the instruction at the counter and moves past it, without jumping and without output.
// False if it halts or faults.
bool timeline_step(Timeline *timeline);

// Remembers every state met at a `j` while exploring, so that none is explored twice in a run.
typedef struct {
  char *records;
  size_t count, capacity;
  uint32_t *slots; // a hash table of record numbers, counted from 1
  size_t slot_count;
  LIST_OF(uint32_t) path;
  char *state; // of the way being explored
} JumpOracle;

// Whether the `j` at the counter jumps. Sets the timeline's fault if exploring meets one.
bool oracle_jumps(JumpOracle *oracle, Timeline *timeline);
void oracle_free(JumpOracle *oracle);

#endif
