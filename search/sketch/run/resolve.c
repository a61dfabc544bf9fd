// Finds a value that a run needs, by working back to the choices that it depends on.
//
// RULE_SKETCH_LAZY. A split only sorts a set's fillings into classes, and drops those that fault or
// miss an output. Each class is then run, so no program is lost. A value that nothing needs is
// never found, and so a fault in it goes unseen until the plain interpreter runs the survivor.
#include "base/alloc.h"
#include "base/bits.h"
#include "search/sketch/run/run.h"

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
  if (!machine_has_address(machine, address))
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
