// Looks for a certificate, layer by layer, and has it checked. The first strategy runs alone. When
// it fails or stalls, those that could help with such a failure take turns.
#include "verify/induction/induction_parts.h"

#include "base/alloc.h"
#include "base/invariant.h"

#include <math.h>
#include <stdlib.h>
#include <string.h>

enum {
  SETBACK_WEAK = 1, // the relations did not carry the proof
  SETBACK_WIDE = 2, // there were too many paths or cuts
  SETBACK_ANY = SETBACK_WEAK | SETBACK_WIDE,
};

// The likeliest first.
static const struct {
  uint32_t after;
  bool tracks;
  Strategy strategy;
} strategies[] = {
    {0, false, {0}},
    {SETBACK_WIDE, false, {.holds_copying = true}},
    {SETBACK_WEAK, true, {.tracks_signs = true}},
    {SETBACK_WEAK, false, {.keys_constants = true}},
    {SETBACK_ANY, false, {.tries_values = true}},
    {SETBACK_ANY, false, {.cuts_in_loops = true}},
    {SETBACK_ANY, true, {.cuts_in_loops = false}},
    {SETBACK_WEAK, false, {.keeps_sums = true}},
    {SETBACK_ANY, false, {.is_careful = true}},
    {SETBACK_ANY, true, {.keys_constants = true, .cuts_in_loops = true}},
    {SETBACK_WEAK, false, {.keys_constants = true, .holds_copying = true}},
    {SETBACK_WEAK, false, {.keys_constants = true, .lead = LEAD_PROGRAM}},
    {SETBACK_WEAK, false, {.keys_constants = true, .lead = LEAD_SPEC}},
    {SETBACK_WIDE, false, {.keys_constants = true, .cuts_in_loops = true}},
    {SETBACK_ANY, false, {.keys_constants = true, .tries_values = true}},
};
_Static_assert(COUNT_OF(strategies) <= MOST_ATTEMPTS, "each strategy needs an attempt");

static void drop_drafts(ProofAttempt *attempt) {
  while (attempt->drafts.count)
    draft_free(attempt->drafts.items[--attempt->drafts.count]);
  attempt->draft_bytes = 0;
}

static void reset_attempt(ProofAttempt *attempt, AttemptPhase phase) {
  drop_drafts(attempt);
  free((void *)attempt->drafts.items);
  certificate_free(&attempt->certificate);
  *attempt = (ProofAttempt){.phase = phase,
                            .certificate = attempt->certificate,
                            .next = NO_CUT,
                            .work = attempt->work,
                            .weight = attempt->weight};
}

// Relations that lose count of a zero-ended list would let it go on for ever.
static uint32_t guess_most_inputs(const Spec *spec) {
  Random random = {1};
  size_t most = 0;
  for (uint32_t i = 0; spec->model && i < INPUTS_SAMPLED; i++) {
    Case test;
    Error error;
    if (spec_random_case(spec, &random, &test, &error) != CASE_MADE)
      continue;
    most = test.input.count > most ? test.input.count : most;
    case_free(&test);
  }
  return spec->model ? 3 * (uint32_t)most + 32 : MAX_VALUES;
}

Induction *induction_new(const Spec *spec, const Program *program) {
  Induction *induction = alloc_zeroed(1, sizeof *induction);
  const bool fits = pairing_open(&induction->pairing, spec, program);
  explorer_open(&induction->explorer, &induction->pairing);
  reset_attempt(&induction->attempts[0], PHASE_INFERRING);
  if (!fits) {
    induction_free(induction);
    return NULL;
  }
  induction->most_inputs = guess_most_inputs(spec);
  return induction;
}

void induction_free(Induction *induction) {
  if (!induction)
    return;
  for (size_t i = 0; i < COUNT_OF(strategies); i++)
    reset_attempt(&induction->attempts[i], PHASE_OVER);
  explorer_close(&induction->explorer);
  pairing_close(&induction->pairing);
  free(induction);
}

// Tracks the registers that no value of the spec explains in the last cuts, and the spec's flags.
static void choose_tracked(const Induction *induction, Strategy *strategy) {
  const ProofAttempt *failed = induction->current;
  const uint32_t layer =
      failed->finished ? failed->certificate.items[failed->finished - 1].layer : 0;
  for (uint32_t k = failed->finished; k-- > 0 && failed->certificate.items[k].layer + 1 >= layer;) {
    const Cut *cut = &failed->certificate.items[k];
    for (size_t i = cut->variables.count; i-- > 0 && strategy->tracked_count < MOST_TRACKED;) {
      const CutVariable *variable = &cut->variables.items[i];
      const StatePlace *place = &induction->pairing.places[variable->place];
      bool wanted = !variable->fresh && place_is_scalar(place) && place->kind != PLACE_LENGTH &&
                    (place->side == SIDE_PROGRAM || (variable->low == 0 && variable->high == 1));
      for (uint32_t m = 0; m < strategy->tracked_count; m++)
        wanted &= strategy->tracked[m] != variable->place;
      if (wanted)
        strategy->tracked[strategy->tracked_count++] = variable->place;
    }
  }
}

// How many values the widest fresh input has, among the first cuts.
static double widest_input(const ProofAttempt *attempt) {
  double widest = 0;
  for (uint32_t k = 0; k < attempt->finished && attempt->certificate.items[k].layer < 2; k++) {
    const Cut *cut = &attempt->certificate.items[k];
    for (const CutVariable *variable = cut->variables.items;
         variable < cut->variables.items + cut->variables.count; variable++)
      widest = fmax(widest, variable->fresh ? (double)variable->high - (double)variable->low : 0);
  }
  return fmin(widest, MOST_VALUES_PINNED);
}

static bool has_copying_loop(const Pairing *pairing) {
  return memchr(pairing->copies[SIDE_PROGRAM], true, MAX_CODE) ||
         memchr(pairing->copies[SIDE_SPEC], true,
                pairing->model ? pairing->model->count : MAX_CODE);
}

static void call_on_others(Induction *induction, uint32_t setback) {
  induction->setbacks |= setback;
  for (size_t i = 0; i < COUNT_OF(strategies); i++) {
    ProofAttempt *attempt = &induction->attempts[i];
    Strategy *strategy = &attempt->certificate.strategy;
    if (attempt->phase != PHASE_WAITING || !(strategies[i].after & induction->setbacks))
      continue;
    *strategy = strategies[i].strategy;
    memcpy(strategy->is_pointer, induction->current->certificate.strategy.is_pointer,
           sizeof strategy->is_pointer);
    attempt->weight =
        1 + WEIGHT_PER_ROW * (double)i +
        (strategy->tries_values ? widest_input(induction->current) / VALUES_PER_WEIGHT : 0);
    if (strategies[i].tracks)
      choose_tracked(induction, strategy);
    if ((!strategies[i].tracks || strategy->tracked_count) &&
        (!strategy->holds_copying || has_copying_loop(&induction->pairing)))
      reset_attempt(attempt, PHASE_INFERRING);
  }
}

static void give_up(Induction *induction, uint32_t setback) {
  call_on_others(induction, setback);
  reset_attempt(induction->current, PHASE_OVER);
}

static bool has_room(const Induction *induction, const Solver *solver) {
  size_t bytes = 0;
  for (size_t i = 0; i < COUNT_OF(strategies); i++)
    bytes += induction->attempts[i].bytes + induction->attempts[i].draft_bytes;
  return induction->current->certificate.count <= MOST_CUTS && bytes <= solver_memory(solver) / 2;
}

static bool add_arrival(void *context, JointRun *run) {
  Induction *induction = context;
  ProofAttempt *attempt = induction->current;
  Certificate *certificate = &attempt->certificate;
  const uint32_t layer = certificate_next_layer(certificate, attempt->next);
  const uint64_t key = certificate_key(certificate, run, layer);
  uint32_t target = certificate_find(certificate, key);
  if (target == NO_CUT) {
    target = certificate_add(certificate,
                             (Cut){.key = key, .layer = layer, .control = run->state.control});
    certificate->items[target].releases =
        (layer ? certificate->items[attempt->next].releases : 0) + run->state.released;
    memcpy(certificate->items[target].changed_in, run->changed_in, sizeof run->changed_in);
    LIST_PUSH(&attempt->drafts, draft_new()); // NOLINT(bugprone-sizeof-expression)
  }
  if (target < attempt->finished)
    return false; // two keys have one hash
  Cut *cut = &certificate->items[target];
  joint_raise_counts(&cut->counts, &run->state.counts);
  if (cut->parent_count < PARENTS_KEPT &&
      (!cut->parent_count || cut->parents[cut->parent_count - 1] != attempt->next))
    cut->parents[cut->parent_count++] = attempt->next;
  CutDraft *draft = attempt->drafts.items[target - attempt->finished];
  attempt->draft_bytes -= draft_bytes(draft);
  const bool strays = draft_add(draft, run, certificate->strategy.is_careful, &induction->scratch);
  if ((strays || !cut->break_count) && cut->break_count < BREAKS_KEPT) {
    cut->breaks[cut->break_count].source = attempt->next;
    cut->breaks[cut->break_count++].number = attempt->arrivals;
  }
  attempt->arrivals++;
  attempt->draft_bytes += draft_bytes(draft);
  return has_room(induction, run->path.solver);
}

// Returns the setback, if there is one.
static uint32_t finish_layer(Induction *induction, Budget *budget) {
  ProofAttempt *attempt = induction->current;
  const Strategy *strategy = &attempt->certificate.strategy;
  for (size_t i = 0; i < attempt->drafts.count; i++) {
    Cut *cut = &attempt->certificate.items[attempt->finished];
    if (cut->control.inputs > induction->most_inputs && !strategy->keys_constants)
      return SETBACK_WEAK;
    if (!draft_finish(attempt->drafts.items[i], &induction->pairing,
                      strategy->keeps_sums ? MOST_ADDENDS - SHORT_SUM : SHORT_SUM,
                      &induction->scratch, cut))
      return SETBACK_WIDE;
    attempt->finished++;
    attempt->bytes += sizeof *cut + cut->value_count * sizeof *cut->values +
                      cut->addends.capacity * sizeof(CutAddend) +
                      cut->variables.capacity * sizeof(CutVariable) +
                      cut->relations.capacity * sizeof(CutRelation);
    budget->work -= WORK_PER_PLACE * (double)(3 * (size_t)cut->value_count +
                                              cut->variables.count * cut->variables.count);
  }
  drop_drafts(attempt);
  return 0;
}

// Tracing has a budget of its own, so that a turn does not end in the middle of it.
static void look_for_counterexample(Induction *induction, Check *check, double work_left) {
  const double before = check->budget.work;
  const double allowed =
      fmin(induction->setbacks & SETBACK_WEAK ? LATER_TRACING_WORK : TRACING_WORK, work_left);
  check->budget.work = allowed;
  trace_back(check, &induction->explorer, &induction->current->certificate,
             induction->current->next);
  check->budget.work = before - (allowed - check->budget.work);
}

static void infer_step(Induction *induction, Check *check, double work_left) {
  ProofAttempt *attempt = induction->current;
  Explorer *explorer = &induction->explorer;
  attempt->arrivals = 0;
  const StepResult result =
      explore_step(explorer, &attempt->certificate, attempt->next, add_arrival, induction);
  if (explorer->new_pointer != NO_PLACE) {
    attempt->certificate.strategy.is_pointer[explorer->new_pointer] = true;
    reset_attempt(attempt, PHASE_INFERRING);
  } else if (result == STEP_DONE) {
    const uint32_t setback =
        ++attempt->next == attempt->finished ? finish_layer(induction, &check->budget) : 0;
    if (setback) {
      give_up(induction, setback);
    } else if (attempt->next == attempt->certificate.count) {
      attempt->phase = PHASE_CHECKING;
      attempt->next = NO_CUT;
    }
  } else if (result != STEP_OUT_OF_WORK) {
    if (result == STEP_FAILED)
      look_for_counterexample(induction, check, work_left);
    give_up(induction, result == STEP_FAILED ? SETBACK_WEAK : SETBACK_WIDE);
  }
}

static void check_next_step(Induction *induction) {
  ProofAttempt *attempt = induction->current;
  INVARIANT(attempt->finished == attempt->certificate.count);
  const StepResult result = check_step(&induction->explorer, &attempt->certificate, attempt->next);
  attempt->checked += result == STEP_DONE;
  if (result == STEP_DONE && ++attempt->next == attempt->certificate.count) {
    INVARIANT(attempt->checked == attempt->certificate.count + 1);
    induction->proof = &attempt->certificate;
  } else if (result != STEP_DONE && result != STEP_OUT_OF_WORK) {
    give_up(induction, SETBACK_WEAK);
  }
}

// One that is being checked is all but done. Otherwise the one that is furthest behind its share,
// which grows with the inputs that it has got through.
static ProofAttempt *choose_attempt(Induction *induction) {
  ProofAttempt *chosen = NULL;
  double least = INFINITY;
  for (size_t i = 0; i < COUNT_OF(strategies); i++) {
    ProofAttempt *attempt = &induction->attempts[i];
    const Certificate *certificate = &attempt->certificate;
    const uint32_t progress =
        attempt->finished ? certificate->items[attempt->finished - 1].releases : 0;
    const double used =
        attempt->phase == PHASE_CHECKING ? 0 : attempt->work * attempt->weight / (1 + progress);
    if ((attempt->phase == PHASE_INFERRING || attempt->phase == PHASE_CHECKING) && used < least) {
      chosen = attempt;
      least = used;
    }
  }
  return chosen;
}

static void take_turn(Induction *induction, Check *check, double work_beyond) {
  ProofAttempt *attempt = induction->current;
  const double before = check->budget.work;
  const uint32_t first_step = attempt->next;
  const double set_aside = check_allow(check, fmax(FIRST_TURN, attempt->work / 2));
  while (attempt->phase != PHASE_OVER && !induction->proof && !check_failed(check) &&
         !budget_spent(&check->budget)) {
    if (attempt->phase == PHASE_INFERRING)
      infer_step(induction, check, work_beyond + set_aside + check->budget.work);
    else
      check_next_step(induction);
  }
  check_resume(check, set_aside);
  attempt->work += before - check->budget.work;
  // A step that outlasts a whole turn may never end, so the attempt makes way for others.
  if (attempt->phase == PHASE_INFERRING && attempt->next == first_step &&
      before - check->budget.work > FIRST_TURN / 3) {
    attempt->weight = STALL_PENALTY * fmax(attempt->weight, 1);
    call_on_others(induction, SETBACK_WIDE);
  }
}

Finding induction_run(Induction *induction, Check *check, double work) {
  induction->explorer.run.path.solver = check->solver;
  induction->explorer.run.path.budget = &check->budget;
  const double set_aside = check_allow(check, work);
  while (!induction->proof && !check_failed(check) &&
         (induction->current = choose_attempt(induction)) && !budget_spent(&check->budget))
    take_turn(induction, check, set_aside);
  check_resume(check, set_aside);
  return check_failed(check)  ? FINDING_WRONG
         : induction->proof   ? FINDING_RIGHT
         : induction->current ? FINDING_OPEN
                              : FINDING_HOPELESS;
}

bool induction_goes_well(const Induction *induction) {
  return !induction->setbacks;
}
