// The plain interpreter of all of RISA, unaligned words and self-modifying code included.
#include "vm/image/memory.h"
#include "vm/machines/risa/risa.h"

static void set_flag(Run *run, uint32_t flag, bool value) {
  run->flags = (uint8_t)(value ? run->flags | flag : run->flags & ~flag);
}

static void assign(Run *run, Word number, Word value) {
  if (run->fault)
    return;
  run->registers[number] = value & UINT16_MAX;
  set_flag(run, FLAG_Z, run->registers[number] == 0);
}

static Word load(ImageMemory *memory, Word address) {
  const Word value = memory_read(memory, address) << 8 | memory_read(memory, address + 1);
  memory_report(memory, EVENT_LOAD, address, value);
  return value;
}

// The low byte goes first, so that a word that does not fit changes nothing.
static void store(ImageMemory *memory, Word address, Word value) {
  memory_write(memory, address + 1, value & UINT8_MAX);
  memory_write(memory, address, value >> 8);
  memory_report(memory, EVENT_STORE, address, value);
}

static void execute(ImageMemory *memory, const Native *native) {
  Run *run = memory->run;
  const Word first = native->operands[0].value;
  const Word second = native->operands[1].value;
  const Word a = run->registers[first % MAX_REGISTERS];
  const Word b = run->registers[second % MAX_REGISTERS];
  switch ((RisaOpcode)native->form->opcode) {
  case RISA_MOVIMM: assign(run, first, second); break;
  case RISA_MOV: assign(run, first, b); break;
  case RISA_LOAD: assign(run, first, load(memory, second)); break;
  case RISA_STORE: store(memory, first, b); break;
  case RISA_ADD:
    event_report_overflow(memory->options, PRIM_ADD, a, b, 16);
    assign(run, first, a + b);
    set_flag(run, FLAG_C, a + b > UINT16_MAX);
    break;
  case RISA_SUB:
    event_report_overflow(memory->options, PRIM_SUB, a, b, 16);
    assign(run, first, a - b);
    set_flag(run, FLAG_C, a < b);
    break;
  case RISA_CMP:
    memory_report(memory, EVENT_DIFFERENCE, a, b);
    event_report_overflow(memory->options, PRIM_SUB, a, b, 16);
    set_flag(run, FLAG_Z, a == b);
    set_flag(run, FLAG_C, a < b);
    break;
  case RISA_JMP: memory_jump(memory, EVENT_JUMP, first); break;
  case RISA_JMPZ:
    memory_jump(memory, run->flags & FLAG_Z ? EVENT_JUMP : EVENT_NO_JUMP, first);
    break;
  case RISA_JMPNZ:
    memory_jump(memory, run->flags & FLAG_Z ? EVENT_NO_JUMP : EVENT_JUMP, first);
    break;
  case RISA_HALT: run->halted = true; break;
  }
}

void risa_run(const Program *program, const Start *start, const RunOptions *options, Run *run) {
  ImageMemory memory;
  memory_open(&memory, program, start, options, run);
  while (memory_running(&memory)) {
    Native native;
    if (memory_ran_off(&memory)) {
      run->fault = FAULT_OFF_END;
    } else if (memory_fetch(&memory, NULL, &native)) {
      execute(&memory, &native);
      run_trace(run, options);
    }
  }
  memory_close(&memory);
}
