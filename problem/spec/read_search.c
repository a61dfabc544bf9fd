// Reads the `search` object, and the flags that override its keys, by the same rules.
#include "base/alloc.h"
#include "base/suggest.h"
#include "problem/spec/reading.h"

#include <stdlib.h>
#include <string.h>
#include <strings.h>

enum { DEFAULT_STEPS = 2000, MAX_CONSTANTS = 65536, MAX_OPS = 256 };

typedef bool ReadKey(const SpecReader *reader, const JsonNode *node, Spec *spec);

static bool read_constants(const SpecReader *reader, const JsonNode *node, Spec *spec) {
  SearchLimits *search = &spec->search;
  const uint32_t bits = spec->contract.machine->bits;
  search->constants.count = 0;
  search->any_constants = span_is(node_span(reader, node), "any");
  search->has_constants = !search->any_constants;
  if (search->any_constants || span_is(node_span(reader, node), "none"))
    return true;
  Words listed = {0};
  const bool done = read_words(reader, node, "constants", MAX_CONSTANTS, bits, &listed);
  for (size_t i = 0; i < listed.count; i++)
    words_add_new(&search->constants, listed.items[i]);
  free(listed.items);
  return done;
}

// Without these no program could meet the spec, so listing them is optional.
static bool is_indispensable(const Spec *spec, const Op *op) {
  return op->kind == OP_READ || op->kind == OP_WRITE ||
         (op->kind == OP_HALT && spec->contract.machine->on_off_end && !spec->contract.fragment);
}

static bool read_op(const SpecReader *reader, const JsonNode *node, Spec *spec) {
  const Machine *machine = spec->contract.machine;
  char *name = node_copy(reader, node);
  Suggestion suggestion = {.typed = name};
  uint64_t rows = 0;
  for (uint32_t i = 0; i < machine->op_count; i++) {
    rows |= (uint64_t)(strcasecmp(name, machine->ops[i].mnemonic) == 0) << i;
    suggest_offer(&suggestion, machine->ops[i].mnemonic);
  }
  if (!rows)
    READ_FAIL(reader, node, "'%.60s' is not an instruction that is searched on %s%s", name,
              machine->name, suggest_sentence(&suggestion));
  free(name);
  spec->search.ops |= rows;
  return rows != 0;
}

static bool read_ops(const SpecReader *reader, const JsonNode *node, Spec *spec) {
  const Machine *machine = spec->contract.machine;
  JsonItems items;
  if (!read_items(reader, node, "ops", MAX_OPS, &items))
    return false;
  spec->search.ops = 0;
  for (uint32_t i = 0; i < machine->op_count; i++)
    spec->search.ops |= (uint64_t)is_indispensable(spec, &machine->ops[i]) << i;
  for (size_t i = 0; i < items.count; i++)
    if (!read_op(reader, &items.items[i], spec))
      return false;
  return true;
}

static bool read_registers(const SpecReader *reader, const JsonNode *node, Spec *spec) {
  return read_count(reader, node, "registers", 1, spec->contract.machine->writable_registers,
                    &spec->search.registers);
}

static bool read_steps(const SpecReader *reader, const JsonNode *node, Spec *spec) {
  return read_count(reader, node, "steps", 1, spec->contract.machine->step_limit,
                    &spec->search.steps);
}

static bool read_straight_line(const SpecReader *reader, const JsonNode *node, Spec *spec) {
  return read_boolean(reader, node, "straight_line", &spec->search.straight_line);
}

// A flag's value is words between commas, which stand for one JSON value or a list.
static bool read_flag(const char *flag, const char *typed, ReadKey *read_key, Spec *spec,
                      Error *error) {
  static const char separators[] = ", []";
  Source source;
  if (!source_decode(flag, typed, strlen(typed), &source, error))
    return false;
  JsonNode list = {NODE_LIST, .items = alloc_zeroed(source.length, sizeof(JsonNode))};
  for (size_t at = strspn(source.text, separators); at < source.length;) {
    const size_t length = strcspn(source.text + at, separators);
    list.items[list.count++] = (JsonNode){NODE_WORD, (uint32_t)at, .count = length};
    at += length + strspn(source.text + at + length, separators);
  }
  const bool done =
      read_key(&(SpecReader){&source, error}, list.count == 1 ? list.items : &list, spec);
  if (!done)
    error_in(error, flag, "%s", error->message);
  node_free(&list);
  source_free(&source);
  return done;
}

bool read_search(const SpecReader *reader, const JsonNode *node, const SpecOverrides *overrides,
                 Spec *spec) {
  const Machine *machine = spec->contract.machine;
  spec->search = (SearchLimits){.ops = UINT64_MAX >> (64 - machine->op_count),
                                .registers = machine->writable_registers,
                                .steps = DEFAULT_STEPS};
  struct {
    const char *key, *flag, *typed;
    ReadKey *read;
    const JsonNode *value;
  } keys[] = {
      {"constants", "--constants", overrides->constants, read_constants, NULL},
      {"ops", "--ops", overrides->ops, read_ops, NULL},
      {"registers", "--registers", overrides->registers, read_registers, NULL},
      {"steps", "--steps", overrides->steps, read_steps, NULL},
      {"straight_line", "--straight-line", overrides->straight_line, read_straight_line, NULL},
  };
  JsonField fields[COUNT_OF(keys)];
  for (size_t i = 0; i < COUNT_OF(keys); i++)
    fields[i] = (JsonField){keys[i].key, &keys[i].value};
  if (node && !read_fields(reader, node, "search", fields, COUNT_OF(fields)))
    return false;
  for (size_t i = 0; i < COUNT_OF(keys); i++)
    if (keys[i].typed ? !read_flag(keys[i].flag, keys[i].typed, keys[i].read, spec, reader->error)
                      : keys[i].value && !keys[i].read(reader, keys[i].value, spec))
      return false;
  return true;
}
