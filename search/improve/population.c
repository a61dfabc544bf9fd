// Decides which lineage is worked on next, and when one is given up.
#include "search/improve/population.h"

#include "base/alloc.h"
#include "base/invariant.h"
#include "search/rewrite/edit.h"

#include <math.h>

// 1, 1, 2, 1, 1, 2, 4, ...: the best schedule of restarts when nothing is known of the odds.
static uint64_t luby(uint32_t index) {
  for (index++;;) {
    const uint32_t power = 1U << (31 - __builtin_clz(index));
    if (index == 2 * power - 1)
      return power;
    index -= power - 1;
  }
}

static uint32_t least_cost(const Population *population) {
  uint32_t least = UINT32_MAX;
  for (uint32_t i = 0; i < population->count; i++)
    if (population->lineages[i].cost < least)
      least = population->lineages[i].cost;
  return least;
}

// How many times the work on something of this cost counts.
static double handicap(uint32_t cost, uint32_t least) {
  return ldexp(1, cost <= least ? 0 : (int)fmin(cost - least, MOST_HALVINGS));
}

// The origin that has had the fewest lineages, for how well they did. NULL if all are refuted.
static Origin *next_origin(const Population *population) {
  const uint32_t least = least_cost(population);
  Origin *next = NULL;
  for (size_t i = 0; i < population->origins.count; i++) {
    Origin *origin = &population->origins.items[i];
    const double lead = !next ? 1
                              : next->lineages * handicap(next->least_cost, least) -
                                    origin->lineages * handicap(origin->least_cost, least);
    if (!origin->is_refuted && (lead > 0 || (lead == 0 && origin->cost < next->cost)))
      next = origin;
  }
  return next;
}

static void set_program(const Population *population, Lineage *lineage, const Code *code,
                        uint32_t cost) {
  uint64_t hash = random_next(&(Random){(uint64_t)cost << 8});
  for (uint32_t i = 0; i < code->count; i++) {
    const Op *op = &population->machine->ops[code->at[i].op];
    if (op_has_target(op) && op->kind != OP_CALL)
      hash += code->at[i].target <= i;
    else if (op->kind != OP_COMPUTE)
      hash += random_next(&(Random){op->kind});
  }
  edit_copy(&lineage->code, code);
  lineage->cost = cost;
  lineage->niche = (uint32_t)(hash % NICHE_SLOTS);
}

static void go_on_from(Population *population, Lineage *lineage, const Code *code, uint32_t cost) {
  set_program(population, lineage, code, cost);
  lineage->generation++;
  lineage->idle_ticks = 0;
  lineage->patience = luby(population->restarts++) * BASE_PATIENCE;
}

static void restart(Population *population, Lineage *lineage, Origin *origin) {
  origin->lineages++;
  lineage->origin = (uint32_t)(origin - population->origins.items);
  go_on_from(population, lineage, &origin->code, origin->cost);
}

// The lineage that gives way to a newcomer: the longest, and of those the one idle for longest.
static Lineage *weakest(Population *population) {
  Lineage *weakest = population->lineages;
  for (Lineage *lineage = weakest; lineage < population->lineages + population->count; lineage++)
    if (lineage->cost > weakest->cost ||
        (lineage->cost == weakest->cost && lineage->idle_ticks > weakest->idle_ticks))
      weakest = lineage;
  return weakest;
}

static bool shares_niche(const Population *population, const Lineage *lineage) {
  for (const Lineage *other = population->lineages;
       other < population->lineages + population->count; other++)
    if (other != lineage && other->niche == lineage->niche && other->cost == lineage->cost)
      return true;
  return false;
}

void population_add_origin(Population *population, const Code *code, uint32_t cost,
                           const Cases *behaviour) {
  LIST_PUSH(&population->origins,
            ((Origin){*code, cost, .least_cost = cost, .behaviour = behaviour}));
  Origin *origin = &population->origins.items[population->origins.count - 1];
  if (!population->has_work)
    for (population->count = 0; population->count < FIRST_LINEAGES;)
      restart(population, &population->lineages[population->count++], origin);
  else if (population->count < MOST_LINEAGES)
    restart(population, &population->lineages[population->count++], origin);
  else if (cost < weakest(population)->cost)
    restart(population, weakest(population), origin);
  population->has_work = true;
}

void population_pick(Population *population, Random *random, Descendant *descendant) {
  INVARIANT(population->has_work);
  const uint32_t least = least_cost(population);
  const bool leaders_only = population->leader_ticks * 100 < population->ticks * LEADER_PERCENT;
  double least_served = INFINITY;
  for (uint32_t i = 0; i < population->count; i++) {
    const Lineage *lineage = &population->lineages[i];
    const uint64_t ticks =
        lineage->idle_ticks + LEAST_WALK + population->niche_ticks[lineage->niche] / NICHE_SHARE;
    // The noise keeps threads from all picking the same one.
    const double served =
        (double)ticks * handicap(lineage->cost, least) * (100 + random_below(random, 50));
    if (served < least_served && (lineage->cost == least || !leaders_only)) {
      least_served = served;
      descendant->index = i;
    }
  }
  descendant->lineage = population->lineages[descendant->index];
  descendant->behaviour = population->origins.items[descendant->lineage.origin].behaviour;
}

void population_update(Population *population, const Descendant *descendant, uint64_t ticks) {
  Lineage *lineage = &population->lineages[descendant->index];
  const Lineage *result = &descendant->lineage;
  Origin *origin = &population->origins.items[result->origin];
  const uint32_t least = least_cost(population);
  if (result->cost < origin->least_cost)
    origin->least_cost = result->cost;
  population->ticks += ticks;
  population->leader_ticks += lineage->cost == least ? ticks : 0;
  if (result->cost < least)
    population->ticks = population->leader_ticks = 0;
  if (lineage->generation != result->generation) { // another thread has restarted it meanwhile
    if (result->cost < least) {
      lineage = weakest(population);
      lineage->origin = result->origin;
      go_on_from(population, lineage, &result->code, result->cost);
    }
    return;
  }
  lineage->idle_ticks = result->cost < lineage->cost ? 0 : lineage->idle_ticks + ticks;
  population->niche_ticks[lineage->niche] += lineage->idle_ticks ? ticks : 0;
  if (result->cost <= lineage->cost)
    set_program(population, lineage, &result->code, result->cost);
  Origin *next = next_origin(population);
  if (next && (lineage == weakest(population) || shares_niche(population, lineage)) &&
      lineage->idle_ticks >= (next->lineages ? lineage->patience : START_TRIAL))
    restart(population, lineage, next);
}

void population_reject(Population *population, const Descendant *descendant, const Code *instead,
                       uint32_t cost) {
  Lineage *lineage = &population->lineages[descendant->index];
  if (lineage->generation != descendant->lineage.generation)
    return;
  Origin *origin = &population->origins.items[lineage->origin];
  origin->is_refuted |= !code_compare(&origin->code, &descendant->lineage.code);
  origin = next_origin(population);
  if (instead)
    go_on_from(population, lineage, instead, cost);
  else if (origin)
    restart(population, lineage, origin);
  else
    population->has_work = false;
}
