// RULE_INVERT_LAST: tries the last three steps in bulk, with the first of them across the lanes.
//
// With one output and no unused value, `last` gives the output and uses `middle`. Either `middle`
// uses `first`, or it is another of the candidates for `first` and `last` uses the two. Both cases
// are tried for every form, and a graph is dropped only when it fails on a probe.
#include "search/straight/finish.h"

#include "base/alloc.h"

#include <stdlib.h>

static void splat_probes(const Finish *finish, ProbeValues *column, const SampleValue *sampled) {
  for (uint32_t d = 0; d < finish->walk->sample.probes; d++)
    column->at[d] = vec_splat(sampled->lane[d]);
}

static NeedMark need_mark(const LastStepNeeds *needs) {
  return (NeedMark){needs->exact_count, needs->loose_count};
}

static void cut_needs(LastStepNeeds *needs, NeedMark mark) {
  needs->exact_count = mark.exact;
  needs->loose_count = mark.loose;
}

static GraphStep last_step(const Finish *finish, const StepForm *form, uint32_t older) {
  return (GraphStep){*form, (uint8_t)(finish->values + 1), (uint8_t)older};
}

static Middle make_middle(const Finish *finish, const StepForm *form, uint32_t older,
                          const ProbeValues *other) {
  Middle middle = {.step = {*form, (uint8_t)finish->values, (uint8_t)older}};
  for (uint32_t side = 0; side < 2; side++)
    middle.operand[side] = form->from[side] == FROM_NEWER ? &finish->first_column : other;
  return middle;
}

static bool is_feasible(const GraphWalk *walk, const StepForm *form, const SampleValue *sampled) {
  KnownOperand kept;
  return keep_feasible(walk, form, &(KnownOperand){sampled, 0}, 1, &kept);
}

static void list_unary_forms(Finish *finish) {
  const GraphWalk *walk = finish->walk;
  const StepFormList *unary = &walk->forms->unary;
  splat_probes(finish, &finish->output, &walk->outputs[0]);
  cut_needs(&finish->needs, (NeedMark){0});
  for (size_t i = 0; i < unary->count; i++) {
    const StepForm *form = &unary->items[i];
    const GraphStep step = last_step(finish, form, 0);
    SampleValue constant;
    value_splat(&constant, form->constant[0] | form->constant[1]);
    splat_probes(finish, &finish->form_columns[i], &constant);
    finish->middles[i] = make_middle(finish, form, 0, &finish->form_columns[i]);
    if (is_feasible(walk, form, &constant))
      needs_add(walk, &finish->needs, &step, &finish->form_columns[i], &finish->output,
                ~vec_splat(0), 0);
  }
  finish->need_marks[0] = need_mark(&finish->needs);
  finish->middle_marks[0] = (uint32_t)unary->count;
}

static bool has_a_zero(const SampleValue *sampled) {
  Vec zeros = vec_splat(0);
  for (uint32_t i = 0; i < SAMPLE_VECS; i++)
    zeros |= vec_equal(sampled->vec[i], vec_splat(0));
  return vec_any(zeros);
}

static void list_binary_forms(Finish *finish, uint32_t older) {
  const GraphWalk *walk = finish->walk;
  const StepFormList *binary = &walk->forms->binary;
  const SampleValue *sampled = &walk->values[older];
  ProbeValues *column = &finish->value_columns[older];
  const bool bad_divisor = has_a_zero(sampled);
  uint32_t count = finish->middle_marks[older];
  splat_probes(finish, column, sampled);
  cut_needs(&finish->needs, finish->need_marks[older]);
  for (uint32_t i = 0; i < binary->count; i++) {
    const StepForm *form = &binary->items[i];
    const GraphStep step = last_step(finish, form, older);
    if (bad_divisor && prim_divides(form->prim) && form->from[1] == FROM_OLDER)
      continue;
    finish->middles[count++] = make_middle(finish, form, older, column);
    if (prim_inverts(form->prim) || is_feasible(walk, form, sampled))
      needs_add(walk, &finish->needs, &step, column, &finish->output, ~vec_splat(0), 0);
  }
  finish->need_marks[older + 1] = need_mark(&finish->needs);
  finish->middle_marks[older + 1] = count;
}

// Only the values that have changed since the last call are listed anew.
static void list_forms(Finish *finish) {
  GraphWalk *walk = finish->walk;
  finish->values = walk->split->leaves + walk->depth;
  if (!walk->listed)
    list_unary_forms(finish);
  for (uint32_t older = walk->listed ? walk->listed - 1 : 0; older < finish->values; older++)
    list_binary_forms(finish, older);
  walk->listed = finish->values + 1;

  const uint32_t count = finish->middle_marks[finish->values];
  uint32_t starts[PRIM_COUNT + 1] = {0};
  for (uint32_t i = 0; i < count; i++)
    starts[finish->middles[i].step.form.prim + 1]++;
  for (uint32_t prim = 0; prim < PRIM_COUNT; prim++)
    finish->prim_starts[prim + 1] = starts[prim + 1] += starts[prim];
  for (uint32_t i = 0; i < count; i++)
    finish->by_prim[starts[finish->middles[i].step.form.prim]++] = i;
}

static void load_lanes(Finish *finish) {
  const GraphWalk *walk = finish->walk;
  const Firsts *firsts = &finish->firsts;
  for (uint32_t d = 0; d < walk->sample.probes; d++)
    finish->first_column.at[d] = vec_load(&firsts->probes[d][finish->lane_start]);
  cut_needs(&finish->needs, finish->need_marks[finish->values]);
  for (uint32_t i = 0; i < walk->forms->binary.count; i++) {
    const StepForm *form = &walk->forms->binary.items[i];
    const Vec finishes = vec_load(&firsts->finishes[i / LANE_BITS][finish->lane_start]);
    const Vec lanes = ~is_zero(finishes & vec_splat(1U << i % LANE_BITS));
    const uint32_t idle =
        prim_inverts(form->prim) ? 0 : finish->lane_count - count_bits(vec_bits(lanes));
    if (idle == finish->lane_count)
      continue;
    const GraphStep step = last_step(finish, form, finish->values);
    needs_add(walk, &finish->needs, &step, &finish->first_column, &finish->output, lanes, idle);
  }
}

// The older values that all the lanes leave unused.
static uint32_t unused_by_lanes(const Finish *finish) {
  uint32_t unused = UINT32_MAX;
  for (uint32_t i = 0; i < finish->firsts.group_count; i++) {
    const FirstGroup *group = &finish->firsts.groups[i];
    if (group->end > finish->lane_start && group->first < finish->lane_start + finish->lane_count)
      unused &= group->unused;
  }
  return unused;
}

// Each older value that `first` leaves unused must be the other operand of `middle` or of `last`.
static void try_chains(Finish *finish, uint32_t unused) {
  const MiddleValues *results = &finish->chained;
  const uint32_t *middles = finish->middle_marks;
  const NeedMark *needs = finish->need_marks;
  const NeedMark all = need_mark(&finish->needs);
  const uint32_t end = middles[finish->values];
  scan_compute(finish);
  if (!unused) {
    scan_run(finish, &(Scan){results, 0, end, {0}, all});
    return;
  }
  const uint32_t x = lowest_bit(unused);
  if (unused == 1U << x) {
    scan_run(finish, &(Scan){results, 0, middles[x], needs[x], needs[x + 1]});
    scan_run(finish, &(Scan){results, middles[x], middles[x + 1], {0}, all});
    scan_run(finish, &(Scan){results, middles[x + 1], end, needs[x], needs[x + 1]});
    return;
  }
  const uint32_t y = lowest_bit(unused & (unused - 1));
  scan_run(finish, &(Scan){results, middles[x], middles[x + 1], needs[y], needs[y + 1]});
  scan_run(finish, &(Scan){results, middles[y], middles[y + 1], needs[x], needs[x + 1]});
}

// The binary forms come in both orders, so the lanes need meet only themselves and later firsts.
static void try_pairs(Finish *finish, uint32_t unused) {
  Scan scan = {&finish->paired, 0, 0, finish->need_marks[finish->values],
               need_mark(&finish->needs)};
  for (uint32_t i = 0; i < finish->firsts.group_count; i++) {
    const FirstGroup *group = &finish->firsts.groups[i];
    scan.first = group->first > finish->lane_start ? group->first : finish->lane_start;
    scan.end = group->end;
    if (scan.first < scan.end && !(group->unused & unused))
      scan_run(finish, &scan);
  }
}

static void spread_firsts(Finish *finish) {
  const Firsts *firsts = &finish->firsts;
  const size_t probes = finish->walk->sample.probes;
  const size_t count = firsts->count;
  const MiddleValues paired = finish->paired;
  for (size_t i = 0; i < count; i++) {
    Vec digest = vec_splat(0);
    for (size_t d = 0; d < probes; d++)
      digest = digest_add(digest, paired.probes[i * probes + d] = vec_splat(firsts->probes[d][i]));
    paired.digests[i] = digest;
  }
}

static void try_firsts(Finish *finish) {
  const uint32_t count = finish->firsts.count;
  spread_firsts(finish);
  for (finish->lane_start = 0; finish->lane_start < count; finish->lane_start += VEC_LANES) {
    const uint32_t rest = count - finish->lane_start;
    finish->lane_count = rest < VEC_LANES ? rest : VEC_LANES;
    const uint32_t unused = unused_by_lanes(finish);
    load_lanes(finish);
    try_chains(finish, unused);
    try_pairs(finish, unused);
  }
}

void finish_run(Finish *finish, uint32_t floor, uint32_t unused) {
  const GraphWalk *walk = finish->walk;
  const uint64_t survivors = walk->survivors;
  list_forms(finish);
  const bool left_out = firsts_list(&finish->firsts, walk, floor, unused, false);
  try_firsts(finish);
  if (left_out && walk->survivors != survivors) {
    firsts_list(&finish->firsts, walk, floor, unused, true);
    try_firsts(finish);
  }
}

// A scan reads whole sets of vectors, and so a little past its end.
static MiddleValues new_results(size_t count, size_t probes) {
  return (MiddleValues){alloc_aligned((count + SCAN_WIDTH) * probes, sizeof(Vec)),
                        alloc_aligned(count + SCAN_WIDTH, sizeof(Vec))};
}

Finish *finish_new(GraphWalk *walk) {
  const StepForms *forms = walk->forms;
  const size_t most =
      forms->unary.count + (walk->split->leaves + walk->split->steps) * forms->binary.count + 1;
  Finish *finish = alloc_aligned(1, sizeof *finish);
  finish->walk = walk;
  finish->form_columns = alloc_aligned(most, sizeof(ProbeValues));
  finish->needs.digests = alloc_aligned(most, sizeof(Vec));
  finish->needs.steps = alloc_zeroed(most, sizeof(GraphStep));
  finish->needs.idle_before = alloc_zeroed(most, sizeof(uint32_t));
  finish->needs.loose = alloc_aligned(most, sizeof(LooseNeed));
  finish->middles = alloc_zeroed(most, sizeof(Middle));
  finish->by_prim = alloc_zeroed(most, sizeof(uint32_t));
  finish->chained = new_results(most, walk->sample.probes);
  finish->paired = new_results(walk->positions, walk->sample.probes);
  firsts_init(&finish->firsts, walk->positions);
  return finish;
}

void finish_free(Finish *finish) {
  if (!finish)
    return;
  firsts_free(&finish->firsts);
  void *blocks[] = {finish->form_columns,      finish->needs.digests,  finish->needs.steps,
                    finish->needs.idle_before, finish->needs.loose,    finish->middles,
                    finish->by_prim,           finish->chained.probes, finish->chained.digests,
                    finish->paired.probes,     finish->paired.digests, finish};
  for (size_t i = 0; i < COUNT_OF(blocks); i++)
    free(blocks[i]);
}
