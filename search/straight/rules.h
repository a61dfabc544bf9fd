// The straight-line engine's pruning rules (search/engine.h).
#ifndef SEARCH_STRAIGHT_RULES_H
#define SEARCH_STRAIGHT_RULES_H

#define STRAIGHT_RULES(X) X(DEDUPLICATE, "deduplicate")

#endif
