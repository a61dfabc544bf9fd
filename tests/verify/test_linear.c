// The linear reasoning against plain evaluation. Random terms over a few variables are built, and
// conditions that hold at one point are assumed. Whatever is concluded must be true at that point.
#include "base/alloc.h"
#include "base/random.h"
#include "tests/support/suite.h"
#include "verify/linear/linear.h"

#include <stdlib.h>

enum { VARIABLES = 4, WORDS = 24, MOST_TERMS = 1 << 16 };

typedef struct {
  Random random;
  Terms terms;
  Facts *facts;
  uint32_t bits;
  uint64_t point[VARIABLES];
  uint64_t *values; // of the terms, at the point
  TermList words;
  uint32_t decided, pinned;
} LinearTrial;

static uint64_t value_of(LinearTrial *trial, Term term) {
  if (trial->terms.count > MOST_TERMS)
    ck_abort_msg("too many terms");
  terms_evaluate(&trial->terms, trial->point, trial->values);
  return trial->values[term];
}

static int64_t random_number(LinearTrial *trial) {
  const int64_t top = INT64_C(1) << (trial->bits - 1);
  const int64_t telling[] = {0, 1, -1, 2, 3, 10, 15, 255, -8, top - 1, -top, top / 2};
  const uint32_t choice = random_below(&trial->random, 2 * COUNT_OF(telling));
  const int64_t any = width_signed(random_next(&trial->random), trial->bits);
  return choice < COUNT_OF(telling) ? width_signed((uint64_t)telling[choice], trial->bits)
                                    : any >> random_below(&trial->random, trial->bits);
}

static Term pick(LinearTrial *trial) {
  if (random_below(&trial->random, 4) == 0)
    return term_constant(&trial->terms, trial->bits, random_number(trial));
  const uint32_t count = (uint32_t)trial->words.count;
  return trial->words
      .items[random_below(&trial->random, random_below(&trial->random, 2) ? VARIABLES : count)];
}

static Term random_comparison(LinearTrial *trial) {
  static const TermKind kinds[] = {TERM_EQ, TERM_SLT, TERM_SLT, TERM_ULT};
  const TermKind kind = kinds[random_below(&trial->random, COUNT_OF(kinds))];
  const Term a = pick(trial);
  // A constant next to the value makes a condition that says much.
  const int64_t near = (int64_t)value_of(trial, a) + random_below(&trial->random, 3) - 1;
  const Term b = random_below(&trial->random, 3) ? pick(trial)
                                                 : term_constant(&trial->terms, trial->bits, near);
  return term_exactly(&trial->terms, kind, 1, a, b, 0);
}

static Term random_operation(LinearTrial *trial) {
  static const TermKind kinds[] = {
      TERM_ADD,  TERM_ADD,  TERM_SUB,  TERM_SUB,  TERM_SUB,  TERM_MUL,         TERM_AND,
      TERM_OR,   TERM_XOR,  TERM_SHL,  TERM_LSHR, TERM_ASHR, TERM_UDIV,        TERM_UREM,
      TERM_SDIV, TERM_SREM, TERM_SREM, TERM_NOT,  TERM_ITE,  TERM_SIGN_EXTEND, TERM_ZERO_EXTEND};
  Terms *terms = &trial->terms;
  const TermKind kind = kinds[random_below(&trial->random, COUNT_OF(kinds))];
  const Term a = pick(trial);
  const Term b = pick(trial);
  if (kind == TERM_NOT)
    return term_not(terms, a);
  if (kind == TERM_ITE)
    return term_ite(terms, random_comparison(trial), a, b);
  if (kind != TERM_SIGN_EXTEND && kind != TERM_ZERO_EXTEND)
    return term_binary(terms, kind, a, b);
  const uint32_t wide = random_below(&trial->random, 2) ? 40 : 64;
  const Term left = term_resize(terms, a, wide, kind == TERM_SIGN_EXTEND);
  const Term product = term_binary(terms, TERM_MUL, left, term_resize(terms, b, wide, true));
  return term_resize(terms, term_with(terms, TERM_SDIV, product, 3), trial->bits, true);
}

static void assume_as_it_is(LinearTrial *trial, Term condition) {
  if (!facts_assume(trial->facts, condition, value_of(trial, condition)))
    ck_abort_msg("a contradiction among true conditions");
}

static void test_condition(LinearTrial *trial) {
  const Term condition = random_comparison(trial);
  Term split = TERM_FALSE;
  Truth truth = TRUTH_OPEN;
  for (uint32_t splits = 0; (truth = facts_decide(trial->facts, condition, &split)) == TRUTH_OPEN;
       splits++) {
    if (!split || splits > 200)
      ck_abort_msg("splitting does not settle a condition");
    assume_as_it_is(trial, split);
  }
  trial->decided += split != condition;
  if (truth != value_of(trial, condition))
    ck_abort_msg("a condition of kind %d is misjudged", term_node(&trial->terms, condition).kind);
}

static void test_word(LinearTrial *trial, Term word) {
  const LinearForm form = facts_read_signed(trial->facts, word, NULL);
  const FormRange range = facts_range(trial->facts, &form);
  const int64_t value = width_signed(value_of(trial, word), trial->bits);
  trial->pinned += !form.count && !term_is_constant(&trial->terms, word);
  if (value < range.low || value > range.high ||
      (!value && facts_exclude_zero(trial->facts, &form)))
    ck_abort_msg("a word of kind %d is outside its bounds", term_node(&trial->terms, word).kind);
}

static void add_variables(LinearTrial *trial) {
  const int64_t top = (int64_t)(width_mask(trial->bits) >> 1);
  for (uint32_t i = 0; i < VARIABLES; i++) {
    const int64_t value = i && random_below(&trial->random, 4) == 0
                              ? width_signed(trial->point[i - 1], trial->bits)
                              : random_number(trial);
    const int64_t reach = INT64_C(1) << random_below(&trial->random, trial->bits + 1);
    const int64_t low = value - reach < ~top ? ~top : value - reach;
    const int64_t high = value + reach > top ? top : value + reach;
    trial->point[i] = (uint64_t)value & width_mask(trial->bits);
    const Term variable = term_variable(&trial->terms, trial->bits,
                                        value >= 0 && low < 0 && i % 2 ? 0 : low, high, "x");
    LIST_PUSH(&trial->words, variable);
  }
}

static void run_trial(LinearTrial *trial) {
  terms_init(&trial->terms);
  trial->facts = facts_new(&trial->terms);
  trial->words.count = 0;
  add_variables(trial);
  for (uint32_t round = 0; round < 3; round++) {
    const FactsMark mark = facts_mark(trial->facts);
    const size_t terms = trial->terms.count;
    const size_t words = trial->words.count;
    for (uint32_t i = 0; i < WORDS / 3; i++) {
      const Term word = random_operation(trial);
      LIST_PUSH(&trial->words, word);
      test_word(trial, word);
      test_condition(trial);
    }
    facts_refresh(trial->facts);
    for (size_t i = 0; i < trial->words.count; i++)
      test_word(trial, trial->words.items[i]);
    if (round != 1)
      continue;
    facts_undo(trial->facts, mark);
    terms_truncate(&trial->terms, terms);
    trial->words.count = words;
  }
  if (facts_contradict(trial->facts) || facts_overflowed(trial->facts))
    ck_abort_msg("true conditions have led nowhere");
  facts_free(trial->facts);
  terms_free(&trial->terms);
}

START_TEST(conclusions_hold_at_every_point_that_meets_the_facts) {
  static const uint32_t widths[] = {8, 15, 16, 16, 32};
  const char *wanted = getenv("C8OPT_MUTANTS");
  const uint32_t count = wanted ? 40 * (uint32_t)strtoul(wanted, NULL, 10) : 1500;
  LinearTrial trial = {.random = {11}, .values = alloc_zeroed(MOST_TERMS, sizeof(uint64_t))};
  for (uint32_t i = 0; i < count; i++) {
    trial.bits = widths[i % COUNT_OF(widths)];
    run_trial(&trial);
  }
  ck_assert_uint_gt(trial.decided, count);
  ck_assert_uint_gt(trial.pinned, count);
  free(trial.words.items);
  free(trial.values);
}

SUITE(linear) {
  tcase_add_test(tests, conclusions_hold_at_every_point_that_meets_the_facts);
}
