// The plain interpreter of the core. It defines what lanes and Z3 must compute, so it stays
// simple.
#include "base/alloc.h"
#include "vm/core/events.h"
#include "vm/core/run.h"

#include <stdlib.h>

typedef struct {
  const Program *program;
  const Machine *machine;
  const Start *start;
  const RunOptions *options;
  Run *run;
  uint32_t next;
  Word *memory; // made at the first store
  LIST_OF(StackEntry) stack;
} Interpreter;

static void fail(Interpreter *self, Fault fault) {
  if (!self->run->fault)
    self->run->fault = fault;
}

static void report(const Interpreter *self, StepEventKind kind, Word a, Word b) {
  if (!events_wanted(self->options))
    return;
  const bool is_address = kind == EVENT_LOAD || kind == EVENT_STORE;
  event_report(self->options, kind, is_address ? a : machine_value(self->machine, a),
               machine_value(self->machine, b));
}

static void report_jump(const Interpreter *self, StepEventKind kind, uint32_t target) {
  if (events_wanted(self->options) && !self->run->fault)
    event_report(self->options, kind,
                 target < self->program->code.count ? self->program->line[target] : 0, 0);
}

static void jump_if(Interpreter *self, bool taken, uint32_t target) {
  report_jump(self, taken ? EVENT_JUMP : EVENT_NO_JUMP, target);
  if (taken)
    self->next = target;
}

static bool locate(Interpreter *self, Operand operand, Word *address) {
  *address = operand.kind == OPERAND_DIRECT ? operand.value : self->run->registers[operand.value];
  if (*address < self->program->memory_first || *address >= self->machine->memory_end)
    fail(self, self->machine->on_bad_address);
  return !self->run->fault;
}

static Word fetch(Interpreter *self, Operand operand) {
  Word address = 0;
  if (operand.kind == OPERAND_REGISTER)
    return self->run->registers[operand.value];
  if (!operand_in_memory(operand))
    return operand.value;
  if (!locate(self, operand, &address))
    return 0;
  const Word value =
      self->memory ? self->memory[address] : start_cell(self->program, self->start, address);
  report(self, EVENT_LOAD, address, value);
  return value;
}

static void store(Interpreter *self, Operand operand, Word value) {
  Word address = 0;
  if (operand.kind == OPERAND_REGISTER && !self->run->fault)
    self->run->registers[operand.value] = value;
  if (!operand_in_memory(operand) || !locate(self, operand, &address))
    return;
  if (!self->memory) {
    self->memory = alloc_zeroed(self->machine->memory_end, sizeof *self->memory);
    if (self->start->memory_seed || self->start->cell_count || self->program->data_count)
      for (Word i = self->program->memory_first; i < self->machine->memory_end; i++)
        self->memory[i] = start_cell(self->program, self->start, i);
  }
  self->memory[address] = value;
  report(self, EVENT_STORE, address, value);
}

static void push(Interpreter *self, Word value, bool from_call) {
  if (self->stack.count == self->machine->stack_depth) {
    fail(self, self->machine->on_full_stack);
    return;
  }
  LIST_PUSH(&self->stack, ((StackEntry){value, from_call}));
  report(self, EVENT_PUSH, value, 0);
}

// An empty stack halts the run where `when_empty` is no fault.
static bool pop(Interpreter *self, bool to_return, Fault when_empty, Word *value) {
  if (!self->stack.count) {
    fail(self, when_empty);
    self->run->halted = !when_empty;
    return false;
  }
  if (self->start->fragment && self->stack.items[self->stack.count - 1].from_call != to_return) {
    fail(self, FAULT_POSITION_DEPENDENT);
    return false;
  }
  *value = self->stack.items[--self->stack.count].value;
  report(self, EVENT_POP, *value, 0);
  return true;
}

static void compute(Interpreter *self, const Op *op, Operand dst, Word a, Word b) {
  const uint32_t bits = self->machine->bits;
  if (prim_faults(op->prim, a, b, bits)) {
    fail(self, prim_divides(op->prim) && b == 0 ? self->machine->on_zero_divisor : FAULT_OVERFLOW);
    return;
  }
  const Word result = prim_apply(op->prim, a, b, bits);
  if (!dst.kind && op->prim == PRIM_SUB)
    report(self, EVENT_DIFFERENCE, a, b);
  event_report_overflow(self->options, op->prim, a, b, bits);
  store(self, dst, result);
  if (self->run->fault)
    return;
  const uint32_t flags = (result == 0 ? FLAG_Z : 0U) | (result >> (bits - 1) ? FLAG_N : 0U) |
                         (carry_apply(op->carry, a, b, bits) ? FLAG_C : 0U);
  self->run->flags = (uint8_t)((self->run->flags & ~(uint32_t)op->flags) | (flags & op->flags));
}

static void execute(Interpreter *self, const Insn *insn) {
  const Op *op = &self->machine->ops[insn->op];
  Run *run = self->run;
  const Word a = fetch(self, insn->a);
  const Word b = fetch(self, insn->b);
  Word value = 0;
  if (run->fault)
    return;
  switch (op->kind) {
  case OP_COMPUTE:
  case OP_LOAD:
  case OP_STORE: compute(self, op, insn->dst, a, b); break;
  case OP_READ:
    if (run_read(run, self->start, self->options, &value))
      store(self, insn->dst, value);
    break;
  case OP_WRITE: LIST_PUSH(&run->output, machine_value(self->machine, a)); break;
  case OP_PUSH: push(self, a, false); break;
  case OP_POP:
    if (pop(self, false, FAULT_STACK_UNDERFLOW, &value))
      store(self, insn->dst, value);
    break;
  case OP_JUMP: jump_if(self, true, insn->target); break;
  case OP_BRANCH: jump_if(self, op->condition >> run->flags & 1, insn->target); break;
  case OP_BRANCH_IF:
    jump_if(self, prim_apply(op->prim, a, b, self->machine->bits), insn->target);
    break;
  case OP_CALL:
    push(self, self->program->address[self->next], true);
    report_jump(self, EVENT_CALL, insn->target);
    self->next = insn->target;
    break;
  case OP_RETURN:
    if (!pop(self, true, self->machine->on_empty_return, &value))
      break;
    fail(self, program_return_index(self->program, value, &self->next));
    report_jump(self, EVENT_RETURN, self->next);
    break;
  case OP_HALT: run->halted = true; break;
  case OP_NOP:
  case OP_KIND_COUNT: break;
  }
}

static bool left_traces(const Interpreter *self) {
  if (self->memory)
    for (Word i = self->program->memory_first; i < self->machine->memory_end; i++)
      if (self->memory[i] != start_cell(self->program, self->start, i))
        return true;
  return self->stack.count != 0;
}

void core_run(const Program *program, const Start *start, const RunOptions *options, Run *run) {
  Interpreter self = {.program = program,
                      .machine = program->machine,
                      .start = start,
                      .options = options,
                      .run = run};
  const uint32_t limit =
      options && options->step_limit ? options->step_limit : self.machine->step_limit;
  run_begin(run, start);
  while (!run->fault && !run->halted) {
    if (self.next >= program->code.count) {
      run->fault = start->fragment ? FAULT_NONE : self.machine->on_off_end;
      break;
    }
    if (run->steps >= limit) {
      run->fault = FAULT_STEP_LIMIT;
      break;
    }
    run->steps++;
    run->line = program->line[self.next];
    execute(&self, &program->code.at[self.next++]);
    if (options && options->trace)
      options->trace(options->context, run);
  }
  run->left_traces = start->fragment && left_traces(&self);
  free(self.memory);
  free(self.stack.items);
}
