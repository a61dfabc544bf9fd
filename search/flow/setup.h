// What one stage builds programs from: rows, constants and registers, and the tests in trial order.
#ifndef SEARCH_FLOW_SETUP_H
#define SEARCH_FLOW_SETUP_H

#include "search/flow/traffic.h"

// The quick tier guesses that an answer is made of arithmetic and the pool's first constants. Only
// TIER_WHOLE rules anything out.
typedef enum { TIER_ARITHMETIC, TIER_WHOLE, TIER_COUNT } Tier;

typedef struct {
  const Case *test;
  uint32_t must_read; // no right program stops reading sooner
  uint32_t steps;
} FlowTrial;

typedef struct {
  uint32_t least, most;
} CountRange;

// Two tests with different answers that differ in one input value, apart from one stream being
// longer than the other.
typedef struct {
  FlowTrial sides[2];
  uint32_t in_register; // a set with the register that differs, or
  uint32_t position;    // else the place on the stream
  Word difference;      // the bits in which they differ
} TestPair;

enum { FROM_INPUT = 1, FROM_POOL = 2, ORIGIN_SETS = 4 };

// What one test asks of a whole run.
typedef struct {
  Traffic at_end;
  Traffic on_the_way; // an answer cannot be written before the input that decides it is read
} TrafficDemand;

typedef struct {
  const Goal *goal;
  const Machine *machine;
  Tier tier;
  uint64_t rows[OP_KIND_COUNT];
  uint32_t length[OP_KIND_COUNT]; // of any row of the kind
  uint64_t invertible;            // branches whose opposite is also a row
  uint64_t without_dst, with_immediate;
  uint64_t reading[ALL_FLAGS + 1], writing[ALL_FLAGS + 1]; // the rows, by their set of flags
  // By kind: bit m says that some row writes just the flags m. And the most registers that one
  // reads.
  uint8_t ways_to_write[OP_KIND_COUNT], most_reads[OP_KIND_COUNT];
  bool two_address, has_pointers;
  bool off_end_halts;
  bool canonical; // one of several equally long programs will do
  bool can_jump;  // a branch that is always taken is covered by the program with a jump there
  bool can_clear; // likewise for a load that gives zero, and a row that subtracts a register from
                  // itself
  const Word *constants;
  uint32_t constant_count;
  uint32_t pinned;   // registers that the contract names
  uint32_t borrowed; // those of them that are only preserved
  uint32_t free_count;
  uint8_t free_registers[MAX_REGISTERS];

  FlowTrial *trials; // the most telling first
  uint32_t trial_count;
  CountRange writes;   // over all trials
  CountRange reads;    // the shortest input, and the largest must_read
  uint32_t changed;    // result registers that some test ends with a new value in
  bool traffic_varies; // the number of values read or written tells right control from wrong
  LIST_OF(TrafficDemand) demands;
  // Some of the values that the tests expect; the flags that any of them would set, in the form of
  // Op.condition; and by set of origins, those that are neither zero nor a copy of such a value.
  Words answers;
  uint32_t answer_flags;
  Words computed_answers[ORIGIN_SETS];
  TestPair pairs[MAX_PAIRS];
  uint32_t pair_count;
  TestPair far_pairs[MAX_FAR_PAIRS]; // their difference has the longest way to go
  uint32_t far_pair_count;
} FlowSetup;

void setup_init(FlowSetup *setup, const Goal *goal, Tier tier); // all but the trials
void setup_add_trials(FlowSetup *setup);
void setup_add_answers(FlowSetup *setup, const Cases *tests); // a part of that, in values.c
// Space.steps holds on small tests. A candidate that passes those gets the machine's limit on
// others.
uint32_t setup_step_limit(const FlowSetup *setup, const Case *test);
void setup_free(FlowSetup *setup);

// What a run on the trial must still read and write, after so many values.
static inline Traffic trial_traffic(const FlowTrial *trial, uint32_t reads, uint32_t writes) {
  return traffic_between(trial->must_read > reads ? trial->must_read - reads : 0,
                         trial->test->start.stream_count - reads,
                         (uint32_t)trial->test->output.count - writes);
}

#endif
