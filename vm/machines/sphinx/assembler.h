// What the files of the Sphinx assembler share.
#ifndef VM_MACHINES_SPHINX_ASSEMBLER_H
#define VM_MACHINES_SPHINX_ASSEMBLER_H

#include "vm/machines/sphinx/sphinx.h"

// One name of `%argv`, and the arguments that it takes.
typedef struct {
  Span name;
  bool optional, repeats;
  uint32_t first, count;
} SphinxParameter;

typedef struct {
  Scanner scanner;
  const Linkage *linkage;
  Program *program;
  Sphinx *image;
  Labels known, found; // by the last pass and by this one
  SphinxSection section;
  uint32_t stated_word_size; // 0 until this pass meets one
  const char *moved;         // something that is not where the last pass had it
  bool saw_label;            // in the last expression
  LIST_OF(SphinxParameter) parameters;
  int64_t argument_homes[SPHINX_REGISTERS]; // where `.arg` put each of a spec's inputs, or -1
} SphinxAssembler;

void sphinx_emit(SphinxAssembler *assembler, int64_t value, uint32_t size);
// Returns which of the names comes next, or -1 with the error set.
int32_t sphinx_read_choice(SphinxAssembler *assembler, const char *const *names, uint32_t count,
                           const char *what);

uint32_t sphinx_argument_count(const Linkage *linkage);
bool sphinx_read_argv(SphinxAssembler *assembler);
bool sphinx_read_arg(SphinxAssembler *assembler);

// Sets the image's `homes`.
void sphinx_place_registers(const SphinxAssembler *assembler);

#endif
