// For a space without branches, code that only jumps forward runs straight through. A truth value
// says whether the model would have come to each place, and an assignment there selects by it.
#include "base/alloc.h"
#include "search/compile/profile.h"

#include <stdlib.h>

typedef struct {
  const Ir *branching;
  Ir flat;
  IrValue reached;   // 1 or 0
  IrValue *arrivals; // by label: whether a jump so far has gone there
  size_t join;       // from this instruction on, every way has met again
  uint32_t output;   // holds what one of the ways has written until then, or is 0
} Flattening;

static void assign_if_reached(Flattening *self, uint32_t variable, IrValue value) {
  ir_move(&self->flat, variable, ir_select(&self->flat, self->reached, value, ir_of(variable)));
}

static void take_jump(Flattening *self, const IrInsn *insn) {
  Ir *flat = &self->flat;
  IrValue jumps = self->reached;
  if (insn->kind == IR_BRANCH) {
    const IrValue holds =
        ir_value(flat, (IrInsn){IR_SET, .a = insn->a, .b = insn->b,
                                .is_unsigned = insn->is_unsigned, .taken = insn->taken});
    jumps = ir_compute(flat, IR_AND, jumps, holds);
    jumps = ir_is(self->reached, 1) ? holds : jumps;
  }
  self->arrivals[insn->label] = ir_compute(flat, IR_OR, self->arrivals[insn->label], jumps);
  self->reached = ir_compute(flat, IR_XOR, self->reached, jumps);
}

static void take_label(Flattening *self, size_t at) {
  Ir *flat = &self->flat;
  self->reached =
      ir_compute(flat, IR_OR, self->reached, self->arrivals[self->branching->items[at].label]);
  if (at < self->join)
    return;
  self->reached = ir_number(1);
  if (self->output)
    ir_add(flat, (IrInsn){IR_OUTPUT, .a = ir_of(self->output)});
  self->output = 0;
}

// False if the instruction has an effect that cannot be held back.
static bool take_under_condition(Flattening *self, IrInsn insn) {
  Ir *flat = &self->flat;
  if (insn.kind == IR_OUTPUT) {
    self->output = self->output ? self->output : ir_copy_of(flat, insn.a);
    assign_if_reached(self, self->output, insn.a);
    return true;
  }
  if (!ir_computes(&insn))
    return false;
  if ((insn.kind == IR_DIV || insn.kind == IR_REM) && insn.b.variable)
    insn.b = ir_select(flat, self->reached, insn.b, ir_number(1));
  if (ir_count_writes(self->branching, 0, self->branching->count, insn.dst, NULL) == 1)
    ir_add(flat, insn);
  else
    assign_if_reached(self, insn.dst, ir_value(flat, insn));
  return true;
}

void remove_branches(Compilation *compilation, Ir *ir) {
  if (compilation->target->form_count)
    return;
  uint32_t *places = ir_label_places(ir);
  Flattening self = {ir, ir_copy_empty(ir), ir_number(1),
                     .arrivals = alloc_zeroed(ir->label_count, sizeof(IrValue))};
  bool is_flat = true;
  for (size_t i = 0; i < ir->count && is_flat; i++) {
    const IrInsn *insn = &ir->items[i];
    if (ir_jumps(insn)) {
      is_flat = places[insn->label] > i;
      self.join = places[insn->label] > self.join ? places[insn->label] : self.join;
      take_jump(&self, insn);
    } else if (insn->kind == IR_LABEL) {
      take_label(&self, i);
    } else if (i < self.join) {
      is_flat = take_under_condition(&self, *insn);
    } else {
      ir_add(&self.flat, *insn);
    }
  }
  free(self.arrivals);
  free(places);
  if (!is_flat || !self.join || self.flat.count > MAX_IR)
    ir_free(&self.flat);
  else if (ir_adopt(compilation, ir, self.flat))
    ir_simplify(compilation, ir);
}
