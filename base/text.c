#include "base/text.h"

#include "base/alloc.h"

#include <stdarg.h>
#include <stdio.h>
#include <stdlib.h>
#include <string.h>

static char *extend(Text *text, size_t count) {
  text->bytes = alloc_grow(text->bytes, text->length + count, &text->capacity, 1);
  char *room = text->bytes + text->length;
  text->length += count;
  text->bytes[text->length] = '\0';
  return room;
}

void text_add(Text *text, const char *format, ...) {
  va_list arguments;
  va_start(arguments, format);
  const int count = vsnprintf(NULL, 0, format, arguments);
  va_end(arguments);
  if (count <= 0)
    return;
  va_start(arguments, format);
  (void)vsnprintf(extend(text, (size_t)count), (size_t)count + 1, format, arguments);
  va_end(arguments);
}

void text_add_bytes(Text *text, const void *bytes, size_t count) {
  if (count)
    memcpy(extend(text, count), bytes, count);
}

const char *text_string(const Text *text) {
  return text->bytes ? text->bytes : "";
}

void text_free(Text *text) {
  free(text->bytes);
  *text = (Text){0};
}
