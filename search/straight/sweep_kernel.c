// Tries graphs with every immediate: one is solved for, one runs across the lanes, the rest loop.
//
// Immediates are taken in ascending order, so a unit stops at the first program that is accepted.
#include "base/alloc.h"
#include "search/straight/batch.h"
#include "search/straight/part.h"
#include "search/straight/sieve.h"
#include "search/straight/solve.h"

#include <stdlib.h>

enum { POLL_PERIOD = 1 << 10, DOUBT_PERIOD = 16 };

// A free immediate, and the numbers that it takes in this unit.
typedef struct {
  Word *word;
  uint64_t first, end;
} Slot;

typedef struct {
  const Part *part;
  const Split *split;
  const Unit *unit;
  Sieve sieve;
  Sketch sketch;
  Slot slots[2 * MAX_STEPS]; // the last runs across the lanes
  uint32_t slot_count;
  uint64_t evaluated, polled;
  bool stopped;
} Sweep;

static void tick(Sweep *sweep) {
  if (++sweep->polled % POLL_PERIOD == 0)
    sweep->stopped |= worker_should_stop(sweep->sieve.worker);
}

static Graph chosen_graph(const Sketch *sketch) {
  Graph graph = sketch->graph;
  for (uint32_t i = 0; i < graph.count; i++)
    for (uint32_t side = 0; side < 2; side++)
      if (graph.at[i].form.from[side] == FROM_ANY)
        graph.at[i].form.from[side] = FROM_IMMEDIATE;
  return graph;
}

// Returns a case that the graph fails, or NULL.
static const Case *submit(Sweep *sweep) {
  const Graph graph = chosen_graph(&sweep->sketch);
  const Case *failed = sieve_submit(&sweep->sieve, &graph);
  sieve_flush(&sweep->sieve);
  sweep->stopped |= sweep->sieve.accepted && !sweep->split->goal->all;
  tick(sweep);
  return failed;
}

// False if the steps before the last fault.
static bool solve_on_sample(const Sketch *sketch, Solutions *solutions) {
  const Split *split = sketch->split;
  const Step *last = &sketch->graph.at[split->steps - 1];
  Word known[SAMPLE_SIZE];
  Word out[SAMPLE_SIZE];
  for (uint32_t i = 0; i < sketch->sample.count; i++) {
    GraphCase reduced = sketch->sample.at[i];
    if (!graph_run(split, &sketch->graph, split->steps - 1, reduced.leaf))
      return false;
    known[i] = step_operand(last, !sketch->solved_side, reduced.leaf);
    out[i] = reduced.output[sketch->target];
  }
  *solutions =
      solve_immediate(&(Equations){last->form.prim, sketch->solved_side == 0, split->machine->bits,
                                   sketch->sample.count, known, out});
  return true;
}

// Returns whether the sample has changed. A full one gives up its last test.
static bool learn(Sweep *sweep, const Case *failed) {
  Sample *sample = &sweep->sketch.sample;
  if (!failed)
    return false;
  const uint32_t full = sample->count == SAMPLE_SIZE;
  sample->count -= full;
  if (sample_add(sweep->split, sample, failed))
    return true;
  sample->count += full;
  return false;
}

// A case that fails one solution often fails most of them, so it joins the equations. When many
// have come to nothing, the fault may lie with another output or with the registers.
static void solve_last(Sweep *sweep) {
  Sketch *sketch = &sweep->sketch;
  Solutions solutions;
  bool changed = true;
  for (int64_t word = 0, tried = 1; !sweep->stopped; word++, tried++) {
    if (changed && !solve_on_sample(sketch, &solutions))
      return;
    word = solutions_next(&solutions, word);
    if (word < 0)
      return;
    sketch->graph.at[sketch->graph.count - 1].form.constant[sketch->solved_side] = (Word)word;
    changed = learn(sweep, submit(sweep));
    if (tried % DOUBT_PERIOD)
      continue;
    const Graph graph = chosen_graph(sketch);
    if (!sieve_could_work(&sweep->sieve, &graph, sketch->target))
      return;
  }
}

static void try_graph(Sweep *sweep) {
  if (sweep->sketch.solving)
    solve_last(sweep);
  else
    learn(sweep, submit(sweep));
}

static Word swept_word(const Sweep *sweep, uint64_t number) {
  return word_cut(word_signed((Word)number, sweep->part->sweep_bits), sweep->split->machine->bits);
}

static void sweep_lanes(Sweep *sweep, const Slot *slot) {
  for (uint64_t base = slot->first; base < slot->end && !sweep->stopped; base += BATCH_LANES) {
    const uint64_t count = slot->end - base < BATCH_LANES ? slot->end - base : BATCH_LANES;
    Batch alive;
    const bool any = batch_try(&sweep->sketch, slot->word, swept_word(sweep, base), &alive);
    for (uint32_t i = 0; any && i < count && !sweep->stopped; i++)
      if (alive.vec[i / VEC_LANES][i % VEC_LANES]) {
        *slot->word = swept_word(sweep, base + i);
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
  const Split *split = sweep->split;
  const uint64_t end =
      shift_counts ? split->machine->bits + 1 : UINT64_C(1) << sweep->part->sweep_bits;
  for (uint32_t i = 0; i < split->steps; i++)
    for (uint32_t side = 0; side < 2; side++) {
      Form *form = &sweep->sketch.graph.at[i].form;
      if (form->from[side] != FROM_ANY || is_shift_count(split, form, side) != shift_counts)
        continue;
      if (i + 1 == split->steps && is_solved(split, form, side)) {
        sweep->sketch.solving = true;
        sweep->sketch.solved_side = side;
      } else {
        sweep->slots[sweep->slot_count++] = (Slot){&form->constant[side], 0, end};
      }
    }
}

// The first wide slot is cut into slices. A graph without one belongs to the first slice.
static void sweep_graph(Sweep *sweep) {
  sweep->slot_count = 0;
  sweep->sketch.solving = false;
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
  // The last step is an output, as nothing uses it, but it may be any of them.
  const uint32_t targets = sweep->sketch.solving ? sweep->split->outputs : 1;
  for (sweep->sketch.target = 0; sweep->sketch.target < targets; sweep->sketch.target++) {
    sweep->evaluated += !sweep->slot_count;
    if (sweep->slot_count)
      sweep_slots(sweep, 0);
    else if (!sweep->stopped)
      try_graph(sweep);
  }
}

static void visit(Sweep *sweep, uint32_t depth, uint32_t floor, uint32_t unused,
                  uint32_t free_count) {
  const Split *split = sweep->split;
  const Part *part = sweep->part;
  tick(sweep);
  if (!can_use_up(split, unused, split->steps - depth) ||
      (part->most_free && free_count > part->most_free))
    return;
  if (depth == split->steps) {
    if (free_count || !part->most_free)
      sweep_graph(sweep);
    return;
  }
  uint32_t end = forms_block(&part->forms, split->leaves + depth);
  if (!unit_narrow(part, sweep->unit, depth, &floor, &end))
    return;
  for (uint32_t position = floor; position < end && !sweep->stopped; position++) {
    const Step step = sweep->sketch.graph.at[depth] = forms_step(&part->forms, position);
    const uint32_t left = (unused & ~step_uses(&step)) | 1U << (split->leaves + depth);
    if (can_use_up(split, left, split->steps - depth - 1))
      visit(sweep, depth + 1, next_floor(split, position), left,
            free_count + (step.form.from[0] == FROM_ANY) + (step.form.from[1] == FROM_ANY));
    else
      position = forms_run_end(&part->forms, &step, position) - 1;
  }
}

static void run(void *state, const Unit *unit, Worker *worker) {
  Sweep *sweep = state;
  sweep->sieve.worker = worker;
  sweep->unit = unit;
  sweep->stopped = sweep->sieve.accepted = false;
  sweep->evaluated = 0;
  visit(sweep, 0, 0, sweep->split->must_use, 0);
  worker_count(sweep->sieve.worker, sweep->evaluated);
}

static void *create(const Part *part) {
  Sweep *sweep = alloc_zeroed(1, sizeof *sweep);
  sweep->part = part;
  sweep->split = sweep->sketch.split = &part->split;
  sweep->sieve = (Sieve){.split = sweep->split};
  sweep->sketch.graph.count = sweep->split->steps;
  for (uint32_t i = 0; i < sweep->split->outputs; i++)
    sweep->sketch.unwritten |= (uint64_t)(possible_sources(sweep->split, i, 0) >> SOURCE_IMMEDIATE)
                               << i;
  sample_choose(sweep->split, &sweep->sketch.sample);
  return sweep;
}

static void destroy(void *state) {
  Sweep *sweep = state;
  sieve_free(&sweep->sieve);
  free(sweep);
}

const Enumerator KERNEL(straight_sweep) = {create, run, destroy};
