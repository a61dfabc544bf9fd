// The plain interpreter of the model. It defines what lanes and Z3 must compute, so it stays
// simple.
#include "base/alloc.h"
#include "vm/run.h"

#include <stdlib.h>

typedef struct {
  const Program *program;
  const Machine *machine;
  const Start *start;
  const RunOptions *options;
  Run *run;
  uint32_t next;
  Word *memory; // made at the first store
  struct {
    Word *items;
    size_t count, capacity;
  } stack;
} Model;

static void fail(Model *model, Fault fault) {
  if (!model->run->fault)
    model->run->fault = fault;
}

static bool locate(Model *model, Operand operand, Word *address) {
  *address = operand.kind == OPERAND_DIRECT ? operand.value : model->run->registers[operand.value];
  if (*address < model->program->memory_first || *address >= model->machine->memory_end)
    fail(model, model->machine->on_bad_address);
  return !model->run->fault;
}

static Word fetch(Model *model, Operand operand) {
  Word address = 0;
  if (operand.kind == OPERAND_REGISTER)
    return model->run->registers[operand.value];
  if (!operand_in_memory(operand))
    return operand.value;
  if (!locate(model, operand, &address))
    return 0;
  return model->memory ? model->memory[address] : start_cell(model->program, model->start, address);
}

static void store(Model *model, Operand operand, Word value) {
  Word address = 0;
  if (operand.kind == OPERAND_REGISTER && !model->run->fault)
    model->run->registers[operand.value] = value;
  if (!operand_in_memory(operand) || !locate(model, operand, &address))
    return;
  if (!model->memory) {
    model->memory = alloc_zeroed(model->machine->memory_end, sizeof *model->memory);
    if (model->start->memory_seed || model->start->cell_count || model->program->data_count)
      for (Word i = model->program->memory_first; i < model->machine->memory_end; i++)
        model->memory[i] = start_cell(model->program, model->start, i);
  }
  model->memory[address] = value;
}

static void push(Model *model, Word value) {
  if (model->stack.count == model->machine->stack_depth)
    fail(model, model->machine->on_full_stack);
  else
    LIST_PUSH(&model->stack, value);
}

static void compute(Model *model, const Op *op, Operand dst, Word a, Word b) {
  const uint32_t bits = model->machine->bits;
  if (prim_faults(op->prim, a, b, bits)) {
    fail(model,
         prim_divides(op->prim) && b == 0 ? model->machine->on_zero_divisor : FAULT_OVERFLOW);
    return;
  }
  const Word result = prim_apply(op->prim, a, b, bits);
  store(model, dst, result);
  if (model->run->fault)
    return;
  const uint32_t flags = (result == 0 ? FLAG_Z : 0U) | (result >> (bits - 1) ? FLAG_N : 0U) |
                         (carry_apply(op->carry, a, b, bits) ? FLAG_C : 0U);
  model->run->flags = (uint8_t)((model->run->flags & ~(uint32_t)op->flags) | (flags & op->flags));
}

static void return_from_call(Model *model) {
  if (model->stack.count) {
    const Word address = model->stack.items[--model->stack.count];
    fail(model, program_return_index(model->program, address, &model->next));
  } else {
    fail(model, model->machine->on_empty_return);
    model->run->halted = !model->run->fault;
  }
}

static void read_input(Model *model, Operand dst) {
  Word value = 0;
  if (run_read(model->run, model->start, model->options, &value))
    store(model, dst, value);
}

static void execute(Model *model, const Insn *insn) {
  const Op *op = &model->machine->ops[insn->op];
  Run *run = model->run;
  const Word a = fetch(model, insn->a);
  const Word b = fetch(model, insn->b);
  if (run->fault)
    return;
  switch (op->kind) {
  case OP_COMPUTE:
  case OP_LOAD:
  case OP_STORE: compute(model, op, insn->dst, a, b); break;
  case OP_READ: read_input(model, insn->dst); break;
  case OP_WRITE: LIST_PUSH(&run->output, machine_value(model->machine, a)); break;
  case OP_PUSH: push(model, a); break;
  case OP_POP:
    if (model->stack.count == 0)
      fail(model, FAULT_STACK_UNDERFLOW);
    else
      store(model, insn->dst, model->stack.items[--model->stack.count]);
    break;
  case OP_JUMP: model->next = insn->target; break;
  case OP_BRANCH:
    if (op->condition >> run->flags & 1)
      model->next = insn->target;
    break;
  case OP_BRANCH_IF:
    if (prim_apply(op->prim, a, b, model->machine->bits))
      model->next = insn->target;
    break;
  case OP_CALL:
    push(model, model->program->address[model->next]);
    model->next = insn->target;
    break;
  case OP_RETURN: return_from_call(model); break;
  case OP_HALT: run->halted = true; break;
  case OP_NOP:
  case OP_KIND_COUNT: break;
  }
}

static bool left_traces(const Model *model) {
  if (model->memory)
    for (Word i = model->program->memory_first; i < model->machine->memory_end; i++)
      if (model->memory[i] != start_cell(model->program, model->start, i))
        return true;
  return model->stack.count != 0;
}

void model_run(const Program *program, const Start *start, const RunOptions *options, Run *run) {
  Model model = {.program = program,
                 .machine = program->machine,
                 .start = start,
                 .options = options,
                 .run = run};
  const uint32_t limit =
      options && options->step_limit ? options->step_limit : model.machine->step_limit;
  run_begin(run, start);
  while (!run->fault && !run->halted) {
    if (model.next >= program->code.count) {
      run->fault = start->fragment ? FAULT_NONE : model.machine->on_off_end;
      break;
    }
    if (run->steps >= limit) {
      run->fault = FAULT_STEP_LIMIT;
      break;
    }
    run->steps++;
    run->line = program->line[model.next];
    execute(&model, &program->code.at[model.next++]);
    if (options && options->trace)
      options->trace(options->context, run);
  }
  run->left_traces = start->fragment && left_traces(&model);
  free(model.memory);
  free(model.stack.items);
}
