// A walk is the stochastic search. Shorter programs are rarely one change away, so it drifts among
// the right programs of the same length, and a little longer ones, until it meets one that has an
// instruction to spare.
//
// A *proposal* is the current program after one to three moves (search/rewrite/moves.h). It is run
// on the quick tests, tidied if it passes the first few, and becomes the current program if it
// passes the rest. Now and then, and whenever it beats the walk's best, the current program is
// audited on the whole bank. A case that it fails there becomes a quick test.
#ifndef SEARCH_IMPROVE_WALK_H
#define SEARCH_IMPROVE_WALK_H

#include "base/clock.h"
#include "search/improve/improve.h"
#include "search/rewrite/bank.h"
#include "search/rewrite/insn_set.h"

typedef struct {
  uint32_t slack;       // how much longer than its shortest the program may get
  uint32_t growth;      // the percentage of longer programs that are taken
  uint32_t temperature; // in misses; 0 keeps to programs that pass every case
  uint32_t patience;    // how many times slower the program may get
  uint64_t cycle_ticks; // it may grow only in the first half of each such period
  uint64_t ticks;       // how long the walk lasts, unless it gains
  uint32_t best_length; // at this length, a better rank is worth an audit of its own
} WalkSettings;

typedef struct {
  Code best; // by rank
  ProgramRank rank;
  uint64_t ticks, proposals, accepted;
} WalkResult;

// One thread's state, which keeps its quick tests from walk to walk.
typedef struct ImproveWalker ImproveWalker;

// `max_steps` is Goal.max_steps.
ImproveWalker *walker_new(const InsnSet *set, const TestBank *bank, uint32_t max_steps,
                          uint64_t seed);
void walker_free(ImproveWalker *walker);
// Call it when cases have left the bank.
void walker_forget_tests(ImproveWalker *walker);

// Audits the program, and ranks it if it passes. Returns a case that it fails, or NULL.
const Case *walker_rank(ImproveWalker *walker, const Code *code, ProgramRank *rank);
// Replaces `code` with the last program on the way that passes the bank and costs as little as the
// best. False, with no walk, if `code` itself does not pass the bank.
bool walk(ImproveWalker *walker, Code *code, const WalkSettings *settings, Deadline deadline,
          WalkResult *result);

#endif
