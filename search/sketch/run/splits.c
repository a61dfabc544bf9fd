// Sorts the fillings of a choice into classes. classes.c then runs each class.
#include "base/alloc.h"
#include "base/bits.h"
#include "search/sketch/run/run.h"

#include <stdlib.h>
#include <string.h>

enum { CHUNK_BYTES = 1 << 18 };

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
Resolution split_by_rank(SketchRunner *runner, uint32_t index, uint32_t rank) {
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

Resolution split_by_answer(SketchRunner *runner, uint32_t index, const StripQuestion *question) {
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

Resolution split_by_word(SketchRunner *runner, uint32_t index, const StripQuestion *question) {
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
