// Looks for a certificate, layer by layer, and has it checked. If a strategy fails, the next is
// tried.
#include "verify/induction/induction_parts.h"

#include "base/alloc.h"
#include "base/invariant.h"

#include <math.h>
#include <stdio.h>
#include <stdlib.h>

enum {
  SETBACK_WEAK = 1, // the relations did not carry the proof
  SETBACK_WIDE = 2, // there were too many paths or cuts
  SETBACK_ANY = SETBACK_WEAK | SETBACK_WIDE,
};

// Cheapest first. A strategy is tried if an earlier one had a setback that it can help with.
static const struct {
  uint32_t after;
  Strategy strategy;
} strategies[] = {
    {0, {0}},
    {SETBACK_WIDE, {.holds_copying = true}},
    {SETBACK_ANY, {.is_careful = true}},
    {SETBACK_WIDE, {.cuts_in_loops = true}},
    {SETBACK_WEAK, {.keys_constants = true}},
    {SETBACK_ANY, {.tries_values = true}},
    {SETBACK_WEAK, {.keys_constants = true, .lead = LEAD_PROGRAM}},
    {SETBACK_WEAK, {.keys_constants = true, .lead = LEAD_SPEC}},
    {SETBACK_WIDE, {.keys_constants = true, .cuts_in_loops = true}},
    {SETBACK_WEAK, {.keys_constants = true, .is_careful = true}},
    {SETBACK_ANY, {.keys_constants = true, .tries_values = true}},
};

Induction *induction_new(const Spec *spec, const Program *program) {
  Induction *induction = alloc_zeroed(1, sizeof *induction);
  const bool fits = pairing_open(&induction->pairing, spec, program);
  explorer_open(&induction->explorer, &induction->pairing);
  induction->next = NO_CUT;
  if (fits)
    return induction;
  induction_free(induction);
  return NULL;
}

static void drop_drafts(Induction *induction) {
  while (induction->drafts.count)
    draft_free(induction->drafts.items[--induction->drafts.count]);
  induction->draft_bytes = 0;
}

void induction_free(Induction *induction) {
  if (!induction)
    return;
  drop_drafts(induction);
  free((void *)induction->drafts.items);
  certificate_free(&induction->certificate);
  explorer_close(&induction->explorer);
  pairing_close(&induction->pairing);
  free(induction);
}

static void start_over(Induction *induction) {
  drop_drafts(induction);
  certificate_free(&induction->certificate);
  induction->phase = induction->strategy < COUNT_OF(strategies) ? PHASE_INFERRING : PHASE_GIVEN_UP;
  if (induction->phase == PHASE_INFERRING)
    induction->certificate.strategy = strategies[induction->strategy].strategy;
  induction->next = NO_CUT;
  induction->finished = 0;
  induction->bytes = 0;
}

static void try_next_strategy(Induction *induction, uint32_t setback) {
  induction->setbacks |= setback;
  do
    induction->strategy++;
  while (induction->strategy < COUNT_OF(strategies) &&
         !(strategies[induction->strategy].after & induction->setbacks));
  start_over(induction);
}

static bool add_arrival(void *context, JointRun *run) {
  Induction *induction = context;
  Certificate *certificate = &induction->certificate;
  const uint32_t layer = certificate_next_layer(certificate, induction->next);
  const uint64_t key = certificate_key(certificate, run, layer);
  uint32_t target = certificate_find(certificate, key);
  if (target == NO_CUT) {
    target = certificate_add(certificate,
                             (Cut){.key = key, .layer = layer, .control = run->state.control});
    LIST_PUSH(&induction->drafts, draft_new()); // NOLINT(bugprone-sizeof-expression)
  }
  if (target < induction->finished)
    return false; // two keys have one hash
  Cut *cut = &certificate->items[target];
  joint_raise_counts(&cut->counts, &run->state.counts);
  if (cut->parent_count < PARENTS_KEPT &&
      (!cut->parent_count || cut->parents[cut->parent_count - 1] != induction->next))
    cut->parents[cut->parent_count++] = induction->next;
  CutDraft *draft = induction->drafts.items[target - induction->finished];
  induction->draft_bytes -= draft_bytes(draft);
  draft_add(draft, run, certificate->strategy.is_careful, &induction->scratch);
  induction->draft_bytes += draft_bytes(draft);
  return certificate->count <= MOST_CUTS &&
         induction->bytes + induction->draft_bytes <= solver_memory(run->path.solver) / 2;
}

static bool finish_layer(Induction *induction, Budget *budget) {
  for (size_t i = 0; i < induction->drafts.count; i++) {
    Cut *cut = &induction->certificate.items[induction->finished++];
    if (!draft_finish(induction->drafts.items[i], &induction->pairing, &induction->scratch, cut))
      return false;
    induction->bytes += sizeof *cut + cut->value_count * sizeof *cut->values +
                        cut->variables.capacity * sizeof(CutVariable) +
                        cut->relations.capacity * sizeof(CutRelation);
    budget->work -= WORK_PER_PLACE *
                    (double)(cut->value_count * 3 + cut->variables.count * cut->variables.count);
  }
  drop_drafts(induction);
  return true;
}

// Tracing has a budget of its own, so that a slice does not end in the middle of it.
static void look_for_counterexample(Induction *induction, Check *check, double work_left) {
  const double before = check->budget.work;
  const double allowed = check->budget.work = fmin(TRACING_WORK, work_left);
  trace_back(check, &induction->explorer, &induction->certificate, induction->next);
  check->budget.work = before - (allowed - check->budget.work);
}

static void infer_step(Induction *induction, Check *check, double work_left) {
  Explorer *explorer = &induction->explorer;
  const StepResult result =
      explore_step(explorer, &induction->certificate, induction->next, add_arrival, induction);
  if (explorer->new_pointer != NO_PLACE) {
    induction->pairing.places[explorer->new_pointer].is_pointer = true;
    start_over(induction);
  } else if (result == STEP_DONE) {
    if (++induction->next == induction->finished && !finish_layer(induction, &check->budget)) {
      try_next_strategy(induction, SETBACK_WIDE);
    } else if (induction->next == induction->certificate.count) {
      induction->phase = PHASE_CHECKING;
      induction->next = NO_CUT;
    }
  } else if (result != STEP_OUT_OF_WORK) {
    if (result == STEP_FAILED)
      look_for_counterexample(induction, check, work_left);
    try_next_strategy(induction, result == STEP_FAILED ? SETBACK_WEAK : SETBACK_WIDE);
  }
}

static void check_next_step(Induction *induction) {
  const StepResult result =
      check_step(&induction->explorer, &induction->certificate, induction->next);
  if (result == STEP_DONE && ++induction->next == induction->certificate.count)
    induction->phase = PHASE_PROVED;
  else if (result != STEP_DONE && result != STEP_OUT_OF_WORK)
    try_next_strategy(induction, SETBACK_WEAK);
}

Finding induction_run(Induction *induction, Check *check, double work) {
  induction->explorer.run.path.solver = check->solver;
  induction->explorer.run.path.budget = &check->budget;
  const double set_aside = check_allow(check, work);
  while (induction->phase < PHASE_PROVED && !check_failed(check) && !budget_spent(&check->budget)) {
    if (induction->phase == PHASE_INFERRING)
      infer_step(induction, check, set_aside + check->budget.work);
    else
      check_next_step(induction);
  }
  check_resume(check, set_aside);
  if (check_failed(check))
    return FINDING_WRONG;
  return induction->phase == PHASE_PROVED     ? FINDING_RIGHT
         : induction->phase == PHASE_GIVEN_UP ? FINDING_HOPELESS
                                              : FINDING_OPEN;
}
