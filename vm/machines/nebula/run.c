// The plain interpreter of all of Nebula: floats, frames, ports and special registers included.
#include "base/alloc.h"
#include "vm/image/memory.h"
#include "vm/machines/nebula/nebula.h"

enum { PORT_CONSOLE = 0, PORT_DRIVE = 1, PORT_FIRST_LINK = 11, PORT_FIRST_READY = 21, LINKS = 4 };
enum { COMPARISON = NEBULA_EQUAL | NEBULA_GREATER };

// The machine's number for each register of a Run.
static const uint8_t shown[] = {NEBULA_RAX,  NEBULA_RBX,  NEBULA_RCX, NEBULA_RDX,
                                NEBULA_RDST, NEBULA_RSRC, NEBULA_RBP, NEBULA_NULL};

typedef struct {
  ImageMemory memory;
  Run *run;
  Word registers[NEBULA_REGISTERS];
  uint64_t from_call; // a bit for each stack cell, for a fragment
} Nebula;

bool nebula_port_is_stream(Word port) {
  return port == PORT_CONSOLE || port - PORT_FIRST_LINK < LINKS;
}

// An operand with an offset or a shift becomes the literal or the address that it stands for.
static Operand resolve(const Nebula *machine, const Native *native, uint32_t index) {
  const Operand operand = native->operands[index];
  const Scaling scaling = native->scalings[index];
  if (!scaling.offset && !scaling.shift)
    return operand;
  return (Operand){operand.kind == OPERAND_INDIRECT ? OPERAND_DIRECT : OPERAND_IMMEDIATE,
                   (machine->registers[operand.value] << scaling.shift) +
                       word_cut(scaling.offset, 32)};
}

static Word address_of(const Nebula *machine, Operand operand) {
  return operand.kind == OPERAND_DIRECT ? operand.value : machine->registers[operand.value];
}

static Word get(Nebula *machine, Operand operand) {
  if (!operand_in_memory(operand))
    return operand.kind == OPERAND_REGISTER ? machine->registers[operand.value] : operand.value;
  const Word value = memory_read(&machine->memory, address_of(machine, operand));
  memory_report(&machine->memory, EVENT_LOAD, address_of(machine, operand), value);
  return value;
}

static void put(Nebula *machine, Operand operand, Word value) {
  if (operand.kind == OPERAND_REGISTER && !machine->run->fault)
    machine->registers[operand.value] = value;
  if (!operand_in_memory(operand))
    return;
  memory_write(&machine->memory, address_of(machine, operand), value);
  memory_report(&machine->memory, EVENT_STORE, address_of(machine, operand), value);
}

static void jump(Nebula *machine, StepEventKind kind, Word target) {
  memory_jump(&machine->memory, kind, target);
  machine->registers[NEBULA_RIP] = machine->memory.pc;
}

static void compute(Nebula *machine, uint32_t subtype, Operand dst, Word a, Word b) {
  static const Prim prims[] = {
      [BINARY_ADD] = PRIM_ADD, [BINARY_SUB] = PRIM_SUB, [BINARY_MUL] = PRIM_MUL};
  if (subtype < COUNT_OF(prims))
    event_report_overflow(machine->memory.options, prims[subtype], a, b, 32);
  put(machine, dst, nebula_binary(subtype, a, b, &machine->run->fault));
}

static void compare(Nebula *machine, uint32_t subtype, Word a, Word b) {
  if (subtype == COMPARE_UNSIGNED)
    event_report(machine->memory.options, EVENT_COMPARISON, a, b);
  else if (subtype == COMPARE_SIGNED)
    memory_report(&machine->memory, EVENT_COMPARISON, a, b);
  machine->registers[NEBULA_RFLAGS] = nebula_compare(subtype, a, b);
}

static int64_t stack_depth(const Nebula *machine) {
  return word_signed(machine->registers[NEBULA_RSP] - machine->registers[NEBULA_RSS], 32);
}

static uint64_t stack_bit(Word address) {
  return address < 64 ? UINT64_C(1) << address : 0;
}

// As on the real machine, one push more than RSZ fits.
static void push(Nebula *machine, Word value, bool from_call) {
  const uint64_t bit = stack_bit(machine->registers[NEBULA_RSP]);
  machine->from_call = from_call ? machine->from_call | bit : machine->from_call & ~bit;
  if (stack_depth(machine) > word_signed(machine->registers[NEBULA_RSZ], 32))
    machine->run->fault = FAULT_STACK_OVERFLOW;
  else
    memory_write(&machine->memory, machine->registers[NEBULA_RSP]++, value);
  memory_report(&machine->memory, EVENT_PUSH, value, 0);
}

static void pop(Nebula *machine, bool to_return, Word *value) {
  const bool from_call = machine->from_call & stack_bit(machine->registers[NEBULA_RSP] - 1);
  if (stack_depth(machine) <= 0)
    machine->run->fault = FAULT_STACK_UNDERFLOW;
  else if (machine->memory.start->fragment && from_call != to_return)
    machine->run->fault = FAULT_POSITION_DEPENDENT;
  else
    *value = memory_read(&machine->memory, --machine->registers[NEBULA_RSP]);
  memory_report(&machine->memory, EVENT_POP, *value, 0);
}

static void grow_stack(Nebula *machine, int64_t cells) {
  const int64_t depth = stack_depth(machine) + cells;
  if (machine->run->fault)
    return;
  if (depth < 0)
    machine->run->fault = FAULT_STACK_UNDERFLOW;
  else if (depth > word_signed(machine->registers[NEBULA_RSZ], 32) + 1)
    machine->run->fault = FAULT_STACK_OVERFLOW;
  else
    machine->registers[NEBULA_RSP] += (Word)cells;
}

static bool condition_holds(uint32_t subtype, Word flags) {
  const bool equal = flags & NEBULA_EQUAL;
  const bool greater = flags & NEBULA_GREATER;
  switch (subtype) {
  case JMPC_E: return equal;
  case JMPC_NE: return !equal;
  case JMPC_L: return !equal && !greater;
  case JMPC_LE: return !greater;
  case JMPC_G: return greater;
  default: return equal || greater;
  }
}

static void input(Nebula *machine, Word port, Operand dst) {
  const ImageMemory *memory = &machine->memory;
  Run *run = machine->run;
  Word value = run->reads < memory->start->stream_count;
  if (nebula_port_is_stream(port))
    run_read(run, memory->start, memory->options, &value);
  else if (port - PORT_FIRST_READY >= LINKS)
    run->fault = port == PORT_DRIVE ? FAULT_BLOCKED : FAULT_INVALID_PORT;
  put(machine, dst, value);
}

static void output(Run *run, Word port, Word value) {
  if (nebula_port_is_stream(port))
    LIST_PUSH(&run->output, word_signed(value, 32));
  else
    run->fault = port == PORT_DRIVE ? FAULT_BLOCKED : FAULT_INVALID_PORT;
}

static void execute(Nebula *machine, const Native *native) {
  Run *run = machine->run;
  Word *registers = machine->registers;
  const Operand first = resolve(machine, native, 0);
  const uint32_t subtype = native->form->subtype;
  Word values[MAX_NATIVE_OPERANDS] = {0};
  for (uint32_t i = 0; native->form->roles[i]; i++)
    if (native->form->roles[i] != ROLE_DST)
      values[i] = get(machine, resolve(machine, native, i));
  if (run->fault)
    return;
  switch ((NebulaOpcode)native->form->opcode) {
  case NEBULA_NOP: break;
  case NEBULA_MOV: put(machine, first, values[1]); break;
  case NEBULA_PUSH: push(machine, values[0], false); break;
  case NEBULA_POP:
    // The address is found after rsp has moved.
    pop(machine, false, &values[0]);
    put(machine, resolve(machine, native, 0), values[0]);
    break;
  case NEBULA_BINARY: compute(machine, subtype, first, values[1], values[2]); break;
  case NEBULA_UNARY: put(machine, first, nebula_unary(subtype, values[1], &run->fault)); break;
  case NEBULA_JMP: jump(machine, EVENT_JUMP, values[0]); break;
  case NEBULA_JMPC:
    jump(machine, condition_holds(subtype, registers[NEBULA_RFLAGS]) ? EVENT_JUMP : EVENT_NO_JUMP,
         values[0]);
    break;
  case NEBULA_CMP: compare(machine, subtype, values[0], values[1]); break;
  case NEBULA_OUT: output(run, values[0], values[1]); break;
  case NEBULA_IN: input(machine, values[0], resolve(machine, native, 1)); break;
  case NEBULA_CALL:
    push(machine, registers[NEBULA_RIP], true);
    jump(machine, EVENT_CALL, values[0]);
    break;
  case NEBULA_RET:
    pop(machine, true, &registers[NEBULA_RIP]);
    grow_stack(machine, -word_signed(values[0], 32));
    jump(machine, EVENT_RETURN, registers[NEBULA_RIP]);
    break;
  case NEBULA_ENTER:
    push(machine, registers[NEBULA_RBP], false);
    put(machine, operand_register(NEBULA_RBP), registers[NEBULA_RSP]);
    grow_stack(machine, word_signed(values[0], 32));
    break;
  case NEBULA_LEAVE:
    registers[NEBULA_RSP] = registers[NEBULA_RBP];
    pop(machine, false, &registers[NEBULA_RBP]);
    break;
  case NEBULA_HALT: run->halted = true; break;
  }
}

static void show_registers(const Nebula *machine) {
  Run *run = machine->run;
  for (uint32_t i = 0; i < COUNT_OF(shown); i++)
    run->registers[i] = machine->registers[shown[i]];
  run->flags = (uint8_t)((run->flags & FLAG_N) | (machine->registers[NEBULA_RFLAGS] & COMPARISON));
}

void nebula_run(const Program *program, const Start *start, const RunOptions *options, Run *run) {
  Nebula machine = {.run = run};
  ImageMemory *memory = &machine.memory;
  memory_open(memory, program, start, options, run);
  for (uint32_t i = 0; i < COUNT_OF(shown); i++)
    machine.registers[shown[i]] = start->registers[i];
  machine.registers[NEBULA_RSZ] = NEBULA_STACK_CELLS;
  machine.registers[NEBULA_RFLAGS] = start->flags & COMPARISON;
  Native native;
  while (memory_running(memory)) {
    const bool sliding = memory_ran_off(memory);
    if (!memory_fetch(memory, NULL, &native))
      break;
    machine.registers[NEBULA_RIP] = memory->pc;
    execute(&machine, &native);
    memory->pc = machine.registers[NEBULA_RIP];
    show_registers(&machine);
    event_report(options, EVENT_DEPTH, stack_depth(&machine), 0);
    // Thousands of empty cells would bury the program's own steps.
    if (!sliding)
      run_trace(run, options);
  }
  run->left_traces = start->fragment && machine.registers[NEBULA_RSP] != 0;
  memory_close(memory);
}
