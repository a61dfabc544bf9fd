#include "search/improve/window.h"

#include "base/alloc.h"
#include "search/improve/improve.h"
#include "search/rewrite/edit.h"
#include "search/rewrite/tidy.h"
#include "search/space/goal.h"

#include <stdlib.h>

// Follows one run of the whole program and turns each visit to the window into a case.
typedef struct {
  const Machine *machine;
  Window window;
  const Start *start;
  Cases *visits;
  size_t most_visits;
  bool inside;
  Run before, entry; // copies that own nothing
} VisitTracer;

typedef struct {
  WindowSearch *windows;
  Window window;
  Goal goal;
  Program whole;
  Code spliced;
} WindowProblem;

static void add_visit(VisitTracer *tracer, const Run *exit) {
  const Run *entry = &tracer->entry;
  Word *written = alloc_zeroed(exit->output.count - entry->output.count + 1, sizeof *written);
  Case visit = {
      .start = {.stream = tracer->start->stream ? tracer->start->stream + entry->reads : NULL,
                .stream_count = exit->reads - entry->reads,
                .flags = entry->flags,
                .fragment = true},
      .output.items = written};
  for (size_t i = entry->output.count; i < exit->output.count; i++)
    written[visit.output.count++] = word_cut(exit->output.items[i], tracer->machine->bits);
  memcpy(visit.start.registers, entry->registers, sizeof visit.start.registers);
  memcpy(visit.registers, exit->registers, sizeof visit.registers);
  if (tracer->visits->count < tracer->most_visits)
    LIST_PUSH(tracer->visits, case_copy(&visit));
  free(written);
}

static void trace_step(void *context, const Run *run) {
  VisitTracer *tracer = context;
  const uint32_t index = run->line - 1; // as program_wrap numbers them
  const bool inside = index >= tracer->window.first && index < tracer->window.end;
  if (inside && !tracer->inside)
    tracer->entry = tracer->before;
  if (!inside && tracer->inside)
    add_visit(tracer, &tracer->before);
  tracer->inside = inside;
  tracer->before = *run;
}

static void find_visits(WindowProblem *problem, const Case *test, size_t most, Cases *visits) {
  VisitTracer tracer = {problem->whole.machine, problem->window, &test->start, visits,
                        .most_visits = most};
  Run run FREED_BY(run_free) = {0};
  run_begin(&tracer.before, &test->start);
  core_run(&problem->whole, &test->start, &(RunOptions){.trace = trace_step, .context = &tracer},
           &run);
  if (tracer.inside)
    add_visit(&tracer, &run);
  problem->windows->ticks += 5ULL * run.steps;
}

static void gather_tests(WindowProblem *problem) {
  const TestBank *cases = problem->windows->bank;
  Cases *tests = &problem->goal.tests;
  Random *random = &problem->windows->random;
  for (uint32_t tries = 0; tries < 2 * WINDOW_TESTS && tests->count < WINDOW_TESTS; tries++) {
    Cases visits FREED_BY(cases_free) = {0};
    find_visits(problem, cases->items[random_below(random, (uint32_t)cases->count)], 64, &visits);
    for (size_t k = 0; k < visits.count && k < VISITS_PER_RUN; k++)
      LIST_PUSH(tests, case_copy(&visits.items[random_below(random, (uint32_t)visits.count)]));
  }
}

bool window_is_closed(const InsnSet *set, const Code *code, Window window) {
  for (uint32_t i = 0; i < code->count; i++) {
    const Insn *insn = &code->at[i];
    const Effects effects = insn_effects(set->contract.machine, insn);
    const bool inside = i >= window.first && i < window.end;
    const bool to_inside = insn->target > window.first && insn->target < window.end;
    const bool to_edge = insn->target == window.first || insn->target == window.end;
    if (effects.has_target && !to_edge && to_inside != inside)
      return false;
    if (inside && (effects.reads_memory || effects.writes_memory || effects.uses_stack ||
                   set->ops[insn->op].kind == OP_HALT))
      return false;
  }
  return true;
}

// A case cannot ask for flags. Where they are read afterwards, asking for the result that set them
// comes close, and the tests of the whole program settle the rest.
static Contract contract_of(WindowSearch *windows, const Code *code, Window window) {
  Liveness needs;
  insn_set_liveness(windows->set, code, &needs);
  LiveSet read = 0;
  LiveSet written = 0;
  LiveSet sets_flags = 0;
  for (uint32_t i = window.first; i < window.end; i++) {
    const LiveSet writes = places_written(windows->set, &code->at[i]);
    read |= places_read(windows->set, &code->at[i]);
    written |= writes;
    if (writes & FLAG_PLACES)
      sets_flags = writes;
  }
  const LiveSet after = needs.before[window.end];
  const LiveSet results = after | (after & FLAG_PLACES ? sets_flags : 0);
  // Values that the window does not use may still offer a short cut, but each slows the search.
  const uint64_t bits = random_next(&windows->random);
  const LiveSet others = (LiveSet)(bits & bits >> 32);
  return (Contract){.machine = machine_as(windows->set->contract.machine, true),
                    .fragment = true,
                    .inputs = (uint16_t)(needs.before[window.first] & (read | written | others)),
                    .results = (uint16_t)results,
                    .preserved = (uint16_t)(results & ~written)};
}

static void splice(WindowProblem *problem, const Code *replacement) {
  const InsnSet *set = problem->windows->set;
  const Window window = problem->window;
  Code *code = &problem->spliced;
  edit_copy(code, &problem->whole.code);
  for (uint32_t i = window.first + replacement->count; i < window.end; i++)
    edit_delete(set, code, window.first);
  for (uint32_t i = 0; i < replacement->count; i++) {
    Insn *insn = &code->at[window.first + i];
    *insn = replacement->at[i];
    if (set->traits[insn->op].has_target)
      insn->target =
          (uint16_t)(window.first +
                     (insn->target < replacement->count ? insn->target : replacement->count));
  }
}

static bool fits_registers(const WindowProblem *problem) {
  const InsnSet *set = problem->windows->set;
  const int32_t named = __builtin_popcount(insn_set_named(set, &problem->spliced));
  return (uint32_t)named <= set->space->registers ||
         named <= __builtin_popcount(insn_set_named(set, &problem->whole.code));
}

// Tests the whole program. Where that fails, a visit that the replacement gets wrong says why.
static OfferResult accept(void *context, const Code *replacement, Case *counterexample) {
  WindowProblem *problem = context;
  WindowSearch *windows = problem->windows;
  OfferResult result = SURVIVOR_SKIPPED;
  if (replacement->count > problem->window.end - problem->window.first)
    return result;
  splice(problem, replacement);
  const Audit audit = bank_audit(windows->bank, windows->runner, &problem->spliced);
  windows->ticks += audit.ticks;
  if (!audit.failed)
    return fits_registers(problem) ? SURVIVOR_ACCEPTED : result;
  Cases visits FREED_BY(cases_free) = {0};
  Runner *runner = runner_new(&problem->goal.contract);
  runner_load(runner, replacement);
  find_visits(problem, audit.failed, 1024, &visits);
  for (size_t i = 0; i < visits.count && result == SURVIVOR_SKIPPED; i++)
    if (runner_try(runner, &visits.items[i], NO_STEP_LIMIT).miss) {
      result = SURVIVOR_REFUTED;
      *counterexample = case_copy(&visits.items[i]);
    }
  runner_free(runner);
  return result;
}

Space window_space(const InsnSet *set, const Code *code, Window window) {
  Space space = *set->space;
  space.constants = (Words){0};
  for (uint32_t i = window.first; i < window.end && set->free_constants; i++) {
    if (code->at[i].a.kind == OPERAND_IMMEDIATE)
      words_add_new(&space.constants, code->at[i].a.value);
    if (code->at[i].b.kind == OPERAND_IMMEDIATE)
      words_add_new(&space.constants, code->at[i].b.value);
  }
  for (size_t i = 0; i < set->space->constants.count; i++)
    words_add_new(&space.constants, set->space->constants.items[i]);
  return space;
}

static uint32_t length_of(const Machine *machine, const Code *code, Window window) {
  Code part = {window.end - window.first, {{0}}};
  memcpy(part.at, &code->at[window.first], part.count * sizeof part.at[0]);
  return code_length(machine, &part);
}

bool window_shorten(WindowSearch *windows, Code *code, Window window, double seconds) {
  const Machine *machine = windows->set->contract.machine;
  WindowProblem *problem = alloc_zeroed(1, sizeof *problem);
  problem->windows = windows;
  problem->window = window;
  problem->goal = (Goal){.contract = contract_of(windows, code, window),
                         .space = window_space(windows->set, code, window),
                         .memory_limit = windows->memory_limit,
                         .threads = 1};
  // Replacements without jumps are searched far deeper in the same time. Holes find the others.
  problem->goal.space.straight_line = true;
  program_wrap(&problem->whole, machine, code);
  gather_tests(problem);
  Code replacement;
  const Subsearch subsearch = {.max_length =
                                   length_of(problem->goal.contract.machine, code, window) - 1,
                               .budget = seconds,
                               .accept = accept,
                               .context = problem};
  windows->searches++;
  windows->ticks += TICKS_PER_WORK; // for setting the search up
  bool shorter =
      problem->goal.tests.count &&
      worker_search(windows->worker, &problem->goal, &subsearch, &replacement) == SUBSEARCH_FOUND;
  if (shorter) {
    splice(problem, &replacement);
    shorter = code_length(machine, &problem->spliced) < code_length(machine, code);
  }
  if (shorter)
    edit_copy(code, &problem->spliced);
  goal_free(&problem->goal);
  free(problem);
  return shorter;
}

// By rows and constants alone, since the walk renames registers all the time.
static bool tried_before(WindowSearch *windows, const Code *code, Window window, double seconds) {
  Random hash = {(uint64_t)(seconds * 1000)};
  for (uint32_t i = window.first; i < window.end; i++) {
    const Insn *insn = &code->at[i];
    hash.state = random_next(&hash) + insn->op +
                 (insn->b.kind == OPERAND_IMMEDIATE ? (insn->b.value + 1ULL) << 8 : 0);
  }
  uint64_t *slot = &windows->tried[random_next(&hash) % REMEMBERED_WINDOWS];
  const bool tried = *slot == hash.state && random_below(&windows->random, 8) != 0;
  *slot = hash.state;
  return tried;
}

bool window_try(WindowSearch *windows, Code *code, double seconds) {
  for (uint32_t tries = 0; tries < 32; tries++) {
    const uint32_t first = random_below(&windows->random, code->count);
    const Window window = {first, first + 2 + random_below(&windows->random, LONGEST_WINDOW - 1)};
    if (window.end <= code->count && window_is_closed(windows->set, code, window) &&
        !tried_before(windows, code, window, seconds))
      return window_shorten(windows, code, window, seconds);
  }
  return false;
}
