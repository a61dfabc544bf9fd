#include "problem/cases/case.h"

#include "base/alloc.h"

#include <stdlib.h>

Words words_copy(const Word *items, size_t count) {
  return (Words){alloc_copy(items, count, sizeof *items), count, count};
}

void words_add_new(Words *words, Word word) {
  for (size_t i = 0; i < words->count; i++)
    if (words->items[i] == word)
      return;
  LIST_PUSH(words, word);
}

int32_t words_compare(const Words *left, const Words *right) {
  for (size_t i = 0; i < left->count && i < right->count; i++)
    if (left->items[i] != right->items[i])
      return left->items[i] < right->items[i] ? -1 : 1;
  return (left->count > right->count) - (left->count < right->count);
}

Case case_copy(const Case *original) {
  Case copy = *original;
  copy.input = words_copy(original->input.items, original->input.count);
  copy.expected = words_copy(original->expected.items, original->expected.count);
  copy.output = words_copy(original->output.items, original->output.count);
  copy.start.stream =
      alloc_copy(original->start.stream, original->start.stream_count, sizeof(Word));
  return copy;
}

void case_free(Case *test) {
  free(test->input.items);
  free(test->expected.items);
  free(test->output.items);
  free((void *)test->start.stream);
  *test = (Case){0};
}

void cases_free(Cases *cases) {
  for (size_t i = 0; i < cases->count; i++)
    case_free(&cases->items[i]);
  free(cases->items);
  *cases = (Cases){0};
}

bool case_passed(const Contract *contract, const Case *test, const Run *run) {
  if (run->fault || run->output.count != test->output.count)
    return false;
  if (contract->fragment && (run->halted || run->left_traces))
    return false;
  for (size_t i = 0; i < test->output.count; i++)
    if (word_cut(run->output.items[i], contract->machine->bits) != test->output.items[i])
      return false;
  for (uint32_t i = 0; contract->results >> i; i++)
    if (contract->results >> i & 1 && run->registers[i] != test->registers[i])
      return false;
  return true;
}
