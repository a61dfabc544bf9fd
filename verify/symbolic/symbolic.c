// vm/core/interpreter.c on terms. States wait in queues that are served in program order, so that
// paths meet before they go on. A jump back waits at the loop's end until the whole round is
// through.
#include "verify/symbolic/state.h"

#include "base/alloc.h"
#include "base/invariant.h"

#include <stdlib.h>
#include <string.h>

enum { QUEUES = 2 * MAX_CODE, REMEMBERED_ROUNDS = 64 };
// A little more than a loop over the bits of a word or a list of 32 takes.
enum { USUAL_ROUNDS = 36 };

typedef struct {
  uint32_t rounds;   // since the loop was entered
  uint32_t next_ask; // the solver is not asked before this round
  uint32_t all_rounds;
  uint64_t keys[REMEMBERED_ROUNDS];
} LoopRounds;

typedef struct {
  Terms *terms;
  const Program *program;
  const Machine *machine;
  const SymbolicStart *start;
  SymbolicEnding *ending;
  Liveness liveness;
  PathTree paths;
  SymbolicMemory memory;
  TermList stored; // the addresses that a fragment stores to
  // Queue 2i waits at instruction i. Queue 2i+1 waits to jump back to where instruction i does.
  SymbolicStates queues[QUEUES], ended;
  uint32_t first_queue;
  uint32_t loop_end[MAX_CODE]; // the last instruction that jumps back here
  LoopRounds *loops;           // by their ends
  bool gave_up;
} SymbolicExecutor;

static Term word(const SymbolicExecutor *run, int64_t value) {
  return term_constant(run->terms, run->machine->bits, value);
}

static void note(SymbolicExecutor *run, Term *event, const SymbolicState *state) {
  *event = term_or(run->terms, *event, state_guard(&run->paths, state));
}

static void finish(SymbolicExecutor *run, const SymbolicState *state, Fault fault, bool halted) {
  if (fault) {
    note(run, &run->ending->faults[fault], state);
    return;
  }
  if (halted)
    note(run, &run->ending->halted, state);
  if (state->depth && run->start->fragment)
    note(run, &run->ending->left_traces, state);
  LIST_PUSH(&run->ended, *state);
}

// Ends the part of a state where `condition` holds, and says whether any is left.
static bool survives(SymbolicExecutor *run, SymbolicState *state, Term condition, Fault fault) {
  if (condition == TERM_FALSE)
    return true;
  SymbolicState failing = *state;
  if (state_assume(&run->paths, &failing, condition))
    finish(run, &failing, fault, true);
  return state_assume(&run->paths, state, term_not(run->terms, condition));
}

static void enqueue(SymbolicExecutor *run, const SymbolicState *state, uint32_t queue) {
  LIST_PUSH(&run->queues[queue], *state);
  run->first_queue = queue < run->first_queue ? queue : run->first_queue;
}

static void go_to(SymbolicExecutor *run, const SymbolicState *state, uint32_t index) {
  if (index < run->program->code.count)
    enqueue(run, state, 2 * index);
  else
    finish(run, state, run->start->fragment ? FAULT_NONE : run->machine->on_off_end, false);
}

static void jump(SymbolicExecutor *run, const SymbolicState *state, uint32_t from,
                 uint32_t target) {
  if (target <= from)
    enqueue(run, state, 2 * run->loop_end[target] + 1);
  else
    go_to(run, state, target);
}

static bool locate(SymbolicExecutor *run, SymbolicState *state, Operand operand, Term *address) {
  const Word first = run->program->memory_first;
  const Word end = run->machine->memory_end;
  *address =
      operand.kind == OPERAND_DIRECT ? word(run, operand.value) : state->values[operand.value];
  const Term offset = term_with(run->terms, TERM_SUB, *address, first);
  const Term outside = first >= end
                           ? TERM_TRUE
                           : term_binary(run->terms, TERM_ULT, word(run, end - 1 - first), offset);
  return survives(run, state, outside, run->machine->on_bad_address);
}

static bool fetch(SymbolicExecutor *run, SymbolicState *state, Operand operand, Term *value) {
  if (!operand_in_memory(operand)) {
    *value =
        operand.kind == OPERAND_REGISTER ? state->values[operand.value] : word(run, operand.value);
    return true;
  }
  if (!locate(run, state, operand, value))
    return false;
  *value = memory_load(&run->memory, state->memory, *value);
  return true;
}

static bool store(SymbolicExecutor *run, SymbolicState *state, Operand operand, Term value) {
  Term address = 0;
  if (operand.kind == OPERAND_REGISTER)
    state->values[operand.value] = value;
  if (!operand_in_memory(operand))
    return true;
  if (!locate(run, state, operand, &address))
    return false;
  state->memory = memory_store(run->terms, state->memory, address, value);
  if (run->start->fragment)
    LIST_PUSH(&run->stored, address);
  return true;
}

static bool compute(SymbolicExecutor *run, SymbolicState *state, uint32_t index, Term a, Term b) {
  Terms *terms = run->terms;
  const Insn *insn = &run->program->code.at[index];
  const Op *op = &run->machine->ops[insn->op];
  if (prim_divides(op->prim) &&
      !survives(run, state, term_with(terms, TERM_EQ, b, 0), run->machine->on_zero_divisor))
    return false;
  if (!survives(run, state, term_overflows(terms, op->prim, a, b), FAULT_OVERFLOW))
    return false;
  const Term result = term_prim(terms, op->prim, a, b);
  const uint32_t wanted = op->flags & run->liveness.after[index] >> MAX_REGISTERS;
  Term *flags = &state->values[MAX_REGISTERS];
  if (wanted & FLAG_Z)
    flags[0] = term_with(terms, TERM_EQ, result, 0);
  if (wanted & FLAG_C)
    flags[1] = term_carry(terms, op->carry, a, b);
  if (wanted & FLAG_N)
    flags[2] = term_with(terms, TERM_SLT, result, 0);
  return store(run, state, insn->dst, result);
}

static bool holds(SymbolicExecutor *run, const SymbolicState *state, bool condition,
                  Fault otherwise) {
  if (!condition)
    finish(run, state, otherwise, true);
  return condition;
}

static bool push(SymbolicExecutor *run, SymbolicState *state, Term value, bool from_call) {
  if (!holds(run, state, state->depth < run->machine->stack_depth, run->machine->on_full_stack))
    return false;
  state->stack = memory_store(run->terms, state->stack, 0, value);
  state->depth++;
  INVARIANT(!(state->from_call >> 63));
  state->from_call = state->from_call << 1 | (from_call && run->start->fragment);
  return true;
}

static bool pop(SymbolicExecutor *run, SymbolicState *state, bool to_return, Fault when_empty,
                Term *value) {
  if (!holds(run, state, state->depth > 0, when_empty) ||
      !holds(run, state, !run->start->fragment || (state->from_call & 1) == to_return,
             FAULT_POSITION_DEPENDENT))
    return false;
  const TermNode top = term_node(run->terms, state->stack);
  state->stack = top.operands[0];
  state->depth--;
  state->from_call >>= 1;
  *value = top.operands[2];
  return true;
}

// Decides a truth table over the first `count` flags, the highest first.
static Term meets(Terms *terms, const Term *flags, uint32_t table, uint32_t count) {
  if (count == 0)
    return table & 1 ? TERM_TRUE : TERM_FALSE;
  const Term when_set = meets(terms, flags, table >> (1U << (count - 1)), count - 1);
  return term_ite(terms, flags[count - 1], when_set, meets(terms, flags, table, count - 1));
}

static bool branch(SymbolicExecutor *run, SymbolicState *state, uint32_t index, Term condition) {
  SymbolicState taken = *state;
  if (state_assume(&run->paths, &taken, condition))
    jump(run, &taken, index, run->program->code.at[index].target);
  return state_assume(&run->paths, state, term_not(run->terms, condition));
}

// The end of the code may have an address that no word holds.
static bool has_address(const SymbolicExecutor *run, uint32_t index) {
  return run->program->address[index] <= word_mask(run->machine->bits);
}

static void return_to(SymbolicExecutor *run, SymbolicState *state, Term address) {
  const Program *program = run->program;
  for (uint32_t index = 0; index <= program->code.count; index++) {
    if (!has_address(run, index))
      continue;
    const Term here = term_with(run->terms, TERM_EQ, address, program->address[index]);
    SymbolicState arriving = *state;
    if (state_assume(&run->paths, &arriving, here))
      go_to(run, &arriving, index);
    if (!state_assume(&run->paths, state, term_not(run->terms, here)))
      return;
  }
  // What is left is no instruction's address, and only its sign matters.
  const Fault if_negative = machine_stray_return(run->machine, true);
  const Fault otherwise = machine_stray_return(run->machine, false);
  if (if_negative &&
      !survives(run, state, term_with(run->terms, TERM_SLT, address, 0), if_negative))
    return;
  if (otherwise)
    finish(run, state, otherwise, false);
  else
    go_to(run, state, program->code.count);
}

// Says whether the state falls through to the next instruction.
static bool execute(SymbolicExecutor *run, SymbolicState *state, uint32_t index) {
  Terms *terms = run->terms;
  const Insn *insn = &run->program->code.at[index];
  const Op *op = &run->machine->ops[insn->op];
  const TermList *stream = &run->start->stream;
  Term a = 0;
  Term b = 0;
  if (!fetch(run, state, insn->a, &a) || !fetch(run, state, insn->b, &b))
    return false;
  switch (op->kind) {
  case OP_COMPUTE:
  case OP_LOAD:
  case OP_STORE: return compute(run, state, index, a, b);
  case OP_READ:
    return holds(run, state, state->reads < stream->count, FAULT_NO_INPUT) &&
           store(run, state, insn->dst, stream->items[state->reads++]);
  case OP_WRITE:
    state->output =
        memory_store(terms, state->output, term_constant(terms, 32, state->writes++), a);
    return true;
  case OP_PUSH: return push(run, state, a, false);
  case OP_POP:
    return pop(run, state, false, FAULT_STACK_UNDERFLOW, &a) && store(run, state, insn->dst, a);
  case OP_JUMP: return branch(run, state, index, TERM_TRUE);
  case OP_BRANCH:
    return branch(run, state, index,
                  meets(terms, &state->values[MAX_REGISTERS], op->condition, FLAG_COUNT));
  case OP_BRANCH_IF:
    return branch(run, state, index, term_nonzero(terms, term_prim(terms, op->prim, a, b)));
  case OP_CALL:
    if (holds(run, state, has_address(run, index + 1), FAULT_OUTSIDE_CORE) &&
        push(run, state, word(run, run->program->address[index + 1]), true))
      go_to(run, state, insn->target);
    return false;
  case OP_RETURN:
    if (pop(run, state, true, run->machine->on_empty_return, &a))
      return_to(run, state, a);
    return false;
  case OP_HALT: finish(run, state, FAULT_NONE, true); return false;
  case OP_NOP:
  case OP_KIND_COUNT: break;
  }
  return true;
}

static void serve_instruction(SymbolicExecutor *run, SymbolicStates *states, uint32_t index) {
  const uint32_t limit = run->start->step_limit ? run->start->step_limit : run->machine->step_limit;
  if (states->count > 1)
    states_merge(&run->paths, states, run->liveness.before[index]);
  for (size_t i = 0; i < states->count; i++) {
    SymbolicState *state = &states->items[i];
    if (holds(run, state, state->steps++ < limit, FAULT_STEP_LIMIT) && execute(run, state, index))
      go_to(run, state, index + 1);
  }
}

// A loop whose constants keep changing is most likely counted, and will end by itself. The solver
// is asked when they repeat, and otherwise only ever more rarely.
static bool worth_asking(LoopRounds *loop, const SymbolicStates *states) {
  uint64_t key = 0;
  bool repeats = false;
  for (size_t i = 0; i < states->count; i++)
    key += states->items[i].key;
  for (uint32_t i = 0; i < loop->rounds && i < REMEMBERED_ROUNDS; i++)
    repeats |= loop->keys[i] == key;
  loop->keys[loop->rounds++ % REMEMBERED_ROUNDS] = key;
  loop->all_rounds++;
  if (repeats && loop->rounds >= loop->next_ask) {
    loop->next_ask = loop->rounds + 1 + loop->rounds / 8;
    return true;
  }
  return (loop->rounds % USUAL_ROUNDS == 0 &&
          __builtin_popcount(loop->rounds / USUAL_ROUNDS) == 1) ||
         (loop->all_rounds >= REMEMBERED_ROUNDS && __builtin_popcount(loop->all_rounds) == 1);
}

static void serve_loop(SymbolicExecutor *run, SymbolicStates *states, uint32_t end) {
  const uint32_t header = run->program->code.at[end].target;
  states_merge(&run->paths, states, run->liveness.before[header]);
  if (worth_asking(&run->loops[end], states)) {
    Term goes_on = TERM_FALSE;
    for (size_t i = 0; i < states->count; i++)
      note(run, &goes_on, &states->items[i]);
    const SolverAnswer answer =
        goes_on == TERM_TRUE ? ANSWER_YES : run->start->possible(run->start->context, goes_on);
    run->gave_up |= answer == ANSWER_UNKNOWN;
    if (answer == ANSWER_NO) {
      run->ending->cut_off = term_or(run->terms, run->ending->cut_off, goes_on);
      return;
    }
  }
  for (size_t i = 0; i < states->count; i++)
    go_to(run, &states->items[i], header);
}

static void serve_queues(SymbolicExecutor *run) {
  SymbolicStates serving = {0};
  uint64_t next_poll = SYMBOLIC_POLL;
  while (run->first_queue < 2 * run->program->code.count && !run->gave_up) {
    const uint32_t queue = run->first_queue;
    if (run->queues[queue].count == 0) {
      if (queue % 2)
        run->loops[queue / 2].rounds = run->loops[queue / 2].next_ask = 0;
      run->first_queue++;
      continue;
    }
    const SymbolicStates emptied = {serving.items, 0, serving.capacity};
    serving = run->queues[queue];
    run->queues[queue] = emptied;
    run->ending->work += serving.count;
    if (queue % 2)
      serve_loop(run, &serving, queue / 2);
    else
      serve_instruction(run, &serving, queue / 2);
    run->gave_up |= run->terms->count > run->start->most_terms || run->memory.too_deep;
    if (run->ending->work >= next_poll) {
      next_poll = run->ending->work + SYMBOLIC_POLL;
      run->gave_up |= run->start->should_stop(run->start->context);
    }
  }
  free(serving.items);
}

static void note_changed_cells(SymbolicExecutor *run, const SymbolicState *state) {
  Terms *terms = run->terms;
  Term changed = TERM_FALSE;
  for (size_t i = 0; i < run->stored.count && !run->memory.too_deep; i++) {
    const Term address = run->stored.items[i];
    const Term before = memory_load(&run->memory, TERM_FIRST_MEMORY, address);
    const Term after = memory_load(&run->memory, state->memory, address);
    changed = term_or(terms, changed, term_differ(terms, before, after));
  }
  changed = term_and(terms, state_guard(&run->paths, state), changed);
  run->ending->left_traces = term_or(terms, run->ending->left_traces, changed);
}

static void describe_end(SymbolicExecutor *run, const SymbolicState *state, Term guard,
                         LiveSet at_exit) {
  Terms *terms = run->terms;
  SymbolicEnding *ending = run->ending;
  for (uint32_t i = 0; i < COUNT_OF(state->values); i++) {
    Term *value = i < MAX_REGISTERS ? &ending->registers[i] : &ending->flags[i - MAX_REGISTERS];
    if (at_exit >> i & 1)
      *value = term_ite(terms, guard, state->values[i], *value);
  }
  const Term zero = word(run, 0);
  while (ending->output.count < state->writes)
    LIST_PUSH(&ending->output, zero);
  for (uint32_t i = 0; i < ending->output.count && !run->memory.too_deep; i++) {
    const Term value = i < state->writes
                           ? memory_load(&run->memory, state->output, term_constant(terms, 32, i))
                           : zero;
    ending->output.items[i] = term_ite(terms, guard, value, ending->output.items[i]);
  }
  const Term count = term_constant(terms, 32, state->writes);
  ending->output_count = term_ite(terms, guard, count, ending->output_count);
  note_changed_cells(run, state);
}

static void describe_ends(SymbolicExecutor *run, LiveSet at_exit) {
  states_merge_ended(&run->paths, &run->ended, at_exit);
  for (size_t i = 0; i < run->ended.count && !run->gave_up; i++) {
    const SymbolicState *state = &run->ended.items[i];
    // Reading back this many outputs would take quadratic time.
    run->gave_up |= state->writes > LANE_ROWS || run->terms->count > run->start->most_terms ||
                    (i > 0 && run->start->should_stop(run->start->context));
    if (!run->gave_up)
      describe_end(run, state, i ? state_guard(&run->paths, state) : TERM_TRUE, at_exit);
  }
}

static void begin(SymbolicExecutor *run, LiveSet at_exit) {
  const Code *code = &run->program->code;
  SymbolicState first = {
      .memory = TERM_FIRST_MEMORY, .stack = TERM_FIRST_MEMORY, .output = TERM_FIRST_MEMORY};
  memcpy(first.values, run->start->registers, sizeof run->start->registers);
  memcpy(&first.values[MAX_REGISTERS], run->start->flags, sizeof run->start->flags);
  *run->ending = (SymbolicEnding){.output_count = term_constant(run->terms, 32, 0)};
  memcpy(run->ending->registers, run->start->registers, sizeof run->start->registers);
  liveness_find(run->program, at_exit, &run->liveness);
  for (uint32_t i = 0; i < code->count; i++) {
    const Op *op = &run->machine->ops[code->at[i].op];
    if (op_has_target(op) && op->kind != OP_CALL && code->at[i].target <= i)
      run->loop_end[code->at[i].target] = i;
  }
  LIST_PUSH(&run->paths, ((PathCondition){.condition = TERM_TRUE, .guard = TERM_TRUE}));
  go_to(run, &first, 0);
}

bool symbolic_run(Terms *terms, const Program *program, const SymbolicStart *start, LiveSet at_exit,
                  SymbolicEnding *ending) {
  SymbolicExecutor run = {
      .terms = terms,
      .program = program,
      .machine = program->machine,
      .start = start,
      .ending = ending,
      .paths = {.terms = terms},
      .memory = {.terms = terms, .program = program, .unknown = start->unknown_cells},
      .loops = alloc_zeroed(program->code.count + 1, sizeof(LoopRounds)),
  };
  begin(&run, at_exit);
  serve_queues(&run);
  if (!run.gave_up)
    describe_ends(&run, at_exit);
  for (size_t i = 0; i < QUEUES; i++)
    free(run.queues[i].items);
  free(run.ended.items);
  free(run.paths.items);
  free(run.stored.items);
  free(run.loops);
  memory_free(&run.memory);
  return !run.gave_up && !run.memory.too_deep;
}
