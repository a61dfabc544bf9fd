// JSON as people type it, with the place of every value.
//
// Jansson writes our JSON but cannot read specs: it keeps no positions, and takes no comments,
// trailing commas or hex.
#ifndef PROBLEM_SPEC_JSON_H
#define PROBLEM_SPEC_JSON_H

#include "base/source.h"

enum { MAX_JSON_DEPTH = 64 };

// A word is whatever stands without quotes: a number, true, false or null.
typedef enum { NODE_WORD, NODE_STRING, NODE_LIST, NODE_OBJECT } JsonKind;

typedef struct JsonNode JsonNode;
struct JsonNode {
  JsonKind kind;
  uint32_t offset; // of its first character in the source
  size_t count;    // bytes of a word or a string, else items
  char *text;      // of a string, decoded; a word is read from the source
  JsonNode *items; // an object's are key, value, key, value; keys are strings
};

// `root` needs node_free after a failure too.
bool node_parse(const Source *source, JsonNode *root, Error *error);
void node_free(JsonNode *node);

// Where in the source byte `index` of a string's decoded text came from.
size_t node_string_offset(const Source *source, const JsonNode *string, size_t index);

#endif
