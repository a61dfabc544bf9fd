#include "vm/image/memory.h"

#include "base/alloc.h"

#include <stdlib.h>

static bool in_image(const ImageMemory *memory, Word address) {
  return address - memory->encoding->origin < memory->image->count;
}

// From the core's first cell on, data is whatever the start says: a fragment's may be noise.
static Word first_value(const ImageMemory *memory, Word address) {
  const Encoding *encoding = memory->encoding;
  const ImageCell *cell =
      in_image(memory, address) ? &memory->image->items[address - encoding->origin] : NULL;
  const uint32_t cells = encoding->word_cells;
  if ((cell && cell->in_instruction) || address / cells < memory->program->memory_first)
    return cell ? cell->value : 0;
  const uint32_t cell_bits = 8 * encoding->cell_bytes;
  const Word word = start_cell(memory->program, memory->start, address / cells);
  return word >> (cell_bits * (cells - 1 - address % cells)) & word_mask(cell_bits);
}

static Word peek(const ImageMemory *memory, Word address) {
  if (address >= memory->encoding->memory_size)
    return 0;
  const Word *page = memory->pages[address / PAGE_CELLS];
  return page ? page[address % PAGE_CELLS] : first_value(memory, address);
}

static bool reach(ImageMemory *memory, Word address) {
  if (address >= memory->encoding->memory_size && !memory->run->fault)
    memory->run->fault = FAULT_BAD_ADDRESS;
  return !memory->run->fault;
}

void memory_open(ImageMemory *memory, const Program *program, const Start *start,
                 const RunOptions *options, Run *run) {
  const Encoding *encoding = program->machine->encoding;
  *memory =
      (ImageMemory){program, start, options, run, encoding, program->image, encoding->origin, {0}};
  memory->pc += memory->image->padding;
  run_begin(run, start);
}

void memory_close(ImageMemory *memory) {
  for (Word page = 0; page < PAGE_COUNT; page++) {
    if (!memory->pages[page])
      continue;
    // What lies below the origin is a stack, whose stale cells do not count.
    for (Word at = page * PAGE_CELLS; memory->start->fragment && at < (page + 1) * PAGE_CELLS; at++)
      if (at >= memory->encoding->origin && at < memory->encoding->memory_size)
        memory->run->left_traces |= peek(memory, at) != first_value(memory, at);
    free(memory->pages[page]);
  }
}

Word memory_read(ImageMemory *memory, Word address) {
  return reach(memory, address) ? peek(memory, address) : 0;
}

void memory_write(ImageMemory *memory, Word address, Word value) {
  if (!reach(memory, address))
    return;
  Word **page = &memory->pages[address / PAGE_CELLS];
  if (!*page) {
    *page = alloc_zeroed(PAGE_CELLS, sizeof **page);
    for (Word i = 0; i < PAGE_CELLS; i++)
      (*page)[i] = first_value(memory, address / PAGE_CELLS * PAGE_CELLS + i);
  }
  (*page)[address % PAGE_CELLS] = value;
}

void memory_report(const ImageMemory *memory, StepEventKind kind, Word a, Word b) {
  if (!events_wanted(memory->options) || memory->run->fault)
    return;
  const Machine *machine = memory->program->machine;
  const bool is_address = kind == EVENT_LOAD || kind == EVENT_STORE;
  event_report(memory->options, kind, is_address ? a : machine_value(machine, a),
               machine_value(machine, b));
}

void memory_jump(ImageMemory *memory, StepEventKind kind, Word target) {
  if (events_wanted(memory->options) && !memory->run->fault && !memory->run->halted) {
    const ImageCell *cells = memory->image->items;
    const Word index = target - memory->encoding->origin;
    event_report(memory->options, kind, in_image(memory, target) ? cells[index].line : 0, 0);
  }
  if (kind != EVENT_NO_JUMP)
    memory->pc = target;
}

bool memory_running(const ImageMemory *memory) {
  return !memory->run->fault && !memory->run->halted &&
         !(memory->start->fragment && memory->pc == memory->image->code_end);
}

bool memory_ran_off(ImageMemory *memory) {
  return !in_image(memory, memory->pc) && peek(memory, memory->pc) == 0;
}

bool memory_fetch(ImageMemory *memory, const Word *opcode, Native *native) {
  Run *run = memory->run;
  const Word pc = memory->pc;
  if (!run_may_step(run, memory->program->machine, memory->options) || !reach(memory, pc))
    return false;
  run->steps++;
  if (in_image(memory, pc))
    run->line = memory->image->items[pc - memory->encoding->origin].line;
  Word cells[MAX_NATIVE_CELLS];
  for (Word i = 0; i < MAX_NATIVE_CELLS; i++)
    cells[i] = peek(memory, pc + i);
  if (opcode)
    cells[0] = *opcode;
  run->fault = memory->encoding->decode(cells, native);
  if (run->fault)
    return false;
  memory->pc += native->size;
  return reach(memory, memory->pc - 1);
}
