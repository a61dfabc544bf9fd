// The part of the lanes that needs no vector instructions: setting up, and reading results.
#include "vm/lanes/lanes.h"

#include "base/alloc.h"
#include "vm/lanes/simd.h"

#include <stdlib.h>

DECLARE_KERNELS(LanesKernel, lanes_kernel);

// Past this many columns, memory is given back between runs instead of being refilled.
enum { KEPT_MEMORY_CELLS = 256 };

void column_fill(Column *column, uint32_t bits, Word word) {
  if (bits <= 16)
    for (uint32_t lane = 0; lane < LANE_COUNT; lane++)
      column->narrow[lane] = (uint16_t)word;
  else
    for (uint32_t lane = 0; lane < LANE_COUNT; lane++)
      column->wide[lane] = word;
}

static uint32_t cost_of(const Op *op, const Effects *effects, uint8_t flags) {
  return 1U + (uint32_t)__builtin_popcount(flags) + (prim_divides(op->prim) ? 6U : 0U) +
         (effects->has_target ? 1U : 0U) +
         (effects->reads_memory || effects->writes_memory ? 6U : 0U) +
         (op->kind == OP_RETURN ? 6U : 0U);
}

static void columns_open(ColumnArray *columns, size_t count) {
  if (!columns->at)
    columns->at = alloc_zeroed(count + 1, sizeof(Column *));
}

static void columns_clear(ColumnArray *columns) {
  while (columns->made.count) {
    const uint32_t index = columns->made.items[--columns->made.count];
    free(columns->at[index]);
    columns->at[index] = NULL;
  }
}

Lanes *lanes_new(const Program *program, LiveSet at_exit) {
  const Machine *machine = program->machine;
  const size_t stack_cells = machine->stack_depth < LANE_ROWS ? machine->stack_depth : LANE_ROWS;
  Liveness liveness;
  liveness_find(program, at_exit, &liveness);
  Lanes *lanes = alloc_aligned(1, sizeof *lanes);
  lanes->program = program;
  lanes->at_entry = liveness.before[0];
  lanes->kernel = PICK_KERNEL(lanes_kernel, machine->bits);
  lanes->insns = alloc_aligned(program->code.count + 1, sizeof *lanes->insns);
  for (uint32_t i = 0; i < program->code.count; i++) {
    const Insn *insn = &program->code.at[i];
    const Op *op = &machine->ops[insn->op];
    const Effects effects = insn_effects(machine, insn);
    LaneInsn *ready = &lanes->insns[i];
    column_fill(&ready->a, machine->bits,
                op->kind == OP_CALL ? program->address[i + 1] : insn->a.value);
    column_fill(&ready->b, machine->bits, insn->b.value);
    column_fill(&ready->dst, machine->bits, insn->dst.value);
    ready->flags = (uint8_t)(op->flags & liveness.after[i] >> MAX_REGISTERS);
    ready->cost = cost_of(op, &effects, ready->flags);
    if (effects.reads_memory || effects.writes_memory)
      columns_open(&lanes->memory, machine->memory_end);
    if (effects.uses_stack)
      columns_open(&lanes->stack, stack_cells);
    if (op->kind == OP_CALL || op->kind == OP_RETURN)
      columns_open(&lanes->from_call, stack_cells);
    if (op->kind == OP_WRITE)
      columns_open(&lanes->output, LANE_ROWS);
  }
  return lanes;
}

void lanes_free(Lanes *lanes) {
  if (!lanes)
    return;
  ColumnArray *const all[] = {&lanes->output, &lanes->stack, &lanes->from_call, &lanes->memory};
  for (size_t i = 0; i < COUNT_OF(all); i++) {
    columns_clear(all[i]);
    free(all[i]->at);
    free(all[i]->made.items);
  }
  free(lanes->insns);
  free(lanes);
}

static void reset_cell(Lanes *lanes, const LaneStart *start, Word address) {
  column_fill(lanes->memory.at[address], lanes->program->machine->bits,
              start_cell(lanes->program, &start->common, address));
}

Column *lanes_make_column(Lanes *lanes, const LaneStart *start, ColumnArray *columns,
                          uint32_t index) {
  columns->at[index] = alloc_aligned(1, sizeof(Column));
  LIST_PUSH(&columns->made, index);
  if (columns == &lanes->memory)
    reset_cell(lanes, start, index);
  return columns->at[index];
}

void lanes_reset_memory(Lanes *lanes, const LaneStart *start) {
  lanes->work += lanes->memory.made.count;
  if (lanes->memory.made.count > KEPT_MEMORY_CELLS)
    columns_clear(&lanes->memory);
  for (size_t i = 0; i < lanes->memory.made.count; i++)
    reset_cell(lanes, start, lanes->memory.made.items[i]);
}

uint32_t lanes_steps(const Lanes *lanes, uint32_t lane) {
  const uint32_t bits = lanes->program->machine->bits;
  return lanes->shared_steps + (lanes->has_older_steps ? lanes->older_steps[lane] : 0) +
         (lanes->has_recent_steps ? column_get(&lanes->recent_steps, bits, lane) : 0);
}
