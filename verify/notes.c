// Finds the instructions that a right program may not need.
#include "verify/check.h"

#include "base/alloc.h"
#include "vm/core/liveness.h"

typedef struct {
  Program indexed; // with each instruction's index for its line
  bool ran[MAX_CODE];
} Coverage;

static void mark(void *context, const Run *run) {
  Coverage *coverage = context;
  coverage->ran[run->line] = true;
}

// False if the core could not follow some run to its end.
static bool cover(Coverage *coverage, const Cases *cases) {
  const RunOptions options = {.trace = mark, .context = coverage};
  Run run FREED_BY(run_free) = {0};
  for (uint32_t i = 0; i < coverage->indexed.code.count; i++)
    coverage->indexed.line[i] = i;
  for (size_t i = 0; i < cases->count && !run.fault; i++)
    core_run(&coverage->indexed, &cases->items[i].start, &options, &run);
  return !run.fault;
}

// A fault is no use to a right program, so an instruction that could fault may still be dead.
static bool is_dead(const Program *program, const Liveness *liveness, uint32_t index) {
  const Insn *insn = &program->code.at[index];
  const Op *op = &program->machine->ops[insn->op];
  return op_has_target(op) ? op->kind != OP_CALL && insn->target == index + 1
                           : insn_is_dead(program->machine, insn, liveness->after[index]);
}

// A line may stand for several instructions, and a note must be true of them all.
static bool note_line(const Program *program, const Liveness *liveness, const Coverage *coverage,
                      Note *note) {
  bool reachable = false;
  bool dead = true;
  bool ran = false;
  for (uint32_t i = 0; i < program->code.count; i++) {
    if (program->line[i] != note->line || !liveness->reachable[i])
      continue;
    reachable = true;
    dead &= is_dead(program, liveness, i);
    ran |= coverage->ran[i];
  }
  note->kind = !reachable ? NOTE_UNREACHABLE : dead ? NOTE_DEAD : NOTE_NEVER_RAN;
  return dead || !ran;
}

Notes notes_find(const Contract *contract, const Program *program, const Cases *cases) {
  Notes notes = {0};
  Coverage coverage = {.indexed = *program};
  if (program->outside_core || !cover(&coverage, cases))
    return notes;
  Liveness liveness;
  liveness_find(program, contract->results, &liveness);
  for (uint32_t i = 0; i < program->code.count; i++) {
    Note note = {.line = program->line[i]};
    const bool repeats = i > 0 && program->line[i - 1] == note.line;
    if (note.line && !repeats && note_line(program, &liveness, &coverage, &note))
      LIST_PUSH(&notes, note);
  }
  return notes;
}
