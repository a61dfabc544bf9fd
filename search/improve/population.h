// The programs being worked on: several lineages of descent from the starting program. The shortest
// get the most work, and one that has long stood still starts again, to end up somewhere else.
#ifndef SEARCH_IMPROVE_POPULATION_H
#define SEARCH_IMPROVE_POPULATION_H

#include "base/random.h"
#include "search/improve/improve.h"

enum { POPULATION_SIZE = 8 };

typedef struct {
  Code code;
  uint32_t length;
  uint32_t generation; // changes whenever the lineage starts again
  uint64_t idle_ticks; // spent on it since it last got shorter
  uint64_t patience;
} Lineage;

// Belongs to one thread at a time.
typedef struct {
  const Machine *machine;
  Code origin;
  Lineage lineages[POPULATION_SIZE];
  uint32_t restarts;
  uint64_t ticks, leader_ticks; // spent on all lineages, and on those that were shortest
} Population;

// A copy of a lineage's program, taken out to be worked on.
typedef struct {
  Code code;
  uint32_t lineage, generation;
  uint64_t idle_ticks;
} Descendant;

void population_init(Population *population, const Machine *machine, const Code *origin);
uint32_t population_shortest(const Population *population);
void population_pick(Population *population, Random *random, Descendant *descendant);
void population_update(Population *population, const Descendant *descendant, uint64_t ticks);
// The descendant turned out wrong: its lineage goes on from `instead`.
void population_reject(Population *population, const Descendant *descendant, const Code *instead);
// Takes in a program from elsewhere, in place of a lineage that is longer.
void population_adopt(Population *population, const Code *code);

#endif
