// What one stage builds programs from: rows, constants and registers, and the tests in trial order.
#ifndef SEARCH_FLOW_SETUP_H
#define SEARCH_FLOW_SETUP_H

#include "search/flow/flow.h"

// The quick tiers guess at what a likely answer is made of. Only TIER_WHOLE rules anything out.
typedef enum { TIER_ARITHMETIC, TIER_FEW_CONSTANTS, TIER_WHOLE, TIER_COUNT } Tier;

typedef struct {
  const Case *test;
  uint32_t must_read; // no right program stops reading sooner
  uint32_t steps;
} FlowTrial;

typedef struct {
  uint32_t least, most;
} CountRange;

typedef struct {
  const Goal *goal;
  const Machine *machine;
  Tier tier;
  uint64_t rows[OP_KIND_COUNT];
  uint32_t length[OP_KIND_COUNT]; // of any row of the kind
  uint64_t invertible;            // branches whose opposite is also a row
  uint64_t without_dst;
  uint64_t reading[ALL_FLAGS + 1], writing[ALL_FLAGS + 1]; // the rows, by their set of flags
  bool two_address, has_pointers;
  bool off_end_halts;
  bool canonical; // one of several equally long programs will do
  bool can_jump;  // a branch that is always taken is covered by the program with a jump there
  bool can_clear; // likewise for a load that gives zero, and a row that subtracts a register from
                  // itself
  const Word *constants;
  uint32_t constant_count;
  uint32_t pinned; // registers that the contract names
  uint32_t free_count;
  uint8_t free_registers[MAX_REGISTERS];

  FlowTrial *trials; // the most telling first
  uint32_t trial_count;
  CountRange writes;   // over all trials
  CountRange reads;    // the shortest input, and the largest must_read
  uint32_t changed;    // result registers that some test ends with a new value in
  bool stream_steers;  // the tests cannot all take one path, and only their streams differ
  bool traffic_varies; // the number of values read or written tells right control from wrong
} FlowSetup;

void setup_init(FlowSetup *setup, const Goal *goal, Tier tier); // all but the trials
void setup_add_trials(FlowSetup *setup);
// Space.steps holds on small tests. A candidate that passes those gets the machine's limit on
// others.
uint32_t setup_step_limit(const FlowSetup *setup, const Case *test);
void setup_free(FlowSetup *setup);

#endif
