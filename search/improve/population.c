// Decides which lineage is worked on next, and when one is given up.
#include "search/improve/population.h"

#include "search/rewrite/edit.h"
#include "search/rewrite/runner.h"

#include <math.h>

enum {
  BASE_PATIENCE = 1000, // units of work
  LEADER_PERCENT = 40,  // of the work, at least, goes to the shortest lineages
};

// 1, 1, 2, 1, 1, 2, 4, ...: the best schedule of restarts when nothing is known of the odds.
static uint64_t luby(uint32_t index) {
  for (index++;;) {
    const uint32_t power = 1U << (31 - __builtin_clz(index));
    if (index == 2 * power - 1)
      return power;
    index -= power - 1;
  }
}

static void restart(Population *population, Lineage *lineage, const Code *code) {
  edit_copy(&lineage->code, code);
  lineage->length = code_length(population->machine, code);
  lineage->generation++;
  lineage->idle_ticks = 0;
  lineage->patience = luby(population->restarts++) * BASE_PATIENCE * TICKS_PER_WORK;
}

void population_init(Population *population, const Machine *machine, const Code *origin) {
  population->machine = machine;
  edit_copy(&population->origin, origin);
  for (uint32_t i = 0; i < POPULATION_SIZE; i++)
    restart(population, &population->lineages[i], origin);
}

uint32_t population_shortest(const Population *population) {
  uint32_t shortest = UINT32_MAX;
  for (uint32_t i = 0; i < POPULATION_SIZE; i++)
    if (population->lineages[i].length < shortest)
      shortest = population->lineages[i].length;
  return shortest;
}

// A lineage that is an instruction longer gets about half the time.
static double handicap(const Lineage *lineage, uint32_t shortest) {
  const uint32_t behind = lineage->length - shortest;
  return ldexp(1, behind < 4 ? (int)behind : 4);
}

void population_pick(Population *population, Random *random, Descendant *descendant) {
  const uint32_t shortest = population_shortest(population);
  const bool leaders_only = population->leader_ticks * 100 < population->ticks * LEADER_PERCENT;
  double least = INFINITY;
  for (uint32_t i = 0; i < POPULATION_SIZE; i++) {
    const Lineage *lineage = &population->lineages[i];
    const double served = (double)(lineage->idle_ticks + 5ULL * TICKS_PER_WORK) *
                          handicap(lineage, shortest) * (100 + random_below(random, 50));
    if (served < least && (lineage->length == shortest || !leaders_only)) {
      least = served;
      descendant->lineage = i;
    }
  }
  const Lineage *lineage = &population->lineages[descendant->lineage];
  edit_copy(&descendant->code, &lineage->code);
  descendant->generation = lineage->generation;
  descendant->idle_ticks = lineage->idle_ticks;
}

// The lineage that gives way to a newcomer: the longest, and of those the one idle for longest.
static Lineage *weakest(Population *population) {
  Lineage *weakest = &population->lineages[0];
  for (Lineage *lineage = weakest; lineage < population->lineages + POPULATION_SIZE; lineage++)
    if (lineage->length > weakest->length ||
        (lineage->length == weakest->length && lineage->idle_ticks > weakest->idle_ticks))
      weakest = lineage;
  return weakest;
}

void population_adopt(Population *population, const Code *code) {
  Lineage *lineage = weakest(population);
  if (code_length(population->machine, code) < lineage->length)
    restart(population, lineage, code);
}

void population_update(Population *population, const Descendant *descendant, uint64_t ticks) {
  Lineage *lineage = &population->lineages[descendant->lineage];
  const uint32_t length = code_length(population->machine, &descendant->code);
  population->ticks += ticks;
  if (lineage->length == population_shortest(population))
    population->leader_ticks += ticks;
  if (lineage->generation != descendant->generation) {
    if (length < population_shortest(population))
      population_adopt(population, &descendant->code);
    return;
  }
  if (length < population_shortest(population))
    population->ticks = population->leader_ticks = 0;
  lineage->idle_ticks = length < lineage->length ? 0 : lineage->idle_ticks + ticks;
  if (length <= lineage->length) {
    edit_copy(&lineage->code, &descendant->code);
    lineage->length = length;
  }
  if (lineage != weakest(population) || lineage->idle_ticks < lineage->patience)
    return;
  restart(population, lineage, &population->origin);
}

void population_reject(Population *population, const Descendant *descendant, const Code *instead) {
  Lineage *lineage = &population->lineages[descendant->lineage];
  if (lineage->generation == descendant->generation)
    restart(population, lineage, instead);
}
