// The names of the enumerators' pruning rules, so that `--without` and the tests can switch each
// off. A rule's soundness argument stands beside its code.
//
// A rule may drop a program only if the space holds another that behaves alike on every input where
// the first one halts, takes no more steps, and is either shorter or earlier in a fixed order. By
// induction some shortest program survives all the rules together.
#ifndef SEARCH_SPACE_PRUNING_H
#define SEARCH_SPACE_PRUNING_H

#define STRAIGHT_RULES(X)                                                                          \
  X(NEEDED_INPUTS, "needed-inputs")                                                                \
  X(EQUAL_FORMS, "equal-forms")                                                                    \
  X(VALUE_ORDER, "value-order")                                                                    \
  X(UNUSED_VALUES, "unused-values")                                                                \
  X(MISSING_OUTPUTS, "missing-outputs")                                                            \
  X(DEDUPLICATE, "deduplicate")                                                                    \
  X(INVERT_LAST, "invert-last")                                                                    \
  X(FEASIBLE_LAST, "feasible-last")                                                                \
  X(SOLVE_IMMEDIATES, "solve-immediates")

#define FLOW_RULES(X)                                                                              \
  X(FLOW_DEAD, "flow-dead")                                                                        \
  X(FLOW_JUMPS, "flow-jumps")                                                                      \
  X(FLOW_TRAFFIC, "flow-traffic")                                                                  \
  X(FLOW_WEBS, "flow-webs")                                                                        \
  X(FLOW_ORDER, "flow-order")                                                                      \
  X(FLOW_FORMS, "flow-forms")                                                                      \
  X(FLOW_FACTOR, "flow-factor")                                                                    \
  X(FLOW_FLAGS, "flow-flags")                                                                      \
  X(FLOW_SLICES, "flow-slices")                                                                    \
  X(FLOW_PAIRS, "flow-pairs")                                                                      \
  X(FLOW_INFLUENCE, "flow-influence")                                                              \
  X(FLOW_MOTION, "flow-motion")                                                                    \
  X(FLOW_DATA, "flow-data")                                                                        \
  X(FLOW_ANSWERS, "flow-answers")                                                                  \
  X(FLOW_ORBITS, "flow-orbits")                                                                    \
  X(FLOW_ENDLESS, "flow-endless")                                                                  \
  X(FLOW_CYCLES, "flow-cycles")

#define SKETCH_RULES(X)                                                                            \
  X(SKETCH_DEAD, "sketch-dead")                                                                    \
  X(SKETCH_JUMPS, "sketch-jumps")                                                                  \
  X(SKETCH_REGISTERS, "sketch-registers")                                                          \
  X(SKETCH_FORMS, "sketch-forms")                                                                  \
  X(SKETCH_LAZY, "sketch-lazy")                                                                    \
  X(SKETCH_CYCLES, "sketch-cycles")                                                                \
  X(SKETCH_GUESSES, "sketch-guesses")

#define PRUNING_RULES(X) STRAIGHT_RULES(X) FLOW_RULES(X) SKETCH_RULES(X)

typedef enum {
#define X(name, key) RULE_##name,
  PRUNING_RULES(X)
#undef X
      RULE_COUNT
} Rule;

#endif
