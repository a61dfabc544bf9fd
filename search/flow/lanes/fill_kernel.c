// Fills a plan's slots one after another, in the plan's order.
//
// At *level* n the first n open slots are filled. Each batch of a level goes through a row of
// *sieves*, which run it on one or a few trials: briefly at first, since most candidates that do
// not end on one test soon fail on another, and then for the full bound on steps. Each sieve has a
// queue that packs the survivors of many batches into one, so that long runs have all lanes busy.
// What comes out is crossed with the fillings of the next slot, or at the last level tried on every
// test and offered.
#include "base/alloc.h"
#include "base/invariant.h"
#include "search/flow/lanes/filler.h"
#include "search/flow/lanes/packing.h"

#include <stdlib.h>

static const FillingList *list_at(const Filler *filler, uint32_t level) {
  return filler->levels[level].list;
}

// Makes an empty queue like the batch, with lanes of its own for the slots of the levels from
// `first` to `level`.
static void open_queue(const Filler *filler, LaneQueue *queue, const CandidateBatch *like,
                       uint32_t first, uint32_t level) {
  if (!queue->own)
    queue->own = alloc_aligned(level, sizeof *queue->own);
  queue->batch = *like;
  queue->batch.count = 0;
  for (uint32_t i = first; i <= level; i++)
    queue->batch.slots[filler->levels[i].slot] = &queue->own[i - 1];
}

static LaneSet close_queue(const Filler *filler, LaneQueue *queue, uint32_t first, uint32_t level) {
  queue->batch.words = words_for(queue->batch.count);
  for (uint32_t i = first; i <= level; i++)
    survey_codes(&queue->own[i - 1], list_at(filler, i), &queue->batch);
  return set_of_first(queue->batch.count);
}

static void sift(Filler *filler, uint32_t level, uint32_t sieve, const CandidateBatch *batch,
                 LaneSet lanes);

static void empty_queue(Filler *filler, uint32_t level, uint32_t sieve) {
  LaneQueue *queue = &filler->levels[level].queues[sieve];
  sift(filler, level, sieve, &queue->batch, close_queue(filler, queue, 1, level));
  filler->levels[level].in_use &= ~bit(sieve);
}

static void pack(Filler *filler, uint32_t level, uint32_t sieve, const CandidateBatch *batch,
                 LaneSet set) {
  LaneQueue *queue = &filler->levels[level].queues[sieve];
  uint8_t lanes[BATCH_LANES];
  const uint32_t total = list_lanes(set, lanes);
  for (uint32_t done = 0, count = 0; done < total; done += count) {
    if (!(filler->levels[level].in_use & bit(sieve)))
      open_queue(filler, queue, batch, 1, level);
    filler->levels[level].in_use |= bit(sieve);
    const uint32_t room = BATCH_LANES - queue->batch.count;
    count = total - done < room ? total - done : room;
    for (uint32_t i = 1; i <= level; i++) {
      const SlotLanes *from = batch->slots[filler->levels[i].slot];
      for (uint32_t field = 0; field < fields_of(list_at(filler, i)); field++) {
        Lane *to = &queue->own[i - 1].fields[field].values.lane[queue->batch.count];
        if (from->one_filling)
          lanes_repeat(to, from->first[field], count);
        else
          for (uint32_t k = 0; k < count; k++)
            to[k] = from->fields[field].values.lane[lanes[done + k]];
      }
    }
    queue->batch.count += count;
    if (count == room)
      empty_queue(filler, level, sieve);
  }
}

static void send(Filler *filler, uint32_t level, uint32_t sieve, const CandidateBatch *batch,
                 LaneSet lanes) {
  const uint32_t count = set_count(lanes);
  if (!count || filler->stopped)
    return;
  const bool is_last = level <= filler->draining && batch->words == 1 &&
                       !(filler->levels[level].in_use & (bit(sieve + 1) - 1));
  if (count >= sieves[sieve].least_lanes || is_last)
    sift(filler, level, sieve, batch, lanes);
  else
    pack(filler, level, sieve, batch, lanes);
}

static LaneSet run(Filler *filler, const CandidateBatch *batch, const FlowTrial *trial,
                   uint32_t budget, LaneSet lanes) {
  if (++filler->runs % POLL_INTERVAL == 0 && worker_should_stop(filler->worker))
    filler->stopped = true;
  if (filler->stopped)
    return (LaneSet){{0}};
  KERNEL(flow_run)(&filler->runner, batch, trial, budget, &lanes);
  filler->work += WORK_OF_A_RUN + filler->runner.work;
  return filler->runner.passed;
}

static LaneSet drop_endless(Filler *filler, const CandidateBatch *batch, const FlowTrial *trial,
                            LaneSet lanes) {
  if (!filler->endless || !filler->plan->shape->idle_loops)
    return lanes;
  filler->runner.tracks = true;
  lanes = run(filler, batch, trial, BRIEF_STEPS, lanes);
  filler->runner.tracks = false;
  if (set_any(lanes))
    KERNEL(flow_endless_drop)(filler->endless, &filler->runner, &lanes);
  return lanes;
}

static LaneSet run_to_bound(Filler *filler, const CandidateBatch *batch, const FlowTrial *trial,
                            LaneSet lanes) {
  lanes = drop_endless(filler, batch, trial, lanes);
  if (!set_any(lanes))
    return lanes;
  filler->runner.tracks = filler->endless != NULL;
  lanes = run(filler, batch, trial, NO_BUDGET, lanes);
  if (filler->runner.tracks && !filler->stopped)
    KERNEL(flow_endless_note)(filler->endless, &filler->runner);
  filler->runner.tracks = false;
  return lanes;
}

// Fillings that run alike in the lanes are all offered.
static void offer_lane(Filler *filler, const CandidateBatch *batch, size_t lane, Code *code) {
  const FlowPlan *plan = filler->plan;
  const uint32_t slot = code->count;
  if (slot == plan->shape->count) {
    worker_offer(filler->worker, code);
    filler->stopped = worker_should_stop(filler->worker);
    return;
  }
  const FillingList *list = plan->lists[slot];
  uint32_t matches = 0;
  for (uint32_t index = 0; index < list->count && !filler->stopped; index++) {
    bool same = true;
    for (uint32_t field = 0; field < fields_of(list) && same && list->count > 1; field++)
      same =
          ((const Lane *)list->fields[field])[index] == field_at(batch->slots[slot], field, lane);
    if (!same)
      continue;
    matches++;
    code->at[code->count++] = plan_insn(plan, slot, index);
    offer_lane(filler, batch, lane, code);
    code->count--;
  }
  INVARIANT(matches || filler->stopped);
}

// The tests are numbered first, and then the counterexamples.
static bool find_trial(const Filler *filler, size_t number, FlowTrial *trial) {
  const FlowSetup *setup = filler->runner.setup;
  const Cases *tests = &setup->goal->tests;
  if (number < tests->count)
    *trial = (FlowTrial){&tests->items[number], 0, setup_step_limit(setup, &tests->items[number])};
  else
    *trial = (FlowTrial){worker_counterexample(filler->worker, number - tests->count), 0,
                         setup->machine->step_limit};
  return trial->test != NULL;
}

// Lanes that have joined count the steps of the fastest, so a run near the bound is repeated for
// each lane alone. What is offered then does not depend on which candidates shared a batch.
static LaneSet run_exactly(Filler *filler, const CandidateBatch *batch, const FlowTrial *trial,
                           LaneSet lanes) {
  lanes = run(filler, batch, trial, NO_BUDGET, lanes);
  if (filler->runner.work <= trial->steps ||
      trial->steps >= filler->runner.setup->machine->step_limit)
    return lanes;
  for (size_t w = 0; w < BATCH_WORDS; w++)
    EACH_BIT(lane, lanes.word[w]) {
      LaneSet alone = {{0}};
      alone.word[w] = UINT64_C(1) << lane;
      lanes = set_without(lanes, set_without(alone, run(filler, batch, trial, NO_BUDGET, alone)));
    }
  return lanes;
}

static void finish(Filler *filler, const CandidateBatch *batch, LaneSet lanes) {
  const FlowSetup *setup = filler->runner.setup;
  FlowTrial trial;
  for (size_t number = 0; set_any(lanes) && find_trial(filler, number, &trial); number++)
    lanes = run(filler, batch, &trial, MEDIUM_STEPS, lanes);
  for (uint32_t i = 0; set_any(lanes) && i < SMALL_TRIALS && i < setup->trial_count; i++)
    lanes = run_exactly(filler, batch, &setup->trials[i], lanes);
  for (size_t number = 0; set_any(lanes) && find_trial(filler, number, &trial); number++)
    lanes = run_exactly(filler, batch, &trial, lanes);
  Code code;
  code.count = 0;
  for (size_t w = 0; w < BATCH_WORDS; w++)
    EACH_BIT(lane, lanes.word[w])
      offer_lane(filler, batch, w * WORD_LANES + lane, &code);
}

// Only the checks that the slot filled last takes part in can tell anything new.
static void prepare_checks(Filler *filler, uint32_t level, const CandidateBatch *batch) {
  FillLevel *here = &filler->levels[level];
  uint32_t filled = 0;
  for (uint32_t slot = 0; slot < filler->plan->shape->count; slot++)
    filled |= batch->slots[slot] ? bit(slot) : 0;
  here->has_checks = true;
  here->check_count = 0;
  for (uint32_t i = 0; i < filler->traces->count && filler->checks_pairs; i++) {
    LevelCheck *check = &here->checks[here->check_count];
    check->trace = &filler->traces->items[i];
    here->check_count += pair_check(filler->plan, check->trace, filled, &check->check) &&
                         (check->check.slots & here->fresh);
  }
}

// RULE_FLOW_FACTOR. A candidate that fails while slots are open fails however they are filled.
static void check_early(Filler *filler, uint32_t level, const CandidateBatch *batch,
                        LaneSet lanes) {
  const FlowSetup *setup = filler->runner.setup;
  FillLevel *here = &filler->levels[level];
  if (!here->has_checks)
    prepare_checks(filler, level, batch);
  for (uint32_t i = 0; i < here->check_count && set_any(lanes); i++)
    KERNEL(flow_check_pair)
  (&filler->runner, batch, here->checks[i].trace, &here->checks[i].check, &lanes);
  LaneSet slow = {{0}};
  uint32_t in_vain = 0;
  for (uint32_t i = 0;
       i < PARTIAL_TRIALS && i < setup->trial_count && filler->checks_early &&
       set_count(lanes) * here->work_after > (i + 1.0) * (double)WORTH_A_PARTIAL_RUN &&
       in_vain < MOST_IN_VAIN && set_any(lanes);
       i++) {
    lanes = run(filler, batch, &setup->trials[i], BRIEF_STEPS, lanes);
    if (filler->runner.observed & here->observers)
      slow = set_either(slow, filler->runner.slow);
    else
      in_vain++;
  }
  send(filler, level, FIRST_SLOW_SIEVE, batch, set_both(lanes, slow));
  send(filler, level, WAY_OUT, batch, set_without(lanes, slow));
}

static void check_crossed(Filler *filler, uint32_t level, const CandidateBatch *batch,
                          LaneSet lanes) {
  filler->candidates += set_count(lanes);
  if (level < filler->last_level)
    check_early(filler, level, batch, lanes);
  else
    send(filler, level, 0, batch,
         run(filler, batch, filler->runner.setup->trials, BRIEF_STEPS, lanes));
}

// Each lane of the batch gets as many lanes as the levels from `first` to `level` have fillings.
static void cross_each_lane(Filler *filler, uint32_t first, uint32_t level,
                            const CandidateBatch *batch, LaneSet set) {
  FillLevel *here = &filler->levels[level];
  LaneQueue *queue = &here->crossed;
  uint8_t lanes[BATCH_LANES];
  const uint32_t total = list_lanes(set, lanes);
  open_queue(filler, queue, batch, 1, level);
  for (uint32_t k = 0; k < total && !filler->stopped; k++)
    for (uint32_t done = here->first, count = 0; done < here->end; done += count) {
      const uint32_t at = queue->batch.count;
      count = here->end - done < BATCH_LANES - at ? here->end - done : BATCH_LANES - at;
      for (uint32_t i = 1; i < first; i++)
        for (uint32_t field = 0; field < fields_of(list_at(filler, i)); field++)
          lanes_repeat(&queue->own[i - 1].fields[field].values.lane[at],
                       field_at(batch->slots[filler->levels[i].slot], field, lanes[k]), count);
      for (uint32_t i = first; i <= level; i++)
        for (uint32_t field = 0; field < fields_of(list_at(filler, i)); field++)
          lanes_copy(&queue->own[i - 1].fields[field].values.lane[at],
                     (const Lane *)list_at(filler, i)->fields[field] + done, count);
      queue->batch.count += count;
      const bool is_last = k + 1 == total && done + count == here->end;
      if (queue->batch.count == BATCH_LANES || is_last) {
        check_crossed(filler, level, &queue->batch, close_queue(filler, queue, 1, level));
        queue->batch.count = 0;
      }
    }
}

// Crosses the batch with the fillings of level `first`, and of those that go with it.
static void cross(Filler *filler, uint32_t first, const CandidateBatch *batch, LaneSet lanes) {
  const uint32_t level = first + filler->levels[first].span - 1;
  FillLevel *here = &filler->levels[level];
  if (set_count(lanes) < SHARED_LANES) {
    cross_each_lane(filler, first, level, batch, lanes);
    return;
  }
  LaneQueue *queue = &here->crossed;
  open_queue(filler, queue, batch, first, level);
  queue->batch.count = batch->count;
  const bool has_prefix =
      level == filler->last_level &&
      KERNEL(flow_run_prefix)(&filler->runner, batch, filler->runner.setup->trials, here->fresh,
                              &lanes, &filler->prefix);
  for (uint32_t index = here->first; index < here->end && !filler->stopped; index++) {
    filler->runner.prefix = has_prefix ? &filler->prefix : NULL;
    for (uint32_t i = first; i <= level; i++)
      set_one_filling(&queue->own[i - 1], list_at(filler, i), index);
    check_crossed(filler, level, &queue->batch, lanes);
  }
  filler->runner.prefix = NULL;
}

static void sift(Filler *filler, uint32_t level, uint32_t sieve, const CandidateBatch *batch,
                 LaneSet lanes) {
  const FlowSetup *setup = filler->runner.setup;
  if (sieve == WAY_OUT && level == filler->last_level) {
    finish(filler, batch, lanes);
  } else if (sieve == WAY_OUT) {
    cross(filler, level + 1, batch, lanes);
  } else {
    for (uint32_t i = sieves[sieve].first;
         i < sieves[sieve].end && i < setup->trial_count && set_any(lanes); i++)
      lanes = sieves[sieve].budget == NO_BUDGET
                  ? run_to_bound(filler, batch, &setup->trials[i], lanes)
                  : run(filler, batch, &setup->trials[i], sieves[sieve].budget, lanes);
    if (!sieves[sieve].end)
      lanes = drop_endless(filler, batch, setup->trials, lanes);
    send(filler, level, sieve + 1, batch, lanes);
  }
}

static bool fill(void *opaque, const FlowPlan *plan, const ShapeTraces *traces, Share share,
                 Worker *worker, uint64_t *work) {
  Filler *filler = opaque;
  CandidateBatch batch = {1, 1, {NULL}};
  filler->plan = plan;
  filler->traces = traces;
  filler->worker = worker;
  filler->candidates = filler->work = filler->draining = 0;
  filler->stopped = false;
  if (!KERNEL(flow_find_levels)(filler, share, &batch))
    return true;
  KERNEL(flow_load_plan)(&filler->runner, plan);
  if (filler->last_level)
    cross(filler, 1, &batch, set_of_first(1));
  else
    check_crossed(filler, 0, &batch, set_of_first(1));
  for (uint32_t level = 1; level <= filler->last_level; level++)
    for (filler->draining = level; filler->levels[level].in_use;)
      empty_queue(filler, level, first_bit(filler->levels[level].in_use));
  INVARIANT(!filler->levels[0].in_use && !filler->runner.waiting_count);
  worker_count(worker, filler->candidates);
  *work += filler->work;
  return !filler->stopped;
}

static bool probe(void *opaque, const Probe *wanted, FillingTuples *survivors, Worker *worker) {
  Filler *filler = opaque;
  if (!filler->prober)
    filler->prober = KERNEL(flow_prober_new)(&filler->runner);
  return KERNEL(flow_probe)(filler->prober, wanted, survivors, worker);
}

static void *create(const FlowSetup *setup) {
  Filler *filler = alloc_aligned(1, sizeof *filler);
  BatchRunner *runner = &filler->runner;
  const uint32_t depth = setup->machine->stack_depth;
  runner->setup = setup;
  runner->blank.machine = setup->machine;
  runner->narrow_mask = setup->machine->bits < LANE_BITS ? word_mask(setup->machine->bits) : 0;
  runner->finds_cycles = goal_uses(setup->goal, RULE_FLOW_CYCLES);
  filler->endless =
      goal_uses(setup->goal, RULE_FLOW_ENDLESS) ? KERNEL(flow_endless_new)(setup) : NULL;
  filler->checks_early = goal_uses(setup->goal, RULE_FLOW_FACTOR);
  if (setup->rows[OP_PUSH] | setup->rows[OP_CALL])
    runner->stack =
        alloc_aligned(depth < MOST_STACKED ? depth : MOST_STACKED, sizeof *runner->stack);
  return filler;
}

static void destroy(void *opaque) {
  Filler *filler = opaque;
  for (FillLevel *level = filler->levels; level < filler->levels + COUNT_OF(filler->levels);
       level++) {
    for (size_t sieve = 0; sieve < COUNT_OF(sieves); sieve++)
      free(level->queues[sieve].own);
    free(level->crossed.own);
  }
  for (uint32_t slot = 0; slot < MAX_SLOTS; slot++)
    free(filler->runner.snapshots[slot]);
  if (filler->endless)
    KERNEL(flow_endless_free)(filler->endless);
  for (uint32_t i = 0; i < MAX_PROBED * FIELD_COUNT; i++)
    free(filler->tuples[i / FIELD_COUNT].fields[i % FIELD_COUNT]);
  KERNEL(flow_prober_free)(filler->prober);
  free(filler->runner.stack);
  free(filler->runner.cells);
  free(filler);
}

const FillKernel KERNEL(flow_fill) = {create, fill, probe, destroy};
