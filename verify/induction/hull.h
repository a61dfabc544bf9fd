// The linear equations that hold in every one of a series of states: Karr's analysis.
//
// Each state is a list of linear forms, one for each column. The hull keeps the directions in which
// the states differ, modulo a prime. What it finds is a guess, which the checker must confirm.
#ifndef VERIFY_INDUCTION_HULL_H
#define VERIFY_INDUCTION_HULL_H

#include "verify/induction/certificate.h"

// Columns are places. One of lower rank is preferred as a variable, and is no narrower.
typedef struct {
  uint64_t ranks[MOST_PLACES];
  uint8_t widths[MOST_PLACES]; // 0 for a column to leave out
  uint32_t count;
} HullColumns;

// Starts as {0}.
typedef struct {
  uint32_t columns;
  int64_t *origin;  // a point in it
  uint32_t *rows;   // the directions, `columns` entries each, in reduced echelon form
  uint16_t *pivots; // of each row
  uint32_t row_count;
} AffineHull;

// Adds columns that have held `first[i]` in all states so far.
void hull_widen(AffineHull *hull, uint32_t columns, const int64_t *first);
// Its constants must be the origin if it is the first state. New directions become the last rows.
void hull_add(AffineHull *hull, const HullColumns *columns, const LinearForm *forms);
// Chooses the cut's variables, without their ranges, and gives each place its value. False if that
// takes too many variables.
bool hull_solve(AffineHull *hull, const HullColumns *columns, uint32_t most_addends, Cut *cut);
void hull_free(AffineHull *hull);

// The living columns in order of rank. Returns how many there are.
uint32_t hull_order(const HullColumns *columns, uint16_t *order);

#endif
