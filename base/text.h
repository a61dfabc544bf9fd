// A growing string: the engine describes things in these and cli/ prints them.
#ifndef BASE_TEXT_H
#define BASE_TEXT_H

#include <stdbool.h>
#include <stddef.h>
#include <string.h>

// Starts as {0}. May hold any bytes; a NUL always follows them.
typedef struct {
  char *bytes;
  size_t length, capacity;
} Text;

void text_add(Text *text, const char *format, ...) __attribute__((format(printf, 2, 3)));
void text_add_bytes(Text *text, const void *bytes, size_t count);
const char *text_string(const Text *text);
void text_free(Text *text);

static inline bool starts_with(const char *text, const char *prefix) {
  return strncmp(text, prefix, strlen(prefix)) == 0;
}

#endif
