// The classic clean-ups, which keep the meaning on every input: jump threading, propagation of
// copies and constants, common subexpressions, and the removal of dead code, arrays and loops.
#include "base/alloc.h"
#include "search/compile/dataflow.h"
#include "search/compile/passes.h"

#include <stdlib.h>
#include <string.h>

enum { MAX_ROUNDS = 40 };

// The first instruction from `at` on that does something.
static size_t skip_labels(const Ir *ir, size_t at) {
  while (at < ir->count && (ir->items[at].kind == IR_LABEL || ir->items[at].kind == IR_DELETED))
    at++;
  return at;
}

static void thread_jump(Ir *ir, const uint32_t *places, size_t at) {
  IrInsn *insn = &ir->items[at];
  for (uint32_t hops = 0; hops < 8; hops++) {
    const size_t landing = skip_labels(ir, places[insn->label]);
    if (landing == ir->count || ir->items[landing].kind != IR_JUMP ||
        (ir->keeps_loops && places[ir->items[landing].label] < landing))
      break;
    insn->label = ir->items[landing].label;
  }
  const size_t place = places[insn->label];
  IrInsn *next = insn + 1;
  if (place > at && skip_labels(ir, at + 1) > place) {
    insn->kind = IR_DELETED;
  } else if (insn->kind == IR_BRANCH && place > at + 1 && next->kind == IR_JUMP &&
             skip_labels(ir, at + 2) > place && !(ir->keeps_loops && places[next->label] < at)) {
    insn->taken ^= ANY_OUTCOME;
    insn->label = next->label;
    next->kind = IR_DELETED;
  }
}

static void mark_reached(const Ir *ir, const uint32_t *places, size_t at, bool *reached) {
  for (; at < ir->count && !reached[at]; at++) {
    reached[at] = true;
    const IrInsn *insn = &ir->items[at];
    if (ir_jumps(insn) || insn->kind == IR_CALL)
      mark_reached(ir, places, places[insn->label], reached);
    if (!ir_falls_through(insn) && insn->kind != IR_CALL)
      break;
  }
}

static void clean_jumps(Ir *ir) {
  uint32_t *places = ir_label_places(ir);
  bool *reached = alloc_zeroed(ir->count + 1, sizeof *reached);
  bool *used = alloc_zeroed(ir->label_count, sizeof *used);
  for (size_t i = 0; i < ir->count; i++)
    if (ir_jumps(&ir->items[i]))
      thread_jump(ir, places, i);
  mark_reached(ir, places, 0, reached);
  for (size_t i = 0; i < ir->count; i++) {
    const IrInsn *insn = &ir->items[i];
    used[insn->label] |= reached[i] && (ir_jumps(insn) || insn->kind == IR_CALL);
    if (insn->kind == IR_CALL)
      used[insn[1].label] = true;
  }
  for (size_t i = 0; i < ir->count; i++)
    if (!reached[i] || (ir->items[i].kind == IR_LABEL && !used[ir->items[i].label]))
      ir->items[i].kind = IR_DELETED;
  ir_compact(ir);
  free(used);
  free(reached);
  free(places);
}

// A *fact* is an instruction whose dst still equals what it computed, or a store whose element
// still holds what it stored.
typedef struct {
  Ir *ir;
  IrInsn *facts;     // the instructions as they were before this pass changed any
  BitSets ended_by;  // the facts that a write ends: for each variable, then for each array
  BitSets at_labels; // the facts that hold there, by the label's index
  uint32_t *places;
  uint64_t *holding;
} Propagation;

static bool states_fact(const IrInsn *insn) {
  return insn->kind == IR_STORE || ((ir_computes(insn) || insn->kind == IR_LOAD) &&
                                    insn->a.variable != insn->dst && insn->b.variable != insn->dst);
}

static void step_facts(Propagation *pass, size_t at) {
  const IrInsn *insn = &pass->facts[at];
  const size_t written =
      insn->kind == IR_STORE ? pass->ir->variable_count + insn->array : insn->dst;
  for (size_t w = 0; written && w < pass->ended_by.words; w++)
    pass->holding[w] &= ~bit_set(&pass->ended_by, written)[w];
  if (states_fact(insn))
    set_add(pass->holding, at);
}

static bool meet_facts(Propagation *pass, size_t label) {
  uint64_t *there = bit_set(&pass->at_labels, label);
  bool changed = false;
  for (size_t w = 0; w < pass->at_labels.words; w++) {
    changed |= (there[w] & ~pass->holding[w]) != 0;
    there[w] &= pass->holding[w];
  }
  return changed;
}

static void find_facts(Propagation *pass) {
  const Ir *ir = pass->ir;
  const size_t bytes = pass->at_labels.words * sizeof(uint64_t);
  for (size_t i = 0; i < ir->count; i++) {
    const IrInsn *insn = &ir->items[i];
    set_add(bit_set(&pass->ended_by, insn->dst), i);
    set_add(bit_set(&pass->ended_by, insn->a.variable), i);
    set_add(bit_set(&pass->ended_by, insn->b.variable), i);
    if (insn->kind == IR_LOAD || insn->kind == IR_STORE)
      set_add(bit_set(&pass->ended_by, ir->variable_count + insn->array), i);
  }
  memset(pass->at_labels.bits, 0xff, ir->count * bytes);
  for (bool changed = true; changed;) {
    changed = false;
    memset(pass->holding, 0, bytes);
    for (size_t i = 0; i < ir->count; i++) {
      if (ir->items[i].kind == IR_LABEL) {
        if (i == 0 || ir_falls_through(&ir->items[i - 1]))
          meet_facts(pass, i);
        memcpy(pass->holding, bit_set(&pass->at_labels, i), bytes);
      }
      step_facts(pass, i);
      for (size_t cursor = 0, target = 0; ir_next_target(ir, pass->places, i, &cursor, &target);)
        changed |= meet_facts(pass, target) && target <= i;
    }
  }
}

// The fact that gives the variable its value here, or NULL. One that has become a constant says so.
static const IrInsn *definition(const Propagation *pass, uint32_t variable) {
  const uint64_t *naming = bit_set(&pass->ended_by, variable);
  EACH_MEMBER(i, naming, variable ? pass->ended_by.words : 0) {
    const IrInsn *now = &pass->ir->items[i];
    if (set_has(pass->holding, i) && pass->facts[i].dst == variable)
      return now->kind == IR_MOVE && !now->a.variable ? now : &pass->facts[i];
  }
  return NULL;
}

static void substitute(const Propagation *pass, IrValue *value) {
  const IrInsn *source = definition(pass, value->variable);
  if (source && source->kind == IR_MOVE)
    *value = source->a;
}

// Looks through the instruction that made operand a: (x + 1) + 2, and a test of a comparison.
static void combine(const Propagation *pass, IrInsn *insn) {
  const IrInsn *source = definition(pass, insn->a.variable);
  if (!source || insn->b.variable)
    return;
  const bool compares = insn->kind == IR_BRANCH || insn->kind == IR_SET;
  if (insn->kind == IR_ADD && source->kind == IR_ADD && !source->b.variable) {
    insn->a = source->a;
    insn->b.number =
        (int64_t)((uint64_t)insn->b.number + (uint64_t)source->b.number) & ir_ones(pass->ir);
  } else if (compares && source->kind == IR_SET) {
    const bool if_true = outcome_of(1, insn->b.number, insn->is_unsigned) & insn->taken;
    const bool if_false = outcome_of(0, insn->b.number, insn->is_unsigned) & insn->taken;
    if (if_true != if_false)
      *insn = (IrInsn){insn->kind,
                       insn->dst,
                       source->a,
                       source->b,
                       insn->label,
                       .is_unsigned = source->is_unsigned,
                       .taken = if_true ? source->taken : source->taken ^ ANY_OUTCOME};
  }
}

static void reuse_result(const Propagation *pass, IrInsn *insn) {
  // An update in place costs no more than the move would, and keeps a counter in one variable.
  if (insn->kind == IR_MOVE || !(ir_computes(insn) || insn->kind == IR_LOAD) ||
      (insn->dst == insn->a.variable && !insn->b.variable && insn->kind == IR_ADD))
    return;
  EACH_MEMBER(i, pass->holding, pass->ended_by.words) {
    const IrInsn *fact = &pass->facts[i];
    const bool stored = insn->kind == IR_LOAD && fact->kind == IR_STORE;
    if (i < pass->ir->count && fact->array == insn->array && ir_same(fact->a, insn->a) &&
        (stored || (fact->kind == insn->kind && ir_same(fact->b, insn->b) &&
                    fact->is_unsigned == insn->is_unsigned && fact->taken == insn->taken &&
                    fact->prim == insn->prim))) {
      *insn = (IrInsn){IR_MOVE, insn->dst, .a = stored ? fact->b : ir_of(fact->dst)};
      return;
    }
  }
}

// Where control that comes to the label at `place` now is sure to go on, if a branch there is
// already decided; else 0. A label follows each branch.
static uint32_t decided_target(const Propagation *pass, size_t place) {
  const Ir *ir = pass->ir;
  const size_t at = skip_labels(ir, place);
  IrLoop loop;
  if (at == ir->count || pass->facts[at].kind != IR_BRANCH)
    return 0;
  for (size_t i = place; i < at; i++)
    if (ir_loop_at(ir, i, &loop))
      return 0;
  IrInsn branch = pass->facts[at];
  substitute(pass, &branch.a);
  substitute(pass, &branch.b);
  ir_fold(ir, &branch);
  return branch.kind == IR_BRANCH ? 0
         : branch.kind == IR_JUMP ? branch.label
                                  : pass->facts[at + 1].label;
}

static Ir with_labels_after_branches(const Ir *ir) {
  Ir labelled = ir_copy_empty(ir);
  for (size_t i = 0; i < ir->count; i++) {
    const IrInsn *insn = &ir->items[i];
    ir_add(&labelled, *insn);
    if (insn->kind == IR_BRANCH)
      ir_place(&labelled, ir_label(&labelled));
    // As a jump, this way to the next label can be threaded too.
    else if (insn->kind == IR_MOVE && i + 1 < ir->count && insn[1].kind == IR_LABEL)
      ir_jump(&labelled, insn[1].label);
  }
  return labelled;
}

static void propagate(Ir *ir) {
  ir_replace(ir, with_labels_after_branches(ir));
  Propagation pass = {.ir = ir,
                      .facts = alloc_copy(ir->items, ir->count, sizeof *ir->items),
                      .ended_by = bit_sets_new(ir->variable_count + ir->arrays.count, ir->count),
                      .at_labels = bit_sets_new(ir->count + 1, ir->count),
                      .places = ir_label_places(ir)};
  const size_t bytes = pass.at_labels.words * sizeof(uint64_t);
  pass.holding = bit_set(&pass.at_labels, ir->count);
  find_facts(&pass);
  memset(pass.holding, 0, bytes);
  for (size_t i = 0; i < ir->count; i++) {
    IrInsn *insn = &ir->items[i];
    if (insn->kind == IR_LABEL) {
      memcpy(pass.holding, bit_set(&pass.at_labels, i), bytes);
      // A label that nothing reaches still has every bit that it began with.
      if (set_has(pass.holding, ir->count))
        memset(pass.holding, 0, bytes);
    }
    substitute(&pass, &insn->a);
    substitute(&pass, &insn->b);
    ir_fold(ir, insn);
    combine(&pass, insn);
    reuse_result(&pass, insn);
    ir_fold(ir, insn);
    const bool forward = ir_jumps(insn) && pass.places[insn->label] > i;
    const uint32_t beyond = forward ? decided_target(&pass, pass.places[insn->label]) : 0;
    if (beyond && pass.places[beyond] > i)
      insn->label = beyond;
    step_facts(&pass, i);
  }
  ir_compact(ir);
  free(pass.facts);
  free(pass.ended_by.bits);
  free(pass.at_labels.bits);
  free(pass.places);
}

// An array that is never read goes. One whose indices are all constant becomes variables.
static void simplify_array(Ir *ir, uint32_t array) {
  bool is_read = false;
  bool is_indexed = ir->bits != WIDE_BITS;
  for (size_t i = 0; i < ir->count; i++) {
    const IrInsn *insn = &ir->items[i];
    if (!ir_uses_array(insn, array))
      continue;
    is_read |= insn->dst != 0;
    is_indexed |= insn->a.variable || insn->kind == IR_PUSH || insn->kind == IR_POP;
  }
  for (size_t i = 0; i < ir->count && !(is_read && is_indexed); i++) {
    if (!ir_uses_array(&ir->items[i], array))
      continue;
    if (!is_read) {
      ir->items[i].kind = IR_DELETED;
      continue;
    }
    const IrValue index = ir->items[i].a;
    const uint32_t variable = ir_variable(ir);
    for (IrInsn *insn = &ir->items[i]; insn < ir->items + ir->count; insn++)
      if (ir_uses_array(insn, array) && ir_same(insn->a, index))
        *insn = insn->dst ? (IrInsn){IR_MOVE, insn->dst, .a = ir_of(variable)}
                          : (IrInsn){IR_MOVE, variable, .a = insn->b};
  }
}

// A loop with one way out, no effects and no live results is taken to end, and is skipped.
static void skip_idle_loop(Ir *ir, const BitSets *live, const uint32_t *places, IrLoop loop) {
  uint32_t exit = 0;
  for (size_t i = loop.head; i <= loop.end; i++) {
    const IrInsn *insn = &ir->items[i];
    if (insn->kind != IR_LABEL && insn->kind != IR_DELETED && !ir_jumps(insn) && !ir_is_pure(insn))
      return;
    if (ir_leaves_loop(ir, loop, i)) {
      if (exit && exit != insn->label)
        return;
      exit = insn->label;
    }
  }
  for (size_t i = loop.head; exit && i <= loop.end; i++)
    if (set_has(bit_set(live, places[exit]), ir->items[i].dst))
      return;
  if (exit && ir->items[loop.end].kind == IR_JUMP && ir->items[loop.head + 1].kind != IR_LABEL)
    ir->items[loop.head + 1] = (IrInsn){IR_JUMP, .label = exit};
}

// In `t = x; x = x + 1`, as x++ gives, the update moves down past the reads of t, which then need
// no copy. It may pass a branch to where neither is live.
static void sink_update(Ir *ir, const BitSets *live, const uint32_t *places, size_t at) {
  const IrInsn copy = ir->items[at];
  const IrInsn update = ir->items[at + 1];
  const uint32_t x = copy.a.variable;
  if (copy.kind != IR_MOVE || update.kind != IR_ADD || update.dst != x || update.a.variable != x ||
      update.b.variable)
    return;
  size_t end = at + 2;
  for (; set_has(bit_set(live, end), copy.dst); end++) {
    const IrInsn *insn = &ir->items[end];
    const uint64_t *there =
        bit_set(live, insn->kind == IR_BRANCH ? places[insn->label] : ir->count);
    if (insn->kind == IR_LABEL || !ir_falls_through(insn) || insn->dst == x ||
        insn->a.variable == x || insn->b.variable == x || set_has(there, x) ||
        set_has(there, copy.dst))
      return;
  }
  memmove(&ir->items[at + 1], &ir->items[at + 2], (end - at - 2) * sizeof update);
  ir->items[end - 1] = update;
}

static void sink_updates(Ir *ir) {
  const BitSets live = ir_liveness(ir, false);
  uint32_t *places = ir_label_places(ir);
  for (size_t i = 0; i + 1 < ir->count; i++)
    sink_update(ir, &live, places, i);
  free(places);
  free(live.bits);
}

static void remove_dead(Ir *ir) {
  for (uint32_t array = 0; array < ir->arrays.count; array++)
    simplify_array(ir, array);
  ir_compact(ir);
  const BitSets live = ir_liveness(ir, true);
  uint32_t *places = ir_label_places(ir);
  for (size_t i = 0; i < ir->count; i++) {
    IrInsn *insn = &ir->items[i];
    const bool restores =
        insn->kind == IR_POP && ir->arrays.items[insn->array].is_saved && ir->bits == WIDE_BITS;
    IrLoop loop;
    if ((ir_is_pure(insn) || restores) && !set_has(bit_set(&live, i + 1), insn->dst))
      *insn = (IrInsn){.kind = IR_DELETED};
    else if (ir->keeps_loops && ir_loop_at(ir, i, &loop))
      skip_idle_loop(ir, &live, places, loop);
  }
  // A push whose pop has gone must go with it, before the next clean-up takes it for a read.
  for (uint32_t array = 0; array < ir->arrays.count; array++)
    if (ir->arrays.items[array].is_saved)
      simplify_array(ir, array);
  EACH_MEMBER(variable, bit_set(&live, 0), live.words) {
    ir_insert(ir, 0, (IrInsn){IR_MOVE, .dst = (uint32_t)variable});
  }
  ir_compact(ir);
  free(places);
  free(live.bits);
}

// `t = x + 1; x = t` becomes `x = x + 1; t = x`, so that a counter has one name.
static void write_directly(Ir *ir) {
  for (IrInsn *insn = ir->items; insn + 1 < ir->items + ir->count; insn++) {
    if (!insn->dst || insn[1].kind != IR_MOVE || insn[1].a.variable != insn->dst ||
        ir_count_writes(ir, 0, ir->count, insn->dst, NULL) > 1 ||
        ir_count_writes(ir, 0, ir->count, insn[1].dst, NULL) == 1)
      continue;
    const uint32_t temporary = insn->dst;
    insn->dst = insn[1].dst;
    insn[1] = (IrInsn){IR_MOVE, temporary, .a = ir_of(insn->dst)};
    insn++;
  }
}

static uint64_t fingerprint(const Ir *ir) {
  uint64_t hash = 0;
  for (const IrInsn *insn = ir->items; insn < ir->items + ir->count; insn++)
    hash = hash * 1000003 + insn->kind + 31 * (insn->a.variable + 257U * insn->b.variable);
  return hash;
}

void ir_simplify(Compilation *compilation, Ir *ir) {
  uint64_t before = 0;
  clean_jumps(ir);
  for (uint32_t round = 0; round < MAX_ROUNDS && ir->count; round++) {
    ir_split_variables(ir);
    if (fingerprint(ir) == before)
      break;
    before = fingerprint(ir);
    compilation->ticks += TICKS_PER_PASS * ir->count * (1 + ir->count / 128);
    write_directly(ir);
    if (round == 1)
      sink_updates(ir);
    propagate(ir);
    clean_jumps(ir);
    remove_dead(ir);
    clean_jumps(ir);
  }
}
