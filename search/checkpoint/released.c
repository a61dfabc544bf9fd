#include "search/checkpoint/released.h"

#include "search/checkpoint/records.h"

#include <string.h>

// It left out Sphinx's bitwise instructions.
static bool was_left_out(const Machine *machine, const Op *op) {
  return strcmp(machine->name, "sphinx") == 0 && op->kind == OP_COMPUTE &&
         (op->prim == PRIM_AND || op->prim == PRIM_OR || op->prim == PRIM_XOR);
}

uint64_t released_digest_space(const Goal *goal) {
  const Machine *machine = goal->contract.machine;
  Goal then = *goal;
  for (uint32_t row = 0; row < machine->op_count; row++)
    then.space.ops |= (uint64_t)was_left_out(machine, &machine->ops[row]) << row;
  return digest_space(&then);
}

// It never tried a literal as the first operand. It ran a fragment at address 0, where a return
// could go anywhere, and gave it Sphinx's closing loop. It counted preserved registers against the
// budget.
bool released_bounds_hold(const Goal *goal) {
  const Contract *contract = &goal->contract;
  const Machine *machine = contract->machine;
  bool hold = !goal->max_steps && !(contract->fragment && strcmp(machine->name, "sphinx") == 0) &&
              !(contract->preserved & ~contract->inputs &&
                goal->space.registers < machine->writable_registers);
  for (uint32_t row = 0; row < machine->op_count; row++) {
    const Op *op = &machine->ops[row];
    if (space_allows(machine, &goal->space, row))
      hold &= !op->undocumented_a && !was_left_out(machine, op) &&
              !(contract->fragment && op->kind == OP_RETURN);
  }
  return hold;
}
