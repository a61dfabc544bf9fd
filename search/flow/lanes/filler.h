// The state of fill_kernel.c, which says what levels, sieves and queues are. Only for the kernels.
#ifndef SEARCH_FLOW_LANES_FILLER_H
#define SEARCH_FLOW_LANES_FILLER_H

#include "search/flow/lanes/endless.h"
#include "search/flow/lanes/probe.h"
#include "search/flow/lanes/sieves.h"

typedef struct {
  CandidateBatch batch;
  SlotLanes *own; // one for each open slot that is filled at its level; made at first use
} LaneQueue;

typedef struct {
  const PairTrace *trace;
  PairCheck check;
} LevelCheck;

typedef struct {
  LaneQueue queues[COUNT_OF(sieves)];
  uint32_t in_use; // those that are not empty
  LaneQueue crossed;
  uint32_t slot;             // that was filled last
  const FillingList *list;   // its fillings, or its part of the plan's tuples
  uint32_t first, end;       // the share of them
  uint32_t span;             // the levels from this one on that are filled together, with tuples
  uint32_t fresh, observers; // the slots that were filled last, and all that they may reach
  double work_after;         // the candidates that each lane stands for
  LevelCheck checks[MAX_PAIRS];
  uint32_t check_count;
  bool has_checks; // they are prepared at first use
} FillLevel;

typedef struct {
  BatchRunner runner;
  RunPrefix prefix;               // of the batches that the last level makes of one
  EndlessRuns *endless;           // NULL without the rule
  Prober *prober;                 // made at first use
  FillingList tuples[MAX_PROBED]; // a list for each slot of FlowPlan.data, in the lanes' form only
  size_t tuple_capacity;
  SlotLanes fixed[MAX_SLOTS]; // for slots with one filling
  FillLevel levels[MAX_SLOTS + 1];
  uint32_t last_level;
  uint32_t draining; // no more lanes will come to the levels below this
  const FlowPlan *plan;
  const ShapeTraces *traces;
  Worker *worker;
  uint64_t candidates, work;
  uint32_t runs;
  bool stopped, checks_early, checks_pairs;
} Filler;

// levels_kernel.c
// Gives each open slot of the plan a level, and puts the others into the batch. False if the share
// is empty.
bool KERNEL(flow_find_levels)(Filler *filler, Share share, CandidateBatch *batch);

#endif
