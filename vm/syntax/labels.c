#include "vm/syntax/labels.h"

#include "base/alloc.h"
#include "base/suggest.h"

#include <ctype.h>
#include <inttypes.h>
#include <stdio.h>
#include <stdlib.h>
#include <string.h>
#include <strings.h>

// Blind to letter case, so that all spellings of a name lie in one run of slots.
static size_t first_slot(const Labels *labels, Span name) {
  uint64_t hash = 0;
  for (size_t i = 0; i < name.length; i++)
    hash = (hash + (uint64_t)tolower((uint8_t)name.text[i])) * 0x9e3779b97f4a7c15U;
  return (hash >> 32) % labels->capacity;
}

// The label spelt exactly so, if any; otherwise one of the `*others` that differ only in case.
static const Label *probe(const Labels *labels, Span name, uint32_t *others) {
  const Label *found = NULL;
  *others = 0;
  if (!labels->count)
    return NULL;
  for (size_t i = first_slot(labels, name); labels->slots[i].name.text;
       i = (i + 1) % labels->capacity) {
    const Label *label = &labels->slots[i];
    if (label->name.length != name.length ||
        strncasecmp(label->name.text, name.text, name.length) != 0)
      continue;
    if (memcmp(label->name.text, name.text, name.length) == 0) {
      *others = 0;
      return label;
    }
    found = label;
    ++*others;
  }
  return found;
}

static void insert(Labels *labels, Label label) {
  size_t i = first_slot(labels, label.name);
  while (labels->slots[i].name.text)
    i = (i + 1) % labels->capacity;
  labels->slots[i] = label;
  labels->count++;
}

static void grow(Labels *labels) {
  Labels larger = {.capacity = labels->capacity * 2 + 32};
  larger.slots = alloc_zeroed(larger.capacity, sizeof *larger.slots);
  for (size_t i = 0; i < labels->capacity; i++)
    if (labels->slots[i].name.text)
      insert(&larger, labels->slots[i]);
  free(labels->slots);
  *labels = larger;
}

bool labels_define(Labels *labels, const Scanner *scanner, Label label) {
  if (labels->complete)
    return true;
  uint32_t others = 0;
  const Label *earlier = probe(labels, label.name, &others);
  if (earlier && !others) {
    Scanner there = scanner_new(scanner->source, scanner->syntax, NULL);
    there.at = earlier->name.text;
    return scan_fail(scanner, label.name.text, "label '%.*s' is already defined on line %" PRIu32,
                     SPAN(label.name), scan_line(&there));
  }
  if (labels->count * 2 >= labels->capacity)
    grow(labels);
  insert(labels, label);
  return true;
}

const Label *labels_find(const Labels *labels, Span name) {
  uint32_t others = 0;
  const Label *label = probe(labels, name, &others);
  return others > 1 ? NULL : label;
}

static bool refuse_undefined(const Labels *labels, const Scanner *scanner, Span name) {
  enum { NAME_SIZE = 64 };
  char typed[NAME_SIZE];
  char known[NAME_SIZE];
  char best[NAME_SIZE];
  (void)snprintf(typed, sizeof typed, "%.*s", SPAN(name));
  Suggestion suggestion = {.typed = typed};
  for (size_t i = 0; i < labels->capacity; i++) {
    if (!labels->slots[i].name.text)
      continue;
    (void)snprintf(known, sizeof known, "%.*s", SPAN(labels->slots[i].name));
    suggest_offer(&suggestion, known);
    if (suggestion.best == known)
      suggestion.best = memcpy(best, known, sizeof best);
  }
  return scan_fail(scanner, name.text, "undefined label '%s'%s", typed,
                   suggest_sentence(&suggestion));
}

bool labels_value(const Labels *labels, const Scanner *scanner, Span name, int64_t *value) {
  *value = 0;
  if (!labels->complete)
    return true;
  uint32_t others = 0;
  const Label *label = probe(labels, name, &others);
  if (!label)
    return refuse_undefined(labels, scanner, name);
  if (others > 1)
    return scan_fail(scanner, name.text,
                     "label '%.*s' is ambiguous: several differ from it only in letter case",
                     SPAN(name));
  *value = label->value;
  return true;
}

void labels_free(Labels *labels) {
  free(labels->slots);
  *labels = (Labels){0};
}

// 'x' is a character's code and "12" is a number.
static bool scan_quoted(Scanner *scanner, int64_t *value) {
  const char *open = scanner->at;
  Text bytes FREED_BY(text_free) = {0};
  bool read = scan_string(scanner, &bytes);
  if (read && *open == '\'' && bytes.length == 1)
    *value = (uint8_t)bytes.bytes[0];
  else if (read && !span_number((Span){text_string(&bytes), bytes.length}, value))
    read = scan_fail(scanner, open, "expected a number, or one ASCII character in single quotes");
  return read;
}

bool scan_value(Scanner *scanner, const Labels *labels, const char *what, int64_t lowest,
                int64_t highest, int64_t *value) {
  const char *start = scan_here(scanner);
  Span word;
  if (*start == '\'' || *start == '"') {
    if (!scan_quoted(scanner, value))
      return false;
  } else if (!scan_word(scanner, &word)) {
    return scan_expected(scanner, what);
  } else if (!span_number(word, value)) {
    if (isdigit((uint8_t)*start) || *start == '-')
      return scan_fail(scanner, start, "'%.*s' is not a whole number", SPAN(word));
    if (!labels_value(labels, scanner, word, value))
      return false;
    if (!labels->complete)
      return true;
  }
  word = (Span){start, (size_t)(scanner->at - start)};
  return (*value >= lowest && *value <= highest) ||
         scan_fail(scanner, start, "%.*s is out of range for %s (%" PRId64 " to %" PRId64 ")",
                   SPAN(word), what, lowest, highest);
}
