#include "search/sketch/fillings.h"

#include "base/alloc.h"
#include "base/bits.h"
#include "search/sketch/tuning.h"
#include "search/space/identities.h"

#include <stdlib.h>
#include <string.h>
#include <xxhash.h>

enum { WIDE_BITS = 16 };

typedef struct {
  const Goal *goal;
  const FillingKey *key;
  Words words;
  uint32_t zero, absent, pool_first, pool_end; // operands; the wide ones follow the pool
  LIST_OF(FillingStrip) strips;
  Signature *seen; // a hash table
  bool *taken;
  size_t seen_count, seen_size;
} FillingLister;

static void add_addresses(FillingLister *lister) {
  const Machine *machine = lister->goal->contract.machine;
  const Sketch *sketch = lister->goal->sketch;
  const Words *pool = &lister->goal->space.constants;
  Words cells = {0};
  uint32_t holes = 0;
  for (const SketchLine *line = sketch->at; line < sketch->at + sketch->count; line++) {
    const Operand operands[] = {line->insn.dst, line->insn.a, line->insn.b};
    for (uint32_t i = 0; i < COUNT_OF(operands); i++)
      if (operands[i].kind == OPERAND_DIRECT && !(line->open >> i & 1))
        words_add_new(&cells, operands[i].value);
    holes += line->open != 0;
  }
  for (Word i = 0; i < (lister->key->tier == SKETCH_WHOLE ? holes : 1); i++)
    words_add_new(&cells, machine->memory_first + i);
  for (size_t i = 0; i < pool->count && !sketch_tiers[lister->key->tier].is_plain; i++)
    if (machine_has_address(machine, pool->items[i]))
      words_add_new(&cells, pool->items[i]);
  for (size_t i = 0; i < cells.count; i++)
    LIST_PUSH(&lister->words, cells.items[i]);
  free(cells.items);
}

static void list_operands(FillingLister *lister) {
  const FillingKey *key = lister->key;
  const Words *pool = &lister->goal->space.constants;
  const uint32_t bits = lister->goal->contract.machine->bits;
  lister->zero = key->rank_count;
  lister->absent = lister->zero + 1;
  while (lister->words.count <= lister->absent)
    LIST_PUSH(&lister->words, 0);
  for (uint32_t side = 0; side < 2; side++)
    if (key->state[side] == FIELD_IS_CONSTANT)
      LIST_PUSH(&lister->words, key->fixed[side]);
  lister->pool_first = (uint32_t)lister->words.count;
  if (key->kind != CHOOSES_OPERATION)
    add_addresses(lister);
  for (size_t i = 0; i < pool->count && key->kind == CHOOSES_OPERATION; i++)
    if (i + 1 < PLAIN_CONSTANTS || pool->items[i] == word_mask(bits) ||
        !sketch_tiers[key->tier].is_plain)
      LIST_PUSH(&lister->words, pool->items[i]);
  lister->pool_end = (uint32_t)lister->words.count;
  if (key->guesses_constants)
    for (int32_t value = LEAST_GUESSED; value <= MOST_GUESSED; value++)
      words_add_new(&lister->words, word_cut(value, bits));
  const uint32_t wide = sketch_tiers[key->tier].is_wide && key->kind == CHOOSES_OPERATION;
  for (Word word = 0; word < wide << (bits < WIDE_BITS ? bits : WIDE_BITS); word++)
    LIST_PUSH(&lister->words, word_cut(word_signed(word, WIDE_BITS), bits));
}

// Whether operand number `index` may stand on this side of the row.
static bool fits(const FillingLister *lister, const Op *op, uint32_t side, uint32_t index) {
  const FillingKey *key = lister->key;
  uint32_t kinds = side ? op->b : op->a;
  if (key->kind != CHOOSES_OPERATION) {
    const uint32_t place = side ? 0 : key->kind == CHOOSES_SOURCE_ADDRESS ? op->a : op->dst;
    kinds = (place & OPERAND_INDIRECT ? OPERAND_REGISTER : 0) |
            (place & OPERAND_DIRECT ? OPERAND_IMMEDIATE : 0);
  } else if (!side && !sketch_tiers[key->tier].any_form) {
    kinds &= ~(uint32_t)op->undocumented_a;
  }
  if (!kinds)
    return index == lister->absent;
  if (key->state[side] == FIELD_IS_RANK)
    return index == key->fixed[side];
  if (key->state[side] == FIELD_IS_CONSTANT)
    return index == lister->absent + 1 + (side && key->state[0] == FIELD_IS_CONSTANT);
  if (index <= lister->zero)
    return kinds & OPERAND_REGISTER && (index < lister->zero || key->has_zero);
  return kinds & OPERAND_IMMEDIATE && index >= lister->pool_first;
}

static bool remember(FillingLister *lister, const Signature *signature) {
  size_t slot = XXH3_64bits(signature, sizeof *signature) & (lister->seen_size - 1);
  for (; lister->taken[slot]; slot = (slot + 1) & (lister->seen_size - 1))
    if (!memcmp(&lister->seen[slot], signature, sizeof *signature))
      return false;
  lister->taken[slot] = true;
  lister->seen[slot] = *signature;
  lister->seen_count++;
  return true;
}

static void grow_seen(FillingLister *lister) {
  Signature *seen = lister->seen;
  bool *taken = lister->taken;
  const size_t size = lister->seen_size;
  lister->seen_size = size ? 4 * size : 1024;
  lister->seen = alloc_resize(NULL, lister->seen_size, sizeof *seen);
  lister->taken = alloc_zeroed(lister->seen_size, sizeof *taken);
  lister->seen_count = 0;
  for (size_t i = 0; i < size; i++)
    if (taken[i])
      remember(lister, &seen[i]);
  free(seen);
  free(taken);
}

// RULE_SKETCH_FORMS. Of fillings with the same effect on all that is live, one is enough. A fault
// counts as an effect, and a filling that always faults is no use on a line that a right program
// may run. On a line that none runs, any other filling will do.
static bool is_new(FillingLister *lister, const Op *op, uint32_t a, uint32_t b) {
  const FillingKey *key = lister->key;
  if (!goal_uses(lister->goal, RULE_SKETCH_FORMS) || lister->goal->all)
    return true;
  Signature signature;
  const bool can_run = signature_of(
      op, a < lister->zero ? a : NORMAL_CONSTANT + lister->words.items[a],
      b < lister->zero ? b : NORMAL_CONSTANT + lister->words.items[b],
      lister->goal->contract.machine->bits, key->value_is_live, key->live_flags, &signature);
  if (2 * lister->seen_count >= lister->seen_size)
    grow_seen(lister);
  return can_run ? remember(lister, &signature) : !lister->strips.count;
}

static void add_strips(FillingLister *lister, uint32_t row, uint32_t pivot, bool pivot_is_b) {
  const Op *op = &lister->goal->contract.machine->ops[row];
  const Op move = {.prim = PRIM_MOVE};
  const Op *computes = lister->key->kind == CHOOSES_OPERATION ? op : &move;
  const bool alone = pivot == lister->absent;
  if (!fits(lister, op, pivot_is_b, pivot))
    return;
  const size_t first = lister->strips.count;
  for (uint32_t other = alone ? 0 : pivot + pivot_is_b; other < lister->words.count; other++) {
    if (other == lister->absent || !fits(lister, op, !pivot_is_b, other) ||
        !is_new(lister, computes, pivot_is_b ? other : pivot, pivot_is_b ? pivot : other))
      continue;
    const uint16_t page = (uint16_t)(other / STRIP_LANES);
    if (lister->strips.count == first ||
        lister->strips.items[lister->strips.count - 1].page != page)
      LIST_PUSH(&lister->strips,
                ((FillingStrip){0, page, (uint16_t)pivot, (uint8_t)row, (uint8_t)computes->prim,
                                (uint8_t)computes->carry, pivot_is_b, 0}));
    lister->strips.items[lister->strips.count - 1].lanes |= UINT32_C(1) << other % STRIP_LANES;
  }
}

// The first of equal fillings is kept. Those with one operand come first, and then those without a
// register, so that a filling does not wait for a value that it could do without.
static void list_fillings(FillingLister *lister) {
  const uint64_t rows = lister->key->rows;
  EACH_BIT(row, rows)
    add_strips(lister, (uint32_t)row, lister->absent, true);
  for (uint32_t i = 0; i < lister->pool_end; i++) {
    const uint32_t pivot = (lister->zero + i) % lister->pool_end;
    for (uint32_t side = 0; side < 2 && pivot != lister->absent; side++)
      EACH_BIT(row, rows)
        add_strips(lister, (uint32_t)row, pivot, side);
  }
}

// Any far constant shows which forms are the same, as in a sum and its mirror image.
static FillingSet list_far_forms(FillingLister *lister) {
  const size_t first = lister->strips.count;
  const uint32_t sample = (uint32_t)lister->words.count - 1;
  for (uint32_t pivot = 0; pivot <= lister->absent; pivot++)
    for (uint32_t side = 0; side < 2 && pivot != lister->zero; side++)
      EACH_BIT(row, lister->key->rows) {
        const Op *op = &lister->goal->contract.machine->ops[row];
        if (fits(lister, op, side, pivot) && fits(lister, op, !side, sample) &&
            is_new(lister, op, side ? sample : pivot, side ? pivot : sample))
          LIST_PUSH(&lister->strips,
                    ((FillingStrip){UINT32_MAX, 0, (uint16_t)pivot, (uint8_t)row, (uint8_t)op->prim,
                                    (uint8_t)op->carry, side, 0}));
      }
  return (FillingSet){lister->strips.items + first, (uint32_t)(lister->strips.count - first), 0, 0};
}

// Pages of positive and of negative numbers take turns.
static void add_far_constants(FillingLister *lister) {
  const uint32_t bits = lister->goal->contract.machine->bits;
  for (int64_t page = 0; page < (int64_t)lister->key->far_pages; page++)
    for (int64_t lane = 0; lane < STRIP_LANES; lane++) {
      const int64_t beyond = page / 2 * STRIP_LANES + lane + 1;
      LIST_PUSH(&lister->words,
                word_cut(page % 2 ? LEAST_GUESSED - beyond : MOST_GUESSED + beyond, bits));
    }
}

static FillingTable *build_table(const Goal *goal, const FillingKey *key) {
  FillingLister lister = {.goal = goal, .key = key};
  list_operands(&lister);
  list_fillings(&lister);
  const uint32_t operand_count = (uint32_t)lister.words.count;
  const size_t strip_count = lister.strips.count;
  while (lister.words.count % STRIP_LANES)
    LIST_PUSH(&lister.words, 0);
  add_far_constants(&lister);
  const FillingSet far = key->far_pages ? list_far_forms(&lister) : (FillingSet){0};
  free(lister.seen);
  free(lister.taken);
  FillingTable *table = alloc_zeroed(1, sizeof *table);
  *table = (FillingTable){*key,
                          {.strips = lister.strips.items},
                          lister.pool_end,
                          operand_count,
                          lister.words.items,
                          far,
                          alloc_copy(lister.words.items, lister.words.count, sizeof(Word))};
  for (size_t i = 0; i < lister.words.count && goal->contract.machine->bits <= 16; i++)
    ((uint16_t *)table->lanes)[i] = (uint16_t)table->words[i];
  while (table->all.count < strip_count)
    filling_set_grow(&table->all, (UINT32_C(1) << key->rank_count) - 1);
  return table;
}

const FillingTable *filling_table(FillingTables *tables, const Goal *goal, const FillingKey *key) {
  for (size_t i = 0; i < tables->count; i++) {
    FillingTable *table = tables->items[i];
    if (memcmp(&table->key, key, sizeof *key) != 0)
      continue;
    tables->items[i] = tables->items[i / 2];
    return tables->items[i / 2] = table;
  }
  FillingTable *table = build_table(goal, key);
  tables->items =
      alloc_grow((void *)tables->items, tables->count, &tables->capacity, sizeof(void *));
  return tables->items[tables->count++] = table;
}

void filling_tables_free(FillingTables *tables) {
  for (size_t i = 0; i < tables->count; i++) {
    free((void *)tables->items[i]->all.strips);
    free(tables->items[i]->words);
    free(tables->items[i]->lanes);
    free(tables->items[i]);
  }
  free((void *)tables->items);
}
