// A shape with its data flow settled: where each result goes, which flags matter, and which
// instructions the branches can depend on. Only rows and source operands are left to choose.
#ifndef SEARCH_FLOW_PLAN_H
#define SEARCH_FLOW_PLAN_H

#include "search/flow/shape.h"

enum { NO_REGISTER = 0xff };

// A duty is a result that something must read. Bit `slot` asks for any reader of the slot's value,
// and bit 32 + `slot` for one that control depends on.
typedef uint64_t NeededUses;

// Everything that decides what may fill a slot. It has no padding, so it can be hashed as it is.
typedef struct {
  uint64_t rows;
  uint16_t readable;  // registers that may hold something other than zero
  uint16_t must_read; // all of these,
  uint16_t read_some; // and of these
  uint8_t some_count; // at least so many
  uint8_t kind;
  uint8_t zero;    // a register known to hold zero, or NO_REGISTER
  uint8_t dst;     // or NO_REGISTER
  uint8_t flags;   // those written that a branch may read
  bool only_flags; // nothing reads `dst`
  bool drops_idle; // an instruction that changes nothing need not be tried
  uint8_t varying; // flags that must not always come out the same
  uint8_t cells; // how many of the lowest addresses to try besides the pool's; 0 where any will do
  uint8_t constants_end; // if not 0, only constants below this less one are of use
} SlotLimits;

typedef struct {
  const Shape *shape;
  SlotLimits limits[MAX_SLOTS];
  uint8_t flags_read[MAX_SLOTS];
  uint32_t data;   // slots that no branch, address or fault of another kind depends on
  uint32_t values; // slots that write a register that may be read
  uint32_t registers, written_registers; // all that may be read; those of them that change
  NeededUses duties;
  NeededUses serves[MAX_SLOTS][MAX_REGISTERS]; // by reading that register there
  NeededUses may_serve[MAX_SLOTS];
} FlowPlan;

typedef bool PlanVisitor(void *context, const FlowPlan *plan); // false stops

bool plan_each(const Shape *shape, PlanVisitor *visit, void *context);

// The two halves of plan_each. The first sets each slot's rows and flags, and the second the rest.
typedef bool FlagsVisitor(void *context, FlowPlan *plan);
bool plan_each_flags(FlowPlan *plan, FlagsVisitor *visit, void *context);

#endif
