// The one place that turns files into text, and errors that point into that text.
//
// A *source* is a file's text in one form, so that no parser has to know about encodings or line
// ends. A parser that fails fills an *error* with the place and the cause, and returns false. Only
// cli/ prints it.
#ifndef BASE_SOURCE_H
#define BASE_SOURCE_H

#include "base/text.h"

#include <stdbool.h>
#include <stdint.h>

// UTF-8 with '\n' line ends and no NUL inside, whatever the file's encoding was.
typedef struct {
  char *name;
  char *text;
  size_t length;
  const char *encoding; // of the file, such as "UTF-16"; NULL for plain UTF-8
} Source;

// The encoding assumed for a file that is not Unicode.
#define SOURCE_GUESSED "Windows-1252"

// Owns no memory. `line` is 0 where there is no place.
typedef struct {
  char file[512];
  uint32_t line, column;
  char excerpt[256];
  uint32_t caret; // characters into the excerpt
  char message[1024];
} Error;

bool source_read(const char *path, Source *source, Error *error); // "-" is standard input
bool source_decode(const char *name, const void *bytes, size_t count, Source *source, Error *error);
void source_free(Source *source);

// Both return false, so that a parser can `return error_at(...)`.
bool error_at(Error *error, const Source *source, size_t offset, const char *format, ...)
    __attribute__((format(printf, 4, 5)));
bool error_in(Error *error, const char *file, const char *format, ...)
    __attribute__((format(printf, 3, 4)));

// "file:line:column: message", then the line and a caret; each line ends in '\n'.
void error_describe(const Error *error, Text *text);

#endif
