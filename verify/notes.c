#include "verify/notes.h"

#include "base/alloc.h"
#include "vm/liveness.h"

typedef struct {
  Program indexed; // with each instruction's index for its line
  bool ran[MAX_CODE];
} Coverage;

static void mark(void *context, const Run *run) {
  Coverage *coverage = context;
  coverage->ran[run->line] = true;
}

static void cover(Coverage *coverage, const Cases *cases) {
  const RunOptions options = {.trace = mark, .context = coverage};
  Run run = {0};
  for (uint32_t i = 0; i < coverage->indexed.code.count; i++)
    coverage->indexed.line[i] = i;
  for (size_t i = 0; i < cases->count; i++)
    model_run(&coverage->indexed, &cases->items[i].start, &options, &run);
  run_free(&run);
}

// A fault is no use to a right program, so an instruction that could fault may still be dead.
static bool is_dead(const Program *program, const Liveness *liveness, uint32_t index) {
  const Insn *insn = &program->code.at[index];
  const Op *op = &program->machine->ops[insn->op];
  const Effects effects = insn_effects(program->machine, insn);
  if (effects.has_target)
    return op->kind != OP_CALL && insn->target == index + 1;
  return (op->kind == OP_COMPUTE || op->kind == OP_LOAD || op->kind == OP_NOP) &&
         !effects.writes_memory &&
         !(liveness->after[index] & (effects.writes | live_flags(effects.writes_flags)));
}

Notes notes_find(const Contract *contract, const Program *program, const Cases *cases) {
  Notes notes = {0};
  if (program->unmodelled)
    return notes;
  Liveness liveness;
  Coverage coverage = {.indexed = *program};
  liveness_find(program, contract->results, &liveness);
  cover(&coverage, cases);
  for (uint32_t i = 0; i < program->code.count; i++) {
    const bool dead = is_dead(program, &liveness, i);
    const Note note = {!liveness.reachable[i] ? NOTE_UNREACHABLE
                       : dead                 ? NOTE_DEAD
                                              : NOTE_NEVER_RAN,
                       program->line[i]};
    const bool repeats = notes.count && notes.items[notes.count - 1].line == note.line;
    if (note.line && !repeats && (dead || !coverage.ran[i]))
      LIST_PUSH(&notes, note);
  }
  return notes;
}
