// Seeded random programs and start states for any machine, drawn from its table.
#ifndef TESTS_SUPPORT_RANDOM_CODE_H
#define TESTS_SUPPORT_RANDOM_CODE_H

#include "base/random.h"
#include "vm/core/run.h"

// {0} is every row of the table and the first four writable registers.
typedef struct {
  uint32_t registers;     // how many writable registers to name
  uint32_t without_kinds; // a bit for each OpKind to leave out
  bool forward_only;      // no jump goes back
} CodeShape;

// Corners, small numbers and any word, in about equal shares.
Word random_word(Random *random, const Machine *machine);

// Only operand forms that the table allows. Most addresses lie in the core's memory.
Insn random_insn(Random *random, const Machine *machine, CodeShape shape, uint32_t index,
                 uint32_t count);
void random_code(Random *random, const Machine *machine, CodeShape shape, uint32_t count,
                 Code *code);

// Mostly changes one field of the instruction, because a small change is the likeliest to slip
// through.
Insn mutate_insn(Random *random, const Machine *machine, const Code *code, uint32_t index);

// Fills `stream` and points the start at it. Registers are random; a fragment's flags and memory
// are too.
Start random_start(Random *random, const Machine *machine, bool fragment, Word *stream,
                   uint32_t stream_count);

#endif
