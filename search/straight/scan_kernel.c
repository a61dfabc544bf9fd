// The inner loops: a vector of first steps meets every middle step and every need.
#include "search/straight/finish.h"

static const SampleValue *operand_values(const GraphWalk *walk, const GraphStep *step,
                                         uint32_t side, SampleValue *spare) {
  const OperandSource from = step->form.from[side];
  if (from == FROM_NEWER || from == FROM_OLDER)
    return &walk->values[from == FROM_NEWER ? step->newer : step->older];
  value_splat(spare, step->form.constant[side]);
  return spare;
}

static bool apply_step(GraphWalk *walk, const GraphStep *step, uint32_t value) {
  SampleValue spare[2];
  return value_apply(walk, step->form.prim, operand_values(walk, step, 0, &spare[0]),
                     operand_values(walk, step, 1, &spare[1]), &walk->values[value]);
}

static void confirm_last(GraphWalk *walk, const GraphStep steps[3], uint32_t value) {
  if (apply_step(walk, &steps[2], value) && value_equal(&walk->values[value], &walk->outputs[0]))
    walk_survivor(walk, steps, 3);
}

// Which of two independent steps was in the lanes depends on the vector's width, so the graph is
// put in the order of positions.
static void confirm_pair(Finish *finish, uint32_t one, uint32_t other, GraphStep last) {
  GraphWalk *walk = finish->walk;
  if (one == other && walk->split->roomy)
    return;
  const WalkStep *pair[2] = {&walk->choices[one < other ? one : other],
                             &walk->choices[one < other ? other : one]};
  const Prim prim = last.form.prim;
  GraphStep steps[3] = {pair[0]->step, pair[1]->step, last};
  walk->values[finish->values] = pair[0]->sampled;
  walk->values[finish->values + 1] = pair[1]->sampled;
  for (size_t i = 0; i < walk->forms->binary.count; i++) {
    steps[2].form = walk->forms->binary.items[i];
    if (steps[2].form.prim == prim)
      confirm_last(walk, steps, finish->values + 2);
  }
}

// Runs on the whole sample a graph that has passed the probes.
static void confirm(Finish *finish, const Scan *scan, uint32_t lane, uint32_t middle,
                    const GraphStep *last) {
  GraphWalk *walk = finish->walk;
  const uint32_t position = finish->firsts.positions[finish->lane_start + lane];
  if (scan->results == &finish->paired) {
    confirm_pair(finish, position, finish->firsts.positions[middle], *last);
    return;
  }
  const GraphStep steps[3] = {walk->choices[position].step, finish->middles[middle].step, *last};
  walk->values[finish->values] = walk->choices[position].sampled;
  if (apply_step(walk, &steps[1], finish->values + 1))
    confirm_last(walk, steps, finish->values + 2);
}

static uint32_t real_lanes(const Finish *finish, Vec mask) {
  return vec_bits(mask) & (UINT32_MAX >> (32 - finish->lane_count));
}

VEC_INLINE void compute_as(Prim prim, uint32_t probes, Finish *finish) {
  const uint32_t end = finish->prim_starts[prim + 1];
  const Vec mask = finish->walk->word_mask;
  const MiddleValues results = finish->chained;
  for (uint32_t i = finish->prim_starts[prim]; i < end; i++) {
    const uint32_t index = finish->by_prim[i];
    const Vec *a = finish->middles[index].operand[0]->at;
    const Vec *b = finish->middles[index].operand[1]->at;
    Vec *out = &results.probes[(size_t)index * probes];
    Vec digest = vec_splat(0);
#pragma GCC unroll 2
    for (uint32_t d = 0; d < probes; d++) {
      out[d] = vec_prim(prim, a[d], b[d]) & mask;
      digest = digest_add(digest, out[d]);
    }
    results.digests[index] = digest;
  }
}

void scan_compute(Finish *finish) {
  const bool few = finish->walk->sample.probes == FEW_PROBES;
#define X(name)                                                                                    \
  few ? compute_as(PRIM_##name, FEW_PROBES, finish) : compute_as(PRIM_##name, MAX_PROBES, finish);
  PRIMS(X)
#undef X
}

static void confirm_exact(Finish *finish, const Scan *scan, uint32_t middle, Vec hits) {
  const LastStepNeeds *needs = &finish->needs;
  for (uint32_t lanes = middle < scan->end ? real_lanes(finish, hits) : 0; lanes;
       lanes &= lanes - 1) {
    const uint32_t lane = lowest_bit(lanes);
    const Lane digest = scan->results->digests[middle][lane];
    for (uint32_t i = scan->from.exact; i < scan->to.exact; i++)
      if (needs->digests[i][lane] == digest)
        confirm(finish, scan, lane, middle, &needs->steps[i]);
  }
}

// Each lane of each comparison tries one whole graph.
static void scan_exact(Finish *finish, const Scan *scan) {
  const Vec *needs = finish->needs.digests;
  const size_t from = scan->from.exact;
  const size_t to = scan->to.exact;
  for (uint32_t middle = scan->first; middle < scan->end; middle += SCAN_WIDTH) {
    const Vec *digests = &scan->results->digests[middle];
    Matches matches[SCAN_WIDTH] = {matches_none(), matches_none(), matches_none(), matches_none()};
#pragma GCC unroll 2
    for (size_t i = from; i < to; i++) {
      matches_add(&matches[0], digests[0], needs[i]);
      matches_add(&matches[1], digests[1], needs[i]);
      matches_add(&matches[2], digests[2], needs[i]);
      matches_add(&matches[3], digests[3], needs[i]);
    }
    const Vec hits[SCAN_WIDTH] = {matches_mask(matches[0]), matches_mask(matches[1]),
                                  matches_mask(matches[2]), matches_mask(matches[3])};
    if (!vec_any(hits[0] | hits[1] | hits[2] | hits[3]))
      continue;
    confirm_exact(finish, scan, middle, hits[0]);
    confirm_exact(finish, scan, middle + 1, hits[1]);
    confirm_exact(finish, scan, middle + 2, hits[2]);
    confirm_exact(finish, scan, middle + 3, hits[3]);
  }
}

static void confirm_loose(Finish *finish, const Scan *scan, uint32_t middle, Vec hits,
                          const LooseNeed *need) {
  for (uint32_t lanes = middle < scan->end ? real_lanes(finish, hits) : 0; lanes;
       lanes &= lanes - 1)
    confirm(finish, scan, lowest_bit(lanes), middle, &need->step);
}

VEC_INLINE void scan_loose_as(Prim prim, Finish *finish, const Scan *scan, const LooseNeed *need) {
  const size_t probes = finish->walk->sample.probes;
  const size_t lead = need->lead;
  const Vec mask = finish->walk->word_mask;
  const size_t a_stride = need->known_at[0] ? 0 : probes;
  const size_t b_stride = need->known_at[1] ? 0 : probes;
  const Vec *a = (a_stride ? scan->results->probes : need->known.at) + scan->first * a_stride;
  const Vec *b = (b_stride ? scan->results->probes : need->known.at) + scan->first * b_stride;
  for (uint32_t middle = scan->first; middle < scan->end; middle += SCAN_WIDTH) {
    Vec alive[SCAN_WIDTH] = {need->lanes, need->lanes, need->lanes, need->lanes};
    size_t d = 0;
    do {
#pragma GCC unroll 4
      for (size_t i = 0; i < SCAN_WIDTH; i++)
        alive[i] &= vec_equal(vec_prim(prim, a[i * a_stride + d], b[i * b_stride + d]) & mask,
                              need->goal.at[d]);
    } while (++d < lead || (vec_any(alive[0] | alive[1] | alive[2] | alive[3]) && d < probes));
    a += SCAN_WIDTH * a_stride;
    b += SCAN_WIDTH * b_stride;
    if (!vec_any(alive[0] | alive[1] | alive[2] | alive[3]))
      continue;
#pragma GCC unroll 4
    for (uint32_t i = 0; i < SCAN_WIDTH; i++)
      confirm_loose(finish, scan, middle + i, alive[i], need);
  }
}

static void scan_loose(Finish *finish, const Scan *scan, const LooseNeed *need) {
  switch (need->prim) {
#define X(name)                                                                                    \
  case PRIM_##name: scan_loose_as(PRIM_##name, finish, scan, need); break;
    BINARY_PRIMS(X)
#undef X
  default: INVARIANT(need->prim == PRIM_ABS); scan_loose_as(PRIM_ABS, finish, scan, need);
  }
}

void scan_run(Finish *finish, const Scan *scan) {
  const LastStepNeeds *needs = &finish->needs;
  uint32_t graphs = (scan->to.exact - scan->from.exact) * finish->lane_count -
                    (needs->idle_before[scan->to.exact] - needs->idle_before[scan->from.exact]);
  scan_exact(finish, scan);
  for (uint32_t i = scan->from.loose; i < scan->to.loose; i++) {
    scan_loose(finish, scan, &needs->loose[i]);
    graphs += finish->lane_count - needs->loose[i].idle_lanes;
  }
  finish->walk->evaluated += (uint64_t)graphs * (scan->end - scan->first);
}
