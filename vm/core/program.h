// An assembled program: its core code, where it came from, and whatever its machine needs to run
// it.
#ifndef VM_CORE_PROGRAM_H
#define VM_CORE_PROGRAM_H

#include "vm/core/code.h"

struct Program {
  const Machine *machine;
  uint32_t length; // the score
  uint32_t size;   // bytes of the binary form; 0 without one

  bool reads_stream, writes_stream; // false only if it has no instruction that does
  bool takes_arguments;             // the source lays out command-line arguments
  bool writes_text;                 // the source asks for its output to be shown as characters

  const char *outside_core; // why `code` does not stand for the program; NULL when it does
  // In a fragment, a line that ties it to one address, such as a jump to a number. Every run then
  // ends with FAULT_POSITION_DEPENDENT. 0 if there is none.
  uint32_t pinned_line;
  Code code;
  uint32_t line[MAX_CODE];    // of each Insn in the source
  Word address[MAX_CODE + 1]; // of each Insn and of the end, as calls push them

  // The core's memory is memory_first <= address < machine->memory_end. It starts as `data`,
  // then zeros.
  Word memory_first;
  Word *data;
  uint32_t data_count;

  Text source;   // the text that was assembled
  Text warnings; // whole lines, such as forms that the machine's judge would refuse
  void *image;   // the machine's own
};

// Both return NULL on an error.
Program *program_assemble(const Machine *machine, const Source *source, const Linkage *linkage,
                          Error *error);
// Prints and assembles, so that what is replayed is what the user will get.
Program *program_from_code(const Machine *machine, const Code *code, const Linkage *linkage,
                           Error *error);
void program_free(Program *program);

// Sets up the core alone, cheaply and with nothing to free: enough for core_run and for lanes.
// Addresses are indices, which is exact wherever the table lets the search emit calls.
void program_wrap(Program *program, const Machine *machine, const Code *code);

// For assemblers: notes a line that would tie a fragment to one address.
static inline void program_pin(Program *program, uint32_t line) {
  if (!program->pinned_line)
    program->pinned_line = line;
}

// Where a return to `address` leads: an index up to code.count, or a fault of the core.
Fault program_return_index(const Program *program, Word address, uint32_t *index);

#endif
