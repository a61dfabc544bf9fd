// Reads the listed tests, and finds those that contradict the rest of the spec or each other.
#include "base/alloc.h"
#include "problem/cases/oracle.h"
#include "problem/spec/reading.h"
#include "problem/spec/table.h"

#include <stdlib.h>

static bool read_test(const SpecReader *reader, const JsonNode *node, uint32_t bits, Case *test) {
  const JsonNode *input = NULL, *expected = NULL;
  const JsonField fields[] = {{"input", &input}, {"expected", &expected}};
  if (!read_fields(reader, node, "a test", fields, COUNT_OF(fields)))
    return false;
  if (!input || !expected)
    return READ_FAIL(reader, node, "this test needs \"%s\", even if it is []",
                     input ? "expected" : "input");
  return read_words(reader, input, "input", MAX_VALUES, bits, &test->input) &&
         read_words(reader, expected, "expected", MAX_VALUES, bits, &test->expected);
}

static bool read_table(const Source *source, Spec *spec, Error *error) {
  ExampleTable table = {0};
  const bool done = table_read(source, spec, &table, error);
  spec->tests = table.examples;
  spec->test_offsets = table.offsets;
  spec->layout = table.layout;
  text_add(&spec->warnings, "%s", text_string(&table.warnings));
  text_free(&table.warnings);
  return done;
}

bool read_tests(const SpecReader *reader, const JsonNode *node, Spec *spec) {
  if (spec->is_table)
    return read_table(&spec->source, spec, reader->error);
  if (node && node->kind == NODE_STRING) {
    Text path FREED_BY(text_free) = {0};
    const bool done = find_named_file(reader, node, "the table of examples", &path) &&
                      source_read(path.bytes, &spec->table, reader->error) &&
                      read_table(&spec->table, spec, reader->error);
    return done;
  }
  JsonItems items;
  if (!read_items(reader, node, "tests", MAX_TESTS, &items))
    return false;
  spec->tests = (Cases){alloc_zeroed(items.count, sizeof(Case)), items.count, items.count};
  spec->test_offsets = alloc_zeroed(items.count, sizeof *spec->test_offsets);
  for (size_t i = 0; i < items.count; i++) {
    spec->test_offsets[i] = items.items[i].offset;
    if (!read_test(reader, &items.items[i], spec->contract.machine->bits, &spec->tests.items[i]))
      return false;
  }
  return true;
}

static void describe_test(const Spec *spec, const Case *test, Text *text) {
  text_add(text, "expects ");
  describe_words(spec->contract.machine, &test->expected, text);
  text_add(text, " for ");
  spec_describe_input(spec, test->input.items, test->input.count, text);
}

// Frees `message`.
static bool refuse(const SpecReader *reader, const JsonNode *node, Text *message) {
  READ_FAIL(reader, node, "%s", text_string(message));
  text_free(message);
  return false;
}

static bool agrees_with_oracle(const SpecReader *reader, const JsonNode *node, const Spec *spec,
                               const Case *test) {
  Case made;
  if (spec_case(spec, test->input.items, test->input.count, &test->start, &made, reader->error) !=
      CASE_MADE)
    return false;
  Text message = {0};
  if (words_compare(&made.expected, &test->expected) != 0) {
    text_add(&message, "this test ");
    describe_test(spec, test, &message);
    text_add(&message, ", but the %s ",
             spec->model          ? "model gives"
             : spec->has_formulas ? "formulas give"
                                  : "reference gives");
    describe_words(spec->contract.machine, &made.expected, &message);
  }
  case_free(&made);
  return !message.length || refuse(reader, node, &message);
}

static bool check_test(const SpecReader *reader, const JsonNode *node, const Spec *spec,
                       bool ask_oracle, Random *random, Case *test) {
  Binding binding;
  Text why FREED_BY(text_free) = {0};
  const CaseStatus status =
      oracle_admit(spec, test->input.items, test->input.count, &binding, &why, reader->error);
  if (status == CASE_OUTSIDE)
    READ_FAIL(reader, node, "this test's input is outside the domain: %s", text_string(&why));
  if (status != CASE_MADE)
    return false;
  const Start unknowns = oracle_unknowns(spec, random);
  oracle_lay_input(&binding, &unknowns, test);
  if (ask_oracle && !agrees_with_oracle(reader, node, spec, test))
    return false;
  return oracle_lay_output(spec, test) ||
         READ_FAIL(reader, node, "this test expects %zu values, but there are %u outputs",
                   test->expected.count, spec->output_count);
}

static int compare_tests(const void *left, const void *right, void *tests) {
  const uint32_t a = *(const uint32_t *)left;
  const uint32_t b = *(const uint32_t *)right;
  const Case *items = tests;
  const int32_t order = words_compare(&items[a].input, &items[b].input);
  return order ? order : (a > b) - (a < b);
}

static bool begins_with(const Words *words, const Words *prefix) {
  return prefix->count <= words->count &&
         words_compare(&(Words){words->items, prefix->count, 0}, prefix) == 0;
}

static bool refuse_pair(const SpecReader *reader, const Spec *spec, uint32_t earlier,
                        uint32_t later) {
  const Case *first = &spec->tests.items[earlier];
  const Case *second = &spec->tests.items[later];
  Error place;
  error_at(&place, reader->source, spec->test_offsets[earlier], "%s", "");
  Text message = {0};
  text_add(&message, "contradictory tests: this one ");
  describe_test(spec, second, &message);
  text_add(&message, ", but test %u (line %u) ", earlier + 1, place.line);
  describe_test(spec, first, &message);
  if (first->input.count != second->input.count)
    text_add(&message, "; a program cannot see where its input ends, so put the length first");
  return refuse(reader, &(JsonNode){.offset = spec->test_offsets[later]}, &message);
}

// A run that halts on some input halts alike on any longer input that begins with it.
static bool check_pairs(const SpecReader *reader, const Spec *spec) {
  const Case *items = spec->tests.items;
  for (size_t i = 1, root = 0; i < spec->tests.count; i++) {
    const uint32_t a = spec->test_order[root];
    const uint32_t b = spec->test_order[i];
    if (!begins_with(&items[b].input, &items[a].input))
      root = i;
    else if (words_compare(&items[a].expected, &items[b].expected) != 0)
      return refuse_pair(reader, spec, a < b ? a : b, a < b ? b : a);
  }
  return true;
}

bool check_tests(const SpecReader *reader, Deadline deadline, Spec *spec) {
  const SpecReader of_table = {&spec->table, reader->error};
  reader = spec->table.text ? &of_table : reader;
  Random random = {0};
  spec->test_order = alloc_zeroed(spec->tests.count, sizeof *spec->test_order);
  bool ask_oracle = spec_has_oracle(spec);
  for (uint32_t i = 0; i < spec->tests.count; i++) {
    spec->test_order[i] = i;
    if (ask_oracle && deadline_passed(deadline)) {
      ask_oracle = false;
      text_add(&spec->warnings, "stopped after %u of %zu tests were checked against the spec\n", i,
               spec->tests.count);
    }
    if (!check_test(reader, &(JsonNode){.offset = spec->test_offsets[i]}, spec, ask_oracle, &random,
                    &spec->tests.items[i]))
      return false;
  }
  qsort_r(spec->test_order, spec->tests.count, sizeof *spec->test_order, compare_tests,
          spec->tests.items);
  return check_pairs(reader, spec);
}
