// The choice of tests changes only the speed of a search, never its result.
#include "search/straight/sample.h"

#include "search/straight/tuning.h"

#include <string.h>

static bool same_outputs(const Split *split, const GraphCase *left, const GraphCase *right) {
  return !memcmp(left->output, right->output, split->outputs * sizeof(Word));
}

bool sample_add(const Split *split, TestSample *sample, const Case *test) {
  GraphCase reduced = {0};
  if (sample->count == SAMPLE_SIZE || !split_case(split, test, &reduced))
    return false;
  for (uint32_t i = 0; i < sample->count; i++)
    if (!memcmp(&sample->at[i], &reduced, sizeof reduced))
      return false;
  sample->at[sample->count++] = reduced;
  return true;
}

static int32_t bit_changes(Word word) {
  return (int32_t)count_bits(word ^ word >> 1);
}

// Words with irregular bits are rarely met by accident, unless the answer is simply an input.
static int32_t irregularity(const Split *split, const GraphCase *reduced) {
  int32_t score = 0;
  for (uint32_t i = 0; i < split->leaves; i++)
    score += bit_changes(reduced->leaf[i]);
  for (uint32_t i = 0; i < split->outputs; i++) {
    score += reduced->output[i] ? 2 * bit_changes(reduced->output[i]) : -ZERO_PENALTY;
    // Few operations can have lost bits on the way to an answer that is odd and far from zero.
    const uint32_t top = reduced->output[i] >> (split->machine->bits - 2);
    score += FULL_BONUS * (int32_t)((reduced->output[i] & 1) + (top == 2 ? 2 : top != 0));
    for (uint32_t j = 0; j < split->leaves; j++)
      if (reduced->output[i] == reduced->leaf[j])
        score -= 2 * bit_changes(reduced->output[i]) + 3 * FULL_BONUS;
  }
  return score;
}

typedef struct {
  const Case *test; // NULL once taken
  int32_t score, repeats;
} RankedTest;

// Takes the test whose answer the sample has least often, and of those the best by `sign * score`.
static void take_best(const Split *split, TestSample *sample, RankedTest *ranked, size_t count,
                      int32_t sign) {
  RankedTest *best = NULL;
  for (size_t i = 0; i < count; i++)
    if (ranked[i].test && (!best || sign * (ranked[i].score - best->score) >
                                        (sign < 0 ? CORNER_REPEAT_PENALTY : REPEAT_PENALTY) *
                                            (ranked[i].repeats - best->repeats)))
      best = &ranked[i];
  if (!best)
    return;
  const bool added = sample_add(split, sample, best->test);
  best->test = NULL;
  for (size_t i = 0; added && i < count; i++) {
    GraphCase reduced;
    if (ranked[i].test && split_case(split, ranked[i].test, &reduced))
      ranked[i].repeats += same_outputs(split, &reduced, &sample->at[sample->count - 1]);
  }
}

// An answer such as 0 or 1 says little, so it takes more of them to reject a candidate.
uint32_t sample_probes(const Split *split) {
  const Cases *tests = &split->goal->tests;
  uint32_t telling = 0;
  for (size_t i = 0; i < tests->count && i < TESTS_RANKED && telling < FEW_PROBES; i++) {
    GraphCase reduced;
    telling += split->outputs && split_case(split, &tests->items[i], &reduced) &&
               bit_changes(reduced.output[0]) >= TELLING_BIT_CHANGES;
  }
  return telling == FEW_PROBES ? FEW_PROBES : MAX_PROBES;
}

void sample_choose(const Split *split, TestSample *sample) {
  const Cases *tests = &split->goal->tests;
  const size_t count = tests->count < TESTS_RANKED ? tests->count : TESTS_RANKED;
  RankedTest ranked[TESTS_RANKED];
  for (size_t i = 0; i < count; i++) {
    GraphCase reduced = {0};
    split_case(split, &tests->items[i], &reduced);
    ranked[i] = (RankedTest){&tests->items[i], irregularity(split, &reduced), 0};
  }
  sample->count = 0;
  for (uint32_t i = 0; i < MAX_PROBES; i++)
    take_best(split, sample, ranked, count, 1);
  // Corners show at once that most operations cannot be the last.
  for (uint32_t i = 0; i < CORNERS; i++)
    take_best(split, sample, ranked, count, -1);
  for (uint32_t i = 0; i < VARIED; i++)
    take_best(split, sample, ranked, count, 0);
  for (uint32_t i = sample->count; i < SAMPLE_SIZE; i++)
    sample->at[i] = sample->at[0];
  sample->probes = sample_probes(split);
}
