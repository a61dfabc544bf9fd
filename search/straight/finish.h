// The last three steps of a graph with one output: `first`, `middle` and `last`.
#ifndef SEARCH_STRAIGHT_FINISH_H
#define SEARCH_STRAIGHT_FINISH_H

#include "search/straight/needs.h"

enum { SCAN_WIDTH = 4 }; // vectors that meet each need together

// A candidate for `first`.
typedef struct {
  uint32_t position;
  uint32_t unused;   // older values that it leaves for the other two steps
  uint32_t finishes; // binary forms that cannot be undone, yet might be `last` with it
  Lane digest;
  uint8_t group;
} First;

typedef struct {
  const Column *operand[2];
  Step step;
} Middle;

typedef struct {
  uint32_t exact, loose;
} NeedMark;

// A range of middles, and the range of needs that they are to meet.
typedef struct {
  uint32_t first, end;
  NeedMark from, to;
} Scan;

struct Finish {
  Column output, first_column, value_columns[MAX_VALUES];
  Walk *walk;
  uint32_t values;       // before `first`, and so its number
  Column *form_columns;  // the constant of each unary form
  uint32_t loose_binary; // the binary forms that cannot be undone

  // Both lists hold the entries of the unary forms, then those with each older value in turn.
  // The needs go on with those of `first` itself.
  Needs needs;
  NeedMark need_marks[MAX_VALUES + 1];
  Middle *middles;
  uint32_t middle_marks[MAX_VALUES + 1];
  uint32_t *by_prim, prim_ends[PRIM_COUNT];

  First *firsts, *unsorted;
  uint32_t first_count;

  // The vector at hand. Each row of `probes` and each digest is a middle on all of its lanes.
  const First *lanes;
  uint32_t lane_count;
  Vec *probes, *digests;
  uint32_t *partners; // if `pairing`, the middles are these positions, which do not use `first`
  bool pairing;
};

#define scan_compute KERNEL(straight_scan_compute)
#define scan_run KERNEL(straight_scan_run)

void scan_compute(Finish *finish); // fills `probes` and `digests` for every middle
void scan_run(Finish *finish, Scan scan);

#endif
