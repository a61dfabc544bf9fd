#include "vm/core/liveness.h"

#include <string.h>

// Where control goes after one instruction, and what it reads and writes. The end of the code
// stands for a halt, and RETURNS for every place that a return may lead to.
typedef struct {
  uint16_t next[2];
  LiveSet reads, writes;
  bool is_pure;
} ControlNode;

enum { RETURNS = MAX_CODE + 1 };

typedef struct {
  uint32_t count, return_count;
  ControlNode at[MAX_CODE];
  uint16_t returns[MAX_CODE + 1];
} ControlGraph;

static void build_graph(const Machine *machine, const Code *code, LivenessKind kind,
                        ControlGraph *graph) {
  const uint16_t end = (uint16_t)code->count;
  uint32_t kinds = 0;
  graph->count = end;
  for (uint16_t i = 0; i < end; i++) {
    const Insn *insn = &code->at[i];
    const Op *op = &machine->ops[insn->op];
    const uint16_t onward = op_falls_through(op) ? i + 1 : op->kind == OP_RETURN ? RETURNS : end;
    const uint16_t away = !op_has_target(op) ? onward : insn->target < end ? insn->target : end;
    graph->at[i] = (ControlNode){{op_falls_through(op) ? onward : away, away},
                                 insn_reads(insn) | live_flags(op_flags_read(op)),
                                 insn_writes(insn) | live_flags(op->flags),
                                 kind == LIVENESS_STRONG && insn_is_dead(machine, insn, 0)};
    kinds |= 1U << op->kind;
  }
  // Without a push the stack holds only what calls put there. With one, a return may lead anywhere.
  const bool anywhere = kind == LIVENESS_SOUND ? kinds & 1U << OP_PUSH : !(kinds & 1U << OP_CALL);
  graph->return_count = 0;
  if (!(kinds & 1U << OP_RETURN))
    return;
  for (uint16_t i = 0; i <= end; i++)
    if (anywhere || i == end || (i && machine->ops[code->at[i - 1].op].kind == OP_CALL))
      graph->returns[graph->return_count++] = i;
}

static void reach(const ControlGraph *graph, uint32_t from, bool *reachable) {
  for (; from <= graph->count && !reachable[from]; from = graph->at[from].next[0]) {
    reachable[from] = true;
    if (from == graph->count)
      return;
    if (graph->at[from].next[1] != graph->at[from].next[0])
      reach(graph, graph->at[from].next[1], reachable);
  }
  for (uint32_t i = 0; from == RETURNS && i < graph->return_count; i++)
    reach(graph, graph->returns[i], reachable);
}

static LiveSet live_after(const ControlGraph *graph, const ControlNode *node,
                          const LiveSet *before) {
  if (node->next[0] != RETURNS)
    return before[node->next[0]] | before[node->next[1]];
  LiveSet live = 0;
  for (uint32_t i = 0; i < graph->return_count; i++)
    live |= before[graph->returns[i]];
  return live;
}

void code_liveness(const Machine *machine, const Code *code, LiveSet at_exit, LivenessKind kind,
                   Liveness *liveness) {
  ControlGraph graph;
  build_graph(machine, code, kind, &graph);
  memset(liveness->reachable, 0, code->count + 1);
  reach(&graph, 0, liveness->reachable);
  memset(liveness->before, 0, code->count * sizeof liveness->before[0]);
  liveness->before[code->count] = at_exit;
  for (bool changed = true; changed;) {
    changed = false;
    for (uint32_t i = code->count; i-- > 0;) {
      const ControlNode *node = &graph.at[i];
      LiveSet live = liveness->after[i] = live_after(&graph, node, liveness->before);
      if (!node->is_pure || live & node->writes)
        live = (live & ~node->writes) | node->reads;
      changed |= live != liveness->before[i];
      liveness->before[i] = live;
    }
  }
}
