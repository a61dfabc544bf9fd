// All lanes take the same path, so a probe needs no groups. It walks the paths depth first, and a
// lane leaves the walk once it has passed on one of them, or cannot be judged.
#include "search/flow/lanes/probe.h"

#include "base/alloc.h"
#include "search/flow/lanes/packing.h"

#include <stdlib.h>

enum { PROBE_SIEVES = PROBE_TRIALS + SMALL_TRIALS }; // brief runs, and then long ones

// A place on a path. Registers point to values, so that a fork need not copy those.
typedef struct {
  const LaneValues *registers[MAX_REGISTERS];
  LaneSet lanes;
  uint32_t reads, writes, steps;
} PathState;

// What one fork of the walk computes, and its snapshot for RULE_FLOW_CYCLES.
typedef struct {
  LaneValues results[MAX_NODES], snapshot[MAX_NODES];
} PathFork;

// Tuples that wait for a sieve.
typedef struct {
  FillingTuple tuples[BATCH_LANES];
  uint32_t count;
  SlotLanes lanes[MAX_PROBED];
} TupleQueue;

struct Prober {
  PathFork forks[DEEPEST_FORK];
  PathFork shared; // what the first sieve computes once for all fillings of the last open node
  LaneValues start[MAX_REGISTERS], shared_start[MAX_REGISTERS];
  SlotLanes fixed[MAX_NODES];
  TupleQueue queues[PROBE_SIEVES];
  BatchRunner *runner;

  const Probe *probe;
  uint32_t named; // registers
  uint32_t brief_sieves, sieves;
  FillingTuples *survivors;
  size_t room; // for more of them
  Worker *worker;
  uint32_t runs;
  bool given_up;

  // Of the run in hand.
  const FlowTrial *trial;
  uint32_t budget, work_left;
  LaneSet passed; // or undecided
};

// Has a run come back to the state of the snapshot? The ways that it could have taken in between
// have all been walked.
typedef struct {
  uint32_t node, laps, taken_at;
} LapCount;

VEC_INLINE void drop_circling(Prober *prober, PathFork *fork, LapCount *count, uint32_t node,
                              PathState *state) {
  const uint32_t words = prober->runner->batch->words;
  const bool renews = ++count->laps >= 2 * count->taken_at;
  if (!renews && count->laps > count->taken_at + CYCLE_COMPARISONS)
    return;
  LaneSet same = count->taken_at && count->node == node ? state->lanes : (LaneSet){{0}};
  EACH_BIT(other, prober->probe->idle_loops) {
    const LaneValues *values = state->registers[prober->probe->projection->nodes[other].dst];
    if (set_any(same))
      same = set_both(same, lanes_agreeing(&fork->snapshot[other], values, words));
    if (renews)
      values_copy(&fork->snapshot[other], values, words);
  }
  state->lanes = set_without(state->lanes, same);
  if (renews)
    *count = (LapCount){node, count->laps, count->laps};
}

// False where the path ends.
VEC_INLINE bool take_step(Prober *prober, PathFork *fork, uint32_t index, PathState *state) {
  BatchRunner *runner = prober->runner;
  const ProjectedSlot *node = &prober->probe->projection->nodes[index];
  const Case *test = prober->trial->test;
  const uint32_t words = runner->batch->words;
  runner->steps[index].x = node->x == NO_REGISTER ? NULL : state->registers[node->x];
  runner->steps[index].y = node->y == NO_REGISTER ? NULL : state->registers[node->y];
  if (node->kind == OP_WRITE) {
    if (state->writes == test->output.count)
      return false;
    state->lanes =
        set_both(state->lanes, lanes_holding(runner_operand(runner, index, false),
                                             test->output.items[state->writes++], words));
    return set_any(state->lanes);
  }
  if (node->kind == OP_READ && state->reads++ == test->start.stream_count)
    return false;
  if (node->dst == NO_REGISTER)
    return true;
  if (node->kind == OP_COMPUTE)
    KERNEL(flow_compute)(runner, index, &fork->results[index], NULL, &state->lanes);
  else
    values_fill(&fork->results[index],
                node->kind == OP_READ ? test->start.stream[state->reads - 1] : 0, words);
  state->registers[node->dst] = &fork->results[index];
  return true;
}

static void end_path(Prober *prober, const PathState *state) {
  const Case *test = prober->trial->test;
  LaneSet right = state->lanes;
  EACH_BIT(number, prober->probe->projection->results)
    right = set_both(right, lanes_holding(state->registers[number], test->registers[number],
                                          prober->runner->batch->words));
  if (state->writes == test->output.count)
    prober->passed = set_either(prober->passed, right);
}

VEC_INLINE uint32_t viable_nodes(const Prober *prober, const PathState *state) {
  const Traffic wanted = trial_traffic(prober->trial, state->reads, state->writes);
  uint32_t nodes = 0;
  for (uint32_t node = 0; node <= prober->probe->projection->count; node++)
    nodes |= prober->probe->traffic[node] & wanted ? bit(node) : 0;
  return nodes;
}

// Most ways out of a loop lead straight to the write of a wrong value, which needs no fork.
VEC_INLINE bool fails_at_once(const Prober *prober, uint32_t index, const PathState *state) {
  const DataProjection *projection = prober->probe->projection;
  const Words *output = &prober->trial->test->output;
  return index < projection->count && projection->nodes[index].kind == OP_WRITE &&
         projection->nodes[index].x != NO_REGISTER && state->writes < output->count &&
         !set_any(set_both(state->lanes, lanes_holding(state->registers[projection->nodes[index].x],
                                                       output->items[state->writes],
                                                       prober->runner->batch->words)));
}

// Walks all paths that go on by one of the `ways`. Steps count only the nodes and the jumps back,
// so the real run takes at least as many.
static void walk_paths(Prober *prober, uint32_t depth, uint32_t ways, PathState state) {
  const Probe *probe = prober->probe;
  PathFork *fork = &prober->forks[depth];
  LapCount laps = {0};
  uint32_t from = 0;
  uint32_t viable = 0;
  for (bool first = true;; first = false) {
    if (first || !(probe->idle_loops & bit(from)))
      viable = viable_nodes(prober, &state);
    ways &= viable;
    if (!ways)
      return;
    if (!prober->work_left || (depth + 1 == DEEPEST_FORK && (ways & (ways - 1))))
      break;
    prober->work_left--;
    const uint32_t node = first_bit(ways & probe->idle_loops ? ways & probe->idle_loops : ways);
    EACH_BIT(way, ways & ~bit(node)) {
      if (fails_at_once(prober, (uint32_t)way, &state))
        continue;
      walk_paths(prober, depth + 1, bit(way), state);
      state.lanes = set_without(state.lanes, prober->passed);
      if (!set_any(state.lanes))
        return;
    }
    if (node == probe->projection->count) {
      end_path(prober, &state);
      return;
    }
    if (!(probe->idle_loops & bit(node)))
      laps = (LapCount){0};
    if (!first && node <= from) {
      if (++state.steps > prober->trial->steps)
        return;
      if (probe->idle_loops & bit(node))
        drop_circling(prober, fork, &laps, node, &state);
      if (!set_any(state.lanes))
        return;
      if (state.steps > prober->budget + BRIEF_STEPS_EACH * (state.reads + state.writes))
        break;
    }
    state.steps++;
    if (!take_step(prober, fork, node, &state))
      return;
    ways = probe->projection->nodes[from = node].next;
  }
  prober->passed = set_either(prober->passed, state.lanes);
}

static const FlowTrial *trial_of(const Prober *prober, uint32_t sieve) {
  return &prober->runner->setup
              ->trials[sieve < prober->brief_sieves ? sieve : sieve - prober->brief_sieves];
}

static PathState start_path(Prober *prober, uint32_t sieve, const CandidateBatch *batch,
                            LaneValues *registers) {
  PathState state = {.lanes = set_of_first(batch->count)};
  const Start *start = &trial_of(prober, sieve)->test->start;
  EACH_BIT(number, prober->named) {
    values_fill(&registers[number], start->registers[number], batch->words);
    state.registers[number] = &registers[number];
  }
  return state;
}

static LaneSet run_sieve(Prober *prober, uint32_t sieve, const CandidateBatch *batch, uint32_t ways,
                         const PathState *state) {
  const bool is_brief = sieve < prober->brief_sieves;
  if (++prober->runs % POLL_INTERVAL == 0 && worker_should_stop(prober->worker))
    prober->given_up = true;
  prober->runner->batch = batch;
  prober->trial = trial_of(prober, sieve);
  prober->budget = is_brief ? BRIEF_STEPS : prober->trial->steps;
  prober->work_left = BRIEF_PROBE_WORK + (is_brief ? 0 : LONG_PROBE_WORK * prober->trial->steps);
  prober->passed = (LaneSet){{0}};
  walk_paths(prober, 0, ways, *state);
  return prober->passed;
}

// Makes a batch of the queue's tuples, as far as the `places` of a tuple go, and empties it.
static void load_tuples(Prober *prober, TupleQueue *queue, uint32_t places, CandidateBatch *batch) {
  const Probe *probe = prober->probe;
  batch->count = queue->count;
  batch->words = words_for(queue->count);
  queue->count = 0;
  for (uint32_t node = 0; node < probe->projection->count; node++)
    batch->slots[node] = &prober->fixed[node];
  EACH_BIT(place, places) {
    const FillingList *list = probe->lists[probe->open[place]];
    SlotLanes *lanes = &queue->lanes[place];
    for (uint32_t field = 0; field < fields_of(list); field++)
      for (uint32_t lane = 0; lane < batch->count; lane++)
        lanes->fields[field].values.lane[lane] =
            ((const Lane *)list->fields[field])[queue->tuples[lane].of[place]];
    survey_codes(lanes, list, batch);
    batch->slots[probe->open[place]] = lanes;
  }
}

static void empty_tuples(Prober *prober, uint32_t sieve);

static void add_tuple(Prober *prober, uint32_t sieve, FillingTuple tuple) {
  if (sieve == prober->sieves) {
    prober->given_up |= !prober->room--;
    LIST_PUSH(prober->survivors, tuple);
    return;
  }
  TupleQueue *queue = &prober->queues[sieve];
  queue->tuples[queue->count++] = tuple;
  if (queue->count == BATCH_LANES)
    empty_tuples(prober, sieve);
}

static void empty_tuples(Prober *prober, uint32_t sieve) {
  TupleQueue *queue = &prober->queues[sieve];
  CandidateBatch batch;
  load_tuples(prober, queue, bit(prober->probe->open_count) - 1, &batch);
  const PathState state = start_path(prober, sieve, &batch, prober->start);
  const LaneSet passed = run_sieve(prober, sieve, &batch, prober->probe->projection->first, &state);
  for (size_t w = 0; w < batch.words && !prober->given_up; w++)
    EACH_BIT(lane, passed.word[w])
      add_tuple(prober, sieve + 1, queue->tuples[w * WORD_LANES + lane]);
}

// Counts up in the `places` of a tuple. False when it is back at the first.
static bool next_tuple(const Probe *probe, uint32_t places, FillingTuple *tuple) {
  EACH_BIT(place, places) {
    if (++tuple->of[place] < probe->lists[probe->open[place]]->count)
      return true;
    tuple->of[place] = 0;
  }
  return false;
}

// For the lanes of the first queue, with the places that they share.
static void pass_on(Prober *prober, LaneSet passed, FillingTuple shared) {
  for (size_t w = 0; w < BATCH_WORDS; w++)
    EACH_BIT(lane, passed.word[w]) {
      FillingTuple tuple = prober->queues[0].tuples[w * WORD_LANES + lane];
      for (size_t place = 0; place < MAX_PROBED; place++)
        tuple.of[place] |= shared.of[place];
      add_tuple(prober, 1, tuple);
    }
}

// Takes the first steps on the first trial, as far as there is no choice and `stop` is not among
// them. Returns the ways on.
static uint32_t walk_up_to(Prober *prober, const CandidateBatch *batch, uint32_t stop,
                           PathState *state) {
  const DataProjection *projection = prober->probe->projection;
  prober->runner->batch = batch;
  prober->trial = trial_of(prober, 0);
  *state = start_path(prober, 0, batch, prober->shared_start);
  uint32_t ways = projection->first;
  for (uint32_t node = 0; node < stop && ways == bit(node); ways = projection->nodes[node++].next) {
    state->steps++;
    if (!take_step(prober, &prober->shared, node, state))
      return 0;
  }
  return ways;
}

// All lanes get each filling of the last open node in turn.
static void try_last_place(Prober *prober, const CandidateBatch *batch, FillingTuple shared) {
  const Probe *probe = prober->probe;
  const uint32_t last = probe->open_count - 1;
  const uint32_t node = probe->open[last];
  PathState state;
  const uint32_t ways = walk_up_to(prober, batch, node, &state);
  for (; ways && shared.of[last] < probe->lists[node]->count && !prober->given_up;
       shared.of[last]++) {
    set_one_filling(&prober->fixed[node], probe->lists[node], shared.of[last]);
    pass_on(prober, run_sieve(prober, 0, batch, ways, &state), shared);
  }
  worker_count(prober->worker, (uint64_t)batch->count * shared.of[last]);
}

// The queue's tuples differ in the first `inner` places. All lanes share each choice of the others.
static void run_first_sieve(Prober *prober, uint32_t inner) {
  const Probe *probe = prober->probe;
  if (inner == probe->open_count) {
    worker_count(prober->worker, prober->queues[0].count);
    empty_tuples(prober, 0);
    return;
  }
  const uint32_t middle = (bit(probe->open_count - 1) - 1) & ~(bit(inner) - 1);
  CandidateBatch batch;
  FillingTuple shared = {{0}};
  load_tuples(prober, &prober->queues[0], bit(inner) - 1, &batch);
  do {
    EACH_BIT(place, middle)
      set_one_filling(&prober->fixed[probe->open[place]], probe->lists[probe->open[place]],
                      shared.of[place]);
    try_last_place(prober, &batch, shared);
  } while (!prober->given_up && next_tuple(probe, middle, &shared));
}

// As few of the first places as make a batch worth sharing.
static uint32_t inner_places(const Probe *probe) {
  uint32_t inner = 0;
  for (uint64_t lanes = 1; inner < probe->open_count && lanes < SHARED_LANES; inner++)
    lanes *= probe->lists[probe->open[inner]]->count;
  return inner;
}

static void load_probe(Prober *prober, const Probe *probe) {
  const uint32_t trials = prober->runner->setup->trial_count;
  prober->probe = probe;
  prober->named = probe->projection->results;
  prober->sieves = prober->brief_sieves = trials < PROBE_TRIALS ? trials : PROBE_TRIALS;
  if (probe->idle_loops)
    prober->sieves += trials < SMALL_TRIALS ? trials : SMALL_TRIALS;
  for (uint32_t index = 0; index < probe->projection->count; index++) {
    const ProjectedSlot *node = &probe->projection->nodes[index];
    const uint8_t numbers[] = {node->dst, node->x, node->y};
    for (size_t i = 0; i < COUNT_OF(numbers); i++)
      prober->named |= numbers[i] == NO_REGISTER ? 0 : bit(numbers[i]);
    if (!probe->lists[index])
      continue;
    prober->runner->steps[index] = (SlotStep){.reorders = probe->lists[index]->reorders};
    set_one_filling(&prober->fixed[index], probe->lists[index], 0);
  }
  for (size_t sieve = 0; sieve < PROBE_SIEVES; sieve++)
    prober->queues[sieve].count = 0;
}

bool KERNEL(flow_probe)(Prober *prober, const Probe *probe, FillingTuples *survivors,
                        Worker *worker) {
  load_probe(prober, probe);
  prober->survivors = survivors;
  prober->room = probe->most_survivors;
  prober->worker = worker;
  prober->given_up = false;
  const uint32_t inner = inner_places(probe);
  TupleQueue *queue = &prober->queues[0];
  FillingTuple tuple = {{0}};
  for (bool more = true; more && !prober->given_up;) {
    queue->tuples[queue->count++] = tuple;
    more = next_tuple(probe, bit(inner) - 1, &tuple);
    if (!more || queue->count == BATCH_LANES)
      run_first_sieve(prober, inner);
  }
  for (uint32_t sieve = 1; sieve < prober->sieves && !prober->given_up; sieve++)
    if (prober->queues[sieve].count)
      empty_tuples(prober, sieve);
  return !prober->given_up;
}

Prober *KERNEL(flow_prober_new)(BatchRunner *runner) {
  Prober *prober = alloc_aligned(1, sizeof *prober);
  prober->runner = runner;
  return prober;
}

void KERNEL(flow_prober_free)(Prober *prober) {
  free(prober);
}
