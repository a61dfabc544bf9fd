// RULE_INVERT_LAST: tries the last three steps in bulk, with the first of them across the lanes.
//
// With one output and no unused value, `last` gives the output and uses `middle`. Either `middle`
// uses `first`, or it is another of the candidates for `first` and `last` uses the two. Both cases
// are tried for every form, and a graph is dropped only when it fails on a probe.
#include "search/straight/finish.h"

#include "base/alloc.h"

#include <stdlib.h>

enum { MOST_UNUSED = 4, GROUPS = 2 << MOST_UNUSED };

static void splat_probes(const Finish *finish, Column *column, const Row *row) {
  for (uint32_t d = 0; d < finish->walk->sample.probes; d++)
    column->at[d] = vec_splat(row->lane[d]);
}

static NeedMark need_mark(const Needs *needs) {
  return (NeedMark){needs->exact_count, needs->loose_count};
}

static void cut_needs(Needs *needs, NeedMark mark) {
  needs->exact_count = mark.exact;
  needs->loose_count = mark.loose;
}

static Step last_step(const Finish *finish, const Form *form, uint32_t older) {
  return (Step){*form, (uint8_t)(finish->values + 1), (uint8_t)older};
}

static Middle make_middle(const Finish *finish, const Form *form, uint32_t older,
                          const Column *other) {
  Middle middle = {.step = {*form, (uint8_t)finish->values, (uint8_t)older}};
  for (uint32_t side = 0; side < 2; side++)
    middle.operand[side] = form->from[side] == FROM_NEWER ? &finish->first_column : other;
  return middle;
}

static void list_unary_forms(Finish *finish) {
  const Walk *walk = finish->walk;
  const FormList *unary = &walk->forms->unary;
  splat_probes(finish, &finish->output, &walk->outputs[0]);
  cut_needs(&finish->needs, (NeedMark){0});
  for (size_t i = 0; i < unary->count; i++) {
    const Form *form = &unary->items[i];
    const Step step = last_step(finish, form, 0);
    Row constant;
    row_splat(&constant, form->constant[0] | form->constant[1]);
    splat_probes(finish, &finish->form_columns[i], &constant);
    finish->middles[i] = make_middle(finish, form, 0, &finish->form_columns[i]);
    if (feasible_forms(walk, form, 1, &constant))
      needs_add(walk, &finish->needs, &step, &finish->form_columns[i], &finish->output,
                ~vec_splat(0));
  }
  finish->need_marks[0] = need_mark(&finish->needs);
  finish->middle_marks[0] = (uint32_t)unary->count;
}

static bool has_a_zero(const Row *row) {
  Vec zeros = vec_splat(0);
  for (uint32_t i = 0; i < ROW_VECS; i++)
    zeros |= vec_equal(row->vec[i], vec_splat(0));
  return vec_any(zeros);
}

static void list_binary_forms(Finish *finish, uint32_t older) {
  const Walk *walk = finish->walk;
  const FormList *binary = &walk->forms->binary;
  const Row *row = &walk->values[older];
  Column *column = &finish->value_columns[older];
  const uint32_t last_forms =
      ~finish->loose_binary | feasible_forms(walk, binary->items, finish->loose_binary, row);
  const bool bad_divisor = has_a_zero(row);
  uint32_t count = finish->middle_marks[older];
  splat_probes(finish, column, row);
  cut_needs(&finish->needs, finish->need_marks[older]);
  for (uint32_t i = 0; i < binary->count; i++) {
    const Form *form = &binary->items[i];
    const Step step = last_step(finish, form, older);
    if (bad_divisor && prim_divides(form->prim) && form->from[1] == FROM_OLDER)
      continue;
    finish->middles[count++] = make_middle(finish, form, older, column);
    if (last_forms >> i & 1)
      needs_add(walk, &finish->needs, &step, column, &finish->output, ~vec_splat(0));
  }
  finish->need_marks[older + 1] = need_mark(&finish->needs);
  finish->middle_marks[older + 1] = count;
}

// Only the values that have changed since the last call are listed anew.
static void list_forms(Finish *finish) {
  Walk *walk = finish->walk;
  finish->values = walk->task->leaves + walk->depth;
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
    finish->prim_ends[prim] = starts[prim + 1] += starts[prim];
  for (uint32_t i = 0; i < count; i++)
    finish->by_prim[starts[finish->middles[i].step.form.prim]++] = i;
}

// Firsts that ask for the same work share a vector.
static uint32_t group_of(const First *first, uint32_t unused) {
  uint32_t group = 0;
  for (uint32_t bit = 2; unused; unused &= unused - 1, bit *= 2)
    group |= first->unused & unused & -unused ? bit : 0;
  return group | !first->finishes;
}

// Returns whether any was left out for its twin.
static bool list_firsts(Finish *finish, uint32_t floor, uint32_t unused, bool with_twins) {
  const Walk *walk = finish->walk;
  const uint32_t end = forms_block(walk->forms, finish->values);
  uint32_t starts[GROUPS + 1] = {0};
  uint32_t count = 0;
  bool left_out = false;
  for (uint32_t position = floor; position < end; position++) {
    const Candidate *candidate = &walk->candidates[position];
    First first = {position, unused & ~candidate->needs, 0, 0, 0};
    if (candidate->faults || count_bits(first.unused) > 2 || repeats_a_value(walk, candidate))
      continue;
    if (!with_twins && follows_its_twin(walk, position, floor, unused)) {
      left_out = true;
      continue;
    }
    first.finishes =
        feasible_forms(walk, walk->forms->binary.items, finish->loose_binary, &candidate->row);
    first.group = (uint8_t)group_of(&first, unused);
    starts[first.group + 1]++;
    finish->unsorted[count++] = first;
  }
  for (uint32_t group = 0; group < GROUPS; group++)
    starts[group + 1] += starts[group];
  for (uint32_t i = 0; i < count; i++)
    finish->firsts[starts[finish->unsorted[i].group]++] = finish->unsorted[i];
  finish->first_count = count;
  return left_out;
}

// Returns the older values that all the lanes leave unused.
static uint32_t load_lanes(Finish *finish, First *lanes) {
  const Walk *walk = finish->walk;
  const uint32_t probes = walk->sample.probes;
  Lane words[MAX_PROBES][VEC_LANES] = {0};
  uint32_t unused = UINT32_MAX;
  uint32_t finishes = ~finish->loose_binary;
  for (uint32_t lane = 0; lane < finish->lane_count; lane++) {
    unused &= lanes[lane].unused;
    finishes |= lanes[lane].finishes;
    for (uint32_t d = 0; d < probes; d++)
      words[d][lane] = walk->candidates[lanes[lane].position].row.lane[d];
  }
  Vec digest = vec_splat(0);
  for (uint32_t d = 0; d < probes; d++)
    digest = digest_add(digest, finish->first_column.at[d] = vec_load(words[d]));
  for (uint32_t lane = 0; lane < finish->lane_count; lane++)
    lanes[lane].digest = digest[lane];

  cut_needs(&finish->needs, finish->need_marks[finish->values]);
  for (uint32_t i = 0; i < walk->forms->binary.count; i++) {
    if (!(finishes >> i & 1))
      continue;
    Lane wanted[VEC_LANES] = {0};
    for (uint32_t lane = 0; lane < finish->lane_count && (finish->loose_binary >> i & 1); lane++)
      wanted[lane] = (Lane)(0 - (lanes[lane].finishes >> i & 1));
    const Step step = last_step(finish, &walk->forms->binary.items[i], finish->values);
    needs_add(walk, &finish->needs, &step, &finish->first_column, &finish->output,
              vec_load(wanted));
  }
  finish->lanes = lanes;
  return unused;
}

// Each older value that `first` leaves unused must be the other operand of `middle` or of `last`.
static void try_chains(Finish *finish, uint32_t unused) {
  const uint32_t *middles = finish->middle_marks;
  const NeedMark *needs = finish->need_marks;
  const NeedMark all = need_mark(&finish->needs);
  const uint32_t end = middles[finish->values];
  finish->pairing = false;
  scan_compute(finish);
  if (!unused) {
    scan_run(finish, (Scan){0, end, {0}, all});
    return;
  }
  const uint32_t x = lowest_bit(unused);
  if (unused == 1U << x) {
    scan_run(finish, (Scan){0, middles[x], needs[x], needs[x + 1]});
    scan_run(finish, (Scan){middles[x], middles[x + 1], {0}, all});
    scan_run(finish, (Scan){middles[x + 1], end, needs[x], needs[x + 1]});
    return;
  }
  const uint32_t y = lowest_bit(unused & (unused - 1));
  scan_run(finish, (Scan){middles[x], middles[x + 1], needs[y], needs[y + 1]});
  scan_run(finish, (Scan){middles[y], middles[y + 1], needs[x], needs[x + 1]});
}

// The binary forms come in both orders, so each pair of firsts is taken once.
static void try_pairs(Finish *finish, uint32_t unused) {
  const Walk *walk = finish->walk;
  const uint32_t probes = walk->sample.probes;
  Scan scan = {0, 0, finish->need_marks[finish->values], need_mark(&finish->needs)};
  const First *end = finish->firsts + finish->first_count;
  for (const First *partner = finish->lanes; partner < end; partner++) {
    finish->partners[scan.end] = partner->position;
    finish->digests[scan.end] = vec_splat(partner->digest);
    scan.end += !(partner->unused & unused);
  }
  for (uint32_t i = 0; i < scan.end && scan.from.loose < scan.to.loose; i++)
    for (uint32_t d = 0; d < probes; d++)
      finish->probes[i * probes + d] = vec_splat(walk->candidates[finish->partners[i]].row.lane[d]);
  finish->pairing = true;
  scan_run(finish, scan);
}

// Backwards, because a vector's partners lie after it and get their digests as they are loaded.
static void try_firsts(Finish *finish) {
  for (uint32_t vector = (finish->first_count + VEC_LANES - 1) / VEC_LANES; vector--;) {
    const uint32_t rest = finish->first_count - vector * VEC_LANES;
    finish->lane_count = rest < VEC_LANES ? rest : VEC_LANES;
    const uint32_t unused = load_lanes(finish, &finish->firsts[(size_t)vector * VEC_LANES]);
    try_chains(finish, unused);
    try_pairs(finish, unused);
  }
}

void finish_run(Finish *finish, uint32_t floor, uint32_t unused) {
  const uint64_t survivors = finish->walk->survivors;
  list_forms(finish);
  const bool left_out = list_firsts(finish, floor, unused, false);
  try_firsts(finish);
  if (left_out && finish->walk->survivors != survivors) {
    list_firsts(finish, floor, unused, true);
    try_firsts(finish);
  }
}

Finish *finish_new(Walk *walk) {
  const Forms *forms = walk->forms;
  const size_t most = walk->positions + SCAN_WIDTH;
  const size_t per_value =
      forms->unary.count + (walk->task->leaves + walk->task->steps) * forms->binary.count + 1;
  Finish *finish = alloc_aligned(1, sizeof *finish);
  finish->walk = walk;
  for (uint32_t i = 0; i < forms->binary.count; i++)
    finish->loose_binary |= (uint32_t)!prim_inverts(forms->binary.items[i].prim) << i;
  finish->form_columns = alloc_aligned(per_value, sizeof(Column));
  finish->needs.digests = alloc_aligned(per_value, sizeof(Vec));
  finish->needs.steps = alloc_zeroed(per_value, sizeof(Step));
  finish->needs.loose = alloc_aligned(per_value, sizeof(LooseNeed));
  finish->middles = alloc_zeroed(per_value, sizeof(Middle));
  finish->by_prim = alloc_zeroed(per_value, sizeof(uint32_t));
  finish->firsts = alloc_zeroed(most, sizeof(First));
  finish->unsorted = alloc_zeroed(most, sizeof(First));
  finish->partners = alloc_zeroed(most, sizeof(uint32_t));
  finish->probes = alloc_aligned(most * walk->sample.probes, sizeof(Vec));
  finish->digests = alloc_aligned(most, sizeof(Vec));
  return finish;
}

void finish_free(Finish *finish) {
  if (!finish)
    return;
  void *blocks[] = {finish->form_columns, finish->needs.digests, finish->needs.steps,
                    finish->needs.loose,  finish->middles,       finish->by_prim,
                    finish->firsts,       finish->unsorted,      finish->partners,
                    finish->probes,       finish->digests,       finish};
  for (size_t i = 0; i < COUNT_OF(blocks); i++)
    free(blocks[i]);
}
