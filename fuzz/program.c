// Fuzzes every assembler and every binary reader: each input is tried on all of them.
#include "fuzz/fuzz.h"
#include "vm/core/run.h"
#include "vm/image/binary.h"

#include <string.h>

enum { STEPS = 50 };

// NULL if the text is refused.
static Program *assemble(const Machine *machine, const Text *bytes) {
  Source source;
  Error error;
  Program *program = NULL;
  if (source_decode("fuzzed", bytes->bytes, bytes->length, &source, &error))
    program = program_assemble(machine, &source, NULL, &error);
  if (!program)
    check_error(&error);
  source_free(&source);
  return program;
}

static void run_briefly(const Program *program) {
  static const Word stream[] = {2, 7, 0};
  Run run FREED_BY(run_free) = {0};
  program_run(program, &(Start){.stream = stream, .stream_count = 3},
              &(RunOptions){.step_limit = STEPS}, &run);
}

// A binary that is accepted must come back the same from its own listing.
static void try_binary(const Machine *machine, const Text *bytes) {
  Text listing FREED_BY(text_free) = {0};
  Text again FREED_BY(text_free) = {0};
  Error error;
  if (binary_disassemble(machine, "fuzzed", bytes, &listing, &error)) {
    Program *program = assemble(machine, &listing);
    assert(program);
    binary_write(program, &again);
    assert(again.length == bytes->length && memcmp(again.bytes, bytes->bytes, again.length) == 0);
    run_briefly(program);
    program_free(program);
  } else {
    check_error(&error);
  }
}

int LLVMFuzzerTestOneInput(const uint8_t *data, size_t size) {
  Text bytes FREED_BY(text_free) = {0};
  text_add_bytes(&bytes, data, size);
  for (uint32_t i = 0; machine_at(i); i++) {
    Program *program = assemble(machine_at(i), &bytes);
    if (program)
      run_briefly(program);
    program_free(program);
    if (machine_at(i)->encoding)
      try_binary(machine_at(i), &bytes);
  }
  return 0;
}
