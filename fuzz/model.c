// Fuzzes models: the preprocessor, the parser, flat code, shapes and the drawing of cases. Input
// that has no "main" becomes the body of one.
#include "fuzz/fuzz.h"
#include "problem/spec/spec.h"
#include "verify/part.h"

#include <stdlib.h>
#include <string.h>

static bool is_in_some_shape(const SpecModel *model, const Words *input) {
  const InputShapes *shapes = &model->shapes;
  for (size_t i = 0; i < shapes->count; i++) {
    bool holds = shapes->items[i].length == input->count && !shapes->items[i].is_rejected;
    for (size_t k = 0; holds && k < input->count; k++) {
      const ShapeSlot *range = &shapes->slots.items[shapes->items[i].first + k];
      const InputSlot slot = {range->min, range->max, 0, 0};
      const int64_t value = slot_value(&slot, input->items[k], model->code.word_bits);
      holds = slot_clamp(&slot, value) == value;
    }
    if (holds)
      return true;
  }
  return !shapes->is_complete && input->count >= shapes->open_length;
}

// Every generated case must lie in a shape, since a proof would otherwise pass over it.
static void check_cases(const Spec *spec) {
  Cases cases FREED_BY(cases_free) = {0};
  Error error;
  if (!spec_test_vectors(spec, 1, 8, &cases, &error))
    check_error(&error);
  for (size_t i = 0; i < cases.count; i++)
    assert(is_in_some_shape(spec->model, &cases.items[i].input));
}

int LLVMFuzzerTestOneInput(const uint8_t *data, size_t size) {
  const bool is_body = !memmem(data, size, "main", 4);
  Text text FREED_BY(text_free) = {0};
  text_add(&text, "%s", is_body ? "int main(void) { int x = input(-9, 9), a[3] = {1};\n" : ";");
  text_add_bytes(&text, data, size);
  text_add(&text, "%s", is_body ? "\n}" : "");
  try_spec("fuzzed.c", &text, check_cases);
  return 0;
}
