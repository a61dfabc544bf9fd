// Keeps each list of fillings that a thread has made, in the form that the lanes run.
#include "base/alloc.h"
#include "search/flow/fillings.h"

#include <stdlib.h>
#include <string.h>
#define XXH_INLINE_ALL
#include <xxhash.h>

enum { FIRST_CAPACITY = 256 };

_Static_assert(sizeof(SlotLimits) == 24, "SlotLimits are hashed, so they must have no padding");
_Static_assert(PRIM_COUNT <= CODE_PRIM + 1 && CARRY_COUNT <= (CODE_CARRY >> CODE_CARRY_SHIFT) + 1,
               "a code must have room for every primitive and carry");

struct FillingCache {
  const FlowSetup *setup;
  FillingList **lists; // open addressing; never more than half full
  size_t count, capacity;
  size_t bytes;
};

FillingCache *filling_cache_new(const FlowSetup *setup) {
  FillingCache *cache = alloc_zeroed(1, sizeof *cache);
  cache->setup = setup;
  cache->capacity = FIRST_CAPACITY;
  cache->lists = (FillingList **)alloc_zeroed(cache->capacity, sizeof(FillingList *));
  return cache;
}

static void empty(FillingCache *cache) {
  for (size_t i = 0; i < cache->capacity; i++) {
    FillingList *list = cache->lists[i];
    if (!list)
      continue;
    for (FillingField field = FIELD_CODE; field < FIELD_COUNT; field++)
      free(list->fields[field]);
    free(list->insns);
    free(list->classes.first);
    free(list->classes.next);
    free(list);
    cache->lists[i] = NULL;
  }
  cache->count = cache->bytes = 0;
}

void filling_cache_free(FillingCache *cache) {
  empty(cache);
  free((void *)cache->lists);
  free(cache);
}

void filling_cache_trim(FillingCache *cache) {
  const Goal *goal = cache->setup->goal;
  if (cache->bytes > CACHE_BYTES || cache->bytes * goal->threads * 2 > goal->memory_limit)
    empty(cache);
}

// Lanes with different operations run fastest if all are sums, products or bitwise.
static Prim commoner_prim(Prim prim, Word *second, uint32_t bits) {
  switch (prim) {
  case PRIM_MOVE: *second = 0; return PRIM_ADD;
  case PRIM_INC: *second = 1; return PRIM_ADD;
  case PRIM_DEC: *second = word_mask(bits); return PRIM_ADD;
  case PRIM_NOT: *second = word_mask(bits); return PRIM_XOR;
  case PRIM_NEG: *second = word_mask(bits); return PRIM_MUL;
  case PRIM_SHL: *second = prim_apply(prim, 1, *second, bits); return PRIM_MUL;
  default: return prim;
  }
}

static void encode(const Machine *machine, const SlotLimits *limits, const Insn *insn,
                   Word fields[FIELD_COUNT]) {
  const Op *op = &machine->ops[insn->op];
  const Operand operands[] = {insn->a, op->kind == OP_STORE ? insn->dst : insn->b};
  FillingField from[2];
  for (uint32_t side = 0; side < 2; side++) {
    const bool named = operands[side].kind & (OPERAND_REGISTER | OPERAND_INDIRECT);
    if (named && operands[side].value < limits->reads) {
      from[side] = operands[side].value == ROLE_X ? FIELD_X : FIELD_Y;
    } else {
      from[side] = side || limits->reads ? FIELD_Y : FIELD_X;
      fields[from[side]] = named ? 0 : operands[side].value;
    }
  }
  const Carry carry = limits->flags & FLAG_C ? op->carry : CARRY_CLEAR;
  Prim prim = op->prim;
  if (op->kind == OP_COMPUTE && carry == CARRY_CLEAR && from[0] == FIELD_X && from[1] == FIELD_Y &&
      limits->reads < 2)
    prim = commoner_prim(prim, &fields[FIELD_Y], machine->bits);
  fields[FIELD_CODE] = (Word)prim | (Word)carry << CODE_CARRY_SHIFT |
                       (from[0] == FIELD_Y ? CODE_FIRST_IS_Y : 0U) |
                       (from[1] == FIELD_X ? CODE_SECOND_IS_X : 0U);
}

static FillingList *make_list(FillingCache *cache, const SlotLimits *limits) {
  const Machine *machine = cache->setup->machine;
  const size_t lane_size = machine->bits <= 16 ? sizeof(uint16_t) : sizeof(uint32_t);
  Insns insns = {0};
  fillings_list(cache->setup, limits, &insns);
  FillingList *list = alloc_zeroed(1, sizeof *list);
  *list = (FillingList){*limits, (uint32_t)insns.count, .insns = insns.items};
  for (FillingField field = FIELD_CODE; field < FIELD_COUNT; field++)
    list->fields[field] = alloc_zeroed(insns.count + FIELD_PADDING, lane_size);
  cache->bytes += sizeof *list + insns.capacity * (sizeof(Insn) + FIELD_COUNT * lane_size);
  for (size_t i = 0; i < insns.count; i++) {
    Word fields[FIELD_COUNT] = {0};
    encode(machine, limits, &insns.items[i], fields);
    for (FillingField field = FIELD_CODE; field < FIELD_COUNT; field++)
      if (lane_size == sizeof(uint16_t))
        ((uint16_t *)list->fields[field])[i] = (uint16_t)fields[field];
      else
        ((uint32_t *)list->fields[field])[i] = fields[field];
    const Word code = fields[FIELD_CODE];
    list->prims |= bit(code & CODE_PRIM);
    list->carries |= bit((code & CODE_CARRY) >> CODE_CARRY_SHIFT);
    list->reorders |= (code & (CODE_FIRST_IS_Y | CODE_SECOND_IS_X)) != 0;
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
  cache->lists = (FillingList **)alloc_zeroed(cache->capacity, sizeof(FillingList *));
  for (size_t i = 0; i < old_capacity; i++)
    if (old[i])
      *place_of(cache, &old[i]->limits) = old[i];
  free((void *)old);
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

const ValueClasses *filling_cache_classes(FillingCache *cache, const FillingList *list) {
  if (!list->classes.first) {
    const SlotLimits limits = limits_of_values(cache->setup, &list->limits);
    const FillingList *values = filling_cache_find(cache, &limits);
    (*place_of(cache, &list->limits))->classes = fillings_classify(cache->setup, list, values);
  }
  return &list->classes;
}
