#include "vm/syntax/scanner.h"

#include "base/alloc.h"

#include <ctype.h>
#include <stdarg.h>
#include <stdio.h>
#include <string.h>
#include <strings.h>

static size_t prefix_length(const char *text, const char *prefix) {
  const size_t length = *text == *prefix ? strlen(prefix) : 0;
  return strncmp(text, prefix, length) == 0 ? length : 0;
}

static bool is_blank(char character) {
  return character != '\n' && isspace((uint8_t)character);
}

static bool opens_line_comment(const Syntax *syntax, const char *text) {
  for (size_t i = 0; i < COUNT_OF(syntax->comments) && syntax->comments[i]; i++)
    if (prefix_length(text, syntax->comments[i]))
      return true;
  return false;
}

static bool opens_block_comment(const Syntax *syntax, const char *text) {
  return syntax->block_comments && prefix_length(text, "/*");
}

static bool ends_statement(const Syntax *syntax, char character) {
  return !character || character == '\n' ||
         (syntax->terminators && strchr(syntax->terminators, character));
}

static bool ends_word(const Syntax *syntax, const char *text) {
  return ends_statement(syntax, *text) || strchr(syntax->punctuation, *text) || is_blank(*text) ||
         opens_line_comment(syntax, text) || opens_block_comment(syntax, text);
}

Scanner scanner_new(const Source *source, const Syntax *syntax, Error *error) {
  return (Scanner){source, syntax, error, source->text, source->text, 0};
}

const char *scan_here(Scanner *scanner) {
  for (;;) {
    const char *at = scanner->at;
    const char *close = opens_block_comment(scanner->syntax, at) ? strstr(at + 2, "*/") : NULL;
    if (close)
      scanner->at = close + 2;
    else if (opens_line_comment(scanner->syntax, at))
      scanner->at += strcspn(at, "\n");
    else if (is_blank(*at))
      scanner->at++;
    else
      return at;
  }
}

uint32_t scan_line(Scanner *scanner) {
  for (const char *here = scan_here(scanner); scanner->counted < here; scanner->counted++)
    scanner->lines += *scanner->counted == '\n';
  return scanner->lines + 1;
}

bool scan_at_end(Scanner *scanner) {
  return ends_statement(scanner->syntax, *scan_here(scanner));
}

bool scan_next_statement(Scanner *scanner) {
  while (scan_at_end(scanner) && *scanner->at)
    scanner->at++;
  return *scanner->at != '\0';
}

bool scan_symbol(Scanner *scanner, const char *symbol) {
  const size_t length = prefix_length(scan_here(scanner), symbol);
  scanner->at += length;
  return length != 0;
}

bool scan_word(Scanner *scanner, Span *word) {
  const char *start = scan_here(scanner);
  while (!ends_word(scanner->syntax, scanner->at))
    scanner->at++;
  *word = (Span){start, (size_t)(scanner->at - start)};
  return word->length != 0;
}

bool scan_label(Scanner *scanner, Span *name) {
  Scanner ahead = *scanner;
  if (!scan_word(&ahead, name) || !scan_symbol(&ahead, ":"))
    return false;
  *scanner = ahead;
  return true;
}

bool scan_fail(const Scanner *scanner, const char *place, const char *format, ...) {
  char message[sizeof scanner->error->message];
  va_list arguments;
  va_start(arguments, format);
  (void)vsnprintf(message, sizeof message, format, arguments);
  va_end(arguments);
  const Source *source = scanner->source;
  return error_at(scanner->error, source, (size_t)(place - source->text), "%s", message);
}

bool scan_expected(Scanner *scanner, const char *what) {
  Scanner ahead = *scanner;
  Span found;
  if (opens_block_comment(ahead.syntax, scan_here(&ahead)))
    return scan_fail(scanner, ahead.at, "this comment has no closing */");
  if (scan_at_end(&ahead))
    return scan_fail(scanner, ahead.at, "expected %s before the end of the %s", what,
                     *ahead.at && *ahead.at != '\n' ? "statement" : "line");
  if (!scan_word(&ahead, &found))
    found.length = 1;
  return scan_fail(scanner, found.text, "expected %s, found '%.*s'", what, SPAN(found));
}

bool scan_end(Scanner *scanner) {
  return scan_at_end(scanner) || scan_expected(scanner, "nothing more on this line");
}

static uint32_t digit_value(char character) {
  const int32_t lower = tolower((uint8_t)character);
  if (isdigit(lower))
    return (uint32_t)(lower - '0');
  return isxdigit(lower) ? (uint32_t)(lower - 'a' + 10) : UINT32_MAX;
}

static bool scan_escape(Scanner *scanner, char *byte) {
  static const char letters[] = "0abfnrt\\'\"";
  static const char meanings[] = "\0\a\b\f\n\r\t\\'\"";
  const char *at = scanner->at;
  const char *letter = *at ? strchr(letters, *at) : NULL;
  if (letter) {
    *byte = meanings[letter - letters];
    scanner->at++;
  } else if (*at == 'x' && digit_value(at[1]) < 16 && digit_value(at[2]) < 16) {
    *byte = (char)(digit_value(at[1]) * 16 + digit_value(at[2]));
    scanner->at += 3;
  } else {
    return scan_fail(scanner, at - 1, "unknown escape; write \\\\ for a backslash");
  }
  return true;
}

bool scan_string(Scanner *scanner, Text *bytes) {
  const char *open = scan_here(scanner);
  if (*open != '"' && *open != '\'')
    return scan_expected(scanner, "text in quotes");
  for (scanner->at++; *scanner->at != *open;) {
    char byte = *scanner->at;
    if (!byte || byte == '\n')
      return scan_fail(scanner, open, "this quote is never closed");
    scanner->at++;
    if (byte == '\\' && !scan_escape(scanner, &byte))
      return false;
    text_add_bytes(bytes, &byte, 1);
  }
  scanner->at++;
  return true;
}

bool span_is(Span span, const char *word) {
  return strlen(word) == span.length && strncasecmp(span.text, word, span.length) == 0;
}

int32_t span_among(Span span, const char *const *names, uint32_t count) {
  for (uint32_t i = 0; i < count; i++)
    if (names[i] && span_is(span, names[i]))
      return (int32_t)i;
  return -1;
}

static bool span_drop(Span *span, const char *prefix) {
  const size_t length = strlen(prefix);
  if (span->length <= length || strncasecmp(span->text, prefix, length) != 0)
    return false;
  *span = (Span){span->text + length, span->length - length};
  return true;
}

bool span_number(Span span, int64_t *value) {
  const bool negative =
      span_drop(&span, "-") || span_drop(&span, "\u2212") || span_drop(&span, "\u2013");
  if (!negative)
    span_drop(&span, "+");
  int64_t base = 10;
  if (span_drop(&span, "0x"))
    base = 16;
  else if (span_drop(&span, "0o"))
    base = 8;
  else if (span_drop(&span, "0b"))
    base = 2;
  int64_t total = 0;
  for (size_t i = 0; i < span.length; i++) {
    if (span.text[i] == '_' && i > 0 && i + 1 < span.length && span.text[i - 1] != '_')
      continue;
    const int64_t digit = digit_value(span.text[i]);
    if (digit >= base)
      return false;
    total = total > (INT64_MAX - digit) / base ? INT64_MAX : total * base + digit;
  }
  *value = negative ? -total : total;
  return span.length != 0;
}
