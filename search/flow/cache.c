#include "search/flow/cache.h"

#include "base/alloc.h"

#include <stdlib.h>
#include <string.h>
#define XXH_INLINE_ALL
#include <xxhash.h>

enum { FIRST_CAPACITY = 256, MOST_BYTES = 64 << 20 };

_Static_assert(sizeof(SlotLimits) == 24, "SlotLimits are hashed, so they must have no padding");

struct FillingCache {
  const FlowSetup *setup;
  size_t lane_size;
  FillingList **lists; // open addressing; never more than half full
  size_t count, capacity;
  size_t bytes;
};

FillingCache *filling_cache_new(const FlowSetup *setup) {
  FillingCache *cache = alloc_zeroed(1, sizeof *cache);
  cache->setup = setup;
  cache->lane_size = setup->machine->bits <= 16 ? sizeof(uint16_t) : sizeof(uint32_t);
  cache->capacity = FIRST_CAPACITY;
  cache->lists = alloc_zeroed(cache->capacity, sizeof(FillingList *));
  return cache;
}

static void empty(FillingCache *cache) {
  for (size_t i = 0; i < cache->capacity; i++) {
    FillingList *list = cache->lists[i];
    if (!list)
      continue;
    for (uint32_t k = 0; k < list->batch_count; k++)
      free((void *)list->batches[k].blocks);
    free(list->batches);
    free(list->fillings.items);
    free(list);
    cache->lists[i] = NULL;
  }
  cache->count = cache->bytes = 0;
}

void filling_cache_free(FillingCache *cache) {
  empty(cache);
  free(cache->lists);
  free(cache);
}

void filling_cache_trim(FillingCache *cache) {
  const Goal *goal = cache->setup->goal;
  if (cache->bytes > MOST_BYTES || cache->bytes * goal->threads * 2 > goal->memory_limit)
    empty(cache);
}

static void set_lane(const FillingCache *cache, void *blocks, size_t block, size_t lane,
                     Word word) {
  if (cache->lane_size == sizeof(uint16_t))
    ((uint16_t *)blocks)[block * BATCH_LANES + lane] = (uint16_t)word;
  else
    ((uint32_t *)blocks)[block * BATCH_LANES + lane] = word;
}

static Operand operand_of(const SlotLimits *limits, const Filling *filling, uint32_t side) {
  const Operand operand = side ? filling->insn.b : filling->insn.a;
  const bool is_zero = operand.kind == OPERAND_REGISTER && operand.value == limits->zero;
  return is_zero ? operand_immediate(0) : operand;
}

static void survey_batch(const FillingCache *cache, const FillingList *list, FillingBatch *batch) {
  EACH_BIT(lane, batch->lanes) {
    const Filling *filling = &list->fillings.items[batch->first + lane];
    const Op *op = &cache->setup->machine->ops[filling->insn.op];
    const BatchOp wanted = {(uint8_t)op->prim,
                            (uint8_t)(list->limits.flags & FLAG_C ? op->carry : CARRY_CLEAR), 0};
    uint32_t index = 0;
    while (index < batch->op_count &&
           (batch->ops[index].prim != wanted.prim || batch->ops[index].carry != wanted.carry))
      index++;
    if (index == batch->op_count)
      batch->ops[batch->op_count++] = wanted;
    batch->ops[index].lanes |= bit(lane);
    EACH_BIT(number, filling->reads)
      batch->reading[number] |= bit(lane);
    for (uint32_t side = 0; side < 2; side++) {
      const Operand operand = operand_of(&list->limits, filling, side);
      if (operand.kind == OPERAND_REGISTER)
        batch->registers[side] |= (uint16_t)bit(operand.value);
    }
  }
}

static void lay_out_batch(FillingCache *cache, const FillingList *list, FillingBatch *batch) {
  const size_t count =
      2 + bit_count(batch->registers[0]) + bit_count(batch->registers[1]) + batch->op_count;
  void *blocks = alloc_aligned(count * BATCH_LANES, cache->lane_size);
  cache->bytes += sizeof *batch + count * BATCH_LANES * cache->lane_size;
  size_t block = 0;
  for (uint32_t side = 0; side < 2; side++) {
    EACH_BIT(lane, batch->lanes) {
      const Operand operand =
          operand_of(&list->limits, &list->fillings.items[batch->first + lane], side);
      if (operand.kind == OPERAND_REGISTER)
        set_lane(cache, blocks,
                 block + 1 + bit_count(batch->registers[side] & (bit(operand.value) - 1)), lane,
                 UINT32_MAX);
      else
        set_lane(cache, blocks, block, lane, operand.value);
    }
    block += 1 + bit_count(batch->registers[side]);
  }
  for (uint32_t i = 0; i < batch->op_count; i++)
    EACH_BIT(lane, batch->ops[i].lanes)
      set_lane(cache, blocks, block + i, lane, UINT32_MAX);
  batch->blocks = blocks;
}

static FillingList *make_list(FillingCache *cache, const SlotLimits *limits) {
  FillingList *list = alloc_zeroed(1, sizeof *list);
  list->limits = *limits;
  fillings_list(cache->setup, limits, &list->fillings);
  cache->bytes += sizeof *list + list->fillings.capacity * sizeof(Filling);
  if (limits->kind != OP_COMPUTE)
    return list;
  const uint32_t count = (uint32_t)list->fillings.count;
  list->batch_count = (count + BATCH_LANES - 1) / BATCH_LANES;
  list->batches = alloc_zeroed(list->batch_count, sizeof *list->batches);
  for (uint32_t i = 0; i < list->batch_count; i++) {
    FillingBatch *batch = &list->batches[i];
    batch->first = i * BATCH_LANES;
    batch->lanes = count - batch->first >= BATCH_LANES ? UINT32_MAX : bit(count - batch->first) - 1;
    survey_batch(cache, list, batch);
    lay_out_batch(cache, list, batch);
  }
  return list;
}

static FillingList **place_of(const FillingCache *cache, const SlotLimits *limits) {
  for (size_t index = XXH3_64bits(limits, sizeof *limits);; index++) {
    FillingList **place = &cache->lists[index & (cache->capacity - 1)];
    if (!*place || !memcmp(&(*place)->limits, limits, sizeof *limits))
      return place;
  }
}

static void grow(FillingCache *cache) {
  FillingList **old = cache->lists;
  const size_t old_capacity = cache->capacity;
  cache->capacity *= 2;
  cache->lists = alloc_zeroed(cache->capacity, sizeof(FillingList *));
  for (size_t i = 0; i < old_capacity; i++)
    if (old[i])
      *place_of(cache, &old[i]->limits) = old[i];
  free(old);
}

const FillingList *filling_cache_find(FillingCache *cache, const SlotLimits *limits) {
  FillingList **place = place_of(cache, limits);
  if (*place)
    return *place;
  const FillingList *list = *place = make_list(cache, limits);
  if (++cache->count * 2 > cache->capacity)
    grow(cache);
  return list;
}
