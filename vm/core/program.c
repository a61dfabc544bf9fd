#include "vm/core/program.h"

#include "base/alloc.h"
#include "base/invariant.h"

#include <stdlib.h>
#include <string.h>

Program *program_assemble(const Machine *machine, const Source *source, const Linkage *linkage,
                          Error *error) {
  Program *program = alloc_zeroed(1, sizeof *program);
  program->machine = machine;
  text_add_bytes(&program->source, source->text, source->length);
  if (!machine->assemble(source, linkage, program, error)) {
    program_free(program);
    return NULL;
  }
  // The executors index the table and the registers without a check.
  for (uint32_t i = 0; i < program->code.count && !program->outside_core; i++) {
    const Insn *insn = &program->code.at[i];
    INVARIANT(insn->op < machine->op_count && insn->target <= program->code.count);
    INVARIANT(!(insn_reads(insn) >> machine->register_count) &&
              !(insn_writes(insn) >> machine->writable_registers));
  }
  if (!linkage || !linkage->fragment)
    program->pinned_line = 0;
  if (program->pinned_line)
    program->outside_core = "the fragment depends on where it is pasted";
  return program;
}

Program *program_from_code(const Machine *machine, const Code *code, const Linkage *linkage,
                           Error *error) {
  Text text FREED_BY(text_free) = {0};
  machine->print(machine, code, linkage, &text);
  text_add(&text, "\n");
  char name[] = "<generated>";
  const Source source = {.name = name, .text = text.bytes, .length = text.length};
  Program *program = program_assemble(machine, &source, linkage, error);
  return program;
}

void program_free(Program *program) {
  if (!program)
    return;
  if (program->image)
    program->machine->free_image(program->image);
  text_free(&program->source);
  text_free(&program->warnings);
  free(program->data);
  free(program);
}

void program_wrap(Program *program, const Machine *machine, const Code *code) {
  DEBUG_INVARIANT(code->count <= MAX_CODE);
  program->machine = machine;
  program->length = code_length(machine, code);
  program->size = program->pinned_line = 0;
  program->outside_core = NULL;
  program->code.count = code->count;
  memmove(program->code.at, code->at, code->count * sizeof code->at[0]);
  for (uint32_t i = 0; i < code->count; i++)
    program->line[i] = i + 1;
  program->reads_stream = program->writes_stream = true;
  for (uint32_t i = 0; i <= code->count; i++)
    program->address[i] = i;
  program->memory_first = machine->memory_first;
  program->data = NULL;
  program->data_count = 0;
  program->source = program->warnings = (Text){0};
  program->image = NULL;
}

Fault program_return_index(const Program *program, Word address, uint32_t *index) {
  const Machine *machine = program->machine;
  const uint32_t count = program->code.count;
  for (*index = 0; *index <= count; ++*index)
    if (program->address[*index] == address)
      return FAULT_NONE;
  *index = count;
  return machine_stray_return(machine, machine_value(machine, address) < 0);
}
