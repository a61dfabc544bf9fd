// What the values that a slot can meet, or must give, say about its fillings.
#ifndef SEARCH_FLOW_RULES_VALUES_H
#define SEARCH_FLOW_RULES_VALUES_H

#include "search/flow/plan.h"

// Bounds on the results of an instruction, whatever its register holds.
typedef struct {
  Word may_set, must_set; // bits
  uint64_t magnitude;     // the greatest, with the result taken as signed
  uint64_t count;         // of different results
} ResultRange;

// For a computation that reads at most ROLE_X. Any other register in it holds zero.
ResultRange range_of(const Machine *machine, const Insn *insn);
bool range_holds(const ResultRange *range, Word word, uint32_t bits);

// Sets what the answers ask of each slot. False if they rule out the whole plan.
bool answers_limit_slots(const FlowPlan *plan, SlotLimits *limits);

// A branch on the only way to the answer, whose flags come from the slot that makes the answer, or
// from one that reads it and nothing else.
typedef struct {
  uint32_t branch, setter; // `setter` is NO_SLOT if there is no guard
  bool jumps;              // to get to the answer
  bool makes_answer;
} AnswerGuard;

void answers_find_guard(const FlowPlan *plan, AnswerGuard *guard);
// As answers_limit_slots, for what the plan's flags decide.
bool answers_limit_flags(const FlowPlan *plan, const AnswerGuard *guard, SlotLimits *limits);
bool answers_allow(const FlowSetup *setup, const SlotLimits *limits, const Insn *insn);

// For a slot with SlotLimits.from_zero.
bool same_orbit(const Machine *machine, const SlotLimits *limits, const Insn *insn,
                const Insn *other);
bool orbit_is_useless(const Machine *machine, const SlotLimits *limits, const Insn *insn);

#endif
