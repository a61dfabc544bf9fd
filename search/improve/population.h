// The programs being worked on. A *lineage* is a series of programs, each made from the one before,
// that began with one of the starts, its *origin*. The shortest lineages get the most work. One
// that has long stood still begins again, and mostly ends up somewhere else.
//
// Many origins lead to the same few programs, and a plan that is longer at first may end shorter.
// So work is also counted for each *niche*, which is the programs of one cost with equally many
// loops, loads, reads and so on. A niche that has had much work in vain gives way to the others.
//
// A thread picks a copy of a lineage's program, works on this *descendant*, and hands it back.
// Programs are compared by their *cost*, which is rank_cost.
#ifndef SEARCH_IMPROVE_POPULATION_H
#define SEARCH_IMPROVE_POPULATION_H

#include "base/random.h"
#include "search/improve/improve.h"

typedef struct {
  Code code;
  uint32_t cost;
  uint32_t least_cost;    // that any of its lineages has reached
  uint32_t lineages;      // begun so far
  const Cases *behaviour; // further cases that its descendants must pass, or NULL
  bool is_refuted;
} Origin;

typedef struct {
  Code code;
  uint32_t cost;
  uint32_t niche; // an index into Population.niche_ticks
  uint32_t origin;
  uint32_t generation; // 0 at first, and raised whenever the lineage begins again
  uint64_t idle_ticks; // spent on it since its cost last fell
  uint64_t patience;
} Lineage;

// Starts as {0} but for `machine`, and belongs to one thread at a time.
typedef struct {
  LIST_OF(Origin) origins;
  const Machine *machine;
  Lineage lineages[MOST_LINEAGES];
  uint32_t count;                    // of lineages
  uint64_t niche_ticks[NICHE_SLOTS]; // by hash: spent there without a gain
  bool has_work;                     // some origin or lineage is still right
  uint32_t restarts;
  uint64_t ticks, leader_ticks; // spent on all lineages, and on those that were shortest
} Population;

typedef struct {
  Lineage lineage; // a copy
  uint32_t index;
  const Cases *behaviour; // its origin's
} Descendant;

void population_add_origin(Population *population, const Code *code, uint32_t cost,
                           const Cases *behaviour);
// Only while it has work.
void population_pick(Population *population, Random *random, Descendant *descendant);
// Takes back a descendant whose code and cost may have changed.
void population_update(Population *population, const Descendant *descendant, uint64_t ticks);
// The descendant turned out to be wrong. Its lineage goes on from `instead`, a right program of
// that cost, or if that is NULL from an origin.
void population_reject(Population *population, const Descendant *descendant, const Code *instead,
                       uint32_t cost);

#endif
