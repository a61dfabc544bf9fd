// Turns a spec into what the enumerators work from: a space of programs and some tests.
#ifndef SEARCH_SPACE_GOAL_H
#define SEARCH_SPACE_GOAL_H

#include "problem/spec/spec.h"
#include "search/space/space.h"

enum { DEFAULT_MEMORY_MIB = 2048 };

// The spec's limits, with the default pool unless it names its constants. Free `constants.items`.
void space_from_spec(const Spec *spec, Space *space);

// For one thread and the default memory cap. Fails only where the spec is at fault.
bool goal_from_spec(const Spec *spec, uint64_t seed, Goal *goal, Error *error);
// Frees the tests and the pool.
void goal_free(Goal *goal);

// The part of a cap on the whole process that may go to Goal.memory_limit.
size_t goal_memory_share(size_t cap_bytes);

// The first test that the machine's own interpreter fails the program on, or NULL.
const Case *first_failure(const Goal *goal, const Program *program);

const char *rule_key(Rule rule);

#endif
