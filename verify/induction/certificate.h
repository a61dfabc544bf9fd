// A proof by induction, as data: a list of cuts, each of which describes a set of joint states.
//
// A step follows every path from a cut, or from the start, until both sides stop before fresh
// input. The certificate is a proof if every path of every step either ends with the sides in
// agreement or arrives in a later cut, whose description covers it. Nothing here is trusted:
// checker.c tests that.
#ifndef VERIFY_INDUCTION_CERTIFICATE_H
#define VERIFY_INDUCTION_CERTIFICATE_H

#include "verify/induction/joint.h"
#include "verify/induction/tuning.h"

enum { NO_PLACE = MOST_PLACES };
static const uint32_t NO_CUT = UINT32_MAX; // as where a step begins, the start

// An unknown of a cut. In a state that arrives, it is the value of its place.
typedef struct {
  int64_t low, high;
  uint16_t place;
  bool fresh;
} CutVariable;

// What a place holds: a sum of the cut's variables, cut to the width. A width of 0 is no value.
typedef struct {
  int64_t constant;
  uint32_t first; // in Cut.addends
  uint8_t count, width;
} CutValue;

typedef struct {
  int32_t factor;
  uint32_t variable;
} CutAddend;

// Of the signed values of two places, `first` - `second` is at most `bound`, or else is not
// `bound`. NO_PLACE stands for 0.
typedef struct {
  int64_t bound;
  uint16_t first, second;
  bool differs;
} CutRelation;

typedef struct {
  uint64_t key;
  uint32_t layer;                    // how many steps lead to it
  uint32_t releases;                 // how many of those released an input
  uint32_t changed_in[MOST_TRACKED]; // after how many releases each tracked place last changed
  // For tracing back: some cuts whose steps arrive here; and the first arrival, with those in which
  // a value of the program moved away from the spec's.
  uint32_t parents[PARENTS_KEPT], parent_count;
  struct {
    uint32_t source, number;
  } breaks[BREAKS_KEPT];
  uint32_t break_count;

  JointControl control;
  JointCounts counts; // the most of any state in it
  LIST_OF(CutVariable) variables;
  CutValue *values; // the places from `value_count` on have their first values
  uint32_t value_count;
  LIST_OF(CutAddend) addends;
  LIST_OF(CutRelation) relations;
} Cut;

typedef enum { LEAD_BOTH, LEAD_PROGRAM, LEAD_SPEC } Lead;

// Where steps end and how they branch. Every choice gives a valid proof or none.
typedef struct {
  bool keys_constants; // states that differ in a constant scalar get different cuts
  bool is_careful;     // each branch that the linear reasoning leaves open goes to Z3
  bool tries_values;   // a released input is tried value by value
  bool cuts_in_loops;  // a step also ends at a branch, once a side has gone round a loop
  bool holds_copying;  // even a loop that only copies input stops at fresh inputs
  Lead lead;           // whose fresh input is released, where each side waits for another
  bool keeps_sums;     // a value may be a sum of many elements of arrays
  // States in which these differ as constants get different cuts, since addresses depend on them.
  bool is_pointer[MOST_PLACES];
  // States get different cuts by when these last changed. Each cut then knows which element is the
  // greatest so far, or which one cleared a flag.
  uint16_t tracked[MOST_TRACKED];
  uint32_t tracked_count;
  bool tracks_signs; // by their signs instead, for a relation that changes with one
} Strategy;

typedef struct {
  Strategy strategy;
  Cut *items; // in order of their layers
  size_t count, capacity;
  uint32_t *table; // by key: one more than the cut's number
  size_t table_size;
} Certificate;

void cut_free(Cut *cut);
void certificate_free(Certificate *certificate);
// Of the cut in the given layer that the run's state belongs in.
uint64_t certificate_key(const Certificate *certificate, JointRun *run, uint32_t layer);
uint32_t certificate_find(const Certificate *certificate, uint64_t key); // or NO_CUT
uint32_t certificate_add(Certificate *certificate, Cut cut);

static inline uint32_t certificate_next_layer(const Certificate *certificate, uint32_t source) {
  return source == NO_CUT ? 0 : certificate->items[source].layer + 1;
}

// Whether the place is one of the cut's variables, and not a sum of others.
static inline bool cut_place_is_variable(const Cut *cut, uint32_t place) {
  const CutValue *value = &cut->values[place];
  return value->count == 1 &&
         cut->variables.items[cut->addends.items[value->first].variable].place == place;
}

// The meaning of a cut, given terms for its variables, or the run's state for its places.
Term cut_value_term(Terms *terms, const Cut *cut, const CutValue *value, const Term *variables);
Term cut_relation_term(JointRun *run, const CutRelation *relation);

typedef enum {
  PATH_SPLITS,
  PATH_ARRIVES,
  PATH_IS_DONE,
  PATH_FAILS,
  PATH_TOO_HARD,
  PATH_GOES_ON
} PathEvent;

PathEvent advance_path(JointRun *run, const Strategy *strategy);

typedef enum {
  STEP_DONE,     // every path was followed
  STEP_STOPPED,  // by the visitor
  STEP_FAILED,   // a path that may be real ends in a fault or a disagreement; the run is left there
  STEP_TOO_WIDE, // there are too many paths
  STEP_TOO_HARD,
  STEP_OUT_OF_WORK,
} StepResult;

// Is called with the run at the end of each path that arrives at a cut. False stops the step.
typedef bool ArrivalVisitor(void *context, JointRun *run);

typedef struct {
  JointRun run;
  PathMark empty;
  size_t given_conditions; // how many of the path's conditions are the relations of its cut
  uint32_t new_pointer;    // a place that the step has shown to be one, or NO_PLACE
  LIST_OF(struct PendingBranch) pending;
  TermList saved_values;
  Term tracked_at_start[MOST_TRACKED];
} Explorer;

void explorer_open(Explorer *explorer, Pairing *pairing);
void explorer_close(Explorer *explorer);
// The path's solver and budget must have been set.
StepResult explore_step(Explorer *explorer, const Certificate *certificate, uint32_t source,
                        ArrivalVisitor *visit, void *context);

// Checks the step from one cut, or the base case from NO_CUT. STEP_DONE means that it holds.
StepResult check_step(Explorer *explorer, const Certificate *certificate, uint32_t source);

#endif
