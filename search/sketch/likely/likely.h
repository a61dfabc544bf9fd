// The likely tier, which spends its time by how well a program fits the lines that were written.
//
// Written lines tell much about the missing ones, since nobody writes a line for nothing. A result
// that no written line uses must be read by an open one. A *routing* is a plan together with enough
// such reads that every result is of use, or is counted as wasted (routings.c).
//
// A *surprise* is in bits: what happens half as often has one more. It is the sum over the *traits*
// that a routing or a filling has (traits.h). A routing's share of its stage's work halves with
// each bit, as in Levin's search, and it spends that on its likeliest fillings (passes.c).
#ifndef SEARCH_SKETCH_LIKELY_LIKELY_H
#define SEARCH_SKETCH_LIKELY_LIKELY_H

#include "search/sketch/likely/traits.h"
#include "search/sketch/search.h"

// Sets of lines are as in SketchPlan.definition. A line *feeds* those that read its result.
typedef struct {
  // The same for all routings of a plan:
  uint32_t sources[MAX_CODE];        // for each line, those that feed its written operands
  uint32_t values_read;              // those whose register is such an operand, or a result
  uint32_t inputs;                   // those that read the stream in a loop
  uint32_t changing[MAX_OPEN_LINES]; // those that change in each open line's innermost loop
  uint32_t traits[ROUTING_TRAIT_COUNT];

  uint16_t reads[MAX_OPEN_LINES];     // the registers that each open line must read
  uint32_t feeders[MOST_DEFINITIONS]; // `sources` and those reads, by the number of a line's bit
  uint32_t wasted;
  uint32_t data;      // the inputs, and all that they feed
  uint32_t addresses; // all that feed an address
} Routing;

// These lines, and all that feed them.
static inline uint32_t routing_with_feeders(const Routing *routing, uint32_t lines) {
  for (uint32_t left = lines; left;) {
    const uint32_t added = routing->feeders[__builtin_ctz(left)] & ~lines;
    left = (left & (left - 1)) | added;
    lines |= added;
  }
  return lines;
}

// loops.c. Sets `inputs` and `changing`, and counts the traits that have to do with loops.
void routing_study_loops(const SketchRunner *runner, Routing *routing);

// surprise.c
void routing_count_plan_traits(const SketchRunner *runner, Routing *routing);
double routing_surprise(const SketchRunner *runner,
                        Routing *routing); // sets `data` and `addresses`

// order.c. The choice's fillings that fit the routing, the likeliest first. They may be none.
FillingSet routing_order_fillings(SketchRunner *runner, const Routing *routing,
                                  const SketchChoice *choice, uint64_t far_pages);

void routing_run(SketchRunner *runner, const Routing *routing, uint64_t work); // passes.c

#endif
