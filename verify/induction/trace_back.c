// Turns a failed step into a whole input, if it can.
//
// The path that failed is a condition on the variables of its cut and on the inputs that it read.
// Going back over a path that arrives at that cut makes it a condition on the cut before, and so on
// to the start, where only inputs are left. The relations may have allowed states that no input
// reaches, and then the condition comes to contradict every path.
#include "verify/induction/induction_parts.h"

#include "base/alloc.h"

#include <stdlib.h>

// A way to fail from a cut on. Its first variables are those of the cut that are not constant.
typedef struct {
  uint32_t cut;
  Terms terms;
  Term condition;
  TermList inputs;
} FailureTrace;

typedef struct {
  Check *check;
  Explorer *explorer;
  const Certificate *certificate;
  struct {
    FailureTrace *items;
    size_t count, capacity;
  } waiting;
  FailureTrace later; // that is being extended
  uint32_t source;
  uint32_t extended;
} Tracer;

static void trace_free(FailureTrace *trace) {
  terms_free(&trace->terms);
  free(trace->inputs.items);
}

static void replay(Tracer *tracer, const TermList *inputs, const uint64_t *assignment) {
  const JointRun *run = &tracer->explorer->run;
  uint64_t *values = alloc_zeroed(run->path.terms.count, sizeof *values);
  terms_evaluate(&run->path.terms, assignment, values);
  Words input = {0};
  for (size_t i = 0; i < inputs->count; i++)
    LIST_PUSH(&input, (Word)values[inputs->items[i]] & word_mask(run->pairing->bits));
  check_input(tracer->check, &input, NULL, NULL);
  free(input.items);
  free(values);
}

static void keep_trace(Tracer *tracer, Term condition, const TermList *inputs) {
  SymbolicPath *path = &tracer->explorer->run.path;
  FailureTrace trace = {.cut = tracer->source};
  terms_init(&trace.terms);
  for (size_t i = tracer->explorer->given_conditions; i < path->conditions.count; i++)
    condition = term_and(&path->terms, condition, path->conditions.items[i]);
  Term *variables = alloc_zeroed(path->terms.variables.count, sizeof *variables);
  for (size_t i = 0; i < path->terms.variables.count; i++) {
    const TermNode node = term_node(&path->terms, path->terms.variables.items[i].term);
    variables[i] = term_variable(&trace.terms, node.width, node.low, node.high, "");
  }
  trace.condition = term_import(&trace.terms, &path->terms, condition, variables);
  for (size_t i = 0; i < inputs->count; i++) {
    const Term input = term_import(&trace.terms, &path->terms, inputs->items[i], variables);
    LIST_PUSH(&trace.inputs, input);
  }
  LIST_PUSH(&tracer->waiting, trace);
  free(variables);
}

// The run's path, and then `condition` with its `inputs`, is a way to fail if some values meet it
// all.
static void try_trace(Tracer *tracer, Term condition, const TermList *later_inputs) {
  JointRun *run = &tracer->explorer->run;
  TermList inputs = {0};
  for (size_t i = 0; i < run->state.input_count + later_inputs->count; i++)
    LIST_PUSH(&inputs, i < run->state.input_count
                           ? run->inputs.items[i]
                           : later_inputs->items[i - run->state.input_count]);
  uint64_t *assignment = alloc_zeroed(run->path.terms.variables.count, sizeof *assignment);
  if (path_ask(&run->path, condition, false, assignment) == ANSWER_YES) {
    tracer->extended++;
    if (tracer->source == NO_CUT)
      replay(tracer, &inputs, assignment);
    else
      keep_trace(tracer, condition, &inputs);
  }
  free(assignment);
  free(inputs.items);
}

static bool extend_trace(void *context, JointRun *run) {
  Tracer *tracer = context;
  const Certificate *certificate = tracer->certificate;
  const FailureTrace *later = &tracer->later;
  const Cut *cut = &certificate->items[later->cut];
  if (certificate_key(certificate, run, certificate_next_layer(certificate, tracer->source)) !=
      cut->key)
    return true;
  Terms *terms = &run->path.terms;
  if (terms->variables.count + later->terms.variables.count > MOST_STEP_VARIABLES)
    return false;
  TermList variables = {0};
  for (size_t i = 0; i < cut->variables.count; i++)
    if (cut->variables.items[i].low < cut->variables.items[i].high)
      LIST_PUSH(&variables, joint_value(run, cut->variables.items[i].place));
  while (variables.count < later->terms.variables.count) {
    const TermNode node =
        term_node(&later->terms, later->terms.variables.items[variables.count].term);
    const Term input = term_variable(terms, node.width, node.low, node.high, "");
    LIST_PUSH(&variables, input);
  }
  TermList inputs = {0};
  for (size_t i = 0; i < later->inputs.count; i++) {
    const Term input = term_import(terms, &later->terms, later->inputs.items[i], variables.items);
    LIST_PUSH(&inputs, input);
  }
  const Term condition = term_import(terms, &later->terms, later->condition, variables.items);
  const PathMark mark = path_mark(&run->path);
  const bool may_hold = path_assume(&run->path, condition, true);
  path_undo(&run->path, mark);
  if (may_hold)
    try_trace(tracer, condition, &inputs);
  free(inputs.items);
  free(variables.items);
  return !tracer->extended && !check_failed(tracer->check);
}

// Goes back over one path from each parent. The first parent's trace is followed first.
static void extend_to_parents(Tracer *tracer) {
  const Cut *cut = &tracer->certificate->items[tracer->later.cut];
  for (uint32_t i = 0, found = 0;
       i < cut->parent_count && found < TRACES_PER_STEP && !check_failed(tracer->check); i++) {
    tracer->source = cut->parents[i];
    tracer->extended = 0;
    explore_step(tracer->explorer, tracer->certificate, tracer->source, extend_trace, tracer);
    found += tracer->extended;
  }
}

void trace_back(Check *check, Explorer *explorer, const Certificate *certificate, uint32_t source) {
  Tracer tracer = {
      .check = check, .explorer = explorer, .certificate = certificate, .source = source};
  try_trace(&tracer, TERM_TRUE, &(TermList){0});
  while (tracer.waiting.count) {
    tracer.later = tracer.waiting.items[--tracer.waiting.count];
    if (!check_failed(check) && !budget_spent(&check->budget))
      extend_to_parents(&tracer);
    trace_free(&tracer.later);
  }
  free(tracer.waiting.items);
}
