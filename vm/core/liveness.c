#include "vm/core/liveness.h"

#include <string.h>

typedef struct {
  uint32_t count;
  uint32_t at[MAX_CODE + 1];
} Places;

// Without a push the stack holds only what calls put there. With one, a return may lead anywhere.
static void find_return_places(const Program *program, Places *places) {
  const Code *code = &program->code;
  bool pushes = false;
  for (uint32_t i = 0; i < code->count; i++)
    pushes |= program->machine->ops[code->at[i].op].kind == OP_PUSH;
  places->count = 0;
  for (uint32_t i = 0; i < code->count; i++) {
    if (pushes)
      places->at[places->count++] = i;
    else if (program->machine->ops[code->at[i].op].kind == OP_CALL)
      program_return_index(program, program->address[i + 1], &places->at[places->count++]);
  }
  places->at[places->count++] = code->count;
}

static const Places *successors(const Program *program, uint32_t index, const Effects *effects,
                                const Places *returns, Places *places) {
  const Insn *insn = &program->code.at[index];
  const uint32_t end = program->code.count;
  if (program->machine->ops[insn->op].kind == OP_RETURN)
    return returns;
  places->count = 0;
  if (effects->has_target)
    places->at[places->count++] = insn->target < end ? insn->target : end;
  if (effects->falls_through)
    places->at[places->count++] = index + 1;
  if (places->count == 0)
    places->at[places->count++] = end;
  return places;
}

void liveness_find(const Program *program, LiveSet at_exit, Liveness *liveness) {
  const uint32_t count = program->code.count;
  Effects effects[MAX_CODE];
  Places returns;
  Places own;
  for (uint32_t i = 0; i < count; i++)
    effects[i] = insn_effects(program->machine, &program->code.at[i]);
  find_return_places(program, &returns);
  memset(liveness, 0, sizeof *liveness);
  liveness->before[count] = at_exit;
  liveness->reachable[0] = true;
  for (bool changed = true; changed;) {
    changed = false;
    for (uint32_t i = count; i-- > 0;) {
      const Effects *does = &effects[i];
      const Places *next = successors(program, i, does, &returns, &own);
      for (uint32_t k = 0; k < next->count; k++) {
        liveness->after[i] |= liveness->before[next->at[k]];
        changed |= liveness->reachable[i] && !liveness->reachable[next->at[k]];
        liveness->reachable[next->at[k]] |= liveness->reachable[i];
      }
      const LiveSet kept = liveness->after[i] & ~(does->writes | live_flags(does->writes_flags));
      const LiveSet before = kept | does->reads | live_flags(does->reads_flags);
      changed |= before != liveness->before[i];
      liveness->before[i] = before;
    }
  }
}
