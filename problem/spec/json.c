#include "problem/spec/json.h"

#include "base/alloc.h"
#include "base/utf8.h"

#include <ctype.h>
#include <stdlib.h>
#include <string.h>

typedef struct {
  const Source *source;
  Error *error;
  const char *at;
} JsonParser;

static const char word_ends[] = " \t\n\f\v,:[]{}\"'/#";

static uint32_t offset_of(const JsonParser *parser) {
  return (uint32_t)(parser->at - parser->source->text);
}

static bool fail(const JsonParser *parser, const char *message) {
  return error_at(parser->error, parser->source, offset_of(parser), "%s", message);
}

static bool at_curly_quote(const JsonParser *parser) {
  return starts_with(parser->at, "\u201c") || starts_with(parser->at, "\u201d") ||
         starts_with(parser->at, "\u201e") || starts_with(parser->at, "\u2018");
}

static bool expected(const JsonParser *parser, const char *what) {
  if (at_curly_quote(parser))
    return fail(parser, "this is a curly quote; JSON needs straight ones (\")");
  return error_at(parser->error, parser->source, offset_of(parser), "expected %s%s", what,
                  *parser->at ? "" : ", but the file ends here");
}

static bool skip_blanks(JsonParser *parser) {
  for (;;) {
    while (isspace((uint8_t)*parser->at))
      parser->at++;
    if (*parser->at == '#' || starts_with(parser->at, "//")) {
      parser->at = strchrnul(parser->at, '\n');
    } else if (starts_with(parser->at, "/*")) {
      const char *end = parser->at + 2;
      while (*end && !starts_with(end, "*/"))
        end++;
      if (!*end)
        return fail(parser, "this comment is never closed");
      parser->at = end + 2;
    } else {
      return true;
    }
  }
}

// Reads \uXXXX.
static bool read_unit(const char **at, uint32_t *unit) {
  char digits[5] = {0};
  if (!starts_with(*at, "\\u"))
    return false;
  for (size_t i = 0; i < 4; i++) {
    digits[i] = (*at)[2 + i];
    if (!isxdigit((uint8_t)digits[i]))
      return false;
  }
  *unit = (uint32_t)strtoul(digits, NULL, 16);
  *at += 6;
  return true;
}

// Decodes one byte or escape of a string. False at a bad escape, which is not consumed.
static bool decode_next(const char **at, Text *text) {
  static const char letters[] = "\"'\\/bfnrt";
  static const char meanings[] = "\"'\\/\b\f\n\r\t";
  if (**at != '\\') {
    text_add_bytes(text, (*at)++, 1);
    return true;
  }
  const char *letter = (*at)[1] ? strchr(letters, (*at)[1]) : NULL;
  if (letter) {
    text_add_bytes(text, meanings + (letter - letters), 1);
    *at += 2;
    return true;
  }
  const char *after = *at;
  uint32_t character = 0;
  uint32_t low = 0;
  if (!read_unit(&after, &character) || character == 0 || character >> 10 == 0xdc00 >> 10)
    return false;
  if (character >> 10 == 0xd800 >> 10) {
    if (!read_unit(&after, &low) || low >> 10 != 0xdc00 >> 10)
      return false;
    character = 0x10000 + ((character & 0x3ff) << 10 | (low & 0x3ff));
  }
  // An escaped no-break space means what a literal one does.
  utf8_add(text, character == 0xa0 ? ' ' : character);
  *at = after;
  return true;
}

static bool parse_string(JsonParser *parser, JsonNode *node) {
  const char quote = *parser->at++;
  Text text = {0};
  bool valid = true;
  while (valid && *parser->at && *parser->at != quote && *parser->at != '\n')
    valid = decode_next(&parser->at, &text);
  node->kind = NODE_STRING;
  node->count = text.length;
  node->text = text.bytes ? text.bytes : alloc_string("");
  // In East Asian code pages, half of a character may look like a backslash.
  if (!valid && parser->source->encoding && strcmp(parser->source->encoding, SOURCE_GUESSED) == 0)
    return fail(parser,
                "not a valid escape, or a code page that is misread; save the file as UTF-8");
  if (!valid)
    return fail(parser, "not a valid escape; a backslash itself is written \\\\");
  if (*parser->at != quote)
    return error_at(parser->error, parser->source, node->offset,
                    "this string is not closed on its line");
  parser->at++;
  return true;
}

static bool parse_word(JsonParser *parser, JsonNode *node, const char *what) {
  node->kind = NODE_WORD;
  while (!strchr(word_ends, parser->at[node->count]))
    node->count++;
  if (node->count == 0 || at_curly_quote(parser))
    return expected(parser, what);
  parser->at += node->count;
  return true;
}

static bool parse_key(JsonParser *parser, JsonNode *key) {
  key->offset = offset_of(parser);
  if (*parser->at == '"' || *parser->at == '\'') {
    if (!parse_string(parser, key))
      return false;
  } else {
    if (!parse_word(parser, key, "a key or '}'"))
      return false;
    key->kind = NODE_STRING;
    key->text = alloc_zeroed(key->count + 1, 1);
    memcpy(key->text, parser->source->text + key->offset, key->count);
  }
  if (!skip_blanks(parser))
    return false;
  if (*parser->at != ':')
    return expected(parser, "':' after the key");
  parser->at++;
  return true;
}

static JsonNode *add_item(JsonNode *parent, size_t *capacity) {
  parent->items = alloc_grow(parent->items, parent->count, capacity, sizeof(JsonNode));
  parent->items[parent->count] = (JsonNode){0};
  return &parent->items[parent->count++];
}

static bool parse_value(JsonParser *parser, JsonNode *node, uint32_t depth);

static bool parse_items(JsonParser *parser, JsonNode *node, uint32_t depth) {
  if (depth == MAX_JSON_DEPTH)
    return error_at(parser->error, parser->source, node->offset,
                    "nested deeper than the limit of %d levels", MAX_JSON_DEPTH);
  const bool object = *parser->at++ == '{';
  const char closer = object ? '}' : ']';
  size_t capacity = 0;
  node->kind = object ? NODE_OBJECT : NODE_LIST;
  while (skip_blanks(parser)) {
    if (*parser->at == closer) {
      parser->at++;
      node->items = alloc_resize(node->items, node->count, sizeof(JsonNode));
      return true;
    }
    if (object && !parse_key(parser, add_item(node, &capacity)))
      return false;
    if (!parse_value(parser, add_item(node, &capacity), depth + 1) || !skip_blanks(parser))
      return false;
    if (*parser->at == ',')
      parser->at++;
    else if (*parser->at != closer)
      return expected(parser, object ? "',' or '}'" : "',' or ']'");
  }
  return false;
}

static bool parse_value(JsonParser *parser, JsonNode *node, uint32_t depth) {
  if (!skip_blanks(parser))
    return false;
  node->offset = offset_of(parser);
  if (*parser->at == '{' || *parser->at == '[')
    return parse_items(parser, node, depth);
  if (*parser->at == '"' || *parser->at == '\'')
    return parse_string(parser, node);
  return parse_word(parser, node, "a value");
}

bool node_parse(const Source *source, JsonNode *root, Error *error) {
  JsonParser parser = {source, error, source->text};
  *root = (JsonNode){0};
  if (!skip_blanks(&parser))
    return false;
  if (*parser.at != '{' && *parser.at != '[')
    return expected(&parser, "a JSON object, starting with '{'");
  if (!parse_value(&parser, root, 0) || !skip_blanks(&parser))
    return false;
  return !*parser.at || fail(&parser, "unexpected text after the end of the JSON");
}

void node_free(JsonNode *node) {
  for (size_t i = 0; node->items && i < node->count; i++)
    node_free(&node->items[i]);
  free(node->items);
  free(node->text);
  *node = (JsonNode){0};
}

size_t node_string_offset(const Source *source, const JsonNode *string, size_t index) {
  const char *at = source->text + string->offset + 1;
  Text decoded FREED_BY(text_free) = {0};
  while (decoded.length < index && decoded.length < string->count)
    decode_next(&at, &decoded);
  return (size_t)(at - source->text);
}
