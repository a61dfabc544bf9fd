// The control-flow engine's pruning rules (search/engine.h).
#ifndef SEARCH_FLOW_RULES_H
#define SEARCH_FLOW_RULES_H

#define FLOW_RULES(X) X(FACTOR, "factor")

#endif
