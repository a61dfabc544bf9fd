#include "base/utf8.h"

#include <string.h>

// The first character that needs 1, 2, 3 and 4 bytes, then the end of Unicode.
static const uint32_t first_of_size[] = {0, 0, 0x80, 0x800, 0x10000, 0x110000};

size_t utf8_decode(const char *bytes, size_t count, uint32_t *character) {
  if (count == 0 || utf8_continues(bytes[0]))
    return 0;
  const uint8_t lead = (uint8_t)bytes[0];
  const size_t size = 1U + (lead >= 0xc0) + (lead >= 0xe0) + (lead >= 0xf0);
  if (size > count || lead >= 0xf8)
    return 0;
  uint32_t value = size == 1 ? lead : lead & (0x7fU >> size);
  for (size_t i = 1; i < size; i++) {
    if (!utf8_continues(bytes[i]))
      return 0;
    value = value << 6 | ((uint8_t)bytes[i] & 0x3fU);
  }
  const bool surrogate = value >= 0xd800 && value < 0xe000;
  if (value < first_of_size[size] || value >= first_of_size[size + 1] || surrogate)
    return 0;
  *character = value;
  return size;
}

void utf8_add(Text *text, uint32_t character) {
  uint8_t bytes[4];
  size_t size = 1;
  while (size < sizeof bytes && character >= first_of_size[size + 1])
    size++;
  for (size_t i = size - 1; i > 0; i--, character >>= 6)
    bytes[i] = (uint8_t)(0x80 | (character & 0x3f));
  bytes[0] = (uint8_t)(size == 1 ? character : 0xff00U >> size | character);
  text_add_bytes(text, bytes, size);
}

bool utf8_valid(const char *bytes, size_t count) {
  uint32_t character = 0;
  for (size_t at = 0, size = 0; at < count; at += size) {
    size = utf8_decode(bytes + at, count - at, &character);
    if (size == 0)
      return false;
  }
  return true;
}

size_t utf8_length(const char *bytes, size_t count) {
  size_t length = 0;
  for (size_t i = 0; i < count; i++)
    length += !utf8_continues(bytes[i]);
  return length;
}

// C1 controls, the line and paragraph separators, and what reverses the direction of writing.
static bool moves_the_cursor(uint32_t character) {
  return (character >= 0x80 && character < 0xa0) || (character >= 0x2028 && character <= 0x202e) ||
         (character >= 0x2066 && character <= 0x2069);
}

void text_add_safe(Text *text, const char *outside) {
  const size_t count = strlen(outside);
  for (size_t at = 0; at < count;) {
    uint32_t character = 0;
    const size_t size = utf8_decode(outside + at, count - at, &character);
    if (character == '\n')
      text_add(text, "\\n");
    else if (character == '\t')
      text_add(text, " ");
    else if (character < ' ' || character == 0x7f)
      text_add(text, "\\x%02x", (uint8_t)outside[at]);
    else if (moves_the_cursor(character))
      text_add(text, "\\u%04x", character);
    else
      text_add_bytes(text, outside + at, size);
    at += size ? size : 1;
  }
}
