// A growing string: the engine describes things in these and cli/ prints them.
#ifndef BASE_TEXT_H
#define BASE_TEXT_H

#include <stddef.h>

// Starts as {0}. May hold any bytes; a NUL always follows them.
typedef struct {
  char *bytes;
  size_t length, capacity;
} Text;

void text_add(Text *text, const char *format, ...) __attribute__((format(printf, 2, 3)));
void text_add_bytes(Text *text, const void *bytes, size_t count);
const char *text_string(const Text *text);
void text_free(Text *text);

#endif
