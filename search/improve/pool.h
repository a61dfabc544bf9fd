// The programs being worked on: several lines of descent from the starting program. The shortest
// get the most work, and one that has long stood still starts again, to end up somewhere else.
#ifndef SEARCH_IMPROVE_POOL_H
#define SEARCH_IMPROVE_POOL_H

#include "base/random.h"
#include "search/improve/improve.h"

enum { POOL_SIZE = 8 };

typedef struct {
  Code code;
  uint32_t length;
  uint32_t generation; // changes whenever the line starts again
  uint64_t idle_ticks; // spent on it since it last got shorter
  uint64_t patience;
} Line;

// Belongs to one thread at a time.
typedef struct {
  const Machine *machine;
  Code origin;
  Line lines[POOL_SIZE];
  uint32_t restarts;
  uint64_t ticks, leader_ticks; // spent on all lines, and on those that were shortest
} Pool;

// A copy of a line's program, taken out to be worked on.
typedef struct {
  Code code;
  uint32_t line, generation;
  uint64_t idle_ticks;
} Loan;

void pool_init(Pool *pool, const Machine *machine, const Code *origin);
uint32_t pool_shortest(const Pool *pool);
void pool_lend(Pool *pool, Random *random, Loan *loan);
void pool_return(Pool *pool, const Loan *loan, uint64_t ticks);
// The loan turned out wrong: its line goes on from `instead`.
void pool_recall(Pool *pool, const Loan *loan, const Code *instead);
// Takes in a program from elsewhere, in place of a line that is longer.
void pool_adopt(Pool *pool, const Code *code);

#endif
