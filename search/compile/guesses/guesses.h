// Changes to the model's algorithm, which the improver seldom makes by itself. No analysis says
// when one is right: each is built beside the old code, and kept if it passes the tests.
//
//   restructure.c  runs them in order, and has those about where data lives
//   fuse.c         loops that fill an array and go through it become one
//   arrays.c       other ways to search an array, sum it, sort it or write it out
//   large.c        arrays that are larger than the memory
//   nests.c        loops over pairs of elements, and over rows and columns
//   loops.c        the shape of a single loop
#ifndef SEARCH_COMPILE_GUESSES_GUESSES_H
#define SEARCH_COMPILE_GUESSES_GUESSES_H

#include "search/compile/profile.h"

// How many elements a loop may look back and still do without their array.
enum { MAX_LAG = 3 };

// A loop that begins by comparing `index` with `bound`, and moves it 1 toward it in each round.
typedef struct {
  IrLoop loop;
  size_t test, step;
  uint32_t index;
  IrValue bound;
  bool descends;
  int64_t extra; // 1 if it also runs where they are equal
} CountedLoop;

bool find_counted(const Ir *ir, size_t head, CountedLoop *counted);

void fuse_loops(Compilation *compilation, Ir *ir);
void read_lazily(Compilation *compilation, Ir *ir);
void search_by_table(Compilation *compilation, Ir *ir);
void sort_otherwise(Compilation *compilation, Ir *ir);
void sum_by_totals(Compilation *compilation, Ir *ir);
void write_at_once(Compilation *compilation, Ir *ir);
void shrink_large_arrays(Compilation *compilation, Ir *ir);
void look_backward(Compilation *compilation, Ir *ir);
void flatten_tables(Compilation *compilation, Ir *ir);
void step_addresses(Compilation *compilation, Ir *ir);

#endif
