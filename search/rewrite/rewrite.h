// Tools that change a program and find out quickly whether it is still right. They lie below the
// engines, since the improver, the compiler and the climber all use them.
//
//   insn_set.h     what may be written: a space's rows, sorted by the part that they can play
//   edit.h         inserts, deletes and reorders instructions, and keeps jumps on their targets
//   tidy.h         the clean-up that needs no tests, such as dropping dead code
//   draft.h        a copy of a program that is being changed at random
//   moves.h        the *moves*, each of which is one random change to a draft
//   sweep.h        tries every choice of operands at one place of a draft
//   runner.h       a quick interpreter, which stops at the first wrong output
//   quick_tests.h  the few cases that reject most changes
//   bank.h         the many cases that a change must pass before it is offered to the verifier
//
// None of this is trusted. A program that it makes counts only once the driver has had it verified.
#ifndef SEARCH_REWRITE_REWRITE_H
#define SEARCH_REWRITE_REWRITE_H

#include "search/rewrite/bank.h"
#include "search/rewrite/moves.h"
#include "search/rewrite/quick_tests.h"
#include "search/rewrite/sweep.h"
#include "search/rewrite/tidy.h"

#endif
