#include "search/improve/holes.h"

#include "base/alloc.h"
#include "search/improve/improve.h"
#include "search/rewrite/edit.h"
#include "search/space/goal.h"

// Instructions that work on the same registers, or lie side by side, are the likeliest to be
// replaced together.
static uint32_t draw_hole(const InsnSet *set, const Code *code, const Sketch *sketch,
                          LiveSet touched, Random *random) {
  uint32_t total = 0;
  uint32_t chosen = MAX_CODE;
  for (uint32_t i = 0; i < code->count; i++) {
    const Insn *insn = &code->at[i];
    const RowTraits *traits = &set->traits[insn->op];
    const bool is_beside =
        (i && sketch->at[i - 1].optional) || (i + 1 < code->count && sketch->at[i + 1].optional);
    const uint32_t weight = (traits->pure ? 3U : traits->has_target) * !sketch->at[i].optional *
                            ((insn_reads(insn) | insn_writes(insn)) & touched ? 5U
                             : is_beside                                      ? 3U
                                                                              : 1U);
    total += weight;
    if (weight && random_below(random, total) < weight)
      chosen = i;
  }
  return chosen;
}

// What reads the flags of a hole may need another condition.
static void open_branch_after(const InsnSet *set, const Code *code, uint32_t hole, Sketch *sketch) {
  if (hole + 1 == code->count || !set->traits[code->at[hole + 1].op].reads_flags ||
      sketch->at[hole + 1].optional)
    return;
  for (uint32_t i = 0; i < set->jumping.count; i++)
    if (set->traits[set->jumping.items[i]].reads_flags)
      sketch->at[hole + 1].rows |= UINT64_C(1) << set->jumping.items[i];
}

bool holes_punch(const InsnSet *set, const Code *code, uint32_t count, Random *random,
                 Sketch *sketch) {
  LiveSet touched = 0;
  sketch_from_code(code, sketch);
  sketch->quick = true;
  while (count--) {
    const uint32_t at = draw_hole(set, code, sketch, touched, random);
    if (at == MAX_CODE)
      return false;
    touched |= (LiveSet)(insn_reads(&code->at[at]) | insn_writes(&code->at[at]));
    sketch->at[at] = sketch_hole();
    open_branch_after(set, code, at, sketch);
  }
  return true;
}

static OfferResult accept(void *context, const Code *code, Case *counterexample) {
  WindowSearch *search = context;
  const Audit audit = bank_audit(search->bank, search->runner, code);
  search->ticks += audit.ticks;
  if (!audit.failed)
    return SURVIVOR_ACCEPTED;
  *counterexample = case_copy(audit.failed);
  return SURVIVOR_REFUTED;
}

bool holes_shorten(WindowSearch *search, Code *code, const Sketch *sketch, double seconds) {
  const InsnSet *set = search->set;
  const uint32_t length = insn_set_length(set, code);
  Goal goal = {set->contract, window_space(set, code, (Window){0, code->count}),
               .memory_limit = search->memory_limit, .threads = 1, .sketch = sketch};
  goal.space.steps = 0;
  runner_load(search->runner, code);
  for (size_t i = 0; i < HOLE_TESTS; i++) { // mostly from the quick end of the bank
    const Case *test = search->bank->items[random_below(
        &search->random, (uint32_t)(1 + search->bank->count * (i + 1) / HOLE_TESTS / 2))];
    const uint32_t steps =
        HOLE_PATIENCE * runner_try(search->runner, test, NO_STEP_LIMIT).steps + length;
    goal.space.steps = steps > goal.space.steps ? steps : goal.space.steps;
    LIST_PUSH(&goal.tests, case_copy(test));
  }
  const Subsearch subsearch = {length - 1, length - 1, seconds, accept, search};
  Code found;
  search->searches++;
  search->ticks += TICKS_PER_WORK; // for setting the search up
  const bool shorter = worker_search(search->worker, &goal, &subsearch, &found) == SUBSEARCH_FOUND;
  if (shorter)
    edit_copy(code, &found);
  goal_free(&goal);
  return shorter;
}
