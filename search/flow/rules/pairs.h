// RULE_FLOW_PAIRS: a program that forgets what tells two tests apart is wrong on one of them.
//
// The two tests of a TestPair differ in one value. Their *trace* is the path that every right
// program of a shape takes on both, for as long as the tests' traffic leaves no choice. It ends
// where the two runs must differ, by writing different values or by going different ways, or else
// where the path is open, and there something that is still live must differ.
//
// A slot gives equal results for equal operands, whatever fills it. So if the slots that are filled
// so far hand the same values to the open ones in both runs, no filling of those can help.
#ifndef SEARCH_FLOW_RULES_PAIRS_H
#define SEARCH_FLOW_RULES_PAIRS_H

#include "search/flow/plan.h"

enum { MAX_TRACE = 24, MAX_COMPARISONS = 4 };

// Sets of a trace's steps are bit masks.
typedef struct {
  const TestPair *pair;
  uint32_t count;
  uint8_t slots[MAX_TRACE]; // without jumps, and branches whose way is forced
  uint32_t differing_read;
  uint32_t observed;   // steps at which a difference in an operand may be all that is needed
  uint32_t open_slot;  // where the path is open, or NO_SLOT
  LiveSet end_results; // result registers that must differ at the end
} PairTrace;

struct ShapeTraces {
  PairTrace items[MAX_PAIRS];
  uint32_t count;
  uint32_t forced;    // branches that the traffic of the first trial decides
  uint32_t avoidable; // slots that some path does not run
};

void traces_find(const Shape *shape, ShapeTraces *traces);

// What to run on both tests. Where all that is compared is equal, the candidate is wrong.
typedef struct {
  uint32_t steps;
  uint32_t values, flags; // the steps whose value, or flags, are compared
  uint32_t slots;         // of `steps`
} PairCheck;

// False if the trace tells nothing while only the slots `filled` are.
bool pair_check(const FlowPlan *plan, const PairTrace *trace, uint32_t filled, PairCheck *check);

#endif
