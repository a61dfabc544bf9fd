// Errors that show their place in a source.
#include "base/source.h"
#include "base/utf8.h"

#include <stdarg.h>
#include <stdio.h>
#include <string.h>

// Bytes of a long line that are shown on each side of the caret.
enum { EXCERPT_BEFORE = 70, EXCERPT_AFTER = 60 };

__attribute__((format(printf, 3, 0))) static void begin(Error *error, const char *file,
                                                        const char *format, va_list arguments) {
  // Built aside, since an argument may be part of the error that is being replaced.
  Error made = {0};
  (void)snprintf(made.file, sizeof made.file, "%s", file ? file : "");
  (void)vsnprintf(made.message, sizeof made.message, format, arguments);
  *error = made;
}

static void quote_line(Error *error, const Source *source, size_t line_start, size_t offset) {
  const char *text = source->text;
  size_t first = offset - line_start > EXCERPT_BEFORE ? offset - EXCERPT_BEFORE : line_start;
  while (first < offset && utf8_continues(text[first]))
    first++;
  size_t end = offset;
  while (end < source->length && text[end] != '\n' &&
         (end < offset + EXCERPT_AFTER || utf8_continues(text[end])))
    end++;
  const char *before = first > line_start ? "..." : "";
  const char *after = end < source->length && text[end] != '\n' ? "..." : "";
  (void)snprintf(error->excerpt, sizeof error->excerpt, "%s%.*s%s", before, (int)(end - first),
                 text + first, after);
  error->caret = (uint32_t)(strlen(before) + utf8_length(text + first, offset - first));
  // One blank for each control keeps the caret under its character.
  for (char *at = error->excerpt; *at; at++)
    if ((uint8_t)*at < ' ' || *at == '\x7f')
      *at = ' ';
}

bool error_at(Error *error, const Source *source, size_t offset, const char *format, ...) {
  va_list arguments;
  va_start(arguments, format);
  begin(error, source->name, format, arguments);
  va_end(arguments);
  if (offset > source->length)
    offset = source->length;
  size_t line_start = 0;
  error->line = 1;
  for (size_t i = 0; i < offset; i++)
    if (source->text[i] == '\n') {
      error->line++;
      line_start = i + 1;
    }
  error->column = 1 + (uint32_t)utf8_length(source->text + line_start, offset - line_start);
  quote_line(error, source, line_start, offset);
  return false;
}

bool error_in(Error *error, const char *file, const char *format, ...) {
  va_list arguments;
  va_start(arguments, format);
  begin(error, file, format, arguments);
  va_end(arguments);
  return false;
}

void error_describe(const Error *error, Text *text) {
  text_add_safe(text, error->file);
  if (error->line)
    text_add(text, ":%u:%u", error->line, error->column);
  text_add(text, "%s", *error->file ? ": " : "");
  text_add_safe(text, error->message);
  text_add(text, "\n");
  if (!*error->excerpt)
    return;
  text_add(text, "  ");
  text_add_safe(text, error->excerpt);
  text_add(text, "\n  %*s^\n", (int)error->caret, "");
}
