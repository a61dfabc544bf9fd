// The binary form of a program, on machines that have an Encoding.
#ifndef VM_IMAGE_BINARY_H
#define VM_IMAGE_BINARY_H

#include "vm/program.h"

void binary_write(const Program *program, Text *bytes);

// Source that assembles to the same bytes; what is no instruction becomes data. Refuses a binary
// that cannot be loaded, or that is certain to fault on an illegal instruction.
bool binary_disassemble(const Machine *machine, const char *name, const Text *bytes, Text *source,
                        Error *error);

// Whether a file is a binary: by its name's ending, and else by bytes that text does not hold.
bool binary_recognised(const char *name, const Text *bytes);

// Addresses to a cell of the model: more than 1 where memory is counted in bytes.
uint32_t binary_word_cells(const Machine *machine);

#endif
