// Walks every graph of a unit, one step at a time, with each value known on the whole sample.
#include "search/straight/walk.h"

#include "base/alloc.h"

#include <stdlib.h>

enum { COUNT_BATCH = 1 << 24 };

VEC_INLINE bool apply_as(Prim prim, Vec mask, const Row *a, const Row *b, Row *result) {
  Vec faults = vec_splat(0);
  for (uint32_t i = 0; i < ROW_VECS && prim_can_fault(prim); i++)
    faults |= vec_prim_faults(prim, a->vec[i], b->vec[i]);
  if (prim_can_fault(prim) && vec_any(faults))
    return false;
  for (uint32_t i = 0; i < ROW_VECS; i++)
    result->vec[i] = vec_prim(prim, a->vec[i], b->vec[i]) & mask;
  return true;
}

bool row_apply(const Walk *walk, Prim prim, const Row *a, const Row *b, Row *result) {
  switch (prim) {
#define X(name)                                                                                    \
  case PRIM_##name: return apply_as(PRIM_##name, walk->word_mask, a, b, result);
    PRIMS(X)
#undef X
  case PRIM_COUNT: break;
  }
  return false;
}

static void evaluate(Walk *walk, uint32_t first, uint32_t end) {
  for (uint32_t position = first; position < end; position++) {
    Candidate *candidate = &walk->candidates[position];
    candidate->faults = !row_apply(walk, candidate->step.form.prim, candidate->operand[0],
                                   candidate->operand[1], &candidate->row);
    candidate->needs = candidate->uses;
    candidate->twin = position;
  }
  if (walk->merging)
    twins_enter(walk, first, end);
}

void walk_survivor(Walk *walk, const Step *more, uint32_t count) {
  Graph graph = {.count = walk->depth + count};
  for (uint32_t i = 0; i < graph.count; i++)
    graph.at[i] = i < walk->depth ? walk->candidates[walk->path[i]].step : more[i - walk->depth];
  walk->survivors++;
  if (walk->unit) {
    const Case *failed = sieve_submit(&walk->sieve, &graph);
    walk->lesson = failed ? failed : walk->lesson;
  } else if (!walk->stopped) {
    walk->lesson = sieve_refute(&walk->sieve, &graph);
    walk->stopped = true;
  }
}

static uint64_t outputs_equal_to(const Walk *walk, const Row *row) {
  uint64_t outputs = 0;
  for (uint32_t i = 0; i < walk->split->outputs; i++)
    if (row->lane[0] == walk->outputs[i].lane[0] && row_equal(row, &walk->outputs[i]))
      outputs |= UINT64_C(1) << i;
  return outputs;
}

static void poll(Walk *walk) {
  if (walk->evaluated >= COUNT_BATCH) {
    worker_count(walk->sieve.worker, walk->evaluated);
    walk->evaluated = 0;
  }
  walk->stopped |= worker_should_stop(walk->sieve.worker);
}

static void visit(Walk *walk, uint32_t floor, uint32_t unused, uint64_t missing);

// RULE_MISSING_OUTPUTS. `missing` holds outputs that differ from each other and from every value so
// far, so each takes a step of its own.
static void take_step(Walk *walk, uint32_t position, uint32_t unused, uint64_t missing) {
  const Split *split = walk->split;
  const Candidate *candidate = &walk->candidates[position];
  const uint32_t value = split->leaves + walk->depth;
  const uint32_t left = walk->steps - walk->depth - 1;
  const uint64_t gives = outputs_equal_to(walk, &candidate->row);
  unused = (unused & ~candidate->needs) | 1U << value;
  missing &= ~gives;
  if (!can_use_up(split, unused, left) ||
      (!left && !gives && goal_uses(split->goal, RULE_UNUSED_VALUES)) ||
      ((uint32_t)__builtin_popcountll(missing) > left &&
       goal_uses(split->goal, RULE_MISSING_OUTPUTS)))
    return;
  const uint32_t first = forms_block(walk->forms, value);
  const uint32_t end = left ? forms_block(walk->forms, value + 1) : first;
  walk->values[value] = candidate->row;
  walk->listed = walk->listed > value + 1 ? value + 1 : walk->listed;
  walk->path[walk->depth++] = position;
  walk->candidates[candidate->twin].held++;
  evaluate(walk, first, end);
  visit(walk, next_floor(split, position), unused, missing);
  twins_leave(walk, first, end);
  walk->candidates[candidate->twin].held--;
  walk->depth--;
}

static void visit(Walk *walk, uint32_t floor, uint32_t unused, uint64_t missing) {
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
  if (walk->unit && !unit_narrow(walk->part, walk->unit, walk->depth, &floor, &end))
    return;
  const uint64_t survivors = walk->survivors;
  for (uint32_t position = floor; position < end && !walk->stopped; position++) {
    const Candidate *candidate = &walk->candidates[position];
    if (candidate->faults || repeats_a_value(walk, candidate) ||
        (survivors == walk->survivors && follows_its_twin(walk, position, floor, unused)))
      continue;
    walk->evaluated += left == 1;
    take_step(walk, position, unused, missing);
  }
}

static uint64_t load_sample(Walk *walk) {
  const Split *split = walk->split;
  for (uint32_t test = 0; test < SAMPLE_SIZE; test++) {
    for (uint32_t i = 0; i < split->leaves; i++)
      walk->values[i].lane[test] = (Lane)walk->sample.at[test].leaf[i];
    for (uint32_t i = 0; i < split->outputs; i++)
      walk->outputs[i].lane[test] = (Lane)walk->sample.at[test].output[i];
  }
  uint64_t missing = 0;
  for (uint32_t i = 0; i < split->outputs; i++) {
    Row constant;
    row_splat(&constant, walk->outputs[i].lane[0]);
    const uint64_t alike = outputs_equal_to(walk, &walk->outputs[i]);
    if (!(possible_sources(split, i, 0) >> SOURCE_IMMEDIATE & 1) ||
        !row_equal(&constant, &walk->outputs[i]))
      missing |= alike & -alike;
  }
  for (uint32_t i = 0; i < split->leaves + split->has_zero; i++) {
    Candidate *stand_in = &walk->candidates[walk->positions + i];
    *stand_in = (Candidate){.held = 1};
    if (i < split->leaves)
      stand_in->row = walk->values[i];
    missing &= ~outputs_equal_to(walk, &stand_in->row);
  }
  return missing;
}

static void walk_graphs(Walk *walk, uint32_t steps, const Unit *unit) {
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
    twins_enter(walk, walk->positions, stand_ins_end);
  evaluate(walk, 0, end);
  const uint32_t unused = unit ? split->must_use : 0;
  if (can_use_up(split, unused, steps))
    visit(walk, 0, unused, missing);
  twins_leave(walk, 0, end);
  twins_leave(walk, walk->positions, stand_ins_end);
}

static bool learn(Walk *walk) {
  const Case *lesson = walk->lesson;
  walk->lesson = NULL;
  return lesson && sample_add(walk->split, &walk->sample, lesson);
}

// Earns the right to merge. The sample only grows, so what has failed it once always will.
static void clear_shorter_graphs(Walk *walk) {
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

static void run(void *state, const Unit *unit, Worker *worker) {
  Walk *walk = state;
  walk->sieve.worker = worker;
  if (learn(walk))
    walk->stuck = false;
  if (goal_uses(walk->split->goal, RULE_DEDUPLICATE))
    clear_shorter_graphs(walk);
  walk_graphs(walk, walk->split->steps, unit);
  sieve_flush(&walk->sieve);
  worker_count(walk->sieve.worker, walk->evaluated);
  walk->evaluated = 0;
}

static void lay_out_candidates(Walk *walk) {
  walk->constants = alloc_aligned(2 * (size_t)walk->positions + 1, sizeof(Row));
  Row *constant = walk->constants;
  for (uint32_t position = 0; position < walk->positions; position++) {
    Candidate *candidate = &walk->candidates[position];
    const Step step = candidate->step = forms_step(walk->forms, position);
    candidate->uses = step_uses(&step);
    for (uint32_t side = 0; side < 2; side++) {
      const From from = step.form.from[side];
      if (from == FROM_NEWER || from == FROM_OLDER) {
        candidate->operand[side] = &walk->values[from == FROM_NEWER ? step.newer : step.older];
      } else {
        row_splat(constant, step.form.constant[side]);
        candidate->operand[side] = constant++;
      }
    }
  }
}

static void *create(const Part *part) {
  const Split *split = &part->split;
  Walk *walk = alloc_aligned(1, sizeof *walk);
  walk->part = part;
  walk->split = split;
  walk->forms = &part->forms;
  walk->sieve = (Sieve){.split = split};
  walk->word_mask = vec_splat(word_mask(split->machine->bits));
  walk->positions = split->steps ? forms_block(walk->forms, split->leaves + split->steps - 1) : 0;
  walk->candidates = alloc_aligned(walk->positions + MOST_VALUES + 1, sizeof(Candidate));
  uint32_t slots = 1024;
  while (slots < 8 * walk->positions)
    slots *= 2;
  walk->twins = alloc_zeroed(slots, sizeof *walk->twins);
  walk->twin_mask = slots - 1;
  sample_choose(split, &walk->sample);
  lay_out_candidates(walk);
  if (part_finishes_fast(part))
    walk->finish = finish_new(walk);
  return walk;
}

static void destroy(void *state) {
  Walk *walk = state;
  finish_free(walk->finish);
  sieve_free(&walk->sieve);
  free(walk->candidates);
  free(walk->constants);
  free(walk->twins);
  free(walk);
}

const Enumerator KERNEL(straight_walk) = {create, run, destroy};
