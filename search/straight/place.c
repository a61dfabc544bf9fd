// Scheduling and register allocation by backtracking, so that a graph which fits is never missed.
#include "search/straight/place.h"

#include "base/alloc.h"

#include <stdlib.h>
#include <string.h>

// What a register holds is a value's number, BLANK until it is written, or NOTHING.
enum { BLANK = SOURCE_ZERO, NOTHING = 0xff };
enum { MAX_ACTIONS = MOST_VALUES + MAX_OUTPUTS, ACTION_READ = MAX_STEPS, ACTION_WRITE };

typedef struct {
  uint8_t holds[MAX_REGISTERS];
  uint32_t steps_done, reads, writes;
  uint32_t touched; // blank registers that have been read
  uint32_t count;   // of instructions
} Placement;

typedef struct {
  uint8_t action[MAX_ACTIONS];
} ActionOrder;

typedef struct {
  const Split *split;
  const Graph *graph;
  const Wiring *wiring;
  CodeSink *sink;
  void *context;
  uint32_t results; // registers
  bool reads_junk, finished;
  ActionOrder order;
  LIST_OF(ActionOrder) emitted;
  Code code;
} Placer;

static void place_next(Placer *placer, const Placement *state);

static uint32_t content_of(const Split *split, uint32_t value) {
  return split->has_junk && value == split->leaves - 1 ? BLANK : value;
}

static uint32_t holders(const Placer *placer, const Placement *state, uint32_t value) {
  uint32_t registers = 0;
  for (uint32_t r = 0; r < MAX_REGISTERS; r++)
    registers |= (uint32_t)(state->holds[r] == content_of(placer->split, value)) << r;
  return registers;
}

// Registers worth trying as an operand. Zeros are all alike, and so are untouched unknowns.
static uint32_t sources(const Placer *placer, const Placement *state, uint32_t value) {
  const uint32_t all = holders(placer, state, value);
  const uint32_t distinct =
      placer->reads_junk ? all & (state->touched | placer->split->goal->contract.results) : 0;
  const uint32_t rest = all & ~distinct;
  return distinct | (rest & -rest);
}

static uint32_t values_wanted(const Placer *placer, const Placement *state) {
  uint32_t wanted = 0;
  for (uint32_t i = 0; i < placer->graph->count; i++)
    if (!(state->steps_done >> i & 1))
      wanted |= step_uses(&placer->graph->at[i]);
  for (uint32_t i = state->writes; i < placer->split->outputs; i++)
    wanted |= 1U << placer->wiring->source[i];
  return wanted;
}

// Which of the `allowed` registers are worth trying for a new value. Of those that hold no result,
// one whose value is dead is as good as any other, and better than a blank one.
static uint32_t destinations(const Placer *placer, const Placement *state, uint32_t value,
                             uint32_t allowed) {
  const Split *split = placer->split;
  const uint32_t wanted = values_wanted(placer, state);
  uint32_t dead = 0;
  uint32_t blank = 0;
  for (uint32_t r = 0; r < MAX_REGISTERS; r++) {
    if (state->holds[r] == BLANK)
      blank |= 1U << r;
    else if (state->holds[r] != NOTHING && !(wanted >> state->holds[r] & 1))
      dead |= 1U << r;
  }
  allowed &= split->writable & (dead | blank);
  for (uint32_t i = split->writes; i < split->outputs; i++)
    if (placer->wiring->source[i] == value)
      return allowed & 1U << split->result_register[i];
  const uint32_t distinct = allowed & (placer->results | (blank & state->touched));
  const uint32_t rest = allowed & ~distinct & (allowed & ~distinct & dead ? dead : blank);
  return distinct | (rest & -rest);
}

static void place_insn(Placer *placer, Placement state, uint32_t action, const Insn *insn) {
  placer->order.action[state.count] = (uint8_t)action;
  placer->code.at[state.count++] = *insn;
  if (!placer->finished)
    place_next(placer, &state);
}

static void place_value(Placer *placer, const Placement *state, uint32_t action, Insn insn,
                        uint32_t value, uint32_t allowed) {
  const bool two_address = placer->split->machine->ops[insn.op].a_is_dst;
  for (uint32_t left = destinations(placer, state, value, allowed); left; left &= left - 1) {
    Placement next = *state;
    insn.dst = operand_register(lowest_bit(left));
    if (two_address)
      insn.a = insn.dst;
    next.holds[insn.dst.value] = (uint8_t)value;
    place_insn(placer, next, action, &insn);
  }
}

static uint32_t operand_value(const GraphStep *step, uint32_t side) {
  const OperandSource from = step->form.from[side];
  return from == FROM_NEWER ? step->newer : from == FROM_OLDER ? step->older : BLANK;
}

static bool is_register(const GraphStep *step, uint32_t side) {
  return step->form.from[side] != FROM_NOWHERE && step->form.from[side] <= FROM_ZERO;
}

static Operand make_operand(const Placer *placer, Placement *state, const GraphStep *step,
                            uint32_t side, uint32_t choices) {
  if (!is_register(step, side))
    return step->form.from[side] ? operand_immediate(step->form.constant[side]) : (Operand){0};
  if (placer->reads_junk)
    state->touched |= choices & -choices;
  return operand_register(lowest_bit(choices));
}

// `first` is the side of the step that becomes operand a.
static void place_step(Placer *placer, const Placement *state, uint32_t index, uint32_t first) {
  const GraphStep *step = &placer->graph->at[index];
  const uint32_t a = operand_value(step, first);
  const uint32_t b = operand_value(step, !first);
  const bool two_address = placer->split->machine->ops[step->form.row].a_is_dst;
  const uint32_t allowed = two_address ? holders(placer, state, a) : UINT32_MAX;
  uint32_t bs = is_register(step, !first) ? sources(placer, state, b) : 1;
  for (; bs; bs &= bs - 1) {
    Placement with_b = *state;
    with_b.steps_done |= 1U << index;
    Insn insn = {.op = step->form.row, .b = make_operand(placer, &with_b, step, !first, bs)};
    uint32_t as = is_register(step, first) && !two_address ? sources(placer, &with_b, a) : 1;
    for (; as; as &= as - 1) {
      Placement next = with_b;
      if (!two_address)
        insn.a = make_operand(placer, &next, step, first, as);
      place_value(placer, &next, index, insn, placer->split->leaves + index, allowed);
    }
  }
}

static void place_read(Placer *placer, Placement state) {
  const uint32_t value = placer->split->register_inputs + state.reads++;
  const Insn insn = {.op = (uint8_t)placer->split->read_row};
  place_value(placer, &state, ACTION_READ, insn, value, UINT32_MAX);
}

static void place_write(Placer *placer, Placement state) {
  const uint32_t output = state.writes++;
  const uint32_t source = placer->wiring->source[output];
  if (source == SOURCE_IMMEDIATE) {
    const Insn insn = {.op = (uint8_t)placer->split->write_immediate_row,
                       .a = operand_immediate(placer->wiring->immediate[output])};
    place_insn(placer, state, ACTION_WRITE, &insn);
    return;
  }
  const uint32_t registers = holders(placer, &state, source);
  if (registers && placer->split->write_row != NO_ROW) {
    const Insn insn = {.op = (uint8_t)placer->split->write_row,
                       .a = operand_register(lowest_bit(registers))};
    place_insn(placer, state, ACTION_WRITE, &insn);
  }
}

static void emit(Placer *placer, const Placement *state) {
  const Split *split = placer->split;
  for (uint32_t i = split->writes; i < split->outputs; i++)
    if (state->holds[split->result_register[i]] != placer->wiring->source[i])
      return;
  if (!placer->reads_junk) {
    for (size_t i = 0; i < placer->emitted.count; i++)
      if (!memcmp(&placer->emitted.items[i], &placer->order, state->count))
        return;
    LIST_PUSH(&placer->emitted, placer->order);
    placer->finished = !split->goal->all;
  }
  placer->code.count = state->count;
  if (split->halt_row != NO_ROW)
    placer->code.at[placer->code.count++] = (Insn){.op = (uint8_t)split->halt_row};
  placer->sink(placer->context, &placer->code);
}

static void place_next(Placer *placer, const Placement *state) {
  const Split *split = placer->split;
  if (state->count == split->reads + placer->graph->count + split->writes)
    emit(placer, state);
  if (state->reads < split->reads)
    place_read(placer, *state);
  for (uint32_t i = 0; i < placer->graph->count; i++) {
    const GraphStep *step = &placer->graph->at[i];
    if (state->steps_done >> i & 1)
      continue;
    place_step(placer, state, i, 0);
    if (split->machine->ops[step->form.row].a_is_dst && prim_commutes(step->form.prim) &&
        is_register(step, 1) && step->form.from[0] != step->form.from[1])
      place_step(placer, state, i, 1);
  }
  if (state->writes < split->writes)
    place_write(placer, *state);
}

void place_graph(const Split *split, const Graph *graph, const Wiring *wiring, CodeSink *sink,
                 void *context) {
  Placer placer = {
      .split = split, .graph = graph, .wiring = wiring, .sink = sink, .context = context};
  Placement state = {0};
  for (uint32_t r = 0; r < MAX_REGISTERS; r++)
    state.holds[r] = split->blank >> r & 1 ? BLANK : NOTHING;
  for (uint8_t i = 0; i < split->register_inputs; i++)
    state.holds[split->input_register[i]] = i;
  for (uint32_t i = split->writes; i < split->outputs; i++)
    placer.results |= 1U << split->result_register[i];
  placer.reads_junk =
      split->has_junk && (values_wanted(&placer, &state) >> (split->leaves - 1) & 1);
  place_next(&placer, &state);
  free(placer.emitted.items);
}
