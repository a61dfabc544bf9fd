// Generates test cases: corners first, then the boundaries in the formulas, then random ones.
#include "base/alloc.h"
#include "problem/cases/draw.h"
#include "problem/cases/oracle.h"

#include <stdlib.h>
#include <xxhash.h>

// Chosen by judgement, so that a spec's cases take a few milliseconds to make.
enum {
  PLAIN_DRAWS = 8,  // before `assume` is sought
  SEEK_TRIES = 300, // changes to one drawn input
  SEEK_DRAWS = 4,   // drawn inputs for one equation
  MAX_EQUATIONS = 16,
  DRAWS_PER_CASE = 8, // bounds the work where the domain is smaller than the wish
  // Once the generated cases hold this many values, only a few cases are still made.
  MOST_VALUES = 1 << 20,
  FEW_CASES = 16,
  SLOW_ROUNDS = 10000,   // a thousand runs of such a model take a tenth of a second
  ROUNDS_PER_VALUE = 32, // a slow model's rounds count toward MOST_VALUES too
};

bool spec_is_loop_free(const Spec *spec) {
  bool loops = !spec_states_answers(spec);
  for (uint32_t i = 0; i < spec->input_count; i++)
    loops |= spec->inputs[i].is_array;
  const Model *tree = spec->model ? &spec->model->tree : NULL;
  for (size_t i = 1; tree && i < tree->statements.count; i++)
    loops |= tree->statements.items[i].kind == STATEMENT_LOOP;
  for (size_t i = 0; tree && i < tree->functions.count; i++)
    loops |= tree->functions.items[i].is_recursive;
  return !loops;
}

bool spec_out_of_time(const Spec *spec) {
  return spec->model && spec->model->usual_rounds >= SLOW_ROUNDS &&
         deadline_passed(spec->model->deadline);
}

static void random_input(const Spec *spec, Random *random, Words *words) {
  if (!spec_has_oracle(spec)) {
    const Case *test = &spec->tests.items[random_below(random, (uint32_t)spec->tests.count)];
    free(words->items);
    *words = words_copy(test->input.items, test->input.count);
    return;
  }
  for (uint32_t i = 1; i <= PLAIN_DRAWS; i++) {
    draw_input(spec, random, words);
    if (!spec->assume.count ||
        seek_input(spec, NULL, i == PLAIN_DRAWS ? SEEK_TRIES : 0, random, words))
      return;
  }
  seek_near_witness(spec, random, words);
}

CaseStatus spec_random_case(const Spec *spec, Random *random, Case *test, Error *error) {
  Words words = {0};
  if (spec_out_of_time(spec))
    return CASE_OUTSIDE;
  random_input(spec, random, &words);
  const Start unknowns = oracle_unknowns(spec, random);
  const CaseStatus status = spec_case(spec, words.items, words.count, &unknowns, test, error);
  free(words.items);
  return status;
}

typedef struct {
  const Spec *spec;
  Random random;
  Words words; // the input being offered
  Cases *cases;
  size_t limit;   // on cases->count, for the current phase
  uint64_t *seen; // hashes of inputs; a collision only costs one generated case
  size_t seen_mask;
  size_t made, values; // in the generated cases
  Error *error;
  bool broken;
} CaseGenerator;

static bool has_room(const CaseGenerator *generator) {
  return !generator->broken && generator->cases->count < generator->limit &&
         (generator->values < MOST_VALUES || generator->made < FEW_CASES) &&
         !(generator->cases->count && spec_out_of_time(generator->spec));
}

// The input's place in the table, which holds 0 there if the input is new.
static uint64_t *find_seen(const CaseGenerator *generator, const Words *words, uint64_t *hash) {
  *hash = XXH3_64bits(words->items, words->count * sizeof(Word)) | 1;
  size_t slot = (*hash >> 1) & generator->seen_mask;
  while (generator->seen[slot] && generator->seen[slot] != *hash)
    slot = (slot + 1) & generator->seen_mask;
  return &generator->seen[slot];
}

// In a fragment an old input with other unknowns is a new case, so `again` may allow it.
static void offer(CaseGenerator *generator, bool again) {
  const Spec *spec = generator->spec;
  const Words *words = &generator->words;
  if (spec->model) { // an input that is not new has cost a run all the same
    generator->values += spec->model->usual_rounds / ROUNDS_PER_VALUE;
    generator->made += generator->values >= MOST_VALUES;
  }
  Binding binding;
  uint64_t hash = 0;
  uint64_t *seen = find_seen(generator, words, &hash);
  if (!has_room(generator) ||
      (!spec->model &&
       oracle_admit(spec, words->items, words->count, &binding, NULL, NULL) == CASE_OUTSIDE) ||
      (*seen && !again))
    return;
  const Start unknowns = oracle_unknowns(spec, &generator->random);
  Case test;
  const CaseStatus status =
      spec_case(spec, words->items, words->count, &unknowns, &test, generator->error);
  generator->broken = status == CASE_BROKEN;
  if (status != CASE_MADE)
    return;
  *seen = hash;
  LIST_PUSH(generator->cases, test);
  generator->made++;
  generator->values += test.input.count + test.expected.count;
}

static void offer_corner(CaseGenerator *generator, LengthChoice length, int32_t chosen,
                         int64_t value) {
  if (!has_room(generator))
    return;
  draw_corner(generator->spec, length, chosen, value, &generator->random, &generator->words);
  offer(generator, false);
}

static void offer_extremes(CaseGenerator *generator) {
  const int64_t half = INT64_C(1) << (generator->spec->contract.machine->bits - 1);
  const int64_t values[] = {0, INT64_MAX, INT64_MIN, 1, -1, half, half - 1};
  offer_corner(generator, LENGTH_LEAST, NO_CHOICE, 0);
  for (size_t i = 0; i < COUNT_OF(values); i++)
    offer_corner(generator, LENGTH_SHORT, EVERY_INPUT, values[i]);
  offer_corner(generator, LENGTH_MOST, NO_CHOICE, 0);
}

// One input at a time is special while the others are generic.
static void offer_singly(CaseGenerator *generator, Word word, int64_t nudge) {
  const Spec *spec = generator->spec;
  for (size_t i = 0; spec->model && i < spec->model->code.reads.count; i++)
    offer_corner(generator, LENGTH_SHORT, (int32_t)i,
                 machine_value(spec->contract.machine, word) + nudge);
  for (uint32_t i = 0; !spec->model && i < spec->input_count; i++) {
    const int64_t value = input_value(spec, &spec->inputs[i], word) + nudge;
    if (value >= spec->inputs[i].min && value <= spec->inputs[i].max)
      offer_corner(generator, LENGTH_SHORT, (int32_t)i, value);
  }
}

static void offer_literals(CaseGenerator *generator, int64_t nudge) {
  for (size_t i = 0; i < generator->spec->literals.count; i++)
    offer_singly(generator, generator->spec->literals.items[i], nudge);
}

static void offer_single_extremes(CaseGenerator *generator) {
  offer_singly(generator, 0, 0);
  const Spec *spec = generator->spec;
  for (int32_t i = 0;
       i < (int32_t)(spec->model ? spec->model->code.reads.count : spec->input_count); i++) {
    offer_corner(generator, LENGTH_SHORT, i, INT64_MIN);
    offer_corner(generator, LENGTH_SHORT, i, INT64_MAX);
  }
}

// Aims at the inputs where a comparison is on its edge or a divisor is zero.
static void offer_boundaries(CaseGenerator *generator) {
  const Spec *spec = generator->spec;
  uint32_t equations = 0;
  for (size_t i = 0; spec->model && i < spec->witnesses.count; i++) {
    free(generator->words.items);
    generator->words = words_copy(spec->witnesses.items[i].items, spec->witnesses.items[i].count);
    offer(generator, false);
  }
  for (uint32_t i = 0; i < spec->output_count; i++) {
    const Formula *formula = &spec->outputs[i].value;
    for (size_t k = 0; k < formula->count && equations < MAX_EQUATIONS && has_room(generator);
         k++) {
      const Expr *node = &formula->items[k];
      Equation equation = {formula, node->operands[0], node->operands[1]};
      if ((node->kind == EXPR_DIV || node->kind == EXPR_REM) &&
          formula->items[equation.right].kind != EXPR_NUMBER)
        equation = (Equation){formula, equation.right, EQUALS_ZERO};
      else if (!expr_compares(node->kind))
        continue;
      equations++;
      bool hit = false;
      for (uint32_t round = 0; round < SEEK_DRAWS && !hit; round++) {
        draw_input(spec, &generator->random, &generator->words);
        hit = seek_input(spec, &equation, SEEK_TRIES, &generator->random, &generator->words);
      }
      if (hit)
        offer(generator, false);
    }
  }
}

static void offer_box(CaseGenerator *generator, const ShapeSlot *slots, size_t count,
                      uint64_t size) {
  for (uint64_t number = 0; number < size; number++) {
    generator->words.count = 0;
    for (uint64_t i = 0, rest = number; i < count; i++) {
      const uint64_t range = (uint64_t)(slots[i].max - slots[i].min + 1);
      LIST_PUSH(&generator->words, word_cut(slots[i].min + (int64_t)(rest % range),
                                            generator->spec->contract.machine->bits));
      rest /= range;
    }
    offer(generator, false);
  }
}

// Offers the whole domain if it has at most `most` inputs, all in one shape.
static void offer_everything(CaseGenerator *generator, uint32_t most) {
  const Spec *spec = generator->spec;
  const InputShapes *shapes = spec->model ? &spec->model->shapes : NULL;
  if (shapes && shapes->count != 1)
    return;
  ShapeSlot named[MAX_INPUTS];
  for (uint32_t i = 0; !shapes && i < spec->input_count; i++)
    named[i] = (ShapeSlot){spec->inputs[i].min, spec->inputs[i].max, i};
  const ShapeSlot *slots = shapes ? shapes->slots.items : named;
  const size_t count = shapes ? shapes->items->length : spec->input_count;
  uint64_t size = 1;
  for (size_t i = 0; i < count; i++) {
    size *= (uint64_t)(slots[i].max - slots[i].min + 1);
    if ((!shapes && spec->inputs[i].is_array) || size > most)
      return;
  }
  offer_box(generator, slots, count, size);
}

static void generate(CaseGenerator *generator, uint32_t count) {
  const Spec *spec = generator->spec;
  const size_t first = generator->cases->count;
  if (spec_has_oracle(spec)) {
    generator->limit = first + (count + 1) / 2;
    offer_extremes(generator);
    offer_boundaries(generator);
    offer_literals(generator, 0);
    offer_single_extremes(generator);
    offer_literals(generator, 1);
    offer_literals(generator, -1);
    generator->limit = first + count;
    offer_everything(generator, count);
  } else if (!spec->contract.fragment) {
    return;
  }
  generator->limit = first + count;
  for (uint64_t i = 0; i < (uint64_t)count * DRAWS_PER_CASE && has_room(generator); i++) {
    random_input(spec, &generator->random, &generator->words);
    offer(generator, spec->contract.fragment);
  }
}

bool spec_test_vectors(const Spec *spec, uint64_t seed, uint32_t count, Cases *cases,
                       Error *error) {
  size_t slots = 2;
  while (slots < 2 * (spec->tests.count + count))
    slots *= 2;
  CaseGenerator generator = {spec, {seed}, .cases = cases, .seen_mask = slots - 1, .error = error};
  generator.seen = alloc_zeroed(slots, sizeof *generator.seen);
  for (size_t i = 0; i < spec->tests.count; i++) {
    uint64_t hash = 0;
    uint64_t *seen = find_seen(&generator, &spec->tests.items[i].input, &hash);
    *seen = hash;
    LIST_PUSH(cases, case_copy(&spec->tests.items[i]));
  }
  generate(&generator, count);
  free(generator.seen);
  free(generator.words.items);
  return !generator.broken;
}
