#include "search/checkpoint/records.h"

#include "base/alloc.h"
#include "search/space/sketch.h"

#include <inttypes.h>
#include <stdlib.h>
#include <string.h>
#include <xxhash.h>

bool record_is(const json_t *record, const char *kind) {
  const char *stated = json_string_value(json_object_get(record, "record"));
  return stated && strcmp(stated, kind) == 0;
}

bool record_number(const json_t *value, uint64_t most, uint64_t *number) {
  *number = (uint64_t)json_integer_value(value);
  return json_is_integer(value) && json_integer_value(value) >= 0 && *number <= most;
}

static json_t *words_json(const Word *words, size_t count) {
  json_t *list = json_array();
  for (size_t i = 0; i < count; i++)
    json_array_append_new(list, json_integer(words[i]));
  return list;
}

static bool read_words(const json_t *list, Word most, Word *words, size_t room) {
  bool sound = json_array_size(list) <= room;
  for (size_t i = 0; sound && i < json_array_size(list); i++) {
    uint64_t number = 0;
    sound = record_number(json_array_get(list, i), most, &number);
    words[i] = (Word)number;
  }
  return sound;
}

json_t *record_of_case(const Case *test) {
  const Start *start = &test->start;
  json_t *record = json_pack("{ss so}", "record", "case", "input",
                             words_json(test->input.items, test->input.count));
  if (!start->fragment)
    return record;
  json_t *cells = json_array();
  for (const Cell *cell = start->cells; cell < start->cells + start->cell_count; cell++)
    json_array_append_new(cells, words_json((Word[]){cell->address, cell->value}, 2));
  json_object_set_new(record, "registers", words_json(start->registers, MAX_REGISTERS));
  json_object_set_new(record, "flags", json_integer(start->flags));
  json_object_set_new(record, "memory_seed", json_integer(start->memory_seed));
  json_object_set_new(record, "cells", cells);
  return record;
}

static bool read_unknowns(const json_t *record, Word most, Start *start) {
  const json_t *cells = json_object_get(record, "cells");
  uint64_t flags = 0;
  uint64_t seed = 0;
  bool sound =
      read_words(json_object_get(record, "registers"), most, start->registers, MAX_REGISTERS) &&
      record_number(json_object_get(record, "flags"), ALL_FLAGS, &flags) &&
      record_number(json_object_get(record, "memory_seed"), UINT32_MAX, &seed) &&
      json_array_size(cells) <= MAX_START_CELLS;
  start->flags = (uint8_t)flags;
  start->memory_seed = (uint32_t)seed;
  for (size_t i = 0; sound && i < json_array_size(cells); i++) {
    Word pair[2] = {0};
    sound = read_words(json_array_get(cells, i), most, pair, 2);
    start->cells[start->cell_count++] = (Cell){pair[0], pair[1]};
  }
  return sound;
}

bool record_to_case(const json_t *record, const Spec *spec, Case *test) {
  const json_t *list = json_object_get(record, "input");
  const size_t count = json_array_size(list);
  const Word most = word_mask(spec->contract.machine->bits);
  const bool fragment = spec->contract.fragment;
  Word *input = alloc_zeroed(count + 1, sizeof *input);
  Start unknowns = {.fragment = true};
  Error error;
  const bool made =
      record_is(record, "case") && read_words(list, most, input, count) &&
      (!fragment || read_unknowns(record, most, &unknowns)) &&
      spec_case(spec, input, count, fragment ? &unknowns : NULL, test, &error) == CASE_MADE;
  free(input);
  return made;
}

json_t *record_of_program(const Spec *spec, const Code *code) {
  const Machine *machine = spec->contract.machine;
  Text text FREED_BY(text_free) = {0};
  machine->print(machine, code, &spec->linkage, &text);
  return json_pack("{ss ss}", "record", "program", "text", text_string(&text));
}

Program *record_to_program(const json_t *record, const Spec *spec) {
  const char *text = json_string_value(json_object_get(record, "text"));
  Source source;
  Error error;
  if (!record_is(record, "program") || !text ||
      !source_decode("<checkpoint>", text, strlen(text), &source, &error))
    return NULL;
  Program *program = program_assemble(spec->contract.machine, &source, &spec->linkage, &error);
  source_free(&source);
  if (!program || !program->outside_core)
    return program;
  program_free(program);
  return NULL;
}

uint64_t digest_number(uint64_t digest, uint64_t number) {
  uint8_t bytes[sizeof number];
  for (size_t i = 0; i < sizeof bytes; i++)
    bytes[i] = (uint8_t)(number >> 8 * i);
  return XXH3_64bits_withSeed(bytes, sizeof bytes, digest);
}

uint64_t digest_text(uint64_t digest, const char *text) {
  return XXH3_64bits_withSeed(text ? text : "", text ? strlen(text) : 0, digest);
}

uint64_t digest_words(uint64_t digest, const Word *words, size_t count) {
  for (size_t i = 0; i < count; i++)
    digest = digest_number(digest, words[i]);
  return digest_number(digest, count);
}

// What the core leaves out of a program is known only by how the program behaves.
static uint64_t digest_answers(uint64_t digest, const Spec *spec) {
  enum { SAMPLED_CASES = 256 };
  Cases cases FREED_BY(cases_free) = {0};
  Error error;
  spec_test_vectors(spec, 0, SAMPLED_CASES, &cases, &error);
  for (size_t i = 0; i < cases.count; i++)
    digest = digest_words(digest, cases.items[i].expected.items, cases.items[i].expected.count);
  return digest;
}

uint64_t digest_spec(const Spec *spec) {
  const Program *reference = spec->reference;
  const Machine *machine = spec->contract.machine;
  uint64_t digest = digest_text(0, spec->source.text);
  digest = digest_text(digest_text(digest, machine->name), machine->rules);
  if (spec->table.length)
    digest = digest_text(digest, spec->table.text);
  if (spec->model)
    digest = digest_text(digest, spec->model->source.text);
  if (!reference)
    return digest;
  if (reference->outside_core)
    return digest_answers(digest_number(digest, reference->length), spec);
  for (uint32_t i = 0; i < reference->code.count; i++) {
    const Insn *insn = &reference->code.at[i];
    const Word fields[] = {insn->target,  insn->dst.kind, insn->dst.value, insn->a.kind,
                           insn->a.value, insn->b.kind,   insn->b.value};
    digest = digest_text(digest, reference->machine->ops[insn->op].mnemonic);
    digest = digest_words(digest, fields, COUNT_OF(fields));
  }
  return digest_words(digest, reference->data, reference->data_count);
}

uint64_t digest_pool(const Goal *goal) {
  uint64_t sum = 0; // in any order
  for (size_t i = 0; i < goal->space.constants.count; i++)
    sum += digest_number(0, goal->space.constants.items[i]);
  return sum;
}

// A later release may change the default pool and the order of a machine's table.
uint64_t digest_space(const Goal *goal) {
  const Machine *machine = goal->contract.machine;
  const Space *space = &goal->space;
  uint64_t digest = space->try_constants ? 0 : digest_pool(goal);
  for (uint32_t row = 0; row < machine->op_count; row++)
    if (!(space->ops >> row & 1) && !machine->ops[row].unsearched)
      digest += digest_text(0, machine->ops[row].mnemonic);
  if (goal->sketch)
    digest = digest_number(digest, sketch_digest(goal->sketch));
  const Word limits[] = {space->registers,     space->steps,         space->any_constants,
                         space->try_constants, space->straight_line, goal->all};
  return digest_words(digest, limits, sizeof limits / sizeof *limits);
}

json_t *digest_json(uint64_t digest) {
  return json_sprintf("%016" PRIx64, digest);
}

static int add_to_text(const char *bytes, size_t count, void *text) {
  text_add_bytes(text, bytes, count);
  return 0;
}

void record_pack(const json_t *value, Text *text) {
  json_dump_callback(value, add_to_text, text, JSON_COMPACT);
}

json_t *record_unpack(const Text *text, size_t offset) {
  return offset < text->length ? json_loadb(text->bytes + offset, text->length - offset, 0, NULL)
                               : NULL;
}
