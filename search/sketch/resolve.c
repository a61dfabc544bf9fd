// Finds a value that a run needs, by working back to the choices that it depends on.
//
// RULE_SKETCH_LAZY. A split only sorts a set's fillings into classes, and drops those that fault or
// miss an output. Each class is then run, so no program is lost. A value that nothing needs is
// never found, and so a fault in it goes unseen until the plain interpreter runs the survivor.
#include "base/alloc.h"
#include "base/bits.h"
#include "search/sketch/search.h"

#include <stdlib.h>
#include <string.h>

enum { CHUNK_BYTES = 1 << 18, KNOWN_BY_WORD = KNOWN_VALUE | FLAG_Z | FLAG_N, MATCH = 16 };

struct SplitChunk {
  SplitChunk *next;
  size_t size;
  uint64_t room[];
};

void *split_take(SketchRunner *runner, size_t count, size_t size) {
  SplitMark *mark = &runner->mark;
  const size_t wanted = (count * size + sizeof(uint64_t) - 1) / sizeof(uint64_t);
  while (!mark->chunk || mark->used + wanted > mark->chunk->size) {
    SplitChunk **next = mark->chunk ? &mark->chunk->next : &runner->first_chunk;
    if (!*next) {
      const size_t words = wanted + CHUNK_BYTES / sizeof(uint64_t);
      *next = alloc_resize(NULL, 1, sizeof(SplitChunk) + words * sizeof(uint64_t));
      **next = (SplitChunk){NULL, words};
    }
    *mark = (SplitMark){*next, 0};
  }
  mark->used += wanted;
  return mark->chunk->room + mark->used - wanted;
}

void split_chunks_free(SplitChunk *chunk) {
  while (chunk) {
    SplitChunk *next = chunk->next;
    free(chunk);
    chunk = next;
  }
}

static Word *room_for(Words *words, size_t count) {
  if (count > words->capacity)
    words->items = alloc_resize(words->items, words->capacity = 2 * count, sizeof(Word));
  return words->items;
}

void value_learn(SketchRunner *runner, uint32_t index, Word word, uint32_t known, uint32_t flags) {
  LazyValue *value = &runner->values[index];
  if (runner->undo.count == runner->undo.capacity)
    runner->undo.items = alloc_grow(runner->undo.items, runner->undo.count, &runner->undo.capacity,
                                    sizeof(LazyUndo));
  runner->undo.items[runner->undo.count++] = (LazyUndo){.index = index, .known = value->known};
  value->word = known & KNOWN_VALUE ? word : value->word;
  value->flags = (uint8_t)((value->flags & ~known) | (flags & known));
  value->known |= (uint8_t)known;
}

static uint32_t all_ranks(const SketchRunner *runner, uint32_t choice) {
  return (UINT32_C(1) << runner->plan.choices[choice].table->key.rank_count) - 1;
}

// Adds the class of the given lanes of each strip, unless it is empty.
static void add_class(SketchRunner *runner, FillingClass *classes, const uint32_t *lanes,
                      FillingClass class) {
  const FillingSet *set = &runner->sets[runner->split.choice];
  const uint32_t ranks = all_ranks(runner, runner->split.choice);
  FillingStrip *strips = split_take(runner, set->count, sizeof *strips);
  class.set = (FillingSet){.strips = strips};
  for (uint32_t i = 0; i < set->count; i++)
    if (lanes[i]) {
      strips[class.set.count] = set->strips[i];
      strips[class.set.count].lanes = lanes[i];
      filling_set_grow(&class.set, ranks);
    }
  if (class.set.count)
    classes[runner->split.count++] = class;
  runner->work += (uint64_t)STRIP_WORK * set->count;
}

static FillingClass *begin_split(SketchRunner *runner, uint32_t index, uint32_t most) {
  FillingClass *classes = split_take(runner, most, sizeof *classes);
  runner->split = (ChoiceSplit){index, runner->values[index].b, 0, classes};
  return classes;
}

// Only the fillings that use an unknown operand need wait for it.
static Resolution split_by_rank(SketchRunner *runner, uint32_t index, uint32_t rank) {
  const FillingSet *set = &runner->sets[runner->values[index].b];
  uint32_t *with = room_for(&runner->masks, 2 * (size_t)set->count);
  uint32_t *without = with + set->count;
  for (uint32_t i = 0; i < set->count; i++) {
    const FillingStrip *strip = &set->strips[i];
    with[i] = strip->pivot == rank ? strip->lanes : strip->page ? 0 : strip->lanes & 1U << rank;
    without[i] = strip->lanes & ~with[i];
  }
  FillingClass *classes = begin_split(runner, index, 2);
  add_class(runner, classes, with, (FillingClass){0});
  add_class(runner, classes, without, (FillingClass){0});
  return VALUE_SPLITS;
}

static bool is_whole(const FillingSet *set, const uint32_t *lanes) {
  for (uint32_t i = 0; i < set->count; i++)
    if (lanes[i] != set->strips[i].lanes)
      return false;
  return true;
}

static Resolution split_by_answer(SketchRunner *runner, uint32_t index,
                                  const StripQuestion *question) {
  const FillingSet *set = &runner->sets[runner->values[index].b];
  const uint32_t flag = question->flag;
  uint32_t *yes = room_for(&runner->masks, 2 * (size_t)set->count);
  uint32_t *no = flag ? yes + set->count : NULL;
  runner->work += EVALUATION_WORK + (uint64_t)STRIP_WORK * set->count;
  if (!runner->kernel->ask(question, set, yes, no, &runner->candidates) && !flag)
    return VALUE_FAILS;
  const Word word = flag ? 0 : question->word;
  const FillingClass met = {.word = word,
                            .known = (uint8_t)(flag > FLAG_Z ? flag : KNOWN_BY_WORD),
                            .flags = flag > FLAG_Z ? (uint8_t)flag
                                                   : flags_of_word(word, question->bits)};
  if (is_whole(set, yes)) {
    value_learn(runner, index, met.word, met.known, met.flags);
    return VALUE_FOUND;
  }
  if (flag && is_whole(set, no)) {
    value_learn(runner, index, 0, flag, 0);
    return VALUE_FOUND;
  }
  FillingClass *classes = begin_split(runner, index, 2);
  add_class(runner, classes, yes, met);
  if (flag)
    add_class(runner, classes, no, (FillingClass){.known = (uint8_t)flag});
  return VALUE_SPLITS;
}

// Turns each valid lane's result into the number of its class, in the order of first appearance,
// and counts each class's strips. `every` holds the last strip that was counted.
static uint32_t number_classes(SketchRunner *runner, const FillingSet *set, const uint32_t *valid,
                               uint32_t fillings, FillingClass *classes) {
  const uint32_t shift = (uint32_t)__builtin_clz(fillings) - 1;
  const size_t size = (size_t)1 << (32 - shift);
  Word *slots = memset(room_for(&runner->slots, size), 0, size * sizeof(Word));
  uint32_t count = 0;
  for (uint32_t i = 0; i < set->count; i++)
    EACH_BIT(lane, valid[i]) {
      Word *result = &runner->results.items[(size_t)i * STRIP_LANES + lane];
      size_t slot = *result * UINT32_C(0x9e3779b1) >> shift;
      while (slots[slot] && classes[slots[slot] - 1].word != *result)
        slot = (slot + 1) & (size - 1);
      if (!slots[slot]) {
        classes[count] = (FillingClass){.set.every = UINT32_MAX, .word = *result};
        slots[slot] = ++count;
      }
      *result = slots[slot] - 1;
      FillingSet *members = &classes[*result].set;
      members->count += members->every != i;
      members->every = i;
    }
  return count;
}

static Resolution split_by_word(SketchRunner *runner, uint32_t index,
                                const StripQuestion *question) {
  const uint32_t choice = runner->values[index].b;
  const FillingSet *set = &runner->sets[choice];
  Word *results = room_for(&runner->results, (size_t)set->count * STRIP_LANES);
  uint32_t *valid = room_for(&runner->masks, set->count);
  const uint32_t fillings = runner->kernel->evaluate(question, set, results, valid);
  runner->work += EVALUATION_WORK + fillings + (uint64_t)STRIP_WORK * set->count;
  if (!fillings)
    return VALUE_FAILS;
  const SplitMark mark = runner->mark;
  FillingClass *classes = begin_split(runner, index, fillings);
  const uint32_t count = runner->split.count =
      number_classes(runner, set, valid, fillings, classes);
  if (count == 1 && is_whole(set, valid)) {
    value_learn(runner, index, classes->word, KNOWN_BY_WORD,
                flags_of_word(classes->word, question->bits));
    runner->mark = mark;
    return VALUE_FOUND;
  }
  FillingStrip *strips = split_take(runner, fillings, sizeof *strips);
  uint32_t *filled = room_for(&runner->slots, count); // the end of each class's strips so far
  for (uint32_t k = 0, first = 0; k < count; k++) {
    filled[k] = first;
    first += classes[k].set.count;
    classes[k].set = (FillingSet){.strips = strips + filled[k], .every = UINT32_MAX};
    classes[k].known = KNOWN_BY_WORD;
    classes[k].flags = flags_of_word(classes[k].word, question->bits);
  }
  for (uint32_t i = 0; i < set->count; i++)
    EACH_BIT(lane, valid[i]) {
      const uint32_t k = results[(size_t)i * STRIP_LANES + lane];
      if (classes[k].set.every != i) {
        classes[k].set.every = i;
        strips[filled[k]] = set->strips[i];
        strips[filled[k]++].lanes = 0;
      }
      strips[filled[k] - 1].lanes |= UINT32_C(1) << lane;
    }
  const uint32_t ranks = all_ranks(runner, choice);
  for (uint32_t k = 0; k < count; k++)
    while (classes[k].set.strips + classes[k].set.count < strips + filled[k])
      filling_set_grow(&classes[k].set, ranks);
  return VALUE_SPLITS;
}

static Resolution resolve(SketchRunner *runner, uint32_t index, uint32_t wanted, Word word);

static Resolution resolve_operation(SketchRunner *runner, uint32_t index, uint32_t wanted,
                                    Word word, const LazyValue *how);

// A choice that has one filling left is an ordinary operation, on a rank or a constant.
static Resolution resolve_single(SketchRunner *runner, uint32_t index, uint32_t wanted, Word word) {
  const LazyValue *value = &runner->values[index];
  const FillingTable *table = runner->plan.choices[value->b].table;
  const FillingStrip *strip = runner->sets[value->b].strips;
  const uint32_t other = strip_other(strip, (uint32_t)__builtin_ctz(strip->lanes));
  const uint32_t operands[] = {strip->pivot_is_b ? other : strip->pivot,
                               strip->pivot_is_b ? strip->pivot : other};
  Word words[2];
  for (uint32_t side = 0; side < 2; side++) {
    const bool is_rank = operands[side] < table->key.rank_count;
    const uint32_t source = is_rank ? runner->rank_values[value->a + operands[side]] : 0;
    const Resolution resolution = is_rank ? resolve(runner, source, KNOWN_VALUE, 0) : VALUE_FOUND;
    if (resolution != VALUE_FOUND)
      return resolution;
    words[side] = is_rank ? runner->values[source].word : table->words[operands[side]];
  }
  return resolve_operation(
      runner, index, wanted, word,
      &(LazyValue){.prim = strip->prim, .carry = strip->carry, .a = words[0], .b = words[1]});
}

static Resolution resolve_choice(SketchRunner *runner, uint32_t index, uint32_t wanted, Word word) {
  const LazyValue *value = &runner->values[index];
  const FillingSet *set = &runner->sets[value->b];
  if (filling_set_is_single(set))
    return resolve_single(runner, index, wanted, word);
  if (runner->avoids_splits)
    return VALUE_SPLITS;
  const uint32_t *sources = &runner->rank_values[value->a];
  Word ranks[MAX_RANKS];
  uint32_t unknown = 0;
  EACH_BIT(rank, set->some) {
    const LazyValue *source = &runner->values[sources[rank]];
    unknown |= (uint32_t) !(source->known & KNOWN_VALUE) << rank;
    ranks[rank] = source->word;
  }
  if (unknown & ~set->every)
    return split_by_rank(runner, index, (uint32_t)__builtin_ctz(unknown & ~set->every));
  EACH_BIT(rank, unknown) {
    const Resolution resolution = resolve(runner, sources[rank], KNOWN_VALUE, 0);
    if (resolution != VALUE_FOUND)
      return resolution;
    ranks[rank] = runner->values[sources[rank]].word;
  }
  const StripQuestion question = {runner->plan.choices[value->b].table, ranks, runner->bits,
                                  wanted & ALL_FLAGS, word};
  return wanted == KNOWN_VALUE ? split_by_word(runner, index, &question)
                               : split_by_answer(runner, index, &question);
}

// `how` holds the operation, with its operands as words.
static Resolution resolve_operation(SketchRunner *runner, uint32_t index, uint32_t wanted,
                                    Word word, const LazyValue *how) {
  const uint32_t bits = runner->bits;
  runner->work++;
  if (prim_faults(how->prim, how->a, how->b, bits))
    return VALUE_FAILS;
  const Word result = prim_apply(how->prim, how->a, how->b, bits);
  if (wanted == MATCH && result != word)
    return VALUE_FAILS;
  const uint32_t carry = wanted == FLAG_C && carry_apply(how->carry, how->a, how->b, bits);
  value_learn(runner, index, result, KNOWN_BY_WORD | (wanted & FLAG_C),
              flags_of_word(result, bits) | carry * FLAG_C);
  return VALUE_FOUND;
}

// What one operand must be for the result to be `word`. False if that does not follow.
static bool undo_operation(Prim prim, bool unknown_is_a, Word known, Word word, Word *operand) {
  switch (prim) {
  case PRIM_NOT: *operand = ~word; return true;
  case PRIM_ADD: *operand = word - known; return true;
  case PRIM_SUB: *operand = unknown_is_a ? word + known : known - word; return true;
  case PRIM_XOR: *operand = word ^ known; return true;
  default: return false;
  }
}

// The older operand is found first. The newer is then matched where the operation can be undone.
static Resolution resolve_fixed(SketchRunner *runner, uint32_t index, uint32_t wanted, Word word) {
  const LazyValue *values = runner->values;
  const LazyValue *value = &values[index];
  const bool a_is_last = !(values[value->a].known & KNOWN_VALUE) &&
                         (value->a > value->b || values[value->b].known & KNOWN_VALUE);
  const uint32_t first = a_is_last ? value->b : value->a;
  const uint32_t last = a_is_last ? value->a : value->b;
  Resolution resolution = resolve(runner, first, KNOWN_VALUE, 0);
  if (resolution != VALUE_FOUND)
    return resolution;
  Word operand = 0;
  const bool undoes = wanted == MATCH && !(values[last].known & KNOWN_VALUE) &&
                      undo_operation(value->prim, a_is_last, values[first].word, word, &operand);
  resolution =
      resolve(runner, last, undoes ? MATCH : KNOWN_VALUE, operand & word_mask(runner->bits));
  if (resolution != VALUE_FOUND)
    return resolution;
  return resolve_operation(runner, index, wanted, word,
                           &(LazyValue){.prim = value->prim,
                                        .carry = value->carry,
                                        .a = values[value->a].word,
                                        .b = values[value->b].word});
}

static Resolution resolve_load(SketchRunner *runner, uint32_t index, uint32_t wanted, Word word) {
  const Machine *machine = runner->search->machine;
  const LazyValue *values = runner->values;
  Resolution resolution = resolve(runner, values[index].a, KNOWN_VALUE, 0);
  const Word address = values[values[index].a].word;
  if (resolution != VALUE_FOUND)
    return resolution;
  if (address < machine->memory_first || address >= machine->memory_end)
    return VALUE_FAILS;
  uint32_t store = values[index].b;
  for (; store && values[store].word != address; runner->work++)
    store = values[store].b;
  if (store)
    resolution = resolve(runner, values[store].a, wanted == MATCH ? MATCH : KNOWN_VALUE, word);
  if (resolution != VALUE_FOUND)
    return resolution;
  const Word loaded =
      store ? values[values[store].a].word : start_cell(&runner->program, runner->start, address);
  return resolve_operation(runner, index, wanted, word,
                           &(LazyValue){.prim = PRIM_MOVE, .a = loaded});
}

static Resolution resolve(SketchRunner *runner, uint32_t index, uint32_t wanted, Word word) {
  const LazyValue *value = &runner->values[index];
  if (value->known & (wanted == MATCH ? KNOWN_VALUE : wanted))
    return wanted == MATCH && value->word != word ? VALUE_FAILS : VALUE_FOUND;
  if (value->prim == BY_LOAD)
    return resolve_load(runner, index, wanted, word);
  return value->prim == BY_CHOICE ? resolve_choice(runner, index, wanted, word)
                                  : resolve_fixed(runner, index, wanted, word);
}

Resolution value_resolve(SketchRunner *runner, uint32_t index, uint32_t wanted) {
  return resolve(runner, index, wanted, 0);
}

bool value_differs(SketchRunner *runner, uint32_t index, Word word) {
  runner->avoids_splits = true;
  const Resolution resolution = resolve(runner, index, MATCH, word);
  runner->avoids_splits = false;
  return resolution == VALUE_FAILS;
}

Resolution value_match(SketchRunner *runner, uint32_t index, Word word) {
  return resolve(runner, index, MATCH, word);
}
