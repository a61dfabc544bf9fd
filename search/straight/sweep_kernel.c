// Tries graphs with every immediate: one is solved for, one runs across the lanes, the rest loop.
//
// Immediates are taken in ascending order, so a unit stops at the first program that is accepted.
#include "base/alloc.h"
#include "search/straight/backwards.h"
#include "search/straight/part.h"
#include "search/straight/sample.h"
#include "search/straight/sieve.h"
#include "search/straight/solve.h"

#include <stdlib.h>

enum { POLL_PERIOD = 1 << 14 };

// A free immediate, and the numbers that it takes in this unit.
typedef struct {
  Word *word;
  uint64_t first, end;
} Slot;

typedef struct {
  const Part *part;
  const Task *task;
  const Unit *unit;
  Sample sample;
  Sieve sieve;
  Graph graph;
  Slot slots[2 * MAX_STEPS]; // the last runs across the lanes
  uint32_t slot_count;
  bool solving;
  uint32_t solved_side;
  uint64_t unwritten; // outputs that may be a write's own immediate
  uint64_t evaluated, polled;
  bool stopped;
} Sweep;

static void tick(Sweep *sweep) {
  if (++sweep->polled % POLL_PERIOD == 0)
    sweep->stopped |= worker_should_stop(sweep->sieve.worker);
}

static void submit(Sweep *sweep) {
  Graph graph = sweep->graph;
  for (uint32_t i = 0; i < graph.count; i++)
    for (uint32_t side = 0; side < 2; side++)
      if (graph.at[i].form.from[side] == FROM_ANY)
        graph.at[i].form.from[side] = FROM_IMMEDIATE;
  sieve_submit(&sweep->sieve, &graph);
  sieve_flush(&sweep->sieve);
  sweep->stopped |= sweep->sieve.accepted && !sweep->task->goal->all;
  tick(sweep);
}

static void solve_last(Sweep *sweep) {
  const Task *task = sweep->task;
  Step *last = &sweep->graph.at[task->steps - 1];
  Word known[SAMPLE_SIZE];
  Word out[SAMPLE_SIZE];
  for (uint32_t i = 0; i < sweep->sample.count; i++) {
    Word values[MAX_VALUES];
    memcpy(values, sweep->sample.at[i].leaf, sizeof values);
    if (!graph_run(task, &sweep->graph, task->steps - 1, values))
      return;
    known[i] = step_operand(last, !sweep->solved_side, values);
    out[i] = sweep->sample.at[i].output[0];
  }
  const Equations equations = {last->form.prim,
                               sweep->solved_side == 0,
                               task->machine->bits,
                               sweep->sample.count,
                               known,
                               out};
  const Solutions solutions = solve_immediate(&equations);
  for (int64_t word = solutions_next(&solutions, 0); word >= 0 && !sweep->stopped;
       word = solutions_next(&solutions, word + 1)) {
    last->form.constant[sweep->solved_side] = (Word)word;
    submit(sweep);
  }
}

static void try_graph(Sweep *sweep) {
  if (sweep->solving)
    solve_last(sweep);
  else
    submit(sweep);
}

VEC_INLINE Vec lane_operand(const Step *step, uint32_t side, const Vec *values, const Word *swept,
                            Vec words) {
  const From from = step->form.from[side];
  if (from == FROM_NEWER || from == FROM_OLDER)
    return values[from == FROM_NEWER ? step->newer : step->older];
  return &step->form.constant[side] == swept ? words : vec_splat(step->form.constant[side]);
}

static Vec outputs_met(const Sweep *sweep, const Example *example, const Vec *values) {
  const Task *task = sweep->task;
  const uint32_t end = task->leaves + task->steps;
  const bool last_only = task->outputs == 1 && goal_uses(task->goal, RULE_UNUSED_VALUES);
  Vec all = ~vec_splat(0);
  for (uint32_t i = 0; i < task->outputs; i++) {
    if (!last_only && (!example->output[i] || (sweep->unwritten >> i & 1)))
      continue;
    Vec met = vec_splat(0);
    for (uint32_t value = last_only ? end - 1 : 0; value < end; value++)
      met |= vec_equal(values[value], vec_splat(example->output[i]));
    all &= met;
  }
  return all;
}

// Whether one immediate might take `known` to `out`, and also `known0` to `out0`.
static Vec might_solve(const Sweep *sweep, Vec known, Vec out, Vec known0, Vec out0) {
  const Prim prim = sweep->graph.at[sweep->task->steps - 1].form.prim;
  const bool first = sweep->solved_side == 0;
  const Vec mask = vec_splat(word_mask(sweep->task->machine->bits));
  if (prim_inverts(prim))
    return is_zero((undo(prim, first, known, out) ^ undo(prim, first, known0, out0)) & mask);
  if (prim == PRIM_MUL)
    return is_zero((known * out0 ^ known0 * out) & mask) & feasible_before(prim, known, out);
  if (prim == PRIM_AND || prim == PRIM_OR)
    return is_zero((out ^ out0) & (prim == PRIM_AND ? known & known0 : ~(known | known0))) &
           feasible_before(prim, known, out);
  return first ? feasible_before(prim, known, out) : feasible_after(prim, known, out, mask);
}

// The lanes that no test of the sample rules out. Faults are left to the sieve.
static Vec try_lanes(const Sweep *sweep, const Word *swept, Vec words) {
  const Task *task = sweep->task;
  const Vec mask = vec_splat(word_mask(task->machine->bits));
  const uint32_t steps = task->steps - sweep->solving;
  Vec alive = ~vec_splat(0);
  Vec known0 = alive;
  for (uint32_t test = 0; test < sweep->sample.count && vec_any(alive); test++) {
    const Example *example = &sweep->sample.at[test];
    Vec values[MAX_VALUES];
    for (uint32_t i = 0; i < task->leaves; i++)
      values[i] = vec_splat(example->leaf[i]);
    const Step *step = sweep->graph.at;
    for (uint32_t i = 0; i < steps; i++, step++)
      values[task->leaves + i] =
          mask & vec_prim(step->form.prim, lane_operand(step, 0, values, swept, words),
                          lane_operand(step, 1, values, swept, words));
    if (!sweep->solving) {
      alive &= outputs_met(sweep, example, values);
      continue;
    }
    const Vec known = lane_operand(step, !sweep->solved_side, values, swept, words);
    known0 = test ? known0 : known;
    alive &= might_solve(sweep, known, vec_splat(example->output[0]), known0,
                         vec_splat(sweep->sample.at[0].output[0]));
  }
  return alive;
}

static Word swept_word(const Sweep *sweep, uint64_t number) {
  return word_cut(word_signed((Word)number, sweep->part->sweep_bits), sweep->task->machine->bits);
}

static void sweep_lanes(Sweep *sweep, const Slot *slot) {
  Vec offsets = vec_splat(0);
  for (uint32_t lane = 0; lane < VEC_LANES; lane++)
    offsets[lane] = (Lane)lane;
  for (uint64_t base = slot->first; base < slot->end && !sweep->stopped; base += VEC_LANES) {
    const uint32_t count = slot->end - base < VEC_LANES ? (uint32_t)(slot->end - base) : VEC_LANES;
    const Vec words = vec_splat(swept_word(sweep, base)) + offsets;
    uint32_t lanes = vec_bits(try_lanes(sweep, slot->word, words)) & UINT32_MAX >> (32 - count);
    for (; lanes && !sweep->stopped; lanes &= lanes - 1) {
      *slot->word = words[lowest_bit(lanes)];
      try_graph(sweep);
    }
    sweep->evaluated += count;
    tick(sweep);
  }
}

static void sweep_slots(Sweep *sweep, uint32_t index) {
  const Slot *slot = &sweep->slots[index];
  if (index + 1 == sweep->slot_count) {
    sweep_lanes(sweep, slot);
    return;
  }
  for (uint64_t number = slot->first; number < slot->end && !sweep->stopped; number++) {
    *slot->word = swept_word(sweep, number);
    sweep_slots(sweep, index + 1);
  }
}

static void add_slots(Sweep *sweep, bool shift_counts) {
  const Task *task = sweep->task;
  const uint64_t end =
      shift_counts ? task->machine->bits + 1 : UINT64_C(1) << sweep->part->sweep_bits;
  for (uint32_t i = 0; i < task->steps; i++)
    for (uint32_t side = 0; side < 2; side++) {
      Form *form = &sweep->graph.at[i].form;
      if (form->from[side] != FROM_ANY || is_shift_count(task, form, side) != shift_counts)
        continue;
      if (i + 1 == task->steps && is_solved(task, form, side)) {
        sweep->solving = true;
        sweep->solved_side = side;
      } else {
        sweep->slots[sweep->slot_count++] = (Slot){&form->constant[side], 0, end};
      }
    }
}

// The first wide slot is cut into slices. A graph without one belongs to the first slice.
static void sweep_graph(Sweep *sweep) {
  sweep->slot_count = 0;
  sweep->solving = false;
  add_slots(sweep, true);
  const uint32_t first_wide = sweep->slot_count;
  add_slots(sweep, false);
  if (first_wide < sweep->slot_count) {
    Slot *slot = &sweep->slots[first_wide];
    const uint64_t width = slot->end / sweep->part->slices;
    slot->first = width * sweep->unit->slice;
    slot->end = slot->first + width;
  } else if (sweep->unit->slice) {
    return;
  }
  if (sweep->slot_count) {
    sweep_slots(sweep, 0);
  } else {
    sweep->evaluated++;
    try_graph(sweep);
  }
}

static void visit(Sweep *sweep, uint32_t depth, uint32_t floor, uint32_t unused,
                  uint32_t free_count) {
  const Task *task = sweep->task;
  const Part *part = sweep->part;
  tick(sweep);
  if (!can_use_up(task, unused, task->steps - depth) ||
      (part->most_free && free_count > part->most_free))
    return;
  if (depth == task->steps) {
    if (free_count || !part->most_free)
      sweep_graph(sweep);
    return;
  }
  uint32_t end = forms_block(&part->forms, task->leaves + depth);
  if (!unit_narrow(part, sweep->unit, depth, &floor, &end))
    return;
  for (uint32_t position = floor; position < end && !sweep->stopped; position++) {
    const Step step = sweep->graph.at[depth] = forms_step(&part->forms, position);
    visit(sweep, depth + 1, next_floor(task, position),
          (unused & ~step_uses(&step)) | 1U << (task->leaves + depth),
          free_count + (step.form.from[0] == FROM_ANY) + (step.form.from[1] == FROM_ANY));
  }
}

static void run(void *state, const Unit *unit, Worker *worker) {
  Sweep *sweep = state;
  sweep->sieve.worker = worker;
  sweep->unit = unit;
  sweep->stopped = sweep->sieve.accepted = false;
  sweep->evaluated = 0;
  visit(sweep, 0, 0, sweep->task->must_use, 0);
  worker_count(sweep->sieve.worker, sweep->evaluated);
}

static void *create(const Part *part) {
  Sweep *sweep = alloc_zeroed(1, sizeof *sweep);
  sweep->part = part;
  sweep->task = &part->task;
  sweep->sieve = (Sieve){.task = sweep->task};
  sweep->graph.count = sweep->task->steps;
  for (uint32_t i = 0; i < sweep->task->outputs; i++)
    sweep->unwritten |= (uint64_t)(possible_sources(sweep->task, i, 0) >> SOURCE_IMMEDIATE) << i;
  sample_choose(sweep->task, &sweep->sample);
  return sweep;
}

static void destroy(void *state) {
  Sweep *sweep = state;
  sieve_free(&sweep->sieve);
  free(sweep);
}

const Enumerator KERNEL(straight_sweep) = {create, run, destroy};
