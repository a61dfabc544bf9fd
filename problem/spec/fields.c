#include "problem/spec/fields.h"

#include "base/alloc.h"
#include "base/suggest.h"

#include <ctype.h>
#include <inttypes.h>
#include <math.h>
#include <stdlib.h>
#include <string.h>

Span node_span(const SpecReader *reader, const JsonNode *node) {
  if (node->kind != NODE_WORD && node->kind != NODE_STRING)
    return (Span){"", 0};
  Span span = {node->text ? node->text : reader->source->text + node->offset, node->count};
  while (span.length && isspace((uint8_t)span.text[span.length - 1]))
    span.length--;
  while (span.length && isspace((uint8_t)span.text[0]))
    span = (Span){span.text + 1, span.length - 1};
  return span;
}

char *node_copy(const SpecReader *reader, const JsonNode *node) {
  const Span span = node_span(reader, node);
  return memcpy(alloc_zeroed(span.length + 1, 1), span.text, span.length);
}

// "Straight-Line" and "straightLine" are both straight_line.
static bool key_matches(Span typed, const char *key) {
  for (size_t i = 0; i < typed.length; i++) {
    if (*key == '_' && !strchr("_- ", typed.text[i]))
      key++;
    if (*key != '_' && tolower((uint8_t)typed.text[i]) != *key)
      return false;
    key++;
  }
  return *key == '\0';
}

static bool refuse_key(const SpecReader *reader, const JsonNode *key, const char *what,
                       const JsonField *fields, size_t count) {
  Suggestion suggestion = {.typed = key->text};
  Text known FREED_BY(text_free) = {0};
  for (size_t i = 0; i < count; i++) {
    suggest_offer(&suggestion, fields[i].key);
    text_add(&known, "%s%s", i ? ", " : "; the keys are ", fields[i].key);
  }
  READ_FAIL(reader, key, "unknown key '%.60s' in %s%s", key->text, what,
            suggestion.best ? suggest_sentence(&suggestion) : text_string(&known));
  return false;
}

bool read_fields(const SpecReader *reader, const JsonNode *object, const char *what,
                 const JsonField *fields, size_t count) {
  if (object->kind != NODE_OBJECT)
    return READ_FAIL(reader, object, "%s must be an object, in { }", what);
  uint64_t seen = 0;
  for (size_t at = 0; at < object->count; at += 2) {
    const JsonNode *key = &object->items[at];
    const JsonNode *value = key + 1;
    size_t i = 0;
    while (i < count && !key_matches(node_span(reader, key), fields[i].key))
      i++;
    if (i == count)
      return refuse_key(reader, key, what, fields, count);
    if (seen >> i & 1)
      return READ_FAIL(reader, key, "the key '%s' appears twice in %s", fields[i].key, what);
    seen |= UINT64_C(1) << i;
    if (value->kind != NODE_WORD || !span_is(node_span(reader, value), "null"))
      *fields[i].value = value;
  }
  return true;
}

bool read_items(const SpecReader *reader, const JsonNode *node, const char *what, size_t limit,
                JsonItems *items) {
  *items = (JsonItems){node, node != NULL};
  if (node && node->kind == NODE_LIST)
    *items = (JsonItems){node->items, node->count};
  return items->count <= limit ||
         READ_FAIL(reader, &items->items[limit], "%s has %zu entries, more than the limit of %zu",
                   what, items->count, limit);
}

bool read_string(const SpecReader *reader, const JsonNode *node, const char *what) {
  return node->kind == NODE_STRING ||
         READ_FAIL(reader, node, "%s must be a string, in double quotes", what);
}

bool read_boolean(const SpecReader *reader, const JsonNode *node, const char *what, bool *value) {
  const Span span = node_span(reader, node);
  *value = span_is(span, "true") || span_is(span, "1");
  return *value || span_is(span, "false") || span_is(span, "0") ||
         READ_FAIL(reader, node, "%s must be true or false", what);
}

// Other tools export whole numbers as 5.0 or 1e3. In quotes, "5.000" may also be five thousand.
static bool is_whole_decimal(const JsonNode *node, Span span, int64_t *value) {
  char digits[40] = {0};
  if (span.length == 0 || span.length >= sizeof digits)
    return false;
  memcpy(digits, span.text, span.length);
  const char *point = strchr(digits, '.');
  if (digits[strspn(digits, "+-.0123456789eE")] || (node->text && point && strlen(point) == 4))
    return false;
  char *end = NULL;
  const double number = strtod(digits, &end);
  if (*end || fabs(number) > 0x1p53 || number != floor(number))
    return false;
  *value = (int64_t)number;
  return true;
}

bool read_integer(const SpecReader *reader, const JsonNode *node, const char *what, int64_t least,
                  int64_t most, int64_t *value) {
  const Span span = node_span(reader, node);
  if (span.length == 0)
    return READ_FAIL(reader, node, "%s must be a whole number", what);
  if (!span_number(span, value) && !is_whole_decimal(node, span, value))
    return READ_FAIL(reader, node,
                     "%s must be a whole number, with no point, comma or space in it, not '%.*s'",
                     what, SPAN(span));
  return (*value >= least && *value <= most) ||
         READ_FAIL(reader, node, "%.*s is out of range for %s (%" PRId64 " to %" PRId64 ")",
                   SPAN(span), what, least, most);
}

bool read_count(const SpecReader *reader, const JsonNode *node, const char *what, uint32_t least,
                uint32_t most, uint32_t *value) {
  int64_t wide = 0;
  if (!read_integer(reader, node, what, least, most, &wide))
    return false;
  *value = (uint32_t)wide;
  return true;
}

bool read_words(const SpecReader *reader, const JsonNode *node, const char *what, size_t limit,
                uint32_t bits, Words *words) {
  JsonItems items;
  if (!read_items(reader, node, what, limit, &items))
    return false;
  for (size_t i = 0; i < items.count; i++) {
    int64_t value = 0;
    if (!read_integer(reader, &items.items[i], "a value", -(INT64_C(1) << (bits - 1)),
                      word_mask(bits), &value))
      return false;
    LIST_PUSH(words, word_cut(value, bits));
  }
  return true;
}
