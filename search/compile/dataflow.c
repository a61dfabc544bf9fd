#include "search/compile/dataflow.h"

#include "base/alloc.h"

#include <stdlib.h>
#include <string.h>

BitSets bit_sets_new(size_t count, size_t members) {
  const size_t words = members / 64 + 1;
  return (BitSets){alloc_zeroed(count * words + 1, sizeof(uint64_t)), words};
}

uint32_t *ir_label_places(const Ir *ir) {
  uint32_t *places = alloc_zeroed(ir->label_count, sizeof *places);
  for (size_t i = 0; i < ir->count; i++)
    if (ir->items[i].kind == IR_LABEL)
      places[ir->items[i].label] = (uint32_t)i;
  return places;
}

bool ir_next_target(const Ir *ir, const uint32_t *places, size_t at, size_t *cursor,
                    size_t *target) {
  const IrInsn *insn = &ir->items[at];
  if (insn->kind != IR_RETURN) {
    *target = places[insn->label];
    return (ir_jumps(insn) || insn->kind == IR_CALL) && (*cursor)++ == 0;
  }
  while (*cursor < ir->count) {
    const IrInsn *call = &ir->items[(*cursor)++];
    *target = *cursor;
    if (call->kind == IR_CALL && call->array == insn->array)
      return true;
  }
  return false;
}

// Whether all that the instruction gives is dead. A saved variable is given back by its pop.
static bool is_dead(const Ir *ir, const BitSets *live, size_t at, const uint64_t *after) {
  const IrInsn *insn = &ir->items[at];
  if (insn->kind != IR_PUSH || !ir->arrays.items[insn->array].is_saved)
    return ir_is_pure(insn) && !set_has(after, insn->dst);
  for (size_t i = at + 1; i < ir->count; i++)
    if (ir->items[i].kind == IR_POP && ir->items[i].array == insn->array)
      return ir->bits == WIDE_BITS && !set_has(bit_set(live, i + 1), ir->items[i].dst);
  return false;
}

BitSets ir_liveness(const Ir *ir, bool strong) {
  const BitSets live = bit_sets_new(ir->count + 2, ir->variable_count);
  const size_t bytes = live.words * sizeof(uint64_t);
  uint64_t *set = bit_set(&live, ir->count + 1);
  uint32_t *places = ir_label_places(ir);
  for (bool changed = true; changed;) {
    changed = false;
    for (size_t i = ir->count; i-- > 0;) {
      const IrInsn *insn = &ir->items[i];
      memcpy(set, bit_set(&live, ir_falls_through(insn) ? i + 1 : ir->count), bytes);
      for (size_t cursor = 0, target = 0; ir_next_target(ir, places, i, &cursor, &target);)
        for (size_t w = 0; w < live.words; w++)
          set[w] |= bit_set(&live, target)[w];
      if (!strong || !is_dead(ir, &live, i, set)) {
        set_remove(set, insn->dst);
        set_add(set, insn->a.variable);
        set_add(set, insn->b.variable);
        set_remove(set, 0);
      }
      changed |= insn->kind == IR_LABEL && memcmp(set, bit_set(&live, i), bytes) != 0;
      memcpy(bit_set(&live, i), set, bytes);
    }
  }
  free(places);
  return live;
}

// Each write, and each variable that is live at a label, is a node. Nodes that meet are united.
typedef LIST_OF(uint32_t) NodeSets; // each node's parent

static uint32_t new_node(NodeSets *nodes) {
  const uint32_t node = (uint32_t)nodes->count;
  LIST_PUSH(nodes, node);
  return node;
}

static uint32_t root_of(NodeSets *nodes, uint32_t node) {
  while (nodes->items[node] != node)
    node = nodes->items[node] = nodes->items[nodes->items[node]];
  return node;
}

// The nodes of a label's live variables follow each other from `first` on.
static void meet_at_label(NodeSets *nodes, const BitSets *live, size_t at, uint32_t first,
                          const uint32_t *current) {
  EACH_MEMBER(variable, bit_set(live, at), live->words) {
    nodes->items[root_of(nodes, current[variable])] = root_of(nodes, first++);
  }
}

static void name_by_nodes(Ir *ir, NodeSets *nodes) {
  const BitSets live = ir_liveness(ir, false);
  uint32_t *places = ir_label_places(ir);
  uint32_t *current = alloc_zeroed(ir->variable_count, sizeof *current);
  uint32_t *first_node = alloc_zeroed(ir->count + 1, sizeof *first_node);
  for (uint32_t variable = 0; variable < ir->variable_count; variable++)
    current[variable] = new_node(nodes);
  for (size_t i = 0; i < ir->count; i++) {
    first_node[i] = (uint32_t)nodes->count;
    EACH_MEMBER(variable, bit_set(&live, i), ir->items[i].kind == IR_LABEL ? live.words : 0) {
      new_node(nodes);
    }
  }
  for (size_t i = 0; i < ir->count; i++) {
    IrInsn *insn = &ir->items[i];
    if (insn->kind == IR_LABEL) {
      if (i == 0 || ir_falls_through(insn - 1))
        meet_at_label(nodes, &live, i, first_node[i], current);
      uint32_t node = first_node[i];
      EACH_MEMBER(variable, bit_set(&live, i), live.words) {
        current[variable] = node++;
      }
    }
    insn->a.variable = current[insn->a.variable];
    insn->b.variable = current[insn->b.variable];
    if (insn->dst)
      insn->dst = current[insn->dst] = new_node(nodes);
    for (size_t cursor = 0, target = 0; ir_next_target(ir, places, i, &cursor, &target);)
      meet_at_label(nodes, &live, target, first_node[target], current);
  }
  free(first_node);
  free(current);
  free(places);
  free(live.bits);
}

void ir_split_variables(Ir *ir) {
  NodeSets nodes = {0};
  name_by_nodes(ir, &nodes);
  uint32_t *names = alloc_zeroed(nodes.count, sizeof *names);
  ir->variable_count = FIRST_VARIABLE;
  for (size_t i = 0; i < ir->count; i++) {
    IrInsn *insn = &ir->items[i];
    uint32_t *const named[] = {&insn->a.variable, &insn->b.variable, &insn->dst};
    for (size_t k = 0; k < COUNT_OF(named); k++) {
      if (!*named[k])
        continue;
      uint32_t *name = &names[root_of(&nodes, *named[k])];
      *named[k] = *name = *name ? *name : ir_variable(ir);
    }
  }
  free(names);
  free(nodes.items);
}

bool ir_loop_at(const Ir *ir, size_t head, IrLoop *loop) {
  *loop = (IrLoop){head, head};
  for (size_t i = head; i < ir->count && ir->items[head].kind == IR_LABEL; i++)
    if (ir_jumps(&ir->items[i]) && ir->items[i].label == ir->items[head].label)
      loop->end = i;
  return loop->end != head;
}

bool ir_leaves_loop(const Ir *ir, IrLoop loop, size_t at) {
  bool leaves = ir_jumps(&ir->items[at]);
  for (size_t i = loop.head; leaves && i < loop.end; i++)
    leaves = ir->items[i].kind != IR_LABEL || ir->items[i].label != ir->items[at].label;
  return leaves;
}

uint32_t ir_count_writes(const Ir *ir, size_t first, size_t end, uint32_t variable, size_t *last) {
  uint32_t count = 0;
  for (size_t i = first; i < end && variable; i++)
    if (ir->items[i].dst == variable) {
      count++;
      if (last)
        *last = i;
    }
  return count;
}
