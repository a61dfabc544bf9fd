// What the moves know of a task and of a guess before they draw: names, constants and places.
#include "search/examples/guess_draft.h"

#include "base/alloc.h"

static void add_hint(GuessVocabulary *vocabulary, int64_t value) {
  bool is_new = value >= INT16_MIN && value <= INT16_MAX && (value < -1 || value > 2);
  for (uint32_t i = 0; i < vocabulary->hint_count; i++)
    is_new &= vocabulary->hints[i] != value;
  if (is_new && vocabulary->hint_count < MAX_HINTS)
    vocabulary->hints[vocabulary->hint_count++] = (int16_t)value;
}

// The least and the greatest output, and any that is frequent, may well be constants of the task.
static void find_hints(const Case *const *examples, uint32_t example_count, uint32_t bits,
                       GuessVocabulary *vocabulary) {
  enum { SAMPLE = 256, FREQUENT = 12 };
  int64_t sample[SAMPLE];
  uint32_t count = 0;
  int64_t least = INT16_MAX;
  int64_t most = INT16_MIN;
  for (size_t i = 0; i < example_count; i++)
    for (size_t k = 0; k < examples[i]->expected.count; k++) {
      const int64_t value = word_signed(examples[i]->expected.items[k], bits);
      least = value < least ? value : least;
      most = value > most ? value : most;
      if (count < SAMPLE && k < 4)
        sample[count++] = value;
    }
  add_hint(vocabulary, least);
  add_hint(vocabulary, most);
  for (uint32_t i = 0; i < count; i++) {
    uint32_t equal = 0;
    for (uint32_t k = 0; k < count; k++)
      equal += sample[k] == sample[i];
    if (equal * FREQUENT > count)
      add_hint(vocabulary, sample[i]);
  }
}

void guess_vocabulary(const InputLayout *layout, const Case *const *examples,
                      uint32_t example_count, uint32_t bits, GuessVocabulary *vocabulary) {
  uint32_t counts = 0; // the scalars that give a length
  *vocabulary = (GuessVocabulary){0};
  for (uint8_t i = 0; i < layout->count; i++) {
    const InputField *field = &layout->at[i];
    const bool has_own_length = field->kind != FIELD_COUNTED || field->factors[0] == NO_FIELD ||
                                field->factors[1] != NO_FIELD || field->offset;
    if (field->kind == FIELD_SCALAR || has_own_length)
      vocabulary->fields[vocabulary->field_count++] = i;
    if (field->kind == FIELD_SCALAR)
      continue;
    counts |= field->factors[0] == NO_FIELD ? 0 : 1U << field->factors[0];
    counts |= field->factors[1] == NO_FIELD ? 0 : 1U << field->factors[1];
    vocabulary->bounds[vocabulary->bound_count++] = has_own_length ? i : field->factors[0];
    for (uint32_t k = 0; k < field->width; k++)
      vocabulary->lengths[vocabulary->array_count++] = has_own_length ? i : field->factors[0];
  }
  for (uint8_t i = 0; i < layout->count; i++)
    if (layout->at[i].kind == FIELD_SCALAR && !(counts >> i & 1) && !layout_has_passes(layout)) {
      vocabulary->targets[vocabulary->target_count++] = i;
      if (!vocabulary->array_count)
        vocabulary->bounds[vocabulary->bound_count++] = i;
    }
  find_hints(examples, example_count, bits, vocabulary);
  for (size_t i = 0; i < SAMPLED_INPUTS; i++) {
    const Words *input = &examples[i * example_count / SAMPLED_INPUTS]->input;
    if (input->count)
      vocabulary->inputs[i] = (int16_t)input->items[input->count - 1 - i % (input->count + 1) / 2];
  }
}

void guess_survey(const Guess *guess, GuessSurvey *survey) {
  survey->value_count = survey->statement_count = survey->owner_count = survey->local_count = 0;
  survey->variables = survey->depths[0] = survey->parents[0] = 0;
  survey->has_spare = false;
  survey->constant_count = 0;
  survey->owners[survey->owner_count++] = 0;
  uint32_t parent = 0;
  for (uint8_t i = 1; i < guess->at[0].size; parent = i++) {
    const GuessNode node = guess->at[i];
    while (parent + guess->at[parent].size <= i)
      parent = survey->parents[parent];
    const uint32_t above = guess->at[parent].kind;
    const bool is_statement = guess_is_statement(node.kind);
    const bool is_target = above == GUESS_SWAP || (above == GUESS_ASSIGN && i == parent + 1);
    survey->parents[i] = (uint8_t)parent;
    survey->depths[i] = (uint8_t)(survey->depths[parent] +
                                  (above == GUESS_WHILE || (above == GUESS_FOR && is_statement)));
    survey->values[survey->value_count] = survey->statements[survey->statement_count] =
        survey->owners[survey->owner_count] = i;
    survey->value_count += !is_statement && !is_target;
    survey->statement_count += is_statement;
    survey->owner_count += guess_has_body(node.kind);
    survey->variables |= node.kind == GUESS_VARIABLE ? 1U << node.value : 0;
    survey->constants[survey->constant_count] = node.value;
    survey->constant_count += node.kind == GUESS_CONSTANT && node.value > 2;
    survey->has_spare |= node.kind == GUESS_ELEMENT && node.value == SPARE_ARRAY;
  }
  for (uint32_t number = FIRST_LOCAL; number < FIRST_COUNTER; number++) {
    survey->locals[survey->local_count] = (uint8_t)number;
    survey->local_count += survey->variables >> number & 1;
  }
}
