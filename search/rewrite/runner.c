// Means the same as vm/core/interpreter.c, but allocates nothing, never clears memory, and compares
// each output as it is written. Most proposals end here within a few dozen steps.
#include "search/rewrite/runner.h"

#include "base/alloc.h"
#include "base/bits.h"

#include <stdlib.h>
#include <string.h>

#define INLINE static inline __attribute__((always_inline))

// A step is dispatched once: on its primitive if it computes in registers, else on its kind.
enum {
  BY_KIND = PRIM_COUNT,
  GENERAL = BY_KIND + OP_KIND_COUNT, // has operands in memory
  TRAP,
  END,
};

// Operands are indices into one array: the registers, then three slots of each instruction's own
// for its constants or an unwanted result.
enum { FIRST_CONSTANT = MAX_REGISTERS, SLOTS = FIRST_CONSTANT + 3 * MAX_CODE };

typedef struct {
  uint8_t handler, flags, carry, condition;
} DecodedRow;

typedef struct {
  DecodedRow row;
  uint16_t dst, a, b, target;
  uint8_t prim, kind;
  uint8_t in_memory; // a bit each for dst, a and b: the slot holds an address
} RunnerInsn;

enum { DST_IN_MEMORY = 1, A_IN_MEMORY = 2, B_IN_MEMORY = 4 };

// Holds a value only if `stamp` is that of the present run.
typedef struct {
  Word value;
  uint32_t stamp;
} StampedCell;

struct Runner {
  Contract contract;
  RunnerInsn rows[UINT8_MAX + 1]; // without their operands
  bool graded;
  uint32_t step_limit;
  uint32_t count;
  RunnerInsn steps[MAX_CODE + 1];
  Word slots[SLOTS];
  Program blank; // for start_cell
  StampedCell *memory;
  uint32_t stamp;
  Words stored; // the addresses that a fragment wrote
  StackEntry *stack;
  uint32_t stack_depth;
};

typedef struct {
  Runner *runner;
  const Case *test;
  Word *slots;
  uint32_t flags, depth, reads, writes, bits;
} RunnerState;

Runner *runner_new(const Contract *contract) {
  const Machine *machine = contract->machine;
  Runner *runner = alloc_zeroed(1, sizeof *runner);
  runner->contract = *contract;
  runner->step_limit = machine->step_limit;
  program_wrap(&runner->blank, machine, &runner->blank.code);
  for (uint32_t i = 0; i < machine->op_count; i++) {
    const Op *op = &machine->ops[i];
    const bool plain_move = op->prim == PRIM_MOVE && !op->flags;
    const bool moves = op->kind == OP_LOAD || op->kind == OP_STORE;
    const uint32_t handler = op->kind == OP_COMPUTE ? op->prim
                             : moves && !plain_move ? GENERAL
                                                    : BY_KIND + op->kind;
    runner->rows[i] = (RunnerInsn){{(uint8_t)handler, op->flags, (uint8_t)op->carry, op->condition},
                                   .prim = (uint8_t)op->prim,
                                   .kind = (uint8_t)op->kind};
  }
  runner->memory = alloc_zeroed(machine->memory_end + 1, sizeof *runner->memory);
  runner->stack_depth =
      machine->stack_depth < machine->step_limit ? machine->stack_depth : machine->step_limit;
  runner->stack = alloc_zeroed(runner->stack_depth + 1, sizeof *runner->stack);
  return runner;
}

void runner_free(Runner *runner) {
  free(runner->memory);
  free(runner->stored.items);
  free(runner->stack);
  free(runner);
}

INLINE uint16_t slot_of(Runner *runner, const Operand *operand, uint32_t own) {
  const uint32_t named = 0U - ((operand->kind & (OPERAND_REGISTER | OPERAND_INDIRECT)) != 0);
  runner->slots[own] = operand->value;
  return (uint16_t)(own ^ ((own ^ operand->value) & named));
}

INLINE void decode(Runner *runner, uint32_t at, const Insn *insn) {
  RunnerInsn *step = &runner->steps[at];
  const uint32_t own = FIRST_CONSTANT + 3 * at;
  *step = runner->rows[insn->op];
  step->dst = slot_of(runner, &insn->dst, own);
  step->a = slot_of(runner, &insn->a, own + 1);
  step->b = slot_of(runner, &insn->b, own + 2);
  step->target = (uint16_t)(insn->target < runner->count ? insn->target : runner->count);
  if ((insn->dst.kind | insn->a.kind | insn->b.kind) <= (OPERAND_REGISTER | OPERAND_IMMEDIATE))
    return;
  step->in_memory = (uint8_t)(operand_in_memory(insn->dst) * DST_IN_MEMORY |
                              operand_in_memory(insn->a) * A_IN_MEMORY |
                              operand_in_memory(insn->b) * B_IN_MEMORY);
  if (step->kind == OP_COMPUTE)
    step->row.handler = GENERAL;
}

void runner_grade(Runner *runner, bool graded) {
  runner->graded = graded;
}

void runner_limit_steps(Runner *runner, uint32_t limit) {
  const uint32_t most = runner->contract.machine->step_limit;
  runner->step_limit = limit < most ? limit : most;
}

void runner_load(Runner *runner, const Code *code) {
  runner->count = code->count;
  for (uint32_t i = 0; i < code->count; i++)
    decode(runner, i, &code->at[i]);
  runner->steps[code->count].row.handler = END;
}

void runner_patch(Runner *runner, uint32_t at, const Insn *insn) {
  if (insn)
    decode(runner, at, insn);
  else
    runner->steps[at].row.handler = TRAP;
}

INLINE bool in_memory(const RunnerState *state, Word address) {
  return machine_has_address(state->runner->contract.machine, address);
}

INLINE bool fetch(const RunnerState *state, uint16_t slot, bool is_address, Word *value) {
  const Runner *runner = state->runner;
  const Start *start = &state->test->start;
  const Word address = *value = state->slots[slot];
  if (!is_address)
    return true;
  if (!in_memory(state, address))
    return false;
  if (runner->memory[address].stamp == runner->stamp)
    *value = runner->memory[address].value;
  else
    *value =
        start->memory_seed | start->cell_count ? start_cell(&runner->blank, start, address) : 0;
  return true;
}

INLINE bool fetch_a(const RunnerState *state, const RunnerInsn *step, Word *value) {
  return fetch(state, step->a, step->in_memory & A_IN_MEMORY, value);
}

INLINE bool fetch_b(const RunnerState *state, const RunnerInsn *step, Word *value) {
  return fetch(state, step->b, step->in_memory & B_IN_MEMORY, value);
}

INLINE bool store(RunnerState *state, const RunnerInsn *step, Word value) {
  Runner *runner = state->runner;
  const Word address = state->slots[step->dst];
  if (!(step->in_memory & DST_IN_MEMORY)) {
    state->slots[step->dst] = value;
    return true;
  }
  if (!in_memory(state, address))
    return false;
  if (runner->contract.fragment && runner->memory[address].stamp != runner->stamp)
    LIST_PUSH(&runner->stored, address);
  runner->memory[address] = (StampedCell){value, runner->stamp};
  return true;
}

INLINE bool carry_of(DecodedRow row, Prim prim, Word a, Word b, uint32_t bits) {
  if (prim == PRIM_ADD && row.carry == CARRY_ADD)
    return carry_apply(CARRY_ADD, a, b, bits);
  if (prim == PRIM_SUB && row.carry == CARRY_BORROW)
    return carry_apply(CARRY_BORROW, a, b, bits);
  return row.carry != CARRY_CLEAR && carry_apply((Carry)row.carry, a, b, bits);
}

INLINE bool apply(RunnerState *state, DecodedRow row, Prim prim, Word a, Word b, Word *result) {
  if (prim_faults(prim, a, b, state->bits))
    return false;
  // 64-bit division is several times slower.
  const Word value = prim == PRIM_REM && state->bits == 16 ? (uint16_t)((int16_t)a % (int16_t)b)
                                                           : prim_apply(prim, a, b, state->bits);
  const uint32_t flags = (uint32_t)(value == 0) * FLAG_Z | (value >> (state->bits - 1)) * FLAG_N |
                         (uint32_t)carry_of(row, prim, a, b, state->bits) * FLAG_C;
  state->flags ^= (state->flags ^ flags) & row.flags;
  *result = value;
  return true;
}

INLINE bool push(RunnerState *state, Word value, bool from_call) {
  state->runner->stack[state->depth] = (StackEntry){value, from_call};
  return state->depth++ < state->runner->stack_depth;
}

// In a fragment a return takes only what a call pushed, and a pop only what a push pushed.
INLINE bool may_pop(const RunnerState *state, bool to_return) {
  return state->depth && (!state->runner->contract.fragment ||
                          state->runner->stack[state->depth - 1].from_call == to_return);
}

INLINE uint32_t ones_in(Word word) {
  return (uint32_t)__builtin_popcount(word);
}

// `wrong_bits` are those of the first wrong output; all later ones count as wholly wrong.
INLINE uint32_t miss_by(const RunnerState *state, Word wrong_bits) {
  const uint32_t outputs = (uint32_t)state->test->output.count;
  if (!state->runner->graded)
    return FULL_MISS;
  if (state->writes >= outputs)
    return outputs ? FULL_MISS / 2 + 1 : FULL_MISS;
  const uint32_t lost = (outputs - state->writes - 1) * state->bits + ones_in(wrong_bits);
  return FULL_MISS / 2 + 1 + lost * (FULL_MISS / 2 - 1) / (outputs * state->bits);
}

static bool memory_restored(const Runner *runner, const Start *start) {
  for (size_t i = 0; i < runner->stored.count; i++) {
    const Word address = runner->stored.items[i];
    if (runner->memory[address].value != start_cell(&runner->blank, start, address))
      return false;
  }
  return true;
}

INLINE uint32_t miss_at_end(const RunnerState *state, bool halted) {
  const Runner *runner = state->runner;
  const Contract *contract = &runner->contract;
  const bool ended_well =
      contract->fragment ? !halted && !state->depth && memory_restored(runner, &state->test->start)
                         : halted || !contract->machine->on_off_end;
  if (!ended_well || state->writes != state->test->output.count)
    return miss_by(state, word_mask(state->bits));
  uint32_t wrong_bits = 0;
  EACH_BIT(number, contract->results)
    wrong_bits += ones_in(state->slots[number] ^ state->test->registers[number]);
  if (!wrong_bits)
    return 0;
  return wrong_bits >= state->bits ? FULL_MISS
                                   : FULL_MISS / 2 + 1 + wrong_bits * (FULL_MISS / 2) / state->bits;
}

INLINE RunOutcome finish(const RunnerState *state, bool halted, uint32_t steps,
                         uint32_t step_limit) {
  return (RunOutcome){steps > step_limit ? FULL_MISS : miss_at_end(state, halted), steps};
}

INLINE bool pop_return(RunnerState *state, uint32_t *target) {
  const Runner *runner = state->runner;
  const Machine *machine = runner->contract.machine;
  const Word address = runner->stack[--state->depth].value;
  *target = address < runner->count ? address : runner->count;
  return address <= runner->count ||
         !machine_stray_return(machine, word_signed(address, machine->bits) < 0);
}

// Does a step that neither jumps nor ends the run; false on a fault.
INLINE bool perform(RunnerState *state, const RunnerInsn *step, uint32_t handler) {
  const Start *start = &state->test->start;
  Word a = 0;
  Word b = 0;
  switch (handler) {
  case GENERAL:
    return fetch_a(state, step, &a) && fetch_b(state, step, &b) &&
           apply(state, step->row, (Prim)step->prim, a, b, &a) && store(state, step, a);
  case BY_KIND + OP_LOAD:
  case BY_KIND + OP_STORE: return fetch_a(state, step, &a) && store(state, step, a);
  case BY_KIND + OP_READ:
    return state->reads < start->stream_count && store(state, step, start->stream[state->reads++]);
  case BY_KIND + OP_PUSH: return fetch_a(state, step, &a) && push(state, a, false);
  case BY_KIND + OP_POP:
    return may_pop(state, false) && store(state, step, state->runner->stack[--state->depth].value);
  case BY_KIND + OP_NOP: return true;
  default:
    return apply(state, step->row, (Prim)handler, state->slots[step->a], state->slots[step->b],
                 &state->slots[step->dst]);
  }
}

#define PERFORM(handler)                                                                           \
  case handler:                                                                                    \
    if (!perform(state, step, handler))                                                            \
      return (RunOutcome){miss_by(state, word_mask(state->bits)), steps};                          \
    continue;
#define PERFORM_PRIM(name) PERFORM(PRIM_##name)

// One switch, so that each instruction costs a single indirect jump. The step limit is looked at
// only where the code jumps or ends.
INLINE RunOutcome execute(RunnerState *state, uint32_t step_limit) {
  const Runner *runner = state->runner;
  const Words *output = &state->test->output;
  const RunnerInsn *next = runner->steps;
  for (uint32_t steps = 1;; steps++) {
    const RunnerInsn *step = next++;
    uint32_t target = step->target;
    bool fine = true;
    Word a = 0;
    Word b = 0;
    switch (step->row.handler) {
      PRIMS(PERFORM_PRIM)
      PERFORM(GENERAL)
      PERFORM(BY_KIND + OP_LOAD)
      PERFORM(BY_KIND + OP_STORE)
      PERFORM(BY_KIND + OP_READ)
      PERFORM(BY_KIND + OP_PUSH)
      PERFORM(BY_KIND + OP_POP)
      PERFORM(BY_KIND + OP_NOP)
    case BY_KIND + OP_WRITE:
      fine = state->writes < output->count && fetch_a(state, step, &a);
      if (!fine)
        break;
      if (a != output->items[state->writes])
        return (RunOutcome){miss_by(state, a ^ output->items[state->writes]), steps};
      state->writes++;
      continue;
    case BY_KIND + OP_JUMP: break;
    case BY_KIND + OP_BRANCH:
      if (step->row.condition >> state->flags & 1)
        break;
      continue;
    case BY_KIND + OP_BRANCH_IF:
      fine = fetch_a(state, step, &a) && fetch_b(state, step, &b);
      if (!fine || prim_apply((Prim)step->prim, a, b, state->bits))
        break;
      continue;
    case BY_KIND + OP_CALL: fine = push(state, (Word)(next - runner->steps), true); break;
    case BY_KIND + OP_RETURN:
      if (!state->depth && !runner->contract.machine->on_empty_return)
        return finish(state, true, steps, step_limit);
      fine = may_pop(state, true) && pop_return(state, &target);
      break;
    case BY_KIND + OP_HALT: return finish(state, true, steps, step_limit);
    case END: return finish(state, false, steps - 1, step_limit);
    case TRAP: return (RunOutcome){TRAPPED, steps};
    default: __builtin_unreachable();
    }
    if (!fine || steps > step_limit)
      return (RunOutcome){miss_by(state, word_mask(state->bits)), steps};
    next = &runner->steps[target];
  }
}

RunOutcome runner_try(Runner *runner, const Case *test, uint32_t step_limit) {
  const Machine *machine = runner->contract.machine;
  if (++runner->stamp == 0) {
    memset(runner->memory, 0, machine->memory_end * sizeof *runner->memory);
    runner->stamp = 1;
  }
  runner->stored.count = 0;
  if (step_limit > runner->step_limit)
    step_limit = runner->step_limit;
  memcpy(runner->slots, test->start.registers, sizeof test->start.registers);
  RunnerState state = {runner, test, runner->slots, .flags = test->start.flags, .bits = 16};
  if (machine->bits == 16) // the same code, with the width as a constant
    return execute(&state, step_limit);
  state.bits = machine->bits;
  return execute(&state, step_limit);
}
