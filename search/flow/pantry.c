#include "search/flow/pantry.h"

#include "base/alloc.h"

#include <stdlib.h>
#include <string.h>
#define XXH_INLINE_ALL
#include <xxhash.h>

enum { FIRST_CAPACITY = 256, MOST_BYTES = 64 << 20 };

_Static_assert(sizeof(Menu) == 24, "a Menu is hashed, so it must have no padding");

struct Pantry {
  const Kit *kit;
  size_t lane_size;
  Shelf **shelves; // open addressing; never more than half full
  size_t count, capacity;
  size_t bytes;
};

Pantry *pantry_new(const Kit *kit) {
  Pantry *pantry = alloc_zeroed(1, sizeof *pantry);
  pantry->kit = kit;
  pantry->lane_size = kit->machine->bits <= 16 ? sizeof(uint16_t) : sizeof(uint32_t);
  pantry->capacity = FIRST_CAPACITY;
  pantry->shelves = alloc_zeroed(pantry->capacity, sizeof(Shelf *));
  return pantry;
}

static void empty(Pantry *pantry) {
  for (size_t i = 0; i < pantry->capacity; i++) {
    Shelf *shelf = pantry->shelves[i];
    if (!shelf)
      continue;
    for (uint32_t k = 0; k < shelf->batch_count; k++)
      free((void *)shelf->batches[k].blocks);
    free(shelf->batches);
    free(shelf->fillings.items);
    free(shelf);
    pantry->shelves[i] = NULL;
  }
  pantry->count = pantry->bytes = 0;
}

void pantry_free(Pantry *pantry) {
  empty(pantry);
  free(pantry->shelves);
  free(pantry);
}

void pantry_trim(Pantry *pantry) {
  const Goal *goal = pantry->kit->goal;
  if (pantry->bytes > MOST_BYTES || pantry->bytes * goal->threads * 2 > goal->memory_limit)
    empty(pantry);
}

static void set_lane(const Pantry *pantry, void *blocks, size_t block, size_t lane, Word word) {
  if (pantry->lane_size == sizeof(uint16_t))
    ((uint16_t *)blocks)[block * BATCH_LANES + lane] = (uint16_t)word;
  else
    ((uint32_t *)blocks)[block * BATCH_LANES + lane] = word;
}

static Operand operand_of(const Menu *menu, const Filling *filling, uint32_t side) {
  const Operand operand = side ? filling->insn.b : filling->insn.a;
  const bool is_zero = operand.kind == OPERAND_REGISTER && operand.value == menu->zero;
  return is_zero ? operand_immediate(0) : operand;
}

static void survey_batch(const Pantry *pantry, const Shelf *shelf, Batch *batch) {
  EACH_BIT(lane, batch->lanes) {
    const Filling *filling = &shelf->fillings.items[batch->first + lane];
    const Op *op = &pantry->kit->machine->ops[filling->insn.op];
    const BatchOp wanted = {(uint8_t)op->prim,
                            (uint8_t)(shelf->menu.flags & FLAG_C ? op->carry : CARRY_CLEAR), 0};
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
      const Operand operand = operand_of(&shelf->menu, filling, side);
      if (operand.kind == OPERAND_REGISTER)
        batch->registers[side] |= (uint16_t)bit(operand.value);
    }
  }
}

static void lay_out_batch(Pantry *pantry, const Shelf *shelf, Batch *batch) {
  const size_t count =
      2 + bit_count(batch->registers[0]) + bit_count(batch->registers[1]) + batch->op_count;
  void *blocks = alloc_aligned(count * BATCH_LANES, pantry->lane_size);
  pantry->bytes += sizeof *batch + count * BATCH_LANES * pantry->lane_size;
  size_t block = 0;
  for (uint32_t side = 0; side < 2; side++) {
    EACH_BIT(lane, batch->lanes) {
      const Operand operand =
          operand_of(&shelf->menu, &shelf->fillings.items[batch->first + lane], side);
      if (operand.kind == OPERAND_REGISTER)
        set_lane(pantry, blocks,
                 block + 1 + bit_count(batch->registers[side] & (bit(operand.value) - 1)), lane,
                 UINT32_MAX);
      else
        set_lane(pantry, blocks, block, lane, operand.value);
    }
    block += 1 + bit_count(batch->registers[side]);
  }
  for (uint32_t i = 0; i < batch->op_count; i++)
    EACH_BIT(lane, batch->ops[i].lanes)
      set_lane(pantry, blocks, block + i, lane, UINT32_MAX);
  batch->blocks = blocks;
}

static Shelf *stock(Pantry *pantry, const Menu *menu) {
  Shelf *shelf = alloc_zeroed(1, sizeof *shelf);
  shelf->menu = *menu;
  fillings_list(pantry->kit, menu, &shelf->fillings);
  pantry->bytes += sizeof *shelf + shelf->fillings.capacity * sizeof(Filling);
  if (menu->kind != OP_COMPUTE)
    return shelf;
  const uint32_t count = (uint32_t)shelf->fillings.count;
  shelf->batch_count = (count + BATCH_LANES - 1) / BATCH_LANES;
  shelf->batches = alloc_zeroed(shelf->batch_count, sizeof *shelf->batches);
  for (uint32_t i = 0; i < shelf->batch_count; i++) {
    Batch *batch = &shelf->batches[i];
    batch->first = i * BATCH_LANES;
    batch->lanes = count - batch->first >= BATCH_LANES ? UINT32_MAX : bit(count - batch->first) - 1;
    survey_batch(pantry, shelf, batch);
    lay_out_batch(pantry, shelf, batch);
  }
  return shelf;
}

static Shelf **place_of(const Pantry *pantry, const Menu *menu) {
  for (size_t index = XXH3_64bits(menu, sizeof *menu);; index++) {
    Shelf **place = &pantry->shelves[index & (pantry->capacity - 1)];
    if (!*place || !memcmp(&(*place)->menu, menu, sizeof *menu))
      return place;
  }
}

static void grow(Pantry *pantry) {
  Shelf **old = pantry->shelves;
  const size_t old_capacity = pantry->capacity;
  pantry->capacity *= 2;
  pantry->shelves = alloc_zeroed(pantry->capacity, sizeof(Shelf *));
  for (size_t i = 0; i < old_capacity; i++)
    if (old[i])
      *place_of(pantry, &old[i]->menu) = old[i];
  free(old);
}

const Shelf *pantry_find(Pantry *pantry, const Menu *menu) {
  Shelf **place = place_of(pantry, menu);
  if (*place)
    return *place;
  const Shelf *shelf = *place = stock(pantry, menu);
  if (++pantry->count * 2 > pantry->capacity)
    grow(pantry);
  return shelf;
}
