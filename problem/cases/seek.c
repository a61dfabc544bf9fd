// Finds inputs that random draws would miss, such as those with x * y == 391, by walking downhill
// on how far a condition is from holding.
#include "base/alloc.h"
#include "problem/cases/draw.h"

#include <math.h>
#include <stdlib.h>

// Chosen by judgement, so that loading gives up on an `assume` within about half a second.
enum {
  MAX_WITNESSES = 256,
  FEW_WITNESSES = 64,
  SWEEPS_FOR_MORE = 8, // once there is a witness
  WANDER_STEPS = 16,
  WITNESS_ROUNDS = 512,
  WITNESS_TRIES = 400,
  SWEEP_VALUES = 65536,
#ifdef FUZZING_BUILD_MODE_UNSAFE_FOR_PRODUCTION
  SWEEP_TERMS = 20000, // a fuzzer writes many conditions that nothing meets
#else
  SWEEP_TERMS = 40000000, // formula nodes that all sweeps together may evaluate
#endif
};

static const double FAR = 1e3; // more than any one comparison's distance

typedef struct {
  Binding binding;
  const Equation *equation;
  bool by_bits; // equality is near when few bits differ, not when the difference is small
} Descent;

static double gap(int64_t a, int64_t b) {
  return log2(1 + (double)(a > b ? (uint64_t)a - (uint64_t)b : (uint64_t)b - (uint64_t)a));
}

static double inequality(const Descent *descent, int64_t a, int64_t b) {
  return descent->by_bits ? __builtin_popcountll((uint64_t)(a ^ b)) : gap(a, b);
}

// Zero exactly if the node's truth is `wanted`.
static double distance(const Descent *descent, const Formula *formula, size_t index, bool wanted) {
  const Expr *node = &formula->items[index];
  if (node->kind == EXPR_NOT)
    return distance(descent, formula, node->operands[0], !wanted);
  if (node->kind == EXPR_AND || node->kind == EXPR_OR) {
    const double left = distance(descent, formula, node->operands[0], wanted);
    const double right = distance(descent, formula, node->operands[1], wanted);
    return (node->kind == EXPR_AND) == wanted ? left + right : fmin(left, right);
  }
  int64_t a = 0;
  int64_t b = 0;
  if (formula_evaluate(formula, index, &descent->binding, &a))
    return FAR;
  if ((a != 0) == wanted)
    return 0;
  if (!expr_compares(node->kind))
    return 1 + inequality(descent, a, 0);
  formula_evaluate(formula, node->operands[0], &descent->binding, &a);
  formula_evaluate(formula, node->operands[1], &descent->binding, &b);
  return 1 +
         (node->kind == EXPR_EQ || node->kind == EXPR_NE ? inequality(descent, a, b) : gap(a, b));
}

static double total_distance(const Descent *descent) {
  const Formula *assume = &descent->binding.spec->assume;
  const Equation *equation = descent->equation;
  int64_t holds = 1;
  if (assume->count && formula_evaluate(assume, assume->count - 1, &descent->binding, &holds))
    return 0;
  if (!holds)
    return FAR + distance(descent, assume, assume->count - 1, true);
  int64_t a = 0;
  int64_t b = 0;
  if (equation &&
      (formula_evaluate(equation->formula, (size_t)equation->left, &descent->binding, &a) ||
       (equation->right != EQUALS_ZERO &&
        formula_evaluate(equation->formula, (size_t)equation->right, &descent->binding, &b))))
    return FAR;
  return inequality(descent, a, b);
}

// The input that a word belongs to; NULL for a length, which cannot change alone.
static const Input *owner(const Binding *binding, size_t position) {
  uint32_t index = 0;
  while (position >= binding->first[index + 1])
    index++;
  return input_is_length(binding->spec, index) ? NULL : &binding->spec->inputs[index];
}

static Word moved(const Spec *spec, const Input *input, const Words *words, Word word,
                  Random *random) {
  const uint32_t bits = spec->contract.machine->bits;
  const Word power = UINT32_C(1) << random_below(random, bits);
  switch (random_below(random, 8)) {
  case 0: return word_cut(draw_value(spec, input, random), bits);
  case 1: return words->items[random_below(random, (uint32_t)words->count)];
  case 2:
  case 3: return word ^ power;
  case 4:
  case 5: return (word + power) & word_mask(bits);
  default: return (word - power) & word_mask(bits);
  }
}

// Changes one value, and keeps the change unless it leads uphill. Returns the distance after it.
static double step(Descent *descent, double before, Random *random, Words *words) {
  const Spec *spec = descent->binding.spec;
  const size_t position = random_below(random, (uint32_t)words->count);
  const Input *input = words->count ? owner(&descent->binding, position) : NULL;
  if (!input)
    return before;
  const Word old = words->items[position];
  words->items[position] = moved(spec, input, words, old, random);
  // The lengths have not changed, so a binding that fails half-way is still the right one.
  const double after = binding_make(spec, words->items, words->count, &descent->binding, NULL)
                           ? total_distance(descent)
                           : (double)INFINITY;
  if (after > before)
    words->items[position] = old;
  return fmin(before, after);
}

bool seek_input(const Spec *spec, const Equation *equation, uint32_t tries, Random *random,
                Words *words) {
  Descent descent = {.equation = equation, .by_bits = random_below(random, 3) == 0};
  binding_make(spec, words->items, words->count, &descent.binding, NULL);
  double left = total_distance(&descent);
  for (uint32_t i = 0; i < tries && left > 0; i++)
    left = step(&descent, left, random, words);
  return left == 0;
}

void seek_near_witness(const Spec *spec, Random *random, Words *words) {
  const uint32_t index = random_below(random, (uint32_t)spec->witnesses.count);
  free(words->items);
  *words = words_copy(spec->witnesses.items[index].items, spec->witnesses.items[index].count);
  Descent descent = {0};
  binding_make(spec, words->items, words->count, &descent.binding, NULL);
  for (uint32_t i = 0; i < WANDER_STEPS; i++)
    step(&descent, 0, random, words);
}

static void add_witness(Spec *spec, const Words *words) {
  for (size_t i = 0; i < spec->witnesses.count; i++)
    if (words_compare(&spec->witnesses.items[i], words) == 0)
      return;
  if (spec->witnesses.count < MAX_WITNESSES)
    LIST_PUSH(&spec->witnesses, words_copy(words->items, words->count));
}

// Where distance is no guide, as in x * 40503 % 65521 == 1, tries a whole range of one value.
static void sweep(Spec *spec, Random *random, Words *words) {
  Binding binding;
  draw_input(spec, random, words);
  binding_make(spec, words->items, words->count, &binding, NULL);
  const size_t position = random_below(random, (uint32_t)words->count);
  const Input *input = words->count ? owner(&binding, position) : NULL;
  if (!input)
    return;
  const int64_t near = input_value(spec, input, words->items[position]) - SWEEP_VALUES / 2;
  const bool whole = input->max - input->min < SWEEP_VALUES;
  const int64_t first = whole || near < input->min ? input->min : near;
  for (int64_t value = first; value < first + SWEEP_VALUES && value <= input->max; value++) {
    int64_t holds = 1;
    words->items[position] = word_cut(value, spec->contract.machine->bits);
    formula_evaluate(&spec->assume, spec->assume.count - 1, &binding, &holds); // a flaw is not 0
    if (holds && spec->witnesses.count < MAX_WITNESSES &&
        binding_make(spec, words->items, words->count, &binding, NULL))
      add_witness(spec, words);
  }
}

bool seek_witnesses(Spec *spec) {
  Random random = {0};
  Words words = {0};
  // Large formulas and arrays get fewer rounds, so that loading stays quick.
  uint64_t work = 0;
  for (uint32_t i = 0; i < WITNESS_ROUNDS && work < SWEEP_TERMS; i++) {
    draw_input(spec, &random, &words);
    if (seek_input(spec, NULL, WITNESS_TRIES, &random, &words))
      add_witness(spec, &words);
    work += WITNESS_TRIES * (spec->assume.count + words.count);
  }
  work = 0;
  for (uint32_t i = 0; work < SWEEP_TERMS && spec->witnesses.count < FEW_WITNESSES; i++) {
    if (spec->witnesses.count && i >= SWEEPS_FOR_MORE)
      break;
    sweep(spec, &random, &words);
    work += SWEEP_VALUES * (spec->assume.count + 1);
  }
  for (size_t i = 0; i < spec->tests.count && i < MAX_WITNESSES; i++)
    add_witness(spec, &spec->tests.items[i].input);
  free(words.items);
  return spec->witnesses.count > 0;
}
