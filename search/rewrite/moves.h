// The random changes that proposals are made of. None need keep the program right, since tests
// decide that, but each is shaped so that it often does.
#ifndef SEARCH_REWRITE_MOVES_H
#define SEARCH_REWRITE_MOVES_H

#include "search/rewrite/draft.h"

// Each with its weight as a proposal's first move and as a later one. The weights follow how many
// gains and new programs each move gave for its time, on the puzzles and results/further.
#define MOVES(X)                                                                                   \
  /* moves_data.c */                                                                               \
  X(change_operand, 10, 24)                                                                        \
  X(change_row, 6, 10)                                                                             \
  X(replace, 14, 24)                                                                               \
  X(nudge, 2, 4)                                                                                   \
  X(swap_operands, 2, 3)                                                                           \
  X(remove, 14, 6)                                                                                 \
  X(insert, 10, 4)                                                                                 \
  X(feed, 3, 1)                                                                                    \
  X(redirect, 4, 2)                                                                                \
  X(rename_stretch, 3, 3)                                                                          \
  X(rename_live_range, 1, 1)                                                                       \
  X(coalesce, 4, 1)                                                                                \
  X(bypass, 5, 2)                                                                                  \
  X(split, 1, 0)                                                                                   \
  /* moves_flow.c */                                                                               \
  X(shift, 10, 10)                                                                                 \
  X(copy, 3, 2)                                                                                    \
  X(retarget, 3, 6)                                                                                \
  X(exchange_blocks, 6, 1)                                                                         \
  X(peel, 3, 1)                                                                                    \
  X(merge_tails, 3, 1)                                                                             \
  X(invert_branch, 2, 1)                                                                           \
  X(fuse_branch, 1, 1)                                                                             \
  /* moves_fold.c */                                                                               \
  X(outline, 1, 0)                                                                                 \
  X(reroll, 1, 0)

// False where the move does not apply; the draft is then of no use. The code is never empty.
#define X(name, first, later) bool move_##name(Draft *draft);
MOVES(X)
#undef X

#endif
