// Tries graphs with every immediate: one is solved for, one runs across the lanes, the rest loop.
//
// Immediates are taken in ascending order, so a unit stops at the first program that is accepted.
#include "base/alloc.h"
#include "search/straight/batch.h"
#include "search/straight/filter.h"
#include "search/straight/immediates.h"
#include "search/straight/straight.h"
#include "search/straight/tuning.h"

#include <stdlib.h>

// A free immediate, and the numbers that it takes in this unit.
typedef struct {
  Word *word;
  uint64_t first, end;
} FreeImmediate;

typedef struct {
  const SplitWork *work;
  const Split *split;
  const GraphUnit *unit;
  GraphFilter filter;
  OpenGraph open;
  FreeImmediate slots[2 * MAX_STEPS]; // the last runs across the lanes
  uint32_t slot_count;
  uint64_t evaluated, polled;
  bool stopped;
} ImmediateSweep;

static void tick(ImmediateSweep *sweep) {
  if (++sweep->polled % POLL_PERIOD == 0)
    sweep->stopped |= worker_should_stop(sweep->filter.worker);
}

static Graph chosen_graph(const OpenGraph *open) {
  Graph graph = open->graph;
  for (uint32_t i = 0; i < graph.count; i++)
    for (uint32_t side = 0; side < 2; side++)
      if (graph.at[i].form.from[side] == FROM_ANY)
        graph.at[i].form.from[side] = FROM_IMMEDIATE;
  return graph;
}

// Returns a case that the graph fails, or NULL.
static const Case *submit(ImmediateSweep *sweep) {
  const Graph graph = chosen_graph(&sweep->open);
  const Case *failed = filter_submit(&sweep->filter, &graph);
  filter_flush(&sweep->filter);
  sweep->stopped |= sweep->filter.accepted && !sweep->split->goal->all;
  tick(sweep);
  return failed;
}

// False if the steps before the last fault.
static bool solve_on_sample(const OpenGraph *open, Solutions *solutions) {
  const Split *split = open->split;
  const GraphStep *last = &open->graph.at[split->steps - 1];
  Word known[SAMPLE_SIZE];
  Word out[SAMPLE_SIZE];
  for (uint32_t i = 0; i < open->sample.count; i++) {
    GraphCase reduced = open->sample.at[i];
    if (!graph_run(split, &open->graph, split->steps - 1, reduced.leaf))
      return false;
    known[i] = step_operand(last, !open->solved_side, reduced.leaf);
    out[i] = reduced.output[open->target];
  }
  *solutions = solve_immediate(&(Equations){last->form.prim, open->solved_side == 0,
                                            split->machine->bits, open->sample.count, known, out});
  return true;
}

// Returns whether the sample has changed. A full one gives up its last test.
static bool learn(ImmediateSweep *sweep, const Case *failed) {
  TestSample *sample = &sweep->open.sample;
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
static void solve_last(ImmediateSweep *sweep) {
  OpenGraph *open = &sweep->open;
  Solutions solutions;
  bool changed = true;
  for (int64_t word = 0, tried = 1; !sweep->stopped; word++, tried++) {
    if (changed && !solve_on_sample(open, &solutions))
      return;
    word = solutions_next(&solutions, word);
    if (word < 0)
      return;
    open->graph.at[open->graph.count - 1].form.constant[open->solved_side] = (Word)word;
    changed = learn(sweep, submit(sweep));
    if (tried % DOUBT_PERIOD)
      continue;
    const Graph graph = chosen_graph(open);
    if (!filter_could_work(&sweep->filter, &graph, open->target))
      return;
  }
}

static void try_graph(ImmediateSweep *sweep) {
  if (sweep->open.solving)
    solve_last(sweep);
  else
    learn(sweep, submit(sweep));
}

static Word swept_word(const ImmediateSweep *sweep, uint64_t number) {
  return word_cut(word_signed((Word)number, sweep->work->sweep_bits), sweep->split->machine->bits);
}

static void sweep_lanes(ImmediateSweep *sweep, const FreeImmediate *slot) {
  for (uint64_t base = slot->first; base < slot->end && !sweep->stopped; base += BATCH_LANES) {
    const uint64_t count = slot->end - base < BATCH_LANES ? slot->end - base : BATCH_LANES;
    ImmediateBatch alive;
    const bool any = batch_try(&sweep->open, slot->word, swept_word(sweep, base), &alive);
    for (uint32_t i = 0; any && i < count && !sweep->stopped; i++)
      if (alive.vec[i / VEC_LANES][i % VEC_LANES]) {
        *slot->word = swept_word(sweep, base + i);
        try_graph(sweep);
      }
    sweep->evaluated += count;
    tick(sweep);
  }
}

static void sweep_slots(ImmediateSweep *sweep, uint32_t index) {
  const FreeImmediate *slot = &sweep->slots[index];
  if (index + 1 == sweep->slot_count) {
    sweep_lanes(sweep, slot);
    return;
  }
  for (uint64_t number = slot->first; number < slot->end && !sweep->stopped; number++) {
    *slot->word = swept_word(sweep, number);
    sweep_slots(sweep, index + 1);
  }
}

static void add_slots(ImmediateSweep *sweep, bool shift_counts) {
  const Split *split = sweep->split;
  const uint64_t end =
      shift_counts ? split->machine->bits + 1 : UINT64_C(1) << sweep->work->sweep_bits;
  for (uint32_t i = 0; i < split->steps; i++)
    for (uint32_t side = 0; side < 2; side++) {
      StepForm *form = &sweep->open.graph.at[i].form;
      if (form->from[side] != FROM_ANY || is_shift_count(split, form, side) != shift_counts)
        continue;
      if (i + 1 == split->steps && is_solved(split, form, side)) {
        sweep->open.solving = true;
        sweep->open.solved_side = side;
      } else {
        sweep->slots[sweep->slot_count++] = (FreeImmediate){&form->constant[side], 0, end};
      }
    }
}

// The first wide slot is cut into slices. A graph without one belongs to the first slice.
static void sweep_graph(ImmediateSweep *sweep) {
  sweep->slot_count = 0;
  sweep->open.solving = false;
  add_slots(sweep, true);
  const uint32_t first_wide = sweep->slot_count;
  add_slots(sweep, false);
  if (first_wide < sweep->slot_count) {
    FreeImmediate *slot = &sweep->slots[first_wide];
    const uint64_t width = slot->end / sweep->work->slices;
    INVARIANT(width * sweep->work->slices == slot->end);
    slot->first = width * sweep->unit->slice;
    slot->end = slot->first + width;
  } else if (sweep->unit->slice) {
    return;
  }
  // The last step is an output, as nothing uses it, but it may be any of them.
  const uint32_t targets = sweep->open.solving ? sweep->split->outputs : 1;
  for (sweep->open.target = 0; sweep->open.target < targets; sweep->open.target++) {
    sweep->evaluated += !sweep->slot_count;
    if (sweep->slot_count)
      sweep_slots(sweep, 0);
    else if (!sweep->stopped)
      try_graph(sweep);
  }
}

static void visit(ImmediateSweep *sweep, uint32_t depth, uint32_t floor, uint32_t unused,
                  uint32_t free_count) {
  const Split *split = sweep->split;
  const SplitWork *work = sweep->work;
  tick(sweep);
  if (!can_use_up(split, unused, split->steps - depth) ||
      (work->most_free && free_count > work->most_free))
    return;
  if (depth == split->steps) {
    if (free_count || !work->most_free)
      sweep_graph(sweep);
    return;
  }
  uint32_t end = forms_block(&work->forms, split->leaves + depth);
  if (!unit_narrow(work, sweep->unit, depth, &floor, &end))
    return;
  for (uint32_t position = floor; position < end && !sweep->stopped; position++) {
    const GraphStep step = sweep->open.graph.at[depth] = forms_step(&work->forms, position);
    const uint32_t left = (unused & ~step_uses(&step)) | 1U << (split->leaves + depth);
    if (can_use_up(split, left, split->steps - depth - 1))
      visit(sweep, depth + 1, next_floor(split, position), left,
            free_count + (step.form.from[0] == FROM_ANY) + (step.form.from[1] == FROM_ANY));
    else
      position = forms_run_end(&work->forms, &step, position) - 1;
  }
}

static void run(void *state, const GraphUnit *unit, Worker *worker) {
  ImmediateSweep *sweep = state;
  sweep->filter.worker = worker;
  sweep->unit = unit;
  sweep->stopped = sweep->filter.accepted = false;
  sweep->evaluated = 0;
  visit(sweep, 0, 0, sweep->split->must_use, 0);
  worker_count(sweep->filter.worker, sweep->evaluated);
}

static void *create(const SplitWork *work) {
  ImmediateSweep *sweep = alloc_zeroed(1, sizeof *sweep);
  sweep->work = work;
  sweep->split = sweep->open.split = &work->split;
  sweep->filter = (GraphFilter){.split = sweep->split};
  sweep->open.graph.count = sweep->split->steps;
  for (uint32_t i = 0; i < sweep->split->outputs; i++)
    sweep->open.unwritten |= (uint64_t)(possible_sources(sweep->split, i, 0) >> SOURCE_IMMEDIATE)
                             << i;
  sample_choose(sweep->split, &sweep->open.sample);
  return sweep;
}

static void destroy(void *state) {
  ImmediateSweep *sweep = state;
  filter_free(&sweep->filter);
  free(sweep);
}

const GraphKernel KERNEL(straight_sweep) = {create, run, destroy};
