// Sorts and weighs the examples for climbing.
#include "search/examples/climb.h"

#include "base/alloc.h"

#include <stdlib.h>

enum { DISTANCE_SAMPLES = 512 };

typedef struct {
  const Case *example;
  uint64_t size;
  size_t index;
} SizedExample;

static int by_size(const void *left, const void *right) {
  const SizedExample *x = left;
  const SizedExample *y = right;
  if (x->size != y->size)
    return x->size < y->size ? -1 : 1;
  return x->index < y->index ? -1 : 1;
}

static int by_word(const void *left, const void *right) {
  return (*(const Word *)left > *(const Word *)right) -
         (*(const Word *)left < *(const Word *)right);
}

static Word magnitude(Word word, uint32_t bits) {
  return (Word)llabs(word_signed(word_cut(word, bits), bits));
}

// By the number of values, and then by their magnitudes.
static uint64_t size_of(const Case *example, uint32_t bits) {
  uint64_t sum = 0;
  for (size_t i = 0; i < example->input.count; i++)
    sum += magnitude(example->input.items[i], bits);
  return (uint64_t)(2 * example->input.count + example->expected.count) << 44 | sum;
}

// An output is near if it is nearer than a half, a quarter... of the other outputs would be.
static void find_near(ClimbTask *task, uint32_t lane_bits) {
  Word distances[DISTANCE_SAMPLES] = {0};
  Random random = {0};
  const uint32_t among = task->count < 2 * BATCH_LANES ? task->count : 2 * BATCH_LANES;
  for (uint32_t i = 0; i < DISTANCE_SAMPLES; i++) {
    const Words *one = &task->examples[random_below(&random, among)]->expected;
    const Words *other = &task->examples[random_below(&random, among)]->expected;
    if (!one->count || !other->count)
      continue;
    const uint32_t at = random_below(&random, (uint32_t)one->count);
    const uint32_t other_at =
        task->outputs > 0 && at < other->count ? at : random_below(&random, (uint32_t)other->count);
    distances[i] = magnitude(one->items[at] - other->items[other_at], lane_bits);
  }
  qsort(distances, DISTANCE_SAMPLES, sizeof distances[0], by_word);
  for (uint32_t k = 0; k < NEAR_LEVELS; k++)
    task->near[k] = distances[DISTANCE_SAMPLES / 2 >> k];
}

// Otherwise a guess that always writes the most common answer would be hard to beat.
static void weigh(ClimbTask *task) {
  const uint32_t sampled = task->count < 256 ? task->count : 256;
  for (uint32_t i = 0; i < task->count; i++) {
    uint32_t equal = 0;
    for (uint32_t k = 0; k < sampled; k++)
      equal += !words_compare(&task->examples[i]->expected,
                              &task->examples[(size_t)k * task->count / sampled]->expected);
    task->weights[i] = (uint8_t)(FULL_WEIGHT - (FULL_WEIGHT - 1) * equal / sampled);
  }
}

static int32_t outputs_of_a_run(const ClimbTask *task) {
  int32_t outputs = -1;
  for (uint32_t i = 0; i < task->count; i++) {
    const Case *example = task->examples[i];
    InputSpan spans[MAX_FIELDS];
    uint32_t passes = 0;
    while (layout_locate(&task->layout, &example->input, passes, spans))
      passes++;
    if (!passes)
      continue;
    if (outputs < 0)
      outputs = (int32_t)(example->expected.count / passes);
    if ((size_t)outputs * passes != example->expected.count)
      return -1;
  }
  return outputs;
}

bool climb_task_init(ClimbTask *task, const InputLayout *layout, const Case *const *examples,
                     size_t count, uint32_t bits) {
  const uint32_t lane_bits = bits <= 16 ? 16 : 32;
  SizedExample *sized = alloc_zeroed(count + 1, sizeof *sized);
  size_t fitting = 0;
  for (size_t i = 0; i < count; i++)
    if (examples[i]->input.count <= MOST_LIST_LENGTH &&
        examples[i]->expected.count <= MOST_LIST_LENGTH)
      sized[fitting++] = (SizedExample){examples[i], size_of(examples[i], lane_bits), i};
  qsort(sized, fitting, sizeof *sized, by_size);
  *task = (ClimbTask){*layout, .bits = bits, .examples = alloc_zeroed(fitting + 1, sizeof(Case *)),
                      .weights = alloc_zeroed(fitting + 1, 1)};
  for (size_t i = 0; i < fitting; i++) {
    const Words *input = &sized[i].example->input;
    bool is_repeat = false;
    for (size_t k = i; k-- && sized[k].size == sized[i].size && !is_repeat;)
      is_repeat = !words_compare(input, &sized[k].example->input);
    if (!is_repeat)
      task->examples[task->count++] = sized[i].example;
    for (size_t k = 0; k < input->count; k++)
      task->may_be_unsigned |= input->items[k] >> (lane_bits - 2) == 2;
  }
  free(sized);
  if (!task->count)
    return false;
  task->outputs = outputs_of_a_run(task);
  if (!task->outputs)
    return false;
  guess_vocabulary(layout, task->examples, task->count, lane_bits, &task->vocabulary);
  find_near(task, lane_bits);
  weigh(task);
  task->batches = alloc_zeroed(task->count / BATCH_LANES + 1, sizeof *task->batches);
  for (uint32_t first = 0; first < task->count; first += BATCH_LANES)
    example_batch_fill(&task->batches[task->batch_count++], layout, bits, task->examples + first,
                       task->weights + first,
                       task->count - first < BATCH_LANES ? task->count - first : BATCH_LANES);
  return true;
}

void climb_task_free(ClimbTask *task) {
  for (uint32_t i = 0; i < task->batch_count; i++)
    example_batch_free(&task->batches[i]);
  free(task->batches);
  free(task->examples);
  free(task->weights);
}
