// Checks a certificate, and trusts nothing in it. With explore.c, advance.c, the steppers and the
// reasoning on a path, this is all that a proof by induction rests on.
//
// Suppose that the base case and the step from every cut hold, and take any input of the domain.
// Its run follows one path of the base case. That path ends well, or arrives in a state that a cut
// covers, and then the run follows a path of that cut's step. Each cut is later than the one
// before, so the run comes to a good end. The counts of steps in a cut are no lower than those of
// the real run, so it also keeps the step limits.
#include "verify/induction/certificate.h"

#include <string.h>

typedef struct {
  const Certificate *certificate;
  uint32_t source;
} CheckedStep;

static bool counts_are_covered(const JointCounts *counts, const JointCounts *most) {
  return counts->steps[SIDE_SPEC] <= most->steps[SIDE_SPEC] &&
         counts->steps[SIDE_PROGRAM] <= most->steps[SIDE_PROGRAM] &&
         counts->outputs <= most->outputs;
}

// Gives each variable of the cut the value of its place, which must lie in its range.
static bool bind_variables(JointRun *run, const Cut *cut, Term *variables) {
  Terms *terms = &run->path.terms;
  for (size_t i = 0; i < cut->variables.count; i++) {
    const CutVariable *variable = &cut->variables.items[i];
    const Term value = variables[i] = joint_value(run, variable->place);
    if (value == NO_VALUE || term_width(terms, value) != cut->values[variable->place].width ||
        term_width(terms, value) == 1)
      return false;
    const TermNode node = term_node(terms, value);
    const Term low = term_constant(terms, node.width, variable->low);
    const Term high = term_constant(terms, node.width, variable->high);
    if (term_node(terms, low).low != variable->low ||
        term_node(terms, high).low != variable->high ||
        (node.low < variable->low &&
         !path_proves(&run->path,
                      term_not(terms, term_exactly(terms, TERM_SLT, 1, value, low, 0)))) ||
        (node.high > variable->high &&
         !path_proves(&run->path,
                      term_not(terms, term_exactly(terms, TERM_SLT, 1, high, value, 0)))))
      return false;
  }
  return true;
}

// A place that the cut gives no value may hold anything, since a step that reads it fails.
static bool values_are_covered(JointRun *run, const Cut *cut, const Term *variables) {
  Terms *terms = &run->path.terms;
  for (uint32_t i = 0; i < cut->value_count || i < run->state.count; i++) {
    const StatePlace *place = &run->pairing->places[i];
    const CutValue first = {.constant = place->start, .width = place->width};
    const Term promised =
        cut_value_term(terms, cut, i < cut->value_count ? &cut->values[i] : &first, variables);
    const Term actual = joint_value(run, i);
    if (promised == NO_VALUE || promised == actual)
      continue;
    if (actual == NO_VALUE || term_width(terms, actual) != term_width(terms, promised) ||
        !path_proves(&run->path, term_exactly(terms, TERM_EQ, 1, actual, promised, 0)))
      return false;
  }
  return true;
}

static bool relations_hold(JointRun *run, const Cut *cut) {
  for (size_t i = 0; i < cut->relations.count; i++) {
    const Term relation = cut_relation_term(run, &cut->relations.items[i]);
    if (relation == NO_VALUE || !path_proves(&run->path, relation))
      return false;
  }
  return true;
}

static bool arrival_is_covered(void *context, JointRun *run) {
  const CheckedStep *step = context;
  const Certificate *certificate = step->certificate;
  const uint32_t layer = certificate_next_layer(certificate, step->source);
  const uint32_t target = certificate_find(certificate, certificate_key(certificate, run, layer));
  if (target == NO_CUT || (step->source != NO_CUT && target <= step->source))
    return false;
  const Cut *cut = &certificate->items[target];
  Term variables[UINT8_MAX + 1];
  return memcmp(&cut->control, &run->state.control, sizeof cut->control) == 0 &&
         counts_are_covered(&run->state.counts, &cut->counts) &&
         cut->variables.count <= UINT8_MAX && bind_variables(run, cut, variables) &&
         values_are_covered(run, cut, variables) && relations_hold(run, cut);
}

StepResult check_step(Explorer *explorer, const Certificate *certificate, uint32_t source) {
  CheckedStep step = {certificate, source};
  return explore_step(explorer, certificate, source, arrival_is_covered, &step);
}
