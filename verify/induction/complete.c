// Tries inputs that begin in a given way, and go on at random.
#include "verify/induction/induction_parts.h"

#include "base/alloc.h"

#include <stdlib.h>

typedef struct {
  Random *random;
  const Words *beginning;
  size_t kept; // of its words
  uint32_t bits;
  Words input;
} Completion;

static int64_t as_number(const Completion *completion, Word word, int64_t low) {
  return low < 0 ? word_signed(word, completion->bits) : word;
}

// Values at or next to recent ones bring out ties and common divisors.
static int64_t add_value(Completion *completion, int64_t low, int64_t high) {
  Random *random = completion->random;
  const size_t count = completion->input.count;
  int64_t value = random_between(random, low, high);
  if (count < completion->kept) {
    value = as_number(completion, completion->beginning->items[count], low);
  } else if (count && random_below(random, 2)) {
    const Word recent =
        completion->input.items[count - 1 - random_below(random, count < 3 ? (uint32_t)count : 3)];
    value = as_number(completion, recent, low) +
            (random_below(random, 2) ? 0 : (int64_t)random_below(random, 3) - 1);
  } else if (random_below(random, 4) == 0) {
    value = 0;
  }
  value = value < low ? low : value > high ? high : value;
  LIST_PUSH(&completion->input, word_cut(value, completion->bits));
  return value;
}

static bool offer(void *context, const ModelRun *run, const ReadValue *read, Word *word) {
  Completion *completion = context;
  if (read->low > read->high || run->values.count == MAX_ARRAY)
    return false;
  *word = word_cut(add_value(completion, read->low, read->high), completion->bits);
  return true;
}

static void add_declared(const Spec *spec, Completion *completion) {
  int64_t last[MAX_INPUTS];
  for (uint32_t i = 0; i < spec->input_count; i++) {
    const Input *input = &spec->inputs[i];
    const int64_t count = input->count_input != NO_INPUT ? last[input->count_input]
                          : input->is_array              ? input->count
                                                         : 1;
    last[i] = input->min;
    for (int64_t k = 0; k < count; k++)
      last[i] = add_value(completion, input->ascending ? last[i] : input->min, input->max);
  }
}

void try_completions(Check *check, const Words *beginning, size_t used) {
  const Spec *spec = check->spec;
  Completion completion = {
      .random = &check->random, .beginning = beginning, .bits = spec->contract.machine->bits};
  ModelRun run FREED_BY(model_run_free) = {0};
  for (uint32_t i = 0; i < COMPLETIONS && !check_failed(check) && !budget_spent(&check->budget);
       i++) {
    const size_t kept = used - 1 + i % 4;
    completion.kept = i % 4 == 3 || kept > beginning->count ? beginning->count : kept;
    completion.input.count = 0;
    if (spec->model)
      model_run_fed(&spec->model->code, &(ModelFeed){offer, NULL, &completion}, &run);
    else
      add_declared(spec, &completion);
    check_input(check, &completion.input, NULL, NULL);
  }
  free(completion.input.items);
}
