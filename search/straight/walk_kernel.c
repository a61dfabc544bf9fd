// Walks every graph of a unit, one step at a time, with each value known on the whole sample.
#include "search/straight/walk.h"

#include "base/alloc.h"
#include "search/straight/tuning.h"

#include <stdlib.h>

VEC_INLINE bool apply_as(Prim prim, Vec mask, const SampleValue *a, const SampleValue *b,
                         SampleValue *result) {
  Vec faults = vec_splat(0);
  for (uint32_t i = 0; i < SAMPLE_VECS && prim_can_fault(prim); i++)
    faults |= vec_prim_faults(prim, a->vec[i], b->vec[i]);
  if (prim_can_fault(prim) && vec_any(faults))
    return false;
  for (uint32_t i = 0; i < SAMPLE_VECS; i++)
    result->vec[i] = vec_prim(prim, a->vec[i], b->vec[i]) & mask;
  return true;
}

bool value_apply(const GraphWalk *walk, Prim prim, const SampleValue *a, const SampleValue *b,
                 SampleValue *result) {
  switch (prim) {
#define X(name)                                                                                    \
  case PRIM_##name: return apply_as(PRIM_##name, walk->word_mask, a, b, result);
    PRIMS(X)
#undef X
  case PRIM_COUNT: break;
  }
  return false;
}

static void evaluate(GraphWalk *walk, uint32_t first, uint32_t end) {
  for (uint32_t position = first; position < end; position++) {
    WalkStep *choice = &walk->choices[position];
    choice->faults = !value_apply(walk, choice->step.form.prim, choice->operand[0],
                                  choice->operand[1], &choice->sampled);
    choice->needs = choice->uses;
    choice->first_equal = position;
  }
  if (walk->merging)
    duplicates_enter(walk, first, end);
}

void walk_survivor(GraphWalk *walk, const GraphStep *more, uint32_t count) {
  Graph graph = {.count = walk->depth + count};
  for (uint32_t i = 0; i < graph.count; i++)
    graph.at[i] = i < walk->depth ? walk->choices[walk->path[i]].step : more[i - walk->depth];
  walk->survivors++;
  if (walk->unit) {
    const Case *failed = filter_submit(&walk->filter, &graph);
    walk->refuting = failed ? failed : walk->refuting;
  } else if (!walk->stopped) {
    walk->refuting = filter_refute(&walk->filter, &graph);
    walk->stopped = true;
  }
}

static uint64_t outputs_equal_to(const GraphWalk *walk, const SampleValue *sampled) {
  uint64_t outputs = 0;
  for (uint32_t i = 0; i < walk->split->outputs; i++)
    if (sampled->lane[0] == walk->outputs[i].lane[0] && value_equal(sampled, &walk->outputs[i]))
      outputs |= UINT64_C(1) << i;
  return outputs;
}

static void poll(GraphWalk *walk) {
  if (walk->evaluated >= COUNT_BATCH) {
    worker_count(walk->filter.worker, walk->evaluated);
    walk->evaluated = 0;
  }
  walk->stopped |= worker_should_stop(walk->filter.worker);
}

static void visit(GraphWalk *walk, uint32_t floor, uint32_t unused, uint64_t missing);

// RULE_MISSING_OUTPUTS. `missing` holds outputs that differ from each other and from every value so
// far, so each takes a step of its own.
static void take_step(GraphWalk *walk, uint32_t position, uint32_t unused, uint64_t missing) {
  const Split *split = walk->split;
  const WalkStep *choice = &walk->choices[position];
  const uint32_t value = split->leaves + walk->depth;
  const uint32_t left = walk->steps - walk->depth - 1;
  const uint64_t gives = outputs_equal_to(walk, &choice->sampled);
  unused = (unused & ~choice->needs) | 1U << value;
  missing &= ~gives;
  if (!can_use_up(split, unused, left) ||
      (!left && !gives && goal_uses(split->goal, RULE_UNUSED_VALUES)) ||
      ((uint32_t)__builtin_popcountll(missing) > left &&
       goal_uses(split->goal, RULE_MISSING_OUTPUTS)))
    return;
  const uint32_t first = forms_block(walk->forms, value);
  const uint32_t end = left ? forms_block(walk->forms, value + 1) : first;
  walk->values[value] = choice->sampled;
  walk->listed = walk->listed > value + 1 ? value + 1 : walk->listed;
  walk->path[walk->depth++] = position;
  walk->choices[choice->first_equal].held++;
  evaluate(walk, first, end);
  visit(walk, next_floor(split, position), unused, missing);
  duplicates_leave(walk, first, end);
  walk->choices[choice->first_equal].held--;
  walk->depth--;
}

static void visit(GraphWalk *walk, uint32_t floor, uint32_t unused, uint64_t missing) {
  const uint32_t left = walk->steps - walk->depth;
  if (left == 0) {
    if (!missing)
      walk_survivor(walk, NULL, 0);
    return;
  }
  if (left > 1)
    poll(walk);
  if (left == 3 && walk->finish) {
    finish_run(walk->finish, floor, unused);
    return;
  }
  uint32_t end = forms_block(walk->forms, walk->split->leaves + walk->depth);
  if (walk->unit && !unit_narrow(walk->work, walk->unit, walk->depth, &floor, &end))
    return;
  const uint64_t survivors = walk->survivors;
  for (uint32_t position = floor; position < end && !walk->stopped; position++) {
    const WalkStep *choice = &walk->choices[position];
    if (choice->faults || repeats_a_value(walk, choice) ||
        (survivors == walk->survivors && follows_its_equal(walk, position, floor, unused)))
      continue;
    walk->evaluated += left == 1;
    take_step(walk, position, unused, missing);
  }
}

static uint64_t load_sample(GraphWalk *walk) {
  const Split *split = walk->split;
  for (uint32_t test = 0; test < SAMPLE_SIZE; test++) {
    for (uint32_t i = 0; i < split->leaves; i++)
      walk->values[i].lane[test] = (Lane)walk->sample.at[test].leaf[i];
    for (uint32_t i = 0; i < split->outputs; i++)
      walk->outputs[i].lane[test] = (Lane)walk->sample.at[test].output[i];
  }
  uint64_t missing = 0;
  for (uint32_t i = 0; i < split->outputs; i++) {
    SampleValue constant;
    value_splat(&constant, walk->outputs[i].lane[0]);
    const uint64_t alike = outputs_equal_to(walk, &walk->outputs[i]);
    if (!(possible_sources(split, i, 0) >> SOURCE_IMMEDIATE & 1) ||
        !value_equal(&constant, &walk->outputs[i]))
      missing |= alike & -alike;
  }
  for (uint32_t i = 0; i < split->leaves + split->has_zero; i++) {
    WalkStep *stand_in = &walk->choices[walk->positions + i];
    *stand_in = (WalkStep){.held = 1};
    if (i < split->leaves)
      stand_in->sampled = walk->values[i];
    missing &= ~outputs_equal_to(walk, &stand_in->sampled);
  }
  return missing;
}

static void walk_graphs(GraphWalk *walk, uint32_t steps, const GraphUnit *unit) {
  const Split *split = walk->split;
  const uint32_t stand_ins_end = walk->positions + split->leaves + split->has_zero;
  const uint32_t end = steps ? forms_block(walk->forms, split->leaves) : 0;
  const uint64_t missing = load_sample(walk);
  walk->steps = steps;
  walk->unit = unit;
  walk->stopped = false;
  walk->survivors = 0;
  walk->listed = 0;
  walk->merging = goal_uses(split->goal, RULE_DEDUPLICATE) && walk->cleared >= steps;
  if (walk->merging)
    duplicates_enter(walk, walk->positions, stand_ins_end);
  evaluate(walk, 0, end);
  const uint32_t unused = unit ? split->must_use : 0;
  if (can_use_up(split, unused, steps))
    visit(walk, 0, unused, missing);
  duplicates_leave(walk, 0, end);
  duplicates_leave(walk, walk->positions, stand_ins_end);
  INVARIANT(walk->depth == 0);
}

static bool learn(GraphWalk *walk) {
  const Case *refuting = walk->refuting;
  walk->refuting = NULL;
  return refuting && sample_add(walk->split, &walk->sample, refuting);
}

// Merging equal steps is sound only once no shorter graph passes the sample. The sample only grows,
// so what has failed it once always will.
static void clear_shorter_graphs(GraphWalk *walk) {
  while (walk->cleared < walk->split->steps && !walk->stuck) {
    walk_graphs(walk, walk->cleared, NULL);
    if (walk->survivors)
      walk->stuck = !learn(walk);
    else if (walk->stopped)
      return;
    else
      walk->cleared++;
  }
}

static void run(void *state, const GraphUnit *unit, Worker *worker) {
  GraphWalk *walk = state;
  walk->filter.worker = worker;
  if (learn(walk))
    walk->stuck = false;
  if (goal_uses(walk->split->goal, RULE_DEDUPLICATE))
    clear_shorter_graphs(walk);
  walk_graphs(walk, walk->split->steps, unit);
  filter_flush(&walk->filter);
  worker_count(walk->filter.worker, walk->evaluated);
  walk->evaluated = 0;
}

static void lay_out_choices(GraphWalk *walk) {
  walk->constants = alloc_aligned(2 * (size_t)walk->positions + 1, sizeof(SampleValue));
  SampleValue *constant = walk->constants;
  for (uint32_t position = 0; position < walk->positions; position++) {
    WalkStep *choice = &walk->choices[position];
    const GraphStep step = choice->step = forms_step(walk->forms, position);
    choice->uses = step_uses(&step);
    for (uint32_t side = 0; side < 2; side++) {
      const OperandSource from = step.form.from[side];
      if (from == FROM_NEWER || from == FROM_OLDER) {
        choice->operand[side] = &walk->values[from == FROM_NEWER ? step.newer : step.older];
      } else {
        value_splat(constant, step.form.constant[side]);
        choice->operand[side] = constant++;
      }
    }
  }
}

static void *create(const SplitWork *work) {
  const Split *split = &work->split;
  GraphWalk *walk = alloc_aligned(1, sizeof *walk);
  walk->work = work;
  walk->split = split;
  walk->forms = &work->forms;
  walk->filter = (GraphFilter){.split = split};
  walk->word_mask = vec_splat(word_mask(split->machine->bits));
  walk->positions = split->steps ? forms_block(walk->forms, split->leaves + split->steps - 1) : 0;
  walk->choices = alloc_aligned(walk->positions + MOST_VALUES + 1, sizeof(WalkStep));
  uint32_t slots = 1024;
  while (slots < 8 * walk->positions)
    slots *= 2;
  walk->equal_table = alloc_zeroed(slots, sizeof *walk->equal_table);
  walk->equal_mask = slots - 1;
  sample_choose(split, &walk->sample);
  lay_out_choices(walk);
  if (work_finishes_fast(work))
    walk->finish = finish_new(walk);
  return walk;
}

static void destroy(void *state) {
  GraphWalk *walk = state;
  finish_free(walk->finish);
  filter_free(&walk->filter);
  free(walk->choices);
  free(walk->constants);
  free(walk->equal_table);
  free(walk);
}

const GraphKernel KERNEL(straight_walk) = {create, run, destroy};
