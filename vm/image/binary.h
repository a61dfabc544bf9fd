// The binary form of a program, on machines that have an Encoding.
#ifndef VM_IMAGE_BINARY_H
#define VM_IMAGE_BINARY_H

#include "vm/core/program.h"

void binary_write(const Program *program, Text *bytes);

// Source that assembles to the same bytes; what is no instruction becomes data. Refuses a binary
// that cannot be loaded, or that is certain to fault on an illegal instruction.
bool binary_disassemble(const Machine *machine, const char *name, const Text *bytes, Text *source,
                        Error *error);

// Like source_read, but disassembles a binary. Unless `is_binary`, one is known by the ending
// .bin, or by bytes that text does not hold where the ending is not .asm or .s.
bool binary_or_source_read(const Machine *machine, const char *path, bool is_binary, Source *source,
                           Error *error);

// Addresses to a cell of the core: more than 1 where memory is counted in bytes.
uint32_t binary_word_cells(const Machine *machine);

#endif
