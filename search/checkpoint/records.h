// Programs and counterexamples as checkpoints and clusters carry them. Programs are source text and
// cases are inputs alone, so that neither depends on a machine's table or is trusted when read.
#ifndef SEARCH_CHECKPOINT_RECORDS_H
#define SEARCH_CHECKPOINT_RECORDS_H

#include "problem/spec/spec.h"
#include "search/space/space.h"

#include <jansson.h>

bool record_is(const json_t *record, const char *kind);
// False unless the value is an integer in 0..most.
bool record_number(const json_t *value, uint64_t most, uint64_t *number);

json_t *record_of_case(const Case *test);
bool record_to_case(const json_t *record, const Spec *spec, Case *test);
json_t *record_of_program(const Spec *spec, const Code *code);
// NULL unless it holds a program that the core covers.
Program *record_to_program(const json_t *record, const Spec *spec);

// Digests are stored, so what goes into them must never change.
uint64_t digest_number(uint64_t digest, uint64_t number);
uint64_t digest_text(uint64_t digest, const char *text);
uint64_t digest_words(uint64_t digest, const Word *words, size_t count);
// Of the spec's text, its machine and the files that it names.
uint64_t digest_spec(const Spec *spec);
// Of the space as the user states it, and of its pool.
uint64_t digest_space(const Goal *goal);
uint64_t digest_pool(const Goal *goal);
json_t *digest_json(uint64_t digest);

// An object or an array to and from one line of JSON.
void record_pack(const json_t *value, Text *text);
json_t *record_unpack(const Text *text, size_t offset);

#endif
