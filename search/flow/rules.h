// The control-flow engine's pruning rules (search/engine.h).
//
// A rule may drop a program only if the space holds another that behaves alike on every input where
// the first one halts, takes no more steps, and is either shorter or earlier in a fixed order. By
// induction some shortest program survives all the rules together.
#ifndef SEARCH_FLOW_RULES_H
#define SEARCH_FLOW_RULES_H

#define FLOW_RULES(X)                                                                              \
  X(FLOW_DEAD, "flow-dead")                                                                        \
  X(FLOW_JUMPS, "flow-jumps")                                                                      \
  X(FLOW_TRAFFIC, "flow-traffic")                                                                  \
  X(FLOW_WEBS, "flow-webs")                                                                        \
  X(FLOW_ORDER, "flow-order")                                                                      \
  X(FLOW_FORMS, "flow-forms")                                                                      \
  X(FLOW_FACTOR, "flow-factor")                                                                    \
  X(FLOW_CYCLES, "flow-cycles")

#endif
