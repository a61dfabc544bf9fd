// The last three steps of a graph with one output: `first`, `middle` and `last`.
#ifndef SEARCH_STRAIGHT_FINISH_H
#define SEARCH_STRAIGHT_FINISH_H

#include "search/straight/firsts.h"

enum { SCAN_WIDTH = 4 }; // vectors that meet each need together

typedef struct {
  const ProbeValues *operand[2];
  GraphStep step;
} Middle;

// Some middles on every lane: a vector for each probe, and one for their digest.
typedef struct {
  Vec *probes, *digests;
} MiddleValues;

typedef struct {
  uint32_t exact, loose;
} NeedMark;

// A range of middles, and the range of needs that they are to meet.
typedef struct {
  const MiddleValues *results;
  uint32_t first, end;
  NeedMark from, to;
} Scan;

struct Finish {
  ProbeValues output, first_column, value_columns[MOST_VALUES];
  GraphWalk *walk;
  uint32_t values;           // before `first`, and so its number
  ProbeValues *form_columns; // the constant of each unary form

  // Both lists hold the entries of the unary forms, then those with each older value in turn.
  // The needs go on with those of `first` itself.
  LastStepNeeds needs;
  NeedMark need_marks[MOST_VALUES + 1];
  Middle *middles;
  uint32_t middle_marks[MOST_VALUES + 1];
  uint32_t *by_prim, prim_starts[PRIM_COUNT + 1];

  Firsts firsts;
  uint32_t lane_start, lane_count; // the firsts that are in the lanes
  MiddleValues chained;            // `middles`
  MiddleValues paired;             // the firsts again, as middles that do not use `first`
};

#define scan_compute KERNEL(straight_scan_compute)
#define scan_run KERNEL(straight_scan_run)

void scan_compute(Finish *finish); // fills `chained`
void scan_run(Finish *finish, const Scan *scan);

#endif
