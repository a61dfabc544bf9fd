// The instructions that may fill a slot. A plan has settled the registers, so a filling chooses
// only a row, the order of the operands and the immediates.
#ifndef SEARCH_FLOW_FILLINGS_H
#define SEARCH_FLOW_FILLINGS_H

#include "search/flow/setup.h"

// Fillings name registers by their role, so that one list serves many plans.
typedef enum { ROLE_X, ROLE_Y, ROLE_RESULT, ROLE_ZERO, ROLE_NONE } RegisterRole;

// Everything that decides what may fill a slot. It has no padding, so it can be hashed as it is.
typedef struct {
  uint64_t rows;
  uint8_t kind;
  uint8_t reads;   // how many registers a filling must read: none, ROLE_X, or ROLE_X and ROLE_Y
  uint8_t dst;     // a RegisterRole
  uint8_t zero;    // the role of a register that is known to hold zero, if any
  uint8_t flags;   // those written that a branch may read
  uint8_t varying; // flags that must not always come out the same
  bool only_flags; // nothing reads `dst`
  bool drops_idle; // an instruction that changes nothing need not be tried
  bool by_value;   // from limits_of_values
  uint8_t cells; // how many of the lowest addresses to try besides the pool's; 0 where any will do
  uint16_t constants_end; // if not 0, only constants below this less one are of use
  bool from_zero;         // it reads only its own result, which starts as zero
  uint8_t gives;          // if not 0, it must be able to give FlowSetup.computed_answers[gives - 1]
  uint8_t least_results;  // and so many different ones
  uint8_t barred_flags;   // in the form of Op.condition: what no answer may set as its operand
} SlotLimits;

// A filling as the lanes run it has two inputs, x and y. Each is a register if the slot reads that
// many, and else an immediate. The operands are x and then y, unless its code says otherwise. A
// store's second operand is the address.
enum {
  CODE_PRIM = 0x1f,
  CODE_CARRY_SHIFT = 5,
  CODE_CARRY = 0xf << CODE_CARRY_SHIFT,
  CODE_FIRST_IS_Y = 1 << 9,
  CODE_SECOND_IS_X = 1 << 10,
};

typedef enum { FIELD_CODE, FIELD_Y, FIELD_X, FIELD_COUNT } FillingField;

enum { NO_FILLING = UINT16_MAX };

// A list's fillings in chains of those that compute the same value. There is a chain for each
// filling of the list that limits_of_values gives.
typedef struct {
  uint16_t *first, *next;
} ValueClasses;

typedef struct {
  SlotLimits limits;
  uint32_t count;
  Insn *insns;               // with roles for registers, and without targets
  void *fields[FIELD_COUNT]; // `count` lanes each, of the machine's lane width, and padding
  uint32_t prims, carries;   // sets of those that the codes name
  bool reorders;             // some code changes the order of the operands
  ValueClasses classes;      // made at first use
} FillingList;

enum { FIELD_PADDING = 64 }; // lanes, so that whole vectors can be loaded

// One thread's lists.
typedef struct FillingCache FillingCache;

FillingCache *filling_cache_new(const FlowSetup *setup);
void filling_cache_free(FillingCache *cache);
// The list is in a fixed order, and stays valid until filling_cache_trim.
const FillingList *filling_cache_find(FillingCache *cache, const SlotLimits *limits);
// For a computation or write with fewer than NO_FILLING.
const ValueClasses *filling_cache_classes(FillingCache *cache, const FillingList *list);
// Empties the cache if it is over its share of the memory limit.
void filling_cache_trim(FillingCache *cache);

typedef LIST_OF(Insn) Insns;

// Limits under which a computation or write has one filling for each value that it may give with
// the registers of `limits`, whatever those ask of its flags.
SlotLimits limits_of_values(const FlowSetup *setup, const SlotLimits *limits);

// For the cache: the classes of a list, given the list of its values, and a list's instructions.
ValueClasses fillings_classify(const FlowSetup *setup, const FillingList *list,
                               const FillingList *values);
void fillings_list(const FlowSetup *setup, const SlotLimits *limits, Insns *fillings);

#endif
