// Steps through a plan on one test, until the run ends or needs a split.
//
// Outputs whose values are unknown are checked only once the run has ended well. So the choices
// that control depends on are settled first, and their cost adds to that of the others. Where an
// output depends on the same choices as control, it is far better checked at once. The likely tier
// does that, so that one tier or another suits each sketch.
#include "base/alloc.h"
#include "base/bits.h"
#include "search/sketch/run/run.h"

enum { KNOWN_WHOLLY = KNOWN_VALUE | ALL_FLAGS };

// Leaves the action to be tried again unless the value is found.
#define NEED(resolution)                                                                           \
  do {                                                                                             \
    const Resolution needed = (resolution);                                                        \
    if (needed != VALUE_FOUND)                                                                     \
      return needed == VALUE_FAILS ? RUN_FAILS : RUN_SPLITS;                                       \
  } while (0)

static inline uint32_t add_word(SketchRunner *runner, LazyRun *run, Word word) {
  runner->values[run->value_count] =
      (LazyValue){.word = word, .known = KNOWN_WHOLLY, .flags = flags_of_word(word, runner->bits)};
  return run->value_count++;
}

// A constant's value has the same index as its operand.
static inline uint32_t value_at(const LazyRun *run, uint32_t operand) {
  return operand < CELL_COUNT ? run->cells[operand] : operand;
}

static inline Resolution need(SketchRunner *runner, uint32_t index, uint32_t wanted) {
  return runner->values[index].known & wanted ? VALUE_FOUND : value_resolve(runner, index, wanted);
}

static inline void put(LazyRun *run, const SketchAction *action, uint32_t index) {
  run->cells[action->dst] = index;
  if (action->flags & FLAG_Z)
    run->cells[CELL_Z] = index;
  if (action->flags & FLAG_C)
    run->cells[CELL_C] = index;
  if (action->flags & FLAG_N)
    run->cells[CELL_N] = index;
}

static inline RunProgress put_new(SketchRunner *runner, LazyRun *run, const SketchAction *action,
                                  LazyValue value) {
  const uint32_t index = run->value_count++;
  runner->values[index] = value;
  if (!value.known && (run->trial->is_exact || run->steps > MOST_LAZY_STEPS))
    NEED(value_resolve(runner, index, KNOWN_VALUE));
  put(run, action, index);
  return RUN_GOES_ON;
}

static inline __attribute__((always_inline)) RunProgress
compute(SketchRunner *runner, LazyRun *run, const SketchAction *action, LazyValue value) {
  const LazyValue *a = &runner->values[value.a];
  const LazyValue *b = &runner->values[value.b];
  if (a->known & b->known & KNOWN_VALUE) {
    const uint32_t bits = runner->bits;
    if (prim_faults(value.prim, a->word, b->word, bits))
      return RUN_FAILS;
    value.word = prim_apply(value.prim, a->word, b->word, bits);
    value.known = KNOWN_WHOLLY;
    value.flags = flags_of_word(value.word, bits);
    if (action->flags & FLAG_C && carry_apply(value.carry, a->word, b->word, bits))
      value.flags |= FLAG_C;
  }
  return put_new(runner, run, action, value);
}

static inline uint32_t choice_operand(SketchRunner *runner, LazyRun *run,
                                      const SketchChoice *choice, uint32_t operand) {
  return operand < choice->table->key.rank_count
             ? run->cells[choice->cells[operand]]
             : add_word(runner, run, choice->table->words[operand]);
}

static inline RunProgress choose(SketchRunner *runner, LazyRun *run, const SketchAction *action) {
  const SketchChoice *choice = &runner->plan.choices[action->choice];
  const FillingSet *set = &runner->sets[action->choice];
  if (filling_set_is_single(set)) {
    const FillingStrip *strip = set->strips;
    const uint32_t pivot = choice_operand(runner, run, choice, strip->pivot);
    const uint32_t other = choice_operand(
        runner, run, choice, strip_other(strip, (uint32_t)__builtin_ctz(strip->lanes)));
    return compute(runner, run, action,
                   (LazyValue){.prim = strip->prim,
                               .carry = strip->carry,
                               .a = strip->pivot_is_b ? other : pivot,
                               .b = strip->pivot_is_b ? pivot : other});
  }
  const uint32_t first = run->rank_count;
  EACH_BIT(rank, set->some)
    runner->rank_values[first + rank] = run->cells[choice->cells[rank]];
  run->rank_count += choice->table->key.rank_count;
  return put_new(runner, run, action,
                 (LazyValue){.prim = BY_CHOICE, .a = first, .b = action->choice});
}

static inline RunProgress use_memory(SketchRunner *runner, LazyRun *run,
                                     const SketchAction *action) {
  const Machine *machine = runner->search->machine;
  const uint32_t index = value_at(run, action->a);
  if (action->kind == DO_LOAD && !(runner->values[index].known & KNOWN_VALUE))
    return put_new(runner, run, action, (LazyValue){.prim = BY_LOAD, .a = index, .b = run->stores});
  NEED(need(runner, index, KNOWN_VALUE));
  const Word address = runner->values[index].word;
  if (!machine_has_address(machine, address))
    return RUN_FAILS;
  LazyCell *cell = &runner->memory[address];
  const bool is_set = cell->stamp == run->stamp;
  if (action->kind == DO_LOAD) {
    put(run, action,
        is_set ? cell->value
               : add_word(runner, run,
                          start_cell(&runner->program, &run->trial->test->start, address)));
    return RUN_GOES_ON;
  }
  const uint32_t stored = value_at(run, action->b);
  const LazyValue *now = &runner->values[stored];
  const LazyValue *before = &runner->values[cell->value];
  if (is_set &&
      (now == before || (now->known & before->known & KNOWN_VALUE && now->word == before->word)))
    return RUN_GOES_ON;
  LIST_PUSH(&runner->undo, ((LazyUndo){.index = address, .in_memory = true, .cell = *cell}));
  *cell = (LazyCell){stored, run->stamp};
  runner->values[run->value_count] = (LazyValue){.word = address, .a = stored, .b = run->stores};
  run->stores = run->value_count++;
  return RUN_GOES_ON;
}

static inline RunProgress write_output(SketchRunner *runner, LazyRun *run, uint32_t index) {
  const Words *expected = &run->trial->test->output;
  const LazyValue *value = &runner->values[index];
  if (run->writes == expected->count ||
      (value->known & KNOWN_VALUE ? value->word != expected->items[run->writes]
                                  : value_differs(runner, index, expected->items[run->writes])))
    return RUN_FAILS;
  if (runner->search->stage.tier == SKETCH_LIKELY)
    NEED(value_match(runner, index, expected->items[run->writes]));
  runner->outputs.items[run->first_output + run->writes++] = index;
  run->steps_at_traffic = run->steps;
  return RUN_GOES_ON;
}

static inline bool push(SketchRunner *runner, LazyRun *run, uint32_t index, bool from_call) {
  runner->values[run->value_count] = (LazyValue){.flags = from_call, .a = index, .b = run->top};
  run->top = run->value_count++;
  return ++run->depth <= runner->search->machine->stack_depth;
}

static inline bool can_pop(const SketchRunner *runner, const LazyRun *run, bool to_return) {
  return run->depth &&
         (!runner->search->goal->contract.fragment || runner->values[run->top].flags == to_return);
}

static inline uint32_t pop(const SketchRunner *runner, LazyRun *run) {
  const LazyValue *entry = &runner->values[run->top];
  run->top = entry->b;
  run->depth--;
  return entry->a;
}

static RunProgress end_run(SketchRunner *runner, LazyRun *run, bool halts) {
  const Contract *contract = &runner->search->goal->contract;
  const Case *test = run->trial->test;
  const bool may_end =
      contract->fragment ? !halts && !run->depth : halts || !contract->machine->on_off_end;
  if (!run->has_ended &&
      (!may_end || run->writes != test->output.count || run->reads < run->trial->must_read))
    return RUN_FAILS;
  run->has_ended = true;
  const uint32_t *outputs = &runner->outputs.items[run->first_output];
  // What has become known in the meantime may spare the splits.
  for (uint32_t i = run->checked; i < run->writes; i++)
    if (runner->values[outputs[i]].known & KNOWN_VALUE &&
        runner->values[outputs[i]].word != test->output.items[i])
      return RUN_FAILS;
  for (; run->checked < run->writes; run->checked++)
    NEED(value_match(runner, outputs[run->checked], test->output.items[run->checked]));
  EACH_BIT(number, contract->results)
    NEED(value_match(runner, run->cells[number], test->registers[number]));
  return RUN_PASSES;
}

static inline RunProgress find_return(SketchRunner *runner, LazyRun *run, uint32_t *next) {
  const Machine *machine = runner->search->machine;
  if (!run->depth && !machine->on_empty_return)
    return end_run(runner, run, true);
  if (!can_pop(runner, run, true))
    return RUN_FAILS;
  NEED(need(runner, runner->values[run->top].a, KNOWN_VALUE));
  const Word address = runner->values[pop(runner, run)].word;
  const uint32_t count = runner->plan.count;
  *next = runner->plan.first_action[address < count ? address : count];
  return address > count && machine_stray_return(machine, machine_value(machine, address) < 0)
             ? RUN_FAILS
             : RUN_GOES_ON;
}

static inline RunProgress branch(SketchRunner *runner, const LazyRun *run,
                                 const SketchAction *action, uint32_t *next) {
  uint32_t flags = 0;
  EACH_BIT(number, action->flags) {
    const uint32_t index = run->cells[CELL_Z + number];
    NEED(need(runner, index, 1U << number));
    flags |= runner->values[index].flags & 1U << number;
  }
  *next = action->condition >> flags & 1 ? action->target : *next;
  return RUN_GOES_ON;
}

// RULE_SKETCH_CYCLES. The path since the snapshot depends only on what is now known of the
// snapshot's values. If all of that is the same again, the path will repeat for ever. The first
// round is a quick look, the second finds the new values, and the third sees what that made known.
static RunProgress look_for_cycle(SketchRunner *runner, const LazyRun *run) {
  const LazyRun *then = &runner->snapshots[run->snapshots - 1];
  if (then->at != run->at || then->reads != run->reads || then->top != run->top ||
      then->stores != run->stores)
    return RUN_GOES_ON;
  for (uint32_t round = 0; round < 3; round++)
    for (uint32_t cell = 0; cell < CELL_COUNT; cell = cell + 1 == CELL_A ? CELL_Z : cell + 1) {
      const LazyValue *old = &runner->values[then->cells[cell]];
      const LazyValue *new = &runner->values[run->cells[cell]];
      const uint32_t part = cell < CELL_Z ? KNOWN_VALUE : 1U << (cell - CELL_Z);
      // A copy hands on a value whose flags alone may be known.
      const uint32_t known = old->known & (cell < CELL_Z ? KNOWN_VALUE | FLAG_Z | FLAG_N : part);
      if (old == new || !known)
        continue;
      if (round == 1)
        NEED(need(runner, run->cells[cell], part));
      if (!(new->known &part)   ? round == 2
          : known & KNOWN_VALUE ? old->word != new->word
                                : (old->flags ^ new->flags) & known)
        return RUN_GOES_ON;
    }
  return RUN_FAILS;
}

// Only a jump back can make a run long, so the limits are checked there, before it is taken.
static RunProgress jump_back(SketchRunner *runner, LazyRun *run) {
  if (run->steps > run->trial->step_limit ||
      run->steps - run->steps_at_traffic > run->trial->patience)
    return RUN_FAILS;
  // A test that there is no room for is left to the plain interpreter.
  if (!lazy_run_has_room(runner, run))
    return RUN_PASSES;
  if (run->steps < run->next_snapshot || run->snapshots == MOST_SNAPSHOTS)
    return run->has_snapshot ? look_for_cycle(runner, run) : RUN_GOES_ON;
  run->next_snapshot = 2 * run->steps;
  run->has_snapshot = true;
  runner->snapshots[run->snapshots++] = *run;
  return RUN_GOES_ON;
}

static inline RunProgress act(SketchRunner *runner, LazyRun *run, const SketchAction *action,
                              uint32_t *next) {
  const Start *start = runner->start;
  const uint32_t a = value_at(run, action->a);
  switch ((SketchActionKind)action->kind) {
  case DO_COPY: put(run, action, a); break;
  case DO_COMPUTE:
    return compute(
        runner, run, action,
        (LazyValue){
            .prim = action->prim, .carry = action->carry, .a = a, .b = value_at(run, action->b)});
  case DO_CHOICE: return choose(runner, run, action);
  case DO_LOAD:
  case DO_STORE: return use_memory(runner, run, action);
  case DO_READ:
    if (run->reads == start->stream_count)
      return RUN_FAILS;
    put(run, action, add_word(runner, run, start->stream[run->reads++]));
    run->steps_at_traffic = run->steps;
    break;
  case DO_WRITE: return write_output(runner, run, a);
  case DO_PUSH: return push(runner, run, a, false) ? RUN_GOES_ON : RUN_FAILS;
  case DO_POP:
    if (!can_pop(runner, run, false))
      return RUN_FAILS;
    put(run, action, pop(runner, run));
    break;
  case DO_JUMP: *next = action->target; break;
  case DO_BRANCH: return branch(runner, run, action, next);
  case DO_BRANCH_IF:
    NEED(need(runner, a, FLAG_Z));
    *next = runner->values[a].flags & FLAG_Z ? *next : action->target;
    break;
  case DO_CALL: *next = action->target; return push(runner, run, a, true) ? RUN_GOES_ON : RUN_FAILS;
  case DO_RETURN: return find_return(runner, run, next);
  case DO_HALT: return end_run(runner, run, true);
  case DO_END: return end_run(runner, run, false);
  }
  return RUN_GOES_ON;
}

RunProgress lazy_run_advance(SketchRunner *runner, LazyRun *run) {
  const uint32_t steps = run->steps;
  RunProgress progress = RUN_GOES_ON;
  runner->start = &run->trial->test->start;
  while (progress == RUN_GOES_ON) {
    const uint32_t at = run->at;
    const SketchAction *action = &runner->plan.actions[at];
    uint32_t next = at + 1;
    progress = act(runner, run, action, &next);
    if (progress != RUN_GOES_ON)
      break;
    run->steps += action->steps;
    run->at = next;
    if (next <= at)
      progress = jump_back(runner, run);
  }
  runner->work += run->steps - steps;
  return progress;
}

void lazy_run_begin(SketchRunner *runner, LazyRun *run, const SketchTrial *trial) {
  const Start *start = &trial->test->start;
  *run = (LazyRun){.trial = trial,
                   .value_count = run->value_count,
                   .rank_count = run->rank_count,
                   .first_output = run->first_output + run->writes,
                   .snapshots = run->snapshots,
                   .stamp = run->stamp + 1,
                   .next_snapshot = goal_uses(runner->search->goal, RULE_SKETCH_CYCLES)
                                        ? FIRST_SNAPSHOT_STEPS
                                        : UINT32_MAX,
                   .branches = run->branches};
  while (runner->outputs.count <= run->first_output + trial->test->output.count)
    LIST_PUSH(&runner->outputs, 0);
  const uint32_t zero = add_word(runner, run, 0);
  for (uint32_t cell = 0; cell < CELL_Z; cell++)
    run->cells[cell] = zero;
  EACH_BIT(number, start->fragment ? UINT16_MAX : runner->search->goal->contract.inputs)
    run->cells[number] = add_word(runner, run, start->registers[number]);
  run->cells[CELL_Z] = run->cells[CELL_C] = run->cells[CELL_N] = add_word(runner, run, 0);
  runner->values[run->cells[CELL_Z]].flags = start->flags;
}
