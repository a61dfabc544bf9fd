// What the loops of a plan say of it. A loop is taken to be the lines from a jump's target down to
// that jump.
#include "search/sketch/likely/likely.h"

#include <string.h>

typedef struct {
  uint32_t first, end;
  uint32_t changing; // its lines that may give another result in each round
} PlanLoop;

typedef struct {
  const SketchPlan *plan;
  const Op *ops;
  Routing *routing;
  PlanLoop innermost[MAX_CODE]; // empty for a line that is in no loop
  bool is_unchanging[MAX_CODE];
} LoopStudy;

static bool loop_holds(PlanLoop loop, uint32_t line) {
  return line >= loop.first && line < loop.end;
}

// Lines that feed each other in a circle never drop out of the changing ones.
static PlanLoop loop_of(const LoopStudy *study, uint32_t first, uint32_t end) {
  const SketchPlan *plan = study->plan;
  PlanLoop loop = {first, end, 0};
  for (uint32_t line = first; line < end; line++)
    loop.changing |= plan->definition[line];
  for (uint32_t before = 0; before != loop.changing;) {
    before = loop.changing;
    for (uint32_t line = first; line < end; line++)
      if (!plan->lines[line].open && !(study->routing->sources[line] & loop.changing) &&
          op_is_among(&study->ops[plan->code.at[line].op], 1U << OP_COMPUTE | 1U << OP_LOAD))
        loop.changing &= ~plan->definition[line];
  }
  return loop;
}

// A line that does the same in every round has no place in a loop, unless it resets its register.
static void count_unchanging(LoopStudy *study, PlanLoop loop) {
  const SketchPlan *plan = study->plan;
  uint32_t written = 0;
  uint32_t rewritten = 0;
  for (uint32_t line = loop.first; line < loop.end; line++) {
    rewritten |= written & insn_writes(&plan->code.at[line]);
    written |= insn_writes(&plan->code.at[line]);
  }
  for (uint32_t line = loop.first; line < loop.end; line++) {
    const Insn *insn = &plan->code.at[line];
    const Op *op = &study->ops[insn->op];
    if (study->is_unchanging[line] || plan->lines[line].open ||
        study->routing->sources[line] & loop.changing ||
        !(op->kind == OP_BRANCH || insn_reads(insn)) ||
        (op->kind == OP_COMPUTE && insn_writes(insn) & rewritten))
      continue;
    study->is_unchanging[line] = true;
    study->routing
        ->traits[op_has_result(op) ? ROUTING_UNCHANGING_RESULT : ROUTING_UNCHANGING_EFFECT]++;
  }
}

static void add_loop(LoopStudy *study, PlanLoop loop) {
  count_unchanging(study, loop);
  for (uint32_t line = loop.first; line < loop.end; line++) {
    PlanLoop *innermost = &study->innermost[line];
    if (!innermost->end || loop.end - loop.first < innermost->end - innermost->first)
      *innermost = loop;
    if (study->ops[study->plan->code.at[line].op].kind == OP_READ)
      study->routing->inputs |= study->plan->definition[line];
  }
}

// Looks for written lines that step the open line's register on, in loops that it is not in.
static void count_stepping(const LoopStudy *study, uint32_t open) {
  const SketchPlan *plan = study->plan;
  const uint32_t own = insn_writes(&plan->code.at[open]);
  bool resets = false;
  bool disturbs = false;
  for (uint32_t line = 0; own && line < plan->count; line++) {
    const Insn *insn = &plan->code.at[line];
    const uint32_t both = plan->definition[open] | plan->definition[line];
    if (line == open || !(insn_reads(insn) & insn_writes(insn) & own) ||
        both & ~plan->reaching[line][__builtin_ctz(own)] ||
        loop_holds(study->innermost[line], open))
      continue;
    *(line > open || loop_holds(study->innermost[open], line) ? &resets : &disturbs) = true;
  }
  study->routing->traits[ROUTING_RESETS] += resets;
  study->routing->traits[ROUTING_DISTURBS] += disturbs;
}

void routing_study_loops(const SketchRunner *runner, Routing *routing) {
  const SketchPlan *plan = &runner->plan;
  LoopStudy study;
  study.plan = plan;
  study.ops = runner->search->machine->ops;
  study.routing = routing;
  memset(study.innermost, 0, plan->count * sizeof *study.innermost);
  memset(study.is_unchanging, 0, plan->count * sizeof *study.is_unchanging);
  for (uint32_t line = 0; line < plan->count; line++) {
    const Insn *insn = &plan->code.at[line];
    if (op_has_target(&study.ops[insn->op]) && insn->target <= line)
      add_loop(&study, loop_of(&study, insn->target, line + 1));
  }
  // What is unchanging in the whole program is a constant.
  count_unchanging(&study, loop_of(&study, 0, plan->count));
  for (uint32_t i = 0; i < plan->open_count; i++) {
    routing->changing[i] = study.innermost[plan->open[i]].changing;
    count_stepping(&study, plan->open[i]);
  }
}
