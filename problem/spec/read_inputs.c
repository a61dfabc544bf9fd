// Reads the inputs' names, ranges and array shapes.
#include "base/alloc.h"
#include "problem/spec/reading.h"

#include <ctype.h>
#include <inttypes.h>
#include <string.h>

enum { MAX_NAME = 60 };

static bool has_name(const Input *input, Span name) {
  return strlen(input->name) == name.length && memcmp(input->name, name.text, name.length) == 0;
}

int32_t spec_find_input(const Spec *spec, Span name) {
  int32_t found = NO_INPUT;
  uint32_t alike = 0;
  for (int32_t i = 0; i < (int32_t)spec->input_count; i++) {
    if (has_name(&spec->inputs[i], name))
      return i;
    if (span_is(name, spec->inputs[i].name)) {
      found = i;
      alike++;
    }
  }
  return alike == 1 ? found : NO_INPUT;
}

static bool is_name(Span name) {
  for (size_t i = 0; i < name.length; i++)
    if (!isalnum((uint8_t)name.text[i]) && name.text[i] != '_')
      return false;
  return name.length && name.length <= MAX_NAME && !isdigit((uint8_t)name.text[0]);
}

static bool check_name(const SpecReader *reader, const JsonNode *node, const Spec *spec) {
  if (!read_string(reader, node, "an input's name"))
    return false;
  const Span name = node_span(reader, node);
  if (!is_name(name))
    return READ_FAIL(reader, node,
                     "an input's name is up to %d letters, digits and _, not starting with a digit",
                     MAX_NAME);
  const int32_t earlier = spec_find_input(spec, name);
  return earlier == NO_INPUT || !has_name(&spec->inputs[earlier], name) ||
         READ_FAIL(reader, node, "there is already an input named '%.*s'", SPAN(name));
}

static bool read_range(const SpecReader *reader, const JsonNode *min, const JsonNode *max,
                       const Machine *machine, Input *input) {
  const int64_t mask = word_mask(machine->bits);
  const int64_t lowest = machine->is_signed ? -(mask + 1) / 2 : 0;
  const int64_t highest = machine->is_signed ? mask / 2 : mask;
  input->max = highest;
  if (max && !read_integer(reader, max, "max", lowest, mask, &input->max))
    return false;
  input->is_unsigned = !machine->is_signed || input->max > highest;
  input->min = input->is_unsigned ? 0 : lowest;
  if (!min)
    return true;
  if (!read_integer(reader, min, "min", lowest, mask, &input->min))
    return false;
  if (input->is_unsigned && input->min < 0)
    return READ_FAIL(reader, min,
                     "a max above %" PRId64 " makes the input unsigned, so min cannot be negative",
                     highest);
  return input->min <= input->max ||
         READ_FAIL(reader, min, "min is above max, which is %" PRId64 "%s", input->max,
                   max ? "" : " by default");
}

static bool read_length(const SpecReader *reader, const JsonNode *node, Spec *spec,
                        const bool *has_min, Input *input) {
  input->is_array = true;
  const Span name = node_span(reader, node);
  if (!is_name(name))
    return read_count(reader, node, "count", 0, MAX_ARRAY, &input->count);
  input->count_input = spec_find_input(spec, name);
  if (input->count_input == NO_INPUT || spec->inputs[input->count_input].is_array)
    return READ_FAIL(reader, node, "count must be a number or an earlier single input, not '%.*s'",
                     SPAN(name));
  Input *length = &spec->inputs[input->count_input];
  if (!has_min[input->count_input])
    length->min = 0;
  return (length->min >= 0 && length->max >= 0 && length->max <= MAX_ARRAY) ||
         READ_FAIL(reader, node,
                   "'%s' is a length, so give it a min of 0 or more and a max of at most %d",
                   length->name, MAX_ARRAY);
}

static bool read_order(const SpecReader *reader, const JsonNode *node, Input *input) {
  if (!input->is_array)
    return READ_FAIL(reader, node, "only an array, which has a count, can have an order");
  input->ascending = span_is(node_span(reader, node), "ascending");
  return input->ascending || READ_FAIL(reader, node, "the only order is \"ascending\"");
}

static bool read_input(const SpecReader *reader, const JsonNode *node, Spec *spec, bool *has_min,
                       const JsonNode **at) {
  const JsonNode *name = NULL, *min = NULL, *max = NULL, *count = NULL, *order = NULL;
  const JsonField fields[] = {{"name", &name},   {"min", &min},     {"max", &max},
                              {"count", &count}, {"order", &order}, {"at", at}};
  if (node->kind == NODE_STRING || node->kind == NODE_WORD)
    name = node;
  else if (!read_fields(reader, node, "an input", fields, COUNT_OF(fields)))
    return false;
  if (!name)
    return READ_FAIL(reader, node, "this input needs a \"name\"");
  if (spec->model && (min || max || count || order))
    return READ_FAIL(reader, node,
                     "the model gives the domain, so an input has only a \"name\" and an \"at\"");
  Input input = {.count_input = NO_INPUT, .at = AT_STREAM};
  if (!check_name(reader, name, spec) ||
      !read_range(reader, min, max, spec->contract.machine, &input) ||
      (count && !read_length(reader, count, spec, has_min, &input)) ||
      (order && !read_order(reader, order, &input)))
    return false;
  input.name = node_copy(reader, name);
  has_min[spec->input_count] = min != NULL;
  spec->inputs[spec->input_count++] = input;
  return true;
}

bool read_inputs(const SpecReader *reader, const JsonNode *node, Spec *spec,
                 const JsonNode **places) {
  JsonItems items;
  if (!read_items(reader, node, "inputs", MAX_INPUTS, &items))
    return false;
  spec->inputs = alloc_zeroed(items.count, sizeof *spec->inputs);
  bool has_min[MAX_INPUTS] = {0};
  int64_t values = 0;
  for (size_t i = 0; i < items.count; i++) {
    if (!read_input(reader, &items.items[i], spec, has_min, &places[i]))
      return false;
    const Input *input = &spec->inputs[i];
    if (input->count_input != NO_INPUT)
      values += spec->inputs[input->count_input].max;
    else
      values += input->is_array ? input->count : 1;
    if (values > MAX_VALUES)
      return READ_FAIL(reader, &items.items[i], "the inputs hold more than the limit of %d values",
                       MAX_VALUES);
  }
  return true;
}
