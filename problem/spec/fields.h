// Typed values out of JSON nodes. Each reader sets an error at the node when it returns false.
#ifndef PROBLEM_SPEC_FIELDS_H
#define PROBLEM_SPEC_FIELDS_H

#include "problem/cases/case.h"
#include "problem/spec/json.h"
#include "vm/syntax/scanner.h"

typedef struct {
  const Source *source;
  Error *error;
} SpecReader;

// An object's member, to be found by read_fields. `value` stays NULL if it is absent or null.
typedef struct {
  const char *key;
  const JsonNode **value;
} JsonField;

// A list's items. One value where a list is expected counts as a list of one.
typedef struct {
  const JsonNode *items;
  size_t count;
} JsonItems;

#define READ_FAIL(reader, node, ...)                                                               \
  error_at((reader)->error, (reader)->source, (node)->offset, __VA_ARGS__)

// Keys match in any letter case. An unknown or repeated key is an error.
bool read_fields(const SpecReader *reader, const JsonNode *object, const char *what,
                 const JsonField *fields, size_t count);
bool read_items(const SpecReader *reader, const JsonNode *node, const char *what, size_t limit,
                JsonItems *items); // `node` may be NULL
bool read_string(const SpecReader *reader, const JsonNode *node, const char *what);
bool read_boolean(const SpecReader *reader, const JsonNode *node, const char *what, bool *value);
bool read_integer(const SpecReader *reader, const JsonNode *node, const char *what, int64_t least,
                  int64_t most, int64_t *value);
bool read_count(const SpecReader *reader, const JsonNode *node, const char *what, uint32_t least,
                uint32_t most, uint32_t *value);
// Values written signed or unsigned.
bool read_words(const SpecReader *reader, const JsonNode *node, const char *what, size_t limit,
                uint32_t bits, Words *words);

// A word's or a string's text without the blanks around it; empty for anything else.
Span node_span(const SpecReader *reader, const JsonNode *node);
// The same as a string for the caller to free.
char *node_copy(const SpecReader *reader, const JsonNode *node);

#endif
