// The straight-line engine's pruning rules (search/engine.h). Each is argued where it is applied.
#ifndef SEARCH_STRAIGHT_RULES_H
#define SEARCH_STRAIGHT_RULES_H

#define STRAIGHT_RULES(X)                                                                          \
  X(NEEDED_INPUTS, "needed-inputs")       /* task.c */                                             \
  X(EQUAL_FORMS, "equal-forms")           /* equals.c */                                           \
  X(VALUE_ORDER, "value-order")           /* part.h */                                             \
  X(UNUSED_VALUES, "unused-values")       /* part.h */                                             \
  X(MISSING_OUTPUTS, "missing-outputs")   /* walk_kernel.c */                                      \
  X(DEDUPLICATE, "deduplicate")           /* twins_kernel.c */                                     \
  X(INVERT_LAST, "invert-last")           /* finish_kernel.c */                                    \
  X(FEASIBLE_LAST, "feasible-last")       /* backwards.h */                                        \
  X(SOLVE_IMMEDIATES, "solve-immediates") /* solve.c */

#endif
