// Characters in UTF-8 text.
#ifndef BASE_UTF8_H
#define BASE_UTF8_H

#include "base/text.h"

#include <stdbool.h>
#include <stdint.h>

// The byte count of the character that starts `bytes`, or 0 if there is no valid one.
size_t utf8_decode(const char *bytes, size_t count, uint32_t *character);
void utf8_add(Text *text, uint32_t character);
bool utf8_valid(const char *bytes, size_t count);
size_t utf8_length(const char *bytes, size_t count); // in characters

// Appends text from outside as one harmless line of valid UTF-8: line breaks, terminal escapes,
// direction marks and stray bytes are spelled out, as in \n, \x1b and \u202e.
void text_add_safe(Text *text, const char *outside);

static inline bool utf8_continues(char byte) {
  return ((uint8_t)byte & 0xc0) == 0x80;
}

#endif
