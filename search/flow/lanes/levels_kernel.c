// Says which slot of a plan each level fills, and with which of its fillings.
#include "search/flow/lanes/filler.h"
#include "search/flow/lanes/packing.h"

#include <stdlib.h>

// The part of each slot's list that belongs to the share. False if there is none.
static bool find_ranges(const FlowPlan *plan, Share share, CountRange *ranges) {
  uint32_t open = 0;
  for (uint32_t i = 0; i < plan->shape->count; i++) {
    const uint32_t slot = plan->order[i];
    const uint64_t count = plan->lists[slot]->count;
    ranges[slot] = (CountRange){0, (uint32_t)count};
    if (count == 1 || open++ >= share.depth)
      continue;
    ranges[slot].least = (uint32_t)(count * (share.index % SHARE_WAYS) / SHARE_WAYS);
    ranges[slot].most = (uint32_t)(count * (share.index % SHARE_WAYS + 1) / SHARE_WAYS);
    share.index /= SHARE_WAYS;
  }
  return !share.index;
}

// Lays out the plan's tuples that lie within the ranges, and returns their number.
static uint32_t list_tuples(Filler *filler, const CountRange *ranges) {
  const DataFillings *data = filler->plan->data;
  const bool grows = data->tuples.count > filler->tuple_capacity;
  filler->tuple_capacity = grows ? data->tuples.capacity : filler->tuple_capacity;
  for (uint32_t i = 0; grows && i < MAX_PROBED * FIELD_COUNT; i++) {
    void **field = &filler->tuples[i / FIELD_COUNT].fields[i % FIELD_COUNT];
    free(*field);
    *field = alloc_zeroed(filler->tuple_capacity + FIELD_PADDING, sizeof(Lane));
  }
  uint32_t count = 0;
  for (const FillingTuple *tuple = data->tuples.items;
       tuple < data->tuples.items + data->tuples.count; tuple++) {
    bool within = true;
    for (uint32_t i = 0; i < data->count; i++) {
      const FillingList *list = filler->plan->lists[data->slots[i]];
      within &= tuple->of[i] >= ranges[data->slots[i]].least &&
                tuple->of[i] < ranges[data->slots[i]].most;
      for (uint32_t field = 0; field < FIELD_COUNT; field++)
        ((Lane *)filler->tuples[i].fields[field])[count] =
            ((const Lane *)list->fields[field])[tuple->of[i]];
    }
    count += within;
  }
  for (uint32_t i = 0; i < data->count; i++) {
    const FillingList *list = filler->plan->lists[data->slots[i]];
    filler->tuples[i].limits = list->limits;
    filler->tuples[i].prims = list->prims;
    filler->tuples[i].carries = list->carries;
  }
  return count;
}

// `span` counts the levels that the new one is filled together with, itself included.
static void add_level(Filler *filler, uint32_t slot, const FillingList *list, CountRange range,
                      uint32_t span) {
  FillLevel *level = &filler->levels[++filler->last_level];
  level->slot = slot;
  level->list = list;
  level->first = range.least;
  level->end = range.most;
  level->has_checks = false;
  level->fresh = bit(slot) | (span > 1 ? level[-1].fresh : 0);
  level->observers = filler->plan->observers[slot] | (span > 1 ? level[-1].observers : 0);
  level->span = 0;
  filler->levels[filler->last_level + 1 - span].span = span;
}

// The slots of the plan's tuples all take the place of the first of them.
bool KERNEL(flow_find_levels)(Filler *filler, Share share, CandidateBatch *batch) {
  const FlowPlan *plan = filler->plan;
  CountRange ranges[MAX_SLOTS];
  if (!find_ranges(plan, share, ranges))
    return false;
  uint32_t in_tuples = 0;
  uint32_t placed = 0;
  for (uint32_t i = 0; plan->data && i < plan->data->count; i++)
    in_tuples |= bit(plan->data->slots[i]);
  filler->last_level = 0;
  for (uint32_t i = 0; i < plan->shape->count; i++) {
    const uint32_t slot = plan->order[i];
    const FillingList *list = plan->lists[slot];
    if (placed & bit(slot))
      continue;
    if (in_tuples & bit(slot)) {
      const CountRange range = {0, list_tuples(filler, ranges)};
      for (uint32_t k = 0; k < plan->data->count; k++)
        add_level(filler, plan->data->slots[k], &filler->tuples[k], range, k + 1);
      placed = in_tuples;
    } else if (list->count > 1) {
      add_level(filler, slot, list, ranges[slot], 1);
    } else {
      if (shape_readers(plan->shape) & bit(slot))
        set_one_filling(&filler->fixed[slot], list, 0);
      batch->slots[slot] = &filler->fixed[slot];
    }
  }
  double work = 1;
  for (FillLevel *level = &filler->levels[filler->last_level]; level > filler->levels; level--) {
    level->work_after = work;
    work *= level->span ? level->end - level->first : 1;
  }
  filler->checks_pairs = work >= (double)PAIRS_LEAST_WORK;
  return work > 0;
}
