// Decides which line is worked on next, and when one is given up.
#include "search/improve/pool.h"

#include "search/improve/edit.h"
#include "search/improve/runner.h"

#include <math.h>

enum {
  BASE_PATIENCE = 1000, // units of work
  LEADER_PERCENT = 40,  // of the work, at least, goes to the shortest lines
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

static void restart(Pool *pool, Line *line, const Code *code) {
  edit_copy(&line->code, code);
  line->length = code_length(pool->machine, code);
  line->generation++;
  line->idle_ticks = 0;
  line->patience = luby(pool->restarts++) * BASE_PATIENCE * TICKS_PER_WORK;
}

void pool_init(Pool *pool, const Machine *machine, const Code *origin) {
  pool->machine = machine;
  edit_copy(&pool->origin, origin);
  for (uint32_t i = 0; i < POOL_SIZE; i++)
    restart(pool, &pool->lines[i], origin);
}

uint32_t pool_shortest(const Pool *pool) {
  uint32_t shortest = UINT32_MAX;
  for (uint32_t i = 0; i < POOL_SIZE; i++)
    if (pool->lines[i].length < shortest)
      shortest = pool->lines[i].length;
  return shortest;
}

// A line that is an instruction longer gets about half the time.
static double handicap(const Line *line, uint32_t shortest) {
  const uint32_t behind = line->length - shortest;
  return ldexp(1, behind < 4 ? (int)behind : 4);
}

void pool_lend(Pool *pool, Random *random, Loan *loan) {
  const uint32_t shortest = pool_shortest(pool);
  const bool leaders_only = pool->leader_ticks * 100 < pool->ticks * LEADER_PERCENT;
  double least = INFINITY;
  for (uint32_t i = 0; i < POOL_SIZE; i++) {
    const Line *line = &pool->lines[i];
    const double served = (double)(line->idle_ticks + 5ULL * TICKS_PER_WORK) *
                          handicap(line, shortest) * (100 + random_below(random, 50));
    if (served < least && (line->length == shortest || !leaders_only)) {
      least = served;
      loan->line = i;
    }
  }
  const Line *line = &pool->lines[loan->line];
  edit_copy(&loan->code, &line->code);
  loan->generation = line->generation;
  loan->idle_ticks = line->idle_ticks;
}

// The line that gives way to a newcomer: the longest, and of those the one idle for longest.
static Line *weakest(Pool *pool) {
  Line *weakest = &pool->lines[0];
  for (Line *line = weakest; line < pool->lines + POOL_SIZE; line++)
    if (line->length > weakest->length ||
        (line->length == weakest->length && line->idle_ticks > weakest->idle_ticks))
      weakest = line;
  return weakest;
}

void pool_adopt(Pool *pool, const Code *code) {
  Line *line = weakest(pool);
  if (code_length(pool->machine, code) < line->length)
    restart(pool, line, code);
}

void pool_return(Pool *pool, const Loan *loan, uint64_t ticks) {
  Line *line = &pool->lines[loan->line];
  const uint32_t length = code_length(pool->machine, &loan->code);
  pool->ticks += ticks;
  if (line->length == pool_shortest(pool))
    pool->leader_ticks += ticks;
  if (line->generation != loan->generation) {
    if (length < pool_shortest(pool))
      pool_adopt(pool, &loan->code);
    return;
  }
  if (length < pool_shortest(pool))
    pool->ticks = pool->leader_ticks = 0;
  line->idle_ticks = length < line->length ? 0 : line->idle_ticks + ticks;
  if (length <= line->length) {
    edit_copy(&line->code, &loan->code);
    line->length = length;
  }
  if (line != weakest(pool) || line->idle_ticks < line->patience)
    return;
  restart(pool, line, &pool->origin);
}

void pool_recall(Pool *pool, const Loan *loan, const Code *instead) {
  Line *line = &pool->lines[loan->line];
  if (line->generation == loan->generation)
    restart(pool, line, instead);
}
