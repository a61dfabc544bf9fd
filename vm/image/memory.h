// The memory of one run on a machine whose code lies in it, and the loop that all of them run.
#ifndef VM_IMAGE_MEMORY_H
#define VM_IMAGE_MEMORY_H

#include "vm/core/events.h"
#include "vm/image/image.h"

enum { PAGE_CELLS = 256, PAGE_COUNT = 256 };

// Pages are made when first written, so that a short run costs little.
typedef struct {
  const Program *program;
  const Start *start;
  const RunOptions *options;
  Run *run;
  const Encoding *encoding;
  const Image *image;
  Word pc;
  Word *pages[PAGE_COUNT];
} ImageMemory;

// Also begins the run.
void memory_open(ImageMemory *memory, const Program *program, const Start *start,
                 const RunOptions *options, Run *run);
// Adds changed cells to the run's `left_traces`.
void memory_close(ImageMemory *memory);

// An address outside memory is a fault of the run. After any fault nothing is written.
Word memory_read(ImageMemory *memory, Word address);
void memory_write(ImageMemory *memory, Word address, Word value);

// Reports an event of a step that has not faulted. `a` and `b` are words, but for an address.
void memory_report(const ImageMemory *memory, StepEventKind kind, Word a, Word b);
// Reports a jump of this kind, and makes it unless the kind is EVENT_NO_JUMP.
void memory_jump(ImageMemory *memory, StepEventKind kind, Word target);

// Whether the run goes on: it has not stopped, and is not a fragment that has reached its end.
bool memory_running(const ImageMemory *memory);
// Whether the counter has left the image for a cell that holds 0.
bool memory_ran_off(ImageMemory *memory);
// Counts a step, decodes the instruction at the counter and moves past it. `opcode`, unless NULL,
// stands for its first cell.
bool memory_fetch(ImageMemory *memory, const Word *opcode, Native *native);

#endif
