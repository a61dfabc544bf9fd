// The plain interpreter of all of Synacor, self-modifying code included.
#include "base/alloc.h"
#include "vm/image/memory.h"
#include "vm/machines/synacor/synacor.h"

#include <stdlib.h>

// The document's stack is unbounded; this only keeps a runaway program from taking all memory.
enum { STACK_LIMIT = 1 << 24 };

typedef struct {
  ImageMemory memory;
  LIST_OF(StackEntry) stack;
} Synacor;

static void push(Synacor *machine, Word value, bool from_call) {
  if (machine->stack.count == STACK_LIMIT)
    machine->memory.run->fault = FAULT_STACK_OVERFLOW;
  else
    LIST_PUSH(&machine->stack, ((StackEntry){value, from_call}));
  memory_report(&machine->memory, EVENT_PUSH, value, 0);
}

static void pop(Synacor *machine, bool to_return, Word *value) {
  Run *run = machine->memory.run;
  const size_t depth = machine->stack.count;
  if (!depth && to_return)
    run->halted = true;
  else if (!depth)
    run->fault = FAULT_STACK_UNDERFLOW;
  else if (machine->memory.start->fragment &&
           machine->stack.items[depth - 1].from_call != to_return)
    run->fault = FAULT_POSITION_DEPENDENT;
  else
    *value = machine->stack.items[--machine->stack.count].value;
  if (depth)
    memory_report(&machine->memory, EVENT_POP, *value, 0);
}

// A cell has 16 bits and rmem keeps them all, so a register can hold more than a number can.
static void execute(Synacor *machine, const Native *native) {
  ImageMemory *memory = &machine->memory;
  Run *run = memory->run;
  Word values[MAX_NATIVE_OPERANDS];
  for (uint32_t i = 0; i < MAX_NATIVE_OPERANDS; i++) {
    const Operand operand = native->operands[i];
    values[i] = operand.kind == OPERAND_REGISTER ? run->registers[operand.value] : operand.value;
  }
  const Word a = values[0];
  const Word b = values[1];
  const Word c = values[2];
  Word *result = &run->registers[native->operands[0].value % SYNACOR_REGISTERS];
  switch ((SynacorOpcode)native->form->opcode) {
  case SYNACOR_halt: run->halted = true; break;
  case SYNACOR_set: *result = b; break;
  case SYNACOR_push: push(machine, a, false); break;
  case SYNACOR_pop: pop(machine, false, result); break;
  case SYNACOR_eq:
  case SYNACOR_gt:
    memory_report(memory, EVENT_COMPARISON, b, c);
    *result = native->form->opcode == SYNACOR_eq ? b == c : b > c;
    break;
  case SYNACOR_jmp: memory_jump(memory, EVENT_JUMP, a); break;
  case SYNACOR_jt: memory_jump(memory, a ? EVENT_JUMP : EVENT_NO_JUMP, b); break;
  case SYNACOR_jf: memory_jump(memory, a ? EVENT_NO_JUMP : EVENT_JUMP, b); break;
  case SYNACOR_add: *result = (b + c) % SYNACOR_MODULUS; break;
  case SYNACOR_mult: *result = b * c % SYNACOR_MODULUS; break;
  case SYNACOR_mod:
    if (c == 0)
      run->fault = FAULT_MOD_ZERO;
    else
      *result = b % c;
    break;
  case SYNACOR_and: *result = b & c; break;
  case SYNACOR_or: *result = b | c; break;
  case SYNACOR_not: *result = ~b % SYNACOR_MODULUS; break;
  case SYNACOR_rmem:
    *result = memory_read(memory, b % SYNACOR_MODULUS);
    memory_report(memory, EVENT_LOAD, b % SYNACOR_MODULUS, *result);
    break;
  case SYNACOR_wmem:
    memory_write(memory, a % SYNACOR_MODULUS, b);
    memory_report(memory, EVENT_STORE, a % SYNACOR_MODULUS, b);
    break;
  case SYNACOR_call:
    push(machine, memory->pc, true);
    memory_jump(memory, EVENT_CALL, a);
    break;
  case SYNACOR_ret:
    pop(machine, true, &memory->pc);
    memory_jump(memory, EVENT_RETURN, memory->pc);
    break;
  case SYNACOR_out: LIST_PUSH(&run->output, a); break;
  case SYNACOR_in: run_read(run, memory->start, memory->options, result); break;
  case SYNACOR_noop: break;
  }
}

void synacor_run(const Program *program, const Start *start, const RunOptions *options, Run *run) {
  Synacor machine = {0};
  ImageMemory *memory = &machine.memory;
  memory_open(memory, program, start, options, run);
  // The 0 after the program is a halt, but no step of the program's own.
  while (memory_running(memory) && !memory_ran_off(memory)) {
    Word opcode = memory_read(memory, memory->pc);
    if (opcode - SYNACOR_MODULUS < SYNACOR_REGISTERS)
      opcode = run->registers[opcode - SYNACOR_MODULUS];
    Native native;
    if (!memory_fetch(memory, &opcode, &native))
      break;
    execute(&machine, &native);
    run_trace(run, options);
  }
  // Only a fragment that has strayed from its code gets to a 0 before its end.
  run->halted |= start->fragment && memory_running(memory);
  run->left_traces = start->fragment && machine.stack.count != 0;
  memory_close(memory);
  free(machine.stack.items);
}
