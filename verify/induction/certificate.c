#include "verify/induction/certificate.h"

#include "base/alloc.h"

#include <stdlib.h>
#include <xxhash.h>

void cut_free(Cut *cut) {
  free(cut->variables.items);
  free(cut->values);
  free(cut->addends.items);
  free(cut->relations.items);
}

void certificate_free(Certificate *certificate) {
  for (size_t i = 0; i < certificate->count; i++)
    cut_free(&certificate->items[i]);
  free(certificate->items);
  free(certificate->table);
  *certificate = (Certificate){.strategy = certificate->strategy};
}

uint64_t certificate_key(const Certificate *certificate, JointRun *run, uint32_t layer) {
  const JointState *state = &run->state;
  // Once a side has ended, its counters no longer keep the other's apart.
  const bool keys_constants = certificate->strategy.keys_constants ||
                              state->control.sides[SIDE_SPEC].ended ||
                              state->control.sides[SIDE_PROGRAM].ended;
  uint64_t key = XXH3_64bits_withSeed(&state->control, sizeof state->control, layer);
  key = XXH3_64bits_withSeed(run->changed_in, sizeof run->changed_in, key);
  for (uint32_t i = 0; i < state->count; i++) {
    const StatePlace *place = &run->pairing->places[i];
    const bool is_keyed = certificate->strategy.is_pointer[i] || place->kind == PLACE_FLAG ||
                          place->kind == PLACE_CALL || (keys_constants && place_is_scalar(place));
    // A place that still has its first value adds nothing, since the state may or may not list it.
    int64_t entry[3] = {i, 0, 0};
    if (place->kind == PLACE_ELEMENT) {
      entry[1] = (state->values[i] == NO_VALUE) != !place->width;
    } else if (is_keyed && state->values[i] != NO_VALUE) {
      const TermNode node = term_node(&run->path.terms, state->values[i]);
      entry[2] =
          node.kind == TERM_CONSTANT ? (node.width == 1 ? (int64_t)node.value : node.low) : 0;
      entry[1] = node.kind != TERM_CONSTANT ? 2 : entry[2] != place->start ? 3 : 0;
    }
    if (entry[1])
      key = XXH3_64bits_withSeed(entry, sizeof entry, key);
  }
  return key;
}

static uint32_t *find_entry(const Certificate *certificate, uint64_t key) {
  for (size_t slot = key;; slot++) {
    uint32_t *entry = &certificate->table[slot & (certificate->table_size - 1)];
    if (!*entry || certificate->items[*entry - 1].key == key)
      return entry;
  }
}

uint32_t certificate_find(const Certificate *certificate, uint64_t key) {
  return certificate->table ? *find_entry(certificate, key) - 1 : NO_CUT;
}

uint32_t certificate_add(Certificate *certificate, Cut cut) {
  LIST_PUSH(certificate, cut);
  size_t first = certificate->count - 1;
  if (2 * certificate->count > certificate->table_size) {
    free(certificate->table);
    certificate->table_size = certificate->table_size ? 4 * certificate->table_size : 64;
    certificate->table = alloc_zeroed(certificate->table_size, sizeof *certificate->table);
    first = 0;
  }
  for (size_t i = first; i < certificate->count; i++)
    *find_entry(certificate, certificate->items[i].key) = (uint32_t)i + 1;
  return (uint32_t)certificate->count - 1;
}

Term cut_value_term(Terms *terms, const Cut *cut, const CutValue *value, const Term *variables) {
  if (!value->width)
    return NO_VALUE;
  Term sum = NO_VALUE;
  for (uint32_t i = 0; i < value->count; i++) {
    const CutAddend own = cut->addends.items[value->first + i];
    const bool subtracts = own.factor < 0 && i > 0;
    const int64_t factor = subtracts ? -(int64_t)own.factor : own.factor;
    Term addend = term_resize(terms, variables[own.variable], value->width, true);
    addend = factor == 1 ? addend : term_with(terms, TERM_MUL, addend, factor);
    sum = i == 0 ? addend : term_binary(terms, subtracts ? TERM_SUB : TERM_ADD, sum, addend);
  }
  if (!value->count)
    return term_constant(terms, value->width, value->constant);
  return value->constant ? term_with(terms, TERM_ADD, sum, value->constant) : sum;
}

// NO_VALUE if it speaks of a place that holds no number.
Term cut_relation_term(JointRun *run, const CutRelation *relation) {
  Terms *terms = &run->path.terms;
  const uint32_t width = run->pairing->number_bits;
  Term sides[2];
  for (uint32_t i = 0; i < 2; i++) {
    const uint32_t place = i ? relation->second : relation->first;
    const Term value = place == NO_PLACE ? term_constant(terms, width, 0) : joint_value(run, place);
    if (value == NO_VALUE || term_width(terms, value) == 1)
      return NO_VALUE;
    sides[i] = term_resize(terms, value, width, true);
  }
  if (relation->bound)
    sides[1] = term_with(terms, TERM_ADD, sides[1], relation->bound);
  return term_not(
      terms, term_exactly(terms, relation->differs ? TERM_EQ : TERM_SLT, 1, sides[1], sides[0], 0));
}
