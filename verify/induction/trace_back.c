// Turns a failed step into a whole input, if it can.
//
// The path that failed is a condition on the variables of its cut and on the inputs that it read.
// Going back over a path that arrives at that cut makes it a condition on the cut before, and so on
// to the start, where only inputs are left. The relations may have allowed states that no input
// reaches, and then the condition comes to contradict every path. It grows with each step, so a
// single state that meets it is tried first.
//
// A fault may also spoil a value long before an output shows it. The step that fails is then one
// that has lost the value's relation, and says little. So the paths that first broke a relation are
// traced back too, and the inputs that take them are completed at random.
#include "verify/induction/induction_parts.h"

#include "base/alloc.h"

#include <stdlib.h>

// A way to fail from a cut on. Its first variables are those of the cut that are not constant.
typedef struct {
  uint32_t cut;
  Terms terms;
  Term condition;
  TermList inputs;
  bool is_point; // it fixes the values of the variables that matter, and all of its inputs
} FailureTrace;

typedef struct {
  Check *check;
  Explorer *explorer;
  const Certificate *certificate;
  LIST_OF(FailureTrace) waiting;
  FailureTrace later; // that is being extended
  uint32_t source;
  uint32_t extended;
  uint32_t arrivals_left; // before the one to trace
  size_t used_inputs;     // on the way there; 0 where the trace is of a failure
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
  if (tracer->used_inputs)
    try_completions(tracer->check, &input, tracer->used_inputs);
  else
    check_input(tracer->check, &input, NULL, NULL);
  free(input.items);
  free(values);
}

// With an assignment, it keeps only that one state.
static void keep_trace(Tracer *tracer, Term condition, const TermList *inputs,
                       const uint64_t *assignment) {
  SymbolicPath *path = &tracer->explorer->run.path;
  const Terms *terms = &path->terms;
  FailureTrace trace = {
      .cut = tracer->source, .condition = TERM_TRUE, .is_point = assignment != NULL};
  terms_init(&trace.terms);
  for (size_t i = tracer->explorer->given_conditions; i < path->conditions.count; i++)
    condition = term_and(&path->terms, condition, path->conditions.items[i]);
  const TermList *own = &tracer->explorer->run.variables;
  Term *variables = alloc_zeroed(terms->variables.count, sizeof *variables);
  for (size_t i = 0, k = 0; i < terms->variables.count; i++, k++) {
    const TermNode node = term_node(terms, terms->variables.items[i].term);
    while (k < own->count && term_is_constant(terms, own->items[k]))
      k++;
    variables[i] = assignment && k >= own->count
                       ? term_constant(&trace.terms, node.width, (int64_t)assignment[i])
                       : term_variable(&trace.terms, node.width, node.low, node.high, "");
  }
  TermList cone = terms_cone(terms, &condition, 1);
  for (size_t i = 0; assignment && i < cone.count; i++) {
    const TermNode node = term_node(terms, cone.items[i]);
    if (node.kind == TERM_VARIABLE)
      trace.condition = term_and(
          &trace.terms, trace.condition,
          term_with(&trace.terms, TERM_EQ, variables[node.value], (int64_t)assignment[node.value]));
  }
  if (!assignment)
    trace.condition = term_import(&trace.terms, terms, condition, variables);
  for (size_t i = 0; i < inputs->count; i++) {
    const Term input = term_import(&trace.terms, terms, inputs->items[i], variables);
    LIST_PUSH(&trace.inputs, input);
  }
  LIST_PUSH(&tracer->waiting, trace);
  free(cone.items);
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
    if (tracer->source != NO_CUT && !tracer->later.is_point)
      keep_trace(tracer, condition, &inputs, NULL);
    if (tracer->source != NO_CUT)
      keep_trace(tracer, condition, &inputs, assignment);
    else
      replay(tracer, &inputs, assignment);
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

// Goes back over one path from each parent.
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

// Stops once one has reached the start, if that is all that is wanted.
static void follow_traces(Tracer *tracer, double work) {
  Check *check = tracer->check;
  const double set_aside = check_allow(check, work);
  bool at_start = false;
  while (tracer->waiting.count) {
    tracer->later = tracer->waiting.items[--tracer->waiting.count];
    if (!check_failed(check) && !budget_spent(&check->budget) && !(at_start && tracer->used_inputs))
      extend_to_parents(tracer);
    at_start |= tracer->source == NO_CUT && tracer->extended;
    trace_free(&tracer->later);
  }
  tracer->later = (FailureTrace){0};
  check_resume(check, set_aside);
}

static bool trace_arrival(void *context, JointRun *run) {
  Tracer *tracer = context;
  (void)run;
  if (tracer->arrivals_left-- == 0)
    try_trace(tracer, TERM_TRUE, &(TermList){0});
  return !tracer->extended;
}

static size_t count_unrelated(const Tracer *tracer, uint32_t number) {
  size_t count = 0;
  for (size_t i = 0; number != NO_CUT && i < tracer->certificate->items[number].variables.count;
       i++)
    count += tracer->explorer->run.pairing
                 ->places[tracer->certificate->items[number].variables.items[i].place]
                 .side == SIDE_PROGRAM;
  return count;
}

void trace_back(Check *check, Explorer *explorer, const Certificate *certificate, uint32_t source) {
  Tracer tracer = {
      .check = check, .explorer = explorer, .certificate = certificate, .source = source};
  try_trace(&tracer, TERM_TRUE, &(TermList){0});
  follow_traces(&tracer, check->budget.work / 2);
  uint32_t tried = 0;
  for (uint32_t i = 0; source != NO_CUT && i <= source && tried < BREAKS_TRACED; i++) {
    const Cut *cut = &certificate->items[i];
    for (uint32_t k = cut->break_count;
         k-- > 0 && !check_failed(check) && !budget_spent(&check->budget);) {
      if (count_unrelated(&tracer, i) <= count_unrelated(&tracer, cut->breaks[k].source))
        continue;
      tried++;
      tracer.source = cut->breaks[k].source;
      tracer.arrivals_left = cut->breaks[k].number;
      tracer.used_inputs = cut->releases + !cut->releases;
      tracer.extended = 0;
      explore_step(explorer, certificate, tracer.source, trace_arrival, &tracer);
      follow_traces(&tracer, check->budget.work / 2);
    }
  }
  free(tracer.waiting.items);
}
